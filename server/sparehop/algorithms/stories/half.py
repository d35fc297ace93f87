"""The two numberings of `half`."""

from collections.abc import Iterator, Sequence

from sparehop.algorithms.problem import Problem
from sparehop.algorithms.stories.links import kinds_of_link
from sparehop.model.progress import Cell, Row, Sheet, Step

_MOST_ROWS = 40


def half_steps(problem: Problem, orders: Sequence[Sequence[int]], bound: int) -> Iterator[Step]:
    """Yield the links to decide, each numbering, and the better of the two."""
    yield kinds_of_link(problem)
    values = [problem.value(order) for order in orders]
    tags = [{router: str(place) for place, router in enumerate(order)} for order in orders]
    covered = [problem.covered(order) for order in orders]

    def sheet(count: int) -> Sheet:
        def numbers(router: int) -> list[Cell]:
            return [tags[side][router] + " ✓" * bool(covered[side][router]) for side in range(count)]

        rows = [Row([[router], *numbers(router)]) for router in range(1, min(problem.size, _MOST_ROWS + 1))]
        title = "Each router's number, with a tick where it is covered."
        if problem.size > _MOST_ROWS + 1:
            title += f" These are the first {_MOST_ROWS}."
        return Sheet(title, ["Router", *("First", "Second")[:count]], rows)

    first = "Number the routers depth first along the tree. Each spare link points at its lower number."
    yield Step(first, order=orders[0], best=values[0], bound=bound, tags=tags[0], sheet=sheet(1))
    second = "Number them again, taking the branches in the opposite order. Every cross link turns round."
    yield Step(second, order=orders[1], best=max(values), bound=bound, tags=tags[1], sheet=sheet(2))
    side = values.index(max(values))
    last = (
        f"Keep the {('first', 'second')[side]} numbering. "
        "Any router that can be covered is covered in one of the two, so the better has at least half the optimum."
    )
    yield Step(last, order=orders[side], best=values[side], bound=bound, tags=tags[side], sheet=sheet(2))
