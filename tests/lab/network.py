"""Machines cabled as an export's address plan says. Nothing here configures an address or a route."""

import csv
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from typing import NamedTuple

from tests.lab.machine import Machine, eventually

# Reverse-path filtering as distributions ship it, so that the export has to turn it off where it harms.
# Real routers each hash flows in their own way, but namespaces share one seed, and the hash that made an
# IPv6 packet's flow label would travel with it over a veth.
_FRESH = """
sysctl -qw net.ipv4.conf.all.rp_filter=2 net.ipv4.conf.default.rp_filter=2
sysctl -qew net.ipv6.auto_flowlabels=0 net.ipv4.fib_multipath_hash_seed=$(shuf -i 1-999999999 -n 1)
ip link set lo up
"""


class End(NamedTuple):
    """One end of a cable: a router's interface, and the port in the middle machine that it is plugged into."""

    link: str
    router: str
    interface: str
    neighbour: str
    addresses: dict
    port: str


class Network:
    """Each cable is a bridge in a machine in the middle. With its ports down, both routers lose carrier."""

    def __init__(self, folder):
        rows = self._read(folder)
        self.ends = [
            End(row["link"], row["router"], row["interface"], row["neighbour"], _hosts(row), f"port{number}")
            for number, row in enumerate(rows)
            if row["link"]
        ]
        self.down = set()

    @property
    def links(self):
        return list(dict.fromkeys(end.link for end in self.ends))

    def _read(self, folder):
        self.folder = folder
        with (folder / "addresses.csv").open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        self.folders = {row["router"]: folder / "routers" / row["folder"] for row in rows}
        self.loopbacks = {row["router"]: _hosts(row) for row in rows if not row["link"]}
        return rows

    def adopt(self, folder):
        """Follow another export from now on. Routers and links take its ids, matched by their IPv4 addresses."""
        before, rows = self.loopbacks, self._read(folder)
        owners = {hosts[4]: router for router, hosts in self.loopbacks.items()}
        ids = {router: owners[hosts[4]] for router, hosts in before.items()}
        links = {_hosts(row).get(4): row["link"] for row in rows if row["link"]}
        self.machines = {ids[router]: machine for router, machine in self.machines.items()}
        self.ends = [
            end._replace(
                link=links.get(end.addresses.get(4, ""), end.link), router=ids[end.router], neighbour=ids[end.neighbour]
            )
            for end in self.ends
        ]

    def __enter__(self):
        with ExitStack() as stack:
            self.middle = stack.enter_context(closing(Machine("the middle")))
            self.machines = {router: stack.enter_context(closing(Machine(router))) for router in self.folders}
            self._lay_cables()
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *error):
        self._stack.close()

    def on_each(self, script):
        """Run commands in every router's folder, and return what each printed. `script` may be a function of it."""

        def run(router):
            return self.machines[router].run(script(router) if callable(script) else script, self.folders[router])

        with ThreadPoolExecutor(4) as threads:
            return dict(zip(self.machines, threads.map(run, self.machines), strict=True))

    def commands(self, heading):
        """Return the commands that the export's README gives under a heading."""
        text = (self.folder / "README.txt").read_text()
        section = re.search(rf"^{heading}\n-+\n(.*?)(?=^-+$|\Z)", text, re.M | re.S)[1]
        commands = re.findall(r"^    (\S.*)", section, re.M)
        assert commands
        return "\n".join(commands)

    def follow(self, heading):
        """Run those commands on every router, as they stand."""
        printed = self.on_each(self.commands(heading))
        assert not {router: text for router, text in printed.items() if _complains(text)}
        return printed

    def silence(self, link, *, silent=True):
        """Let a cable lose every frame while both routers keep their carrier, as a failed switch would."""
        plug = "nomaster" if silent else f"master cable{self.links.index(link)}"
        self._in_the_middle(f"link set {end.port} {plug}" for end in self.ends if end.link == link)

    def reboot(self, router):
        """Put a new machine with the same cables and the same /etc in a router's place."""
        old, new = self.machines[router], self._stack.enter_context(closing(Machine(router)))
        files = old.run("tar -C /run/etc -cz . | base64")
        new.run(f"base64 -d <<END | tar -C /etc -xz\n{files}END\n{_FRESH}")
        moves = [f"ip link set {end.interface} netns {new.pid}" for end in self.ends if end.router == router]
        old.run("\n".join(moves), network_only=True)
        self.machines[router] = new

    def set_down(self, links):
        """Cut these cables and repair all others. Returns the ends that changed, once their routers have noticed."""
        changed = [end for end in self.ends if (end.link in links) != (end.link in self.down)]
        self.down = set(links)
        self._in_the_middle(f"link set {end.port} {'down' if end.link in links else 'up'}" for end in changed)
        for end in changed:
            eventually(lambda end=end: self._is_up(end), end.link not in links, f"the carrier at {end}")
        return changed

    def cut_at(self, router, link):
        """Cut a cable so that one router loses its carrier at the moment of the cut.

        The kernel takes its time over each port. Were the far one first, the cable would be dead with the carrier up.
        """
        (near,) = (end for end in self.ends if (end.router, end.link) == (router, link))
        self._in_the_middle([f"link set {near.port} down"])
        self.set_down([link])

    def _is_up(self, end):
        return " state UP " in self.machines[end.router].run(f"ip -oneline link show dev {end.interface}")

    def _lay_cables(self):
        self.middle.run("sysctl -qw net.ipv6.conf.default.disable_ipv6=1")
        self.on_each(_FRESH)
        bridges = {link: f"cable{number}" for number, link in enumerate(self.links)}
        lines = [f"link add {bridge} up type bridge mcast_snooping 0" for bridge in bridges.values()]
        for number, end in enumerate(self.ends):
            # The kernel reports a lost carrier up to a second late when both ends of a veth have one index.
            peer = f"peer name {end.interface} index {2000 + number} netns {self.machines[end.router].pid}"
            lines.append(f"link add {end.port} index {1000 + number} type veth {peer}")
            lines.append(f"link set {end.port} master {bridges[end.link]} up")
        self._in_the_middle(lines)

    def _in_the_middle(self, lines):
        self.middle.run("\n".join(["ip -batch - <<END", *lines, "END"]), network_only=True)


def _hosts(row):
    return {version: row[f"ipv{version}"].partition("/")[0] for version in (4, 6) if row[f"ipv{version}"]}


def _complains(text):
    """vtysh and birdc exit with 0 after some errors."""
    return re.search(r"^%|error|fail|unknown|RTNETLINK", text, re.I | re.M)
