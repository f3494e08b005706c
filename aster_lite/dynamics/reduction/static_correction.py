"""Static correction for truncated modes, and the uniform pressure of closed cavities."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats, ratio
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.responses.earthquakes import physical_basis
from aster_lite.dynamics.responses.excitation import GeneralisedForce
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.model.coupling.compression import compliances_of
from aster_lite.model.coupling.fluid_model import FluidModel
from aster_lite.model.coupling.fluid_terms import WHOLE, FluidTerm, Pressures, are_known, wall_forces
from aster_lite.model.fields import Field
from aster_lite.model.matrices import FactorisedMatrix, Matrix

RIGID_CAVITY = 1e-8
"""A cavity cannot swell if its volume changes by less than this share of what its walls sweep."""


def physical_load(force: GeneralisedForce) -> Floats | None:
    """(unknowns,): the force on a whole structure, with that of its fluids, if it is known."""
    if force.fluid_terms and not are_known(force.fluid_terms):
        return None
    shares = [-wall_forces(force.fluid_terms).values[:, 0]] if force.fluid_terms else []
    shares += [force.sources[WHOLE].values] if WHOLE in force.sources else []
    return np.sum(shares, axis=0) if shares else None


def residual_deflection(basis: Modes, stiffness: Matrix, force: Floats) -> tuple[Floats, Floats]:
    """The static deflection s under ``force``, and s - B inv(B'KB) B'f: the part of it that ``basis`` lacks."""
    shapes, whole = basis.shapes, stiffness.solve(force)
    return whole, whole - shapes @ np.linalg.solve(shapes.T @ (stiffness.values @ shapes), shapes.T @ force)


def cavity_pressures(stiffness: Matrix, fluids: FluidModel, loads: Floats) -> Floats:
    """The p, (cavities, k), with which K u + P p = ``loads``, (unknowns, k), gives P'u = c p.

    P holds the forces of a unit pressure in each cavity, and c is its compliance, which is zero unless its fluid is
    compressible. A cavity that cannot swell gets no pressure.
    """
    pushes = fluids.interface.forces(fluids.cavities)
    if not pushes.size:
        return np.zeros((0, loads.shape[1]))
    swellings = stiffness.solve(pushes)
    work = pushes * swellings
    swellings = (swellings * (work.sum(axis=0) > RIGID_CAVITY * np.abs(work).sum(axis=0))).T
    return np.linalg.lstsq(swellings @ pushes + np.diag(compliances_of(fluids)), swellings @ loads, rcond=1e-12)[0]


def missed_energy(basis: Modes, load: Floats) -> float:
    """The share of the static strain energy under ``load`` that wet modes lack, or 0 if nothing holds them."""
    assert basis.stiffness and basis.system.fluids
    stiffness, fluids = FactorisedMatrix.of(basis.stiffness), basis.system.fluids
    pushes = fluids.interface.forces(fluids.cavities)
    try:
        net = load - pushes @ cavity_pressures(stiffness, fluids, load[:, None])[:, 0]
        whole, unconstrained = load @ stiffness.solve(net), load @ stiffness.solve(load)
    except InputError:
        return 0.0
    reached = np.sum(ratio((basis.shapes.T @ load) ** 2, basis.parameters["modal_stiffness"]))
    return float(1 - reached / whole) if whole > 1e-6 * unconstrained else 0.0


@frozen(eq=False)
class CavityPressures(Pressures):
    """The uniform pressures with which the closed cavities of ``fluid`` bear a ``load``, (unknowns,)."""

    fluid: FluidModel
    stiffness: Matrix
    load: Floats

    @cached_property
    def values(self) -> Floats:
        try:
            return self.fluid.cavities @ cavity_pressures(self.stiffness, self.fluid, self.load[:, None])
        except InputError as error:
            alarm(
                "FLUID_LOADING_UNKNOWN",
                "The pressure and the reactions lack the uniform pressure with which a closed cavity bears the force, "
                f"since {error.message}. Hold the structure, if only by soft springs.",
            )
            return np.zeros((len(self.fluid.cavities), 1))


def with_cavity_pressure(force: Field) -> Field:
    """Wet modes keep the volume of a closed cavity, so its fluid bears a share of a force that no mode shows."""
    basis = physical_basis(force.space)
    if not isinstance(force, GeneralisedForce) or basis is None or not (fluids := basis.system.fluids):
        return force
    if not fluids.cavities.size or (load := physical_load(force)) is None:
        return force
    if not basis.stiffness:
        alarm(
            "FLUID_LOADING_UNKNOWN",
            "These wet modes come without their stiffness, so the pressure and the reactions will lack the uniform "
            "pressure with which a closed cavity bears the force.",
        )
        return force
    pressures = CavityPressures(fluids, basis.stiffness, load)
    term = FluidTerm("mass", {WHOLE: fluids.interface}, pressures, np.ones((1, 1)), implied=True)
    return replace(force, fluid_terms=(*force.fluid_terms, term))
