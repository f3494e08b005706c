"""Flat panels laid on the faces of a mesh: triangles in space, segments in the plane.

With d the dimension of space, a panel has d corners and d ridges. Ridge r holds every corner but r: it is an edge
of a triangle, or an end of a segment.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.elements.reference import reference_cell
from aster_lite.frozen import frozen
from aster_lite.mesh.matching import row_labels
from aster_lite.mesh.mesh import CellBlock, Mesh
from aster_lite.mesh.topology import adjacent_cells, points_away

EDGE_ENDS = {2: np.array([[0, 1]]), 3: np.array([[1, 2], [2, 0], [0, 1]])}
"""The corners of each edge. A segment is its own edge, and on a triangle edge r is ridge r."""


@frozen(eq=False)
class Faces:
    """Cells of a mesh, ranked from 0 through the blocks.

    Faces that have the same ``rigid_parts``, other than 0, move as one rigid body.
    """

    mesh: Mesh
    blocks: Sequence[CellBlock]
    rigid_parts: Indices | int = 0

    @cached_property
    def cells(self) -> Indices:
        return np.concatenate([block.cells for block in self.blocks])

    @cached_property
    def are_flat(self) -> Mask:
        """(faces,): the linear triangles and segments."""
        return np.concatenate([np.full(len(block), block.type.name in ("TRIA3", "SEG2")) for block in self.blocks])

    @property
    def interchangeable(self) -> Indices:
        """(faces,): a label, or 0. The shape functions of a face serve for all those of its label in its plane."""
        return self.are_flat * self.rigid_parts

    @cached_property
    def nodes(self) -> Indices:
        return np.unique(np.concatenate([block.connectivity.ravel() for block in self.blocks]))

    def against(self, solids: Indices) -> Mask:
        """(faces, 2): whether one of the cells ``solids`` lies in front of each face, and behind it.

        The skin of a solid carries the numbers of its cells, and faces outwards.
        """
        cells = self.cells
        taken = np.column_stack([np.zeros(len(cells), dtype=bool), np.isin(cells, solids)])
        if len(solids) and len(rows := np.flatnonzero(~taken[:, 1])):
            for neighbours in adjacent_cells(self.mesh, cells[rows], solids).T:
                behind = points_away(self.mesh, cells[rows], neighbours)
                taken[rows, behind.astype(int)] |= neighbours >= 0
        return taken

    def sampling(self, ranks: Indices, local: Floats) -> Sparse:
        """(points, mesh nodes): the shape functions of the faces ``ranks`` at the reference points ``local``."""
        rows, columns, values, start = [], [], [], 0
        for block in self.blocks:
            chosen = np.flatnonzero((ranks >= start) & (ranks < start + len(block)))
            rows.append(np.repeat(chosen, block.type.node_count))
            columns.append(block.connectivity[ranks[chosen] - start].ravel())
            values.append(reference_cell(block.type).values(local[chosen]).ravel())
            start += len(block)
        places = np.concatenate(rows), np.concatenate(columns)
        return sp.csr_array((np.concatenate(values), places), shape=(len(ranks), self.mesh.node_count))

    def describe(self, ranks: Indices) -> str:
        return self.mesh.describe_cells(np.unique(self.cells[ranks]))


@frozen(eq=False)
class Panels:
    """``corners`` (panels, d) are rows of ``vertices`` (vertices, d), which start with the nodes of the mesh.

    A panel lies on the face ``ranks`` (panels,), whose normal it keeps, and its corners are at the reference
    coordinates ``local`` (panels, d, d - 1) of that face.
    """

    faces: Faces
    vertices: Floats
    corners: Indices
    ranks: Indices
    local: Floats

    def __len__(self) -> int:
        return len(self.corners)

    def __getitem__(self, rows: Indices | Mask) -> "Panels":
        return replace(self, corners=self.corners[rows], ranks=self.ranks[rows], local=self.local[rows])

    @property
    def dimension(self) -> int:
        return int(self.vertices.shape[1])

    @cached_property
    def points(self) -> Floats:
        """(panels, corners, axes)."""
        return self.vertices[self.corners]

    @cached_property
    def centres(self) -> Floats:
        return self.points.mean(axis=1)

    @cached_property
    def radii(self) -> Floats:
        return np.linalg.norm(self.points - self.centres[:, None], axis=2).max(axis=1)

    @cached_property
    def areas(self) -> Floats:
        return np.linalg.norm(self._area_vectors, axis=1)

    @cached_property
    def normals(self) -> Floats:
        return self._area_vectors / self.areas[:, None]

    @cached_property
    def _area_vectors(self) -> Floats:
        spans = self.points[:, 1:] - self.points[:, :1]
        return np.cross(spans[:, 0], spans[:, 1]) / 2 if self.dimension == 3 else spans[:, 0, ::-1] * [1, -1]

    @cached_property
    def gradients(self) -> Floats:
        """(panels, corners, axes): the gradient along the panel of the linear function of each corner."""
        if self.dimension == 2:
            return (self.points - self.points[:, ::-1]) / self.areas[:, None, None] ** 2
        opposite = self.points[:, [2, 0, 1]] - self.points[:, [1, 2, 0]]
        return np.cross(self.normals[:, None], opposite) / (2 * self.areas[:, None, None])

    @cached_property
    def ridge_corners(self) -> Indices:
        """(panels * d, d - 1): the places in ``corners.ravel()`` of the ends of each ridge, lowest vertex first."""
        others = EDGE_ENDS[3] if self.dimension == 3 else np.array([[1], [0]])
        places = (self.dimension * np.arange(len(self))[:, None, None] + others).reshape(-1, self.dimension - 1)
        return np.take_along_axis(places, np.argsort(self.corners.ravel()[places], axis=1), axis=1)

    @cached_property
    def ridges(self) -> Indices:
        """(panels * d, d - 1): the vertices of each ridge."""
        return self.corners.ravel()[self.ridge_corners]

    @cached_property
    def ridge_labels(self) -> Indices:
        """(panels * d,): a number that the panels around a ridge share."""
        return row_labels(self.ridges)

    @cached_property
    def ridge_counts(self) -> Indices:
        """(panels * d,): how many panels meet at each ridge."""
        return np.bincount(self.ridge_labels)[self.ridge_labels]

    @cached_property
    def edges(self) -> Indices:
        """(panels * edges, 2): the vertices of each edge, in the order of its panel."""
        return self.corners[:, EDGE_ENDS[self.dimension]].reshape(-1, 2)

    @cached_property
    def edge_lengths(self) -> Floats:
        return np.linalg.norm(self.vertices[self.edges[:, 1]] - self.vertices[self.edges[:, 0]], axis=1)

    def creases(self, cosine: float) -> Mask:
        """(panels * d,): the ridges where the surface ends, branches, or turns by an angle of less than that cosine."""
        gradients = self.gradients.reshape(-1, self.dimension)
        inwards = gradients / np.linalg.norm(gradients, axis=1, keepdims=True)
        sums = np.column_stack([np.bincount(self.ridge_labels, values) for values in inwards.T])
        return (self.ridge_counts != 2) | (np.vecdot(sums, sums) > 2 * (1 - cosine))[self.ridge_labels]

    def weights_of(self, rows: Indices, points: Floats) -> Floats:
        """(n, corners): the barycentric weights of the feet of ``points`` on the planes of the panels ``rows``."""
        return 1 / self.dimension + np.vecdot(self.gradients[rows], (points - self.centres[rows])[:, None])

    def ridges_at(self, level: float | None) -> Mask:
        """(panels * d,): the ridges that lie in a horizontal plane."""
        return np.asarray(self._vertices_at(level)[self.ridges].all(axis=1))

    def lying_at(self, level: float | None) -> Mask:
        """(panels,): the panels that lie in a horizontal plane."""
        return np.asarray(self._vertices_at(level)[self.corners].all(axis=1))

    def _vertices_at(self, level: float | None) -> Mask:
        return self.vertices[:, -1] == (np.nan if level is None else level)

    def sampling(self, weights: Floats) -> Sparse:
        """(panels * q, mesh nodes): from nodal values to those of the faces at the barycentric ``weights`` (q, d)."""
        local = (weights @ self.local).reshape(-1, self.dimension - 1)
        return self.faces.sampling(np.repeat(self.ranks, len(weights)), local)

    def on_faces(self, weights: Floats) -> Floats:
        """(panels, q, axes): the points of the curved faces at the barycentric ``weights`` (q, d) of each panel."""
        places = self.sampling(weights) @ self.faces.mesh.coordinates[:, : self.dimension]
        return places.reshape(len(self), len(weights), self.dimension)

    @property
    def volume_shares(self) -> Floats:
        """(panels,): the integral of x n_x. Over a skin that faces outwards, these add up to the volume within."""
        return self.areas * self.normals[:, 0] * self.centres[:, 0]

    def describe(self, rows: Indices | Mask) -> str:
        """Name the cells under some panels."""
        return self.faces.describe(self.ranks[rows])


def by_panel(values: Floats) -> Sparse:
    """The sparse (panels, panels * d) matrix whose row p holds ``values[p]`` under the corners of panel p."""
    count, d = values.shape
    return sp.csr_array((values.ravel(), np.arange(count * d), d * np.arange(count + 1)), shape=(count, count * d))
