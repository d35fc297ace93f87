"""From a running IGP to backups beneath it, the way the README goes."""

import json
from contextlib import contextmanager

from sparehop import Topology, load
from tests.lab import prediction
from tests.lab.igp import PROTOCOLS, start_frr, vtysh
from tests.lab.lab import Lab, prepared, saved, sparehop
from tests.lab.machine import eventually
from tests.lab.software import SOFTWARE
from tests.support.cli import run

PLAN = ["--tree", "ecmp", "--scheme", "tunnel", "--prefixes"]


@contextmanager
def running_igp(folder, topology, protocol):
    """Give a lab in which FRR has converged, with the plan and the export of backups made from its dump."""
    drawn = [saved(topology, folder / "drawn.json"), *PLAN]
    options = ["--family", "ipv4", "--link-prefix", 30, "--interface-prefix", "swp"]
    with prepared(folder / "cabling", "linux", drawn, options) as cabling:
        network = cabling.network
        cabling.probes.close()
        # Of the kernel settings only forwarding is the router's own; the backups have to see to the rest.
        network.on_each("sh sparehop.sh restore; sysctl -qw net.ipv4.ip_forward=1 net.ipv4.conf.all.rp_filter=1")
        network.on_each("sysctl -qw net.ipv4.fib_multipath_hash_policy=1")
        start_frr(network, protocol, has_ties=any(plan.get("primaries") for plan in cabling.plans))
        dump, machine = folder / "dump.txt", next(iter(network.machines.values()))

        def dumped():
            dump.write_text(machine.run(vtysh(*PROTOCOLS[protocol].dump)))
            result = run("convert", dump)
            return _outline(Topology(**json.loads(result.stdout))) if result.exit_code == 0 else result.stderr

        eventually(dumped, (*_outline(topology)[:2], 2 * len(topology.links)), "the database")
        sparehop("export", dump, *PLAN, "--mode", "backup", "--format", "linux", "--out", folder / "backups")
        network.adopt(folder / "backups")
        with Lab(network, SOFTWARE["linux"], [dump, *PLAN], choose_source=True) as lab:
            lab.check()
            yield lab


def _outline(topology):
    prefixes = {own.prefix for router in topology.routers for own in router.prefixes if own.prefix[-3:] != "/32"}
    addresses = sum(bool(link.a_address) + bool(link.b_address) for link in topology.links)
    return len(topology.routers), prefixes, addresses


def converged(lab, links, folder):
    """Return the trips that an IGP allows once it has dealt with the loss of these links."""
    topology = load(lab.plan[0])
    left = topology.model_copy(update={"links": tuple(link for link in topology.links if link.id not in links)})
    options = ["--tree", "ecmp", "--scheme", "tree", "--prefixes", "--json"]
    plans = json.loads(sparehop("solve", saved(left, folder / "left.json"), *options))["destinations"]
    return {
        (source, plan["destination"], version): set(prediction.trips(plan, source, ()))
        for plan in plans
        for source in plan["tables"]
        for version in lab.destinations[plan["destination"]].hosts
    }
