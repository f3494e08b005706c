from dataclasses import replace

import numpy as np

from aster_lite.arrays import Indices, Values
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.reduction.projection import ModalSpace
from aster_lite.dynamics.responses.excitation import SeismicForce
from aster_lite.dynamics.responses.response import Response
from aster_lite.journal import alarm, tracked
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Complex, Integer, Real, Ref, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one, at_most_one
from aster_lite.language.study.state import Study
from aster_lite.model.cell_fields import CellField
from aster_lite.model.coupling.fluid_terms import are_known
from aster_lite.model.families import CurvedShell, Facet
from aster_lite.model.fields import Field
from aster_lite.model.numbering import Numbering
from aster_lite.results.postprocessing import Derivation, derive, is_linear
from aster_lite.results.result import Result
from aster_lite.results.states import State

from .._shared.places import CELLS, cells_of
from .._shared.results import FIELDS, PHYSICAL_RESULTS
from .._shared.steps import ONE_WAY_TO_STEPS, STEPS, steps_of
from .._shared.structure import OPTIONAL_STRUCTURE, explaining_gaps, structure_for
from ..functions._kinds import COMPLEX_FUNCTIONS, FUNCTIONS
from ..loads._kinds import LOADS
from ._moving_supports import warn_of_relative_motion
from ._reaction_departures import announce_reactions


def _fields(help: str, stems: str, others: str = "", refused: str = "") -> Choice:
    placed = [f"{stem}_{place}" for stem in stems.split() for place in ("ELGA", "ELNO", "NOEU")]
    return Choice(help, " ".join([*placed, *others.split()]), refused=refused, many=True)


OPTIONS = {
    "CONTRAINTE": _fields(
        "SIGM: stresses. EFGE: section forces. SIEF: either, from the strain alone. SIPO: stresses of beams. "
        "SIPM: their least and greatest axial stress.",
        "SIGM SIEF EFGE",
        "SIPO_ELNO SIPO_NOEU SIPM_ELNO",
        refused="SIRO_ELEM",
    ),
    "DEFORMATION": _fields(
        "As tensor terms. EPSI: strains. DEGE: the stretch, curvature and shear of shells.", "EPSI DEGE"
    ),
    "CRITERES": _fields("Von Mises, Tresca and principal values, of stresses or of strains.", "SIEQ EPEQ"),
    "FORCE": _fields("K u, or the reactions K u + M a - loads.", "", "FORC_NODA REAC_NODA"),
    "ENERGIE": _fields(
        "The strain or the kinetic energy of each cell.",
        "",
        "EPOT_ELEM ECIN_ELEM",
        refused="ENEL_ELEM ENEL_ELGA ENEL_ELNO ENEL_NOEU ETOT_ELEM",
    ),
    "ACOUSTIQUE": _fields("The sound level in fluid elements, in dB.", "", "PRME_ELNO", refused="PRAC_ELNO INTE_ELNO"),
    "THERMIQUE": _fields("-LAMBDA grad TEMP.", "FLUX", refused="ETHE_ELEM HYDR_NOEU SOUR_ELGA TEMP_ELGA"),
}
MULTIPLIERS = ("COEF_MULT", "COEF_MULT_C", "FONC_MULT", "FONC_MULT_C")
UNBALANCED = 0.1
"""The share of the reactions that may stay at free nodes without an alarm."""


