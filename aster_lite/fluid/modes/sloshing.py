"""Sloshing modes, coupled to the modes that a structure has under a surface of zero pressure.

Sloshing is far slower than a stiff structure, and its frequencies crowd. So it does not enter the search for the
structure's modes. Those, and the deflections under the pressure of the waves, make a small basis on which it is solved.
That basis grows until the modes that are asked for satisfy the full equations. Sloshing shifts each mode by its own
amount, so the next ones join the basis too: one of them may end up below the last that was asked for.
"""

from collections.abc import Sequence

import numpy as np
import scipy.linalg

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.dynamics.modal.modes import RIGID_FREQUENCY, eigenvalue_of
from aster_lite.fluid.gravity.shapes import SAME_EIGENVALUE
from aster_lite.fluid.modes.coupled_problem import CoupledProblem
from aster_lite.fluid.modes.multiples import aligning_turn
from aster_lite.frozen import frozen
from aster_lite.model.coupling.sloshing import Sloshing
from aster_lite.solvers.eigen.davidson import TOLERANCE, RitzPairs, Subspace
from aster_lite.solvers.matrices import column_dots

DRIVEN = 1e-3  # of the convective mass of their compartment: an earthquake drives the modes that hold more
SLOSHING_ROUNDS = 8  # a wave that hardly moves the wall has no elastic forces to measure its residual by
MOST_ROUNDS = 40
NEAR = 1.3  # a neighbour counts up to this many times the eigenvalue of the last mode


@frozen(eq=False)
class SloshingPairs:
    """``pairs`` hold the unknowns of the coupled problem, and ``slosh``, (shapes, k), completes their unit mass."""

    pairs: RitzPairs
    slosh: Floats
    is_sloshing: Mask


def with_sloshing_modes(
    problem: CoupledProblem,
    sloshing: Sloshing,
    pairs: RitzPairs,
    converged: int,
    axes: Sequence[int],
    neighbours: RitzPairs | None = None,
) -> SloshingPairs:
    """Couple ``pairs``, of which the ``converged`` first are modes, and add the sloshing modes that are wanted.

    Those that a motion of the ground along ``axes`` drives are wanted too. ``neighbours`` follow the modes.
    """
    loads = problem.flux.T @ sloshing.pressures
    vectors, inertia = pairs.vectors, pairs.inertia
    extra = Subspace(problem.pencil, pairs) if problem.size else None
    for round_ in range(MOST_ROUNDS):
        reduced = _Reduced(problem, sloshing, loads, vectors, inertia)
        found = reduced.solution(len(pairs), converged, axes)
        poor, end = found.pairs.residuals > TOLERANCE, found.is_sloshing.sum() + converged
        poor[end:] = False
        if round_ >= SLOSHING_ROUNDS:
            poor &= ~found.is_sloshing
        block = problem.pencil.solve(found.pairs.imbalance[:, poor]) if extra and poor.any() else vectors[:, :0]
        if neighbours and converged and not round_:
            last = max(found.pairs.values[end - 1], pairs.values[converged - 1])
            block = np.hstack([block, neighbours.vectors[:, neighbours.values < NEAR * last]])
        if not (extra and block.size and extra.extend(block).size):
            break
        added = extra.pairs(slice(None))
        vectors, inertia = np.hstack([pairs.vectors, added.vectors]), np.hstack([pairs.inertia, added.inertia])
    order = np.argsort(found.pairs.values, kind="stable")
    return SloshingPairs(found.pairs[order], found.slosh[:, order], found.is_sloshing[order])


