"""The fields of a response to supports that move apart."""

import numpy as np

from aster_lite.dynamics.responses.excitation import SeismicForce
from aster_lite.dynamics.responses.response import Response
from aster_lite.journal import alarm
from aster_lite.model.numbering import Numbering
from aster_lite.model.rigid import strain_free
from aster_lite.results.result import Result


def warn_of_relative_motion(result: Result) -> None:
    """If the displacement is zero on supports whose motion strains the structure."""
    if not (isinstance(result, Response) and (displacement := result.fields.get("displacement"))):
        return
    stiffness = result.system.stiffness
    if not (stiffness and isinstance(stiffness.space, Numbering) and displacement.values.any()):
        return
    blocked = ~stiffness.space.constraints.movable
    for force in (excitation.source() for excitation in result.equations.excitations):
        if not (isinstance(force, SeismicForce) and len(force.motion) == len(blocked) == len(displacement.values)):
            continue
        is_relative = not displacement.values[np.flatnonzero(blocked & (force.motion != 0))].any()
        if is_relative and not strain_free(stiffness, force.motion[:, None])[0]:
            alarm(
                "SUPPORT_MOTION_LEFT_OUT",
                "This response is relative to supports that move on their own. If they move apart, its stresses and "
                "reactions lack the static part, which is often the largest. For the whole, solve a transient on "
                "modes and restore it with MULT_APPUI='OUI', as DYNA_LINE does with BASE_CALCUL='GENE'.",
            )
            return
