"""OSPF and IS-IS running on the lab's routers, with one metric throughout.

Neighbours are given up on only after a long time, so that a daemon can be held still.
"""

from contextlib import contextmanager
from typing import NamedTuple

from tests.lab.software import FRR_FOLDERS, frr_daemons


def _ospf(number, loopback, interfaces):
    yield from ("router ospf", f"ospf router-id {loopback}", "timers throttle lsa all 0", "timers lsa min-arrival 0")
    yield "timers throttle spf 0 50 500"
    for name in ("lo", "lan"):
        yield from (f"interface {name}", "ip ospf area 0", "ip ospf passive")
    for name in interfaces:
        yield from (
            f"interface {name}",
            "ip ospf network point-to-point",
            "ip ospf cost 10",
            "ip ospf hello-interval 1",
        )
        yield from ("ip ospf dead-interval 900", "ip ospf retransmit-interval 3", "ip ospf area 0")


def _isis(number, loopback, interfaces):
    yield from ("router isis lab", "is-type level-2-only", "lsp-gen-interval 1", "spf-interval 1")
    yield from (f"net 49.0001.0000.0000.{number:04}.00", "mpls-te on", f"mpls-te router-address {loopback}")
    for name in ("lo", "lan"):
        yield from (f"interface {name}", "ip router isis lab", "isis passive")
    for name in interfaces:
        yield from (f"interface {name}", "ip router isis lab", "isis network point-to-point")
        yield from ("isis hello-interval 2", "isis hello-multiplier 100", "link-params", "enable", "exit-link-params")


class Protocol(NamedTuple):
    config: object
    dump: tuple


PROTOCOLS = {
    "ospf": Protocol(_ospf, ("show ip ospf database router", "show ip ospf database network")),
    "isis": Protocol(_isis, ("show isis hostname", "show isis database detail")),
}


def vtysh(*commands):
    return "vtysh " + " ".join(f"-c '{command}'" for command in commands)


def start_frr(network, protocol, *, has_ties):
    # With the kernel's next-hop groups, FRR 8.4 does not take a repaired link back into its equal-cost routes.
    first = ["no zebra nexthop kernel enable"] if has_ties else []

    def script(router):
        number = list(network.machines).index(router) + 1
        interfaces = [end.interface for end in network.ends if end.router == router]
        config = PROTOCOLS[protocol].config(number, network.loopbacks[router][4], interfaces)
        daemons = frr_daemons("zebra", f"{protocol}d")
        return "\n".join(
            [f"hostname {network.folders[router].name}", FRR_FOLDERS, daemons, vtysh("configure", *first, *config)]
        )

    network.on_each(script)


_BIRD = """
router id {loopback};
protocol device {{ }}
protocol kernel {{ ipv4 {{ export all; }}; merge paths on; }}
protocol kernel {{ ipv6 {{ export all; }}; merge paths on; }}
protocol ospf v2 {{ ipv4; area 0 {{ stubnet {loopback}/32; {interfaces} }}; }}
protocol ospf v3 {{ ipv6; area 0 {{ stubnet {loopback6}/128; {interfaces} }}; }}
"""
_BIRD_INTERFACES = 'interface "eth*" { type ptp; cost 10; hello 1; dead 900; retransmit 2; };'


def start_bird(network):
    """Run OSPF in both IP versions."""

    def script(router):
        loopbacks = network.loopbacks[router]
        config = _BIRD.format(loopback=loopbacks[4], loopback6=loopbacks[6], interfaces=_BIRD_INTERFACES)
        return f"mkdir /run/bird\ncat >/run/bird.conf <<'END'{config}END\nbird -c /run/bird.conf -P /run/bird.pid"

    network.on_each(script)


@contextmanager
def held_still(network, pid_file):
    network.on_each(f"kill -STOP $(cat {pid_file})")
    try:
        yield
    finally:
        network.on_each(f"kill -CONT $(cat {pid_file})")
