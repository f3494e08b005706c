"""The speeds at which a flow makes a structure diverge or flutter.

A motion goes as exp(s t), and each mode has two roots s. They are followed from rest, by their shapes, in even
steps of speed. A step is halved while a root changes state across it, or while the derivatives at its ends say
that one might do so inside: by its own slope, or by meeting another root.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from aster_lite.arrays import Complexes, Floats, Indices, Mask
from aster_lite.fluid.stability.system import FlowSystem
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, tracked
from aster_lite.results.tables import Table
from aster_lite.solvers.blas import serial_blas
from aster_lite.solvers.matrices import EPS

STEPS = 100
RESOLUTION = 1e-8  # of a critical speed
NEUTRAL = 1e-9  # a rate of growth, over the angular frequency that the same shape has in still fluid
SOLVES_PER_MODE = 300  # in one step, to rule out what might lie inside it
STABLE, DIVERGING, FLUTTERING = range(3)


@frozen
class Loss:
    """``mode`` counts from 0, by rising frequency in still fluid. ``frequency`` is in Hz."""

    speed: float
    flutter: bool
    mode: int
    frequency: float


@frozen(eq=False)
class Stability:
    """The losses of stability by rising speed, and the ranges of speed in which nothing grows.

    ``roots`` is (speeds, modes), complex: the less stable root of each mode, with Im s >= 0.
    """

    losses: list[Loss]
    stable_ranges: list[tuple[float, float]]
    speeds: Floats
    roots: Complexes

    @property
    def frequencies(self) -> Floats:
        return self.roots.imag / (2 * np.pi)

    @property
    def damping_ratios(self) -> Floats:
        """-Re s / |s|, which is -1 for a divergence."""
        return 0.0 - self.roots.real / np.where(self.roots == 0, 1, np.abs(self.roots))


@frozen(eq=False, kw_only=True)
class LossTable(Table):
    """A table of the losses of ``stability``, which keeps the whole sweep for a chart."""

    stability: Stability


@frozen(eq=False)
class _Roots:
    """The r roots at one speed. Arrays are (r,), or (r, r) with a column for each root."""

    speed: float
    values: Complexes
    vectors: Complexes
    coupling: Complexes  # the derivative of the equations by the speed, on the vectors: its diagonal is ds/dU
    rates: Floats  # the usual size of each root
    margins: Floats  # the real parts that round-off explains
    states: Indices
    distinct: Mask  # not a defective root, whose derivative has no meaning

    def in_order(self, order: Indices) -> "_Roots":
        lists = {name: getattr(self, name)[order] for name in ("values", "rates", "margins", "states", "distinct")}
        return replace(self, vectors=self.vectors[:, order], coupling=self.coupling[np.ix_(order, order)], **lists)


class _Locus:
    """The equations as x' = A(U) x. x holds the displacements, times a frequency, and then the velocities."""

    def __init__(self, system: FlowSystem, max_speed: float) -> None:
        self.system, self.max_speed = system, max_speed
        angular_frequencies, self.held = system.angular_frequencies, np.flatnonzero(system.held)
        flow_rate = max_speed * max(np.abs(system.flow_damping).max(), np.abs(system.flow_stiffness).max() ** 0.5)
        slowest = min(angular_frequencies[angular_frequencies > 0], default=flow_rate or 1.0)
        self.units = np.where(angular_frequencies > 0, angular_frequencies, slowest)
        self.modes = np.concatenate([self.held, np.arange(len(self.units))])  # of each unknown, and of each root
        self.complete = True

    def start(self) -> _Roots:
        """The roots at rest, each given to the mode that holds most of its energy."""
        from scipy.optimize import linear_sum_assignment

        roots = self.solve(0.0)
        shares = np.zeros((len(self.units), len(self.modes)))
        np.add.at(shares, self.modes, np.abs(roots.vectors) ** 2)
        upper = np.arange(len(self.modes)) >= len(self.held)
        halves = np.outer(np.where(upper, 1, -1), np.sign(roots.values.imag))
        return roots.in_order(linear_sum_assignment(shares[self.modes] + halves, maximize=True)[1])

    def walk(self, here: _Roots, speed: float) -> Iterator[_Roots]:
        """The roots at rising speeds up to ``speed``, close enough for no change of state to lie hidden."""
        ahead, solves = [self.solve(speed)], SOLVES_PER_MODE * len(self.units)
        while ahead:
            there = self._matched(here, ahead[-1])
            wide = there.speed - here.speed > RESOLUTION * max(there.speed, 1e-4 * self.max_speed)
            changed = np.any(np.sort(here.states) != np.sort(there.states))
            doubt = wide and not changed and _may_change(here, there)
            self.complete &= solves > 0 or not doubt
            if wide and (changed or (doubt and solves > 0)):
                ahead.append(self.solve((here.speed + there.speed) / 2))
                solves -= 1
            else:
                ahead.pop()
                yield (here := there)

    def _forces(self, stiffness: Floats, damping: Floats) -> Floats:
        return -np.hstack([stiffness[:, self.held] / self.units[self.held], damping])

    def solve(self, speed: float) -> _Roots:
        system, count = self.system, len(self.held)
        g, h = system.flow_damping, system.flow_stiffness
        matrix = np.zeros((len(self.modes), len(self.modes)))
        matrix[np.arange(count), count + self.held] = self.units[self.held]
        matrix[count:] = self._forces(system.stiffness + speed**2 * h, system.damping + speed * g)
        values, vectors = (part.astype(complex) for part in np.linalg.eig(matrix))
        adjoints, conditions = _adjoints(vectors)
        coupling = adjoints[:, count:] @ (self._forces(2 * speed * h, g) @ vectors)

        shares = np.abs(vectors) ** 2
        rates = 1 / (self.units[self.modes] ** -2 @ shares) ** 0.5
        elastic = (system.angular_frequencies > 0)[self.modes]
        margins = NEUTRAL * rates + 10 * EPS * np.abs(matrix).max() * np.minimum(conditions, EPS**-0.5)
        swinging = np.abs(values.imag) > margins + system.precision * rates * (elastic @ shares) ** 2
        states = np.where(values.real > margins, np.where(swinging, FLUTTERING, DIVERGING), STABLE)
        distinct = (conditions < 1e6) & (np.abs(values) > margins)
        return _Roots(speed, values, vectors, coupling, rates, margins, states, distinct)

    def _matched(self, here: _Roots, there: _Roots) -> _Roots:
        """``there``, with each root in the place of the one of ``here`` that it comes from."""
        from scipy.optimize import linear_sum_assignment

        unlike = 1 - np.abs(here.vectors.conj().T @ there.vectors) ** 2
        apart = np.abs(here.values[:, None] - there.values)
        tie = 1e-7 * np.outer(self.modes / len(self.units), there.states > STABLE)  # the lower of two modes that meet
        costs = unlike + 0.1 * apart / (apart + here.rates[:, None]) + tie
        return there.in_order(linear_sum_assignment(costs)[1])


