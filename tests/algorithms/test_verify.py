"""The verifier, on tables written by hand for this network. The primaries run toward d, and b-x is spare.

d - a - b
|       |
+------ x    lone
"""

import numpy as np
import pytest

from sparehop.algorithms.primaries.paths import Paths
from sparehop.algorithms.verify import verify
from sparehop.model.errors import VerificationError
from sparehop.model.graph import Graph
from sparehop.model.routing import Routing, Tables
from tests.support.networks import network

GRAPH = Graph(network("d-a a-b d-x b-x:2", {"lone": 1}))
ARCS = {
    GRAPH.ids[tail] + GRAPH.ids[head]: arc for arc, (tail, head) in enumerate(zip(GRAPH.tail, GRAPH.head, strict=True))
}
ARCS["nowhere"] = len(GRAPH.tail)

USUAL = {"a": "ad ab", "b": "ba bx", "x": "xd xb"}
INGRESS = {"ab": "bx", "bx": "xd", "xb": "ba"}
"""Every router is covered, and yet with a-d and x-d down a packet from x stops: x, b, a, b, x."""


def check(usual, ingress=None, *, loop_free=True, bound=3):
    def arcs(names):
        return tuple(ARCS[name] for name in names.split())

    rows = [arcs(usual.get(router, "")) for router in GRAPH.ids]
    tables = Tables(
        np.cumsum([0, *map(len, rows)]),
        np.array([arc for row in rows for arc in row]),
        np.array([min(len(row), 1) for row in rows]),
        np.array([len(row) > 1 for row in rows]),
        {ARCS[arrival]: arcs(table) for arrival, table in (ingress or {}).items()},
    )
    tree = Paths(GRAPH, "spt").primaries(0)
    verify(GRAPH, Routing(tree, tables, tree.preorder, bound), loop_free=loop_free)


def test_sound_detours_pass_and_the_same_tables_loop_without_their_ingress_tables():
    check(USUAL, INGRESS)
    with pytest.raises(VerificationError, match="tables toward 'd': packets can loop"):
        check(USUAL)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"d": "da"}, "the destination forwards"),
        ({"x": ""}, "a connected router has no table"),
        ({"a": "ad bx"}, "another router's link"),
        ({"a": "ad ad"}, "listed twice"),
        ({"b": "bx ba"}, "a primary is not first"),
        ({"b": "ba bx", "x": "xd xb"}, "can loop"),
    ],
)
def test_broken_usual_tables_are_rejected(change, fault):
    with pytest.raises(VerificationError, match=fault):
        check({"a": "ad", "b": "ba", "x": "xd", **change})


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"nowhere": "bx"}, "names no link"),
        ({"ab": "bx nowhere"}, "names no link"),
        ({"ab": ""}, "is empty"),
        ({"ab": "bx bx"}, "listed twice"),
        ({"ab": "xd"}, "another router's link"),
        ({"ad": "dx"}, "forwards nothing"),
        ({"ba": "ad"}, "on their primary path"),
        ({"ab": "ba"}, "can loop"),
        ({"ab": "bx ba"}, "can loop"),
        ({"bx": "xd xb"}, "can loop"),
    ],
)
def test_broken_ingress_tables_are_rejected(change, fault):
    with pytest.raises(VerificationError, match=fault):
        check(USUAL, INGRESS | change)


def test_a_detour_that_ends_at_the_failed_link_is_rejected():
    with pytest.raises(VerificationError, match="the detour of 'x' drops its packets"):
        check({"a": "ad", "b": "ba", "x": "xd xb"}, {"xb": "bx", "bx": "xd"})


def test_a_scheme_that_may_loop_must_still_deliver_when_one_link_fails():
    check({"a": "ad", "b": "ba bx", "x": "xd xb"}, loop_free=False)
    with pytest.raises(VerificationError, match="leads back to its router"):
        check({"a": "ad ab", "b": "ba", "x": "xd"}, loop_free=False)


def test_a_bound_below_what_is_covered_is_rejected():
    with pytest.raises(VerificationError, match="than the bound allows"):
        check(USUAL, INGRESS, bound=2)
