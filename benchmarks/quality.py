"""How close lns comes to the best-known plans."""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import Finding
from gvrp_core import read_instance, solve, write_plan
from gvrp_core.formats.benchmarks import Benchmark, benchmarks, gap_percent
from gvrp_core.formats.catalogue import catalogue, entry_named
from gvrp_core.model.solution import Solution

THREADS = 2
SET_NAMES = {"AB": "AB", "EMH-small": "small EMH", "EMH-large": "large EMH"}


def members_of(family: str) -> list[Benchmark]:
    return [known for known in benchmarks() if known.family.startswith(family)]


def checked_miles(known: Benchmark, solution: Solution) -> float:
    verdict = solution.verdict
    assert verdict.feasible, known.name
    assert verdict.served == known.served, known.name
    check_independently(entry_named(known.name, catalogue()).path, solution)
    return verdict.distance


def check_independently(instance_file: Path, solution: Solution) -> None:
    """With GVRP_TEST_DATA set, its checker must accept the plan."""
    if outside := os.environ.get("GVRP_TEST_DATA"):
        with tempfile.TemporaryDirectory() as folder:
            write_plan(solution, plan := Path(folder, "plan.json"))
            checker = sys.executable, Path(outside, "check_plan.py"), instance_file, plan
            convention = solution.instance.convention
            subprocess.run([*checker, convention], check=True, capture_output=True)


def measure(family: str, seconds: float, seeds: int = 1) -> Finding:
    """An instance gets a further seed only while it has not reached its best-known distance."""
    gaps: dict[str, list[float]] = {}
    overrun = 0.0
    for known in members_of(family):
        instance, own = read_instance(known.name), gaps.setdefault(known.name, [])
        while len(own) < seeds and min(own, default=1) > 0:
            solution = solve(instance, seed=len(own) + 1, time_limit=seconds, threads=THREADS)
            own.append(gap_percent(checked_miles(known, solution), known.best_known))
            overrun = max(overrun, solution.seconds - seconds)
    firsts = {name: own[0] for name, own in gaps.items()}
    reached = f"{sum(gap <= 0 for gap in firsts.values())} reached"
    if seeds > 1:
        reached += f", {sum(min(own) <= 0 for own in gaps.values())} within {seeds} seeds"
    result = (
        f"Mean gap {statistics.mean(firsts.values()):.3f} %, worst {max(firsts.values()):.2f} %; "
        f"{reached}; at most {overrun:.2f} s over the limit"
    )
    return Finding(f"{len(gaps)} {SET_NAMES[family]}, {seconds} s", result, firsts)
