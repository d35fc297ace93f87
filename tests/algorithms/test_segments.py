"""Remote LFA and TI-LFA, against their definitions worked out with networkx's distances."""

import pytest

from sparehop import solve
from tests.support.networks import network, random_network
from tests.support.walker import best_costs, metric_from, walk_all


class Distances:
    def __init__(self, topology):
        self.topology, self.links = topology, {link.id: link for link in topology.links}
        self.to = {router.id: best_costs(topology, router.id) for router in topology.routers}

    def avoids(self, source, target, link=None, router=None):
        """Whether every shortest path keeps off a link and a router."""
        best = self.to[target][source]
        over = (
            self.to[tail][source] + metric_from(tail, link) + self.to[target][head]
            for tail, head in ((link.a, link.b), (link.b, link.a))
        )
        return best < min(over) and (router is None or best < self.to[router][source] + self.to[target][router])


def test_remote_lfa_tunnels_to_the_cheapest_pq_node_where_there_is_no_lfa():
    tunnels = 0
    for seed in range(150):
        topology = random_network(seed, 12, connected=True)
        known, result, plain = (
            Distances(topology),
            *(solve(topology, "r0", scheme=s)["r0"] for s in ("remote-lfa", "lfa")),
        )
        assert result.tables == plain.tables, seed
        for source in plain.tables.keys() - plain.covered:
            link, far = known.links[plain.tables[source][0]["link"]], plain.tables[source][0]["via"]
            costs = [
                (metric_from(source, first) + known.to[node][neighbour], node)
                for first in topology.links
                for end, neighbour in ((first.a, first.b), (first.b, first.a))
                for node in known.to
                if end == source
                and first != link
                and known.avoids(neighbour, node, link)
                and known.avoids(node, far, link)
            ]
            assert (source in result.repairs) == bool(costs), seed
            if costs:
                (segment,) = result.segments[source]
                assert (min(costs)[0], segment["node"]) in costs, seed
                walk = walk_all(topology, result, links=[link.id])[source]
                assert walk.cost == min(costs)[0] + known.to["r0"][segment["node"]], seed
                tunnels += 1
    assert tunnels > 30


@pytest.mark.parametrize("scheme", ["ti-lfa", "ti-lfa-node"])
def test_ti_lfa_takes_the_converged_path_and_each_segment_avoids_the_failure_on_every_branch(scheme):
    depths = set()
    for seed in range(150):
        topology = random_network(seed, 12, connected=True)
        known, result = Distances(topology), solve(topology, "r0", scheme=scheme)["r0"]
        for source, (primary, *_) in result.tables.items():
            link, router = known.links[primary["link"]], primary["via"]
            if scheme == "ti-lfa" or source not in best_costs(topology, "r0", routers=[router]):
                router = None
            down = {"links": [link.id], "routers": [router] if router else []}
            walk, best = walk_all(topology, result, **down)[source], best_costs(topology, "r0", **down).get(source)
            assert (walk.outcome, walk.cost) == (("delivered", best) if best else ("cut_off", 0)), seed
            if best:
                here = walk.routers[1]
                for segment in result.segments.get(source, ()):
                    assert "link" in segment or known.avoids(here, segment["node"], link, router), seed
                    here = segment["node"]
                assert known.avoids(here, "r0", link, router), seed
                depths.add(len(result.segments.get(source, ())))
    assert depths >= {0, 1, 2}


@pytest.mark.parametrize(
    ("far_link", "pq_node", "segments"),
    [("b-c", [{"node": "c"}], [{"node": "c"}]), ("b-c:9", None, [{"node": "c"}, {"node": "b", "link": "l3"}])],
)
def test_a_costly_link_leaves_no_pq_node_and_needs_an_adjacency_segment(far_link, pq_node, segments):
    # s - d - b
    # |       |      s protects its link to d.
    # e - f - c
    topology = network(f"s-d d-b {far_link} c-f f-e e-s")
    assert solve(topology, "d", scheme="remote-lfa")["d"].segments.get("s") == pq_node
    assert solve(topology, "d", scheme="ti-lfa")["d"].segments["s"] == segments


def test_ti_lfa_can_loop_under_two_failures():
    topology = network("a-d b-d a-b b-x:5 x-d:5")
    result = solve(topology, "d", scheme="ti-lfa")["d"]
    assert walk_all(topology, result, links=["l1", "l2"])["a"].outcome == "looped"
