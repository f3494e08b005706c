from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.dynamics.modal.modes import RIGID_FREQUENCY, Modes
from aster_lite.dynamics.reduction.projection import ModalSpace
from aster_lite.dynamics.seismic import rules
from aster_lite.dynamics.seismic.peaks import Combination, SpectralPeaks
from aster_lite.dynamics.seismic.response_spectrum import ResponseSpectrumAnalysis
from aster_lite.dynamics.seismic.resultants import base_loads, foot_of, peak_resultants
from aster_lite.dynamics.seismic.review import review
from aster_lite.dynamics.seismic.sloshing import spectral_peaks
from aster_lite.dynamics.seismic.strength import peak_accelerations, review_strength
from aster_lite.errors import listing
from aster_lite.journal import alarm, note, tracked
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Harmless, Output, Real, Ref, YesNo
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one, exactly_one, needs
from aster_lite.language.study.state import Study
from aster_lite.model.coupling.fluid_terms import are_known
from aster_lite.model.matrices import Matrix
from aster_lite.output.listings import table_listing
from aster_lite.output.overview import base_panel
from aster_lite.output.record import BaseLoads
from aster_lite.results.tables import Table

from .._shared.agreement import places, same_unknowns
from .._shared.damping import FLUID_DAMPING, fluid_damping
from .._shared.places import NAMED_NODES, nodes_of
from .._shared.results import FIELDS
from .._shared.sloshing import SLOSHING, centre_of, own_ratio, ratios_of, report_tank, sloshes
from .._shared.steps import ONE_WAY_TO_STEPS, STEPS, steps_of
from .._shared.structure import explaining_gaps
from ._departures import announce_combination
from ._shakings import SHAKING_RULES, SHAKINGS, shakings_of
from ._sloshing_spectra import review_sloshing_spectra
from ._support_displacements import DISPLACEMENT_RULES, DISPLACEMENTS, with_support_displacements

OPTIONS = (
    "DEPL VITE ACCE_ABSOLU PRES VAGUE REAC_NODA FORC_NODA SIEF_ELGA SIEF_ELNO SIGM_ELGA SIGM_ELNO SIGM_NOEU EPSI_ELNO "
    "EPSI_NOEU EFGE_ELNO EFGE_NOEU SIPO_ELNO"
)
DIRECTION_RULES = {"QUAD": rules.quadratic_directions, "NEWMARK": rules.newmark_directions}
ORIGIN = (0.0, 0.0, 0.0)
RESULTANTS = [f"{kind}_{axis}" for kind in ("RESULT", "MOMENT") for axis in "XYZ"]
WITH_FLOOR = [name.replace("_", "_FOND_") for name in RESULTANTS]


