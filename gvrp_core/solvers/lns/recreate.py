"""Insert the waiting customers one by one, each where it costs least.

Positions are priced in the order of a lower bound that ignores stations, until the bound loses.
"""

from typing import NamedTuple

import numpy as np

from gvrp_core.solvers.jit import inlined, inner
from gvrp_core.solvers.lns.state import (
    Pricing,
    Routes,
    Scratch,
    learn_price,
    leg_hash,
    overtime_without_stations,
    slot_of,
    touch,
)
from gvrp_core.solvers.problem import DEPOT, Problem
from gvrp_core.solvers.randomness import uniform
from gvrp_core.solvers.refuelling.labels import stops_to_cover

NOWHERE = -1
# One position in one route: after stop number `leg`.
OFFER = np.dtype(
    [("bound", np.float64), ("added", np.float64), ("route", np.int64), ("leg", np.int64)]
)


class Recreate(NamedTuple):
    blink_chance: float
    """Of passing over a position, which keeps the same ruin from ending the same way."""
    opening_chance: float
    """Of giving the first customer a new route, whatever that costs."""
    most_priced: int
    """Positions priced in full for one customer. More hardly ever find a better one."""


class _Choice(NamedTuple):
    cost: float
    route: int
    leg: int
    added: float
    miles: float
    overtime: float


@inner
def sort_waiting(problem: Problem, routes: Routes, scratch: Scratch) -> None:
    """At random, or farthest from the depot first, or nearest first."""
    waiting, keys, draw = routes.waiting, scratch.numbers, uniform(scratch.random)
    for index in range(routes.tally[0].waiting):
        customer, slot = waiting[index], index
        away = problem.distance[DEPOT, customer]
        key = uniform(scratch.random) if draw < 0.55 else -away if draw < 0.9 else away
        while slot > 0 and keys[slot - 1] > key:
            waiting[slot], keys[slot] = waiting[slot - 1], keys[slot - 1]
            slot -= 1
        waiting[slot], keys[slot] = customer, key


@inner
def recreate(
    problem: Problem,
    pricing: Pricing,
    routes: Routes,
    how: Recreate,
    scratch: Scratch,
    budget: float,
) -> bool:
    """False, and unfinished, as soon as the insertions cost more than the budget."""
    tally = routes.tally[0]
    opening = uniform(scratch.random) < how.opening_chance
    for customer in routes.waiting[: tally.waiting]:
        best = _Choice(min(tally.prize, budget), NOWHERE, 0, 0.0, 0.0, 0.0)
        # The ruined routes go first: their prices rule out most of the others unseen.
        for ruined in (True, False):
            count = _collect_offers(problem, routes, scratch, customer, ruined, opening, best.cost)
            best = _best_offer(problem, pricing, routes, how, scratch, customer, count, best)
        if best.route != NOWHERE:
            _insert(problem, pricing, routes, customer, best)
        elif budget <= tally.prize:
            return False
        budget -= best.cost
        opening = False
    return True


@inlined
def _collect_offers(
    problem: Problem,
    routes: Routes,
    scratch: Scratch,
    customer: int,
    ruined: bool,
    opening: bool,
    ceiling: float,
) -> int:
    """List the positions whose bound is under the ceiling; return their number."""
    tally, count, empty_seen = routes.tally[0], 0, ruined
    out, into = problem.distance[customer], problem.distance_into[customer]
    for index in range(tally.touched if ruined else min(tally.rows + 1, tally.fleet)):
        route = routes.touched[index] if ruined else index
        facts, stops = routes.facts[0, route], routes.stops[0, route]
        if facts.size == 0:
            if empty_seen:
                continue
            empty_seen = True
        elif (facts.touched and not ruined) or opening or facts.size + 2 == len(stops):
            continue
        standing = facts.service + problem.service[customer] - problem.shift
        standing += stops_to_cover(problem, facts.miles) * problem.refuel
        overtime = max(0.0, standing + facts.miles * problem.pace)
        least = tally.penalty * (overtime - facts.overtime)
        if overtime > tally.allowance or least >= ceiling:
            continue
        # A station's detour may lead past the customer, who then adds fewer miles or none.
        rebate = facts.miles - facts.length
        for leg in range(facts.size + 1):
            before, after = stops[leg], stops[leg + 1]
            added = into[before] + out[after] - problem.distance[before, after]
            if added - rebate + least < ceiling:
                more = max(0.0, added - rebate)
                overtime = max(0.0, standing + (facts.miles + more) * problem.pace)
                bound = more + tally.penalty * (overtime - facts.overtime)
                if bound < ceiling and overtime <= tally.allowance:
                    offer = scratch.offers[count]
                    # Among equal bounds, the position that adds least goes first.
                    offer.bound, offer.added = bound + 1e-6 * added, added
                    offer.route, offer.leg = route, leg
                    count += 1
    return count


