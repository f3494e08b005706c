from dataclasses import replace

import numpy as np

from aster_lite.functions import calculus
from aster_lite.functions.functions import Curve, Interpolation, Sheet
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import (
    Block,
    Choice,
    Complex,
    Integer,
    Keyword,
    Real,
    Ref,
    Text,
    unsupported,
)
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import exactly_one
from aster_lite.language.study.state import Study

from .._shared.complex_parts import PARTS
from ._attributes import CURVE_INTERPOLATION, INTERPOLATION, QUANTITY, interpolation_of, name_of, tabulated
from ._pointwise import pointwise
from ._signals import SIGNALS, processed
from ._spectrum import POWERS, SPECTRUM, divides_by_gravity, spectrum

ONE = Ref("The function.", "fonction", required=True)
SEVERAL = Ref("The functions, or nappes with the same PARA.", "fonction nappe", many=True, required=True)
ANY = Ref("The function.", "fonction fonction_c nappe", required=True)

OPERATIONS: dict[str, Keyword] = {
    "COMB": Block(
        "A linear combination, on the union of the abscissae.",
        {"FONCTION": Ref("A function.", "fonction nappe", required=True), "COEF": Real("Its factor.", required=True)},
        many=True,
    ),
    "COMB_C": Block(
        "A linear combination with complex factors.",
        {
            "FONCTION": Ref("A function.", "fonction fonction_c", required=True),
            "COEF_R": Real("Its factor."),
            "COEF_C": Complex("The complex factor of the function."),
        },
        [exactly_one("COEF_R", "COEF_C")],
        many=True,
    ),
    "MULT": Block("A product.", {"FONCTION": ANY}, many=True),
    "ABS": Block("The absolute value at each point.", {"FONCTION": ANY}),
    "PUISSANCE": Block("A power.", {"FONCTION": ANY, "EXPOSANT": Integer("The exponent.", default=1)}),
    "ENVELOPPE": Block(
        "The largest or the least of several functions, at each of their points.",
        {"FONCTION": SEVERAL, "CRITERE": Choice("The largest, or the least.", "SUP INF", default="SUP")},
    ),
    "MOYENNE": Block("The mean of several functions.", {"FONCTION": SEVERAL}),
    "EXTRACTION": Block(
        "A part of a complex function.",
        {
            "FONCTION": Ref("The function.", "fonction_c", required=True),
            "PARTIE": Choice("The part. The phase is in degrees.", " ".join(PARTS), required=True),
        },
    ),
    "INTEGRE": Block(
        "A primitive.",
        {
            "FONCTION": ONE,
            "METHODE": Choice("The rule.", "TRAPEZE SIMPSON", default="TRAPEZE"),
            "COEF": Real("The first value of the integral.", default=0.0),
        },
    ),
    "DERIVE": Block(
        "The derivative.",
        {"FONCTION": ONE, "METHODE": Choice("Central differences.", "DIFF_CENTREE", default="DIFF_CENTREE")},
    ),
    "INVERSE": Block("The inverse function.", {"FONCTION": ONE}),
    "COMPOSE": Block("FONC_RESU(FONC_PARA(x)), at the points of FONC_PARA.", {"FONC_RESU": ONE, "FONC_PARA": ONE}),
    "ASSE": Block(
        "Two functions end to end.",
        {
            "FONCTION": Ref("The two functions.", "fonction", sizes=(2,), required=True),
            "SURCHARGE": Choice(
                "Where they overlap: keep the one that starts later, or the other.", "DROITE GAUCHE", default="DROITE"
            ),
        },
    ),
    "SPEC_OSCI": SPECTRUM,
    **SIGNALS,
}


def _kind(given: Keywords) -> str:
    kinds = {concept.kind for concept in given.concepts()}
    if "SPEC_OSCI" in given.written:
        return given["SPEC_OSCI"]["TYPE_RESU"].lower()
    if "FFT" in given.written:
        return "fonction" if "fonction_c" in kinds else "fonction_c"
    if "nappe" in kinds:
        return "nappe"
    stays_complex = "fonction_c" in kinds and not given.written & {"ABS", "EXTRACTION"}
    return "fonction_c" if stays_complex or "COMB_C" in given.written else "fonction"


