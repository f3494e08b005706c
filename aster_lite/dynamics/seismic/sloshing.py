"""A tank in an earthquake: its impulsive and convective loads, and its waves against its freeboard.

The convective part of a load is that of the sloshing modes. The impulsive part is all the rest: the other modes, and
what follows the ground.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.dynamics.modal.modes import SLOSH, Modes
from aster_lite.dynamics.responses.earthquakes import repeated_shakings
from aster_lite.dynamics.responses.excitation import SeismicForce
from aster_lite.dynamics.responses.response import Response, TransientResponse
from aster_lite.dynamics.seismic.peaks import Combination, SupportMotion
from aster_lite.dynamics.seismic.response_spectrum import ResponseSpectrumAnalysis
from aster_lite.dynamics.seismic.resultants import foot_of, named_loads, resultant_terms
from aster_lite.errors import listing
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, worded
from aster_lite.model.coupling.sloshing import WAVE

MOST_DAMPING = 0.02  # that of a liquid is usually 0.5 %, unless it has baffles
ENOUGH_TILT = 0.8  # of the steady tilt of a surface: its first mode alone gives over 0.9


@frozen(eq=False)
class TankPeaks:
    """``loads`` is (cases, parts, 5): shear, vertical force, moment, then moment and force with the floor's pressure.

    They are taken about ``centre``, and are NaN if unknown. ``waves`` is (cases, compartments).
    """

    centre: Floats
    loads: Floats
    waves: Floats
    freeboards: Floats

    parts = ("impulsive", "convective", "combined")


def spectral_peaks(
    analysis: ResponseSpectrumAnalysis, combination: Combination, centre: Floats, nodes: Indices | None
) -> TankPeaks:
    """A case for each direction of ``combination``."""
    modes, found = analysis.modes, []
    _review_reach(modes, combination.axes)
    sloshes = modes.natures == "sloshing"
    for rigid_walls in (False, True):
        modal, static = resultant_terms(analysis, centre, nodes, rigid_walls)
        rest = None if static is None else static - (modal * sloshes) @ analysis.static_amplitudes
        terms = (modal * ~sloshes, rest), (modal * sloshes, None), (modal, static)
        found.append(np.stack([combination.peaks(*each) for each in terms], axis=2))
    return _peaks(modes, centre, named_loads(analysis, *found), combination.peaks(_waves(modes), None))


def response_peaks(response: Response, modes: Modes, centre: Floats | None) -> TankPeaks:
    """One case: the largest values over the steps of a ``response`` on ``modes``.

    The loads are known if all the supports are shaken as one, in time, and nothing else pushes.
    """
    shakings = [SupportMotion(axis, np.multiply) for axis in range(3)]  # of which no spectrum is read
    analysis = ResponseSpectrumAnalysis(modes, shakings, corrected=True)
    centre = foot_of(analysis.numbering) if centre is None else centre
    waves = np.abs(_waves(modes) @ response.motion("displacement"))
    if isinstance(response, TransientResponse) and waves.any() and waves.max(axis=0).argmax() == len(response) - 1:
        alarm(
            "WAVE_STILL_RISING",
            f"The wave is highest at the last instant, {response.abscissae[-1]:.6g}, and the first sloshing period is "
            f"{1 / modes.frequencies[modes.natures == 'sloshing'].min():.3g}. Go on for a period after the "
            "shaking ends.",
        )
    loads = np.full((1, len(TankPeaks.parts), 5), np.nan)
    if (ground := _ground_acceleration(response)) is not None:
        _review_reach(modes, np.flatnonzero(ground.any(axis=1)))
        sloshes, relative, found = modes.natures == "sloshing", response.motion("acceleration"), []
        for rigid_walls in (False, True):
            modal, static = resultant_terms(analysis, centre, None, rigid_walls)
            assert static is not None
            modal = modal / modes.parameters["eigenvalue"]
            total = modal @ relative + static @ ground
            convective = (modal * sloshes) @ (relative + analysis.participation @ ground)
            found.append(np.stack([total - convective, convective, total], axis=2))
        loads = named_loads(analysis, *found).max(axis=0, keepdims=True)
    return _peaks(modes, centre, loads, waves.max(axis=1, keepdims=True))


def _review_reach(modes: Modes, axes: Iterable[int]) -> None:
    """Whether the sloshing modes can tilt each surface along each of the shaken ``axes`` that is horizontal."""
    sloshing, up = modes.system.sloshing, modes.structure.model.dimension - 1 if modes.structure else 2
    assert sloshing is not None
    kept = sloshing.limited_to(modes.parameters[SLOSH][modes.natures == "sloshing"].T)
    reached, whole = sloshing.tilts(kept.carried), sloshing.tilts(sloshing.participation)
    for axis in axes:
        short = np.flatnonzero(reached[:, axis] < ENOUGH_TILT * whole[:, axis])
        if len(short) and axis < up:
            alarm(
                "SLOSHING_MODES_MISSING",
                f"The modes lack the sloshing of compartment {listing(short + 1)} along {'XYZ'[axis]}: they give only "
                f"{(reached[short, axis] / whole[short, axis]).min():.0%} of the tilt of its surface. The wave and the "
                f"convective loads are too low: {worded('ask for the modes that the ground drives')}.",
            )


def _ground_acceleration(response: Response) -> Floats | None:
    """(3, steps)."""
    sources = [each.source() for each in response.equations.excitations]
    forces = [source for source in sources if isinstance(source, SeismicForce)]
    if not (
        isinstance(response, TransientResponse) and "acceleration" in response.fields and len(forces) == len(sources)
    ):
        return None
    directions = np.reshape([force.direction[:3] for force in forces], (-1, 3))
    directions[repeated_shakings(response.equations.excitations)] = 0
    return directions.T @ response.parameters["load_factors"].T


def _waves(modes: Modes) -> Floats:
    return modes.derived[WAVE].values  # type: ignore[union-attr]


def _peaks(modes: Modes, centre: Floats, loads: Floats, waves: Floats) -> TankPeaks:
    """``waves`` is (nodes of the surfaces, cases)."""
    assert modes.system.sloshing is not None
    compartments = modes.system.sloshing.compartments
    highest = np.zeros((len(compartments.areas), waves.shape[1]))
    np.maximum.at(highest, compartments.of_nodes, waves)
    return TankPeaks(centre, loads, highest.T, compartments.freeboards)


def with_freeboard(peaks: TankPeaks, freeboard: float | None) -> TankPeaks:
    """Compare the waves with the ``freeboard``, by default that of the walls."""
    if freeboard is not None:
        peaks = replace(peaks, freeboards=np.full(len(peaks.freeboards), freeboard))
    waves = peaks.waves.max(axis=0)
    if len(over := np.flatnonzero(waves > peaks.freeboards)):
        worst = over[(waves - peaks.freeboards)[over].argmax()]
        alarm(
            "FREEBOARD_EXCEEDED",
            f"The wave rises by {waves[worst]:.4g} in compartment {worst + 1}, whose freeboard is "
            f"{peaks.freeboards[worst]:.4g}. The liquid would spill or strike the roof, which these loads leave out. "
            f"Lower the level or, if the walls go higher than the mesh, {worded('give the freeboard')}.",
        )
    return peaks


def review_damping(modes: Modes, ratios: Floats) -> None:
    """For ``ratios`` that were not given for the liquid in particular."""
    if len(damped := np.flatnonzero((modes.natures == "sloshing") & (ratios > MOST_DAMPING))):
        alarm(
            "SLOSHING_DAMPING",
            f"Sloshing mode {listing(modes.ranks[damped])} has a damping of {ratios[damped].max():.1%}, like a "
            "structure. That of a liquid is nearer 0.5 %, which gives higher waves and convective loads: "
            f"{worded('give the damping of the sloshing modes')}.",
        )
