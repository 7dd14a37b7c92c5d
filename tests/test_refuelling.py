import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from gvrp_core import solve
from gvrp_core.model.reasons import Cause
from gvrp_core.model.schedule import schedule_route
from gvrp_core.solvers.problem import numbered_nodes, plan_of, problem_of
from gvrp_core.solvers.refuelling import chains
from gvrp_core.solvers.refuelling.labels import new_refueller, with_stations
from gvrp_core.solvers.refuelling.network import MAX_CANDIDATES, network_of
from tests.builders import day, instance_of, random_instance
from tests.slow_versions import best_refuelling


def refuelled(instance):
    """The schedule of all customers in file order, with the best stops; None if there are none."""
    problem = problem_of(instance)
    refueller = new_refueller(problem, network_of(instance, problem))
    stops = with_stations(problem, refueller, np.array([*range(problem.customers + 1), 0]))
    return None if stops is None else schedule_route(instance, plan_of(instance, [stops]).routes[0])


@settings(max_examples=600)
@given(st.integers(0, 10**6), st.integers(1, 4), st.integers(0, 4), st.booleans())
def test_equals_brute_force(seed, customers, stations, one_way):
    instance = random_instance(seed, customers, stations, one_way)
    route, best = refuelled(instance), best_refuelling(instance, instance.customers)
    assert (route.distance if route else math.inf) == approx(best, abs=1e-6)
    assert route is None or (route.faults, route.customers) == ((), list(instance.customers))


def test_three_stations_in_a_row():
    route = refuelled(instance_of([310], [90, 180, 270], shift=900))
    assert " ".join(route.stops) == "d0 f1 f2 f3 c1 f3 f2 f1 d0"


def test_a_tight_shift_buys_fewer_stops_with_more_miles():
    places = [(120, 0)], [(30, 0), (110, 0), (85, 25)]
    assert refuelled(instance_of(*places, refuel=60)).distance == approx(240)
    hurried = refuelled(instance_of(*places, refuel=60, shift=400))
    assert " ".join(hurried.stops) == "d0 f3 c1 f3 d0"


@pytest.mark.parametrize(
    ("limit", "size"), [("STORE_CHAINS", chains.MAX_CHAINS_PER_LEG + 5), ("STORE_LEGS", 8)]
)
def test_a_full_store_is_emptied_without_changing_a_result(limit, size, monkeypatch):
    instance = random_instance(5, 25, 8, range=80, shift=900)
    roomy = solve(instance, "greedy").plan
    monkeypatch.setattr(chains, limit, size)
    assert solve(instance, "greedy").plan == roomy


@pytest.mark.parametrize("algorithm", ["greedy", "lns"])
@settings(max_examples=15)
@given(seed=st.integers(0, 10**6), one_way=st.booleans())
def test_thinning_many_stations_loses_no_customer(algorithm, seed, one_way):
    instance = random_instance(seed, 15, 4 * MAX_CANDIDATES, one_way, range=18, refuel=5)
    verdict = solve(instance, algorithm, iterations=500).verdict
    assert verdict.feasible
    assert Cause.GIVEN_UP not in {one.cause for one in verdict.unserved}


def test_after_a_search_on_thinned_stations_each_route_has_its_best_stops():
    instance = day(60, 600, 120, range=30, shift=660, speed=40)
    for route in solve(instance, iterations=3_000, threads=1).verdict.routes:
        alone = replace(instance, customers=tuple(route.customers))
        assert route.distance <= refuelled(alone).distance + 1e-9


@pytest.mark.parametrize("side", [0.01, 300, 1_100, 11_000])
def test_the_compiled_table_equals_the_model_s_distances(side):
    instance = replace(day(300, 10, side), road_factor=1.3)
    nodes = numbered_nodes(instance)
    expected = instance.distances.table(nodes, nodes)
    np.testing.assert_allclose(problem_of(instance).distance, expected, rtol=1e-13)
