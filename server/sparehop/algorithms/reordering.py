"""Changes that a person makes to an order, and the cycles that forbid some of them."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass

from sparehop.algorithms.given_order import completed
from sparehop.model.errors import listing
from sparehop.model.graph import NONE, Graph
from sparehop.model.primaries import Primaries


@dataclass(frozen=True)
class Change:
    """What came of a wish."""

    order: list[int] | None
    """The order that grants it. Where there is an `objection` too, it changes more than was asked."""
    objection: str | None = None
    cycle: tuple[int, ...] = ()
    """The arcs round which packets could travel, starting with the one that the wish would turn."""


class Reordering:
    """An order toward one destination. Owners stay first and drained routers last, as in every plan."""

    def __init__(self, graph: Graph, primaries: Primaries, wish: Iterable[int]) -> None:
        self._graph, self._primaries = graph, primaries
        self._primary_arcs = set(primaries.arcs.tolist())
        self.order = self._completed(wish)
        self._place = {router: place for place, router in enumerate(self.order)}

    def move(self, router: int, place: int) -> Change:
        """Put a router at another place. That turns its links to all that it passes, which a primary cannot bear."""
        if fixed := self._why_fixed(router):
            return Change(None, fixed)
        rest = [other for other in self.order if other != router]
        before, after = rest[:place], rest[place:]
        behind = set(self._primaries.members(self._primaries.behind(router)))
        followers = [other for other in before if other in behind]
        order = self._completed([*(other for other in before if other not in behind), router, *followers, *after])

        passed = set(after if place < self._place[router] else before)
        for arc in self._graph.arcs_from[router]:
            primary = arc if place < self._place[router] else arc ^ 1
            if primary in self._primary_arcs and self._graph.heads[arc] in passed:
                head, tail = self._graph.heads[primary], self._graph.heads[primary ^ 1]
                if self._why_fixed(self._graph.heads[arc]):
                    continue  # It keeps its end of the order, so the router stops beside it.
                later, earlier = self._graph.labels[tail], self._graph.labels[head]
                objection = (
                    f"{later} must come after its primary, {earlier}. Every link points at its earlier end, "
                    f"so {earlier} would send packets back to {later}."
                )
                return Change(order, objection, (primary ^ 1, primary))
        return Change(order)

    def turn(self, link: int) -> Change:
        """Point a link the other way and leave all others as they are, but for its parallels."""
        graph, place = self._graph, self._place
        if graph.heads[2 * link] not in place or graph.heads[2 * link + 1] not in place:
            return Change(None, "This link leads to a router that has no route, so it is in no table.")
        arc = min(2 * link, 2 * link + 1, key=lambda way: place[graph.heads[way]])
        later, earlier = graph.heads[arc ^ 1], graph.heads[arc]
        if arc in self._primary_arcs:
            return Change(None, f"This link is a primary of {graph.labels[later]}. Only spare links can be turned.")
        if fixed := self._why_fixed(earlier) or self._why_fixed(later):
            return Change(None, fixed)

        # All that the later end leads to comes forward with it, in its present order, so no other link turns.
        ways = self._ways_from(later, earlier)
        if earlier not in ways:
            return Change(self._brought_before(earlier, ways))
        back = [ways[earlier]]
        while (router := graph.heads[back[-1] ^ 1]) != later:
            back.append(ways[router])
        cycle = (arc ^ 1, *reversed(back))
        names = [graph.labels[graph.heads[step ^ 1]] for step in cycle]
        objection = f"Turning it would close a cycle through {listing(names, most=8)}."
        if self._primary_arcs.issuperset(back):
            return Change(None, f"{objection} The rest of it is primaries, so no order allows that.", cycle)
        objection += " Another spare link of that cycle has to turn first."
        return Change(self._brought_before(earlier, [later]), objection, cycle)

    def _ways_from(self, start: int, goal: int) -> dict[int, int]:
        """Return the last arc of a way to each router that `start` leads to, no earlier than `goal`.

        Each way has the fewest spare links, and none is a spare link straight to the goal.
        """
        graph, place = self._graph, self._place
        ways: dict[int, int] = {}
        queue = deque([(start, NONE)])
        while queue:
            router, arrival = queue.popleft()
            if router in ways:
                continue
            ways[router] = arrival
            for arc in graph.arcs_from[router]:
                head = graph.heads[arc]
                if not place[goal] <= place.get(head, NONE) < place[router]:
                    continue
                if arc in self._primary_arcs:
                    queue.appendleft((head, arc))
                elif (router, head) != (start, goal):
                    queue.append((head, arc))
        return ways

    def _brought_before(self, router: int, others: Iterable[int]) -> list[int]:
        place, brought = self._place[router], sorted(others, key=self._place.__getitem__)
        return self._completed([*self.order[:place], *brought, *self.order[place:]])

    def _why_fixed(self, router: int) -> str | None:
        name = self._graph.labels[router]
        if router not in self._place:
            return f"{name} has no route, so it is in no order."
        if router in self._primaries.owners:
            return f"Packets have arrived at {name}, so it comes first and forwards none."
        if not self._graph.transit[router]:
            return f"{name} is drained: it is nobody's alternate, and so comes last."
        return None

    def _completed(self, wish: Iterable[int]) -> list[int]:
        order = completed(self._primaries, [*self._primaries.owners, *wish])
        owners = len(self._primaries.owners)
        return order[:owners] + sorted(order[owners:], key=lambda router: not self._graph.transit[router])