@command(
    {
        "MODE_MECA": Ref("The modes, dry or wet.", "mode_meca", required=True),
        **STEPS,
        "PRECISION": replace(STEPS["PRECISION"], default=1e-3),
        "AMOR_REDUIT": Real("The damping ratios of the modes. The last one repeats.", many=True, at_least=0, below=1),
        "AMOR_FLUIDE": FLUID_DAMPING,
        "LIST_AMOR": Ref("The damping ratios of the modes, as a list.", "listr8"),
        "AMOR_GENE": Ref("A damping matrix on these modes, of which the diagonal counts.", "matr_asse_gene_r"),
        "BALLOTTEMENT": SLOSHING,
        **SHAKINGS,
        **DISPLACEMENTS,
        "CORR_FREQ": YesNo("Use damped frequencies.", default="NON"),
        "MODE_CORR": Ref(
            "Pseudo-modes, for the static correction. Those of wet modes are computed again.", "mode_meca"
        ),
        "CORR_STAT": YesNo("Compute the static correction here, in place of giving MODE_CORR.", default="NON"),
        "FREQ_COUP": Real("Where the correction reads the spectrum; by default at the last mode.", above=0),
        "COMB_MODE": Block(
            "How modes combine. CQC suits close modes, and GUPTA also those that follow the ground.",
            {
                "TYPE": Choice("The rule.", "SRSS CQC DSC ABS DPC GUPTA", required=True),
                "DUREE": Real("For DSC: the duration of the strong motion.", above=0),
                "FREQ_1": Real("For GUPTA: where modes start to follow the ground.", above=0),
                "FREQ_2": Real("For GUPTA: the frequency from which modes follow the ground wholly.", above=0),
            },
            [needs("TYPE=DSC", "DUREE"), needs("TYPE=GUPTA", "FREQ_1", "FREQ_2")],
            required=True,
        ),
        "COMB_DIRECTION": Block(
            "How directions combine, in a last step of the result.",
            {"TYPE": Choice("Squares, or the largest and 40 % of the others.", "QUAD NEWMARK", required=True)},
        ),
        "OPTION": Choice("The fields. Those that the modes lack are computed.", OPTIONS, many=True, required=True),
        "RESULTANTE": Block(
            "Peak forces and moments, by direction: the base shear and the overturning moment. On wet modes, the "
            "columns with FOND add the pressure on a floor that has no elements.",
            {
                "TABLE": Output("A name for the table of resultants.", "table", required=True),
                "POINT": Real("Where moments are taken. By default, at the origin.", sizes=(3,)),
                **NAMED_NODES,
            },
            many=True,
        ),
        "MASS_INER": Ref("The mass, for modes that do not know it.", "table", harmless=True),
        "IMPRESSION": Harmless("The modes, their effective masses and their accelerations are always printed."),
    },
    [
        ONE_WAY_TO_STEPS,
        exactly_one("AMOR_REDUIT", "LIST_AMOR", "AMOR_GENE"),
        at_most_one("MODE_CORR", "CORR_STAT"),
        *SHAKING_RULES,
        *DISPLACEMENT_RULES,
    ],
    returns="mult_elas",
    solves=True,
    example="""
        peaks = COMB_SISM_MODAL(
            MODE_MECA=wet,
            AMOR_REDUIT=0.04,
            EXCIT=_F(AXE=(1.0, 0.0, 0.0), SPEC_OSCI=spectrum),
            CORR_STAT='OUI',
            COMB_MODE=_F(TYPE='CQC'),
            OPTION=('DEPL', 'PRES'),
            RESULTANTE=_F(TABLE=CO('base')),
        )
    """,
)
def comb_sism_modal(given: Keywords, study: Study) -> SpectralPeaks:
    """Estimate the peak response to an earthquake from response spectra: a step for each direction, then for all."""
    steps = steps_of(given, given["MODE_MECA"])
    analysis = _analysis(given, _modes(given, steps))
    if analysis.is_axisymmetric and analysis.as_a_whole and (analysis.axes != 1).any():
        raise given.error("EXCIT", "an axisymmetric model can only be shaken along its axis", "give AXE=(0, 1, 0)")
    modes, damping = analysis.modes, _damping(given, steps)
    direction = given["COMB_DIRECTION"]["TYPE"] if "COMB_DIRECTION" in given else ""
    with given.blame("MODE_MECA"), explaining_gaps(given):
        combination = Combination(
            analysis.shakings,
            modes.frequencies,
            damping,
            analysis.participation,
            given.get("FREQ_COUP", modes.frequencies[-1]),
            _mode_rule(given["COMB_MODE"], modes.frequencies, damping),
            DIRECTION_RULES.get(direction),
            given["CORR_FREQ"],
        )
    _list_modes(analysis, combination)
    review(analysis, combination, _stated_mass(given))
    if sloshes(given, modes):
        review_sloshing_spectra(given, modes, damping)
    review_strength(analysis, combination)
    announce_combination(given, combination)
    letters, peaks = ["XYZ"[axis] for axis in combination.axes], {}
    directions = [*letters, direction] if direction else letters
    for name in tracked(given["OPTION"], "Combining fields", len(given["OPTION"])):
        if name == "REAC_NODA":
            _require_fluid_forces(given, "OPTION", modes)
        with given.blame("OPTION"), explaining_gaps(given):
            peaks[FIELDS[name]] = analysis.peak(FIELDS[name], combination)
    for request in given["RESULTANTE"]:
        study.publish(request, "TABLE", _resultants(request, analysis, combination, directions))
    if given["RESULTANTE"] or (analysis.fluids and modes.system.is_complete and analysis.as_a_whole):
        study.record.print(peak_accelerations(analysis, combination))
        _record_base_loads(given, study, analysis, combination, directions)
    else:
        note(peak_accelerations(analysis, combination))
    labels, cases = [f"DIR {letter}" for letter in letters], [f"DIRE_{letter}" for letter in letters]
    if direction:
        labels, cases = [*labels, f"COMBI {direction}"], [*cases, "TOTA"]
    parameters = {"label": np.array(labels), "case": np.array(cases)}
    result = SpectralPeaks(orders=np.arange(1, len(labels) + 1), parameters=parameters, fields={}, derived=peaks)
    return with_support_displacements(given, analysis, combination, result)


