import numpy as np

from aster_lite.arrays import Floats
from aster_lite.functions.lists import RealList
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Integer, Real
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.state import Study

from ._lists import LIST_RULES, REALS, noted, reals_of


@command(
    {
        **REALS,
        "RAFFINEMENT": Block(
            "More frequencies round some resonances.",
            {
                "LIST_RAFFINE": Real("The resonances.", many=True, required=True, above=0),
                "NB_POINTS": Integer("How many points span each.", default=5, at_least=2, at_most=10_000),
                "CRITERE": Choice(
                    "The span is DISPERSION times the frequency, DISPERSION itself, or the half-power width.",
                    "RELATIF ABSOLU LARGEUR_3DB",
                    default="RELATIF",
                ),
                "DISPERSION": Real(
                    "The span round each resonance, in the way that CRITERE says.", default=0.01, above=0
                ),
                "AMOR_REDUIT": Real(
                    "For LARGEUR_3DB: damping ratios, which also move each resonance to its peak. The last repeats.",
                    many=True,
                    above=0,
                    below=0.707,
                ),
                "PAS_MINI": Real("A new point this near another is left out.", default=0.001, at_least=0),
            },
        ),
    },
    LIST_RULES,
    returns="listr8",
    example="""
        sweep = DEFI_LIST_FREQ(DEBUT=1.0, INTERVALLE=_F(JUSQU_A=50.0, PAS=1.0), RAFFINEMENT=_F(LIST_RAFFINE=15.9))
    """,
)
def defi_list_freq(given: Keywords, study: Study) -> RealList:
    """Make a sorted list of frequencies that is finer round resonances."""
    values = np.unique(reals_of(given))
    return RealList(noted(_refined(given["RAFFINEMENT"], values) if "RAFFINEMENT" in given else values))


def _refined(given: Keywords, values: Floats) -> Floats:
    centres = np.array(given["LIST_RAFFINE"])
    if given["CRITERE"] == "LARGEUR_3DB":
        ratios = given.require("AMOR_REDUIT", "LARGEUR_3DB")
        if len(ratios) > len(centres):
            raise given.error("AMOR_REDUIT", f"found {len(ratios)} values", f"give at most {len(centres)}")
        ratios = np.pad(ratios, (0, len(centres) - len(ratios)), mode="edge")
        centres = centres * np.sqrt(1 - 2 * ratios**2)  # where the response peaks
        spans = 2 * ratios * centres
    else:
        spans = given["DISPERSION"] * (centres if given["CRITERE"] == "RELATIF" else np.ones_like(centres))
    around = centres[:, None] + spans[:, None] * np.linspace(-0.5, 0.5, given["NB_POINTS"])
    if given["NB_POINTS"] % 2:
        values = np.union1d(values, centres)
    for value in around[around > 0]:
        if np.abs(values - value).min() > max(given["PAS_MINI"], 1e-12 * value):
            values = np.append(values, value)
    return np.sort(values)
