"""Repairs joined into tunnels. A tunnel is a tree toward the router that unwraps, with one address or label."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from sparehop.model.graph import Graph

Path = tuple[int, ...]
"""A repair's arcs."""


@dataclass
class Tunnel:
    """Repairs to one router that agree wherever they meet."""

    end: int
    arcs: dict[int, int] = field(default_factory=dict)
    """Router -> the arc over which it passes the tunnel's packets on."""
    paths: list[Path] = field(default_factory=list)


def joined(graph: Graph, paths: Iterable[Path]) -> list[Tunnel]:
    """Return tunnels that hold all these paths. Each takes the first that fits, and the long ones choose first."""
    by_end: defaultdict[int, list[Tunnel]] = defaultdict(list)
    for path in sorted(paths, key=lambda path: (-len(path), path)):
        end, steps = graph.heads[path[-1]], {graph.heads[arc ^ 1]: arc for arc in path}
        fitting = (
            tunnel
            for tunnel in by_end[end]
            if all(tunnel.arcs.get(router, arc) == arc for router, arc in steps.items())
        )
        tunnel = next(fitting, None)
        if tunnel is None:
            tunnel = Tunnel(end)
            by_end[end].append(tunnel)
        tunnel.arcs |= steps
        tunnel.paths.append(path)
    return [tunnel for tunnels in by_end.values() for tunnel in tunnels]
