from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats, Indices, Values
from aster_lite.dynamics.reduction.recovery import unfolded, with_fields
from aster_lite.dynamics.responses.response import MOTION, Response, TransientResponse
from aster_lite.errors import listing
from aster_lite.functions.functions import Curve, Sheet
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Choice, Integer, Real, Ref, Text, Yes, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one, exactly_one, needs
from aster_lite.language.study.state import Study
from aster_lite.results.result import Result

from .._shared.field_names import StoredField
from .._shared.field_values import field_value
from .._shared.nearness import reach_of
from .._shared.places import NAMED_CELLS, NAMED_NODES, one_node
from .._shared.results import FIELDS, GENERALISED_RESULTS, PHYSICAL_RESULTS, field, field_at, parameter, unknowns
from .._shared.steps import ONE_WAY_TO_STEPS, STEP_KEYS, STEP_LISTS, STEPS, steps_of
from ..modes._restitution import physical_basis, restored_field
from ..tables._rows import FILTERS, filtered
from ._attributes import INTERPOLATION, QUANTITY, curve_of, interpolation_of, name_of

SOURCES = ("RESULTAT", "RESU_GENE", "TABLE", "NAPPE")
LISTED = ("INST", "LIST_INST", "FREQ", "LIST_FREQ")
COMPLEX_RESULTS = ("dyna_harmo", "harm_gene", "mode_meca_c")

Points = tuple[str, Floats, str, Values]
"""The name of the parameter, the abscissae, the name of the value and the values."""


def _kind(given: Keywords) -> str:
    table, column = given["TABLE"], given["PARA_Y"] if "TABLE" in given else None
    if table is not None:
        is_complex = column in table.columns and table.kind(column) is complex
    else:
        is_complex = "NOM_PARA_RESU" not in given.written and any(c.kind in COMPLEX_RESULTS for c in given.concepts())
    return "fonction_c" if is_complex else "fonction"


@command(
    {
        "RESULTAT": Ref("A result.", PHYSICAL_RESULTS),
        "RESU_GENE": Ref("A generalised result. Only the place asked for is restored.", GENERALISED_RESULTS),
        "NOM_CHAM": StoredField("The field, such as DEPL, ACCE_ABSOLU or PRES."),
        "NOM_CMP": Text("The component."),
        **NAMED_NODES,
        **NAMED_CELLS,
        "POINT": Integer("In a field of cells: the point of the cell, from 1.", at_least=1),
        "NUME_CMP_GENE": Integer("The generalised coordinate to extract, from 1.", at_least=1),
        "NOM_PARA_RESU": Text("The parameter of the result to extract, such as MASS_EFFE_DX."),
        "MULT_APPUI": Yes("Add the motion of the supports to a generalised response."),
        "CORR_STAT": Yes("Add its static correction to a generalised response."),
        **STEPS,
        "TOUT_INST": Yes("Every stored instant. This is the default.", harmless=True),
        "INTERP_NUME": Choice("With 'LIN', abscissae may lie between stored steps.", "NON LIN", default="NON"),
        "TABLE": Ref("A table, of which two columns make the function.", "table"),
        "PARA_X": Text("The column of TABLE that gives the abscissae."),
        "PARA_Y": Text("The column of TABLE that gives the values."),
        "FILTRE": FILTERS,
        "NAPPE": Ref("A nappe, from which one function is taken.", "nappe"),
        "VALE_PARA_FONC": Real("The parameter of the curve to take from NAPPE."),
        "NOM_PARA": Text("A new name for the parameter."),
        "NOM_RESU": QUANTITY,
        **INTERPOLATION,
        **unsupported("ACCE_MONO_APPUI", "ask for NOM_CHAM='ACCE_ABSOLU', or add the ground's with CALC_FONCTION"),
        **unsupported("SOUS_STRUC SQUELETTE", "restore the result with REST_SOUS_STRUC first"),
        **unsupported(
            "BASE_ELAS_FLUI CHAM_GD GROUP_NO_CHOC INTE_SPEC INTITULE LIST_PARA NOEUD_CHOC NOM_PARA_TABL "
            "NOM_VARI SOUS_POINT"
        ),
    },
    [
        exactly_one(*SOURCES),
        ONE_WAY_TO_STEPS,
        at_most_one("NOM_CHAM", "NOM_PARA_RESU"),
        needs("TABLE", "PARA_X", "PARA_Y"),
        needs("NAPPE", "VALE_PARA_FONC"),
    ],
    returns=_kind,
    example="tip = RECU_FONCTION(RESU_GENE=response, NOM_CHAM='DEPL', NOM_CMP='DX', GROUP_NO='tip')",
)
def recu_fonction(given: Keywords, study: Study) -> Curve:
    """Make a function of one value of a result against time or frequency, of two columns, or of a curve of a nappe."""
    source = given.which(*SOURCES)
    if source == "NAPPE":
        return _from_sheet(given, given[source])
    name, abscissae, quantity, values = _from_table(given) if source == "TABLE" else _from_result(given, source)
    if np.iscomplexobj(values) and _kind(given) != "fonction_c":
        raise given.error(source, "its values are complex", "restore it with REST_GENE_PHYS first")
    with given.blame(source, f"keep one value for each {name}"):
        curve = curve_of(given, given.get("NOM_PARA", name), abscissae.astype(float), values * 1.0, ordered=False)
    return replace(curve, quantity=curve.quantity or quantity)


