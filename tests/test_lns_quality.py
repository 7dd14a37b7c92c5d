"""Guards on how short the plans are. Iterations are fixed, so no machine's speed matters."""

import statistics

import pytest

from gvrp_core import read_instance, solve
from gvrp_core.formats.benchmarks import gap_percent, recognise
from gvrp_core.solvers.lns import descent, worker
from tests.builders import day

CITY = {"range": 30, "shift": 360, "service": 3, "refuel": 30, "speed": 20}
REGION = {"range": 120, "shift": 660, "service": 15, "refuel": 15, "speed": 40}
# Each with the shortest plan from runs ten times as long, and the gap to it that is allowed.
DAYS = {
    "city": (day(150, 20, 15, **CITY), 143.96, 2),
    "dense city": (day(150, 600, 15, **CITY), 143.64, 2),
    "short range": (day(100, 600, 120, **REGION | {"range": 30}), 1261.69, 0.5),
    "towns": (day(300, 80, 200, towns=7, **REGION | {"service": 10}), 2255.83, 1.5),
    "region": (day(500, 80, 200, **REGION), 6835.18, 3.5),
}


@pytest.mark.parametrize("name", DAYS)
def test_small_versions_of_real_days(name):
    instance, best, allowed = DAYS[name]
    verdict = solve(instance, iterations=300_000, threads=2).verdict
    assert (verdict.feasible, verdict.served) == (True, len(instance.customers))
    assert gap_percent(verdict.distance, best) <= allowed
    assert len(descent.advance.overloads) == 1, "the warm-up missed a version of the kernel"


def test_ab_instances(published):
    gaps = []
    for name in ("AB104", "AB112", "AB120", "AB205", "AB215"):
        instance = read_instance(name)
        miles = solve(instance, iterations=150_000, threads=2).verdict.distance
        gaps.append(gap_percent(miles, recognise(instance).best_known))
    assert statistics.mean(gaps) <= 0.2


def test_a_binding_fleet_serves_everyone_though_savings_needs_more_vehicles():
    instance = DAYS["region"][0]
    fleet = solve(instance, "mcws", exchanges=False).verdict.vehicles - 1
    verdict = solve(instance.changed(vehicles=fleet), iterations=100_000, threads=2).verdict
    assert (verdict.feasible, verdict.served) == (True, 500)


@pytest.mark.parametrize("name", ["dense city", "towns"])
def test_the_clock_does_not_change_the_plan(name, monkeypatch):
    """On a busy machine, a kernel's chunks come out shorter."""
    limits = {"iterations": 20_000, "threads": 2}
    idle = solve(DAYS[name][0], **limits).plan
    monkeypatch.setattr(worker, "CHUNK_SECONDS", 1e-4)
    assert solve(DAYS[name][0], **limits).plan == idle
