"""The user's pinned primaries, and routes that lead nowhere."""

from collections import Counter, defaultdict
from collections.abc import Collection

import numpy as np

from sparehop.model.errors import InputError
from sparehop.model.graph import Flags, Graph, Integers


def pinned_arcs(graph: Graph, destination: int, length: Integers, is_up: Flags) -> dict[int, int]:
    """Return the shortest arc to each pinned router's neighbour. A pin whose links are all down is let go."""
    arcs = {}
    for pinned, chosen in graph.topology.trees.get(graph.destinations.ids[destination], {}).items():
        router, neighbour = graph.numbers[pinned], graph.numbers[chosen]
        if neighbour != destination and not graph.transit[neighbour]:
            cause = f"{graph.labels[router]} is pinned to {graph.labels[neighbour]}, which is drained"
            raise InputError(cause, _place(graph, destination))
        bundle = [arc for arc in graph.arcs_from[router] if graph.heads[arc] == neighbour and is_up[arc // 2]]
        if bundle:
            arcs[router] = min(bundle, key=lambda arc: int(length[arc]))
    return arcs


def with_pins(graph: Graph, destination: int, arcs: Integers, pins: dict[int, int]) -> Integers:
    """Replace the arcs of the pinned routers that have any. Raises InputError, naming the cycle, if they make one."""
    tails = graph.tail[arcs]
    routed = set(tails.tolist())
    chosen = np.array([arc for router, arc in pins.items() if router in routed], dtype=np.int64)
    arcs = np.concatenate((arcs[~np.isin(tails, list(pins))], chosen))
    arcs = arcs[np.argsort(graph.tail[arcs], kind="stable")]
    if cycle := _cycle(graph, arcs):
        names = " -> ".join(graph.labels[router] for router in cycle)
        raise InputError(f"they make the cycle {names}", _place(graph, destination))
    return arcs


def _cycle(graph: Graph, arcs: Integers) -> list[int]:
    """Return the cycle that the first router which leads into one goes round, with its start again at the end."""
    feeders, lacks = _feeders(graph, arcs), Counter(graph.tail[arcs].tolist())
    settled = [router for router in feeders if router not in lacks]
    for router in settled:
        lacks.subtract(feeders[router])
        settled += {feeder for feeder in feeders[router] if not lacks[feeder]}
    onward = {graph.heads[arc ^ 1]: graph.heads[arc] for arc in arcs.tolist() if lacks[graph.heads[arc]]}
    if not onward:
        return []
    router, seen = min(onward), dict[int, int]()
    while router not in seen:
        seen[router], router = len(seen), onward[router]
    return [*list(seen)[seen[router] :], router]


def without_dead_ends(graph: Graph, owners: Collection[int], arcs: Integers) -> Integers:
    """Drop the routers of which some path ends at a router that has no route: a pair counts as its worst branch."""
    has_route = np.zeros(graph.size, dtype=np.bool_)
    has_route[graph.tail[arcs]] = has_route[list(owners)] = True
    doomed = list(set(graph.head[arcs[~has_route[graph.head[arcs]]]].tolist()))
    if not doomed:
        return arcs
    feeders = _feeders(graph, arcs)
    for router in doomed:
        for feeder in feeders[router]:
            if has_route[feeder]:
                has_route[feeder] = False
                doomed.append(feeder)
    return arcs[has_route[graph.tail[arcs]]]


def _feeders(graph: Graph, arcs: Integers) -> dict[int, list[int]]:
    feeders: dict[int, list[int]] = defaultdict(list)
    for tail, head in zip(graph.tail[arcs].tolist(), graph.head[arcs].tolist(), strict=True):
        feeders[head].append(tail)
    return feeders


def _place(graph: Graph, destination: int) -> str:
    return f"pinned primaries toward {graph.labels[destination]!r}"
