"""Which solver made a result."""

import hashlib
from functools import cache

from gvrp_core.folders import PACKAGE


@cache
def solver_version() -> str:
    """A hash of the code that decides what plan comes out."""
    digest = hashlib.sha256()
    for folder in ("model", "solvers"):
        for source in sorted((PACKAGE / folder).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:16]
