"""Mending a dirty surface: unmerged and hanging nodes, small gaps, faces without area, and faces given twice."""

from dataclasses import dataclass, field, replace

import numpy as np

from aster_lite.arrays import Indices, Mask
from aster_lite.errors import InputError, listing
from aster_lite.fluid.bem.green import Levels
from aster_lite.mesh.matching import components, first_equal, row_labels

from .panels import Panels
from .splitting import along_edges, split_at

GAP = 1e-4  # beside the size of the surface: by default, open edges this close are joined
_COINCIDENT = 1e-7  # beside the size of the surface
_SHORT = 0.2  # no gap is closed that is wider than this share of an edge beside it
_SAG = 0.1  # beside an open edge: how far the nodes of a finer mesh of the same curve may lie from it
_NO_HEIGHT = 1e-6  # beside the radius of a panel
_MOST_ROUNDS = 40


@dataclass
class Repairs:
    """What was mended, in words. The ``doubtful`` repairs may have changed what the user meant.

    ``seams`` are the nodes at which parts were joined that the mesh leaves apart.
    """

    plain: list[str] = field(default_factory=list)
    doubtful: list[str] = field(default_factory=list)
    seams: Indices = field(default_factory=lambda: np.zeros(0, dtype=int))


def mended(panels: Panels, levels: Levels, side: str, gap: float | None, repairs: Repairs) -> tuple[Panels, Indices]:
    """The sound panels, and the vertex of each node. Edges at the levels or beyond them may stay open."""
    size, given = np.ptp(panels.points, axis=(0, 1)).max(), panels
    gap = GAP * size if gap is None else gap
    panels, kept = _welded(panels, levels, _COINCIDENT * size, gap, repairs)
    panels = panels[panels.areas > _NO_HEIGHT * panels.radii ** (panels.dimension - 1)]
    if not len(panels):
        raise InputError(f"the wetted surface has no area at {given.faces.describe(given.ranks)}", "repair the mesh")
    if len(lost := np.setdiff1d(given.ranks, panels.ranks)):
        repairs.plain.append(f"left out for want of an area: {panels.faces.describe(lost)}")
    order = np.argsort(panels.ranks, kind="stable")
    firsts = order[first_equal(row_labels(np.sort(panels.corners[order], axis=1)))]
    panels = without_overlaps(panels, order[firsts != order], firsts[firsts != order], side, repairs)
    return _zipped(panels, levels, gap, 0.0 if side == "both" else _SAG, repairs), kept[: panels.faces.mesh.node_count]


def without_overlaps(panels: Panels, later: Indices, earlier: Indices, side: str, repairs: Repairs) -> Panels:
    """Leave out the panels that lie on ``earlier`` ones. Where two bodies touch, a fluid outside wets neither."""
    if not len(later):
        return panels
    d, rows, labels = panels.dimension, np.arange(len(panels)), panels.ridge_labels
    doubled = np.isin(rows, [later, earlier])
    others = np.bincount(labels, ~doubled.repeat(d))[labels].reshape(-1, d)
    patches = components(len(rows) + len(labels), rows[doubled].repeat(d), len(rows) + labels[doubled.repeat(d)])[rows]
    between_bodies, in_a_skin = (
        np.isin(patches, patches[doubled & ridges.any(axis=1)]) for ridges in (others >= 2, others == 1)
    )
    hidden = doubled & between_bodies & ~in_a_skin & (side == "outside")
    if hidden.any():
        repairs.doubtful.append(f"left dry, since bodies touch there: {panels.describe(hidden)}")
    if not (gone := hidden[later]).all():
        cells, names = panels.faces.cells[panels.ranks], panels.faces.mesh.cell_names
        pairs = np.unique(np.column_stack([cells[later[~gone]], cells[earlier[~gone]]]), axis=0)
        words = listing(f"{names[one]} repeats {names[other]}" for one, other in pairs[:4])
        repairs.doubtful.append(f"{words}{' and so on' if len(pairs) > 4 else ''}: each face is wet once")
    return panels[~hidden & ~np.isin(rows, later)]


def joined(panels: Panels, pairs: Indices) -> tuple[Panels, Indices]:
    """Make one vertex of each of the (n, 2) ``pairs``, and drop collapsed panels. Also what each vertex becomes."""
    kept = first_equal(components(len(panels.vertices), *pairs.T))
    corners = kept[panels.corners]
    return replace(panels, corners=corners)[(corners != np.roll(corners, 1, axis=1)).all(axis=1)], kept


