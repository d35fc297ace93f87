"""How much crosses each arc, given how much each source sends. Traffic splits evenly at each hop."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from sparehop.forwarding.forwarder import Forwarder, Move

_NEGLIGIBLE = 1e-6
"""A branch with less than this share of what enters a loop counts as looping, and is followed no further."""


class Flow:
    """Traffic toward one destination while some links are down.

    Traffic that is lost loads the arcs up to where it is dropped. Traffic in a loop counts once on each arc.
    """

    def __init__(self, forwarder: Forwarder, dead: frozenset[int], sent: Mapping[int, float]) -> None:
        """`sent` has the amount of some routers that are up and have a route."""
        self.load: defaultdict[int, float] = defaultdict(float)
        """Arc -> amount."""
        self.through: defaultdict[int, float] = defaultdict(float, sent)
        """State -> the amount that meets it."""
        self.looped = 0.0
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
            for knot in self._cycles(unsettled):
                for state in [state for state in knot if self.through[state]]:
                    self._circle(state, knot)

        self.delivered = sum(self.through[owner] for owner in forwarder.primaries.owners)
        self.dropped = sum(amount for state, amount in self.through.items() if state < 0)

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