def _list_modes(analysis: ResponseSpectrumAnalysis, combination: Combination) -> None:
    modes = analysis.modes
    columns = {"NUME_MODE": modes.ranks, "FREQ": modes.frequencies, "AMOR_REDUIT": combination.damping}
    accelerations = combination.accelerations(combination.damping, combination.frequencies)
    for axis in combination.axes:
        columns[f"MASS_EFFE_D{'XYZ'[axis]}"] = analysis.effective_masses[:, axis]
        columns[f"SPECTRE_{'XYZ'[axis]}"] = np.abs(accelerations[:, analysis.axes == axis]).max(axis=1)
    note(table_listing(Table.from_columns(columns)))


def _modes(given: Keywords, steps: Indices) -> Modes:
    modes: Modes = given["MODE_MECA"].take(steps)
    if len(np.unique(steps)) < len(steps):
        raise given.error("MODE_MECA", "a mode is picked twice", "name each once")
    if not len(modes) or not modes.are_natural or "participation" not in modes.parameters:
        remedy = (
            "give natural modes only; static shapes go in MODE_CORR. For modes from a file, give LIRE_RESU MATR_MASS"
        )
        raise given.error("MODE_MECA", "these are not all natural modes with participation factors", remedy)
    if (free := modes.frequencies < RIGID_FREQUENCY).any():
        message = f"modes {listing(modes.orders[free])} are below {RIGID_FREQUENCY} Hz: nothing holds them"
        raise given.error("MODE_MECA", message, "support the structure, or leave them out with NUME_ORDRE")
    return modes


def _analysis(given: Keywords, modes: Modes) -> ResponseSpectrumAnalysis:
    same_unknowns(places(given, "MODE_MECA", "MODE_CORR"))
    shakings = shakings_of(given, modes.fields["displacement"].numbering)
    corrected = "MODE_CORR" in given or given["CORR_STAT"]
    if modes.system.fluids:
        if "MODE_CORR" in given:
            note("MODE_CORR knows the dry mass alone, so the pseudo-modes are computed again, with the fluid.")
        return ResponseSpectrumAnalysis(modes, shakings, corrected)
    if given["CORR_STAT"] and modes.mass and not modes.system.is_complete:
        message = "these modes have an added mass, but not the fluid's response to the ground's motion"
        raise given.error("CORR_STAT", message, "use the modes of CALC_MODES_MOUILLES")
    if pseudo_modes := given["MODE_CORR"]:
        for name in ("stiffness", "mass"):
            if _differ(getattr(modes, name), getattr(pseudo_modes, name)):
                message = f"{given.concept('MODE_CORR').nom} and the modes come from different {name} matrices"
                raise given.error("MODE_CORR", message, "compute both from the same, or use CORR_STAT='OUI'")
    return ResponseSpectrumAnalysis(modes, shakings, corrected, pseudo_modes)


def _differ(ours: Matrix | None, theirs: Matrix | None) -> bool:
    if ours is None or theirs is None or ours is theirs:
        return False
    return bool(abs(ours.values - theirs.values).max() > 1e-9 * abs(ours.values).max())


def _damping(given: Keywords, steps: Indices) -> Floats:
    modes: Modes = given["MODE_MECA"]
    keyword = given.which("AMOR_REDUIT", "LIST_AMOR", "AMOR_GENE")
    if keyword == "AMOR_GENE":
        space = given[keyword].space
        if not isinstance(space, ModalSpace) or not modes.stands_for(space.basis) or steps.max() >= space.size:
            raise given.error(keyword, "this matrix is not projected on these modes", "project it on MODE_MECA")
        critical = 4 * np.pi * modes.frequencies * modes.parameters["modal_mass"]
        ratios = given[keyword].values.diagonal()[steps] / critical[steps]
    else:
        ratios = given[keyword].values if keyword == "LIST_AMOR" else np.array(given[keyword])
    if len(ratios) > len(steps):
        raise given.error(keyword, f"found {len(ratios)} values for {len(steps)} modes", "give at most one for each")
    if len(faulty := ratios[(ratios < 0) | (ratios >= 1)]):
        raise given.error(keyword, f"a damping ratio is {faulty[0]:g}", "give ratios from 0 to 1: 0.05 for 5 %")
    picked = modes.take(steps)
    if keyword == "AMOR_GENE" and own_ratio(given) is not None:
        ratios = ratios[picked.natures != "sloshing"]
    return ratios_of(given, picked, ratios) + fluid_damping(given, picked)


