"""An algorithm that does not apply offers another tree only where that helps."""

import re

import pytest

from sparehop import InputError, load, solve
from tests.support.networks import by_hops, network


def refusal(topology, **options):
    with pytest.raises(InputError) as raised:
        solve(topology, topology.routers[0].id, **options)
    return str(raised.value)


@pytest.mark.parametrize("name", ["abilene", "cost266"])
def test_the_planar_scheme_offers_bfs_on_a_planar_network(name):
    topology = load(f"sample:sndlib/{name}")
    assert refusal(topology, algorithm="ptas").endswith("choose the tree 'bfs' (--tree bfs)")
    assert solve(topology, topology.routers[0].id, algorithm="ptas", tree="bfs").summary.covered


@pytest.mark.parametrize("tree", ["spt", "ecmp", "bfs"])
def test_no_tree_is_offered_for_a_network_that_is_not_planar(tree):
    message = refusal(by_hops(load("sample:sndlib/germany50")), algorithm="ptas", tree=tree)
    assert "not planar" in message
    assert "choose" not in message


def test_bfs_is_not_offered_where_a_pin_would_spoil_it():
    assert "choose" not in refusal(network("d-a d-b a-b", trees={"d": {"b": "a"}}), algorithm="ptas")


def test_of_equal_cost_paths_the_first_tree_that_applies_is_offered():
    topology = network("d-a d-b a-c b-c c-e d-e:9")
    offers = [refusal(topology, tree="ecmp", algorithm=algorithm) for algorithm in ("half", "ptas")]
    assert [re.findall(r"--tree (\w+)", offer) for offer in offers] == [["spt"], ["bfs"]]
