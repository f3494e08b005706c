"""The modes that DYNA_LINE projects on, dry or wet."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from aster_lite.dynamics.modal.residual_vectors import with_residual_vectors
from aster_lite.errors import listing
from aster_lite.journal import departure
from aster_lite.language.keywords.declarations import Block, Choice, Harmless, Keyword, MeshNames, Real, Yes, YesNo
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.concepts import Concept
from aster_lite.language.study.state import Study
from aster_lite.model.fields import Field

from .._shared.macros import call, passed_on
from .._shared.places import NAMED_CELLS
from ..fluid._fluids import FLUID
from ..fluid.calc_modes_mouilles import calc_modes_mouilles
from ..modes.calc_modes import calc_modes

BASIS: dict[str, Keyword] = {
    "ENRI_STAT": YesNo(
        "Add to the modes what they lack of the static response to each EXCIT. With a fluid, only to a MONO one.",
        default="OUI",
    ),
    "ORTHO": YesNo("The added shapes are always orthogonal.", default="NON", harmless=True),
    "FREQ_COUP_STAT": Real("Leave out the added shapes that lie above this frequency.", above=0),
    "FLUIDE": replace(FLUID, required=False),
    "IFS": YesNo("Describe a meshed fluid in Code_Aster's way, with the keywords below.", default="NON"),
    "GROUP_MA_FLUIDE": MeshNames("The cells of the fluid."),
    "GROUP_MA_INTERF": MeshNames("The cells of the wetted wall, which is found from the meshes.", harmless=True),
    "MODELISATION_FLU": Choice("The kind of fluid model, which is the structure's.", "3D PLAN AXIS", harmless=True),
    "RHO_FLUIDE": Block(
        "A density. With several, each names its cells.",
        {"RHO": Real("The density.", required=True, above=0), "TOUT": Yes("Everywhere.", harmless=True)}
        | {"GROUP_MA": NAMED_CELLS["GROUP_MA"]},
        many=True,
    ),
    "PRESSION_FLU_IMPO": Block(
        "Where the pressure is zero.",
        {
            "GROUP_NO": MeshNames("Groups of nodes.", "node group", required=True),
            "PRES_FLUIDE": Harmless("Any value: the pressure is zero here."),
        },
        many=True,
    ),
    "FORC_AJOU": YesNo("An earthquake always shakes the fluid too.", default="NON", harmless=True),
}


def basis_of(
    given: Keywords, study: Study, matrices: dict[str, Concept], band: tuple[float, float], forces: Sequence[Field]
) -> Concept:
    """``matrices`` holds MATR_RIGI and MATR_MASS."""
    if given["IFS"] or "FLUIDE" in given:
        return _wet(given, study, matrices, band)
    low, high = band
    wanted = {"OPTION": "BANDE", "CALC_FREQ": {"FREQ": (low or -1e-3 * high, high)}, "STOP_BANDE_VIDE": "NON"}
    modes = call(calc_modes, given, study, "the modes", **matrices, **wanted)
    if not len(modes.value):
        raise given.error("BANDE_ANALYSE", f"there is no mode from {low:g} to {high:g} Hz", "give a wider band")
    if given["ENRI_STAT"] and forces:
        with given.blame("ENRI_STAT", "support the structure, or give ENRI_STAT='NON'"):
            loads = np.column_stack([force.values for force in forces]).real
            enriched = with_residual_vectors(modes.value, loads, given.get("FREQ_COUP_STAT", np.inf))
        is_modal = "AMORTISSEMENT" in given and given["AMORTISSEMENT"]["TYPE_AMOR"] == "MODAL"
        if len(enriched) > len(modes.value) + 1 and is_modal and not given["ORTHO"]:
            departure("RESIDUAL_VECTORS")
        modes.value = enriched
    return modes


def _wet(given: Keywords, study: Study, matrices: dict[str, Concept], band: tuple[float, float]) -> Concept:
    if band[0]:
        raise given.error("BANDE_ANALYSE", "wet modes are computed from 0 Hz", "give the upper bound alone")
    fluids = [*passed_on(given, "FLUIDE").get("FLUIDE", ()), *(_meshed_fluids(given) if given["IFS"] else ())]
    shaken = [part["DIRECTION"][:3] for part in given["EXCIT"] if part["TYPE_APPUI"] == "MONO"]
    axes = sorted({"XYZ"[axis] for direction in shaken for axis in np.flatnonzero(direction)})
    quake = {"AXES": axes} if given["ENRI_STAT"] and axes else None
    return call(
        calc_modes_mouilles, given, study, "the modes", **matrices, FLUIDE=fluids, FREQ_MAX=band[1], SEISME=quake
    )


def _meshed_fluids(given: Keywords) -> list[dict[str, Any]]:
    departure("WHOLE_WET_STUDY")
    groups, densities = given.require("GROUP_MA_FLUIDE", "IFS='OUI'"), given.require("RHO_FLUIDE", "IFS='OUI'")
    free = [name for part in given["PRESSION_FLU_IMPO"] for name in part["GROUP_NO"]]
    density_of = {name: part["RHO"] for part in densities for name in part["GROUP_MA"] or groups}
    if lacking := [name for name in groups if name not in density_of]:
        raise given.error("RHO_FLUIDE", f"no density is given for {lacking[0]}", "name the groups of GROUP_MA_FLUIDE")
    if others := [name for name in density_of if name not in groups]:
        message = f"GROUP_MA_FLUIDE does not name {listing(others)}, whose density would not count"
        raise given.error("RHO_FLUIDE", message, "give each fluid a group of its own, and name it in both")
    return [{"RHO": density_of[name], "GROUP_MA": name, "GROUP_NO_LIBRE": free} for name in groups]
