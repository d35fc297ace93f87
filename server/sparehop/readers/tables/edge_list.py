"""Tables without a header that is understood: two routers a row, and perhaps a figure."""

import re
from collections import Counter
from dataclasses import replace

from sparehop.readers.draft import Draft
from sparehop.readers.figures import is_figure
from sparehop.readers.syntax.rows import SPACES, Row
from sparehop.readers.tables.fit import NoTableError, check_not_adjacency, check_rows, no_table
from sparehop.readers.tables.headings import link_columns
from sparehop.readers.tables.sheet import Layout, is_edge

_MOST_TITLE_ROWS = 5
_WEIGHT = re.compile(r"""['"](?:metric|cost|weight)['"]: *(?:np\.\w+\()?([^,})]+)""")
_NOT_ENDS = {"id", "metric", "capacity", "length", "amount", "groups", "a_interface", "b_interface"}
_INTERFACE = re.compile(r"(?i)(?:e|eth|ethernet|et|ge|xe|gi|te|hu|fa|g|swp|ens|port|\w+ethernet|\w+gige)-?\d[\d/.:-]*")
_PAIR = re.compile(r"([^-<>=\u2013]+?) *(?:<?[-=\u2013]{1,2}>?|<>) *([^-<>=\u2013]+?):?")
_HEADER_ADVICE = ". A table needs a header such as 'source,target,metric', or rows of two routers and a figure"
_JOINERS = {"-", "--", "---", "->", "<->", "<-->", "-->", "=>", "<=>", "\u2013", "\u2192", "\u2194"}
_BEFORE_A_FIGURE = {"", "cost", "metric", "weight"}


def by_position(
    draft: Draft, layout: Layout, rows: list[Row], third: str, *, is_guess: bool = False
) -> tuple[Layout, list[Row]]:
    """Return the layout of rows whose third cell is the field `third`, and those of the rows that are data.

    Where it `is_guess` that the text is a table at all, all of it must fit.
    """
    margin = min(
        (next(at for at, cell in enumerate(row.cells) if cell) for row in rows if len(row.cells) > 1), default=0
    )
    rows = [row._replace(cells=_tidied(row.cells[margin:] if len(row.cells) > margin else row.cells)) for row in rows]
    rows = _with_pairs_apart(draft, _without_numbers(rows))
    if all(len(row.cells) in (4, 5) and all(map(_INTERFACE.fullmatch, row.cells[1:4:2])) for row in rows):
        draft.warn("the columns were read as router, interface, router, interface")
        return replace(layout, columns={"a": 0, "a_interface": 1, "b": 2, "b_interface": 3, third: 4}), rows
    if is_guess:
        check_not_adjacency(rows, layout.delimiter)
    start = next((at for at in range(min(len(rows), _MOST_TITLE_ROWS + 1)) if _starts_data(rows, at)), None)
    if start is None or 2 * sum(is_edge(row.cells) for row in rows[start:]) <= len(rows) - start:
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        is_table = layout.delimiter != SPACES and len(rows) > 1 and 4 * max(widths.values(), default=0) > 3 * len(rows)
        raise no_table(_HEADER_ADVICE if is_table else "", rows[0].place if rows else None)
    first = rows[start].cells
    if len(first) == 2 and len(first[1]) > 2 and not _recurs(rows, start):
        start += not {"metric", "capacity", "amount"}.isdisjoint(link_columns(first[1:]))
    for row in rows[:start]:
        is_header = len(row.cells) >= len(first) and (layout.delimiter != SPACES or row is rows[start - 1])
        if is_header and not _NOT_ENDS.isdisjoint(link_columns(row.cells[:2])):
            if layout.delimiter == SPACES:
                raise no_table("", row.place)
            raise NoTableError(
                "the header does not name both ends of a link; call them 'source' and 'target'", row.place
            )
        draft.warn("lines above the first link were taken for a title or a header", row.place)
    rows = rows[start:]
    if is_guess:
        odd = [row for row in rows if len(row.cells) > 1 and not is_edge(row.cells)]
        if start > len(rows) + 1 or len(odd) > 1 + len(rows) // 10:
            raise no_table("", (odd or rows)[0].place)
        check_rows(rows, layout.delimiter, start)
    for row in rows:
        if layout.delimiter == SPACES and len(row.cells) > 3 and not is_edge(row.cells):
            raise no_table(". In a list of links, a name that has spaces needs quotation marks", row.place)
        if len(row.cells) > 3:
            draft.warn("without a header, columns after the third are not used", row.place)
    if len(rows) > 3 and len(rows[0].cells) == 2 and not _recurs(rows, 0):
        draft.warn(f"{rows[0].place} was read as a link; if it is a header, use the words 'source' and 'target'")
    return replace(layout, columns={"a": 0, "b": 1, third: 2}), rows


def _tidied(cells: list[str]) -> list[str]:
    if len(cells) > 2 and cells[1] in _JOINERS:
        cells = [cells[0], cells[2].removesuffix(":"), *cells[3:]]
    if len(cells) == 4 and cells[2].lower().rstrip(":=") in _BEFORE_A_FIGURE:
        cells = [*cells[:2], cells[3]]
    if len(cells) == 3:
        cells = [*cells[:2], cells[2].removesuffix(";")]
    if len(cells) > 2 and cells[2].startswith("{"):
        weight = _WEIGHT.search(", ".join(cells[2:]))
        return cells[:2] + ([weight[1].strip()] if weight else [])
    return cells


def _without_numbers(rows: list[Row]) -> list[Row]:
    """Drop a first column that numbers the rows, where the third holds routers and so cannot be the figure."""
    is_numbered = all(len(row.cells) > 2 and row.cells[0].isdecimal() and not is_edge(row.cells) for row in rows)
    if is_numbered and len({row.cells[0] for row in rows}) == len(rows) > 1 and len(rows[0].cells) > 3:
        return [row._replace(cells=row.cells[1:]) for row in rows]
    return rows


def _with_pairs_apart(draft: Draft, rows: list[Row]) -> list[Row]:
    """Split first cells such as `A-B`, if every row has one, with at most a figure beside it, and routers recur."""
    body = rows[1:] if rows and not _PAIR.fullmatch(rows[0].cells[0][:200]) else rows
    split = []
    for row in body:
        pair = _PAIR.fullmatch(row.cells[0][:200])
        if not pair or len(row.cells) > 2 or not all(map(is_figure, row.cells[1:])):
            return rows
        split.append(row._replace(cells=[pair[1], pair[2], *row.cells[1:]]))
    if {row.cells[0] for row in split}.isdisjoint(row.cells[1] for row in split):
        return rows
    draft.warn("the first column was read as both ends of a link", repr(body[0].cells[0]))
    return [*rows[: len(rows) - len(body)], *split]


def _starts_data(rows: list[Row], at: int) -> bool:
    cells, below = rows[at].cells, rows[at + 1 :]
    if not is_edge(cells):
        # A first link with a bad figure is still a link, and is refused as one.
        return len(cells) == 3 and bool(below) and all(cells) and _recurs(rows, at) and is_edge(below[0].cells)
    if len(cells) > 2 or not below or not all(len(row.cells) > 2 for row in below):
        return True
    # Two words above rows of three are a title, and two numbers are the counts of routers and links.
    return _recurs(rows, at) and cells[1] != str(len(below))


def _recurs(rows: list[Row], at: int) -> bool:
    ends = set(rows[at].cells[:2])
    return any(not ends.isdisjoint(row.cells[:2]) for row in rows[at + 1 :])
