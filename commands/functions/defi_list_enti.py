import numpy as np

from aster_lite.arrays import Indices
from aster_lite.functions.lists import IntegerList
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Integer, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import exactly_one
from aster_lite.language.study.state import Study

from ._lists import LIST_RULES, STEP_LIMIT, noted


@command(
    {
        "OPERATION": Choice("Define the list.", "DEFI", default="DEFI", refused="NUME_ORDRE"),
        "VALE": Integer("The values.", many=True),
        "DEBUT": Integer("The first value, from which each INTERVALLE goes on."),
        "INTERVALLE": Block(
            "The values that follow, evenly spaced.",
            {
                "JUSQU_A": Integer("The last one.", required=True),
                "NOMBRE": Integer("The number of steps.", at_least=1),
                "PAS": Integer("The length of a step.", at_least=1),
            },
            [exactly_one("NOMBRE", "PAS")],
            many=True,
        ),
        **unsupported("RESULTAT PARAMETRE", "read the numbers from result.LIST_PARA(), and give them as VALE"),
    },
    LIST_RULES,
    returns="listis",
    example="every_tenth = DEFI_LIST_ENTI(DEBUT=0, INTERVALLE=_F(JUSQU_A=1000, PAS=10))",
)
def defi_list_enti(given: Keywords, study: Study) -> IntegerList:
    """Make a list of integers: the numbers of some steps, say."""
    pieces = [np.array(given["VALE"] or [given["DEBUT"]])]
    for interval in given["INTERVALLE"]:
        pieces.append(_interval(interval, int(pieces[-1][-1])))
    return IntegerList(noted(np.concatenate(pieces)))


def _interval(given: Keywords, start: int) -> Indices:
    keyword, length = given.which("NOMBRE", "PAS"), given["JUSQU_A"] - start
    if length <= 0:
        raise given.error(
            "JUSQU_A", f"found {given['JUSQU_A']}", f"give a value above {start}, where the interval starts"
        )
    if length % given[keyword]:
        raise given.error(keyword, f"found {given[keyword]}", f"give a divisor of {length}, the length of the interval")
    step = given["PAS"] or length // given["NOMBRE"]
    if length // step > STEP_LIMIT:
        raise given.error(keyword, f"it makes {length // step} steps, and the limit is {STEP_LIMIT}", "take fewer")
    return np.arange(start + step, start + length + 1, step)
