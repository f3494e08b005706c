from dataclasses import replace
from typing import Any

import numpy as np

from aster_lite.dynamics.gathered import GivenHistory, GivenSweep, Step, gathered, steps_of, with_system
from aster_lite.dynamics.modal.modes import NATURAL, Modes
from aster_lite.dynamics.modal.static_modes import INERTIA
from aster_lite.dynamics.system import DynamicSystem
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Integer, Real, Ref, Text, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one, needs
from aster_lite.language.study.state import Study
from aster_lite.model.cell_fields import CellField
from aster_lite.model.fields import Field
from aster_lite.results.load_cases import LoadCases
from aster_lite.results.result import Result, StaticResult

from .._shared.agreement import places, same_supports
from .._shared.field_names import FieldName
from .._shared.nearness import nearness_keywords, reach_of
from .._shared.results import FIELDS, PHYSICAL_RESULTS
from .._shared.structure import OPTIONAL_STRUCTURE, structure_if_given
from ..matrices._roles import check_roles

TYPES: dict[str, tuple[type[Result], str, str]] = {
    "EVOL_ELAS": (StaticResult, "INST", "time"),
    "EVOL_THER": (StaticResult, "INST", "time"),
    "DYNA_TRANS": (GivenHistory, "INST", "time"),
    "DYNA_HARMO": (GivenSweep, "FREQ", "frequency"),
    "MULT_ELAS": (LoadCases, "NOM_CAS", "case"),
    "MODE_MECA": (Modes, "NUME_MODE", "rank"),
}
"""The class of each, and the keyword and the parameter that tell its steps apart."""
OF_MODES = ("rank", "frequency", "damping_ratio", "kind", "label")
GIVEN = "given"  # the kind of a shape that has no frequency


@command(
    {
        "OPERATION": Choice(
            "Store fields, or chain thermal results.",
            "AFFE ASSE",
            refused="ECLA_PG PERM_CHAM PROL_RTZ PREP_VRC1 PREP_VRC2 KUCV CONV_CHAR CONV_RESU",
            required=True,
        ),
        "TYPE_RESU": Choice(
            "The type of the result.",
            " ".join(TYPES),
            refused="EVOL_NOLI EVOL_CHAR EVOL_VARC FOURIER_ELAS FOURIER_THER MODE_MECA_C",
            required=True,
        ),
        "NOM_CHAM": FieldName("The name under which AFFE stores its fields, such as DEPL."),
        "AFFE": Block(
            "A field, and its step. A step that is met again keeps its other fields.",
            {
                "CHAM_GD": Ref("The field.", "cham_no cham_elem", required=True),
                "NOM_CHAM": FieldName("Its name, in place of that of the command."),
                **OPTIONAL_STRUCTURE,
                "INST": Real("Its instants.", many=True),
                "LIST_INST": Ref("A list of its instants.", "listr8"),
                "FREQ": Real("Its frequencies, or that of a mode.", many=True),
                "LIST_FREQ": Ref("A list of its frequencies.", "listr8"),
                "NOM_CAS": Text("Its load case."),
                "NUME_MODE": Integer("The rank of a mode. By default the next.", at_least=1),
                "AMOR_REDUIT": Real("The damping ratio of a mode.", at_least=0, below=1),
                "AXE": Choice("Make it the pseudo-mode of this direction, for MODE_CORR.", "X Y Z"),
                **nearness_keywords("INST or FREQ"),
                **unsupported("NUME_INIT NUME_FIN CHARGE NUME_FOURIER TYPE_FOURIER"),
            },
            [at_most_one("INST", "LIST_INST"), at_most_one("FREQ", "LIST_FREQ", "AXE")],
            many=True,
        ),
        "ASSE": Block(
            "A thermal result. At an instant that two share, the later one wins.",
            {
                "RESULTAT": Ref("The result.", "evol_ther", required=True),
                "TRANSLATION": Real("What is added to its instants.", default=0.0),
            },
            many=True,
        ),
        "MATR_RIGI": Ref("The stiffness, whose unknowns the motion takes.", "matr_asse_depl_r"),
        "MATR_MASS": Ref("The mass, which gives modes their modal masses and participation.", "matr_asse_depl_r"),
        "RESULTAT": Ref("A result of this command, to extend.", PHYSICAL_RESULTS),
        **unsupported("COMPORTEMENT EXCIT"),
    },
    [needs("OPERATION=AFFE", "AFFE"), needs("OPERATION=ASSE", "ASSE")],
    returns=lambda given: given["TYPE_RESU"].lower(),
    reuses="RESULTAT",
    example="""
        shapes = CREA_RESU(
            OPERATION='AFFE', TYPE_RESU='MODE_MECA', NOM_CHAM='DEPL', MATR_RIGI=stiffness, MATR_MASS=mass,
            AFFE=_F(CHAM_GD=sway, MODELE=model, NUME_MODE=1),
        )
    """,
)
def crea_resu(given: Keywords, study: Study) -> Result:
    """Make a result from fields, or extend one. It knows no load, so its reactions count none."""
    kind, _, key = TYPES[given["TYPE_RESU"]]
    earlier = _earlier(given)
    steps = steps_of(earlier, OF_MODES if kind is Modes else [key]) if earlier else []
    structure = earlier.structure if earlier else None
    if given["OPERATION"] == "ASSE":
        for part in given["ASSE"]:
            _chain(part, steps)
            structure = part["RESULTAT"].structure
    else:
        for part in given["AFFE"]:
            _store(given, part, steps)
            structure = structure_if_given(part) or structure
    system = _system(given, earlier)
    space: Any = next((matrix.space for matrix in (system.stiffness, system.mass) if matrix), None)
    meshes = [each.mesh for step in steps for each in step.fields.values()]
    if any(mesh is not meshes[0] for mesh in [*meshes, *(each.mesh for each in (structure, space) if each)]):
        raise given.error(given["OPERATION"], "the fields and the model lie on different meshes", "use one mesh")
    with given.blame(given["OPERATION"]):
        result = gathered(kind, steps, space)
    result = replace(result, structure=structure or (system.stiffness.structure if system.stiffness else None))
    if not isinstance(result, Modes):
        return result
    if "displacement" not in result.fields:
        raise given.error("NOM_CHAM", "some modes have no DEPL", "store the DEPL of each mode first")
    return with_system(result, system)


