"""What packets are sent to: each router, and each prefix that routers announce."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from sparehop.model.addresses import Subnet, host_of, prefix_of
from sparehop.model.areas import LEVEL_1, area_names
from sparehop.model.errors import InputError, check_type

if TYPE_CHECKING:
    from sparehop.model.graph import Graph


class Announcement(NamedTuple):
    """One router's claim to a destination."""

    router: int
    cost: int
    """Scaled as the graph's costs are."""
    areas: frozenset[str]


class Destinations:
    """Numbered with the routers first, each as its own number, and then the prefixes."""

    def __init__(self, graph: "Graph") -> None:
        self._graph = graph
        routers = graph.topology.routers
        self._loopbacks = [[host for host in map(host_of, (r.loopback, r.loopback6)) if host] for r in routers]
        announced: dict[Subnet, list[Announcement]] = defaultdict(list)
        for prefix, announcement in _listed(graph):
            announced[prefix].append(announcement)
        holders: dict[Subnet, list[int]] = defaultdict(list)
        for router, hosts in enumerate(self._loopbacks):
            for host in dict.fromkeys(hosts):
                holders[host].append(router)

        self._numbers: dict[Subnet, int] = {}
        self._announced: dict[int, list[Announcement]] = {}
        for host, holding in holders.items():
            listing = {announcement.router for announcement in announced.get(host, ())}
            if len(listing.union(holding)) > 1:
                # An address that two routers announce is nobody's loopback.
                announced[host] += [self._at_home(router) for router in holding if router not in listing]
                continue
            self._numbers[host] = holding[0]
            if listing:
                self._announced.setdefault(holding[0], [own._replace(cost=0) for own in announced.pop(host)])
        for prefix, announcements in _default_routes(graph):
            announced.setdefault(prefix, announcements)

        self._prefixes = sorted(announced, key=lambda prefix: (prefix.version, prefix))
        for number, prefix in enumerate(self._prefixes, graph.size):
            self._numbers[prefix], self._announced[number] = number, announced[prefix]
        texts = [str(prefix) for prefix in self._prefixes]
        spelt = [f"prefix {text}" if text in graph.numbers else text for text in texts]
        self.ids = [*graph.ids, *spelt]
        self.labels = [*graph.labels, *spelt]

    def __len__(self) -> int:
        return len(self.ids)

    def find(self, reference: str) -> int:
        """Return the number of a router given by id, name or loopback, or of a prefix."""
        check_type(reference, str, "a prefix, or a router's id or name as a string")
        try:
            return self._graph.find(reference)
        except InputError:
            prefix = prefix_of(reference.removeprefix("prefix "))
            if prefix is None:
                raise
        if prefix in self._numbers:
            return self._numbers[prefix]
        around = [known for known in self._prefixes if known.version == prefix.version and known.overlaps(prefix)]
        hint = f" (did you mean '{max(around, key=lambda known: known.prefixlen)}'?)" if around else ""
        raise InputError(f"no router announces {prefix}{hint}")

    def announcements(self, destination: int) -> list[Announcement]:
        """Return who announces a destination, where, and at what cost."""
        return self._announced.get(destination) or [self._at_home(destination)]

    def owners(self, destination: int) -> list[int]:
        """Return the routers at which a packet has arrived."""
        if destination < self._graph.size:
            return [destination]
        return sorted({announcement.router for announcement in self._announced[destination]})

    def prefix(self, destination: int) -> Subnet | None:
        """Return a destination's prefix. A router's is its first loopback, if it has one."""
        if destination < self._graph.size:
            return next(iter(self._loopbacks[destination]), None)
        return self._prefixes[destination - self._graph.size]

    def _at_home(self, router: int) -> Announcement:
        return Announcement(router, 0, self._graph.areas.home(router))


def _listed(graph: "Graph") -> Iterator[tuple[Subnet, Announcement]]:
    costs = iter(graph.prefix_cost.tolist())
    for number, router in enumerate(graph.topology.routers):
        for listed in router.prefixes:
            prefix = prefix_of(listed.prefix)
            assert prefix
            yield prefix, Announcement(number, next(costs), area_names(listed.area) or graph.areas.home(number))


def _default_routes(graph: "Graph") -> Iterator[tuple[Subnet, list[Announcement]]]:
    """Yield the default route that IS-IS gives to routers that have level 1 alone, for each IP version in use."""
    areas, routers = graph.areas, graph.topology.routers
    # It is announced in no level: the attached bit stands in for that.
    attached = [Announcement(router, 0, frozenset()) for router in areas.attached]
    if attached and frozenset([LEVEL_1]) in areas.of_router:
        has_ipv6 = any(router.loopback6 for router in routers)
        has_ipv4 = any(router.loopback for router in routers) or not has_ipv6
        for text, is_used in (("0.0.0.0/0", has_ipv4), ("::/0", has_ipv6)):
            if is_used and (prefix := prefix_of(text)):
                yield prefix, attached
