"""What tables really protect against, found by failing it and walking the router's packets."""

from collections.abc import Iterable, Iterator

import numpy as np

from sparehop.forwarding.connectivity import connectivity_of
from sparehop.forwarding.failure import Failure
from sparehop.forwarding.forwarder import Forwarder
from sparehop.forwarding.outage import ARRIVES, Outage
from sparehop.model.graph import Graph
from sparehop.model.primaries import Primaries
from sparehop.model.routing import Protection, Routing

_KINDS: tuple[Protection, ...] = ("link", "router", "group", "port")


class Threats:
    """The failures that take a primary of some router, and whether its packets survive them."""

    def __init__(self, forwarder: Forwarder) -> None:
        self._forwarder = forwarder
        self._outages: dict[Failure, Outage] = {}

    def failures(self, router: int, kind: Protection) -> list[Failure]:
        """Return each failure of one kind that takes one of a router's primaries and leaves the destination up."""
        forwarder = self._forwarder
        graph, arcs = forwarder.graph, forwarder.primary_arcs(router)
        if kind == "link":
            return [Failure.of_link(graph, arc // 2) for arc in arcs]
        if kind == "router":
            neighbours, owners = (graph.heads[arc] for arc in arcs), forwarder.primaries.owners
            return [Failure.of_router(graph, neighbour) for neighbour in neighbours if [neighbour] != owners]
        if kind == "group":
            return [Failure.of_group(graph, group) for arc in arcs for group in graph.groups[arc // 2]]
        return [Failure.of_port(graph, arc) for arc in arcs if graph.ports.on_lan[arc // 2]]

    def survives(self, router: int, failures: list[Failure]) -> bool:
        """Whether there are failures, and every branch of a router's traffic arrives under each in turn."""
        for failure in failures:
            outage = self._outages.get(failure)
            if outage is None:
                outage = Outage(self._forwarder, failure)
                if len(failure.links) > 1:
                    self._outages[failure] = outage
            if outage.ending(router)[0] != ARRIVES:
                return False
        return bool(failures)

    def leave_a_path(self, router: int, failures: list[Failure]) -> bool:
        """Whether there are failures, and some tables could survive each."""
        reaches, owners = connectivity_of(self._forwarder.graph).reaches, self._forwarder.primaries.owners
        return bool(failures) and all(reaches(failure, router, owners) for failure in failures)

    def protections(self, routers: Iterable[int]) -> dict[int, list[Protection]]:
        """Return for each of some sources the kinds of failure that it survives.

        `group` is listed only where a primary is in a risk group, and `port` only where one is on a LAN.
        """
        graph = self._forwarder.graph
        applies = {"group": bool(graph.group_links), "port": graph.ports.any_shared}
        kinds = [kind for kind in _KINDS if applies.get(kind, True)]
        return {
            router: [kind for kind in kinds if self.survives(router, self.failures(router, kind))] for router in routers
        }


def coverable(graph: Graph, primaries: Primaries) -> Iterator[int]:
    """Yield the sources that have a path without the port of their first primary. No scheme covers any other."""
    connectivity, first = connectivity_of(graph), primaries.first.tolist()
    for router in primaries.sources.tolist():
        if len(graph.arcs_from[router]) > 1 and connectivity.spares(first[router], primaries.owners):
            yield router


def failures_of(graph: Graph, arc: int, *, with_groups: bool) -> list[Failure]:
    """Return each single failure that takes an arc: its port, its head, what else does on a LAN, its risk groups."""
    failures = [Failure.of_port(graph, arc), Failure.of_router(graph, graph.heads[arc])]
    if graph.ports.on_lan[arc // 2]:
        failures += [Failure.of_port(graph, arc ^ 1)]
        failures += [Failure.of_link(graph, other) for other in sorted(graph.ports.failing_with(arc // 2))]
    if with_groups:
        failures += [Failure.of_group(graph, group) for group in graph.topology.links[arc // 2].groups]
    return list(dict.fromkeys(failures))


def fatal_failures(graph: Graph, routing: Routing, *, with_groups: bool) -> Iterator[tuple[int, list[Failure]]]:
    """Yield each router with the single failures that take its whole table and leave it a path, if there are any."""
    tables, primaries, ports = routing.tables, routing.primaries, graph.ports
    tails, sources = graph.tail[tables.arcs], primaries.sources
    has_other_neighbour = np.zeros(graph.size, dtype=np.bool_)
    has_other_neighbour[tails[graph.head[tables.arcs] != primaries.parent[tails]]] = True
    has_other_link = np.bincount(graph.tail, minlength=graph.size) > 1
    links = primaries.first[sources] // 2
    is_shared = ports.on_lan[links] | (graph.grouped[links] & with_groups)
    reaches = connectivity_of(graph).reaches
    for router in sources[(~has_other_neighbour[sources] | is_shared) & has_other_link[sources]].tolist():
        table = tables.arcs[tables.start[router] : tables.start[router + 1]].tolist()
        fatal = [
            failure
            for failure in failures_of(graph, table[0], with_groups=with_groups)
            if all(arc // 2 in failure.links for arc in table) and reaches(failure, router, primaries.owners)
        ]
        if fatal:
            yield router, fatal
