"""Graph files and router dumps as less common tools and vendors write them."""

import json

import pytest

from tests.readers.support import fixture, read, spelt, warned

ARISTA = """\
IS-IS Instance: core VRF: default
  IS-IS Level 2 Link State Database
    LSPID        Seq Num  Cksum  Life Length IS  Received LSPID        Flags
    a.00-00           12   1111  1100    200 L2  0000.0000.0001.00-00  <>
      Interface address: 192.0.2.99
      Interface address: 192.0.2.1
      IS Neighbor          : b.00    Metric: 10
        IPv4 Interface Address: 10.0.0.0
        Maximum link BW: 40.00 Gbps
      IS Neighbor          : b.00    Metric: 20
        IPv4 Interface Address: 10.0.1.0
      Reachability         : 192.0.2.99/32 Metric: 0 Type: 1 Up
      Reachability         : 192.0.2.1/32 Metric: 0 Type: 1 Up
 U  c.00-00            9   3333  1100    200 L2  0000.0000.0003.00-00  <>
      Hostname: c
      IS Neighbor          : a.00    Metric: 7
      Reachability         : 192.0.2.77/32 Metric: 10 Type: 1 Down
      Reachability         : 192.0.2.3/32 Metric: 0 Type: 1 Up
    b.00-00           15   2222  1100    200 L2  0000.0000.0002.00-00  <>
      IS Neighbor          : a.00    Metric: 10
        IPv4 Interface Address: 10.0.0.1
        Maximum link BW: 10.00 Gbps
      IS Neighbor          : a.00    Metric: 20
        IPv4 Interface Address: 10.0.1.1
      Reachability         : 192.0.2.99/32 Metric: 0 Type: 1 Up
    b.00-01            3   4444  1100    200 L2  0000.0000.0002.00-01  <>
"""


def test_an_lsp_that_is_marked_unreachable_is_its_own_routers():
    reading = read(ARISTA)
    assert [router.id for router in reading.topology.routers] == ["a", "c", "b"]
    assert spelt(reading) == "a-b:10 a-b:20"
    assert warned(reading, "only one end", "c to a")


def test_anycast_and_leaked_addresses_are_not_loopbacks():
    assert [router.loopback for router in read(ARISTA).topology.routers] == ["192.0.2.1", "192.0.2.3", None]


@pytest.mark.parametrize(
    "line",
    [
        "Maximum link BW: 10.00 Gbps",
        "Physical BW: 10000000 kbits/sec",
        "Maximum bandwidth: 10Gbps",
        "Maximum Bandwidth: 1.25e+09 (Bytes/sec)",
    ],
)
def test_a_links_capacity_is_the_lesser_that_its_ends_advertise(line):
    links = read(ARISTA.replace("Maximum link BW: 10.00 Gbps", line)).topology.links
    assert [link.capacity for link in links] == [10_000, None]


@pytest.mark.parametrize(
    "lines",
    [
        ("Neighbor a.00 (Numbered)", "Interface Address: 10.0.1.1", "Group ID: 7", "Group ID: 30"),
        ("Neighbor a.00", "Interface IP Address: 10.0.1.1", "SRLG Values: 7 30"),
    ],
)
def test_risk_groups_go_to_the_link_with_their_address(lines):
    reading = read(ARISTA + "      Shared Risk Link Group: " + "\n        ".join(lines))
    assert [link.groups for link in reading.topology.links] == [(), ("7", "30")]
    assert not warned(reading, "SRLG")


def test_the_bandwidth_that_overflows_in_frr_is_no_capacity():
    dump = fixture("frr-isis.txt")
    assert "Maximum Bandwidth: 1.76258e+08" in dump
    assert {link.capacity for link in read(dump).topology.links} == {None}


def test_risk_groups_in_an_unknown_form_give_a_warning():
    assert warned(read(ARISTA + "      SRLG TLV, Length: 24\n"), "SRLG", "not read: b")


def test_junos_gives_the_overload_bit_among_a_packets_attributes():
    lsps = (
        f"{router}.00-00 Sequence: 0x5, Checksum: 0x1, Lifetime: 900 secs\n  IS neighbor: {peer}.00  Metric: 10\n"
        f"    Checksum: 0x1, Sequence: 0x5, Attributes: {attributes}\n"
        for router, peer, attributes in (("a", "b", "0x3 <L1 L2>"), ("b", "a", "0x7 <L1 L2 Overload>"))
    )
    routers = read("IS-IS level 2 link-state database:\n" + "".join(lsps)).topology.routers
    assert [router.transit for router in routers] == [True, False]


