"""Whom to give up when no waiting router has a way out."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from sparehop.algorithms.detour.layout import Layout
from sparehop.model.graph import NONE


class Way(NamedTuple):
    """A piece of a primary path to give up, so that a waiting router gets an exit."""

    loss: int
    last: int
    """The piece runs from a waiting router down to this one."""

    def routers(self, layout: Layout) -> list[int]:
        """Return the routers of the piece, from the last up to the waiting one."""
        routers = [self.last]
        while not layout.is_open[routers[-1]]:
            routers.append(layout.blocker(routers[-1]))
        return routers


def ways_through(layout: Layout, start: int, needs: Callable[[int], list[int]]) -> list[Way]:
    """Return the ways through a deadlock that holds up the waiting router `start`, the lightest first.

    `needs` gives the routers of which any one, once placed, would give a waiting router a way out. As in
    permutation tables, it only pays to give up routers in a knot: waiting routers that wait for nobody else.
    """
    terrain = layout.terrain
    climbs: dict[int, tuple[int, int]] = {}

    def climb(router: int) -> tuple[int, int]:
        """Return the waiting router at or above this one, and the weight from there to here."""
        below = []
        while router not in climbs and not layout.is_open[router]:
            below.append(router)
            router = layout.blocker(router)
        top, loss = climbs.setdefault(router, (router, terrain.weight[router]))
        for lower in reversed(below):
            loss += terrain.weight[lower] * (lower not in terrain.secure)
            climbs[lower] = (top, loss)
        return top, loss

    @cache
    def needed_by(router: int) -> list[int]:
        return [other for other in needs(router) if layout.turn[other] == NONE and not terrain.passes(other, router)]

    @cache
    def tops_above(router: int) -> list[int]:
        return list(dict.fromkeys(climb(other)[0] for other in needed_by(router)))

    def waited_for(router: int) -> list[int]:
        found, seen = [router], {router}
        for member in found:
            found += (new := [other for other in tops_above(member) if other not in seen])
            seen.update(new)
        return found

    knot = min(map(waited_for, waited_for(start)), key=len)
    needed = {other for member in knot for other in needed_by(member)} or set(knot)
    # A way that contains another is no better than taking that one and choosing again.
    highest: list[int] = []
    for router in sorted(needed, key=terrain.rank.__getitem__):
        if not highest or not terrain.passes(router, highest[-1]):
            highest.append(router)
    return sorted(Way(climb(router)[1], router) for router in highest)
