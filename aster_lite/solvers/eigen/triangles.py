"""The upper triangles of K and M on one pattern, so that one analysis serves all their combinations."""

import numpy as np
import scipy.sparse as sp

from aster_lite.arrays import Floats, Mask, Sparse
from aster_lite.solvers.matrices import entry_rows, with_values
from aster_lite.threads import even_slices, in_parallel

PIECE = 100_000  # terms that stay in the cache


class Triangles:
    """Only the places of the terms are kept: a copy of their values would take the room of the factors.

    Stored zeros stay, since the ordering is faster and better when a node's unknowns share their pattern.
    """

    def __init__(self, stiffness: Sparse, mass: Sparse) -> None:
        self._matrices = stiffness, mass
        self._uppers, marks = zip(*in_parallel(_marked_upper, [(stiffness, 1), (mass, 2)]), strict=True)
        self.pattern: Sparse = marks[0] + marks[1]

    def combined(self, of_stiffness: float, of_mass: float, scale: Floats, precision: type = float) -> Sparse:
        """The upper triangle of D (a K + b M) D, with D = diag(scale)."""
        combination: Floats = np.empty(self.pattern.nnz, precision)

        def combine(rows: slice) -> None:
            starts = self.pattern.indptr[rows.start : rows.stop + 1]
            entries = slice(starts[0], starts[-1])
            values, marks = np.zeros(starts[-1] - starts[0]), self.pattern.data[entries]
            if of_stiffness:
                values[marks != 2] = of_stiffness * self._upper_terms(0, rows)
            if of_mass:
                values[marks != 1] += of_mass * self._upper_terms(1, rows)
            values *= scale.take(self.pattern.indices[entries])
            combination[entries] = values * np.repeat(scale[rows], np.diff(starts))

        in_parallel(combine, even_slices(len(scale), self.pattern.nnz // PIECE))
        return with_values(self.pattern, combination)

    def _upper_terms(self, which: int, rows: slice) -> Floats:
        matrix = self._matrices[which]
        entries = slice(matrix.indptr[rows.start], matrix.indptr[rows.stop])
        return matrix.data[entries][self._uppers[which][entries]]


def _marked_upper(marked: tuple[Sparse, int]) -> tuple[Mask, Sparse]:
    """Which terms of a matrix lie in its upper triangle, and that triangle with a mark in place of each."""
    matrix, mark = marked
    is_upper = matrix.indices >= entry_rows(matrix)
    kept = np.flatnonzero(is_upper)
    starts = np.searchsorted(kept, matrix.indptr).astype(matrix.indptr.dtype)
    return is_upper, sp.csr_array((np.full(len(kept), mark, np.int8), matrix.indices[kept], starts), matrix.shape)
