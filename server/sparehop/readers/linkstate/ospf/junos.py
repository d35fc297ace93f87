"""The database as Junos prints it: a row for each LSA, with its body below."""

import re
from collections.abc import Iterator

from sparehop.readers.linkstate.ospf.lsa import Entry, Lsa, entry_kind, is_aged, lsa_kind, whole
from sparehop.readers.linkstate.segments import IPV4
from sparehop.readers.syntax.terminal import screen_lines

_AREA = re.compile(r"OSPF (?:link state )?database, [Aa]rea ([\d.]+)")
_HEADER = re.compile(rf"(\w+)\s*+\*?\s*+({IPV4})\s++({IPV4})\s++0x([\da-f]{{1,8}})\s++(\d+)")
_ENTRY = re.compile(rf"id ({IPV4}), data ({IPV4}), [Tt]ype (\w+)")
_FIELD = re.compile(r"(link count|Default metric:|TOS 0 metric|^mask|^attached router) ([\d.]+)")


def junos_lsas(text: str, file: str) -> Iterator[Lsa]:
    """Yield the LSAs of `show ospf database extensive` or `detail`."""
    area = ""
    found = [lsa := Lsa("", area)]
    for number, _, line in screen_lines(text):
        if header := _HEADER.match(line):
            lsa = Lsa(lsa_kind(header[1]), area, "", header[2], header[3], int(header[4], 16), is_aged(header[5]))
            found.append(lsa)
        elif entry := _ENTRY.match(line):
            lsa.entries.append(Entry(entry_kind(entry[3]), f"{file}line {number}", entry[1], entry[2]))
        elif heading := _AREA.search(line):
            area = heading[1]
        elif field := _FIELD.search(line):
            _set(lsa, field[1], field[2])
    return (lsa for lsa in found if lsa.kind)


def _set(lsa: Lsa, label: str, value: str) -> None:
    if label == "link count":
        lsa.declared = whole(value)
    elif label == "mask":
        lsa.mask = value
    elif label == "attached router":
        lsa.attached.append(value)
    elif lsa.entries:
        lsa.entries[-1].metric = lsa.entries[-1].metric or value
    else:
        lsa.metric = whole(value)
