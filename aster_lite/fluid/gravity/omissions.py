"""Whether gravity or compressibility would have changed wet modes that were computed without them.

Neither g nor the speed of sound is known, so we take those of water on Earth. Nothing is estimated unless the
density of the liquid tells the unit of length.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, ratio
from aster_lite.dynamics.modal.modes import Modes, frequencies_of
from aster_lite.errors import AsterLiteError
from aster_lite.fluid.descriptions import MeshedFluid, UnmeshedFluid, highest_density
from aster_lite.fluid.gravity.conditions import Conditions
from aster_lite.fluid.gravity.loading import LoadedFluid, steady_state
from aster_lite.fluid.gravity.units import SOUND_SPEED
from aster_lite.journal import alarm, worded
from aster_lite.model.coupling.fluid_terms import FluidTerm, wall_pressure
from aster_lite.model.fields import Field
from aster_lite.model.length_unit import GRAVITY, metre_of
from aster_lite.model.numbering import PRESSURE, TRANSLATIONS
from aster_lite.solvers.matrices import column_dots

STEADY_LIMIT, SOUND_LIMIT = 0.03, 0.05  # on the change of a frequency. The second estimate errs on the high side
STIRRED = 0.05  # of a modal mass: a mode that stirs less liquid hardly feels its waves
SLOSHING_LIMIT = 1 / 3  # of the frequency of a mode


def review_omissions(modes: Modes, fluids: Sequence[LoadedFluid]) -> None:
    """``fluids`` are those of the modes."""
    assert modes.system.fluids
    modes = modes.take(np.flatnonzero(modes.converged & (modes.natures == "structure")))
    if not len(modes):
        return
    (term,) = modes.fluid_terms
    pressures = modes.system.fluids.interface.split(term.pressures.values @ term.weights)  # type: ignore[union-attr]
    weightless, gains = [], np.zeros(len(modes))
    for fluid, pressure in zip(fluids, pressures, strict=True):
        if not (metre := _metre(fluid)):
            continue
        if not any(np.isfinite(each.sound_speed) for each in fluid.conditions):
            gains += _compression(modes, fluid, pressure) / (SOUND_SPEED * metre) ** 2
        if not fluid.gravity and (extent := _extent(fluid)):
            heavy = Conditions(GRAVITY * metre, sloshing_count=0)
            weightless.append(replace(fluid, conditions=[heavy] * len(fluid.conditions)))
            if fluid.is_contained and len(steps := _making_waves(modes, fluid, pressure, extent[1])):
                _review_sloshing(modes.take(steps), heavy.gravity, *extent)
    _review_sound(modes, 1 - 1 / np.sqrt(1 + gains))
    if weightless and modes.system.is_complete and modes.structure:
        _review_weight(modes, weightless, has_weight=any(fluid.gravity for fluid in fluids))
    elif seas := [fluid for fluid in weightless if not fluid.is_contained]:
        _review_buoyancy(modes, seas)


def _metre(fluid: LoadedFluid) -> float | None:
    if not isinstance(fluid.source, MeshedFluid | UnmeshedFluid):
        return None
    return metre_of(highest_density(fluid.source))


def _extent(fluid: LoadedFluid) -> tuple[float, float] | None:
    """The greatest width of a level free surface, and the depth under it. None if there is no such surface."""
    source = fluid.source
    if isinstance(source, MeshedFluid):
        from aster_lite.fluid.fem.basin import level_nodes

        if not len(top := level_nodes(fluid.model)):  # type: ignore[arg-type]
            return None
        points = fluid.model.wall.mesh.coordinates[:, : source.family.dimension]  # type: ignore[attr-defined]
        lowest = points[fluid.model.wall.nodes, -1].min()  # type: ignore[attr-defined]
        return float(np.ptp(points[top], axis=0).max()), float(points[top, -1].max() - lowest)
    assert isinstance(source, UnmeshedFluid)
    if source.free_surface is None or source.side == "both" or any(mirror.parity < 0 for mirror in source.mirrors):
        return None
    wet = fluid.body.points(source.dimension)[fluid.model.interface.wetted_nodes]
    return float(np.ptp(wet[:, :-1], axis=0).max()), float(source.free_surface - wet[:, -1].min())


def _making_waves(modes: Modes, fluid: LoadedFluid, pressure: Floats, depth: float) -> Indices:
    """The modes that stir a notable mass of the liquid. One that lifts it as a block has a pressure linear in depth."""
    interface = fluid.model.interface
    heights = fluid.body.points(3)[interface.wetted_nodes, _dimension(fluid) - 1]
    nodal, depths = _nodal(fluid, pressure), (heights.min() + depth - heights)[:, None]
    rest = nodal - depths @ np.linalg.lstsq(depths, nodal)[0]
    masses = column_dots(modes.shapes, interface.forces(pressure)) / modes.parameters["modal_mass"]
    return np.flatnonzero(masses * ratio(column_dots(rest, rest), column_dots(nodal, nodal)) > STIRRED)


def _dimension(fluid: LoadedFluid) -> int:
    source = fluid.source
    return source.family.dimension if isinstance(source, MeshedFluid) else getattr(source, "dimension", 3)


def _nodal(fluid: LoadedFluid, pressure: Floats) -> Floats:
    """(wetted nodes, modes)."""
    nodes = fluid.model.interface.wetted_nodes
    return wall_pressure([FluidTerm.inertial(fluid.model, pressure)]).at(nodes, [PRESSURE])[:, 0]


def _review_sloshing(modes: Modes, gravity: float, width: float, depth: float) -> None:
    wavenumber = np.pi / width
    sloshing = float(frequencies_of(gravity * wavenumber * np.tanh(wavenumber * depth)))
    if sloshing > SLOSHING_LIMIT * modes.frequencies[0]:
        alarm(
            "SLOSHING_LEFT_OUT",
            f"The liquid would slosh from about {sloshing:.3g} Hz, and mode {modes.ranks[0]} is at "
            f"{modes.frequencies[0]:.4g} Hz. A surface of zero pressure suits only modes that are "
            f"{1 / SLOSHING_LIMIT:g} times faster than the waves: {worded('give the acceleration of gravity')}.",
        )


def _compression(modes: Modes, fluid: LoadedFluid, pressure: Floats) -> Floats:
    """(modes,): omega^2 times the integral of p^2 / rho over the fluid, over the modal mass.

    That integral is taken as the one over the wall, times the depth that the pressure reaches if it decays evenly.
    """
    model, density = fluid.model, highest_density(fluid.source)
    interface, contents = model.interface, model.contents
    forces, nodes = interface.forces(pressure), interface.wetted_nodes
    nodal = _nodal(fluid, pressure)
    squares = column_dots(
        np.abs(nodal), np.linalg.norm(Field(interface.numbering, forces).at(nodes, TRANSLATIONS), axis=1)
    )
    depths = ratio(squares, 2 * density * np.abs(column_dots(modes.shapes, forces)))
    if fluid.is_contained:
        depths = np.minimum(depths, contents.volume / contents.wetted_area)
    elif isinstance(fluid.source, UnmeshedFluid) and fluid.source.side == "both":
        depths = depths / 4  # each side has half the net pressure
    return modes.parameters["eigenvalue"] * squares * depths / density / modes.parameters["modal_mass"]


def _review_sound(modes: Modes, drops: Floats) -> None:
    if len(affected := np.flatnonzero(drops > SOUND_LIMIT)):
        alarm(
            "COMPRESSIBILITY_LEFT_OUT",
            "The liquid is taken as incompressible. With the speed of sound in water, "
            f"{_change(modes, -drops, affected)} (limit {SOUND_LIMIT:.0%}), and acoustic modes may lie near it: "
            f"{worded('give the speed of sound')}.",
        )


def _review_weight(modes: Modes, fluids: list[LoadedFluid], has_weight: bool) -> None:
    """By Rayleigh's quotient. A bound on the hoop tension, p times the wall's size, spares most static solutions."""
    shapes, energies = modes.shapes, modes.parameters["modal_stiffness"]
    try:
        with journal.silenced():
            bounds = sum(
                (np.ptp(wall.points, axis=0).max() * wall.pressure) @ wall.squared_slopes(shapes)
                + np.abs(column_dots(shapes, wall.buoyancy_stiffness() @ shapes))
                for fluid in fluids
                for wall in fluid.walls
            )
            if np.all(bounds < 2 * STEADY_LIMIT * energies):
                return
            state = steady_state(modes.system, fluids)
            added = replace(state, gravity=0.0 if has_weight else state.gravity).added_stiffness()
    except AsterLiteError:  # gravity could not be given to this model
        return
    changes = np.sqrt(np.maximum(1 + column_dots(shapes, added @ shapes) / energies, 0)) - 1
    if len(affected := np.flatnonzero(np.abs(changes) > STEADY_LIMIT)):
        alarm(
            "GRAVITY_LEFT_OUT",
            f"The weight of the liquid is left out, with its buoyancy and the stress that it puts in the walls. With "
            f"them, {_change(modes, changes, affected)} (limit {STEADY_LIMIT:.0%}): "
            f"{worded('give the acceleration of gravity')}.",
        )


def _review_buoyancy(modes: Modes, seas: list[LoadedFluid]) -> None:
    """For modes without matrices, whose stresses cannot be known."""
    shapes, walls = modes.shapes, [wall for sea in seas for wall in sea.walls]
    added = sum(column_dots(shapes, wall.buoyancy_stiffness() @ shapes) for wall in walls)
    changes = np.sqrt(np.maximum(1 + added / modes.parameters["modal_stiffness"], 0)) - 1
    if len(affected := np.flatnonzero(changes > STEADY_LIMIT)):
        alarm(
            "GRAVITY_LEFT_OUT",
            f"Buoyancy is left out. With it, {_change(modes, changes, affected)} (limit {STEADY_LIMIT:.0%}). For dry "
            "modes without their matrices, aster_lite.floating_body counts it, and the waves too.",
        )


def _change(modes: Modes, changes: Floats, affected: Indices) -> str:
    first = affected[0]
    others = f", and {len(affected) - 1} more would change" if len(affected) > 1 else ""
    return (
        f"mode {modes.ranks[first]}, at {modes.frequencies[first]:.4g} Hz, would be about {abs(changes[first]):.0%} "
        f"{'higher' if changes[first] > 0 else 'lower'}{others}"
    )
