"""How long work tells its caller what it is doing. A callback stops the work by raising."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import NamedTuple

Progress = Callable[[str, int, int], None]
"""Called with what is being done, how many parts are finished, and how many there are."""


def no_progress(activity: str, done: int, total: int) -> None:
    """The Progress of a caller who does not care."""


DISTINCT_GROUPS = 5
"""How many groups of one step the page can tell apart."""

Cell = str | int | Sequence[int]
"""Text, a scaled weight, or routers."""


class Group(NamedTuple):
    """Routers to ring and links to mark, under one name in the legend."""

    label: str
    routers: Sequence[int] = ()
    links: Sequence[tuple[int, int]] = ()
    """Each pair stands for the spare links between its two routers."""
    meaning: str = ""
    """A sentence for those who do not know the label."""


class Path(NamedTuple):
    """A way through the network, drawn with arrows: a detour, a tunnel."""

    label: str
    arcs: Sequence[int]
    """In the Graph's numbers, so only a scheme can give one."""


class Row(NamedTuple):
    """A line of a sheet."""

    cells: Sequence[Cell]
    is_marked: bool = False


class Sheet(NamedTuple):
    """A small table of an algorithm's working."""

    title: str
    columns: Sequence[Cell]
    rows: Sequence[Row]


@dataclass(frozen=True)
class Step:
    """A moment in an algorithm's run, in a form that the page draws without knowing the algorithm.

    One of `order`, `arrows` and `placed` says which spare links point where. With none, only primaries are drawn.
    """

    caption: str
    groups: Sequence[Group] = ()
    order: Sequence[int] = ()
    """A candidate order, or its beginning."""
    best: int | None = None
    bound: int | None = None
    """The most scaled weight covered so far, and what cannot be passed."""
    arrows: Sequence[tuple[int, int]] | None = None
    """The spare links decided so far, each as a router and its alternate."""
    placed: int | None = None
    """How many routers of the result's order have their final tables."""
    paths: Sequence[Path] = ()
    tags: Mapping[int, str] = field(default_factory=dict)
    """Router -> a few characters to write beside it."""
    sheet: Sheet | None = None

    def renumbered(self, stands_for: Callable[[int], Sequence[int]], order: Sequence[int], settled: int) -> "Step":
        """Return this step on a larger network, where each router stands for some, and `settled` more is covered."""

        def routers(some: Iterable[int]) -> list[int]:
            return [router for one in some for router in stands_for(one)]

        def pairs(some: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
            return [pair for a, b in some for pair in product(stands_for(a), stands_for(b))]

        def cells(some: Iterable[Cell]) -> list[Cell]:
            return [cell if isinstance(cell, str | int) else routers(cell) for cell in some]

        sheet = self.sheet
        if sheet:
            sheet = Sheet(sheet.title, cells(sheet.columns), [Row(cells(row), marked) for row, marked in sheet.rows])
        return replace(
            self,
            groups=[group._replace(routers=routers(group.routers), links=pairs(group.links)) for group in self.groups],
            order=order,
            best=None if self.best is None else self.best + settled,
            bound=None if self.bound is None else self.bound + settled,
            arrows=None if self.arrows is None else pairs(self.arrows),
            tags={router: tag for one, tag in self.tags.items() for router in stands_for(one)},
            sheet=sheet,
        )


Watch = Callable[[Step], None]
