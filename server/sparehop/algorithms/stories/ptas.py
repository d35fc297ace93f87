"""The levels, shifts and slabs of `ptas`."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sparehop.algorithms.problem import Problem
from sparehop.algorithms.stories.links import back_arrows
from sparehop.model.errors import listing
from sparehop.model.progress import DISTINCT_GROUPS, Group, Row, Sheet, Step
from sparehop.model.text import counted

_MOST_ROWS = 12
_SLAB = "A slab is a band of levels. In a planar network it is thin enough for Treewidth to solve exactly."
_CUT = "A cross link between two slabs. It covers its farther end, and can no longer cover the nearer."


class Shift(NamedTuple):
    """What came of one way to cut."""

    slabs: int
    value: int


def levels_step(problem: Problem, depth: int) -> Step:
    """Return the first step."""
    caption = (
        "Give each router its level: its hops from the destination. No link skips a level, "
        f"so cuts between levels part the network into slabs. A slab has up to {depth} levels."
    )
    return Step(caption, tags=_levels(problem))


def shift_steps(
    problem: Problem,
    title: str,
    slabs: Sequence[Sequence[int]],
    order: Sequence[int],
    shifts: Sequence[Shift],
    bound: int,
    handed_over: int,
) -> Iterator[Step]:
    """Yield the cuts of the last of these shifts, and then its solved slabs."""
    tags, level = _levels(problem), problem.levels.tolist()
    slab_of = {router: number for number, slab in enumerate(slabs) for router in slab}
    across = (sorted(link, key=level.__getitem__) for link in problem.cross_links)
    cut = [(far, near) for near, far in across if slab_of[near] != slab_of[far]]
    groups = [*_slab_groups(slabs), Group("Cut link", links=cut, meaning=_CUT)]

    after = [str(level[slab[0]] - 1) for slab in slabs] or ["0"]
    where = f"level{'s' * (len(after) > 1)} {listing(after)}"
    caption = f"{title}: cut after {where}, which leaves {counted(len(slabs), 'slab')}. "
    if cut:
        caption += f"Point {counted(len(cut), 'cut link')} toward the destination, so that no cycle can cross a cut."
    else:
        caption += "No cross link is cut."
    yield Step(caption, groups, arrows=[*back_arrows(problem), *cut], tags=tags)

    caption = f"{title}: solve each slab on its own, and stack their orders."
    if handed_over:
        caption += f" Exact took {counted(handed_over, 'slab')} in place of Treewidth."
    best = max(shift.value for shift in shifts)
    yield Step(caption, groups, order, best, bound, tags=tags, sheet=_sheet(shifts, len(shifts) - 1))


def best_shift_step(order: Sequence[int], shifts: Sequence[Shift], bound: int) -> Step:
    """Return the last step."""
    values = [shift.value for shift in shifts]
    chosen = values.index(max(values))
    why = "It meets the bound, so no other can do better" if values[chosen] == bound else "None tried covers more"
    return Step(f"Keep shift {chosen + 1}. {why}.", (), order, values[chosen], bound, sheet=_sheet(shifts, chosen))


def _levels(problem: Problem) -> dict[int, str]:
    return dict(enumerate(map(str, problem.levels.tolist())))


def _slab_groups(slabs: Sequence[Sequence[int]]) -> list[Group]:
    if len(slabs) < DISTINCT_GROUPS:
        return [Group(f"Slab {number}", slab, meaning=_SLAB) for number, slab in enumerate(slabs, 1)]
    return [
        Group(label, [router for slab in slabs[first::2] for router in slab], meaning=_SLAB)
        for first, label in enumerate(("Odd slabs", "Even slabs"))
    ]


def _sheet(shifts: Sequence[Shift], marked: int) -> Sheet:
    rows = [
        Row([str(number + 1), f"{shift.slabs:,}", shift.value], is_marked=number == marked)
        for number, shift in enumerate(shifts)
        if abs(number - marked) < _MOST_ROWS
    ]
    title = "A cut loses only routers just above it, and each shift cuts at other levels."
    return Sheet(title, ["Shift", "Slabs", "Spare links cover"], rows)
