"""The keywords that name a tabulated function, and say how it is read between and past its points."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats, Values
from aster_lite.functions.functions import Curve, Extension, Function, Interpolation, Sheet
from aster_lite.language.keywords.declarations import Choice, Keyword, Real, Ref, Text
from aster_lite.language.keywords.given import Keywords

ANY_QUANTITY = "TOUTRESU"
EXTENSIONS: dict[str, Extension] = {"EXCLU": "none", "CONSTANT": "constant", "LINEAIRE": "linear"}

QUANTITY = Text("The name of the function's value.", harmless=True)
ORDER = Choice("With 'NON', the points may come in any order.", "CROISSANT NON", default="CROISSANT")


def interpolation_keywords(suffix: str = "") -> dict[str, Keyword]:
    whose = "For the curves of a nappe: the" if suffix else "The"
    scales = f"{whose} scales of the abscissa and of the value, linear by default. One word applies to both."
    extensions = " ".join(EXTENSIONS)
    return {
        f"INTERPOL{suffix}": Choice(scales, "LIN LOG", sizes=(1, 2), refused="NON INT"),
        f"PROL_GAUCHE{suffix}": Choice(f"{whose} extension to the left. By default there is none.", extensions),
        f"PROL_DROITE{suffix}": Choice(f"{whose} extension to the right.", extensions),
    }


def abscissa_keywords(suffix: str, help: str) -> dict[str, Keyword]:
    return {
        f"VALE_PARA{suffix}": Real(help, many=True),
        f"LIST_PARA{suffix}": Ref("The values of the parameter, as a list.", "listr8"),
    }


INTERPOLATION = interpolation_keywords()
CURVE_INTERPOLATION = interpolation_keywords("_FONC")


def abscissae_of(given: Keywords, suffix: str = "") -> Floats:
    return (
        given[f"LIST_PARA{suffix}"].values if f"LIST_PARA{suffix}" in given else np.array(given[f"VALE_PARA{suffix}"])
    )


def interpolation_of(given: Keywords, suffix: str = "", otherwise: Interpolation | None = None) -> Interpolation:
    rules = otherwise or Interpolation()
    if scales := given[f"INTERPOL{suffix}"]:
        rules = replace(rules, log_abscissa=scales[0] == "LOG", log_value=scales[-1] == "LOG")
    left, right = given[f"PROL_GAUCHE{suffix}"], given[f"PROL_DROITE{suffix}"]
    return replace(rules, left=EXTENSIONS.get(left, rules.left), right=EXTENSIONS.get(right, rules.right))


def attributes(function: Function) -> dict[str, str]:
    """The attributes of a function, in the deck's words."""
    words = {"NOM_PARA": " ".join(function.parameters[:1]) or "TOUTPARA", "NOM_RESU": function.quantity or ANY_QUANTITY}
    rules = (
        function.interpolation
        if isinstance(function, Curve | Sheet)
        else Interpolation(left="constant", right="constant")
    )
    extensions = {extension: word for word, extension in EXTENSIONS.items()}
    words["INTERPOL"] = " ".join("LOG" if log else "LIN" for log in (rules.log_abscissa, rules.log_value))
    words |= {"PROL_GAUCHE": extensions[rules.left], "PROL_DROITE": extensions[rules.right]}
    if isinstance(function, Sheet):
        words["NOM_PARA_FONC"] = function.parameters[1]
    return words


def name_of(given: Keywords) -> str:
    """What messages call the function that a command makes."""
    return f"{given.site.target or ''} (line {given.location().line})".strip()


def curve_of(given: Keywords, parameter: str, abscissae: Floats, values: Values, ordered: bool = True) -> Curve:
    """The curve that a command makes, with the attributes that the deck gives it."""
    order = slice(None) if ordered else np.argsort(abscissae, kind="stable")
    return Curve(
        abscissae[order],
        values[order],
        interpolation_of(given),
        parameters=(parameter,),
        quantity=given.get("NOM_RESU", ""),
        name=name_of(given),
    )


def sheet_of(given: Keywords, parameter: str, levels: Floats, curves: Sequence[Curve], ordered: bool = True) -> Sheet:
    """The nappe that a command makes, with the attributes that the deck gives it."""
    order = np.arange(len(levels)) if ordered else np.argsort(levels, kind="stable")
    if parameter == curves[0].parameters[0]:
        raise given.error("NOM_PARA", f"{parameter} is also the parameter of the curves", "give two different names")
    name = name_of(given)
    return Sheet(
        levels[order],
        tuple(replace(curves[rank], name=curves[rank].name or name) for rank in order),
        interpolation_of(given),
        parameters=(parameter, *curves[0].parameters),
        quantity=given.get("NOM_RESU", ""),
        name=name,
    )


def points_of(given: Keywords, keyword: str, width: int = 2) -> Floats:
    """(width, points): the columns of a flat list of numbers."""
    numbers = np.array(given[keyword])
    if len(numbers) % width:
        raise given.error(keyword, f"found {len(numbers)} numbers", f"give {width} for each point")
    return numbers.reshape(-1, width).T.copy()


def tabulated(given: Keywords, keyword: str) -> Curve:
    """The first function of a keyword, all of whose functions must have points."""
    for concept in given.raw(keyword):
        if not isinstance(concept.value, Curve | Sheet):
            raise given.error(keyword, f"{concept.nom} has no points", "tabulate it with CALC_FONC_INTERP")
    curve: Curve = given.concept(keyword).value
    return curve
