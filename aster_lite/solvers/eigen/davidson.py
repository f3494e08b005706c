"""The lowest modes of K u = L (M + A) u under C'u = 0, when A can only be applied, and is costly to apply.

The basis grows by blocks of K^-1 r, r being the residual forces of some Ritz vectors. That spans the Krylov space of
block Lanczos on K^-1 (M + A). In this form, Davidson's, K may be shifted by M alone, which a free body needs, and A is
applied once to each vector.

Sturm's count would need A as a matrix. Instead, a second search starts from new random vectors, orthogonal to the
modes found. A mode that was missed would be the lowest of that search, and the first to emerge from it.

A ``Band`` speeds up both searches where many modes lie close together. As it favours its own modes, the second search
also starts from the lowest motions that lie outside it.

Where A comes from an iteration, its tolerance follows the residuals: the smaller they are, the less a new vector adds
to the modes, and the rougher its product may be (Simoncini and Szyld, 2003). In the end, A is applied exactly to the
modes themselves, so that their residuals are true.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.linalg

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, Mask, Sparse, ratio
from aster_lite.errors import ComputationError
from aster_lite.frozen import frozen
from aster_lite.solvers.delegation import delegate
from aster_lite.solvers.matrices import (
    EPS,
    accurate_multiplier,
    canonical,
    column_dots,
    column_norms,
    inverse_root,
    moduli,
    product,
)
from aster_lite.solvers.tall import add_combinations, combinations, components

from .dense_band import Band
from .low_rank import LowRank, UpdatedInverse
from .pencil import EmbeddedPencil

TOLERANCE = 2e-7  # of the residual forces, relative to the elastic ones
ROUGH = 1e-3  # the widest tolerance of a product by A
NEIGHBOURS = 16  # the Ritz pairs above the modes that are worth keeping
PROBE_BLOCK = 4
PROBE_SHARE = 0.02  # the most of a missed mode that the lowest vector of the second search may still hold
MOST_STEPS = 400
STEPS_BESIDE_BAND = 6


class NotDefinite(ComputationError):
    """Some motion has a negative stiffness."""


class NegativeMass(ComputationError):
    def __init__(self) -> None:
        super().__init__(
            "the mass is negative for some motion, or is lost in round-off",
            "look for a negative point mass, a mass matrix that was subtracted, or masses in different units",
        )


class OperatorPencil:
    """K and M, sparse, the operator ``added``, and the ``relations`` C, (n, c). K + shift M is factorised once.

    K may have a dense ``update``. Whoever knows of a dense ``band`` of its modes may set it, and likewise
    ``rough_added``: a cheaper product by A, within a relative tolerance.
    """

    band: Band | None = None
    rough_added: Callable[[Floats, float], Floats] | None = None

    def __init__(
        self,
        stiffness: Sparse,
        mass: Sparse,
        added: Callable[[Floats], Floats],
        relations: Floats,
        shift: float = 0.0,
        update: LowRank | None = None,
    ) -> None:
        stiffness, mass, other = canonical(stiffness), canonical(mass), delegate.get()
        embedded = partial(EmbeddedPencil, positive_mass=True)  # no count is made, so its signs do not matter
        pencil = other.lasting_pencil(stiffness, mass, embedded) if other else embedded(stiffness, mass)
        self.stiffness, self.mass, self.size = pencil.stiffness, pencil.mass, pencil.size
        self.update = update or LowRank.of_squares(relations[:, :0])
        for margin in (1, 1e2, 1e4):  # round-off may put a rigid motion below the first shifts
            self.inverse = UpdatedInverse(pencil.inverse(-max(margin * pencil.near_zero, shift)), self.update)
            if not self.inverse.negative_count:
                break
        else:
            raise NotDefinite("the stiffness is negative for some motion", "look for a negative spring or modulus")
        self.shift, self.metric_shift = -self.inverse.shift, 1e6 * pencil.near_zero
        self._multiplier, self._moduli = accurate_multiplier(self.stiffness), moduli(self.stiffness)
        self._metric = self.stiffness + max(self.metric_shift, self.shift) * self.mass
        self._added, self.products = added, 0
        self.relations, self._yields = relations, self.inverse.solve(relations) if relations.size else relations
        scale = inverse_root(column_dots(relations, self._yields))
        flexibility = scale[:, None] * (relations.T @ self._yields) * scale
        self._rigidity = scale[:, None] * np.linalg.pinv(flexibility, 1e-10, hermitian=True) * scale

    def elastic_forces(self, vectors: Floats) -> Floats:
        """K times ``vectors``, (n, k), with little round-off."""
        return self._multiplier(vectors) + self.update @ vectors

    def inertia(self, vectors: Floats, tolerance: float = 0.0) -> Floats:
        """(M + A) times ``vectors``, (n, k), within a relative ``tolerance``."""
        self.products += vectors.shape[1]
        added = self.rough_added(vectors, tolerance) if self.rough_added else self._added(vectors)
        return product(self.mass, vectors) + added

    def weighted(self, vectors: Floats) -> Floats:
        """K plus some M, times ``vectors``: a metric that costs no product by A."""
        return product(self._metric, vectors) + self.update @ vectors

    def multipliers(self, forces: Floats) -> Floats:
        """(c, k): the p for which C p bears all that it can of ``forces``."""
        return self._rigidity @ (self._yields.T @ forces)

    def admissible(self, vectors: Floats) -> Floats:
        """The nearest vectors that satisfy the relations."""
        return vectors - self._yields @ (self._rigidity @ (self.relations.T @ vectors))

    def solve(self, forces: Floats) -> Floats:
        """The static deflection under the relations."""
        return self.admissible(self.inverse.solve(forces))

    def correction(self, forces: Floats) -> Floats:
        """Where to search, for a motion that leaves these ``forces`` out of balance."""
        return self.solve(forces) + self.band.amplification(forces) if self.band else self.solve(forces)

    def random_deflections(self, count: int, random: np.random.Generator) -> Floats:
        sizes = inverse_root(self.stiffness.diagonal() + 1e6 * self.metric_shift * self.mass.diagonal())
        return self.solve(self.inertia(sizes[:, None] * random.standard_normal((self.size, count)), tolerance=0.1))

    def round_off(self, vectors: Floats) -> Floats:
        """(k,): the residual forces that rounding ``vectors`` alone would leave."""
        return 100 * EPS * column_norms(product(self._moduli, np.abs(vectors)))

    def ritz_pairs(
        self, values: Floats, vectors: Floats, elastic: Floats, inertia: Floats, locked: "RitzPairs | None" = None
    ) -> "RitzPairs":
        """From the ``elastic`` forces and the ``inertia`` of ``vectors``. What ``locked`` pairs bear is balanced."""
        imbalance = elastic - values * inertia
        imbalance -= self.relations @ self.multipliers(imbalance)
        if locked:
            imbalance -= locked.inertia @ (locked.vectors.T @ imbalance)
        noise = self.round_off(vectors)
        residuals = ratio(np.maximum(column_norms(imbalance) - noise, 0), np.maximum(column_norms(elastic), noise))
        return RitzPairs(values, vectors, inertia, imbalance, residuals)


@frozen
class RitzPairs:
    """``values`` L, (k,), and (n, k) arrays: ``vectors`` u of unit mass, their ``inertia`` and their ``imbalance``.

    ``residuals`` is the size of that imbalance, K u - L (M + A) u - C p, relative to K u and less its round-off.
    """

    values: Floats
    vectors: Floats
    inertia: Floats
    imbalance: Floats
    residuals: Floats

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, columns: slice | Indices | Mask) -> "RitzPairs":
        return RitzPairs(*(values[..., columns] for values in vars(self).values()))

    def bounds(self, pencil: OperatorPencil) -> Floats:
        """(k,): each value lies within this relative distance of an eigenvalue."""
        energies = np.abs(column_dots(self.imbalance, pencil.solve(self.imbalance)))
        return np.sqrt(energies / (np.abs(self.values) + pencil.shift))


class Subspace:
    """A growing basis, orthogonal in mass to the ``locked`` pairs, and the Ritz pairs on it.

    Once it has shrunk to the lowest modes, ``neighbours`` are the rough pairs that came next.
    """

    neighbours: RitzPairs | None = None

    def __init__(self, pencil: OperatorPencil, locked: RitzPairs | None = None) -> None:
        self.pencil, self._locked, self.size = pencil, locked, 0
        self._rows = np.empty((3, 0, pencil.size))  # the vectors, their elastic forces and their inertia
        self._projections = np.empty((2, 0, 0))  # of K and of M + A
        self._centre = pencil.metric_shift
        self.values: Floats = np.empty(0)
        self._mixes: Floats = np.empty((0, 0))

    def extend(self, block: Floats, tolerance: float = TOLERANCE / 10) -> Floats:
        """Add what is new in ``block``, (n, k), and return the inertia of the vectors added, within ``tolerance``."""
        if not (block := self._orthonormal_rest(block)).size:
            return block
        old, self.size = self.size, self.size + block.shape[1]
        if self.size > self._rows.shape[1]:
            rows, self._rows = self._rows, np.empty((3, 2 * self.size + 32, self.pencil.size))
            self._rows[:, :old] = rows[:, :old]
        inertia, new = self.pencil.inertia(block, tolerance), self._rows[:, old : self.size]
        new[0], new[1], new[2] = block.T, self.pencil.elastic_forces(block).T, inertia.T
        self._projections = np.pad(self._projections, ((0, 0), (0, self.size - old), (0, self.size - old)))
        for projection, forces in zip(self._projections, self._rows[1:, : self.size], strict=True):
            projection[:, old:] = components(forces, block)  # the older forces are the more accurate
            projection[old:, :old] = projection[:old, old:].T
        self._diagonalise()
        return inertia

    def refresh(self, count: int) -> None:
        """Shrink the basis to its ``count`` lowest Ritz vectors, and find their inertia anew, exactly."""
        self.keep(count)
        vectors = self._rows[0, : self.size]
        inertia = self.pencil.inertia(vectors.T)
        self._rows[2, : self.size], self._projections[1] = inertia.T, components(vectors, inertia)
        self._diagonalise()

    def keep(self, count: int) -> None:
        """Shrink the basis to its ``count`` lowest Ritz vectors."""
        turn = np.linalg.qr(self._mixes[:, :count])[0]
        self._rows[:, : turn.shape[1]] = turn.T @ self._rows[:, : self.size]
        self._projections, self.size = turn.T @ self._projections @ turn, turn.shape[1]
        self._diagonalise()

    def centre_on(self, value: float) -> None:
        """Make the Ritz values near ``value`` the most accurate."""
        self._centre = max(value, 100 * self.pencil.shift)

    def work(self, forces: Floats) -> Floats:
        """(Ritz vectors, k): the work of ``forces``, (n, k), on each."""
        return self._mixes.T @ (self._rows[0, : self.size] @ forces)

    def pairs(self, chosen: slice | Indices | Mask) -> RitzPairs:
        vectors, elastic, inertia = (combinations(rows[: self.size], self._mixes[:, chosen]) for rows in self._rows)
        return self.pencil.ritz_pairs(self.values[chosen], vectors, elastic, inertia, self._locked)

    def _diagonalise(self) -> None:
        """By the inverted problem, in which a motion without mass is harmless."""
        stiffness, mass = (self._projections + self._projections.mT) / 2
        try:
            inverses, mixes = scipy.linalg.eigh(mass, stiffness + self._centre * mass)
        except np.linalg.LinAlgError:
            raise NegativeMass from None
        if not self._locked and inverses.min(initial=0.0) < -10 * ROUGH * inverses.max(initial=0.0):
            raise NegativeMass
        mixes = mixes[:, inverses > 1e-13 * inverses.max(initial=0.0)]
        mixes /= np.sqrt(column_dots(mixes, mass @ mixes))
        values = column_dots(mixes, stiffness @ mixes)
        order = np.argsort(values, kind="stable")
        self.values, self._mixes = values[order], mixes[:, order]

    def _orthonormal_rest(self, block: Floats) -> Floats:
        """In the pencil's metric. Directions left to round-off are dropped."""
        pencil, basis, locked = self.pencil, self._rows[0, : self.size], self._locked
        weighted = pencil.weighted(block)
        scale = inverse_root(column_dots(block, weighted))
        block, weighted = block * scale, weighted * scale
        for sweep, least in enumerate((1e-22, 1e-3, 1e-3)):
            if not block.size:
                break
            block = pencil.admissible(block)
            if locked:
                block -= locked.vectors @ (locked.inertia.T @ block)
            if sweep or locked or pencil.relations.size:
                weighted = pencil.weighted(block)
            add_combinations(block, basis, -components(basis, weighted))
            squares, axes = np.linalg.eigh(block.T @ pencil.weighted(block))
            kept = squares > max(least, 1e-14 * squares[-1])
            block = block @ (axes[:, kept] / np.sqrt(squares[kept]))
            if (squares[kept] > 0.5).all():
                break
        return block


