"""What a route of the region costs.

Its price has the best refuelling stops, and is remembered by a hash of the order. Its estimate
assumes that the detour to stations stays as it was, and takes constant time.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gvrp_core.solvers.jit import Ints, Records, inlined
from gvrp_core.solvers.lns.state import Routes, Stops, take_out
from gvrp_core.solvers.problem import Problem
from gvrp_core.solvers.refuelling.labels import Refueller, price, stops_to_cover

PRICE = np.dtype([("hash", np.uint64), ("miles", np.float64), ("overtime", np.float64)])


class Pricing(NamedTuple):
    whole: Problem
    refueller: Refueller
    nodes: Ints
    """For each node of the region, its number in the whole problem."""
    keys: NDArray[np.uint64]
    """Two random numbers for each node. An order's hash sums their products over its legs."""
    known: Records
    order: Ints
    most_overtime: float


@inlined
def leg_hash(pricing: Pricing, origin: int, destination: int) -> np.uint64:
    return np.uint64(pricing.keys[origin, 0] * pricing.keys[destination, 1])


@inlined
def price_of(
    pricing: Pricing, hashed: np.uint64, stops: Stops, customer: int, leg: int
) -> tuple[float, float]:
    """Miles and overtime, with the customer after stop `leg` if the route has such a stop."""
    known = pricing.known[np.int64(hashed >> np.uint64(32)) & (len(pricing.known) - 1)]
    if known.hash != hashed:
        order = pricing.order[: len(stops) + (leg < len(stops))]
        for position in range(len(stops)):
            order[position + (position > leg)] = pricing.nodes[stops[position]]
        if leg < len(stops):
            order[leg + 1] = pricing.nodes[customer]
        known.miles = price(pricing.whole, pricing.refueller, order, np.inf, pricing.most_overtime)
        known.overtime, known.hash = pricing.refueller.search[0].overtime, hashed
    return known.miles, known.overtime


@inlined
def minutes_over(region: Problem, miles: float, service: float) -> float:
    """Beyond the shift, with the fewest refuelling stops that the miles allow. May be negative."""
    refuelling = stops_to_cover(region, miles) * region.refuel
    return miles * region.pace + service + refuelling - region.shift


@inlined
def estimate(region: Problem, facts: Any, length: float, service: float) -> tuple[float, float]:
    """Miles and overtime. It is exact for a route that needs no station."""
    miles, delay = length, 0.0
    if length > region.range:
        miles, delay = length + facts.detour, facts.delay
    return miles, max(0.0, minutes_over(region, miles, service) + delay)


@inlined
def _measure(region: Problem, pricing: Pricing, routes: Routes, route: int) -> None:
    facts, stops = routes.facts[route], routes.stops[route]
    length, service, hashed = 0.0, 0.0, np.uint64(0)
    for position in range(facts.size + 1):
        here, following = stops[position], stops[position + 1]
        length += region.distance[here, following]
        service += region.service[here]
        hashed += leg_hash(pricing, here, following)
    facts.length, facts.service, facts.hash = length, service, hashed


@inlined
def reprice(region: Problem, pricing: Pricing, routes: Routes, route: int) -> bool:
    """Whether the route can be driven, overtime allowed. If not, its miles may be infinite."""
    facts, tally = routes.facts[route], routes.tally[0]
    if tally.estimating or facts.length <= region.range:
        facts.miles, facts.overtime = estimate(region, facts, facts.length, facts.service)
    else:
        stops = routes.stops[route, : facts.size + 2]
        facts.miles, facts.overtime = price_of(pricing, facts.hash, stops, 0, len(stops))
    drivable: bool = facts.miles < np.inf and facts.overtime <= tally.allowance
    return drivable or facts.size == 0


@inlined
def note_price(region: Problem, facts: Any) -> None:
    """Base later estimates on the route's present price."""
    facts.detour, facts.delay = facts.miles - facts.length, 0.0
    if facts.overtime:
        facts.delay = facts.overtime - minutes_over(region, facts.miles, facts.service)


@inlined
def settle(region: Problem, pricing: Pricing, routes: Routes, most_shed: float) -> bool:
    """Price the touched routes. One that cannot be driven sheds customers until it can.

    False, and unfinished, if a route is so far over the shift that it must shed too many.
    """
    for index in range(routes.tally[0].touched):
        route = routes.touched[index]
        facts, stops = routes.facts[route], routes.stops[route]
        while True:
            _measure(region, pricing, routes, route)
            if reprice(region, pricing, routes, route):
                break
            if (facts.overtime - routes.tally[0].allowance) * facts.size > most_shed * region.shift:
                return False
            worst = _farthest_off_course(region, stops[: facts.size + 2])
            take_out(routes, stops[worst])
            for position in range(worst, facts.size + 1):
                stops[position] = stops[position + 1]
            facts.size -= 1
    return True


@inlined
def _farthest_off_course(region: Problem, stops: Stops) -> int:
    distance, worst, most = region.distance, 1, -np.inf
    for position in range(1, len(stops) - 1):
        before, here, after = stops[position - 1], stops[position], stops[position + 1]
        added = distance[before, here] + distance[here, after] - distance[before, after]
        if added > most:
            worst, most = position, added
    return worst
