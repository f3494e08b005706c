from dataclasses import replace

import numpy as np

from aster_lite.dynamics.modal.coupled import false_mode_count
from aster_lite.dynamics.modal.modes import RIGID_FREQUENCY, Modes, ModeShapes, eigenvalue_of
from aster_lite.dynamics.modal.rigid_body_modes import report_rigid_body_modes
from aster_lite.dynamics.modal.solve import Verification, natural_modes
from aster_lite.dynamics.responses.fluid_checks import check_wet_mass
from aster_lite.errors import listing
from aster_lite.journal import alarm, departure, note
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import (
    Block,
    Choice,
    Harmless,
    Integer,
    Real,
    Ref,
    YesNo,
    harmless,
    unsupported,
)
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import excludes, needs
from aster_lite.language.study.state import Study
from aster_lite.model.acoustic_checks import has_fluid_unknowns
from aster_lite.model.rigid import require_resistance
from aster_lite.output.listings import mode_listing
from aster_lite.solvers import Band, Everything, Largest, NearEach, Nearest, Selection, Smallest

from .._shared.agreement import places, same_supports
from .._shared.solver import SOLVER
from ..matrices._kinds import GENERALISED
from ..matrices._roles import check_roles
from ._buckling import CALC_CHAR_CRIT, GEOMETRIC, buckle
from ._norms import CRITERION, NORM, PRINTING, normalised, print_shares, shares
from ._search import INVERSE_ITERATION, bounds_of, centre_of, check_found, count_of

MATRICES = f"matr_asse_depl_r matr_asse_depl_c {GENERALISED}"

CALC_FREQ = Block(
    "The frequencies that OPTION refers to.",
    {
        "NMAX_FREQ": Integer(
            "How many modes: by default 10, 1 for PLUS_GRANDE, all for SEPARE and AJUSTE.", at_least=0
        ),
        "FREQ": Real("In Hz: the bounds of a band, the centre, or the targets.", many=True),
        "AMOR_REDUIT": Real("With damping: the damping ratio of each target.", many=True, above=-1, below=1),
        "SEUIL_FREQ": Real("In Hz: below it, a mode is a rigid-body motion.", default=RIGID_FREQUENCY, at_least=0),
        **harmless("NIVEAU_PARALLELISME NMAX_ITER_SHIFT PREC_SHIFT", "Tuning."),
        **unsupported("TABLE_FREQ", "give the bounds as FREQ"),
    },
    default={},
)
SOLVEUR_MODAL = Block(
    "The eigenvalue solver. It is chosen from the problem, and MESSAGE says which one ran.",
    {
        "METHODE": Choice("A hint.", "SORENSEN TRI_DIAG JACOBI QZ", harmless=True),
        **harmless(
            "APPROCHE COEF_DIM_ESPACE DIM_SOUS_ESPACE MODE_RIGIDE NMAX_ITER_AJUSTE NMAX_ITER_BATHE NMAX_ITER_INV "
            "NMAX_ITER_JACOBI NMAX_ITER_ORTHO NMAX_ITER_QR NMAX_ITER_SEPARE NMAX_ITER_SOREN OPTION_INV "
            "PARA_ORTHO_SOREN PREC_AJUSTE PREC_BATHE PREC_INV PREC_JACOBI PREC_LANCZOS PREC_ORTHO PREC_SEPARE "
            "PREC_SOREN TYPE_QZ",
            "Tuning.",
        ),
    },
    harmless=True,
)
VERI_MODE = Block(
    "What the modes must pass.",
    {
        "SEUIL": Real("The largest residual: by default 1e-6, or 1e-2 for PROCHE, SEPARE and AJUSTE.", above=0),
        "STURM": Choice(
            "Count the modes in the range to see that none is missed.", "OUI NON GLOBAL LOCAL", default="OUI"
        ),
        "STOP_ERREUR": YesNo("With 'NON' a failure is only an alarm.", default="OUI"),
        "PREC_SHIFT": Harmless("Tuning."),
    },
    default={},
)


def _kind(given: Keywords) -> str:
    if given["TYPE_RESU"] == "MODE_FLAMB":
        return "mode_flamb"
    stiffness = given.concept("MATR_RIGI").kind
    if "gene" in stiffness:
        return "mode_gene"
    is_complex = stiffness.endswith("_c") or given.concept("MATR_MASS").kind.endswith("_c")
    return "mode_meca_c" if "MATR_AMOR" in given or is_complex else "mode_meca"


