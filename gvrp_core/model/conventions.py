"""The three ways to turn the same file into distances and times."""

from dataclasses import dataclass

from gvrp_core.errors import InputError, quoted
from gvrp_core.wording import listed


@dataclass(frozen=True)
class Convention:
    name: str
    purpose: str
    details: str
    earth_radius: float
    swaps_coordinates: bool = False
    refuels_at_start: bool = False
    leaves_customers_out: bool = False


CONVENTIONS = {
    convention.name: convention
    for convention in (
        Convention(
            "benchmark",
            "compare with the literature",
            "The rules behind the published best distances: an Earth radius of 4,182 miles, one "
            "refuel time at the start of each route, and the file's unservable customers left out.",
            earth_radius=4182.44949,
            refuels_at_start=True,
            leaves_customers_out=True,
        ),
        Convention(
            "paper",
            "reproduce the paper",
            "The paper's program reads longitude as latitude, which shrinks north-south distances "
            "to about a fifth. Its tables reproduce only this way, and most such routes could not "
            "be driven.",
            earth_radius=3985.8,
            swaps_coordinates=True,
        ),
        Convention(
            "real",
            "plan a real day",
            "True great-circle distances, every customer, and the whole shift.",
            earth_radius=3958.7613,
        ),
    )
}


def convention_named(name: object) -> Convention:
    found = CONVENTIONS.get(str(name).strip().lower())
    if found is None:
        raise InputError(f"convention must be {listed(list(CONVENTIONS))}, not {quoted(name)}.")
    return found
