"""A checked plan, with how it came about."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gvrp_core.model.instance import Instance
from gvrp_core.model.plan import Plan
from gvrp_core.model.verdict import Verdict, check


@dataclass(frozen=True)
class Solution:
    instance: Instance
    plan: Plan
    algorithm: str
    parameters: Mapping[str, Any]
    seed: int
    seconds: float
    """Preparation and search, without compiling."""
    notes: tuple[str, ...] = ()
    """What the reader should know about the run, such as that it was cut short."""
    lower_bound: float | None = None
    """No plan that serves as many customers has fewer miles."""
    proven_optimal: bool = False
    """No plan serves more, and none that serves as many is shorter."""
    still_improving: bool = False
    """The search ended while it was gaining fast, so going on from this plan is worth while."""

    @cached_property
    def verdict(self) -> Verdict:
        return check(self.instance, self.plan)


def solution_of(instance: Instance, plan: Plan, how: str) -> Solution:
    """For a plan that did not come from one run."""
    return Solution(instance, plan, how, {}, 0, 0.0)
