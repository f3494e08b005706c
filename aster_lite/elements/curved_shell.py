"""Curved thick shells on TRIA7 and QUAD9 cells: a degenerated solid of the heterosis kind (Hughes and Cohen, 1978).

With N the functions of the outer nodes, P those of all the nodes, and n the cell's own normal at each,

    x = sum N_i (X_i + z n_i)        u = sum N_i u_i + z sum P_i theta_i x n_i.

Every node has six unknowns here, and the translations of the centre move nothing. Strains are (11, 22, 2 x 12,
2 x 13, 2 x 23) along the axes of a ``Sheet``, and stresses likewise. Against locking, all but the plane strains of
the rotations are taken at the points of a reduced rule, and extended from there.
"""

from collections.abc import Callable
from functools import cache, cached_property

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CELL_TYPES, CellType

from .frames import frame_from_vectors
from .geometry import Points, require_cells, surface_points
from .quadrature import Rule, gauss, mass_rule
from .reference import ReferenceCell, reference_cell

_FIRST, _SECOND = np.array([0, 1, 0, 0, 1]), np.array([0, 1, 1, 2, 2])
"""The two axes of each strain or stress."""


@frozen(eq=False)
class Sheet:
    """Points of some cells at one height. Axes are c (cell), q (point), n (node), then those of vectors.

    ``axes``, (c, q, 3, 3), has the rows t1 = x,xi / |x,xi|, t2 = t3 x t1 and t3 = sum N_i n_i. As in Code_Aster the
    last two are not normalised. ``functions``, (c, q, n, 2), holds N and z P, and ``derivatives``, (c, q, n, 2, 3),
    theirs along the axes. ``directions``, (c, n, 2, 3, 3), has a row for each unknown: where it moves the points.
    """

    axes: Floats
    jacobian: Floats
    functions: Floats
    derivatives: Floats
    directions: Floats

    def strains(self) -> Floats:
        """(c, q, 5, n, 2, 3): for each unknown."""
        cells, count, nodes = self.functions.shape[:3]
        moved = self.axes @ self.directions.reshape(cells, 1, -1, 3).mT
        moved, slopes = moved.reshape(cells, count, 3, nodes, 2, 3), np.moveaxis(self.derivatives, -1, 2)[..., None]
        strains = moved[:, :, _FIRST] * slopes[:, :, _SECOND]
        strains[:, :, 2:] += moved[:, :, _SECOND[2:]] * slopes[:, :, _FIRST[2:]]
        return strains

    def on_unknowns(self, scalar: Floats) -> Floats:
        """(c, 6 n, 6 n), from a matrix on the ``functions``, (c, 2 n, 2 n), that holds for each component of u."""
        rows = self.directions.reshape(len(scalar), -1, 3)
        return scalar.repeat(3, axis=1).repeat(3, axis=2) * (rows @ rows.mT)


Law = Callable[[Sheet], Floats]
"""From the points of a sheet to the matrix from strains to stresses there, (cells, q or 1, 5, 5)."""


