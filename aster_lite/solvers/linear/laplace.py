"""Many loads on one Laplace matrix, by the faster of a factorisation and multigrid."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, Sparse, ratio
from aster_lite.solvers.blas import serial_blas
from aster_lite.solvers.delegation import delegate
from aster_lite.solvers.matrices import canonical, require_finite
from aster_lite.solvers.memory import return_freed_memory
from aster_lite.threads import core_count, even_slices, in_parallel

from .backends import rough_operations
from .direct import Factorization
from .multigrid import Multigrid, StallError
from .warm_starts import MOST_KEPT, WarmStarts

DIRECT_SIZE = 15_000
LARGEST_FACTORISED = 150_000  # by choice: beyond it, the factors take too much memory
ITERATION_COST = 25  # operations of a factorisation that take as long as iterating on one load, for each matrix term
SEARCH_ITERATIONS = 1500  # on one load each, in a short search for modes
BLOCK = 24  # loads solved together
NARROW = 8
SOLUTION_TOLERANCE = 1e-12
ENERGY_TOLERANCE = 5e-5  # its square is the error of the stationary form


class PotentialSolver(Protocol):
    """Solves A x = b for a symmetric positive definite A and real loads."""

    @property
    def name(self) -> str:
        """The method in use."""

    @property
    def iterates(self) -> bool:
        """Whether a wider tolerance saves time."""

    def solve(self, b: Floats) -> Floats:
        """x for b of shape (n,) or (n, k), to about 1e-11."""

    def solve_on(self, rows: Indices, loads: Floats, tolerance: float = SOLUTION_TOLERANCE) -> Floats:
        """x[rows], (len(rows), k), for a b that is ``loads`` on ``rows`` and zero elsewhere.

        ``tolerance`` is the relative error allowed, in the energy norm.
        """

    def energy(self, rows: Indices, loads: Floats) -> Floats:
        """E = b' A^-1 b, (k, k), for the same b: symmetric, and right to 1e-8 of sqrt(E_ii E_jj)."""


def potential_solver(matrix: Sparse, repeated: bool = False) -> PotentialSolver:
    """Prepare ``matrix`` for any number of loads: a few blocks of them, or ``repeated`` calls."""
    matrix, other = canonical(matrix), delegate.get()
    embedded = partial(_embedded_solver, repeated=repeated)
    return other.potential_solver(matrix, embedded, repeated) if other else embedded(matrix)


def _embedded_solver(matrix: Sparse, repeated: bool) -> PotentialSolver:
    if matrix.shape[0] <= DIRECT_SIZE or not _is_bulky(matrix):
        return DirectSolver(matrix)
    budget = np.inf
    if repeated and matrix.shape[0] <= LARGEST_FACTORISED:
        budget = rough_operations(matrix) / (ITERATION_COST * matrix.nnz)
    return MultigridSolver(matrix, repeated, budget) if budget > SEARCH_ITERATIONS else DirectSolver(matrix)


def _is_bulky(matrix: Sparse) -> bool:
    """A plane or slender mesh has small fronts, and factorises fast."""
    size = matrix.shape[0]
    if (matrix.diagonal() <= 0).any():
        return False
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    places = np.empty(size, np.int32)
    places[reverse_cuthill_mckee(matrix, symmetric_mode=True)] = np.arange(size)
    front = np.mean(places - np.minimum.reduceat(places[matrix.indices], matrix.indptr[:-1]))
    return bool(front**2 > 8 * size)


