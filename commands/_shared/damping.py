"""The damping ratios that a deck gives, and those that the viscosity of a fluid adds to them."""

from collections.abc import Sequence

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.journal import alarm
from aster_lite.language.keywords.declarations import YesNo
from aster_lite.language.keywords.given import Keywords

FLUID_DAMPING = YesNo("Add to each ratio the one that VISC_CINE gave that wet mode.", default="NON")


def fluid_damping(given: Keywords, modes: Modes | None) -> Floats:
    """(modes,): what AMOR_FLUIDE adds."""
    if not given["AMOR_FLUIDE"]:
        return np.zeros(len(modes) if modes else 0)
    if not modes or "viscous_mass" not in modes.parameters:
        remedy = "use the modes of CALC_MODES_MOUILLES themselves, and give its FLUIDE a VISC_CINE"
        raise given.error("AMOR_FLUIDE", "these modes have no viscous damping", remedy)
    return modes.parameters["damping_ratio"]


def check_ratios(keyword: str, ratios: Sequence[float]) -> None:
    """A ratio of 1 or more is most often a percentage."""
    if unusual := [each for each in ratios if not 0 <= each < 1]:
        alarm("DAMPING_RATIO", f"A ratio of {keyword} is {unusual[0]:g}, outside 0 to 1. For 5 %, give 0.05.")
