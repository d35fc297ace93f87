"""The database as BIRD's `show ospf state` prints it: each router and LAN with its links, without addresses."""

import re
from collections.abc import Iterator
from itertools import pairwise

from sparehop.readers.linkstate.ospf.lsa import Entry, Lsa, entry_kind, whole
from sparehop.readers.linkstate.segments import IPV4
from sparehop.readers.syntax.terminal import screen_lines

_AREA = re.compile(rf"area ({IPV4})")
_NODE = re.compile(r"(router|network) (\S+)")
_LINK = re.compile(r"(router|vlink|network|stubnet|xnetwork|external|nssa-ext) (\S+) metric2? (\d+)")
_PREFIX_KINDS = {"xnetwork": "summary", "external": "external", "nssa-ext": "external"}


def bird_lsas(text: str, file: str) -> Iterator[Lsa]:
    """Yield the LSAs that BIRD's picture of each area stands for."""
    area, found = "", []
    lsa = Lsa("", area)
    for (number, _, line), (_, _, below) in pairwise([*screen_lines(text), (0, 0, "")]):
        if heading := _AREA.fullmatch(line):
            area, lsa = heading[1], Lsa("", area)
        elif line == "other ASBRs":
            area, lsa = "", Lsa("", area)
        elif link := _LINK.match(line):
            if link[1] in _PREFIX_KINDS:
                found.append(Lsa(_PREFIX_KINDS[link[1]], area, id=link[2], advertiser=lsa.id, metric=whole(link[3])))
            elif link[1] == "stubnet":
                address, _, length = link[2].partition("/")
                lsa.entries.append(Entry("stub", f"{file}line {number}", address, length, link[3]))
            else:
                lsa.entries.append(Entry(entry_kind(link[1]), f"{file}line {number}", link[2], "", link[3]))
        elif node := _NODE.fullmatch(line):
            # A LAN's members are spelt as the heading of a router is, but no distance follows them.
            if node[1] == "router" and not below.startswith(("distance", "unreachable")) and lsa.kind == "network":
                lsa.attached.append(node[2])
            else:
                found.append(lsa := Lsa(node[1] if area else "", area, id=node[2]))
        elif line.startswith("dr "):
            lsa.advertiser = line.removeprefix("dr ")
    return (lsa for lsa in found if lsa.kind)
