"""What each router would compute for itself from the link-state database, one router at a time."""

import math

import networkx as nx

from tests.support.walker import metric_from, owners_of


def igp_routes(topology, destination):
    """Return router -> the links of its next hops, for those whose every path arrives. Areas are spelt plainly."""
    world = _World(topology, destination)
    routes = world.isis() if world.has_levels else world.ospf()

    def arrives(router):
        hops = routes.get(router, (0, ()))[1]
        return router in world.owners or bool(hops and all(arrives(neighbour) for neighbour, _ in hops))

    return {r: {link for _, link in hops} for r, (_, hops) in routes.items() if r not in world.owners and arrives(r)}


class _World:
    def __init__(self, topology, destination):
        self.routers = {router.id: router for router in topology.routers}
        self.has_levels = any((link.area or "").startswith("L") for link in topology.links)
        self.backbone = "L2" if self.has_levels else "0"
        self.graphs, self.areas = {}, {router: set() for router in self.routers}
        for link in topology.links:
            for area in (link.area or self.backbone).split(","):
                for tail, head in ((link.a, link.b), (link.b, link.a)):
                    graph = self.graphs.setdefault(area, nx.MultiDiGraph())
                    graph.add_edge(tail, head, link.id, weight=metric_from(tail, link))
                    self.areas[tail].add(area)
        self.owners = owners_of(topology, destination)
        self.is_default = destination == "0.0.0.0/0"
        self.prefix = f"{self.routers[destination].loopback}/32" if destination in self.routers else destination
        self.routes = {owner: (cost, ()) for owner, cost in self.owners.items()}

    def ospf(self):
        homes = {owner: {"0"} if "0" in self.areas[owner] else self.areas[owner] for owner in self.owners}
        self.learn(self.routers, [(o, area, cost) for o, cost in self.owners.items() for area in homes[o]])
        borders = [router for router, areas in self.areas.items() if "0" in areas]
        self.learn(borders, [(r, "0", cost) for r, cost in self.known(borders) if len(self.areas[r]) > 1])
        summaries = [(r, area, cost) for r, cost in self.known(borders) for area in self.areas[r] - {"0"}]
        self.learn(self.routers.keys() - borders, summaries)
        return self.routes

    def isis(self):
        borders = [router for router, areas in self.areas.items() if len(areas) == 2]
        listed = [router for router in borders if self.prefix in (self.routers[router].leaks or ())]
        going_up = [router for router in borders if router in listed or self.routers[router].leaks is None]
        if not self.is_default:
            self.learn(self.routers, [(owner, "L1", cost) for owner, cost in self.owners.items()])
            offers = [*self.owners.items(), *self.known(going_up)]
            self.learn(self.routers, [(router, "L2", cost) for router, cost in offers])
            self.learn(self.routers, [(router, "L1", cost) for router, cost in self.known(listed)])
        level_1 = [router for router, areas in self.areas.items() if areas == {"L1"}]
        self.learn(level_1, [(router, "L1", 0) for router in borders if self.routers[router].transit])
        return self.routes

    def known(self, routers):
        willing = (r for r in routers if self.routers[r].transit or r in self.owners)
        return [(router, self.routes[router][0]) for router in willing if router in self.routes]

    def learn(self, routers, offers):
        for router in routers:
            ways = [way for offer in offers for way in self.ways(router, *offer)]
            least = min((cost for cost, _ in ways), default=math.inf)
            if router not in self.routes and least < math.inf:
                self.routes[router] = (least, {hop for cost, hop in ways if cost == least})

    def ways(self, router, offerer, area, cost):
        if {router, offerer} <= set(self.graphs.get(area, ())):
            graph = self.graphs[area]
            inner = graph.subgraph(r for r in graph if r == offerer or (self.routers[r].transit and r != router))
            onward = nx.shortest_path_length(inner, target=offerer, weight="weight")
            for _, neighbour, link, metric in graph.out_edges(router, keys=True, data="weight"):
                yield metric + onward.get(neighbour, math.inf) + cost, (neighbour, link)
