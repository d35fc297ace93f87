"""Graphviz DOT. Ports are interfaces."""

import re

from sparehop.readers.document import Document
from sparehop.readers.draft import Draft
from sparehop.readers.figures import figure
from sparehop.readers.graphs import Attributes, Edge, Node, add_graph, add_graph_attributes
from sparehop.readers.labels import add_end_label, metrics_in
from sparehop.readers.syntax.dot_graph import DotGraph, parse_dot

_COMPASS = {"n", "ne", "e", "se", "s", "sw", "w", "nw", "c", "_"}
_OF_THE_DRAWING = ("pos", "lp", "len", "width", "height", "group", "head_lp", "tail_lp", "tailport", "headport")


def read(document: Document, draft: Draft) -> None:
    """Read the first graph."""
    graph = parse_dot(document.text)
    if graph.has_more:
        draft.warn("only the first graph was read")
    add_graph(draft, [_node(node, attributes) for node, attributes in graph.nodes.items()], _edges(draft, graph))
    of_graph = {
        key: _label(value, graph.name) if key == "label" else _name(value) for key, value in graph.attributes.items()
    }
    add_graph_attributes(draft, {"title": _name(graph.name)} | of_graph)


def _name(text: str) -> str:
    return text.replace("\\\\", "\\")


def _label(text: str, node: str) -> str:
    """Return a label on one line, with Graphviz's escapes worked out."""
    escapes = {"\\": "\\", "N": _name(node)[:200], "n": " ", "l": " ", "r": " "}
    return re.sub(r"\\(.)", lambda escape: escapes.get(escape[1], escape[1]), text[:5000]).strip()


def _cleaned(attributes: Attributes, node: str = "") -> Attributes:
    return {
        key: _label(value, node) if key.endswith("label") else _name(value)
        for key, value in attributes.items()
        if key not in _OF_THE_DRAWING
    }


def _node(node: str, attributes: Attributes) -> Node:
    cleaned = _cleaned(attributes, node)
    if "record" in attributes.get("shape", "").lower():
        cleaned.pop("label", None)  # It lists the ports.
    x, _, y = attributes.get("pos", "").rstrip("!").partition(",")
    # Graphviz's y grows upward.
    if figure(x) is not None and (height := figure(y.partition(",")[0])) is not None:
        cleaned |= {"x": x, "y": str(0 - height)}
    return Node(_name(node), f"node {node[:50]!r}", cleaned)


def _edges(draft: Draft, graph: DotGraph) -> list[Edge]:
    edges: dict[object, Edge] = {}
    for number, (tail, head, attributes, line) in enumerate(graph.edges):
        if attributes.get("style", "").startswith("invis"):
            draft.warn("invisible edges were left out", f"line {line}")
            continue
        cleaned = _cleaned(attributes)
        for side, end, word in (("a", tail, "tail"), ("b", head, "head")):
            port = end.port or attributes.get(f"{word}port", "")
            if port and port not in _COMPASS:
                cleaned.setdefault(f"{side}_interface", _name(port))
            add_end_label(cleaned, side, cleaned.pop(f"{word}label", ""))
        directed = graph.directed and attributes.get("dir") not in ("none", "both")
        edge = Edge(_name(tail.node), _name(head.node), f"line {line}", cleaned, directed)
        ends = (tail, head) if graph.directed else frozenset((tail, head))
        if (first := edges.setdefault(ends if graph.strict else number, edge)) is not edge:
            first.attributes |= cleaned
    # To Graphviz a weight is a hint for the layout, so figures on every edge count before weights on a few.
    found = list(edges.values())
    is_labelled = all(metrics_in(edge.attributes.get("label", "")) for edge in found)
    if is_labelled and not all("weight" in edge.attributes for edge in found):
        for edge in found:
            edge.attributes.pop("weight", None)
    return found
