from collections.abc import Iterator
from typing import Any

import numpy as np

from aster_lite.functions import calculus
from aster_lite.functions.functions import Curve, Sheet
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Keyword, Real, Ref, harmless, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import exactly_one
from aster_lite.language.study.state import Study
from aster_lite.results.tables import Table

from ._attributes import ANY_QUANTITY, tabulated

Row = dict[str, Any]

AVERAGE: dict[str, Keyword] = {
    "FONCTION": Ref("The function.", "fonction", required=True),
    "INST_INIT": Real("Where to start; by default at its first point."),
    "INST_FIN": Real("Where to end; by default at its last."),
    "METHODE": Choice("The rule of integration.", "TRAPEZE", default="TRAPEZE", refused="SIMPSON"),
    **harmless("CRITERE PRECISION", "The bounds need not be points of the function."),
}


@command(
    {
        "MAX": Block(
            "The extremes, in rows of TYPE 'MAXI' and 'MINI'.",
            {
                "FONCTION": Ref("The functions, taken together.", "fonction nappe", many=True, required=True),
                "INTERVALLE": Real("Pairs of bounds, each with its own extremes.", many=True),
            },
        ),
        "RMS": Block("The root mean square.", AVERAGE, many=True),
        "ECART_TYPE": Block("The mean and the standard deviation.", AVERAGE, many=True),
        **unsupported("NOCI_SEISME NORME"),
    },
    [exactly_one("MAX", "RMS", "ECART_TYPE")],
    returns="table",
    example="peaks = INFO_FONCTION(MAX=_F(FONCTION=base_shear))",
)
def info_fonction(given: Keywords, study: Study) -> Table:
    """Put the extremes or the averages of functions in a table."""
    if "MAX" in given:
        return Table.from_rows(_extremes(given["MAX"]))
    name = given.which("RMS", "ECART_TYPE")
    return Table.from_rows(_average(part, name) for part in given[name])


def _average(given: Keywords, name: str) -> Row:
    curve = tabulated(given, "FONCTION")
    start, end = given.get("INST_INIT", curve.abscissae[0]), given.get("INST_FIN", curve.abscissae[-1])
    with given.blame():
        curve = calculus.between(curve, start, end)
    row = {"FONCTION": given.concept("FONCTION").nom, "METHODE": given["METHODE"], "INST_INIT": start, "INST_FIN": end}
    if name == "ECART_TYPE":
        row["MOYENNE"] = calculus.mean(curve)
    return row | {name: calculus.root_mean_square(curve, about=row.get("MOYENNE", 0.0))}


def _extremes(given: Keywords) -> Iterator[Row]:
    first = tabulated(given, "FONCTION")
    if any(function.parameters != first.parameters for function in given["FONCTION"]):
        raise given.error("FONCTION", "the functions have different parameters", "treat them one by one")
    if len(bounds := given["INTERVALLE"]) % 2:
        raise given.error("INTERVALLE", f"found {len(bounds)} bounds", "give them in pairs")
    parameter, quantity = first.parameters[-1], first.quantity or ANY_QUANTITY
    if quantity in first.parameters:
        quantity += "_RESU"
    for rank, interval in enumerate(np.reshape(bounds, (-1, 2)).tolist() or [[]], 1):
        with given.blame("INTERVALLE"):
            curves = [(row, calculus.between(curve, *interval) if interval else curve) for row, curve in _curves(given)]
        span = dict(zip(("INTERVALLE", f"{parameter}_MIN", f"{parameter}_MAX"), (rank, *interval), strict=False))
        for word, sign in (("MAXI", 1), ("MINI", -1)):
            best = max((sign * curve.values).max() for _, curve in curves)
            for row, curve in curves:
                for point in np.flatnonzero(sign * curve.values == best):
                    found = {parameter: curve.abscissae[point], quantity: curve.values[point]}
                    yield {**row, "TYPE": word, **(span if interval else {}), **found}


def _curves(given: Keywords) -> Iterator[tuple[Row, Curve]]:
    for concept in given.raw("FONCTION"):
        if isinstance(sheet := concept.value, Sheet):
            for level, curve in zip(sheet.levels, sheet.curves, strict=True):
                yield {"FONCTION": concept.nom, sheet.parameters[0]: level}, curve
        else:
            yield {"FONCTION": concept.nom}, concept.value
