"""pyNTM's model file: tables of interfaces, nodes, demands and RSVP LSPs, each under its name."""

import re
from collections.abc import Iterator

from sparehop.model.errors import InputError
from sparehop.model.limits import MAX_METRIC
from sparehop.readers.document import Document
from sparehop.readers.draft import Draft, Fields
from sparehop.readers.figures import figure, required_figure
from sparehop.readers.graphs import check_graph_size
from sparehop.readers.links import add_directions

_COLUMNS = {
    "INTERFACES_TABLE": ("node_object_name", "remote_node_object_name", "name", "cost", "capacity"),
    "NODES_TABLE": ("name",),
    "DEMANDS_TABLE": ("source", "dest", "traffic"),
    "RSVP_LSP_TABLE": ("source", "dest"),
}
"""The columns that each table starts with. pyNTM reads them by position."""
_TABLE = re.compile(rf'(?i) *"?({"|".join(_COLUMNS).replace("_", "[_ ]")})\b')


def read(document: Document, draft: Draft) -> None:
    """Read an interface for each direction of a link; the two have the same circuit id."""
    directions: list[tuple[Fields, str]] = []
    demands = []
    points = {}
    for table, cells, others, place in _rows(document):
        if table == "INTERFACES_TABLE":
            link: Fields = {"a": cells[0], "b": cells[1], "a_interface": cells[2], "circuit": others.get("circuit_id")}
            link["metric"] = required_figure(cells[3], "cost", place, MAX_METRIC)
            if capacity := required_figure(cells[4], "capacity", place, 1e18):
                link["capacity"] = capacity
            directions.append((link, place))
            check_graph_size(0, len(directions))
        elif table == "NODES_TABLE":
            draft.router(cells[0])
            points[cells[0]] = figure(others.get("lon", "")) or 0, figure(others.get("lat", "")) or 0
        elif table == "DEMANDS_TABLE":
            demands.append((cells[0], cells[1], required_figure(cells[2], "traffic", place, 1e18), place))
        else:
            draft.warn(
                "RSVP LSPs are not modelled, so traffic follows the IGP in place of", f"{cells[0]} to {cells[1]}"
            )
    add_directions(draft, directions)
    on_map = all(abs(x) <= 180 and abs(y) <= 90 for x, y in points.values())
    for router, (x, y) in points.items() if any(map(any, points.values())) else ():
        draft.router(router, **({"longitude": x, "latitude": y} if on_map else {"x": x, "y": 0 - y}))
    for demand in demands:
        draft.demand(*demand)


def _rows(document: Document) -> Iterator[tuple[str, list[str], dict[str, str], str]]:
    """Yield each row's table, its cells, the same by their headings, and its place."""
    table, header = "", None
    for number, line in enumerate(document.text.split("\n"), 1):
        cells = re.findall(r'[^\s,;"]+', line)
        if name := _TABLE.match(line):
            table, header = name[1].upper().replace(" ", "_"), None
        elif cells and table and header is None:
            header = cells
        elif cells and header:
            if len(cells) < len(_COLUMNS[table]):
                raise InputError(f"a row of {table} needs {', '.join(_COLUMNS[table])}", f"line {number}")
            yield table, cells, dict(zip(header, cells, strict=False)), f"line {number}"
