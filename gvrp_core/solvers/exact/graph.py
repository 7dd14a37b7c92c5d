"""The depot and the customers, joined by every way to drive a leg that could be the best.

This is the multigraph of Andelmin and Bartolini (2017). A bound needs every way, so where stations
are too dense to list them, ways that are at least as good stand in: a route may then look a little
shorter than it is, but never longer.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gvrp_core.model.distances import Checkpoint
from gvrp_core.solvers.jit import Floats, Ints, Records, kernel
from gvrp_core.solvers.problem import DEPOT, NEGLIGIBLE, Problem
from gvrp_core.solvers.refuelling.chains import ChainStore, chains_of, empty_store
from gvrp_core.solvers.refuelling.network import Network, gather_candidates

WAY = np.dtype(
    [
        ("miles", np.float64),
        ("minutes", np.float64),  # With half the service at each end, the same in both directions.
        ("first_leg", np.float64),  # To the first station, or the whole leg if there is none.
        ("last_leg", np.float64),
        ("stops", np.int64),
        ("needless_up_to", np.float64),  # With no more fuel used, another way is as good.
    ]
)
# A leg with more stations than this on its way gets stand-ins, and at most so many of them.
MOST_STATIONS = 32
MOST_STAND_INS = 16
TOO_DENSE = -1


class Graph(NamedTuple):
    legs: Ints
    """[origin, destination]: where the leg's ways start and end. The direct one is the first."""
    ways: Records
    minutes_home: Floats
    """For each node, the least that the rest of a route takes."""
    fuel_onward: Floats
    """For each node, the miles to the nearest place to refuel."""
    range: float
    shift: float
    pace: float


def graphs_of(problem: Problem, network: Network, checkpoint: Checkpoint) -> tuple[Graph, Graph]:
    """The graph, and the same with every leg turned round."""
    ends, store = np.arange(problem.customers + 1), empty_store(problem, network)
    rows = []
    for origin in ends.tolist():
        checkpoint()
        rows.append(list(_legs_from(problem, network, store, origin)))
    sizes = np.array([[len(leg) for leg in row] for row in rows])
    last = sizes.cumsum().reshape(sizes.shape)
    legs = np.stack([last - sizes, last], axis=-1)
    figures = np.concatenate([leg for row in rows for leg in row])
    service = problem.service[ends] / 2
    ways = np.empty(len(figures), WAY)
    ways["miles"], ways["first_leg"], ways["last_leg"], ways["stops"] = figures.T
    ways["minutes"] = ways["miles"] * problem.pace + ways["stops"] * problem.refuel
    ways["minutes"] += np.repeat((service[:, None] + service).ravel(), sizes.ravel())
    turned = ways.copy()
    turned["first_leg"], turned["last_leg"] = ways["last_leg"], ways["first_leg"]

    def graph(legs: Ints, ways: Records, distance: Floats, nearest: Ints) -> Graph:
        _find_needless(ways, legs.reshape(-1, 2), problem.range)
        home = distance[ends, DEPOT] * problem.pace + service
        limits = problem.range, problem.shift, problem.pace
        return Graph(legs, ways, home, distance[ends, nearest], *limits)

    return (
        graph(legs, ways, problem.distance, network.nearest_after),
        graph(legs.swapaxes(0, 1).copy(), turned, problem.distance_into, network.nearest_before),
    )


def _legs_from(
    problem: Problem, network: Network, store: ChainStore, origin: int
) -> Iterator[Floats]:
    """For each destination, a row a way: miles, first leg, last leg, stops."""
    spans = np.empty((problem.customers + 1, 2), dtype=np.int64)
    store.legs[:], store.filled[:] = 0, 0  # So that it cannot overflow within one origin.
    _find_chains(problem, network, store, origin, spans)
    found = store.chains[: store.filled[0]]
    chains = np.column_stack([found[name] for name in ("detour", "first_leg", "last_leg", "stops")])
    places = network.places[np.argsort(problem.distance[origin, network.places], kind="stable")]
    for destination, (start, end) in enumerate(spans.tolist()):
        direct = problem.distance[origin, destination]
        if start == TOO_DENSE:
            out, into = problem.distance[origin, places], problem.distance_into[destination, places]
            ways = _stand_ins(out, into, problem.range)
        else:
            ways = chains[start:end] + np.array([direct, 0, 0, 0])
        yield np.concatenate([[(direct, direct, direct, 0)], ways])


def _stand_ins(out: Floats, into: Floats, tank: float) -> Floats:
    """The best of each run of single stops, and one way that no chain of several can beat.

    `out` rises, so a station only counts if it is nearer to the destination than all before it.
    """
    useful = into < np.minimum.accumulate(np.append(np.inf, into[:-1]))
    out, into = out[useful], into[useful]
    runs = np.unique(np.arange(MOST_STAND_INS) * len(out) // MOST_STAND_INS)
    best = [np.minimum.reduceat(miles, runs) for miles in (out + into, out, into)]
    shortest = best[0].min()
    several = (shortest, out[0], into[-1], max(2, np.ceil(shortest / tank) - 1))
    return np.vstack([np.column_stack([*best, np.ones(len(runs))]), several])


@kernel
def _find_needless(ways: Records, legs: Ints, tank: float) -> None:
    """A vehicle with fuel to spare need not take the nearest station, or any."""
    for leg in range(len(legs)):
        start, end = legs[leg, 0], legs[leg, 1]
        ways[start].needless_up_to = -1.0
        for index in range(start + 1, end):
            way = ways[index]
            way.needless_up_to = min(tank, way.last_leg) - ways[start].miles
            for earlier in range(start + 1, index):
                other = ways[earlier]
                as_short = other.miles <= way.miles and other.stops <= way.stops
                if as_short and other.last_leg <= way.last_leg:
                    way.needless_up_to = max(
                        way.needless_up_to, tank - other.first_leg - NEGLIGIBLE
                    )


@kernel
def _find_chains(
    problem: Problem, network: Network, store: ChainStore, origin: int, spans: Ints
) -> None:
    for destination in range(len(spans)):
        start, end = 0, 0
        if (
            gather_candidates(problem, network, origin, destination, store.candidates)
            > MOST_STATIONS
        ):
            start = TOO_DENSE
        elif destination != origin:
            start, end = chains_of(problem, network, store, origin, destination)
        spans[destination, 0], spans[destination, 1] = start, end
