"""Small instances whose distances can be worked out in the head."""

import math
import random
from dataclasses import replace

import numpy as np

from gvrp_core import Instance, Plan
from gvrp_core.model.conventions import CONVENTIONS
from gvrp_core.model.node import Kind, Node
from gvrp_core.model.roads import Roads
from gvrp_core.model.vehicle import Vehicle

DEGREES_A_MILE = math.degrees(1 / CONVENTIONS["real"].earth_radius)
VEHICLE = {"range": 100, "shift": 600, "speed": 60, "service": 10, "refuel": 5}

AB_TEXT = """tiny 3 2 660 300 0.66666667 30 15
0 d -77.40 37.50
0 f -77.40 37.50
1 f -79.00 37.30
1 c -77.90 37.60
2 c -79.50 37.20
3 c -76.80 37.10

Infeasible customers
3
"""
EMH_TEXT = """ID Type Longitude Latitude
D d -77.4 37.5
BD1 f -79.0 37.3
C1 c -77.9 37.6
C2 c -79.9 37.2
C3 c -86.0 37.1

Q Vehicle fuel tank capacity /60/
r fuel consumption rate /0.2/
TL TourLength /11/
v average Velocity /40/
m numVeh /3/
"""


def place(key, spot):
    """`spot` is miles east of the depot, or (east, north). Along the equator that is exact."""
    east, north = spot if isinstance(spot, tuple) else (spot, 0)
    return Node(key, Kind(key[0]), north * DEGREES_A_MILE, east * DEGREES_A_MILE)


def instance_of(customers, stations=(), convention="real", **vehicle):
    """A mile a minute, unless told otherwise."""
    return Instance(
        "test",
        place("d0", 0),
        tuple(place(f"f{n}", spot) for n, spot in enumerate(stations, 1)),
        tuple(place(f"c{n}", spot) for n, spot in enumerate(customers, 1)),
        Vehicle(**VEHICLE | vehicle),
        convention,
    )


def plan_of(*routes):
    return Plan([route.split() for route in routes])


def random_instance(seed, customers, stations, one_way=False, **vehicle):
    """Tight enough that range and shift both bind, with shared spots now and then."""
    draw = random.Random(seed)
    spots = [(0, 0)]
    for _ in range(customers + stations):
        fresh = (draw.uniform(-40, 110), draw.uniform(-50, 50))
        spots.append(draw.choice(spots) if draw.random() < 0.1 else fresh)
    figures = {
        "range": draw.choice([60, 80, 110, 160]),
        "shift": draw.choice([220, 320, 450, 900]),
        "service": draw.choice([0, 10, 30]),
        "refuel": draw.choice([0, 5, 40]),
    }
    instance = instance_of(spots[1 : customers + 1], spots[customers + 1 :], **figures | vehicle)
    return with_one_way_roads(instance, seed) if one_way else instance


def day(customers, stations, side, towns=0, seed=1, **vehicle):
    """Shaped like a real fleet's day. Fewer stations are the first of the same ones."""
    draw = random.Random(seed)

    def anywhere():
        return side * (draw.random() - 0.5), side * (draw.random() - 0.5)

    def in_a_town():
        (east, north), offset = centres[int(draw.random() * towns)], anywhere()
        return east + offset[0] / 20, north + offset[1] / 20

    centres = [anywhere() for _ in range(towns)]
    spots = [in_a_town() if towns else anywhere() for _ in range(customers)]
    return instance_of(spots, [anywhere() for _ in range(stations)], **vehicle)


def with_one_way_roads(instance, seed):
    """Each direction stretched by its own factor, then closed under shortest paths."""
    miles = instance.distances.table(instance.nodes, instance.nodes)
    miles *= np.random.default_rng(seed).uniform(0.7, 1.4, miles.shape)
    for via in range(len(miles)):
        miles = np.minimum(miles, miles[:, [via]] + miles[[via]])
    return replace(instance, roads=Roads(tuple(node.key for node in instance.nodes), miles))
