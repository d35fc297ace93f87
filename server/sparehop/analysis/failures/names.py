"""What is down, as users name it."""

from collections.abc import Iterable

from pydantic import Field

from sparehop.forwarding.failure import Failure
from sparehop.model.addresses import host_of
from sparehop.model.errors import InputError, check_type, listing, suggestion
from sparehop.model.graph import Graph
from sparehop.model.topology import Id, Record

Names = Iterable[str] | str
"""Several ids or names, or just one."""


class Failed(Record):
    """Links, routers, risk groups and ports that are down at the same time."""

    links: tuple[Id, ...] = ()
    """A link fails with the ports at both its ends, which on a LAN other links use too."""
    routers: tuple[Id, ...] = ()
    """A request may give names; a result gives ids."""
    groups: tuple[Id, ...] = ()
    ports: tuple[str, ...] = Field(default=(), exclude_if=lambda ports: not ports)
    """Each is ROUTER:INTERFACE. The interface's address, or the id of one of its links, does as well as its name."""


def resolve(
    graph: Graph, links: Names = (), routers: Names = (), groups: Names = (), ports: Names = ()
) -> tuple[Failed, Failure]:
    """Look the names up. Raises InputError, with a suggestion, for one that is unknown."""
    numbers = {link: number for number, link in enumerate(graph.link_ids)}
    links, groups = _distinct(links, "links"), _distinct(groups, "groups")
    for link in links:
        if link not in numbers:
            raise InputError(f"unknown link {link!r}{_link_suggestion(graph, link)}")
    for group in groups:
        if group not in (known := graph.group_links):
            hint = suggestion(group, known) if known else "; no link of this network is in a risk group"
            raise InputError(f"unknown risk group {group!r}{hint}")
    down = dict.fromkeys(map(graph.find, _distinct(routers, "routers")))
    arcs = dict.fromkeys(_find_port(graph, port) for port in _distinct(ports, "ports"))

    parts = [
        *(Failure.of_link(graph, numbers[link]) for link in links),
        *(Failure.of_router(graph, router) for router in down),
        *(Failure.of_group(graph, group) for group in groups),
        *(Failure.of_port(graph, arc) for arc in arcs),
    ]
    named = tuple(port_name(graph, arc) for arc in arcs)
    failed = Failed(links=links, routers=tuple(graph.ids[router] for router in down), groups=groups, ports=named)
    return failed, Failure.of_all(parts)


def port_name(graph: Graph, arc: int) -> str:
    """Return what `Failed` calls the port that an arc leaves through."""
    port = int(graph.ports.of_arc[arc])
    return f"{graph.ids[graph.tail[port]]}:{_spellings(graph, port)[0]}"


def _spellings(graph: Graph, arc: int) -> list[str]:
    link = graph.topology.links[arc // 2]
    ends = ((link.a_interface, link.a_address, link.a_address6), (link.b_interface, link.b_address, link.b_address6))
    name, *addresses = ends[arc % 2]
    router = graph.topology.routers[graph.tail[arc]]
    borrowed = (host_of(router.loopback), host_of(router.loopback6))
    hosts = [host for host in map(host_of, addresses) if host and host not in borrowed and not host.is_link_local]
    return [*filter(None, [(name or "").strip()]), *(str(host.network_address) for host in hosts), link.id]


def _find_port(graph: Graph, text: str) -> int:
    """Ids and IPv6 addresses can hold colons themselves, so each is tried as the one between router and interface."""
    hint = "; give ROUTER:INTERFACE"
    for colon in (place for place, letter in enumerate(text) if letter == ":"):
        try:
            router = graph.find(text[:colon])
        except InputError:
            continue
        spelt = {arc: _spellings(graph, arc) for arc in graph.arcs_from[router]}
        wanted = text[colon + 1 :]
        matches = [arc for arc, spellings in spelt.items() if wanted in spellings]
        if matches:
            return int(graph.ports.of_arc[min(matches, key=lambda arc: spelt[arc].index(wanted))])
        known = list(dict.fromkeys(spellings[0] for spellings in spelt.values()))
        hint = f"; {graph.labels[router]} has {listing(known) or 'none'}"
    raise InputError(f"unknown port {text!r}{hint}")


def _distinct(names: Names, place: str) -> tuple[str, ...]:
    listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str | bytes) else [names]
    for name in listed:
        check_type(name, str, "a string or several", place)
    return tuple(dict.fromkeys(map(str, listed)))


def _link_suggestion(graph: Graph, given: str) -> str:
    """People often name a link by its two ends."""
    labels, letters = graph.labels, _letters(given)
    for arc, (tail, head) in enumerate(zip(graph.tail.tolist(), graph.heads, strict=True)):
        if letters in (_letters(labels[tail] + labels[head]), _letters(graph.ids[tail] + graph.ids[head])):
            return f" (did you mean {graph.link_ids[arc // 2]!r}, which joins {labels[tail]} and {labels[head]}?)"
    return suggestion(given, graph.link_ids)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))
