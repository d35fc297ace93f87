"""The two kinds of spare link that the paper's algorithms start from."""

from sparehop.algorithms.problem import Pair, Problem
from sparehop.model.progress import Group, Step
from sparehop.model.text import counted

_CROSS = "A spare link between two branches of the tree. It covers the end that comes later in the order."
_BACK = "A spare link from a router to one on its own primary path. The other way round, it would close a cycle."


def back_arrows(problem: Problem) -> list[Pair]:
    """Return the spare links that join a router to one on its own primary path, pointing the only way they can."""
    pairs = {(max(link), min(link)) for link in problem.links}
    return sorted((router, ahead) for router, ahead in pairs if router < problem.end[ahead])


def kinds_of_link(problem: Problem) -> Step:
    """Return the step that settles the back links, and marks the cross links as what is left to decide."""
    back, cross = back_arrows(problem), problem.cross_links
    caption = f"There is a choice at {counted(len(cross), 'cross link')}, between branches of the tree."
    groups = [Group("Cross link", links=cross, meaning=_CROSS)]
    if back:
        caption += f" There is none at {counted(len(back), 'back link')}, which can only point toward the destination."
        groups.append(Group("Back link", links=back, meaning=_BACK))
    return Step(caption, groups, arrows=back)
