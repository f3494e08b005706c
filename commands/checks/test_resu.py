from typing import Any

import numpy as np

from aster_lite.errors import listing
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Integer, Keyword, Ref, Text, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import Rule, at_least_one, at_most_one, exactly_one
from aster_lite.language.study.state import Study

from .._shared.field_names import StoredField
from .._shared.field_values import field_value
from .._shared.places import NAMED_CELLS, NAMED_NODES
from .._shared.results import GENERALISED_RESULTS, RESULTS, field_at, parameter, unknowns
from .._shared.steps import STEP_KEYS, find_steps, one_step
from ._expectation import EXPECTATION, EXPECTATION_RULES, REDUCTION, judge
from ._objects import check_array

IN_FIELD: dict[str, Keyword] = {
    "NOM_CMP": Text("The component."),
    **NAMED_NODES,
    **NAMED_CELLS,
    "POINT": Integer("In a field of cells: the point of the cell, from 1.", at_least=1),
    "SOUS_POINT": Integer("In a shell: the level, from 1 at the bottom. Each layer has three.", at_least=1),
    "TYPE_TEST": REDUCTION,
}


def _test(help: str, keywords: dict[str, Keyword], *rules: Rule) -> Block:
    return Block(help, {**keywords, **EXPECTATION}, [*rules, *EXPECTATION_RULES], many=True)


@command(
    {
        "OBJET": _test(
            "The sum of the terms of a generalised matrix. A check on another of Code_Aster's arrays is skipped.",
            {"NOM": Text("The matrix, then .VALM for its lower triangle: 'added .VALM'.", required=True)},
        ),
        "CHAM_NO": _test(
            "A value of a nodal field.", {"CHAM_GD": Ref("The field.", "cham_no", required=True), **IN_FIELD}
        ),
        "CHAM_ELEM": _test(
            "A value of a field of cells.", {"CHAM_GD": Ref("The field.", "cham_elem", required=True), **IN_FIELD}
        ),
        "RESU": _test(
            "A parameter of a result, or a value of one of its fields.",
            {
                "RESULTAT": Ref("The result.", RESULTS, required=True),
                **STEP_KEYS,
                "PARA": Text("The parameter, such as FREQ."),
                "NOM_CHAM": StoredField("The field to check, such as DEPL, in place of PARA."),
                **IN_FIELD,
            },
            exactly_one("PARA", "NOM_CHAM"),
            at_most_one(*STEP_KEYS),
        ),
        "GENE": _test(
            "A parameter or an amplitude of a generalised result, or one term of a generalised matrix.",
            {
                "RESU_GENE": Ref(
                    "The result, the matrix or the vector.",
                    f"{GENERALISED_RESULTS} matr_asse_gene_r vect_asse_gene",
                    required=True,
                ),
                **STEP_KEYS,
                "PARA": Text("The parameter."),
                "NOM_CHAM": StoredField("The field to check, in place of PARA."),
                "NUME_CMP_GENE": Integer("The coordinate, from 1. For a matrix: the row and the column.", sizes=(1, 2)),
            },
            exactly_one("PARA", "NUME_CMP_GENE"),
            at_most_one(*STEP_KEYS),
        ),
        **unsupported("CARTE MAILLAGE TEST_NAN"),
    },
    [at_least_one("OBJET", "CHAM_NO", "CHAM_ELEM", "RESU", "GENE")],
    solves=True,
    example="""
        TEST_RESU(RESU=_F(RESULTAT=modes, NUME_ORDRE=1, PARA='FREQ', REFERENCE='ANALYTIQUE', VALE_REFE=3.02))
    """,
)
def test_resu(given: Keywords, study: Study) -> None:
    """Compare computed values with expected ones. A failure gives exit status 1, and the run goes on."""
    study.record.start_verdicts()
    for test in given["OBJET"]:
        check_array(test, study)
    for test in (*given["CHAM_NO"], *given["CHAM_ELEM"]):
        place = {"CHAM_GD": test.concept("CHAM_GD").nom}
        judge(test, study, place, field_value(test, test["CHAM_GD"], place))
    for keyword, source in (("RESU", "RESULTAT"), ("GENE", "RESU_GENE")):
        for test in given[keyword]:
            place = {source: test.concept(source).nom}
            is_array = test.concept(source).kind.startswith(("matr", "vect"))
            value = _term(test, test[source].values, place) if is_array else _result_value(test, source, place)
            judge(test, study, place, value)


def _result_value(given: Keywords, source: str, place: dict[str, str]) -> Any:
    result = given[source]
    steps = find_steps(given, result, given["TOLE_MACHINE"][-1], given["CRITERE"][-1] == "RELATIF")
    step = one_step(given, steps)
    place["NUME_ORDRE"] = str(result.orders[step])
    keyword = given.which("PARA", "NOM_CHAM") or "NOM_CHAM"
    name = place[keyword] = given.get(keyword, "DEPL")
    with given.blame(keyword):
        if keyword == "PARA":
            return parameter(result, name)[step]
        if "NUME_CMP_GENE" in given:
            return _term(given, unknowns(result, name).values[:, step], place)
        values = field_at(result, name, np.array([step])).take(0)
    return field_value(given, values, place)


def _term(given: Keywords, values: Any, place: dict[str, str]) -> Any:
    ranks = given["NUME_CMP_GENE"]
    if len(ranks) != values.ndim or not all(1 <= rank <= values.shape[0] for rank in ranks):
        remedy = f"give {values.ndim} number(s) from 1 to {values.shape[0]}"
        raise given.error("NUME_CMP_GENE", f"found {listing(ranks) or 'none'}", remedy)
    place["NUME_CMP_GENE"] = ",".join(map(str, ranks))
    return values[tuple(rank - 1 for rank in ranks)]
