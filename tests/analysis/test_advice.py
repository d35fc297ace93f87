import os
from itertools import combinations

import pytest

from sparehop import InputError, Link, Router, Topology, load, solve
from sparehop.analysis.advice import variants as advice
from sparehop.analysis.advice.advise import advise
from sparehop.planning.plan import planner_of
from sparehop.planning.workers import Workers
from tests.support.networks import network, operated_network, random_network


def with_links(topology, *proposals):
    added = [Link(a=link.a, b=link.b, metric=link.metric) for link in proposals]
    return Topology(routers=topology.routers, links=[*topology.links, *added], trees=topology.trees)


def primaries(plan):
    return [{router: hops[0] for router, hops in result.tables.items()} for result in plan]


@pytest.mark.parametrize(
    "options", [{}, {"tree": "bfs"}, {"scheme": "lfa"}, {"scheme": "detour"}, {"to": "r0", "algorithm": "half"}]
)
def test_each_gain_is_what_solving_again_gives(options):
    proposed = 0
    for seed in range(8):
        topology = random_network(seed, 6)
        plan = solve(topology, **options)
        found, last = advise(plan, 2), plan.summary
        for number, link in enumerate(found.links, 1):
            built = solve(with_links(topology, *found.links[:number]), **options)
            assert (link.covered, link.gain) == (built.summary.covered, built.summary.covered - last.covered), seed
            assert link.weight_gain == pytest.approx(built.summary.covered_weight - last.covered_weight), seed
            assert link.weight_gain > 0
            assert link.gain_alone == solve(with_links(topology, link), **options).summary.covered - found.covered
            assert options.get("tree") == "bfs" or primaries(built) == primaries(plan), seed
            last, proposed = built.summary, proposed + 1
    assert proposed > 2


@pytest.mark.parametrize("scheme", ["permutation", "lfa"])
def test_in_a_small_network_no_link_beats_the_first(scheme):
    for seed in range(7):
        topology = random_network(seed, 7, connected=True)
        plan = solve(topology, scheme=scheme)
        every = [Link(a=a.id, b=b.id, metric=1000) for a, b in combinations(topology.routers, 2)]
        best = max(solve(with_links(topology, link), scheme=scheme).summary.covered_weight for link in every)
        gain = sum(link.weight_gain for link in advise(plan, 1).links)
        assert gain == pytest.approx(best - plan.summary.covered_weight), seed


def test_with_room_for_one_candidate_the_guess_still_finds_the_most_a_link_can_give(monkeypatch):
    monkeypatch.setattr(advice, "_MEASURED_TABLES", 1)
    found = advise(solve(load("sample:sndlib/geant")), 1)
    assert (found.candidates, found.links[0].gain) == (1, 22)


def test_of_equal_links_the_shortest_is_proposed_with_its_length():
    places = {"Paris": (2.3522, 48.8566), "Oslo": (10.75, 59.91), "London": (-0.1278, 51.5074), "Rome": (12.5, 41.9)}
    routers = [Router(id=name, longitude=x, latitude=y) for name, (x, y) in places.items()]
    star = Topology(routers=routers, links=[Link(a=name, b="Oslo", metric=5) for name in places if name != "Oslo"])
    (link,) = advise(solve(star), 1).links
    assert ({link.a, link.b}, link.metric) == ({"Paris", "London"}, 11)
    assert link.length_km == pytest.approx(344, abs=1)
    assert advise(solve(network("a-b b-c")), 1).links[0].length_km is None


@pytest.mark.parametrize(
    "plan", [solve(network("a-b a-b")), solve(network("a-b b-c"), scheme="tree"), solve(network("", {"a": 1, "b": 1}))]
)
def test_nothing_is_proposed_where_no_link_covers_more(plan):
    assert advise(plan).links == []


def test_a_link_that_the_algorithm_cannot_take_is_passed_over():
    plan = solve(network("d-a d-b a-c b-e c-f e-g"), "d", tree="bfs", algorithm="two-arm")
    assert advise(plan, 1).links[0].gain == 1


def test_the_number_of_links_is_checked():
    with pytest.raises(InputError, match="links"):
        advise(solve(network("a-b")), 0)


class DyingWorkers(Workers):
    def map(self, function, items, *, looks_quick=False):
        return super().map(os._exit, [1] * len(items))


def test_a_lost_worker_is_not_taken_for_a_link_that_gains_nothing():
    plan = solve(network("a-b b-c"))
    planner_of(plan).workers = DyingWorkers(2)
    with pytest.raises(InputError, match="a worker process ended early"):
        advise(plan)


def test_a_proposed_link_moves_no_primary_and_makes_no_new_route_in_any_area():
    proposed = 0
    for seed in range(40):
        topology = operated_network(seed, 6)
        plan = solve(topology, tree="ecmp", scheme="lfa")
        for link in advise(plan, 1).links:
            added = Link(id="new", a=link.a, b=link.b, metric=link.metric, area=link.area)
            built = topology.model_copy(update={"links": (*topology.links, added)})
            before, after = ([r.tables for r in solve(t, tree="ecmp", scheme="tree")] for t in (topology, built))
            assert before == after, seed
            proposed += any(other.area for other in topology.links)
    assert proposed > 5
