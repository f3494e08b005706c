"""The wetted interface of a meshed fluid. Its wall values are the pressures at the nodes of the wall."""

from functools import cached_property

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Sparse, ratio
from aster_lite.fluid.interface.body import Body
from aster_lite.fluid.interface.projection import face_sags, interpolate
from aster_lite.fluid.interface.wall import Wall
from aster_lite.frozen import frozen
from aster_lite.mesh import CellBlock
from aster_lite.model.coupling.interface import WallSide, WettedInterface
from aster_lite.model.numbering import Numbering
from aster_lite.model.placement import possible_motions, rigid_translations

FACING = np.cos(np.radians(55))  # between a side of the fluid and the normal of the shell that it lies on


@frozen(eq=False)
class WallInterface(WettedInterface):
    """``body`` carries the ``cells`` of ``wall``, and wets its ``nodes``, which lie within ``tolerance`` of them.

    ``carrier``, (wall nodes, nodes of the body), gives the displacement of the wall. Shared nodes and node matching
    make it of ones, and projection of shape functions.
    """

    body: Body
    wall: Wall
    cells: Indices
    carrier: Sparse
    nodes: Indices
    tolerance: float

    @property
    def numbering(self) -> Numbering:
        return self.body.numbering

    @property
    def wetted_nodes(self) -> Indices:
        return self.nodes

    @property
    def unit_pressure(self) -> Floats:
        return np.ones(len(self.wall.nodes))

    @cached_property
    def weights(self) -> Floats:
        """(quadrature points,): the area that each stands for, or 0 where the wall is rigid."""
        return self.wall.weights * self.wall.per_point(lambda faces: np.isin(faces.block.cells, self.cells))

    @cached_property
    def flux(self) -> Sparse:
        dimension, used = self.wall.dimension, np.unique(self.carrier.indices)
        spread = sparse.kron(self.carrier[:, used], sparse.eye_array(dimension), format="csr")
        on_wall = self.wall.interpolation.T @ sparse.diags_array(self.weights) @ self.wall.normal_motion
        return (on_wall @ spread @ self.body.displacements(used, dimension)).tocsr()

    @cached_property
    def rigid_flux(self) -> Floats:
        wall = self.wall
        motions = rigid_translations(wall.mesh.coordinates[wall.nodes], 3)[:, : wall.dimension].reshape(-1, 6)
        flux = wall.interpolation.T @ (wall.weights[:, None] * (wall.normal_motion @ motions))
        return flux * np.isin(range(6), possible_motions(wall.dimension, wall.is_axisymmetric))

    def sides(self, pressure: Floats) -> list[WallSide]:
        return [
            WallSide(self.nodes, sampler @ pressure, sign * _reached(sampler))
            for sampler, sign in zip(self._samplers, (1.0, -1.0), strict=True)
        ]

    @cached_property
    def _faces(self) -> list[tuple[CellBlock, Floats]]:
        """The carried faces, with their unit normals, which point into the fluid."""
        found = []
        for patch in self.wall.patches:
            if len(rows := np.flatnonzero(np.isin(patch.faces.block.cells, self.cells))):
                normals = patch.normals[rows].mean(axis=1)
                found.append((patch.faces.block[rows], normals / np.linalg.norm(normals, axis=1, keepdims=True)))
        return found

    @cached_property
    def _samplers(self) -> tuple[Sparse, Sparse]:
        """From the wall nodes to ``nodes``: for the fluid behind a shell or against a solid, then for that in front."""
        followed = self._followed()
        if (np.diff(self.carrier.indptr) <= 1).all() and all(_reached(followed[0] + followed[1])):
            return followed
        behind, front = self._projected()
        missed = sparse.diags_array(1.0 * (_reached(behind) + _reached(front) == 0))
        return behind + missed @ followed[0], front + missed @ followed[1]

    def _followed(self) -> tuple[Sparse, Sparse]:
        """Each node takes the mean of the wall nodes that follow it, on the faces that are parallel to its shell."""
        places = [np.searchsorted(self.wall.nodes, block.connectivity).ravel() for block, _ in self._faces]
        inward = np.vstack([normals.repeat(block.type.node_count, axis=0) for block, normals in self._faces])
        wall_nodes = np.concatenate(places)
        pairs = abs(self.carrier[wall_nodes][:, self.nodes]).tocoo()
        slopes = np.vecdot(inward[pairs.row], self.body.shell_normals(self.wall.dimension)[self.nodes[pairs.col]])
        parallel = np.abs(slopes) > FACING
        counted = parallel | ~np.isin(pairs.col, pairs.col[parallel])

        def means(chosen: Indices) -> Sparse:
            terms = pairs.data[chosen], (pairs.col[chosen], wall_nodes[pairs.row[chosen]])
            shares = sparse.csr_array(terms, (len(self.nodes), len(self.wall.nodes)))
            return sparse.diags_array(ratio(np.ones(1), shares.sum(axis=1))) @ shares

        return means(counted & (slopes <= 0)), means(counted & (slopes > 0))

    def _projected(self) -> tuple[Sparse, Sparse]:
        """Each node takes the value where it lies.

        The nodes go in batches whose normals round to one direction. The faces whose fluid lies against that direction
        are behind them, and the opposite ones in front. Nodes that this leaves out take any face.
        """
        body, dimension = self.body, self.wall.dimension
        points, targets = self.wall.mesh.coordinates[:, :dimension], body.points(dimension)
        sags = face_sags(targets, surface) if (surface := body.surface(dimension)) else []
        depth = body.skin_depth + max((sag.max() for sag in sags), default=0.0)
        normals = body.shell_normals(dimension)[self.nodes]
        largest = np.abs(normals).max(axis=1, keepdims=True)
        rounded = np.sign(normals) * (np.abs(normals) > np.tan(np.pi / 8) * largest)
        nothing = sparse.csr_array((len(self.nodes), len(self.wall.nodes)))

        def sample(rows: Indices, towards: Floats, least: float) -> Sparse:
            faces = [block[np.flatnonzero(inward @ towards > least)] for block, inward in self._faces]
            if not len(rows) or not (faces := [block for block in faces if len(block)]):
                return nothing
            weights = interpolate(points, faces, targets[self.nodes[rows]], self.tolerance, depth)[0]
            return sparse.eye_array(len(self.nodes), format="csc")[:, rows] @ weights[:, self.wall.nodes]

        behind = front = nothing
        for direction in np.unique(rounded[rounded.any(axis=1)], axis=0):
            rows, unit = np.flatnonzero((rounded == direction).all(axis=1)), direction / np.linalg.norm(direction)
            behind, front = behind + sample(rows, -unit, FACING), front + sample(rows, unit, FACING)
        left_out = np.flatnonzero(_reached(behind) + _reached(front) == 0)
        return (behind + sample(left_out, np.zeros(dimension), -1.0)).tocsr(), front.tocsr()


def _reached(sampler: Sparse) -> Floats:
    """(nodes,): 1 for those that get a value, and 0 for the others."""
    return 1.0 * (abs(sampler).sum(axis=1) > 0)
