"""Many loads on one Laplace matrix, solved by PETSc on the ranks."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, Sparse, ratio
from aster_lite.solvers.linear.laplace import PotentialSolver
from aster_lite.solvers.matrices import canonical, require_finite

from .ranks import SOLUTION_TOLERANCE, Answer, Seat, Unsuited

ENERGY_TOLERANCE = 1e-6  # its square is the error of the stationary form
SLACK = 100  # the true backward error may exceed the tolerance by this factor


class DistributedPotential:
    """Multigrid conjugate gradients; from their first failure on, MUMPS; from its first, the embedded solver."""

    def __init__(
        self, seat: Seat, matrix: Sparse, embedded: Callable[[Sparse], PotentialSolver], repeated: bool
    ) -> None:
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        self._seat, self._matrix, self._embedded = seat, matrix, embedded
        self._size: int = matrix.shape[0]
        self._order = reverse_cuthill_mckee(matrix, symmetric_mode=True)  # makes each rank's rows a compact region
        self._places = np.argsort(self._order)
        self._unit = float(np.abs(matrix.diagonal()).mean()) or 1.0
        self._direct, self._repeated = False, repeated
        self._method = "PETSc"
        self._local: PotentialSolver | None = None

    @property
    def name(self) -> str:
        return self._local.name if self._local else f"{self._method} on {self._seat}"

    @property
    def iterates(self) -> bool:
        return self._local.iterates if self._local else not self._direct

    def solve(self, b: Floats) -> Floats:
        return self.solve_on(np.arange(self._size), np.reshape(b, (self._size, -1))).reshape(np.shape(b))

    def solve_on(self, rows: Indices, loads: Floats, tolerance: float = SOLUTION_TOLERANCE) -> Floats:
        if self._local:
            return self._local.solve_on(rows, loads, tolerance)
        distinct, back, unit_loads, sizes = self._gathered(rows, loads)
        if answer := self._attempt(distinct, unit_loads, tolerance, energy=False):
            return np.concatenate(answer.parts)[back] * (sizes / self._unit)
        return self.solve_on(rows, loads, tolerance)

    def energy(self, rows: Indices, loads: Floats) -> Floats:
        if self._local:
            return self._local.energy(rows, loads)
        distinct, _, unit_loads, sizes = self._gathered(rows, loads)
        if answer := self._attempt(distinct, unit_loads, ENERGY_TOLERANCE, energy=True):
            energy = np.sum(answer.parts, axis=0) * np.outer(sizes, sizes) / self._unit
            return (energy + energy.T) / 2
        return self.energy(rows, loads)

    def _gathered(self, rows: Indices, loads: Floats) -> tuple[Indices, Indices, Floats, Floats]:
        """The ranks' distinct rows, the place of ``rows`` in them, the loads there scaled to 1, and their sizes."""
        require_finite(loads, "right-hand side")
        distinct, back = np.unique(self._places[rows], return_inverse=True)
        adding = sp.csr_array((np.ones(len(rows)), (back, np.arange(len(rows)))), shape=(len(distinct), len(rows)))
        sizes = np.abs(loads).max(axis=0, initial=0.0)
        return distinct, back, adding @ ratio(loads, sizes), sizes

    def _attempt(self, rows: Indices, loads: Floats, tolerance: float, energy: bool) -> Answer | None:
        """The ranks' answer, or None after moving on to the next method."""
        try:
            if self._seat.owner is not self:
                self._prepare()
            answer = self._seat.ask("solve", {"rows": rows, "loads": loads}, tolerance=tolerance, energy=energy)
            if not (error := answer.facts["backward_error"]) <= SLACK * tolerance:
                raise Unsuited(f"its backward error is {error:.1e}")
        except Unsuited as reason:
            successor = "the embedded solver" if self._direct else "MUMPS"
            journal.note(f"Potential solver: {successor} takes over from {self.name}: {reason}")
            self._local = self._embedded(self._matrix) if self._direct else None
            self._direct, self._seat.owner = True, None
            return None
        iterations = "" if self._direct else f", {answer.facts['iterations']} iterations"
        if not self._repeated:
            journal.note(f"Potential solver: {self.name}, {self._size} unknowns, {loads.shape[1]} loads{iterations}")
        return answer

    def _prepare(self) -> None:
        self._seat.load([canonical(self._matrix[self._order][:, self._order] / self._unit)], owner=self)
        if self._direct:
            self._method = "PETSc with MUMPS"
            self._seat.ask("factorize", shift=0.0)
        else:
            self._method = f"PETSc conjugate gradients with {self._seat.ask('multigrid').facts['name']}"
        self._seat.require_regular(self._size)
        if self._repeated:
            journal.note(f"Potential solver: {self.name}, {self._size} unknowns")
