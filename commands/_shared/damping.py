"""The damping ratios that a deck gives, and those that the viscosity of a fluid adds to them."""

from collections.abc import Sequence

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.journal import alarm
from aster_lite.language.keywords.declarations import YesNo
from aster_lite.language.keywords.given import Keywords

LIGHT = 0.1
FLUID_DAMPING = YesNo("Add to each ratio the one that VISC_CINE gave that wet mode.", default="NON")


def fluid_damping(given: Keywords, modes: Modes | None) -> Floats:
    """(modes,): what AMOR_FLUIDE adds."""
    if not given["AMOR_FLUIDE"]:
        return np.zeros(len(modes) if modes else 0)
    if not modes or "viscous_mass" not in modes.parameters:
        remedy = "use the modes of CALC_MODES_MOUILLES themselves, and give its FLUIDE a VISC_CINE"
        raise given.error("AMOR_FLUIDE", "these modes have no viscous damping", remedy)
    return modes.parameters["damping_ratio"]


def check_light_damping(keyword: str, ratio: float, subject: str) -> None:
    """For a ``subject`` that has a few percent at most, where even a ratio below 1 may be a percentage."""
    if ratio > LIGHT:
        alarm(
            "DAMPING_RATIO",
            f"{keyword} gives {subject} {ratio:.0%} of critical damping, where a few percent is the most that is "
            f"usual. For {ratio:g} %, give {ratio / 100:g}.",
        )


def check_ratios(keyword: str, ratios: Sequence[float]) -> None:
    """A ratio of 1 or more is most often a percentage."""
    if unusual := [each for each in ratios if not 0 <= each < 1]:
        alarm("DAMPING_RATIO", f"A ratio of {keyword} is {unusual[0]:g}, outside 0 to 1. For 5 %, give 0.05.")
