"""How long the paper's methods take. Needs the AB files: python -m benchmarks.paper_methods"""

import subprocess
import sys
from functools import partial

from benchmarks.timing import report, seconds_of
from gvrp_core import read_instance, solve
from gvrp_core.formats.benchmarks import benchmarks


def main() -> None:
    command = [sys.executable, "-m", "gvrp_core", "solve", "AB101", "--algorithm", "greedy"]
    run = partial(subprocess.run, command, check=True, capture_output=True)
    run()  # Fills the cache.
    report("gvrp solve AB101 --algorithm greedy", [seconds_of(run) for _ in range(7)], 2)

    ab = [read_instance(known.name) for known in benchmarks() if known.family.startswith("AB")]
    largest = [instance for instance in ab if len(instance.customers) == 100]
    for algorithm in ("sa-swap", "sa-2opt"):
        for convention, complete in (("paper", False), ("benchmark", True)):
            seconds = [
                solve(
                    instance.changed(convention=convention),
                    algorithm,
                    seed=seed,
                    temperature=100,
                    alpha=0.99,
                    complete=complete,
                ).seconds
                for instance in largest
                for seed in range(5)
            ]
            how = f"{convention}, {'with' if complete else 'without'} completion"
            report(f"{algorithm}, T = 100, α = 0.99, 100 customers, {how}", seconds, 0.01)


if __name__ == "__main__":
    main()