def _open_ridges(panels: Panels, levels: Levels, margin: float) -> Mask:
    """(panels * d,): those that belong to one panel, and reach into the fluid by more than ``margin``."""
    heights, (low, high) = panels.vertices[panels.ridges, -1], levels.bounds
    return (panels.ridge_counts == 1) & (heights.max(axis=1) > low + margin) & (heights.min(axis=1) < high - margin)


def _welded(panels: Panels, levels: Levels, reach: float, gap: float, repairs: Repairs) -> tuple[Panels, Indices]:
    """Join the vertices within ``reach`` of each other, then those of open edges to any within a small ``gap``."""
    from scipy.spatial import KDTree

    mesh, used = panels.faces.mesh, np.unique(panels.corners)
    tree = KDTree(panels.vertices[used])
    twins = used[tree.query_pairs(reach, output_type="ndarray")]
    panels, kept = joined(panels, twins)
    if len(nodes := np.unique(twins[twins < mesh.node_count])):
        repairs.plain.append(f"joined, since they coincide: {mesh.describe_nodes(nodes)}")
        repairs.seams = np.union1d(repairs.seams, twins[(twins < mesh.node_count).all(axis=1)])
    if not len(panels) or not len(loose := np.unique(panels.ridges[_open_ridges(panels, levels, gap)])):
        return panels, kept
    shortest = np.full(len(panels.vertices), np.inf)
    np.minimum.at(shortest, panels.edges, panels.edge_lengths[:, None])
    close = KDTree(panels.vertices[loose]).sparse_distance_matrix(tree, gap, output_type="ndarray")
    pairs = np.column_stack([loose[close["i"]], kept[used[close["j"]]]])
    narrow = (pairs[:, 0] != pairs[:, 1]) & (close["v"] < _SHORT * shortest[pairs].min(axis=1))
    if not narrow.any():
        return panels, kept
    where = panels.describe(np.nonzero(np.isin(panels.corners, pairs[narrow]))[0])
    repairs.doubtful.append(f"gaps of up to {close['v'][narrow].max():.2g} are closed at {where}")
    panels, further = joined(panels, pairs[narrow])
    return panels, further[kept]


def _zipped(panels: Panels, levels: Levels, gap: float, sag: float, repairs: Repairs) -> Panels:
    """Divide each open edge at the vertices of other open edges that lie along it."""
    if panels.dimension == 2:
        return panels
    hung = []
    for _ in range(_MOST_ROUNDS):
        ridges, vertices = _hanging(panels, np.flatnonzero(_open_ridges(panels, levels, gap)), gap, sag)
        if not len(ridges):
            break
        hung.append(vertices)
        panels = split_at(panels, panels.ridges[ridges], vertices)
    if hung:
        mesh, nodes = panels.faces.mesh, np.unique(np.concatenate(hung))
        repairs.plain.append(f"joined to the edges on which they hang: {mesh.describe_nodes(nodes)}")
        repairs.seams = np.union1d(repairs.seams, nodes)
    return panels


def _hanging(panels: Panels, ridges: Indices, gap: float, sag: float) -> tuple[Indices, Indices]:
    """Pairs of one of the open ``ridges`` and a vertex that hangs on it. A vertex takes the nearest."""
    from scipy.spatial import KDTree

    if not len(ridges):
        return ridges, ridges
    loose, ends = np.unique(panels.ridges[ridges]), panels.vertices[panels.ridges[ridges]]
    found = KDTree(panels.vertices[loose]).query_ball_point(ends.mean(axis=1), panels.edge_lengths[ridges] / 2)
    ridges, vertices = ridges.repeat(list(map(len, found))), loose[np.concatenate(found).astype(int)]
    along, offsets = along_edges(panels, panels.ridges[ridges], vertices)
    distances, lengths = np.linalg.norm(offsets, axis=1), panels.edge_lengths[ridges]
    inwards = panels.gradients.reshape(-1, 3)[ridges]
    heights = 1 / np.linalg.norm(inwards, axis=1)
    on_the_edge = distances < np.minimum(gap, _SHORT * heights)
    beside = (distances < 4 * sag * lengths * along * (1 - along)) & (
        np.vecdot(offsets, inwards) * heights < 0.5 * distances
    )
    foreign = (panels.corners[ridges // 3] != vertices[:, None]).all(axis=1)
    rows = np.flatnonzero(foreign & (np.abs(along - 0.5) < 0.5 - 1e-5) & (on_the_edge | beside))
    rows = rows[np.argsort(distances[rows], kind="stable")]
    rows = rows[np.unique(vertices[rows], return_index=True)[1]]
    return ridges[rows], vertices[rows]
