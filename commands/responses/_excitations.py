"""EXCIT: the forces of DYNA_VIBRA, how they vary, and the motion of the supports."""

import cmath
import math
from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.dynamics.reduction.projection import ModalSpace
from aster_lite.dynamics.reduction.static_correction import physical_load, residual_deflection, with_cavity_pressure
from aster_lite.dynamics.responses.excitation import (
    Excitation,
    Factor,
    GeneralisedForce,
    QuasiStaticTerm,
    SeismicForce,
    support_shape,
)
from aster_lite.errors import listing
from aster_lite.functions.functions import Function
from aster_lite.journal import alarm, note
from aster_lite.language.keywords.declarations import Block, Complex, Integer, Real, Ref, Yes, YesNo
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one, exactly_one
from aster_lite.mesh.vectors import unit
from aster_lite.model.fields import Field
from aster_lite.model.loads.load import LoadVector
from aster_lite.model.matrices import Matrix
from aster_lite.model.model import Structure
from aster_lite.model.numbering import Numbering

from .._shared.agreement import same_unknowns
from .._shared.places import NAMED_NODES, members
from .._shared.structure import explaining_gaps
from ..functions._kinds import COMPLEX_FUNCTIONS, FUNCTIONS
from ..matrices._vectors import warn_of_unheld_values

FORCES = ("VECT_ASSE", "VECT_ASSE_GENE", "CHARGE", "NUME_ORDRE")
SUPPORT_HISTORIES = {"displacement": "DEPL", "velocity": "VITE", "acceleration": "ACCE"}
CORRECTION_HISTORIES = {"velocity": "D_FONC_DT", "acceleration": "D_FONC_DT2"}

DIRECTION = Real("How the supports move: three translations, then perhaps three rotations.", sizes=(2, 3, 6))

EXCIT = Block(
    "A force and its factor, which is 1 by default.",
    {
        "VECT_ASSE": Ref("A physical vector. The factor scales the displacements that it imposes too.", "cham_no"),
        "VECT_ASSE_GENE": Ref("A generalised vector.", "vect_asse_gene"),
        "CHARGE": Ref("A load, in place of a vector.", "char_meca"),
        "NUME_ORDRE": Integer("The generalised coordinate that takes a unit force.", at_least=1),
        "FONC_MULT": Ref("A function of INST, or of FREQ.", FUNCTIONS),
        "COEF_MULT": Real("A constant factor, in place of FONC_MULT."),
        "FONC_MULT_C": Ref("Harmonic: a complex function of FREQ, in place of FONC_MULT.", COMPLEX_FUNCTIONS),
        "COEF_MULT_C": Complex("Harmonic: a complex constant, in place of FONC_MULT."),
        "PHAS_DEG": Real("Harmonic: a phase lead, in degrees.", default=0.0),
        "PUIS_PULS": Integer("Harmonic: a power of the angular frequency.", default=0),
        "ACCE": Ref("Transient: the acceleration of the supports, in place of FONC_MULT.", FUNCTIONS),
        "VITE": Ref("With MULT_APPUI: the velocity of the supports.", FUNCTIONS),
        "DEPL": Ref("With MULT_APPUI: the displacement of the supports.", FUNCTIONS),
        "MULT_APPUI": YesNo("Keep the motion of these supports, to add it to the relative response.", default="NON"),
        "DIRECTION": DIRECTION,
        **NAMED_NODES,
        "CORR_STAT": Yes("Keep the static deflection that the basis misses, to add it when the response is restored."),
        "D_FONC_DT": Ref("With CORR_STAT: the derivative of the factor, for VITE.", FUNCTIONS),
        "D_FONC_DT2": Ref("With CORR_STAT: the second derivative of the factor, for ACCE.", FUNCTIONS),
    },
    [exactly_one(*FORCES), at_most_one("FONC_MULT", "COEF_MULT", "FONC_MULT_C", "COEF_MULT_C", "ACCE")],
    many=True,
)


def direction_of(given: Keywords) -> Floats:
    """(6,), of unit length."""
    values = given.require("DIRECTION", "a motion of the supports")
    with given.blame("DIRECTION"):
        return unit(np.pad(values, (0, 6 - len(values))))


