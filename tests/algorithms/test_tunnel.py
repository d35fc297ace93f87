"""Tunnels keep their promise, as a walker finds that shares no code with them."""

import random
from dataclasses import replace

import pytest

from sparehop import InputError, Link, compare, load, solve, sweep
from sparehop.algorithms.repairs import search
from sparehop.algorithms.verify import verify
from sparehop.model.errors import VerificationError
from sparehop.model.routing import Repair
from sparehop.planning.plan import planner_of
from tests.analysis.cases import groups_of, ports_of
from tests.support.networks import ANYCAST, network, operated_network, random_network
from tests.support.walker import branches_of_all, walk_all


def cases(count):
    for seed in range(count):
        topology, to = (
            (operated_network(seed, 9), (ANYCAST, "r0")[seed % 4 // 2])
            if seed % 2
            else (random_network(seed, 11), "r0")
        )
        yield seed, topology, solve(topology, to, scheme="tunnel", tree=("ecmp", "spt", "bfs")[seed % 3])[to]


def test_every_packet_arrives_under_any_one_failure_that_leaves_it_a_path():
    repaired = 0
    for seed, topology, result in cases(130):
        drained = {router.id for router in topology.routers if not router.transit}
        failures = [
            *({"links": [link.id]} for link in topology.links),
            *({"routers": [router.id]} for router in topology.routers),
            *({"ports": [port]} for port in ports_of(topology) if "lan" in port),
            *({"groups": [group]} for group in groups_of(topology)),
        ]
        for down in failures:
            for source, walk in walk_all(topology, result, **down).items():
                is_excused = {source, walk.routers[-1]} & set(result.exposed)
                assert walk.outcome in ("delivered", "cut_off") or is_excused, seed
        lan_or_group = {link.id for link in topology.links if link.groups}
        assert all(result.tables[router][0]["link"] in lan_or_group for router in set(result.exposed) - drained), seed
        repaired += len(result.repairs)
    assert repaired > 100


def test_no_packet_loops_under_any_failures():
    for seed, topology, result in cases(130):
        draw = random.Random(seed)
        for _ in range(5):
            down = {"links": [link.id for link in topology.links if draw.random() < 0.25]}
            walks = (walk for walks in branches_of_all(topology, result, **down).values() for walk in walks)
            assert not any(walk.went_round for walk in walks), seed


def test_the_tables_are_those_of_permutation_and_only_those_who_need_a_repair_have_one():
    for seed in range(60):
        topology = random_network(seed, 11)
        result, plain = (solve(topology, "r0", scheme=scheme)["r0"] for scheme in ("tunnel", "permutation"))
        assert result.tables == plain.tables, seed
        for router, (primary, *_) in plain.tables.items():
            (link,) = (link for link in topology.links if link.id == primary["link"])
            failures = [{"links": [link.id]}, {"routers": [primary["via"]]}, *({"groups": [g]} for g in link.groups)]
            walks = [walk_all(topology, plain, **down).get(router) for down in failures]
            is_stuck = any(walk and walk.outcome == "dropped" and not walk.links for walk in walks)
            assert (router in result.repairs) == is_stuck, seed


def test_groups_that_no_one_repair_avoids_are_counted():
    plain = network("d-s s-a a-d:5 s-b b-d:5")
    groups = [["x", "y"], ["x"], [], ["y"], []]
    links = [Link(**link.model_dump() | {"groups": own}) for link, own in zip(plain.links, groups, strict=True)]
    plan = solve(plain.model_copy(update={"links": tuple(links)}), "d", scheme="tunnel")
    assert (plan["d"].exposed, plan.summary.exposed) == (["s"], 1)
    assert "At s, no one repair" in plan.summary.notes[0]
    assert sweep(plan, "groups").heat.dropped_at.keys() == {"s"}


def test_a_drained_router_whose_neighbour_can_be_cut_off_is_exposed():
    plain = network("s-a a-d s-d:5")
    routers = tuple(router.model_copy(update={"transit": router.id != "s"}) for router in plain.routers)
    result = solve(plain.model_copy(update={"routers": routers}), "d", scheme="tunnel")["d"]
    assert result.exposed == ["s"]
    assert "can lose the packets of s" in result.notes[0]


def test_on_germany50_nothing_is_lost_and_tunnels_are_shared():
    rows = {row.scheme: row for row in compare(solve(load("sample:sndlib/germany50")), "links").schemes}
    assert (rows["tunnel"].covered, rows["tunnel"].summary.dropped, rows["tunnel"].repairs) == (2450, 0, 2450 - 1828)
    assert rows["tunnel"].tunnels <= 200


def test_repairs_past_the_limit_are_refused_and_left_out_of_a_comparison(monkeypatch):
    monkeypatch.setattr(search, "MAX_HOPS", 5)
    ring = network("d-a a-b b-c c-e e-f f-g g-d")
    with pytest.raises(InputError, match="destination 'd': its repairs would have more than the limit of 5 hops"):
        solve(ring, "d", scheme="tunnel")
    result = compare(solve(ring, "d"))
    assert "tunnel" not in [row.scheme for row in result.schemes]
    assert result.notes[0].startswith("tunnel is left out")


@pytest.mark.parametrize(
    ("way", "fault"),
    [
        (None, "leaves 'a' without a way on"),
        ("ab", "packets can loop"),
        ("ad", "the repair of 'a' drops"),
        ("ab xd", "no path from its router"),
        ("", "names no link"),
    ],
)
def test_the_verifier_rejects_a_missing_or_broken_repair(way, fault):
    planner = planner_of(solve(network("d-a a-b d-x b-x:2"), "d", scheme="tunnel"))
    graph, routing = planner.graph, planner.routing(0)
    arcs = {
        graph.ids[tail] + graph.ids[head]: arc
        for arc, (tail, head) in enumerate(zip(graph.tail, graph.head, strict=True))
    }
    repairs = {router: repair for router, repair in routing.tables.repairs.items() if router != 1}
    if way is not None:
        repairs[1] = Repair(tuple(arcs[name] for name in way.split()))
    with pytest.raises(VerificationError, match=fault):
        verify(
            graph,
            replace(routing, tables=replace(routing.tables, repairs=repairs)),
            loop_free=True,
            survives_any_one=True,
        )
