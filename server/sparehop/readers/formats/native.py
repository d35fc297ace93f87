"""Sparehop's own topology file."""

import re
import reprlib
from collections import defaultdict
from functools import cache
from itertools import islice
from typing import Any

from sparehop.model.errors import InputError, listing, suggestion
from sparehop.model.limits import check_counts
from sparehop.model.text import counted
from sparehop.model.topology import Demand, Link, Prefix, Record, Router, Topology
from sparehop.model.validation import validated
from sparehop.readers.document import Document
from sparehop.readers.draft import ROUTING_FIELDS, Draft, Fields, defaults
from sparehop.readers.figures import figure
from sparehop.readers.limits import MAX_DEMANDS, check_items

FORMAT = "sparehop/1"

_LISTS: dict[str, type[Record]] = {"routers": Router, "links": Link, "demands": Demand}
_FIGURES = {"weight", "x", "y", "longitude", "latitude", "metric", "reverse_metric", "capacity", "amount"}
_MOST_NAMED = 20

_Unknown = dict[tuple[str, type[Record]], list[str]]
"""For each unknown field of a kind of record, the places that have it."""


def read(document: Document, draft: Draft) -> None:
    """Read the file as it stands: nothing is laid out, paired or renumbered."""
    if not isinstance(document.json, dict):
        raise InputError(f'a Sparehop file is one JSON object, with "format": "{FORMAT}"')
    _check_format(document.json.get("format"))
    unknown: _Unknown = defaultdict(list)
    content = _known_fields(document.json, Topology, "the top level", unknown)
    lists = {key: content[key] for key in _LISTS if isinstance(content.get(key), list)}
    check_counts(len(lists.get("routers", ())), len(lists.get("links", ())))
    check_items(len(lists.get("demands", ())), "demands", MAX_DEMANDS)
    for key, items in lists.items():
        content[key] = [
            _known_fields(item, _LISTS[key], f"{key[:-1]} {number}", unknown) if isinstance(item, dict) else item
            for number, item in enumerate(items, 1)
        ]
    for (key, model), places in islice(unknown.items(), _MOST_NAMED):
        hint = suggestion(key, model.model_fields)
        draft.warn(f"the unknown field {reprlib.repr(key)}{hint} was left out: {listing(places)}")
    if len(unknown) > _MOST_NAMED:
        draft.warn(f"{counted(len(unknown) - _MOST_NAMED, 'more unknown field')} went the same way")
    if not content.get("routers"):
        raise InputError("the network has no routers", '"routers"')
    draft.finished = validated(Topology, content)


def _check_format(given: Any) -> None:
    if given is None:
        raise InputError(f'the field "format" is missing; add "format": "{FORMAT}"', "the top level")
    if given != FORMAT:
        if isinstance(given, str) and re.fullmatch(r"sparehop/([2-9]|[1-9][\d.]{1,8})", given):
            raise InputError(
                f"{given!r} comes from a newer Sparehop; this one reads {FORMAT!r}, so upgrade it", "format"
            )
        raise InputError(f"must be {FORMAT!r}, not {reprlib.repr(given)}", "format")


@cache
def _field_names(model: type[Record]) -> frozenset[str]:
    return frozenset(model.model_fields)


def _known_fields(record: Fields, model: type[Record], place: str, unknown: _Unknown) -> Fields:
    # A link that leaves out its metric says that it is 1, also to a network that it is merged into.
    fields = defaults(model, ("metric", *ROUTING_FIELDS)) if model in (Router, Link) else {}
    for key, value in record.items():
        if key not in _field_names(model):
            unknown[key, model].append(place)
        elif key in _FIGURES and isinstance(value, str):
            number = figure(value) if "," not in value else None
            fields[key] = value if number is None else int(number) if number.is_integer() and number < 1e15 else number
        elif key in ("groups", "prefixes", "leaks") and isinstance(value, str):
            fields[key] = [value] if value else []
        elif key == "prefixes" and isinstance(value, list):
            fields[key] = [_known_fields(p, Prefix, place, unknown) if isinstance(p, dict) else p for p in value]
        elif key == "area" and isinstance(value, list) and all(isinstance(area, str) for area in value):
            fields[key] = ",".join(value) or None
        elif value is not None:
            fields[key] = value
    return fields
