"""The new links that raise coverage most, each measured by solving the network with it."""

import math
from dataclasses import dataclass
from itertools import islice
from typing import Annotated

from pydantic import BaseModel, Field

from sparehop.algorithms.schemes import SCHEMES
from sparehop.analysis.advice.candidates import candidates, length_km
from sparehop.model.errors import InputError, WorkerError
from sparehop.model.graph import Graph
from sparehop.model.topology import Link, Record, Topology, tidy
from sparehop.model.validation import validated
from sparehop.planning.plan import Plan, planner_of
from sparehop.planning.planner import Planner
from sparehop.planning.results import Summary

_GUIDING_TABLES = 400_000
"""The guess looks at the tables toward as many destinations as make this many."""
_MEASURED_TABLES = 250_000
"""For each proposal, as many candidates are solved as make this many tables; at least one."""
_DESTINATION_OVERHEAD = 150
"""Solving a destination at all takes as long as this many of its tables."""
_MOST_CANDIDATES = 100


class AdviceOptions(Record):
    """How much advice to give."""

    links: Annotated[int, Field(strict=True, ge=1, le=50)] = 3
    """The most links to propose."""


class Proposal(BaseModel, frozen=True, use_attribute_docstrings=True):
    """A link to build."""

    a: str
    b: str
    metric: int | float
    """Just above the cost of the present way between its ends, so that no shortest path moves."""
    area: str | None = Field(default=None, exclude_if=lambda area: area is None)
    """One that both its ends are in already."""
    length_km: float | None
    gain: int
    """The pairs that it covers when it is added after the proposals before it."""
    gain_alone: int
    """The pairs that it covers when it is the only one added."""
    weight_gain: int | float
    """As `gain`, in the routers' weights. This is what proposals are chosen by."""
    covered: int
    """The covered pairs with it and the proposals before it."""


class Advice(BaseModel, frozen=True, use_attribute_docstrings=True):
    """Links to build, in the order in which to build them."""

    pairs: int
    covered: int
    """Before any is built."""
    links: list[Proposal]
    """Fewer than asked for when no candidate that was tried covers more."""
    candidates: int
    """How many were measured."""


def advise(plan: Plan, links: int = 3) -> Advice:
    """Propose up to `links` new links, each the best found once those before it are built.

    A guess ranks the candidates, and the first of them, fewer in a larger network, are measured by solving again with
    the plan's options. So a gain is always true, but in a large network a better link may exist.
    """
    validated(AdviceOptions, {"links": links})
    planner = planner_of(plan)
    topology, before = plan.topology, plan.summary
    per_round = _MEASURED_TABLES // (len(plan) * (planner.graph.size + _DESTINATION_OVERHEAD))
    lab = _Lab(planner, max(1, min(per_round, _MOST_CANDIDATES)))
    proposals: list[Proposal] = []
    current, summary = planner, before
    while len(proposals) < links:
        best = lab.best_link(current, summary, f"Measuring candidates for link {len(proposals) + 1}")
        if best is None:
            break
        link, current, after = best
        alone = lab.measure(topology, link) if proposals else (current, after)
        proposals.append(
            Proposal(
                a=link.a,
                b=link.b,
                metric=tidy(link.metric),
                area=link.area,
                length_km=length_km(topology.router(link.a), topology.router(link.b)),
                gain=after.covered - summary.covered,
                gain_alone=alone[1].covered - before.covered if alone else 0,
                weight_gain=planner.graph.real_weight(_weight(planner, after) - _weight(planner, summary)),
                covered=after.covered,
            )
        )
        summary = after
    return Advice(pairs=before.pairs, covered=before.covered, links=proposals, candidates=lab.measured)


def _weight(planner: Planner, summary: Summary) -> int:
    return round(summary.covered_weight * planner.graph.weight_scale)


def _ceiling(planner: Planner, summary: Summary) -> float:
    """Return a scaled weight that one more link cannot pass, so that the search can end on meeting it."""
    paths = planner.solver.paths
    if not SCHEMES[planner.options.scheme].one_end_a_link or not paths.kind.by_metric or paths.follows_areas:
        return math.inf
    # The trees stay as they are, and in any order a spare link covers only the later of its ends.
    graph = planner.graph
    return round(summary.upper_bound * graph.weight_scale) + len(planner.destinations) * int(graph.weight.max())


@dataclass
class _Lab:
    """Solves variants of a plan's network with the plan's options."""

    original: Planner
    per_round: int
    measured: int = 0

    def best_link(self, current: Planner, summary: Summary, activity: str) -> tuple[Link, Planner, Summary] | None:
        """Return the candidate that covers most weight, if any covers more than there is."""
        graph, best = current.graph, None
        if summary.covered == summary.pairs:
            return None
        step = -(-len(current.destinations) * graph.size // _GUIDING_TABLES)
        routings = [current.routing(destination) for destination in current.destinations[::step]]
        ranked = candidates(graph, routings, both_ends_gain=not SCHEMES[current.options.scheme].one_end_a_link)
        chosen = list(islice(ranked, self.per_round))
        ceiling = _ceiling(current, summary)
        for done, link in enumerate(chosen):
            if _weight(current, summary) >= ceiling:
                break
            self.original.progress(activity, done, len(chosen))
            self.measured += 1
            result = self.measure(graph.topology, link)
            if result and result[1].covered_weight > summary.covered_weight:
                best, summary = (link, *result), result[1]
        self.original.progress(activity, len(chosen), len(chosen))
        return best

    def measure(self, topology: Topology, link: Link) -> tuple[Planner, Summary] | None:
        """Solve with one more link. None if that cannot be done, as when the link ends the planarity `ptas` needs."""
        original = self.original
        graph = Graph(topology.model_copy(update={"links": (*topology.links, link)}))
        planner = Planner(graph, original.options, original.workers)
        if self.per_round == 1:
            planner.progress = original.progress
        try:
            return planner, Plan(planner).summary
        except WorkerError:
            raise
        except InputError:
            return None
