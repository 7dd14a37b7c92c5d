"""The compiled kernels on disk.

numba trusts its cache: a cut file gives a traceback, and a garbled one would be run as machine
code. So each file gets a checksum when it is written, and one that no longer matches is deleted.
"""

import hashlib
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from gvrp_core.folders import PACKAGE
from gvrp_core.solvers.version import solver_version

CHECKSUM = ".sha256"
MARK = ".compiled"


@cache
def cache_folder() -> Path:
    """A folder for each version and machine, cleared of damaged files once in each process.

    The version is in its name because numba misses a change to a callee in another file.
    """
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        base = Path(chosen)
    elif os.access(PACKAGE, os.W_OK):
        base = PACKAGE / "__pycache__"
    else:
        base = user_cache_path("gvrp", appauthor=False)
    folder = base / f"kernels-{solver_version()}-{_machine()}"
    with suppress(OSError):  # numba does not use a folder that it cannot write to.
        _discard_damaged(folder)
    return folder


def is_marked_compiled(algorithm: str) -> bool:
    return os.path.exists(cache_folder() / f"{algorithm}{MARK}")  # noqa: PTH110 (Never raises.)


def mark_compiled(algorithm: str) -> None:
    # If this fails, nothing was cached either, and the next process rightly announces a compile.
    with suppress(OSError):
        (cache_folder() / f"{algorithm}{MARK}").touch()


def write_checksums(files: Iterable[Path]) -> None:
    with suppress(OSError):
        for file in files:
            Path(f"{file}{CHECKSUM}").write_bytes(_checksum(file))


def _discard_damaged(folder: Path) -> None:
    listed = {file.with_suffix("") for file in folder.rglob(f"*{CHECKSUM}")}
    for file in listed.union(folder.rglob("*.nb[ci]")):
        if not _is_intact(file):
            for stale in (file, Path(f"{file}{CHECKSUM}"), *folder.glob(f"*{MARK}")):
                stale.unlink(missing_ok=True)


def _is_intact(file: Path) -> bool:
    try:
        return Path(f"{file}{CHECKSUM}").read_bytes() == _checksum(file)
    except OSError:
        return False


def _checksum(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes()).hexdigest().encode()


def _machine() -> str:
    """A hash of all else that makes numba compile again, found without importing it."""
    from importlib.metadata import version

    from llvmlite import binding

    processor = [binding.get_process_triple(), binding.get_host_cpu_name()]
    with suppress(RuntimeError):  # LLVM cannot list every processor's features.
        processor.append(binding.get_host_cpu_features().flatten())
    overrides = [os.environ.get(f"NUMBA_{n}") for n in ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX")]
    facts = sys.implementation.cache_tag, version("numba"), processor, overrides
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:8]
