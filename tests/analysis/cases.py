"""Seeded plans and failures, and one network on which LFA loops."""

import random

from sparehop import solve
from tests.support.networks import ANYCAST, network, operated_network, random_network
from tests.support.walker import branches_of_all, port, walk_all

#   a --- b      When e fails, a and b are each other's loop-free alternate toward d.
#    \   /:      The costly link from b to d is an alternate too, but a later one.
#      e  :
#      |  :
#      d..:
LFA_LOOP = network("a-e b-e a-b e-d b-d:10")


def random_plan(seed, scheme, most_routers=10):
    """Return a plan for all destinations, or now and then for one, on any kind of tree, some of it pinned."""
    draw, topology = random.Random(seed), random_network(seed, most_routers)
    if seed % 2:
        topology, to = operated_network(seed, min(most_routers, 8)), draw.choice([None, None, ANYCAST])
        return solve(topology, to, prefixes=True, scheme=scheme, tree=draw.choice(["ecmp", "ecmp", "spt", "bfs"]))
    to = draw.choice(topology.routers).id if draw.random() < 0.2 else None
    if draw.random() < 0.2:
        pinned = next(iter(solve(topology, to, tree="bfs", scheme="tree")))
        pins = {router: hops[0]["via"] for router, hops in pinned.tables.items()}
        topology = topology.model_copy(update={"trees": {pinned.destination: pins}})
    return solve(topology, to, scheme=scheme, tree=draw.choice(["spt", "spt", "bfs"]))


def random_failure(seed, topology):
    """Return the keyword arguments for a mix of links, routers, groups and ports, any of which may be empty."""
    draw = random.Random(f"failure {seed}")
    links, routers = [link.id for link in topology.links], [router.id for router in topology.routers]
    return {
        "links": draw.sample(links, min(len(links), draw.choice([0, 1, 1, 2, 3]))),
        "routers": draw.sample(routers, draw.choice([0, 0, 1, 1, 2])),
        "groups": [group for group in groups_of(topology) if draw.random() < 0.15],
        "ports": [name for name in ports_of(topology) if draw.random() < 0.03],
    }


def groups_of(topology):
    return sorted({group for link in topology.links for group in link.groups})


def ports_of(topology):
    return sorted({port(link, end) for link in topology.links for end in (link.a, link.b)})


def rerouted_sources(topology, result, down):
    """Return the sources whose packets all arrive, and not all as they did before."""
    before, after = (branches_of_all(topology, result, **failed) for failed in ({}, down))
    return {s for s, walks in after.items() if walks != before[s] and all(w.outcome == "delivered" for w in walks)}


def outcomes_of(topology, result, down):
    """Return each source's outcome, with the rerouted told apart."""
    rerouted = rerouted_sources(topology, result, down)
    return {s: "rerouted" if s in rerouted else w.outcome for s, w in walk_all(topology, result, **down).items()}
