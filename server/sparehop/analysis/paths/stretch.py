"""How much longer rerouted packets travel than they would on the best path left."""

from collections.abc import Sequence

from sparehop.analysis.paths.best_paths import BestPaths
from sparehop.forwarding.failure import Failure
from sparehop.forwarding.outage import Fate, Outage


class Stretch:
    """For one destination. Schemes that ask about one failure in a row share its search for the best paths."""

    def __init__(self, best: BestPaths) -> None:
        self._best = best
        self._searched = Failure()
        self._changes: dict[int, tuple[float, int]] = {}

    def of(self, outage: Outage, fates: Sequence[Fate]) -> tuple[float, float]:
        """Return the sum and the most of the stretch of the sources that are rerouted, given all fates of a failure."""
        primaries, distance = outage.forwarder.primaries, self._best.distance
        ratios: list[float] = []
        for fate in fates:
            if fate.outcome != "rerouted":
                continue
            if outage.failure is not self._searched:
                self._searched, self._changes = outage.failure, self._best.changes(outage.failure)
            changes, sources = self._changes, primaries.members(fate.sources)
            if len(primaries.further):
                costs = [outage.ending(source)[1] for source in sources]
            else:
                calm = outage.forwarder.calm_cost
                extra = outage.ending(fate.router)[1] - calm[fate.router]
                costs = [calm[source] + extra for source in sources]
            ratios += [
                cost / (changes[source][0] if source in changes else distance[source])
                for source, cost in zip(sources, costs, strict=True)
            ]
        return sum(ratios), max(ratios, default=0)