class _Reduced:
    """The problem on the amplitudes of some ``vectors``, then the slosh. ``loads`` are the forces of the shapes."""

    def __init__(
        self, problem: CoupledProblem, sloshing: Sloshing, loads: Floats, vectors: Floats, inertia: Floats
    ) -> None:
        self._problem, self._sloshing, self._loads = problem, sloshing, loads
        self._vectors, self._inertia, self._count = vectors, inertia, vectors.shape[1]
        self._elastic = problem.pencil.elastic_forces(vectors) if self._count else vectors
        self._waves = np.hstack([loads.T @ vectors, np.eye(len(sloshing))])
        self._mass = scipy.linalg.block_diag(vectors.T @ inertia, np.eye(len(sloshing)))
        self._stiffness = self._waves.T @ (sloshing.eigenvalues[:, None] * self._waves)
        self._stiffness[: self._count, : self._count] += vectors.T @ self._elastic

    def solution(self, given: int, converged: int, axes: Sequence[int]) -> SloshingPairs:
        """The sloshing modes, the ``converged`` lowest of the others, and what is left of the ``given`` vectors."""
        units, sloshing = np.eye(len(self._mass)), self._sloshing_modes()
        lowest = self._ritz(self._deflated(units[:, : self._count], sloshing), slice(converged))
        rest = self._ritz(self._deflated(units[:, converged:given], np.hstack([sloshing, lowest])), slice(None))
        wanted = self._wanted(sloshing, axes)
        mixes = np.hstack([sloshing[:, wanted], lowest, rest])
        values, (amplitudes, slosh) = self._eigenvalues(mixes), np.split(mixes, [self._count])
        vectors, elastic = self._vectors @ amplitudes, self._elastic @ amplitudes
        inertia = self._inertia @ amplitudes - self._loads @ slosh
        if self._problem.size:
            pairs = self._problem.pencil.ritz_pairs(values, vectors, elastic, inertia)
        else:
            pairs = RitzPairs(values, vectors, inertia, inertia, np.zeros(len(values)))
        return SloshingPairs(pairs, slosh, np.arange(len(values)) < len(wanted))

    def _sloshing_modes(self) -> Floats:
        """As many as there are shapes: those whose potential energy lies the most in the waves."""
        sloshing, shift = self._sloshing, self._sloshing.eigenvalues.min()
        shifted = self._stiffness + shift * self._mass
        inverses, mixes = scipy.linalg.eigh(self._mass, shifted)
        energies = np.abs(1 - shift * inverses) + eigenvalue_of(RIGID_FREQUENCY) * np.abs(inverses)
        shares = sloshing.eigenvalues @ (self._waves @ mixes) ** 2 / energies
        mixes = mixes[:, np.sort(np.argsort(-shares)[: len(sloshing)])[::-1]]
        mixes = scipy.linalg.cho_solve(scipy.linalg.cho_factor(shifted), self._mass @ mixes)  # sharpens a stiff wall's
        mixes /= np.sqrt(column_dots(mixes, self._mass @ mixes))
        return mixes @ aligning_turn(
            self._eigenvalues(mixes), np.full(len(sloshing), SAME_EIGENVALUE), self._work(mixes)
        )

    def _wanted(self, modes: Floats, axes: Sequence[int]) -> Indices:
        sloshing, axes = self._sloshing, list(axes)
        energies = sloshing.eigenvalues[:, None] * (self._waves @ modes) ** 2
        asked = np.argsort(-(sloshing.wanted @ energies) / energies.sum(axis=0), kind="stable")[: sloshing.wanted.sum()]
        masses = self._work(modes)[:, axes] ** 2
        wholes = sloshing.compartment_masses @ energies / energies.sum(axis=0)
        return np.union1d(asked, np.flatnonzero((masses > DRIVEN * wholes[:, None]).any(axis=1)))

    def _work(self, mixes: Floats) -> Floats:
        """(k, 3): that of the ground's inertia."""
        return mixes.T @ np.vstack([self._vectors.T @ self._problem.ground_loads(), -self._sloshing.participation])

    def _eigenvalues(self, mixes: Floats) -> Floats:
        return column_dots(mixes, self._stiffness @ mixes)

    def _deflated(self, mixes: Floats, modes: Floats) -> Floats:
        return mixes - modes @ (modes.T @ (self._mass @ mixes))

    def _ritz(self, span: Floats, chosen: slice) -> Floats:
        """The modes within ``span``, from the lowest, by the inverted problem."""
        if not span.size:
            return span
        stiffness, mass = (span.T @ matrix @ span for matrix in (self._stiffness, self._mass))
        shift = max(
            np.median(stiffness.diagonal()[chosen] if chosen.stop != 0 else 0), self._sloshing.eigenvalues.min()
        )
        mixes = span @ scipy.linalg.eigh(mass, stiffness + shift * mass)[1][:, ::-1][:, chosen]
        return mixes / np.sqrt(column_dots(mixes, self._mass @ mixes))
