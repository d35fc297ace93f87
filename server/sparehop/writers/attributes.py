"""Routers, links and the network itself as flat attributes, under the names that the readers know."""

import json
import re
from collections.abc import Iterable

from sparehop.model.topology import Link, Prefix, Router, Topology, tidy

Attributes = dict[str, str | int | float]

LINK_NAMES = {"area": "igp_area"}
"""A bare `area` may be a region, so the readers heed it only where all its values are numbers or levels."""


def of_router(router: Router) -> Attributes:
    """Return the fields that are set, without the id. Lists are joined by semicolons."""
    fields = router.model_dump(exclude_defaults=True, exclude={"id"})
    if router.prefixes:
        fields["prefixes"] = _joined(map(_spelt, router.prefixes))
    if router.leaks is not None:
        fields["leaks"] = _joined(router.leaks) or "none"
    return {field: str(value).lower() if isinstance(value, bool) else value for field, value in fields.items()}


def of_link(link: Link) -> Attributes:
    """Return the metric and the other fields that are set, without the ends."""
    fields = link.model_dump(exclude_none=True, exclude={"a", "b", "groups"})
    fields = {LINK_NAMES.get(field, field): value for field, value in fields.items()}
    return fields | ({"groups": _joined(link.groups)} if link.groups else {})


def _spelt(prefix: Prefix) -> str:
    metric = f" metric {tidy(prefix.metric)}" if prefix.metric else ""
    return f"{prefix.prefix}{metric}" + (f" area {prefix.area}" if prefix.area else "")


def _joined(items: Iterable[str]) -> str:
    return ";".join(
        '"' + item.replace('"', '""') + '"' if re.search(r'[;,|"]|^\W|\s$', item) else item for item in items
    )


def of_network(topology: Topology) -> Attributes:
    """Return the name and description, and the demands and pinned primaries as JSON."""
    fields = topology.model_dump(
        mode="json", exclude_defaults=True, include={"name", "description", "trees", "demands"}
    )
    return {key: value if isinstance(value, str) else json.dumps(value) for key, value in fields.items()}


def labelled(attributes: Attributes) -> Attributes:
    """Give a router's name under `label`, which is what drawing tools show."""
    return {"label" if key == "name" else key: value for key, value in attributes.items()}
