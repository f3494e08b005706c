"""Factors that stay on the ranks while a fluid is solved there too, for wet modes."""

from collections.abc import Callable

from aster_lite import journal
from aster_lite.arrays import Floats, Sparse
from aster_lite.solvers.eigen.pencil import Pencil, ShiftedInverse
from aster_lite.solvers.linear.backends import Factors

from .modes import DistributedPencil
from .ranks import Seat, Unsuited


class LastingPencil(Pencil):
    """Its factors are made again if others take their seat, and by the embedded solver once the ranks fail."""

    def __init__(self, seat: Seat, stiffness: Sparse, mass: Sparse, embedded: Callable[..., Pencil]) -> None:
        super().__init__(stiffness, mass)
        self._seat, self._embedded = seat, embedded
        self._local: Pencil | None = None
        self._latest: ShiftedInverse | None = None

    def factorize(self, shift: float, direction: int = -1) -> ShiftedInverse:
        made = self._make(shift, direction)

        def solve(loads: Floats) -> Floats:
            return self._solve(made.shift, loads / made.scale) / made.scale

        return ShiftedInverse(made.shift, Factors(made.factors.name, solve, made.factors.negative_pivots), made.scale)

    def _make(self, shift: float, direction: int = -1) -> ShiftedInverse:
        if not self._local:
            try:
                self._latest = DistributedPencil(self._seat, self.stiffness, self.mass).factorize(shift, direction)
                self._seat.owner = self
                journal.note(f"Eigensolver: MUMPS on {self._seat} factorises the stiffness, {self.size} unknowns")
                return self._latest
            except Unsuited as reason:
                self._local = self._taking_over(reason)
        self._latest = self._local.factorize(shift, direction)
        return self._latest

    def _solve(self, shift: float, loads: Floats) -> Floats:
        inverse = self._latest
        if not (inverse and inverse.shift == shift and (self._local or self._seat.owner is self)):
            inverse = self._make(shift)
        try:
            return inverse.solve(loads)
        except Unsuited as reason:
            self._local = self._taking_over(reason)
            return self._make(shift).solve(loads)

    def _taking_over(self, reason: Unsuited) -> Pencil:
        journal.note(f"Eigensolver: the embedded solver takes over from MUMPS on {self._seat}: {reason}")
        return self._embedded(self.stiffness, self.mass)
