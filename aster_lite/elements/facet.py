"""Flat shell facets: a plane-stress membrane, and a plate whose shear is tied to its rotations along each side.

Without shear compliance these are the DKT of Batoz, Bathe and Ho (1980) and the DKQ of Batoz and Ben Tahar (1982).
With it they are the DST and the DSQ of Batoz and Lardeur (1989). In a facet's axes, a point at height z moves in
the plane by u + z beta, with beta = (ry, -rx), and the transverse shear is gamma = grad w + beta.

An *operator* is an array whose last axis runs over the local unknowns: (u, v, w, rx, ry), node by node. ``places``
are (q, 2) in the reference cell. Matrices are (cells, 6 nodes, 6 nodes), in global axes.
"""

from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CELL_TYPES, CellType

from .frames import to_global
from .geometry import NULL, Points, require_cells, volume_points
from .laminate import Rigidities
from .quadrature import gauss, mass_rule
from .reference import ReferenceCell, reference_cell
from .shell import facet_frames

U, V, W, RX, RY = range(5)
FLAT_CORNER = 1e-6  # of the Jacobian at the centre


@frozen(eq=False)
class Facets:
    """Cells of coordinates ``x``, (cells, nodes, 3), with ``rigidities`` in their own axes and about their nodes.

    The shear force is Q = div(D kappa + ``shear_coupling`` eps), the latter being B or zero.
    """

    cell_type: CellType
    x: Floats
    rigidities: Rigidities
    shear_coupling: Floats | None = None

    @cached_property
    def frames(self) -> Floats:
        return facet_frames(self.x)

    @cached_property
    def plane(self) -> Floats:
        """(cells, nodes, 2): the nodes in the facet's axes."""
        return (self.x - self.x[:, :1]) @ self.frames[:, :2].mT

    @cached_property
    def points(self) -> Points:
        return volume_points(self.cell_type, self.plane, mass_rule(self.cell_type))

    @property
    def is_thick(self) -> bool:
        return bool(self.rigidities.shear_compliance.any())

    def stiffness(self, drilling: Floats) -> Floats:
        return self.in_global_axes(self.local_stiffness(), drilling)

    def local_stiffness(self) -> Floats:
        """The integral of eps' A eps + 2 eps' B kappa + kappa' D kappa + Q' S^-1 Q."""
        places, (a, b, d, compliance) = self.points.rule.points, (m[:, None] for m in self.rigidities.matrices)
        strains = np.concatenate([self.stretch(places), self.curvature(places)], axis=2)
        matrix = self.integral(strains, np.block([[a, b], [b, d]]) @ strains)
        if self.is_thick:
            forces = self.shear_force(places)
            matrix += self.integral(forces, compliance @ forces)
        return matrix

    def integral(self, left: Floats, right: Floats) -> Floats:
        """Of left' right over each facet, for operators (cells, q, k, unknowns) at the quadrature points."""
        cells, unknowns = len(self.x), left.shape[-1]
        weighted = (left * self.points.weights[:, :, None, None]).reshape(cells, -1, unknowns)
        return weighted.mT @ right.reshape(len(right), -1, unknowns)

    def in_global_axes(self, local: Floats, drilling: Floats) -> Floats:
        """Give each node its rotation about the normal, which is coupled to nothing, and turn the matrix."""
        cells, nodes, _ = self.x.shape
        full = np.zeros((cells, nodes, 6, nodes, 6))
        full[:, :, :5, :, :5] = local.reshape(cells, nodes, 5, nodes, 5)
        full[:, range(nodes), 5, range(nodes), 5] = drilling_term(local, drilling)[:, None]
        return to_global(full.reshape(cells, 6 * nodes, 6 * nodes), self.frames, nodes, rotations=True, dimension=3)

    def local_unknowns(self, u: Floats) -> Floats:
        """(cells, 1, unknowns, steps), ready for an operator, from (cells, 6 nodes, steps) in global axes."""
        cells, nodes, _ = self.x.shape
        turned = self.frames[:, None, None] @ u.reshape(cells, nodes, 2, 3, -1)
        return turned.reshape(cells, nodes, 6, -1)[:, :, :5].reshape(cells, 1, 5 * nodes, -1)

    def translation(self, places: Floats) -> Floats:
        """(1, q, 2, unknowns): (u, v)."""
        return _interpolated(self._linear.values(places), self._translations)

    def slope(self, places: Floats) -> Floats:
        """(cells, q, 2, unknowns): beta."""
        return _interpolated(self._quadratic.values(places), self._slopes)

    def stretch(self, places: Floats) -> Floats:
        """(cells, q, 3, unknowns): eps."""
        return _applied(self._strain(self._linear, places), self._translations)

    def curvature(self, places: Floats) -> Floats:
        """(cells, q, 3, unknowns): kappa."""
        return _applied(self._strain(self._quadratic, places), self._slopes)

    def corner_curvature(self, places: Floats) -> Floats:
        """The same, but for what w and the rotations add to beta at the mid-sides."""
        in_plane = np.tile(np.arange(5) < W, self.cell_type.node_count)
        return _applied(self._strain(self._quadratic, places), np.where(in_plane, self._slopes, self._linear_slopes))

    def moment_gradient(self, places: Floats) -> Floats:
        """(cells, q, 2, 3, unknowns): the derivatives along x and y of D kappa."""
        gradient = _applied(self._curvature_gradient(places), self._slopes)
        return self.rigidities.bending[:, None, None] @ gradient

    def shear_force(self, places: Floats) -> Floats:
        """(cells, q, 2, unknowns): Q."""
        on_slopes, by_stretch = self._shear_parts(places)
        return _applied(on_slopes, self._slopes) + by_stretch

    @property
    def _linear(self) -> ReferenceCell:
        return reference_cell(self.cell_type)

    @property
    def _quadratic(self) -> ReferenceCell:
        return reference_cell(CELL_TYPES[f"{self.cell_type.shape}{2 * self.cell_type.node_count}"])

    @property
    def _translations(self) -> Floats:
        """(1, 2 nodes, unknowns): (u, v) at the corners."""
        return np.kron(np.eye(self.cell_type.node_count), np.eye(5)[[U, V]])[None]

    @property
    def _linear_slopes(self) -> Floats:
        """(1, 4 nodes, unknowns): beta at the corners, then its mean over the two ends of each side."""
        corners = np.eye(self.cell_type.node_count)
        spread = np.vstack([corners, (corners + np.roll(corners, 1, axis=1)) / 2])
        return np.kron(spread, [np.eye(5)[RY], -np.eye(5)[RX]])[None]

    @cached_property
    def _slopes(self) -> Floats:
        """(cells, 4 nodes, unknowns): beta at the corners, then at the mid-sides, where it is m + alpha s.

        On the side i-j, of length L and unit tangent s, m is the mean of the two ends. The mean shear along it,
        (w_j - w_i) / L + s.m + 2/3 alpha, equals that of s.S^-1 Q.
        """
        cells, nodes, _ = self.x.shape
        sides = np.roll(self.plane, -1, axis=1) - self.plane
        lengths = np.linalg.norm(sides, axis=2, keepdims=True)
        require_cells(lengths > NULL * lengths.max(axis=1, keepdims=True), "a side of no length")
        tangents, linear = sides / lengths, self._linear_slopes
        along = np.zeros((cells, 2 * nodes, 2, nodes))
        along[:, nodes + np.arange(nodes), :, np.arange(nodes)] = tangents.swapaxes(0, 1)
        along = along.reshape(cells, 4 * nodes, nodes)
        rises = np.kron(np.roll(np.eye(nodes), 1, axis=1) - np.eye(nodes), np.eye(5)[W])
        gaps = rises / lengths + along.mT @ linear
        if not self.is_thick:
            return linear - 1.5 * along @ gaps

        corners, fractions = self._linear.nodes, (1 + gauss(2).points) / 2
        places = corners[:, None] + fractions * (np.roll(corners, -1, axis=0) - corners)[:, None]
        compliances = tangents @ self.rigidities.shear_compliance
        on_slopes, by_stretch = (
            np.einsum("csi,csgiu->csu", compliances, part.reshape(cells, nodes, 2, 2, -1)) / 2
            for part in self._shear_parts(places.reshape(-1, 2))
        )
        alpha = np.linalg.solve(2 / 3 * np.eye(nodes) - on_slopes @ along, on_slopes @ linear + by_stretch - gaps)
        return linear + along @ alpha

    def _shear_parts(self, places: Floats) -> tuple[Floats, Floats]:
        """Q, as a matrix on the nodal slopes, (cells, q, 2, 4 nodes), plus an operator for the stretch."""
        bending = self.rigidities.bending[:, None, None] @ self._curvature_gradient(places)
        if self.shear_coupling is None:
            return divergence(bending), np.zeros((len(self.x), len(places), 2, 5 * self.cell_type.node_count))
        coupling = self.shear_coupling[:, None, None] @ self._stretch_gradient(places)
        return divergence(bending), _applied(divergence(coupling), self._translations)

    def _inverse_jacobian(self, places: Floats) -> Floats:
        """(cells, q, 2, 2): dxi_a/dx_i. A flat corner has none, and takes that of the centre."""
        jacobian = np.tensordot(self.plane, self._linear.gradients(places), axes=(1, 1)).transpose(1, 3, 0, 2)
        centre = np.tensordot(self.plane, self._linear.gradients(self._linear.nodes.mean(axis=0)[None]), axes=(1, 1))
        centre = centre.transpose(1, 3, 0, 2)
        is_flat = np.abs(_determinant(jacobian)) <= FLAT_CORNER * _determinant(centre)
        (a, b), (c, d) = jacobian = np.where(is_flat, centre, jacobian)
        return np.moveaxis(np.array([[d, -b], [-c, a]]) / _determinant(jacobian), (0, 1), (2, 3))

    def _strain(self, cell: ReferenceCell, places: Floats) -> Floats:
        """(cells, q, 3, 2 nodes): from a plane vector at the nodes of ``cell`` to its strain."""
        return _symmetric_gradient(cell.gradients(places) @ self._inverse_jacobian(places))

    def _curvature_gradient(self, places: Floats) -> Floats:
        """(cells, q, 2, 3, 4 nodes): along x and y. As in Code_Aster, the Jacobian counts as constant."""
        return _symmetric_gradient(self._hessians(self._quadratic, places))

    def _stretch_gradient(self, places: Floats) -> Floats:
        """(cells, q, 2, 3, 2 nodes). Here the Jacobian's derivative counts, or a rigid turn would shear the facet."""
        hessians, gradients = self._hessians(self._linear, places), self._linear.gradients(places)
        of_map = np.einsum("cqinj,cnk->cqikj", hessians, self.plane)
        return _symmetric_gradient(hessians - (gradients @ self._inverse_jacobian(places))[:, :, None] @ of_map)

    def _hessians(self, cell: ReferenceCell, places: Floats) -> Floats:
        """(cells, q, 2, nodes, 2): the second derivatives of shape functions, under a constant Jacobian."""
        inverse = self._inverse_jacobian(places)
        return np.einsum("cqai,qnab,cqbj->cqinj", inverse, cell.hessians(places), inverse, optimize=True)


