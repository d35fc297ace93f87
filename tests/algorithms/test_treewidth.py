import networkx as nx
import pytest

from sparehop import InputError, load, solve
from tests.algorithms.problems import toward_first, watched
from tests.support.exhaustive import optimum
from tests.support.networks import random_network
from tests.support.shapes import from_edges, planar, regular


@pytest.mark.parametrize("tree", ["spt", "bfs"])
def test_treewidth_matches_exhaustive_search(tree):
    for seed in range(50):
        topology = random_network(seed, 11)
        for result in solve(topology, tree=tree, algorithm="treewidth"):
            assert result.covered_weight == result.upper_bound == pytest.approx(optimum(topology, result)), seed


def test_treewidth_agrees_with_exact_on_meshes():
    for seed in range(10):
        topology = planar(seed, 4, 10)
        assert toward_first(topology, algorithm="treewidth").covered_weight == toward_first(topology).covered_weight


def test_treewidth_agrees_with_exact_on_a_real_network():
    topology = load("sample:sndlib/geant")
    assert solve(topology, algorithm="treewidth").summary == solve(topology).summary


@pytest.mark.parametrize(
    ("topology", "found"), [(from_edges(nx.complete_graph(9).edges), 8), (regular(400), "over 30")]
)
def test_wide_network_is_refused_with_its_width(topology, found):
    with pytest.raises(InputError, match=f"'treewidth' does not apply: .* has width {found}, and the limit is 7"):
        toward_first(topology, algorithm="treewidth")


def test_at_the_time_limit_the_note_names_the_algorithm_that_answered():
    topology = load("sample:teaching/set-cover")
    result = toward_first(topology, algorithm="treewidth", time_limit=0)
    assert result.tables == toward_first(topology, algorithm="greedy").tables
    assert not result.optimal
    assert "time limit" in result.notes[0]
    assert "'greedy'" in result.notes[0]


def test_the_bags_shown_hold_every_link():
    topology = load("sample:sndlib/abilene")
    _, steps = watched(topology, algorithm="treewidth")
    bags = [{topology.routers[router].id for router in step.groups[0].routers} for step in steps[1:-1]]
    assert all(any({link.a, link.b} <= bag for bag in bags) for link in topology.links)
