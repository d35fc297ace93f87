"""A finished layout as steps that the page can play."""

from collections.abc import Iterator

from sparehop.algorithms.detour.layout import Layout
from sparehop.model.errors import listing
from sparehop.model.progress import Step

MOST_STEPS = 200


def steps_of(layout: Layout) -> Iterator[Step]:
    """Yield a step for each detour and each router given up, several to a step where they are many, and a last one."""
    terrain = layout.terrain
    events = list(_events(layout))
    size = max(1, -(-len(events) // (MOST_STEPS - 1)))
    for first in range(0, len(events), size):
        batch = events[first : first + size]
        others = f" {len(batch) - 1} more routers take their turn." if len(batch) > 2 else ""
        caption = batch[0].caption + others if others else " ".join(event.caption for event in batch)
        yield Step(caption, [group for event in batch for group in event.groups], (), batch[-1].best, terrain.ceiling)
    covered = len(layout.covered) + len(terrain.secure)
    caption = f"Covered: {covered} of the {len(terrain.coverable)} routers that have a second way out."
    yield Step(caption, best=layout.weight, bound=terrain.ceiling)


def _events(layout: Layout) -> Iterator[Step]:
    terrain, labels, weight = layout.terrain, layout.terrain.graph.labels, 0
    for router in layout.order:
        if offer := layout.covered.get(router):
            weight += terrain.weight[router]
            if offer.arcs[0] in layout.onward:
                route = [terrain.head[arc] for arc in layout.followed(offer.arcs[0])]
                through = f" through {listing([labels[hop] for hop in route[:-1]], most=4)}" if route[:-1] else ""
                caption = f"{labels[router]} gets a detour{through} to {labels[offer.exit]}, then the primaries."
                yield Step(caption, [[router, *route]], best=weight)
        elif router in terrain.secure:
            weight += terrain.weight[router]
        elif router in terrain.coverable:
            yield Step(
                f"No loop-free detour was found for {labels[router]}, so it goes without.", [[router]], best=weight
            )
