import json
import random

import pytest

from sparehop import Demand, InputError, Link, Router, diff, link_loads, load, solve
from tests.support.cli import run
from tests.support.networks import network, operated_network


def edited(seed, topology):
    """Change some metrics, and perhaps remove and add a router and a link."""
    draw = random.Random(seed)
    gone = draw.choice([None, None, topology.routers[0].id])
    routers = [router for router in topology.routers if router.id != gone]
    ends, links = [{link.a, link.b} for link in topology.links], []
    for link in (link for link in topology.links if gone not in (link.a, link.b)):
        # Parallel links stay, since a diff may rightly take one for another.
        if ends.count({link.a, link.b}) > 1 or draw.random() < 0.5:
            links.append(link)
        elif draw.random() < 0.7:
            links.append(link.model_copy(update={"metric": draw.randint(1, 9)}))
    if draw.random() < 0.5:
        links += [Link(id=f"new {n}", a="new", b=draw.choice(routers).id) for n in range(2)]
        routers.append(Router(id="new"))
    return topology.model_copy(update={"routers": tuple(routers), "links": tuple(links)})


def pairs_of(plan):
    """Return (source, destination) -> its primary links, and whether it is covered."""
    return {
        (router.id, result.destination): (
            {hop["link"] for hop in result.tables.get(router.id, [])[: result.primaries.get(router.id, 1)]},
            router.id in result.covered,
        )
        for result in plan
        for router in plan.topology.routers
        if router.id not in result.owners
    }


@pytest.mark.parametrize(("scheme", "tree"), [("lfa", "ecmp"), ("permutation", "spt")])
def test_the_effects_are_those_of_solving_both_networks(scheme, tree):
    for seed in range(40):
        topology = operated_network(seed)
        old, new = (solve(t, scheme=scheme, tree=tree, prefixes=True) for t in (topology, edited(seed, topology)))
        before, after = pairs_of(old), pairs_of(new)
        both = {pair: (*before[pair], *after[pair]) for pair in before.keys() & after.keys()}
        expected = {
            "gained": {pair for pair, (_, had, _, has) in both.items() if has and not had},
            "lost": {pair for pair, (_, had, _, has) in both.items() if had and not has},
            "moved": {pair for pair, (was, _, now, _) in both.items() if was and now and was != now},
            "cut_off": {pair for pair, (was, _, now, _) in both.items() if was and not now},
        }
        found = diff(topology, new)
        for effect, pairs in expected.items():
            assert {(pair.source, pair.destination) for pair in getattr(found, effect)} == pairs, (seed, effect)
            for rows in ([found.summary], found.sources.values(), found.destinations.values()):
                assert sum(getattr(row, effect) for row in rows) == len(pairs)
        assert (found.summary.covered_before, found.summary.pairs_before) == (old.summary.covered, old.summary.pairs)
        assert (found.summary.covered_after, found.summary.pairs_after) == (new.summary.covered, new.summary.pairs)
        loads = [{(row.link, row.source): row.before for row in link_loads(plan).links} for plan in (old, new)]
        shifts = {key: loads[1].get(key, 0) - loads[0].get(key, 0) for key in loads[0] | loads[1]}
        assert {(row.link, row.source): (row.after or 0) - (row.before or 0) for row in found.load.links} == (
            pytest.approx({key: shift for key, shift in shifts.items() if abs(shift) > 1e-9})
        )


def test_the_same_network_listed_and_numbered_otherwise_has_no_differences():
    topology, draw = network("a-b b-c c-d d-a a-e e-c b-e:2:3 a-b:4"), random.Random(1)
    links = [
        Link(a=link.b, b=link.a, metric=link.reverse_metric or link.metric, reverse_metric=link.metric, area="0.0.0.0")
        for link in draw.sample(topology.links, len(topology.links))
    ]
    found = diff(topology, solve(type(topology)(routers=topology.routers[::-1], links=links)))
    assert (found.routers, found.links, found.sources, found.load.links) == ([], [], {}, [])


def test_a_router_is_recognised_by_its_name_when_its_id_changes():
    old = network("a-b b-c c-a")
    routers = [Router(id=f"n{place}", name=router.id) for place, router in enumerate(old.routers)]
    new = type(old)(routers=routers, links=[Link(a="n0", b="n1", metric=5), Link(a="n1", b="n2"), Link(a="n2", b="n0")])
    found = diff(old, solve(new, "n1"))
    assert [row.fields for row in found.routers] == [{"id": (was, f"n{place}")} for place, was in enumerate("abc")]
    assert [(row.id, row.fields) for row in found.links] == [("l1", {"metric": (1, 5)})]
    assert [(move.source, move.before[0]["via"], move.after[0]["via"]) for move in found.moved] == [("n0", "n1", "n2")]


def test_demands_in_only_one_network_are_not_compared_with_uniform_traffic():
    old = network("a-b b-c", demands=[Demand(source="a", target="c", amount=50)])
    found = diff(old, solve(network("a-b b-c"))).load
    assert (found.links, found.uniform, "Only one" in found.notes[0]) == ([], 1, True)


def test_a_fault_in_the_old_network_says_so():
    with pytest.raises(InputError, match="the old network: unknown router 'c'"):
        diff(network("a-b"), solve(network("a-b b-c"), "c"))


def test_two_plans_can_differ_in_their_scheme():
    topology = load("sample:sndlib/abilene")
    summary = diff(solve(topology), solve(topology, scheme="tree"), load=False).summary
    assert (summary.lost, summary.gained, summary.moved) == (48, 0, 0)


def test_cover_that_changes_hands_fails_a_pipeline_although_the_total_stays(tmp_path):
    files = tmp_path / "old.json", tmp_path / "new.json"
    for file, links in zip(files, ("d-a a-b b-d:5", "d-a:5 a-b b-d"), strict=True):
        file.write_text(json.dumps(network(links).to_dict()))
    result = run("diff", *files, "--to", "d", "--max-lost", 0)
    assert (result.exit_code, result.stderr) == (1, "Failed: 1 pair lost cover; --max-lost is 0.\n")
    assert "1 of 2 pairs (50.0%) before, 1 of 2 pairs (50.0%) after" in result.stdout
    assert "metric 5 -> 1" in result.stdout
    allowed = run("diff", *files, "--to", "d", "--max-lost", 1, "--json")
    assert (allowed.exit_code, json.loads(allowed.stdout)["lost"]) == (0, [{"source": "b", "destination": "d"}])
