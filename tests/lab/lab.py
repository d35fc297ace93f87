"""An export at work, and what its plan says that its packets will do."""

import json
import time
from contextlib import contextmanager
from functools import cache
from ipaddress import ip_network

from tests.lab import prediction
from tests.lab.machine import PATIENCE, eventually
from tests.lab.network import Network
from tests.lab.probes import Destination, Probes, Trip
from tests.lab.software import SOFTWARE
from tests.support.cli import run

ABILENE = "sample:sndlib/abilene"
_FLOWS = 4
"""How many packets a round sends for a pair that has several paths."""


def sparehop(*arguments):
    result = run(*arguments)
    assert result.exit_code == 0, result.stderr
    return result.stdout


class Lab:
    """Use it as a context manager, around the time in which it sends probes."""

    def __init__(self, network, software, plan, *, choose_source=False):
        self.network, self.software, self.plan = network, software, plan
        self.plans = json.loads(sparehop("solve", *plan, "--json"))["destinations"]
        self.destinations = {own["destination"]: self._destination(own) for own in self.plans}
        self._choose_source = choose_source
        self.allowed = cache(self._allowed)

    def __enter__(self):
        self.probes = Probes(self.network, self.destinations, choose_source=self._choose_source)
        return self

    def __exit__(self, *error):
        self.probes.close()

    def _destination(self, plan):
        name, owners = plan["destination"], tuple(prediction.owners(plan))
        if name in self.network.loopbacks:
            return Destination(self.network.loopbacks[name], owners)
        prefix = ip_network(name)
        return Destination({prefix.version: str(next(iter(prefix.hosts())))}, owners)

    def _allowed(self, links):
        """Return (source, destination, IP version) -> the set of its Trips, with these links down."""
        walked = {
            (source, plan["destination"]): set(prediction.trips(plan, source, links))
            for plan in self.plans
            for source in plan["tables"]
        }
        failures = [word for link in links for word in ("--fail-link", link)]
        for pair in json.loads(sparehop("whatif", *self.plan, *failures, "--pairs", "--json"))["pairs"]:
            trips, arrives = walked[pair["source"], pair["destination"]], pair["outcome"] in ("delivered", "rerouted")
            assert Trip(arrives, tuple((hop["link"], hop["via"]) for hop in pair["hops"])) in trips, pair
            assert arrives == all(trip.arrived for trip in trips), pair
        return {
            (source, destination, version): trips
            for (source, destination), trips in walked.items()
            for version in self.destinations[destination].hosts
            if version in self.network.loopbacks[source]
        }

    def check(self, *links, patience=PATIENCE):
        """With just these links down, packets must take every trip that the plan allows, and no other.

        Returns each pair's worst trip.
        """
        for end in self.network.set_down(links):
            # Until then a packet may be lost in the very place where its table is predicted to run out.
            state = (self.network.machines[end.router], end.interface, end.link not in links)
            eventually(lambda state=state: self.software.has_reacted(*state), True, f"the reaction at {end}")
        allowed = self.allowed(links)
        self.expect(allowed, f"packets with {list(links)} down", patience, self._wrapped(links))
        return {key: min(trips) for key, trips in allowed.items()}

    def _wrapped(self, links):
        """Return the sources and destinations of the packets that can take a repair."""
        return {
            (source, plan["destination"])
            for plan in self.plans
            for source in plan["tables"]
            if set(prediction.trips(plan, source, links))
            != set(prediction.trips(plan | {"repairs": {}}, source, links))
        }

    def expect(self, allowed, what, patience=PATIENCE, wrapped=()):
        """Send flows until all allowed trips were seen. A wrong one may be from a router that is slow: start anew.

        For the pairs in `wrapped` any allowed trips will do. Linux hashes a packet to wrap it, and over a veth that
        hash stays with the packet, so the routers after the tunnel all choose alike.
        """
        deadline, seen = time.monotonic() + patience, {key: set() for key in allowed}

        def differing():
            is_enough = {key: key[:2] in wrapped and set() < seen[key] <= allowed[key] for key in allowed}
            return [key for key in allowed if seen[key] != allowed[key] and not is_enough[key]]

        while differing() and time.monotonic() < deadline:
            if any(not seen[key] <= allowed[key] for key in allowed):
                seen = {key: set() for key in allowed}
            keys = [key for key in differing() for _ in range(_FLOWS if len(allowed[key]) > 1 else 1)]
            for key, trip in zip(keys, self.probes.send(keys, allowed), strict=True):
                seen[key].add(trip)
        eventually(lambda: allowed | {key: seen[key] for key in differing()}, allowed, what, patience=0)

    def check_each_link(self):
        """Cut and repair each link in turn. Returns the trips with nothing down, and those of each cut."""
        whole, cuts = self.check(), [self.check(link) for link in self.network.links]
        self.check()
        return whole, cuts

    def check_each_router(self):
        """Cut all links of each router in turn. Returns router -> the trips."""
        ends = self.network.ends
        found = {
            router: self.check(*(end.link for end in ends if end.router == router)) for router in self.network.machines
        }
        self.check()
        return found

    def add_default_routes(self):
        """Give packets somewhere wrong to go when a table lacks its discard route."""
        ends = self.network.ends
        gateways = {(end.link, end.neighbour): end.addresses.values() for end in ends}
        self.network.on_each(
            lambda router: "\n".join(
                f"ip route add default via {gateway} dev {end.interface} metric {5000 + number}"
                for number, end in enumerate(ends)
                if end.router == router
                for gateway in gateways[end.link, router]
            )
        )

    def add_lans(self):
        """Give each owner of a prefix an interface with the prefix's first address."""

        def script(router):
            addresses = [
                f"ip address add {host}/{name.partition('/')[2]} dev lan {'nodad' * (version == 6)}"
                for name, destination in self.destinations.items()
                if name != router and router in destination.owners
                for version, host in destination.hosts.items()
            ]
            lan = ["ip link add lan up type veth peer name lan-end", "ip link set lan-end up"]
            return "\n".join([*lan, *addresses] if addresses else [])

        self.network.on_each(script)


@contextmanager
def cabled(folder, target, plan, options=(), software=None):
    """Export a plan, and give the cabled routers with nothing on them yet."""
    sparehop("export", *plan, *options, "--format", target, "--out", folder)
    with Network(folder) as network, Lab(network, software or SOFTWARE[target], plan) as lab:
        yield lab


@contextmanager
def prepared(folder, target, plan, options=()):
    """Likewise, with the software running and the README followed up to where the routes go on."""
    with cabled(folder, target, plan, options) as lab:
        lab.network.on_each(lab.software.start)
        lab.network.follow("Prepare")
        lab.add_lans()
        yield lab


def saved(topology, path):
    path.write_text(json.dumps(topology.to_dict()))
    return path
