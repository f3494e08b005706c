"""Conjugate gradients on blocks of loads, preconditioned by smoothed-aggregation multigrid.

The V-cycle runs in single precision, which halves its memory traffic. The iteration around it is in
double precision, so the answer owes nothing to that.
"""

from functools import partial

import numpy as np
import scipy
import scipy.sparse as sp

from aster_lite.arrays import Floats, Sparse, ratio
from aster_lite.frozen import frozen
from aster_lite.solvers.blas import serial_blas
from aster_lite.solvers.matrices import by_rows, column_dots, product, row_maxima, with_values
from aster_lite.threads import side_by_side

COARSEST = 400
STRONG = 0.42  # share of a row's largest coupling; stretched hexahedra have false ones of up to 0.36
SLOWEST_RATE = 0.6  # per iteration, on the squared error: beyond it the direct solver is faster


class StallError(Exception):
    """Multigrid does not suit this matrix."""


@frozen
class Level:
    """One grid of the V-cycle, with a Jacobi step W before the coarse correction and another after it.

    For loads b, the first step leaves the residual r = (I - A W) b, and the cycle gives
    W (b + r) + (I - W A) P e, where e is the coarse solution for P' r. That takes one product by A, not two.
    """

    relaxation: Floats  # (n, 1): W, the damped inverse of the diagonal
    remainder: Sparse  # I - A W
    restriction: Sparse  # P'
    prolongation: Sparse  # (I - W A) P

    @classmethod
    def of(cls, matrix: Sparse, prolongation: Sparse, restriction: Sparse, image: Sparse) -> "Level":
        """``image`` is A P."""
        remainder = _single(matrix)
        relaxation = 1.5 / _spectral_radius(remainder) / remainder.diagonal()
        remainder.data *= (-relaxation).take(remainder.indices)
        remainder.setdiag(remainder.diagonal() + 1)
        relaxed = with_values(image, image.data * np.repeat(relaxation, np.diff(image.indptr)))
        return cls(relaxation[:, None], remainder, _single(restriction), _single(prolongation - relaxed))


class Multigrid:
    """A hierarchy for a symmetric positive definite matrix that nearly annuls constants."""

    @serial_blas()
    def __init__(self, matrix: Sparse) -> None:
        self.matrix = matrix
        self._unit = float(matrix.diagonal().mean())
        self._levels: list[Level] = []
        indices = matrix.indices.astype(np.int32, copy=False), matrix.indptr.astype(np.int32, copy=False)
        coarse = sp.csr_array((matrix.data / self._unit, *indices), shape=matrix.shape)
        while coarse.shape[0] > COARSEST:
            prolongation = _prolongation(coarse)
            if not 0 < prolongation.shape[1] < 0.8 * coarse.shape[0]:
                raise StallError
            restriction, image = prolongation.T.tocsr(), _sparse_product(coarse, prolongation)
            level, coarse = side_by_side(
                partial(Level.of, coarse, prolongation, restriction, image),
                partial(_sparse_product, restriction, image),
            )
            self._levels.append(level)
            coarse.sort_indices()
        try:
            factors = scipy.linalg.cho_factor(coarse.toarray())
        except np.linalg.LinAlgError:
            raise StallError from None
        if (factors[0].diagonal() ** 2 < 1e-10 * coarse.diagonal()).any():  # a region floats
            raise StallError
        self._coarsest_inverse = scipy.linalg.cho_solve(factors, np.eye(coarse.shape[0]))

    def solve(self, loads: Floats, tolerance: float, start: Floats | None = None) -> tuple[Floats, int]:
        """X with A X = ``loads`` (n, k), to ``tolerance`` in the energy norm, and the number of iterations.

        ``loads`` is overwritten, and so is ``start``, a guess at X. The loads must be of the order of 1, or zero.
        """
        residual, solution = loads, np.zeros_like(loads) if start is None else start
        energy = np.zeros(loads.shape[1])
        if start is not None:
            image = product(self.matrix, start)
            energy = np.maximum(column_dots(start, 2 * loads - image), 0)
            residual -= image
        direction = self._precondition(residual)
        error = first_error = column_dots(residual, direction)
        iteration = 0
        while True:
            iteration += 1
            image = product(self.matrix, direction)
            step = ratio(error, column_dots(direction, image))
            residual -= np.multiply(image, step, out=image)
            solution += np.multiply(direction, step, out=image)
            gain = step * error  # what this step took off the squared error
            energy += gain
            smoothed = self._precondition(residual, out=image)
            previous, error = error, column_dots(residual, smoothed)
            if not ((step >= 0) & (error >= 0)).all():
                raise StallError
            # r'Br underestimates the error where the cycle B is weak; the last gain does not depend on B.
            if (np.maximum(10 * error, gain / 10) <= tolerance**2 * energy).all():
                return solution, iteration
            if (error > first_error * SLOWEST_RATE ** (iteration - 10)).any():
                raise StallError
            direction *= ratio(error, previous)
            direction += smoothed
            del image, smoothed  # the next product takes their room

    def _precondition(self, residual: Floats, out: Floats | None = None) -> Floats:
        return np.multiply(self._cycle(residual.astype(np.float32), 0), 1 / self._unit, out=out, dtype=float)

    def _cycle(self, loads: Floats, depth: int) -> Floats:
        if depth == len(self._levels):
            return (self._coarsest_inverse @ loads).astype(np.float32)
        level = self._levels[depth]
        residual = product(level.remainder, loads)
        solution = product(level.prolongation, self._cycle(product(level.restriction, residual), depth + 1))
        residual += loads
        residual *= level.relaxation
        solution += residual
        return solution


