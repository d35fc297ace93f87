"""The optimum of tree augmentation, by trying every order."""

from functools import cache

from tests.support.walker import port


def optimum(topology, result):
    """Return the most weight that any order covers, on the primaries of a DestinationPlan.

    A router is covered if it has links to earlier routers that are not drained through two of its ports.
    """
    before = {r: {hop["via"] for hop in hops[: result.primaries.get(r, 1)]} for r, hops in result.tables.items()}
    weight = {router.id: router.weight for router in topology.routers}
    takers = {router.id for router in topology.routers if router.transit}.union(result.owners)
    ways = {router: [] for router in weight}
    for link in topology.links:
        ways[link.a].append((link.b, port(link, link.a)))
        ways[link.b].append((link.a, port(link, link.b)))

    def gain(router, placed):
        return weight[router] * (len({way for other, way in ways[router] if other in placed & takers}) > 1)

    @cache
    def best_after(placed):
        waiting = (router for router in before if router not in placed and before[router] <= placed)
        return max((gain(router, placed) + best_after(placed | {router}) for router in waiting), default=0)

    return best_after(frozenset(result.owners))
