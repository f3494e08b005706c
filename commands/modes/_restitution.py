"""What the commands that turn generalised results into physical ones share."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aster_lite.arrays import Indices
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.reduction.projection import ModalSpace
from aster_lite.dynamics.reduction.recovery import Request, restored, unfolded
from aster_lite.dynamics.responses.response import MOTION, Response, TransientResponse
from aster_lite.errors import InputError
from aster_lite.language.keywords.declarations import Choice, Harmless, Keyword, Ref, Yes
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one
from aster_lite.mesh import Mesh
from aster_lite.model.coupling.fluid_terms import WHOLE, have_pressure
from aster_lite.model.fields import Field

from .._shared.places import NAMED_CELLS, NAMED_NODES, nodes_of
from .._shared.results import FIELDS
from .._shared.steps import ONE_WAY_TO_STEPS, STEPS, steps_of

RESTITUTION: dict[str, Keyword] = {
    "RESU_GENE": Ref("Generalised modes, or a generalised response.", "mode_gene tran_gene harm_gene", required=True),
    **STEPS,
    "TOUT_INST": Yes("Every stored instant. This is the default.", harmless=True),
    "INTERPOL": Choice("With 'LIN', instants may lie between the stored ones.", "NON LIN", default="NON"),
    "NOM_CHAM": Choice(
        "The fields. Modes always give DEPL. PRES is the pressure of the fluid, for a mode per unit acceleration, "
        "and VAGUE the rise of its free surface.",
        "DEPL VITE ACCE DEPL_ABSOLU VITE_ABSOLU ACCE_ABSOLU PRES VAGUE EFGE_ELNO SIPO_ELNO SIGM_ELNO FORC_NODA",
        many=True,
        default="ACCE",
    ),
    "TOUT_CHAM": Yes("Restore DEPL, VITE, ACCE and, with a fluid, PRES."),
    **NAMED_NODES,
    **NAMED_CELLS,
    "NUME_DDL": Harmless("The unknowns are those of the basis."),
}
RESTITUTION_RULES = [ONE_WAY_TO_STEPS, at_most_one("NOM_CHAM", "TOUT_CHAM")]


def restored_kind(given: Keywords) -> str:
    if kind := {"tran_gene": "dyna_trans", "harm_gene": "dyna_harmo"}.get(given.concept("RESU_GENE").kind):
        return kind
    modes = given["RESU_GENE"]
    return "mode_meca_c" if modes is not None and np.iscomplexobj(modes.shapes) else "mode_meca"


def chosen_steps(given: Keywords) -> Modes | Response:
    """As in Code_Aster, the steps of a response are numbered from 1, or from 0 if the first is the initial state."""
    result: Modes | Response = given["RESU_GENE"]
    given.ignore("INTERPOL")  # it acts in time only: modes and frequencies must be among the stored ones
    if isinstance(result, Modes):
        return result.take(steps_of(given, result))
    in_time, keyword = isinstance(result, TransientResponse), given.which("INST", "LIST_INST")
    if isinstance(result, TransientResponse) and given["INTERPOL"] == "LIN":
        if not keyword:
            return result.take(steps_of(given, result)).renumbered()
        with given.blame(keyword):
            return result.interpolated(np.array(given["INST"] or given["LIST_INST"].values))
    steps = steps_of(given, result)
    first = 0 if in_time and steps[0] == 0 else 1
    return replace(result.take(steps), orders=first + np.arange(len(steps)))


def requested(given: Keywords, result: Modes | Response, mesh: Mesh, parts: Sequence[str] = (WHOLE,)) -> Request:
    """The fields and the nodes that the keywords of RESTITUTION ask for."""
    names = [FIELDS[name] for name in given["NOM_CHAM"]]
    if "TOUT_CHAM" in given:
        names = [name for name in MOTION if name in result.fields]
        if any(have_pressure(result.fluid_terms, part) for part in parts):
            names.append("pressure")
    some_nodes = given.which(*NAMED_NODES, *NAMED_CELLS) and isinstance(result, Response)  # modes stay whole
    return Request(names, nodes_of(given, mesh) if some_nodes else None)


def physical_basis(response: Response) -> Modes:
    if not isinstance(space := unfolded(response).space, ModalSpace):
        raise InputError("the response does not come from a projection on modes", "restore it with REST_SOUS_STRUC")
    return space.basis


def restored_field(
    response: Response, name: str, nodes: Indices | None, absolute: bool = False, corrected: bool = False
) -> Field:
    """One nodal field of a generalised response, by the deck's name for it, at a few nodes."""
    request = Request([FIELDS[name]], nodes, absolute, corrected)
    result = restored(unfolded(response), physical_basis(response), request)
    found = {**result.fields, **result.derived}[FIELDS[name]]
    assert isinstance(found, Field)
    return found
