r"""FRR's own OSPF and IS-IS as the right answer for imported databases and their trees.

A metric is the cost from the left or upper router; a second one is the cost back.

    r1 --10/30-- r2 ---5--- r3
    |  \____     |          |
   7/2      25  4/12       4/9
    |         \  |          |
    r4 ----6---- r5 ---11-- r6
"""

import json
from ipaddress import ip_address

import pytest

from sparehop import load, solve
from tests.lab.igp import vtysh
from tests.lab.lab import prepared, sparehop
from tests.lab.machine import eventually
from tests.lab.software import frr_daemons
from tests.support.networks import network

TOPOLOGY = network("r1-r2:10:30 r2-r3:5 r1-r4:7:2 r1-r5:25 r2-r5:4:12 r3-r6:4:9 r4-r5:6 r5-r6:11")


def metric_at(end):
    link = next(link for link in TOPOLOGY.links if link.id == end.link)
    return int(link.metric if end.router == link.a else link.reverse_metric or link.metric)


def ospf(router, loopback, ends):
    yield from ("router ospf", f"ospf router-id {loopback}", "timers throttle spf 0 50 500")
    yield from ("timers throttle lsa all 0", "timers lsa min-arrival 0", "interface lo", "ip ospf area 0")
    for end in ends:
        yield from (f"interface {end.interface}", "ip ospf hello-interval 1", f"ip ospf cost {metric_at(end)}")
        # The others elect a designated router, and so appear as network LSAs.
        if end.link not in ("l2", "l7"):
            yield "ip ospf network point-to-point"
        yield from ("ip ospf dead-interval 6", "ip ospf area 0")


def isis(router, loopback, ends):
    yield from ("router isis lab", "is-type level-2-only", "lsp-gen-interval 1", "spf-interval 1")
    yield from (f"net 49.0001.0000.0000.000{router[1]}.00", "interface lo", "ip router isis lab", "isis passive")
    for end in ends:
        yield from (f"interface {end.interface}", "ip router isis lab", "isis hello-interval 1")
        yield f"isis metric {metric_at(end)}"
        if end.link not in ("l2", "l7"):
            yield "isis network point-to-point"


PROTOCOLS = {"ospf": ospf, "isis": isis}
DUMPS = {
    "ospf": [
        ["show ip ospf database router", "show ip ospf database network"],
        ["show ip ospf database router json", "show ip ospf database network json"],
    ],
    # The JSON of FRR 8.4 holds one neighbour of one router, so there is nothing to read in it.
    "isis": [["show isis hostname", "show isis database detail"]],
}


def start(lab, protocol):
    def script(router):
        ends = [end for end in lab.network.ends if end.router == router]
        config = PROTOCOLS[protocol](router, lab.network.loopbacks[router][4], ends)
        return f"hostname {router}\n{frr_daemons(protocol + 'd')}\n{vtysh('configure terminal', *config)}"

    lab.network.on_each(script)


def next_hops(lab, protocol):
    """Return (router, destination) -> the neighbours that the protocol forwards to."""
    owners = {end.addresses[4]: end.router for end in lab.network.ends}
    tables = lab.network.on_each(vtysh(f"show ip route {protocol} json"))
    return {
        (router, destination): sorted(owners[hop["ip"]] for hop in route["nexthops"])
        for router, table in tables.items()
        for destination, loopback in lab.network.loopbacks.items()
        for route in json.loads(table or "{}").get(f"{loopback[4]}/32", ())
        if router != destination
    }


def imported(lab, commands, file):
    """Return the primaries and the metrics of the database that r1 holds, with routers known by their loopbacks."""
    file.write_text(lab.network.machines["r1"].run(vtysh(*commands)))
    topology = load(file)
    owners = {ip_address(loopback[4]): router for router, loopback in lab.network.loopbacks.items()}
    ours = {router.id: owners[ip_address(router.loopback.partition("/")[0])] for router in topology.routers}
    primaries = {
        (ours[router], ours[result.destination]): [ours[hops[0]["via"]]]
        for result in solve(topology, scheme="tree")
        for router, hops in result.tables.items()
    }
    return primaries, metrics(topology, ours.get)


def metrics(topology, name=str):
    forward = [(name(link.a), name(link.b), link.metric) for link in topology.links]
    return sorted(
        forward + [(name(link.b), name(link.a), link.reverse_metric or link.metric) for link in topology.links]
    )


def converged(lab, protocol, topology=TOPOLOGY):
    """Wait for the routes of the network as it was drawn. No two paths in it tie, so each has one next hop."""
    drawn = {
        (router, result.destination): [hops[0]["via"]]
        for result in solve(topology, scheme="tree")
        for router, hops in result.tables.items()
    }
    eventually(lambda: next_hops(lab, protocol), drawn, f"the routes of {protocol}")


@pytest.fixture
def lab(tmp_path):
    (tmp_path / "network.json").write_text(json.dumps(TOPOLOGY.to_dict()))
    options = ["--family", "ipv4", "--link-prefix", 30]
    with prepared(tmp_path / "export", "frr", [tmp_path / "network.json"], options) as lab:
        yield lab


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_trees_of_an_imported_database_are_the_routes_of_frr(protocol, lab, tmp_path):
    start(lab, protocol)
    converged(lab, protocol)
    for number, commands in enumerate(DUMPS[protocol]):
        file = tmp_path / f"database-{number}.txt"
        # A link that no shortest path takes can be the last to appear.
        eventually(lambda dump=(commands, file): imported(lab, *dump)[1], metrics(TOPOLOGY), "the metrics")
        primaries, _ = imported(lab, commands, file)
        assert len(primaries) == 6 * 5
        assert primaries == next_hops(lab, protocol)
        sparehop("export", file, "--format", "frr", "--out", tmp_path / f"again-{number}")


def test_a_table_that_has_run_out_drops_rather_than_falling_back_on_ospf(lab):
    start(lab, "ospf")
    converged(lab, "ospf")
    lab.network.follow("Apply")
    lab.check()
    lab.check("l7")
    converged(lab, "ospf", TOPOLOGY.model_copy(update={"links": [link for link in TOPOLOGY.links if link.id != "l7"]}))
    assert not all(trip.arrived for trip in lab.check("l7").values())
