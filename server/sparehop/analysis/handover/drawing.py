"""The report's map: where each router, link and name goes on a sheet."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from rich.cells import cell_len

from sparehop.analysis.handover.survey import Survey
from sparehop.readers.placing.placement import placed

WIDTH, _TALLEST, _MARGIN = 720, 620, 44
_LETTER, _LINE = 5.6, 11
_LONGEST_NAME = 24
_MOST_NAMES = 120


class Dot(NamedTuple):
    """A router. `look` is `full`, `partial`, `none` or `plain`, by how many of its pairs are protected."""

    at: complex
    look: str
    is_cut: bool
    title: str


class Line(NamedTuple):
    """A link, bowed through `bend` so that parallel ones stay apart. `look` is `cut`, `hot` or `plain`."""

    start: complex
    bend: complex
    end: complex
    look: str


class Name(NamedTuple):
    """A label, by the middle of its baseline."""

    at: complex
    text: str


class Drawing:
    """A network fitted to the width of a page."""

    def __init__(self, survey: Survey) -> None:
        graph = survey.planner.graph
        points = [complex(router.x or 0, router.y or 0) for router in placed(graph.topology).routers]
        low = complex(min(point.real for point in points), min(point.imag for point in points))
        span = complex(max(point.real for point in points), max(point.imag for point in points)) - low
        scale = min((WIDTH - 2 * _MARGIN) / (span.real or 1), (_TALLEST - _MARGIN) / (span.imag or 1), 1.5)
        self.width, self.height = WIDTH, round(span.imag * scale + _MARGIN)
        corner = complex(WIDTH - span.real * scale, _MARGIN) / 2
        at = {router: corner + (point - low) * scale for router, point in zip(graph.ids, points, strict=True)}
        self.radius = 5.5 if graph.size <= 100 else 3.5 if graph.size <= 400 else 2.2

        cuts = survey.cuts()
        cut_routers = {router for cut in cuts for router in cut.failed.routers}
        looks = {row.worse.link: "hot" for row in survey.hot_links() if row.worse.overloaded}
        looks |= {link: "cut" for cut in cuts for link in cut.failed.links}
        self.lines = sorted(_lines(survey, at, looks), key=lambda line: line.look != "plain")
        shares = {row.id: row.link_protected / row.pairs for row in survey.coverage.routers if row.pairs}
        self.dots = [
            Dot(at[router], _look(shares.get(router)), router in cut_routers, label)
            for router, label in zip(graph.ids, graph.labels, strict=True)
        ]
        self.looks = {dot.look for dot in self.dots} | {line.look for line in self.lines}
        self.has_cut_router = bool(cut_routers)
        by_weight = sorted(range(graph.size), key=lambda r: (not self.dots[r].is_cut, -len(graph.arcs_from[r])))
        self.names = list(self._names([self.dots[router] for router in by_weight[:_MOST_NAMES]]))

    def _names(self, dots: list[Dot]) -> Iterator[Name]:
        """Put each name on the first side of its router that is free, or leave it out."""
        taken = [(dot.at, complex(self.radius, self.radius)) for dot in self.dots]
        for dot in dots:
            text = dot.title if len(dot.title) <= _LONGEST_NAME else f"{dot.title[: _LONGEST_NAME - 1]}…"
            half, gap = complex(cell_len(text) * _LETTER, _LINE) / 2, self.radius + 4
            for offset in ((half.imag + gap) * 1j, -(half.imag + gap) * 1j, half.real + gap, -half.real - gap):
                middle = dot.at + offset
                is_free = all(
                    abs((middle - other).real) >= (half + size).real or abs((middle - other).imag) >= (half + size).imag
                    for other, size in taken
                )
                if is_free and half.real <= middle.real <= WIDTH - half.real:
                    taken.append((middle, half))
                    yield Name(middle + 3.5j, text)
                    break


def _look(share: float | None) -> str:
    return "plain" if share is None else "full" if share == 1 else "partial" if share else "none"


def _lines(survey: Survey, at: dict[str, complex], looks: dict[str, str]) -> Iterator[Line]:
    links = survey.plan.topology.links
    bundles, drawn = Counter(frozenset((link.a, link.b)) for link in links), Counter[frozenset[str]]()
    for link in links:
        ends = frozenset((link.a, link.b))
        start, end = (at[router] for router in sorted(ends))
        aside = (drawn[ends] - (bundles[ends] - 1) / 2) * min(14, 40 / bundles[ends])
        drawn[ends] += 1
        bend = (start + end) / 2 + aside * 1j * (end - start) / (abs(end - start) or 1)
        yield Line(start, bend, end, looks.get(link.id, "plain"))
