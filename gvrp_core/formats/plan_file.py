"""A plan as a file holds it, before it is matched with an instance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gvrp_core.errors import InputError, quoted
from gvrp_core.formats.text import located
from gvrp_core.model.instance import Instance
from gvrp_core.model.plan import Plan

# Ten times the stops of the largest instance's plan; more would only tie up the checker.
MAX_STOPS = 200_000


class WrittenRoute(NamedTuple):
    place: str
    """Where a person finds it in the file, such as `line 3`."""
    stops: Sequence[str]


@dataclass(frozen=True)
class PlanFile:
    name: str
    routes: Sequence[WrittenRoute]
    instance_name: str = ""
    instance_hash: str = ""
    changes: Mapping[str, Any] = field(default_factory=dict)
    """The convention and other options under which it was made, for `Instance.changed`."""

    def made_for_another(self, instance: Instance) -> bool:
        return self.instance_hash not in ("", instance.original.fingerprint)

    def instance_as_recorded(self, instance: Instance, **overrides: Any) -> Instance:
        """The instance with the recorded options, except where `overrides` says otherwise."""
        kept = {name: v for name, v in self.changes.items() if overrides.get(name) is None}
        with located(self.name):
            recorded = instance.changed(**kept)
        return recorded.changed(**overrides)

    def plan_for(self, instance: Instance) -> Plan:
        with located(self.name):
            if sum(len(route.stops) for route in self.routes) > MAX_STOPS:
                raise InputError(f"has more than {MAX_STOPS:,} stops: is this the right file?")
            return Plan(tuple(_keys(instance, route) for route in self.routes))


def _keys(instance: Instance, route: WrittenRoute) -> tuple[str, ...]:
    keys, depot = [], instance.depot.key
    with located(route.place):
        for written in route.stops:
            node = instance.find(written)
            if node is None and (closed := instance.original.find(written)):
                raise InputError(f"{closed.key} is closed: reopen it, or take it out of the route.")
            if node is None:
                raise InputError(
                    f"{instance.name} has no stop {quoted(written)}: "
                    "correct it, or choose the instance that this plan was made for."
                )
            keys.append(node.key)
        if len(keys) < 2 or keys[0] != depot or keys[-1] != depot:
            raise InputError(f"a route must start and end at the depot: add {depot} there.")
    return tuple(keys)
