"""Tables of demands: a source, a target and an amount a row, or a traffic matrix."""

import reprlib
from collections.abc import Iterator
from dataclasses import replace

from sparehop.model.errors import InputError
from sparehop.readers.document import Document
from sparehop.readers.draft import Draft, is_prefix
from sparehop.readers.figures import is_blank
from sparehop.readers.limits import MAX_DEMANDS
from sparehop.readers.syntax.rows import Row
from sparehop.readers.tables.edge_list import by_position
from sparehop.readers.tables.matrix import entries, matrix_in
from sparehop.readers.tables.records import checked_id
from sparehop.readers.tables.sheet import Layout, body_of, layout_of, records_of, warn_of_unused


def read(document: Document, draft: Draft) -> None:
    """Read demands. Unless the same file holds the network, their routers are references to be matched with one."""
    layout = layout_of(document)
    rows = body_of(document, layout, draft, most=MAX_DEMANDS)
    matrix = matrix_in([layout.header, *rows] if layout.header else rows)
    found = entries(document, layout, matrix, "amount", 1e18) if matrix else _listed(document, layout, draft, rows)
    for source, target, amount, place in found:
        if not draft.links:
            draft.router(checked_id(source, place))
            if not is_prefix(target):
                draft.router(checked_id(target, place))
        draft.demand(source, target, amount, place)
    if not draft.demands:
        raise InputError("the table has no demands")


def _listed(document: Document, layout: Layout, draft: Draft, rows: list[Row]) -> Iterator[tuple[str, str, float, str]]:
    if layout.header is None:
        layout, rows = by_position(draft, layout, rows, "amount")
    elif layout.lists_routers:
        raise InputError("a table of demands needs the columns source, target and amount", layout.header.place)
    ends = {end: layout.columns[end] for end in "ab"}
    named = (layout.columns[field] for field in ("amount", "capacity", "metric") if field in layout.columns)
    layout = replace(layout, columns=ends | {"amount": next(named, max(ends.values()) + 1)})
    records = records_of(document, layout, draft, rows)
    warn_of_unused(draft, records, layout.columns)
    for row in rows:
        cells = records.cells(row.cells)
        if len(cells) < 3 or is_blank(cells["amount"]):
            draft.warn("rows that lack a source, a target or an amount were left out", row.place)
        elif (amount := records.rate("amount", cells["amount"])) is None or not 0 <= amount <= 1e18:
            raise InputError(f"the amount {reprlib.repr(cells['amount'])} is not a number from 0 to 1e18", row.place)
        else:
            yield cells["a"], cells["b"], amount, row.place
