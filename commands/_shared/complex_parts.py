"""PARTIE: the real numbers that stand for complex ones."""

from collections.abc import Callable

import numpy as np

from aster_lite.arrays import Floats, Values

PARTS: dict[str, Callable[[Values], Floats]] = {
    "REEL": np.real,
    "IMAG": np.imag,
    "MODULE": np.abs,
    "PHASE": lambda values: np.angle(values, deg=True),
}
