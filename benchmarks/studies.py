"""How quickly studies run. Needs the AB files: python -m benchmarks.studies"""

import os
import socket
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.timing import report, seconds_of
from gvrp_core import read_instance, solve
from gvrp_core.folders import downloads_folder
from gvrp_core.runner import Job
from gvrp_core.studies.execution import on_this_computer, run_study
from gvrp_core.studies.store import Store
from gvrp_core.studies.study_file import study_from


def command_seconds(*arguments: str, exits: int = 0) -> float:
    """The whole process, on an empty store."""
    with tempfile.TemporaryDirectory() as home:

        def run() -> None:
            command = [sys.executable, "-m", "gvrp_core", "experiment", *arguments]
            instances = os.environ.get("GVRP_INSTANCES", str(downloads_folder()))
            variables = os.environ | {"GVRP_HOME": home, "GVRP_INSTANCES": instances}
            done = subprocess.run(command, env=variables, capture_output=True, check=False)
            assert done.returncode == exits, done.stderr

        return seconds_of(run)


def two_cores_against_one() -> None:
    instance, trial = read_instance("AB220"), 20_000
    proposals = round(trial / solve(instance, "sa-swap", proposals=trial).seconds)
    document = {"instances": "AB220", "algorithms": {"sa-swap": {"proposals": proposals}}}
    study = study_from(document, lambda name: {name: instance})

    def seconds_on(cores: int) -> float:
        with tempfile.TemporaryDirectory() as folder:
            store, job = Store(Path(folder, "store")), Job[None]("benchmark", lambda: True)
            executor = partial(on_this_computer, cores=cores)
            return seconds_of(lambda: run_study(study, store, job, on=executor))

    ratios = sorted(seconds_on(1) / seconds_on(2) for _ in range(3))
    shown = ", ".join(f"{ratio:.2f}" for ratio in ratios)
    print(f"Ten runs of a second, two cores against one: {shown} times as fast (target 1.7)")


def main() -> None:
    two_cores_against_one()
    report("All six tables, 10 seeds", [command_seconds("paper") for _ in range(3)], 20)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        seconds = command_seconds("paper", "--scheduler", address, exits=2)
    report("Reporting a scheduler that does not answer", [seconds], 15)


if __name__ == "__main__":
    main()
