from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Choice, Real, Ref
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import exactly_one
from aster_lite.language.study.state import Study
from aster_lite.model.fields import Field

from .._shared.results import unknowns
from .._shared.steps import STEPS, one_step
from ._restitution import RESTITUTION, chosen_steps


@command(
    {
        "RESU_GENE": Ref("A generalised response.", "tran_gene harm_gene", required=True),
        "NOM_CHAM": Choice("The field of the response.", "DEPL VITE ACCE", default="DEPL"),
        **STEPS,
        "INST": Real("The instant.", sizes=(1,)),
        "FREQ": Real("The frequency.", sizes=(1,)),
        "INTERPOL": RESTITUTION["INTERPOL"],
    },
    [exactly_one("INST", "FREQ", "NUME_ORDRE")],
    returns="vect_asse_gene",
    example="start = RECU_GENE(RESU_GENE=shaken, INST=2.0, NOM_CHAM='VITE')",
)
def recu_gene(given: Keywords, study: Study) -> Field:
    """Take the amplitudes of one step out of a generalised response."""
    result = chosen_steps(given)
    one_step(given, result.orders)
    with given.blame("NOM_CHAM"):
        return unknowns(result, given["NOM_CHAM"]).take(0)
