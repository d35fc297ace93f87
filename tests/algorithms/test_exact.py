import random

import pytest

from sparehop import load, solve
from sparehop.algorithms.exact import exact
from sparehop.algorithms.settings import Settings
from tests.algorithms.problems import covered_by, is_knot, problem_of, toward_first, watched
from tests.support.exhaustive import optimum
from tests.support.networks import network, random_network
from tests.support.shapes import regular, some_weights

SLOW_SEED = 7
"""Of a regular network that takes enough rounds for the local search to join in."""


@pytest.mark.parametrize("tree", ["spt", "bfs"])
def test_exact_matches_exhaustive_search(tree):
    for seed in range(80):
        topology = random_network(seed, 11)
        for result in solve(topology, tree=tree):
            assert result.optimal, seed
            assert result.covered_weight == pytest.approx(optimum(topology, result)), seed


@pytest.mark.parametrize(("sample", "percent"), [("abilene", 36.4), ("geant", 71.0), ("germany50", 74.6)])
def test_reference_networks_are_proven_optimal(sample, percent):
    summary = solve(load(f"sample:sndlib/{sample}")).summary
    assert summary.optimal
    assert round(100 * summary.covered / summary.pairs, 1) == percent


def test_time_limit_gives_tables_and_a_bound():
    topology = regular(300)
    result = solve(topology, "0", time_limit=0)["0"]
    assert not result.optimal
    assert len(result.tables) == 299
    assert solve(topology, "0", algorithm="half")["0"].covered_weight <= result.covered_weight < result.upper_bound
    assert "time limit" in result.notes[0]


def test_exact_agrees_with_the_treewidth_program_where_knots_overlap():
    for seed in range(25):
        topology = regular(24, 3, seed, some_weights(random.Random(seed)))
        assert toward_first(topology).covered_weight == toward_first(topology, algorithm="treewidth").covered_weight


@pytest.mark.parametrize("sample", [None, "sample:backbone/europe"], ids=["many rounds", "pendants"])
def test_knots_explain_every_router_that_has_a_spare_link_and_is_uncovered(sample):
    problem = problem_of(load(sample) if sample else regular(100, seed=SLOW_SEED))
    solution = exact(problem, Settings(time_limit=600))
    uncovered = {end for link in problem.links for end in link} - covered_by(problem, solution.order) - {0}
    assert uncovered
    assert uncovered <= {router for knot in solution.knots for router in knot}
    assert all(is_knot(problem, set(knot)) for knot in solution.knots)


def test_best_and_bound_close_in_and_every_run_takes_the_same_course():
    routing, steps = watched(regular(100, seed=SLOW_SEED), time_limit=600)
    rounds = [step for step in steps if step.best is not None]
    bests, bounds = [step.best for step in rounds], [step.bound for step in rounds]
    assert len(rounds) > 6
    assert bests == sorted(bests)
    assert bounds == sorted(bounds, reverse=True)
    assert bests[-1] == bounds[-1] == routing.bound
    assert watched(regular(100, seed=SLOW_SEED), time_limit=600)[1] == steps


def test_a_tiny_weight_beside_a_huge_one_is_reported_as_it_is():
    topology = network("d-a a-b b-d:5", {"a": 1e9, "b": 0.002})
    assert solve(topology, "d").summary.covered_weight == 0.002
