import base64
import io
import json
import re
import zlib
from urllib.parse import quote
from xml.sax.saxutils import quoteattr

import networkx as nx
import pytest

from sparehop import Demand
from tests.readers.support import fixture, read, refusal, spelt, warned
from tests.support.networks import random_network


def routers(reading, *fields):
    return [tuple(getattr(router, field) for field in fields) for router in reading.topology.routers]


def test_graphml_keys_are_resolved_by_name_and_routers_by_id():
    reading = read(fixture("zoo.graphml"))
    assert (reading.format, reading.topology.name) == ("graphml", "Rail & Wire")
    assert routers(reading, "name", "longitude") == [("Köln", 6.96), ("Köln", 6.96), ("Wien", 16.37), (None, None)]
    assert spelt(reading) == "0-2:5 2-0:7 0-1:5 2-3:5"
    assert reading.topology.links[0].capacity == 10_000


def test_xml_is_read_in_its_declared_encoding_and_with_a_bare_ampersand():
    text = fixture("zoo.graphml")
    saved = ("\n" + text.replace("utf-8", "ISO-8859-1").replace("&amp;", "&")).encode("latin-1")
    assert read(saved) == read(text.encode("utf-16")) == read(text)


def test_yed_gives_labels_centres_and_the_routers_within_groups():
    reading = read(fixture("yed.graphml"))
    assert routers(reading, "name", "x", "y") == [("core one", 20, 10), ("core two", 120, 10), ("edge", 20, 110)]
    assert spelt(reading) == "n0::n0-n0::n1:10 n1-n0::n0:20 n0::n0-n1:30"


def test_a_graphml_hyperedge_is_a_lan():
    nodes = "".join(f'<node id="{name}"/>' for name in "abc")
    lan = "".join(f'<endpoint node="{name}"/>' for name in "abc")
    reading = read(f'<graphml><graph>{nodes}<hyperedge id="sw">{lan}</hyperedge></graph></graphml>')
    assert spelt(reading) == "a-b:1 a-c:1 b-c:1"
    assert {link.groups for link in reading.topology.links} == {("LAN sw",)}


def test_gml_may_have_parallel_links_repeated_labels_and_negative_ids():
    reading = read(fixture("zoo.gml"))
    assert routers(reading, "id", "name") == [("-1", "Köln"), ("1", "R&D [lab]"), ("2", "R&D [lab]")]
    assert spelt(reading) == "-1-1:3 1--1:4 1-2:5"
    assert (reading.topology.links[0].id, reading.topology.links[0].capacity) == ("e7", 1000)


def test_dot_has_ports_subgraphs_defaults_and_subnets():
    reading = read(fixture("lab.dot"))
    assert routers(reading, "id", "name", "y") == [
        ("r1", "Köln r1", -100),
        ("r2", "Bonn", 0),
        ("1e3", None, None),
        ("010", None, None),
    ]
    assert spelt(reading) == "r1-r2:10 r2-1e3:5 r2-010:5 r1-010:5:7"
    first, *_, lan = reading.topology.links
    assert (first.a_interface, first.b_interface) == ("swp1", "swp2")
    assert (lan.a_interface, lan.a_address, lan.b_address) == ("eth1", "10.0.1.1/24", "10.0.1.2/24")


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("digraph { a -> b [weight=2]; b -> a [weight=3] }", "a-b:2:3"),
        ("strict graph { a -- b; b -- a [label=4] }", "a-b:4"),
        ("graph{a--b--c[label=2];a--c[style=invis]}", "a-b:2 b-c:2"),
        ('GRAPH g { "a" + "1" -- leaf-2 [taillabel=5, headlabel=6] }', "a1-leaf-2:5:6"),
        ("graph { graph [rankdir=LR]\n a, b -- c }", "a-c:1 b-c:1"),
    ],
)
def test_dot_edges(text, links):
    assert spelt(read(text)) == links


def test_node_link_json_keeps_ids_as_text_and_brings_places_and_demands():
    reading = read(fixture("node-link.json"))
    assert spelt(reading) == "0-1e3:2:3 1e3-2:4"
    assert routers(reading, "name", "latitude")[0] == ("Köln", 50.94)
    assert reading.topology.links[1].groups == ("x", "y")
    assert reading.topology.demands == (Demand(source="0", target="2", amount=4.5),)


@pytest.mark.parametrize(
    "content",
    [
        {"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1, "cost": 2}]},
        {"nodes": [{"id": "a"}, {"id": "b"}], "edges": [{"from": "a", "to": "b", "label": "2"}]},
        {"nodes": ["a", "b"], "edges": [["a", "b", 2]]},
        {"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b", "metadata": {"metric": 2}}]}},
        [{"src": "a", "dst": "b", "weight": "2"}],
        [{"data": {"id": "a"}}, {"data": {"id": "b"}}, {"data": {"source": "a", "target": "b", "weight": 2}}],
    ],
)
def test_json_graphs_come_in_many_shapes(content):
    assert spelt(read(json.dumps(content))) == "a-b:2"


def test_positions_in_a_unit_square_are_not_degrees_and_grow_to_the_canvas():
    nodes = [{"id": "a", "pos": [0.1, 0.3]}, {"id": "b", "pos": [0.6, 0.3]}]
    reading = read(json.dumps({"nodes": nodes, "links": [{"source": "a", "target": "b"}]}))
    assert routers(reading, "x", "longitude") == [(24, None), (144, None)]


