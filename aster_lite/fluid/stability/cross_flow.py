"""Screening of tubes in a cross flow: Connors' criterion of fluid-elastic instability, and vortex shedding.

For a mode u of frequency f, damping ratio z and modal mass M, with means along the tubes weighted by u^2:

    m = M / integral of u^2        V^2 = mean(rho v^2) / mean(rho)        critical V = K f D sqrt(2 pi z m / (rho D^2))

u and v are the translation and the flow across the axis. The ratio of V to its critical value does not depend on how
the means are taken.
"""

from collections.abc import Callable
from dataclasses import field
from typing import NamedTuple

import numpy as np

from aster_lite.arrays import Floats, Indices, ratio
from aster_lite.dynamics.modal.modes import RIGID_FREQUENCY, Modes
from aster_lite.errors import InputError, listing
from aster_lite.fluid.modes.multiples import diagonalising_turn
from aster_lite.fluid.stability.flow_profile import flow_integrals
from aster_lite.fluid.strips.interface import POINTS
from aster_lite.fluid.strips.model import StripFluid
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, note, worded
from aster_lite.model.coupling.accuracy import STRUCTURE_MESH, Errors
from aster_lite.results.tables import Table

MOVING = 0.1  # of the largest translation of a mode: where it moves less, vortices hardly drive it
NEGLIGIBLE = 0.003  # a ratio to the critical speed that tells of a slip in the units or in the direction
SHAPE_FACTOR = 3.0  # coarse cells spoil a ratio more than a frequency, through the shape: 2 to 7 times, on a bundle


@frozen(eq=False)
class Screening:
    """All are (modes,). The shedding ratios are for a Strouhal number of 1: at the effective speed, and at the highest
    one that the mode meets."""

    ranks: Indices
    frequencies: Floats
    speeds: Floats
    critical_speeds: Floats
    shedding: Floats
    peak_shedding: Floats

    @property
    def ratios(self) -> Floats:
        return ratio(self.speeds, self.critical_speeds)


@frozen(eq=False)
class ScreeningTable(Table):
    """A table that keeps what its chart needs."""

    screening: Screening = field(kw_only=True)
    strouhal: float | None = field(kw_only=True)


class _Stations(NamedTuple):
    """Points along the tubes, with the highest ``speeds`` near them and the least ``masses`` that a unit length moves.

    ``motions`` and ``driven`` are (points, 2, modes). The squares of the second sum to the integral of rho v^2 u^2.
    """

    lengths: Floats
    densities: Floats
    diameters: Floats
    masses: Floats
    speeds: Floats
    motions: Floats
    driven: Floats


def screen(
    modes: Modes, velocity: Callable[[Floats], Floats], damping: Floats, constant: float, cells: Indices | None = None
) -> Screening:
    """``velocity`` gives that of the flow between the tubes, (points, 3), at (points, 3). It meets only ``cells``.

    Modes of one frequency are first mixed into those that the flow drives most and least.
    """
    if len(unfit := modes.ranks[(modes.frequencies < RIGID_FREQUENCY) | ~modes.converged]):
        message = f"mode {listing(unfit)} is a rigid motion or a Ritz vector, and has no critical speed"
        raise InputError(message, "give the lowest modes of supported tubes")
    at = _stations(modes, velocity, cells)
    scales = 1 / np.sqrt(modes.parameters["modal_mass"])
    driven = at.driven.reshape(-1, len(modes)) * scales
    turn = diagonalising_turn(modes.frequencies, -driven.T @ driven)
    squares = np.sum((at.motions * scales @ turn) ** 2, axis=1)
    totals = at.lengths @ squares
    squares[:, totals < 1e-12 * totals.max()] = 0  # a mode that does not move the tubes across
    totals = at.lengths @ squares
    density, diameter = (ratio((at.lengths * values) @ squares, totals) for values in (at.densities, at.diameters))
    pressure = ratio(np.sum((driven @ turn) ** 2, axis=0), totals)
    speeds, hertz = np.sqrt(ratio(pressure, density)), modes.frequencies
    critical = constant * hertz * np.sqrt(ratio(2 * np.pi * damping, density * totals))
    peaks = np.max((at.speeds / at.diameters)[:, None] * (squares > MOVING**2 * squares.max(axis=0)), axis=0)
    found = Screening(modes.ranks, hertz, speeds, critical, ratio(speeds, diameter) / hertz, peaks / hertz)
    if found.ratios.max() < NEGLIGIBLE:
        alarm(
            "CROSS_FLOW_NEGLIGIBLE",
            f"The flow crosses the tubes at {at.speeds.max():.3g} at most, and no mode reaches {NEGLIGIBLE:.1%} of its "
            "critical speed. Check that the speed is in the units of the mesh, and that its direction is not along "
            "the tubes.",
        )
    if len(unstable := modes.ranks[found.ratios >= 1]):
        alarm(
            "TUBES_UNSTABLE",
            f"The flow reaches up to {found.ratios.max():.3g} times the critical speed, in mode {listing(unstable)}. "
            "Shorten the spans where it is fastest, or slow it.",
        )
    _check_higher_modes(found, at, constant * np.sqrt(2 * np.pi * damping[hertz.argmax()]))
    return found


