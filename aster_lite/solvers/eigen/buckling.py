"""Buckling: (K + L G) u = 0, for a positive definite K and a symmetric G that is indefinite and singular."""

import numpy as np
import scipy

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, Sparse
from aster_lite.errors import ComputationError
from aster_lite.solvers.blas import serial_blas
from aster_lite.solvers.linear.direct import Factorization
from aster_lite.solvers.matrices import canonical, column_dots, mode_residuals

from .pencil import ShiftedInverse, SparsePencil
from .slicing import SpectrumSlicer
from .spectrum import Selection, Spectrum, select
from .symmetric import DENSE_SIZE, sliced_spectrum

INFINITE = 1e8  # an eigenvalue this far above the least is the round-off of an infinite one


class BucklingPencil(SparsePencil):
    """K - L M with M = -G. Its negative pivots count the eigenvalues between 0 and L, whatever the sign of L."""

    may_be_singular = False

    def __init__(self, stiffness: Sparse, geometric: Sparse) -> None:
        super().__init__(stiffness, -geometric)
        least = _least_modulus(stiffness, geometric)
        self.quotients, self.near_zero = np.array([least]), 1e-6 * least
        if self.factorize(0.0).factors.negative_pivots:
            raise _unstable()
        below, above = (self.factorize(side * INFINITE * least).factors.negative_pivots for side in (-1, 1))
        self._negative_count, self.mode_count = below, min(below + above, self.size)

    @property
    def metric(self) -> Sparse:
        return self.stiffness

    def count_below(self, inverse: ShiftedInverse) -> int:
        return self._negative_count + int(np.sign(inverse.shift)) * inverse.factors.negative_pivots


@serial_blas()
def buckling_spectrum(stiffness: Sparse, geometric: Sparse, selection: Selection) -> Spectrum:
    """The selected modes by increasing L, sign included."""
    stiffness, geometric = canonical(stiffness), canonical(geometric)
    if stiffness.shape[0] > DENSE_SIZE:
        pencil = BucklingPencil(stiffness, geometric)
        return sliced_spectrum(SpectrumSlicer(pencil), pencil.mass, selection, "block Lanczos")
    values, vectors = _all_modes(stiffness, geometric)
    chosen = select(values, selection)
    journal.note(f"Eigensolver: dense, {len(vectors)} unknowns, {len(chosen)} modes")
    values, vectors = values[chosen], vectors[:, chosen]
    return Spectrum(values, vectors, chosen + 1, mode_residuals([stiffness, geometric], values, vectors))


@serial_blas()
def buckling_counts(stiffness: Sparse, geometric: Sparse, bounds: Floats) -> Indices:
    """(bounds - 1,): the number of eigenvalues between each of the increasing ``bounds`` and the next."""
    pencil = BucklingPencil(canonical(stiffness), canonical(geometric))
    return np.diff([pencil.count_below(pencil.factorize(bound)) for bound in bounds])


def _all_modes(stiffness: Sparse, geometric: Sparse) -> tuple[Floats, Floats]:
    """By increasing L. LAPACK finds 1 / L, and so is most accurate on the least loads."""
    factors = Factorization(stiffness)
    try:
        inverses, vectors = scipy.linalg.eigh(-geometric.toarray(), stiffness.toarray())
    except np.linalg.LinAlgError:
        raise _unstable() from None
    finite = np.abs(inverses) * INFINITE > np.abs(inverses).max()
    values = 1 / inverses[finite]
    order = np.argsort(values, kind="stable")
    # A step of inverse iteration clears the stiff components, which K would magnify.
    return values[order], factors.solve(geometric @ vectors[:, finite][:, order])


def _least_modulus(stiffness: Sparse, geometric: Sparse) -> float:
    """The least |L| within a small factor, by the power method."""
    factors, growth = Factorization(stiffness), 1.0
    vector = factors.solve(geometric @ np.random.default_rng(0).standard_normal((stiffness.shape[0], 1)))
    for _ in range(4):
        growth = np.sqrt(np.abs(column_dots(vector, stiffness @ vector)[0]))
        vector = factors.solve(geometric @ vector) / growth
    return float(1 / growth)


def _unstable() -> ComputationError:
    return ComputationError(
        "the stiffness is not positive, so the structure is unstable before this load acts",
        "look for a negative stiffness, or for a fixed load that already buckles it",
    )
