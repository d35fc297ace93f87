"""The numbers of tunnels, from which their addresses and labels follow."""

from collections.abc import Iterable

from sparehop.algorithms.repairs.sharing import Tunnel
from sparehop.exporters.configs.slots import Slots
from sparehop.exporters.names import digest
from sparehop.model.graph import Graph


def numbered(graph: Graph, tunnels: Iterable[Tunnel], room: int) -> dict[int, Tunnel]:
    """Number the tunnels from 1 to below `room`, as many as fit.

    A number follows from the tunnel's shape, so a change of plan leaves the tunnels that it does not touch alone.
    """
    by_shape = {}
    for tunnel in tunnels:
        steps = sorted((graph.ids[router], graph.link_ids[arc // 2]) for router, arc in tunnel.arcs.items())
        by_shape[f"{digest(repr(steps)):x}-"] = tunnel
    slots = Slots(room)
    slots.take(0, 0)
    numbers = slots.allot(dict.fromkeys(by_shape, 1))
    return {numbers[shape]: by_shape[shape] for shape in sorted(numbers, key=numbers.__getitem__)}
