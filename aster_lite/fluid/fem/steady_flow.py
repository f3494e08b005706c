"""The steady flow along a wall, smoothed from cell to cell, and the rim across which it enters and leaves."""

from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.elements import geometry, quadrature
from aster_lite.elements.reference import reference_cell
from aster_lite.fluid.interface.wall import Patch, Wall
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CellType
from aster_lite.mesh.mesh import CellBlock
from aster_lite.mesh.topology import outline_labels
from aster_lite.model.assembly import evaluate
from aster_lite.model.model import Elements


@frozen(eq=False)
class _Edge(Patch):
    """Wall cells, sampled along one of their sides, whose local nodes are ``side``."""

    side: list[int]

    @cached_property
    def points(self) -> geometry.Points:
        return evaluate(partial(_side_points, self.side), self.faces)

    @property
    def outward(self) -> Floats:
        """(cells, q, dim): the normal to the side, in the wall. Times the weights, it gives nu dl (Nanson)."""
        direction = _side_rule(self.faces.block.type, self.side)[1]
        return np.einsum("aiqc,a->cqi", self.points.duals, direction)


def _side_points(side: list[int], faces: Elements) -> geometry.Points:
    rule = _side_rule(faces.block.type, side)[0]
    return geometry.surface_points(faces.block.type, faces.coordinates, rule, faces.family.axisymmetric)


def _side_rule(cell_type: CellType, side: list[int]) -> tuple[quadrature.Rule, Floats]:
    """A rule along a side of the reference cell, and its outward normal times half its length."""
    nodes = reference_cell(cell_type).nodes
    if cell_type.dimension == 1:
        return quadrature.Rule(nodes[side], np.ones(1)), nodes[side[0]]
    (start, end), line = nodes[side[:2]], quadrature.gauss(3)
    middle, half = (start + end) / 2, (end - start) / 2
    normal = np.array([half[1], -half[0]])
    outward = normal * np.sign(normal @ (middle - nodes.mean(axis=0)))
    return quadrature.Rule(middle + line.points * half, line.weights), outward


@frozen(eq=False)
class WallFlow:
    """V, the gradient along ``wall`` of a ``potential`` given at every mesh node."""

    wall: Wall
    potential: Floats

    @cached_property
    def velocity(self) -> Floats:
        """(points, dim)."""
        dimension = self.wall.dimension
        return np.concatenate([patch.velocity(self.potential).reshape(-1, dimension) for patch in self.wall.patches])

    @cached_property
    def convection(self) -> Sparse:
        """From a scalar p to V . grad p."""
        return self.wall.convection(self.potential)

    @property
    def acceleration(self) -> Floats:
        """(points, dim): (V . grad) V. Its normal part comes from the curvature, which flat cells have between them."""
        return self.convection @ self._nodal_velocity

    def rim_flux(self, shapes: Floats) -> Floats:
        """(wall nodes, k): the integral of w N V . nu along the rim, for ``shapes`` (wall nodes, dim, k)."""
        flux = np.zeros((len(self.wall.nodes), shapes.shape[2]))
        for edge in self._rim:
            places, values = self._places(edge), edge.points.values
            crossing = edge.points.weights * (edge.outward * (values @ self._nodal_velocity[places])).sum(axis=2)
            motion = np.einsum("qn,cqi,cnik->cqk", values, edge.normals, shapes[places], optimize=True)
            np.add.at(flux, places, values.T @ (crossing[..., None] * motion))
        return flux

    def _places(self, patch: Patch) -> Indices:
        return np.searchsorted(self.wall.nodes, patch.faces.block.connectivity)

    @cached_property
    def _nodal_velocity(self) -> Floats:
        """(wall nodes, dim): the mean of the cells at each node.

        At the rim, linear cells all lie on one side and lag by half a cell. Twice their residual makes that up.
        """
        patches, rim = self.wall.patches, np.zeros(len(self.wall.nodes), dtype=bool)
        own = [patch.velocity(self.potential) for patch in patches]
        nodal = self._mean([_to_nodes(patch) @ values for patch, values in zip(patches, own, strict=True)])
        for edge in self._rim:
            rim[self._places(edge)[:, edge.side]] = edge.faces.block.type.is_linear
        residuals = [
            (values - patch.points.values @ nodal[self._places(patch)]).mean(axis=1, keepdims=True)
            for patch, values in zip(patches, own, strict=True)
        ]
        return nodal + 2 * rim[:, None] * self._mean(residuals)

    def _mean(self, by_cell: list[Floats]) -> Floats:
        """(wall nodes, dim), from (cells, nodes or 1, dim) for each patch. The smaller cell counts the more."""
        sums, totals = np.zeros((len(self.wall.nodes), self.wall.dimension)), np.zeros((len(self.wall.nodes), 1))
        for patch, values in zip(self.wall.patches, by_cell, strict=True):
            closeness = 1 / np.linalg.norm(patch.faces.coordinates.std(axis=1), axis=1)[:, None, None]
            np.add.at(sums, self._places(patch), closeness * values)
            np.add.at(totals, self._places(patch), closeness)
        return sums / totals

    @cached_property
    def _rim(self) -> list[_Edge]:
        return [
            _Edge(patch.faces[np.flatnonzero(free)], patch.signs[free], side)
            for patch, side, free in _free_sides(self.wall)
            if free.any()
        ]


def _to_nodes(patch: Patch) -> Floats:
    """(nodes, q): from values at the points to values at the nodes."""
    return np.linalg.pinv(patch.points.values)


def _free_sides(wall: Wall) -> Iterator[tuple[Patch, list[int], Mask]]:
    """For each side of each type of cell, the cells in which it has a length and no neighbour."""
    sides = [(patch, kind, nodes) for patch in wall.patches for kind, nodes in patch.faces.block.type.sides]
    blocks = [CellBlock(kind, p.faces.block.cells, p.faces.block.connectivity[:, nodes]) for p, kind, nodes in sides]
    labels = outline_labels(blocks)
    counts = np.bincount(np.concatenate(labels))
    for (patch, kind, nodes), block, own in zip(sides, blocks, labels, strict=True):
        whole = block.connectivity[:, 0] != block.connectivity[:, 1] if kind.dimension else True
        yield patch, nodes, (counts[own] == 1) & whole
