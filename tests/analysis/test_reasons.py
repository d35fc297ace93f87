import networkx as nx

from sparehop.model.progress import no_progress
from sparehop.web.tasks.view import ViewRequest, view
from tests.support.networks import network, random_network


def shown(topology, to):
    return view(ViewRequest(topology=topology, options={"to": to}), no_progress)


def test_each_kind_of_uncovered_router_gets_its_reason():
    reasons = shown(network("d-leaf  d-a d-b a-b  d-p p-q q-r p-r:9 r-d:9 p-s s-d:9 d-m m-n n-d:9"), "d").reasons
    (loser,) = reasons.keys() & {"a", "b"}
    assert reasons.keys() == {"leaf", loser, "p", "q", "m"}
    assert "only way out" in reasons["leaf"]
    assert "One of a and b must go without" in reasons[loser]
    assert "only to routers behind it" in reasons["p"]
    assert "no spare link" in reasons["m"]


def test_the_only_way_out_is_said_of_bridges_and_of_nothing_else():
    for seed in range(100):
        topology = random_network(seed)
        result = shown(topology, "r0")
        for router, (primary, *_) in result.plan.tables.items():
            left = nx.MultiGraph((link.a, link.b) for link in topology.links if link.id != primary["link"])
            left.add_nodes_from([router, "r0"])
            assert ("only way out" in result.reasons.get(router, "")) == (not nx.has_path(left, router, "r0")), seed
