"""The search for chosen modes of a large symmetric pencil, steered and proved by Sturm counts.

Each factorisation leaves a *bound*: a value with the number of eigenvalues below it. Between two bounds
the modes found are compared with that count, and the next shift goes where some are missing. This one
rule slices wide bands, completes multiple eigenvalues and closes in on clusters.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.frozen import frozen
from aster_lite.solvers.matrices import quadratic_forms

from .lanczos import LanczosResult, nearest_modes
from .pencil import Pencil, eigenvalue_noise

BATCH = 110  # modes sought from one shift
PATIENCE = 12  # fruitless shifts in a row before giving up
RESOLUTION = 1e-8  # eigenvalues this close, relatively, are one multiple eigenvalue
SINGLE_PRECISION = 2**29  # its round-off, beside that of double precision


@frozen
class Gap:
    """Modes are missing between two bounds."""

    low: float
    high: float
    missing: int


class SpectrumSlicer:
    """The modes found so far, in the order of finding, and the bounds around them."""

    def __init__(self, pencil: Pencil, seek: Callable[..., LanczosResult] = nearest_modes) -> None:
        self.pencil, self._seek = pencil, seek
        self.values, self.masses, self.noise = np.empty((3, 0))
        self.vectors: Floats = np.empty((pencil.size, 0))
        self.steps = 0
        self.missed = 0
        self._sturm_counts: dict[float, int] = {}
        self._proved: list[tuple[float, float]] = []  # ranges whose modes are all found
        self._estimates: Floats = np.empty(0)
        self._fruitless = 0
        self._resolution = RESOLUTION
        self._random = np.random.default_rng(0)

    def find_band(self, low: float, high: float) -> None:
        """Find every mode from ``low`` to ``high``, and those that round-off could put there."""
        touches_zero = self.pencil.may_be_singular and low <= 0 <= high
        low, high = low - 1e-6 * abs(low), high + 1e-6 * abs(high)
        if touches_zero:  # rigid-body modes must be known before a bound can keep clear of them
            self._search(-self.pencil.near_zero, max(self._count(high, 1), 1))
        while gaps := self._gaps(self._clear(low, -1), self._clear(high, 1)):
            if not self._fill(gaps[0], gaps):
                return

    def find_nearest(self, target: float, count: int) -> None:
        """Find the ``count`` modes nearest to ``target``."""
        count = self.pencil.capped(count)
        if count <= 0:
            return
        self._search(target - max(1e-6 * abs(target), self.pencil.near_zero), count)
        if self._are_proved_lowest(target, count):
            return
        rough = np.sort(np.abs(np.append(self.values, self._estimates) - target))[:count]
        reach = 1.01 * rough.max(initial=self.pencil.near_zero)
        while True:
            enough = len(self.values) >= count
            low, high = self._window(target, count) if enough else self._widened(target, reach)
            if gaps := self._gaps(low, high):
                nearest = min(gaps, key=lambda gap: max(gap.low - target, target - gap.high))
                if not self._fill(nearest, gaps):
                    return
            elif enough:
                return
            elif reach > 1e30 * self.pencil.quotients.max():
                self.missed += count - len(self.values)
                return
            else:
                reach *= 3

    def find_near_each(self, targets: list[float]) -> None:
        """Find the two modes nearest to a shift just under each target, one of which is the nearest to the target.

        An inverse brings those out first, so that one factorisation a target is enough, and no count is made.
        """
        for target in targets:
            self._search(target - max(1e-5 * abs(target), self.pencil.near_zero), 2)

    def find_largest(self, count: int) -> None:
        top = 2 * float(self.pencil.quotients.max())
        for _ in range(60):
            if self._count(top, 1) >= self.pencil.mode_count:
                break
            top *= 2
        self.find_nearest(top, count)

    def ranks(self, chosen: Indices) -> Indices:
        """The rank, from 1, of each chosen mode, counted from the proved range that holds or adjoins it."""
        places = np.argsort(np.argsort(self.values, kind="stable"))[chosen]
        if not len(chosen):
            return places
        sound = self._sound_bounds()
        proved = [ends for ends in self._proved if ends[0] in sound]
        lows, highs = np.array(proved or [(bound, bound) for bound in sound]).T
        unseen_below = np.array([self._sturm_counts[low] - self._found(-np.inf, low) for low in lows])
        values = self.values[chosen, None]
        return places + unseen_below[np.maximum(lows - values, values - highs).argmin(axis=1)] + 1

    def _search(self, shift: float, wanted: int) -> None:
        pencil = self.pencil
        inverse = pencil.inverse(shift)
        self._sturm_counts[inverse.shift] = pencil.count_below(inverse)
        goal = pencil.capped(len(self.values) + min(wanted, BATCH))
        while len(self.values) < goal:
            run = self._seek(pencil, inverse, goal - len(self.values), self.vectors, self._random)
            self.steps += run.steps
            self._estimates = run.estimates
            self._keep(run.vectors)
            if not (run.shift_too_close and run.vectors.size):
                break

    def _keep(self, vectors: Floats) -> None:
        stiffness, masses = self.pencil.stiffness, quadratic_forms(self.pencil.mass, vectors)
        self.values = np.append(self.values, quadratic_forms(stiffness, vectors) / masses)
        self.masses = np.append(self.masses, masses)
        self.noise = np.append(self.noise, eigenvalue_noise(stiffness, vectors) / np.abs(masses))
        self.vectors = np.hstack([self.vectors, vectors]) if self.vectors.size else vectors

    def _fill(self, gap: Gap, gaps: list[Gap]) -> bool:
        """Search ``gap`` from a shift inside it. Return False, and record the loss, when that is hopeless."""
        if self._fruitless >= PATIENCE or self.pencil.capped(len(self.values) + 1) <= len(self.values):
            self.missed += sum(each.missing for each in gaps)
            return False
        inside = self._estimates[(self._estimates > gap.low) & (self._estimates < gap.high)]
        if len(inside) and self._fruitless % 3 != 2:
            guess = float(np.median(inside[: min(gap.missing, BATCH)]))
            shift = guess - 1e-3 * (guess - gap.low)
        elif gap.low > 0 and gap.high > 100 * gap.low:
            shift = float(np.sqrt(gap.low * gap.high))
        else:
            shift = gap.low + 0.4871 * (gap.high - gap.low)  # off centre, where regular spectra have a mode
        before = self._found(gap.low, gap.high)
        self._search(shift, gap.missing)
        self._fruitless = 0 if self._found(gap.low, gap.high) > before else self._fruitless + 1
        if self._fruitless > 2:  # a bound may stand so near to a mode that it miscounts it
            self._resolution = min(10 * self._resolution, 100 * RESOLUTION)
        return True

    def _are_proved_lowest(self, target: float, count: int) -> bool:
        """Whether a quick count, in the widest gap above the last mode, proves a first search from below complete."""
        if any(self._sturm_counts.values()):
            return False
        values = np.sort(self.values[self.values < self._estimates.min(initial=np.inf)])
        values = np.append(values, np.sort(self._estimates)[:1])[count - 1 :]
        if len(values) < 2 or values[0] <= max(target, 0):
            return False
        widest = np.diff(values).argmax()
        bound = float(values[widest] + 0.4 * (values[widest + 1] - values[widest]))
        if (SINGLE_PRECISION * self.noise > np.abs(self.values - bound)).any():  # it could miscount that mode
            return False
        if self._clear(bound, 1) != bound or (below := self.pencil.quick_count(bound)) is None:
            return False
        self._sturm_counts[bound] = below
        return not self._gaps(self._clear(min(self._sturm_counts) - (bound - target), -1), bound)

    def _window(self, target: float, count: int) -> tuple[float, float]:
        """Two bounds which, if no mode is missing between them, prove the ``count`` nearest modes found.

        They stop just short of the last mode, which may be one of very many equal ones.
        """
        last = np.sort(np.abs(self.values - target))[count - 1]
        low, high = self._clear(target - last, 1), self._clear(target + last, -1)
        return min(low, high), high

    def _widened(self, target: float, radius: float) -> tuple[float, float]:
        return self._clear(target - radius, -1), self._clear(target + radius, 1)

    def _gaps(self, low: float, high: float) -> list[Gap]:
        self._count(high, 1)
        self._count(low, -1)
        bounds = [low, *(bound for bound in self._sound_bounds() if low < bound < high), high]
        gaps = [
            Gap(start, end, self._sturm_counts[end] - self._sturm_counts[start] - self._found(start, end))
            for start, end in pairwise(bounds)
        ]
        if sum(gap.missing for gap in gaps) > 0:
            return [gap for gap in gaps if gap.missing > 0]
        self._proved.append((low, high))
        return []

    def _found(self, low: float, high: float) -> int:
        return int(((self.values >= low) & (self.values < high)).sum())

    def _count(self, value: float, direction: int) -> int:
        """The number of eigenvalues below ``value``, by a new factorisation unless the bounds imply it."""
        if value not in self._sturm_counts:
            sound = self._sound_bounds()
            least = max((self._sturm_counts[bound] for bound in sound if bound < value), default=0)
            above = [self._sturm_counts[bound] for bound in sound if bound > value]
            most = min(above) if above else self.pencil.capped(least + 1)
            if least != most:
                least = self.pencil.count_below(self.pencil.factorize(value, direction))
            self._sturm_counts[value] = least
        return self._sturm_counts[value]

    def _blur(self) -> Floats:
        """Around each mode found, the distance within which a count may fall either way."""
        return self._resolution * np.abs(self.values) + self.noise + self.pencil.near_zero / 100

    def _sound_bounds(self) -> list[float]:
        blur = self._blur()
        return sorted(bound for bound in self._sturm_counts if (np.abs(self.values - bound) >= blur).all())

    def _clear(self, value: float, direction: int) -> float:
        """``value``, moved in ``direction`` (1 or -1) until it is clear of the modes found."""
        blur = self._blur()
        while (near := np.abs(self.values - value) < blur).any():
            value = direction * float((direction * self.values[near] + 1.5 * blur[near]).max())
        return value
