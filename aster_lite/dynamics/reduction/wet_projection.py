"""Projection on wet modes, in which a mass and an earthquake bring the fluid with them."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.reduction.projection import ModalSpace
from aster_lite.dynamics.responses.excitation import GeneralisedForce, SeismicForce, project_force
from aster_lite.errors import UnsupportedError
from aster_lite.journal import alarm, note
from aster_lite.model.coupling.fluid_terms import WHOLE, FluidTerm, InertialPressures, wall_forces
from aster_lite.model.fields import Field
from aster_lite.model.matrices import Matrix
from aster_lite.model.numbering import Numbering

WHOLE_WALL = 0.9  # a mass that lies on less of the wetted wall is equipment, and brings no fluid


def wet_matrix(space: ModalSpace, matrix: Matrix) -> Matrix:
    """B'AB. The added mass goes with the mass of the structure, and takes the same coefficient in a sum."""
    projected, basis = space.project(matrix), space.basis
    if basis.system.stores_energy_elsewhere and (share := _share_of_stiffness(matrix, basis.stiffness)):
        note("The projected stiffness includes what gravity, steady pressure and compressibility give these modes.")
        rest = _beyond(space, basis.stiffness, "modal_stiffness")
        projected = replace(projected, values=projected.values + sparse.csr_array(share * rest))
    if not basis.system.fluids or not (share := _share_of_mass(matrix, basis)):
        return projected
    if share == 1:
        note("The basis is made of wet modes, so the projected mass includes the added mass of their fluid.")
    else:
        alarm(
            "FLUID_SCALED_WITH_MASS",
            f"The matrix holds {share:g} times the mass of the wet modes, so its projection holds {share:g} times the "
            "added mass of their fluid too. To scale the structure alone, change its density or assemble its damping.",
        )
    added: Floats = basis.shapes.T @ wall_forces(basis.fluid_terms).values
    added = np.diag(added.diagonal()) if space.diagonal else (added + added.T) / 2
    if basis.system.stores_energy_elsewhere:
        added = _beyond(space, basis.mass, "modal_mass")
    if "viscous_mass" in basis.parameters:
        added += np.diag(np.nan_to_num(basis.parameters["viscous_mass"]) * basis.parameters["modal_mass"])
    terms = tuple(term.scaled(share) for term in basis.fluid_terms)
    return replace(projected, values=projected.values + sparse.csr_array(share * added), fluid_terms=terms)


def wet_force(space: ModalSpace, force: Field) -> GeneralisedForce:
    """B'f. A seismic force gains that of the fluid. Rigid walls move only if all the supports move as one."""
    projected, system, fluids = project_force(space, force), space.basis.system, space.basis.system.fluids
    if not fluids or not isinstance(force, SeismicForce):
        return projected
    if system.mass and _is_equipment(force.values, system.mass.values @ force.motion, space.basis):
        note("This seismic force is that of a mass which leaves the wetted wall bare, so it brings no fluid.")
        return projected
    fluids.check_shaking(np.flatnonzero(np.abs(force.direction[:3]) > 1e-6).tolist())
    note("The basis is made of wet modes, so the projected seismic force includes that of their fluid.")
    if np.allclose(force.motion, force.space.translations @ force.direction[:3], rtol=0, atol=1e-6):
        term = FluidTerm.inertial(fluids, fluids.ground_pressure @ force.direction[:3, None])
    elif system.stores_energy_elsewhere:
        message = "under gravity, a steady pressure or with a compressible fluid, the ground can only translate"
        raise UnsupportedError(message, "shake all the supports as one, without rotation")
    else:
        pressures = InertialPressures(fluids, fluids.interface.flux @ force.motion[:, None])
        term = FluidTerm("mass", {WHOLE: fluids.interface}, pressures, np.ones((1, 1)), implied=True)
    added = space.basis.shapes.T @ wall_forces([term]).values[:, 0]
    if system.stores_energy_elsewhere and system.mass:  # the ground also drives the fluid's own motion
        parameters = space.basis.parameters
        whole = parameters["modal_mass"] * (parameters["participation"] @ force.direction[:3])
        added = whole - space.basis.shapes.T @ (system.mass.values @ force.motion)
    return replace(projected, values=projected.values - added, fluid_terms=(term,), fluid_direction=force.direction)


def _beyond(space: ModalSpace, matrix: Matrix | None, parameter: str) -> Floats:
    """What the projection of the structure's ``matrix`` lacks to be that of the whole system, which is diagonal."""
    assert matrix
    shapes = space.basis.shapes
    rest = np.diag(space.basis.parameters[parameter]) - shapes.T @ (matrix.values @ shapes)
    return np.diag(rest.diagonal()) if space.diagonal else (rest + rest.T) / 2


def _share_of_stiffness(matrix: Matrix, own: Matrix | None) -> complex:
    """How many times ``matrix`` holds the stiffest term of the modes' ``own`` stiffness, or one that replaces it."""
    assert own
    if share := matrix.coefficient_of(main := _largest(list(own.sources))):
        return share / own.coefficient_of(main)
    others = [term for term in matrix.sources if term[1].quantity in ("stiffness", "hysteretic stiffness")]
    others = [term for term in others if not own.coefficient_of(term[1])]
    return matrix.coefficient_of(_largest(others)) if others else 0


def _largest(terms: list[tuple[complex, Matrix]]) -> Matrix:
    return max(terms, key=lambda term: abs(term[0] * term[1].values.diagonal().sum()))[1]


def _share_of_mass(matrix: Matrix, basis: Modes) -> complex:
    """How many times ``matrix`` holds the heaviest term of the modes' own mass, or a mass that replaces it."""
    own = basis.mass
    if own and (share := matrix.coefficient_of(main := _largest(list(own.sources)))):
        return share / own.coefficient_of(main)
    others = [term for term in matrix.sources if term[1].is_mass and not (own and own.coefficient_of(term[1]))]
    if not others:
        return 0
    if own and _is_equipment(sum(mass.values.diagonal() for _, mass in others), own.values.diagonal(), basis):
        note("This mass leaves the wetted wall bare, as equipment does, so its projection brings no fluid.")
        return 0
    return matrix.coefficient_of(_largest(others))


def _is_equipment(inertia: Floats, own: Floats, basis: Modes) -> bool:
    """Whether ``inertia``, (unknowns,), is zero on much of the wetted wall, where the modes have their ``own``."""
    if not isinstance(basis.space, Numbering):
        return False
    wetted = wall_forces(basis.fluid_terms).values.any(axis=1) & basis.space.translations.any(axis=1)
    weights = np.abs(own) * wetted
    return bool(weights[inertia != 0].sum() < WHOLE_WALL * weights.sum())
