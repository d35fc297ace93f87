"""Positions for a graph that has none, in units of one link. Points are complex numbers."""

import cmath
import math

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import shortest_path
from scipy.sparse.linalg import cg

from sparehop.model.graph import Flags, Floats, Integers

Points = NDArray[np.complex128]

_PAIRS = 100_000
"""How many router-to-pivot distances a layout may hold. Up to its square root, every router is a pivot."""
_FEWEST_PIVOTS = 20


def free_layout(neighbours: csr_array, effort: float) -> Points:
    """Lay out a connected graph so that distance follows hop count. `effort`, up to 1, scales the refinement.

    Pivot MDS (Brandes and Pich) gives the shape, and stress majorisation against the same pivots evens it out.
    """
    size = neighbours.shape[0]
    pivots, hops = _pivots(neighbours)
    squares = hops**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    # Iterating from a seeded start picks the same axes on every machine, also where symmetry leaves a choice.
    draw = np.random.default_rng(0)
    axes, covariance = draw.normal(size=(len(pivots), 2)), centred.T @ centred
    for _ in range(max(2, round(30 * effort))):
        axes = np.linalg.qr(covariance @ axes + 1e-9 * axes)[0]
    points: Points = centred @ axes @ np.array([1, 1j])
    apart = np.abs(points[:, None] - points[pivots])
    points *= (apart * hops).sum() / max((apart**2).sum(), 1e-12)
    points += draw.normal(scale=0.05, size=(size, 2)) @ np.array([1, 1j])

    tails, heads = neighbours.nonzero()
    weights = np.divide(size / len(pivots), squares, out=np.zeros_like(hops), where=hops > 1)
    total, lengths = weights.sum(axis=1) + np.diff(neighbours.indptr), weights * hops
    for _ in range(round(effort * min(150, 80 * _PAIRS / hops.size))):
        offsets = points[:, None] - points[pivots]
        wanted = weights.sum(axis=1) * points + (offsets * (lengths / (np.abs(offsets) + 1e-9) - weights)).sum(axis=1)
        wanted += np.add.reduceat(points[heads] + _unit(points[tails] - points[heads]), neighbours.indptr[:-1])
        points = 0.2 * points + 0.8 * wanted / total
    points -= points.mean()
    # A graph of few hops and many routers would be a dense blot.
    return points * max(1.0, 0.25 * math.sqrt(size) / max(float(points.std()), 0.1))


def ring(size: int) -> Points:
    """Return points one link apart on a circle."""
    radius = 0.5 / math.sin(math.pi / max(size, 2))
    return np.array([cmath.rect(-radius, math.tau * number / size) for number in range(size)])


def fitted(free: Points, neighbours: csr_array, fixed: Flags, places: Points) -> Points:
    """Turn and bend a free layout until the `fixed` routers are at `places`; the others follow their neighbours."""
    centred = places - places.mean()
    free = max((free.copy(), free.conj()), key=lambda side: abs(np.vdot(side[fixed], centred)))
    free *= np.exp(1j * np.angle(np.vdot(free[fixed], centred)))
    free += places.mean() - free[fixed].mean()
    rows = (diags_array(neighbours.sum(axis=1)) - neighbours).tocsr()[~fixed]
    shifts, _ = cg(rows[:, ~fixed], -(rows[:, fixed] @ (places - free[fixed])), maxiter=500)
    free[~fixed] += shifts
    free[fixed] = places
    return free


def packed(parts: list[Points], corner: complex, least_width: float) -> list[Points]:
    """Move layouts into rows that start at `corner`, in the order given."""
    sizes = [complex(np.ptp(part.real) + 1, np.ptp(part.imag) + 1) for part in parts]
    width = max(least_width, 1.3 * math.sqrt(sum(size.real * size.imag for size in sizes)))
    left = top = bottom = 0.0
    moved = []
    for part, size in zip(parts, sizes, strict=True):
        if left and left + size.real > width:
            left, top = 0.0, bottom
        moved.append(part + corner + complex(left - part.real.min(), top - part.imag.min()))
        left, bottom = left + size.real, max(bottom, top + size.imag)
    return moved


def _pivots(neighbours: csr_array) -> tuple[Integers, Floats]:
    """Return routers spread over the graph, and every router's hop count to each of them."""
    size = neighbours.shape[0]
    if size * size <= _PAIRS:
        return np.arange(size), shortest_path(neighbours, unweighted=True)
    pivots, columns, nearest = [], [], np.full(size, np.inf)
    for _ in range(max(_FEWEST_PIVOTS, _PAIRS // size)):
        pivots.append(int(nearest.argmax()))
        columns.append(shortest_path(neighbours, method="D", unweighted=True, indices=pivots[-1]))
        nearest = np.minimum(nearest, columns[-1])
    return np.array(pivots), np.column_stack(columns)


def _unit(vectors: Points) -> Points:
    return vectors * (1 / (np.abs(vectors) + 1e-9))
