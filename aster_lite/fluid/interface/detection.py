"""Finding where a structure touches a meshed fluid, whether or not the two share nodes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.elements.geometry import nodal_normals
from aster_lite.errors import InputError
from aster_lite.fluid.interface.body import Body
from aster_lite.fluid.interface.node_matching import Matching, transfer
from aster_lite.fluid.interface.projection import face_sags, interpolate
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.mesh import CellBlock, Mesh
from aster_lite.mesh.topology import among, sides_of, skin
from aster_lite.model.model import Structure

TOLERANCE = 1e-5  # of the size of the structure
SKEW = 0.1  # of a face's width: how far its middle may lie from the structure, along the face
NEIGHBOURS = 8
LEFT_OUT_LIMIT = 0.05  # of the wetted faces


def picked(blocks: Sequence[CellBlock], masks: Sequence[Mask]) -> list[CellBlock]:
    return [block[np.flatnonzero(mask)] for block, mask in zip(blocks, masks, strict=True) if mask.any()]


def _corners(points: Floats, block: CellBlock) -> Floats:
    return points[block.connectivity[:, : block.type.corner_count]]


def _areas(points: Floats, block: CellBlock) -> Floats:
    """Of the polygon of the corners of each face, or the length of each segment."""
    x = _corners(points, block)
    if block.type.dimension == 1:
        return np.linalg.norm(x[:, 1] - x[:, 0], axis=1)
    return np.linalg.norm(np.cross(x[:, 2] - x[:, 0], x[:, -1] - x[:, 1]), axis=1) / 2


def face_normals(points: Floats, block: CellBlock) -> Floats:
    normals = nodal_normals(block.type, points[block.connectivity]).mean(axis=1)
    return normals / np.linalg.norm(normals, axis=1, keepdims=True)


@frozen(eq=False)
class Contact:
    """A ``body``, with the ``surface`` by which it may be wet, against the ``cells`` of a fluid in ``mesh``."""

    body: Body
    surface: Sequence[CellBlock]
    mesh: Mesh
    cells: Indices
    dimension: int
    given_tolerance: float | None = None

    @cached_property
    def points(self) -> Floats:
        return self.body.points(self.dimension)

    @cached_property
    def tolerance(self) -> float:
        return self.given_tolerance or TOLERANCE * float(np.ptp(self.points[self.body.moves], axis=0).max())

    @property
    def shares_mesh(self) -> bool:
        return self.body.numbering.mesh is self.mesh

    def cuts(self) -> list[CellBlock]:
        """The sides between two cells of the fluid that lie on the structure: a thin wall, wet on both sides."""
        shared, rest = [], list(self.surface)
        if self.shares_mesh:
            sides = sides_of(self.mesh, self.cells, self.body.moves)
            free = among(rest, skin(self.mesh, self.cells, self.body.moves))
            matched = among(rest, sides)
            shared = picked(rest, [both & ~one for both, one in zip(matched, free, strict=True)])
            rest = picked(rest, [~mask for mask in matched])
        return shared + (self._sides_along(submerged) if (submerged := self._submerged(rest)) else [])

    def _submerged(self, faces: list[CellBlock]) -> list[CellBlock]:
        """Those of the structure's ``faces`` whose middle is inside the fluid, and not on its boundary."""
        middles = [_corners(self.points, block).mean(axis=1) for block in faces]
        inside = [_inside(self.mesh, self.cells, points) for points in middles]
        if not (faces := picked(faces, inside)):
            return []
        boundary, fluid_points = skin(self.mesh, self.cells), self.mesh.coordinates[:, : self.dimension]
        depth = self.body.skin_depth + max(sag.max() for sag in face_sags(self.points, faces))
        gaps = [
            interpolate(fluid_points, boundary, _corners(self.points, block).mean(axis=1), self.tolerance, depth)[1]
            for block in faces
        ]
        return picked(faces, [np.isinf(gap) for gap in gaps])

    def _sides_along(self, faces: list[CellBlock]) -> list[CellBlock]:
        points = self.mesh.coordinates[:, : self.dimension]
        nodes, marked = self.mesh.nodes_of(self.cells), np.zeros(self.mesh.node_count, dtype=bool)
        marked[nodes] = np.isfinite(interpolate(self.points, self.surface, points[nodes], self.tolerance)[1])
        sides = sides_of(self.mesh, self.cells, marked)
        outer = among(sides, skin(self.mesh, self.cells, marked))
        sides = picked(sides, [~mask for mask in outer])
        sides = picked(sides, self._lie_on_surface(points, sides, 0.0))
        found = sum(_areas(points, side).sum() for side in sides) / 2  # each is a side of two cells
        if not 0.7 < found / sum(_areas(self.points, block).sum() for block in faces) < 1.5:
            where = self.body.numbering.mesh.describe_cells(np.unique(np.concatenate([b.cells for b in faces])))
            raise InputError(
                f"the structure passes through the cells of the fluid, at {where}",
                "mesh the fluid around solids, and with sides of cells along thin walls",
            )
        return sides

    def _lie_on_surface(self, points: Floats, faces: list[CellBlock], depth: float) -> list[Mask]:
        """Which ``faces``, whose corners are on the structure, cover it rather than span a gap or a corner."""
        masks = []
        for block, sag in zip(faces, face_sags(points, faces) if faces else [], strict=True):
            x = _corners(points, block)
            weights, gaps = interpolate(self.points, self.surface, x.mean(axis=1), self.tolerance, depth + sag.max())
            offsets, normals = weights @ self.points - x.mean(axis=1), face_normals(points, block)
            along = np.linalg.norm(offsets - np.sum(offsets * normals, axis=1, keepdims=True) * normals, axis=1)
            widths = _areas(points, block) / np.ptp(x, axis=1).max(axis=1) ** (self.dimension - 2)
            masks.append(np.isfinite(gaps) & (along <= SKEW * widths + self.tolerance))
        return masks

    def wetted(self, fluid: Structure, origins: Indices, faces: list[CellBlock]) -> tuple[list[Mask], Sparse]:
        """Which boundary ``faces`` of ``fluid`` the structure moves, and the matrix from its nodes to the fluid's.

        ``fluid`` is on our mesh once it is cut open, and ``origins`` leads from its nodes back to ours.
        """
        mesh, points = fluid.mesh, fluid.mesh.coordinates[:, : self.dimension]
        own = self.body.moves[origins] if self.shares_mesh else np.zeros(mesh.node_count, dtype=bool)
        shape = mesh.node_count, len(self.body.moves)
        matrix = sparse.csr_array((np.ones(own.sum()), (np.flatnonzero(own), origins[own])), shape)
        wet = [np.zeros(len(block), dtype=bool) for block in faces]
        if self.shares_mesh:
            wet = among([replace(block, connectivity=origins[block.connectivity]) for block in faces], self.surface)

        cells = np.concatenate([block.cells for block in faces])
        others = points[np.setdiff1d(mesh.nodes_of(cells), np.flatnonzero(own), assume_unique=True)]
        depth = self.body.skin_depth
        if len(others) and np.isfinite(interpolate(self.points, self.surface, others, self.tolerance, depth)[1]).any():
            found = transfer(self.body, fluid, cells, Matching(self.tolerance, interpolate=True))
            matrix = (matrix + sparse.diags_array(1.0 * ~own) @ found.matrix).tocsr()

        served, left_out = np.diff(matrix.indptr) > 0, []
        for block, mask in zip(faces, wet, strict=True):
            rows = np.flatnonzero(~mask & served[block.connectivity].any(axis=1))
            if len(rows):
                covers = self._lie_on_surface(points, [block[rows]], depth)[0]
                whole = served[block.connectivity[rows]].all(axis=1)
                mask[rows] = covers & whole
                left_out += list(block.connectivity[rows[covers & ~whole], 0])
        if len(left_out) > LEFT_OUT_LIMIT * sum(mask.sum() for mask in wet):
            alarm(
                "WALL_PARTLY_FOUND",
                f"{len(left_out)} sides of the fluid lie only partly on the structure, and are taken as rigid: near "
                f"{mesh.describe_nodes(np.unique(left_out))}. Mesh the fluid up to the edges of the structure, or "
                "allow a wider gap.",
            )
        return wet, matrix


