from dataclasses import replace
from typing import Any

import numpy as np

from aster_lite.dynamics.responses.response import Response
from aster_lite.functions.functions import Curve
from aster_lite.functions.signals import bandwidth
from aster_lite.journal import alarm, note
from aster_lite.language.command import command
from aster_lite.language.host import Factor
from aster_lite.language.keywords.declarations import Block, Choice, Harmless, Output, Real, Ref, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one, exactly_one, excludes, needs
from aster_lite.language.study.concepts import Concept
from aster_lite.language.study.state import Study
from aster_lite.model.loads.load import LoadVector
from aster_lite.model.model import Structure
from aster_lite.model.numbering import MOTIONS
from aster_lite.model.operators import structure_matrix

from .._shared.agreement import places, same_unknowns
from .._shared.macros import call, passed_on
from .._shared.places import NAMED_NODES
from .._shared.results import FIELDS
from .._shared.structure import STRUCTURE, explaining_gaps, structure_of
from ..loads._kinds import MECHANICAL_LOADS
from ..matrices.nume_ddl_gene import nume_ddl_gene
from ..matrices.proj_matr_base import proj_matr_base
from ..matrices.proj_vect_base import proj_vect_base
from ..modes.mode_statique import mode_statique
from ..modes.rest_gene_phys import rest_gene_phys
from ._excitations import EXCIT
from ._study_basis import BASIS, basis_of
from ._time import TRANSIENT
from .calc_char_seisme import calc_char_seisme
from .dyna_vibra import RESULTS, dyna_vibra

FACTORS = ("FONC_MULT", "COEF_MULT", "FONC_MULT_C", "COEF_MULT_C", "ACCE")
HISTORIES = (*FACTORS, "PHAS_DEG", "PUIS_PULS", "VITE", "DEPL")
STEPS_PER_PERIOD = 5  # at the cut-off frequency, in Code_Aster's default step
_INCREMENT = TRANSIENT["INCREMENT"]
assert isinstance(_INCREMENT, Block)


