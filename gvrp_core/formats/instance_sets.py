"""Names that stand for many instances."""

from functools import cache

from gvrp_core.folders import examples_folder
from gvrp_core.formats.benchmarks import benchmarks

# The bundled sets that are shaped like AB1 and AB2.
STAND_INS = {"AB1": "piedmont", "AB2": "ozark"}


@cache
def instance_sets() -> dict[str, list[str]]:
    sets: dict[str, list[str]] = {}
    for known in benchmarks():
        sets.setdefault(known.family, []).append(known.name)
    for name in STAND_INS.values():
        sets[name] = sorted(path.stem for path in (examples_folder() / name).glob("*.dat"))
    return sets
