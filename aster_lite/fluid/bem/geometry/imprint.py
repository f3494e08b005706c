"""Parts that touch without common nodes: the outline of each is drawn on the other, and they are joined along it."""

import numpy as np

from aster_lite.arrays import Floats, Indices, ratio
from aster_lite.fluid.bem.green import SOURCE
from aster_lite.mesh.matching import components

from .contacts import CLOSE, neighbours, seen_from
from .flips import flipped
from .mending import Repairs, joined, without_overlaps
from .panels import EDGE_ENDS, Panels
from .splitting import most_central, split, split_at, split_within

_FLAT = 1 - 1e-6  # the cosine of the angle between two panels of one flat patch
_TOUCH = 1e-5  # beside the radius of a panel
_ON_EDGE = 1e-3  # a barycentric weight
_MOST_ROUNDS = 100


def imprinted(panels: Panels, touching: Indices, side: str, repairs: Repairs) -> Panels:
    """``touching`` are rows of ``panels``. Panels that pass through one another are left as they are."""
    faces = np.unique(panels.ranks[touching])
    repairs.doubtful.append(f"joined where they touch without common nodes: {panels.faces.describe(faces)}")
    for _ in range(_MOST_ROUNDS):
        first, second = _close_pairs(panels, faces)
        following = _with_corners(panels, first, second) or _with_crossings(panels, first, second)
        if following is None:
            break
        panels = following
    return flipped(without_overlaps(panels, *_overlaps(panels, *_close_pairs(panels, faces)), side, repairs))


def _close_pairs(panels: Panels, faces: Indices) -> tuple[Indices, Indices]:
    rows = np.flatnonzero(np.isin(panels.ranks, faces))
    first, second = neighbours(panels[rows], SOURCE, CLOSE * panels.radii[rows])
    others = panels.ranks[rows[first]] != panels.ranks[rows[second]]
    return rows[first[others]], rows[second[others]]


def _with_corners(panels: Panels, first: Indices, second: Indices) -> Panels | None:
    """Give the second panels the vertices of outlines that lie on them: at a corner, else on an edge, else within."""
    d, outline = panels.dimension, np.unique(panels.ridges[panels.creases(_FLAT)])
    vertices, rows = panels.corners[first].ravel(), second.repeat(d)
    heights, weights = (each[:, 0] for each in seen_from(panels, rows, panels.vertices[vertices, None]))
    foreign = np.isin(vertices, outline) & (panels.corners[rows] != vertices[:, None]).all(axis=1)
    lying = foreign & (np.abs(heights) < _TOUCH) & (weights > -_ON_EDGE).all(axis=1)
    vertices, rows, weights = vertices[lying], rows[lying], weights[lying]
    spans = (weights > _ON_EDGE).sum(axis=1)
    if (at := spans == 1).any():
        return joined(panels, np.column_stack([vertices, panels.corners[rows, weights.argmax(axis=1)]])[at])[0]
    if (at := spans == 2).any():
        ends = np.take_along_axis(panels.corners[rows], np.argsort(weights, axis=1)[:, -2:], axis=1)
        return split_at(panels, ends[at], vertices[at])
    return split_within(panels, rows, vertices) if len(rows) else None


def _with_crossings(panels: Panels, first: Indices, second: Indices) -> Panels | None:
    """Put a vertex where the outline of a first panel runs over an edge of the second."""
    if panels.dimension == 2:
        return None
    ridges, rows = (3 * first[:, None] + np.arange(3)).ravel(), second.repeat(3)
    outline = panels.creases(_FLAT)[ridges]
    ends, rows = panels.ridges[ridges[outline]], rows[outline]
    heights, weights = seen_from(panels, rows, panels.vertices[ends])
    start, end = weights[:, 0], weights[:, 1]
    along = ratio(start, start - end)
    there = start[:, None] + along[..., None] * (end - start)[:, None]  # pair, edge, corner
    crossing = (start * end < 0) & (np.minimum(np.abs(start), np.abs(end)) > _ON_EDGE)
    crossing &= (there[:, np.arange(3)[:, None], EDGE_ENDS[3]] > _ON_EDGE).all(axis=2)
    pairs, edges = np.nonzero(crossing & (np.abs(heights) < _TOUCH).all(axis=1, keepdims=True))
    if not len(pairs):
        return None
    ends, along = ends[pairs], along[pairs, edges]

    def fractions(every_edge: Indices) -> Floats:
        crossed, chosen = most_central(panels, every_edge, ends, along)
        values = np.full(len(every_edge), np.nan)
        values[crossed] = along[chosen]
        return values

    return split(panels, fractions)


def _overlaps(panels: Panels, first: Indices, second: Indices) -> tuple[Indices, Indices]:
    """Pairs of panels that lie on one another. The first of each belongs to the later of two flat patches."""
    inner = np.flatnonzero(~panels.creases(_FLAT))
    count = len(panels)
    patches = components(count * (1 + panels.dimension), inner // panels.dimension, count + panels.ridge_labels[inner])
    heights, weights = (each[:, 0] for each in seen_from(panels, second, panels.centres[first, None]))
    lying = (np.abs(heights) < _TOUCH) & (weights > -1e-9).all(axis=1) & (patches[first] != patches[second])
    pairs = np.array([first[lying], second[lying]])
    later, earlier = np.take_along_axis(pairs, np.argsort(-patches[pairs], axis=0), axis=0)
    return later, earlier
