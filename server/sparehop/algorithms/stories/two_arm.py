"""The table of `two-arm`, row by row."""

from collections import deque
from collections.abc import Sequence

from sparehop.algorithms.problem import Pair, Problem
from sparehop.algorithms.stories.links import back_arrows, kinds_of_link
from sparehop.model.graph import Integers
from sparehop.model.progress import Cell, Group, Row, Sheet, Step
from sparehop.model.text import counted

_MOST_ROWS = 10
_MOST_COLUMNS = 6
_ARM = "An arm is one path of primaries. An order is a way to merge the arms."


class TwoArmStory:
    """Remembers the last rows of the table, which the algorithm itself does not need."""

    def __init__(self, problem: Problem, right_ends: Sequence[int]) -> None:
        self._problem, self._right_ends = problem, right_ends
        arms = [range(first, problem.end[first]) for first in problem.children[0]]
        self._arms = [
            Group(label, arm, meaning=_ARM) for label, arm in zip(("First arm", "Second arm"), arms, strict=False)
        ]
        self._rows: deque[tuple[int, Integers]] = deque(maxlen=_MOST_ROWS)

    def opening(self) -> Step:
        """Return the step that shows the arms."""
        kinds = kinds_of_link(self._problem)
        caption = f"The tree has {counted(len(self._arms), 'arm')}. {kinds.caption}"
        return Step(caption, [*self._arms, *kinds.groups], arrows=kinds.arrows)

    def add_row(self, k: int, best: Integers) -> None:
        """Note the table's row for the k-th cross link."""
        self._rows.append((k, best))

    def link_step(self, point_right: Integers, point_left: Integers, arrows: Sequence[Pair]) -> Step:
        """Return the step for the last row. Its two options are given for the columns that hold the link."""
        problem, k = self._problem, self._rows[-1][0]
        link = problem.cross_links[k]
        left, right = (problem.labels[router] for router in link)
        tail, head = (left, right) if link in arrows else (right, left)
        outcome = "covers as much as the other way" if point_right[-1] == point_left[-1] else "covers more"
        caption = (
            f"Cross link {k + 1:,} of {len(problem.cross_links):,} joins {left} and {right}. With the best choices "
            f"for the links before it, pointing from {tail} to {head} {outcome}."
        )
        if k + 1 < len(problem.cross_links):
            caption += " Later links may turn it again."
        options = {f"{left} → {right}": point_right, f"{right} → {left}": point_left}
        groups = [*self._arms, Group("This link", links=[link])]
        return Step(caption, groups, arrows=[*back_arrows(problem), *arrows], sheet=self._sheet(options))

    def closing(self, order: Sequence[int], optimum: int) -> Step:
        """Return the last step."""
        caption = "Every cross link has been tried both ways, so no merging of the arms covers more."
        return Step(caption, self._arms, order, optimum, optimum, sheet=self._sheet({}) if self._rows else None)

    def _sheet(self, options: dict[str, Integers]) -> Sheet:
        count, labels = len(self._right_ends), self._problem.labels
        own = self._right_ends.index(self._problem.cross_links[self._rows[-1][0]][1])
        first = max(0, min(own - 1, count - _MOST_COLUMNS))
        shown = [*range(first, min(first + _MOST_COLUMNS, count) - 1), count - 1]

        def cells(values: Integers) -> list[Cell]:
            # All rows end at the last column, and an option's starts at its link's.
            return [int(values[j - count]) if count - j <= len(values) else "" for j in shown]

        rows = [
            Row([" - ".join(labels[end] for end in self._problem.cross_links[k]), *cells(best)])
            for k, best in self._rows
        ]
        tried = [Row([f"if {name}", *cells(values)]) for name, values in options.items()]
        title = (
            "The paper's c(j, k): the most that the cross links down to this row can cover, "
            "using only those that meet the second arm at this column or nearer the destination."
        )
        columns: list[Cell] = ["Link", *([self._right_ends[j]] for j in shown)]
        return Sheet(title, columns, [*rows[:-1], *tried, rows[-1]._replace(is_marked=True)])
