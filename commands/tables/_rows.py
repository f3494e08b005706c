"""FILTRE and TRI: which rows of a table a command sees, and in what order."""

import operator
from collections.abc import Callable, Iterable
from typing import Any

from aster_lite.journal import alarm
from aster_lite.language.keywords.declarations import Block, Choice, Complex, Integer, Keyword, Real, Text
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one
from aster_lite.results.tables import Table

from .._shared.nearness import CRITERION

ORDERINGS = {"LT": operator.lt, "LE": operator.le, "GT": operator.gt, "GE": operator.ge}
EXTREMES: dict[str, Callable[[Any], Any]] = {
    "MAXI": operator.pos,
    "MINI": operator.neg,
    "MAXI_ABS": abs,
    "MINI_ABS": lambda value: -abs(value),
}
VALUES: dict[str, Keyword] = {
    "VALE": Real("The real to compare with. EQ and NE take several.", many=True),
    "VALE_I": Integer("The integer to compare with.", many=True),
    "VALE_C": Complex("The complex number to compare with.", many=True),
    "VALE_K": Text("The string to compare with.", many=True),
}
CONDITION: dict[str, Keyword] = {
    "CRIT_COMP": Choice(
        "A comparison, whether the cell is empty, or the extreme of the column.",
        f"EQ NE {' '.join(ORDERINGS)} VIDE NON_VIDE {' '.join(EXTREMES)}",
        default="EQ",
    ),
    **VALUES,
    "PRECISION": Real("How near two reals must be to be equal.", default=1e-3, at_least=0, harmless=True),
    "CRITERE": CRITERION,
}
FILTERS = Block(
    "Keep the rows that meet a condition. Filters apply one after the other.",
    {"NOM_PARA": Text("The column.", required=True), **CONDITION},
    [at_most_one(*VALUES)],
    many=True,
)
ORDER = Choice("For all the columns, or for each.", "CROISSANT DECROISSANT", default="CROISSANT", many=True)
SORTING = Block(
    "Sort the rows. Empty cells come last.",
    {"NOM_PARA": Text("The columns, the one that counts most first.", required=True, many=True), "ORDRE": ORDER},
)


def filtered(table: Table, conditions: Iterable[Keywords]) -> Table:
    for given in conditions:
        with given.blame("NOM_PARA"):
            table = _meeting(given, table, one_column(given))
    return table


def one_column(given: Keywords) -> str:
    if len(names := given.raw("NOM_PARA")) != 1:
        raise given.error("NOM_PARA", f"found {len(names)} columns", "name one")
    return str(names[0])


def _meeting(given: Keywords, table: Table, name: str) -> Table:
    criterion = given["CRIT_COMP"]
    if criterion in ("VIDE", "NON_VIDE"):
        return table.where(name, lambda value: (value is None) == (criterion == "VIDE"))
    kind = table.kind(name)
    keyword = "" if criterion in EXTREMES else given.which(*VALUES)
    if not keyword and criterion not in EXTREMES:
        raise given.error("CRIT_COMP", f"{criterion} has no value to compare with", f"add {' or '.join(VALUES)}")
    if keyword and kind and (kind is str) != (keyword == "VALE_K"):
        found, remedy = ("strings", "use VALE_K") if kind is str else ("numbers", "use VALE or VALE_I")
        raise given.error(keyword, f"the column {name} holds {found}", remedy)
    if criterion in ("EQ", "NE"):
        return table.where(name, lambda value: _is_among(given, keyword, value) == (criterion == "EQ"))
    if kind is str or keyword == "VALE_C" or (kind is complex and not criterion.endswith("_ABS")):
        raise given.error("CRIT_COMP", f"{criterion} needs real numbers", "use EQ or NE")
    table = table.where(name, lambda value: value is not None)
    if criterion in EXTREMES:
        best = max(map(EXTREMES[criterion], table.column(name)), default=None)
        return table.where(name, lambda value: EXTREMES[criterion](value) == best)
    if len(bounds := given[keyword]) != 1:
        alarm(
            "KEYWORD_WITHOUT_EFFECT",
            f"{criterion} compares with the first of the {len(bounds)} values of {keyword} alone.",
        )
    return table.where(name, lambda value: ORDERINGS[criterion](value, bounds[0]))


def _is_among(given: Keywords, keyword: str, value: Any) -> bool:
    if value is None or keyword in ("VALE_I", "VALE_K"):
        return value in given[keyword]
    relative = given["CRITERE"] == "RELATIF"
    return any(abs(value - other) <= given["PRECISION"] * (abs(other) if relative else 1) for other in given[keyword])


def in_order(table: Table, given: Keywords) -> Table:
    names, orders = given.require("NOM_PARA", "sorting"), given["ORDRE"]
    if len(orders) not in (1, len(names)):
        raise given.error("ORDRE", f"found {len(orders)} values for {len(names)} columns", "give one, or one for each")
    with given.blame("NOM_PARA"):
        for name, order in reversed(list(zip(names, orders * len(names), strict=False))):
            table = table.sorted_by(name, descending=order == "DECROISSANT")
    return table
