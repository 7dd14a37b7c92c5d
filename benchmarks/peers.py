"""lns against other solvers: python -m benchmarks.peers [or-tools] [pyvrp]

Needs the published instances and the `peers` extra. A peer uses one core, so two run at a time.
lns has two threads, and so half its core-seconds on the clock.
"""

import multiprocessing
import statistics
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from typing import NamedTuple

from benchmarks import peer_models
from benchmarks.quality import THREADS
from gvrp_core import Instance, Plan, check, read_instance, solve
from gvrp_core.formats.benchmarks import benchmarks, gap_percent


class Match(NamedTuple):
    peer: Callable[[Instance, float], Plan]
    families: tuple[str, ...]
    their_core_seconds: float
    our_core_seconds: float
    range: float | None = None


MATCHES = {
    "or-tools": Match(peer_models.or_tools, ("AB",), 10, 0.2),
    "pyvrp": Match(peer_models.pyvrp, ("AB", "EMH-large"), 20, 5, range=1e6),
}


def play(name: str, match: Match, family: str) -> None:
    names = [known.name for known in benchmarks() if known.family.startswith(family)]
    instances = [read_instance(one).changed(range=match.range) for one in names]
    # Fresh processes, because OR-Tools brings a HiGHS of its own.
    with ProcessPoolExecutor(THREADS, multiprocessing.get_context("spawn")) as pool:
        plans = list(pool.map(match.peer, instances, repeat(match.their_core_seconds)))
    gaps, incomplete = {}, 0
    for instance, plan in zip(instances, plans, strict=True):
        theirs = check(instance, plan)
        ours = solve(instance, time_limit=match.our_core_seconds / THREADS, threads=THREADS).verdict
        assert ours.feasible, instance.name
        assert ours.served == len(instance.customers_to_serve), instance.name
        if theirs.feasible and theirs.served == ours.served:
            gaps[instance.name] = gap_percent(ours.distance, theirs.distance)
        else:
            incomplete += 1
    longer = {one: round(gap, 3) for one, gap in gaps.items() if gap > 0}
    print(
        f"{name} ({match.their_core_seconds} core-seconds) against lns ({match.our_core_seconds}), "
        f"{len(names)} {family}: {incomplete} of its plans are infeasible or serve fewer. On the "
        f"rest ours differ by {statistics.mean(gaps.values()) if gaps else 0:+.3f} % on average: "
        f"{sum(gap < 0 for gap in gaps.values())} shorter, {len(longer)} longer {longer or ''}",
        flush=True,
    )


if __name__ == "__main__":
    for chosen in sys.argv[1:] or MATCHES:
        for one_family in MATCHES[chosen].families:
            play(chosen, MATCHES[chosen], one_family)
