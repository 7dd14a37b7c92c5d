"""Ruin and recreate under simulated annealing.

Routes may run over the shift, at a penalty that adapts so that a share of the plans is feasible.
The best plans fill the shift to the minute, and are easier to reach from both sides.
"""

import math
from typing import NamedTuple

import numpy as np

from gvrp_core.solvers.jit import Floats, Ints, inlined, kernel
from gvrp_core.solvers.lns.recreate import Recreate, recreate, sort_waiting
from gvrp_core.solvers.lns.ruin import Ruin, ruin
from gvrp_core.solvers.lns.state import Pricing, Routes, Scratch, keep_changes, settle, undo_changes
from gvrp_core.solvers.problem import NEGLIGIBLE, Problem
from gvrp_core.solvers.randomness import uniform


class Best(NamedTuple):
    """The best feasible plan seen. Its totals are in the tally."""

    customers: Ints
    """Route after route."""
    sizes: Ints
    miles: Floats


class Workspace(NamedTuple):
    pricing: Pricing
    routes: Routes
    scratch: Scratch
    best: Best


class Schedule(NamedTuple):
    ruin: Ruin
    recreate: Recreate
    cooling: float
    penalty_rise: float
    """The factor after an iteration that ends with overtime."""
    penalty_fall: float
    least_penalty: float
    most_penalty: float


@kernel
def advance(problem: Problem, work: Workspace, schedule: Schedule, iterations: int) -> None:
    """Insert whoever waits or, given iterations, search. Splitting a call changes nothing."""
    routes, tally = work.routes, work.routes.tally[0]
    miles, overtime = _totals(routes)
    for _ in range(max(1, iterations)):
        budget = np.inf
        if iterations:
            budget = -tally.temperature * math.log(1 - uniform(work.scratch.random))
            budget += tally.prize * tally.absent
            ruin(routes, schedule.ruin, work.scratch.random)
        settle(problem, work.pricing, routes)
        if iterations:
            sort_waiting(problem, routes, work.scratch)
            budget += _saving(routes) - tally.prize * (tally.absent - tally.waiting)
        if recreate(problem, work.pricing, routes, schedule.recreate, work.scratch, budget):
            keep_changes(routes)
            miles, overtime = _totals(routes)
            if overtime == 0:
                _keep_if_best(routes, work.best, miles)
        else:
            undo_changes(routes)
        tally.waiting = 0
        tally.temperature *= schedule.cooling
        penalty = tally.penalty * (schedule.penalty_rise if overtime else schedule.penalty_fall)
        tally.penalty = min(schedule.most_penalty, max(schedule.least_penalty, penalty))


@inlined
def _totals(routes: Routes) -> tuple[float, float]:
    miles, overtime = 0.0, 0.0
    for route in range(routes.tally[0].rows):
        miles += routes.facts[0, route].miles
        overtime += routes.facts[0, route].overtime
    return miles, overtime


@inlined
def _saving(routes: Routes) -> float:
    """What the ruined routes cost less than before."""
    tally, saving = routes.tally[0], 0.0
    for route in routes.touched[: tally.touched]:
        now, before = routes.facts[0, route], routes.facts[1, route]
        saving += before.miles - now.miles + tally.penalty * (before.overtime - now.overtime)
    return saving


@inlined
def _keep_if_best(routes: Routes, best: Best, miles: float) -> None:
    tally = routes.tally[0]
    shorter = tally.absent == tally.best_absent and miles < tally.best_miles - NEGLIGIBLE
    if not (shorter or tally.absent < tally.best_absent):
        return
    tally.best_absent, tally.best_miles, tally.best_rows = tally.absent, miles, tally.rows
    filled = 0
    for route in range(tally.rows):
        facts = routes.facts[0, route]
        best.sizes[route], best.miles[route] = facts.size, facts.miles
        for position in range(facts.size):
            best.customers[filled + position] = routes.stops[0, route, position + 1]
        filled += facts.size
