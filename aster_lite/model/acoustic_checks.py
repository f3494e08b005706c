"""Slips in a model of acoustic fluid elements, most of which would give wrong numbers in silence."""

from typing import TypeGuard

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError
from aster_lite.journal import alarm, worded
from aster_lite.mesh.topology import adjacent_cells, points_away
from aster_lite.model.families.acoustic import AcousticFamily, AcousticFluid, CouplingWall, FreeSurface
from aster_lite.model.matrices import Matrix
from aster_lite.model.model import Model, Structure
from aster_lite.model.numbering import POTENTIAL, PRESSURE, TRANSLATIONS, WAVE_HEIGHT, Numbering, Space

STILL_WALLS = 0.01  # of the flux of a ground motion through the fluid's boundary
LINEAR_CELLS, QUADRATIC_CELLS = 10, 3  # for each wavelength. With fewer, a frequency may be 1.5 % too high


def has_fluid_unknowns(space: Space) -> TypeGuard[Numbering]:
    return isinstance(space, Numbering) and POTENTIAL in space.components


def check_coupling(structure: Structure) -> None:
    """Walls and free surfaces must bound the fluid, and share its density."""
    model, mesh = structure.model, structure.mesh
    fluid, walls = model.cells(family=AcousticFluid), model.cells(family=CouplingWall)
    wet = mesh.nodes_of(fluid)
    if len(loose := np.setdiff1d(mesh.nodes_of(np.union1d(walls, model.cells(family=FreeSurface))), wet)):
        raise InputError(
            f"a coupling wall or a free surface has no fluid element at {mesh.describe_nodes(loose)}",
            "give these elements only to faces of the fluid, and merge their nodes with the fluid's",
        )
    moving = wet[model.numbering.unknowns(wet, TRANSLATIONS[:1])[:, 0] >= 0]
    if len(uncoupled := np.setdiff1d(moving, mesh.nodes_of(walls))):
        alarm(
            "WALL_NOT_COUPLED",
            f"The fluid touches the structure at {mesh.describe_nodes(uncoupled)}, but sees a rigid wall there and "
            f"does not push on it. Unless that is meant, give those faces {worded('coupling elements')}.",
        )
    if len(walls):
        _check_sides(model, walls, fluid)
    _check_densities(structure)


def _check_sides(model: Model, walls: Indices, fluid: Indices) -> None:
    mesh = model.mesh
    neighbours = adjacent_cells(mesh, walls, fluid)
    if (inside := neighbours[:, 1] >= 0).any():
        alarm(
            "WALL_INSIDE_FLUID",
            f"The fluid is continuous across {mesh.describe_cells(walls[inside])}, so the wall does not part it and "
            "acts as a source instead. Give each side its own nodes and its own wall, tied to the structure.",
        )
    if (inward := ~points_away(mesh, walls, np.where(inside, -1, neighbours[:, 0]))).any():
        alarm(
            "COUPLING_NORMALS",
            f"The normal of {mesh.describe_cells(walls[inward])} points into the fluid, and is used as it is, as in "
            "Code_Aster. If all the walls of a fluid are so, its frequencies hold but its pressures have the wrong "
            f"sign. If only some are, every result is wrong. Make them point out of it: {worded('orient its skin')}.",
        )


def _check_densities(structure: Structure) -> None:
    """The pressure is rho omega^2 phi, so two densities cannot share a potential."""
    count = structure.mesh.node_count
    least, most = np.full(count, np.inf), np.zeros(count)
    for family, block in structure.model.parts:
        if isinstance(family, AcousticFamily):
            densities = structure.materials.gather(block.cells, "acoustic_density")[:, None]
            np.fmin.at(least, block.connectivity, densities)
            np.fmax.at(most, block.connectivity, densities)
    if len(mixed := np.flatnonzero(most > least)):
        alarm(
            "FLUID_DENSITIES",
            f"Densities of {least[mixed[0]]:g} and {most[mixed[0]]:g} meet at {structure.mesh.describe_nodes(mixed)}, "
            "which these elements cannot represent. Give walls, faces and free surfaces the material of their own "
            "fluid, and part two fluids by a structure.",
        )


def check_open_ends(space: Numbering) -> None:
    """A pressure that is imposed without its potential leaves a boundary rigid."""
    free = np.append(space.constraints.movable, False)
    pressures, potentials = space.unknowns(np.arange(space.mesh.node_count), (PRESSURE, POTENTIAL)).T
    closed = np.flatnonzero((pressures >= 0) & ~free[pressures] & free[potentials])
    if len(closed) and free[pressures].any():
        alarm(
            "PRESSURE_WITHOUT_POTENTIAL",
            f"{PRESSURE} is imposed at {space.mesh.describe_nodes(closed)}, but {POTENTIAL} is not, so the fluid is "
            f"still closed there. For an open end, impose {PRESSURE}=0 and {POTENTIAL}=0.",
        )


def check_wavelength(mass: Matrix, frequency: float) -> None:
    """The fluid's cells must resolve the sound of ``frequency``, in Hz."""
    if not (has_fluid_unknowns(mass.space) and (structure := mass.structure)):
        return
    limit, coarse = np.inf, []
    for elements in structure.elements(structure.model.cells(family=AcousticFluid)):
        needed = LINEAR_CELLS if elements.block.type.is_linear else QUADRATIC_CELLS
        speeds, sizes = elements.material("sound_speed"), np.ptp(elements.coordinates, axis=1).max(axis=1)
        limits = np.where(speeds > 0, speeds / (needed * sizes), np.inf)
        limit = min(limit, limits.min())
        coarse.append(elements.block.cells[limits < frequency])
    if frequency > limit:
        alarm(
            "ACOUSTIC_MESH",
            f"The fluid's mesh resolves sound up to {limit:.4g} Hz, and this result reaches {frequency:.4g} Hz. Refine "
            f"{structure.mesh.describe_cells(np.concatenate(coarse))}: a wavelength needs {LINEAR_CELLS} linear cells, "
            f"or {QUADRATIC_CELLS} quadratic ones.",
        )


def uniform_potentials(space: Numbering) -> Floats:
    """(unknowns, 3): the potentials that move the fluid by one unit along x, y and z."""
    positions = space.mesh.coordinates[space.owners[0]]
    return (positions - positions.mean(axis=0)) * space.mask([POTENTIAL])[:, None]


def meshed_fluid_mass(mass: Matrix) -> Floats | float:
    """(3,): the mass of the fluid elements that a translation along x, y or z moves."""
    if not has_fluid_unknowns(mass.space):
        return 0.0
    potentials = uniform_potentials(mass.space)
    return -np.sum(potentials * (mass.values @ potentials), axis=0)


def check_shaken_walls(mass: Matrix, direction: Floats) -> None:
    """The ground drives the fluid through coupling walls only. ``direction`` is (3,)."""
    space = mass.space
    if not has_fluid_unknowns(space):
        return
    potential = uniform_potentials(space) @ direction
    motion = potential + space.translations @ direction + direction[2] * space.mask([WAVE_HEIGHT])
    rows = space.mask([POTENTIAL])
    leaks = np.abs(mass.values @ motion) * (rows & space.constraints.movable)
    if leaks.sum() > STILL_WALLS * np.abs(mass.values @ potential)[rows].sum():
        where = space.mesh.describe_nodes(space.owners[0][leaks > 0.1 * leaks.max()])
        alarm(
            "WALLS_NOT_SHAKEN",
            f"The boundary of the fluid does not follow the ground at {where}: a face with no element stays at rest. "
            f"Give such faces {worded('coupling elements')} with outward normals, and block their displacements.",
        )