def _earlier(given: Keywords) -> Result | None:
    if not (keyword := given.which("RESULTAT", "reuse")):
        return None
    result: Result = given[keyword]
    was_solved = result.loads or result.fluid_terms or "residual" in result.parameters
    if given.concept(keyword).kind != given["TYPE_RESU"].lower() or was_solved:
        message = f"{given.concept(keyword).nom} is not a {given['TYPE_RESU']} that CREA_RESU has made"
        raise given.error(keyword, message, "give the new fields a result of their own")
    return result


def _system(given: Keywords, earlier: Result | None) -> DynamicSystem:
    if given.which("MATR_RIGI", "MATR_MASS") or not isinstance(earlier, Modes):
        same_supports(places(given, "MATR_RIGI", "MATR_MASS"))
        check_roles(given, "MATR_RIGI", "MATR_MASS")
        return DynamicSystem(given["MATR_RIGI"], given["MATR_MASS"])
    return earlier.system


def _store(command: Keywords, given: Keywords, steps: list[Step]) -> None:
    _, keyword, key = TYPES[command["TYPE_RESU"]]
    name = given["NOM_CHAM"] or command.require("NOM_CHAM", "OPERATION='AFFE'")
    values: Field | CellField = given["CHAM_GD"]
    if isinstance(values, CellField) != name.endswith(("_ELGA", "_ELNO", "_ELEM")):
        raise given.error("CHAM_GD", f"this field does not lie where {name} does", "give it another NOM_CHAM")
    if keyword == "NUME_MODE":
        wanted = [given.get(keyword, 1 + max((step.parameters[key] for step in steps), default=0))]
    elif keyword != "NOM_CAS" and f"LIST_{keyword}" in given:
        wanted = given[f"LIST_{keyword}"].values.tolist()
    else:
        given.require(keyword, f"TYPE_RESU='{command['TYPE_RESU']}'")
        wanted = list(given.raw(keyword))
    for value in wanted:
        step = _step(given, steps, key, value)
        step.fields[FIELDS[name]] = values.mapped(np.asarray)
        if keyword == "NUME_MODE":
            _describe_mode(given, step)


def _step(given: Keywords, steps: list[Step], key: str, value: Any) -> Step:
    """The one whose parameter ``key`` has this value, or else a new one."""
    for step in steps:
        own = step.parameters[key]
        if own == value or (isinstance(value, float) and abs(own - value) <= reach_of(given, value)):
            return step
    steps.append(Step({key: value}))
    return steps[-1]


def _describe_mode(given: Keywords, step: Step) -> None:
    step.parameters = {"frequency": np.nan, "damping_ratio": 0.0, "kind": GIVEN, "label": ""} | step.parameters
    if len(given["FREQ"]) > 1:
        raise given.error("FREQ", f"found {len(given['FREQ'])} values", "give a mode one frequency")
    if "FREQ" in given:
        step.parameters |= {"frequency": given["FREQ"][0], "kind": NATURAL}
    if "AXE" in given:
        step.parameters |= {"frequency": 0.0, "kind": INERTIA, "label": f"ACCE {given['AXE']}"}
    if "AMOR_REDUIT" in given:
        step.parameters["damping_ratio"] = given["AMOR_REDUIT"]


def _chain(given: Keywords, steps: list[Step]) -> None:
    for step in steps_of(given["RESULTAT"], ["time"]):
        time = step.parameters["time"] = step.parameters["time"] + given["TRANSLATION"]
        if steps and np.isclose(steps[-1].parameters["time"], time, rtol=1e-9, atol=0):
            steps.pop()
        if steps and time < steps[-1].parameters["time"]:
            message = f"the instant {time:g} comes after {steps[-1].parameters['time']:g}"
            raise given.error("TRANSLATION", message, "shift each result past the one before")
        steps.append(step)
