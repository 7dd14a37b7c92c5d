"""A plan is only stop sequences; everything else about it is worked out by the schedule."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Plan:
    routes: tuple[tuple[str, ...], ...]
    """For each vehicle, the keys of its stops from the depot to the depot."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "routes", tuple(tuple(stops) for stops in self.routes))