def _sparse_product(left: Sparse, right: Sparse) -> Sparse:
    return sp.vstack(by_rows(left, right.nnz // right.shape[0], lambda _, band: band @ right), "csr")


def _single(matrix: Sparse) -> Sparse:
    return with_values(matrix, matrix.data.astype(np.float32))


def _prolongation(matrix: Sparse) -> Sparse:
    """Constants on aggregates of strongly coupled nodes, smoothed along the strong couplings only.

    Stretched cells are thus coarsened across their thickness first, where relaxation smooths the error.
    """
    try:
        from pyamg.aggregation.aggregate import standard_aggregation
    except ImportError:  # it has no wheel for Linux on ARM, where the matrix is factorised instead
        raise StallError from None

    couplings = matrix.data * (-1 / np.sqrt(matrix.diagonal()))[matrix.indices]
    least = STRONG * row_maxima(with_values(matrix, couplings))
    kept = np.flatnonzero(couplings > np.repeat(np.maximum(least, 0), np.diff(matrix.indptr)))
    starts = np.searchsorted(kept, matrix.indptr).astype(np.int32)
    strong = sp.csr_array((matrix.data[kept], matrix.indices[kept], starts), shape=matrix.shape)
    aggregates = sp.csr_array(standard_aggregation(strong)[0], dtype=float)
    # Weak couplings go to the diagonal, so that constants are still annulled.
    diagonal = np.maximum(matrix.sum(axis=1), 0) - strong.sum(axis=1)
    filtered = strong + sp.diags_array(np.where(diagonal > 0, diagonal, 1.0))
    damping = sp.diags_array(4 / 3 / _spectral_radius(_single(filtered)) / filtered.diagonal())
    return sp.csr_array(aggregates - damping @ (filtered @ aggregates))


def _spectral_radius(matrix: Sparse, steps: int = 10) -> float:
    """The largest eigenvalue of D^-1 A, with a margin, by a few steps of Lanczos."""
    scale = 1 / np.sqrt(matrix.diagonal())
    vector = np.random.default_rng(0).standard_normal(len(scale), dtype=np.float32)
    vector /= np.linalg.norm(vector)
    previous, diagonal, couplings = vector, [], [0.0]
    for _ in range(steps):
        image = scale * (matrix @ (scale * vector)) - couplings[-1] * previous
        diagonal.append(float(image @ vector))
        image -= diagonal[-1] * vector
        couplings.append(float(np.linalg.norm(image)))
        previous, vector = vector, image / (couplings[-1] or 1.0)
    return 1.05 * float(scipy.linalg.eigvalsh_tridiagonal(diagonal, couplings[1:-1])[-1])