@command(
    {
        **STRUCTURE,
        "CHARGE": Ref("The supports and links.", MECHANICAL_LOADS, many=True),
        "TYPE_CALCUL": Choice("Harmonic or transient.", "HARM TRAN", required=True),
        "BASE_CALCUL": Choice("On the whole model, or on its modes.", "PHYS GENE", required=True),
        "EXCIT": Block(
            "A load or an earthquake, and its factor.",
            {
                "CHARGE": Ref("A load.", MECHANICAL_LOADS),
                "TYPE_APPUI": Choice("An acceleration of all the supports, or of the nodes named.", "MONO MULTI"),
                **{name: EXCIT.keywords[name] for name in ("DIRECTION", *NAMED_NODES, *HISTORIES)},
            },
            [exactly_one("CHARGE", "TYPE_APPUI"), needs("TYPE_APPUI", "DIRECTION"), at_most_one(*FACTORS)],
            many=True,
        ),
        "AMORTISSEMENT": Block(
            "Without it there is no damping.",
            {
                "TYPE_AMOR": Choice(
                    "The viscous damping of the materials and dampers, their hysteresis, or a ratio for each mode.",
                    "RAYLEIGH HYST MODAL",
                    required=True,
                ),
                "AMOR_REDUIT": Real("For MODAL: the ratios. The last one repeats.", many=True),
            },
            [needs("TYPE_AMOR=MODAL", "AMOR_REDUIT")],
        ),
        "BANDE_ANALYSE": Real(
            "The band of the modes, in Hz, or its upper bound. By default up to twice the cut-off of the EXCIT.",
            sizes=(1, 2),
            at_least=0,
            harmless=True,
        ),
        "PCENT_COUP": Real(
            "The share of a record's energy below its cut-off, in per cent.", default=90.0, above=0, at_most=100
        ),
        **BASIS,
        "BASE_RESU": Output("A name for the basis.", "mode_meca"),
        "RESU_GENE": Output("A name for the response on it.", lambda given: RESULTS[f"{given['TYPE_CALCUL']} GENE"]),
        "FREQ": Real("Harmonic: the frequencies, in Hz.", many=True, at_least=0),
        "LIST_FREQ": Ref("Harmonic: a list of frequencies.", "listr8"),
        **TRANSIENT,
        "INCREMENT": replace(
            _INCREMENT,
            help=f"The instants. PAS is by default 1/{STEPS_PER_PERIOD} of the period of the cut-off frequency.",
            rules=[at_most_one("PAS", "LIST_INST")],
        ),
        "SOLVEUR": Harmless("The solver is chosen from the problem."),
        "ISS": Choice("There is no soil.", "NON", refused="OUI", harmless=True),
        **unsupported("COMPORTEMENT", "only linear responses are supported"),
    },
    [
        needs("TYPE_CALCUL=TRAN", "INCREMENT"),
        needs("TYPE_CALCUL=HARM", "EXCIT"),
        exactly_one("FREQ", "LIST_FREQ", when="TYPE_CALCUL=HARM"),
        excludes("TYPE_CALCUL=HARM", *TRANSIENT),
        excludes("BASE_CALCUL=PHYS", "FLUIDE", "GROUP_MA_FLUIDE", "BASE_RESU", "RESU_GENE"),
    ],
    returns=lambda given: RESULTS[f"{given['TYPE_CALCUL']} PHYS"],
    solves=True,
    example="""
        shaken = DYNA_LINE(
            MODELE=model, CHAM_MATER=materials, CHARGE=supports,
            TYPE_CALCUL='TRAN', BASE_CALCUL='GENE', BANDE_ANALYSE=33.0,
            AMORTISSEMENT=_F(TYPE_AMOR='MODAL', AMOR_REDUIT=0.04),
            EXCIT=_F(TYPE_APPUI='MONO', DIRECTION=(1.0, 0.0, 0.0), ACCE=record),
            SCHEMA_TEMPS=_F(SCHEMA='EXACT'), INCREMENT=_F(INST_FIN=20.0, PAS=0.005),
        )
    """,
)
def dyna_line(given: Keywords, study: Study) -> Response:
    """Compute a linear response from the model in one step: assemble, project on modes, solve and restore."""
    structure = structure_of(given)
    same_unknowns([*places(given, "MODELE", "CHARGE"), *((part, "CHARGE") for part in given["EXCIT"])])
    _check_support_histories(given)
    matrices = _matrices(given, structure)
    shapes = _support_shapes(given, study, matrices["MATR_RIGI"])
    forces = [_force(part, given, study, structure, matrices["MATR_MASS"], shapes) for part in given["EXCIT"]]
    settings = {**passed_on(given, "TYPE_CALCUL", "BASE_CALCUL", "FREQ", "LIST_FREQ", *TRANSIENT), **_defaults(given)}
    if given["TYPE_CALCUL"] == "TRAN":
        settings["MODE_STAT"] = shapes
    if given["BASE_CALCUL"] == "GENE":
        return _on_modes(given, study, structure, matrices, forces, settings)
    excitations = [
        _excitation(part, given, VECT_ASSE=force) for part, force in zip(given["EXCIT"], forces, strict=True)
    ]
    response: Response = call(
        dyna_vibra, given, study, "", **_damped(given, structure, matrices), EXCIT=excitations, **settings
    ).value
    return response


def _check_support_histories(given: Keywords) -> None:
    moved = [part for part in given["EXCIT"] if _moves_supports(part, given)]
    if given["BASE_CALCUL"] == "PHYS" and any(part.which("DEPL", "VITE") for part in moved):
        alarm(
            "SUPPORT_MOTION_LEFT_OUT",
            "With BASE_CALCUL='PHYS', the fields DEPL, VITE and ACCE are relative to the supports: they lack the "
            "motion that EXCIT gives those. With 'GENE' they are absolute.",
        )
    dropped = given["ARCHIVAGE"]["CHAM_EXCLU"] if moved and "ARCHIVAGE" in given else ()
    for part in moved if given["BASE_CALCUL"] == "GENE" else ():
        if lacking := [name for name in ("DEPL", "VITE") if name not in part and name not in dropped]:
            message = f"the response is absolute, and needs the {' and the '.join(lacking)} of these supports"
            raise part.error("TYPE_APPUI", message, "integrate their ACCE with CALC_FONCTION and INTEGRE")


def _matrix(given: Keywords, structure: Structure, quantity: str) -> Concept:
    with explaining_gaps(given):
        matrix = structure_matrix(structure, quantity, given["CHARGE"])
    return Concept(f"the {quantity}", f"matr_asse_depl_{'c' if matrix.is_complex else 'r'}", matrix)


def _matrices(given: Keywords, structure: Structure) -> dict[str, Concept]:
    if any(load.actions for load in given["CHARGE"]):
        alarm(
            "FORCES_WITH_SUPPORTS",
            "CHARGE holds forces. As in Code_Aster, they join each EXCIT that has a CHARGE, under its factor, and do "
            "not act otherwise. Keep the supports in CHARGE, and give the forces to an EXCIT.",
        )
    return {"MATR_RIGI": _matrix(given, structure, "stiffness"), "MATR_MASS": _matrix(given, structure, "mass")}