class DirectSolver:
    iterates = False

    def __init__(self, matrix: Sparse) -> None:
        self._factorization = Factorization(matrix)
        journal.note(f"Potential solver: {self.name}, {self._factorization.size} unknowns")

    @property
    def name(self) -> str:
        return self._factorization.name

    def solve(self, b: Floats) -> Floats:
        return self._factorization.solve(b)

    def solve_on(self, rows: Indices, loads: Floats, tolerance: float = SOLUTION_TOLERANCE) -> Floats:
        solution = np.empty(loads.shape)
        for block in even_slices(loads.shape[1], -(-loads.shape[1] // BLOCK)):
            solution[:, block] = self.solve(_spread(self._factorization.size, rows, loads[:, block]))[rows]
        return solution

    def energy(self, rows: Indices, loads: Floats) -> Floats:
        return _symmetric(loads.T @ self.solve_on(rows, loads))


class MultigridSolver:
    """Blocks of loads on all cores. From the first stall on, a `DirectSolver` does the work.

    Over ``repeated`` calls, each solve starts from the last accurate ones. Once they have spent their ``budget`` of
    iterations, on one load each, the matrix is factorised.
    """

    def __init__(self, matrix: Sparse, repeated: bool = False, budget: float = np.inf) -> None:
        self._matrix = matrix
        self._size: int = matrix.shape[0]
        self._starts = WarmStarts(matrix) if repeated else None
        self._budget = budget
        self._method: Multigrid | DirectSolver
        try:
            self._method = Multigrid(matrix)
        except StallError:
            self._fall_back()
        if repeated and self.iterates:
            journal.note(f"Potential solver: {self.name}, {self._size} unknowns")
        return_freed_memory()

    @property
    def name(self) -> str:
        return "multigrid conjugate gradients" if isinstance(self._method, Multigrid) else self._method.name

    @property
    def iterates(self) -> bool:
        return isinstance(self._method, Multigrid)

    def solve(self, b: Floats) -> Floats:
        return self.solve_on(np.arange(self._size), np.reshape(b, (self._size, -1))).reshape(np.shape(b))

    def solve_on(self, rows: Indices, loads: Floats, tolerance: float = SOLUTION_TOLERANCE) -> Floats:
        if self._budget < 0 and self.iterates:
            self._method = DirectSolver(self._matrix)
        if isinstance(self._method, DirectSolver):
            return self._method.solve_on(rows, loads, tolerance)
        sizes = np.abs(loads).max(axis=0, initial=0.0)
        solution, accurate = np.empty(loads.shape), {}

        def keep(block: slice, potentials: Floats) -> None:
            solution[:, block] = potentials[rows] * sizes[block]
            if self._starts and tolerance <= SOLUTION_TOLERANCE and block.start < MOST_KEPT:
                accurate[block.start] = potentials

        if not self._iterate(self._method, rows, ratio(loads, sizes), tolerance, keep):
            return self.solve_on(rows, loads, tolerance)
        if self._starts and accurate:
            self._starts.remember(np.hstack([accurate[start] for start in sorted(accurate)]))
        return solution

    def energy(self, rows: Indices, loads: Floats) -> Floats:
        """F'X + X'(F - A X) has the square of the error of X, so X can be rough, and in single precision."""
        if isinstance(self._method, DirectSolver):
            return self._method.energy(rows, loads)
        if self._starts:  # a rough result would depend on the calls that came before
            return _symmetric(loads.T @ self.solve_on(rows, loads))
        sizes = np.abs(loads).max(axis=0, initial=0.0)
        unit_loads, unit = ratio(loads, sizes), self._matrix.diagonal().mean()
        potentials, residuals = np.empty((2, self._size, loads.shape[1]), np.float32)

        def keep(block: slice, solution: Floats) -> None:
            potentials[:, block] = solution * unit
            np.divide(potentials[:, block], unit, out=solution, dtype=float)
            residuals[:, block] = _spread(self._size, rows, unit_loads[:, block]) - self._matrix @ solution

        if not self._iterate(self._method, rows, unit_loads, ENERGY_TOLERANCE, keep):
            return self.energy(rows, loads)
        return_freed_memory()
        return _symmetric(unit_loads.T @ potentials[rows] + potentials.T @ residuals) * np.outer(sizes, sizes) / unit

    def _iterate(
        self,
        multigrid: Multigrid,
        rows: Indices,
        loads: Floats,
        tolerance: float,
        keep: Callable[[slice, Floats], None],
    ) -> bool:
        """Hand each block of solutions to ``keep``. On a stall, fall back and return False."""
        require_finite(loads, "right-hand side")

        def work(block: slice) -> int:
            whole = _spread(self._size, rows, loads[:, block])
            solution, iterations = multigrid.solve(
                whole, tolerance, self._starts.guess(whole) if self._starts else None
            )
            keep(block, solution)
            return iterations

        count, cores = loads.shape[1], core_count()
        try:
            with serial_blas():
                iterations = max(in_parallel(work, _blocks(count, cores), cores), default=0)
        except StallError:
            self._fall_back()
            return False
        self._budget -= iterations * count
        if not self._starts:
            journal.note(
                f"Potential solver: {self.name}, {self._size} unknowns, {count} loads, {iterations} iterations"
            )
        return True

    def _fall_back(self) -> None:
        journal.note("Potential solver: multigrid converges too slowly on this mesh, so it is factorised")
        self._method = DirectSolver(self._matrix)


def _symmetric(matrix: Floats) -> Floats:
    return (matrix + matrix.T) / 2


def _blocks(count: int, workers: int) -> list[slice]:
    """Even slices of ``count`` columns, at most `BLOCK` wide, that the workers can share equally.

    A sparse product by a few columns takes as long as by several. So up to three loads go one by one, and loads that
    would make narrow blocks stay together, for the workers to share their rows.
    """
    if count <= 3:
        return [slice(column, column + 1) for column in range(count)]
    sharing = workers if count >= NARROW * workers else 1
    return even_slices(count, -(-count // (BLOCK * sharing)) * sharing)


def _spread(size: int, rows: Indices, loads: Floats) -> Floats:
    """The full loads (size, k). Those of a repeated row add up."""
    full = np.zeros((size, loads.shape[1]))
    np.add.at(full, rows, loads)
    return full
