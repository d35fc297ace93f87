"""A place on the canvas for every router."""

import math
from statistics import median

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from sparehop.model.geography import LINK_LENGTH, mercator
from sparehop.model.spacing import Spacing
from sparehop.model.topology import Topology
from sparehop.readers.placing.layout import Points, fitted, free_layout, packed, ring

GAP = 36
"""Pixels that a newly placed router keeps from every other."""

_LARGEST_MAP_SCALE = 1e6
_MOST_GROWTH = 3
_EDGE = 1e9
_LARGEST_RING = 20
_PARTS_REFINED = 100
"""Past this many parts, each gets less refinement and small ones are rings, so that the whole takes about as long."""


def placed(topology: Topology) -> Topology:
    """Return the topology with x and y on every router. Those that have both stay where they are.

    Longitude and latitude are projected, all at one scale. The rest are laid out near their placed neighbours.
    The same topology always gives the same positions.
    """
    drawn = {r.id: complex(r.x, r.y) for r in topology.routers if r.x is not None and r.y is not None}
    if len(drawn) == len(topology.routers):
        return topology
    projected = _projected(topology, drawn)
    canvas = Spacing(GAP)
    for point in drawn.values():
        canvas.occupy(point)
    new = canvas.take(projected)
    new |= canvas.take(_laid_out(topology, drawn | new))
    routers = (
        router.model_copy(update={"x": _pixels(new[router.id].real), "y": _pixels(new[router.id].imag)})
        if router.id in new
        else router
        for router in topology.routers
    )
    return topology.model_copy(update={"routers": tuple(routers)})


def _pixels(value: float) -> float:
    return round(max(-_EDGE, min(_EDGE, value)), 1)


def _projected(topology: Topology, drawn: dict[str, complex]) -> dict[str, complex]:
    """Return the map positions of the routers not yet drawn, if the drawn ones are on a map too."""
    on_map = {
        router.id: complex(*mercator(router.longitude, router.latitude))
        for router in topology.routers
        if router.longitude is not None and router.latitude is not None
    }
    if drawn:
        ratios = [drawn[router] / point for router, point in on_map.items() if router in drawn and abs(point) > 1e-6]
        scale = median([ratio.real for ratio in ratios] or [0])
        if scale <= 0 or median(abs(ratio - scale) for ratio in ratios) > 0.02 * scale:
            return {}
    else:
        lengths = [abs(on_map[link.a] - on_map[link.b]) for link in topology.links if {link.a, link.b} <= on_map.keys()]
        points = np.array(list(on_map.values()) or [0])
        typical = median([length for length in lengths if length] or [float(points.std()) / 2 or 1])
        # Where long links join crowded regions, the map grows so that most routers have room at their true place.
        crowded = min(_MOST_GROWTH * LINK_LENGTH / typical, GAP / _small_distance(points))
        scale = min(max(LINK_LENGTH / typical, crowded), _LARGEST_MAP_SCALE)
    return {router: point * scale for router, point in on_map.items() if router not in drawn}


def _small_distance(points: Points) -> float:
    """Return the distance to the nearest other place that a quarter of the places fall short of."""
    places = np.unique(np.column_stack([points.real, points.imag]), axis=0)
    if len(places) < 2:
        return math.inf
    from scipy.spatial import KDTree  # Slow to load, and every command imports this module.

    return max(float(np.quantile(KDTree(places).query(places, k=2)[0][:, 1], 0.25)), 1e-9)


def _laid_out(topology: Topology, known: dict[str, complex]) -> dict[str, complex]:
    """Return positions for the routers that are not in `known`."""
    ids = [router.id for router in topology.routers]
    numbers = {router: number for number, router in enumerate(ids)}
    ends = np.array([(numbers[link.a], numbers[link.b]) for link in topology.links], dtype=np.int32).reshape(-1, 2)
    graph = csr_array((np.ones(ends.size), (ends.ravel(), ends[:, ::-1].ravel())), shape=(len(ids), len(ids))).sign()
    fixed = np.array([router in known for router in ids])
    points: Points = np.array([known.get(router, 0j) for router in ids]) / LINK_LENGTH

    labels = connected_components(graph)[1]
    parts = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    parts = sorted((part for part in parts if not fixed[part].all()), key=len, reverse=True)
    loose, layouts = [], []
    for rank, part in enumerate(parts):
        anchors = fixed[part]
        if len(part) <= (2 if rank < _PARTS_REFINED else _LARGEST_RING):
            layout = ring(len(part))
            layout += (points[part] - layout)[anchors.argmax()]
        else:
            neighbours = graph[part][:, part]
            layout = free_layout(neighbours, effort=min(1.0, (_PARTS_REFINED / (rank + 1)) ** 2))
            if anchors.any():
                layout = fitted(layout, neighbours, anchors, points[part[anchors]])
        if anchors.any():
            points[part] = layout
        else:
            loose.append(part)
            layouts.append(layout)

    taken = points[np.isin(labels, labels[fixed])] if known else np.array([-1j])
    corner = complex(taken.real.min(), taken.imag.max() + 1)
    for part, layout in zip(loose, packed(layouts, corner, float(np.ptp(taken.real))), strict=True):
        points[part] = layout
    return {
        router: point for router, point in zip(ids, (points * LINK_LENGTH).tolist(), strict=True) if router not in known
    }