def _mode_rule(given: Keywords, frequencies: Floats, damping: Floats) -> rules.ModeRule:
    given.ignore("DUREE")  # Code_Aster takes it with any rule, and only DSC reads it
    match given["TYPE"]:
        case "SRSS":
            return rules.square_root_sum()
        case "ABS":
            return rules.absolute_sum()
        case "DPC":
            return rules.ten_percent(frequencies)
        case "CQC":
            return rules.complete_quadratic(frequencies, damping)
        case "DSC":
            return rules.double_sum(frequencies, damping, given["DUREE"])
    if given["FREQ_2"] <= given["FREQ_1"]:
        raise given.error("FREQ_2", f"found {given['FREQ_2']:g}", "give a frequency above FREQ_1")
    return rules.gupta(frequencies, damping, given["FREQ_1"], given["FREQ_2"])


def _stated_mass(given: Keywords) -> float:
    masses = [row["MASSE"] for row in given["MASS_INER"].rows if "MASSE" in row] if "MASS_INER" in given else []
    return float(masses[0]) if masses else np.nan


def _require_fluid_forces(given: Keywords, keyword: str, modes: Modes) -> None:
    if not are_known(modes.fluid_terms) and modes.mass and not modes.system.is_complete:
        message = "these modes have an added mass, but not the forces of its fluid, which reactions need"
        raise given.error(keyword, message, "use the modes of CALC_MODES_MOUILLES")


def _resultants(
    given: Keywords, analysis: ResponseSpectrumAnalysis, combination: Combination, directions: list[str]
) -> Table:
    _require_fluid_forces(given, "", analysis.modes)
    nodes = nodes_of(given, analysis.numbering.mesh) if given.which(*NAMED_NODES) else None
    if analysis.is_axisymmetric:
        note("The model is axisymmetric, so RESULT_Y is per radian: multiply it by 2 pi for the whole turn.")
    centre = np.array(given.get("POINT", ORIGIN))
    with given.blame():
        if "POINT" not in given:
            _review_origin(analysis, combination, nodes)
        peaks = peak_resultants(analysis, combination, centre, nodes)
        columns = dict(zip(RESULTANTS, peaks, strict=True))
        if analysis.fluids:
            peaks = peak_resultants(analysis, combination, centre, nodes, rigid_walls=True)
            columns |= dict(zip(WITH_FLOOR, peaks, strict=True))
    return Table.from_columns({"DIRECTION": directions, **columns})


def _review_origin(analysis: ResponseSpectrumAnalysis, combination: Combination, nodes: Indices | None) -> None:
    if not (foot := foot_of(analysis.numbering)).any():
        return
    taken, expected = (base_loads(analysis, combination, point, nodes) for point in (np.array(ORIGIN), foot))
    lever = np.ptp(analysis.numbering.mesh.coordinates, axis=0).max()
    gaps = np.abs(taken - expected)[:, 2] - 0.01 * expected[:, 2] - 1e-6 * lever * expected[:, :2].max(axis=1)
    if gaps[worst := gaps.argmax()] > 0:
        alarm(
            "MOMENT_ABOUT_ORIGIN",
            f"RESULTANTE has no POINT, so the overturning moment, {taken[worst, 2]:.4g}, is about the origin. About "
            f"the foot of the structure it is {expected[worst, 2]:.4g}: for that, give "
            f"POINT=({', '.join(f'{value:.6g}' for value in foot)}).",
        )


def _record_base_loads(
    given: Keywords, study: Study, analysis: ResponseSpectrumAnalysis, combination: Combination, directions: list[str]
) -> None:
    """Those of the first RESULTANTE, or else those of all the inertia forces about the foot of the structure."""
    centre, nodes = foot_of(analysis.numbering), None
    for request in given["RESULTANTE"][:1]:
        centre = np.array(request.get("POINT", ORIGIN))
        nodes = nodes_of(request, analysis.numbering.mesh) if request.which(*NAMED_NODES) else None
    if sloshes(given, analysis.modes):
        centre = centre if (point := centre_of(given)) is None else point
        report_tank(given, study, spectral_peaks(analysis, combination, centre, nodes), directions)
        return
    peaks = base_loads(analysis, combination, centre, nodes)
    line, loads = given.location().line, BaseLoads(directions, centre, peaks)
    study.record.base_loads.append((line, loads))
    note(str(base_panel(line, loads)))
