"""The sweep that `greedy` and `exact` share, and the knots on which it gets stuck.

A router is *waiting* when its primary is placed and it is not. Placing a waiting router that has a placed spare
neighbour, or no spare link at all, never hurts. When none is left, draw an arrow from each waiting router to the
waiting ancestor-or-self of each of its spare neighbours. A sink component of these arrows is a *knot*. In every
order, the first router of a knot to be placed comes before all of its spare neighbours, and so is uncovered.

With equal-cost paths a router waits once all its primaries are placed. Until then it is *held*, and has one arrow,
for any primary that it lacks: whatever blocks that one blocks it, and all behind it. It is no part of the knot.
"""

import math
import time
from bisect import bisect_left, bisect_right, insort
from collections.abc import Collection, Iterable
from typing import NamedTuple

from sparehop.algorithms.problem import Problem

Knot = tuple[int, ...]
"""Its routers, with the best to give up first: the lightest, and among those the one with most spare links."""

_LONG_SEARCH = 128
"""The routers that a hurried search visits at most. Random networks have many knots larger than this."""


class Swept(NamedTuple):
    """An order, and why it covers no more."""

    order: list[int]
    knots: list[Knot]
    """Those met on the way. None holds a router that was offered."""
    lost: list[int]
    """The routers that have a spare link and are uncovered."""
    loss: int
    """Their weight."""


def sweep(problem: Problem, offered: Collection[int] = (), hurry_at: float = math.inf) -> Swept:
    """Place every router. When stuck, give up a waiting router of those offered, or else the first of a knot.

    From `hurry_at` on the monotonic clock, a long search for a knot is cut short and one of its routers given up.
    """
    end, spare, served, weight = problem.end, problem.spare, problem.served, problem.weight
    followers, held = problem.followers, {router: list(others) for router, others in problem.further.items()}
    free = [not neighbours for neighbours in spare]
    free[0] = True
    is_stuck = [False] * problem.size
    stuck: list[int] = []  # sorted, and so in preorder
    recent: list[int] = []  # where to look for the next knot; close to the last one, searches stay short
    spent: list[int] = []  # the offered routers that have had to wait
    order: list[int] = []
    knots: list[Knot] = []
    lost: list[int] = []
    ready = [0]

    def release(router: int) -> None:
        is_stuck[router] = False
        del stuck[bisect_left(stuck, router)]
        ready.append(router)

    def stop_holding(router: int) -> None:
        del held[router]
        if is_stuck[router] and free[router]:
            release(router)
        elif is_stuck[router] and router in offered:
            spent.append(router)

    while True:
        for router in ready:
            # Run through the subtree in preorder, and jump over what lies below a router that has to wait.
            last = end[router]
            while router < last:
                if free[router] and router not in held:
                    order.append(router)
                    for neighbour in served[router]:
                        free[neighbour] = True
                        if is_stuck[neighbour] and neighbour not in held:
                            release(neighbour)
                    if router in followers:
                        for follower in followers[router]:
                            held[follower].remove(router)
                            if not held[follower]:
                                stop_holding(follower)
                    router += 1
                else:
                    is_stuck[router] = True
                    insort(stuck, router)
                    (spent if router in offered and router not in held else recent).append(router)
                    router = end[router]
        ready.clear()
        if not stuck:
            return Swept(order, knots, lost, sum(map(weight.__getitem__, lost)))

        while spent and not is_stuck[spent[-1]]:
            spent.pop()
        if spent:
            loser = spent.pop()
        else:
            while not is_stuck[recent[-1]]:
                recent.pop()
            most = problem.size if time.monotonic() < hurry_at else _LONG_SEARCH
            visited, first = _search(recent[-1], spare, held, stuck, most)
            recent += visited[1:]
            waiting = [member for member in visited[first:] if member not in held] if held else visited[first:]
            ranked = sorted(waiting, key=problem.cheapness.__getitem__)
            if first is not None:
                knots.append(tuple(ranked))
            loser = ranked[0]
        lost.append(loser)
        free[loser] = True
        release(loser)


def _search(
    start: int, spare: list[list[int]], held: dict[int, list[int]], stuck: list[int], most: int
) -> tuple[list[int], int | None]:
    """Follow the arrows depth first. Return the routers visited, and the place from which on they are a knot.

    This is the path-based search for strong components, stopped at the first one, which is always a sink.
    The place is None if it has found none within `most` routers.
    """
    visited, place = [start], {start: 0}
    roots, path = [0], [(0, iter(held[start][:1] if start in held else spare[start]))]
    while len(visited) <= most or visited[-1] in held:
        position, neighbours = path[-1]
        for neighbour in neighbours:
            # No waiting router is below another, so the last one up to here in preorder is the ancestor.
            ancestor = stuck[bisect_right(stuck, neighbour) - 1]
            if ancestor not in place:
                place[ancestor] = len(visited)
                roots.append(len(visited))
                path.append((len(visited), iter(held[ancestor][:1] if ancestor in held else spare[ancestor])))
                visited.append(ancestor)
                break
            while roots[-1] > place[ancestor]:
                roots.pop()
        else:
            if roots[-1] == position:
                return visited, position
            path.pop()
    return visited, None


def unavoidable_loss(problem: Problem, knots: Iterable[Knot]) -> int:
    """Return a weight that every order leaves uncovered, by charging each knot to all of its routers."""
    left, loss = list(problem.weight), 0
    for knot in sorted(knots, key=len):
        charge = min(left[router] for router in knot)
        loss += charge
        for router in knot:
            left[router] -= charge
    return loss
