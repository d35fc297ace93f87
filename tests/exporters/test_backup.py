import re
from pathlib import Path

import pytest

from sparehop import InputError, Topology, load
from sparehop.exporters.registry import FORMATS
from tests.exporters.support import TARGETS, Exported, topology
from tests.support.networks import network

BACKUPS = [target for target in TARGETS if FORMATS[target].backup]
ECMP = {"tree": "ecmp", "prefixes": True}


def dumped(drawn, without=()):
    """Return a network as an OSPF dump gives it: with addresses, and without interface names."""
    content = drawn.to_dict()
    for number, router in enumerate(content["routers"], 1):
        router.setdefault("loopback", f"10.255.0.{number}")
    for number, link in enumerate(content["links"], 1):
        link |= {"a_address": f"10.0.{number}.1/30", "b_address": f"10.0.{number}.2/30"}
        link |= {field: None for own, field in without if own == link["id"]}
    return Topology(**content)


@pytest.mark.parametrize("target", BACKUPS)
def test_backups_are_the_alternates_alone_and_name_no_interface(target):
    exported = Exported(dumped(load("sample:sndlib/geant")), target, ECMP, mode="backup")
    for router in exported.routers:
        expected = {prefix: ranks[1:] for prefix, ranks in exported.expected_routes(router).items() if ranks[1:]}
        assert exported.routes(router) == expected
    assert any(map(exported.routes, exported.routers))
    assert {(row["allotted"], row["interface"]) for row in exported.rows()} == {("", ""), ("", "loopback")}
    assert not any("addresses." in path for paths in exported.routers.values() for path in paths)
    assert any("without an interface name" in warning for warning in exported.warnings) == (target in ("ios", "eos"))


def test_the_metric_of_a_backup_is_a_distance_that_frr_ranks_beneath_its_own():
    text = Exported(dumped(network("a-b b-c a-c")), mode="backup", backup_distance=201).text("a", "routes.batch")
    assert {int(metric) >> 24 for metric in re.findall(r"metric (\d+)", text)} == {201}


@pytest.mark.parametrize("target", sorted(set(TARGETS) - set(BACKUPS)))
def test_other_targets_say_why_not(target):
    with pytest.raises(InputError, match="use the format linux" if target in ("frr", "bird") else "no IGP"):
        Exported(network("a-b b-c a-c"), target, mode="backup")


@pytest.mark.parametrize(
    ("drawn", "plan", "routers"),
    [
        (network("d-a a-s s-b b-d"), {}, ["s"]),
        (network("d-a a-s s-d:5"), {"tree": "bfs"}, ["s"]),
        (network("d-a a-s s-d", trees={"d": {"a": "s"}}), {"tree": "ecmp"}, ["a"]),
        (network("d-a a-s s-d"), {"tree": "bfs"}, []),
        (network("d-a a-s s-d", trees={"d": {"a": "d"}}), {}, []),
    ],
)
def test_primaries_that_are_not_the_igps_are_refused_by_router(drawn, plan, routers):
    if not routers:
        assert Exported(dumped(drawn), plan={"to": "d", **plan}, mode="backup").files
        return
    with pytest.raises(InputError, match="--tree ecmp") as refusal:
        Exported(dumped(drawn), plan={"to": "d", **plan}, mode="backup")
    assert re.findall(r"router '(\w+)'", str(refusal.value)) == routers


def test_detours_cannot_be_backups():
    with pytest.raises(InputError, match="would override the IGP"):
        Exported(network("a-b b-c c-d d-e e-a"), plan={"scheme": "detour"}, mode="backup")


def test_a_missing_address_is_deduced_where_only_one_is_possible_and_else_asked_for():
    triangle = network("a-b b-c a-c")
    whole, deduced = (Exported(dumped(triangle, gaps), mode="backup") for gaps in ([], [("l2", "b_address")]))
    assert deduced.files == whole.files
    with pytest.raises(InputError, match=r"traffic engineering.* on link 'l2'"):
        Exported(dumped(triangle, [("l2", "a_address"), ("l2", "b_address")]), mode="backup")
    wide = dumped(triangle).to_dict()
    wide["links"][1] |= {"a_address": "10.0.2.1/24", "b_address": None}
    with pytest.raises(InputError, match=r"a_address and b_address \(IPv4\): router 'c' on link 'l2'$"):
        Exported(Topology(**wide), mode="backup")


def test_a_dump_of_is_is_without_addresses_says_what_to_capture():
    with pytest.warns(UserWarning, match="LAN"):
        dump = load(Path(__file__).parents[1] / "readers/files/frr-isis.txt")
    with pytest.raises(InputError, match="turn on traffic engineering and capture the database again"):
        Exported(dump, plan=ECMP, mode="backup")


def test_a_drawing_is_addressed_like_a_lab_and_told_so():
    exported = Exported(network("a-b b-c a-c"), mode="backup")
    assert "address replace" in exported.text("a", "addresses.batch")
    assert ["as for a lab" in warning for warning in exported.warnings] == [True]


def test_a_router_with_only_a_default_route_gets_no_backup_that_is_more_specific():
    """x and y have level 1 alone, between the attached routers a and b."""
    links = [{"a": a, "b": b, "area": "L1"} for a, b in ("ax", "xy", "yb", "ay")]
    links += [{"a": a, "b": b, "area": "L2"} for a, b in ("ad", "bd")]
    drawn = dumped(topology(links, [{"id": "d"}]))
    replaced, backups = (Exported(drawn, plan=ECMP, mode=mode) for mode in ("replace", "backup"))
    for router in "xy":
        assert "10.255.0.1/32" in replaced.routes(router)
        assert "10.255.0.1/32" not in backups.routes(router)
    assert any("0.0.0.0/0" in backups.routes(router) for router in "xy")
    inside = {address.partition("/")[0] for (router, _), address in backups.column("ipv4").items() if router in "xy"}
    for router in "ab":
        assert not any(via in inside for hops in backups.routes(router).get("10.255.0.1/32", ()) for via, _ in hops)


def test_prefixes_that_are_left_without_backups_are_warned_of():
    drawn = dumped(
        topology([{"a": a, "b": b} for a, b in ("ab", "bc", "ac")], [{"id": "a", "prefixes": ["192.0.2.0/24"]}])
    )
    assert ["--prefixes" in warning for warning in Exported(drawn, mode="backup").warnings] == [True]
    assert not Exported(drawn, plan=ECMP, mode="backup").warnings
