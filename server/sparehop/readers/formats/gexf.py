"""GEXF, as Gephi and networkx write it."""

from xml.etree.ElementTree import Element

from sparehop.model.errors import InputError
from sparehop.readers.document import Document
from sparehop.readers.draft import Draft
from sparehop.readers.figures import figure
from sparehop.readers.graphs import Attributes, Edge, Node, add_graph, add_graph_attributes, check_graph_size
from sparehop.readers.limits import check_items
from sparehop.readers.syntax.xml_tree import parse_xml


def read(document: Document, draft: Draft) -> None:
    """Read the nodes and edges, with the attributes that the file declares."""
    graph = parse_xml(document.text).find("graph")
    if graph is None:
        raise InputError("there is no <graph> element")
    node_elements, edge_elements = list(graph.iter("node")), list(graph.iter("edge"))
    check_graph_size(len(node_elements), len(edge_elements))
    if graph.get("mode") == "dynamic":
        draft.warn("the graph changes over time; every node and edge that it ever has was read")
    of_nodes, of_edges = _Declared(graph, "node", len(node_elements)), _Declared(graph, "edge", len(edge_elements))
    nodes = []
    for number, element in enumerate(node_elements, 1):
        attributes = {"label": element.get("label", "")} | of_nodes.attributes(element)
        if (position := element.find("position")) is not None:
            # Gephi's y grows upward.
            attributes |= {"x": position.get("x", ""), "y": str(0 - (figure(position.get("y", "")) or 0))}
        nodes.append(Node.numbered(number, element.get("id", ""), attributes))
    # Gephi leaves out a weight of 1.
    usual = {"weight": "1"} if any("weight" in element.attrib for element in edge_elements) else {}
    edges = []
    for number, element in enumerate(edge_elements, 1):
        own = {key: element.attrib[key] for key in ("label", "weight") if key in element.attrib}
        directed = element.get("type", graph.get("defaultedgetype")) == "directed"
        source, target = element.get("source", ""), element.get("target", "")
        edges.append(Edge.numbered(number, source, target, usual | own | of_edges.attributes(element), directed))
    add_graph(draft, nodes, edges)
    add_graph_attributes(draft, {"name": graph.get("name", "")})


class _Declared:
    """The titles and defaults of the attributes of nodes, or of edges."""

    def __init__(self, graph: Element, kind: str, count: int) -> None:
        declared = graph.findall(f"attributes[@class='{kind}']/attribute")
        self.titles = {item.get("id", ""): item.get("title") or item.get("id", "") for item in declared}
        self.defaults = {
            self.titles[item.get("id", "")]: text for item in declared if (text := item.findtext("default"))
        }
        check_items(count * len(self.defaults), "default values")

    def attributes(self, element: Element) -> Attributes:
        values = ((item.get("for") or item.get("id", ""), item) for item in element.iterfind("attvalues/attvalue"))
        return self.defaults | {self.titles.get(key, key): item.get("value", "") for key, item in values}
