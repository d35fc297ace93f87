"""What runs on a router before it gets its export, and how to tell that it has dealt with a change of carrier."""

import re
from collections.abc import Callable
from typing import NamedTuple


class Software(NamedTuple):
    start: str
    has_reacted: Callable
    """Called with a router's machine, one of its interfaces, and whether that is up."""
    state: str
    """Prints what applying adds and taking off removes."""


ROUTES = "ip -4 route show table all; ip -6 route show table all; ip -4 rule; ip -6 rule"

EVERYTHING = f"""
{{ {ROUTES}; }} | sed 's/nhid [0-9]* //' | sort
ip -brief address; ip xfrm policy; ls /etc/sparehop* /etc/frr/sparehop* /etc/systemd/system/sparehop* 2>/dev/null || :
sysctl -e net.ipv4.conf net.ipv6.conf net.ipv4.fib_multipath_hash_policy 2>/dev/null
if [ -d /run/frr ]; then vtysh -c 'show running-config'; fi
"""
"""Prints all that an export could leave changed."""

FRR_FOLDERS = "install -d -o frr -g frr /run/frr; touch /etc/frr/vtysh.conf"


def frr_daemons(*names):
    """Return the commands that start these daemons. Each returns once it is ready."""
    return "\n".join(f"{name} -d -P 0 -f /dev/null >/dev/null 2>&1" for name in names)


def _at_once(machine, interface, up):
    return True


def _left_the_dead_link(machine, interface, up):
    return up or not re.search(rf"^(?!default).* via .* dev {re.escape(interface)} ", machine.run(ROUTES), re.M)


def _port_follows(machine, interface, up):
    ports = machine.run("ovs-ofctl -O OpenFlow13 dump-ports-desc sparehop")
    return ("LIVE" in re.search(rf"\({re.escape(interface)}\).*?state:([^\n]*)", ports, re.S)[1]) == up


_OPEN_VSWITCH = """
mkdir /run/openvswitch
export OVS_DBDIR=/etc/openvswitch
ovsdb-tool create
ovsdb-server --remote=punix:/run/openvswitch/db.sock --pidfile --detach
ovs-vsctl --no-wait init -- set Open_vSwitch . other_config:n-handler-threads=1 other_config:n-revalidator-threads=1
ovs-vswitchd --pidfile --detach
"""

SOFTWARE = {
    "linux": Software("true", _at_once, ROUTES),
    "frr": Software(
        f"{FRR_FOLDERS}\n{frr_daemons('zebra', 'staticd')}",
        _left_the_dead_link,
        f"{ROUTES}; vtysh -c 'show running-config'",
    ),
    "bird": Software("mkdir /run/bird", _left_the_dead_link, ROUTES),
    "openflow": Software(
        _OPEN_VSWITCH,
        _port_follows,
        "ovs-ofctl -O OpenFlow13 dump-flows sparehop; ovs-ofctl -O OpenFlow13 dump-groups sparehop | tail -n +2",
    ),
}
