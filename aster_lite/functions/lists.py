"""Lists of instants, frequencies or other real values."""

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.frozen import frozen

STEP_TOLERANCE = 1e-3


@frozen(eq=False)
class RealList:
    """``values`` is (count,)."""

    values: Floats


@frozen(eq=False)
class IntegerList:
    """``values`` is (count,)."""

    values: Indices


def steps_to(start: float, end: float, step: float) -> Floats:
    """The values after ``start``, ``step`` apart, up to and including ``end``.

    The last step takes up the remainder if that changes it by a thousandth at most. Otherwise it is a short one.
    Steps are added one by one, as in Code_Aster: some decks count on that round-off to pass by the pole of a formula.
    """
    steps = (end - start) / step
    count = round(steps) if abs(steps - round(steps)) <= STEP_TOLERANCE else int(np.ceil(steps))
    return np.append(np.cumsum(np.append(start, np.full(max(count - 1, 0), step)))[1:], end)
