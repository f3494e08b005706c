"""VISC_CINE, in the FLUIDE of CALC_MODES_MOUILLES."""

from collections.abc import Sequence

import numpy as np

from aster_lite.dynamics.modal.modes import Modes
from aster_lite.language.keywords.declarations import Real
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.state import Study
from aster_lite.output.listings import columns
from aster_lite.output.summary import print_start

VISCOSITY = Real("Its kinematic viscosity, which gives each wet mode a damping ratio and a little more mass.", above=0)


def viscosities_of(parts: Sequence[Keywords]) -> dict[float, float]:
    """That of each density, for the FLUIDE that make one fluid model."""
    found = {part["RHO"]: part["VISC_CINE"] for part in parts}
    for part in parts:
        if part["VISC_CINE"] != found[part["RHO"]]:
            message = "another FLUIDE of this mesh has the same density, and not the same viscosity"
            raise part.error("VISC_CINE", message, "give both the same, or densities that differ")
    return {density: viscosity for density, viscosity in found.items() if viscosity}


def refuse_viscosity(given: Keywords) -> None:
    """For the calls that give a matrix alone."""
    for part in given["FLUIDE"]:
        if "VISC_CINE" in part:
            message = "viscosity acts at a frequency, and these shapes have none"
            raise part.error("VISC_CINE", message, "leave it out, or ask for wet modes")


def damped(study: Study, modes: Modes) -> Modes:
    """The modes of perfect fluids, corrected for those that are viscous."""
    if not modes.system.fluids or not any(fluid.viscosities for fluid in modes.system.fluids.models):
        return modes
    from aster_lite.fluid.viscous.modes import with_viscosity

    modes = with_viscosity(modes)
    hertz, ratios = modes.frequencies, modes.parameters["damping_ratio"]
    perfect = hertz / np.sqrt(1 - modes.parameters["viscous_mass"])
    rows = [["wet mode", "perfect fluid, Hz", "viscous, Hz", "damping ratio"]]
    rows += [
        [str(rank), f"{before:.6g}", f"{after:.6g}", f"{100 * ratio:.4g} %"]
        for rank, before, after, ratio in zip(modes.ranks, perfect, hertz, ratios, strict=True)
    ]
    caveat = "Viscous damping is a lower bound: supports, separation and turbulence add to it."
    print_start(study.record, [caveat, *columns(rows, "   ").splitlines()], heading=2)
    return modes
