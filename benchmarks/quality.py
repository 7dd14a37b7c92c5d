"""How close lns comes to the best-known plans: python -m benchmarks.quality [PART ...]

Needs the published instances. With GVRP_TEST_DATA set, its own checker judges each plan too.
"""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from gvrp_core import read_instance, solve, write_plan
from gvrp_core.formats.benchmarks import Benchmark, benchmarks, gap_percent
from gvrp_core.formats.catalogue import catalogue, entry_named
from gvrp_core.model.solution import Solution

THREADS = 2
# The set, the seconds, and how many seeds an instance gets to reach its best-known distance.
PARTS = {
    "ab-1": ("AB", 1, 1),
    "small-1": ("EMH-small", 1, 1),
    "ab-10": ("AB", 10, 3),
    "large-60": ("EMH-large", 60, 1),
}


def checked(known: Benchmark, solution: Solution) -> float:
    """The plan's gap in percent, once it has passed."""
    verdict = solution.verdict
    assert verdict.feasible, known.name
    assert verdict.served == known.served, known.name
    if outside := os.environ.get("GVRP_TEST_DATA"):
        with tempfile.TemporaryDirectory() as folder:
            write_plan(solution, plan := Path(folder, "plan.json"))
            files = Path(outside, "check_plan.py"), entry_named(known.name, catalogue()).path, plan
            subprocess.run([sys.executable, *files], check=True, capture_output=True)
    return gap_percent(verdict.distance, known.best_known)


def measure(family: str, seconds: float, seeds: int) -> None:
    gaps: dict[str, list[float]] = {}
    longest = 0.0
    for known in (known for known in benchmarks() if known.family.startswith(family)):
        instance, own = read_instance(known.name), gaps.setdefault(known.name, [])
        while len(own) < seeds and min(own, default=1) > 0:
            solution = solve(instance, seed=len(own) + 1, time_limit=seconds, threads=THREADS)
            own.append(checked(known, solution))
            longest = max(longest, solution.seconds)
    firsts = [own[0] for own in gaps.values()]
    print(
        f"{len(gaps)} {family}, {seconds} s: mean gap {statistics.mean(firsts):.4f} %, "
        f"worst {max(firsts):.3f} %, {sum(gap <= 0 for gap in firsts)} reached by seed 1, "
        f"{sum(min(own) <= 0 for own in gaps.values())} within {seeds}; longest run {longest:.3f} s"
    )
    for name, own in gaps.items():
        if any(own):
            print(f"  {name}: {', '.join(f'{gap:+.3f} %' for gap in own)}", flush=True)


if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        measure(*PARTS[part])
