"""Schemes that choose their own steps."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.dynamics.responses.excitation import breakpoints, sampler
from aster_lite.dynamics.transient.free_equations import FreeEquations
from aster_lite.dynamics.transient.schemes import RungeKutta
from aster_lite.dynamics.transient.time_grid import same_instant
from aster_lite.errors import ComputationError
from aster_lite.frozen import frozen
from aster_lite.journal import alarm

MARGIN = 30.0
"""Errors add up from step to step, so each step is held to a tolerance this many times tighter."""


@frozen(kw_only=True)
class Adaptive(ABC):
    longest: float = np.inf

    @abstractmethod
    def steps(self, system: FreeEquations, motion: Floats, stops: Floats, h: float) -> Iterator[tuple[float, Floats]]:
        """The instant and the motion, (3, coordinates), after each step from ``stops[0]``.

        Some step ends exactly on each of the other ``stops``. The first step tried is ``h``.
        """


@frozen(kw_only=True)
class Embedded(Adaptive):
    """One of SciPy's Runge-Kutta pairs, started afresh at each breakpoint of the loads."""

    method: str
    tolerance: float

    def needs_no_control(self, system: FreeEquations, duration: float) -> bool:
        """Whether steps of the ``longest`` length, cut at the breakpoints, are sure to meet the tolerance."""
        fastest, order = np.abs(system.roots).max() + 1 / duration, RungeKutta(self.method).integrator.order
        is_fine = (fastest * self.longest) ** order * fastest * duration <= self.tolerance
        return bool(is_fine) and all(each.factor.is_polygonal for each in system.excitations)

    def steps(self, system: FreeEquations, motion: Floats, stops: Floats, h: float) -> Iterator[tuple[float, Floats]]:
        rates, loads = system.first_order
        stops = np.union1d(stops, breakpoints(system.excitations, stops[0], stops[-1]))
        fastest = max(np.abs(system.roots).max(), 1 / (stops[-1] - stops[0]))
        tolerance = max(self.tolerance / MARGIN, 1e-13)
        floor = tolerance * self._least_sizes(system, motion, stops, fastest)
        longest = min(self.longest, 2 / fastest, (stops[-1] - stops[0]) / 100)  # at rest, no error limits the step

        factors = sampler(system.excitations, stops[0], stops[-1])

        def slope(time: float, y: Floats) -> Floats:
            return rates @ y + loads @ factors(time)

        y, integrator = motion[:2].ravel(), RungeKutta(self.method).integrator
        for start, end in pairwise(stops.tolist()):
            solver = integrator(slope, start, y, end, longest, tolerance, floor, first_step=min(h, end - start))
            while solver.status == "running":
                if failure := solver.step():
                    remedy = "loosen the tolerance, or use the exact scheme"
                    raise ComputationError(f"the integration stops at {solver.t:.9g}: {failure}", remedy)
                y = solver.y
                yield solver.t, np.concatenate([y, solver.f[system.free :]]).reshape(3, -1)
            h = max(solver.h_abs, h / 2)

    @staticmethod
    def _least_sizes(system: FreeEquations, motion: Floats, stops: Floats, fastest: float) -> Floats:
        """The size below which a component of (u, v) counts as zero: a tenth of the stiffest response."""
        weights = np.sqrt(np.abs(system.mass.diagonal()))
        times = np.union1d(stops, np.linspace(stops[0], stops[-1], 1001))
        sizes = np.abs(system.factors(times))
        impulses = np.minimum(sizes.max(axis=0) / fastest, np.diff(times) @ sizes[1:])
        speeds = np.abs(system.per_unit_mass[2]) @ impulses + np.abs(motion[1]) + np.abs(motion[0]) * fastest
        speed = 0.1 * max((weights * speeds).max(), 1e-100) / weights
        return np.concatenate([speed / fastest, speed])


