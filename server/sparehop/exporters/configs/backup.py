"""What may lie beneath a running IGP."""

from dataclasses import replace

import numpy as np

from sparehop.exporters.configs.findings import Findings
from sparehop.exporters.configs.given import router_place
from sparehop.model.graph import Graph
from sparehop.model.routing import Routing, Tables
from sparehop.planning.planner import Planner


def beneath_igp(planner: Planner, routing: Routing, findings: Findings) -> Tables:
    """Return the tables that can back the IGP up toward one destination. Refuses primaries that are not the IGP's."""
    graph, primaries = planner.graph, routing.primaries
    own = planner.solver.paths.by_metric.equal_cost(routing.destination)
    if len(differing := np.setxor1d(primaries.arcs, own.arcs)):
        cause = "backups need the IGP's own primaries, which --tree ecmp without pins gives; this plan has others at"
        findings.refuse(cause, *(router_place(graph, router) for router in np.unique(graph.tail[differing]).tolist()))
    if not len(primaries.by_default):
        return routing.tables
    return _without_default_followers(graph, routing, findings)


def _without_default_followers(graph: Graph, routing: Routing, findings: Findings) -> Tables:
    """Leave out the routers that have only a default route, where a more specific backup would always win.

    They take the default's backups, whose order is another. So no other router may fall back on them.
    """
    tables = routing.tables
    follows = np.zeros(graph.size, dtype=np.bool_)
    follows[routing.primaries.by_default] = True
    tails = graph.tail[tables.arcs]
    is_primary = np.arange(len(tails)) < tables.start[tails] + tables.shared[tails]
    arcs = tables.arcs[~follows[tails] & (is_primary | ~follows[graph.head[tables.arcs]])]
    repairs = {
        router: repair
        for router, repair in tables.repairs.items()
        if not follows[router] and not follows[graph.head[repair.arcs[-1]]]
    }
    start = np.searchsorted(graph.tail[arcs], np.arange(graph.size + 1))
    losers = {*np.flatnonzero(np.diff(start) < np.diff(tables.start)).tolist(), *(tables.repairs.keys() - repairs)}
    if places := [router_place(graph, router) for router in sorted(losers) if not follows[router]]:
        findings.warn("backups that lead to a router with only a default route could loop, and are left out", *places)
    return replace(tables, start=start, arcs=arcs, shared=np.where(follows, 0, tables.shared), repairs=repairs)
