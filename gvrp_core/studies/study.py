"""A study: each variant of an algorithm, on each instance, with each seed."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from gvrp_core.errors import InputError
from gvrp_core.formats.instance_json import instance_to_json
from gvrp_core.model.instance import Instance
from gvrp_core.model.settings import Setting, settings_of
from gvrp_core.solvers.contract import Control
from gvrp_core.solvers.registry import ALGORITHMS, Algorithm
from gvrp_core.solvers.version import solver_version

MAX_RUNS = 1_000_000
SEEDS = Setting("Seeds", "How often each random method is run on each instance.", kind=int)
LIMITS = {name: setting for name, setting in settings_of(Control).items() if name != "seed"}
SHORT_NAMES = {"temperature": "T", "alpha": "α"}


@dataclass(frozen=True)
class Variant:
    """Plain values that nothing validates again, so that an old study always opens."""

    algorithm: str
    parameters: Mapping[str, Any]
    limits: Mapping[str, Any]
    seeded: bool
    only_on: Sequence[str] = ()
    """Names of the study's instances; none means all."""

    @staticmethod
    def of(algorithm: Algorithm, only_on: Sequence[str] = (), **values: Any) -> "Variant":
        limits = {name: values.pop(name) for name in LIMITS if name in values}
        parameters = asdict(algorithm.parameters_from(values))
        return Variant(algorithm.name, parameters, limits, algorithm.seeded, only_on)

    @property
    def values(self) -> dict[str, Any]:
        return {**self.parameters, **self.limits}


class Slot(NamedTuple):
    """One run's place in a study."""

    instance: str
    variant: int
    seed: int


@dataclass(frozen=True)
class Study:
    title: str
    instances: Mapping[str, Instance]
    variants: Sequence[Variant]
    seeds: Sequence[int]
    solver: str = field(default_factory=solver_version)
    """Runs of different versions of the solver are never mixed."""

    def __post_init__(self) -> None:
        refuse_too_many(self.size)

    @property
    def size(self) -> int:
        return sum(
            len(variant.only_on or self.instances) * (len(self.seeds) if variant.seeded else 1)
            for variant in self.variants
        )

    @property
    def convention(self) -> str:
        return next(iter(self.instances.values())).convention

    def slots(self) -> Iterator[Slot]:
        """Seed by seed, so that a study's first part is a fair sample of all of it."""
        for seed in self.seeds:
            for name in self.instances:
                for number, variant in enumerate(self.variants):
                    due = variant.seeded or seed == self.seeds[0]
                    if due and (not variant.only_on or name in variant.only_on):
                        yield Slot(name, number, seed if variant.seeded else Control.seed)

    @cached_property
    def instance_texts(self) -> dict[str, str]:
        return {name: instance_to_json(instance) for name, instance in self.instances.items()}

    @cached_property
    def definition(self) -> str:
        """As the store keeps it, with a hash for each instance."""
        return json.dumps(
            {
                "title": self.title,
                "instances": {name: digest(text) for name, text in self.instance_texts.items()},
                "variants": [asdict(variant) for variant in self.variants],
                "seeds": list(self.seeds),
                "solver": self.solver,
            }
        )

    @property
    def id(self) -> str:
        """The same study has the same id, which is how running it again resumes it."""
        return digest(self.definition)[:10]

    @cached_property
    def labels(self) -> list[str]:
        """Each variant's algorithm, with the values that set it apart from its siblings."""
        return [
            ", ".join(
                [algorithm_label(variant.algorithm)]
                + [in_words(n, variant.values[n]) for n in self.varied(variant.algorithm)]
            )
            for variant in self.variants
        ]

    def varied(self, algorithm: str) -> list[str]:
        return self._varied.get(algorithm, [])

    @cached_property
    def _varied(self) -> dict[str, list[str]]:
        seen: dict[str, dict[str, set[Any]]] = {}
        for variant in self.variants:
            for name, value in variant.values.items():
                seen.setdefault(variant.algorithm, {}).setdefault(name, set()).add(value)
        return {
            a: [n for n, values in names.items() if len(values) > 1] for a, names in seen.items()
        }


def variable_settings(algorithm: Algorithm) -> dict[str, Setting]:
    """The algorithm's parameters, and the limits that it heeds."""
    limits = LIMITS if algorithm.improves else {"time_limit": LIMITS["time_limit"]}
    return algorithm.settings | limits


def refuse_too_many(runs: int) -> None:
    if runs > MAX_RUNS:
        raise InputError(
            f"this makes {runs:,} runs, and {MAX_RUNS:,} is the most: "
            "take fewer seeds, values or instances."
        )


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def algorithm_label(name: str) -> str:
    return ALGORITHMS[name].label if name in ALGORITHMS else name


def in_words(name: str, value: Any) -> str:
    shown = SHORT_NAMES.get(name, name.replace("_", " "))
    if isinstance(value, bool):
        return f"{shown} {'on' if value else 'off'}"
    return f"{shown} = {value if isinstance(value, str) else format(value, '.10g')}"
