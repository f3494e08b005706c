from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.dynamics.reduction.recovery import with_absolute_motion
from aster_lite.dynamics.responses.fluid_checks import check_wet_response
from aster_lite.dynamics.responses.harmonic import harmonic_response
from aster_lite.dynamics.responses.response import MOTION, Equations, HarmonicResponse, Response
from aster_lite.dynamics.responses.sweeps import appended
from aster_lite.dynamics.seismic.sloshing import response_peaks
from aster_lite.dynamics.seismic.strength import report_ground_motions
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Harmless, Integer, Real, Ref, Yes, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one, exactly_one, excludes, needs
from aster_lite.language.study.state import Study
from aster_lite.model.acoustic_checks import check_open_ends, has_fluid_unknowns
from aster_lite.model.loads.acoustic import IMPEDANCE
from aster_lite.model.model import Structure

from .._shared.agreement import places, same_supports, same_unknowns
from .._shared.damping import FLUID_DAMPING
from .._shared.results import FIELDS
from .._shared.sloshing import SLOSHING, centre_of, report_tank
from .._shared.solver import SOLVER
from .._shared.structure import OPTIONAL_STRUCTURE, STRUCTURE, amended, structure_if_given
from ..matrices._kinds import GENERALISED
from ..matrices._roles import check_roles
from ._damping import damping_of, physical_dampers, sloshing_modes
from ._excitations import EXCIT, excitations_of
from ._time import TRANSIENT, grid_of, initial_state, transient

MATRICES = ("MATR_RIGI", "MATR_MASS", "MATR_AMOR", "MATR_IMPE_PHI")
KINDS = f"matr_asse_depl_r matr_asse_depl_c {GENERALISED}"
RESULTS = {"TRAN PHYS": "dyna_trans", "HARM PHYS": "dyna_harmo", "TRAN GENE": "tran_gene", "HARM GENE": "harm_gene"}


@command(
    {
        "TYPE_CALCUL": Choice("Harmonic or transient.", "HARM TRAN", required=True),
        "BASE_CALCUL": Choice("On physical or generalised matrices.", "PHYS GENE", required=True),
        "MATR_RIGI": Ref("The stiffness. Its supports apply.", KINDS, required=True),
        "MATR_MASS": Ref("The mass.", KINDS, required=True),
        "MATR_AMOR": Ref("The viscous damping.", KINDS),
        "MATR_IMPE_PHI": Ref("Harmonic: the impedances of fluid elements, from IMPE_MECA and ONDE_FLUI.", KINDS),
        "AMOR_MODAL": Block(
            "Damping ratios: of each generalised coordinate or, in a physical transient, of the modes of MODE_MECA.",
            {
                "AMOR_REDUIT": Real("The ratio of each mode. The last one repeats.", many=True),
                "LIST_AMOR": Ref("The damping ratios of the modes, as a list.", "listr8"),
                "AMOR_FLUIDE": FLUID_DAMPING,
                "MODE_MECA": Ref("On physical matrices: the modes to damp, beside any MATR_AMOR.", "mode_meca"),
                "NB_MODE": Integer("How many of the first of them. By default all.", at_least=1),
            },
            [exactly_one("AMOR_REDUIT", "LIST_AMOR")],
        ),
        "BALLOTTEMENT": SLOSHING,
        "EXCIT": EXCIT,
        **OPTIONAL_STRUCTURE,
        "FREQ": Real("Harmonic: the frequencies, in Hz.", many=True, at_least=0),
        "LIST_FREQ": Ref("Harmonic: the frequencies, as a list.", "listr8"),
        "NOM_CHAM": Choice("Harmonic: the fields to store.", "DEPL VITE ACCE", many=True),
        "TOUT_CHAM": Yes("Harmonic: store DEPL, VITE and ACCE. This is the default.", harmless=True),
        **TRANSIENT,
        "MODE_STAT": Ref("For MULT_APPUI: the static shapes of the supports.", "mode_meca"),
        "MODE_CORR": Ref("For CORR_STAT: the deflection under each EXCIT. It is only checked.", "mode_meca mult_elas"),
        "SOLVEUR": SOLVER,
        "IMPRESSION": Harmless("What to print."),
        "TRAITEMENT_NONL": Harmless("Nothing is nonlinear."),
        "VITESSE_VARIABLE": Choice("Nothing spins.", "NON", refused="OUI", harmless=True),
        **unsupported("COMPORTEMENT VERI_CHOC COUPLAGE_EDYOS", "only linear responses are supported"),
        "RESULTAT": Ref("Harmonic: an earlier sweep, to which these frequencies are added.", "dyna_harmo harm_gene"),
        **unsupported("OBSERVATION", "read the result with RECU_FONCTION"),
        **unsupported("ACCE_ROTA BASE_ELAS_FLUI ENERGIE EXCIT_RESU MATR_GYRO MATR_RIGY NUME_VITE_FLUI VITE_ROTA"),
    },
    [
        exactly_one("FREQ", "LIST_FREQ", when="TYPE_CALCUL=HARM"),
        needs("TYPE_CALCUL=HARM", "EXCIT"),
        needs("TYPE_CALCUL=TRAN", "INCREMENT"),
        excludes("TYPE_CALCUL=HARM", *TRANSIENT),
        excludes("TYPE_CALCUL=TRAN", "FREQ", "LIST_FREQ", "NOM_CHAM", "MATR_IMPE_PHI", "RESULTAT", "reuse"),
        at_most_one("MATR_AMOR", "AMOR_MODAL", when="TYPE_CALCUL=HARM"),
        at_most_one("NOM_CHAM", "TOUT_CHAM"),
    ],
    returns=lambda given: RESULTS[f"{given['TYPE_CALCUL']} {given['BASE_CALCUL']}"],
    solves=True,
    reuses="RESULTAT",
    example="""
        shaken = DYNA_VIBRA(
            TYPE_CALCUL='TRAN',
            BASE_CALCUL='GENE',
            MATR_MASS=m,
            MATR_RIGI=k,
            AMOR_MODAL=_F(AMOR_REDUIT=0.02),
            SCHEMA_TEMPS=_F(SCHEMA='EXACT'),
            INCREMENT=_F(INST_FIN=20.0, PAS=0.005),
            EXCIT=_F(VECT_ASSE_GENE=shaking, FONC_MULT=record),
        )
    """,
)
def dyna_vibra(given: Keywords, study: Study) -> Response:
    """Compute a linear response, harmonic or transient. The matrices need not be symmetric."""
    _check_matrices(given)
    if given["TYPE_CALCUL"] == "HARM":
        frequencies = np.array(given["FREQ"] or given["LIST_FREQ"].values)
        if frequencies.min() < 0:
            raise given.error("LIST_FREQ", f"found {frequencies.min():g}", "give no negative frequency")
        equations = _equations(given, np.array([frequencies.min(), frequencies.max()]))
        names = [FIELDS[name] for name in given["NOM_CHAM"]] or MOTION
        response: Response = harmonic_response(equations, frequencies, names)
    else:
        initial, resumed = initial_state(given)
        grid = grid_of(given, resumed)
        equations = _equations(given, np.array([grid.start, grid.end]))
        response = transient(given, equations, grid, initial)
        report_ground_motions(response)
    if (modes := sloshing_modes(given)) and "displacement" in response.fields:
        report_tank(given, study, response_peaks(response, modes, centre_of(given)), ["MAXI"])
    if given["BASE_CALCUL"] == "PHYS":
        response = replace(with_absolute_motion(response), structure=_structure(given))
    else:
        check_wet_response(response)
    return _after_earlier_sweep(given, response)


