"""Quadrature rules on the reference cells, and which one Code_Aster uses where.

The choice is part of the element: where the integrand is not a polynomial of low degree, another rule
gives other figures. The points that carry stresses are in Code_Aster's order, since a deck names them by rank.
"""

from functools import cache, reduce
from itertools import permutations, product
from math import sqrt

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CELL_TYPES, CellType

from .reference import reference_cell, require_supported


@frozen(eq=False)
class Rule:
    """``points`` (q, d) in a reference cell, and ``weights`` (q,) that sum to its measure."""

    points: Floats
    weights: Floats

    def in_order(self, *ranks: int) -> "Rule":
        """The same rule, whose points are those of these ``ranks``."""
        return Rule(self.points[list(ranks)], self.weights[list(ranks)])


@cache
def gauss(count: int, dimension: int = 1) -> Rule:
    """The Gauss rule with ``count`` points along each axis of [-1, 1]^dimension."""
    if dimension > 1:
        return reduce(_tensor_product, [gauss(count)] * dimension)
    points, weights = np.polynomial.legendre.leggauss(count)
    return Rule(points[:, None], weights)


def _tensor_product(first: Rule, second: Rule) -> Rule:
    points = [one + other for one, other in product(first.points.tolist(), second.points.tolist())]
    return Rule(np.array(points), np.outer(first.weights, second.weights).ravel())


def _prism(triangle: Rule, count: int) -> Rule:
    """``count`` layers of the points of ``triangle``, from the first face up."""
    layers = _tensor_product(gauss(count), triangle)
    return Rule(np.roll(layers.points, -1, axis=1), layers.weights)


def _simplex(*orbits: tuple[tuple[float, ...], float]) -> Rule:
    """Every permutation of each barycentric point, with its weight."""
    rows = [
        (*point[1:], weight) for barycentric, weight in orbits for point in dict.fromkeys(permutations(barycentric))
    ]
    table = np.array(rows)
    return Rule(table[:, :-1], table[:, -1])


def _towards_corner(a: float, dimension: int) -> tuple[float, ...]:
    return (1 - dimension * a, *[a] * dimension)


def _pyramid_5() -> Rule:
    low, high = (10 - _ROOT) / 40, 1 / 4 + _ROOT / 10
    points = [(0.5, 0, low), (0, 0.5, low), (-0.5, 0, low), (0, -0.5, low), (0, 0, high)]
    return Rule(np.array(points), np.full(5, 2 / 15))


def _pyramid_27() -> Rule:
    """A rule of the cube, known to nine digits, collapsed on the pyramid. Some points fall outside."""
    sides, corners = [(1, 0), (0, 1), (-1, 0), (0, -1)], [(1, -1), (1, 1), (-1, 1), (-1, -1)]
    rings = [
        (sides, 0),
        ([(0, 0)], -1),
        ([(0, 0)], 1),
        (corners, -1),
        (corners, 1),
        (sides, -1),
        (corners, 0),
        (sides, 1),
    ]
    directions = np.array([(0, 0, 0), *((*place, level) for ring, level in rings for place in ring)])
    orbit = np.count_nonzero(directions, axis=1)
    u, v, w = directions.T * np.array([0.0, 0.848418011, 1.106412899, 0.652816472])[orbit]
    weights = np.array([0.788073483, 0.499369002, 0.032303742, 0.478508449])[orbit]
    z = (1 + w) / 2
    points = np.column_stack([(u - v) * (1 - z) / 2, (u + v) * (1 - z) / 2, z])
    return Rule(points, weights * (1 - z) ** 2 / 4)