@command(
    {
        "RESULTAT": Ref("The result.", PHYSICAL_RESULTS, required=True),
        **OPTIONS,
        **OPTIONAL_STRUCTURE,
        **CELLS,
        **STEPS,
        "EXCIT": Block(
            "The loads that reactions and beam forces count, in place of those of the result.",
            {
                "CHARGE": Ref("A load.", LOADS, required=True),
                "COEF_MULT": Real("Its factor."),
                "FONC_MULT": Ref("The factor of the load, as a function of INST or of FREQ.", FUNCTIONS),
                "COEF_MULT_C": Complex("Harmonic: a complex factor, in place of COEF_MULT."),
                "FONC_MULT_C": Ref("Harmonic: a complex function, in place of FONC_MULT.", COMPLEX_FUNCTIONS),
                "PHAS_DEG": Real("Harmonic: a phase lead, in degrees.", default=0.0),
                "PUIS_PULS": Integer("Harmonic: a power of the angular frequency.", default=0, at_least=0),
                "TYPE_CHARGE": Choice("It keeps its direction.", "FIXE_CSTE", harmless=True),
            },
            [at_most_one(*MULTIPLIERS)],
            many=True,
        ),
        **unsupported("CHAM_UTIL VARI_INTERNE PROPRIETES"),
    },
    [at_least_one(*OPTIONS), ONE_WAY_TO_STEPS],
    returns=lambda given: given.concept("RESULTAT").kind,
    reuses="RESULTAT",
    example="static = CALC_CHAMP(reuse=static, RESULTAT=static, CRITERES='SIEQ_NOEU', FORCE='REAC_NODA')",
)
def calc_champ(given: Keywords, study: Study) -> Result:
    """Add derived fields to a result.

    _ELGA is at quadrature points, _ELNO at the nodes of each cell, and _NOEU the mean of those at each node.
    """
    result: Result = given["RESULTAT"]
    structure, steps = structure_for(given, result), np.unique(steps_of(given, result))
    cells = cells_of(given, structure.mesh) if given.which(*CELLS) else None
    picked = result if len(steps) == len(result) else result.take(steps)
    state = State(_under_excit(given, picked) if "EXCIT" in given else picked, structure, cells)
    if "REAC_NODA" in given["FORCE"]:
        if are_known(result.fluid_terms):
            state = _wet(state)
        announce_reactions(state)
    warn_of_relative_motion(result)
    wanted = [(keyword, name) for keyword in OPTIONS for name in dict.fromkeys(given[keyword])]
    for keyword, name in tracked(wanted, "Derived fields", len(wanted)):
        with given.blame(keyword), explaining_gaps(given):
            found = derive(state, FIELDS[name])
        if found is None:
            alarm("FIELD_NOT_COMPUTED", f"None of these elements has {name}, so the result does not get it.")
            continue
        if name == "REAC_NODA" and isinstance(found, Field) and not are_known(result.fluid_terms):
            _check_balance(state, found)
        result = _stored(result, name, steps, found)
        if not is_linear(FIELDS[name]):
            again = Derivation(FIELDS[name], structure, cells)
            result = replace(result, recipes={**result.recipes, FIELDS[name]: again})
        if name == "ECIN_ELEM":
            _warn_of_kinetic_shares(state)
    return result


def _warn_of_kinetic_shares(state: State) -> None:
    model = state.structure.model
    if len(model.cells(family=Facet)) and state.squared_angular_frequencies is not None:
        alarm(
            "SHARES_TIMES_OMEGA2",
            "As in Code_Aster, MEMBRANE and FLEXION of ECIN_ELEM are not shares of TOTALE, but shares times "
            "OMEGA2. Divide them by it.",
        )
    if len(model.cells(family=CurvedShell)):
        alarm(
            "SHARES_REPEAT_TOTAL",
            "As in Code_Aster, MEMBRANE and FLEXION of the ECIN_ELEM of COQUE_3D only repeat TOTALE, and NORM_MODE "
            "does not scale them. Use TOTALE alone.",
        )


def _wet(state: State) -> State:
    """A fluid pushes in ways that a few dry modes do not span, and the supports must bear that part too."""
    result = state.result
    has_inertia = "acceleration" in result.fields or state.squared_angular_frequencies is not None
    space = result.equations.space if isinstance(result, Response) and has_inertia else None
    on_one_structure = isinstance(space, ModalSpace) and isinstance(space.basis.space, Numbering)
    same_unknowns = isinstance(result, Response | Modes) and state.structure.model.numbering.matches(result.space)
    if same_unknowns and (on_one_structure or (isinstance(result, Modes) and result.system.fluids)):
        return replace(state, rebalanced=True)
    alarm(
        "REACTIONS_TRUNCATED",
        "The part of the fluid's forces that the dry modes do not span stays at the wall's nodes, and the reactions "
        "at the supports lack it. Sum REAC_NODA over all the nodes for the whole force.",
    )
    return state


