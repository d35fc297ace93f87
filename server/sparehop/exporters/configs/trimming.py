"""Shorten a table without changing where any single failure sends its packets."""

from collections.abc import Iterator, Sequence

from sparehop.model.graph import Graph


def trimmed(graph: Graph, primaries: Sequence[int], alternates: Sequence[int], most: int) -> list[int]:
    """Return the first choice under each single failure, and then the best of the others up to `most`, in order.

    The first choices stay even if they are more than `most`.
    """
    chosen = {alternates[0]}
    for dead in _failures(graph, primaries):
        if all(arc // 2 in dead for arc in primaries):
            chosen.update([arc for arc in alternates if arc // 2 not in dead][:1])
    others = [arc for arc in alternates if arc not in chosen]
    chosen.update(others[: max(0, most - len(chosen))])
    return [arc for arc in alternates if arc in chosen]


def _failures(graph: Graph, primaries: Sequence[int]) -> Iterator[set[int]]:
    """Yield the router's own links that each failure of a primary's port, link, neighbour or groups takes down."""
    ports = graph.ports
    own = graph.arcs_from[graph.heads[primaries[0] ^ 1]]
    for primary in primaries:
        link = primary // 2
        yield set(ports.links(primary))
        yield set(ports.links(primary ^ 1))
        yield set(ports.failing_with(link))
        yield {arc // 2 for arc in own if graph.heads[arc] == graph.heads[primary]}
        for groups in (*({group} for group in graph.groups[link]), graph.groups[link]):
            members = (arc // 2 for arc in own if not graph.groups[arc // 2].isdisjoint(groups))
            yield {dead for member in members for dead in ports.failing_with(member)}
