"""Every scheme on the same trees and under the same failures."""

from dataclasses import dataclass, field

import numpy as np
from pydantic import BaseModel

from sparehop.algorithms.schemes import BASELINE, PAPER, SCHEMES
from sparehop.analysis.failures.estimate import check_size
from sparehop.analysis.failures.names import Failed
from sparehop.analysis.failures.scenarios import Kind, SweepOptions
from sparehop.analysis.failures.trials import LOOPED, REROUTED, FateCounter, Outcomes, Trials
from sparehop.analysis.paths.best_paths import BestPaths
from sparehop.analysis.paths.stretch import Stretch
from sparehop.forwarding.forwarder import Forwarder
from sparehop.forwarding.outage import Outage
from sparehop.model.graph import Graph, Integers
from sparehop.model.routing import Routing
from sparehop.model.validation import validated
from sparehop.planning.plan import Plan, planner_of
from sparehop.planning.solver import Solver

_NAMED_ROUTERS = 100


class Loop(BaseModel, frozen=True):
    """A packet that loops, to replay with `follow`."""

    failed: Failed
    destination: str
    source: str


class SchemeResult(BaseModel, frozen=True, use_attribute_docstrings=True):
    """How one scheme fares."""

    scheme: str
    covered: int
    summary: Outcomes
    """Added up over the scenarios."""
    rerouted: int
    mean_stretch: float | None
    """A rerouted packet's cost over that of the best path left; null if none is rerouted."""
    max_stretch: float | None
    loop: Loop | None
    """From the scenario and destination with most loops; null if no pair loops."""


class DestinationComparison(BaseModel, frozen=True, use_attribute_docstrings=True):
    """Who is covered toward one destination."""

    destination: str
    pairs: int
    covered: dict[str, int]
    """Scheme -> sources."""
    lfa_only: int
    """Sources that `lfa` covers and `permutation` does not."""
    permutation_only: int
    lfa_only_routers: list[str]
    """The first 100 of `lfa_only`."""


class Comparison(BaseModel, frozen=True, use_attribute_docstrings=True):
    """The schemes side by side."""

    failures: Kind
    scenarios: int
    """How many were tried; fewer than `total` in a sample."""
    total: int
    seed: int | None
    pairs: int
    schemes: list[SchemeResult]
    lfa_only: int
    """Pairs that `lfa` covers and `permutation` does not."""
    permutation_only: int
    destinations: list[DestinationComparison]


def compare(plan: Plan, failures: Kind = "routers", *, sample: int | None = None, seed: int = 0) -> Comparison:
    """Solve the plan's destinations with every scheme, and sweep each through the same failures.

    The plan's other options are kept. `sample`, `seed` and the errors are those of `sweep`.
    """
    options = validated(SweepOptions, {"failures": failures, "sample": sample, "seed": seed})
    planner = planner_of(plan)
    graph = planner.graph
    scenarios = check_size(graph, planner.options, options, comparing=True)
    numbers = scenarios.draw(sample, seed)
    trials = Trials(graph, [scenarios.failure(number) for number in numbers])
    totals = {scheme: _Score() for scheme in SCHEMES}
    destinations, pairs = [], trials.no_pairs
    effort = len(SCHEMES) * (1 + trials.effort)
    for row, scores, toward in trials.map(planner, _Contest(trials, planner.solver).run, "Comparing", effort):
        destinations.append(row)
        pairs = pairs + toward
        for scheme, score in scores.items():
            totals[scheme].add(score)
    connected, apart = (int(counts.sum()) for counts in trials.pairs(pairs))

    def result(scheme: str, score: _Score) -> SchemeResult:
        rerouted, (looped, place, destination, source) = int(score.counts[REROUTED]), score.loop
        return SchemeResult(
            scheme=scheme,
            covered=sum(row.covered[scheme] for row in destinations),
            summary=Outcomes.of(connected, apart, score.counts),
            rerouted=rerouted,
            mean_stretch=round(score.stretch / rerouted, 4) if rerouted else None,
            max_stretch=round(score.max_stretch, 4) if rerouted else None,
            loop=Loop(failed=scenarios.failed(numbers[place]), destination=destination, source=source)
            if looped
            else None,
        )

    return Comparison(
        failures=failures,
        scenarios=len(numbers),
        total=scenarios.total,
        seed=seed if len(numbers) < scenarios.total else None,
        pairs=sum(row.pairs for row in destinations),
        schemes=[result(scheme, score) for scheme, score in totals.items()],
        lfa_only=sum(row.lfa_only for row in destinations),
        permutation_only=sum(row.permutation_only for row in destinations),
        destinations=destinations,
    )


@dataclass
class _Score:
    counts: Integers = field(default_factory=lambda: np.zeros(4, dtype=np.int64))
    stretch: float = 0
    """Added up over the rerouted pairs."""
    max_stretch: float = 0
    loop: tuple[int, int, str, str] = (0, 0, "", "")
    """The most sources that loop at once, with that failure's place, the destination, and one of them."""

    def add(self, other: "_Score") -> None:
        self.counts += other.counts
        self.stretch += other.stretch
        self.max_stretch = max(self.max_stretch, other.max_stretch)
        self.loop = max(self.loop, other.loop, key=lambda loop: loop[0])


class _Contest:
    def __init__(self, trials: Trials, solver: Solver) -> None:
        self._trials = trials
        self._solver = solver

    def run(self, graph: Graph, given: Routing) -> tuple[DestinationComparison, dict[str, _Score], Integers]:
        """Try every scheme toward one destination. They share their primaries, and so meet the same failures."""
        destination, trials, solver = given.destination, self._trials, self._solver
        routings = {
            name: given if name == solver.options.scheme else solver.route(name, given.primaries) for name in SCHEMES
        }
        forwarders = {name: Forwarder(graph, routing) for name, routing in routings.items()}
        scores = {name: _Score() for name in SCHEMES}
        counters = {name: FateCounter() for name in SCHEMES}
        stretch = Stretch(BestPaths(solver.paths, destination))
        for place in trials.touching(given.primaries):
            for name, forwarder in forwarders.items():
                outage = Outage(forwarder, trials.failures[place])
                fates = outage.fates()
                counters[name].add(place, fates)
                if ratios := stretch.of(outage, fates):
                    scores[name].stretch += sum(ratios)
                    scores[name].max_stretch = max(scores[name].max_stretch, max(ratios))

        pairs = trials.pairs_toward(given.primaries)
        for name, score in scores.items():
            impact = counters[name].impact(destination, pairs)
            score.counts = impact.counts.sum(axis=0)
            if score.counts[LOOPED]:
                row = impact.counts[:, LOOPED].argmax()
                ends = graph.destinations.ids[destination], graph.ids[impact.witnesses[row]]
                score.loop = (int(impact.counts[row, LOOPED]), int(impact.failures[row]), *ends)
        return _coverage(graph, routings), scores, pairs


def _coverage(graph: Graph, routings: dict[str, Routing]) -> DestinationComparison:
    lfa, permutation = routings[BASELINE].tables.covered, routings[PAPER].tables.covered
    lfa_only = np.flatnonzero(lfa & ~permutation).tolist()
    return DestinationComparison(
        destination=graph.destinations.ids[routings[PAPER].destination],
        pairs=len(routings[PAPER].primaries.sources),
        covered={name: int(routing.tables.covered.sum()) for name, routing in routings.items()},
        lfa_only=len(lfa_only),
        permutation_only=int((permutation & ~lfa).sum()),
        lfa_only_routers=[graph.ids[router] for router in lfa_only[:_NAMED_ROUTERS]],
    )
