"""One name for each router, though dumps cut hostnames short, mix them with system ids, and let routers share one."""

from collections import defaultdict
from collections.abc import Sequence

from sparehop.model.errors import InputError
from sparehop.readers.linkstate.isis.lsp import FIRST, ROUTER, SYSTEM_ID, Lsp, Node, Reach


class Names:
    """What each router was printed as, over all dumps."""

    def __init__(self) -> None:
        self.hostnames: dict[str, str] = {}
        """By system id."""
        self._aliases: dict[str, set[str]] = defaultdict(set)
        self._systems: dict[str, dict[str, None]] = defaultdict(dict)
        """By hostname, the system ids that have it."""

    def name(self, lsps: Sequence[Lsp]) -> None:
        """Put one dump's LSPs under their routers' full hostnames. A router's LSPs stand together."""
        latest: dict[str, str] = {}
        uses: dict[tuple[str, str], list[list[str]]] = defaultdict(list)
        for lsp in lsps:
            printed = lsp.node.system
            if lsp.node.pseudonode == ROUTER and lsp.fragment == FIRST and lsp.has_body:
                name = lsp.hostname or printed
                if lsp.system_id:
                    self._systems[name][lsp.system_id] = None
                    count = list(self._systems[name]).index(lsp.system_id) + 1
                else:
                    namesakes, addresses = uses[lsp.listing, name], lsp.router_ids + lsp.own_addresses
                    namesakes += [] if addresses in namesakes[-8:] else [addresses]
                    count = len(namesakes)
                latest[printed] = name if count == 1 else f"{name} ({count})"
                self._aliases[name].add(latest[printed])
                self._aliases[printed].add(latest[printed])
                if lsp.system_id:
                    self._aliases[lsp.system_id].add(latest[printed])
            lsp.node = Node(self._only(lsp.system_id) or latest.get(printed, printed), lsp.node.pseudonode)

    def settle(self, lsps: Sequence[Lsp]) -> None:
        """Name the LSPs that had no hostname beside them, and keep only the hostnames that name one router."""
        systems = {lsp.node.system for lsp in lsps if lsp.has_body}
        self.hostnames = {
            system: name for system, name in self.hostnames.items() if name in systems and f"{name} (2)" not in systems
        }
        for printed in list(self._aliases):
            if SYSTEM_ID.fullmatch(printed) and (name := self._only(printed)):
                self.hostnames[printed] = name
        for lsp in lsps:
            if lsp.node.system not in systems:
                lsp.node = Node(self._known(lsp.node.system), lsp.node.pseudonode)

    def name_neighbours(self, level: Sequence[Lsp]) -> None:
        """Give each neighbour its router's name. Refuses where a shared hostname leaves a doubt."""
        by_system: dict[str, list[Lsp]] = defaultdict(list)
        for lsp in level:
            by_system[lsp.node.system].append(lsp)
        settled = []
        for lsp in level:
            for reach in (*lsp.reaches, *lsp.risks):
                name = self._known(reach.node.system)
                if len(namesakes := self._aliases.get(reach.node.system, ())) > 1:
                    name = self._namesake(lsp, reach, {other: by_system.get(other, []) for other in namesakes})
                settled.append((reach, name))
        for reach, name in settled:
            reach.node = Node(name, reach.node.pseudonode)

    def _only(self, printed: str) -> str | None:
        names = self._aliases.get(printed, ())
        return min(names) if len(names) == 1 else None

    def _known(self, printed: str) -> str:
        return self.hostnames.get(printed) or self._only(printed) or printed

    def _namesake(self, lsp: Lsp, reach: Reach, namesakes: dict[str, list[Lsp]]) -> str:
        """Return the one that lists this node back, and where several do, the one at the far end's address."""
        back: dict[str, list[Reach]] = defaultdict(list)
        for name, lsps in namesakes.items():
            for other in lsps:
                if other.node.pseudonode == reach.node.pseudonode and other.node != lsp.node:
                    back[name] += [r for r in other.reaches if self._may_be(r.node, lsp.node)]
        names = [name for name, reaches in back.items() if reaches]
        # A router that changes its system id leaves its old LSP behind, with the same name and addresses.
        names = [name for name in names if not namesakes[name][0].unreachable] or names
        if len(names) > 1:
            names = [name for name in names if any(_are_ends(reach, other) for other in back[name])]
            if len(names) != 1 and reach.groups is None and reach.rank == min(r.rank for r in lsp.reaches):
                cause = f"several routers are named {reach.node.system[:60]!r}, and no address tells which is meant"
                raise InputError(f"{cause}; give them different hostnames, or turn dynamic hostnames off", reach.place)
        return names[0] if len(names) == 1 else reach.node.system

    def _may_be(self, printed: Node, node: Node) -> bool:
        names = {self._known(printed.system), *self._aliases.get(printed.system, ())}
        return printed.pseudonode == node.pseudonode and node.system in names


def _are_ends(one: Reach, other: Reach) -> bool:
    pairs = (one.address, other.neighbour_address), (one.neighbour_address, other.address)
    return any(near and near == far for near, far in pairs)
