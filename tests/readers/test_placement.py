import math
from itertools import combinations
from statistics import median

import pytest

from sparehop import Link, Router, Topology
from sparehop.model.geography import LINK_LENGTH, mercator
from sparehop.readers.placing.placement import GAP, placed
from tests.support.networks import network, random_network

CITIES = {"Köln": (6.96, 50.94), "Wien": (16.37, 48.21), "Oslo": (10.75, 59.91), "Roma": (12.5, 41.9)}


def points(topology):
    return {router.id: (router.x, router.y) for router in placed(topology).routers}


def with_fields(topology, fields):
    return Topology(routers=[Router(id=r.id, **fields.get(r.id, {})) for r in topology.routers], links=topology.links)


def on_the_map(links, **more):
    places = {name: {"longitude": x, "latitude": y} for name, (x, y) in (CITIES | more).items()}
    return with_fields(network(links), places)


SHAPES = {
    "star": network(" ".join(f"hub-{n}" for n in range(150))),
    "pairs": network(" ".join(f"a{n}-b{n}" for n in range(40))),
    "triples": network(" ".join(f"a{n}-b{n} b{n}-c{n}" for n in range(110))),
    "no links": network("", weights=dict.fromkeys("abcdefg", 1)),
    "long ring": network(" ".join(f"{n}-{(n + 1) % 700}" for n in range(700))),
    "one city": with_fields(network("a-b b-c c-a"), {name: {"longitude": 7, "latitude": 51} for name in "abc"}),
    **{f"random {seed}": random_network(seed, 40) for seed in range(8)},
}


@pytest.mark.parametrize("topology", SHAPES.values(), ids=SHAPES)
def test_every_router_gets_the_same_place_of_its_own_each_time(topology):
    found = points(topology)
    assert min(math.dist(*pair) for pair in combinations(found.values(), 2)) > GAP - 0.2
    assert found == points(topology)
    assert Topology.model_validate(placed(topology).to_dict()) == placed(topology)


def test_a_grid_is_drawn_as_one():
    links = [f"{x}.{y}-{x + 1}.{y} {y}.{x}-{y}.{x + 1}" for x in range(7) for y in range(8)]
    grid = network(" ".join(links))
    found = points(grid)
    assert all(0.8 < math.dist(found[link.a], found[link.b]) / LINK_LENGTH < 1.5 for link in grid.links)
    assert min(math.dist(*pair) for pair in combinations(found.values(), 2)) > 0.8 * LINK_LENGTH


def test_places_are_projected_at_one_scale_and_the_rest_go_between_their_neighbours():
    topology = on_the_map("Köln-Wien Köln-Oslo Wien-Roma Köln-x x-Roma Oslo-leaf")
    found = points(topology)
    scale = found["Wien"][0] / CITIES["Wien"][0]
    for name, place in CITIES.items():
        assert found[name] == pytest.approx([scale * part for part in mercator(*place)], abs=1)
    assert median(math.dist(found[link.a], found[link.b]) for link in topology.links[:3]) == pytest.approx(120, abs=1)
    assert found["Köln"][1] < found["x"][1] < found["Roma"][1]
    assert math.dist(found["leaf"], found["Oslo"]) < 1.5 * LINK_LENGTH


def test_a_new_router_joins_the_map_that_is_there_and_moves_nobody():
    before = placed(on_the_map("Köln-Wien Köln-Oslo Wien-Roma"))
    paris = Router(id="Paris", longitude=2.35, latitude=48.86)
    after = placed(Topology(routers=[*before.routers, paris], links=[*before.links, Link(a="Paris", b="Roma")]))
    assert after.routers[:-1] == before.routers
    assert after.routers[-1].x / 2.35 == pytest.approx(before.routers[0].x / 6.96, rel=0.01)


def test_a_router_with_a_place_goes_to_its_neighbour_in_a_drawing_that_is_no_map():
    fields = {"a": {"x": 5000, "y": 5000}, "b": {"longitude": 2.35, "latitude": 48.86}}
    assert math.dist(points(with_fields(network("a-b"), fields))["b"], (5000, 5000)) == pytest.approx(LINK_LENGTH)
