"""The bags of `treewidth`, each with its table."""

from collections.abc import Sequence
from typing import NamedTuple

from sparehop.algorithms.decomposition import Bag
from sparehop.algorithms.problem import Pair, Problem
from sparehop.algorithms.stories.links import back_arrows
from sparehop.model.errors import listing
from sparehop.model.progress import Group, Row, Sheet, Step
from sparehop.model.text import counted

MOST_ROWS = 24


class Choice(NamedTuple):
    """A permutation of a bag, and the best that it allows."""

    permutation: Sequence[int]
    value: int
    covered: Sequence[int]


def bag_step(
    problem: Problem, bags: Sequence[Bag], choices: Sequence[Choice], count: int, arrows: Sequence[Pair]
) -> Step:
    """Return the step for the last of these bags. The first choice is the one that the arrows belong to."""
    bag = bags[-1]
    members = [bag.router, *bag.others]
    names = [problem.labels[router] if router else "the destination" for router in members]
    decided = [link for link in problem.cross_links if bag.router in link and set(link) <= set(members)]
    work = f"Each decides {counted(len(decided), 'cross link')} of" if decided else "No cross link is left at"
    caption = (
        f"Bag {len(bags):,} of {problem.size:,} holds {listing(names, len(names))}. "
        f"The tree allows {counted(count, 'order')} of it. {work} {names[0]}, which is then done."
    )
    groups = [
        Group("Bag", members, meaning="A few routers through which all that is done below them meets the rest."),
        Group("Done", _below(bags), meaning="From earlier bags. Only the order of this bag matters to them now."),
        Group("Decided here", links=decided, meaning="Each order of the bag points these at their earlier end."),
    ]
    which = "The" if count == len(choices) else f"{len(choices)} of the"
    title = (
        f"{which} orders of the bag. The canvas shows the first, and nothing of other branches of bags. "
        f"The gain is the most that cross links cover among {names[0]} and those done."
    )
    rows = [Row([c.permutation, c.value, c.covered], is_marked=c is choices[0]) for c in choices]
    sheet = Sheet(title, ["Order", "Gain", "Also covers"], rows)
    return Step(caption, groups, arrows=[*back_arrows(problem), *arrows], sheet=sheet)


def _below(bags: Sequence[Bag]) -> list[int]:
    """Return the routers of the bags under the last. A bag's parent is that of the first of its others to be done."""
    turn = {bag.router: number for number, bag in enumerate(bags)}
    within = {len(bags) - 1}
    for number in reversed(range(len(bags) - 1)):
        if min(turn.get(other, len(bags)) for other in bags[number].others) in within:
            within.add(number)
    return [bags[number].router for number in sorted(within)[:-1]]