def _adjoints(vectors: Complexes) -> tuple[Complexes, Floats]:
    """The inverse of unit ``vectors``, and the condition number of each root."""
    try:
        adjoints = np.linalg.inv(vectors)
        if np.abs(adjoints).max() < 1 / EPS:
            return adjoints, np.linalg.norm(adjoints, axis=1)
    except np.linalg.LinAlgError:
        pass
    adjoints = np.linalg.pinv(vectors, 1e-12)
    repeated = np.abs(np.einsum("ij,ji->i", adjoints, vectors) - 1) > 1e-3
    return adjoints, np.where(repeated, np.inf, np.linalg.norm(adjoints, axis=1))


def _may_change(here: _Roots, there: _Roots) -> bool:
    """Whether some root might cross the imaginary axis between two speeds."""
    if np.any(here.states != there.states):
        return True
    for end, step in ((here, there.speed - here.speed), (there, here.speed - there.speed)):
        values, change = end.values, step * end.coupling
        moves = change.diagonal()
        room = np.abs(values.real - end.margins) + end.margins
        if np.any(end.distinct & (np.where(end.states == STABLE, 2, -2) * moves.real > room)):
            return True
        # Two roots that meet, coupled by b and c, part by sqrt(b c) to either side.
        parting = np.sqrt(change * change.T)
        gaps, closing = np.subtract.outer(values, values), np.subtract.outer(moves, moves)
        when = np.clip(-(gaps * closing.conj()).real / np.maximum(np.abs(closing) ** 2, 1e-300), 0, 1.5)
        meeting = (np.abs(gaps + when * closing) < 4 * np.abs(parting)) & np.outer(end.distinct, end.distinct)
        np.fill_diagonal(meeting, False)
        if np.any(meeting & (2 * np.abs(parting.real) > room[:, None])):
            return True
    return False


