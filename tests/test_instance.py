import math
from dataclasses import replace

import pytest

from gvrp_core import InputError
from tests.builders import instance_of


def test_changes_add_up_and_leave_the_original_alone():
    original = instance_of([10], [5, 20])
    changed = original.changed(range=80).changed(closed_stations=["F2"], shift=600)
    assert changed.changes == {"range": 80, "closed_stations": ["f2"]}
    assert changed.original is original
    assert (original.vehicle.range, len(original.stations)) == (100, 2)
    assert changed.changed(range=100, closed_stations=[]) == original


@pytest.mark.parametrize("value", [0, -1, math.nan, math.inf, 1e300, "80", True])
def test_an_impossible_range_is_refused_by_name(value):
    with pytest.raises(InputError, match="range must be"):
        instance_of([10]).changed(range=value)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"closed_stations": ["f1"]}, "stands on the depot"),
        ({"closed_stations": ["c1"]}, "no station 'c1'"),
        ({"convention": "flat"}, "benchmark, paper or real"),
        ({"colour": 1}, "'colour' cannot be changed"),
    ],
)
def test_impossible_changes(changes, message):
    with pytest.raises(InputError, match=message):
        instance_of([10], [0]).changed(**changes)


def test_only_benchmark_leaves_customers_out_and_they_can_be_put_back():
    instance = replace(instance_of([10, 20], convention="benchmark"), benchmark_omits={"c2"})
    assert len(instance.customers_to_serve) == 1
    assert len(instance.changed(range=9999).customers_to_serve) == 1
    assert len(instance.changed(convention="real").customers_to_serve) == 2
    assert len(instance.changed(include_left_out=True).customers_to_serve) == 2


def test_the_fingerprint_sees_content_and_not_names():
    instance = instance_of([10, 20])
    assert replace(instance, name="other").fingerprint == instance.fingerprint
    assert instance_of([10, 21]).fingerprint != instance.fingerprint
    assert instance_of([10, 20], range=99).fingerprint != instance.fingerprint
