"""What every algorithm owes, whatever its method."""

import random
from contextlib import suppress
from functools import cache
from itertools import pairwise

import pytest

from sparehop import InputError, solve
from sparehop.algorithms.registry import ALGORITHMS
from sparehop.model.graph import Graph
from tests.algorithms.problems import toward_first, watched
from tests.support.exhaustive import optimum
from tests.support.networks import ANYCAST, network, operated_network, random_network
from tests.support.shapes import from_edges

every_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)


@cache
def ladder(height):
    """Two arms with rungs: narrow, planar and a BFS tree, so every algorithm applies."""
    arms = [pairwise(["0", *(f"{arm}{n}" for n in range(height))]) for arm in "LR"]
    return from_edges([*arms[0], *arms[1], *((f"L{n}", f"R{n}") for n in range(height))])


@cache
def long_path():
    return from_edges([*pairwise(range(20_000)), (19_998, 19_999)])


@every_algorithm
def test_path_of_the_most_routers_allowed_needs_no_recursion(algorithm):
    assert toward_first(long_path(), algorithm=algorithm, time_limit=600).covered == ["19999"]


@every_algorithm
def test_deep_tree_with_cross_links_needs_no_recursion(algorithm):
    assert toward_first(ladder(1500), algorithm=algorithm, time_limit=600).covered_weight == 1500


@every_algorithm
def test_lone_router_and_disconnected_parts_are_solved(algorithm):
    plan = solve(network("a-b b-c c-a x-y", {"lone": 1}), algorithm=algorithm)
    assert (plan.summary.pairs, plan.summary.covered, plan.summary.optimal) == (8, 3, True)
    assert (plan["lone"].tables, plan["lone"].order) == ({}, ["lone"])
    assert plan["a"].unreachable == ["x", "y", "lone"]


@every_algorithm
@pytest.mark.parametrize("height", [3, 400])
def test_steps_are_few_and_drawable_and_change_nothing(algorithm, height):
    topology = ladder(height)
    routing, steps = watched(topology, algorithm=algorithm, time_limit=600)
    routers, graph = set(range(len(topology.routers))), Graph(topology)
    assert 1 <= len(steps) <= 250
    for step in steps:
        assert step.caption.endswith(".")
        assert all(routers.issuperset(group.routers) for group in step.groups)
        assert len(routers.intersection(step.order)) == len(step.order)
        assert (step.best or 0) <= height <= (step.bound or height)
    assert steps[-1].best == height
    unwatched = toward_first(topology, algorithm=algorithm, time_limit=600)
    assert [graph.ids[router] for router in routing.order] == unwatched.order


@pytest.mark.parametrize(("algorithm", "share"), [("half", 0.5), ("treewidth", 1), ("two-arm", 1), ("ptas", 2 / 3)])
def test_the_papers_algorithms_keep_their_promises_with_lans_prefixes_and_drained_routers(algorithm, share):
    applied = 0
    for seed in range(200):
        topology = operated_network(seed, 7)
        with suppress(InputError):
            (result,) = solve(topology, (ANYCAST, "r0")[seed % 2], tree="bfs", algorithm=algorithm)
            best = optimum(topology, result)
            assert share * best - 1e-9 <= result.covered_weight <= best + 1e-9 <= result.upper_bound + 2e-9, seed
            applied += 1
    assert applied > 50


@pytest.mark.parametrize("algorithm", [name for name, chosen in ALGORITHMS.items() if chosen.needs_tree])
def test_the_papers_algorithms_say_that_they_need_a_tree(algorithm):
    with pytest.raises(InputError, match="it needs a tree, but a has several primaries; choose the tree 'spt'"):
        solve(network("a-b b-d a-c c-d"), "d", tree="ecmp", algorithm=algorithm)


@pytest.mark.parametrize("algorithm", ["exact", "treewidth"])
@pytest.mark.parametrize("weights", [[1 / 3, 2 / 3, 1], [1e9, 1e-3, 1], [1e9, 1e9 - 1], [1e-9, 3e-9], [0]])
def test_awkward_weights_are_solved_and_proven(algorithm, weights):
    for seed in range(25):
        draw, plain = random.Random(seed), random_network(seed, 11)
        routers = tuple(router.model_copy(update={"weight": draw.choice(weights)}) for router in plain.routers)
        topology = plain.model_copy(update={"routers": routers})
        result = toward_first(topology, algorithm=algorithm)
        covered = sum(router.weight for router in routers if router.id in result.covered)
        assert result.optimal, seed
        assert covered == pytest.approx(optimum(topology, result), rel=1e-9, abs=0), seed
