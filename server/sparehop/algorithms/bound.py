"""The upper bound of Observation 1 (section 2 of the paper)."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from sparehop.algorithms.problem import Problem


def upper_bound(problem: Problem, *, loops_allowed: bool = False) -> int:
    """Return a weight that no order passes.

    Were loops allowed, a component of the spare links would cover all its routers if it has a cycle or holds
    the destination, and otherwise all but its lightest. That is the paper's statement. In an order, the first
    router of a component has no earlier spare neighbour even on a cycle, which gives the tighter default.
    """
    (a, b), weight = problem.arrays.links.T, problem.stakes
    spare = csr_array((np.ones(len(a)), (a, b)), shape=(problem.size, problem.size))
    count, component = connected_components(spare, directed=False)
    lightest = np.full(count, weight.max())
    np.minimum.at(lightest, component, weight)
    # A router that no spare link serves has no stake, and is the lightest of its component.
    loses = np.arange(count) != component[0]
    if loops_allowed:
        loses &= np.bincount(component[a], minlength=count) < np.bincount(component)
    return int(weight.sum() - lightest[loses].sum())