@serial_blas()
def flow_stability(system: FlowSystem, max_speed: float) -> Stability:
    """Follow the modes from rest to ``max_speed``."""
    locus, speeds = _Locus(system, max_speed), np.linspace(0, max_speed, STEPS + 1)
    here = locus.start()
    losses = _losses(locus.modes, np.zeros_like(here.states), here)
    bounds = [] if losses else [0.0]
    roots = [_leading(locus.modes, here)]
    for speed in tracked(speeds[1:], "Following the modes", STEPS):
        for there in locus.walk(here, float(speed)):
            losses += (new := _losses(locus.modes, here.states, there))
            if here.states.any() != there.states.any():
                bounds.append(new[0].speed if new else there.speed)
            here = there
        roots.append(_leading(locus.modes, here))
    if not locus.complete:
        alarm(
            "STABILITY_UNRESOLVED",
            "Some roots stay too close together to rule out a narrow range of instability between two speeds. "
            "Lower the largest speed, or give the structure its damping.",
        )
    ranges = [(low, high) for low, high in zip(bounds[::2], [*bounds[1::2], max_speed], strict=False) if high > low]
    return Stability(sorted(losses, key=lambda loss: (loss.speed, loss.mode)), ranges, speeds, np.array(roots))


def is_stable(system: FlowSystem, speed: float) -> bool:
    """Whether no motion grows at that one speed."""
    return not _Locus(system, speed).solve(speed).states.any()


def _losses(modes: Indices, before: Indices, roots: _Roots) -> list[Loss]:
    """The roots that have just begun to grow, and the pairs of divergences that have just merged into a flutter."""
    losses = []
    for state in (DIVERGING, FLUTTERING):
        if np.sum(roots.states >= state) <= np.sum(before >= state):
            continue
        for root in np.flatnonzero((roots.states == state) & (before < state)).tolist():
            value, mode = roots.values[root], int(modes[root])
            if state == DIVERGING:
                losses.append(Loss(_onset(roots, root), False, mode, 0.0))
            elif value.imag > 0 and before[root] == STABLE:
                losses.append(Loss(_onset(roots, root), True, mode, float(value.imag) / (2 * np.pi)))
            elif value.imag > 0:
                other = int(modes[np.argmin(np.abs(roots.values - value.conjugate()))])
                losses.append(Loss(roots.speed, True, min(mode, other), 0.0))
    return losses


def _onset(roots: _Roots, root: int) -> float:
    """Step back from the margin of round-off to Re s = 0. A growth as a power of the speed began at rest."""
    growth, slope = roots.values[root].real, roots.coupling[root, root].real
    if slope <= 0:
        return roots.speed
    return 0.0 if growth > 0.2 * roots.speed * slope else roots.speed - float(growth / slope)


def _leading(modes: Indices, roots: _Roots) -> Complexes:
    """(modes,): the root of each mode that grows most, without its round-off."""
    real, imaginary = (
        np.where(np.abs(part) > roots.margins, part, 0) for part in (roots.values.real, np.abs(roots.values.imag))
    )
    order = np.lexsort((imaginary, real, modes))
    return (real + 1j * imaginary)[order[np.cumsum(np.bincount(modes)) - 1]]
