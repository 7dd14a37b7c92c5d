"""The first plan of a huge instance, and compiling: python -m benchmarks.scale

Each is measured in a process of its own, for the memory's sake.
"""

import os
import resource
import subprocess
import sys
import tempfile
import threading

from benchmarks.timing import report, seconds_of
from gvrp_core.generator import LIKE_AB2, Recipe, generate
from gvrp_core.model.reasons import Cause
from gvrp_core.solvers.contract import Control, Progress
from gvrp_core.solvers.registry import ALGORITHMS
from gvrp_core.solvers.solve import solve_under
from gvrp_core.solvers.warmup import warm_up

SIZES = ((1_000, 2_000), (5_000, 5_000))
SECONDS_OF_SEARCH = 5


def first_plan(customers: int, stations: int) -> None:
    instance = generate(Recipe(customers, stations, vehicle=LIKE_AB2), "huge")
    warm_up(ALGORITHMS["lns"])
    firsts: list[float] = []

    def watch(progress: Progress) -> None:
        if not firsts:
            firsts.append(control.elapsed)
            threading.Timer(SECONDS_OF_SEARCH, control.stop.set).start()

    control = Control(time_limit=600, threads=2, on_progress=watch)
    verdict = solve_under(control, instance, "lns", {}).verdict
    assert verdict.feasible
    assert all(one.cause is not Cause.GIVEN_UP for one in verdict.unserved)
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    print(
        f"{customers:,} customers, {stations:,} stations: complete plan in {firsts[0]:.1f} s, "
        f"{gigabytes:.2f} GB at most after {SECONDS_OF_SEARCH} s of search"
    )


def compile_seconds() -> float:
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-m", "gvrp_core", "solve", "raleigh-15", "--iterations", "1"]
        variables = os.environ | {"NUMBA_CACHE_DIR": cache}
        return seconds_of(
            lambda: subprocess.run(command, env=variables, capture_output=True, check=True)
        )


def main() -> None:
    for size in SIZES:
        subprocess.run([sys.executable, "-m", "benchmarks.scale", *map(str, size)], check=True)
    report("Compiling lns from an empty cache", [compile_seconds()], 30)


if __name__ == "__main__":
    if sys.argv[1:]:
        first_plan(*map(int, sys.argv[1:]))
    else:
        main()
