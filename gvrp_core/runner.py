"""The one owner of the cores. Work runs on threads, since the kernels release Python's lock."""

import logging
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, Generic, TypeVar

from gvrp_core.errors import NO_MEMORY, InputError
from gvrp_core.solvers.contract import available_cores

Outcome = TypeVar("Outcome")

MAX_JOBS = 16
POLL_SECONDS = 0.05
NICENESS = 5
_log = logging.getLogger(__name__)


class Job(Generic[Outcome]):
    """One piece of background work. Its function reports through `progress` and obeys `stop`."""

    def __init__(self, owner: str, wanted: Callable[[], bool]) -> None:
        self.owner = owner
        self.wanted = wanted
        self.stop = threading.Event()
        self.done = threading.Event()
        self.waiting_for_cores = False
        self.progress: Any = None
        self.outcome: Outcome | None = None
        self.error: str | None = None


class Stopped(Exception):  # noqa: N818 (It is no error.)
    """The job was stopped while it waited for cores."""


class Runner:
    def __init__(self, cores: int) -> None:
        self.cores = cores
        self._free = cores
        self._queue: deque[object] = deque()
        self._jobs: list[Job[Any]] = []
        self._changed = threading.Condition()
        self._watching = False

    def submit(
        self,
        owner: str,
        work: Callable[[Job[Outcome]], Outcome],
        wanted: Callable[[], bool] = lambda: True,
    ) -> Job[Outcome]:
        """Start `work` in place of the owner's earlier job. It stops once it is not `wanted`."""
        job: Job[Outcome] = Job(owner, wanted)
        with self._changed:
            others = [other for other in self._jobs if other.owner != owner]
            if len(others) >= MAX_JOBS:
                raise InputError("Too many searches are running here: try again in a moment.")
            if earlier := self.job_of(owner):
                earlier.stop.set()
            self._jobs.append(job)
            if not self._watching:
                self._watching = True
                threading.Thread(target=self._stop_unwanted, daemon=True).start()
        threading.Thread(target=self._run, args=(job, work), daemon=True).start()
        return job

    def job_of(self, owner: str) -> Job[Any] | None:
        """The owner's latest unfinished job."""
        with self._changed:
            return next((job for job in reversed(self._jobs) if job.owner == owner), None)

    @contextmanager
    def cores_for(self, job: Job[Any], threads: int) -> Iterator[None]:
        """Hold cores, first come first served. Long work takes them piece by piece, to share."""
        threads, ticket = min(threads, self.cores), object()
        with self._changed:
            self._queue.append(ticket)
            try:
                while self._queue[0] is not ticket or self._free < threads:
                    if job.stop.is_set():
                        raise Stopped
                    job.waiting_for_cores = True
                    self._changed.wait(POLL_SECONDS)
                self._free -= threads
            finally:
                job.waiting_for_cores = False
                self._queue.remove(ticket)
                self._changed.notify_all()
        try:
            yield
        finally:
            with self._changed:
                self._free += threads
                self._changed.notify_all()

    def _run(self, job: Job[Outcome], work: Callable[[Job[Outcome]], Outcome]) -> None:
        _give_way_to_pages()
        try:
            job.outcome = work(job)
        except Stopped:
            job.outcome = None
        except InputError as error:
            job.error = str(error)
        except MemoryError:
            job.error = NO_MEMORY
        except Exception as error:
            _log.exception("A job failed")
            job.error = f"The work failed ({type(error).__name__}). The terminal has the details."
        finally:
            with self._changed:
                self._jobs.remove(job)
            job.done.set()

    def _stop_unwanted(self) -> None:
        while True:
            time.sleep(POLL_SECONDS)
            with self._changed:
                jobs = list(self._jobs)
                self._watching = bool(jobs)
            if not jobs:
                return
            for job in jobs:
                if not job.wanted():
                    job.stop.set()


def _give_way_to_pages() -> None:
    """Only Linux has a priority for each thread. Threads started from this one inherit it."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(NICENESS)


@cache
def shared_runner() -> Runner:
    return Runner(available_cores())
