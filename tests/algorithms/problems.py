"""Reach an algorithm below the public API."""

from sparehop import solve
from sparehop.algorithms.primaries.paths import Paths
from sparehop.algorithms.problem import Problem
from sparehop.model.graph import Graph
from sparehop.planning.options import PlanOptions
from sparehop.planning.solver import Solver


def problem_of(topology, destination=0, tree="spt"):
    graph = Graph(topology)
    return Problem.of(graph, Paths(graph, tree).primaries(destination))


def toward_first(topology, **options):
    """Return the DestinationPlan toward the first router."""
    (result,) = solve(topology, topology.routers[0].id, **options)
    return result


def watched(topology, **options):
    """Return the Routing toward the first router, and the steps of the run."""
    steps = []
    return Solver(Graph(topology), PlanOptions(**options)).routing(0, steps.append), steps


def covered_by(problem, order):
    return {max(link, key=order.index) for link in problem.links}


def all_orders(problem, placed=(0,)):
    if len(placed) == problem.size:
        yield placed
    for router in range(problem.size):
        if router not in placed and problem.parent[router] in placed:
            yield from all_orders(problem, (*placed, router))


def is_knot(problem, routers):
    """Whether every spare neighbour of these routers has one of them on its primary path."""

    def is_behind(router):
        while router > 0 and router not in routers:
            router = problem.parent[router]
        return router > 0

    return all(problem.spare[router] and all(map(is_behind, problem.spare[router])) for router in routers)
