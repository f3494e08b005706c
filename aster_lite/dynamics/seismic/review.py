"""The mass that a spectral analysis reaches, and the alarms for a result that may miss some."""

from contextlib import suppress

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.dynamics.seismic.peaks import Combination
from aster_lite.dynamics.seismic.response_spectrum import ResponseSpectrumAnalysis
from aster_lite.errors import InputError, listing
from aster_lite.journal import alarm, note, worded
from aster_lite.model.coupling.fluid_terms import are_known

ENOUGH_MASS = 0.9
NOTABLE = 0.02
FLAT = 0.05  # a spectrum that varies by less has reached its rigid range
RIGID_RANGE = 33.0  # Hz: above it an oscillator usually follows the ground


def review(analysis: ResponseSpectrumAnalysis, combination: Combination, stated_mass: float) -> None:
    """``stated_mass`` serves for modes that do not know their own. It may be NaN."""
    modes, axes, system = analysis.modes, combination.axes, analysis.modes.system
    effective = analysis.effective_masses
    is_whole, reached = system.is_complete, effective.sum(axis=0)
    total = system.ground_mass() if system.mass else np.full(3, stated_mass)
    misses_fluid = system.mass is not None and not is_whole
    whose = " without its fluid" if misses_fluid and not system.fluids else " with its fluid" if system.fluids else ""
    short = []
    for axis in axes:
        share = reached[axis] / total[axis] if total[axis] > 0 else np.nan
        of_total = f", {share:.1%} of the {total[axis]:.6g} of the structure{whose}" if total[axis] > 0 else ""
        note(f"Effective mass along {'XYZ'[axis]}: {reached[axis]:.6g}{of_total}.")
        is_exhausted = reached[axis] >= (1 - NOTABLE) * modes.movable_mass[axis]
        if convective := effective[modes.natures == "sloshing", axis].sum():
            share = (reached[axis] - convective) / (total[axis] - convective)
            note(f"Of that, {convective:.6g} sloshes. The other modes reach {share:.1%} of the impulsive mass.")
        if share < ENOUGH_MASS and not (
            analysis.corrected and (is_exhausted or _is_rest_rigid(analysis, combination, axis))
        ):
            short.append(f"{share:.1%} along {'XYZ'[axis]}")
    if short:
        _warn_of_lacking_mass(analysis, f"{listing(short)} of the mass{whose}", misses_fluid)
    if misses_fluid:
        _warn_of_partial_fluid(analysis, axes, reached)
    elif not is_whole:
        alarm(
            "MASS_UNKNOWN",
            "These modes come without their mass matrix, as those of substructures do, so the share of the mass "
            "that they reach cannot be checked on it. If they are wet, their participation counts the dry parts alone "
            f"and the response is too low: {worded('wet the dry modes in one step')}.",
        )
    if combination.cut_off == modes.frequencies[-1] < (1 - NOTABLE) * modes.frequencies.max():
        alarm(
            "CUT_OFF_LOW",
            f"As in Code_Aster, the modes left out read the spectrum at the last mode, {combination.cut_off:.6g} Hz, "
            f"although another is at {modes.frequencies.max():.6g} Hz. List the modes in rising order, or give "
            f"{worded('the cut-off frequency')}.",
        )
    if analysis.as_a_whole:
        _warn_of_rigid_modes(combination, effective, (total - reached) * (analysis.corrected and not misses_fluid))
    elif combination.unsigned:
        _warn_of_lost_signs(analysis)


def _is_rest_rigid(analysis: ResponseSpectrumAnalysis, combination: Combination, axis: int) -> bool:
    """Whether the modes left out would feel the acceleration that the static correction gives them."""
    own, damping = analysis.axes == axis, combination.damping[-1:]
    if (lowest := analysis.residual_frequencies[own].min()) >= RIGID_RANGE and combination.cut_off >= RIGID_RANGE:
        return True
    applied = combination.accelerations(damping, np.array([combination.cut_off]))[0, own]
    for frequency in np.geomspace(max(lowest, 1e-3), max(lowest, combination.cut_off, RIGID_RANGE), 30):
        with suppress(InputError):  # a spectrum may end below the rigid range
            felt = combination.accelerations(damping, np.array([frequency]))[0, own]
            if np.any(np.abs(felt - applied) > FLAT * np.abs(applied)):
                return False
    return True


