"""From one plan to another while packets flow."""

import re

import pytest

from sparehop.algorithms.schemes import SCHEMES
from sparehop.exporters.registry import carriers
from tests.lab.lab import ABILENE, Lab, prepared, saved, sparehop
from tests.lab.machine import eventually
from tests.lab.networks import tied_abilene
from tests.lab.software import ROUTES
from tests.lab.stream import stream_between_all
from tests.lab.test_failover import TARGETS, take_off_and_clean_up


def plans(target, folder):
    """Abilene by distance; and by hops, where many primaries turn round and others tie."""
    scheme = ["--scheme", "tunnel"] if target in carriers(SCHEMES["tunnel"]) else []
    return [ABILENE, *scheme], [saved(tied_abilene(), folder / "tied.json"), "--tree", "ecmp", *scheme]


def stages(lab, target, plan, folder):
    sparehop("export", *plan, "--format", target, "--previous", lab.network.folder, "--out", folder)
    lab.network.adopt(folder)
    return re.findall(r"^Stage \d+$", (folder / "README.txt").read_text(), re.M)


def settle(lab, counts):
    """Wait until the daemons have put a stage into effect, and the stream has tried it."""
    states = [None]

    def is_steady():
        sent = counts.sent
        eventually(lambda: counts.sent > sent + 264 or bool(counts.lost), True, "the stream")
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
        assert counts.sent > 264 * len(headings)

        with Lab(network, lab.software, new) as changed:
            changed.check()
            for link in network.links[1:5]:
                changed.check(link)
            changed.check()
            take_off_and_clean_up(changed)


def test_the_lab_notices_a_change_that_skips_the_stages(tmp_path):
    old, new = plans("linux", tmp_path)
    with prepared(tmp_path / "old", "linux", old) as lab:
        network = lab.network
        network.follow("Apply")
        lab.check()
        stages(lab, "linux", new, tmp_path / "new")
        with stream_between_all(network) as counts:
            for router in reversed(network.machines):
                network.machines[router].run(network.commands("Apply"), network.folders[router])
        assert counts.lost