def _damped(given: Keywords, structure: Structure, matrices: dict[str, Concept]) -> dict[str, Concept]:
    damping = given["AMORTISSEMENT"]
    match damping["TYPE_AMOR"] if damping else "":
        case "RAYLEIGH":
            return {**matrices, "MATR_AMOR": _matrix(given, structure, "damping")}
        case "HYST" if given["TYPE_CALCUL"] == "TRAN":
            raise damping.error("TYPE_AMOR", "hysteretic damping has no meaning in time", "use RAYLEIGH or MODAL")
        case "HYST":
            return {**matrices, "MATR_RIGI": _matrix(given, structure, "hysteretic stiffness")}
        case "MODAL" if given["BASE_CALCUL"] == "PHYS":
            raise damping.error("TYPE_AMOR", "there are no modes to damp", "use RAYLEIGH, or BASE_CALCUL='GENE'")
    return matrices


def _support_shapes(given: Keywords, study: Study, stiffness: Concept) -> Concept | None:
    moved = [
        {**passed_on(part, *NAMED_NODES), "AVEC_CMP": [MOTIONS[axis] for axis in np.flatnonzero(part["DIRECTION"])]}
        for part in given["EXCIT"]
        if part["TYPE_APPUI"] == "MULTI"
    ]
    with given.blame("EXCIT"):
        return call(mode_statique, given, study, "the shapes", MATR_RIGI=stiffness, MODE_STAT=moved) if moved else None


def _force(
    part: Keywords, given: Keywords, study: Study, structure: Structure, mass: Concept, shapes: Concept | None
) -> Concept:
    if "TYPE_APPUI" in part:
        supports = {"MONO_APPUI": "OUI"} if part["TYPE_APPUI"] == "MONO" else {"MODE_STAT": shapes}
        where = passed_on(part, "DIRECTION", *NAMED_NODES)
        return call(calc_char_seisme, part, study, "the seismic force", MATR_MASS=mass, **supports, **where)
    loads = list(dict.fromkeys([*given["CHARGE"], part["CHARGE"]]))
    if any(load.history for load in loads):
        raise part.error("CHARGE", "a load depends on time", "give its variation as FONC_MULT")
    if len(part["CHARGE"].constraints.values) and part["CHARGE"] not in given["CHARGE"]:
        raise part.error("CHARGE", "this load has supports or links", "give it to the CHARGE of the command too")
    with explaining_gaps(given):
        return Concept(part.concept("CHARGE").nom, "cham_no", LoadVector.of(structure, loads).on(mass.value.space))


def _moves_supports(part: Keywords, given: Keywords) -> bool:
    return part["TYPE_APPUI"] == "MULTI" and given["TYPE_CALCUL"] == "TRAN"


def _excitation(part: Keywords, given: Keywords, **force: Concept) -> Factor:
    supports = (
        {"MULT_APPUI": "OUI", **passed_on(part, "DIRECTION", *NAMED_NODES)} if _moves_supports(part, given) else {}
    )
    return Factor({**passed_on(part, *HISTORIES), **supports, **force}, part.site)


def _cut_off(given: Keywords) -> float:
    """The highest frequency that the study is about."""
    if "BANDE_ANALYSE" in given:
        return float(given["BANDE_ANALYSE"][-1])
    found = [0.0] if given["TYPE_CALCUL"] == "TRAN" else []
    for part in given["EXCIT"]:
        function = part[keyword] if (keyword := part.which("FONC_MULT", "FONC_MULT_C", "ACCE")) else None
        if given["TYPE_CALCUL"] == "HARM":
            frequencies = (
                function.abscissae if isinstance(function, Curve) else given["FREQ"] or given["LIST_FREQ"].values
            )
            found.append(max(frequencies))
        elif isinstance(function, Curve):
            with part.blame(keyword):
                found.append(bandwidth(function, given["PCENT_COUP"] / 100))
        elif function is not None and function.parameters:
            raise part.error(keyword, "the frequencies in a formula are not known", "give BANDE_ANALYSE")
    if not max(found):
        raise given.error("BANDE_ANALYSE", "no EXCIT tells up to what frequency to go", "give BANDE_ANALYSE")
    note(f"The cut-off frequency of the excitations is {max(found):.6g} Hz.")
    return float(max(found))


