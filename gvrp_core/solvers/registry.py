"""Every algorithm. Pages and commands build their controls from this, and from nothing else."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from gvrp_core.errors import InputError, quoted
from gvrp_core.model.instance import Instance
from gvrp_core.model.settings import Setting, settings_of
from gvrp_core.solvers.annealing import AnnealingParameters, Move, run_annealing
from gvrp_core.solvers.contract import Control, Result
from gvrp_core.solvers.greedy import GreedyParameters, run_greedy
from gvrp_core.solvers.lns.run import LnsParameters, run_lns
from gvrp_core.wording import listed


@dataclass(frozen=True)
class Algorithm:
    name: str
    label: str
    summary: str
    parameters: type[Any]
    run: Callable[[Instance, Any, Control], Result]
    seeded: bool = True
    improves: bool = False
    """It takes a start plan, threads and an iteration limit, and has a plan at every moment."""

    @property
    def settings(self) -> dict[str, Setting]:
        return settings_of(self.parameters)

    def parameters_from(self, values: Mapping[str, Any]) -> Any:
        for name in values:
            if name not in self.settings:
                known = listed(list(self.settings), "and")
                raise InputError(f"{self.name} has no parameter {quoted(name)}: it has {known}.")
        return self.parameters(**values)


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm(
            "greedy",
            "Greedy",
            "Always drives to the nearest customer, and refuels when it must.",
            GreedyParameters,
            run_greedy,
            seeded=False,
        ),
        Algorithm(
            "sa-swap",
            "SA-swap",
            "Simulated annealing: shortens each greedy route by exchanging two stops.",
            AnnealingParameters,
            partial(run_annealing, Move.SWAP),
        ),
        Algorithm(
            "sa-2opt",
            "SA-2opt",
            "Simulated annealing: shortens each greedy route by reversing a stretch.",
            AnnealingParameters,
            partial(run_annealing, Move.TWO_OPT),
        ),
        Algorithm(
            "lns",
            "LNS",
            "Large neighbourhood search: keeps tearing up part of the plan and rebuilding it. "
            "It finds by far the shortest plans.",
            LnsParameters,
            run_lns,
            improves=True,
        ),
    )
}
DEFAULT_ALGORITHM = "lns"


def algorithm_named(name: object) -> Algorithm:
    found = ALGORITHMS.get(str(name).lower())
    if found is None:
        raise InputError(f"algorithm must be {listed(list(ALGORITHMS))}, not {quoted(name)}.")
    return found
