"""Failures, with the default plan: permutation tables on shortest-path trees, solved exactly.

A click is the page's task, from the request's JSON to the response's JSON, without the network between. It fails one
router and follows one packet; the figure is the slowest of 30 clicks, which include the 10 routers with most links.
The first click toward a destination also solves it. A sweep is timed from the loaded topology, solving included, in a
fresh process that uses one core; its memory is that process's peak. The other rows start from a solved plan.
"""

import gc
import json
import multiprocessing
import random
import resource
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from sparehop import load, solve
from sparehop.analysis.advice.advise import advise
from sparehop.analysis.coverage.compare import compare
from sparehop.analysis.coverage.report import report
from sparehop.analysis.failures.sweep import sweep
from sparehop.analysis.failures.whatif import whatif
from sparehop.analysis.load.loads import link_loads
from sparehop.model.progress import no_progress
from sparehop.model.text import percent
from sparehop.model.validation import validated
from sparehop.web.tasks.analysis import ForwardRequest, run_forward
from tests.benchmarks import Row, seconds

GERMANY, CAIDA, WORLD = "sndlib/germany50", "caida/2024-08/7018", "backbone/world"


def measure():
    gc.freeze()  # As the server's workers do once they have imported everything.
    yield from _clicks()
    gc.unfreeze()
    for key, kind, target in ((GERMANY, "links", 1), (CAIDA, "links", 30), (CAIDA, "routers", None)):
        yield _sweep_row(f"Sweep all {kind} of {key}, all destinations", key, kind, target=target)
    yield _sweep_row(f"Sweep all link pairs of {GERMANY}, all destinations", GERMANY, "link-pairs")
    yield _sweep_row(f"Sweep all links of {WORLD}, one destination", WORLD, "links", one_destination=True)
    for key in (GERMANY, CAIDA):
        plan = solve(load(f"sample:{key}"))
        down = {"routers": _by_links(plan.topology)[:1]}
        for work, action in (
            ("Fail the busiest router of", partial(whatif, plan, **down)),
            ("Link loads without that router of", partial(link_loads, plan, **down)),
            ("Report on", partial(report, plan)),
            ("Advise 3 links for", partial(advise, plan)),
        ):
            yield Row(f"{work} {key}, all destinations", f"{seconds(action):.2f} s")
    yield from _schemes()


def _by_links(topology):
    return [router for router, _ in Counter(end for link in topology.links for end in (link.a, link.b)).most_common()]


def _clicks():
    topology, draw = load(f"sample:{CAIDA}"), random.Random(1)
    routers, content = _by_links(topology), topology.to_dict()
    failed = routers[:10] + draw.sample(routers[10:], 20)

    def click(to, router):
        request = {"topology": content, "options": {"to": to}, "failed": {"routers": [router]}, "follow": routers[-1]}
        text = json.dumps(request)
        return seconds(lambda: run_forward(validated(ForwardRequest, json.loads(text)), no_progress).model_dump_json())

    destinations = draw.sample(routers, len(failed))
    for work, chosen in (
        ("First click toward a destination", destinations),
        ("Click", destinations[-1:] * len(failed)),
    ):
        slowest = max(map(click, chosen, failed))
        yield Row(f"{work}, {len(routers)} routers ({CAIDA})", f"{1000 * slowest:.0f} ms", "100 ms", slowest <= 0.1)


def _sweep_row(work, key, kind, *, target=None, one_destination=False):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        taken, megabytes = pool.submit(_sweep, key, kind, one_destination).result()
    measured = f"{taken:.2f} s, {megabytes:.0f} MB"
    return (
        Row(work, measured, f"{target} s, 1 GB", taken <= target and megabytes < 1000)
        if target
        else Row(work, measured)
    )


def _sweep(key, kind, one_destination):
    topology = load(f"sample:{key}")
    taken = seconds(lambda: sweep(solve(topology, topology.routers[0].id if one_destination else None), kind))
    unit = 1 if sys.platform == "darwin" else 1024
    return taken, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def _schemes():
    for key in (GERMANY, CAIDA):
        result = compare(solve(load(f"sample:{key}"), processes=0), "routers")
        for row in result.schemes:
            stretch = f", mean stretch {row.mean_stretch:.2f}" if row.mean_stretch else ""
            counts = f"{row.summary.dropped:,} dropped, {row.summary.looped:,} looped{stretch}"
            work = f"`{row.scheme}` under all single router failures of {key}"
            yield Row(work, f"{percent(row.covered, result.pairs)} covered, {counts}")