@inlined
def _best_offer(
    problem: Problem,
    pricing: Pricing,
    routes: Routes,
    how: Recreate,
    scratch: Scratch,
    customer: int,
    count: int,
    best: _Choice,
) -> _Choice:
    offers, tally, priced = scratch.offers, routes.tally[0], 0
    while count and (priced < how.most_priced or best.route == NOWHERE):
        lowest, lowest_bound = 0, np.inf
        for index in range(count):
            if offers[index].bound < lowest_bound:
                lowest, lowest_bound = index, offers[index].bound
        if lowest_bound >= best.cost:
            break
        route, leg, added = int(offers[lowest].route), int(offers[lowest].leg), offers[lowest].added
        count -= 1
        offers[lowest] = offers[count]
        facts = routes.facts[0, route]
        if facts.size and uniform(scratch.random) < how.blink_chance:
            continue
        priced += 1
        miles, overtime = _price_with(
            problem, pricing, routes, scratch, customer, route, leg, added
        )
        cost = miles - facts.miles + tally.penalty * (overtime - facts.overtime)
        if cost < best.cost and overtime <= tally.allowance:
            best = _Choice(cost, route, leg, added, miles, overtime)
    return best


@inlined
def _price_with(
    problem: Problem,
    pricing: Pricing,
    routes: Routes,
    scratch: Scratch,
    customer: int,
    route: int,
    leg: int,
    added: float,
) -> tuple[float, float]:
    """The route's miles and overtime with the customer in it."""
    facts, stops = routes.facts[0, route], routes.stops[0, route]
    length = facts.length + added
    if length <= problem.range:
        service = facts.service + problem.service[customer]
        return length, overtime_without_stations(problem, length, service)
    hashed = facts.hash + _hash_change(pricing, stops[leg], customer, stops[leg + 1])
    known = pricing.known[slot_of(pricing, hashed)]
    if known.hash != hashed:
        for position in range(facts.size + 2):
            scratch.order[position + (position > leg)] = stops[position]
        scratch.order[leg + 1] = customer
        learn_price(problem, pricing, scratch.order[: facts.size + 3], hashed)
    return known.miles, known.overtime


@inlined
def _hash_change(pricing: Pricing, before: int, customer: int, after: int) -> np.uint64:
    by_way_of = leg_hash(pricing, before, customer) + leg_hash(pricing, customer, after)
    return by_way_of - leg_hash(pricing, before, after)


@inlined
def _insert(problem: Problem, pricing: Pricing, routes: Routes, customer: int, at: _Choice) -> None:
    touch(routes, at.route)
    facts, stops = routes.facts[0, at.route], routes.stops[0, at.route]
    facts.hash += _hash_change(pricing, stops[at.leg], customer, stops[at.leg + 1])
    for position in range(facts.size + 1, at.leg, -1):
        stops[position + 1] = stops[position]
    stops[at.leg + 1], routes.route_of[customer] = customer, at.route
    facts.size += 1
    facts.length += at.added
    facts.service += problem.service[customer]
    facts.miles, facts.overtime = at.miles, at.overtime
    routes.tally[0].absent -= 1
