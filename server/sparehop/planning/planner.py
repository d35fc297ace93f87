"""The destinations of a plan in numbers: solved once and kept while they are few, streamed when they are many."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import TypeVar

from sparehop.model.errors import InputError
from sparehop.model.graph import Graph
from sparehop.model.progress import Progress, no_progress
from sparehop.model.routing import Routing
from sparehop.planning.caveats import forecast, gathered, is_cut_short
from sparehop.planning.options import PlanOptions
from sparehop.planning.solver import Solver
from sparehop.planning.workers import Workers

Result = TypeVar("Result")

KEPT_TABLES = 1_000_000
"""A plan of up to this many tables stays in memory."""
_TABLES_WORTH_WORKERS = 500_000
"""Below this, starting other processes usually takes longer than the work."""


class Planner:
    """What analyses and exports work on."""

    def __init__(
        self, graph: Graph, options: PlanOptions, workers: Workers | None = None, progress: Progress = no_progress
    ) -> None:
        if not graph.size:
            raise InputError("the network has no routers")
        self.graph = graph
        self.options = options
        self.solver = Solver(graph, options)
        self.destinations = options.destinations(graph)
        self.workers = workers or Workers()
        self.progress = progress
        self.is_kept = graph.size * len(self.destinations) <= KEPT_TABLES
        self._kept: dict[int, Routing] = {}
        self.notes: dict[int, Sequence[str]] = {}
        """Destination -> its notes, for those solved so far that have any."""
        self._is_forecast = False

    def caveats(self) -> list[str]:
        """Return what a result must say about the tables that it rests on, once it has been through them."""
        return gathered(self.graph, self.notes)

    @property
    def cut_short(self) -> int:
        """How many destinations' searches the time limit has ended. Their tables can differ from run to run."""
        return sum(map(is_cut_short, self.notes.values()))

    def find(self, reference: str) -> int:
        """Return the number of a destination, given as `to` is. Raises InputError unless the plan has it."""
        number = self.graph.destinations.find(reference)
        if number not in self.destinations:
            raise InputError(f"this plan has no tables toward {reference!r}")
        return number

    def routing(self, destination: int) -> Routing:
        """Return the tables toward one destination."""
        routing = self._kept.get(destination) or self.solver.routing(destination)
        if routing.notes:
            self.notes[destination] = routing.notes
        if self.is_kept:
            self._kept[destination] = routing
        return routing

    def routings(self) -> Iterator[Routing]:
        """Yield the tables toward each destination in turn."""
        if all(destination in self._kept for destination in self.destinations):
            yield from (self._kept[destination] for destination in self.destinations)
            return
        for routing in self.map(_itself, "Solving"):
            if self.is_kept:
                self._kept[routing.destination] = routing
            yield routing

    def map(
        self,
        task: Callable[[Graph, Routing], Result],
        activity: str,
        *,
        effort: float = 1,
        destinations: Sequence[int] | None = None,
    ) -> Iterator[Result]:
        """Yield `task(graph, routing)` for each destination in turn, computed by the workers. It must pickle.

        The `destinations` are the plan's, unless others are given.
        `effort` is about how many times longer than solving a destination the task takes. It decides whether
        other processes are worth starting; 0 says that the task is trivial once the tables are there.
        """
        chosen = self.destinations if destinations is None else destinations
        items = [self._kept.get(destination, destination) for destination in chosen]
        unsolved = [item for item in items if isinstance(item, int)]
        work = self.graph.size * (len(items) * effort + len(unsolved))
        workers = self.workers if work else Workers()
        if not self._is_forecast and workers.scheduler is None:
            self._is_forecast = True
            if how_long := forecast(self.solver, unsolved, workers.count):
                activity = f"{activity}, for {how_long}"
        results = workers.map(partial(_apply, self.solver, task), items, looks_quick=work < _TABLES_WORTH_WORKERS)
        self.progress(activity, 0, len(items))
        with closing(results):
            for done, (result, notes) in enumerate(results, 1):
                if notes:
                    self.notes[chosen[done - 1]] = notes
                self.progress(activity, done, len(items))
                yield result


def _itself(graph: Graph, routing: Routing) -> Routing:
    return routing


def _apply(
    solver: Solver, task: Callable[[Graph, Routing], Result], item: Routing | int
) -> tuple[Result, Sequence[str]]:
    routing = item if isinstance(item, Routing) else solver.routing(item)
    return task(solver.graph, routing), routing.notes