def test_the_ospf_of_a_vrf_is_read_only_when_named():
    routers = fixture("frr-ospf-router.txt")
    in_a_vrf = routers.replace("Metric: 40", "Metric: 41").replace("Number: 8000", "Number: 8001")
    heading = "OSPF Router with ID (10.255.0.1) (Process ID 1 VRF {})\n"
    dump = heading.format("default") + routers + heading.format("red") + in_a_vrf
    assert spelt(read(dump)) == spelt(read(routers)) != spelt(read(in_a_vrf))
    assert warned(read(dump), "VRF", "1/red")
    assert spelt(read(dump, instance="1/red")) == spelt(read(in_a_vrf))


def test_a_session_with_both_protocols_gives_the_one_with_links():
    assert read("OSPF Router with ID (192.0.2.1)\nRouter Link States (Area 0)\n" + ARISTA).format == "isis"
    assert warned(read(fixture("frr-ospf-router.txt") + ARISTA), "also holds an IS-IS database")


@pytest.mark.parametrize(
    "content",
    [
        {"a": {"b": 3}, "b": {"a": 3}},
        {"a": {"b": {"weight": 3}}, "b": {}},
        {"routers": ["a", "b"], "links": [{"from": "a", "to": "b", "cost": 3}]},
        {"nodes": [{"id": "a"}, {"id": "b"}], "connections": [{"source": "a", "target": "b", "cost": 3}]},
        {"nodes": {"a": {}, "b": {}}, "links": [{"a": {"node": "a"}, "z": {"node": "b"}, "cost": 3}]},
        {"name": "lab", "topology": {"nodes": ["a", "b"], "links": [{"nodes": [{"node_id": "a"}, "b"], "cost": 3}]}},
    ],
)
def test_json_that_people_shape_themselves(content):
    assert spelt(read(json.dumps(content))) == "a-b:3"


@pytest.mark.parametrize(
    "text",
    [
        'graph { a -- b [label="10.0.0.0/30 cost 20"] }',
        '<graphml><graph><edge source="a" target="b"><data><PolyLineEdge><EdgeLabel>Gi0/1</EdgeLabel>'
        "<EdgeLabel>Metric: 20</EdgeLabel></PolyLineEdge></data></edge></graph></graphml>",
        '<mxGraphModel><root><mxCell id="a" vertex="1"/><mxCell id="b" vertex="1"/>'
        '<mxCell id="e" edge="1" source="a" target="b"/>'
        '<mxCell id="l" parent="e" vertex="1" value="cost=20"><mxGeometry x="-0.7"/></mxCell></root></mxGraphModel>',
    ],
)
def test_a_label_may_state_the_metric(text):
    assert spelt(read(text)) == "a-b:20"


def test_figures_on_every_edge_count_before_a_layout_weight_on_one():
    assert spelt(read("graph { a -- b [label=10, weight=100]; b -- c [label=5] }")) == "a-b:10 b-c:5"


def test_graphml_keys_may_stand_in_the_graph_and_share_an_id():
    reading = read(
        '<graphml><graph><key id="k" for="node" attr.name="id"/><key id="k" for="edge" attr.name="cost"/>'
        '<node id="n0"><data key="k">Lyon</data></node><node id="n1"/>'
        '<edge source="n0" target="n1"><data key="k">5</data></edge></graph></graphml>'
    )
    assert spelt(reading) == "n0-n1:5"
    assert reading.topology.routers[0].name == "Lyon"


def test_linked_bridges_are_one_lan():
    lab = """\
topology:
  nodes: {a: {}, b: {}, left: {kind: bridge}, right: {kind: bridge}}
  links: [{endpoints: ["a:e1", "left:1"]}, {endpoints: ["b:e1", "right:1"]}, {endpoints: ["left:2", "right:2"]}]
"""
    assert spelt(read(lab)) == "a-b:1"


def test_sndlib_may_be_indented():
    text = fixture("sndlib.txt")
    assert read(text.replace("\n", "\n  ").replace("?SNDlib", "  ?SNDlib")).topology == read(text).topology