def ratio_errors(modes: Modes) -> Floats | None:
    """(modes,): the estimated relative error of each ratio, if that of the frequencies is known."""
    if not (errors := Errors.among(modes.parameters)):
        return None
    return errors.total + (SHAPE_FACTOR - 1) * errors.parts.get(STRUCTURE_MESH, 0.0)


def _stations(modes: Modes, velocity: Callable[[Floats], Floats], cells: Indices | None) -> _Stations:
    fluids = [
        each for each in (modes.system.fluids.models if modes.system.fluids else ()) if isinstance(each, StripFluid)
    ]
    parts = [_stations_of(fluid, fluids, modes.shapes, velocity, cells) for fluid in fluids if fluid.outlines]
    if not sum(len(part.lengths) for part in parts):
        raise InputError("no fluid wets these tubes from outside, in these modes", worded("wet them from outside"))
    stations = _Stations(*map(np.concatenate, zip(*parts, strict=True)))
    if not stations.speeds.max() > 0:
        raise InputError("no flow crosses the tubes", "check its speed, and its direction against their axes")
    note(f"The flow crosses the tubes at speeds of up to {stations.speeds.max():.6g}.")
    return stations


def _stations_of(
    fluid: StripFluid,
    fluids: list[StripFluid],
    shapes: Floats,
    velocity: Callable[[Floats], Floats],
    cells: Indices | None,
) -> _Stations:
    strips, outlines, structure = fluid.strips, fluid.outlines, fluid.strips.structure
    assert outlines
    rows = np.arange(len(strips)) if cells is None else np.flatnonzero(np.isin(strips.cells, cells))
    if len(angular := rows[~outlines.is_round[rows]]):
        message = f"the section of {strips.describe(angular)} is not round, and the criteria are those of tubes"
        raise InputError(message, "name the tubes alone")
    contents = np.zeros(structure.mesh.cell_count)
    for each in fluids:
        contents[each.strips.cells] += each.density * each.bore_areas * np.diff(each.strips.spans)[:, 0]
    masses = contents[strips.cells] + structure.materials.gather(strips.cells, "density") * strips.section("area")
    if not fluid.bundles:
        masses += fluid.density * outlines.added_areas[:, 0, 0]
    starts, chords, axes = strips.ends[rows, 0], np.diff(strips.ends[rows], axis=1)[:, 0], strips.axes[rows, 0]

    def speed_across(ranks: Indices, fractions: Floats) -> Floats:
        flow = velocity(starts[ranks] + fractions[:, None] * chords[ranks])
        across = np.linalg.norm(np.cross(flow, axes[ranks]), axis=1)
        return np.where(across < 1e-6 * np.linalg.norm(flow, axis=1), 0.0, across)

    forms, speeds = flow_integrals(speed_across, len(rows))
    sizes, patterns = np.linalg.eigh(fluid.density * strips.lengths[rows, None, None] * forms)
    motions = strips.by_point(strips.flux @ shapes)[rows, :, 1:]
    driven = np.einsum("spq,spak->sqak", patterns * np.sqrt(np.maximum(sizes, 0))[:, None], motions, optimize=True)
    by_station = speeds.size, 2, shapes.shape[1]
    return _Stations(
        lengths=strips.weights[rows].ravel(),
        densities=np.full(speeds.size, fluid.density),
        diameters=2 * outlines.radii[rows].repeat(POINTS),
        masses=masses[rows].repeat(POINTS),
        speeds=speeds.ravel(),
        motions=motions.reshape(by_station),
        driven=driven.reshape(by_station),
    )


def _check_higher_modes(found: Screening, at: _Stations, factor: float) -> None:
    """No mode has a ratio above that of one which would move only where the flow is strongest for the mass."""
    safe = np.sqrt(np.max(ratio(at.densities * at.speeds**2, at.masses))) / factor
    note(f"No mode above {safe:.4g} Hz can reach its critical speed, with the damping of the last one.")
    if found.ratios.max() < (bound := safe / found.frequencies.max()):
        note(f"A mode above the last one could have a higher ratio than these, of up to {bound:.3g}.")
    if found.ratios.max() < 1 < bound:
        alarm(
            "HIGHER_MODES_UNSCREENED",
            f"The modes stop at {found.frequencies.max():.4g} Hz, and one that moves where the flow is fastest may be "
            f"unstable up to {safe:.4g} Hz. Compute the wet modes to beyond that frequency.",
        )
