"""Settle the easy spare links of a large problem all at once, and leave a small core. Not from the paper.

A *pendant* is a router with one spare link, and none anywhere below it. If it weighs no less than the link's other
end, some optimal order places it last: the link covers one of its ends at most, and nothing below has to come early.
Nothing at or below it may have, or be, a primary outside the tree.
Taking such links away makes more pendants. On a backbone, a few rounds leave about a quarter of the routers.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from sparehop.algorithms.knots import Knot
from sparehop.algorithms.problem import Problem, Solution
from sparehop.model.graph import NONE, Flags, Integers
from sparehop.model.progress import Step

_ROUNDS = 6
"""Later rounds find too few pendants to pay for themselves."""


class Core:
    """What is left of a problem without its pendants, and without the routers that then have no spare link."""

    def __init__(self, whole: Problem) -> None:
        size, end = whole.size, whole.arrays.end
        links, serves, waits = whole.arrays.links, whole.arrays.serves, whole.arrays.waits
        weight = np.concatenate(([0], whole.arrays.weight[1:]))
        self._lateness = np.zeros(size, dtype=np.int64)
        self._hanging: dict[int, Knot] = {}
        settled: list[int] = []
        for _ in range(_ROUNDS):
            is_last = _pendant_ends(links, serves, waits, end, weight)
            arrows = np.stack((links[is_last], links[:, ::-1][is_last]), axis=1)
            self._hang(arrows[serves[:, ::-1][is_last]])
            settled += arrows[:, 0].tolist()
            is_left = ~(is_last[:, 0] | is_last[:, 1])
            links, serves = links[is_left], serves[is_left]
            # The first round's pendants come last of all, each with its subtree.
            edges = np.bincount(arrows[:, 0], minlength=size + 1) - np.bincount(end[arrows[:, 0]], minlength=size + 1)
            self._lateness = self._lateness + ((np.cumsum(edges[:size]) > 0) | (self._lateness > 0))

        self._settled_weight = int(weight[settled].sum())
        is_kept = np.zeros(size, dtype=np.bool_)
        is_kept[links] = is_kept[waits] = is_kept[0] = True
        kept, own = np.flatnonzero(is_kept), np.cumsum(is_kept) - 1
        above = np.where(is_kept, np.arange(size), whole.arrays.parent)
        while not is_kept[above].all():
            above = above[above]
        self._anchor = own[above]
        self._kept: list[int] = kept.tolist()
        parent = np.concatenate(([NONE], self._anchor[whole.arrays.parent[kept[1:]]]))
        self.problem = Problem(
            parent, own[links], weight[kept], serves=serves, waits=own[waits], end=np.searchsorted(kept, end[kept])
        )
        unsettled = {*links[serves].tolist(), *settled}
        self._bare = [knot for router, knot in self._hanging.items() if router not in unsettled]

    def solution(self, found: Solution) -> Solution:
        """Return the solution of the whole problem that one of the core stands for."""
        knots = [*self._bare, *self._knots(found.knots)]
        return Solution(self._order(found.order), found.bound + self._settled_weight, knots, found.notes)

    def step(self, step: Step) -> Step:
        """Return a step on the core, which must have an order and both figures, as one on the whole problem."""
        assert step.best is not None
        assert step.bound is not None
        best, bound = step.best + self._settled_weight, step.bound + self._settled_weight
        return replace(step, groups=self._knots(step.groups), order=self._order(step.order), best=best, bound=bound)

    def _hang(self, arrows: Integers) -> None:
        """Note the pendants that took a link which could have covered their alternate instead."""
        for pendant, alternate in zip(*arrows.T.tolist(), strict=True):
            group = self._hanging.pop(pendant, (pendant,))
            self._hanging[alternate] = self._hanging.get(alternate, (alternate,)) + group

    def _order(self, order: Sequence[int]) -> list[int]:
        place = np.argsort(order)[self._anchor]
        whole: list[int] = np.argsort(self._lateness * len(order) + place, kind="stable").tolist()
        return whole

    def _knots(self, knots: Iterable[Sequence[int]]) -> list[Knot]:
        """A knot of the core is one of the whole problem once it has the pendants that hung on its routers."""
        in_whole = (map(self._kept.__getitem__, knot) for knot in knots)
        return [tuple([one for router in knot for one in self._hanging.get(router, (router,))]) for knot in in_whole]


def _pendant_ends(links: Integers, serves: Flags, waits: Integers, end: Integers, weight: Integers) -> Flags:
    """Return for each end of each link whether to settle the link in its favour."""
    count = np.bincount(np.concatenate((links.ravel(), waits.ravel())), minlength=len(end))
    before = np.concatenate(([0], np.cumsum(count)))
    gain = weight[links] * serves
    is_last: Flags = serves & (before[end[links]] - before[links] == 1) & (gain >= gain[:, ::-1])
    is_last[:, 1] &= ~is_last[:, 0]
    return is_last
