"""An instance as JSON, whole, for studies to keep. Later releases must go on reading this."""

import json
from dataclasses import asdict
from typing import Any

from gvrp_core.model.instance import Instance
from gvrp_core.model.node import Kind, Node
from gvrp_core.model.vehicle import Vehicle


def instance_to_json(instance: Instance) -> str:
    original = instance.original
    return json.dumps(
        {
            "name": original.name,
            "convention": original.convention,
            "vehicle": asdict(original.vehicle),
            "depot": _row(original.depot),
            "stations": [_row(node) for node in original.stations],
            "customers": [_row(node) for node in original.customers],
            "benchmark_omits": sorted(original.benchmark_omits),
            "changes": {"convention": instance.convention, **instance.changes},
        }
    )


def instance_from_json(text: str) -> Instance:
    stored = json.loads(text)
    original = Instance(
        stored["name"],
        Node(kind=Kind.DEPOT, **stored["depot"]),
        tuple(Node(kind=Kind.STATION, **row) for row in stored["stations"]),
        tuple(Node(kind=Kind.CUSTOMER, **row) for row in stored["customers"]),
        Vehicle(**stored["vehicle"]),
        stored["convention"],
        frozenset(stored["benchmark_omits"]),
    )
    return original.changed(**stored["changes"])


def _row(node: Node) -> dict[str, Any]:
    fields = ((name, getattr(node, name)) for name in Node.__dataclass_fields__ if name != "kind")
    return {name: value for name, value in fields if value not in (None, "")}
