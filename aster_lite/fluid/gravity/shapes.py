"""The sloshing modes of rigid containers: rho g S eta = omega^2 A eta, with A the added mass of the surface itself.

They are found by Rayleigh and Ritz's method. It starts from the modes of a membrane of the shape of the surface, which
are exact between upright walls, and adds the residuals twice.
"""

import numpy as np
import scipy.linalg

from aster_lite.arrays import Floats, Indices, Sparse
from aster_lite.dynamics.modal.modes import frequencies_of
from aster_lite.fluid.gravity.basin import Basin
from aster_lite.fluid.modes.multiples import aligning_turn
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, note, silenced
from aster_lite.model.coupling.fluid_model import FluidModel
from aster_lite.solvers import Smallest, factorize, real_modes
from aster_lite.solvers.matrices import column_dots, inverse_root

SPARE_SHAPES = 20  # beside twice those that are asked for: they give the coupled modes their accuracy
SPARE_STARTS = 8
REFINEMENTS = 2
SAME_EIGENVALUE = 2e-3  # the relative gap that a mesh may open between two sloshing modes of one frequency
COARSE = 0.01  # the error on the first frequency of a compartment


@frozen(eq=False)
class Shapes:
    """As in ``Sloshing``, for one fluid, by rising frequency. ``waves`` is (nodes of the surface, shapes)."""

    eigenvalues: Floats
    pressures: Floats
    waves: Floats
    resultants: Floats
    floor_loads: Floats


def sloshing_shapes(fluid: FluidModel, basin: Basin, gravity: float, count: int) -> Shapes:
    """Enough of them for the ``count`` lowest modes to be accurate, in whatever compartments they are."""
    surface = basin.surface
    if not count:
        nothing = np.zeros((6, 0))
        return Shapes(np.zeros(0), basin.walls[:, :0], surface.points[:, :0], nothing, nothing)
    counts = np.maximum(count + 4, (2 * count + SPARE_SHAPES) * surface.areas / surface.areas.sum()).astype(int)
    found = [_compartment_modes(basin, gravity, index, own) for index, own in enumerate(counts)]
    eigenvalues, waves, moments, pressures = (np.concatenate(arrays, axis=-1) for arrays in zip(*found, strict=True))
    floor_loads = basin.floor_loads(moments)
    resultants = fluid.resultants(0 * pressures, pressures) + floor_loads
    order = np.argsort(eigenvalues, kind="stable")
    turn = aligning_turn(eigenvalues[order], np.full(len(order), SAME_EIGENVALUE), resultants[:3, order].T)
    arrays = (values[:, order] @ turn for values in (pressures, waves, resultants, floor_loads))
    return Shapes(eigenvalues[order], *arrays)


def _compartment_modes(basin: Basin, gravity: float, index: int, count: int) -> tuple[Floats, Floats, Floats, Floats]:
    """The eigenvalues, the waves, the integrals of N p on the surface, and the wall pressures."""
    surface, nodes = basin.surface, np.flatnonzero(basin.surface.compartments == index)
    mass, laplacian = (matrix[nodes][:, nodes] for matrix in (surface.mass, surface.laplacian))
    factors, level = factorize(mass), np.full((len(nodes), 1), surface.areas[index] ** -0.5)
    with silenced():
        membrane = real_modes(laplacian, mass, Smallest(min(count + SPARE_STARTS, len(nodes)))).vectors
    block = np.hstack([membrane, surface.points[nodes, :-1] - surface.points[nodes, :-1].mean(axis=0)])
    basis, moments, pressures = level[:, :0], level[:, :0], basin.walls[:, :0]
    for _ in range(REFINEMENTS + 1):
        if not (block := _orthonormal_rest(block, np.hstack([level, basis]), mass)).size:
            break
        on_surface, on_walls = basin.pressures(_spread(block, nodes, len(surface.points)))
        means = on_surface[nodes].sum(axis=0) / surface.areas[index]
        basis = np.hstack([basis, block])
        moments = np.hstack([moments, on_surface[nodes] - np.outer(surface.weights[nodes], means)])
        pressures = np.hstack([pressures, on_walls - np.outer(basin.walls[:, index], means)])
        inertia = basis.T @ moments
        masses, mixes = (each[..., ::-1][..., :count] for each in scipy.linalg.eigh((inertia + inertia.T) / 2))
        block = factors.solve(moments @ mixes)
    eigenvalues, mixes = basin.densities[index] * gravity / masses, mixes / np.sqrt(masses)
    waves = basis @ mixes
    _report(basin, index, eigenvalues, np.sqrt(np.abs(column_dots(waves, laplacian @ waves)) * masses))
    waves, moments = (_spread(values, nodes, len(surface.points)) for values in (waves, moments @ mixes))
    return eigenvalues, waves, moments, pressures @ mixes


def _spread(values: Floats, nodes: Indices, size: int) -> Floats:
    spread = np.zeros((size, values.shape[1]))
    spread[nodes] = values
    return spread


def _orthonormal_rest(block: Floats, basis: Floats, mass: Sparse) -> Floats:
    """What ``block`` adds to an orthonormal ``basis``."""
    block = block * inverse_root(column_dots(block, mass @ block))
    for least in (1e-12, 0.5):
        block = block - basis @ (basis.T @ (mass @ block))
        squares, axes = np.linalg.eigh(block.T @ (mass @ block))
        block = block @ (axes[:, squares > least] / np.sqrt(squares[squares > least]))
    return block


def _report(basin: Basin, index: int, eigenvalues: Floats, wavenumbers: Floats) -> None:
    frequencies, errors = frequencies_of(eigenvalues), basin.frequency_errors(wavenumbers)
    note(
        f"Compartment {index + 1}: a free surface of area {basin.surface.areas[index]:.6g}, which between rigid walls "
        f"would slosh from {frequencies[0]:.6g} Hz."
    )
    if errors[0] > COARSE:
        alarm(
            "SLOSHING_MESH_COARSE",
            f"The cells of the free surface leave its first sloshing frequency, {frequencies[0]:.4g} Hz, too high by "
            f"about {errors[0]:.1%} (limit {COARSE:.0%}), and the next ones by more. Use quadratic or smaller cells.",
        )
    elif (errors > COARSE).any():
        note(f"Its cells are too large for sloshing above {frequencies[errors > COARSE][0]:.4g} Hz to be within 1 %.")
