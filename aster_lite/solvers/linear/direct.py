"""Direct solution of A x = b: scaled, checked for singularity, and refined."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from aster_lite import journal
from aster_lite.arrays import Floats, Sparse, Values, ratio
from aster_lite.errors import ComputationError
from aster_lite.solvers.matrices import (
    EPS,
    accurate_multiplier,
    balancing_scale,
    canonical,
    column_norms,
    moduli,
    product,
    require_finite,
    scaled,
)

from .backends import Analysis, Factors, PivotError, dense_factors, pivoted_factors

DENSE_SIZE = 150
# Limits on |A x| / ||A| |x|| for the softest direction x of the scaled matrix.
SINGULAR = 4 * EPS  # rounding the terms of A could cancel it
ILL_CONDITIONED = 1e-8  # half of the digits are at stake
# Limits on the backward error |b - A x| / (|A| |x|).
REFINED = 10 * EPS
ACCEPTABLE = 1e-12


class SingularMatrixError(ComputationError):
    """A matrix is singular, exactly or up to round-off. ``null_vector`` (n,) has 1 as its largest term."""

    def __init__(self, null_vector: Floats, message: str = "the matrix is singular") -> None:
        super().__init__(message, "look for a missing support, link or material")
        self.null_vector = null_vector / null_vector[np.argmax(np.abs(null_vector))]


class Factorization:
    """The factors of a square matrix: real or complex, symmetric or not."""

    def __init__(self, matrix: Sparse, *, check_singular: bool = True, analysis: Analysis | None = None) -> None:
        matrix = canonical(matrix)
        self.size: int = matrix.shape[0]
        self._check_singular = check_singular
        self._scale = balancing_scale(matrix)[:, None]
        self._matrix = scaled(matrix, self._scale[:, 0])
        self._norm = float(moduli(self._matrix).sum(axis=1).max(initial=0.0))
        self._analysis = analysis
        self._ill_conditioned = False
        try:
            self._factors = self._factorize(self._matrix)
        except PivotError:
            self._factors = self._recover_from_zero_pivot()
        if check_singular and self.size:
            self._examine_softest_direction()

    @property
    def name(self) -> str:
        return self._factors.name

    @cached_property
    def _accurate_product(self) -> Callable[[Values], Values]:
        return accurate_multiplier(self._matrix)

    def refactorize(self, matrix: Sparse) -> "Factorization":
        """The factors of another matrix. The analysis is reused if its pattern is the same."""
        return Factorization(matrix, check_singular=self._check_singular, analysis=self._analysis)

    def solve(self, b: Values) -> Values:
        """x such that A x = b, for real or complex b of shape (n,) or (n, k)."""
        b = np.asarray(b)
        require_finite(b, "right-hand side")
        if not b.size:
            return np.zeros(b.shape, np.result_type(b, self._matrix.dtype))
        if np.iscomplexobj(b) and not np.iscomplexobj(self._matrix):
            return self.solve(b.real) + 1j * self.solve(b.imag)
        loads = b.reshape(self.size, -1) * self._scale
        solution, error = self._refined_solution(loads)
        if not error <= ACCEPTABLE:
            self._factors = self._pivoted_factors()
            solution, error = self._refined_solution(loads)
        if not error <= ACCEPTABLE:
            raise ComputationError(
                f"the linear system is solved only to {error:.1e}, where {ACCEPTABLE:.0e} is required",
                "look for a missing support, or for stiffnesses of very different sizes",
            )
        return (solution * self._scale).reshape(b.shape)

    def _refined_solution(self, loads: Values) -> tuple[Values, float]:
        """The solution of the scaled system and its backward error."""
        solution = self._factors.solve(loads)
        if self._ill_conditioned:  # a small residual proves little: refine until the solution settles
            for _ in range(8):
                correction = self._factors.solve(loads - self._accurate_product(solution))
                solution += correction
                if (column_norms(correction) <= 1e-9 * column_norms(solution)).all():
                    break
        previous = np.inf
        while True:
            residual = loads - product(self._matrix, solution)
            error = float(ratio(column_norms(residual), self._norm * column_norms(solution)).max())
            if not REFINED < error < previous / 2:
                return solution, error
            solution += self._factors.solve(residual)
            previous = error

    def _factorize(self, matrix: Sparse) -> Factors:
        if self.size <= DENSE_SIZE:
            return dense_factors(matrix)
        symmetric = bool(np.abs((matrix - matrix.T).data).max(initial=0.0) <= 16 * EPS)
        if self._analysis is None or not self._analysis.fits(matrix, symmetric=symmetric):
            self._analysis = Analysis(matrix, symmetric=symmetric)
        return self._analysis.factors(matrix)

    def _recover_from_zero_pivot(self) -> Factors:
        """A zero pivot comes from a singular matrix, or else from an unlucky order of elimination."""
        direction = self._nearly_null_vector()
        if column_norms(self._matrix @ direction)[0] <= 25 * SINGULAR * self._norm:
            raise self._singular(direction)
        return self._pivoted_factors()

    def _pivoted_factors(self) -> Factors:
        try:
            return pivoted_factors(self._matrix)
        except PivotError:
            raise self._singular(self._nearly_null_vector()) from None

    def _nearly_null_vector(self) -> Values:
        for lift in (1e-13, 1e-10, 1e-7):
            try:
                factors = self._factorize(canonical(self._matrix + lift * sp.eye_array(self.size)))
            except PivotError:
                continue
            return self._inverse_iteration(factors, steps=4)[0]
        raise ComputationError("the matrix cannot be factorised", "look for a missing support or material")

    def _inverse_iteration(self, factors: Factors, steps: int) -> tuple[Values, float]:
        """The softest direction (n, 1), of unit length, and the stiffness that the factors give it."""
        direction: Values = np.random.default_rng(0).standard_normal((self.size, 1))
        direction /= column_norms(direction)
        trials = []
        for _ in range(steps):
            direction = factors.solve(direction)
            growth = float(column_norms(direction)[0])
            direction /= growth
            trials.append((direction, 1 / growth))
        # The last is the softest, unless the matrix is far from symmetric.
        return min(trials[::-1], key=lambda trial: trial[1])

    def _examine_softest_direction(self) -> None:
        direction, stiffness = self._inverse_iteration(self._factors, steps=2)
        stiffness /= column_norms(moduli(self._matrix) @ np.abs(direction))[0] or 1.0
        if stiffness > ILL_CONDITIONED:
            return
        self._ill_conditioned = True
        # The factors' own round-off may be all that holds this direction: see how much of it A confirms.
        confirmed = column_norms(self._factors.solve(self._accurate_product(direction)))[0]
        if stiffness * min(confirmed, 1.0) <= SINGULAR:
            raise self._singular(direction)

    def _singular(self, direction: Values) -> SingularMatrixError:
        return SingularMatrixError((direction * self._scale)[:, 0])


def factorize(matrix: Sparse, *, check_singular: bool = True) -> Factorization:
    """Factorise ``matrix``, or raise `SingularMatrixError`.

    Without ``check_singular``, a matrix that is singular only up to round-off may pass.
    """
    factorization = Factorization(matrix, check_singular=check_singular)
    journal.note(f"Linear solver: {factorization.name}, {factorization.size} unknowns")
    return factorization
