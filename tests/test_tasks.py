import random
import time

import pytest

from gvrp_core.solvers.lns.tasks import TaskLoop


def events_of(in_order, seed, fails_at=None):
    draw, events, numbers = random.Random(seed), [], iter(range(30))

    def next_task():
        if (number := next(numbers, None)) is None:
            return None
        events.append(("chosen", number))

        def task(worker):
            time.sleep(draw.random() / 500)
            if number == fails_at:
                raise MemoryError
            return lambda: events.append(("taken in", number))

        return task

    TaskLoop("abc", next_task, lambda worker: None, in_order).run()
    return events


def test_in_order_the_threads_timing_changes_nothing():
    assert events_of(True, seed=1) == events_of(True, seed=2)


def test_out_of_order_every_task_is_taken_in_once():
    assert sorted(events_of(False, seed=1)) == sorted(events_of(True, seed=1))


@pytest.mark.parametrize("number", [0, 1, 17])
def test_a_failure_on_any_thread_ends_the_loop(number):
    with pytest.raises(MemoryError):
        events_of(True, seed=1, fails_at=number)