def _from_sheet(given: Keywords, sheet: Sheet) -> Curve:
    level = given["VALE_PARA_FONC"]
    rank = int(np.abs(sheet.levels - level).argmin())
    if abs(sheet.levels[rank] - level) > reach_of(given, level):
        remedy = f"the curves are at {listing(sheet.levels)}; CALC_FONC_INTERP computes others"
        raise given.error("VALE_PARA_FONC", f"no curve is at {level:g}", remedy)
    curve = sheet.curves[rank]
    return replace(
        curve,
        parameters=(given.get("NOM_PARA", curve.parameters[0]),),
        interpolation=interpolation_of(given, "", curve.interpolation),
        quantity=given.get("NOM_RESU", sheet.quantity),
        name=name_of(given),
    )


def _from_table(given: Keywords) -> Points:
    table, x, y = filtered(given["TABLE"], given["FILTRE"]), given["PARA_X"], given["PARA_Y"]
    for keyword, refused in (("PARA_X", (str, complex)), ("PARA_Y", (str,))):
        with given.blame(keyword):
            table = table.where(given[keyword], lambda value: value is not None)
        if table.kind(given[keyword]) in refused:
            raise given.error(keyword, f"the column holds {listing(table.column(given[keyword]), 3)}", "name another")
    if not table.rows:
        raise given.error("TABLE", f"no row has both {x} and {y}", "see it with IMPR_TABLE")
    return x, np.array(table.column(x)), y, np.array(table.column(y))


def _from_result(given: Keywords, source: str) -> Points:
    result: Result = given[source]
    name = {"time": "INST", "frequency": "FREQ"}.get(result.abscissa, "NUME_ORDRE")
    quantity = given["NOM_PARA_RESU"] or given.require("NOM_CHAM", "a function from a result")
    keyword = given.which(*LISTED)
    if (key := FIELDS.get(quantity, "")) in result.partial and (
        given["INTERP_NUME"] == "LIN" or not given.which(*STEP_KEYS, *STEP_LISTS)
    ):
        result = result.take(result.steps_with(key))
    if given["INTERP_NUME"] == "NON" or not keyword:
        steps = steps_of(given, result) if given.which(*STEP_KEYS, *STEP_LISTS) else None
        abscissae = parameter(result, name)[slice(None) if steps is None else steps]
        values = _values(given, source, result, steps)
        if keyword and keyword.endswith(name):
            abscissae = _listed(given, keyword)
        return name, abscissae, quantity, values
    abscissae = _listed(given, keyword)
    with given.blame(keyword):
        stored = parameter(result, keyword.removeprefix("LIST_"))
        if source == "RESU_GENE" and isinstance(result, TransientResponse):
            # The motion of the supports is added at the instant itself, not interpolated.
            return name, abscissae, quantity, _values(given, source, result.interpolated(abscissae), None)
    order, values = np.argsort(stored), _values(given, source, result, None)
    with given.blame(keyword, f"give values from {stored.min():.9g} to {stored.max():.9g}"):
        curve = Curve(stored[order], values[order], parameters=(name,), name=f"stored in {given.concept(source).nom}")
        return name, abscissae, quantity, curve(abscissae)


def _listed(given: Keywords, keyword: str) -> Floats:
    return given[keyword].values if keyword in STEP_LISTS else np.array(given[keyword])


def _values(given: Keywords, source: str, result: Result, steps: Indices | None) -> Values:
    """The value that the keywords name, at some ``steps`` or at all."""
    chosen = slice(None) if steps is None else steps
    if "NOM_PARA_RESU" in given:
        with given.blame("NOM_PARA_RESU"):
            values = parameter(result, given["NOM_PARA_RESU"])
        if values.dtype.kind not in "if":
            raise given.error("NOM_PARA_RESU", "this parameter is not a real number", "name another")
        return values[chosen]
    name = given["NOM_CHAM"]
    with given.blame("NOM_CHAM"):
        if source == "RESULTAT":
            if steps is not None and FIELDS.get(name) in result.partial:
                return field_value(given, field_at(result, name, steps), {})
            return field_value(given, field(result, name), {})[chosen]
        if "NUME_CMP_GENE" not in given:
            return _restored(given, result if steps is None else result.take(steps), name)
        amplitudes = unknowns(result, name).values
    if (rank := given["NUME_CMP_GENE"]) > len(amplitudes):
        raise given.error("NUME_CMP_GENE", f"found {rank}", f"give a number from 1 to {len(amplitudes)}")
    return amplitudes[rank - 1, chosen]


def _restored(given: Keywords, response: Result, name: str) -> Floats:
    if not isinstance(response, Response):
        raise given.error("RESU_GENE", "generalised modes have no nodes", "give NUME_CMP_GENE, or restore them first")
    basis, key = physical_basis(response), FIELDS.get(name, "")
    if key.removeprefix("absolute ") in (*MOTION, "pressure"):
        nodes = np.array([one_node(given, basis.fields["displacement"].numbering.mesh)])
        return field_value(
            given, restored_field(response, name, nodes, "MULT_APPUI" in given, "CORR_STAT" in given), {}
        )
    if key == "reactions" or key in basis.recipes:
        remedy = "restore the motion with REST_GENE_PHYS, then use CALC_CHAMP"
        raise given.error("NOM_CHAM", f"{name} is not a sum of that of the modes", remedy)
    with given.blame("NOM_CHAM", "compute it on the modes first, with CALC_CHAMP"):
        shapes = field(with_fields(basis, [key]), name)
    return field_value(given, shapes, {}) @ unknowns(unfolded(response), "DEPL").values
