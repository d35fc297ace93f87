import pytest

from sparehop import solve
from sparehop.samples import load_sample, teaching

every_sample = pytest.mark.parametrize("key", teaching.all_keys())


def covered(key, algorithm):
    topology = load_sample(key)
    (result,) = solve(topology, topology.routers[0].id, tree=teaching.describe(key).tree, algorithm=algorithm)
    return result.covered


@pytest.mark.parametrize("key", [key for key in teaching.all_keys() if teaching.describe(key).tree != "ecmp"])
def test_suggested_algorithm_applies_and_half_falls_short(key):
    suggested = teaching.describe(key).algorithm
    assert len(covered(key, "half")) < len(covered(key, "exact")) == len(covered(key, "treewidth"))
    assert len(covered(key, suggested)) >= len(covered(key, "half"))


def test_descriptions_tell_the_truth():
    assert (len(covered("teaching/half", "half")), len(covered("teaching/half", "exact"))) == (4, 7)
    assert [router for router in covered("teaching/set-cover", "exact") if router.startswith("t:")] == ["t:B"]


def test_the_fabric_and_the_areas_show_what_their_descriptions_say():
    fabric, areas = load_sample("teaching/fabric"), load_sample("teaching/areas")
    (to_leaf,), (to_anycast,) = (solve(fabric, to, tree="ecmp") for to in ("leaf1", "198.51.100.53/32"))
    assert to_leaf.covered == [f"leaf{number}" for number in range(2, 7)]
    assert {"spine1", "spine2"} <= set(to_anycast.covered)
    (to_west,) = solve(areas, "west1", tree="ecmp")
    assert to_west.tables["west2"][0]["via"] == "west1"
    assert "core2" not in {hop["via"] for hops in to_west.tables.values() for hop in hops}


@every_sample
def test_no_link_runs_through_a_router(key):
    topology = load_sample(key)
    places = {router.id: complex(router.x, router.y) for router in topology.routers}
    for link in topology.links:
        start, span = places[link.a], places[link.b] - places[link.a]
        for router in places.keys() - {link.a, link.b}:
            along = min(1, max(0, ((places[router] - start) / span).real))
            assert abs(places[router] - start - along * span) > 15, (link, router)
