"""How strong an earthquake is, as it was read: only its user can tell a weak one from one that was left in g."""

from contextlib import suppress

import numpy as np

from aster_lite.dynamics.responses.earthquakes import physical_basis
from aster_lite.dynamics.responses.excitation import SeismicForce, breakpoints
from aster_lite.dynamics.responses.response import Response
from aster_lite.dynamics.seismic.peaks import Combination
from aster_lite.dynamics.seismic.response_spectrum import ResponseSpectrumAnalysis
from aster_lite.dynamics.system import DynamicSystem
from aster_lite.errors import InputError
from aster_lite.journal import alarm, note, worded
from aster_lite.model.length_unit import GRAVITY, metre_of, metre_of_structure
from aster_lite.model.model import Structure

WEAKEST, STRONGEST = 0.005, 100.0  # times gravity: what the top of the spectrum of an earthquake may be
STRONG_RANGE = np.geomspace(0.5, 32.0, 13)  # Hz: where that top lies


def peak_accelerations(analysis: ResponseSpectrumAnalysis, combination: Combination) -> str:
    """A line for each axis, with the most that a mode or the static correction reads."""
    damping, frequencies = combination.damping, combination.frequencies
    if analysis.corrected:
        damping, frequencies = np.append(damping, damping[-1]), np.append(frequencies, combination.cut_off)
    read, lines = np.abs(combination.accelerations(damping, frequencies)), []
    gravity = _gravity(analysis.modes.system, analysis.modes.structure)
    for axis in combination.axes:
        own = read[:, analysis.axes == axis].max(axis=1)
        amount, frequency = _spelled(own.max(), gravity), frequencies[own.argmax()]
        lines.append(f"Peak acceleration read along {'XYZ'[axis]}: {amount}, at {frequency:.4g} Hz.")
    return "\n".join(lines)


def review_strength(analysis: ResponseSpectrumAnalysis, combination: Combination) -> None:
    """A spectrum too strong for an earthquake may be that of a shock, unless it shakes a liquid that sloshes."""
    modes, damping = analysis.modes, combination.damping
    if not (gravity := _gravity(modes.system, modes.structure)):
        return
    top = np.abs(combination.accelerations(damping, combination.frequencies)).max()
    for frequency in STRONG_RANGE:
        with suppress(InputError):  # a spectrum need not go that far
            top = max(top, np.abs(combination.accelerations(damping[-1:], np.array([frequency]))).max())
    if top < WEAKEST * gravity or (top > STRONGEST * gravity and modes.system.sloshing is not None):
        alarm(
            "SPECTRUM_UNITS",
            f"The spectrum reaches {top:.4g}, which is {top / gravity:.2g} times the gravity of {gravity:g}. Check "
            "that both are in the units of the mesh: a spectrum in g must be multiplied by gravity.",
        )


def report_ground_motions(response: Response) -> None:
    """The peak acceleration of the supports in each seismic force of a transient."""
    solved, times = physical_basis(response.equations.space) or response, response.abscissae
    for rank, excitation in enumerate(response.equations.excitations, 1):
        if isinstance(force := excitation.source(), SeismicForce) and force.direction[:3].any():
            instants = np.union1d(times, breakpoints([excitation], times[0], times[-1]))
            peak = np.abs(excitation.factor(instants)).max() * np.linalg.norm(force.direction[:3])
            amount = _spelled(peak, _gravity(solved.system, solved.structure))
            note(f"Peak acceleration of the supports in {worded('Excitation')} {rank}: {amount}.")


def _gravity(system: DynamicSystem, structure: Structure | None) -> float | None:
    """In the units of the model, if they are known."""
    if system.sloshing is not None:
        return system.sloshing.compartments.gravity
    metre = metre_of_structure(structure) if structure else None
    if not metre and system.fluids and (contents := system.fluids.contents).volume > 0:
        metre = metre_of(contents.mass / contents.volume)
    return GRAVITY * metre if metre else None


def _spelled(acceleration: float, gravity: float | None) -> str:
    return f"{acceleration:.4g} ({acceleration / gravity:.3g} g)" if gravity else f"{acceleration:.4g} (model units)"
