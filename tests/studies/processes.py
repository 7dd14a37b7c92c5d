"""Studies that are long enough to interrupt, in processes of their own."""

import subprocess
import sys
import time
from contextlib import contextmanager

from gvrp_core.runner import Job
from gvrp_core.studies.execution import run_study
from gvrp_core.studies.store import Store

LONG_STUDY = """
instances = ["ozark-01"]
seeds = 120
[algorithms.sa-swap]
proposals = 2000
"""
PATIENCE_SECONDS = 120


@contextmanager
def python_module(*arguments):
    command = [sys.executable, "-m", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def results_of(study, store=None, **keywords):
    store = store or Store(None)
    run_study(study, store, Job("test", lambda: True), **keywords)
    return store.results(study.id)


def distances(results):
    return results.set_index(["instance", "variant", "seed"])["distance"].to_dict()