@frozen(kw_only=True)
class Leapfrog(Adaptive):
    """Central differences, with at least ``points`` steps in the apparent period 2 pi sqrt(|du| / |da|).

    A step is divided by ``shrink`` up to ``tries`` times, and multiplied by ``grow`` after five easy ones. To
    keep du from vanishing, a velocity counts as a hundredth of the norm of all, or with ``by_peak`` of its own peak.
    A step also ends on any breakpoint of the load that it would misread. The half-step velocity z gains the mean of
    the two steps around an instant times a, which keeps the second order when the step varies.
    """

    points: int = 50
    shrink: float = 1.3333334
    grow: float = 1.1
    tries: int = 16
    by_peak: bool = False
    controlled: bool = True

    def steps(self, system: FreeEquations, motion: Floats, stops: Floats, h: float) -> Iterator[tuple[float, Floats]]:
        corners = _Corners(system, stops[0], stops[-1], (2 * np.pi / self.points) ** 2)
        factors = sampler(system.excitations, stops[0], stops[-1])
        (u, z, a), time, previous, calm, forced, remainder = motion, float(stops[0]), 0.0, 0, 0, 0.0
        least: Floats | float = 1e-15
        for stop in stops[1:].tolist():
            while time < stop:
                planned, slack = remainder or h, float(same_instant(stop, h))
                end = stop if time + planned >= stop - slack else time + planned
                end = corners.first_misread(time, end) if self.controlled else end
                remainder = time + planned - end if end == stop and time + planned > stop + slack else 0.0
                for attempt in range(self.tries + 1):
                    step = end - time
                    z1 = z + (previous + step) / 2 * a
                    u1, v1 = u + step * z1, z1 + step / 2 * a
                    a1 = system.acceleration(u1, v1, factors(end))
                    square = (np.abs(a1 - a) / np.maximum(np.abs(z1), least)).max() * step
                    error = self.controlled * self.points / (2 * np.pi) * square**0.5
                    if error < 1 or attempt == self.tries:
                        break
                    h, remainder = step / self.shrink, 0.0
                    end = time + h
                if not np.isfinite(error) or end <= time:
                    raise ComputationError(f"the step vanishes at {time:.9g}", "use the exact scheme")
                forced, calm = forced + (error >= 1 and bool(z.any())), calm + 1
                if self.controlled:
                    h, calm = (h * self.grow, 0) if calm >= 5 and error < 0.75 else (h, calm)
                    h = min(h, self.longest)
                least = np.maximum(least, 0.01 * np.abs(z1)) if self.by_peak else max(0.01 * (z1 @ z1) ** 0.5, 1e-15)
                u, z, a, time, previous = u1, z1, a1, end, step
                yield time, np.array([u, v1, a])
        if forced > corners.landings:
            alarm(
                "STEP_NOT_CONTROLLED",
                f"{forced} steps still had fewer than {self.points} points in a period after {self.tries} reductions. "
                "Allow more reductions, or use the exact scheme.",
            )


class _Corners:
    """The breakpoints of the loads. Stepping over one shifts its impulse, and so the phase of the response."""

    def __init__(self, system: FreeEquations, start: float, end: float, tolerance: float) -> None:
        self._system, self._times = system, breakpoints(system.excitations, start, end)
        self._values = system.factors(self._times)
        peaks = np.abs(np.vstack([self._values, system.factors(np.array([start, end]))])).max(axis=0)
        self._limits = tolerance * peaks / max(np.abs(system.roots).max(), 1 / (end - start))
        self.landings = 0

    def first_misread(self, start: float, end: float) -> float:
        """The first one in a step at which the load strays too far from its chord, or else the ``end``."""
        inside = slice(self._times.searchsorted(start, side="right"), self._times.searchsorted(end))
        if not len(times := self._times[inside]):
            return end
        first, last = self._system.factors(np.array([start, end]))
        chord = first + np.outer((times - start) / (end - start), last - first)
        if not (misread := (np.abs(self._values[inside] - chord) * (end - start) > self._limits).any(axis=1)).any():
            return end
        self.landings += 1
        return float(times[misread][0])
