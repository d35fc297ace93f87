"""netlab topologies, with the costs, areas and levels of their OSPF or IS-IS."""

from collections.abc import Iterator
from typing import Any

from sparehop.model.addresses import prefix_of
from sparehop.model.errors import InputError
from sparehop.model.limits import MAX_METRIC, MAX_TEXT_LENGTH
from sparehop.readers.document import Document
from sparehop.readers.draft import Draft, Port
from sparehop.readers.figures import figure, required_figure
from sparehop.readers.graphs import check_graph_size
from sparehop.readers.limits import check_nesting
from sparehop.readers.syntax.json_data import mapping, text_of
from sparehop.readers.syntax.yaml_data import parse_yaml
from sparehop.readers.tables.routing import flag_in, level_in

Settings = dict[str, Any]
"""Attributes under dotted names, such as `ospf.cost`, whichever way they were nested."""

_GENERATED = ("components", "fabric", "include", "_include")
_RENDER = "netlab generates nodes or links from this; run `netlab create -o yaml=lab.yml` and import that"
_INTERFACE_KEYS = ("interfaces", "members", "lag.members")


def read(document: Document, draft: Draft) -> None:
    """Read links in any of netlab's spellings. An interface's setting counts before its link's and its node's."""
    content = mapping(parse_yaml(document.text))
    if generated := next((key for key in content if key.partition(".")[0] in _GENERATED), None):
        raise InputError(_RENDER, generated[:50])
    lab = _flat({key: value for key, value in content.items() if key not in ("nodes", "links", "groups")})
    nodes = _nodes(content, lab)
    if not nodes:
        raise InputError("there are no nodes", "nodes")
    if {"vlans", "vrfs"} & {key.partition(".")[0] for key in content}:
        draft.warn(
            "VLANs and VRFs are not read: each link of `links` is taken for a routed one, and there are no others"
        )
    for name, node in nodes.items():
        if any(key.startswith("clone.") for key in node):
            raise InputError(_RENDER, f"node {name[:50]!r}")
        is_host = text_of(node, "role") == "host" or (text_of(node, "device") == "linux" and "role" not in node)
        loopback = text_of(node, "loopback.ipv4").partition("/")[0]
        draft.router(name, loopback=loopback if prefix_of(loopback) else None, transit=False if is_host else None)
        if text_of(node, "role") == "bridge":
            draft.lans.add(name)
    for number, (link, ends) in enumerate(_links(content.get("links"), {}, nodes, 1), 1):
        if not flag_in(text_of(link, "disable")):
            _add_link(draft, f"link {number}", link, ends, nodes)
    if len({link.get("area") for link in draft.links}) == 1:
        for link in draft.links:
            link.pop("area", None)
    draft.fields["name"] = text_of(content, "name")[:MAX_TEXT_LENGTH]


def _flat(value: Any, prefix: str = "") -> Settings:
    settings: Settings = {}
    for key, item in mapping(value).items():
        settings |= _flat(item, f"{prefix}{key}.") if item and isinstance(item, dict) else {prefix + key: item}
    return settings


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value] if value else []


def _nodes(content: dict[str, Any], lab: Settings) -> dict[str, Settings]:
    given = content.get("nodes")
    nodes: dict[str, Settings] = {}
    if isinstance(given, dict):
        for key, value in given.items():
            name, _, attribute = key.partition(".")
            nodes.setdefault(name, {}).update(_flat({attribute: value} if attribute else value))
    for item in given if isinstance(given, list) else ():
        nodes[item if isinstance(item, str) else text_of(mapping(item), "name")] = _flat(item)
    groups = {
        name: _flat({"members": g} if isinstance(g, list) else g) for name, g in mapping(content.get("groups")).items()
    }
    creates = flag_in(text_of(groups.pop("_auto_create", {}) | mapping(content.get("groups")), "_auto_create"))
    for group in (group for group in groups.values() if text_of(group, "type") in ("", "node")):
        for member in _listed(group.get("members")):
            may_create = creates or flag_in(text_of(group, "_auto_create"))
            if isinstance(member, str) and member not in groups and (member in nodes or may_create):
                nodes[member] = {k: v for k, v in group.items() if k != "members"} | nodes.get(member, {})
    check_graph_size(len(nodes), 0)
    usual: Settings = {
        key: lab[key] for key in ("module", "ospf.area", "isis.type", "isis.area", "bgp.as") if key in lab
    }
    usual["device"] = text_of(lab, "defaults.device")
    return {name: usual | node for name, node in nodes.items() if name}


