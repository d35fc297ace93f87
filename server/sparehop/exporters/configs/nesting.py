"""Discard routes that keep a packet from falling through to the backups of a shorter prefix.

When the IGP's route is dead and its own backups have run out, the next longest match takes the packet. That follows
another destination's order, while the next router still follows this one's, and may send it straight back.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from ipaddress import ip_network

import numpy as np

from sparehop.exporters.configs.addressing import Addressing, announced_prefixes
from sparehop.exporters.configs.config import Table
from sparehop.exporters.configs.wiring import Wiring
from sparehop.model.addresses import Subnet
from sparehop.model.graph import NONE, Flags
from sparehop.planning.planner import Planner


class Nesting:
    """The IGP's routes that lie within a prefix that routers announce."""

    def __init__(self, planner: Planner, addressings: Mapping[int, Addressing], links: Wiring | None) -> None:
        """With `links`, their subnets count too. Only a target that can see whether the IGP has them should ask."""
        self._planner, graph = planner, planner.graph
        self._announced = set(announced_prefixes(graph))
        self._lengths = {(prefix.version, prefix.prefixlen) for prefix in self._announced}
        self._nested: list[tuple[str, list[str], Flags]] = []
        """Each with the prefixes around it, and the routers that have a route of its length."""
        reaches = cache(self._reaches)
        for destination, subnet in self._destinations(addressings):
            if around := self._around(subnet):
                routers = reaches(destination).copy()
                routers[graph.destinations.owners(destination)] = False
                self._nested.append((str(subnet), around, routers))
        for ports in links.segments.values() if links else ():
            ends = (each.ports[port] for each in addressings.values() for port in ports if port in each.ports)
            for subnet in dict.fromkeys(ip_network(end.prefix, strict=False) for end in ends):
                if subnet not in self._announced and (around := self._around(subnet)):
                    routers = np.logical_and.reduce([reaches(port.router) for port in ports])
                    self._nested.append((str(subnet), around, routers))

    def discards(self, router: int, tables: Mapping[str, Table]) -> list[str]:
        """Return the prefixes that need a discard route on a router with these tables.

        One that has a table needs it whatever covers it, since other routers' backups bring its packets here.
        """
        backed = {prefix for prefix, table in tables.items() if table.alternates or table.tunnel}
        return [
            prefix
            for prefix, around, routers in self._nested
            if routers[router] and (prefix in tables or not backed.isdisjoint(around))
        ]

    def _destinations(self, addressings: Mapping[int, Addressing]) -> Iterator[tuple[int, Subnet]]:
        graph = self._planner.graph
        for addressing in addressings.values():
            yield from ((router, ip_network(own.prefix)) for router, own in addressing.loopbacks.items())
        for destination in range(graph.size, len(graph.destinations)):
            prefix = graph.destinations.prefix(destination)
            if prefix and prefix.version in addressings:
                yield destination, prefix

    def _around(self, subnet: Subnet) -> list[str]:
        lengths = (length for version, length in self._lengths if version == subnet.version)
        wider = (subnet.supernet(new_prefix=length) for length in lengths if length < subnet.prefixlen)
        return [str(prefix) for prefix in wider if prefix in self._announced]

    def _reaches(self, destination: int) -> Flags:
        """For each router whether it owns a destination or has a route of its own to it."""
        primaries = self._planner.solver.paths.by_metric.primaries(destination)
        reaches: Flags = primaries.first != NONE
        reaches[primaries.by_default] = False
        reaches[primaries.owners] = True
        return reaches
