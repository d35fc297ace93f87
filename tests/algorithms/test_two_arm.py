import pytest

from sparehop import InputError, load
from tests.algorithms.problems import toward_first, watched
from tests.support.exhaustive import optimum
from tests.support.networks import network
from tests.support.shapes import two_arms


@pytest.mark.parametrize(("longest", "seeds"), [(8, 250), (30, 20)])
def test_two_arm_matches_exhaustive_search(longest, seeds):
    for seed in range(seeds):
        topology = two_arms(seed, longest)
        result = toward_first(topology, algorithm="two-arm")
        assert result.covered_weight == result.upper_bound == pytest.approx(optimum(topology, result)), seed


def test_right_end_of_several_links_counts_once():
    topology = network("d-a a-b b-c d-r r-a:9 r-b:9 r-c:9", {"r": 2})
    assert toward_first(topology, algorithm="two-arm").covered == ["b", "c", "r"]


@pytest.mark.parametrize(
    ("links", "where"), [("d-a d-b d-c", "d, toward a, b and c"), ("d-a d-b b-c b-e", "b, toward c and e")]
)
def test_tree_that_branches_is_refused_with_the_place(links, where):
    with pytest.raises(InputError, match=f"'two-arm' does not apply: .* it branches at {where}$"):
        toward_first(network(links), algorithm="two-arm")


def test_the_arms_are_shown_first():
    _, steps = watched(load("sample:teaching/two-arm"), algorithm="two-arm")
    assert [group.routers for group in steps[0].groups[:2]] == [[1, 2, 3, 4, 5], [6, 7, 8, 9, 10]]
