import re

import pytest

from sparehop import InputError, load
from tests.exporters.support import Exported, topology
from tests.support.networks import network, operated_network

TUNNEL = {"scheme": "tunnel", "tree": "ecmp", "prefixes": True}


def passages(exported):
    """Return (router, a tunnel's address) -> the next router, or None where it is unwrapped."""
    holders = {address.partition("/")[0]: router for (router, _), address in exported.column("ipv4").items()}
    return {
        (router, address): holders.get(gateway)
        for router in exported.routers
        for address, gateway in re.findall(
            r"(\S+)/32 (?:via (\S+) )?dev \S+ table 21320", exported.text(router, "routes.batch")
        )
    }


@pytest.mark.parametrize("seed", range(20))
def test_a_tunnels_address_leads_along_each_of_its_repairs(seed):
    exported = Exported(operated_network(seed), plan=TUNNEL, family="ipv4")
    onward, loopbacks = passages(exported), exported.column("ipv4")
    for result in exported.plan:
        prefix = loopbacks.get((result.destination, ""), result.destination)
        for router, repair in result.repairs.items() if ":" not in prefix else ():
            *_, ((address, device),), discard = exported.routes(router)[prefix]
            assert (device, discard) == ("sparehop-tun", set())
            way = [router, *(hop["via"] for hop in repair)]
            assert [onward[own, address] for own in way] == [*way[1:], None]


def test_repairs_share_tunnels_across_routers_and_destinations():
    exported = Exported(load("sample:sndlib/germany50"), plan=TUNNEL, family="ipv4")
    paths = {
        (router, *(hop["link"] for hop in hops)) for result in exported.plan for router, hops in result.repairs.items()
    }
    tunnels = {address for _, address in passages(exported)}
    assert len(tunnels) < len(paths)
    assert len(tunnels) <= 200
    assert f"Repairs share {len(tunnels)} tunnels" in exported.files["README.txt"]


def test_a_tunnel_pool_that_is_in_use_or_too_small_is_refused():
    ring = network("a-b b-c c-d d-e e-a")
    with pytest.raises(InputError, match=r"tunnel pool 10\.255\.0\.0/16 overlaps"):
        Exported(ring, plan=TUNNEL, tunnel_pool="10.255.0.0/16")
    with pytest.raises(InputError, match=r"tunnel pool 198\.18\.0\.0/29 is too small"):
        Exported(ring, plan=TUNNEL, tunnel_pool="198.18.0.0/29")
    links = [link.model_dump() for link in ring.links]
    with pytest.raises(InputError, match=r"overlaps.*198\.19\.7\.0/24"):
        Exported(topology(links, [{"id": "a", "prefixes": ["198.19.7.0/24"]}]), plan=TUNNEL)
    assert Exported(topology(links, [{"id": "a", "prefixes": ["0.0.0.0/0"]}]), plan=TUNNEL).files
    assert Exported(ring, link_pool="198.18.0.0/16").files
