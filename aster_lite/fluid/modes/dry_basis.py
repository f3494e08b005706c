"""Wet modes on a basis of dry modes, with estimates of what that basis leaves out."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import scipy.linalg
from scipy import sparse

from aster_lite.arrays import Floats, ratio
from aster_lite.dynamics.modal.modes import (
    RIGID_FREQUENCY,
    SAME_FREQUENCY,
    Modes,
    eigenvalue_of,
    frequencies_of,
    largest_components,
)
from aster_lite.errors import InputError
from aster_lite.fluid.modes.coupled_problem import CoupledProblem, with_pressure
from aster_lite.fluid.modes.truncation import extrapolated
from aster_lite.frozen import frozen
from aster_lite.journal import note
from aster_lite.model.coupling.fluid_model import FluidSet
from aster_lite.model.coupling.fluid_terms import FluidTerm, wall_forces
from aster_lite.model.fields import Field
from aster_lite.solvers import Everything, real_modes
from aster_lite.solvers.eigen.davidson import NotDefinite, RitzPairs, modes_below

REACH = 3.0  # times the highest dry frequency: a wet mode above that is a mere static deflection
SHIFT = 1e-4  # of the highest dry eigenvalue: lets a free body have a flexibility
SEARCH_STEPS = 6


@frozen(eq=False)
class MissingModes:
    """Upper bounds on the ``frequencies`` of some modes that a result lacks, and their ``mass_fractions``, (k, 3)."""

    frequencies: Floats
    mass_fractions: Floats


class DryBasis:
    """The ``dry`` modes in some ``fluids``: ``added_mass`` is on them, and ``wet`` are the modes that they give.

    A cavity that the dry modes would swell gets a constraint, and the basis its deflection under pressure. That
    deflection takes up what the constraint asks for, as the dry modes that were left out would.
    """

    def __init__(self, dry: Modes, fluids: FluidSet) -> None:
        self._dry, self._fluids, self._shapes = dry, fluids, dry.shapes
        self._system = replace(dry.system, damping=None, fluids=fluids)
        self._highest = float(np.abs(dry.parameters["eigenvalue"]).max())
        held = fluids.swollen_by(dry.shapes).any(axis=1)
        self._cavities = fluids.cavities[:, held]
        if held.any():
            note(f"{held.sum()} closed cavities keep their volume.")
            if self._problem:
                self._enrich(fluids.interface.forces(self._cavities))
        self._flux = fluids.interface.flux @ self._shapes
        self._pressure = fluids.pressure(self._flux)
        added = self._flux.T @ self._pressure
        self._added = (added + added.T) / 2
        self.wet, self._amplitudes = self._wet_modes()

    @property
    def added_mass(self) -> tuple[Floats, FluidTerm]:
        """With its term, which knows no pressure if that of a cavity would be missing from it."""
        count = len(self._dry)
        term = FluidTerm.inertial(self._fluids, self._pressure[:, :count], implied=False)
        return self._added[:count, :count], replace(term, interfaces={}) if self._cavities.size else term

    def truncation(self, wet: Modes) -> Floats:
        """The relative drop of each frequency, if the dry modes left out gave way statically to the fluid's inertia.

        Without the matrices, it follows from the drop that the last third of the dry modes brought.
        """
        if not self._problem:
            loading = np.max(self._added.diagonal() / (self._added.diagonal() + self._dry.parameters["modal_mass"]))
            return extrapolated(self._effect_of_last_modes(), self.wet.frequencies, loading)[wet.ranks - 1]
        rest, deflection = self._residual_deflection(wall_forces(wet.fluid_terms).values)
        gain = wet.parameters["eigenvalue"] * np.sum(rest * deflection, axis=0) / wet.parameters["modal_mass"]
        return 1 - 1 / np.sqrt(1 + np.maximum(gain, 0))

    def missing(self, wet: Modes, margin: float) -> MissingModes | None:
        """Search the full problem for modes that lie below the last of ``wet`` by more than the relative ``margin``.

        The search starts from the deflections under the ground's inertia, and from random ones.
        """
        if not (problem := self._problem) or wet.frequencies.max() < RIGID_FREQUENCY:
            return None
        pencil, loads, unit = problem.pencil, problem.ground_loads(), wet.parameters["modal_mass"] ** -0.5
        vectors = problem.free_part(wet.shapes) * unit
        inertia = pencil.mass @ vectors + problem.basis.T @ wall_forces(wet.fluid_terms).values * unit
        known = RitzPairs(wet.parameters["eigenvalue"], vectors, inertia, 0 * inertia, 0 * unit)
        start = np.hstack([pencil.solve(loads), pencil.random_deflections(2, np.random.default_rng(0))])
        ceiling = eigenvalue_of((1 - margin) * wet.frequencies.max())
        found = modes_below(pencil, known, ceiling, start, SEARCH_STEPS)
        if self._dry.ranks.min() > 1:  # a band of dry modes leaves out the lower ones on purpose
            found = found[found.values > known.values.min()]
        if not len(found):
            return None
        fractions = ratio((found.vectors.T @ loads) ** 2, self._system.ground_mass())
        return MissingModes(frequencies_of(found.values), fractions)

    def _effect_of_last_modes(self) -> Floats:
        """For each of ``self.wet``, and NaN for one that is mostly made of them. A multiple mode is not split."""
        wet, frequencies, (stiffness, mass, _, _) = self.wet, self._dry.frequencies, self._reduced()
        elastic = np.sort(frequencies[frequencies > RIGID_FREQUENCY])
        ceiling = (1 - SAME_FREQUENCY) * elastic[2 * len(elastic) // 3] if len(elastic) else np.inf
        kept = np.flatnonzero(frequencies < ceiling)
        changes, within = self._cavities.T @ self._flux[:, kept], np.ix_(kept, kept)
        if len(kept) <= len(changes):
            return np.full(len(wet), np.nan)
        eigenvalues, fewer = _solve(stiffness[within], mass[within], changes)
        products = fewer.T @ mass[kept] @ self._amplitudes
        shares = products**2 / np.outer(np.sum(fewer * (mass[within] @ fewer), axis=0), wet.parameters["modal_mass"])
        rises = np.abs(ratio(frequencies_of(eigenvalues)[shares.argmax(axis=0)], wet.frequencies) - 1)
        return np.where(shares.sum(axis=0) > 0.75, rises, np.nan)

    @cached_property
    def _problem(self) -> CoupledProblem | None:
        """The full problem, if the dry modes know their matrices."""
        if not self._dry.system.is_complete:
            return None
        try:
            return CoupledProblem(self._system, SHIFT * self._highest)
        except NotDefinite:
            return None

    def _reduced(self) -> tuple[Floats, Floats, Floats, Floats]:
        """B'KB, B'(M + Ma)B, B'(M + Ma)d and d'(M + Ma)d, the last two being NaN if unknown."""
        shapes, system, parameters = self._shapes, self._system, self._dry.parameters
        if self._dry.system.is_complete and system.stiffness and system.mass:
            k, m = (shapes.T @ (matrix.values @ shapes) for matrix in (system.stiffness, system.mass))
            return (k + k.T) / 2, (m + m.T) / 2 + self._added, shapes.T @ system.ground_inertia(), system.ground_mass()
        mass = parameters["modal_mass"]
        coupling = mass[:, None] * parameters.get("participation", np.nan) + self._flux.T @ self._fluids.ground_pressure
        total = self._dry.movable_mass + self._fluids.ground_resultants.diagonal()
        return np.diag(parameters["modal_stiffness"]), np.diag(mass) + self._added, coupling, total

    def _wet_modes(self) -> tuple[Modes, Floats]:
        """With their amplitudes on the basis."""
        stiffness, mass, coupling, total = self._reduced()
        changes = self._cavities.T @ self._flux
        eigenvalues, amplitudes = _solve(stiffness, mass, changes)
        kept = eigenvalues <= max(eigenvalues[0], REACH**2 * self._highest)
        eigenvalues, amplitudes = eigenvalues[kept], amplitudes[:, kept]
        amplitudes = amplitudes / largest_components(self._shapes @ amplitudes)
        is_elastic = frequencies_of(eigenvalues) > RIGID_FREQUENCY
        unbalanced = (ratio(stiffness @ amplitudes, eigenvalues) - mass @ amplitudes) * is_elastic
        levels = np.linalg.lstsq(changes.T, unbalanced, rcond=None)[0]  # the pressure that keeps each volume
        modes = Modes.from_arrays(
            Field(self._dry.space, self._shapes @ amplitudes),
            eigenvalues,
            np.sum(amplitudes * (mass @ amplitudes), axis=0),
            amplitudes.T @ coupling,
            total,
            self._system,
            self._dry.structure,
        )
        pressure = self._pressure @ amplitudes + self._cavities @ levels
        return with_pressure(replace(modes, dry=self._dry), pressure), amplitudes

    def _deflection(self, forces: Floats) -> Floats:
        assert self._problem
        return self._problem.basis @ self._problem.pencil.inverse.solve(self._problem.basis.T @ forces)

    def _residual_deflection(self, forces: Floats) -> tuple[Floats, Floats]:
        """The part of ``forces`` that the basis does not feel, and the static deflection under it."""
        assert self._system.mass
        inertia = self._system.mass.values @ self._shapes
        dual = inertia @ np.linalg.pinv(self._shapes.T @ inertia, hermitian=True)
        rest = forces - dual @ (self._shapes.T @ forces)
        deflection = self._deflection(rest)
        return rest, deflection - self._shapes @ (dual.T @ deflection)

    def _enrich(self, forces: Floats) -> None:
        """Add the deflections under ``forces`` that the basis lacks."""
        rest, deflection = self._residual_deflection(forces)
        whole = np.sum(forces * self._deflection(forces), axis=0)
        scale = 1 / np.sqrt(np.where(whole > 0, whole, np.inf))
        energies, directions = np.linalg.eigh(scale[:, None] * (rest.T @ deflection) * scale)
        new = (deflection * scale) @ directions[:, energies > 1e-13]
        self._shapes = np.hstack([self._shapes, new / np.abs(new).max(axis=0, initial=0)])


def _solve(stiffness: Floats, mass: Floats, relations: Floats) -> tuple[Floats, Floats]:
    """The eigenvalues and the amplitudes, (shapes, modes), under ``relations @ amplitudes = 0``."""
    scale = 1 / np.sqrt(np.where(mass.diagonal() > 0, mass.diagonal(), 1.0))
    basis = np.diag(scale)
    if len(relations):
        scaled = relations * scale
        basis = basis @ scipy.linalg.null_space(scaled / np.linalg.norm(scaled, axis=1, keepdims=True), rcond=1e-8)
    if not basis.shape[1]:
        raise InputError(
            "every dry mode changes the volume of a closed fluid", "give it its free surface, or give more modes"
        )
    k, m = (basis.T @ matrix @ basis for matrix in (stiffness, mass))
    spectrum = real_modes(sparse.csr_array((k + k.T) / 2), sparse.csr_array((m + m.T) / 2), Everything())
    return spectrum.values, basis @ spectrum.vectors
