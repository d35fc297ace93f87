from sparehop import solve
from tests.support.networks import network, random_network


def facts(topology, result, router, hop):
    """Return whether a next hop's whole path meets a risk group of the primary, or its neighbour, and its cost."""
    links, primary = {link.id: link for link in topology.links}, result.tables[router][0]
    passed, groups, cost = [], set(), 0
    while hop:
        link = links[hop["link"]]
        cost += link.metric if hop["via"] == link.b else link.reverse_metric or link.metric
        passed.append(hop["via"])
        groups.update(link.groups)
        hop = result.tables.get(hop["via"], [None])[0]
    return not groups.isdisjoint(links[primary["link"]].groups), primary["via"] in passed, cost


def test_alternates_are_ranked_by_the_groups_and_routers_on_their_whole_path_and_then_by_cost():
    for seed in range(70):
        topology = random_network(seed)
        for result in solve(topology, tree=("spt", "bfs")[seed % 2]):
            for router, (_, *alternates) in result.tables.items():
                known = [facts(topology, result, router, hop) for hop in alternates]
                assert known == sorted(known), seed


def test_every_link_is_used_once_and_points_at_its_earlier_end():
    for seed in range(25):
        topology = random_network(seed)
        for result in solve(topology):
            hops = [(router, hop) for router, table in result.tables.items() for hop in table]
            assert sorted(hop["link"] for _, hop in hops) == sorted(k.id for k in topology.links if k.a in result.order)
            assert all(result.order.index(hop["via"]) < result.order.index(router) for router, hop in hops)


def test_parallel_link_covers_against_link_failure_only():
    result = solve(network("a-d b-a b-a:4"), "d")["d"]
    assert result.tables["b"] == [{"via": "a", "link": "l2"}, {"via": "a", "link": "l3"}]
    assert result.protection == {"b": ["link"]}
