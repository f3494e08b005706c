"""A sparse symmetric matrix plus a few dense terms, solved by Woodbury's formula."""

import numpy as np

from aster_lite.arrays import Floats, ratio
from aster_lite.frozen import frozen
from aster_lite.solvers.matrices import column_norms

from .pencil import ShiftedInverse


@frozen(eq=False)
class LowRank:
    """U diag(``signs``) U', with U the ``vectors``, (n, r), and each sign 1 or -1."""

    vectors: Floats
    signs: Floats

    @classmethod
    def of_squares(cls, vectors: Floats) -> "LowRank":
        """U U'."""
        return cls(vectors, np.ones(vectors.shape[1]))

    @classmethod
    def of_products(cls, left: Floats, right: Floats) -> "LowRank":
        """L R' + R L', as a difference of squares."""
        balance = np.sqrt(ratio(column_norms(right), column_norms(left)))
        left, right = left * balance, ratio(right, balance)
        return cls(np.hstack([left + right, left - right]) / np.sqrt(2), np.repeat([1.0, -1.0], left.shape[1]))

    def __add__(self, other: "LowRank") -> "LowRank":
        return LowRank(np.hstack([self.vectors, other.vectors]), np.concatenate([self.signs, other.signs]))

    def __matmul__(self, columns: Floats) -> Floats:
        return self.vectors @ (self.signs[:, None] * (self.vectors.T @ columns))


class UpdatedInverse:
    """(A + ``update``)^-1, from the ``inverse`` of A. Haynsworth's formula counts its negative eigenvalues."""

    def __init__(self, inverse: ShiftedInverse, update: LowRank) -> None:
        self._inverse, self.shift, vectors = inverse, inverse.shift, update.vectors
        deflections = inverse.solve(vectors) if vectors.size else vectors
        self._values, axes = np.linalg.eigh(np.diag(update.signs) + vectors.T @ deflections)
        self._deflections = deflections @ axes
        self.negative_count = int(inverse.factors.negative_pivots + np.sum(self._values > 0) - np.sum(update.signs > 0))

    def solve(self, loads: Floats) -> Floats:
        solution = self._inverse.solve(loads)
        if len(self._values):
            solution -= (self._deflections / self._values) @ (self._deflections.T @ loads)
        return solution
