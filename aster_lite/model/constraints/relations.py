"""Linear relations between unknowns, and their elimination."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.model.constraints.elimination import eliminate


class ConflictError(InputError):
    """Relations contradict each other. ``unknowns`` are those that they tie."""

    def __init__(self, unknowns: Indices) -> None:
        super().__init__("imposed values contradict each other", "give each unknown one value")
        self.unknowns = unknowns


@frozen(eq=False)
class Constraints:
    """The relations ``matrix @ u = values``. They may repeat each other.

    Their solutions are ``u = basis @ q + lift(values)``, for any q. ``scales`` is the usual size of
    each unknown, where those differ by orders of magnitude.
    """

    matrix: Sparse
    values: Floats
    scales: Floats | None = None

    @classmethod
    def none(cls, size: int) -> "Constraints":
        return cls(sparse.csr_array((0, size)), np.zeros(0))

    @classmethod
    def fixing(cls, size: int, unknowns: Indices, values: Floats | float = 0.0) -> "Constraints":
        return cls.relating(size, np.reshape(unknowns, (-1, 1)), 1.0, values)

    @classmethod
    def relating(
        cls, size: int, unknowns: Indices, coefficients: Floats | float, values: Floats | float = 0.0
    ) -> "Constraints":
        """A relation for each row of ``unknowns``, (relations, terms)."""
        count, terms = unknowns.shape
        data = np.broadcast_to(coefficients, unknowns.shape).ravel().astype(float)
        matrix = sparse.csr_array((data, (np.repeat(np.arange(count), terms), unknowns.ravel())), (count, size))
        matrix.eliminate_zeros()
        values = np.broadcast_to(values, count).astype(float)
        if (impossible := (np.diff(matrix.indptr) == 0) & (values != 0)).any():
            raise ConflictError(np.unique(unknowns[impossible]))
        return cls(matrix, values)

    @classmethod
    def joining(cls, size: int, parts: Iterable["Constraints"]) -> "Constraints":
        parts = [part for part in parts if len(part.values)] or [cls.none(size)]
        if len(parts) == 1:
            return parts[0]
        matrix = sparse.vstack([part.matrix for part in parts], format="csr")
        return cls(matrix, np.concatenate([part.values for part in parts]))

    @property
    def size(self) -> int:
        return int(self.matrix.shape[1])

    @cached_property
    def fixed(self) -> Indices:
        """The unknowns that a relation of a single term fixes, in increasing order."""
        starts = self.matrix.indptr
        return np.unique(self.matrix.indices[starts[:-1][np.diff(starts) == 1]])

    @property
    def free(self) -> Indices:
        """The unknowns that the relations leave free."""
        return self._elimination[1]

    @property
    def movable(self) -> Mask:
        """Which unknowns can change: the free ones, and those that follow them."""
        return abs(self.basis).sum(axis=1) > 0

    @cached_property
    def basis(self) -> Sparse:
        """(unknowns, free unknowns)."""
        free = self.free
        shape = (self.size + len(self.values), len(free))
        return self._expand(sparse.csr_array((np.ones(len(free)), (free, np.arange(len(free)))), shape)).tocsr()

    def require_consistent(self) -> None:
        """Raise ``ConflictError`` if the relations have no solution."""
        if self.values.any():
            self.lift(self.values)

    def lift(self, values: Floats) -> Floats:
        """A solution for the right-hand sides ``values``, (relations,) or (relations, k)."""
        solution: Floats = self._expand(np.concatenate([np.zeros((self.size, *values.shape[1:])), values]))
        gap = np.abs(self.matrix @ solution - values)
        allowed = 1e-8 * (abs(self.matrix) @ np.abs(solution) + np.abs(values)) + 1e-12 * np.abs(values).max(initial=0)
        if len(broken := np.unique(np.nonzero(gap > allowed)[0])):
            raise ConflictError(np.unique(self.matrix[broken].indices))
        return solution

    def reduce(self, matrix: Sparse) -> Sparse:
        """``basis' matrix basis``."""
        if not self.matrix.nnz:
            return matrix
        if self.basis.nnz == self.basis.shape[1] and self.scales is None:  # it only picks unknowns
            free = np.flatnonzero(np.diff(self.basis.indptr))
            return matrix[free][:, free]
        return (self.basis.T.tocsr() @ matrix @ self.basis).tocsr()

    @cached_property
    def _elimination(self) -> tuple[list[Sparse], Indices]:
        return eliminate(
            self.matrix if self.scales is None else self.matrix @ sparse.diags_array(self.scales, format="csr")
        )

    def _expand(self, known: Floats | Sparse) -> Sparse:
        """All the unknowns, from columns that hold the free ones and then the right-hand sides."""
        for step in reversed(self._elimination[0]):
            known = step @ known
        unknowns = known[: self.size]
        return unknowns if self.scales is None else sparse.diags_array(self.scales, format="csr") @ unknowns
