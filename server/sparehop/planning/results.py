"""Results as users read them: in the ids and units of their topology."""

from collections.abc import Iterable

import numpy as np
from pydantic import BaseModel
from typing_extensions import TypedDict

from sparehop.forwarding.forwarder import Forwarder
from sparehop.forwarding.protection import Threats
from sparehop.model.graph import NONE, Graph
from sparehop.model.routing import Protection, Routing


class NextHop(TypedDict):
    """A neighbour, and the link that leads to it."""

    via: str
    link: str


class Summary(BaseModel, frozen=True):
    """Coverage over the connected source-destination pairs of a plan."""

    pairs: int
    covered: int
    optimal: bool
    covered_weight: int | float
    upper_bound: int | float


class DestinationPlan(BaseModel, frozen=True, use_attribute_docstrings=True):
    """Every router's table toward one destination."""

    destination: str
    owners: list[str]
    """The routers at which packets arrive: the destination itself, or those that announce the prefix."""
    covered: list[str]
    covered_weight: int | float
    upper_bound: int | float
    """No tables of this scheme on this tree cover more weight."""
    optimal: bool
    tables: dict[str, list[NextHop]]
    """Router -> its next hops, primaries first."""
    primaries: dict[str, int]
    """Router -> how many of its table's first entries are primaries, which share the traffic. Left out where 1."""
    ingress_tables: dict[str, dict[str, list[NextHop]]]
    """Router -> arrival link -> the table that replaces the usual one for such packets."""
    protection: dict[str, list[Protection]]
    """Router with more than one next hop -> what of its primaries can fail, with its packets still arriving."""
    order: list[str]
    unreachable: list[str]
    notes: list[str]


Tally = tuple[int, int, int, int]
"""Sources, covered sources, scaled covered weight and scaled bound of one destination."""


def tally(graph: Graph, routing: Routing) -> Tally:
    """Return what one destination adds to a summary."""
    return (
        len(routing.primaries.sources),
        int(routing.tables.covered.sum()),
        routing.covered_weight(graph),
        routing.bound,
    )


def summary_of(graph: Graph, tallies: Iterable[Tally]) -> Summary:
    """Add up the tallies of one or more destinations."""
    pairs, covered, weight, bound = map(sum, zip(*tallies, strict=True))
    return Summary(
        pairs=pairs,
        covered=covered,
        optimal=weight == bound,
        covered_weight=graph.real_weight(weight),
        upper_bound=graph.real_weight(bound),
    )


def next_hops(graph: Graph, arcs: Iterable[int]) -> list[NextHop]:
    """Spell arcs out in ids."""
    return [{"via": graph.ids[graph.heads[arc]], "link": graph.link_ids[arc // 2]} for arc in arcs]


def destination_plan(graph: Graph, routing: Routing) -> DestinationPlan:
    """Spell one destination's tables out in ids."""
    ids, heads, weight = graph.ids, graph.heads, routing.covered_weight(graph)
    shared = routing.tables.shared

    ingress: dict[str, dict[str, list[NextHop]]] = {}
    for arrival, table in sorted(routing.tables.ingress.items(), key=lambda item: (heads[item[0]], item[0])):
        ingress.setdefault(ids[heads[arrival]], {})[graph.link_ids[arrival // 2]] = next_hops(graph, table)
    return DestinationPlan.model_construct(
        destination=graph.destinations.ids[routing.destination],
        owners=[ids[owner] for owner in routing.primaries.owners],
        covered=[ids[router] for router in np.flatnonzero(routing.tables.covered).tolist()],
        covered_weight=graph.real_weight(weight),
        upper_bound=graph.real_weight(routing.bound),
        optimal=weight == routing.bound,
        tables={ids[router]: next_hops(graph, arcs) for router, arcs in enumerate(routing.tables.lists()) if arcs},
        primaries={ids[router]: int(shared[router]) for router in np.flatnonzero(shared > 1).tolist()},
        ingress_tables=ingress,
        protection={ids[router]: kinds for router, kinds in protections(graph, routing).items()},
        order=[ids[router] for router in routing.order.tolist()],
        unreachable=[ids[router] for router in np.flatnonzero(routing.primaries.rank == NONE).tolist()],
        notes=list(routing.notes),
    )


def protections(graph: Graph, routing: Routing) -> dict[int, list[Protection]]:
    """Return for each router that has a second next hop or a repair the failures that it survives."""
    has_choice = np.diff(routing.tables.start) > 1
    has_choice[list(routing.tables.repairs)] = True
    found = Threats(Forwarder(graph, routing)).protections(np.flatnonzero(has_choice).tolist())
    return {router: kinds for router, kinds in found.items() if kinds or routing.tables.covered[router]}
