"""Guesses for an iterative solver, from its earlier solutions."""

import numpy as np

from aster_lite.arrays import Floats, Sparse
from aster_lite.solvers.matrices import inverse_root, product
from aster_lite.solvers.tall import combinations, components

MOST_KEPT = 48  # solutions


class WarmStarts:
    """The best combination of the last solutions, in the energy of a symmetric positive definite ``matrix``."""

    def __init__(self, matrix: Sparse) -> None:
        self._matrix = matrix
        self._basis: Floats = np.empty((0, matrix.shape[0]))  # orthonormal in that energy

    def guess(self, loads: Floats) -> Floats | None:
        """(n, k), or None if no solution is known yet."""
        return combinations(self._basis, components(self._basis, loads)) if len(self._basis) else None

    def remember(self, solutions: Floats) -> None:
        """Keep what is new in ``solutions``, (n, k). If there is no room for that, the others are forgotten."""
        if len(self._basis) + solutions.shape[1] > MOST_KEPT:
            self._basis, solutions = self._basis[:0], solutions[:, :MOST_KEPT]
        forces = product(self._matrix, solutions)
        scale = inverse_root(np.einsum("ik,ik->k", solutions, forces))
        known = components(self._basis, forces) * scale
        squares, axes = np.linalg.eigh(scale[:, None] * (solutions.T @ forces) * scale - known.T @ known)
        turn = axes[:, squares > 1e-3] / np.sqrt(squares[squares > 1e-3])  # a smaller rest would magnify round-off
        self._basis = np.vstack([self._basis, turn.T @ ((solutions * scale).T - known.T @ self._basis)])
