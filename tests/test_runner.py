import threading

import pytest

from gvrp_core import InputError
from gvrp_core.runner import MAX_JOBS, Runner

PATIENCE = 30


def until_stopped(job):
    return job.stop.wait(PATIENCE)


def outcome_of(job):
    assert job.done.wait(PATIENCE)
    return job.outcome


def test_an_owner_s_new_job_stops_the_old_one_and_nobody_else_s():
    runner = Runner(2)
    old, others = runner.submit("a", until_stopped), runner.submit("b", until_stopped)
    assert outcome_of(runner.submit("a", lambda job: 7)) == 7
    assert outcome_of(old) is True
    assert not others.stop.is_set()
    others.stop.set()


def test_a_job_that_is_no_longer_wanted_stops():
    assert outcome_of(Runner(1).submit("a", until_stopped, wanted=lambda: False)) is True


def test_jobs_wait_for_cores():
    runner, holding = Runner(2), threading.Event()

    def hold(job):
        with runner.cores_for(job, 2):
            holding.set()
            return until_stopped(job)

    def after_the_first(job):
        with runner.cores_for(job, 1):
            return first.stop.is_set()

    first = runner.submit("a", hold)
    assert holding.wait(PATIENCE)
    second = runner.submit("b", after_the_first)
    assert not second.done.wait(0.2)
    first.stop.set()
    assert outcome_of(second) is True


def test_the_queue_is_bounded():
    runner = Runner(1)
    jobs = [runner.submit(str(number), until_stopped) for number in range(MAX_JOBS)]
    with pytest.raises(InputError, match="Too many searches"):
        runner.submit("one more", until_stopped)
    for job in jobs:
        job.stop.set()


def test_a_failure_becomes_a_message():
    job = Runner(1).submit("a", lambda job: 1 / 0)
    assert outcome_of(job) is None
    assert "ZeroDivisionError" in job.error
