"""Remove strings of customers from neighbouring routes.

After Christiaens and Vanden Berghe, "Slack induction by string removals for vehicle routing
problems", Transportation Science, 2020.
"""

from typing import NamedTuple

from gvrp_core.solvers.jit import inlined
from gvrp_core.solvers.lns.state import ABSENT, Routes, Stops, take_out, touch
from gvrp_core.solvers.problem import DEPOT
from gvrp_core.solvers.randomness import RandomState, below, uniform


class Ruin(NamedTuple):
    neighbours: Stops
    """A row for each customer of the region: itself, then the others by rising distance."""
    removed: float
    """Customers removed, on average."""
    longest_string: float
    split_chance: float
    tails_chance: float
    again_chance: float
    """That a route loses a second string where it passes by again."""


@inlined
def ruin(routes: Routes, how: Ruin, random: RandomState) -> None:
    tally = routes.tally[0]
    strings = 1 + int(uniform(random) * max(1.0, 4 * how.removed / (1 + how.longest_string) - 1))
    neighbours = how.neighbours[below(random, len(how.neighbours))]
    retried = 0
    crossing = uniform(random) < how.tails_chance
    again = uniform(random) < how.again_chance
    first, first_cut = ABSENT, 0
    for index in range(len(neighbours)):
        customer = neighbours[index]
        route = routes.route_of[customer]
        if route == ABSENT:
            if retried < how.removed and not _is_waiting(routes, customer):
                routes.waiting[tally.waiting] = customer
                tally.waiting += 1
                retried += 1
            continue
        if routes.facts[route].touched and not (again and route == first):
            continue
        position = _position_of(routes.stops[route], customer)
        if route == first and abs(position - first_cut) <= how.longest_string:
            continue
        touch(routes, route)
        size = routes.facts[route].size
        cut = _remove_string(routes, route, position, how, random)
        if first == ABSENT:
            first, first_cut = route, cut
        elif crossing and route != first:
            _exchange_tails(routes, first, first_cut, route, cut, uniform(random) < 0.5)
            crossing = again = False
        elif route == first:
            if cut < first_cut:
                first_cut = max(cut, first_cut - size + routes.facts[route].size)
            if crossing:
                _reverse(routes.stops[route], min(cut, first_cut), max(cut, first_cut))
            crossing = again = False
        strings -= 1
        if strings <= 0 and not crossing:
            break


@inlined
def _position_of(stops: Stops, customer: int) -> int:
    position = 1
    while stops[position] != customer:
        position += 1
    return position


@inlined
def _reverse(stops: Stops, start: int, end: int) -> None:
    for offset in range((end - start) // 2):
        stops[start + offset], stops[end - 1 - offset] = (
            stops[end - 1 - offset],
            stops[start + offset],
        )


@inlined
def _is_waiting(routes: Routes, customer: int) -> bool:
    found = False
    for index in range(routes.tally[0].waiting):
        found |= routes.waiting[index] == customer
    return found


@inlined
def _remove_string(
    routes: Routes, route: int, position: int, how: Ruin, random: RandomState
) -> int:
    """Remove a string round the position, perhaps sparing its middle; return where it began."""
    facts, stops = routes.facts[route], routes.stops[route]
    size = facts.size
    removed = 1 + int(uniform(random) * min(size, how.longest_string))
    spared = 0
    if 1 < removed < size and uniform(random) < how.split_chance:
        spared = 1 + below(random, size - removed)
    span = removed + spared
    earliest = max(1, position - span + 1)
    start = earliest + below(random, min(position, size - span + 1) - earliest + 1)
    spared_from = start + 1 + below(random, removed - 1)
    kept = start
    for index in range(start, size + 2):
        if index >= start + span or spared_from <= index < spared_from + spared:
            stops[kept] = stops[index]
            kept += 1
        else:
            take_out(routes, stops[index])
    facts.size -= removed
    return start


@inlined
def _exchange_tails(
    routes: Routes, one: int, cut: int, other: int, other_cut: int, turn: bool
) -> None:
    """Cross two routes at their cuts. With `turn`, the second is first driven the other way."""
    a, b = routes.stops[one], routes.stops[other]
    facts, other_facts = routes.facts[one], routes.facts[other]
    if turn:
        _reverse(b, 1, other_facts.size + 1)
        other_cut = other_facts.size + 2 - other_cut
    tail, other_tail = facts.size + 1 - cut, other_facts.size + 1 - other_cut
    if max(cut + other_tail, other_cut + tail) >= len(a):
        return
    for offset in range(max(tail, other_tail) + 1):
        mine = a[cut + offset] if offset < tail else DEPOT
        theirs = b[other_cut + offset] if offset < other_tail else DEPOT
        if offset <= other_tail:
            a[cut + offset], routes.route_of[theirs] = theirs, one
        if offset <= tail:
            b[other_cut + offset], routes.route_of[mine] = mine, other
    facts.size, other_facts.size = cut - 1 + other_tail, other_cut - 1 + tail
