import random
from collections import Counter

import pytest

from sparehop import Demand, InputError, Link, Router, Topology, load, solve
from sparehop.algorithms.schemes import SCHEMES
from sparehop.analysis.load.loads import link_loads
from tests.analysis.cases import random_failure
from tests.support.networks import ANYCAST, by_hops, network, operated_network, random_network
from tests.support.walker import branches_of_all, owners_of


def walked(plan, down):
    """Return the load on each (link, sender), and the amount with each outcome."""
    carried, traffic = Counter(), Counter()
    for result in plan:
        branches = branches_of_all(plan.topology, result, **down)
        for demand in plan.topology.demands:
            if demand.target == result.destination and demand.source not in owners_of(plan.topology, demand.target):
                traffic["down"] += demand.amount * (demand.source not in branches)
                for walk in branches.get(demand.source, ()):
                    traffic[walk.outcome] += demand.amount * walk.share
                    for hop in zip(walk.links, walk.routers, strict=False):
                        carried[hop] += demand.amount * walk.share
    return carried, traffic


@pytest.mark.parametrize("scheme", SCHEMES)
def test_loads_match_the_walker(scheme):
    for seed in range(70):
        draw, topology = random.Random(seed), operated_network(seed) if seed % 2 else random_network(seed)
        ids = [router.id for router in topology.routers]
        targets = ids + [ANYCAST] * 3 * (seed % 2)
        demands = [Demand(source=draw.choice(ids), target=draw.choice(targets), amount=n) for n in range(1, 60)]
        topology, options = topology.model_copy(update={"demands": demands}), {"tree": ("spt", "ecmp")[seed % 3 > 0]}
        plan, down = solve(topology, scheme=scheme, prefixes=True, **options), random_failure(seed, topology)
        (before, _), (after, traffic) = walked(plan, {}), walked(plan, down)
        found = link_loads(solve(topology, scheme=scheme, **options), **down)
        assert {(row.link, row.source): row.before for row in found.links if row.before} == pytest.approx(before), seed
        assert {(row.link, row.source): row.after for row in found.links if row.after} == pytest.approx(after), seed
        assert +Counter(found.traffic.model_dump(exclude={"offered", "lost"})) == pytest.approx(+traffic), seed
        lost = traffic.total() - traffic["delivered"]
        assert (found.traffic.offered, found.traffic.lost) == pytest.approx((traffic.total(), lost))
        assert found.uniform is None


def test_only_the_direction_that_passes_its_capacity_is_flagged():
    topology = Topology(
        routers=[Router(id="a"), Router(id="b")],
        links=[Link(a="a", b="b", capacity=0.3), Link(a="a", b="b", metric=2, capacity=0.25)],
        demands=[Demand(source="a", target="b", amount=amount) for amount in (0.1, 0.2)],
    )
    rows = link_loads(solve(topology), links="l1", capacity=100).links
    assert [(row.link, row.source, row.before, row.after, row.overloaded_before, row.overloaded) for row in rows] == [
        ("l1", "a", 0.3, 0, False, False),
        ("l1", "b", 0, 0, False, False),
        ("l2", "a", 0, 0.3, False, True),
        ("l2", "b", 0, 0, False, False),
    ]


@pytest.mark.parametrize(("sample", "one_path", "shared"), [("abilene", 24, 18.75), ("germany50", 236, 159.58)])
def test_equal_cost_paths_relieve_the_busiest_link_and_a_tree_says_that_it_ignores_them(sample, one_path, shared):
    topology = by_hops(load(f"sample:sndlib/{sample}"))
    on_a_tree, on_all = (link_loads(solve(topology, tree=tree, scheme="tree"), uniform=1) for tree in ("spt", "ecmp"))
    assert [round(max(row.before for row in found.links), 2) for found in (on_a_tree, on_all)] == [one_path, shared]
    assert ("Paths tie at" in on_a_tree.notes[0], on_all.notes) == (True, [])


def test_a_tie_that_no_traffic_meets_is_not_mentioned():
    topology = network("a-b b-d a-c c-d", demands=[Demand(source="b", target="d", amount=1)])
    assert link_loads(solve(topology)).notes == []


def test_a_demand_to_a_prefix_that_nobody_announces_is_named():
    topology = network("a-b", demands=[Demand(source="a", target="192.0.2.0/24", amount=1)])
    with pytest.raises(InputError, match=r"demand 1: no router announces 192\.0\.2\.0/24"):
        link_loads(solve(topology))


def test_without_demands_every_pair_sends_the_same():
    plan = solve(network("a-b b-c"))
    assert [row.before for row in link_loads(plan).links] == [2, 2, 2, 2]
    found = link_loads(plan, links="l1", uniform=2.5, capacity=4)
    assert [(row.after, row.overloaded) for row in found.links] == [(0, False), (0, False), (2.5, False), (5, True)]
    assert (found.uniform, found.traffic.offered, found.traffic.cut_off) == (2.5, 15, 10)


@pytest.mark.parametrize("amount", [0, -1, float("nan"), float("inf")])
def test_amounts_must_be_positive(amount):
    with pytest.raises(InputError, match="uniform"):
        link_loads(solve(network("a-b")), uniform=amount)


def test_a_load_toward_one_destination_says_how_much_it_leaves_out():
    demands = [Demand(source="a", target="c", amount=50), Demand(source="a", target="b", amount=1)]
    plan = solve(network("a-b b-c c-a", demands=demands), "b")
    assert "1 of the 51 in all demands" in link_loads(plan).notes[0]
