"""The keywords that define a list of real numbers."""

import numpy as np
from numpy.typing import NDArray

from aster_lite.arrays import Floats, Scalar
from aster_lite.functions.lists import steps_to
from aster_lite.journal import note
from aster_lite.language.keywords.declarations import Block, Integer, Keyword, Real
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import exactly_one, needs

STEP_LIMIT = 20_000_000

REALS: dict[str, Keyword] = {
    "VALE": Real("The values.", many=True),
    "DEBUT": Real("The first value, from which each INTERVALLE goes on."),
    "INTERVALLE": Block(
        "The values that follow, evenly spaced.",
        {
            "JUSQU_A": Real("The last one.", required=True),
            "NOMBRE": Integer("The number of steps.", at_least=1, at_most=STEP_LIMIT),
            "PAS": Real("The length of a step. If it does not divide the interval, the last step is shorter.", above=0),
        },
        [exactly_one("NOMBRE", "PAS")],
        many=True,
    ),
}
LIST_RULES = [exactly_one("VALE", "DEBUT"), needs("INTERVALLE", "DEBUT")]


def noted(values: NDArray[Scalar]) -> NDArray[Scalar]:
    note(f"{len(values)} value(s), from {values[0]:g} to {values[-1]:g}.")
    return values


def reals_of(given: Keywords) -> Floats:
    pieces = [np.array(given["VALE"] or [given["DEBUT"]])]
    for interval in given["INTERVALLE"]:
        pieces.append(_interval(interval, float(pieces[-1][-1])))
    return np.concatenate(pieces)


def _interval(given: Keywords, start: float) -> Floats:
    end = given["JUSQU_A"]
    if end <= start:
        raise given.error("JUSQU_A", f"found {end:g}", f"give a value above {start:g}, where the interval starts")
    if "NOMBRE" in given:
        return np.linspace(start, end, given["NOMBRE"] + 1)[1:]
    if (count := (end - start) / given["PAS"]) > STEP_LIMIT:
        raise given.error("PAS", f"it makes {count:.3g} steps, and the limit is {STEP_LIMIT}", "lengthen it")
    return steps_to(start, end, given["PAS"])
