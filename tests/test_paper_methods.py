import threading

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from gvrp_core import InputError, read_instance, solve
from gvrp_core.model.reasons import Cause
from gvrp_core.solvers.contract import Control
from gvrp_core.solvers.solve import solve_under
from tests import slow_versions
from tests.builders import instance_of, random_instance

ANNEALERS = ["sa-swap", "sa-2opt"]
cases = st.builds(
    random_instance, st.integers(0, 10**6), st.integers(1, 12), st.integers(0, 6), st.booleans()
)


@given(cases)
def test_greedy_equals_its_slow_version(instance):
    assert solve(instance, "greedy", complete=False).plan.routes == slow_versions.greedy(instance)


@given(cases, st.sampled_from(["greedy", *ANNEALERS]))
def test_completion_serves_all_who_can_be_served(instance, algorithm):
    verdict = solve(instance, algorithm).verdict
    assert verdict.feasible
    assert Cause.GIVEN_UP not in {one.cause for one in verdict.unserved}


@given(cases, st.sampled_from(ANNEALERS))
def test_annealing_only_reorders_and_never_lengthens(instance, algorithm):
    start = solve(instance, "greedy", complete=False).verdict
    annealed = solve(instance, algorithm, complete=False, alpha=0.98).verdict
    assert annealed.feasible
    for before, after in zip(start.routes, annealed.routes, strict=True):
        assert sorted(after.stops) == sorted(before.stops)
        assert after.distance <= before.distance + 1e-9


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_a_long_hot_walk_finds_each_route_s_best_order(seed):
    instance = random_instance(seed, 4, 2, range=160, shift=900)
    for route in solve(instance, "sa-swap", complete=False, proposals=2000).verdict.routes:
        assert route.distance == approx(slow_versions.best_reordering(instance, route.stops))


def test_two_opt_leaves_a_route_of_three_stops_alone():
    instance = instance_of([(10, 0), (-15, 0), (30, 5)], range=500)
    greedy = solve(instance, "greedy")
    assert solve(instance, "sa-2opt", alpha=0.99).plan == greedy.plan


@pytest.mark.parametrize("algorithm", ANNEALERS)
def test_the_seed_alone_decides_the_plan(algorithm):
    instance = read_instance("ozark-07")
    plans = [solve(instance, algorithm, seed=seed, alpha=0.99).plan for seed in (1, 1, 2)]
    assert plans[0] == plans[1] != plans[2]


def test_stop_keeps_a_feasible_plan_and_says_so():
    stop = threading.Event()
    control = Control(stop=stop, on_progress=lambda progress: stop.set())
    endless = {"alpha": 0.999999, "proposals": 10**9}
    solution = solve_under(control, read_instance("raleigh-15"), "sa-swap", endless)
    assert solution.verdict.feasible
    assert "Annealing was stopped" in solution.notes[0]


def test_a_time_limit_ends_an_endless_search():
    solution = solve(read_instance("raleigh-15"), "sa-swap", time_limit=0.05, proposals=10**9)
    assert "reached the time limit" in solution.notes[0]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"alpha": 1}, "alpha must be a number above 0 and below 1, not 1"),
        ({"alpha": 0}, "alpha must be"),
        ({"temperature": -5}, "temperature must be a number above 0"),
        ({"proposals": 1.5}, "proposals must be a whole number"),
        ({"seed": -1}, "seed must be"),
        ({"heat": 3}, "sa-swap has no parameter 'heat'"),
    ],
)
def test_bad_parameters_are_named(keywords, message):
    with pytest.raises(InputError, match=message):
        solve(instance_of([10]), "sa-swap", **keywords)
