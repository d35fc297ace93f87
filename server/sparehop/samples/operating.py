"""Networks as engineers run them, with equal-cost paths, prefixes, areas and a drained router."""

from itertools import product

from sparehop.model.geography import LINK_LENGTH
from sparehop.model.topology import Demand, Link, Prefix, Router, Topology

ANYCAST = "198.51.100.53/32"


def fabric() -> Topology:
    """Return two spines and six leaves. Each leaf has a subnet, and the outer two share an anycast address."""
    subnets = {f"leaf{number}": f"10.1.{number}.0/24" for number in range(1, 7)}
    leaves = [
        Router(
            id=leaf,
            x=(number - 3.5) * LINK_LENGTH,
            y=2 * LINK_LENGTH,
            loopback=f"10.255.1.{number}",
            prefixes=(Prefix(prefix=subnet), *([Prefix(prefix=ANYCAST)] if number in (1, 6) else [])),
        )
        for number, (leaf, subnet) in enumerate(subnets.items(), 1)
    ]
    spines = [
        Router(id=f"spine{number}", x=x * LINK_LENGTH, y=0, loopback=f"10.255.0.{number}")
        for number, x in ((1, -1), (2, 1))
    ]
    links = (Link(a=leaf.id, b=spine.id, metric=10, capacity=100) for leaf, spine in product(leaves, spines))
    demands = [
        Demand(source=leaf, target=subnet, amount=20)
        for leaf, (owner, subnet) in product(subnets, subnets.items())
        if leaf != owner
    ]
    demands += [Demand(source=leaf.id, target=ANYCAST, amount=10) for leaf in leaves[1:-1]]
    return Topology(routers=(*leaves, *spines), links=tuple(links), demands=tuple(demands))


_PLACES = {
    "west1": (-3, -0.75),
    "west2": (-3, 0.75),
    "abr1": (-1.5, -0.75),
    "abr2": (-1.5, 0.75),
    "core1": (0, -1.5),
    "core2": (0, 0),
    "core3": (0, 1.5),
    "abr3": (1.5, -0.75),
    "abr4": (1.5, 0.75),
    "east1": (3, -0.75),
    "east2": (3, 0.75),
}
_LINKS = {
    "0": "abr1-core1:10 abr1-core2:10 abr2-core2:10 abr2-core3:10 abr1-abr2:10 "
    "abr3-core1:10 abr3-core2:10 abr4-core2:10 abr4-core3:10 abr3-abr4:10",
    "1": "west1-abr1:10 west2-abr2:10 west1-west2:40",
    "2": "east1-abr3:10 east2-abr4:10 east1-east2:10",
}
_SUBNETS = {"west1": "10.1.1.0/24", "west2": "10.1.2.0/24", "east1": "10.2.1.0/24", "east2": "10.2.2.0/24"}


def areas() -> Topology:
    """Return an OSPF backbone between two areas, each with two border routers. The middle router is drained."""
    routers = (
        Router(
            id=router,
            x=x * LINK_LENGTH,
            y=y * LINK_LENGTH,
            loopback=f"10.255.0.{number}",
            prefixes=(Prefix(prefix=_SUBNETS[router]),) if router in _SUBNETS else (),
            transit=router != "core2",
        )
        for number, (router, (x, y)) in enumerate(_PLACES.items(), 1)
    )
    links = []
    for area, spelt in _LINKS.items():
        for a, b, metric in (link.replace(":", "-").split("-") for link in spelt.split()):
            links.append(Link(a=a, b=b, metric=int(metric), area=area))
    return Topology(routers=tuple(routers), links=tuple(links))
