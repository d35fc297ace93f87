"""The network that OSPF's LSAs describe."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from sparehop.model.addresses import Subnet, prefix_of
from sparehop.model.errors import InputError, listing
from sparehop.readers.draft import Draft
from sparehop.readers.figures import required_figure
from sparehop.readers.linkstate.ospf.links import borrowed_addresses, segments_of
from sparehop.readers.linkstate.ospf.lsa import BACKBONE, Lsa, area_name, length_of
from sparehop.readers.linkstate.overlap import across_areas
from sparehop.readers.linkstate.prefixes import Announcement, add_prefixes, covering, is_host, link_subnets, routable
from sparehop.readers.linkstate.segments import (
    VRF_MARK,
    Segment,
    check_instance,
    check_neighbours,
    number_of,
)

_COMMANDS = "the router and network LSAs"

_DRAINED_SUMMARY = 0xFF0000
"""What FRR and Cisco put in the summaries of a router that advertises the maximum metric."""

Databases = dict[tuple[str, str], list[Lsa]]
"""The newest LSAs of each area, and of each process where one router has the area in several."""


def add_database(draft: Draft, lsas: list[Lsa], process: str | None) -> None:
    """Add the routers, links and prefixes of all areas."""
    for lsa in lsas:
        lsa.area = area_name(lsa.area)
    databases = _newest(draft, _of_process(draft, lsas, process))
    live = [lsa for database in databases.values() for lsa in database if not lsa.expired]
    routers = [lsa for lsa in live if lsa.kind == "router"]
    if not any(lsa.entries for lsa in routers):
        raise InputError(
            "the dump has no router LSA with its links; capture `show ip ospf database router` and `... network`, "
            "on Junos `show ospf database extensive`, on Nokia `show router ospf database detail`, "
            "on Huawei `display ospf lsdb router` and `... network`, or on MikroTik `/routing ospf lsa print detail`"
        )
    draft.stated = ("area", "prefixes", "attached", "leaks")
    lans = {entry.id for lsa in routers for entry in lsa.entries if entry.kind == "lan"}
    members = [router for lsa in live if lsa.id in lans for router in lsa.attached if router != lsa.advertiser]
    _add_routers(draft, routers, members, flushed={lsa.id for lsa in lsas if lsa.kind == "router" and lsa.expired})
    borrowed = borrowed_addresses(routers)
    by_area = {
        f"{area} {process}": segments_of(draft, area, database, borrowed)
        for (area, process), database in databases.items()
    }
    announced = list(_announcements(routers))
    segments = across_areas(draft, by_area, announced)
    has_areas = len({frozenset(segment.areas) for segment in segments}) > 1
    for segment in segments:
        draft.segment(segment.name, segment.ports, ",".join(sorted(segment.areas)) if has_areas else None)

    of_links = link_subnets(announced, segments) | _half_links(routers, borrowed)
    own = [announcement for announcement in announced if announcement.prefix not in of_links]
    identities = {lsa.id: [lsa.id, *(e.data for e in lsa.entries if e.data in borrowed)] for lsa in routers}
    add_prefixes(draft, own, identities, _usual_areas(segments) if has_areas else None)
    _warn_of_other_routes(draft, live, own, of_links)


def _of_process(draft: Draft, lsas: list[Lsa], process: str | None) -> list[Lsa]:
    processes = list(dict.fromkeys(lsa.process for lsa in lsas if lsa.process))
    check_instance(process, processes, "OSPF process")
    if process is not None:
        return [lsa for lsa in lsas if lsa.process == process]
    in_vrfs = [name for name in processes if VRF_MARK in name]
    if 0 < len(in_vrfs) < len(processes):
        draft.warn(f"the OSPF processes in VRFs were left out; name an instance to read {listing(in_vrfs)}")
        processes = [name for name in processes if VRF_MARK not in name]
        lsas = [lsa for lsa in lsas if VRF_MARK not in lsa.process]
    if len(processes) > 1:
        draft.warn(f"the OSPF processes {listing(processes)} were read as one; name an instance to read one alone")
    return lsas


def _newest(draft: Draft, lsas: list[Lsa]) -> Databases:
    # A process's number is its router's own affair. Only two on one router are surely two databases.
    processes: dict[tuple[str, str], set[str]] = defaultdict(set)
    for lsa in lsas:
        processes[lsa.area, lsa.viewer].add(lsa.process)
    divided = {area for (area, viewer), names in processes.items() if viewer and len(names) > 1}

    def recency(lsa: Lsa) -> tuple[int, bool, int]:
        # Sequence numbers are signed. Of two equal ones, a capture may have cut one short.
        return lsa.sequence ^ 0x80000000, lsa.expired, len(lsa.entries) + len(lsa.attached)

    newest: dict[tuple[str, str], dict[tuple[str, ...], Lsa]] = defaultdict(dict)
    for lsa in lsas:
        if lsa.id:
            database = newest[lsa.area, lsa.process if lsa.area in divided else ""]
            key = lsa.kind, lsa.id, "" if lsa.kind == "router" else lsa.advertiser
            database[key] = max(database.get(key, lsa), lsa, key=recency)
    for database in newest.values():
        for lsa in database.values():
            if lsa.expired and lsa.kind in ("router", "network"):
                draft.warn("LSAs that have reached their maximum age were left out", lsa.id)
    return {
        key: [lsa for lsa in newest[key].values() if not lsa.expired or lsa.kind == "network"]
        for key in sorted(newest, key=lambda key: key[0] != BACKBONE)
    }


def _add_routers(draft: Draft, routers: list[Lsa], members: list[str], flushed: set[str]) -> None:
    """Add the routers, once the dump is seen to hold what it says it does. `members` are those that LANs list."""
    declared = sum(max(lsa.declared, len(lsa.entries)) for lsa in routers)
    listed = sum(len(lsa.entries) for lsa in routers)
    if 3 * listed < declared:
        raise InputError(
            f"the dump is cut short: its routers declare {declared:,} links, and it lists {listed:,}; "
            f"capture all of {_COMMANDS}, with paging off"
        )
    for lsa in routers:
        if len(lsa.entries) < lsa.declared:
            draft.warn("the dump is cut short: these routers declare more links than it lists", lsa.id)
        draft.router(lsa.id, name=None if number_of(lsa.advertiser) else lsa.advertiser)
    named = (entry.id for lsa in routers for entry in lsa.entries if entry.kind == "neighbour" and entry.id)
    absent = [
        router for router in dict.fromkeys([*named, *members]) if router not in draft.routers and router not in flushed
    ]
    # Of a LAN whose designated router is not in the dump, only that router's address is known.
    on_lans = [entry for lsa in routers for entry in lsa.entries if entry.kind == "lan" and entry.data]
    speakers = {entry.id for entry in on_lans} - {entry.data for entry in on_lans} - {""}
    check_neighbours(draft, absent or ([] if flushed else sorted(speakers)), _COMMANDS)


def _announcements(routers: Sequence[Lsa]) -> Iterator[Announcement]:
    for lsa in routers:
        costs = {(entry.id, entry.metric) for entry in lsa.entries if entry.kind == "neighbour"}
        for entry in lsa.entries:
            # On an unnumbered link, a router may announce its neighbour's address at the link's cost.
            if entry.kind == "stub" and entry.data and entry.metric and (entry.id, entry.metric) not in costs:
                metric = required_figure(entry.metric, "metric", entry.place, most=1 << 24)
                if prefix := routable(f"{entry.id}/{length_of(entry.data)}"):
                    yield Announcement(lsa.id, prefix, metric, lsa.area)


def _half_links(routers: Sequence[Lsa], borrowed: set[str]) -> set[Subnet]:
    """Return the addresses and small subnets of adjacencies, which are no destinations even where one was left out."""
    addresses = {e.data for lsa in routers for e in lsa.entries if e.kind == "neighbour"} - borrowed
    numbers = {number_of(address) for address in addresses} - {0}
    found = set()
    for entry in (entry for lsa in routers for entry in lsa.entries if entry.kind == "stub"):
        start, length = number_of(entry.id), length_of(entry.data)
        if 30 <= length <= 32 and not numbers.isdisjoint(range(start, start + (1 << 32 - length))):
            found.add(routable(f"{entry.id}/{length}"))
    return {prefix for prefix in found if prefix}


def _usual_areas(segments: Sequence[Segment]) -> dict[str, set[str]]:
    areas: dict[str, set[str]] = defaultdict(set)
    for segment in segments:
        for port in segment.ports if len(segment.ports) > 1 else ():
            areas[port.router].update(segment.areas)
    return {router: {BACKBONE} if BACKBONE in own else own for router, own in areas.items()}


def _warn_of_other_routes(draft: Draft, lsas: Sequence[Lsa], own: list[Announcement], of_links: set[Subnet]) -> None:
    """Say where the summary and external LSAs show routes that the network's own prefixes do not explain."""
    known = {announcement.prefix for announcement in own} | of_links
    known |= {prefix for lsa in lsas if lsa.kind == "network" and (prefix := prefix_of(lsa.prefix))}
    link_addresses = set(filter(is_host, of_links))
    summaries: dict[str, dict[Subnet, None]] = defaultdict(dict)
    for lsa in lsas:
        if lsa.kind == "external":
            draft.warn("external routes are not modelled, so these are no destinations", lsa.prefix)
        elif lsa.kind == "summary" and "/" in lsa.prefix:
            if lsa.metric >= _DRAINED_SUMMARY:
                draft.warn(
                    "these border routers give their summaries the maximum metric, which is not modelled, "
                    "so routes between areas through or to them may differ",
                    lsa.advertiser,
                )
            summaries[lsa.area] |= dict.fromkeys(filter(None, [prefix_of(lsa.prefix)]))
    for area, prefixes in summaries.items():
        unknown = [prefix for prefix in prefixes if prefix not in known]
        ranges = covering(unknown, known - link_addresses)
        # Without its network LSA, a LAN's subnet is known only by the addresses in it.
        lans = covering(unknown, link_addresses) - ranges
        unknown = [prefix for prefix in unknown if prefix not in lans]
        for prefix in unknown:
            if not prefix.prefixlen:
                draft.warn(
                    "the default route of a stub area is not modelled, so routes that leave these areas may differ",
                    area,
                )
            elif prefix in ranges:
                draft.warn(
                    "summary ranges are not modelled, so routes from other areas into these may differ", str(prefix)
                )
            else:
                draft.warn("these prefixes are no destinations, since their area is not in the dump", str(prefix))
        inside = {announcement.prefix for announcement in own if announcement.area == area}
        if not ranges and all(prefix.prefixlen for prefix in unknown):
            for prefix in (a.prefix for a in own if a.prefix not in inside and a.prefix not in prefixes):
                draft.warn(f"area {area} has no summary of these prefixes, so its routes there may differ", str(prefix))
