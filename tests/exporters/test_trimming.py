import random
from itertools import combinations

import pytest

from sparehop import InputError
from tests.exporters.support import Exported, topology
from tests.support.networks import network

FABRIC = network(" ".join(f"leaf{leaf}-spine{spine}" for leaf in range(260) for spine in range(4)))


@pytest.mark.parametrize("target", ["frr", "bird", "ios"])
def test_a_wide_fabric_is_exported_with_eight_alternates(target):
    exported = Exported(FABRIC, target, {"to": "spine0"}, family="ipv4")
    tables = exported.plan["spine0"].tables
    router = max(tables, key=lambda router: len(tables[router]))
    ((prefix, whole),) = exported.expected_routes(router).items()
    assert len(whole) > 254
    assert exported.routes(router) == {prefix: [*whole[:9], set()]}
    assert any("keep 8 alternates" in warning for warning in exported.warnings)


def test_primaries_beyond_the_widest_route_become_alternates():
    exported = Exported(FABRIC, "frr", {"to": "spine0", "tree": "ecmp"}, family="ipv4")
    ((ranks,), (whole,)) = exported.routes("spine1").values(), exported.expected_routes("spine1").values()
    assert [len(hops) for hops in ranks] == [64, *[1] * 8, 0]
    assert set.union(*ranks) < whole[0]


@pytest.mark.parametrize("seed", range(15))
def test_a_capped_table_takes_the_same_next_hop_under_each_single_failure(seed):
    draw = random.Random(seed)
    ends = [pair for pair in combinations("abcde", 2) for _ in range(draw.choice([1, 1, 3]))]
    links = [
        {"a": a, "b": b, "metric": draw.randint(1, 4), "groups": draw.sample(["x", "y", "z"], draw.randint(0, 1))}
        for a, b in ends
    ]
    drawn = topology(links)
    exported = Exported(drawn, "frr", {"tree": "ecmp"}, family="ipv4", max_alternates=1)
    failures = [{link.id} for link in drawn.links]
    failures += [{link.id for link in drawn.links if name in (link.a, link.b, *link.groups)} for name in "abcdexyz"]
    dropped = 0
    for router in exported.routers:
        link_of = {name: link for (own, link), name in exported.column("interface").items() if own == router}

        def taken(ranks, down, link_of=link_of):
            return next(filter(None, ({hop for hop in hops if link_of[hop[1]] not in down} for hops in ranks)), None)

        routes = exported.routes(router)
        for prefix, whole in exported.expected_routes(router).items():
            assert all(taken(routes[prefix], down) == taken(whole, down) for down in failures)
            dropped += len(whole) - len(routes[prefix][:-1])
    assert dropped


def test_alternates_that_protect_stay_beyond_the_cap_with_a_warning():
    drawn = topology(
        [{"a": "s", "b": "d", "metric": 1, "groups": ["duct", "card"]}]
        + [
            {"a": "s", "b": "d", "metric": 2 + rank, "groups": own}
            for rank, own in enumerate([["duct"], ["duct"], ["card"]])
        ]
    )
    exported = Exported(drawn, "linux", {"to": "d"}, family="ipv4", max_alternates=1)
    (ranks,) = exported.routes("s").values()
    assert "eth4" in [name for hops in ranks for _, name in hops]
    assert len(ranks) == 4
    assert "more alternates than 1" in exported.warnings[0]
    with pytest.raises(InputError, match="run past 254: router 's'"):
        Exported(drawn, "frr", {"to": "d"}, distance=253)
