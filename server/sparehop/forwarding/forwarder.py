"""One destination's tables, and what they do with a packet at one router.

A packet's *state* is the table that it is about to meet: r for the usual table of router r, `size + arc` for the
ingress table of an arc, and `~r`, which is negative, once router r has dropped it.
"""

from collections.abc import Sequence
from functools import cached_property

from sparehop.model.graph import NONE, Graph
from sparehop.model.routing import Routing

Move = tuple[Sequence[int], int]
"""The arcs that a packet crosses, which are several only in a repair, and its next state."""


class Forwarder:
    """Ready for any failure. The tables stay as they were before it."""

    def __init__(self, graph: Graph, routing: Routing) -> None:
        self.graph = graph
        self.primaries = routing.primaries
        self.tables = tables = routing.tables
        self.size = graph.size
        # Memory views are read nearly as fast as lists, and cost nothing to make.
        self._start, self._arcs, self._shared = tables.start.data, tables.arcs.data, tables.shared.data
        self.head, self.arc_cost, self.rank = graph.heads, graph.cost.data, self.primaries.rank.data

    def moves(self, state: int, dead: frozenset[int]) -> list[Move]:
        """Return the moves that share a state's traffic evenly while these links are down. It is not an owner's."""
        head, ingress = self.head, self.tables.ingress
        table: Sequence[int]
        if state >= self.size:
            router, table = head[state - self.size], ingress[state - self.size]
        else:
            router, table = state, self._arcs[self._start[state] : self._start[state + 1]]
            if self._shared[router] > 1:
                primaries = table[: self._shared[router]]
                moves: list[Move] = [((arc,), head[arc]) for arc in primaries if arc >> 1 not in dead]
                if moves:
                    return moves
        for arc in table:
            if arc >> 1 not in dead:
                return [((arc,), self.size + arc if arc in ingress else head[arc])]
        if router not in self.tables.repairs:
            return [((), ~router)]
        arcs = self.tables.repairs[router].arcs
        for place, arc in enumerate(arcs):
            if arc >> 1 in dead:
                return [(arcs[:place], ~head[arc ^ 1])]
        return [(arcs, head[arcs[-1]])]

    def is_repair(self, state: int, arcs: Sequence[int]) -> bool:
        """Whether a packet crosses these arcs, of a move from this state, wrapped."""
        return state in self.tables.repairs and arcs[0] not in self._arcs[self._start[state] : self._start[state + 1]]

    def router_of(self, state: int) -> int:
        """Return where a packet in some state is."""
        return ~state if state < 0 else state if state < self.size else self.head[state - self.size]

    def primary_arcs(self, router: int) -> Sequence[int]:
        """Return a router's primaries."""
        return self._arcs[self._start[router] : self._start[router] + self._shared[router]]

    @cached_property
    def calm_cost(self) -> list[int]:
        """For each router the scaled cost of its dearest primary path."""
        graph, primaries = self.graph, self.primaries
        cost: list[int] = primaries.cost.tolist()
        further = primaries.further
        if (primaries.cost[graph.tail[further]] != graph.cost[further] + primaries.cost[graph.head[further]]).any():
            for router in primaries.order[len(primaries.owners) :].tolist():
                cost[router] = max(self.arc_cost[arc] + cost[self.head[arc]] for arc in self.primary_arcs(router))
        return cost

    @cached_property
    def feeders(self) -> list[list[int]]:
        """For each router the primary arcs that lead to it."""
        feeders: list[list[int]] = [[] for _ in range(self.size)]
        for arc in self.primaries.arcs.tolist():
            feeders[self.head[arc]].append(arc)
        return feeders

    @cached_property
    def detours(self) -> "Detours":
        """Where the ingress tables lead while nothing is down."""
        return Detours(self)


class Detours:
    """The forest that the first choices of the ingress tables make, so that a long detour need not be walked."""

    def __init__(self, forwarder: Forwarder) -> None:
        ingress = forwarder.tables.ingress
        before: dict[int, list[int]] = {}
        for arrival, table in ingress.items():
            before.setdefault(table[0], []).append(arrival)
        self.exit: dict[int, tuple[int, int]] = {}
        """Arrival arc -> the router whose usual table its packets reach, and the cost to there."""
        self.place: dict[int, int] = {}
        self.over: dict[int, list[range]] = {}
        """Link -> the places of the arrival arcs whose packets cross it on the way."""
        for last in (arc for arc in before if arc not in ingress):
            path = [(last, forwarder.arc_cost[last], len(self.place), iter(before[last]))]
            while path:
                arc, cost, first, arrivals = path[-1]
                arrival = next(arrivals, NONE)
                if arrival == NONE:
                    self.over.setdefault(arc // 2, []).append(range(first, len(self.place)))
                    path.pop()
                    continue
                self.exit[arrival] = (forwarder.head[last], cost)
                self.place[arrival] = len(self.place)
                further = cost + forwarder.arc_cost[arrival]
                path.append((arrival, further, len(self.place), iter(before.get(arrival, ()))))
