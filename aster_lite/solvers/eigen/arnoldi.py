"""Roots of (A0 + s A1 + s^2 A2) u = 0 near a shift, for large matrices, by shift-invert Arnoldi."""

from collections.abc import Sequence

import numpy as np
import scipy

from aster_lite.arrays import Sparse, Values, ratio
from aster_lite.errors import ComputationError
from aster_lite.solvers.linear.direct import Factorization
from aster_lite.solvers.matrices import accurate_multiplier, column_norms


class ArnoldiError(ComputationError):
    """The iteration stalled."""


class Neighbourhood:
    """The roots around a shift, found outwards from it.

    The operator has eigenvalues 1 / (s - shift), and acts on (u, s u / unit), or on u alone for a
    first-order problem. Its invariant subspace grows by runs of ARPACK on what is left, so that a copy of
    a multiple root that one run overlooks is the first thing that the next one finds.
    """

    def __init__(self, coefficients: Sequence[Sparse], shift: complex, unit: float) -> None:
        self.shift = shift if shift.imag else shift.real
        self.solves = 0
        self._coefficients, self._unit = coefficients, unit
        matrix = sum(self.shift**power * term for power, term in enumerate(coefficients))
        self._factorization = Factorization(matrix, check_singular=False)
        self._size = self._factorization.size
        self._dtype = np.result_type(self.shift, *(term.dtype for term in coefficients))
        self._basis = np.empty((self._size * (len(coefficients) - 1), 0), self._dtype)
        self._random = np.random.default_rng(0)
        self._stiffness_product = accurate_multiplier(coefficients[0])
        self._corrections = self._corrections_needed()

    def extend(self, count: int) -> float:
        """Find ``count`` more roots. Return the distance within which all were already known."""
        from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

        length = len(self._basis)
        operator = LinearOperator(
            (length, length),
            lambda x: self._rest(self._apply(self._rest(x.reshape(-1, 1)))),
            dtype=self._dtype,
        )
        start = operator @ self._random.standard_normal(length).astype(self._dtype)
        try:
            inverses, vectors = eigs(operator, count, v0=start, ncv=min(2 * count + 20, length), tol=1e-12, maxiter=60)
        except ArpackError as error:
            raise ArnoldiError(
                "the Arnoldi eigensolver did not converge",
                "ask for fewer modes, or for those near a frequency",
            ) from error
        if self._dtype.kind != "c":
            vectors = np.hstack([vectors.real, vectors.imag])
        new = self._rest(scipy.linalg.orth(self._rest(vectors), rcond=1e-10))
        self._basis = np.hstack([self._basis, np.linalg.qr(new)[0]])
        return float(1 / np.abs(inverses).max())

    def roots(self) -> tuple[Values, Values]:
        """The roots found (k,) and their vectors (n, k), of unit length."""
        image = self._apply(self._basis)
        inverses, mixes = scipy.linalg.eig(self._basis.conj().T @ image)
        finite = np.abs(inverses) > 1e-12 * np.abs(inverses).max()
        vectors = image[: self._size] @ mixes[:, finite]
        return self.shift + 1 / inverses[finite], vectors / column_norms(vectors)

    def _apply(self, block: Values) -> Values:
        self.solves += block.shape[1]
        motion, velocity = block[: self._size], block[self._size :]
        loads = self._coefficients[1] @ motion
        if not len(velocity):
            return -self._solve(loads)
        loads = loads + self._coefficients[2] @ (self._unit * velocity + self.shift * motion)
        image = -self._solve(loads)
        return np.vstack([image, (motion + self.shift * image) / self._unit])

    def _solve(self, loads: Values) -> Values:
        solution = self._factorization.solve(loads)
        for _ in range(self._corrections):
            solution += self._correction(loads, solution)
        return solution

    def _correction(self, loads: Values, solution: Values) -> Values:
        """What ``solution`` lacks because the shift's terms were rounded when added to stiff ones."""
        residual = loads - self._stiffness_product(solution)
        for power, term in enumerate(self._coefficients[1:], 1):
            residual = residual - self.shift**power * (term @ solution)
        return self._factorization.solve(residual)

    def _corrections_needed(self) -> int:
        loads = self._coefficients[-1] @ self._random.standard_normal((self._size, 1))
        solution = self._factorization.solve(loads)
        error = ratio(column_norms(self._correction(loads, solution)), column_norms(solution))[0]
        return int(sum(error**steps > 1e-10 for steps in range(1, 5))) if error < 0.5 else 0

    def _rest(self, block: Values) -> Values:
        return block - self._basis @ (block.conj().T @ self._basis).conj().T
