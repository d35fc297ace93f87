import csv
import io
from collections import Counter, defaultdict

import pytest

from sparehop import Link, Router, Topology, solve
from sparehop.algorithms.schemes import SCHEMES
from sparehop.analysis.coverage.report import report
from tests.analysis.cases import random_plan
from tests.support.walker import walk_all


def counts(row):
    return +Counter(row.model_dump(exclude={"id", "name"}))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_protection_is_what_the_walker_finds_without_the_primary(scheme):
    for seed in range(30):
        plan = random_plan(seed, scheme, 8)
        toward, from_source = defaultdict(Counter), defaultdict(Counter)
        for result in plan:
            for source, hops in result.tables.items():
                pair, primaries = Counter(pairs=1), hops[: result.primaries.get(source, 1)]
                for part, key in (("link", "link"), ("router", "via")):
                    tried = [walk_all(plan.topology, result, **{f"{part}s": [hop[key]]}) for hop in primaries]
                    outcomes = {walks[source].outcome for walks in tried if walks}
                    pair[f"{part}_protected"] = outcomes == {"delivered"}
                    pair[f"{part}_possible"] = bool(outcomes) and "cut_off" not in outcomes
                toward[result.destination] += pair
                from_source[source] += pair
        found = report(plan)
        assert {row.id: counts(row) for row in found.destinations if row.pairs} == toward, seed
        assert {row.id: counts(row) for row in found.routers if row.pairs} == from_source, seed
        assert counts(found.summary) == sum(toward.values(), Counter())
        has_lan = any(link.a_interface for link in plan.topology.links)
        assert has_lan or found.summary.link_protected == plan.summary.covered, seed


def test_csv_keeps_names_as_text():
    routers = [Router(id="=1+1", name='Köln, "Süd"'), Router(id="d")]
    text = report(solve(Topology(routers=routers, links=[Link(a="=1+1", b="d")] * 2), "d")).to_csv()
    assert list(csv.reader(io.StringIO(text.encode().decode("utf-8-sig")))) == [
        ["scope", "id", "name", "pairs", "link_protected", "link_possible", "router_protected", "router_possible"],
        ["network", "", "", "1", "1", "1", "0", "0"],
        ["destination", "d", "d", "1", "1", "1", "0", "0"],
        ["router", "'=1+1", 'Köln, "Süd"', "1", "1", "1", "0", "0"],
    ]
