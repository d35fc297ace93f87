"""The algorithms that users can choose. The command line, the API and the menus all read this list."""

from collections.abc import Callable
from dataclasses import dataclass

from sparehop.algorithms.exact import exact
from sparehop.algorithms.greedy import greedy
from sparehop.algorithms.half import half
from sparehop.algorithms.problem import Problem, Solution
from sparehop.algorithms.ptas import not_planar_or_not_bfs, ptas
from sparehop.algorithms.settings import Settings
from sparehop.algorithms.treewidth import WIDEST, too_wide, treewidth
from sparehop.algorithms.two_arm import branches, two_arm


@dataclass(frozen=True)
class Algorithm:
    """A way to choose an order."""

    title: str
    promise: str
    solve: Callable[[Problem, Settings], Solution]
    obstacle: Callable[[Problem, Settings], str | None] = lambda problem, settings: None
    needs_tree: bool = True

    def objection(self, problem: Problem, settings: Settings) -> str | None:
        """Return why the algorithm does not apply to a problem, or None where it does."""
        if self.needs_tree and not problem.is_tree:
            router = problem.labels[problem.arrays.waits[0, 0]]
            return f"it needs a tree, but {router} has several primaries"
        return self.obstacle(problem, settings)


ALGORITHMS = {
    "exact": Algorithm("Exact", "Optimal, or the best found and a bound at the time limit.", exact, needs_tree=False),
    "greedy": Algorithm(
        "Greedy", "One quick sweep; usually optimal, and never worse than Half.", greedy, needs_tree=False
    ),
    "half": Algorithm("Half", "At least half the optimum, in linear time (section 2).", half),
    "treewidth": Algorithm(
        "Treewidth", f"Optimal, on networks of width up to {WIDEST} (section 4).", treewidth, too_wide
    ),
    "ptas": Algorithm(
        "Planar scheme",
        "At least 1 - 1/depth of the optimum, on a planar network with a BFS tree (section 5).",
        ptas,
        not_planar_or_not_bfs,
    ),
    "two-arm": Algorithm("Two arms", "Optimal, where the tree is one or two paths (section 6).", two_arm, branches),
}