def moved_supports(given: Keywords, holder: Keywords) -> Field:
    """The static shape, from the MODE_STAT of ``given``, for the nodes and the DIRECTION of ``holder``."""
    static = given.require("MODE_STAT", "a motion of some supports")
    if not len(nodes := members(holder, static.mesh, *NAMED_NODES)):
        raise holder.error("GROUP_NO", "this keyword is missing, and MODE_STAT needs it", "name the supports that move")
    direction = direction_of(holder)
    with given.blame("MODE_STAT"):
        return Field(static.space, support_shape(static, nodes, direction))


def function_of(given: Keywords, keyword: str, variable: str, rank: int = 0) -> Function:
    """A function of ``variable`` alone, or a constant."""
    concept = given.raw(keyword)[rank]
    function: Function = concept.value
    if others := [name for name in function.parameters if name != variable]:
        raise given.error(keyword, f"{concept.nom} depends on {listing(others)}", f"make it a function of {variable}")
    return function


def excitations_of(given: Keywords, structure: Structure | None, span: Floats) -> tuple[Excitation, ...]:
    """``span`` holds the first and the last of the instants, or of the frequencies."""
    found = []
    for rank, part in enumerate(given["EXCIT"]):
        force = with_cavity_pressure(_force(given, part, structure))
        if given["TYPE_CALCUL"] == "HARM":
            found.append(Excitation(force, _harmonic_factor(part, span)))
            continue
        if np.iscomplexobj(force.values):
            raise part.error(part.which(*FORCES), "the vector is complex", "give a real one to a transient")
        excitation = Excitation(force, _factor(part, part.which("FONC_MULT", "ACCE", "COEF_MULT"), "INST", span))
        if part["MULT_APPUI"]:
            excitation = replace(excitation, support=_support(given, part, excitation))
        elif idle := [name for name in ("DEPL", "VITE", "DIRECTION", *NAMED_NODES) if name in part]:
            alarm(
                "KEYWORD_WITHOUT_EFFECT",
                f"Without MULT_APPUI='OUI', the EXCIT of line {part.location().line} does not use {listing(idle)}, "
                "and the motion of its supports cannot be added to the response.",
            )
        if "CORR_STAT" in part:
            excitation = replace(excitation, correction=_correction(given, part, excitation, rank))
        found.append(excitation)
    if given["TYPE_CALCUL"] == "TRAN":
        given.ignore("MODE_STAT")  # it serves only the excitations that have MULT_APPUI
    if isinstance(space := given["MATR_RIGI"].space, Numbering):
        held = [part for each in found if isinstance(each.force, LoadVector) for part in each.force.supports]
        warn_of_unheld_values(space, held, "Give that load to an EXCIT too, as its CHARGE or in its VECT_ASSE.")
    return tuple(found)


def _force(given: Keywords, part: Keywords, structure: Structure | None) -> Field:
    keyword, stiffness = part.which(*FORCES), given["MATR_RIGI"]
    space = stiffness.space
    if keyword == "NUME_ORDRE":
        if isinstance(space, Numbering) or part[keyword] > space.size:
            remedy = "use it with generalised matrices" if isinstance(space, Numbering) else f"give 1 to {space.size}"
            raise part.error(keyword, f"there is no generalised coordinate {part[keyword]}", remedy)
        return Field(space, np.eye(space.size)[part[keyword] - 1])
    same_unknowns([(given, "MATR_RIGI"), (part, keyword)])
    force = part[keyword]
    if keyword == "CHARGE":
        if force.history:
            raise part.error(keyword, "this load depends on time", "give its variation as FONC_MULT")
        with explaining_gaps(given):
            force = LoadVector.of(structure or given.require("MODELE", "CHARGE"), [force])
    if isinstance(force, LoadVector) and not set(force.supports) <= set(space.relations):
        message = f"{part.concept(keyword).nom} has supports that {given.concept('MATR_RIGI').nom} lacks"
        raise part.error(keyword, message, "give that load to the matrices too")
    if keyword == "VECT_ASSE_GENE" and not isinstance(force, GeneralisedForce):
        alarm(
            "VECTOR_TYPE",
            f"{part.concept(keyword).nom} holds the amplitudes of a motion, and serves as a force. Project a force "
            "with TYPE_VECT='FORC'.",
        )
    assert isinstance(force, Field)
    return force


