"""Slips in the units of gravity and of the speed of sound, where the density of the liquid tells those of the model."""

import numpy as np

from aster_lite.fluid.gravity.conditions import Conditions
from aster_lite.journal import alarm
from aster_lite.model.length_unit import GRAVITY, metre_of

SOUND_SPEED = 1480.0  # m/s, in water
GRAVITIES = 0.15, 20.0  # times the Earth's: from the Moon to a launcher
SOUND_SPEEDS = 0.01, 10.0  # times that in water: from a froth to well over any liquid


def review_units(density: float, conditions: Conditions) -> None:
    if not (metre := metre_of(density)):
        return
    system = f"A density of {density:g} is that of a liquid in {'kg and m' if metre == 1 else 't and mm'}"
    gravity, speed = conditions.gravity / (GRAVITY * metre), conditions.sound_speed / (SOUND_SPEED * metre)
    if gravity and not GRAVITIES[0] < gravity < GRAVITIES[1]:
        alarm(
            "GRAVITY_UNITS",
            f"{system}, where the Earth's gravity is {GRAVITY * metre:g}. With {conditions.gravity:g}, weights are "
            f"{gravity:.3g} times those on Earth, and the frequencies of sloshing and floating {gravity**0.5:.3g} "
            "times. Give it in the units of the mesh.",
        )
    if np.isfinite(speed) and not SOUND_SPEEDS[0] < speed < SOUND_SPEEDS[1]:
        alarm(
            "SOUND_SPEED_UNITS",
            f"{system}, where the speed of sound in water is {SOUND_SPEED * metre:g}, far from the "
            f"{conditions.sound_speed:g} that is given. Give it in the units of the mesh.",
        )
