"""The two decorators behind all compiled code.

Kernels never allocate: Python hands them their arrays. That lets numba drop reference counting,
which otherwise dominates calls that pass tuples of arrays, and it shortens compiling.
"""

import hashlib
import os
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray
from platformdirs import user_cache_path

from gvrp_core.folders import PACKAGE

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Records = NDArray[Any]

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: it assumes that no value is infinite, and infinity marks what is infeasible.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_lock = threading.Lock()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    return cast(Function, _Deferred(function, cache=True))


def inner(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, _Deferred(function, no_cpython_wrapper=True))


def inlined(function: Function) -> Function:
    """Like `inner`, for the hottest paths: a real call would copy every field of its tuples."""
    return cast(Function, _Deferred(function, no_cpython_wrapper=True, forceinline=True))


class _Deferred:
    """Stands in for numba's dispatcher, so that nothing imports numba before it must."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        self._function, self._options = function, _OPTIONS | options
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any) -> Any:
        return self._resolved()(*arguments)

    def __getattr__(self, name: str) -> Any:
        """numba asks for `_numba_type_` when one kernel calls another."""
        return getattr(self._resolved(), name)

    def _resolved(self) -> Any:
        if self._dispatcher is None:
            with _lock:
                self._dispatcher = self._dispatcher or _dispatcher_of(self._function, self._options)
        return self._dispatcher


def _dispatcher_of(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    import numba

    users_choice = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder())
    try:
        return numba.njit(**options)(function)
    except RuntimeError:  # No folder is writable: compile in every process.
        return numba.njit(**options | {"cache": False})(function)
    finally:
        numba.config.CACHE_DIR = users_choice


@cache
def solver_version() -> str:
    """A hash of the code that decides what plan comes out."""
    digest = hashlib.sha256()
    for folder in ("model", "solvers"):
        for source in sorted((PACKAGE / folder).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


@cache
def cache_folder() -> Path:
    """One folder for each version, since numba misses a change to a callee in another file."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        base = Path(chosen)
    elif os.access(PACKAGE, os.W_OK):
        base = PACKAGE / "__pycache__"
    else:
        base = user_cache_path("gvrp", appauthor=False)
    return base / f"kernels-{solver_version()}"
