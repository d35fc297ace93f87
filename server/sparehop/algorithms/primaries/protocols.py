"""How OSPF and IS-IS choose among the routes that they learn in different areas or levels.

Both rank routes by kind before cost. So the kinds are spread in turn, the best first, and each router keeps the first
that reaches it.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from sparehop.algorithms.primaries.layers import Layers
from sparehop.model.areas import BACKBONE, LEVEL_1
from sparehop.model.destinations import Announcement
from sparehop.model.graph import Flags, Graph, Integers


class Protocol:
    """The routing of a network with several areas, or with both levels."""

    def __init__(self, graph: Graph, length: Integers, is_up: Flags) -> None:
        self._graph = graph
        self._layers = layers = Layers(graph, length, is_up, graph.areas.of_link)
        self._on_backbone = np.zeros(graph.size, dtype=np.bool_)
        self._on_backbone[[router for router, area in layers.nodes if area == BACKBONE]] = True
        self._borders = [router for router, areas in enumerate(graph.areas.of_router) if _is_border(areas)]

    def route(self, destination: int, announcements: Sequence[Announcement]) -> tuple[Integers, Integers]:
        """Return every router's best arcs, as ties are broken, and the routers that follow a default route."""
        routes, by_default = self._routes(destination, announcements)
        return routes.arcs(), by_default

    def relies_on(self, destination: int, announcements: Sequence[Announcement]) -> Integers:
        """Return the links of all paths that were weighed, and those that keep a border router on the backbone."""
        graph, weighed = self._graph, self._routes(destination, announcements)[0].weighed
        uplinks = [link for r in self._borders for link in graph.links_at[r] if BACKBONE in graph.areas.of_link[link]]
        return np.union1d(np.flatnonzero(weighed) // 2, np.array(uplinks, dtype=np.int64))

    def _routes(self, destination: int, announcements: Sequence[Announcement]) -> tuple["_Routes", Integers]:
        routes = _Routes(self._graph, self._layers, announcements)
        if not self._graph.areas.has_levels:
            self._ospf(routes, announcements)
            return routes, np.zeros(0, dtype=np.int64)
        self._isis(routes, announcements, destination)
        had_none = routes.cost == np.inf
        self._default_route(routes)
        prefix = self._graph.destinations.prefix(destination)
        is_other = prefix is None or prefix.prefixlen > 0
        return routes, np.flatnonzero(had_none & (routes.cost != np.inf) & is_other)

    def _ospf(self, routes: "_Routes", announcements: Sequence[Announcement]) -> None:
        """Within the destination's area; then across the backbone; then into the other areas (RFC 2328, 16.2)."""
        routes.spread((own.router, area, own.cost) for own in announcements for area in own.areas)
        areas = self._graph.areas.of_router
        owners = [own.router for own in announcements if BACKBONE in own.areas | areas[own.router]]
        borders = [*self._borders, *owners]
        routes.spread((router, BACKBONE, cost) for router, cost in routes.offered(borders))
        summaries = ((router, area, cost) for router, cost in routes.offered(borders) for area in areas[router])
        # A router on the backbone believes no other area about what lies outside it.
        routes.spread((summary for summary in summaries if summary[1] != BACKBONE), ~self._on_backbone)

    def _isis(self, routes: "_Routes", announcements: Sequence[Announcement], destination: int) -> None:
        """Level 1; then level 2; then what is leaked down into level 1 (RFC 5302, 3.2)."""
        routers, prefix = self._graph.topology.routers, self._graph.destinations.prefix(destination)
        is_default = prefix is not None and prefix.prefixlen == 0
        borders = list(dict.fromkeys([*self._borders, *(own.router for own in announcements)]))
        leaking = [router for router in borders if str(prefix) in (routers[router].leaks or ())]
        by_habit = [] if is_default else [router for router in borders if routers[router].leaks is None]

        routes.spread((own.router, LEVEL_1, own.cost) for own in announcements if LEVEL_1 in own.areas)
        level_2 = [(own.router, BACKBONE, own.cost) for own in announcements if BACKBONE in own.areas]
        routes.spread(level_2 + [(router, BACKBONE, cost) for router, cost in routes.offered(leaking + by_habit)])
        routes.spread((router, LEVEL_1, cost) for router, cost in routes.offered(leaking))

    def _default_route(self, routes: "_Routes") -> None:
        """A router that has level 1 alone sends all else to the nearest attached router, whatever that knows."""
        areas = self._graph.areas
        # One that has lost all its links of level 2 is attached no longer.
        attached = [r for r in areas.attached if self._on_backbone[r] or BACKBONE not in areas.of_router[r]]
        listens = ~self._on_backbone
        listens[attached] = False
        routes.spread(((router, LEVEL_1, 0) for router in attached), listens)


def _is_border(areas: frozenset[str]) -> bool:
    return BACKBONE in areas and len(areas) > 1


class _Routes:
    """What the routers have learnt so far of one destination."""

    def __init__(self, graph: Graph, layers: Layers, announcements: Sequence[Announcement]) -> None:
        self._graph, self._layers = graph, layers
        self._owners = {own.router for own in announcements}
        self._is_best = np.zeros(len(graph.tail), dtype=np.bool_)
        self.weighed = self._is_best.copy()
        """For each arc whether it was on a cheapest path of any kind, chosen or not."""
        self.cost = np.full(graph.size, np.inf)
        """What each router takes its route to cost. The routers after it may prefer a longer way."""
        for own in announcements:
            self.cost[own.router] = min(own.cost, self.cost[own.router])

    def offered(self, routers: Iterable[int]) -> list[tuple[int, float]]:
        """Return those of some routers that have a route to pass on, each with its cost."""
        willing = (router for router in routers if self._graph.transit[router] or router in self._owners)
        return [(router, float(self.cost[router])) for router in willing if self.cost[router] != np.inf]

    def spread(self, offers: Iterable[tuple[int, str, float]], listens: Flags | bool = True) -> None:
        """Flood routes, each given as router, area and cost, to the routers that listen and have none yet."""
        layers = self._layers
        seeds: dict[int, float] = {}
        for router, area, cost in offers:
            if (node := layers.nodes.get((router, area))) is not None:
                seeds[node] = min(cost, seeds.get(node, cost))
        learns = (self.cost == np.inf) & listens
        if not seeds or not learns.any():
            return
        distance, is_tight = layers.search(seeds)
        self.weighed[layers.arc[is_tight]] = True
        least = np.full(self._graph.size, np.inf)
        np.minimum.at(least, layers.router, distance)
        is_chosen = learns[layers.router] & (distance == least[layers.router])
        self._is_best[layers.arc[is_tight & is_chosen[layers.tail]]] = True
        self.cost[learns] = least[learns]

    def arcs(self) -> Integers:
        """Return the arcs of all routes, as ties are broken."""
        return self._graph.by_preference[self._is_best[self._graph.by_preference]]
