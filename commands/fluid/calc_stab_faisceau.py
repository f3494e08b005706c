from functools import partial
from typing import Any

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.fluid.stability.cross_flow import Screening, ScreeningTable, ratio_errors, screen
from aster_lite.frozen import frozen
from aster_lite.functions.functions import Function
from aster_lite.journal import note
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import MeshNames, Real, Ref
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.concepts import Concept
from aster_lite.language.study.state import Study
from aster_lite.output.listings import titled_table_listing
from aster_lite.results.tables import Table

from .._shared.damping import FLUID_DAMPING, check_light_damping, fluid_damping
from .._shared.places import members
from ..functions._kinds import FUNCTIONS
from ._speed_table import review_speed_table


@frozen
class _RealOrFunction(Ref):
    noun = "a real number, or a function"

    @property
    def type_name(self) -> str:
        return self.noun

    def convert(self, value: Any) -> Any:
        return super().convert(value) if isinstance(value, Concept) else Real(self.help).convert(value)


@command(
    {
        "MODE_MECA": Ref("Wet modes of beams that a fluid wets from outside.", "mode_meca", required=True),
        "VITE": _RealOrFunction(
            "The pitch velocity, between the tubes: a number, or a function of X, Y and Z.", FUNCTIONS, required=True
        ),
        "DIRECTION": Real("The direction of the flow. Only its part across a tube counts.", required=True, sizes=(3,)),
        "GROUP_MA": MeshNames("The tubes that the flow meets: by default, all that are wet outside."),
        "CSTE_CONNORS": Real("Connors' constant K.", required=True, above=0),
        "AMOR_REDUIT": Real(
            "The damping ratio of each mode. The last one repeats.", required=True, many=True, at_least=0, below=1
        ),
        "AMOR_FLUIDE": FLUID_DAMPING,
        "STROUHAL": Real("The Strouhal number, on the pitch velocity, for the ratios of vortex shedding.", above=0),
    },
    returns="table",
    solves=True,
    example="""
        risk = CALC_STAB_FAISCEAU(
            MODE_MECA=wet, VITE=1.5, DIRECTION=(1.0, 0.0, 0.0), CSTE_CONNORS=3.0, AMOR_REDUIT=0.015, STROUHAL=0.2
        )
    """,
)
def calc_stab_faisceau(given: Keywords, study: Study) -> Table:
    """Screen tubes in a cross flow for fluid-elastic instability, by Connors' criterion, and for vortex shedding.

    The table has a row for each mode. RAPPORT is VITE_EFFICACE over VITE_CRITIQUE, and must stay below 1.
    RAPPORT_SILLAGE is the shedding frequency at VITE_EFFICACE over FREQ, and SILLAGE_MAX that at the highest speed.
    ERREUR is the estimated relative error of RAPPORT.
    """
    modes: Modes = given["MODE_MECA"]
    if not modes.system.fluids or not modes.mesh or not len(modes):
        message = f"{given.concept('MODE_MECA').nom} holds no wet modes"
        raise given.error("MODE_MECA", message, "give those of CALC_MODES_MOUILLES")
    if not any(given["DIRECTION"]):
        raise given.error("DIRECTION", "found a null vector", "give the direction of the flow")
    damping = _damping(given, modes)
    cells = members(given, modes.mesh, "GROUP_MA") if "GROUP_MA" in given else None
    review_speed_table(given["VITE"], modes)
    with given.blame("MODE_MECA"):
        found = screen(modes, partial(_velocity, given), damping, given["CSTE_CONNORS"], cells)
    table = _table(found, ratio_errors(modes), damping, given["STROUHAL"])
    note(titled_table_listing(table))
    return table


def _velocity(given: Keywords, points: Floats) -> Floats:
    speed = given["VITE"]
    if isinstance(speed, Function):
        with given.blame("VITE"):
            speed = speed.evaluate(dict(zip("XYZ", points.T, strict=True)))
        if not np.isfinite(speed).all():
            raise given.error("VITE", "the speed is not finite everywhere on the tubes", "check its function")
    return np.outer(speed * np.ones(len(points)), given["DIRECTION"] / np.linalg.norm(given["DIRECTION"]))


def _damping(given: Keywords, modes: Modes) -> Floats:
    if len(ratios := given["AMOR_REDUIT"]) > len(modes):
        raise given.error("AMOR_REDUIT", f"found {len(ratios)} values for {len(modes)} modes", "give at most one each")
    check_light_damping("AMOR_REDUIT", max(ratios), "the tubes")
    damping = np.pad(ratios, (0, len(modes) - len(ratios)), mode="edge") + fluid_damping(given, modes)
    if not damping.all():
        raise given.error("AMOR_REDUIT", "a mode has no damping, so any flow is critical", "give a positive ratio")
    return damping


def _table(found: Screening, errors: Floats | None, damping: Floats, strouhal: float | None) -> ScreeningTable:
    columns = {
        "NUME_MODE": found.ranks,
        "FREQ": found.frequencies,
        "AMOR_REDUIT": damping,
        "VITE_EFFICACE": found.speeds,
        "VITE_CRITIQUE": np.where(found.critical_speeds > 0, found.critical_speeds, None),  # type: ignore[call-overload]
        "RAPPORT": found.ratios,
    }
    if strouhal:
        columns |= {"RAPPORT_SILLAGE": strouhal * found.shedding, "SILLAGE_MAX": strouhal * found.peak_shedding}
    worst, unstable = found.ratios.argmax(), int(np.sum(found.ratios >= 1))
    title = (
        f"Connors' ratio reaches {found.ratios[worst]:.3g}, in mode {found.ranks[worst]}: "
        f"{unstable or 'none'} of {len(found.ranks)} modes unstable"
    )
    if errors is not None:
        columns["ERREUR"] = errors
        title += f". Its estimated error is {errors[worst]:.2%}"
    table = Table.from_columns(columns)
    return ScreeningTable(table.columns, table.rows, title, screening=found, strouhal=strouhal)