@command(
    {
        "MATR_RIGI": Ref("The stiffness. Its supports apply.", MATRICES, required=True),
        "MATR_MASS": Ref("The mass.", MATRICES),
        "MATR_AMOR": Ref("The viscous damping. The modes are then complex.", MATRICES),
        "OPTION": Choice(
            "The lowest or highest modes, those of a band (also SEPARE, AJUSTE), those around a centre, "
            "the nearest to each target, or all.",
            "PLUS_PETITE PLUS_GRANDE BANDE SEPARE AJUSTE CENTRE PROCHE TOUT",
            default="PLUS_PETITE",
        ),
        "CALC_FREQ": CALC_FREQ,
        "STOP_BANDE_VIDE": YesNo("Whether finding no mode is an error.", default="OUI"),
        "VERI_MODE": VERI_MODE,
        "NORM_MODE": Block(
            "Another norm than a largest component of +1.",
            {"NORME": replace(NORM, default="TRAN_ROTA"), "INFO": Harmless("How much to print.")},
        ),
        "FILTRE_MODE": Block(
            "Keep the modes whose share of mass reaches SEUIL in some direction.",
            {"CRIT_EXTR": CRITERION, "SEUIL": Real("The least share.", default=1e-3)},
        ),
        "IMPRESSION": PRINTING,
        "TYPE_RESU": Choice("Vibration, or buckling.", "DYNAMIQUE MODE_FLAMB", default="DYNAMIQUE"),
        "MATR_RIGI_GEOM": GEOMETRIC,
        "CALC_CHAR_CRIT": CALC_CHAR_CRIT,
        "SOLVEUR_MODAL": SOLVEUR_MODAL,
        "SOLVEUR": SOLVER,
        "AMELIORATION": Harmless("Modes are always refined."),
        **harmless("CHAM_MATER CARA_ELEM", "The matrices already know them."),
    },
    [
        needs("TYPE_RESU=DYNAMIQUE", "MATR_MASS"),
        needs("TYPE_RESU=MODE_FLAMB", "MATR_RIGI_GEOM"),
        excludes("TYPE_RESU=DYNAMIQUE", "MATR_RIGI_GEOM", "CALC_CHAR_CRIT"),
        excludes("TYPE_RESU=MODE_FLAMB", "MATR_MASS", "MATR_AMOR", "CALC_FREQ", "FILTRE_MODE"),
    ],
    returns=_kind,
    solves=True,
    example="modes = CALC_MODES(MATR_RIGI=stiffness, MATR_MASS=mass, CALC_FREQ=_F(NMAX_FREQ=6))",
)
def calc_modes(given: Keywords, study: Study) -> ModeShapes:
    """Compute natural modes, real or damped, on physical or generalised matrices; or buckling modes."""
    option, frequencies, checks = given["OPTION"], given["CALC_FREQ"], given["VERI_MODE"]
    verification = Verification(
        checks.get("SEUIL", 1e-2 if option in INVERSE_ITERATION else 1e-6),
        sturm=checks["STURM"] != "NON",
        fatal=checks["STOP_ERREUR"],
        rigid_frequency=frequencies["SEUIL_FREQ"],
    )
    return buckle(given, study, verification) if given["TYPE_RESU"] == "MODE_FLAMB" else _vibrate(given, verification)


def _vibrate(given: Keywords, verification: Verification) -> Modes:
    same_supports(places(given, "MATR_RIGI", "MATR_MASS", "MATR_AMOR"))
    option, frequencies = given["OPTION"], given["CALC_FREQ"]
    selection = _selection(given, frequencies)
    check_roles(given, "MATR_RIGI", "MATR_MASS")
    check_wet_mass(given["MATR_MASS"])
    require_resistance([given[name] for name in ("MATR_RIGI", "MATR_MASS", "MATR_AMOR") if name in given])
    modes = natural_modes(given["MATR_RIGI"], given["MATR_MASS"], selection, given["MATR_AMOR"], verification)
    if isinstance(selection, NearEach) and len(modes):
        modes = _one_per_target(modes, selection)
    if option == "BANDE" and has_fluid_unknowns(modes.space):
        modes = _ranked_by_pivots(modes, false_mode_count(given["MATR_RIGI"], given["MATR_MASS"]))
    if option in INVERSE_ITERATION and 0 < frequencies.get("NMAX_FREQ", 0) < len(modes):
        modes = modes.take(np.arange(frequencies["NMAX_FREQ"]))
    if option in INVERSE_ITERATION and np.iscomplexobj(modes.shapes):
        departure("CONVERGED_DAMPED_MODES")
    check_found(given, "CALC_FREQ", len(modes))
    note(mode_listing(modes))
    report_rigid_body_modes(modes, given["MATR_RIGI"], given["MATR_MASS"], verification.rigid_frequency)
    return _finish(given, modes)