def _links(
    value: Any, inherited: Settings, nodes: dict[str, Settings], depth: int
) -> Iterator[tuple[Settings, list[tuple[str, Settings]]]]:
    """Yield each link's settings, and its nodes with theirs."""
    check_nesting(depth)
    if isinstance(value, dict):  # Lists of links under names.
        for named in value.values():
            yield from _links(named, inherited, nodes, depth + 1)
        return
    for item in _listed(value):
        if isinstance(item, str | list):
            names = _ends_of(item, nodes) if isinstance(item, str) else item
            yield inherited, [_end(name) for name in names]
            continue
        ends: dict[str, Settings] = {}
        link = dict(inherited)
        for key, setting in _flat(item).items():
            name, _, attribute = key.partition(".")
            if name in nodes:
                ends.setdefault(name, {}).update({attribute: setting} if attribute else {})
            else:
                link[key] = setting
        interfaces, members, bundle = (_listed(link.pop(key, None)) for key in _INTERFACE_KEYS)
        if members:
            yield from _links(members, link, nodes, depth + 1)
        elif bundle:  # To the routing protocol, a bundle is one link.
            pairs = (sorted(name for name, _ in part) for _, part in _links(bundle, link, nodes, depth + 1))
            for pair in dict.fromkeys(map(tuple, pairs)):
                yield link, [(name, ends.get(name, {})) for name in pair]
        else:
            yield link, [*ends.items(), *map(_end, interfaces)]


def _ends_of(text: str, nodes: dict[str, Settings]) -> list[str]:
    """Split `a-b-c`, where names may hold hyphens themselves."""
    names, rest = [], text[:1000].split("-")
    while rest:
        count = next((n for n in range(len(rest), 1, -1) if "-".join(rest[:n]).strip() in nodes), 1)
        names.append("-".join(rest[:count]).strip())
        rest = rest[count:]
    return names


def _end(item: Any) -> tuple[str, Settings]:
    return (item, {}) if isinstance(item, str) else (text_of(mapping(item), "node"), _flat(item))


def _add_link(
    draft: Draft, place: str, link: Settings, ends: list[tuple[str, Settings]], nodes: dict[str, Settings]
) -> None:
    if unknown := [name for name, _ in ends if name not in nodes]:
        raise InputError(f"the lab has no node {unknown[0][:50]!r}", place)
    if len(ends) < 2:
        draft.warn("stub links, which have one node, were left out", place)
        return
    check_graph_size(len(ends), 0)
    merged = [nodes[name] | link | own for name, own in ends]
    if len({text_of(end, "bgp.as") for end in merged} - {""}) > 1:
        draft.warn("links between autonomous systems were kept, though no IGP runs over them", place)
    ports = []
    for (name, own), end in zip(ends, merged, strict=True):
        uses_isis = "isis" in _listed(end.get("module")) and "ospf" not in _listed(end.get("module"))
        cost = text_of(end, "ospf.cost", "isis.metric", "isis.cost") or ("10" if uses_isis else "")
        addresses = [
            text if "/" in text and prefix_of(text) else None for text in (text_of(own, f"ipv{v}") for v in "46")
        ]
        metric = required_figure(cost, "cost", place, MAX_METRIC) if cost else None
        kilobits = figure(text_of(end, "bandwidth")) or 0
        capacity = kilobits / 1000 if 0 < kilobits < 1e18 else None
        ports.append(Port(name, metric, text_of(own, "ifname"), addresses[0], addresses[1], capacity))
    if any(port.metric for port in ports):  # One end's cost is not the other's.
        for port in (port for port in ports if port.metric is None):
            port.metric = 1
            draft.warn("interfaces without a cost of their own cost 1", f"{port.router} on {place}")
    draft.segment(place, ports, _area(draft, place, [end for end in merged if end.get("module")]))


def _area(draft: Draft, place: str, ends: list[Settings]) -> str | None:
    if ends and all("ospf" in _listed(end["module"]) for end in ends):
        areas = list(dict.fromkeys(text_of(end, "ospf.area").removeprefix("0.0.0.") or "0" for end in ends))
        if len(areas) > 1:
            draft.warn("the ends of these links are in different areas, and the first end's was kept", place)
        return areas[0]
    if ends and all("isis" in _listed(end["module"]) for end in ends):
        levels = set.intersection(*({*(level_in(text_of(end, "isis.type")) or "L2").split(",")} for end in ends))
        if len({text_of(end, "isis.area") for end in ends}) > 1:
            levels.discard("L1")
        if not levels:
            draft.warn("the ends of these links share no level, and were put in level 2", place)
        return ",".join(sorted(levels)) or "L2"
    return None