@frozen(eq=False)
class CurvedCells:
    """Cells of coordinates ``x``, (cells, nodes, 3), and ``thickness`` (cells,). Heights are (cells,) too."""

    cell_type: CellType
    x: Floats
    thickness: Floats

    @property
    def rule(self) -> Rule:
        return _rules(self.cell_type)[0]

    @property
    def reduced_rule(self) -> Rule:
        return _rules(self.cell_type)[1]

    @cached_property
    def nodal_frames(self) -> Floats:
        """(cells, nodes, 3, 3): a tangent along x,xi, the other one, and the normal."""
        return nodal_frames(self.cell_type, self.x)

    def sheet(self, places: Floats, height: Floats) -> Sheet:
        """At ``places``, (q, 2), of the reference cell."""
        outer, whole = _outer_cell(self.cell_type), reference_cell(self.cell_type)
        normals, z = self.nodal_frames[:, :, 2], height[:, None, None]
        (cells, nodes, _), count = self.x.shape, len(places)
        lifted = (self.x - self.x[:, :1] + z * normals)[:, :-1]
        across = outer.values(places) @ normals[:, :-1]
        jacobian = np.concatenate([outer.gradients(places).mT @ lifted[:, None], across[:, :, None]], axis=2)
        determinant = np.linalg.det(jacobian)
        require_cells(
            determinant > 0,
            "a fold, or a radius of curvature below half the thickness",
            "check the thickness and the mid-side nodes",
        )
        first = jacobian[:, :, 0] / np.linalg.norm(jacobian[:, :, 0], axis=2, keepdims=True)
        axes = np.stack([first, np.cross(across, first), across], axis=2)

        functions, slopes = np.zeros((cells, count, nodes, 2)), np.zeros((cells, count, nodes, 2, 3))
        functions[:, :, :-1, 0], functions[..., 1] = outer.values(places), z * whole.values(places)
        slopes[:, :, :-1, 0, :2] = outer.gradients(places)
        slopes[..., 1, :2], slopes[..., 1, 2] = z[..., None] * whole.gradients(places), whole.values(places)
        derivatives = slopes.reshape(cells, count, -1, 3) @ (axes @ np.linalg.inv(jacobian)).mT
        return Sheet(axes, determinant, functions, derivatives.reshape(slopes.shape), self._directions)

    def strains(self, full: Sheet, height: Floats) -> Floats:
        """(cells, q, 5, nodes, 2, 3): the strains of each unknown at the points of the ``full`` rule."""
        reduced = self.sheet(self.reduced_rule.points, height).strains()
        strains = self.extended(reduced, self.rule.points)
        strains[:, :, :3, :, 1] = full.strains()[:, :, :3, :, 1]
        return strains

    def extended(self, values: Floats, places: Floats) -> Floats:
        """From (cells, q, ...) at the reduced points, linearly or bilinearly to ``places``."""
        corners = reference_cell(CELL_TYPES[f"{self.cell_type.shape}{self.cell_type.corner_count}"])
        weights = corners.values(places) @ np.linalg.inv(corners.values(self.reduced_rule.points))
        extended = weights @ values.reshape(*values.shape[:2], -1)
        return extended.reshape(len(values), len(places), *values.shape[2:])

    def stiffness(self, law: Law) -> Floats:
        """(cells, 6 nodes, 6 nodes), without drilling terms."""
        cells, size = len(self.x), 6 * self.cell_type.node_count
        matrix = np.zeros((cells, size, size))
        for height in self._gauss_heights:
            sheet = self.sheet(self.rule.points, height)
            strains = self.strains(sheet, height).reshape(cells, -1, 5, size)
            stresses = self._volumes(sheet, self.thickness / 2)[..., None, None] * law(sheet) @ strains
            matrix += strains.reshape(cells, -1, size).mT @ stresses.reshape(cells, -1, size)
        return matrix

    def mass(self, density: Floats) -> Floats:
        """The integral of density |u|^2, without drilling terms."""
        matrices = []
        for height in self._gauss_heights:
            sheet = self.sheet(self.rule.points, height)
            functions = sheet.functions.reshape(*sheet.jacobian.shape, -1)
            masses = self._volumes(sheet, density * self.thickness / 2)
            matrices.append(sheet.on_unknowns((masses[..., None] * functions).mT @ functions))
        return matrices[0] + matrices[1]

    def geometric_stiffness(self, height: Floats, depth: Floats, stresses: Floats) -> Floats:
        """Of a slice of that ``depth``, under ``stresses`` (cells, q, 5): the integral of grad u_k . sigma grad u_k.

        The rotations also get the work of the stresses in the second-order part of a turn, theta x (theta x n) / 2.
        """
        sheet, (cells, nodes, _) = self.sheet(self.rule.points, height), self.x.shape
        tensors = np.zeros((*stresses.shape[:2], 3, 3))
        weighted = self._volumes(sheet, depth)[..., None] * stresses
        tensors[:, :, _FIRST, _SECOND] = tensors[:, :, _SECOND, _FIRST] = weighted
        slopes = sheet.derivatives.reshape(cells, -1, 2 * nodes, 3)
        tractions = slopes @ tensors
        matrix = sheet.on_unknowns((tractions @ slopes.mT).sum(axis=1))
        pulls, normals = (tractions[:, :, 1::2] @ sheet.axes).sum(axis=1), self.nodal_frames[:, :, 2]
        dyads = pulls[..., None] * normals[:, :, None]
        _add_to_rotations(matrix, (dyads + dyads.mT) / 2 - np.vecdot(pulls, normals)[..., None, None] * np.eye(3))
        return matrix

    def drilling_term(self, matrix: Floats, drilling: Floats) -> Floats:
        """(cells,): ``drilling`` times the smallest diagonal term of ``matrix`` for a turn about a tangent."""
        cells, nodes, _ = self.x.shape
        blocks = np.einsum("cninj->cnij", matrix.reshape(cells, nodes, 6, nodes, 6))[:, :, 3:, 3:]
        tangents = self.nodal_frames[:, :, :2]
        return drilling * np.vecdot(tangents @ blocks, tangents).min(axis=(1, 2))

    def with_drilling(self, matrix: Floats, drilling: Floats) -> Floats:
        """``matrix``, with that term for the turn of each node about its normal."""
        normals, total = self.nodal_frames[:, :, 2], matrix.copy()
        springs = self.drilling_term(matrix, drilling)[:, None, None, None]
        _add_to_rotations(total, springs * normals[..., None] * normals[:, :, None])
        return total

    @cached_property
    def _directions(self) -> Floats:
        turns = np.cross(np.eye(3), self.nodal_frames[:, :, 2, None])
        return np.stack([np.broadcast_to(np.eye(3), turns.shape), turns], axis=2)

    @property
    def _gauss_heights(self) -> Floats:
        return gauss(2).points * self.thickness / 2

    def _volumes(self, sheet: Sheet, depth: Floats) -> Floats:
        return sheet.jacobian * self.rule.weights * depth[:, None]


