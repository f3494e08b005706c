"""The square of the speed of a cross flow, integrated along tubes whatever their cells.

A nozzle or a baffle window starts anywhere in a cell, so the speed is sampled on panels of its own, which are halved
where it jumps or turns.
"""

from collections.abc import Callable

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.fluid.strips.interface import FRACTIONS, POINTS, interpolation

PANELS = 8  # of a strip, at first: a jet narrower than a quarter of one may be missed
HALVINGS = 12
MOST_PANELS = 256  # for each strip, on average: a speed that is rough everywhere is not followed further
ROUGH = 1e-4  # of the highest square of the speed
_SAMPLES, _BOOLE = np.linspace(0, 1, 5), np.array([7, 32, 12, 32, 7]) / 90
_FOURTH_DIFFERENCE = np.array([1, -4, 6, -4, 1])
_INSIDE = 1e-9  # the ends are sampled from within, since a speed may jump there or stop being defined


def flow_integrals(speed: Callable[[Indices, Floats], Floats], count: int) -> tuple[Floats, Floats]:
    """``speed`` gives that at (n,) fractions of (n,) of the ``count`` strips.

    Returns the matrices, (strips, points, points), whose form on the values of a cubic u at the points of a strip is
    the mean of speed^2 u^2 along it; and the highest speed around each point, (strips, points).
    """
    forms, peaks = np.zeros((count, POINTS, POINTS)), np.zeros((count, POINTS))
    strips, starts, width = np.arange(count).repeat(PANELS), np.tile(np.arange(PANELS) / PANELS, count), 1 / PANELS
    for halving in range(HALVINGS + 1):
        fractions = np.clip(starts[:, None] + width * _SAMPLES, _INSIDE, 1 - _INSIDE)
        speeds = speed(strips.repeat(len(_SAMPLES)), fractions.ravel()).reshape(fractions.shape)
        np.maximum.at(
            peaks, (strips[:, None], np.searchsorted((FRACTIONS[1:] + FRACTIONS[:-1]) / 2, fractions)), speeds
        )
        is_rough = np.abs(speeds**2 @ _FOURTH_DIFFERENCE) > ROUGH * peaks.max() ** 2
        is_rough &= halving < HALVINGS and 2 * is_rough.sum() <= MOST_PANELS * count
        cubics = interpolation(fractions[~is_rough].ravel()).reshape(-1, len(_SAMPLES), POINTS)
        weights = width * _BOOLE * speeds[~is_rough] ** 2
        np.add.at(forms, strips[~is_rough], cubics.mT @ (weights[..., None] * cubics))
        if not is_rough.any():
            break
        width /= 2
        strips, starts = strips[is_rough].repeat(2), (starts[is_rough, None] + (0, width)).ravel()
    return forms, peaks
