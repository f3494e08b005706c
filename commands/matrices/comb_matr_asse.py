from aster_lite.dynamics.reduction.projection import modal_damping
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Complex, Real, Ref
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import exactly_one
from aster_lite.language.study.state import Study
from aster_lite.model.matrices import Matrix, combine

from .._shared.agreement import places, same_supports, same_unknowns
from .._shared.damping import check_ratios
from ._kinds import GENERALISED, PHYSICAL

TERM = Ref("The matrix.", f"{PHYSICAL} {GENERALISED}", required=True)


def _kind(given: Keywords) -> str:
    terms = given["COMB_R"] or given["COMB_C"]
    family = terms[0].concept("MATR_ASSE").kind[:-2] if terms else "matr_asse_gene"
    return f"{family}_{'c' if 'COMB_C' in given else 'r'}"


@command(
    {
        "COMB_R": Block(
            "A term of a real sum.",
            {
                "MATR_ASSE": TERM,
                "COEF_R": Real("Its factor.", required=True),
                "PARTIE": Choice("Which part of a complex matrix.", "REEL IMAG"),
            },
            many=True,
        ),
        "COMB_C": Block(
            "A term of a complex sum.",
            {"MATR_ASSE": TERM, "COEF_R": Real("Its factor."), "COEF_C": Complex("The complex factor of the matrix.")},
            [exactly_one("COEF_R", "COEF_C")],
            many=True,
        ),
        "CALC_AMOR_GENE": Block(
            "Instead of a sum, the diagonal damping 2 ratio sqrt(stiffness mass).",
            {
                "MASS_GENE": Ref("The mass.", "matr_asse_gene_r", required=True),
                "RIGI_GENE": Ref("The stiffness.", "matr_asse_gene_r", required=True),
                "AMOR_REDUIT": Real("The ratio of each mode. The last one repeats.", required=True, many=True),
            },
        ),
        "MATR_ASSE": Ref("The matrix that reuse replaces.", harmless=True),
        "SANS_CMP": Choice("Supports are never terms of a matrix here.", "LAGR", harmless=True),
    },
    [exactly_one("COMB_R", "COMB_C", "CALC_AMOR_GENE")],
    returns=_kind,
    reuses="MATR_ASSE",
    example="total = COMB_MATR_ASSE(COMB_R=(_F(MATR_ASSE=mass, COEF_R=1.0), _F(MATR_ASSE=added, COEF_R=1.0)))",
)
def comb_matr_asse(given: Keywords, study: Study) -> Matrix:
    """Form a linear combination of matrices on the same unknowns."""
    if "reuse" in given and not isinstance(given["reuse"], Matrix):
        raise given.error("reuse", f"{given.concept('reuse').nom} is not a matrix", "name a matrix, or remove reuse")
    if "CALC_AMOR_GENE" in given:
        return _modal_damping(given["CALC_AMOR_GENE"])
    same_supports((term, "MATR_ASSE") for term in given["COMB_R"] or given["COMB_C"])
    if "COMB_R" in given:
        return combine([(term["COEF_R"], _real_part(term)) for term in given["COMB_R"]])
    return combine([(complex(term.get("COEF_R", term["COEF_C"])), term["MATR_ASSE"]) for term in given["COMB_C"]])


def _real_part(term: Keywords) -> Matrix:
    matrix: Matrix = term["MATR_ASSE"]
    part = term.require("PARTIE", "a complex matrix") if matrix.is_complex else term.get("PARTIE", "REEL")
    return matrix.part("real" if part == "REEL" else "imag")


def _modal_damping(given: Keywords) -> Matrix:
    same_unknowns(places(given, "MASS_GENE", "RIGI_GENE"))
    mass, stiffness, ratios = given["MASS_GENE"], given["RIGI_GENE"], given["AMOR_REDUIT"]
    size = mass.space.size
    if len(ratios) > size:
        raise given.error("AMOR_REDUIT", f"found {len(ratios)} values for {size} modes", "give one per mode")
    check_ratios("AMOR_REDUIT", ratios)
    return modal_damping(stiffness, mass, ratios)