def nodal_frames(cell_type: CellType, x: Floats) -> Floats:
    """(cells, nodes, 3, 3): at each node, the unit vector along x,xi, the other tangent, and the normal."""
    tangents = _outer_cell(cell_type).gradients(reference_cell(cell_type).nodes).mT @ (x - x[:, :1])[:, None, :-1]
    first, second = tangents[:, :, 0], tangents[:, :, 1]
    areas = np.linalg.norm(np.cross(first, second), axis=2)
    require_cells(areas > 1e-9 * areas.max(axis=1, keepdims=True), "no normal at a node")
    return frame_from_vectors(first, second)


def mid_surface(cell_type: CellType, x: Floats) -> Points:
    """The points of the full rule, on the surface of the outer nodes."""
    return surface_points(_outer_type(cell_type), x[:, :-1], _rules(cell_type)[0])


def surface_loads(cell_type: CellType, x: Floats, densities: Floats) -> Floats:
    """(cells, nodes, 6), from forces and moments per unit area at the outer nodes, (cells, nodes - 1, 6)."""
    points = mid_surface(cell_type, x)
    sampled = points.weights[..., None] * (points.values @ densities)
    loads = reference_cell(cell_type).values(points.rule.points).T @ sampled
    loads[:, :-1, :3], loads[:, -1, :3] = points.values.T @ sampled[..., :3], 0.0
    return loads


def _add_to_rotations(matrix: Floats, blocks: Floats) -> None:
    """Add ``blocks``, (cells, nodes, 3, 3), to the terms that tie the rotations of each node to each other."""
    rows = 6 * np.arange(blocks.shape[1])[:, None] + np.arange(3, 6)
    matrix[:, rows[:, :, None], rows[:, None]] += blocks


def _outer_type(cell_type: CellType) -> CellType:
    return CELL_TYPES[f"{cell_type.shape}{cell_type.node_count - 1}"]


def _outer_cell(cell_type: CellType) -> ReferenceCell:
    return reference_cell(_outer_type(cell_type))


@cache
def _rules(cell_type: CellType) -> tuple[Rule, Rule]:
    """The full rule and the reduced one. In a quadrangle their points go round from the first node."""
    if cell_type.shape == "TRIA":
        return mass_rule(cell_type), mass_rule(CELL_TYPES["TRIA3"])
    nodes = reference_cell(cell_type).nodes
    ring = nodes[[0, 4, 1, 5, 2, 6, 3, 7, 8]]
    return Rule(ring * 0.6**0.5, np.where(ring, 5 / 9, 8 / 9).prod(axis=1)), Rule(nodes[:4] / 3**0.5, np.ones(4))
