"""The database as FRR gives it in JSON."""

import re
from typing import Any

from sparehop.model.errors import InputError
from sparehop.readers.linkstate.isis.lsp import (
    LSP_ID,
    NARROW,
    NODE,
    OTHER_TOPOLOGY,
    WIDE,
    Capture,
    Lsp,
    Reach,
    Route,
    lsp_in,
    node_in,
    set_state,
)
from sparehop.readers.syntax.json_data import json_objects, mapping, records, text_of


def add_json(capture: Capture, text: str, file: str) -> None:
    """Add the LSPs of `show isis database detail json`."""
    for content in json_objects(text):
        for area in (area for vrf in (content, *records(content.get("vrfs"))) for area in records(vrf.get("areas"))):
            for level in records(area.get("levels")):
                if "lsp" in level:
                    raise InputError(
                        "this release of FRR keeps only the last LSP and its last neighbour in JSON; "
                        "capture `show isis database detail` without `json`"
                    )
                listing = f"{file}LSP {len(capture.lsps)}"
                for record in records(level.get("lsps")):
                    if lsp_id := LSP_ID.fullmatch(text_of(mapping(record.get("lsp")), "id")[:300]):
                        instance = text_of(mapping(area.get("area")), "name")
                        capture.lsps.append(lsp := lsp_in(lsp_id, instance, text_of(level, "id"), listing))
                        _fill(lsp, record, f"{file}LSP {lsp_id[0]}")


def _fill(lsp: Lsp, record: dict[str, Any], place: str) -> None:
    set_state(lsp, " ".join(text_of(record, key)[:20] for key in ("seqNumber", "chksum", "holdtime", "attPOl")))
    lsp.hostname = text_of(record, "hostname")
    lsp.router_ids = list(filter(None, [text_of(record, "teRouterId")]))
    lsp.own_addresses = list(filter(None, [text_of(record, "ipv4")]))
    for item in (item for key in ("extIpReach", "ipv6Reach") for item in records(record.get(key))):
        if re.fullmatch("[0-9]{1,10}", metric := text_of(item, "ipReachMetric", "metric")):
            is_down = item.get("down") in (True, "yes")
            lsp.routes.append(Route(text_of(item, "ipReach", "prefix"), int(metric), is_down))
    for key, rank in (("extReach", WIDE), ("oldReachStyle", NARROW)):
        for item in records(record.get(key)):
            if node := re.fullmatch(NODE, text_of(item, "id", "isReach")[:300]):
                usual = text_of(item, "mtName") in ("", "ipv4-unicast") and text_of(item, "mtId") != "MT"
                near, far, near6 = (
                    text_of(item, name) or None for name in ("localIfaceIp", "remoteIfaceIp", "localIfaceIpv6")
                )
                metric, counted_as = text_of(item, "metric"), rank if usual else OTHER_TOPOLOGY
                lsp.reaches.append(Reach(node_in(node), metric, place, counted_as, near, far, near6))
    lsp.has_body = bool(lsp.hostname or lsp.reaches or lsp.routes)
