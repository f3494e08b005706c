"""Dividing panels at new vertices, so that they stay joined edge to edge."""

from collections.abc import Callable, Sequence

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask

from .panels import Panels


def split(panels: Panels, fractions_of: Callable[[Indices], Floats], level: float | None = None) -> Panels:
    """Put a vertex on some edges, at the height ``level`` if there is one, and divide their panels.

    ``fractions_of`` takes (edges, 2) vertices, lowest first, and says how far along each the new one lies, or NaN.
    """
    edges, edge_of = _edges(panels)
    fractions = fractions_of(edges)
    marked = ~np.isnan(fractions)
    first, second = panels.vertices[edges[marked].T]
    added = first + fractions[marked, None] * (second - first)
    if level is not None:
        added[:, -1] = level
    numbers = np.where(marked, len(panels.vertices) + np.cumsum(marked) - 1, -1)
    return _divided(panels, np.vstack([panels.vertices, added]), numbers[edge_of], fractions[edge_of])


def split_at(panels: Panels, ends: Indices, vertices: Indices) -> Panels:
    """Make the edges ``ends``, (n, 2), pass through ``vertices``. Of several, an edge takes the most central."""
    edges, edge_of = _edges(panels)
    ends = np.sort(ends, axis=1)
    along = along_edges(panels, ends, vertices)[0]
    rows, chosen = most_central(panels, edges, ends, along)
    numbers, fractions = np.full(len(edges), -1), np.full(len(edges), np.nan)
    numbers[rows], fractions[rows] = vertices[chosen], along[chosen]
    return _divided(panels, panels.vertices, numbers[edge_of], fractions[edge_of])


def split_within(panels: Panels, rows: Indices, vertices: Indices) -> Panels:
    """Divide each of the triangles ``rows`` in three, around one of the ``vertices`` that lie on it."""
    weights = panels.weights_of(rows, panels.vertices[vertices])
    order = np.argsort(-weights.min(axis=1), kind="stable")
    chosen = order[np.unique(rows[order], return_index=True)[1]]
    numbers, places = np.full(len(panels), -1), np.zeros((len(panels), 1, 2))
    numbers[rows[chosen]], places[rows[chosen]] = vertices[chosen], weights[chosen, None] @ panels.local[rows[chosen]]
    slots, local = np.column_stack([panels.corners, numbers]), np.concatenate([panels.local, places], axis=1)
    return _assembled(panels, panels.vertices, slots, local, [(numbers < 0, "012"), (numbers >= 0, "013 123 203")])


def along_edges(panels: Panels, ends: Indices, vertices: Indices) -> tuple[Floats, Floats]:
    """How far along its edge, (n, 2), the foot of each vertex lies, and the vector from there to the vertex."""
    start, end = panels.vertices[ends.T]
    arms = panels.vertices[vertices] - start
    along = np.vecdot(arms, end - start) / np.vecdot(end - start, end - start)
    return along, arms - along[:, None] * (end - start)


def most_central(panels: Panels, edges: Indices, ends: Indices, along: Floats) -> tuple[Indices, Indices]:
    """For points ``along`` the edges ``ends``: the rows of ``edges`` that have any, and the most central of each."""
    order, keys = np.argsort(np.abs(along - 0.5), kind="stable"), [len(panels.vertices), 1]
    rows, firsts = np.unique(np.searchsorted(edges @ keys, ends[order] @ keys), return_index=True)
    return rows, order[firsts]


def _starts_and_ends(panels: Panels) -> tuple[Indices, Indices]:
    """Both (panels, edges). Here edge e runs from corner e to the next."""
    count = 3 if panels.dimension == 3 else 1
    return panels.corners[:, :count], np.roll(panels.corners, -1, axis=1)[:, :count]


def _edges(panels: Panels) -> tuple[Indices, Indices]:
    """The distinct (edges, 2), in increasing order, and those of each panel."""
    starts, ends = _starts_and_ends(panels)
    keys = np.minimum(starts, ends) * len(panels.vertices) + np.maximum(starts, ends)
    keys, edge_of = np.unique(keys, return_inverse=True)
    return np.column_stack(np.divmod(keys, len(panels.vertices))), edge_of


def _divided(panels: Panels, vertices: Floats, numbers: Indices, fractions: Floats) -> Panels:
    """``numbers``, (panels, edges), holds the vertex on each edge or -1, at ``fractions`` from its lowest end."""
    starts, ends = _starts_and_ends(panels)
    along, count = np.where(starts < ends, fractions, 1 - fractions)[..., None], starts.shape[1]
    middles = (1 - along) * panels.local[:, :count] + along * np.roll(panels.local, -1, axis=1)[:, :count]
    slots, local = np.hstack([panels.corners, numbers]), np.concatenate([panels.local, middles], axis=1)
    if panels.dimension == 2:
        return _assembled(panels, vertices, slots, local, [(slots[:, 2] < 0, "01"), (slots[:, 2] >= 0, "02 21")])
    return _divided_triangles(panels, vertices, slots, local)


def _divided_triangles(panels: Panels, vertices: Floats, slots: Indices, local: Floats) -> Panels:
    """``slots`` (panels, 6) holds the corners, then the vertex on each edge or -1.

    A leftover quadrangle is cut along its shorter diagonal, or along both if they are equal, so that the
    result does not depend on the numbering.
    """
    marked = slots[:, 3:] >= 0
    count = marked.sum(axis=1)
    odd_edge = np.argmax(marked == (count == 1)[:, None], axis=1)  # turned to come first
    turn = (odd_edge[:, None] + np.arange(6)) % 3 + [0, 0, 0, 3, 3, 3]
    slots, local = np.take_along_axis(slots, turn, axis=1), np.take_along_axis(local, turn[..., None], axis=1)
    quadrangle = [0, 1, 4, 5]
    first, second = np.linalg.norm(vertices[slots[:, :2]] - vertices[slots[:, 4:]], axis=2).T
    equal = (count == 2) & (np.abs(first - second) < 1e-7 * first)
    centres = vertices[slots[equal][:, quadrangle]].mean(axis=1)
    slots = np.column_stack([slots, len(vertices) + np.cumsum(equal) - 1])
    local = np.concatenate([local, local[:, quadrangle].mean(axis=1, keepdims=True)], axis=1)
    cases = [
        (count == 0, "012"),
        (count == 1, "032 312"),
        ((count == 2) & ~equal & (first < second), "542 014 045"),
        ((count == 2) & ~equal & (first > second), "542 015 145"),
        (equal, "542 016 146 456 506"),
        (count == 3, "035 314 542 345"),
    ]
    return _assembled(panels, np.vstack([vertices, centres]), slots, local, cases)


def _assembled(
    panels: Panels, vertices: Floats, slots: Indices, local: Floats, cases: Sequence[tuple[Mask, str]]
) -> Panels:
    """Each case gives some panels, and the slots of each of their parts."""
    parts = [(rows, list(map(int, word))) for rows, pattern in cases for word in pattern.split()]
    return Panels(
        panels.faces,
        vertices,
        np.concatenate([slots[rows][:, part] for rows, part in parts]),
        np.concatenate([panels.ranks[rows] for rows, _ in parts]),
        np.concatenate([local[rows][:, part] for rows, part in parts]),
    )
