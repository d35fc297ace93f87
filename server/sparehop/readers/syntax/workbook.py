"""An Excel workbook as the text of each of its sheets."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterable
from typing import Any, NamedTuple

from sparehop.model.errors import InputError, LimitError
from sparehop.model.limits import MAX_FILE_BYTES, check_file_size
from sparehop.readers.limits import MAX_JOINED_BYTES, check_items

_MOST_SHEETS = 200


class Sheet(NamedTuple):
    """A sheet as CSV."""

    title: str
    text: str
    has_fractions: bool
    """Whether it has numbers that are written with a decimal point here."""


def is_workbook(data: bytes) -> bool:
    """Whether bytes are an .xlsx file."""
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def sheets_in(data: bytes) -> list[Sheet]:
    """Return the sheets that are shown and hold anything. A formula gives the value that was saved with it."""
    import openpyxl

    check_file_size(len(data))
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            sizes = {part.filename: part.file_size for part in archive.infolist()}
        # Only sheets are read as a stream; the other parts are held whole.
        held = sum(size for name, size in sizes.items() if "worksheets/" not in name and "media/" not in name)
        if sum(sizes.values()) > MAX_JOINED_BYTES or held > MAX_FILE_BYTES:
            raise LimitError("the workbook is too large once decompressed; save its tables as CSV")
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            check_items(len(book.worksheets), "sheets", _MOST_SHEETS)
            sheets, counter = [], _Counter()
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()  # Some tools state them wrongly.
                    sheets.append(_sheet(sheet.title, sheet.iter_rows(values_only=True), counter))
    except InputError:
        raise
    except Exception:  # openpyxl lets the errors of zip, XML and its own models through.
        raise InputError("the workbook is damaged or cut short; save it again, or save its tables as CSV") from None
    return [sheet for sheet in sheets if sheet.text.strip('",\n')]


class _Counter:
    cells = characters = 0


def _sheet(title: str, rows: Iterable[tuple[Any, ...]], counter: _Counter) -> Sheet:
    text, has_fractions = io.StringIO(), False
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in rows:
        counter.cells += len(row) + 1
        check_items(counter.cells, "cells")
        has_fractions |= any(isinstance(cell, float) and not cell.is_integer() for cell in row)
        cells = [_spelt(cell) for cell in row]
        counter.characters += sum(map(len, cells))
        check_file_size(counter.characters, "once decompressed")
        writer.writerow(cells if any(cells) else ())
    return Sheet(title, text.getvalue(), has_fractions)


def _spelt(cell: Any) -> str:
    # A line break within a cell would put the rows' numbers out.
    return "" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else str(cell).replace("\n", " ")
