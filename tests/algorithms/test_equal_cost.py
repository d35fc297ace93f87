"""Orders on primaries that are no tree."""

import pytest

from sparehop import load, solve
from sparehop.algorithms import exact
from tests.support.exhaustive import optimum
from tests.support.networks import ANYCAST, by_hops, operated_network, random_network


@pytest.mark.parametrize("through_the_core", [False, True])
def test_exact_proves_the_optimum_that_exhaustive_search_finds(through_the_core, monkeypatch):
    monkeypatch.setattr(exact, "_LARGE", 0 if through_the_core else 200)
    forks = 0
    for seed in range(300):
        topology, to = (operated_network(seed, 11), ANYCAST) if seed % 2 else (by_hops(random_network(seed, 12)), "r1")
        for destination in (to, "r0"):
            (result,) = solve(topology, destination, tree="ecmp")
            assert result.covered_weight == result.upper_bound == pytest.approx(optimum(topology, result)), seed
            forks += bool(result.primaries)
    assert forks > 200


def test_greedy_stays_between_the_primaries_alone_and_the_optimum_and_its_bound_holds():
    for seed in range(150):
        topology = operated_network(seed, 11)
        (result,) = solve(topology, "r0", tree="ecmp", algorithm="greedy")
        (bare,) = solve(topology, "r0", tree="ecmp", scheme="tree")
        assert set(bare.covered) <= set(result.covered), seed
        assert result.covered_weight - 1e-9 <= optimum(topology, result) <= result.upper_bound + 1e-9, seed


@pytest.mark.parametrize(
    ("name", "forks", "best"), [("abilene", 17, 48), ("geant", 162, 284), ("germany50", 811, 1754)]
)
def test_reference_networks_by_hops(name, forks, best):
    plan = solve(by_hops(load(f"sample:sndlib/{name}")), tree="ecmp")
    assert sum(len(result.primaries) for result in plan) == forks
    assert (plan.summary.covered, plan.summary.optimal) == (best, True)
