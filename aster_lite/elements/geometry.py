"""The map from a reference cell to real cells, sampled at quadrature points.

Axes are named c (cell), q (point), n and m (nodes), a and b (reference axes, d of them), i (space axis,
dim of them). Coordinates ``x`` are (cells, nodes, dim). Work arrays keep the cell index last, so that each
NumPy operation runs over long contiguous rows.
"""

from functools import lru_cache

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CellType

from .quadrature import Rule, mass_rule
from .reference import reference_cell

NULL = 1e-12
"""A length, area or volume is null below this fraction of the cell's size to the same power."""


class DegenerateCells(InputError):
    """Cells on which no element can be built. ``rows`` are their indices in the arrays given."""

    def __init__(self, rows: Indices, fault: str, remedy: str) -> None:
        super().__init__(f"{len(rows)} {'cell has' if len(rows) == 1 else 'cells have'} {fault}", remedy)
        self.rows = rows
        self.fault = fault


def require_cells(
    sound: Mask, fault: str, remedy: str = "look for repeated nodes and flattened cells in the mesh"
) -> None:
    """Raise ``DegenerateCells`` unless ``sound``, which is (cells, ...), holds everywhere."""
    if not np.all(sound):
        raise DegenerateCells(np.unique(np.nonzero(~np.atleast_1d(sound))[0]), fault, remedy)


@frozen(eq=False)
class Points:
    """The points of a rule in real cells. Properties are computed each time they are read.

    On a cell of lower dimension than the space, gradients are taken along the cell.
    """

    cell_type: CellType
    x: Floats
    rule: Rule
    weights: Floats
    """(cells, q): |det J| w, times the radius if axisymmetric."""
    tangents: Floats
    """(d, dim, q, cells): dx_i/dxi_a."""
    orientation: Floats
    """(1 or dim, q, cells): see ``_orientation``."""

    @property
    def values(self) -> Floats:
        """(q, nodes): the shape functions."""
        return _tabulated(self.cell_type, self.rule)[0]

    @property
    def positions(self) -> Floats:
        """(cells, q, dim)."""
        return self.values @ self.x

    @property
    def duals(self) -> Floats:
        """(d, dim, q, cells): dxi_a/dx_i, the inverse of the Jacobian or its pseudo-inverse."""
        t, orientation = self.tangents, self.orientation
        match t.shape[:2]:
            case (3, 3):
                return np.array([_cross(t[1], t[2]), _cross(t[2], t[0]), _cross(t[0], t[1])]) / orientation
            case (2, 2):
                return np.array([[t[1, 1], -t[1, 0]], [-t[0, 1], t[0, 0]]]) / orientation
            case (2, 3):
                return np.array([_cross(t[1], orientation), _cross(orientation, t[0])]) / _square(orientation)
        return t / _square(t[0])

    @property
    def gradients(self) -> Floats:
        """(cells, q, nodes, dim): dN/dx."""
        return _tabulated(self.cell_type, self.rule)[1] @ self.duals.transpose(3, 2, 0, 1).copy()

    @property
    def inverse_metric(self) -> Floats:
        """(cells, q, d, d): grad xi_a . grad xi_b."""
        return metric(self.duals).transpose(3, 2, 0, 1)

    @property
    def normals(self) -> Floats:
        """(cells, q, dim), of unit length: (ty, -tx) on a segment, the right-hand rule on a face."""
        _require_boundary(self.cell_type, self.x)
        return (self.orientation / np.sqrt(_square(self.orientation))).T

    def value_products(self, factor: Floats) -> Floats:
        """(cells, nodes, nodes): the integral of factor N_n N_m, for a ``factor`` (cells,) or (cells, q)."""
        values, cells, nodes = self.values, len(self.x), self.cell_type.node_count
        table = (values[:, :, None] * values[:, None, :]).reshape(len(values), -1)
        return ((self.weights.T * np.transpose(factor)).T @ table).reshape(cells, nodes, nodes)

    def gradient_products(self, terms: Floats) -> Floats:
        """(cells, nodes, nodes): the sum of terms[a, b, q, c] dN_n/dxi_a dN_m/dxi_b over a, b and q.

        The weights are the caller's to include in ``terms``.
        """
        table, cells, nodes = _gradient_table(self.cell_type, self.rule), len(self.x), self.x.shape[1]
        return (terms.reshape(len(table), cells).T @ table).reshape(cells, nodes, nodes)


def volume_points(cell_type: CellType, x: Floats, rule: Rule, axisymmetric: bool = False) -> Points:
    """Sample cells that fill their space. If axisymmetric, the first coordinate is the radius."""
    if x.shape[2] != cell_type.dimension:
        raise ValueError(f"{cell_type} cells do not fill a space of dimension {x.shape[2]}")
    points = _sample(cell_type, x, rule, axisymmetric)
    if axisymmetric:
        require_cells(
            x[:, :, 0] @ points.values.T > 0,
            "a radius that is not positive",
            "put an axisymmetric mesh on the side X >= 0 of the Y axis",
        )
    return points