def lowest_modes(subspace: Subspace, count: int | None, limit: float = np.inf) -> RitzPairs:
    """The ``count`` lowest modes or, without a count, all up to the eigenvalue ``limit``. ``subspace`` keeps them."""
    pencil, random = subspace.pencil, np.random.default_rng(0)
    subspace.extend(pencil.random_deflections(_block_size(pencil, count or 1), random))
    if band := pencil.band:
        subspace.extend(band.lowest((count or int(np.sum(band.values <= limit))) + 16))
    with journal.progress("Wet modes"):
        while True:
            modes = _converge(subspace, count, limit)
            ceiling = limit if count is None else modes.values[-1] if len(modes) == count else np.inf
            if ceiling < 100 * pencil.shift:  # they are all rigid motions
                break
            above = subspace.pairs(slice(len(modes) + NEIGHBOURS))
            locked = above[(np.arange(len(above)) < len(modes)) | (above.bounds(pencil) < 1e-3)]
            start = pencil.random_deflections(PROBE_BLOCK, random)
            margin = 1 + 10 * ROUGH  # a rough search settles the matter if it finds nothing even near the ceiling
            if pencil.rough_added and not len(modes_below(pencil, locked, margin * ceiling, start, tolerance=ROUGH)):
                break
            if not subspace.extend(modes_below(pencil, locked, (1 - 1e-6) * ceiling, start).vectors).size:
                break
        subspace.neighbours = subspace.pairs(slice(len(modes), len(modes) + NEIGHBOURS))
        if pencil.rough_added and len(modes):
            subspace.refresh(len(modes))
            modes = _converge(subspace, len(modes), limit, 0.0)
    subspace.keep(len(modes))
    return modes


