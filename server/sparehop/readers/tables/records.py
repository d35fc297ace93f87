"""From a row of text, or a node's or an edge's attributes, to the fields of a router or a link."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sparehop.model.errors import InputError
from sparehop.model.limits import MAX_METRIC, MAX_TEXT_LENGTH
from sparehop.readers.draft import Draft, Fields
from sparehop.readers.figures import figure, is_blank, rate, required_figure
from sparehop.readers.links import END_FIELDS
from sparehop.readers.tables.headings import Columns, unit_in
from sparehop.readers.tables.routing import area_in, flag_in, items_in, level_in, prefixes_in

ROUTER_FIELDS: tuple[str, ...] = ("name", "weight", "x", "y", "longitude", "latitude", "loopback", "loopback6")
ROUTER_FIELDS += ("prefixes", "transit", "drained", "attached", "leaks")

_COORDINATES = {"x": 1e12, "y": 1e12, "longitude": 180, "latitude": 90}


@dataclass
class Records:
    """Reads rows of cells that stand under the same headings."""

    draft: Draft
    headings: Sequence[str]
    columns: Columns
    decimal: str = "."

    def __post_init__(self) -> None:
        self._units = {
            field: unit_in(self.headings[at]) for field, at in self.columns.items() if at < len(self.headings)
        }

    def cells(self, row: Sequence[str]) -> dict[str, str]:
        """Return a row's filled cells by field."""
        return {
            field: row[position] for field, position in self.columns.items() if position < len(row) and row[position]
        }

    def use_as_metric(self, field: str) -> None:
        """Let another column stand in for a missing metric, and say so."""
        self.columns["metric"] = self.columns.pop(field)
        self.draft.warn(f"there is no metric, so {self.headings[self.columns['metric']][:50]!r} was read as the metric")

    def settle_areas(self, cells: Iterable[str]) -> None:
        """A column called `area` or `level` counts only if all its cells are such, since it may list regions."""
        heading = self.headings[self.columns["maybe_area"]]
        areas = [area_in(cell) for cell in cells if not is_blank(cell)]
        # Levels 1 and 2 without their letter could as well be floors or tiers.
        is_sure = all(area and (area[0] == "L" or "level" not in heading.lower()) for area in areas)
        if not is_sure and "area" in heading.lower():
            self.draft.warn(f"{heading[:50]!r} holds names, so it was not used; call it 'OSPF area' if it is that")
        if not is_sure or not {"area", "level"}.isdisjoint(self.columns):
            del self.columns["maybe_area"]

    def router(self, cells: dict[str, str], place: str, prefix: str = "") -> Fields:
        """Return a router's fields, without its id."""
        fields: Fields = {}
        for field in ROUTER_FIELDS:
            text = cells.get(prefix + field, "")
            if field == "leaks" and text.lower() == "none":
                fields[field] = []
            elif not text or (field != "name" and is_blank(text)):
                continue
            elif field in ("prefixes", "leaks"):
                if (entries := prefixes_in(text)) is None:
                    self.draft.warn("lists of prefixes that hold anything else were left out", place)
                else:
                    fields[field] = entries if field == "prefixes" else [entry["prefix"] for entry in entries]
            elif field in ("transit", "drained", "attached"):
                if (flag := flag_in(text)) is None:
                    self.draft.warn(f"values of {field!r} that are neither true nor false were left out", place)
                else:
                    fields |= {"transit": not flag} if field == "drained" else {field: flag}
            elif field == "weight":
                fields[field] = required_figure(text, "weight", place, 1e9, self.decimal)
            elif field not in _COORDINATES:
                fields[field] = text
            elif (number := self._coordinate(text)) is not None and abs(number) <= _COORDINATES[field]:
                fields[field] = number
            else:
                self.draft.warn("coordinates that are no number or out of range were left out", place)
        return fields

    def link(self, a: str, b: str, cells: dict[str, str], place: str) -> Fields:
        """Return a link's fields."""
        fields: Fields = {"a": a, "b": b}
        for field, text in cells.items():
            if field == "id" or field in END_FIELDS or (field == "area" and text != "-"):
                fields[field] = checked_id(text, place)
            elif is_blank(text):
                continue
            elif field == "maybe_area":
                fields["area"] = area_in(text)
            elif field == "level" and (level := level_in(text)):
                fields["area"] = level
            elif field in ("metric", "reverse_metric"):
                fields[field] = required_figure(text, field.replace("_", " "), place, MAX_METRIC, self.decimal)
            elif field == "groups":
                fields[field] = items_in(text)
            elif field == "capacity":
                if (capacity := self.rate(field, text)) and 0 < capacity <= 1e18:
                    fields[field] = capacity
                else:
                    self.draft.warn("capacities that are not a positive figure were left out", place)
        return fields

    def rate(self, field: str, text: str) -> float | None:
        """Return a capacity or an amount, heeding a unit in the cell or in its heading."""
        return rate(text, self.decimal, self._units.get(field, ""))

    def _coordinate(self, text: str) -> float | None:
        # Nobody groups the thousands of a coordinate, so either mark is the decimal one.
        return figure(text.rstrip("°").replace(",", "."))


def checked_id(text: str, place: str) -> str:
    """Return an identifier, or refuse one that is too long."""
    if len(text) > MAX_TEXT_LENGTH:
        raise InputError(f"{text[:20]!r}... is longer than the limit of {MAX_TEXT_LENGTH:,} characters", place)
    return text
