"""What the scheme `tunnel` delivers and what it takes, beside remote LFA and TI-LFA.

Plans are for every destination, on shortest-path trees, in one process. A pair is lost when it is dropped or looped
though a path is left. Tunnels are counted as they are exported: repairs to one router share one wherever their paths
agree. Stretch is what a repairing router's packet costs, over the best path left. Link pairs are all of them. Times
are CPU time, with primaries and verifier.
"""

import time
from collections import Counter
from statistics import mean

from sparehop import compare, follow, load, solve, sweep
from sparehop.samples.hub import all_keys
from tests.benchmarks import Row

CAIDA = "caida/2024-08/7018"


def measure():
    zoo = [key for key in all_keys() if key.startswith("topozoo/")]
    yield _losses(f"all {len(zoo)} of `topozoo`", zoo)
    yield _losses(f"`{CAIDA}`", [CAIDA])
    yield _speed()
    for name in ("abilene", "geant", "germany50"):
        plan = solve(load(f"sample:sndlib/{name}"), scheme="tunnel")
        pairs, routers = (
            {row.scheme: row for row in compare(plan, kind).schemes} for kind in ("link-pairs", "routers")
        )
        yield _size(name, plan, pairs["tunnel"].tunnels)
        for scheme, row in pairs.items():
            depths = ", ".join(f"{count:,} of depth {depth}" for depth, count in row.depths.items())
            measured = (
                f"{row.covered / plan.summary.pairs:.1%} covered; routers: {_lost(routers[scheme].summary)}, "
                f"mean stretch {routers[scheme].mean_stretch}; link pairs: {_lost(row.summary)}"
            )
            yield Row(f"`sndlib/{name}`, `{scheme}`", measured + (f"; lists: {depths}" if depths else ""))


def _lost(summary):
    return f"{summary.dropped:,} dropped, {summary.looped:,} looped"


def _losses(name, keys):
    counts = Counter()
    for key in keys:
        plan = solve(load(f"sample:{key}"), scheme="tunnel")
        for kind in ("links", "routers"):
            counts.update(sweep(plan, kind).summary.model_dump())
    lost = counts["dropped"] + counts["looped"]
    measured = f"{lost:,} of {lost + counts['delivered']:,} pairs lost"
    return Row(f"Every single link and router failure, {name}", measured, "none", not lost)


def _speed():
    topology, seconds = load(f"sample:{CAIDA}"), {}
    for scheme in ("permutation", "tunnel"):
        start = time.process_time()
        solve(topology, scheme=scheme)
        seconds[scheme] = time.process_time() - start
    ratio = seconds["tunnel"] / seconds["permutation"]
    measured = f"{seconds['tunnel']:.1f} s, {ratio:.1f}x `permutation`"
    return Row(f"`{CAIDA}`, every destination", measured, "at most 5x", ratio <= 5)


def _size(name, plan, tunnels):
    paths, stretches = set(), {"links": [], "routers": []}
    for result in plan:
        for router, hops in result.repairs.items():
            paths.add((router, *(hop["link"] for hop in hops)))
            for kind, key in (("links", "link"), ("routers", "via")):
                packet = follow(plan, router, result.destination, **{kind: result.tables[router][0][key]})
                if packet.outcome == "rerouted":
                    stretches[kind].append(packet.cost / packet.best_cost)
    link, router = map(mean, stretches.values())
    measured = (
        f"{tunnels} tunnels for {len(stretches['links'])} repairs on {len(paths)} distinct paths; "
        f"mean stretch {link:.3f} without the link, {router:.3f} without the neighbour"
    )
    target = ("at most 200 tunnels and 1.05", tunnels <= 200 and max(link, router) <= 1.05)
    return Row(f"`sndlib/{name}`: tunnels", measured, *(target if name == "germany50" else ()))
