"""The network that IS-IS LSPs describe."""

from collections import defaultdict
from collections.abc import Sequence

from sparehop.model.addresses import Subnet, prefix_of
from sparehop.readers.draft import ROUTING_FIELDS, Draft
from sparehop.readers.linkstate.isis.levels import LEVEL_1, LEVEL_2, Levels
from sparehop.readers.linkstate.isis.links import add_listed_addresses, segments_of
from sparehop.readers.linkstate.isis.lsp import FIRST, ROUTER, Lsp, Node
from sparehop.readers.linkstate.isis.names import Names
from sparehop.readers.linkstate.isis.system_ids import infer_from_listings, infer_hostnames
from sparehop.readers.linkstate.overlap import across_areas
from sparehop.readers.linkstate.prefixes import Announcement, add_prefixes, link_subnets, owners_of, routable
from sparehop.readers.linkstate.segments import Segment, check_neighbours

COMMAND = "`show isis database detail`"

_LARGEST_PREFIX_METRIC = 0xFE000000
"""RFC 5305 keeps a prefix of a greater metric out of the shortest paths."""


def add_database(draft: Draft, lsps: list[Lsp], names: Names) -> None:
    """Add the routers, links and prefixes of both levels."""
    draft.stated = ROUTING_FIELDS
    names.settle(lsps)
    infer_from_listings(lsps, names.hostnames)
    levels, purged = _newest(draft, lsps)
    for level in levels.values():
        infer_hostnames(level, names.hostnames)
        for lsp in level:
            if lsp.node.pseudonode == ROUTER:
                draft.router(lsp.node.system)
    for level in levels.values():
        names.name_neighbours(level)
    _check_whole(draft, lsps, levels, {node.system for nodes in purged.values() for node in nodes})
    by_level = {name: segments_of(draft, name, level, purged[name]) for name, level in levels.items()}

    routers = [(name, lsp) for name, level in levels.items() for lsp in level if lsp.node.pseudonode == ROUTER]
    identities: dict[str, list[str]] = defaultdict(list)
    for field in ("router_ids", "own_addresses"):
        for _, lsp in routers:
            identities[lsp.node.system] += getattr(lsp, field)
    announced, down = _announcements(routers)
    segments = across_areas(draft, by_level, announced)
    add_listed_addresses(segments, announced, identities)
    of_links = _of_links(announced, segments, identities)
    sorting = Levels(draft, segments, [a for a in announced if a.prefix not in of_links], identities)
    has_levels = _needs_levels(segments, routers, sorting.own)
    for segment in segments:
        draft.segment(segment.name, segment.ports, ",".join(segment.areas) if has_levels else None)
    add_prefixes(draft, sorting.own, identities, sorting.of_router if has_levels else None)
    if has_levels or down:
        sorting.add_leaks([announcement for announcement in down if announcement.prefix not in of_links])
    _add_flags(draft, routers, sorting.of_router if has_levels else {})


def _newest(draft: Draft, lsps: list[Lsp]) -> tuple[dict[str, list[Lsp]], dict[str, set[Node]]]:
    """Return each level's live LSPs, level 1 first, and the nodes whose first fragment is purged."""
    newest: dict[str, dict[tuple[Node, str], Lsp]] = defaultdict(dict)
    for lsp in lsps:
        if lsp.has_body or lsp.expired:
            level, key = newest[LEVEL_1 if lsp.level == "1" else LEVEL_2], (lsp.node, lsp.fragment)
            level[key] = max(
                level.get(key, lsp), lsp, key=lambda copy: (copy.sequence, copy.expired, len(copy.reaches))
            )
    levels, purged = {}, {}
    for name, level in sorted(newest.items()):
        for lsp in level.values():
            if lsp.expired:
                draft.warn("purged LSPs were left out", f"{'.'.join(lsp.node)}-{lsp.fragment}")
            elif (lsp.node, FIRST) not in level:
                draft.warn("LSPs whose first fragment is not in the dump were left out", ".".join(lsp.node))
        first = {node: lsp for (node, fragment), lsp in level.items() if fragment == FIRST}
        purged[name] = {node for node, lsp in first.items() if lsp.expired}
        live = first.keys() - purged[name]
        levels[name] = [lsp for lsp in level.values() if lsp.node in live and not lsp.expired]
    return levels, purged