def _after_earlier_sweep(given: Keywords, response: Response) -> Response:
    if not (keyword := given.which("RESULTAT", "reuse")):
        return response
    earlier = given[keyword]
    if not isinstance(earlier, HarmonicResponse) or not earlier.equations.space.matches(response.equations.space):
        message = f"{given.concept(keyword).nom} is not a sweep on the unknowns of these matrices"
        raise given.error(keyword, message, "give the new result its own name")
    with given.blame(keyword):
        return appended(earlier, response)


def _check_matrices(given: Keywords) -> None:
    same_supports(places(given, *MATRICES))
    if ("gene" in given.concept("MATR_RIGI").kind) != (given["BASE_CALCUL"] == "GENE"):
        message = f"{given.concept('MATR_RIGI').nom} is a {given.concept('MATR_RIGI').kind}"
        raise given.error("BASE_CALCUL", message, "give 'PHYS' with physical matrices, 'GENE' with generalised ones")
    if given["MATR_MASS"].quantity == "stiffness" and "mass" in given["MATR_RIGI"].quantity:
        raise given.error("MATR_MASS", "this is a stiffness, and MATR_RIGI is a mass", "exchange them")
    check_roles(given, "MATR_RIGI", "MATR_MASS")
    if has_fluid_unknowns(space := given["MATR_RIGI"].space):
        check_open_ends(space)
    for name in filter(given.__contains__, MATRICES):
        if given[name].quantity and (given[name].quantity == IMPEDANCE) != (name == "MATR_IMPE_PHI"):
            message = f"{given.concept(name).nom} is a matrix of {given[name].quantity}"
            raise given.error(name, message, "give the impedance, and nothing else, as MATR_IMPE_PHI")
        if given[name].is_complex and given["TYPE_CALCUL"] == "TRAN":
            raise given.error(name, "a complex matrix has no meaning in time", "give the damping as a real MATR_AMOR")


def _structure(given: Keywords) -> Structure | None:
    """That of the matrices, with whatever the deck gives instead. A generalised response accepts and ignores it."""
    known: Structure | None = given["MATR_RIGI"].structure or given["MATR_MASS"].structure
    if not given.which(*STRUCTURE) or given["BASE_CALCUL"] == "GENE":
        given.ignore(*STRUCTURE)
        return known
    same_unknowns(places(given, "MATR_RIGI", "MODELE"))
    return amended(given, known, "MATR_RIGI") if known else structure_if_given(given)


def _equations(given: Keywords, span: Floats) -> Equations:
    excitations = excitations_of(given, _structure(given), span)
    if given["BASE_CALCUL"] == "PHYS" and "AMOR_MODAL" in given:
        return Equations(
            given["MATR_RIGI"],
            given["MATR_MASS"],
            given["MATR_AMOR"],
            excitations,
            modal_dampers=physical_dampers(given),
        )
    return Equations(given["MATR_RIGI"], given["MATR_MASS"], damping_of(given), excitations, given["MATR_IMPE_PHI"])
