"""What the page shows for one destination: its plan, how the algorithm got there, and how the others would do."""

import time
from collections.abc import Sequence

import numpy as np
from pydantic import BaseModel

from sparehop.algorithms.problem import Problem
from sparehop.algorithms.registry import ALGORITHMS
from sparehop.algorithms.schemes import PAPER, SCHEMES
from sparehop.algorithms.tables import tables_from_order
from sparehop.analysis.coverage.reasons import Cause, reasons
from sparehop.analysis.failures.names import port_name
from sparehop.model.errors import InputError
from sparehop.model.graph import Graph
from sparehop.model.progress import Progress, Step
from sparehop.model.routing import Routing
from sparehop.planning.planner import Planner
from sparehop.planning.results import DestinationPlan, destination_plan
from sparehop.planning.solver import Solver
from sparehop.web.task import PlanRequest, Task

_ROUTERS_IN_A_PLAYBACK = 300_000
"""Past this many routers over all steps, the page gets evenly spaced steps instead of every one."""


class ViewRequest(PlanRequest):
    steps: bool = False


class ShownStep(BaseModel):
    caption: str
    groups: list[list[str]]
    tables: dict[str, list[str]] | None
    """Router -> its links, where the step has a candidate order."""
    best: int | float | None
    bound: int | float | None


class SharedPort(BaseModel):
    """A port that several links use."""

    name: str
    router: str
    links: list[str]


class View(BaseModel):
    plan: DestinationPlan
    reasons: dict[str, str]
    causes: dict[str, Cause]
    possible: int
    """How many sources have a second way out, and so could be covered by some scheme."""
    by_default: list[str]
    """The routers that follow their default route."""
    ports: list[SharedPort]
    prefixes: dict[str, list[str]]
    """Every prefix that can be a destination -> its owners."""
    steps: list[ShownStep] | None


class Obstacles(BaseModel):
    obstacles: dict[str, str | None]


class Trial(BaseModel):
    algorithm: str
    obstacle: str | None = None
    covered: int = 0
    weight: int | float = 0
    milliseconds: float = 0


class Trials(BaseModel):
    trials: list[Trial]
    bound: int | float


def view(request: ViewRequest, progress: Progress) -> View:
    """Solve one destination, and explain the result."""
    solver, destination = _solver(request)
    graph, steps = solver.graph, []

    def watch(step: Step) -> None:
        progress(step.caption, step.best or 0, step.bound or 0)
        if request.steps:
            steps.append(step)

    routing = solver.routing(destination, watch)
    ids, why = graph.destinations.ids, reasons(graph, routing, SCHEMES[request.options.scheme])
    stride = 1 + len(steps) * graph.size // _ROUTERS_IN_A_PLAYBACK
    return View(
        plan=destination_plan(graph, routing),
        reasons={ids[router]: reason.sentence for router, reason in why.items()},
        causes={ids[router]: reason.cause for router, reason in why.items()},
        possible=len(routing.primaries.sources) - sum(reason.is_hopeless for reason in why.values()),
        by_default=[ids[router] for router in routing.primaries.by_default.tolist()],
        ports=[_shared_port(graph, port) for port in np.unique(graph.ports.of_arc[graph.ports.is_shared]).tolist()],
        prefixes={
            ids[prefix]: [ids[owner] for owner in graph.destinations.owners(prefix)]
            for prefix in range(graph.size, len(ids))
        },
        steps=[_shown(graph, routing, step) for step in steps[::-stride][::-1]] if request.steps else None,
    )


def obstacles(request: PlanRequest, progress: Progress) -> Obstacles:
    """Say of each algorithm why it does not apply, if it does not."""
    solver, destination = _solver(request)
    problem, settings = Problem.of(solver.graph, solver.paths.primaries(destination)), request.options.settings()
    return Obstacles(obstacles={name: chosen.objection(problem, settings) for name, chosen in ALGORITHMS.items()})


def trials(request: PlanRequest, progress: Progress) -> Trials:
    """Run every algorithm that applies on one destination."""
    first, destination = _solver(request)
    graph, found, bounds = first.graph, [], []
    for done, (name, obstacle) in enumerate(obstacles(request, progress).obstacles.items()):
        progress(f"Running {ALGORITHMS[name].title}", done, len(ALGORITHMS))
        if obstacle:
            found.append(Trial(algorithm=name, obstacle=obstacle))
            continue
        solver = Solver(graph, request.options.model_copy(update={"scheme": PAPER, "algorithm": name, "order": None}))
        start = time.perf_counter()
        try:
            routing = solver.routing(destination)
        except InputError as error:
            found.append(Trial(algorithm=name, obstacle=error.cause))
            continue
        elapsed = 1000 * (time.perf_counter() - start)
        covered, weight = int(routing.tables.covered.sum()), graph.real_weight(routing.covered_weight(graph))
        found.append(Trial(algorithm=name, covered=covered, weight=weight, milliseconds=elapsed))
        bounds.append(routing.bound)
    return Trials(trials=found, bound=graph.real_weight(min(bounds)))


def _solver(request: PlanRequest) -> tuple[Solver, int]:
    planner = Planner(Graph(request.topology), request.options)
    return planner.solver, planner.destinations[0]


def _shared_port(graph: Graph, arc: int) -> SharedPort:
    links = [graph.link_ids[link] for link in sorted(graph.ports.links(arc))]
    return SharedPort(name=port_name(graph, arc), router=graph.ids[graph.tail[arc]], links=links)


def _shown(graph: Graph, routing: Routing, step: Step) -> ShownStep:
    def links_of(order: Sequence[int]) -> dict[str, list[str]]:
        tables = tables_from_order(graph, routing.primaries, np.array(order)).lists()
        return {graph.ids[router]: [graph.link_ids[arc // 2] for arc in tables[router]] for router in order}

    return ShownStep(
        caption=step.caption,
        groups=[[graph.ids[router] for router in group] for group in step.groups],
        tables=links_of(step.order) if len(step.order) else None,
        best=None if step.best is None else graph.real_weight(step.best),
        bound=None if step.bound is None else graph.real_weight(step.bound),
    )


TASKS = (
    Task("view", ViewRequest, View, view, public=False),
    Task("obstacles", PlanRequest, Obstacles, obstacles, public=False),
    Task("trials", PlanRequest, Trials, trials, public=False),
)
