"""How much crosses each arc, given how much each source sends. Traffic splits evenly at each hop."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, Protocol

from sparehop.forwarding.forwarder import Forwarder, Move
from sparehop.model.graph import NONE
from sparehop.model.primaries import Primaries

_NEGLIGIBLE = 1e-6
"""A branch with less than this share of what enters a loop counts as looping, and is followed no further."""


class Forwarding(Protocol):
    """A Forwarder, or anything else that says where packets go next."""

    primaries: Primaries

    def moves(self, state: int, dead: frozenset[int]) -> list[Move]: ...


class Shift(NamedTuple):
    """What a failure adds to a flow. It can be negative."""

    load: Mapping[int, float]
    lost: float


def routed(forwarder: Forwarder, sent: Mapping[int, float]) -> dict[int, float]:
    """Return the amounts of the routers that have a route."""
    return {router: amount for router, amount in sent.items() if forwarder.rank[router] != NONE}


class Flow:
    """Traffic toward one destination while some links are down.

    Traffic that is lost loads the arcs up to where it is dropped. Traffic in a loop counts once on each arc.
    """

    def __init__(self, forwarder: Forwarding, dead: frozenset[int], sent: Mapping[int, float]) -> None:
        """`sent` has the amount that enters at some states. A router that is down or has no route drops its own."""
        self.load: defaultdict[int, float] = defaultdict(float)
        """Arc -> amount."""
        self.through: defaultdict[int, float] = defaultdict(float, sent)
        """State -> the amount that meets it."""
        self.looped = 0.0
        self.has_loop = False
        self._moves: dict[int, list[Move]] = {owner: [] for owner in forwarder.primaries.owners}
        feeds: defaultdict[int, int] = defaultdict(int)
        states = list(sent)
        for state in states:
            if state >= 0 and state not in self._moves:
                self._moves[state] = moves = forwarder.moves(state, dead)
                for _, following in moves:
                    feeds[following] += 1
                    states.append(following)

        ready = [state for state in sent if not feeds[state]]
        for state in ready:
            moves = self._moves.get(state, [])
            share = self.through[state] / (len(moves) or 1)
            for arcs, following in moves:
                for arc in arcs:
                    self.load[arc] += share
                self.through[following] += share
                feeds[following] -= 1
                if not feeds[following]:
                    ready.append(following)
        if unsettled := [state for state, count in feeds.items() if count and self._moves.get(state)]:
            self.has_loop = True
            for knot in self._cycles(unsettled):
                for state in [state for state in knot if self.through[state]]:
                    self._circle(state, knot)

        self.delivered = sum(self.through[owner] for owner in forwarder.primaries.owners)
        self.dropped = sum(amount for state, amount in self.through.items() if state < 0)

    def ties(self, forwarder: Forwarder) -> list[int]:
        """Return the routers on the way that have equal paths, of which their tree takes only one."""
        return [router for router in forwarder.graph.tail[forwarder.primaries.tied].tolist() if router in self.through]

    def shift(self, after: Forwarding, dead: frozenset[int], routers: Iterable[int]) -> Shift | None:
        """Return how this flow changes when some routers forward otherwise, or None if a loop appears.

        Load is linear in what is sent. So it is enough to put what each of them carries on its new exits, to take it
        off its old ones, and to follow both amounts from there. Where they meet again, they cancel.
        """
        load: defaultdict[int, float] = defaultdict(float)
        entering: defaultdict[int, float] = defaultdict(float)
        for router in routers:
            if (amount := self.through.get(router)) and (new := after.moves(router, dead)) != self._moves[router]:
                for moves, total in ((new, amount), (self._moves[router], -amount)):
                    for arcs, following in moves:
                        entering[following] += total / len(moves)
                        for arc in arcs:
                            load[arc] += total / len(moves)
        onward = Flow(after, dead, entering)
        for arc, amount in onward.load.items():
            load[arc] += amount
        return None if onward.has_loop else Shift(load, onward.dropped)

    def shift_to(self, other: "Flow") -> Shift:
        """Return the difference to another flow."""
        load = {arc: other.load.get(arc, 0) - self.load.get(arc, 0) for arc in self.load.keys() | other.load.keys()}
        return Shift({arc: change for arc, change in load.items() if change}, self.delivered - other.delivered)

    def _cycles(self, states: list[int]) -> Iterator[set[int]]:
        """Yield the strong components of some states, each before those that it feeds."""
        import networkx as nx  # Slow to load, and most schemes never loop.

        arrows = nx.DiGraph({state: [following for _, following in self._moves[state]] for state in states})
        components = nx.condensation(arrows.subgraph(states))
        return (components.nodes[number]["members"] for number in nx.topological_sort(components))

    def _circle(self, first: int, knot: set[int]) -> None:
        """Follow the traffic that enters a component. A flow makes the same choice each time, so it stays in a loop."""
        entering = self.through[first]
        branches = [(first, entering, frozenset([first]))]
        while branches:
            state, amount, seen = branches.pop()
            share = amount / len(self._moves[state])
            for arcs, following in self._moves[state]:
                for arc in arcs:
                    self.load[arc] += share
                if following not in knot:
                    self.through[following] += share
                elif following in seen or share < _NEGLIGIBLE * entering:
                    self.looped += share
                else:
                    branches.append((following, share, seen | {following}))
