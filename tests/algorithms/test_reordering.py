"""Moving a router and turning a link, against networkx and the tables that the new order gives."""

import random

import networkx as nx

from sparehop import solve
from sparehop.algorithms.primaries.paths import Paths
from sparehop.algorithms.reordering import Reordering
from sparehop.model.graph import Graph
from tests.support.networks import ANYCAST, network, operated_network, random_network


def cases(count):
    for seed in range(count):
        topology = operated_network(seed, 9) if seed % 2 else random_network(seed, 10)
        to, graph = ANYCAST if seed % 4 == 1 else "r0", Graph(topology)
        primaries = Paths(graph, "ecmp").primaries(graph.destinations.find(to))
        wish = random.Random(seed).sample(range(graph.size), graph.size)
        yield topology, to, graph, Reordering(graph, primaries, wish)


def arrows(topology, to, graph, order):
    """The links of the tables that an order gives, as (router, neighbour) -> whether it is a primary."""
    (result,) = solve(topology, to, tree="ecmp", order=[graph.ids[router] for router in order])
    found = {}
    for router, hops in result.tables.items():
        for number, hop in enumerate(hops):
            found.setdefault((router, hop["via"]), number < result.primaries.get(router, 1))
    return found


def test_a_link_turns_alone_unless_that_closes_a_cycle_and_then_the_cycle_is_shown():
    outcomes = {"turned": 0, "with others": 0, "never": 0}
    for topology, to, graph, reordering in cases(100):
        before = arrows(topology, to, graph, reordering.order)
        forwarders = {router for router, _ in before if topology.router(router).transit}
        for number, link in enumerate(topology.links):
            change = reordering.turn(number)
            a, b = (link.a, link.b) if (link.a, link.b) in before else (link.b, link.a)
            if not {a, b} <= forwarders or before[a, b]:
                assert (change.order, bool(change.objection)) == (None, True)
                continue
            wanted = set(before) - {(a, b)} | {(b, a)}
            if nx.is_directed_acyclic_graph(nx.DiGraph(list(wanted))):
                assert (set(arrows(topology, to, graph, change.order)), change.objection) == (wanted, None)
                outcomes["turned"] += 1
                continue
            cycle = [(graph.ids[graph.heads[arc ^ 1]], graph.ids[graph.heads[arc]]) for arc in change.cycle]
            assert cycle[0] == (b, a)
            assert set(cycle) <= wanted
            assert [head for _, head in cycle] == [tail for tail, _ in cycle[1:] + cycle[:1]]
            if nx.has_path(nx.DiGraph([pair for pair, is_primary in before.items() if is_primary]), a, b):
                assert change.order is None
                outcomes["never"] += 1
            else:
                assert (b, a) in arrows(topology, to, graph, change.order)
                outcomes["with others"] += 1
    assert min(outcomes.values()) >= 5, outcomes


def test_a_router_moves_freely_until_it_would_pass_a_primary():
    refused = 0
    for topology, to, graph, reordering in cases(40):
        before = arrows(topology, to, graph, reordering.order)
        free = [r for r in reordering.order if graph.transit[r] and any(graph.ids[r] == tail for tail, _ in before)]
        for router in free:
            for place in map(reordering.order.index, free):
                wanted = [other for other in reordering.order if other != router]
                wanted.insert(place, router)
                at = {graph.ids[one]: number for number, one in enumerate(wanted)}
                keeps = all(at[a] > at[b] for (a, b), is_primary in before.items() if is_primary)
                change = reordering.move(router, place)
                assert (change.order == wanted, change.objection is None) == (keeps, keeps)
                refused += not keeps
    assert refused > 50


def test_a_router_that_is_moved_all_the_same_takes_along_what_it_must():
    graph = Graph(network("d-a a-b d-x x-y"))
    reordering = Reordering(graph, Paths(graph).primaries(0), range(5))

    def moved(router, place):
        return "".join(graph.ids[one] for one in reordering.move(graph.find(router), place).order)

    assert (moved("y", 1), moved("a", 4), moved("x", 0)) == ("dxyab", "dxyab", "dxaby")
