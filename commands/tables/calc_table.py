from collections.abc import Callable
from typing import Any

import numpy as np

from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Real, Ref, Text, YesNo, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one, needs
from aster_lite.language.study.state import Study
from aster_lite.results.tables import Table

from ._rows import CONDITION, ORDER, VALUES, filtered, in_order, one_column


@frozen
class Cell(Real):
    """What a cell of a table may hold."""

    noun = "a number or a string"

    def convert(self, value: Any) -> Any:
        if isinstance(value, str) or type(value) is int:
            return value
        return super().convert(value)


def _without(table: Table, given: Keywords) -> Table:
    unwanted = table.with_columns(given["NOM_PARA"]).columns
    return table.with_columns(name for name in table.columns if name not in unwanted)


def _filtered(table: Table, given: Keywords) -> Table:
    if any(isinstance(value, str) for value in given["VALE"]):
        raise given.error("VALE", "found a string", "compare strings with VALE_K")
    return filtered(table, [given])


def _renamed(table: Table, given: Keywords) -> Table:
    if len(names := given["NOM_PARA"]) != 2:
        raise given.error("NOM_PARA", f"found {len(names)} name(s)", "give the old name, then the new one")
    return table.renamed(*names)


def _combined(table: Table, given: Keywords) -> Table:
    keys = given["NOM_PARA"]
    return table.merged(given["TABLE"], keys, common_only=bool(keys) and given["RESTREINT"])


def _with_columns(table: Table, given: Keywords, columns: dict[str, list[Any]]) -> Table:
    if taken := [name for name in columns if name in table.columns]:
        raise given.error("NOM_PARA", f"the table already has a column {taken[0]!r}", "choose another name")
    return Table.from_columns({**{name: table.column(name) for name in table.columns}, **columns})


def _computed(table: Table, given: Keywords) -> Table:
    """A row that lacks a parameter gets no value."""
    formula = given.require("FORMULE", "OPERATION='OPER'")
    if len(names := given["NOM_COLONNE"] or formula.parameters) != len(formula.parameters):
        message = f"found {len(names)} columns for {len(formula.parameters)} parameters"
        raise given.error("NOM_COLONNE", message, "give one for each parameter of the formula")
    with given.blame("FORMULE"):
        if odd := [name for name in names if table.kind(name) in (str, complex)]:
            raise InputError(f"the column {odd[0]} does not hold real numbers", "compute from other columns")
        arguments = np.array([table.column(name) for name in names], dtype=float)
        full, values = ~np.isnan(arguments).any(axis=0), np.full(len(table.rows), None)
        values[full] = formula(*arguments[:, full])
    return _with_columns(table, given, {one_column(given): values.tolist()})


def _extended(table: Table, given: Keywords) -> Table:
    if "VALE_COLONNE" in given:
        return _with_columns(table, given, {one_column(given): list(given["VALE_COLONNE"])})
    return _with_columns(table, given, {name: [value] * len(table.rows) for name, value in _row(given).items()})


def _row(given: Keywords) -> dict[str, Any]:
    names, values = given["NOM_PARA"], given[given.which(*VALUES) or "VALE"]
    if len(names) != len(values):
        raise given.error("NOM_PARA", f"found {len(values)} values for {len(names)} columns", "give one for each")
    return dict(zip(names, values, strict=True))


OPERATIONS: dict[str, Callable[[Table, Keywords], Table]] = {
    "FILTRE": _filtered,
    "EXTR": lambda table, given: table.with_columns(given["NOM_PARA"]),
    "SUPPRIME": _without,
    "RENOMME": _renamed,
    "TRI": in_order,
    "COMB": _combined,
    "OPER": _computed,
    "AJOUT_COLONNE": _extended,
    "AJOUT_LIGNE": lambda table, given: table.merged(Table.from_rows([_row(given)])),
}

ACTION = Block(
    "A change. Each works on the outcome of the one before.",
    {
        "OPERATION": Choice(
            "Filter rows; keep, remove or rename columns; sort; or add a table, a computed column, columns or a row.",
            " ".join(OPERATIONS),
            refused="UNIQUE STATISTIQUES CALCUL",
            required=True,
        ),
        "NOM_PARA": Text("The columns. For COMB: rows that agree in these become one.", many=True),
        **CONDITION,
        "VALE": Cell("The value to compare with, or one for each new cell.", many=True),
        "ORDRE": ORDER,
        "TABLE": Ref("For COMB: the other table. Its values win.", "table"),
        "RESTREINT": YesNo("Keep only the rows found in both.", default="NON"),
        "FORMULE": Ref("For OPER: the new column, as a function of others.", "formule formule_c"),
        "NOM_COLONNE": Text("For OPER: the column of each parameter. By default that of the same name.", many=True),
        "VALE_COLONNE": Cell("For AJOUT_COLONNE: a value for each row.", many=True),
        **unsupported("FORMAT_R TYPE_CALCUL"),
    },
    [
        at_most_one(*VALUES, "VALE_COLONNE"),
        *(needs(f"OPERATION={name}", "TABLE" if name == "COMB" else "NOM_PARA") for name in OPERATIONS),
    ],
    required=True,
    many=True,
)


@command(
    {"TABLE": Ref("The table.", "table", required=True), "ACTION": ACTION},
    returns="table",
    reuses="TABLE",
    example="low = CALC_TABLE(TABLE=table, ACTION=_F(OPERATION='FILTRE', NOM_PARA='FREQ', CRIT_COMP='LT', VALE=33.))",
)
def calc_table(given: Keywords, study: Study) -> Table:
    """Filter, sort, trim, extend or combine tables."""
    table: Table = given["TABLE"]
    for action in given["ACTION"]:
        with action.blame("NOM_PARA"):
            table = OPERATIONS[action["OPERATION"]](table, action)
    return table
