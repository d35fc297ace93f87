"""From a finished layout to tables, filled with every further next hop that cannot close a cycle.

All arcs are put on one scale, and a table only ever holds arcs below the arcs that lead to it. A router's usual
table stands at its turn in the order. An arc without an ingress table stands just above its head's usual table.
The arcs of a detour stand just below the router that they were laid for, falling toward the exit.
"""

import math
from functools import partial

from sparehop.algorithms.detour.layout import Layout
from sparehop.model.routing import Tables


def tables_of(layout: Layout) -> Tables:
    """Return the usual and the ingress tables."""
    terrain, onward, turn = layout.terrain, layout.onward, layout.turn
    graph, head = terrain.graph, terrain.head
    usual_step, turn_step = len(onward), len(onward) + 2
    height = [turn[router] * turn_step + usual_step + 1 for router in head]
    for step, (arc, then) in enumerate(onward.items()):
        height[arc] = then.turn * turn_step + step

    usual = Tables.of(graph, terrain.primaries).lists()
    alternates: list[int] = []
    for router in terrain.sources:
        top = turn[router] * turn_step + usual_step
        arcs = [arc for arc in terrain.ways_out[router] if height[arc] < top and arc not in usual[router]]
        allowance = layout.allowance(router) if arcs and router in layout.covered else -math.inf
        arcs = [arc for arc in arcs if arc not in onward or onward[arc].cost <= allowance]
        if len(arcs) > 1:
            arcs.sort(key=partial(_merit, layout, router, allowance))
        usual[router] += arcs
        alternates += arcs

    ingress = {}
    for arrival, then in onward.items():
        table = [then.arc, *(arc for arc in usual[head[arrival]] if height[arc] < height[arrival] and arc != then.arc)]
        if table != usual[head[arrival]]:
            ingress[arrival] = tuple(table)
    return Tables.of(graph, terrain.primaries, alternates, ingress)


def _merit(layout: Layout, router: int, allowance: float, arc: int) -> tuple[bool, bool, bool, bool, int]:
    """Rank as permutation tables do, by risk group, neighbour and cost, but first by the port and the stretch cap."""
    terrain = layout.terrain
    if then := layout.onward.get(arc):
        exit_, cost = then.exit, then.cost
    else:
        exit_ = terrain.head[arc]
        cost = terrain.cost[arc] + terrain.primary_cost[exit_]
    shares_group = layout.crosses(arc, terrain.at_risk(router)) or terrain.risks_ahead(exit_, router)
    shares_port = layout.crosses(arc, terrain.lost_port(router))
    return shares_port, cost > allowance, shares_group, terrain.passes(exit_, terrain.parent[router]), cost
