"""Plans as the search passes them between threads: sets of priced orders of customers."""

from collections.abc import Iterable
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from gvrp_core.solvers.jit import Ints

# Sums in another order differ by less than this.
SAME_MILES = 1e-6


class Route(NamedTuple):
    customers: tuple[int, ...]
    miles: float


class Candidate:
    """A feasible plan, or a part of one."""

    def __init__(self, routes: Iterable[Route]) -> None:
        self.routes = tuple(routes)
        self.served = sum(len(route.customers) for route in self.routes)
        self.miles = sum(route.miles for route in self.routes)

    @property
    def rank(self) -> tuple[int, float]:
        """Lower is better."""
        return -self.served, self.miles

    def beats(self, other: "Candidate") -> bool:
        return (-self.served, self.miles + SAME_MILES) < other.rank

    def ties(self, other: "Candidate") -> bool:
        return not self.beats(other) and not other.beats(self)

    @cached_property
    def tour(self) -> Ints:
        """The customers, route after route."""
        return np.fromiter(
            chain(*(route.customers for route in self.routes)), np.int64, self.served
        )

    @cached_property
    def starts(self) -> Ints:
        """Where each route begins in `tour`."""
        return np.cumsum([0] + [len(route.customers) for route in self.routes[:-1]])

    def patched(self, old: Iterable[Route], new: "Candidate") -> "Candidate | None":
        """With other routes in place of these; None if it no longer has them or repeats anyone."""
        gone = set(old)
        kept = [route for route in self.routes if route not in gone]
        if len(kept) + len(gone) != len(self.routes):
            return None
        added = {c for route in new.routes for c in route.customers}
        added.difference_update(*(route.customers for route in gone))
        if added and any(not added.isdisjoint(route.customers) for route in kept):
            return None
        return Candidate((*kept, *new.routes))
