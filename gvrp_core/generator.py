"""Make up instances: customers gathered round real US towns, with stations in between."""

import math
import random
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gvrp_core.folders import write_atomically
from gvrp_core.formats.ab import format_ab
from gvrp_core.geography.outlines import on_us_land
from gvrp_core.geography.towns import Town, towns, us_town
from gvrp_core.model.instance import Instance, refuse_oversize
from gvrp_core.model.node import Kind, Node
from gvrp_core.model.reasons import Cause, explain_unserved
from gvrp_core.model.settings import Setting, Validated
from gvrp_core.model.vehicle import Vehicle

LIKE_AB1 = Vehicle(range=300, shift=660, speed=40, service=30, refuel=15)
LIKE_AB2 = replace(LIKE_AB1, range=280, speed=60)

MILES_A_DEGREE = 69.1
CUSTOMER_SPREAD_MILES = 7.0
STATION_SPREAD_MILES = 3.0
# Each station takes the loneliest of a few drawn spots, which spreads them without making a grid.
SPOTS_PER_STATION = 4

Spot = tuple[float, float]


@dataclass(frozen=True)
class Recipe(Validated):
    customers: int = Setting("Customers", "How many customers.", kind=int).field(50)
    stations: int = Setting(
        "Stations", "How many stations; the first is at the depot.", kind=int, zero_allowed=True
    ).field(22)
    seed: int = Setting(
        "Seed", "The same seed gives the same file.", kind=int, zero_allowed=True
    ).field(1)
    radius: float = Setting(
        "Radius", "How far from the depot the towns may lie.", unit="miles"
    ).field(165.0)
    town: str = "Raleigh, NC"
    vehicle: Vehicle = LIKE_AB1


_SET_SIZES = (50, 50, 50, 75, 75, 75, 100, 100, 100, 100)
EXAMPLES = {
    "showcase/raleigh-15": Recipe(15, 6, 3, 110, vehicle=replace(LIKE_AB1, range=180)),
    "showcase/carolinas-60": Recipe(60, 18, 4, 165, vehicle=replace(LIKE_AB2, range=220)),
    "showcase/rockies-40": Recipe(40, 9, 2, 260, "Denver, CO", replace(LIKE_AB2, range=150)),
    "showcase/texas-200": Recipe(200, 40, 1, 200, "Waco, TX", LIKE_AB2),
    "showcase/california-500": Recipe(500, 60, 1, 215, "Fresno, CA", LIKE_AB2),
    **{
        f"{name}/{name}-{number:02d}": Recipe(size, 22 + number % 5, number, 175, town, vehicle)
        for name, town, vehicle in (
            ("piedmont", "Charlotte, NC", LIKE_AB1),
            ("ozark", "Springfield, MO", LIKE_AB2),
        )
        for number, size in enumerate(_SET_SIZES, 1)
    },
}


def generate(recipe: Recipe, name: str) -> Instance:
    refuse_oversize(recipe.customers, recipe.stations)
    home = us_town(recipe.town)
    region = _Region(home, recipe.radius, random.Random(recipe.seed))
    depot = region.spot_near(home, 1.0)
    customers = [region.spot(CUSTOMER_SPREAD_MILES) for _ in range(recipe.customers)]
    stations = region.spread_out(depot, recipe.stations)
    return Instance(
        name,
        Node("d0", Kind.DEPOT, *depot),
        tuple(Node(f"f{n}", Kind.STATION, *spot) for n, spot in enumerate(stations)),
        tuple(Node(f"c{n}", Kind.CUSTOMER, *spot) for n, spot in enumerate(customers, 1)),
        recipe.vehicle,
    )


def write_examples(folder: Path) -> list[Path]:
    paths = []
    for stem, recipe in EXAMPLES.items():
        path = folder / f"{stem}.dat"
        instance = generate(recipe, path.stem)
        if not stem.startswith("showcase"):
            instance = _with_unservable_listed(instance)
        write_atomically(path, format_ab(instance).encode())
        paths.append(path)
    return paths


def _with_unservable_listed(instance: Instance) -> Instance:
    """As AB files do. The showcases keep theirs, to show the reasons."""
    reasons = explain_unserved(instance, instance.customers)
    hopeless = frozenset(r.customer.key for r in reasons if r.cause is not Cause.GIVEN_UP)
    return replace(instance, benchmark_omits=hopeless)


class _Region:
    """Draws only with `random()`, the one method whose sequence Python promises to keep."""

    def __init__(self, home: Town, radius: float, generator: random.Random) -> None:
        self._uniform = generator.random
        self._east_scale = math.cos(math.radians(home.latitude))
        self._towns = [t for t in towns() if t.state and self._miles(home, t) <= radius]
        # The square root keeps one metropolis from taking every customer.
        self._weights = np.cumsum([math.sqrt(town.population) for town in self._towns])

    def _miles(self, one: Town, other: Town) -> float:
        east = (one.longitude - other.longitude) * self._east_scale
        return MILES_A_DEGREE * math.hypot(east, one.latitude - other.latitude)

    def spot(self, spread: float) -> Spot:
        drawn = np.searchsorted(self._weights, self._uniform() * self._weights[-1])
        return self.spot_near(self._towns[drawn], spread)

    def spot_near(self, town: Town, spread: float) -> Spot:
        """A normally scattered spot on land. Misses widen it: the outlines omit small islands."""
        while True:
            degrees = spread / MILES_A_DEGREE * math.sqrt(-2 * math.log(1 - self._uniform()))
            angle = math.tau * self._uniform()
            latitude = round(town.latitude + degrees * math.sin(angle), 6)
            longitude = round(town.longitude + degrees * math.cos(angle) / self._east_scale, 6)
            if on_us_land(latitude, longitude):
                return latitude, longitude
            spread *= 1.05

    def spread_out(self, first: Spot, count: int) -> list[Spot]:
        spots = np.full((count, 2), first)
        for placed in range(1, count):
            drawn = np.array([self.spot(STATION_SPREAD_MILES) for _ in range(SPOTS_PER_STATION)])
            north, east = (drawn[:, None, axis] - spots[:placed, axis] for axis in (0, 1))
            spots[placed] = drawn[np.hypot(north, east * self._east_scale).min(axis=1).argmax()]
        return [(latitude, longitude) for latitude, longitude in spots.tolist()]
