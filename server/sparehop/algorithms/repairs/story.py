"""Finished tunnels as steps that the page can play, after those of the order that they start from."""

from collections.abc import Collection, Iterator

import numpy as np

from sparehop.model.errors import listing
from sparehop.model.graph import Graph
from sparehop.model.progress import Group, Path, Step
from sparehop.model.routing import Routing
from sparehop.model.text import counted

_MOST_STEPS = 100


def tunnel_steps(graph: Graph, plain: Routing, routing: Routing, needy: Collection[int]) -> Iterator[Step]:
    """Yield the routers that need a repair, the repair of each or of an even few, and the result."""
    order, repairs = routing.order.tolist(), routing.tables.repairs
    at_risk = Group("At risk", sorted(needy), meaning="One failed link, router or risk group takes all its next hops.")
    caption = f"Under these tables, one failure can strand {counted(len(needy), 'router')} with a path still left."
    if not np.array_equal(plain.order, routing.order) and needy:
        caption += " Put them as late in the order as the same tables allow, so that their tunnels can end sooner."
    yield Step(caption, [at_risk], order)

    turns = [turn for turn, router in enumerate(order) if router in repairs]
    stride = max(1, -(-len(turns) // _MOST_STEPS))
    for number in range(0, len(turns), stride):
        router = order[turns[number]]
        *between, last = (graph.labels[graph.heads[arc]] for arc in repairs[router].arcs)
        through = f" through {listing(between, most=4)}" if between else ""
        caption = (
            f"Tunnel {number + 1:,} of {len(turns):,} leads from {graph.labels[router]}{through} to {last}. "
            "It ends earlier in the order, so no packet comes back."
        )
        path = Path("Its tunnel", repairs[router].arcs)
        yield Step(caption, [Group("Just placed", [router])], placed=turns[number] + 1, paths=[path])

    caption = f"That makes {counted(len(repairs), 'tunnel')}."
    if left := sorted(set(needy).difference(repairs)):
        caption += f" None was found for {listing([graph.labels[router] for router in left])}."
    yield Step(caption, best=routing.covered_weight(graph), bound=routing.bound, placed=len(order))
