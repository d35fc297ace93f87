"""What each router sends to each destination."""

from collections import defaultdict
from typing import Annotated

from pydantic import Field

from sparehop.model.errors import InputError
from sparehop.model.graph import Graph
from sparehop.model.topology import Amount, Record, rounded
from sparehop.planning.planner import Planner


class LoadOptions(Record):
    """What to send, and what links can take."""

    uniform: Annotated[Amount, Field(gt=0)] | None = None
    """Send this much between each ordered pair instead of the topology's demands. It is 1 where there are none."""
    capacity: Annotated[Amount, Field(gt=0)] | None = None
    """The capacity of the links that have none of their own."""


class Demands:
    """The traffic toward a plan's destinations. Raises InputError for a demand to a prefix that nobody announces."""

    def __init__(self, planner: Planner, uniform: float | None) -> None:
        graph = planner.graph
        self.uniform = uniform or (None if graph.topology.demands else 1)
        self._toward: dict[int, defaultdict[int, float]] = {}
        for number, demand in enumerate(() if self.uniform else graph.topology.demands, 1):
            try:
                target = graph.destinations.find(demand.target)
            except InputError as error:
                raise InputError(error.cause, f"demand {number}") from None
            self._toward.setdefault(target, defaultdict(float))[graph.numbers[demand.source]] += demand.amount
        self.destinations = planner.destinations
        """Those that get traffic. A plan for every router also carries the demands to prefixes."""
        if not self.uniform:
            is_whole = planner.options.to is None
            self.destinations = [d for d in sorted(self._toward) if is_whole or d in planner.destinations]
        self.notes: list[str] = []
        """Says so if traffic is left out."""
        if planner.options.to is not None:
            (only,) = planner.destinations
            amounts = {target: sum(sent.values()) for target, sent in self._toward.items()}
            whole, part = sum(amounts.values()), amounts.get(only, 0)
            share = "" if self.uniform else f", {rounded(part):,} of the {rounded(whole):,} in all demands"
            if self.uniform or part < whole:
                label = graph.destinations.labels[only]
                self.notes = [f"Only the traffic toward {label} is counted{share}. The links carry more than this."]

    def toward(self, graph: Graph, destination: int) -> dict[int, float]:
        """Return the amount of each router that sends anything to a destination which is not its own."""
        sent = dict.fromkeys(range(graph.size), self.uniform) if self.uniform else self._toward.get(destination, {})
        owners = graph.destinations.owners(destination)
        return {router: amount for router, amount in sent.items() if amount and router not in owners}
