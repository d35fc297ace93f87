"""The 1/2-approximation (section 2 of the paper: Lemma 3, Theorem 4 and Corollary 5)."""

import numpy as np

from sparehop.algorithms.bound import upper_bound
from sparehop.algorithms.problem import Problem, Solution
from sparehop.algorithms.settings import Settings
from sparehop.algorithms.stories.half import half_steps


def half(problem: Problem, settings: Settings) -> Solution:
    """Return an order that covers at least half the optimum's weight, in linear time.

    Both depth-first orders of the tree, left to right and right to left, point every back edge at the ancestor.
    They point each cross edge opposite ways, so one of the two covers any router that can be covered at all.
    """
    sweeps = depth_first_orders(problem)
    bound = upper_bound(problem)
    if settings.watch:
        for step in half_steps(problem, sweeps, bound):
            settings.watch(step)
    return Solution(max(sweeps, key=problem.value), bound)


def depth_first_orders(problem: Problem) -> tuple[list[int], ...]:
    """Return the tree's preorder from left to right, and from right to left; nothing if there is no tree."""
    if not problem.is_tree:
        return ()
    # From the right, a router comes after its ancestors and after all that follows its subtree from the left.
    mirrored = np.empty(problem.size, dtype=np.int64)
    mirrored[problem.levels + problem.size - problem.arrays.end] = np.arange(problem.size)
    return list(range(problem.size)), mirrored.tolist()