def surface_points(cell_type: CellType, x: Floats, rule: Rule, axisymmetric: bool = False) -> Points:
    """Sample segments in the plane, or faces or segments in space. The last have no normals."""
    if x.shape[2] <= cell_type.dimension:
        raise ValueError(f"{cell_type} cells bound nothing in a space of dimension {x.shape[2]}")
    return _sample(cell_type, x, rule, axisymmetric)


def nodal_normals(cell_type: CellType, x: Floats) -> Floats:
    """(cells, nodes, dim): each cell's own unit normal at its nodes.

    A node where the cell has none (a collapsed side, a quarter-point corner) takes the cell's mean normal.
    """
    _require_boundary(cell_type, x)
    inside = surface_points(cell_type, x, mass_rule(cell_type))
    mean = np.einsum("iqc,q->ic", inside.orientation, inside.rule.weights)[:, None]
    normals = _orientation(_tangents(_nodal_gradients(cell_type), x))
    normals = np.where(_square(normals) > NULL * _square(mean), normals, mean)
    lengths = np.sqrt(_square(normals))
    require_cells(lengths.T > 0, "no normal")
    return (normals / lengths).T


def twisted(cell_type: CellType, x: Floats) -> Mask:
    """(cells,): whether a cell folds over itself, its Jacobian changing sign at a node or inside.

    A cell that is merely numbered the other way round is not twisted, nor is one whose Jacobian only
    touches zero. On a face or a segment, the normal or the tangent must turn back.
    """
    cell, inside = reference_cell(cell_type), mass_rule(cell_type).points
    if cell_type.shape == "PYRAM":
        inside = inside[np.abs(inside[:, :2]).sum(axis=1) < 1 - inside[:, 2]]
    orientation = _orientation(_tangents(cell.gradients(np.vstack([inside, cell.nodes])), x))
    largest = np.take_along_axis(orientation, _square(orientation).argmax(axis=0)[None, None], axis=1)
    margin = 1e-4  # for quarter-point nodes written with few digits
    return ((orientation * largest).sum(axis=0) < -margin * _square(largest)).any(axis=0)


def metric(vectors: Floats) -> Floats:
    """(d, d, q, cells): the scalar products of ``vectors`` (d, dim, q, cells) with each other."""
    return np.einsum("aiqc,biqc->abqc", vectors, vectors)


def _sample(cell_type: CellType, x: Floats, rule: Rule, axisymmetric: bool) -> Points:
    values, gradients = _tabulated(cell_type, rule)
    tangents = _tangents(gradients, x)
    orientation = _orientation(tangents)
    measure = np.sqrt(_square(orientation))
    size = np.sqrt(np.einsum("aiqc,aiqc->c", tangents, tangents) / len(values))
    extent = ("length", "area", "volume")[cell_type.dimension - 1]
    require_cells((measure > NULL * size**cell_type.dimension).T, f"no {extent} (a null Jacobian)")
    weights = measure * rule.weights[:, None]
    if axisymmetric:
        weights *= values @ x[:, :, 0].T
    return Points(cell_type, x, rule, weights.T, tangents, orientation)


def _tangents(gradients: Floats, x: Floats) -> Floats:
    """(d, dim, q, cells), from reference gradients (q, nodes, d)."""
    require_cells(np.isfinite(x), "coordinates that are not finite", "check the nodes of the mesh")
    local = np.array(x.T, dtype=float, order="C")
    local -= local[:, :1].copy()  # a cell far from the origin keeps its digits
    return np.ascontiguousarray(gradients.transpose(2, 0, 1))[:, None] @ local


def _orientation(t: Floats) -> Floats:
    """A vector of length |det J|: det J itself, a boundary's normal, or the tangent of a line in space."""
    match t.shape[:2]:
        case (3, 3):
            return np.einsum("iqc,iqc->qc", t[0], _cross(t[1], t[2]))[None]
        case (2, 2):
            return (t[0, 0] * t[1, 1] - t[0, 1] * t[1, 0])[None]
        case (2, 3):
            return _cross(t[0], t[1])
        case (1, 2):
            return np.array([t[0, 1], -t[0, 0]])
    return t[0]


def _cross(u: Floats, v: Floats) -> Floats:
    return np.array([u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]])


def _square(vector: Floats) -> Floats:
    return np.einsum("iqc,iqc->qc", vector, vector)


def _require_boundary(cell_type: CellType, x: Floats) -> None:
    if x.shape[2] != cell_type.dimension + 1:
        raise ValueError(f"{cell_type} cells have no normal in a space of dimension {x.shape[2]}")


def _nodal_gradients(cell_type: CellType) -> Floats:
    cell = reference_cell(cell_type)
    return cell.gradients(cell.nodes)


@lru_cache(maxsize=128)
def _tabulated(cell_type: CellType, rule: Rule) -> tuple[Floats, Floats]:
    cell = reference_cell(cell_type)
    values = cell.values(rule.points)
    values.setflags(write=False)
    return values, cell.gradients(rule.points)


@lru_cache(maxsize=128)
def _gradient_table(cell_type: CellType, rule: Rule) -> Floats:
    gradients = _tabulated(cell_type, rule)[1]
    return np.einsum("qna,qmb->abqnm", gradients, gradients).reshape(-1, cell_type.node_count**2)
