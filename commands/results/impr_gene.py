from collections.abc import Iterator

from aster_lite.arrays import Floats
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Integer, Ref, Unit, YesNo, harmless
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.state import Study
from aster_lite.language.study.units import RESULT_UNIT
from aster_lite.output.listings import cell_text, columns
from aster_lite.results.result import Result

from .._shared.field_names import FieldName
from .._shared.results import GENERALISED_RESULTS, field_names, unknowns
from .._shared.steps import ONE_WAY_TO_STEPS, STEPS, steps_of
from ..matrices._kinds import GENERALISED
from ._listing import PARAMETER_CHOICE, parameter_listing, step_title

NUMBER = "{:.14E}"


@command(
    {
        "GENE": Block(
            "What to print.",
            {
                "RESU_GENE": Ref(
                    "A generalised result, matrix or vector.",
                    f"{GENERALISED_RESULTS} {GENERALISED} vect_asse_gene",
                    required=True,
                ),
                **STEPS,
                "NOM_CHAM": FieldName("The fields of a result.", many=True),
                "TOUT_CHAM": YesNo("Without NOM_CHAM: all of them, or none.", default="OUI", harmless=True),
                "NUME_CMP_GENE": Integer("The coordinates, from 1.", many=True, at_least=1),
                "TOUT_CMP_GENE": YesNo("Without NUME_CMP_GENE: all of them, or none.", default="OUI", harmless=True),
                **PARAMETER_CHOICE,
                **harmless("INFO_CMP_GENE INFO_GENE SOUS_TITRE", "Layout."),
            },
            [ONE_WAY_TO_STEPS],
            required=True,
            many=True,
        ),
        "FORMAT": Choice("Text.", "RESULTAT", harmless=True),
        "UNITE": Unit("Where to print.", default=RESULT_UNIT),
    },
    solves=True,
    example="IMPR_GENE(GENE=_F(RESU_GENE=added))",
)
def impr_gene(given: Keywords, study: Study) -> None:
    """Print generalised results, matrices and vectors."""
    for part in given["GENE"]:
        study.write(given["UNITE"], f" ======> {part.concept('RESU_GENE').nom}\n" + "".join(_listing(part)))


def _listing(given: Keywords) -> Iterator[str]:
    source = given["RESU_GENE"]
    if not isinstance(source, Result):
        values = source.values if source.values.ndim == 1 else source.values.toarray()
        yield _terms(given, values)
        return
    result = source.take(steps_of(given, source))
    yield parameter_listing(given, result)
    for name in given.get("NOM_CHAM", field_names(result) if given["TOUT_CHAM"] else ()):
        with given.blame("NOM_CHAM"):
            values = unknowns(result, name).values
        for step in range(len(result)):
            yield f" CHAMP {name}  {step_title(result, step)}\n{_terms(given, values[:, step])}"


def _terms(given: Keywords, values: Floats) -> str:
    """A row for each coordinate."""
    ranks = given.get("NUME_CMP_GENE", range(1, len(values) + 1) if given["TOUT_CMP_GENE"] else ())
    if max(ranks, default=0) > len(values):
        raise given.error("NUME_CMP_GENE", f"found {max(ranks)}", f"there are {len(values)} coordinates")
    terms = values.reshape(len(values), -1).tolist()
    rows = [[str(rank), *(cell_text(term, NUMBER) for term in terms[rank - 1])] for rank in ranks]
    return columns(rows, " ") + "\n\n"
