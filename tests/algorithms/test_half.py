import pytest

from sparehop import solve
from sparehop.samples.teaching import zigzag
from tests.algorithms.problems import toward_first, watched
from tests.support.exhaustive import optimum
from tests.support.networks import network, random_network


def test_half_covers_half_the_optimum_and_its_bound_holds():
    for seed in range(60):
        topology = random_network(seed, 10)
        for result in solve(topology, algorithm="half"):
            best = optimum(topology, result)
            assert best / 2 - 1e-9 <= result.covered_weight <= best + 1e-9 <= result.upper_bound + 2e-9, seed


@pytest.mark.parametrize("h", [2, 5, 40])
def test_zigzag_shows_that_half_is_tight(h):
    assert toward_first(zigzag(h), algorithm="half").covered_weight == h
    assert toward_first(zigzag(h)).covered_weight == 2 * h - 1


@pytest.mark.parametrize("heavy", ["a", "b"])
def test_the_heavier_sweep_wins(heavy):
    assert toward_first(network("d-a d-b a-b", {heavy: 2}), algorithm="half").covered == [heavy]


def test_both_sweeps_are_shown():
    _, steps = watched(network("d-a d-b a-b a-c"), algorithm="half")
    assert [step.order for step in steps[1:3]] == [[0, 1, 3, 2], [0, 2, 1, 3]]