def test_cytoscape_parents_are_not_routers():
    reading = read(fixture("cytoscape.json"))
    assert routers(reading, "id", "name", "x") == [("a", "Köln", 10), ("b", None, 110), ("c", None, None)]
    assert spelt(reading) == "a-b:2 b-a:3 b-c:4"


@pytest.mark.parametrize("name", ["sndlib.xml", "sndlib.txt"])
def test_sndlib_costs_are_not_metrics_and_demands_are_not_links(name):
    reading = read(fixture(name))
    assert spelt(reading) == "Bonn-Kiel:1 Kiel-Ulm:1"
    assert [link.capacity for link in reading.topology.links] == [622, None]
    assert routers(reading, "longitude", "latitude")[0] == (7.1, 50.73)
    assert reading.topology.demands == (Demand(source="Ulm", target="Bonn", amount=34),)


def test_repetita_refers_to_nodes_by_position():
    reading = read(fixture("repetita.graph"), "DEMANDS 1\nlabel src dest bw\ndemand_0 2 0 75\n")
    assert spelt(reading) == "0-1:10:20 1-2:30"
    assert routers(reading, "name") == [("Bonn",), ("Kiel",), ("Ulm",)]
    assert reading.topology.demands == (Demand(source="2", target="0", amount=75),)


def test_containerlab_mixes_brief_and_extended_links():
    reading = read(fixture("lab.clab.yml"))
    assert routers(reading, "id", "loopback") == [("no", None), ("010", "10.255.0.2/32"), ("1e3", None)]
    assert [(link.a, link.a_interface, link.b, link.b_address) for link in reading.topology.links] == [
        ("no", "eth1", "010", "10.1.0.1/30"),
        ("010", "eth2", "1e3", "10.1.0.5/31"),
        ("no", "eth2", "1e3", None),
    ]
    assert warned(reading, "link 5 and link 6")


def test_drawio_shapes_that_lines_join_are_routers():
    reading = read(fixture("drawing.drawio"))
    assert routers(reading, "name", "x", "y") == [("Köln R&D", 130, 140), ("Bonn", 320, 320), ("Ulm", 120, 320)]
    assert spelt(reading) == "a-b:10 b-c:20"
    assert (reading.topology.links[0].a_interface, reading.topology.routers[1].loopback) == ("eth1", "10.255.0.2")
    assert warned(reading, "'Site'")
    assert warned(reading, "loose", "e3")


def test_drawio_may_be_compressed_or_within_an_svg():
    plain = fixture("drawing.drawio")
    model = re.search("<mxGraphModel>.*</mxGraphModel>", plain, re.DOTALL)[0]
    packed = plain.replace(model, base64.b64encode(zlib.compress(quote(model).encode(), wbits=-15)).decode())
    assert read(packed) == read(f"<svg content={quoteattr(packed)}/>") == read(plain)


def written(write):
    def text(graph):
        write(graph, file := io.BytesIO())
        return file.getvalue()

    return text


NETWORKX = {
    "graphml": written(nx.write_graphml),
    "gml": written(nx.write_gml),
    "edge list": written(nx.write_edgelist),
    "weighted edge list": written(nx.write_weighted_edgelist),
    "node-link": lambda graph: json.dumps(nx.node_link_data(graph)),
    "adjacency": lambda graph: json.dumps(nx.adjacency_data(graph)),
    "cytoscape": lambda graph: json.dumps(nx.cytoscape_data(graph)),
    "dot": lambda graph: nx.nx_pydot.to_pydot(graph).to_string(),
}


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("write", NETWORKX.values(), ids=NETWORKX)
def test_what_networkx_writes_has_the_same_cost_in_each_direction(write, kind):
    for seed in range(10):
        graph, arcs = kind(), []
        for link in random_network(seed, connected=True).links:
            back = (graph.is_directed() and link.reverse_metric) or link.metric
            arcs += [(link.a, link.b, link.metric), (link.b, link.a, back)]
            graph.add_weighted_edges_from(arcs[-2:] if graph.is_directed() else arcs[-2:-1])
        topology = read(write(graph)).topology
        label = {router.id: router.label for router in topology.routers}
        found = [(label[link.a], label[link.b], link.metric) for link in topology.links]
        found += [(label[link.b], label[link.a], link.reverse_metric or link.metric) for link in topology.links]
        assert sorted(found) == sorted(arcs)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<graphml>\n<graph>\n<node></graph>", "one, line 3: broken XML: mismatched tag"),
        ("<graphml><graph><node/></graph></graphml>", "one, node 1: the node has no id"),
        ("<xgmml/>", "XML with the root <xgmml> is not read"),
        (fixture("zoo.gml").replace("weight 4", "weight -4"), "one, edge 2 (1 to -1): the metric '-4' is negative"),
        ('graph [\nnode [ id 1 label "a ]\n]', "one, line 2: broken GML"),
        ("graph {\n a -- ;\n}", "one, line 2: broken DOT: expected a name, not ';'"),
        ("topology:\n  nodes:\n   a: [\n", "one, line 4: broken YAML"),
        ('{"name": "x"}', "one: the JSON holds no network"),
        (fixture("sndlib.txt").replace("( Kiel Ulm )", "Kiel"), "one, line 13: expected `id ( a b ) capacity ...`"),
    ],
)
def test_a_refusal_names_the_place_and_the_cause(content, message):
    assert message in refusal(content)


def test_a_named_format_overrides_detection():
    assert "broken XML" in refusal("a,b\n", input_format="graphml")
    assert "did you mean 'graphml'" in refusal("a,b\n", input_format="grapml")
