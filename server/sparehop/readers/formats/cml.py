"""Labs of Cisco Modeling Labs. An unmanaged switch is a LAN, and the routers' configurations give the metrics."""

import re
from typing import Any

from sparehop.model.addresses import prefix_of
from sparehop.model.errors import InputError
from sparehop.model.limits import MAX_TEXT_LENGTH
from sparehop.readers.document import Document
from sparehop.readers.draft import Draft
from sparehop.readers.graphs import Attributes, Edge, Node, add_graph, check_graph_size
from sparehop.readers.interfaces import interface_key
from sparehop.readers.syntax.json_data import mapping, records, text_of
from sparehop.readers.syntax.yaml_data import parse_yaml

_INTERFACE = re.compile(r"^interface (\S+).*\n((?:[ \t].*\n)*+)", re.MULTILINE)
_ADDRESS = re.compile(r"^\s+ip(?:v4)? address ([\d.]+)[ /]([\d.]+)$", re.MULTILINE)
_METRIC = re.compile(r"^\s+(?:ip ospf cost|isis metric|cost|metric) (\d+)", re.MULTILINE)
_NESTED_METRIC = re.compile(
    r"^ +interface (\S+)\n(?: {2,}(?!interface).*\n){0,12}? +(?:cost|metric) (\d+)", re.MULTILINE
)

Interfaces = dict[tuple[str, str], Attributes]


def read(document: Document, draft: Draft) -> None:
    """Read the nodes and links, with what IOS, IOS-XR and NX-OS configurations say of their interfaces."""
    content = mapping(parse_yaml(document.text))
    items, links = records(content.get("nodes")), records(content.get("links"))
    if not items:
        raise InputError("there are no nodes", "nodes")
    check_graph_size(len(items), len(links))
    nodes, ends, outside = [], {}, set()
    for number, item in enumerate(items, 1):
        node, kind, config = text_of(item, "id"), text_of(item, "node_definition"), _configuration(item)
        if kind == "external_connector":
            outside.add(node)
            draft.warn("external connectors and their links were left out", text_of(item, "label"))
            continue
        if kind == "unmanaged_switch":
            draft.lans.add(node)
        if re.search(r"\barea (?!0\b)\d", config):
            draft.warn("OSPF areas in the configurations are not read, so routes may differ; import the lab's database")
        configured = _interfaces(config)
        attributes = {key: text_of(item, key) for key in ("label", "x", "y")}
        attributes["loopback"] = configured.get(("loopback", "0"), {}).get("address", "").partition("/")[0]
        nodes.append(Node.numbered(number, node, attributes))
        for interface in records(item.get("interfaces")):
            name = text_of(interface, "label")
            ends[node, text_of(interface, "id")] = {"interface": name} | configured.get(interface_key(name), {})
    edges = []
    for number, link in enumerate(links, 1):
        near, far = (ends.get((text_of(link, f"n{side}"), text_of(link, f"i{side}")), {}) for side in "12")
        attributes = {f"{side}_{key}": end[key] for side, end in (("a", near), ("b", far)) for key in end}
        if "metric" in near or "metric" in far:  # One end's cost is not the other's.
            attributes |= {"metric": near.get("metric", "1"), "reverse_metric": far.get("metric", "1")}
            if not ("metric" in near and "metric" in far):
                draft.warn("interfaces without a cost of their own cost 1", f"link {number}")
        edge = Edge.numbered(number, text_of(link, "n1"), text_of(link, "n2"), attributes, False)
        if "shutdown" in near or "shutdown" in far:
            draft.warn("links with an interface that is shut down were kept", edge.place)
        if outside.isdisjoint((edge.source, edge.target)):
            edges.append(edge)
    add_graph(draft, nodes, edges)
    draft.fields["name"] = text_of(mapping(content.get("lab")), "title")[:MAX_TEXT_LENGTH]


def _configuration(node: dict[str, Any]) -> str:
    files = [text_of(file, "content") for file in records(node.get("configuration"))]
    return (text_of(node, "configuration") or "\n".join(files)).replace("\r", "") + "\n"


def _interfaces(config: str) -> Interfaces:
    found: Interfaces = {}
    for name, block in _INTERFACE.findall(config):
        fields = found.setdefault(interface_key(name), {})
        if (address := _ADDRESS.search(block)) and (subnet := prefix_of(f"{address[1]}/{address[2]}")):
            fields["address"] = f"{address[1]}/{subnet.prefixlen}"
        if metric := _METRIC.search(block):
            fields["metric"] = metric[1]
        if re.search(r"^\s+shutdown$", block, re.MULTILINE):
            fields["shutdown"] = "true"
    for name, cost in _NESTED_METRIC.findall(config):  # IOS-XR has them under the protocol.
        found.setdefault(interface_key(name), {})["metric"] = cost
    return found
