"""Turn requests into background searches."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from gvrp_core.model.solution import Solution
from gvrp_core.runner import Job, shared_runner
from gvrp_core.solvers.contract import Control, Progress
from gvrp_core.solvers.registry import ALGORITHMS
from gvrp_core.solvers.solve import solve_under
from gvrp_core.solvers.warmup import needs_compiling, warm_up
from gvrp_ui.solve_page.inputs import Request

# Whatever the parameters, no visitor holds the cores for longer.
MAX_SECONDS = 120
COMPILING = "Compiling the solver, which happens only once. The search starts by itself."


class Answer(NamedTuple):
    request: Request
    solution: Solution


class _Status(NamedTuple):
    fraction: float
    text: str


def answer_all(requests: Sequence[Request], job: Job[Any]) -> list[Answer]:
    """Solve the requests in turn. After Stop, those not yet begun are dropped."""
    answers: list[Answer] = []
    for request in requests:
        algorithm = ALGORITHMS[request.algorithm]

        def report(progress: Progress, label: str = algorithm.label) -> None:
            job.progress = _Status((len(answers) + progress.fraction) / len(requests), f"{label}…")

        if needs_compiling(algorithm):
            job.progress = _Status(len(answers) / len(requests), COMPILING)
        warm_up(algorithm)
        if job.stop.is_set():
            break
        report(Progress(0.0))
        control = Control(request.seed, MAX_SECONDS, stop=job.stop, on_progress=report)
        with shared_runner().cores_for(job, 1):
            solution = solve_under(control, request.instance, algorithm.name, request.parameters)
            _ = solution.verdict.unserved  # Worked out here, so that drawing the page is quick.
        answers.append(Answer(request, solution))
    return answers


def describe(job: Job[Any]) -> tuple[float, str]:
    return job.progress or _Status(0.0, "Starting…")
