"""Finding points among cells, to interpolate nodal values there.

Cells are cut into simplices on their corners, and a point goes to the cell of the nearest simplex. Newton's method then
inverts the true map of that cell. If the point is clearly outside it, the nearest point of the simplex stands in.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Sparse
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.mesh import CellBlock, Mesh
from aster_lite.mesh.matching import split_by

from .geometry import NULL, require_cells
from .reference import reference_cell

_SIMPLICES = {
    "SEG": "12",
    "TRIA": "123",
    "QUAD": "123 134",
    "TETRA": "1234",
    "PYRAM": "1235 1345",
    "PENTA": "1365 1645 1352",
    "HEXA": "1486 1865 1462 2487 2867 2473",
}
EXTRAPOLATION = 0.01  # how far beyond a face or a volume its shape functions still serve, beside its size
NEGLIGIBLE_WEIGHT = 1e-6  # what the rounding of a mesh leaves on the nodes that are off a face
NEWTON_STEPS = 12
POINTS_AT_ONCE = 5000


@frozen(eq=False)
class Located:
    """Points among cells. Row p of ``weights``, (points, nodes), holds the shape functions at point p.

    ``gaps`` are the distances from the points to where those were taken, and ``sizes`` the diameters of the cells.
    """

    weights: Sparse
    gaps: Floats
    sizes: Floats

    def __getitem__(self, rows: Indices) -> "Located":
        return Located(self.weights[rows], self.gaps[rows], self.sizes[rows])


def locate(mesh: Mesh, cells: Indices, points: Floats) -> Located:
    """Find ``points``, (points, 3), among those of ``cells`` that have the highest dimension."""
    blocks = _highest(mesh, cells)
    cuts = [np.array([list(word) for word in _SIMPLICES[b.type.shape].split()], dtype=int) - 1 for b in blocks]
    pieces = [block.connectivity[:, cut].reshape(-1, cut.shape[1]) for block, cut in zip(blocks, cuts, strict=True)]
    corners = mesh.coordinates[np.vstack(pieces)]
    nearest, barycentric = _nearest_simplices(corners, points)

    starts = np.cumsum([0, *map(len, pieces)])
    weights, sizes = sparse.csr_array((len(points), mesh.node_count)), np.zeros(len(points))
    for rank, rows in split_by(np.searchsorted(starts, nearest, side="right") - 1).items():
        block, cell = blocks[rank], reference_cell(blocks[rank].type)
        owners, parts = np.divmod(nearest[rows] - starts[rank], len(cuts[rank]))
        nodes = block.connectivity[owners]
        x, simplices = mesh.coordinates[nodes], corners[nearest[rows]]
        start = np.einsum("pk,pka->pa", barycentric[rows], cell.nodes[cuts[rank][parts]])
        values = cell.values(_inverted(block, x - points[rows, None], simplices[:, 1:] - simplices[:, :1], start))
        values[np.abs(values) <= NEGLIGIBLE_WEIGHT] = 0.0
        values /= values.sum(axis=1, keepdims=True)
        weights += sparse.csr_array((values.ravel(), (np.repeat(rows, nodes.shape[1]), nodes.ravel())), weights.shape)
        sizes[rows] = 2 * np.linalg.norm(x - x.mean(axis=1, keepdims=True), axis=2).max(axis=1)
    weights.eliminate_zeros()
    return Located(weights, np.linalg.norm(weights @ mesh.coordinates - points, axis=1), sizes)


def _highest(mesh: Mesh, cells: Indices) -> Sequence[CellBlock]:
    blocks = list(mesh.blocks_of(cells))
    dimension = max((block.type.dimension for block in blocks), default=0)
    if not dimension:
        raise InputError("there is no cell to interpolate in", "name segments, faces or volumes")
    return [block for block in blocks if block.type.dimension == dimension]


def _nearest_simplices(corners: Floats, points: Floats) -> tuple[Indices, Floats]:
    """For each point: the nearest of the simplices ``corners``, and the barycentric weights of its nearest point.

    The simplex with the nearest centre bounds the distance. Those that may be nearer are then sought in each class of
    sizes, so that a few large cells do not bring all the small ones in.
    """
    from scipy.spatial import KDTree

    centres, edges = corners.mean(axis=1), corners[:, 1:] - corners[:, :1]
    radii = np.linalg.norm(corners - centres[:, None], axis=2).max(axis=1)
    sound = np.flatnonzero(np.linalg.det(edges @ edges.mT) > NULL * radii ** (2 * edges.shape[1]))
    require_cells(np.array([len(sound) > 0]), "no extent")
    classes = [sound[members] for members in split_by(np.floor(np.log2(radii[sound])).astype(int)).values()]
    trees = [KDTree(centres[members]) for members in classes]
    lows, highs = corners.min(axis=1), corners.max(axis=1)

    nearest = sound[KDTree(centres[sound]).query(points)[1]]
    barycentric, distances = _closest(corners[nearest] - points[:, None])
    doubtful = np.flatnonzero(distances > NULL * radii[nearest])
    for batch in np.split(doubtful, np.arange(POINTS_AT_ONCE, len(doubtful), POINTS_AT_ONCE)):
        for members, tree in zip(classes, trees, strict=True):
            near = tree.query_ball_point(points[batch], distances[batch] + radii[members].max())
            rows = np.repeat(batch, np.fromiter(map(len, near), int))
            rivals = members[np.concatenate([[], *near]).astype(int)]
            beyond = np.maximum(lows[rivals] - points[rows], points[rows] - highs[rivals]).clip(0)
            hopeful = np.linalg.norm(beyond, axis=1) < distances[rows]
            rows, rivals = rows[hopeful], rivals[hopeful]
            shares, reaches = _closest(corners[rivals] - points[rows, None])
            order = np.argsort(reaches, kind="stable")
            best = order[np.unique(rows[order], return_index=True)[1]]
            best = best[reaches[best] < distances[rows[best]]]
            won = rows[best]
            nearest[won], barycentric[won], distances[won] = rivals[best], shares[best], reaches[best]
    return nearest, barycentric


def _closest(corners: Floats) -> tuple[Floats, Floats]:
    """The barycentric weights of the point of each simplex that is nearest to the origin, and its distance."""
    edges = corners[:, 1:] - corners[:, :1]
    along = np.linalg.solve(edges @ edges.mT, -edges @ corners[:, 0, :, None])[..., 0]
    weights = np.column_stack([1 - along.sum(axis=1), along])
    behind = weights < 0  # the nearest point is then on a side that faces the origin
    distances = np.where(behind.any(axis=1), np.inf, np.linalg.norm(np.einsum("pk,pki->pi", weights, corners), axis=1))
    for opposite in np.flatnonzero(behind.any(axis=0)):
        rows = np.flatnonzero(behind[:, opposite])
        shares, reaches = _closest(np.delete(corners[rows], opposite, axis=1))
        better = reaches < distances[rows]
        weights[rows[better]], distances[rows[better]] = np.insert(shares[better], opposite, 0.0, 1), reaches[better]
    return weights, distances


def _inverted(block: CellBlock, x: Floats, edges: Floats, start: Floats) -> Floats:
    """The reference coordinates of the origin in cells ``x``, seen in the span of ``edges``, or else ``start``."""
    cell, place = reference_cell(block.type), start
    flat = x @ np.linalg.solve(edges @ edges.mT, edges).mT
    for _ in range(NEWTON_STEPS):
        jacobians = flat.mT @ cell.gradients(place)
        jacobians[np.abs(np.linalg.det(jacobians)) < NULL] = np.eye(edges.shape[1])
        step = np.linalg.solve(jacobians, flat.mT @ cell.values(place)[..., None])[..., 0]
        place = (place - step).clip(-2.0, 2.0)
        if np.abs(step).max() < NULL:
            break
    found = (np.abs(step).max(axis=1) < 1e-8) & (_overstep(block.type.shape, place) <= EXTRAPOLATION)
    return np.where(found[:, None], place, start)


def _overstep(shape: str, place: Floats) -> Floats:
    """How far points lie beyond the worst bound of the reference cell, beside its size."""
    match shape:
        case "SEG":
            return np.where(np.abs(place[:, 0]) > 1, np.inf, 0.0)
        case "TRIA" | "TETRA":
            return np.maximum(-place.min(axis=1), place.sum(axis=1) - 1)
        case "PENTA":
            return np.maximum(_overstep("TRIA", place[:, :2]), np.abs(place[:, 2]) - 1) / 2
        case "PYRAM":
            return np.maximum(-place[:, 2], np.abs(place[:, :2]).sum(axis=1) + place[:, 2] - 1) / 2
    return (np.abs(place).max(axis=1) - 1) / 2
