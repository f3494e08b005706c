"""Reference cells: their nodes, in Code_Aster's order, and their shape functions.

A cell is described by its nodes and by the monomials that span its functions. The shape functions are
the combinations of those monomials that equal 1 at one node and 0 at the others.
"""

from collections.abc import Callable
from functools import cache
from itertools import product

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.errors import UnsupportedError, listing
from aster_lite.mesh.cells import CELL_TYPES, CellType

_SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
_TRIANGLE = [(0, 0), (1, 0), (0, 1)]
_CORNERS: dict[str, list[tuple[int, ...]]] = {
    "SEG": [(-1,), (1,)],
    "TRIA": [*_TRIANGLE],
    "QUAD": [*_SQUARE],
    "TETRA": [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)],
    "PENTA": [(x, y, z) for z in (-1, 1) for x, y in _TRIANGLE],
    "PYRAM": [(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0), (0, 0, 1)],
    "HEXA": [(x, y, z) for z in (-1, 1) for x, y in _SQUARE],
}

# Which monomials belong to a cell, judged by their exponents (each 0, 1 or 2).
_SPACES: dict[str, Callable[[tuple[int, ...]], bool]] = {
    **dict.fromkeys(["TRIA3", "TETRA4", "PYRAM5"], lambda powers: sum(powers) <= 1),
    **dict.fromkeys(["TRIA6", "TETRA10", "PYRAM13"], lambda powers: sum(powers) <= 2),
    **dict.fromkeys(["SEG2", "QUAD4", "HEXA8"], lambda powers: max(powers) <= 1),
    **dict.fromkeys(["QUAD8", "HEXA20"], lambda powers: powers.count(2) <= 1),
    **dict.fromkeys(["SEG3", "QUAD9", "HEXA27"], lambda powers: True),
    "PENTA6": lambda powers: sum(powers[:2]) <= 1 and powers[2] <= 1,
    "PENTA15": lambda powers: sum(powers[:2]) <= 2 and sum(powers) <= 3,
}

# Pyramids add rational terms (Bedrosian 1992), in the variables (x + y, y - x, 1 - z).
_RATIONAL_TERMS = {"PYRAM5": [(1, 1, -1)], "PYRAM13": [(1, 1, -1), (2, 1, -1), (1, 2, -1)]}
_PYRAMID_AXES = np.array([[1.0, 1.0, 0.0], [-1.0, 1.0, 0.0], [0.0, 0.0, -1.0]])
_PYRAMID_APEX = np.array([0.0, 0.0, 1.0])

SUPPORTED: frozenset[CellType] = frozenset(CELL_TYPES[name] for name in _SPACES)
"""The cells of solids and of conductors. TRIA7 has shape functions too, for shells."""

# TRIA7 adds to the quadratics the bubble x y (1 - x - y), whose cubic part ties these two monomials together.
_BUBBLE_TERMS = [(2, 1), (1, 2)]


class ReferenceCell:
    """Shape functions spanned by monomials of the variables ``axes @ (point - origin)``.

    ``nodes`` is (nodes, d) and ``exponents`` (monomials, d). If the latter are more, the last ones come only as their
    sum. Every method takes ``points`` as (q, d).
    At the apex of a pyramid, gradients are their limits along the axis and hessians have no meaning.
    """

    def __init__(self, nodes: Floats, exponents: Indices, axes: Floats, origin: Floats) -> None:
        self.nodes = nodes
        self.nodes.setflags(write=False)
        self._exponents = exponents
        self._axes = axes
        self._origin = origin
        sums = np.eye(len(nodes))[np.minimum(np.arange(len(exponents)), len(nodes) - 1)]
        self._coefficients = sums @ np.linalg.inv(self._monomials(nodes) @ sums)

    def values(self, points: Floats) -> Floats:
        """N, as (q, nodes)."""
        return self._derivative(points)

    def gradients(self, points: Floats) -> Floats:
        """dN/dxi_a, as (q, nodes, d)."""
        variables = range(len(self._axes))
        return np.stack([self._derivative(points, a) for a in variables], axis=-1) @ self._axes

    def hessians(self, points: Floats) -> Floats:
        """d2N/dxi_a dxi_b, as (q, nodes, d, d)."""
        variables = range(len(self._axes))
        second = np.array([[self._derivative(points, a, b) for b in variables] for a in variables])
        return self._axes.T @ second.transpose(2, 3, 0, 1) @ self._axes

    def _derivative(self, points: Floats, *along: int) -> Floats:
        return self._monomials(points, *along) @ self._coefficients

    def _monomials(self, points: Floats, *along: int) -> Floats:
        """The monomials, differentiated once by each variable of ``along``, as (q, monomials)."""
        exponents, factors = self._exponents.copy(), np.ones(len(self._exponents))
        for variable in along:
            factors *= exponents[:, variable]
            exponents[:, variable] -= exponents[:, variable] != 0
        bases = ((points - self._origin) @ self._axes.T)[:, None, :]
        bases = np.where((bases == 0) & (exponents < 0), 1.0, bases)  # an apex, where numerators vanish
        return factors * np.prod(bases**exponents, axis=-1)


def require_supported(cell_type: CellType) -> None:
    """Refuse a type of cell that has no shape functions here."""
    if cell_type not in SUPPORTED and cell_type.name != "TRIA7":
        names = listing(sorted(_SPACES), limit=len(_SPACES))
        raise UnsupportedError(f"there is no element on {cell_type} cells", f"mesh with {names}")


@cache
def reference_cell(cell_type: CellType) -> ReferenceCell:
    """The reference cell of one of the ``SUPPORTED`` types, or of TRIA7."""
    require_supported(cell_type)
    corners = np.array(_CORNERS[cell_type.shape], dtype=float)
    nodes = np.array([corners[list(parent)].mean(axis=0) for parent in cell_type.parents])
    d = cell_type.dimension
    if cell_type.name == "TRIA7":
        quadratics = filter(_SPACES["TRIA6"], product(range(3), repeat=d))
        return ReferenceCell(nodes, np.array([*quadratics, *_BUBBLE_TERMS]), np.eye(d), np.zeros(d))
    monomials = filter(_SPACES[cell_type.name], product(range(3), repeat=d))
    exponents = np.array([*monomials, *_RATIONAL_TERMS.get(cell_type.name, [])])
    if cell_type.shape == "PYRAM":
        return ReferenceCell(nodes, exponents, _PYRAMID_AXES, _PYRAMID_APEX)
    return ReferenceCell(nodes, exponents, np.eye(d), np.zeros(d))
