"""Who solves the large problems of the calling context, if the embedded solvers do not."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import TYPE_CHECKING, Protocol

from aster_lite.arrays import Sparse

from .eigen.spectrum import Selection, Spectrum

if TYPE_CHECKING:
    from .eigen.pencil import Pencil
    from .linear.laplace import PotentialSolver


class Delegate(Protocol):
    """Each method is given canonical matrices, and the ``embedded`` way for the problems that it leaves."""

    def potential_solver(
        self, matrix: Sparse, embedded: "Callable[[Sparse], PotentialSolver]", repeated: bool
    ) -> "PotentialSolver": ...

    def real_modes(
        self, stiffness: Sparse, mass: Sparse, selection: Selection, embedded: Callable[..., Spectrum]
    ) -> Spectrum: ...

    def lasting_pencil(self, stiffness: Sparse, mass: Sparse, embedded: "Callable[..., Pencil]") -> "Pencil":
        """One whose factors stay at hand while other problems are solved."""


delegate: ContextVar[Delegate | None] = ContextVar("delegate", default=None)
