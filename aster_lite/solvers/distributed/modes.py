"""Real modes by SLEPc on the ranks.

The embedded `SpectrumSlicer` still chooses the shifts and proves the result by Sturm counts. The ranks make every
factorisation, and SLEPc's Krylov-Schur iteration finds the modes near each shift.
"""

from contextlib import suppress

import numpy as np

from aster_lite.arrays import Floats, Sparse, ratio
from aster_lite.solvers.eigen.dense import MASSLESS
from aster_lite.solvers.eigen.inertia import lifted
from aster_lite.solvers.eigen.lanczos import SPAN, LanczosResult, purified
from aster_lite.solvers.eigen.pencil import Pencil, ShiftedInverse, typical_eigenvalue
from aster_lite.solvers.eigen.slicing import SpectrumSlicer
from aster_lite.solvers.eigen.spectrum import Everything, Largest, Selection, Spectrum
from aster_lite.solvers.eigen.symmetric import DENSE_SIZE, RESIDUAL, sliced_spectrum
from aster_lite.solvers.linear.backends import Factors
from aster_lite.solvers.matrices import inverse_root, moduli, scaled

from .ranks import Seat, Unsuited


def distributed_modes(seat: Seat, stiffness: Sparse, mass: Sparse, selection: Selection) -> Spectrum:
    """Every selected mode, converged, or else `Unsuited`."""
    if isinstance(selection, Largest | Everything):
        raise Unsuited("the top of the spectrum is not sought on the ranks")
    pencil = DistributedPencil(seat, stiffness, mass)
    if pencil.mode_count <= max(DENSE_SIZE, 4 * getattr(selection, "count", 0)):
        raise Unsuited(f"the model has only {pencil.mode_count} modes")
    method = f"SLEPc Krylov-Schur with MUMPS on {seat}"
    spectrum = sliced_spectrum(SpectrumSlicer(pencil, DistributedPencil.nearest_modes), mass, selection, method)
    if spectrum.missed:
        raise Unsuited(f"the Sturm count finds {spectrum.missed} more modes")
    if not (spectrum.residuals <= RESIDUAL).all():
        raise Unsuited(f"a residual reaches {spectrum.residuals.max():.1e}")
    return spectrum


class DistributedPencil(Pencil):
    """A pencil with no negative mass, of which the ranks hold D K D, D M D and the latest factors."""

    def __init__(self, seat: Seat, stiffness: Sparse, mass: Sparse) -> None:
        super().__init__(stiffness, mass)
        self._seat = seat
        self._count_masses()
        typical = typical_eigenvalue(self.quotients)
        scale = inverse_root(np.abs(stiffness.diagonal()) + typical * np.abs(mass.diagonal()))
        self._scale = scale[:, None]
        seat.load([scaled(stiffness, scale), scaled(self.mass, scale)])
        if self.mode_count < self.size:
            seat.ask("factorize", shift=-typical)
            seat.require_regular(self.size)

    def factorize(self, shift: float, direction: int = -1) -> ShiftedInverse:
        for trial in self._trial_shifts(shift, direction):
            with suppress(Unsuited):
                pivots = self._seat.ask("factorize", shift=float(trial)).facts["negative_pivots"]
                return ShiftedInverse(trial, Factors("MUMPS", self._solve, pivots), self._scale)
        raise Unsuited(f"K - L M cannot be factorised near L = {shift:.6g}")

    def nearest_modes(
        self, inverse: ShiftedInverse, wanted: int, known: Floats, random: np.random.Generator
    ) -> LanczosResult:
        """As `lanczos.nearest_modes`. Each call starts from a new vector, and so finds other copies of a mode."""
        if (width := max(2 * wanted, wanted + 30)) >= self.mode_count - known.shape[1]:
            raise Unsuited("nearly all the modes of the model are sought")
        start = ratio(random.standard_normal((self.size, 1)), np.sqrt(np.abs(self.mass.diagonal()))[:, None])
        start = purified(self, inverse, start - known @ (known.T @ (self.mass @ start)), known)
        arrays = {"known": known / self._scale, "start": start / self._scale}
        answer = self._seat.ask("search", arrays, wanted=int(wanted), width=int(width))
        distances = np.array(answer.facts["distances"], float)
        # Round-off spoils the modes far beyond the nearest, and those far nearer to zero than to the shift.
        visible = np.abs(distances) < SPAN * np.abs(distances).min(initial=np.inf)
        kept = visible.copy()
        if abs(inverse.shift) > SPAN * self.near_zero:
            kept &= np.abs(inverse.shift + distances) * SPAN > np.abs(distances)
        vectors = purified(self, inverse, np.concatenate(answer.parts)[:, kept] * self._scale, known)
        return LanczosResult(vectors, inverse.shift + distances[~kept], answer.facts["restarts"], not visible.all())

    def _solve(self, loads: Floats) -> Floats:
        arrays = {"rows": np.arange(self.size), "loads": loads}
        return np.concatenate(self._seat.ask("solve", arrays, tolerance=0.0).parts)

    def _count_masses(self) -> None:
        has_mass = moduli(self.mass).sum(axis=1) > 0
        heavy, massless = np.flatnonzero(has_mass), np.flatnonzero(~has_mass)
        mass = self.mass[heavy][:, heavy]
        not_positive = self._negative_count(mass, -10 * MASSLESS)
        if not_positive and self._negative_count(mass, 10 * MASSLESS):
            raise Unsuited("the mass is indefinite")
        self.mode_count = len(heavy) - not_positive
        self._massless_pivots = self._negative_count(self.stiffness[massless][:, massless], MASSLESS)

    def _negative_count(self, matrix: Sparse, lift: float) -> int:
        """The number of eigenvalues below ``-lift``, once the diagonal is scaled to about 1."""
        if not matrix.shape[0]:
            return 0
        self._seat.load([lifted(matrix, lift)])
        return int(self._seat.ask("factorize", shift=0.0).facts["negative_pivots"])
