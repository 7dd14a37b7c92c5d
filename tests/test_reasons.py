import math
from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from gvrp_core import check
from gvrp_core.model.reasons import Cause
from tests.builders import instance_of, plan_of, random_instance
from tests.slow_versions import best_refuelling


def reason_for(instance):
    (one,) = check(instance, plan_of()).unserved
    return one


def test_out_of_range_says_by_how_far():
    one = reason_for(instance_of([150], [90]))
    assert (one.cause, one.amount) == (Cause.OUT_OF_RANGE, approx(20))
    assert "(f1) and back is 120.0 miles, 20.0 more than the range" in one.reason


def test_a_station_that_no_vehicle_reaches_is_not_usable():
    one = reason_for(instance_of([210], [90, 200]))
    assert (one.cause, one.amount) == (Cause.OUT_OF_RANGE, approx(140))


def test_too_far_for_the_shift_counts_the_refuelling_stops():
    one = reason_for(instance_of([200], [90, 180], shift=400))
    assert (one.cause, one.amount) == (Cause.TOO_FAR_FOR_SHIFT, approx(400 + 10 + 4 * 5 - 400))


def test_left_out_by_the_file_says_what_putting_back_would_do():
    instance = replace(instance_of([10], convention="benchmark"), benchmark_omits={"c1"})
    assert reason_for(instance).cause is Cause.LEFT_OUT
    assert "if put back, a vehicle of its own could serve it" in reason_for(instance).reason


@given(st.integers(0, 10**6), st.integers(0, 5), st.booleans())
def test_the_method_is_blamed_exactly_when_a_route_exists(seed, stations, one_way):
    instance = random_instance(seed, 1, stations, one_way)
    servable = math.isfinite(best_refuelling(instance, instance.customers))
    assert (reason_for(instance).cause is Cause.GIVEN_UP) == servable