def _check_balance(state: State, reactions: Field) -> None:
    """What the modes of a response leave out stays at the free nodes, as in Code_Aster."""
    result = state.result
    if state.cells is not None or not isinstance(result, Response) or isinstance(result.equations.space, Numbering):
        return
    numbering = result.fields["displacement"].numbering
    if not numbering.matches(reactions.space) or not len(held := np.unique(numbering.constraints.matrix.indices)):
        return
    borne = numbering.translations[held].T @ reactions.values[held]
    missing = np.abs(numbering.translations.T @ reactions.values - borne).max()
    if missing > UNBALANCED * np.abs(reactions.values[held][numbering.translations[held].any(axis=1)]).sum(0).max():
        alarm(
            "REACTIONS_TRUNCATED",
            f"The supports bear a force of up to {np.abs(borne).max():.4g}, and another {missing:.4g} stays at the "
            "free nodes: the modes do not span the load, or damping bears it. Take more modes, use CORR_STAT, or "
            "sum REAC_NODA over all the nodes for the whole force.",
        )


def _under_excit(given: Keywords, result: Result) -> Result:
    for part in given["EXCIT"]:
        if part["CHARGE"].mesh is not result.mesh:
            raise part.error("CHARGE", "this load and the result lie on different meshes", "build both on one mesh")
    factors = np.column_stack([_factors(part, result) for part in given["EXCIT"]])
    loads = tuple(part["CHARGE"] for part in given["EXCIT"])
    if "REAC_NODA" in given["FORCE"] and any(isinstance(load, SeismicForce) for load in result.loads):
        alarm(
            "SEISMIC_FORCE_REPLACED",
            "EXCIT takes the place of the seismic force, so these reactions lack the inertia that goes with the "
            "acceleration of the supports. Leave EXCIT out: the result knows its loads.",
        )
    return replace(result, loads=loads, parameters={**result.parameters, "load_factors": factors})


def _factors(given: Keywords, result: Result) -> Values:
    """(steps,)."""
    variable, parameter = ("INST", "time") if result.abscissa == "time" else ("FREQ", "frequency")
    at, keyword = result.parameters.get(parameter, np.zeros(len(result))), given.which(*MULTIPLIERS)
    with given.blame(keyword):
        factors = given[keyword].evaluate({variable: at}) if "FONC" in keyword else given.get(keyword, 1.0)
    if any(np.iscomplexobj(field.values) for field in result.fields.values()):
        return factors * np.exp(1j * np.radians(given["PHAS_DEG"])) * (2 * np.pi * at) ** given["PUIS_PULS"]
    if keyword.endswith("_C"):
        raise given.error(keyword, "the result is real", "give a real factor")
    return np.broadcast_to(factors, len(result))


def _stored(result: Result, name: str, steps: Indices, new: Field | CellField) -> Result:
    """Other steps keep what they had, if it lies on the same cells."""
    key = FIELDS[name]
    if not len(others := np.setdiff1d(result.steps_with(key), steps)):
        return result.with_derived(key, steps, new)
    together = np.concatenate([steps, others])
    if joined := _joined(new, result.take(others).derived[key]):
        return result.with_derived(key, np.sort(together), joined.take(np.argsort(together)))
    alarm("FIELD_REPLACED", f"{name} lay on other cells at {len(others)} other step(s), which no longer have it.")
    return result.with_derived(key, steps, new)


def _joined(first: Field | CellField, second: Field | CellField) -> Field | CellField | None:
    """The steps of both, if they have the same places."""
    if isinstance(first, Field) and isinstance(second, Field) and first.space.matches(second.space):
        return Field(first.space, np.hstack([first.values, second.values]))
    if isinstance(first, CellField) and isinstance(second, CellField) and len(first.parts) == len(second.parts):
        pairs = list(zip(first.parts, second.parts, strict=True))
        if all(np.array_equal(a.block.cells, b.block.cells) and a.components == b.components for a, b in pairs):
            parts = (replace(a, values=np.concatenate([a.values, b.values], axis=-1)) for a, b in pairs)
            return replace(first, parts=tuple(parts))
    return None
