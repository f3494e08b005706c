import numpy as np

from aster_lite.dynamics.modal.modes import NATURAL
from aster_lite.dynamics.reduction.projection import ModalSpace
from aster_lite.dynamics.substructures.parts import Basis, ReducedPart
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Real, Ref, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one
from aster_lite.language.study.state import Study

from .._shared.agreement import places, same_unknowns
from .._shared.damping import check_ratios
from ._wet_shapes import check_dry

MATRICES = {"MATR_RIGI": "stiffness", "MATR_MASS": "mass", "MATR_AMOR": "damping"}


@command(
    {
        "BASE_MODALE": Ref("The shapes of the part.", "mode_meca", required=True),
        "MATR_RIGI": Ref(
            "The stiffness of the part. By default that of the shapes.", "matr_asse_depl_r matr_asse_depl_c"
        ),
        "MATR_MASS": Ref("The mass of the part. By default that of the shapes.", "matr_asse_depl_r"),
        "MATR_AMOR": Ref("The damping of the part.", "matr_asse_depl_r"),
        "AMOR_REDUIT": Real(
            "The damping ratio of each natural mode, in place of MATR_AMOR. The last one repeats.",
            many=True,
            at_least=0,
        ),
        **unsupported(
            "AMOR_SOL CAS_CHARGE FREQ_EXTR MATR_IMPE MATR_IMPE_AMOR MATR_IMPE_INIT MATR_IMPE_MASS MATR_IMPE_RIGI "
            "MODELE_MESURE SANS_GROUP_NO"
        ),
    },
    [at_most_one("MATR_AMOR", "AMOR_REDUIT")],
    returns="macr_elem_dyna",
    example="part = MACR_ELEM_DYNA(BASE_MODALE=basis)",
)
def macr_elem_dyna(given: Keywords, study: Study) -> ReducedPart:
    """Reduce a part to its matrices on a basis."""
    same_unknowns(places(given, "BASE_MODALE", *MATRICES))
    check_dry(places(given, "BASE_MODALE"))
    for keyword, other in (("MATR_RIGI", "mass"), ("MATR_MASS", "stiffness")):
        if keyword in given and given[keyword].quantity == other:
            raise given.error(keyword, f"{given.concept(keyword).nom} is a {other}", f"give a {MATRICES[keyword]}")
    shapes = given["BASE_MODALE"]
    basis = shapes if isinstance(shapes, Basis) else Basis.of([shapes], None)
    full = {quantity: given[keyword] or getattr(basis, quantity) for keyword, quantity in MATRICES.items()}
    for keyword in ("MATR_RIGI", "MATR_MASS"):
        if full[MATRICES[keyword]] is None:
            given.require(keyword, "a basis that was computed without it")
    reduced = {name: ModalSpace(basis).project(matrix).values.toarray() for name, matrix in full.items() if matrix}
    if ratios := given["AMOR_REDUIT"]:
        natural = np.flatnonzero(basis.parameters["kind"] == NATURAL)
        if len(ratios) > len(natural):
            raise given.error(
                "AMOR_REDUIT", f"found {len(ratios)} values for {len(natural)} modes", "give one for each"
            )
        check_ratios("AMOR_REDUIT", ratios)
        padded = np.zeros(len(basis))
        padded[natural] = np.pad(ratios, (0, len(natural) - len(ratios)), mode="edge")
        reduced["damping"] = np.diag(4 * np.pi * padded * np.abs(basis.frequencies) * reduced["mass"].diagonal())
    return ReducedPart(basis, reduced, basis.shapes.T @ (full["mass"].values @ basis.space.translations))
