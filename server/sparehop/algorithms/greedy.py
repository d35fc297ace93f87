"""One sweep that gives up the lightest router of each knot. Not from the paper."""

import math

from sparehop.algorithms.bound import upper_bound
from sparehop.algorithms.half import depth_first_orders
from sparehop.algorithms.knots import sweep, unavoidable_loss
from sparehop.algorithms.problem import Problem, Solution
from sparehop.algorithms.settings import Settings
from sparehop.algorithms.stories.knots import halts, knot_groups
from sparehop.model.progress import Step
from sparehop.model.text import counted


def greedy(problem: Problem, settings: Settings) -> Solution:
    """Return an order that is usually optimal, and never worse than that of `half`.

    The sweep alone can fall below half the optimum on set-cover networks, so the two orders of `half` compete.
    """
    swept = sweep(problem, hurry_at=-math.inf)
    bound = min(upper_bound(problem), problem.coverable_weight - unavoidable_loss(problem, swept.knots))
    order = max([swept.order, *depth_first_orders(problem)], key=problem.value)
    if watch := settings.watch:
        for step in halts(problem, swept):
            watch(step)
        caption = f"The sweep has met {counted(len(swept.knots), 'knot')}, and given up one router of each."
        if not swept.knots:
            caption = "One sweep places every router, and meets no knot."
        watch(Step(caption, knot_groups(swept.knots), swept.order, problem.value(swept.order), bound))
        if order is not swept.order:
            watch(Step("One of Half's two orders covers more, so take that.", (), order, problem.value(order), bound))
    return Solution(order, bound, swept.knots)
