import networkx as nx
import pytest

from sparehop import InputError, load
from tests.algorithms.problems import toward_first, watched
from tests.support.exhaustive import optimum
from tests.support.networks import network
from tests.support.shapes import from_edges, planar


def ptas(topology, **options):
    return toward_first(topology, algorithm="ptas", tree="bfs", **options)


def keeps_its_promise(result, best, depth):
    return (
        (1 - 1 / depth) * result.upper_bound - 1e-9 <= result.covered_weight <= best + 1e-9 <= result.upper_bound + 2e-9
    )


def test_guarantee_and_bound_hold_against_exhaustive_search():
    short = 0
    for seed in range(50):
        topology = planar(seed, *[(3, 4), (2, 7), (3, 5)][seed % 3])
        results = {depth: ptas(topology, depth=depth) for depth in (2, 3, 4)}
        best = optimum(topology, results[2])
        assert all(keeps_its_promise(result, best, depth) for depth, result in results.items()), seed
        assert ptas(topology, depth=8).covered_weight == pytest.approx(best), seed
        short += results[2].covered_weight < best - 1e-9
    assert short, "the cuts never cost anything, so these networks test too little"


@pytest.mark.parametrize("depth", [2, 3, 4])
def test_guarantee_and_bound_hold_against_exact_on_larger_meshes(depth):
    for seed in range(5):
        topology = planar(seed, 9, 9)
        assert keeps_its_promise(ptas(topology, depth=depth), toward_first(topology, tree="bfs").covered_weight, depth)


def test_router_covered_across_a_cut_weighs_nothing_in_its_slab():
    # The heavy x is covered from the level above, so the link between x and y should go to y.
    topology = network("d-a d-b a-c b-e c-x x-e e-y x-y", {"x": 9})
    _, steps = watched(topology, algorithm="ptas", tree="bfs", depth=2)
    assert steps[2].best == 10


def test_network_that_is_not_planar_is_refused():
    with pytest.raises(InputError, match="'ptas' does not apply: the network is not planar"):
        ptas(from_edges(nx.complete_bipartite_graph(3, 3).edges))


def test_tree_is_judged_by_its_shape_and_not_by_its_name():
    assert toward_first(network("d-a d-b a-b"), algorithm="ptas", tree="spt").optimal
    refusal = "must be a BFS tree, but b is 2 hops out along it and only 1 by way of d"
    with pytest.raises(InputError, match=refusal):
        toward_first(network("d-a d-b:5 a-b"), algorithm="ptas", tree="spt")
    with pytest.raises(InputError, match=refusal):
        ptas(network("d-a d-b a-b", trees={"d": {"b": "a"}}))


def test_result_says_when_a_slab_was_too_wide():
    topology = planar(1, 12, 12)
    result = ptas(topology, depth=30)
    assert result.covered_weight == toward_first(topology, tree="bfs").covered_weight
    assert result.notes == ["1 slab went to the algorithm 'exact': too wide for the treewidth program."]


def test_result_says_when_time_ran_out():
    result = ptas(load("sample:teaching/grid"), time_limit=0)
    assert result.notes[0] == "Stopped at the time limit of 0 s, after 1 of 3 shifts."
    assert "no time was left" in result.notes[1]


def test_slabs_shown_are_bands_of_levels_that_move_with_the_shift():
    _, steps = watched(load("sample:teaching/grid"), algorithm="ptas", tree="bfs")
    slabs = [[group.routers for group in step.groups if group.routers] for step in steps[1:5:2]]
    levels = [[sorted({sum(divmod(router, 6)) for router in slab}) for slab in shift] for shift in slabs]
    assert levels == [[[1, 2, 3], [4, 5, 6], [7, 8, 9]], [[1], [2, 3, 4], [5, 6, 7], [8, 9]]]
