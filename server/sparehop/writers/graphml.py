"""GraphML with typed keys, for networkx, Gephi and yEd."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from sparehop.model.errors import InputError
from sparehop.model.topology import Topology
from sparehop.writers.attributes import Attributes, labelled, of_link, of_network, of_router

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write(topology: Topology) -> str:
    """Return an undirected graph. `metric` is the cost from an edge's source to its target."""
    root = Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    graph = Element("graph", edgedefault="undirected")
    declared: set[str] = set()

    def fill(element: Element, attributes: Attributes) -> None:
        for name, value in attributes.items():
            if (key := f"{element.tag}_{name}") not in declared:
                declared.add(key)
                kind = "string" if isinstance(value, str) else "double"
                SubElement(root, "key", {"id": key, "for": element.tag, "attr.name": name, "attr.type": kind})
            SubElement(element, "data", key=key).text = str(value)

    fill(graph, of_network(topology))
    for router in topology.routers:
        fill(SubElement(graph, "node", id=router.id), labelled(of_router(router)))
    for link in topology.links:
        attributes = of_link(link)
        fill(SubElement(graph, "edge", id=str(attributes.pop("id")), source=link.a, target=link.b), attributes)
    root.append(graph)
    indent(root)
    text = tostring(root, encoding="unicode")
    if control := _NOT_IN_XML.search(text):
        near = re.split('[<>"]', text[max(0, control.start() - 30) : control.end()])[-1]
        raise InputError(f"GraphML cannot hold the control character in {near!r}")
    # XML may hold these as they are, but they can drive a terminal.
    text = re.sub("[\r\x7f-\x9f\u2028-\u202e\u2066-\u2069]", lambda control: f"&#{ord(control[0])};", text)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'
