"""The plan that one thread works on: orders of customers, with a way back from each change.

Stations are not in it. Pricing places them, and remembers the price by a hash of the order.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gvrp_core.solvers.jit import Floats, Ints, Records, inlined, inner
from gvrp_core.solvers.problem import DEPOT, Problem
from gvrp_core.solvers.randomness import RandomState
from gvrp_core.solvers.refuelling.labels import Refueller, price

ABSENT = -1
ROUTE = np.dtype(
    [
        ("size", np.int64),  # Customers.
        ("length", np.float64),  # Miles without any station.
        ("service", np.float64),
        ("miles", np.float64),
        ("overtime", np.float64),
        ("hash", np.uint64),
        ("touched", np.int64),
    ]
)
PRICE = np.dtype([("hash", np.uint64), ("miles", np.float64), ("overtime", np.float64)])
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
        ("best_absent", np.int64),
        ("best_miles", np.float64),
        ("best_rows", np.int64),
    ]
)


class Routes(NamedTuple):
    stops: Ints
    """A row for each route, with the depot at both ends. Layer 1 keeps the touched rows' past."""
    facts: Records
    route_of: Ints
    touched: Ints
    waiting: Ints
    """Customers that are to be inserted."""
    tally: Records


class Pricing(NamedTuple):
    refueller: Refueller
    keys: NDArray[np.uint64]
    """Two random numbers for each node. An order's hash sums their products over its legs."""
    known: Records
    most_overtime: float


class Scratch(NamedTuple):
    order: Ints
    numbers: Floats
    offers: Records
    random: RandomState


@inlined
def leg_hash(pricing: Pricing, origin: int, destination: int) -> np.uint64:
    return np.uint64(pricing.keys[origin, 0] * pricing.keys[destination, 1])


@inlined
def slot_of(pricing: Pricing, hashed: np.uint64) -> int:
    return int(np.int64(hashed >> np.uint64(32)) & (len(pricing.known) - 1))


@inner
def learn_price(problem: Problem, pricing: Pricing, order: Ints, hashed: np.uint64) -> None:
    known = pricing.known[slot_of(pricing, hashed)]
    known.miles = price(problem, pricing.refueller, order, np.inf, pricing.most_overtime)
    known.overtime, known.hash = pricing.refueller.search[0].overtime, hashed


@inlined
def overtime_without_stations(problem: Problem, length: float, service: float) -> float:
    return max(0.0, length * problem.pace + service - problem.shift)


@inlined
def _measure(problem: Problem, pricing: Pricing, routes: Routes, route: int) -> None:
    """Work out a route's facts from its stops. Its miles are infinite if it cannot be driven."""
    facts, stops = routes.facts[0, route], routes.stops[0, route]
    length, service, hashed = 0.0, 0.0, np.uint64(0)
    for position in range(facts.size + 1):
        length += problem.distance[stops[position], stops[position + 1]]
        service += problem.service[stops[position]]
        hashed += leg_hash(pricing, stops[position], stops[position + 1])
    facts.length, facts.service, facts.hash = length, service, hashed
    if length <= problem.range:
        facts.miles, facts.overtime = length, overtime_without_stations(problem, length, service)
        return
    known = pricing.known[slot_of(pricing, hashed)]
    if known.hash != hashed:
        learn_price(problem, pricing, stops[: facts.size + 2], hashed)
    facts.miles, facts.overtime = known.miles, known.overtime


@inner
def settle(problem: Problem, pricing: Pricing, routes: Routes) -> None:
    """Price the touched routes. One that cannot be driven sheds customers until it can."""
    tally = routes.tally[0]
    for route in routes.touched[: tally.touched]:
        facts, stops = routes.facts[0, route], routes.stops[0, route]
        while True:
            _measure(problem, pricing, routes, route)
            if facts.size == 0 or (facts.miles < np.inf and facts.overtime <= tally.allowance):
                break
            worst = _farthest_off_course(problem, stops[: facts.size + 2])
            take_out(routes, stops[worst])
            for position in range(worst, facts.size + 1):
                stops[position] = stops[position + 1]
            facts.size -= 1


@inner
def _farthest_off_course(problem: Problem, stops: Ints) -> int:
    distance, worst, most = problem.distance, 1, -np.inf
    for position in range(1, len(stops) - 1):
        before, here, after = stops[position - 1], stops[position], stops[position + 1]
        added = distance[before, here] + distance[here, after] - distance[before, after]
        if added > most:
            worst, most = position, added
    return worst


@inlined
def touch(routes: Routes, route: int) -> None:
    """Call before changing a route."""
    facts, tally = routes.facts[0, route], routes.tally[0]
    if not facts.touched:
        routes.facts[1, route] = facts
        for position in range(facts.size + 2):
            routes.stops[1, route, position] = routes.stops[0, route, position]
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
    for route in routes.touched[: routes.tally[0].touched]:
        routes.facts[0, route].touched = 0
    routes.tally[0].touched = 0


@inner
def undo_changes(routes: Routes) -> None:
    tally = routes.tally[0]
    for route in routes.touched[: tally.touched]:
        tally.absent += routes.facts[0, route].size - routes.facts[1, route].size
        for position in range(1, routes.facts[0, route].size + 1):
            routes.route_of[routes.stops[0, route, position]] = ABSENT
    for route in routes.touched[: tally.touched]:
        routes.facts[0, route] = routes.facts[1, route]
        for position in range(1, routes.facts[0, route].size + 2):
            stop = routes.stops[0, route, position] = routes.stops[1, route, position]
            routes.route_of[stop] = route
    routes.route_of[DEPOT] = ABSENT
    tally.touched = 0
