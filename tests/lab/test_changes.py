"""From one plan to another while packets flow."""

import re

import pytest

from sparehop.algorithms.schemes import SCHEMES
from sparehop.exporters.registry import carriers
from tests.lab.lab import Lab, prepared, saved, sparehop
from tests.lab.machine import eventually
from tests.lab.software import ROUTES
from tests.lab.stream import stream_between_all
from tests.lab.test_failover import TARGETS, take_off_and_clean_up
from tests.support.networks import network as drawn

PAIRS = 6 * 5 * 2


def plans(target, folder):
    """A ring whose dear link moves, so that most primaries turn round, and some paths come to tie."""
    scheme = ["--scheme", "tunnel"] if target in carriers(SCHEMES["tunnel"]) else []
    old = saved(drawn("r1-r2 r2-r3 r3-r4 r4-r5 r5-r6 r6-r1:9 r3-r5:7"), folder / "old.json")
    new = saved(drawn("r1-r2:9 r2-r3 r3-r4 r4-r5 r5-r6 r6-r1 r3-r5:2"), folder / "new.json")
    return [old, *scheme], [new, "--tree", "ecmp", *scheme]


def stages(lab, target, plan, folder):
    sparehop("export", *plan, "--format", target, "--previous", lab.network.folder, "--out", folder)
    lab.network.adopt(folder)
    return re.findall(r"^Stage \d+$", (folder / "README.txt").read_text(), re.M)


def settle(lab, counts):
    """Wait until the daemons have put a stage into effect, and the stream has tried it."""
    states = [None]

    def is_steady():
        sent = counts.sent
        eventually(lambda: counts.sent > sent + PAIRS or bool(counts.lost), True, "the stream")
        states.append(lab.network.on_each(ROUTES))
        return states[-1] == states[-2]

    eventually(is_steady, True, "steady routes")


@pytest.mark.parametrize("target", TARGETS)
def test_a_change_in_stages_loses_no_packet_and_ends_at_the_new_plan(target, tmp_path):
    old, new = plans(target, tmp_path)
    with prepared(tmp_path / "old", target, old) as lab:
        network = lab.network
        lab.add_default_routes()
        network.follow("Apply")
        lab.check()
        lab.probes.close()
        headings = stages(lab, target, new, tmp_path / "new")
        assert len(headings) > 3
        with stream_between_all(network) as counts:
            for heading in ["Prepare", *headings]:
                network.follow(heading)
                settle(lab, counts)
        assert counts.lost == []
        assert counts.sent > PAIRS * len(headings)

        with Lab(network, lab.software, new) as changed:
            changed.check_each_link()
            take_off_and_clean_up(changed)


def test_the_lab_notices_a_change_that_skips_the_stages(tmp_path):
    old, new = plans("linux", tmp_path)
    with prepared(tmp_path / "old", "linux", old) as lab:
        network = lab.network
        network.follow("Apply")
        lab.check()
        stages(lab, "linux", new, tmp_path / "new")
        with stream_between_all(network) as counts:
            network.machines["r2"].run(network.commands("Apply"), network.folders["r2"])
            settle(lab, counts)
        assert counts.lost
