from dataclasses import replace

import numpy as np

from aster_lite.dynamics.responses.excitation import SeismicForce
from aster_lite.journal import alarm
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Ref, Yes
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import exactly_one
from aster_lite.language.study.state import Study
from aster_lite.model.acoustic_checks import check_shaken_walls

from .._shared.agreement import places, same_unknowns
from .._shared.places import NAMED_NODES
from ..matrices._roles import check_roles
from ._excitations import DIRECTION, direction_of, moved_supports


@command(
    {
        "MATR_MASS": Ref("The mass.", "matr_asse_depl_r", required=True),
        "DIRECTION": replace(DIRECTION, required=True),
        "MONO_APPUI": Yes("All the supports move together."),
        "MODE_STAT": Ref(
            "The static shapes of the supports that move, from MODE_STATIQUE, if only some do.", "mode_meca"
        ),
        **NAMED_NODES,
    },
    [exactly_one("MONO_APPUI", "MODE_STAT")],
    returns="cham_no",
    example="shaking = CALC_CHAR_SEISME(MATR_MASS=mass, DIRECTION=(1.0, 0.0, 0.0), MONO_APPUI='OUI')",
)
def calc_char_seisme(given: Keywords, study: Study) -> SeismicForce:
    """Compute -M d, the force of a unit acceleration of the supports. The response to it is relative to them."""
    check_roles(given, "MATR_MASS")
    mass, direction = given["MATR_MASS"], direction_of(given)
    if "MONO_APPUI" not in given:
        same_unknowns(places(given, "MATR_MASS", "MODE_STAT"))
        return SeismicForce.of(mass, moved_supports(given, given).values, direction)
    if direction[3:].any():
        remedy = "give MODE_STAT and the supports that turn"
        raise given.error("DIRECTION", "a rotation of the ground needs a centre, which MONO_APPUI lacks", remedy)
    if mass.structure and mass.structure.model.is_axisymmetric and direction[[0, 2]].any():
        raise given.error("DIRECTION", "an axisymmetric model can only be shaken along its axis", "give (0, 1, 0)")
    check_shaken_walls(mass, direction[:3])
    force = SeismicForce.of(mass, mass.space.translations @ direction[:3], direction)
    if not np.any(force.values):
        alarm("NULL_FORCE", "No mass moves along DIRECTION, so the force is zero.")
    return force