def _inside(mesh: Mesh, cells: Indices, points: Floats) -> Mask:
    """Whether each point is in one of the few ``cells`` that have the nearest centres, their sides taken as flat."""
    from scipy.spatial import KDTree

    inside, coordinates = np.zeros(len(points), dtype=bool), mesh.coordinates[:, : points.shape[1]]
    box = coordinates[mesh.nodes_of(cells)]
    rows = np.flatnonzero(((box.min(axis=0) < points) & (points < box.max(axis=0))).all(axis=1))
    for block in mesh.blocks_of(cells) if len(rows) else ():
        centres = _corners(coordinates, block).mean(axis=1)
        tree = KDTree(centres, balanced_tree=False, compact_nodes=False)
        near = tree.query(points[rows], k=range(1, min(NEIGHBOURS, len(block)) + 1))[1].ravel()
        probes, within = np.repeat(points[rows], len(near) // len(rows), axis=0), np.ones(len(near), dtype=bool)
        for side_type, nodes in block.type.sides:
            x = coordinates[block.connectivity[near][:, nodes[: side_type.corner_count]]]
            if side_type.dimension == 2:
                normals = np.cross(x[:, 2] - x[:, 0], x[:, -1] - x[:, 1])
            else:
                normals = (x[:, 1] - x[:, 0])[:, ::-1] * (1, -1)
            ours, theirs = (np.sum((p - x.mean(axis=1)) * normals, axis=1) for p in (probes, centres[near]))
            within &= ours * theirs >= -1e-6 * theirs**2
        inside[rows] |= within.reshape(len(rows), -1).any(axis=1)
    return inside