def _defaults(given: Keywords) -> dict[str, Any]:
    """Those of a transient that are not DYNA_VIBRA's."""
    if given["TYPE_CALCUL"] == "HARM":
        return {}
    increment, on_modes = given["INCREMENT"], given["BASE_CALCUL"] == "GENE"
    scheme = {
        "SCHEMA": ["DEVOGE" if on_modes else "NEWMARK"],
        **(passed_on(given["SCHEMA_TEMPS"]) if "SCHEMA_TEMPS" in given else {}),
    }
    instants = {"VERI_PAS": "NON", **passed_on(increment)}
    if not increment.which("PAS", "LIST_INST"):
        instants["PAS"] = 1 / (STEPS_PER_PERIOD * _cut_off(given))
        if scheme["SCHEMA"][0] in ("NEWMARK", "DIFF_CENTRE", "EXACT"):
            alarm(
                "STEP_ASSUMED",
                f"As in Code_Aster, PAS is {instants['PAS']:.3g}: {STEPS_PER_PERIOD} steps in a period of the cut-off "
                "frequency, where an accurate response needs 20 or more. Give PAS.",
            )
    return {"SCHEMA_TEMPS": scheme, "INCREMENT": Factor(instants, increment.site)}


def _on_modes(
    given: Keywords,
    study: Study,
    structure: Structure,
    matrices: dict[str, Concept],
    forces: list[Concept],
    settings: dict[str, Any],
) -> Response:
    damped = _damped(given, structure, matrices)
    low, high = (0.0, *given["BANDE_ANALYSE"])[-2:] if "BANDE_ANALYSE" in given else (0.0, 2 * _cut_off(given))
    if high <= low:
        raise given.error("BANDE_ANALYSE", f"the band runs from {low:g} to {high:g} Hz", "give rising bounds")
    basis = basis_of(given, study, matrices, (low, high), [force.value for force in forces])
    study.publish(given, "BASE_RESU", basis.value)
    space = {"BASE": basis, "NUME_DDL_GENE": call(nume_ddl_gene, given, study, "", BASE=basis, STOCKAGE="PLEIN")}

    def projected(vector: Concept, kind: str) -> Concept:
        return call(proj_vect_base, given, study, vector.nom, **space, VECT_ASSE=vector, TYPE_VECT=kind)

    for name, matrix in damped.items():
        settings[name] = call(proj_matr_base, given, study, matrix.nom, **space, MATR_ASSE=matrix)
    settings["EXCIT"] = [
        _excitation(part, given, VECT_ASSE_GENE=projected(force, "FORC"))
        for part, force in zip(given["EXCIT"], forces, strict=True)
    ]
    if (damping := given["AMORTISSEMENT"]) and damping["TYPE_AMOR"] == "MODAL":
        settings["AMOR_MODAL"] = passed_on(damping, "AMOR_REDUIT")
    if state := given["ETAT_INIT"]:
        fields = {
            name: projected(_on_model(state, name, structure), name) for name in ("DEPL", "VITE") if name in state
        }
        settings["ETAT_INIT"] = Factor({**passed_on(state), **fields}, state.site)
    amplitudes = call(dyna_vibra, given, study, "the response", **settings)
    study.publish(given, "RESU_GENE", amplitudes.value)
    return _restored(given, study, amplitudes, is_wet=bool(basis.value.system.fluids))


def _on_model(state: Keywords, name: str, structure: Structure) -> Concept:
    field = state[name]
    if field.mesh is not structure.mesh:
        raise state.error(name, "this is not a field of the model's nodes", "make it with CREA_CHAMP, on this mesh")
    carried, lost, _ = field.carried_to(structure.model.numbering)
    if len(lost):
        raise state.error(name, f"the model has no {field.space.describe(lost)}", "give no value there")
    return Concept(state.concept(name).nom, "cham_no", carried)


def _restored(given: Keywords, study: Study, amplitudes: Concept, is_wet: bool) -> Response:
    """The motion is absolute if some supports move on their own, and otherwise relative to the ground."""
    kinds = {part["TYPE_APPUI"] for part in given["EXCIT"]}
    absolute = any(_moves_supports(part, given) for part in given["EXCIT"])
    names = [name for name in ("DEPL", "VITE", "ACCE") if FIELDS[name] in amplitudes.value.fields]
    if "ACCE" in names and "MONO" in kinds and "MULTI" not in kinds:
        names.append("ACCE_ABSOLU")
    if "ACCE" in names and is_wet:
        names.append("PRES")
    wanted = {"NOM_CHAM": names, "MULT_APPUI": "OUI" if absolute else None}
    response: Response = call(rest_gene_phys, given, study, "", RESU_GENE=amplitudes, **wanted).value
    return response
