"""Large fluid solves and real eigenproblems on MPI ranks, by PETSc and SLEPc.

>>> with on_ranks(Settings(ranks=8)):
...     spectrum = real_modes(stiffness, mass, Smallest(20))
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from aster_lite import journal
from aster_lite.arrays import Sparse
from aster_lite.solvers.delegation import delegate
from aster_lite.solvers.eigen.pencil import Pencil
from aster_lite.solvers.eigen.spectrum import Selection, Spectrum
from aster_lite.solvers.linear.laplace import PotentialSolver

from .fluid import DistributedPotential
from .lasting import LastingPencil
from .launching import Settings
from .modes import distributed_modes
from .ranks import Ranks, Seat, Unsuited, started

__all__ = ["Settings", "on_ranks"]


@contextmanager
def on_ranks(settings: Settings) -> Iterator[None]:
    """Start the ranks, and send them the large problems of the enclosed code. Its solvers end with them."""
    with started(settings) as ranks:
        journal.note(
            f"Distributed solving: PETSc {ranks.version} on {ranks}, "
            f"for fluid problems and real eigenproblems of {settings.threshold} unknowns or more"
        )
        dispatcher = _Dispatcher(ranks, settings.threshold)
        token = delegate.set(dispatcher)
        try:
            yield
        finally:
            delegate.reset(token)
        if dispatcher.largest < settings.threshold:
            journal.note(
                f"Distributed solving: nothing was large enough to send to the ranks. The largest such problem had "
                f"{dispatcher.largest} unknowns, and --distribute-from is {settings.threshold}."
            )


class _Dispatcher:
    def __init__(self, ranks: Ranks, threshold: int) -> None:
        self._seat, self._lasting_seat, self._threshold = Seat(ranks, 0), Seat(ranks, 1), threshold
        self.largest = 0

    def potential_solver(
        self, matrix: Sparse, embedded: Callable[[Sparse], PotentialSolver], repeated: bool
    ) -> PotentialSolver:
        return DistributedPotential(self._seat, matrix, embedded, repeated) if self._sends(matrix) else embedded(matrix)

    def real_modes(
        self, stiffness: Sparse, mass: Sparse, selection: Selection, embedded: Callable[..., Spectrum]
    ) -> Spectrum:
        if self._sends(stiffness):
            try:
                return distributed_modes(self._seat, stiffness, mass, selection)
            except Unsuited as reason:
                journal.note(f"Eigensolver: the embedded solver takes over from SLEPc on {self._seat}: {reason}")
        return embedded(stiffness, mass, selection)

    def lasting_pencil(self, stiffness: Sparse, mass: Sparse, embedded: Callable[..., Pencil]) -> Pencil:
        if self._sends(stiffness):
            return LastingPencil(self._lasting_seat, stiffness, mass, embedded)
        return embedded(stiffness, mass)

    def _sends(self, matrix: Sparse) -> bool:
        size: int = matrix.shape[0]
        self.largest = max(self.largest, size)
        return size >= max(self._threshold, 1)
