"""Tables as people type them and as inventories export them."""

import pytest

from sparehop import Topology, dumps
from tests.readers.support import read, refusal, spelt, warned


@pytest.mark.parametrize(
    "text",
    [
        "a-b 10\nb-c 5\n",
        "Link,Cost\na-b,10\nb-c,5\n",
        "a - b: 10\nb - c: 5\n",
        "a <-> b cost 10\nb <-> c cost 5\n",
        "a b 10;\nb c 5;\n",
        "(a, b, 10)\n(b, c, 5)\n",
        "('a', 'b', 10),\n('b', 'c', 5)\n",
        "1,a,b,10\n2,b,c,5\n",
        "a,eth1,b,eth1,10\nb,eth2,c,eth1,5\n",
        "from,to,cost\na:eth1,b:eth1,10\nb:eth2,c:eth1,5\n",
        "from,to,cost\na[Gi0/1],b[Gi0/1],10\nb[Gi0/2],c[Gi0/1],5\n",
        ":START_ID,cost:int,:END_ID\na,10,b\nb,5,c\n",
        "A Router,Z Router,Distance,ISIS L2 Metric\na,b,300,10\nb,c,400,5\n",
        "a,b,c\n0,10,0\n10,0,5\n0,5,0\n",
        ",a,b,c\nb,10,0,5\nc,0,5,0\na,0,10,0\n",
        ",a,b,c\na,0,10,-1\nb,10,0,5\nc,-1,5,0\n",
        "Core\nsource,target,metric\na,b,10\n\nAccess\nFrom,To,Cost\nb,c,5\n",
    ],
)
def test_each_notation_gives_the_same_network(text):
    reading = read(text)
    assert spelt(reading) == "a-b:10 b-c:5"
    assert len(reading.topology.routers) == 3


def test_names_with_a_hyphen_or_a_colon_stay_whole():
    assert spelt(read("core-1 core-2\ncore-2 core-3\n")) == "core-1-core-2:1 core-2-core-3:1"
    assert spelt(read("from,to\nams:r1,bru:r1\nbru:r1,cph:r1\n")) == "ams:r1-bru:r1:1 bru:r1-cph:r1:1"
    pair = Topology(routers=[{"id": "ams:r1"}, {"id": "bru:r1"}], links=[{"a": "ams:r1", "b": "bru:r1"}])
    assert spelt(read(dumps(pair, "csv"))) == "ams:r1-bru:r1:1"


def test_a_router_in_merged_cells_counts_for_the_rows_under_it():
    reading = read("Router,Peer,Cost\na,b,1\n,c,2\nb,c,3\n,d,4\n")
    assert spelt(reading) == "a-b:1 a-c:2 b-c:3 b-d:4"
    assert warned(reading, "the router above", "line 3", "line 5")
    assert spelt(read("Router,Peer,Cost\na,b,1\n,c,2\na,c,3\n,d,4\n")) == "a-b:1 a-c:3"


def test_a_cell_may_list_several_neighbours():
    assert spelt(read('Router,Neighbours\nr1,"r2, r3"\nr2,r1;r3\n')) == "r1-r2:1 r1-r3:1 r2-r3:1"


def test_one_file_may_hold_links_routers_and_demands():
    links, routers = "source,target,cost\nx,y,4\n", "name,lat,lon\nx,50,8\ny,51,9\n"
    demands = "source,target,traffic\nx,y,80\nx,typo,5\n"
    for tables in ((links, routers, demands), (demands, routers, links)):
        reading = read(",,\n".join(tables))
        assert spelt(reading) == "x-y:4"
        assert [router.latitude for router in reading.topology.routers] == [50, 51]
        assert [demand.amount for demand in reading.topology.demands] == [80]
        assert warned(reading, "unknown router")
    assert "line 6" in refusal(f"{routers}\nsource,target,cost\nx,y,far\n")


@pytest.mark.parametrize(
    "header",
    ["Local Device,Local Intf,,Neighbor,Port ID", "side_a_device,side_a_name,side_a_type,side_b_device,side_b_name"],
)
def test_interfaces_are_found_under_the_headings_of_inventories(header):
    topology = read(f"{header},side_b_type\nr1,e1,port,r2,e2,port\n").topology
    assert [(link.a_interface, link.b_interface) for link in topology.links] == [("e1", "e2")]
    assert not any(router.name for router in topology.routers)


def test_a_name_with_and_without_its_domain_gives_a_warning():
    assert warned(read("from,to\nr1,r2.example.net\nr2,r3\n"), "domain", "r2.example.net")


def test_a_table_with_one_end_and_a_figure_is_refused():
    assert "both ends" in refusal("To,Traffic\nr1,2\nr2,5\n")


def test_a_list_in_yaml_is_refused():
    assert "no format" in refusal("routers: [r1, r2]\ncables:\n- r1-r2\n")


def test_chinese_is_not_taken_for_korean():
    assert spelt(read("起点,终点\n武汉,成都\n成都,西安\n西安,南京\n".encode("gbk"))).endswith("西安-南京:1")
    assert spelt(read("서울,부산,1\n부산,대구,2\n".encode("cp949"))) == "서울-부산:1 부산-대구:2"