def divergence(gradient: Floats) -> Floats:
    """(..., 2, k), from the derivatives along x and y of the terms (xx, yy, xy) of a tensor, (..., 2, 3, k)."""
    return gradient[..., 0, [0, 2], :] + gradient[..., 1, [2, 1], :]


def drilling_term(local: Floats, drilling: Floats) -> Floats:
    """(cells,): ``drilling`` times the smallest diagonal term in rx or ry of a matrix on the local unknowns."""
    return drilling * np.einsum("cuu->cu", local).reshape(len(local), -1, 5)[:, :, RX:].min(axis=(1, 2))


def _determinant(matrix: Floats) -> Floats:
    return matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]


def _symmetric_gradient(gradients: Floats) -> Floats:
    """(..., 3, 2 nodes), from the gradients of shape functions, (..., nodes, 2)."""
    matrix = np.zeros((*gradients.shape[:-2], 3, *gradients.shape[-2:]))
    matrix[..., 0, :, 0] = matrix[..., 2, :, 1] = gradients[..., 0]
    matrix[..., 1, :, 1] = matrix[..., 2, :, 0] = gradients[..., 1]
    return matrix.reshape(*matrix.shape[:-2], -1)


def _applied(matrix: Floats, nodal: Floats) -> Floats:
    """An operator, from a ``matrix`` (cells, ..., k) on nodal values and their operator, (cells, k, unknowns)."""
    return (matrix.reshape(len(matrix), -1, matrix.shape[-1]) @ nodal).reshape(*matrix.shape[:-1], -1)


def _interpolated(functions: Floats, nodal: Floats) -> Floats:
    """(cells, q, 2, unknowns), from ``functions`` (q, nodes) and the operator of a plane vector at those nodes."""
    return (functions @ nodal.reshape(len(nodal), functions.shape[1], -1)).reshape(len(nodal), len(functions), 2, -1)