def _selection(given: Keywords, frequencies: Keywords) -> Selection:
    option = given["OPTION"]
    if option == "TOUT":
        return Everything()
    if option == "PLUS_PETITE":
        return Smallest(count_of(frequencies, "NMAX_FREQ", 10))
    if option == "PLUS_GRANDE":
        return Largest(count_of(frequencies, "NMAX_FREQ", 1))
    if option not in ("CENTRE", "PROCHE"):
        bounds = bounds_of(frequencies, "FREQ", f"OPTION='{option}'")
        return Band(eigenvalue_of(bounds[0]), eigenvalue_of(bounds[-1]))
    hertz = frequencies.require("FREQ", "OPTION='PROCHE'") if option == "PROCHE" else (centre_of(frequencies, "FREQ"),)
    if len(ratios := frequencies["AMOR_REDUIT"]) > len(hertz):
        message = f"found {len(ratios)} values for {len(hertz)} in FREQ"
        raise frequencies.error("AMOR_REDUIT", message, "give one for each frequency")
    targets = _roots(hertz, ratios, option) if "MATR_AMOR" in given else tuple(map(eigenvalue_of, hertz))
    return NearEach(targets) if option == "PROCHE" else Nearest(targets[0], count_of(frequencies, "NMAX_FREQ", 10))


def _roots(hertz: tuple[float, ...], ratios: tuple[float, ...], option: str) -> tuple[complex, ...]:
    """The roots s of oscillators with these damping ratios. PROCHE gives their damped frequencies."""
    padded = np.pad(ratios or (0.0,), (0, len(hertz)), mode="edge")[: len(hertz)]
    roots = 2 * np.pi * np.array(hertz) * (1j * np.sqrt(1 - padded**2) - padded)
    return tuple(roots / np.sqrt(1 - padded**2) if option == "PROCHE" else roots)


def _one_per_target(modes: Modes, selection: NearEach) -> Modes:
    """As in Code_Aster, PROCHE gives as many modes as targets and ranks them among themselves."""
    if len(modes) < len(selection.targets):
        values = modes.roots if modes.damping else modes.parameters["eigenvalue"]
        nearest = np.sort(np.abs(np.subtract.outer(selection.targets, values)).argmin(axis=1))
        twice = listing(f"{hertz:.6g}" for hertz in modes.frequencies[np.flatnonzero(np.bincount(nearest) > 1)])
        alarm(
            "MODE_FOUND_TWICE",
            f"Several values of FREQ lead to the mode at {twice} Hz, which is stored once for each. These modes "
            "are no basis to project on: use OPTION='BANDE' for that.",
        )
        modes = modes.take(nearest).renumbered()
    return replace(modes, parameters={**modes.parameters, "rank": np.arange(1, len(modes) + 1)})


def _ranked_by_pivots(modes: Modes, false_modes: int) -> Modes:
    """As in Code_Aster, the ranks of a band count the false modes of fluid elements."""
    return replace(modes, parameters={**modes.parameters, "rank": modes.ranks + false_modes})


def _finish(given: Keywords, modes: Modes) -> Modes:
    if "NORM_MODE" in given:
        modes = normalised(given["NORM_MODE"], modes)
    if keep := given["FILTRE_MODE"]:
        kept = np.flatnonzero(shares(keep, modes).max(axis=1) >= keep["SEUIL"])
        note(f"FILTRE_MODE keeps {len(kept)} of the {len(modes)} modes.")
        if len(modes) and not len(kept):
            alarm("NO_MODE", f"No mode has a share of mass of {keep['SEUIL']:g}. Lower the SEUIL of FILTRE_MODE.")
        modes = modes.take(kept).renumbered()
    if "IMPRESSION" in given:
        print_shares(given["IMPRESSION"], modes)
    return modes
