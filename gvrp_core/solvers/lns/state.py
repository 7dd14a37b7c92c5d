"""The region that one thread works on: orders of customers, with a way back from each change.

The region is a problem of its own, with its customers numbered from 1 and no stations, so that
its distances stay in the processor's cache.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gvrp_core.solvers.jit import Floats, Records, inlined
from gvrp_core.solvers.problem import DEPOT
from gvrp_core.solvers.randomness import RandomState

# Unsigned, so that numba does not test each index for counting from the end.
Stops = NDArray[np.uint32]

ABSENT = -1
ROUTE = np.dtype(
    [
        ("size", np.int64),  # Customers.
        ("length", np.float64),  # Miles without any station.
        ("service", np.float64),
        ("miles", np.float64),
        ("overtime", np.float64),
        ("detour", np.float64),  # Miles to stations, when the route was last priced.
        ("delay", np.float64),  # Minutes that an estimate would then have missed.
        ("hash", np.uint64),
        ("touched", np.int64),
    ]
)
TALLY = np.dtype(
    [
        ("rows", np.int64),  # Routes beyond these have never been used.
        ("fleet", np.int64),
        ("touched", np.int64),
        ("waiting", np.int64),
        ("absent", np.int64),
        ("temperature", np.float64),
        ("penalty", np.float64),  # Miles that a minute of overtime counts for.
        ("prize", np.float64),  # Miles that an absent customer counts for.
        ("allowance", np.float64),  # The most overtime that a route may have.
        ("estimating", np.int64),  # Whether changed routes get an estimate in place of a price.
        ("best_absent", np.int64),
        ("best_miles", np.float64),
        ("best_rows", np.int64),
    ]
)


class Routes(NamedTuple):
    stops: Stops
    """A row for each route, with the depot at both ends."""
    facts: Records
    saved_stops: Stops
    """The touched routes as they were."""
    saved_facts: Records
    route_of: NDArray[np.int32]
    touched: Stops
    waiting: Stops
    """Customers that are to be inserted."""
    tally: Records


class Scratch(NamedTuple):
    numbers: Floats
    offers: Records
    random: RandomState


@inlined
def touch(routes: Routes, route: int) -> None:
    """Call before changing a route."""
    facts, tally = routes.facts[route], routes.tally[0]
    if not facts.touched:
        routes.saved_facts[route] = facts
        for position in range(facts.size + 2):
            routes.saved_stops[route, position] = routes.stops[route, position]
        facts.touched = 1
        routes.touched[tally.touched] = route
        tally.touched += 1
        tally.rows = max(tally.rows, route + 1)


@inlined
def take_out(routes: Routes, customer: int) -> None:
    """Put on the waiting list a customer whom the caller removes from its row."""
    tally = routes.tally[0]
    routes.route_of[customer] = ABSENT
    routes.waiting[tally.waiting] = customer
    tally.waiting += 1
    tally.absent += 1


@inlined
def keep_changes(routes: Routes) -> None:
    for index in range(routes.tally[0].touched):
        routes.facts[routes.touched[index]].touched = 0
    routes.tally[0].touched = 0


@inlined
def undo_changes(routes: Routes) -> None:
    tally = routes.tally[0]
    for index in range(tally.waiting):
        routes.route_of[routes.waiting[index]] = ABSENT
    for index in range(tally.touched):
        route = routes.touched[index]
        tally.absent += routes.facts[route].size - routes.saved_facts[route].size
        routes.facts[route] = routes.saved_facts[route]
        for position in range(1, routes.facts[route].size + 2):
            stop = routes.stops[route, position] = routes.saved_stops[route, position]
            routes.route_of[stop] = route
    routes.route_of[DEPOT] = ABSENT
    tally.touched = 0