def modes_below(
    pencil: OperatorPencil,
    locked: RitzPairs,
    ceiling: float,
    start: Floats,
    steps: int = MOST_STEPS,
    tolerance: float = TOLERANCE / 10,
) -> RitzPairs:
    """Search from ``start`` for motions orthogonal to ``locked`` whose Ritz values lie below ``ceiling``."""
    probe = Subspace(pencil, locked)
    probe.centre_on(ceiling if np.isfinite(ceiling) else pencil.metric_shift)
    inertia = probe.extend(start, tolerance)
    for _ in range(STEPS_BESIDE_BAND):
        if pencil.band and inertia.size:
            inertia = probe.extend(pencil.solve(inertia) - pencil.band.deflection(inertia), tolerance)
    for step in range(steps):
        lowest = probe.pairs(slice(start.shape[1]))
        if not len(lowest):
            break
        gap = abs(1 - ceiling / lowest.values[0]) if np.isfinite(ceiling) and lowest.values[0] else 1.0
        if step > 1 and lowest[:1].bounds(pencil)[0] < max(PROBE_SHARE * min(gap, 1.0), 1e-4):
            break
        if not probe.extend(pencil.correction(lowest.imbalance), tolerance).size:
            break
    return probe.pairs(probe.values < ceiling)


def _block_size(pencil: OperatorPencil, count: int) -> int:
    """An iteration on a wide block costs little more than on a narrow one."""
    return int(np.clip(count // 3, 8 if pencil.rough_added else 4, 24))


def _converge(subspace: Subspace, count: int | None, limit: float, roughest: float = ROUGH) -> RitzPairs:
    """Improve the lowest Ritz vectors that have not converged, until none is left or nothing new comes."""
    done = fruitless = 0
    while True:
        wanted = count or int(np.sum(subspace.values <= limit))
        block = _block_size(subspace.pencil, wanted)
        subspace.centre_on(subspace.values[:wanted].max(initial=0.0) or subspace.pencil.metric_shift)
        window = subspace.pairs(slice(done, done + 2 * block))
        poor = np.flatnonzero(window.residuals > TOLERANCE)
        passed = poor[0] if len(poor) else len(window)
        done, fruitless = done + passed, 0 if passed else fruitless + 1
        if done >= min(wanted, len(subspace.values)) or fruitless > MOST_STEPS:
            modes = subspace.pairs(slice(wanted))
            if fruitless > MOST_STEPS or not len(late := np.flatnonzero(modes.residuals > 2 * TOLERANCE)):
                return modes
            done = late[0]  # a lower mode has come in since
        elif len(poor):
            if subspace.size > 3 * wanted + 20 * block:
                subspace.keep(wanted + 6 * block)
            left = window.residuals[passed : passed + wanted - done]
            worst = min(left.max(), 1.0) if len(left) == wanted - done else 1.0  # or some lie beyond the window
            tolerance = min(TOLERANCE / 10 / worst, roughest)
            if not subspace.extend(subspace.pencil.correction(window.imbalance[:, poor[:block]]), tolerance).size:
                return subspace.pairs(slice(wanted))
