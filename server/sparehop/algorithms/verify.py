"""The check that all tables pass before anyone sees them. It trusts nothing about how they were made."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from sparehop.forwarding.failure import Failure
from sparehop.forwarding.forwarder import Forwarder
from sparehop.forwarding.protection import Threats
from sparehop.model.errors import VerificationError
from sparehop.model.graph import NONE, Graph, Integers
from sparehop.model.routing import Routing, Tables

Require = Callable[[object, str], None]


def verify(graph: Graph, routing: Routing, *, loop_free: bool) -> None:
    """Raise VerificationError unless the tables keep the primaries, cannot loop, and cover whom they claim to."""

    def require(holds: object, fault: str) -> None:
        if not holds:
            raise VerificationError(f"tables toward {graph.destinations.labels[routing.destination]!r}: {fault}")

    tables, primaries = routing.tables, routing.primaries
    _check_usual_tables(graph, routing, require)
    if tables.ingress:
        _check_ingress_tables(graph, routing, require)
        require(_arcs_are_acyclic(graph, tables), "packets can loop")
        _check_cover(graph, routing, require)
    elif loop_free:
        # Without ingress tables the arcs have a cycle exactly when the routers do. And without one, no packet
        # comes back to the router that sent it round, so every alternate delivers.
        require(_is_acyclic(graph.size, graph.tail[tables.arcs], graph.head[tables.arcs]), "packets can loop")
    else:
        require(_is_acyclic(graph.size, graph.tail[primaries.arcs], graph.head[primaries.arcs]), "packets can loop")
        alternates = tables.alternates(graph)
        returns = primaries.passes(graph.head[alternates], through=graph.tail[alternates])
        require(not returns.any(), "an alternate leads back to its router")
    require(routing.covered_weight(graph) <= routing.bound, "more is covered than the bound allows")


def _check_usual_tables(graph: Graph, routing: Routing, require: Require) -> None:
    tables, primaries = routing.tables, routing.primaries
    lengths = np.diff(tables.start)
    require(not lengths[primaries.owners].any(), "the destination forwards its own packets")
    require(np.array_equal(lengths > 0, primaries.first != NONE), "a connected router has no table")
    holders = np.repeat(np.arange(graph.size), lengths)
    require(np.array_equal(graph.tail[tables.arcs], holders), "a next hop is over another router's link")
    listed = np.bincount(tables.arcs, minlength=len(graph.tail))
    require(listed.max(initial=0) <= 1, "a next hop is listed twice")

    is_primary = np.zeros(len(graph.tail), dtype=np.bool_)
    is_primary[primaries.arcs] = True
    is_shared = np.arange(len(holders)) < (tables.start[:-1] + tables.shared)[holders]
    in_place = listed[primaries.arcs].all() and np.array_equal(is_primary[tables.arcs], is_shared)
    require(in_place, "a primary is not first")
    takes = (lengths > 0) & graph.transit
    takes[primaries.owners] = True
    require(takes[graph.head[tables.arcs]].all(), "a next hop is drained or has no route")


def _check_ingress_tables(graph: Graph, routing: Routing, require: Require) -> None:
    head, first, primaries = graph.heads, routing.primaries.first.tolist(), set(routing.primaries.arcs.tolist())
    takes = routing.primaries.takers(graph).tolist()
    for arrival, table in routing.tables.ingress.items():
        require(all(0 <= arc < len(head) for arc in (arrival, *table)), "an ingress table names no link")
        require(first[head[arrival]] != NONE, "an ingress table is at a router that forwards nothing")
        # So packets on their primary path use the usual tables, and a router's alternate serves them as its own.
        require(arrival not in primaries, "an ingress table catches packets on their primary path")
        require(table, "an ingress table is empty")
        require(len(set(table)) == len(table), "a next hop is listed twice")
        require(all(head[arc ^ 1] == head[arrival] for arc in table), "a next hop is over another router's link")
        require(all(takes[head[arc]] for arc in table), "a next hop is drained or has no route")


def _arcs_are_acyclic(graph: Graph, tables: Tables) -> bool:
    """Whether no sequence of arcs that the tables allow comes round to its start.

    Each usual table is a node too, between the arcs that use it and those that it lists, so the size stays linear.
    """
    count = len(graph.tail)
    uses_usual = np.ones(count, dtype=np.bool_)
    uses_usual[list(tables.ingress)] = False
    arrivals = np.flatnonzero(uses_usual)
    matched = np.array([(arrival, arc) for arrival, table in tables.ingress.items() for arc in table])
    tails = np.concatenate([arrivals, count + graph.tail[tables.arcs], matched[:, 0]])
    heads = np.concatenate([count + graph.head[arrivals], tables.arcs, matched[:, 1]])
    return _is_acyclic(count + graph.size, tails, heads)


def _check_cover(graph: Graph, routing: Routing, require: Require) -> None:
    """Walk the packets of each covered router that needs more than plain next hops, with its primary's port down."""
    tables, threats = routing.tables, Threats(Forwarder(graph, routing))
    for router in {graph.heads[arc ^ 1] for arc in tables.ingress.keys() & set(tables.arcs.tolist())}:
        if tables.covered[router]:
            port = Failure.of_port(graph, int(routing.primaries.first[router]))
            require(threats.survives(router, [port]), f"the detour of {graph.labels[router]!r} drops its packets")


def _is_acyclic(size: int, tails: Integers, heads: Integers) -> bool:
    by_tail = np.argsort(tails, kind="stable")
    starts = np.concatenate(([0], np.cumsum(np.bincount(tails, minlength=size))))
    arrows = csr_array((np.ones(len(tails)), heads[by_tail].astype(np.int32), starts.astype(np.int32)), (size, size))
    arrows.sum_duplicates()  # Repeated entries can send SciPy's search round for ever.
    return bool(connected_components(arrows, connection="strong", return_labels=False) == size)
