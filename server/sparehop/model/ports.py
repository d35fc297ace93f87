"""Which link ends are one interface. On a LAN, one port carries a router's links to all the others."""

from collections.abc import Hashable, Iterator

import numpy as np
from numpy.typing import NDArray

from sparehop.model.addresses import host_of
from sparehop.model.topology import LAN_PREFIX, Topology

_Mark = tuple[str, str, Hashable]
"""A router, a kind of mark, and its value."""


class Ports:
    """The ports of a topology, each numbered as one of the arcs that leave through it.

    Link ends of one router are one port if they share an interface name. An end without a name joins the port that
    has its address or, if it has none, the port on its LAN.
    """

    def __init__(self, topology: Topology) -> None:
        first_with: dict[_Mark, int] = {}
        self.of_arc = np.arange(2 * len(topology.links))
        self._lans: dict[int, list[int]] = {}
        # Named ends go first, so that the others find their port whichever way the links are listed.
        for arc, marks, wanted in sorted(_marked_ends(topology), key=lambda end: end[2][0][1] != "name"):
            port = next((first_with[mark] for mark in wanted if mark in first_with), arc)
            for mark in marks:
                first_with.setdefault(mark, port)
            if port != arc:
                self.of_arc[arc] = port
                self._lans.setdefault(port, [port]).append(arc)
        self.is_shared: NDArray[np.bool_] = np.isin(self.of_arc, list(self._lans))
        """For each arc whether others leave through its port."""
        self.on_lan: NDArray[np.bool_] = self.is_shared[::2] | self.is_shared[1::2]
        """For each link whether either of its ports is shared."""
        self.any_shared = bool(self._lans)

    def links(self, arc: int) -> frozenset[int]:
        """Return the links that go down with the port that an arc leaves through."""
        return frozenset(other // 2 for other in self._lans.get(int(self.of_arc[arc]), (arc,)))

    def failing_with(self, link: int) -> frozenset[int]:
        """Return the links that go down with a link, which fails with the ports at both its ends."""
        return self.links(2 * link) | self.links(2 * link + 1) if self.on_lan[link] else frozenset((link,))

    def segment(self, link: int) -> frozenset[int]:
        """Return all links of a link's LAN, or else the link alone."""
        found, seen = [link], {link}
        for member in found:
            found += self.failing_with(member) - seen
            seen.update(found[len(seen) :])
        return frozenset(seen)


def _marked_ends(topology: Topology) -> Iterator[tuple[int, list[_Mark], list[_Mark]]]:
    """Yield each arc that has any mark of its port: all its marks, and those by which it joins another's port."""
    routers = {router.id: router for router in topology.routers}
    for number, link in enumerate(topology.links):
        ends = (
            (link.a, link.a_interface, link.a_address, link.a_address6),
            (link.b, link.b_interface, link.b_address, link.b_address6),
        )
        for side, (router, name, address, address6) in enumerate(ends):
            if not (name or address or address6 or link.groups):
                continue
            # Unnumbered links borrow the loopback, and many interfaces may have one link-local address.
            borrowed = (host_of(routers[router].loopback), host_of(routers[router].loopback6))
            hosts = [host for host in map(host_of, (address, address6)) if host and host not in borrowed]
            names: list[_Mark] = [(router, "name", name.strip())] if name and name.strip() else []
            addresses: list[_Mark] = [
                (router, "address", host) for host in hosts if host.version == 4 or not host.is_link_local
            ]
            lans: list[_Mark] = [(router, "lan", group) for group in link.groups if group.startswith(LAN_PREFIX)]
            if names or addresses or lans:
                yield 2 * number + side, [*names, *addresses, *lans], names or addresses or lans
