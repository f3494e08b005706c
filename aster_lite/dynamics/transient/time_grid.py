"""The instants of a run in fixed steps, held as a few legs of equal steps rather than one by one."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.frozen import frozen


@frozen
class Leg:
    start: float
    step: float
    count: int


def same_instant(times: Floats | float, steps: Floats | float) -> Floats:
    """How far apart two instants near ``times`` may be and still be one, between ``steps`` of that length."""
    return np.minimum(1e-9 * steps + 1e-11 * np.abs(times), 1e-3 * steps)


@frozen(eq=False)
class Grid:
    """Instants are numbered from 0, at the start of the first leg, to ``count``, at ``end``."""

    legs: tuple[Leg, ...]
    end: float

    @classmethod
    def uniform(cls, start: float, end: float, step: float) -> "Grid":
        """The last step is cut short if need be."""
        count = int((end - start + same_instant(end, step)) // step)
        rest = end - (start + count * step)
        short = [Leg(start + count * step, rest, 1)] if rest > same_instant(end, step) or not count else []
        whole = [Leg(start, step, count)] if count > 0 else []
        return cls((*whole, *short), end)

    @classmethod
    def through(cls, times: Floats) -> "Grid":
        """From increasing ``times``."""
        steps = np.diff(times)
        changes = np.flatnonzero(np.abs(np.diff(steps)) > same_instant(times[2:], steps[1:])) + 1
        ends = [0, *changes.tolist(), len(steps)]
        return cls(tuple(Leg(times[i], (times[j] - times[i]) / (j - i), j - i) for i, j in pairwise(ends)), times[-1])

    @property
    def start(self) -> float:
        return self.legs[0].start

    @property
    def count(self) -> int:
        return int(self._corners[0][-1])

    @property
    def longest_step(self) -> float:
        return max(leg.step for leg in self.legs)

    @cached_property
    def _corners(self) -> tuple[Indices, Floats]:
        numbers = np.cumsum([0, *(leg.count for leg in self.legs)])
        return numbers, np.array([*(leg.start for leg in self.legs), self.end])

    def times(self, numbers: Indices) -> Floats:
        return np.interp(numbers, *self._corners)

    def nearest(self, times: Floats) -> Indices:
        return np.rint(np.interp(times, *self._corners[::-1])).astype(int)

    def cut(self, instants: Floats) -> "Grid":
        """A step that would pass one of the increasing ``instants`` ends on it, and the next one is the remainder."""
        apart = np.abs(self.times(self.nearest(instants)) - instants) > same_instant(instants, self.longest_step)
        instants, legs = instants[apart], []
        bounds = np.searchsorted(instants, self._corners[1])
        for leg, first, last in zip(self.legs, bounds, bounds[1:], strict=False):
            inside, done = instants[first:last], 0
            places = ((inside - leg.start) // leg.step).astype(int)
            for place in np.unique(places).tolist():
                legs.append(Leg(leg.start + done * leg.step, leg.step, place - done))
                stops = [leg.start + place * leg.step, *inside[places == place], leg.start + (place + 1) * leg.step]
                legs += [Leg(start, end - start, 1) for start, end in pairwise(stops)]
                done = place + 1
            legs.append(Leg(leg.start + done * leg.step, leg.step, leg.count - done))
        return Grid(tuple(leg for leg in legs if leg.count), self.end)
