"""The eigenproblem of matrices that hold acoustic fluid elements."""

from dataclasses import replace

import numpy as np

from aster_lite.arrays import Mask
from aster_lite.dynamics.modal.modes import NATURES, RIGID_FREQUENCY, Modes
from aster_lite.errors import InputError, UnsupportedError
from aster_lite.model.acoustic_checks import check_open_ends
from aster_lite.model.matrices import Matrix
from aster_lite.model.numbering import MOTIONS, POTENTIAL, PRESSURE, WAVE_HEIGHT, Numbering
from aster_lite.solvers.eigen.coupled import AcousticProblem, closed_regions
from aster_lite.solvers.eigen.inertia import negative_count


def coupled_problem(
    stiffness: Matrix, mass: Matrix, damping: Matrix | None, rigid_eigenvalue: float
) -> AcousticProblem:
    """On the free unknowns of ``stiffness``."""
    if damping or any(matrix.is_complex or not matrix.is_symmetric for matrix in (stiffness, mass)):
        raise UnsupportedError(
            "fluid elements have no damped or complex modes here",
            "compute the real modes, project the matrices on them, and compute the modes of those",
        )
    space = _numbering(stiffness)
    check_open_ends(space)
    k, m = space.constraints.reduce(stiffness.values), space.constraints.reduce(mass.values)
    potentials = _free(space, POTENTIAL)
    if (m.diagonal()[potentials] >= 0).any() or k.diagonal()[potentials].any():
        raise InputError(
            "these are not the stiffness and the mass of the fluid elements",
            "check the order of the matrices, and assemble both on the whole model",
        )
    return AcousticProblem(k, m, potentials, rigid_eigenvalue, false_wave_count(stiffness))


def with_natures(modes: Modes) -> Modes:
    """Tell each mode by what holds most of its strain energy: the structure, the free surface or the fluid."""
    assert modes.stiffness
    space, energies = _numbering(modes.stiffness), modes.shapes * (modes.stiffness.values @ modes.shapes)
    holders = {"structure": MOTIONS, "sloshing": (WAVE_HEIGHT,), "acoustic": (PRESSURE,)}
    largest = np.argmax([energies[space.mask(names)].sum(axis=0) for names in holders.values()], axis=0)
    largest[np.abs(modes.frequencies) < RIGID_FREQUENCY] = 0
    natures = np.array([NATURES.index(name) for name in holders])[largest]
    return replace(modes, parameters={**modes.parameters, "nature": natures})


def false_wave_count(stiffness: Matrix) -> int:
    """The number of waves to which a free surface of six-node triangles gives a negative stiffness."""
    heights = np.flatnonzero(_numbering(stiffness).mask([WAVE_HEIGHT]))
    return negative_count(stiffness.values[heights][:, heights], 0.0)


def false_mode_count(stiffness: Matrix, mass: Matrix) -> int:
    """What a plain Sturm count takes for modes: false waves, and the uniform potential of each closed fluid."""
    space = _numbering(stiffness)
    regions = closed_regions(space.constraints.reduce(mass.values), _free(space, POTENTIAL))
    return false_wave_count(stiffness) + int(regions.shape[1])


def _numbering(matrix: Matrix) -> Numbering:
    assert isinstance(matrix.space, Numbering)
    return matrix.space


def _free(space: Numbering, name: str) -> Mask:
    """(free unknowns,): those that move the component ``name``."""
    weights, own = abs(space.constraints.basis).T, space.mask([name])
    found: Mask = weights @ own > 0
    if (weights @ ~own)[found].any():
        raise InputError(f"a relation ties {name} to another component", f"tie {name} to {name} only")
    return found
