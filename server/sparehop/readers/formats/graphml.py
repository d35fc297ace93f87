"""GraphML, as networkx, the Topology Zoo, Gephi and yEd write it."""

from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from sparehop.model.errors import InputError
from sparehop.readers.document import Document
from sparehop.readers.draft import Draft, Port
from sparehop.readers.figures import figure
from sparehop.readers.graphs import (
    Attributes,
    Edge,
    Node,
    add_graph,
    add_graph_attributes,
    check_graph_size,
)
from sparehop.readers.labels import add_end_label, metrics_in, stated_metric
from sparehop.readers.limits import check_items
from sparehop.readers.syntax.markup import plain_text
from sparehop.readers.syntax.xml_tree import parse_xml


def read(document: Document, draft: Draft) -> None:
    """Read the first graph, with the contents of its groups."""
    root = parse_xml(document.text)
    graphs = root.findall("graph")
    if not graphs:
        raise InputError("there is no <graph> element")
    if len(graphs) > 1:
        draft.warn(f"only the first of {len(graphs)} graphs was read")
    graph, keys = graphs[0], _Keys(root)
    nodes, edges = list(graph.iter("node")), list(graph.iter("edge"))
    check_graph_size(0, len(edges))
    check_items(len(nodes) * len(keys.defaults["node"]) + len(edges) * len(keys.defaults["edge"]), "default values")

    ends = {edge.get(end) for edge in edges for end in ("source", "target")}
    routers = [node for node in nodes if node.find("graph") is None or node.get("id") in ends]
    check_graph_size(len(routers), 0)
    if len(routers) < len(nodes):
        draft.warn("groups were left out, and the routers in them kept")
    # yEd calls every graph directed, also one whose links are each drawn once.
    directed = None if keys.from_yed else graph.get("edgedefault", "").lower() == "directed"
    add_graph(
        draft,
        [_node(node, number, keys) for number, node in enumerate(routers, 1)],
        [_edge(edge, number, keys, directed) for number, edge in enumerate(edges, 1)],
    )
    for number, lan in enumerate(graph.iter("hyperedge"), 1):
        members = [point for point in lan.findall("endpoint") if point.get("node") in draft.routers]
        ports = [Port(point.attrib["node"], interface=point.get("port")) for point in members]
        draft.segment(lan.get("id") or f"hyperedge {number}", ports)
    add_graph_attributes(draft, keys.attributes(graph))


class _Keys:
    """The declarations that give names and defaults to <data> elements."""

    def __init__(self, root: Element) -> None:
        self.names: dict[tuple[str, str | None], str] = {}
        """By what a key is for and its id, since some tools number the keys of nodes and of edges apart."""
        self.defaults: dict[str, Attributes] = defaultdict(dict)
        self.from_yed = False
        for key in root.iter("key"):
            name = key.get("attr.name") or key.get("id", "")
            self.names[key.get("for", "all"), key.get("id")] = self.names["all", key.get("id")] = name
            self.from_yed |= "yfiles.type" in key.attrib or any(part.endswith("}uri") for part in key.attrib)
            if default := key.findtext("default", "").strip():
                for kind in ("node", "edge") if key.get("for", "all") == "all" else (key.attrib["for"],):
                    self.defaults[kind][name] = default

    def attributes(self, element: Element) -> Attributes:
        own = {
            self._name(element.tag, data.get("key", "")): text
            for data in element.findall("data")
            if (text := (data.text or "").strip())
        }
        return self.defaults[element.tag] | own

    def _name(self, kind: str, key: str) -> str:
        return self.names.get((kind, key)) or self.names.get(("all", key), key)


def _node(element: Element, number: int, keys: _Keys) -> Node:
    attributes = keys.attributes(element)
    if label := next((text for _, text in _drawn_labels(element)), ""):
        attributes.setdefault("label", label)
    # igraph numbers its nodes, and keeps the ids that they came with as an attribute.
    if "id" in attributes:
        attributes.setdefault("title", attributes["id"])
    for box in (*element.iterfind("data/*/Geometry"), *element.iterfind("data/RectD")):
        sizes = {name.lower(): figure(value) or 0 for name, value in box.attrib.items()}
        for axis, extent in (("x", "width"), ("y", "height")):
            attributes[axis] = str(sizes.get(axis, 0) + sizes.get(extent, 0) / 2)
    node = element.get("id", "")
    return Node.numbered(number, node, attributes)


def _edge(element: Element, number: int, keys: _Keys, directed: bool | None) -> Edge:
    attributes = keys.attributes(element)
    written = {
        "id": "id",
        "sourceport": "a_interface",
        "targetport": "b_interface",
        "weight": "weight",
        "label": "label",
    }
    for name, field in written.items():
        # yEd's ports are points on a shape's outline.
        if name in element.attrib and not (keys.from_yed and name.endswith("port")):
            attributes.setdefault(field, element.attrib[name])
    labels = list(_drawn_labels(element))
    sides = [_side_of(part) for part, _ in labels]
    # A lone figure is the link's, wherever it was dragged to.
    if len(labels) == 1 and metrics_in(labels[0][1]):
        sides = [None]
    middle = [text for (_, text), side in zip(labels, sides, strict=True) if not side]
    for (_, text), side in zip(labels, sides, strict=True):
        if side:
            add_end_label(attributes, side, text)
    # Beside its metric, a link may be labelled with its interfaces or its subnet.
    if middle:
        attributes.setdefault(
            "label", max(middle, key=lambda text: (bool(stated_metric(text)), bool(metrics_in(text))))
        )
    source, target = element.get("source", ""), element.get("target", "")
    directed = {"true": True, "false": False}.get(element.get("directed", ""), directed)
    return Edge.numbered(number, source, target, attributes, directed)


def _side_of(label: Element) -> str | None:
    """Return the end of its edge at which yEd draws a label. Its versions and label models each say so differently."""
    places = [part.get("placement", "") for part in label.iter("PreferredPlacementDescriptor")]
    position = label.get("modelPosition", "")
    places.insert(
        0, {"s": "source", "t": "target"}.get(position[:1], "") if position[1:] in ("head", "tail", "centr") else ""
    )
    places.append(label.get("preferredPlacement", ""))
    for place in places:
        if place.startswith(("source", "target", "center")):
            return {"s": "a", "t": "b"}.get(place[0])
    for parameter in label.iter("SmartEdgeLabelModelParameter"):
        along = figure(parameter.get("ratio", ""))
        if along is not None and abs(along - 0.5) > 0.2:
            return "a" if along < 0.5 else "b"
    return None


def _drawn_labels(element: Element) -> Iterator[tuple[Element, str]]:
    for data in element.findall("data"):
        for part in data.iter() if len(data) else ():
            if part.tag in ("NodeLabel", "EdgeLabel", "Label", "Label.Text"):
                text = (part.get("Text") or part.text or "").strip()
                if text:
                    yield part, plain_text(text) if text.startswith("<html") else " ".join(text.split())
