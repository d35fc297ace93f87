"""Square tables, with a row and a column for each router."""

from collections.abc import Iterator

from sparehop.readers.document import Document
from sparehop.readers.figures import figure, is_blank, is_figure, required_figure
from sparehop.readers.syntax.rows import Row
from sparehop.readers.tables.sheet import Layout, decimal_of

_NO_LINK = {"inf", "infinity", "∞", "x", "-1"}

Matrix = tuple[list[str], list[Row]]
"""The routers, and for each its row of figures."""


def matrix_in(rows: list[Row]) -> Matrix | None:
    """Return the matrix that rows hold, if they do: named along both sides, or else with an empty diagonal."""
    for start in range(min(4, len(rows) - 2)):
        top, body = rows[start].cells, rows[start + 1 :]
        names = [row.cells[0] for row in body]
        if not any(map(is_figure, top)) and len(set(top)) == len(top) == len(body) and all(top) and _is_bare(body):
            return top, body
        heads = top[-len(names) :]
        if len(top) - len(names) in (0, 1) and len(set(names)) == len(names) and all(names) and {*heads} == {*names}:
            by_name = {row.cells[0]: row._replace(cells=row.cells[1:]) for row in body}
            matrix = heads, [by_name[name] for name in heads]
            if _has_empty_diagonal(matrix[1]) or not top[0] or not any(map(is_figure, names)):
                return matrix if all(_is_entry(cell) for cell in matrix[1][0].cells) else None
    return ([str(number) for number in range(1, len(rows) + 1)], rows) if _is_bare(rows) else None


def _is_bare(rows: list[Row]) -> bool:
    is_square = len(rows) > 2 and all(len(row.cells) == len(rows) for row in rows)
    return is_square and _has_empty_diagonal(rows) and all(_is_entry(cell) for cell in rows[0].cells)


def entries(
    document: Document, layout: Layout, matrix: Matrix, noun: str, most: float
) -> Iterator[tuple[str, str, float, str]]:
    """Yield the source, target, figure and place of each entry that is off the diagonal and not zero."""
    names, rows = matrix
    decimal = decimal_of(document, layout, ((cell, row.place) for row in rows for cell in row.cells))
    for source, row in zip(names, rows, strict=True):
        for target, cell in zip(names, row.cells, strict=False):
            if cell != "0" and source != target and not _is_absent(cell):
                place = f"{row.place}, column {target!r}"
                if number := required_figure(cell, noun, place, most, decimal):
                    yield source, target, number, place


def _is_absent(cell: str) -> bool:
    return is_blank(cell) or cell.casefold() in _NO_LINK


def _is_entry(cell: str) -> bool:
    return _is_absent(cell) or is_figure(cell)


def _has_empty_diagonal(rows: list[Row]) -> bool:
    diagonal = (row.cells[number] for number, row in enumerate(rows) if number < len(row.cells))
    return all(_is_absent(cell) or figure(cell.replace(",", ".")) == 0 for cell in diagonal)
