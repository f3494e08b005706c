from dataclasses import replace

from aster_lite.errors import listing
from aster_lite.functions.functions import Curve, Function, Sheet
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Ref, Text
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one, exactly_one
from aster_lite.language.study.state import Study

from ._attributes import (
    CURVE_INTERPOLATION,
    INTERPOLATION,
    QUANTITY,
    abscissa_keywords,
    abscissae_of,
    curve_of,
    interpolation_of,
    sheet_of,
)
from ._kinds import ALL_FUNCTIONS, COMPLEX_FUNCTIONS

SECOND = ("VALE_PARA_FONC", "LIST_PARA_FONC")


def _kind(given: Keywords) -> str:
    if given.written.intersection(SECOND):
        return "nappe"
    return "fonction_c" if given.concept("FONCTION").kind in COMPLEX_FUNCTIONS.split() else "fonction"


@command(
    {
        "FONCTION": Ref("The formula or the function.", ALL_FUNCTIONS, required=True),
        **abscissa_keywords("", "The abscissae."),
        "NOM_PARA": Text("The name of the parameter, by default the function's."),
        "NOM_RESU": QUANTITY,
        **INTERPOLATION,
        **abscissa_keywords("_FONC", "For a function of two parameters: the abscissae of each curve."),
        "NOM_PARA_FONC": Text("The parameter of those curves, by default the function's second."),
        **CURVE_INTERPOLATION,
    },
    [exactly_one("VALE_PARA", "LIST_PARA"), at_most_one(*SECOND)],
    returns=_kind,
    example="table = CALC_FONC_INTERP(FONCTION=formula, LIST_PARA=instants, PROL_DROITE='CONSTANT')",
)
def calc_fonc_interp(given: Keywords, study: Study) -> Curve | Sheet:
    """Tabulate a function. The table's rules of interpolation are those given here, not the source's."""
    function, abscissae = _plainly_extended(given["FONCTION"]), abscissae_of(given)
    count = 2 if given.which(*SECOND) else 1
    if len(function.parameters) not in (0, count) or (count == 2 and function.is_complex):
        raise given.error(
            "FONCTION",
            f"{function.title} depends on {listing(function.parameters)}, and {count} list(s) of abscissae are given",
            "give LIST_PARA for one parameter, and LIST_PARA_FONC too for a real function of two",
        )
    if count == 2:
        return _sheet(given, function)
    name = given.get("NOM_PARA", "".join(function.parameters)) or given.require("NOM_PARA", "a constant")
    with given.blame(given.which("VALE_PARA", "LIST_PARA")):
        return curve_of(given, name, abscissae, function(abscissae))


def _plainly_extended(function: Function) -> Function:
    """Code_Aster's quirk: this command alone takes a LINEAIRE extension on linear scales, whatever INTERPOL says."""
    if not isinstance(function, Curve):
        return function
    return replace(function, interpolation=replace(function.interpolation, plain_extension=True))


def _sheet(given: Keywords, function: Function) -> Sheet:
    first, second = given["NOM_PARA"], given["NOM_PARA_FONC"]
    others = [name for name in function.parameters if name not in (first, second)]
    if not function.parameters:
        first, second = given.require("NOM_PARA", "a constant"), given.require("NOM_PARA_FONC", "a constant")
    first, second = first or others[0], second or others[-1]
    levels, abscissae, rules = abscissae_of(given), abscissae_of(given, "_FONC"), interpolation_of(given, "_FONC")
    with given.blame("FONCTION"):
        rows = function.evaluate({first: levels[:, None], second: abscissae})
    return sheet_of(given, first, levels, [Curve(abscissae, row, rules, parameters=(second,)) for row in rows])
