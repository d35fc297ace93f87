"""From what each router advertises to the links that both ends agree on."""

import ipaddress
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from sparehop.model.addresses import host_of
from sparehop.model.errors import InputError, listing
from sparehop.readers.draft import Draft, Port
from sparehop.readers.links import best_pairs

IPV4 = r"\d{1,3}\.\d{1,3}\.\d{1,3}\.\d{1,3}"
VRF_MARK = "/"
"""What stands between an instance and its VRF."""


@dataclass
class Adjacency:
    """One router's half of a point-to-point link."""

    port: Port
    neighbour: str
    neighbour_address: str | None = None


@dataclass
class Segment:
    """A link or a LAN, and the areas or levels that it is in."""

    name: str
    ports: list[Port]
    areas: list[str]


@dataclass
class Subnets:
    """The IPv4 prefixes that a router advertises: for each length, the numbers of the networks."""

    by_length: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))

    def add(self, address: str, length: int) -> None:
        if 0 < length < 32:
            self.by_length[length].add(number_of(address) >> (32 - length))

    def with_length(self, address: str | None) -> str | None:
        """Return an address with the length of the longest prefix that holds it, or bare if none does."""
        number = number_of(address)
        lengths = [length for length, networks in self.by_length.items() if number >> (32 - length) in networks]
        return f"{address}/{max(lengths)}" if lengths and number else address


@lru_cache(maxsize=4096)
def number_of(address: str | None) -> int:
    """Return an IPv4 address as a number, ignoring a prefix length; 0 for anything else."""
    try:
        return int(ipaddress.IPv4Address((address or "").partition("/")[0]))
    except ValueError:
        return 0


def instance_name(instance: str, heading: str) -> str:
    """Return what tells an instance apart: its name, and the VRF that its heading gives unless that is the default."""
    vrf = re.search(r"\bVRF:? ([^\s)]+)", heading)
    return f"{instance}{VRF_MARK}{vrf[1]}" if vrf and vrf[1] != "default" else instance


def check_instance(wanted: str | None, found: Iterable[str], noun: str) -> None:
    """Refuse an instance that the dump does not hold."""
    if wanted is not None and wanted not in (names := list(found)):
        raise InputError(f"the dump has no {noun} {wanted!r}; it has {listing([repr(n) for n in names if n]) or 'one'}")


def two_way(draft: Draft, adjacencies: Iterable[Adjacency]) -> Iterator[list[Port]]:
    """Yield the two ports of each link that both routers advertise. Routers ignore the others, and so do we."""
    by_ends: dict[tuple[str, str], list[Adjacency]] = defaultdict(list)
    for adjacency in adjacencies:
        by_ends[adjacency.port.router, adjacency.neighbour].append(adjacency)
    paired: set[int] = set()
    for (router, neighbour), forth in by_ends.items():
        back = by_ends.get((neighbour, router), []) if router != neighbour else []
        if not any(id(adjacency) in paired for adjacency in forth):
            forth, back = (sorted(side, key=lambda half: number_of(half.port.address)) for side in (forth, back))
            pairs = [(forth[i], back[j]) for i, j in sorted(best_pairs(forth, back, _likeness))]
            if len({(a.port.metric, b.port.metric) for a, b in pairs if not any(_likeness(a, b))}) > 1:
                draft.warn("parallel links without addresses were paired in order", f"{router} to {neighbour}")
            for near, far in pairs:
                paired |= {id(near), id(far)}
                near.port.address = near.port.address or far.neighbour_address
                far.port.address = far.port.address or near.neighbour_address
                yield [near.port, far.port]
        if neighbour in draft.routers and not all(id(adjacency) in paired for adjacency in forth):
            draft.warn("adjacencies that only one end advertises were left out", f"{router} to {neighbour}")


def _likeness(one: Adjacency, other: Adjacency) -> tuple[float, ...]:
    near, far = number_of(one.port.address), number_of(other.port.address)
    named = (far and far == number_of(one.neighbour_address)) or (near and near == number_of(other.neighbour_address))
    shared_bits = 32 - (near ^ far).bit_length() if near and far else 0
    hosts = [host_of(half.port.address6) for half in (one, other)]
    if not shared_bits and hosts[0] and hosts[1]:
        shared_bits = 128 - (int(hosts[0].network_address) ^ int(hosts[1].network_address)).bit_length()
    return bool(named), shared_bits, one.port.metric == other.port.metric


def across_areas(draft: Draft, by_area: dict[str, list[Segment]]) -> list[Segment]:
    """Return each segment once, though it may be in several areas or levels. The first gives its metrics."""
    segments: list[Segment] = []
    by_routers: dict[frozenset[str], list[Segment]] = defaultdict(list)
    for listed in by_area.values():
        later: dict[frozenset[str], list[Segment]] = defaultdict(list)
        for segment in listed:
            later[frozenset(port.router for port in segment.ports)].append(segment)
        repeats = set()
        for routers, others in later.items():
            for i, j in best_pairs(by_routers[routers], others, _sameness):
                _absorb(draft, by_routers[routers][i], others[j])
                repeats.add(id(others[j]))
            by_routers[routers] += [other for other in others if id(other) not in repeats]
        segments += [segment for segment in listed if id(segment) not in repeats]
    return segments


def _metrics(segment: Segment) -> dict[str, float | None]:
    return {port.router: port.metric for port in segment.ports}


def _sameness(one: Segment, other: Segment) -> tuple[float, ...] | None:
    """Only addresses or interface numbers prove two segments apart. In doubt they are one, which claims no cover."""
    both = one.ports, other.ports
    addresses = [{number_of(port.address) for port in ports} - {0} for ports in both]
    indexes = [{(port.router, port.index) for port in ports if port.index} for ports in both]
    if (all(addresses) and addresses[0].isdisjoint(addresses[1])) or (all(indexes) and indexes[0] != indexes[1]):
        return None
    return all(addresses), _metrics(one) == _metrics(other)


def _absorb(draft: Draft, segment: Segment, repeat: Segment) -> None:
    if _metrics(segment) != _metrics(repeat):
        draft.warn(
            f"these links have other metrics in {repeat.areas[0]} than in {segment.areas[0]}, whose were kept; "
            f"routes over them in {repeat.areas[0]} may differ",
            segment.name,
        )
    segment.areas += [area for area in repeat.areas if area not in segment.areas]
    # An adjacency in a second OSPF area gives the neighbour's address, and has no subnet of its own.
    others = {port.router: port for port in repeat.ports}
    for port in segment.ports:
        other = others[port.router]
        if other.address and (not port.address or ("/" in other.address and "/" not in port.address)):
            port.address = other.address
        port.groups = [*port.groups, *other.groups]
        port.capacity = port.capacity or other.capacity


def check_neighbours(draft: Draft, absent: Sequence[str], command: str) -> None:
    """Refuse a dump that lacks many of the routers that it names. Of a few, which may just have left, warn."""
    named = len(draft.routers) + len(absent)
    if 2 * len(absent) >= named or (len(absent) > 1 and 4 * len(absent) > named):
        raise InputError(
            f"the dump is cut short, or holds only part of the database: of {named:,} routers that it names, it lacks "
            f"the links of {listing([name[:60] for name in absent])}; capture all of {command}, with paging off"
        )
    for router in absent:
        draft.warn("neighbours that have no advertisement of their own in the dump were left out", router)