_ROOT = sqrt(15)
_TRIA_1 = _simplex(((1 / 3,) * 3, 1 / 2))
_TRIA_3 = _simplex((_towards_corner(1 / 6, 2), 1 / 6))
_TRIA_MID_SIDES = _simplex((_towards_corner(1 / 2, 2), 1 / 6))
_TRIA_6 = _simplex(
    (_towards_corner(0.091576213509771, 2), 0.054975871827661),
    (_towards_corner(0.445948490915965, 2), 0.111690794839005),
).in_order(0, 1, 2, 5, 3, 4)
_TRIA_7 = _simplex(
    ((1 / 3,) * 3, 9 / 80),
    (_towards_corner((6 + _ROOT) / 21, 2), (155 + _ROOT) / 2400),
    (_towards_corner((6 - _ROOT) / 21, 2), (155 - _ROOT) / 2400),
)
_TETRA_1 = _simplex(((1 / 4,) * 4, 1 / 6))
_TETRA_4 = _simplex((_towards_corner((5 - sqrt(5)) / 20, 3), 1 / 24))
_TETRA_5 = _simplex(((1 / 4,) * 4, -2 / 15), (_towards_corner(1 / 6, 3), 3 / 40)).in_order(0, 3, 2, 1, 4)
_TETRA_15 = _simplex(
    ((1 / 4,) * 4, 8 / 405),
    (_towards_corner((7 + _ROOT) / 34, 3), (2665 - 14 * _ROOT) / 226800),
    (_towards_corner((7 - _ROOT) / 34, 3), (2665 + 14 * _ROOT) / 226800),
    (((5 - _ROOT) / 20,) * 2 + ((5 + _ROOT) / 20,) * 2, 5 / 567),
)
_QUAD_4 = gauss(2, 2).in_order(0, 2, 3, 1)
_QUAD_9 = gauss(3, 2).in_order(0, 6, 8, 2, 3, 7, 5, 1, 4)

_MASS = {
    "SEG2": gauss(2),
    "SEG3": gauss(4),
    "TRIA3": _TRIA_3,
    "TRIA6": _TRIA_6,
    "TRIA7": _TRIA_7,
    "QUAD4": _QUAD_4,
    "QUAD8": _QUAD_9,
    "QUAD9": _QUAD_9,
    "TETRA4": _TETRA_4,
    "TETRA10": _TETRA_15,
    "PENTA6": _prism(_TRIA_MID_SIDES.in_order(2, 0, 1), 2),
    "PENTA15": _prism(_TRIA_7.in_order(0, 3, 1, 2, 6, 4, 5), 3),
    "PYRAM5": _pyramid_5(),
    "PYRAM13": _pyramid_27(),
    "HEXA8": gauss(2, 3),
    "HEXA20": gauss(3, 3),
    "HEXA27": gauss(3, 3),
}
_STIFFNESS = _MASS | {"TRIA3": _TRIA_1, "TRIA6": _TRIA_3, "TETRA4": _TETRA_1, "TETRA10": _TETRA_5}
_AXISYMMETRIC_STIFFNESS = _STIFFNESS | {"TRIA6": _TRIA_6}
_THERMAL_FACE = _MASS | {"SEG2": gauss(4), "TRIA3": _TRIA_MID_SIDES}


def stiffness_rule(cell_type: CellType, axisymmetric: bool = False) -> Rule:
    """The rule of elastic stiffness, whose points also carry the stresses."""
    require_supported(cell_type)
    return (_AXISYMMETRIC_STIFFNESS if axisymmetric else _STIFFNESS)[cell_type.name]


def mass_rule(cell_type: CellType) -> Rule:
    """The rule of mass, and of conductivity too."""
    require_supported(cell_type)
    return _MASS[cell_type.name]


def face_rule(cell_type: CellType, thermal: bool) -> Rule:
    """The rule of a boundary cell. Wetted walls are thermal faces."""
    require_supported(cell_type)
    return (_THERMAL_FACE if thermal else _MASS)[cell_type.name]


def extrapolation(cell_type: CellType, rule: Rule) -> Floats:
    """(nodes, q): from values at the points of ``rule`` to values at the nodes.

    The shape functions of the corners are fitted by unweighted least squares. One point gives a constant.
    """
    corners = reference_cell(CELL_TYPES[f"{cell_type.shape}{cell_type.corner_count}"])
    return corners.values(reference_cell(cell_type).nodes) @ np.linalg.pinv(corners.values(rule.points))
