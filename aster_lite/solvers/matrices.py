"""Checks, scalings and products of sparse matrices that mind round-off."""

from collections.abc import Callable, Sequence
from copy import copy
from functools import partial
from typing import TypeVar

import numpy as np
import scipy.sparse as sp

from aster_lite.arrays import Floats, Indices, Sparse, Values, ratio
from aster_lite.errors import ComputationError
from aster_lite.threads import even_slices, free_cores, in_parallel

EPS = float(np.finfo(float).eps)
SHARED_WORK = 2_000_000  # multiplications that are worth a thread

R = TypeVar("R")


def by_rows(matrix: Sparse, columns: int, work: Callable[[slice, Sparse], R]) -> list[R]:
    """``work`` on bands of the rows of ``matrix``, on all cores. It multiplies them by so many ``columns``."""
    shares, cores = matrix.nnz * (columns + 3) // SHARED_WORK, free_cores()  # reading a term costs three more
    if shares < 2 or matrix.format != "csr":
        return [work(slice(None), matrix)]

    def on_band(rows: slice) -> R:
        starts = matrix.indptr[rows.start : rows.stop + 1]
        entries = slice(starts[0], starts[-1])
        # Set after construction, which would copy the slices.
        band = sp.csr_array((len(starts) - 1, matrix.shape[1]), dtype=matrix.dtype)
        band.data, band.indices, band.indptr = matrix.data[entries], matrix.indices[entries], starts - starts[0]
        return work(rows, band)

    return in_parallel(on_band, even_slices(matrix.shape[0], cores * min(-(-shares // cores), 16)), cores)


def product(matrix: Sparse, vectors: Values, *, of_moduli: bool = False) -> Values:
    """A X, or else |A| X, for X (n, k). A large one is shared between the cores by rows, and makes no large copy."""
    if not of_moduli and (matrix.nnz * vectors.shape[1] < SHARED_WORK or free_cores() == 1):
        return matrix @ vectors
    vectors = np.ascontiguousarray(vectors)
    image = np.empty((matrix.shape[0], vectors.shape[1]), np.result_type(float if of_moduli else matrix.dtype, vectors))

    def multiply(rows: slice, band: Sparse) -> None:
        image[rows] = (moduli(band) if of_moduli else band) @ vectors

    by_rows(matrix, vectors.shape[1], multiply)
    return image


def quadratic_forms(matrix: Sparse, vectors: Floats, *, of_moduli: bool = False) -> Floats:
    """(k,): the real part of u* A u for each column of ``vectors``, or else |u|' |A| |u|."""
    vectors = np.abs(vectors, order="C") if of_moduli else np.ascontiguousarray(vectors)

    def share(rows: slice, band: Sparse) -> Floats:
        return column_dots(vectors[rows].conj(), (moduli(band) if of_moduli else band) @ vectors).real

    return np.sum(by_rows(matrix, vectors.shape[1], share), axis=0)


def canonical(matrix: Sparse) -> Sparse:
    """``matrix`` in double precision CSR form with sorted, unique, finite entries; copied if need be."""
    matrix = sp.csr_array(matrix)
    matrix = matrix.astype(np.result_type(matrix.dtype, float), copy=False)
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    require_finite(matrix.data, "matrix")
    return matrix


def require_finite(values: Values, what: str) -> None:
    if not np.isfinite(values).all():
        raise ComputationError(
            f"the {what} holds infinite or undefined terms", "check the materials, the loads and the cells"
        )


def with_values(pattern: Sparse, values: Values) -> Sparse:
    """The matrix that has ``values`` (nnz,) on ``pattern``, whose index arrays it shares."""
    return sp.csr_array((values, pattern.indices, pattern.indptr), shape=pattern.shape)


def moduli(matrix: Sparse) -> Sparse:
    sizes = copy(matrix)  # shares the pattern
    sizes.data = np.abs(matrix.data)
    return sizes


def entry_rows(matrix: Sparse) -> Indices:
    """The row of each stored entry, (nnz,)."""
    return np.repeat(np.arange(matrix.shape[0], dtype=matrix.indices.dtype), np.diff(matrix.indptr))


def upper_triangle(matrix: Sparse) -> Sparse:
    """That of a matrix with sorted rows: itself, if it has no other term."""
    filled = np.flatnonzero(np.diff(matrix.indptr))
    if (matrix.indices[matrix.indptr[filled]] >= filled).all():
        return matrix
    kept = np.flatnonzero(matrix.indices >= entry_rows(matrix))
    starts = np.searchsorted(kept, matrix.indptr).astype(matrix.indptr.dtype)
    return sp.csr_array((matrix.data[kept], matrix.indices[kept], starts), shape=matrix.shape)


def row_maxima(matrix: Sparse) -> Floats:
    """The largest stored entry of each row, (n,); 0 for an empty row."""
    maxima = np.zeros(matrix.shape[0])
    filled = np.diff(matrix.indptr) > 0
    maxima[filled] = np.maximum.reduceat(matrix.data, matrix.indptr[:-1][filled])
    return maxima


def scaled(matrix: Sparse, scale: Floats) -> Sparse:
    """D A D with D = diag(scale), on the pattern of A."""
    values = matrix.data * scale[matrix.indices]
    values *= np.repeat(scale, np.diff(matrix.indptr))
    return with_values(matrix, values)


def inverse_root(sizes: Values) -> Floats:
    """The powers of two nearest to 1 / sqrt(|sizes|), or 1 for a zero. Scaling by them rounds nothing."""
    return np.ldexp(1.0, -(np.frexp(np.abs(sizes))[1] // 2))


def balancing_scale(matrix: Sparse) -> Floats:
    """The scale (n,) that brings the largest term of each row and column of D A D near 1.

    The diagonal gives it for a definite matrix. Ruiz's iteration mends small or absent diagonal terms.
    """
    diagonal = matrix.diagonal()
    scale = inverse_root(diagonal)
    for _ in range(20):
        sizes = moduli(scaled(matrix, scale))
        if diagonal.all() and sizes.data.max(initial=0.0) <= 4:
            break
        step = inverse_root(np.maximum(row_maxima(sizes), row_maxima(sizes.T.tocsr())))
        if (step == 1).all():
            break
        scale *= step
    return scale


def accurate_multiplier(matrix: Sparse) -> Callable[[Values], Values]:
    """The map to A X from X (n, k), with about seven more digits than ``A @ X`` keeps where terms cancel.

    Both factors are split into their 23 leading bits and a rest. The product of the leading parts is
    exact (Ozaki's splitting), and the other products are small.
    """
    row_sizes = np.repeat(row_maxima(moduli(matrix)), np.diff(matrix.indptr))
    head = with_values(matrix, _leading_bits(matrix.data, row_sizes))
    rest = with_values(matrix, matrix.data - head.data)

    def multiply(vectors: Values) -> Values:
        leading = _leading_bits(vectors, np.abs(vectors).max(axis=0, initial=0.0))
        return product(head, leading) + (product(head, vectors - leading) + product(rest, vectors))

    return multiply


def accurate_product(matrix: Sparse, vectors: Floats) -> Floats:
    """The same for one X, with no copy of the whole matrix."""
    return np.vstack(by_rows(matrix, vectors.shape[1], lambda _, band: accurate_multiplier(band)(vectors)))


def _leading_bits(values: Values, sizes: Floats) -> Values:
    offset = np.ldexp(1.5, np.frexp(sizes)[1] + 29) * (1 + 1j if np.iscomplexobj(values) else 1)
    return (values + offset) - offset


def column_dots(left: Values, right: Values) -> Values:
    """The products of matching columns, (k,), without conjugation."""
    return np.einsum("ik,ik->k", left, right)


def column_norms(vectors: Values) -> Floats:
    return np.sqrt(column_dots(vectors.conj(), vectors).real)


def mode_residuals(coefficients: Sequence[Sparse], values: Values, vectors: Values) -> Floats:
    """|sum_p s^p A_p u| / |A_0 u| for each value s and column u, less what round-off alone explains.

    Rounding u to working precision leaves a residual of the order of eps sum_p |s|^p |A_p| |u|, which
    is all that a rigid-body mode has of A_0 u.
    """
    vectors, sizes = np.ascontiguousarray(vectors), np.abs(vectors, order="C")
    residual = product(coefficients[0], vectors).astype(
        np.result_type(values, vectors, coefficients[0].dtype), copy=False
    )
    force, round_off = column_norms(residual), product(coefficients[0], sizes, of_moduli=True)

    def add_term(power: int, rows: slice, band: Sparse) -> None:
        residual[rows] += band @ vectors * values**power
        round_off[rows] += moduli(band) @ sizes * np.abs(values) ** power

    for power in range(1, len(coefficients)):
        by_rows(coefficients[power], vectors.shape[1], partial(add_term, power))
    allowance = 100 * EPS * column_norms(round_off)
    return ratio(np.maximum(column_norms(residual) - allowance, 0), np.maximum(force, allowance))
