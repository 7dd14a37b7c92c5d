"""Ctrl-C before the search, and too little memory."""

import subprocess
import sys

import pytest

from gvrp_core.errors import NO_MEMORY
from gvrp_core.formats.ab import format_ab
from gvrp_core.runner import Runner
from gvrp_core.solvers import free_memory
from tests.builders import day

# Presses Ctrl-C as a library is imported, and swallows the exception as some of them do.
SCRIPT = """
import signal, sys
class Interrupter:
    def find_spec(self, name, *_):
        if name == sys.argv[1]:
            try: signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt: pass
sys.meta_path.insert(0, Interrupter())
from gvrp_core.cli.main import main
sys.exit(main(["solve", "raleigh-15", "--algorithm", "greedy"]))
"""


@pytest.mark.parametrize("library", ["numpy", "numba"])
def test_ctrl_c_during_start_up_gives_one_line(library):
    ended = subprocess.run([sys.executable, "-c", SCRIPT, library], capture_output=True, text=True)
    assert (ended.returncode, ended.stdout) == (130, "")
    assert ended.stderr.splitlines()[-1] == "gvrp: interrupted before there was a result."
    assert "Traceback" not in ended.stderr


@pytest.mark.parametrize(
    ("available_kb", "container_limit", "code"),
    [(30_000, "max", 2), (9_000_000, "130000000", 2), (9_000_000, "900000000", 0)],
)
def test_an_instance_that_will_not_fit_is_refused(
    available_kb, container_limit, code, gvrp, tmp_path, monkeypatch
):
    (tmp_path / "meminfo").write_text(f"MemAvailable:   {available_kb} kB\nSwapFree:  0 kB\n")
    (tmp_path / "memory.max").write_text(container_limit)
    (tmp_path / "memory.stat").write_text("anon 100000000\nfile 5\n")
    monkeypatch.setattr(free_memory, "MEMINFO", tmp_path / "meminfo")
    monkeypatch.setattr(free_memory, "CONTAINER", tmp_path)
    (tmp_path / "day.dat").write_text(format_ab(day(5, 2_500, 50)))
    result = gvrp("solve", tmp_path / "day.dat", "--iterations", 1)
    assert (result[0], NO_MEMORY in result[2]) == (code, code == 2)


def test_a_job_that_runs_out_of_memory_says_so():
    job = Runner(1).submit("a", lambda job: bytes(2**62))
    assert job.done.wait(30)
    assert job.error == NO_MEMORY
