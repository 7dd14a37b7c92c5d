"""lns against other solvers.

A peer uses one core, so two run at a time. lns has two threads, and so half its core-seconds on
the clock.
"""

import multiprocessing
import statistics
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from typing import NamedTuple

from benchmarks import peer_models
from benchmarks.quality import SET_NAMES, THREADS, members_of
from benchmarks.timing import Finding
from gvrp_core import Instance, Plan, check, read_instance, solve
from gvrp_core.formats.benchmarks import gap_percent
from gvrp_core.model.reach import servable_customers


class Match(NamedTuple):
    name: str
    peer: Callable[[Instance, float], Plan]
    their_core_seconds: float
    our_core_seconds: float
    range: float | None = None


OR_TOOLS = Match("OR-Tools", peer_models.or_tools, 10, 0.2)
PYVRP = Match("PyVRP", peer_models.pyvrp, 20, 5, range=1e6)


def play(match: Match, family: str) -> Finding:
    instances = {known.name: read_instance(known.name) for known in members_of(family)}
    return play_on(match, instances, SET_NAMES[family])


def play_on(match: Match, members: Mapping[str, Instance], title: str) -> Finding:
    instances = [instance.changed(range=match.range) for instance in members.values()]
    # Fresh processes, because OR-Tools brings a HiGHS of its own.
    with ProcessPoolExecutor(THREADS, multiprocessing.get_context("spawn")) as pool:
        plans = list(pool.map(match.peer, instances, repeat(match.their_core_seconds)))
    gaps = {}
    for name, instance, plan in zip(members, instances, plans, strict=True):
        ours = solve(instance, time_limit=match.our_core_seconds / THREADS, threads=THREADS)
        verdict, theirs = ours.verdict, check(instance, plan)
        assert verdict.feasible, name
        assert verdict.served == len(servable_customers(instance)), name
        if theirs.feasible and theirs.served == verdict.served:
            gaps[name] = gap_percent(verdict.distance, theirs.distance)
    result = (
        f"Ours differ by {statistics.mean(gaps.values()):+.2f} % on average: "
        f"{sum(gap < 0 for gap in gaps.values())} shorter, "
        f"{sum(gap > 0 for gap in gaps.values())} longer"
    )
    if failed := len(members) - len(gaps):
        result += f". Not counted: {failed} of its plans are incomplete or infeasible"
    work = (
        f"{match.name} with {match.their_core_seconds} core-seconds, `lns` with "
        f"{match.our_core_seconds}; {len(members)} {title}"
    )
    return Finding(work + (", range lifted" if match.range else ""), result, gaps)
