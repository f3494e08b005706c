"""What the commands that project on a basis share."""

import numpy as np

from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.reduction.projection import ModalSpace
from aster_lite.dynamics.reduction.wet_projection import wet_force, wet_matrix
from aster_lite.journal import alarm
from aster_lite.language.keywords.declarations import Choice, Integer, Keyword, Ref
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.concepts import UNKNOWN_KIND
from aster_lite.model.fields import Field
from aster_lite.model.matrices import Matrix

from .._shared.agreement import same_unknowns
from ._kinds import GENERALISED

BASIS = Ref("The shapes.", "mode_meca mode_gene", required=True)
VECTOR_COUNT = Integer("How many of the first shapes to keep. By default all.", at_least=1)
PROJECTED: dict[str, Keyword] = {
    "MATR_ASSE": Ref("A matrix on the unknowns of the basis.", "matr_asse_depl_r matr_asse_depl_c"),
    "MATR_ASSE_GENE": Ref("A generalised matrix, if the basis is generalised.", GENERALISED),
}
PROJECTED_VECTOR: dict[str, Keyword] = {
    "VECT_ASSE": Ref("A vector on the unknowns of the basis.", "cham_no"),
    "VECT_ASSE_GENE": Ref("A generalised vector, if the basis is generalised.", "vect_asse_gene"),
}
VECTOR_TYPE = Choice(
    "A force f gives B'f. A motion x gives the amplitudes that come nearest to it, inv(B'B) B'x.",
    "FORC DEPL VITE ACCE",
    required=True,
)


def projected_kind(given: Keywords) -> str:
    kind = given.concept(given.which(*PROJECTED)).kind
    return kind if kind == UNKNOWN_KIND else f"matr_asse_gene_{kind[-1]}"


def new_space(given: Keywords) -> ModalSpace:
    """From BASE, NB_VECT and STOCKAGE."""
    basis, count = given["BASE"], given["NB_VECT"]
    if count and count != len(basis):
        kept = min(count, len(basis))
        alarm("BASIS_CUT", f"NB_VECT is {count} and the basis has {len(basis)} shapes, so {kept} are kept.")
    return _space(given, min(count or len(basis), len(basis)), given["STOCKAGE"] == "DIAG")


def space_like(given: Keywords) -> ModalSpace:
    """On BASE, with the size and the storage of NUME_DDL_GENE."""
    numbering = given["NUME_DDL_GENE"]
    if not isinstance(numbering, ModalSpace) or numbering.size > len(given["BASE"]):
        message = f"{given.concept('NUME_DDL_GENE').nom} does not number BASE={given.concept('BASE').nom}"
        raise given.error("NUME_DDL_GENE", message, "make it with NUME_DDL_GENE from this BASE")
    return _space(given, numbering.size, numbering.diagonal)


def _space(given: Keywords, count: int, diagonal: bool) -> ModalSpace:
    basis: Modes = given["BASE"]
    if not count or np.iscomplexobj(basis.shapes):
        message = f"{given.concept('BASE').nom} has {'complex shapes' if count else 'no shape'}"
        raise given.error("BASE", message, "give real modes: those of the undamped, symmetric problem")
    return ModalSpace(basis if count == len(basis) else basis.take(np.arange(count)), diagonal)


def project(given: Keywords, holder: Keywords, space: ModalSpace) -> Matrix:
    """The matrix that ``holder`` names, on ``space``, which is built on the BASE of ``given``."""
    keyword = holder.which(*PROJECTED)
    same_unknowns([(given, "BASE"), (holder, keyword)])
    return wet_matrix(space, holder[keyword])


def project_vector(given: Keywords, holder: Keywords, space: ModalSpace) -> Field:
    """The vector that ``holder`` names, on ``space``."""
    keyword = holder.which(*PROJECTED_VECTOR)
    same_unknowns([(given, "BASE"), (holder, keyword)])
    if holder["TYPE_VECT"] == "FORC":
        return wet_force(space, holder[keyword])
    return Field(space, np.linalg.lstsq(space.basis.shapes, holder[keyword].values, rcond=None)[0])
