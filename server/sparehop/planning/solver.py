"""One destination, from primaries to verified tables."""

from copy import copy
from dataclasses import replace

from sparehop.algorithms.primaries.paths import Paths
from sparehop.algorithms.schemes import SCHEMES
from sparehop.algorithms.verify import verify
from sparehop.model.graph import Graph
from sparehop.model.primaries import Primaries
from sparehop.model.progress import Watch
from sparehop.model.routing import Routing
from sparehop.planning.options import PlanOptions


class Solver:
    """Holds what all destinations of one graph share. Every Routing comes from here, so none skips the verifier."""

    def __init__(self, graph: Graph, options: PlanOptions) -> None:
        self.graph = graph
        self.options = options
        self.paths = Paths(graph, options.tree)

    def under(self, options: PlanOptions) -> "Solver":
        """Return a solver with other options for the same kind of tree, which shares what this one has found."""
        other = copy(self)
        other.options = options
        return other

    def routing(self, destination: int, watch: Watch | None = None, *, explains: bool = False) -> Routing:
        """Return the verified tables toward one destination; with all their knots if watched, or if it `explains`."""
        return self.route(self.options.scheme, self.paths.primaries(destination), watch, explains=explains)

    def route(self, name: str, primaries: Primaries, watch: Watch | None = None, *, explains: bool = False) -> Routing:
        """Return the verified tables of any scheme, under these options."""
        scheme = SCHEMES[name]
        settings = replace(self.options.settings(watch), explains=explains or watch is not None)
        routing = scheme.route(self.paths, primaries, settings)
        verify(self.graph, routing, loop_free=scheme.loop_free, survives_any_one=scheme.survives_any_one)
        return routing
