"""Coverage, stretch, extra rules and speed of the scheme `detour`, beside `exact` and LFA.

Plans are for every destination, on shortest-path trees, in one process. Percentages are of connected
source-destination pairs; those of the Topology Zoo are over the pairs of all its networks together. The ceiling
leaves out pairs whose primary link is a bridge. The bound comes from an independent search
(tests/support/detour_bound.py), and holds for any acyclic tables whose alternates also carry transit packets.

Stretch is what a covered router's packet costs when its primary link is down, over the best path left. Extra rules
are ingress tables and their entries. Under router failures, every router fails in turn, and the percentage is of the
pairs that still have a path. Times are CPU time, the mean over evenly spaced destinations, with tree and verifier.
"""

import time
from collections import Counter

import numpy as np

from sparehop import load, solve
from sparehop.algorithms.detour.terrain import Terrain
from sparehop.analysis.failures.sweep import sweep
from sparehop.model.graph import Graph
from sparehop.planning.options import PlanOptions
from sparehop.planning.plan import planner_of
from sparehop.planning.solver import Solver
from sparehop.samples.hub import all_keys
from tests.benchmarks import Row
from tests.support.detour_bound import detour_bound
from tests.support.networks import network


def measure():
    zoo = [key for key in all_keys() if key.startswith("topozoo/")]
    yield from _rows("Abilene", ["sndlib/abilene"], 68)
    yield from _rows("Geant", ["sndlib/geant"], 95)
    yield from _rows("Germany50", ["sndlib/germany50"], 98.5)
    yield from _rows(f"Topology Zoo ({len(zoo)} networks)", zoo, 49.8)
    yield from _capped_rows()
    yield from _speed_rows()


def _rows(name, keys, target):
    counts, stretches = Counter(), []
    for key in keys:
        topology = load(f"sample:{key}")
        plans = {scheme: solve(topology, scheme=scheme) for scheme in ("detour", "permutation", "lfa")}
        counts.update(_counts(topology, plans))
        stretches += _stretches(plans["detour"])

    def percent(count):
        return f"{100 * counts[count] / counts['pairs']:.1f}%"

    met = 100 * counts["detour"] >= target * counts["pairs"]
    others = f"exact {percent('permutation')}, LFA {percent('lfa')}"
    yield Row(f"{name}: covered", f"{percent('detour')} ({others})", f"at least {target}%", met)
    yield Row(f"{name}: bound on any detours, and the ceiling", f"{percent('bound')}, {percent('ceiling')}")
    yield Row(f"{name}: destinations below exact", str(counts["below exact"]), "0", not counts["below exact"])
    if len(keys) > 1:
        yield Row(f"{name}: networks below LFA", str(counts["below lfa"]), "at most 1", counts["below lfa"] <= 1)
    yield Row(f"{name}: stretch", _spread(stretches))
    rules = f"{counts['tables']:,} ingress tables with {counts['entries']:,} entries"
    yield Row(f"{name}: extra rules", f"{rules}, beside {counts['pairs']:,} usual tables with {counts['usual']:,}")
    for scheme, title in (("detour", "detours"), ("lfa", "LFA")):
        delivered, dropped, looped = (counts[scheme, outcome] for outcome in ("delivered", "dropped", "looped"))
        measured = f"{delivered / (delivered + dropped + looped):.2%} delivered, {dropped:,} dropped, {looped:,} looped"
        promise = ("none looped", not looped) if scheme == "detour" else ()
        yield Row(f"{name}: router failures, {title}", measured, *promise)


def _counts(topology, plans):
    counts = Counter({scheme: plan.summary.covered for scheme, plan in plans.items()})
    counts["pairs"], counts["ceiling"] = plans["detour"].summary.pairs, plans["detour"].summary.upper_bound
    counts["below lfa"] = int(counts["detour"] < counts["lfa"])
    for result, exact in zip(plans["detour"], plans["permutation"], strict=True):
        counts["below exact"] += result.covered_weight < exact.covered_weight
        counts["bound"] += result.upper_bound if result.optimal else detour_bound(topology, result)
        tables = [table for by_link in result.ingress_tables.values() for table in by_link.values()]
        counts.update(tables=len(tables), entries=sum(map(len, tables)), usual=sum(map(len, result.tables.values())))
    for scheme in ("detour", "lfa"):
        counts.update({(scheme, outcome): pairs for outcome, pairs in sweep(plans[scheme], "routers").summary})
    return counts


def _stretches(plan):
    planner = planner_of(plan)
    for routing in planner.routings():
        terrain, ingress = Terrain(planner.solver.paths, routing.primaries), routing.tables.ingress
        for router, table in enumerate(routing.tables.lists()):
            if len(table) > 1:
                arc, cost = table[1], 0
                while arc in ingress:
                    cost += terrain.cost[arc]
                    arc = next(other for other in ingress[arc] if other // 2 != table[0] // 2)
                yield (cost + terrain.cost[arc] + terrain.primary_cost[terrain.head[arc]]) / terrain.best_left(router)


def _spread(stretches):
    return (
        f"mean {np.mean(stretches):.3f}, 95th percentile {np.percentile(stretches, 95):.2f}, most {max(stretches):.2f}"
    )


def _capped_rows():
    topology = load("sample:sndlib/germany50")
    for cap in (1, 1.1, 1.5):
        plan = solve(topology, scheme="detour", max_stretch=cap)
        covered = f"{plan.summary.covered / plan.summary.pairs:.1%} covered"
        yield Row(f"Germany50, `--max-stretch {cap}`", f"{covered}; stretch {_spread(list(_stretches(plan)))}")


def _speed_rows():
    milliseconds = _milliseconds(load("sample:caida/2024-08/7018"), 40)
    yield Row("One destination, caida/2024-08/7018", f"{milliseconds:.0f} ms", "under 100 ms", milliseconds < 100)
    for key, destinations in (("gabriel/500/0", 20), ("backbone/world", 5)):
        yield Row(f"One destination, {key}", f"{_milliseconds(load(f'sample:{key}'), destinations):.0f} ms")
    for shape, links_of in (("ring", _ring), ("grid", _grid)):
        small, large = (_milliseconds(network(" ".join(links_of(size))), 3) for size in (500, 5000))
        yield Row(f"One destination, {shape} of 500 and of 5,000 routers", f"{small:.0f} ms, {large:.0f} ms")


def _milliseconds(topology, destinations):
    solver = Solver(Graph(topology), PlanOptions(scheme="detour"))
    chosen = np.linspace(0, solver.graph.size - 1, destinations, dtype=int).tolist()
    start = time.process_time()
    for destination in chosen:
        solver.routing(destination)
    return 1000 * (time.process_time() - start) / destinations


def _ring(size):
    return [f"{router}-{(router + 1) % size}" for router in range(size)]


def _grid(size, width=25):
    across = [f"{router}-{router + 1}" for router in range(size) if (router + 1) % width]
    return across + [f"{router}-{router + width}" for router in range(size - width)]
