"""Converged loads beside NetGraph, and advice on metrics.

Both tools send the same seeded demands over equal-cost paths under every single link failure, in one process on one
core. Sparehop's time runs from the loaded topology, and includes the outcome of every pair; NetGraph's leaves out
building its graph. Loads are compared for every link direction: with nothing failed, at their worst, and under the
failure that Sparehop names as the cause.
"""

import multiprocessing
import random
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from sparehop import Demand, advise, link_loads, load, solve, sweep
from sparehop.model.text import percent
from tests.benchmarks import Row
from tests.support.networks import by_hops

CAIDA = "caida/2024-08/7018"


def measure():
    for key in ("sndlib/abilene", "sndlib/geant", "sndlib/germany50"):
        topology = with_demands(by_hops(load(f"sample:{key}")), 1000)
        ours = [row.before for row in link_loads(solve(topology, tree="ecmp", scheme="tree")).links]
        gap = _gap(ours, NetGraph(topology).loads())
        yield Row(f"Equal-cost loads on {key} by hops, difference from NetGraph", f"{gap:.0e}", "1e-9", gap < 1e-9)
    yield from beside_netgraph("sndlib/germany50", hops=True)
    yield from beside_netgraph(CAIDA, hops=False, target=30)
    for key, target in (("germany50", 0.941), ("geant", 0.922), ("cost266", 0.891)):
        topology, start = load(f"sample:sndlib/{key}"), time.process_time()
        advice = advise(solve(topology, scheme="lfa"), metrics=10)
        taken, covered = time.process_time() - start, advice.metrics[-1].covered
        measured = f"{percent(advice.covered, advice.pairs)} to {percent(covered, advice.pairs)} in {taken:.1f} s"
        is_met = round(covered / advice.pairs, 3) > target and taken <= 10
        yield Row(f"Ten metric changes for `lfa` on sndlib/{key}", measured, f"over {target:.1%}, 10 s", is_met)


def beside_netgraph(key, *, hops, target=None):
    topology = load(f"sample:{key}")
    topology = with_demands(by_hops(topology) if hops else topology, 1000)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        rows, ours, megabytes = pool.submit(_sweep, topology).result()
    peer, start = NetGraph(topology), time.process_time()
    each = {link.id: peer.loads(link.id) for link in topology.links}
    theirs = time.process_time() - start
    each[None] = peer.loads()
    named = [each[next(iter(row.failed.links), None)][place] for place, row in enumerate(rows)]
    worst = [row.worst for row in rows]
    gap = max(_gap([r.before for r in rows], each[None]), _gap(worst, named), _gap(worst, np.max([*each.values()], 0)))
    work = f"Converged loads under all {len(topology.links):,} link failures of {key}{' by hops' * hops}"
    measured = f"{ours:.2f} s, {megabytes:.0f} MB; NetGraph {theirs:.1f} s ({theirs / ours:.0f}x)"
    is_met = target and theirs >= target * ours and megabytes < 1000
    yield Row(work, measured, f"{target}x, 1 GB" if target else "", is_met)
    yield Row("The same, difference from NetGraph", f"{gap:.0e}", "1e-9", gap < 1e-9)


def with_demands(topology, count):
    draw, ids = random.Random(1), [router.id for router in topology.routers]
    ends = (draw.sample(ids, 2) for _ in range(count))
    demands = tuple(Demand(source=a, target=b, amount=draw.randint(1, 100)) for a, b in ends)
    return topology.model_copy(update={"demands": demands})


def _sweep(topology):
    start = time.process_time()
    result = sweep(solve(topology, tree="ecmp", scheme="tree"), converged=True, load=True)
    taken, unit = time.process_time() - start, 1 if sys.platform == "darwin" else 1024
    return result.load.links, taken, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def _gap(ours, theirs):
    """Return the greatest difference, as a share of the greatest load."""
    return float(np.abs(np.subtract(ours, theirs)).max() / max(ours))


class NetGraph:
    """Places a topology's demands with NetGraph's hop-by-hop ECMP, on links too wide to fill."""

    def __init__(self, topology):
        import ngraph
        from ngraph.analysis.functions import build_demand_placement_inputs

        network, self._links = ngraph.Network(), {}
        for router in topology.routers:
            network.add_node(ngraph.Node(f"r{router.id}"))
        for link in topology.links:
            assert link.reverse_metric is None
            # Its costs are whole numbers, and the samples' have two decimals.
            theirs = ngraph.Link(f"r{link.a}", f"r{link.b}", capacity=1e7, cost=round(100 * link.metric))
            network.add_link(theirs)
            self._links[link.id] = theirs.id
        demands = [
            {
                "id": str(n),
                "source": f"^r{d.source}$",
                "target": f"^r{d.target}$",
                "volume": d.amount,
                "mode": "pairwise",
            }
            for n, d in enumerate(topology.demands)
        ]
        self._context, expansion, self._ends = build_demand_placement_inputs(network, demands)
        self._demands = expansion.demands
        edges = map(self._context.edge_mapper.decode_ext_id, self._context.multidigraph.ext_edge_ids_view().tolist())
        places = {(edge.link_id, edge.direction): place for place, edge in enumerate(edges)}
        self._places = [places[link, direction] for link in self._links.values() for direction in ("fwd", "rev")]

    def loads(self, failed=None):
        """Return the load of each link from a to b and back, perhaps with one link down."""
        from netgraph_core import FlowGraph
        from ngraph.analysis.placement import place_demands

        context = self._context
        flows, amounts = FlowGraph(context.multidigraph), [demand.volume for demand in self._demands]
        masks = context.build_node_mask(set()), context.build_edge_mask({self._links[failed]} if failed else set())
        place_demands(self._demands, amounts, flows, context, *masks, resolved_ids=self._ends)
        return np.array(flows.edge_flow_view())[self._places]
