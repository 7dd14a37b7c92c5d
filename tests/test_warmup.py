import os
import subprocess
import sys

import pytest

from gvrp_core.solvers import kernel_cache
from gvrp_core.solvers.registry import ALGORITHMS
from gvrp_core.solvers.warmup import start_compiler


def test_a_compiler_does_not_outlive_the_dashboard(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with start_compiler(ALGORITHMS["lns"]) as compiler:
        compiler.stdin.close()  # As when the process that holds the pipe is killed.
        assert compiler.wait() == 1
    assert not list(tmp_path.rglob("*.compiled"))


# A small kernel stands for all: they share the code that loads and saves them.
SCRIPT = """
from gvrp_core import read_instance
from gvrp_core.solvers import distance_table, kernel_cache, problem
marked = kernel_cache.is_marked_compiled("lns")
assert problem.problem_of(read_instance("raleigh-15")).distance.max() > 100
kernel_cache.mark_compiled("lns")
print(marked, len(distance_table._fill_rows.stats.cache_hits))
"""


def test_a_damaged_cache_is_rebuilt(tmp_path):
    def marked_and_loaded():
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", SCRIPT], env=variables).split()

    assert marked_and_loaded() == [b"False", b"0"]
    (code,), (index,) = tmp_path.rglob("*.nbc"), tmp_path.rglob("*.nbi")
    content = code.read_bytes()
    code.write_bytes(content[:200] + bytes(800) + content[1000:])  # It still unpickles.
    assert marked_and_loaded() == [b"False", b"0"]
    index.write_bytes(index.read_bytes()[:20])
    assert marked_and_loaded() == [b"False", b"0"]
    assert marked_and_loaded() == [b"True", b"1"]


@pytest.mark.parametrize(
    "changed", ["importlib.metadata.version", "llvmlite.binding.get_host_cpu_name"]
)
def test_another_numba_or_processor_is_not_taken_for_compiled(changed, monkeypatch):
    folder = kernel_cache.cache_folder.__wrapped__
    before = folder()
    assert folder() == before
    monkeypatch.setattr(changed, lambda *_: "another")
    assert folder() != before
