"""The signs of the eigenvalues of a mass matrix, found with as few factorisations as can prove them."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp

from aster_lite.arrays import Sparse
from aster_lite.solvers.linear.backends import Analysis, PivotError
from aster_lite.solvers.matrices import canonical, inverse_root, scaled

from .dense import MASSLESS
from .triangles import Triangles

MOST_ITERATIONS = 100
SOLVED = 1e-8  # what is left of a random load, each of whose components starts near 1, as a sum of squares


class MassInertia:
    """Of a ``mass`` that stores no zero. Each count is made when it is first needed.

    ``analysed`` may hold its pattern joined to a stiffness's, and the analysis of that pattern.
    """

    def __init__(self, mass: Sparse, analysed: tuple[Triangles, Analysis] | None = None) -> None:
        self.has_mass = np.diff(mass.indptr) > 0
        self._heavy = mass if self.has_mass.all() else mass[self.has_mass][:, self.has_mass]
        self._scale = inverse_root(mass.diagonal())
        self._analysed = analysed if analysed and _can_stand_for(analysed[0].pattern, mass) else None
        self._is_definite = _is_clearly_definite(self._heavy)

    @cached_property
    def negative(self) -> int:
        """The number of negative eigenvalues."""
        return self._count_below(-10 * MASSLESS)

    @cached_property
    def rank(self) -> int:
        """The number of eigenvalues that are not zero."""
        not_positive = self._count_below(10 * MASSLESS)
        return int(self._heavy.shape[0] - not_positive + (self.negative if not_positive else 0))

    @cached_property
    def least_rank(self) -> int:
        """A bound that costs no factorisation: the square of the trace is at most the rank times that of the norm."""
        if self._is_definite:
            return self.rank
        unit = scaled(self._heavy, inverse_root(self._heavy.diagonal()))
        return int(0.99 * unit.trace() ** 2 / (unit.data @ unit.data))

    def _count_below(self, limit: float) -> int:
        if self._is_definite:
            return 0
        if not self._analysed:
            return negative_count(self._heavy, -limit)
        triangles, analysis = self._analysed
        matrix = triangles.combined(0.0, 1.0, self._scale)
        matrix.data[matrix.indptr[:-1]] += np.where(self.has_mass, -limit, 1.0)
        try:
            return analysis.factors(matrix).negative_pivots
        except PivotError:
            return self._count_below(10 * limit)


def _can_stand_for(upper: Sparse, mass: Sparse) -> bool:
    """Whether the pattern ``upper`` has a whole diagonal, and is not much fuller than the triangle of ``mass``."""
    if upper.nnz > mass.nnz or not np.diff(upper.indptr).all():
        return False
    return np.array_equal(upper.indices[upper.indptr[:-1]], np.arange(upper.shape[0]))


def _is_clearly_definite(matrix: Sparse) -> bool:
    """Whether conjugate gradients soon solve for a random load, meeting only positive curvature.

    That is much cheaper than a factorisation, and enough for the mass of most solids.
    """
    diagonal = matrix.diagonal()
    if (diagonal <= 0).any():
        return False
    residual = np.random.default_rng(0).standard_normal(len(diagonal)) * np.sqrt(diagonal)
    direction = residual / diagonal
    error = residual @ direction
    for on_course in np.geomspace(max(error, SOLVED), SOLVED, MOST_ITERATIONS):
        if error < SOLVED:
            return True
        image = matrix @ direction
        curvature = direction @ image
        if error > 100 * on_course or curvature <= 1e-8 * (direction @ (diagonal * direction)):
            return False
        residual -= error / curvature * image
        previous, error = error, residual @ (residual / diagonal)
        direction = residual / diagonal + error / previous * direction
    return False


def negative_count(matrix: Sparse, lift: float) -> int:
    """The number of eigenvalues below ``-lift``, once the diagonal is scaled to about 1."""
    if not matrix.shape[0]:
        return 0
    shifted = lifted(matrix, lift)
    try:
        return Analysis(shifted, symmetric=True).factors(shifted).negative_pivots
    except PivotError:
        return negative_count(matrix, 10 * lift)


def lifted(matrix: Sparse, lift: float) -> Sparse:
    """``matrix`` scaled to a diagonal of about 1, plus ``lift`` times the identity."""
    return canonical(
        scaled(matrix, inverse_root(matrix.diagonal())) + lift * sp.eye_array(matrix.shape[0], format="csr")
    )
