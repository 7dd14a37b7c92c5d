import json
import subprocess
import sys

import pytest

from gvrp_core import read_instance
from tests.builders import AB_TEXT

GREEDY = ("--algorithm", "greedy")


def test_check_applies_the_recorded_options_unless_told_otherwise(gvrp, tmp_path):
    plan = tmp_path / "plan.json"
    assert gvrp("solve", "rockies-40", *GREEDY, "--range", 400, "--output", plan)[:2] == (0, "")
    assert gvrp("check", "rockies-40", plan)[0] == 0
    code, printed, _ = gvrp("check", "rockies-40", plan, "--range", 150)
    assert code == 1
    assert "runs out of fuel" in printed


def test_check_refuses_a_plan_for_another_instance(gvrp, tmp_path):
    gvrp("solve", "ozark-01", *GREEDY, "--output", tmp_path / "plan.json")
    code, _, message = gvrp("check", "ozark-02", tmp_path / "plan.json")
    assert code == 2
    assert "made for another instance ('ozark-01')" in message


def test_a_closed_station_is_not_used(gvrp):
    def stations(*options):
        plan = json.loads(gvrp("solve", "rockies-40", *GREEDY, "--format", "json", *options)[1])
        return {stop for route in plan["routes"] for stop in route["stops"] if stop[0] == "f"}

    closed = max(stations())
    assert closed not in stations("--close-station", closed)


def test_generate_is_seeded(gvrp, tmp_path):
    def generated(seed):
        options = "--customers", 12, "--stations", 4, "--seed", seed, "--output", tmp_path / "g.dat"
        assert gvrp("instances", "generate", *options)[0] == 0
        return read_instance(tmp_path / "g.dat")

    assert generated(1) == generated(1)
    assert generated(1).customers != generated(2).customers
    assert (len(generated(1).customers), len(generated(1).stations)) == (12, 4)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve raleigh-15 --alpha 1.5", "--alpha must be a number above 0 and below 1, not 1.5"),
        ("solve raleigh-15 --range nan", "--range must be"),
        ("solve raleigh-15 --speed fast", "--speed"),
        ("solve raleigh-15 --algorithm magic", "--algorithm"),
        ("solve raleigh-15 --close-station f99", "no station 'f99'"),
        ("solve raleigh-15 --output .", "cannot write"),
        ("solve nowhere.dat", "no file or instance is called 'nowhere.dat'"),
        ("check raleigh-15 nowhere.json", "nowhere.json: cannot be read"),
        ("instances generate --customers 5001", "more than 5,000 customers"),
        ("instances generate --town Atlantis,XX", "no US town"),
    ],
)
def test_bad_input_exits_2_with_one_line(arguments, message, gvrp):
    code, printed, error = gvrp(*arguments.split())
    assert (code, printed, error.count("\n")) == (2, "", 1)
    assert message in error


def test_as_a_process_it_keeps_results_and_warnings_apart(tmp_path):
    (tmp_path / "tiny.dat").write_text(AB_TEXT)
    command = [sys.executable, "-m", "gvrp_core", "solve", tmp_path / "tiny.dat", *GREEDY]
    done = subprocess.run(
        [*command, "--alpha=0.5", "--format=json"], capture_output=True, text=True
    )
    assert json.loads(done.stdout)["served"] == 2
    assert "--alpha has no effect on greedy" in done.stderr