def _check_whole(draft: Draft, lsps: Sequence[Lsp], levels: dict[str, list[Lsp]], purged: set[str]) -> None:
    """Hold the routers against those that the dump's rows and adjacencies name."""
    named = [lsp.node.system for lsp in lsps if lsp.node.pseudonode == ROUTER and lsp.fragment == FIRST]
    named += [reach.node.system for level in levels.values() for lsp in level for reach in lsp.reaches]
    absent = [router for router in dict.fromkeys(named) if router not in draft.routers and router not in purged]
    check_neighbours(draft, absent, COMMAND)


def _announcements(routers: Sequence[tuple[str, Lsp]]) -> tuple[list[Announcement], list[Announcement]]:
    """Return what is announced, and apart from it what is marked as passed down into level 1."""
    announced: list[Announcement] = []
    down: list[Announcement] = []
    for level, lsp in routers:
        for route in lsp.routes:
            if route.metric <= _LARGEST_PREFIX_METRIC and (prefix := routable(route.prefix)):
                listed = down if route.down and level == LEVEL_1 else announced
                listed.append(Announcement(lsp.node.system, prefix, route.metric, level))
    return announced, down


def _of_links(announced: list[Announcement], segments: list[Segment], identities: dict[str, list[str]]) -> set[Subnet]:
    """Return the links' subnets, each judged within one level, since border routers pass them on too."""
    found: set[Subnet] = set()
    for level in (LEVEL_1, LEVEL_2):
        found |= link_subnets((a for a in announced if a.area == level and a.prefix not in found), segments)
    # On a PPP link, each end announces the other's address, which that router lists but does not announce.
    claimants = {prefix_of(address): router for router, addresses in identities.items() for address in addresses}
    neighbours = {frozenset(port.router for port in segment.ports) for segment in segments}
    for prefix, owners in owners_of(announced).items():
        if prefix in claimants and claimants[prefix] not in owners and {claimants[prefix], *owners} in neighbours:
            found.add(prefix)
    return found


def _needs_levels(segments: Sequence[Segment], routers: Sequence[tuple[str, Lsp]], own: list[Announcement]) -> bool:
    """Whether any route depends on the levels."""
    kinds = {tuple(segment.areas) for segment in segments if len(segment.ports) > 1}
    if kinds == {(LEVEL_1,)}:
        return any(lsp.attached for level, lsp in routers if level == LEVEL_1)
    if kinds == {(LEVEL_1, LEVEL_2)}:
        # An owner in level 1 wins over a nearer one in level 2.
        in_level_1 = owners_of(a for a in own if a.area == LEVEL_1)
        return any(a.prefix in in_level_1 and a.router not in in_level_1[a.prefix] for a in own)
    return len(kinds) > 1


def _add_flags(draft: Draft, routers: Sequence[tuple[str, Lsp]], levels_of: dict[str, set[str]]) -> None:
    """The flags of a router's first fragment count."""
    overloaded: dict[str, set[bool]] = defaultdict(set)
    for level, lsp in routers:
        router, levels = lsp.node.system, levels_of.get(lsp.node.system, set())
        if lsp.fragment == FIRST:
            overloaded[router].add(lsp.overloaded)
            if level == LEVEL_1 and levels and lsp.overloaded and lsp.attached:
                draft.warn(
                    "these routers are overloaded and yet attached; the plan sends them no default route, "
                    "but FRR does, so default routes in their area may differ",
                    router,
                )
            if level == LEVEL_1 and LEVEL_1 in levels and lsp.attached not in (None, LEVEL_2 in levels):
                draft.router(router, attached=lsp.attached)
    for router, states in overloaded.items():
        if True in states:
            draft.router(router, transit=False)
            draft.warn("these routers set the overload bit, so they carry no traffic for others", router)
        if len(states) > 1:
            draft.warn(
                "these routers set the overload bit in one level only, so routes in the other may differ", router
            )
