from dataclasses import replace

import numpy as np

from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.reduction.projection import ModalSpace
from aster_lite.dynamics.reduction.recovery import restored, unfolded
from aster_lite.dynamics.responses.excitation import Factor, QuasiStaticTerm
from aster_lite.dynamics.responses.response import Response
from aster_lite.journal import alarm
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Real, Ref, Yes
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one, together
from aster_lite.language.study.state import Study
from aster_lite.mesh.vectors import unit
from aster_lite.model.fields import Field
from aster_lite.model.numbering import Numbering

from ..functions._kinds import FUNCTIONS
from ..responses._excitations import function_of
from ._restitution import RESTITUTION, RESTITUTION_RULES, chosen_steps, requested, restored_kind


@command(
    {
        **RESTITUTION,
        "MODE_MECA": Ref("The physical shapes, if the basis of the projection is itself generalised.", "mode_meca"),
        "MULT_APPUI": Yes("Add the motion of the supports that each EXCIT gave."),
        "CORR_STAT": Yes("Add the static correction that each EXCIT asked for."),
        "ACCE_MONO_APPUI": Ref(
            "For ACCE_ABSOLU: accelerations of the ground. By default those of the seismic forces.",
            FUNCTIONS,
            many=True,
        ),
        "DIRECTION": Real("The direction of each ACCE_MONO_APPUI, as three values.", many=True),
    },
    [*RESTITUTION_RULES, together("ACCE_MONO_APPUI", "DIRECTION"), at_most_one("MULT_APPUI", "ACCE_MONO_APPUI")],
    returns=restored_kind,
    example="wet = REST_GENE_PHYS(RESU_GENE=wet_amplitudes)",
)
def rest_gene_phys(given: Keywords, study: Study) -> Modes | Response:
    """Turn a generalised result into a physical one. Modes keep their frequencies, their norm and their added mass."""
    result = chosen_steps(given)
    if not isinstance(result.space, ModalSpace):
        message = f"{given.concept('RESU_GENE').nom} does not come from a projection on modes"
        raise given.error("RESU_GENE", message, "use REST_SOUS_STRUC for substructures")
    amplitudes, basis = result, result.space.basis
    if isinstance(basis.space, Numbering):
        if "MODE_MECA" in given and not given["MODE_MECA"].stands_for(basis):
            alarm("KEYWORD_WITHOUT_EFFECT", "MODE_MECA is not the basis of the projection, which is used instead.")
    elif "MODE_MECA" not in given and isinstance(space := unfolded(result).space, ModalSpace):
        amplitudes, basis = unfolded(result), space.basis
    else:
        physical = given.require("MODE_MECA", "a basis that is itself generalised")
        if not physical.stands_for(basis):
            message = f"{given.concept('MODE_MECA').nom} does not hold the modes of the projection"
            raise given.error("MODE_MECA", message, "give those modes, restored on physical unknowns")
        basis = physical.take(np.arange(len(basis)))
    numbering = basis.fields["displacement"].numbering
    request = requested(given, result, numbering.mesh)
    if isinstance(result, Response):
        ground = _ground(given, numbering) if "absolute acceleration" in request.names else []
        request = replace(request, absolute="MULT_APPUI" in given, corrected="CORR_STAT" in given, ground=ground)
    with given.blame("NOM_CHAM"):
        return restored(amplitudes, basis, request)


def _ground(given: Keywords, numbering: Numbering) -> list[QuasiStaticTerm]:
    functions, directions = given["ACCE_MONO_APPUI"], given["DIRECTION"]
    if len(directions) != 3 * len(functions):
        raise given.error("DIRECTION", f"found {len(directions)} values", f"give {3 * len(functions)}")
    variable = "INST" if given["RESU_GENE"].abscissa == "time" else "FREQ"
    with given.blame("DIRECTION"):
        return [
            QuasiStaticTerm(
                Field(numbering, numbering.translations @ unit(direction)),
                {"acceleration": Factor(1.0, function_of(given, "ACCE_MONO_APPUI", variable, rank))},
            )
            for rank, direction in enumerate(np.reshape(directions, (-1, 3)))
        ]
