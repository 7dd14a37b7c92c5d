"""Insert the waiting customers one by one, each where it costs least.

A bound that ignores stations picks a few positions, and only those are priced.
"""

from typing import NamedTuple

import numpy as np

from gvrp_core.solvers.jit import Records, inlined
from gvrp_core.solvers.lns.pricing import Pricing, estimate, leg_hash, minutes_over, price_of
from gvrp_core.solvers.lns.state import Routes, Scratch, touch
from gvrp_core.solvers.problem import DEPOT, Problem
from gvrp_core.solvers.randomness import uniform

NOWHERE = -1
MOST_OFFERS = 12
# One position in one route: after stop number `leg`.
OFFER = np.dtype(
    [("bound", np.float64), ("added", np.float64), ("route", np.int64), ("leg", np.int64)]
)
# The routes that a customer is offered to, in turn. The first rule out most of the others unseen.
RUINED, INTACT, EMPTY = 0, 1, 2


class Recreate(NamedTuple):
    blink_chance: float
    """Of passing over a position, which keeps the same ruin from ending the same way."""
    opening_chance: float
    """Of giving the first customer a new route, whatever that costs."""
    most_offers: int
    """Positions priced for one customer, among the ruined routes and again among the others."""


class _Choice(NamedTuple):
    cost: float
    route: int
    leg: int
    added: float
    miles: float
    overtime: float


@inlined
def sort_waiting(region: Problem, routes: Routes, scratch: Scratch) -> None:
    """At random, or farthest from the depot first, or nearest first."""
    waiting, keys, draw = routes.waiting, scratch.numbers, uniform(scratch.random)
    for index in range(routes.tally[0].waiting):
        customer, slot = waiting[index], index
        away = region.distance[DEPOT, customer]
        key = uniform(scratch.random) if draw < 0.55 else -away if draw < 0.9 else away
        while slot > 0 and keys[slot - 1] > key:
            waiting[slot], keys[slot] = waiting[slot - 1], keys[slot - 1]
            slot -= 1
        waiting[slot], keys[slot] = customer, key


@inlined
def recreate(
    region: Problem,
    pricing: Pricing,
    routes: Routes,
    how: Recreate,
    scratch: Scratch,
    budget: float,
) -> bool:
    """False, and unfinished, as soon as the insertions cost more than the budget."""
    tally = routes.tally[0]
    opening = uniform(scratch.random) < how.opening_chance
    for index in range(tally.waiting):
        customer = routes.waiting[index]
        best = _Choice(min(tally.prize, budget), NOWHERE, 0, 0.0, 0.0, 0.0)
        for kind in range(EMPTY if opening else RUINED, EMPTY + 1):
            count = _collect_offers(region, routes, how, scratch, customer, kind, best.cost)
            best = _best_offer(region, pricing, routes, customer, scratch.offers[:count], best)
        if best.route != NOWHERE:
            _insert(region, pricing, routes, customer, best)
        elif budget <= tally.prize:
            return False
        budget -= best.cost
        opening = False
    return True


@inlined
def _collect_offers(
    region: Problem,
    routes: Routes,
    how: Recreate,
    scratch: Scratch,
    customer: int,
    kind: int,
    ceiling: float,
) -> int:
    """List the positions with the lowest bounds under the ceiling; return their number."""
    tally, offers, count = routes.tally[0], scratch.offers[: how.most_offers], 0
    out, into = region.distance[customer], region.distance_into[customer]
    if kind == EMPTY and into[DEPOT] + out[DEPOT] >= ceiling:
        return count
    for index in range(tally.touched if kind == RUINED else min(tally.rows + 1, tally.fleet)):
        route = routes.touched[index] if kind == RUINED else index
        facts, stops = routes.facts[route], routes.stops[route]
        if (facts.size == 0) != (kind == EMPTY) or (facts.touched and kind == INTACT):
            continue
        # A station's detour may lead past the customer, who then adds fewer miles or none.
        rebate, service = facts.miles - facts.length, facts.service + region.service[customer]
        if tally.estimating:
            rebate, service = 0.0, service + (facts.delay if facts.length > region.range else 0.0)
        overtime = max(0.0, minutes_over(region, facts.miles, service))
        least = tally.penalty * (overtime - facts.overtime)
        if overtime > tally.allowance or least >= ceiling or facts.size + 2 == len(stops):
            continue
        most_added, before = ceiling + rebate - least, stops[0]
        for leg in range(facts.size + 1):
            after = stops[leg + 1]
            added = into[before] + out[after] - region.distance[before, after]
            before = after
            if added >= most_added:
                continue
            more = max(0.0, added - rebate)
            overtime = max(0.0, minutes_over(region, facts.miles + more, service))
            # Among equal bounds, the position that adds least goes first.
            bound = more + tally.penalty * (overtime - facts.overtime) + 1e-9 * added
            if bound >= ceiling or overtime > tally.allowance:
                continue
            if kind == EMPTY or uniform(scratch.random) >= how.blink_chance:
                count = min(count + 1, len(offers))
                _sort_in(offers[:count], bound, added, route, leg)
                if count == len(offers):
                    ceiling = offers[count - 1].bound
                    most_added = ceiling + rebate - least
        if kind == EMPTY:
            break
    return count


@inlined
def _sort_in(offers: Records, bound: float, added: float, route: int, leg: int) -> None:
    """The last offer makes room."""
    slot = len(offers) - 1
    while slot > 0 and offers[slot - 1].bound > bound:
        offers[slot] = offers[slot - 1]
        slot -= 1
    offer = offers[slot]
    offer.bound, offer.added, offer.route, offer.leg = bound, added, route, leg


@inlined
def _best_offer(
    region: Problem, pricing: Pricing, routes: Routes, customer: int, offers: Records, best: _Choice
) -> _Choice:
    tally = routes.tally[0]
    for index in range(len(offers)):
        offer = offers[index]
        if offer.bound >= best.cost:
            break
        route, leg = offer.route, offer.leg
        facts = routes.facts[route]
        length, service = facts.length + offer.added, facts.service + region.service[customer]
        if tally.estimating or length <= region.range:
            miles, overtime = estimate(region, facts, length, service)
        else:
            stops = routes.stops[route, : facts.size + 2]
            hashed = facts.hash + _hash_change(pricing, stops[leg], customer, stops[leg + 1])
            miles, overtime = price_of(pricing, hashed, stops, customer, leg)
        cost = miles - facts.miles + tally.penalty * (overtime - facts.overtime)
        if cost < best.cost and overtime <= tally.allowance:
            best = _Choice(cost, route, leg, offer.added, miles, overtime)
    return best


@inlined
def _hash_change(pricing: Pricing, before: int, customer: int, after: int) -> np.uint64:
    by_way_of = leg_hash(pricing, before, customer) + leg_hash(pricing, customer, after)
    return by_way_of - leg_hash(pricing, before, after)


@inlined
def _insert(region: Problem, pricing: Pricing, routes: Routes, customer: int, at: _Choice) -> None:
    touch(routes, at.route)
    facts, stops = routes.facts[at.route], routes.stops[at.route]
    facts.hash += _hash_change(pricing, stops[at.leg], customer, stops[at.leg + 1])
    for position in range(facts.size + 1, at.leg, -1):
        stops[position + 1] = stops[position]
    stops[at.leg + 1], routes.route_of[customer] = customer, at.route
    facts.size += 1
    facts.length += at.added
    facts.service += region.service[customer]
    facts.miles, facts.overtime = at.miles, at.overtime
    routes.tally[0].absent -= 1
