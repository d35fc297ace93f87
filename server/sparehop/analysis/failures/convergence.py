"""The network once its routers have computed their routes again, without what failed."""

import numpy as np
from numpy.typing import NDArray

from sparehop.algorithms.primaries.forest import primaries_of
from sparehop.algorithms.primaries.paths import Paths
from sparehop.algorithms.schemes import SCHEMES, primaries_only
from sparehop.forwarding.failure import Failure
from sparehop.forwarding.forwarder import Forwarder
from sparehop.forwarding.outage import DROPS, Ending, Outage, Outcome
from sparehop.model.errors import InputError, check_type
from sparehop.model.graph import NONE, Graph, Integers
from sparehop.model.primaries import Primaries
from sparehop.model.routing import Routing, Tables
from sparehop.planning.planner import Planner

NO_BACKUPS = next(name for name, scheme in SCHEMES.items() if scheme.route is primaries_only)
"""The cheapest scheme to solve. What a network converges to does not depend on its backups."""

_KEPT_ARCS = 2_000_000


def without_backups(graph: Graph, primaries: Primaries) -> Forwarder:
    """Return tables that hold only primaries."""
    return Forwarder(graph, Routing(primaries, Tables.of(graph, primaries), primaries.order, bound=0))


class Convergence:
    """Routes again under any failure. What is left of the network is kept for the next destination."""

    def __init__(self, planner: Planner) -> None:
        self.paths = planner.solver.paths
        self._tree = planner.options.tree
        self._left: dict[frozenset[int], Paths] = {}

    def primaries(self, destination: int, failure: Failure) -> Primaries:
        """Return the new primaries. Where the pins would now make a cycle, all toward this destination are let go."""
        graph = self.paths.graph
        paths = self._left.get(failure.links) or Paths(graph, self._tree, failure.links)
        if len(self._left) * len(graph.tail) < _KEPT_ARCS:
            self._left[failure.links] = paths
        try:
            return paths.primaries(destination)
        except InputError:
            ways = paths.equal_cost(destination)
            if paths.kind.shares:
                return ways
            return primaries_of(graph, destination, paths.by_metric.owners(destination), ways.first[ways.first != NONE])

    def forwarder(self, destination: int, failure: Failure) -> Forwarder:
        """Return the new primaries as tables."""
        return without_backups(self.paths.graph, self.primaries(destination, failure))

    def is_plain(self, destination: int) -> bool:
        """Whether routers simply take shortest paths. Then only those behind a failure change, and all find a way."""
        paths, graph = self.paths, self.paths.graph
        if paths.follows_areas or graph.topology.trees.get(graph.destinations.ids[destination]):
            return False
        # An owner for which another owner is cheaper draws traffic by a path that no packet takes.
        owners = paths.owners(destination)
        return len(owners) == 1 or paths.cheapest(destination)[0][list(owners)].tolist() == list(owners.values())

    def relied_on(self, destination: int) -> Integers:
        """Return the links whose failure can change any route toward a destination that is not plain."""
        graph = self.paths.graph
        pinned = graph.topology.trees.get(graph.destinations.ids[destination], {})
        pins = np.array([link for router in pinned for link in graph.links_at[graph.numbers[router]]], dtype=np.int64)
        return np.union1d(self.paths.relies_on(destination), pins)


class Converged(Outage):
    """The packets toward one destination on the new routes.

    A source is rerouted if any of its paths differs from before. It is dropped, at itself, if it had a route and has
    none now although a path is left, as areas can bring about.
    """

    __slots__ = ("_outcomes", "regained")

    def __init__(self, convergence: Convergence, before: Primaries, failure: Failure) -> None:
        super().__init__(convergence.forwarder(before.destination, failure), failure)
        graph, after = self.forwarder.graph, self.forwarder.primaries
        moved = 0
        for router in np.unique(graph.tail[np.setxor1d(before.arcs, after.arcs, assume_unique=True)]).tolist():
            if after.rank[router] != NONE:
                moved |= after.behind(router)
        self._outcomes = outcomes = super().outcomes()
        self.regained: list[int] = np.flatnonzero((before.rank == NONE) & (after.rank != NONE)).tolist()
        """The sources that had no route before."""
        outcomes[after.members(moved)] = "rerouted"
        for router in np.flatnonzero((before.rank != NONE) & (outcomes == "cut_off")).tolist():
            if self.has_path(router):
                outcomes[router] = "dropped"

    def outcome(self, source: int) -> Outcome:
        outcome: Outcome = self._outcomes[source]
        return outcome

    def outcomes(self) -> NDArray[np.object_]:
        return self._outcomes

    def ending(self, first: int) -> Ending:
        return (DROPS, 0, first) if self.forwarder.rank[first] == NONE else super().ending(first)


class Aftermath:
    """One failure in either state: on the backups, or converged."""

    def __init__(self, planner: Planner, failure: Failure, converged: bool) -> None:
        check_type(converged, bool, "True or False", "converged")
        self._failure = failure
        self._convergence = Convergence(planner) if converged else None

    def outage(self, forwarder: Forwarder) -> Outage:
        """Return what becomes of the packets toward the destination of these tables."""
        if self._convergence:
            return Converged(self._convergence, forwarder.primaries, self._failure)
        return Outage(forwarder, self._failure)