def _warn_of_lacking_mass(analysis: ResponseSpectrumAnalysis, reach: str, misses_fluid: bool) -> None:
    modes = analysis.modes
    remedy = worded("ask for the modes that the ground drives") if modes.system.is_wet else "take more modes"
    if np.isfinite(modes.movable_mass).any() and not analysis.corrected:
        remedy = worded("add the static correction")
    elif not (misses_fluid or analysis.corrected):
        remedy += f", or {worded('add the static correction')}"
    cause = ""
    if analysis.corrected:
        cause = (
            f" The rest responds from about {analysis.residual_frequencies.min():.3g} Hz, where the spectrum is not "
            "what the static correction takes it to be."
        )
    alarm(
        "EFFECTIVE_MASS",
        f"The modes reach only {reach}, and {ENOUGH_MASS:.0%} is the usual least.{cause} "
        f"Forces and reactions may be too low: {remedy}.",
    )


def _warn_of_partial_fluid(analysis: ResponseSpectrumAnalysis, axes: list[int], reached: Floats) -> None:
    """On dry modes, the ground's motion is known to the fluid only as far as those modes can describe it."""
    modes, comparison = analysis.modes, ""
    if are_known(modes.fluid_terms):
        coupling = analysis.inertia.T @ analysis.numbering.translations
        exact = np.sum(coupling**2 / modes.parameters["modal_mass"][:, None], axis=0)
        worst = axes[int(np.abs(exact - reached)[axes].argmax())]
        comparison = (
            f" Along {'XYZ'[worst]} they give an effective mass of {reached[worst]:.4g}, where the fluid's own forces "
            f"on these modes give {exact[worst]:.4g}."
        )
    correction = " The static correction counts no fluid at all, so it is wrong." if analysis.corrected else ""
    alarm(
        "FLUID_PARTLY_COUNTED",
        "These modes were solved with a mass that is not in the structure's matrix, such as an added mass. The "
        f"participation factors see it only through the dry modes that were kept.{comparison} The mass that the "
        f"modes miss is unknown.{correction} To count a whole fluid, "
        f"{worded('ask for the modes that the ground drives')}.",
    )


def _warn_of_rigid_modes(combination: Combination, effective: Floats, remainder: Floats) -> None:
    """Modes that follow the ground peak together, so squares underestimate their base shear."""
    rigid = effective * (combination.frequencies > RIGID_RANGE)[:, None]
    remainder = np.maximum(np.nan_to_num(remainder), 0)
    whole, combined = rigid.sum(axis=0) + remainder, np.sqrt(combination.rule(rigid.T, remainder))
    lost = [
        axis
        for axis in combination.axes
        if whole[axis] - combined[axis] > 0.1 * (effective[:, axis].sum() + remainder[axis])
    ]
    if lost:
        alarm(
            "RIGID_RESPONSE_LOST",
            f"Along {'XYZ'[lost[0]]}, the modes above {RIGID_RANGE:g} Hz and any static correction carry a mass of "
            f"{whole[lost[0]]:.4g}, which this rule counts as {combined[lost[0]]:.4g}. If they follow the ground they "
            "peak together, and forces are too low: " + worded("use Gupta's rule") + ".",
        )


def _warn_of_lost_signs(analysis: ResponseSpectrumAnalysis) -> None:
    weights = analysis.participation * np.sqrt(analysis.modes.parameters["modal_mass"])[:, None]
    for axis in np.unique(analysis.axes):
        own = weights[:, analysis.axes == axis]
        if np.linalg.norm(np.abs(own).sum(axis=1)) > (1 + NOTABLE) * np.linalg.norm(own.sum(axis=1)):
            alarm(
                "SUPPORTS_ADDED_BY_SIZE",
                "As in Code_Aster, correlated nodes add by size in each mode, although their signs differ here. For "
                f"supports that move in phase, {worded('add them with their signs')}.",
            )
            return
