"""The database as FRR gives it in JSON."""

from collections.abc import Iterator
from typing import Any

from sparehop.readers.linkstate.ospf.lsa import (
    Entry,
    Lsa,
    address_in,
    entry_kind,
    hexadecimal,
    is_aged,
    lsa_kind,
    whole,
)
from sparehop.readers.syntax.json_data import json_objects, mapping, records, text_of


def json_lsas(text: str, file: str) -> Iterator[Lsa]:
    """Yield the LSAs, under whichever VRF, instance and area they stand."""
    for content in json_objects(text):
        yield from _within(content, "", "", file)


def _within(value: Any, area: str, process: str, file: str) -> Iterator[Lsa]:
    record = mapping(value)
    if kind := lsa_kind(text_of(record, "lsaType")):
        yield _filled(Lsa(kind, area, process, text_of(record, "linkStateId")), record, file)
        return
    process = text_of(record, "ospfInstance", "vrfName") or process
    for key, child in record.items():
        if isinstance(child, dict | list):
            for item in records(child) if isinstance(child, list) else [child]:
                yield from _within(item, area or address_in(key), process, file)


def _filled(lsa: Lsa, record: dict[str, Any], file: str) -> Lsa:
    lsa.sequence = hexadecimal(text_of(record, "lsaSeqNumber"))
    lsa.expired = is_aged(text_of(record, "lsaAge"))
    lsa.advertiser = text_of(record, "advertisingRouter")
    lsa.declared = whole(text_of(record, "numOfLinks"))
    lsa.mask = text_of(record, "networkMask")
    lsa.metric = whole(text_of(record, "tos0Metric"))
    # FRR misspelt this key for several releases.
    attached = records(record.get("attachedRouters") or record.get("attchedRouters"))
    lsa.attached = [text_of(router, "attachedRouterId") for router in attached]
    lsa.entries = [
        Entry(
            entry_kind(text_of(link, "linkType")),
            f"{file}router {lsa.id[:50]}, link {number}",
            text_of(link, "neighborRouterId", "designatedRouterAddress", "networkAddress"),
            text_of(link, "routerInterfaceAddress", "networkMask"),
            text_of(link, "tos0Metric"),
        )
        for number, link in enumerate(records(record.get("routerLinks")))
    ]
    return lsa