def _factor(part: Keywords, keyword: str, variable: str, span: Floats) -> Factor:
    if not keyword or keyword.startswith("COEF"):
        return Factor(part[keyword] if keyword else 1.0)
    factor = Factor(1.0, function_of(part, keyword, variable))
    with part.blame(keyword):
        factor(span)  # a function that stops short is put down to its own line
    return factor


def _harmonic_factor(part: Keywords, span: Floats) -> Factor:
    factor = _factor(part, part.which("FONC_MULT", "FONC_MULT_C", "COEF_MULT", "COEF_MULT_C"), "FREQ", span)
    if part["PUIS_PULS"] < 0 and not span.all():
        raise part.error("PUIS_PULS", "a negative power has no value at 0 Hz", "leave that frequency out")
    phase = cmath.rect(1.0, math.radians(part["PHAS_DEG"]))
    return replace(factor, coefficient=factor.coefficient * phase, power=part["PUIS_PULS"])


def _histories(part: Keywords, keywords: dict[str, str]) -> dict[str, Factor]:
    return {name: Factor(1.0, function_of(part, key, "INST")) for name, key in keywords.items() if key in part}


def _support(given: Keywords, part: Keywords, excitation: Excitation) -> QuasiStaticTerm:
    shape, source = moved_supports(given, part), excitation.source()
    if source and not source.space.matches(shape.space):
        raise given.error(
            "MODE_STAT", "its shapes and the force have different unknowns", "build both on one numbering"
        )
    if isinstance(source, SeismicForce) and np.abs(source.motion - shape.values).max() > 1e-6:
        alarm(
            "SUPPORTS_DIFFER",
            f"The EXCIT of line {part.location().line} moves other supports, or in another direction, than its "
            "vector was made for. Give it the nodes and the DIRECTION of its CALC_CHAR_SEISME.",
        )
    return QuasiStaticTerm(shape, {"acceleration": excitation.factor, **_histories(part, SUPPORT_HISTORIES)})


def _correction(given: Keywords, part: Keywords, excitation: Excitation, rank: int) -> QuasiStaticTerm:
    """The static deflection is computed from the force. That of MODE_CORR must agree with it, whatever its sign."""
    space, force = given["MATR_RIGI"].space, excitation.force
    stiffness: Matrix | None = space.basis.stiffness if isinstance(space, ModalSpace) else None
    if not (isinstance(force, GeneralisedForce) and stiffness and isinstance(stiffness.space, Numbering)):
        raise part.error("CORR_STAT", "this force is not projected on physical modes", "use PROJ_VECT_BASE")
    if (load := physical_load(force)) is None:
        message = "the force of the fluid on the wall is not known for this motion"
        raise part.error("CORR_STAT", message, "shake all the supports as one, or take more modes instead")
    with part.blame("CORR_STAT"):
        whole, residual = residual_deflection(space.basis, stiffness, load)
    if "MODE_CORR" in given and force.fluid_terms:
        given.ignore("MODE_CORR")
        note(f"MODE_CORR knows no fluid, so the deflection under EXCIT {rank + 1} is not compared with it.")
    elif "MODE_CORR" in given:
        shapes = given["MODE_CORR"].fields["displacement"]
        theirs = shapes.values[:, rank] if shapes.space.matches(stiffness.space) and rank < len(shapes.values.T) else 0
        gaps = [np.abs(whole - sign * theirs).max() for sign in (1, -1)]
        if min(gaps) > 1e-4 * np.abs(whole).max():
            message = f"its shape {rank + 1} is not the static deflection under EXCIT {rank + 1}"
            raise given.error("MODE_CORR", message, "leave MODE_CORR out: the deflection is computed from the force")
        if gaps[1] < gaps[0]:
            note(f"Shape {rank + 1} of MODE_CORR is opposite to the deflection under its force, and is turned over.")
    histories = {"displacement": excitation.factor, **_histories(part, CORRECTION_HISTORIES)}
    return QuasiStaticTerm(Field(stiffness.space, residual), histories)
