"""A small population of plans, improved region by region on every thread.

This thread chooses the tasks and takes in their results. Under an iteration limit it takes them in
the order in which it gave them out, so that the threads' timing changes nothing.
"""

import math
import queue
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import NamedTuple, TypeVar

from gvrp_core.solvers.lns.breeding import LARGEST_REGION, Breeder, Region, has_long_routes
from gvrp_core.solvers.lns.budget import Budget
from gvrp_core.solvers.lns.plans import Candidate
from gvrp_core.solvers.lns.recombination import Pool, recombine
from gvrp_core.solvers.lns.worker import Worker
from gvrp_core.solvers.threads import on_a_thread

Outcome = TypeVar("Outcome")

MOST_MEMBERS = 30
# The last few members stay longer: a mature plan gains more from crossover than by itself.
FEW_MEMBERS = 4
# What it takes to mature one plan of 100 customers. The population is as large as what is left of
# the budget can pay for, so it shrinks to one plan by the end.
ITERATIONS_PER_MEMBER = 30_000
# A large plan has many regions to get right at once, so each descent must be surer: up to this
# many times longer, where the budget has so many iterations a customer for each time.
MOST_DEPTH = 5
ITERATIONS_PER_DEPTH = 1_000
CROSSOVER_CHANCE = 0.6
# A short route can also dwindle away by itself, so mergers matter most where routes are long.
MERGER_CHANCE, LONG_MERGER_CHANCE = 0.07, 0.2
TASKS_PER_RECOMBINATION = 20
REPORT_SECONDS = 0.02
# Writing and checking a large plan takes time from the search.
REPORT_SECONDS_A_CUSTOMER = 3e-4


class _Task(NamedTuple):
    member: int
    parent: Candidate
    region: Region
    iterations: int


class Search:
    def __init__(
        self,
        workers: list[Worker],
        breeder: Breeder,
        budget: Budget,
        start: Candidate,
        newcomer: Candidate,
    ) -> None:
        """The first member is `start`. Each further one begins as `newcomer`."""
        self._threads, self._breeder, self._budget = len(workers), breeder, budget
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        for worker in workers:
            self._idle.put(worker)
        self._best, self._newcomer = start, newcomer
        self._members, self._visits = {0: start}, [0]
        self._history = [(0.0, start.rank)]
        self._pool, self._given_out = Pool(), 0
        self._long = has_long_routes(start)
        self._flying: dict[Future[Candidate | None], _Task] = {}

    def run(self, report: Callable[[Worker, Candidate], None]) -> Candidate:
        reporting, report_due = self._submit(lambda worker: None), 0.0
        while self._fill_the_queue():
            landed = next(iter(self._flying))
            if not self._budget.repeatable:
                landed = wait(self._flying, return_when=FIRST_COMPLETED).done.pop()
            self._take_in(self._flying.pop(landed), landed.result())
            if time.perf_counter() >= report_due and reporting.done():
                reporting.result()
                reporting = self._submit(lambda worker: report(worker, self._best))
                # Often at first, when the plan changes fastest.
                pause = min(0.3, REPORT_SECONDS + self._budget.elapsed / 10)
                pause = max(pause, REPORT_SECONDS_A_CUSTOMER * self._best.served)
                report_due = time.perf_counter() + pause
        reporting.result()
        return self._best

    def rank_at(self, share: float) -> tuple[int, float]:
        """Of the best plan, after this share of the search so far."""
        moment = share * self._budget.fraction
        return min(rank for fraction, rank in self._history if fraction <= moment)

    def _submit(self, work: Callable[[Worker], Outcome]) -> Future[Outcome]:
        def on_a_worker() -> Outcome:
            worker = self._idle.get()
            try:
                return work(worker)
            finally:
                self._idle.put(worker)

        if self._threads > 1:
            return on_a_thread(on_a_worker)
        done: Future[Outcome] = Future()
        done.set_result(on_a_worker())
        return done

    def _fill_the_queue(self) -> bool:
        """With a task waiting behind each running one, no thread idles. False once all is done."""
        while len(self._flying) < 2 * self._threads - 1 and not self._budget.spent:
            self._resize()
            self._given_out += 1
            # Long routes from different plans hardly ever fit together.
            due = self._given_out % TASKS_PER_RECOMBINATION == 0 and not self._long
            if due and (seconds := self._budget.seconds_for_highs):
                self._start_recombination(seconds)
            else:
                self._start_descent()
        return bool(self._flying)

    def _resize(self) -> None:
        hundreds, left = self._best.served / 100, self._budget.iterations_left
        affordable = left / self._best.served / ITERATIONS_PER_DEPTH
        self._breeder.depth = max(1, min(MOST_DEPTH, hundreds, affordable))
        cost = ITERATIONS_PER_MEMBER * max(hundreds, hundreds**3)
        kept = min(FEW_MEMBERS, len(self._members), math.ceil(FEW_MEMBERS * left / cost))
        wanted = min(MOST_MEMBERS, max(1, kept, math.ceil(left / cost)))
        if len(self._visits) < wanted:
            self._members[len(self._visits)] = self._newcomer
            self._visits.append(0)
        elif len(self._members) > wanted:
            del self._members[self._worst_member()]

    def _worst_member(self) -> int:
        return max(self._members, key=lambda member: self._members[member].rank)

    def _start_descent(self) -> None:
        breeder, budget, members = self._breeder, self._budget, self._members
        member = min(members, key=self._visits.__getitem__)
        plan, bred = members[member], None
        donors = [other for key, other in members.items() if key != member]
        if self._visits[member] < 1 + 2 * (plan.served // LARGEST_REGION):
            bred = breeder.overhaul(plan)
        elif breeder.random.random() < (LONG_MERGER_CHANCE if self._long else MERGER_CHANCE):
            bred = breeder.merger(plan)
        if not bred and donors and breeder.random.random() < CROSSOVER_CHANCE:
            bred = breeder.crossover(plan, donors[breeder.random.integers(len(donors))])
        region, descent = bred or breeder.mutation(plan)
        descent = descent._replace(iterations=budget.grant(descent.iterations))
        self._visits[member] += 1
        future = self._submit(lambda worker: worker.descend(descent, budget))
        self._flying[future] = _Task(member, plan, region, descent.iterations)

    def _start_recombination(self, seconds: float) -> None:
        member = min(self._members, key=lambda member: self._members[member].rank)
        plan, budget = self._members[member], self._budget
        region = Region(self._breeder.region(plan).routes)
        others, fleet = self._pool.within(region.customers), self._breeder.fleet_for(plan, region)

        def work(worker: Worker) -> Candidate | None:
            in_time = min(seconds, budget.seconds_for_highs)
            return recombine(region.routes, others, fleet, in_time) if in_time else None

        self._flying[self._submit(work)] = _Task(member, plan, region, 0)

    def _take_in(self, task: _Task, part: Candidate | None) -> None:
        self._budget.count(task.iterations)
        if part is None:
            return
        members, member = self._members, task.member
        # Another task may have improved another region of the same plan meanwhile.
        child = members.get(member, task.parent).patched(task.region.routes, part)
        if child is None or len(child.routes) > self._breeder.fleet:
            child = task.parent.patched(task.region.routes, part)
        assert child is not None, "the region was cut from the parent"
        if not self._long:
            self._pool.add(part.routes, child.rank)
        if child.beats(self._best):
            self._best = child
            self._history.append((self._budget.fraction, child.rank))
            self._budget.note_improvement()
            member = member if member in members else self._worst_member()
        is_copy = any(child.ties(other) for other in members.values())
        if member in members and child.beats(members[member]) and not is_copy:
            members[member] = child
