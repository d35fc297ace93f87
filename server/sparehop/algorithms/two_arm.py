"""The dynamic program for a tree of two paths (section 6 of the paper: Theorem 13 and Corollary 14)."""

from collections.abc import Iterator

import numpy as np

from sparehop.algorithms.problem import Pair, Problem, Solution
from sparehop.algorithms.settings import Settings
from sparehop.algorithms.stories.two_arm import TwoArmStory
from sparehop.model.errors import listing


def branches(problem: Problem, settings: Settings) -> str | None:
    """Return where the tree is more than one or two paths, or None."""
    for router, children in enumerate(problem.children):
        if len(children) > (1 if router else 2):
            whose = listing([problem.labels[child] for child in children])
            return f"the tree must be one or two paths, but it branches at {problem.labels[router]}, toward {whose}"
    return None


def two_arm(problem: Problem, settings: Settings) -> Solution:
    """Return an optimal order, in time proportional to the cross links times the routers of the right arm.

    The cross links are sorted by left end and then by right end. After k of them, `best[j]` is the paper's c(j, k):
    the most that those with a right end before the j-th can cover. The answer is in the column past the last end.
    """
    links, at_stake = problem.cross_links, problem.at_stake
    column = {router: j for j, router in enumerate(sorted({right for _, right in links}))}
    best = np.zeros(len(column) + 1, dtype=np.int64)
    before_left = best  # The row from before the first link of the present left end.
    right_weight = np.zeros_like(best)  # Of the distinct right ends so far, before each column.
    seen: set[int] = set()  # The routers that the links so far can cover.
    covering = set(problem.arrows)
    choices: list[bytes] = []  # For each link a bit for each column that holds it: whether it points right.

    story = TwoArmStory(problem, list(column))
    if settings.watch:
        settings.watch(story.opening())

    for k, (left, right) in enumerate(links):
        t = column[right]
        if k and left != links[k - 1][0]:
            before_left = best
        if (left, right) in covering:
            seen.add(left)
        if right not in seen and (right, left) in covering:
            seen.add(right)
            right_weight[t + 1 :] += at_stake[right]
        # Pointing right takes the other links of this left end along. Pointing left takes all that end further out.
        point_right = before_left[t + 1 :] + at_stake[left] * (left in seen)
        point_left = right_weight[t + 1 :] + (best[t] - right_weight[t])
        choices.append(np.packbits(point_right >= point_left, bitorder="little").tobytes())
        best = np.concatenate((best[: t + 1], np.maximum(point_right, point_left)))
        story.add_row(k, best)
        if watch := settings.shows(k + 1, len(links)):
            watch(story.link_step(point_right, point_left, list(_arrows(links, column, choices))))

    order, optimum = problem.order_with(_arrows(links, column, choices)), problem.certain_weight + int(best[-1])
    if settings.watch:
        settings.watch(story.closing(order, optimum))
    return Solution(order, optimum)


def _arrows(links: list[Pair], column: dict[int, int], choices: list[bytes]) -> Iterator[Pair]:
    """Follow the choices back from the last, and yield each link as it points."""
    j, pointing_right = len(column), None
    for (left, right), bits in reversed(list(zip(links, choices, strict=False))):
        if (place := j - column[right] - 1) < 0:
            yield right, left
        elif left == pointing_right or bits[place // 8] >> place % 8 & 1:
            pointing_right = left
            yield left, right
        else:
            j = column[right]
            yield right, left