@command(
    {
        **OPERATIONS,
        "LIST_PARA": Ref("The abscissae at which to tabulate the result.", "listr8"),
        "NOM_PARA": Text("A new name for its parameter."),
        "NOM_RESU": QUANTITY,
        **INTERPOLATION,
        "NOM_PARA_FONC": Text("A new name for the parameter of the curves of a nappe."),
        **CURVE_INTERPOLATION,
        **unsupported(
            "COHERENCE DERIVE_FREQ DSP FRACTILE INTEGRE_FREQ INTERPOL_FFT LISS_ENVELOP PROL_SPEC_OSCI",
            "compute it from function.Valeurs(), and define the result with DEFI_FONCTION",
        ),
    },
    [exactly_one(*OPERATIONS)],
    returns=_kind,
    example="spectrum = CALC_FONCTION(SPEC_OSCI=_F(FONCTION=record, AMOR_REDUIT=0.05, NORME=1.0))",
)
def calc_fonction(given: Keywords, study: Study) -> Curve | Sheet:
    """Compute a function from tabulated ones."""
    operation = given.which(*OPERATIONS)
    with given.blame(operation):
        result = _computed(operation, given)
    result = replace(result, is_in_g=operation == "SPEC_OSCI" and divides_by_gravity(given[operation]))
    name = name_of(given)
    if isinstance(result, Sheet):
        result = replace(result, curves=tuple(_finished(given, curve, "_FONC") for curve in result.curves))
        return replace(
            result,
            parameters=(given.get("NOM_PARA", result.parameters[0]), *result.curves[0].parameters),
            interpolation=interpolation_of(given, "", result.interpolation),
            quantity=given.get("NOM_RESU", result.quantity),
            name=name,
        )
    return _finished(given, result)


def _finished(given: Keywords, curve: Curve, suffix: str = "") -> Curve:
    if "LIST_PARA" in given:
        with given.blame("LIST_PARA"):
            curve = calculus.resampled(curve, given["LIST_PARA"].values)
    if not (parameter := given.get(f"NOM_PARA{suffix}", curve.parameters[0])):
        parameter = given.require("NOM_PARA", "the inverse of a function without NOM_RESU")
    return replace(
        curve,
        parameters=(parameter,),
        interpolation=interpolation_of(given, suffix, curve.interpolation),
        quantity=given.get("NOM_RESU", curve.quantity),
        name=name_of(given),
    )


def _computed(operation: str, command: Keywords) -> Curve | Sheet:
    if operation in SIGNALS:
        return processed(operation, command)
    parts: tuple[Keywords, ...] = command.raw(operation)
    given = parts[0]
    if operation == "COMPOSE":
        inner, outer = tabulated(given, "FONC_PARA"), given["FONC_RESU"]
        return replace(inner, values=outer(inner.values), quantity=outer.quantity, interpolation=Interpolation())
    functions = [concept.value for part in parts for concept in part.raw("FONCTION")]
    match operation:
        case "COMB":
            return pointwise(functions, np.array([part["COEF"] for part in parts]).dot, linear=True)
        case "COMB_C":
            factors = np.array([part.get("COEF_R", part["COEF_C"]) for part in parts], complex)
            return pointwise(functions, factors.dot, linear=True)
        case "MULT":
            return pointwise(functions, lambda rows: rows.prod(axis=0))
        case "ABS":
            return pointwise(functions, lambda rows: np.abs(rows[0]))
        case "PUISSANCE":
            return pointwise(functions, lambda rows: rows[0] ** given["EXPOSANT"])
        case "ENVELOPPE":
            return pointwise(
                functions, lambda rows: rows.max(axis=0) if given["CRITERE"] == "SUP" else rows.min(axis=0)
            )
        case "MOYENNE":
            return pointwise(functions, lambda rows: rows.mean(axis=0), linear=True)
        case "EXTRACTION":
            part = given["PARTIE"]
            return pointwise(functions, lambda rows: PARTS[part](rows[0]), linear=part in ("REEL", "IMAG"))
    curve = tabulated(given, "FONCTION")
    match operation:
        case "INTEGRE":
            return _renamed(calculus.integral(curve, given["COEF"], given["METHODE"] == "SIMPSON"), -1)
        case "DERIVE":
            return _renamed(calculus.derivative(curve), 1)
        case "INVERSE":
            return calculus.inverse(curve)
        case "ASSE":
            early, late = sorted(functions, key=lambda function: function.abscissae[0])
            return calculus.spliced(late, early) if given["SURCHARGE"] == "DROITE" else calculus.spliced(early, late)
    return spectrum(given, curve)


def _renamed(curve: Curve, order: int) -> Curve:
    """The derivative of ``order`` -1 of an ACCE is a VITE, and so on."""
    names = {name: other for name in POWERS for other in POWERS if POWERS[other] == POWERS[name] + order}
    return replace(curve, quantity=names.get(curve.quantity[:4], curve.quantity))
