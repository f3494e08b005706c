"""Wet modes of the full problem, with no dry modes to truncate: the lowest, and those that the ground drives."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask, ratio
from aster_lite.dynamics.modal.modes import (
    NATURES,
    RIGID_FREQUENCY,
    SAME_FREQUENCY,
    SLOSH,
    Modes,
    eigenvalue_of,
    frequencies_of,
    largest_components,
)
from aster_lite.dynamics.system import DynamicSystem
from aster_lite.errors import ComputationError, InputError, listing
from aster_lite.fluid.modes.coupled_problem import CoupledProblem, with_pressure
from aster_lite.fluid.modes.multiples import aligning_turn
from aster_lite.fluid.modes.sloshing import SloshingPairs, with_sloshing_modes
from aster_lite.fluid.strips.band import band_of
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, note
from aster_lite.model.coupling.compression import compliances_of
from aster_lite.model.coupling.sloshing import WAVE, SloshingFluids
from aster_lite.model.fields import Field
from aster_lite.model.rigid import strain_free
from aster_lite.solvers.blas import serial_blas
from aster_lite.solvers.eigen.davidson import NotDefinite, RitzPairs, Subspace, lowest_modes
from aster_lite.solvers.eigen.ritz_vectors import driven_modes

RESIDUAL_LIMIT = 1e-6
SHORTFALL = 5e-3  # of the mass: what the vectors and the sloshing modes that are dropped may hold
STEADY_SHIFT = 0.1  # an eigenvalue below that of a hull's roll, which makes a free body easy to solve for
MULTIPLE = 1e-7, 2e-4  # eigenvalues this close, relatively, are always one, and this far apart never


@frozen
class ModeRequest:
    """The ``count`` lowest modes, or those up to ``highest_frequency``, or neither.

    To them are added the modes that a motion of the ground along ``axes`` drives, up to the ``mass_share``.
    """

    count: int | None = None
    highest_frequency: float | None = None
    axes: Sequence[int] = ()
    mass_share: float = 0.95


class Search:
    """The vectors that answer a ``request``, under free surfaces of zero pressure."""

    @serial_blas()
    def __init__(self, system: DynamicSystem, request: ModeRequest, may_be_rigid: bool = False) -> None:
        self._request = request
        self._problem = problem = CoupledProblem(system, STEADY_SHIFT if system.steady_stiffness else 0.0)
        if held := problem.cavities.shape[1] - np.count_nonzero(compliances_of(problem.fluids)):
            note(f"{held} closed cavities keep their volume.")
        empty = np.zeros((0, 0))
        nothing = RitzPairs(np.zeros(0), empty, empty, empty, np.zeros(0)), 0, np.ones(3, dtype=bool)
        subspace = None if may_be_rigid and not problem.size else Subspace(problem.pencil)
        found: tuple[RitzPairs, int, Mask] = _search(problem, subspace, request) if subspace else nothing
        self.pairs, self._converged, self._exhausted = found
        # In an earthquake, a neighbour must not displace a mode that holds some of the mass.
        self._neighbours = subspace.neighbours if subspace and not request.axes else None

    @serial_blas()
    def modes(self, fluids: SloshingFluids | None = None) -> Modes:
        """Each is scaled to a largest component of +1. The parameter "frequency_bound" tells modes from Ritz vectors.

        The sloshing modes of ``fluids``, which have the same models, come beside those of the request.
        """
        problem, request, pairs, system = self._problem, self._request, self.pairs, self._problem.system
        found = SloshingPairs(pairs, np.zeros((0, len(pairs))), np.zeros(len(pairs), dtype=bool))
        if fluids:
            system = replace(system, fluids=fluids)
        if sloshing := system.sloshing:
            found = with_sloshing_modes(problem, sloshing, pairs, self._converged, request.axes, self._neighbours)
            _review_coupled(found, self._converged)
        modes = _as_modes(system, problem, found)
        reached = modes.parameters["effective_mass"].sum(axis=0)
        modes = replace(modes, movable_mass=np.where(self._exhausted, reached, np.nan))
        if not request.axes and (kept := modes.frequencies <= (request.highest_frequency or np.inf)).any():
            return modes.take(np.flatnonzero(kept))
        return modes


def _search(problem: CoupledProblem, subspace: Subspace, request: ModeRequest) -> tuple[RitzPairs, int, Mask]:
    """Also how many are the lowest modes, and (3,) the axes along which the vectors hold all the mass that can move."""
    exhausted = np.zeros(3, dtype=bool)
    pairs = lowest = subspace.pairs(slice(0))
    if problem.fluids.iterates:
        problem.pencil.rough_added = problem.added_inertia
    if request.count or request.highest_frequency:
        if not problem.compression.size:
            problem.pencil.band = band_of(problem.pencil, problem.fluids)
        pairs = lowest = _lowest(subspace, request)
    if request.axes:
        pairs, exhausted[list(request.axes)] = _driven(problem, subspace, request)
    note(f"Eigensolver: block Lanczos, {problem.pencil.size} unknowns, {problem.pencil.products} products by the mass")
    if problem.system.steady_stiffness and pairs.values.min(initial=0.0) < -eigenvalue_of(RIGID_FREQUENCY):
        raise NotDefinite("the stiffness is negative for some motion", "check the steady load")
    return pairs, len(lowest), exhausted


def _lowest(subspace: Subspace, request: ModeRequest) -> RitzPairs:
    pairs = lowest_modes(subspace, request.count, eigenvalue_of(request.highest_frequency or np.inf))
    if len(poor := np.flatnonzero(~(pairs.residuals <= RESIDUAL_LIMIT))):
        raise ComputationError(
            f"the residual of wet mode {listing(poor + 1)} reaches {pairs.residuals.max():.2g}, above the limit of "
            f"{RESIDUAL_LIMIT:g}",
            "look for stiffnesses or masses that differ by many orders of magnitude",
        )
    if len(pairs):
        note(
            f"The {len(pairs)} lowest modes have residuals below {RESIDUAL_LIMIT:g}. A second search, from new random "
            "vectors, finds no other mode among them."
        )
    return pairs


def _review_coupled(found: SloshingPairs, converged: int) -> None:
    """The residuals that the search has announced were those without sloshing."""
    lowest = np.flatnonzero(~found.is_sloshing)[:converged]
    if len(poor := lowest[found.pairs.residuals[lowest] > RESIDUAL_LIMIT]):
        note(
            f"With sloshing, the residual of mode {listing(poor + 1)} rises to {found.pairs.residuals[poor].max():.2g}."
        )


def _driven(problem: CoupledProblem, subspace: Subspace, request: ModeRequest) -> tuple[RitzPairs, Mask]:
    """Also, for each axis of the request, whether the vectors have exhausted the mass that the structure can move."""
    axes, totals = list(request.axes), problem.system.ground_mass()
    loads = problem.ground_loads()[:, axes]
    loads = loads * (np.abs(loads).sum(axis=0) > 1e-12 * np.abs(totals).max())
    found = driven_modes(subspace, loads, totals[axes], request.mass_share)
    if found.unconverged.any():
        poor = found.pairs[found.unconverged]
        alarm(
            "RITZ_NOT_CONVERGED",
            f"Vector {listing(np.flatnonzero(found.unconverged) + 1)} holds a notable mass, and its frequency is known "
            f"only within {poor.bounds(problem.pencil).max() / 2:.1%}. Ask for the lowest modes too, up to "
            f"{frequencies_of(poor.values).max():.4g} Hz.",
        )
    return found.pairs, found.exhausted


def _as_modes(system: DynamicSystem, problem: CoupledProblem, found: SloshingPairs) -> Modes:
    assert system.stiffness
    pairs, sloshing, loads = found.pairs, system.sloshing, problem.ground_loads()
    if not len(pairs):
        remedy = "raise the highest frequency, which is in Hz, or shake the structure where it can move"
        raise InputError("no wet mode lies below the highest frequency, or is driven by the ground", remedy)
    bounds, work = np.zeros(len(pairs)), pairs.vectors.T @ loads
    if (rough := (pairs.residuals > RESIDUAL_LIMIT) & ~found.is_sloshing).any():
        bounds[rough] = pairs[rough].bounds(problem.pencil)
    if sloshing:
        work -= found.slosh.T @ sloshing.participation
    turn = aligning_turn(pairs.values, np.clip(bounds, *MULTIPLE), work)
    natures = _natures(problem, found, turn)
    scales = 1 / _sizes(system, problem, pairs.vectors @ turn, found.slosh @ turn, natures)
    vectors, inertia, slosh = (values @ turn * scales for values in (pairs.vectors, pairs.inertia, found.slosh))
    modes = Modes.from_arrays(
        Field(system.stiffness.space, problem.basis @ vectors),
        pairs.values,
        scales**2,
        (turn * scales).T @ work,
        system.ground_mass(),
        system,
        system.stiffness.structure,
        residual=pairs.residuals,
        frequency_bound=bounds / 2,
        nature=natures,
    )
    pressure = problem.pressure(vectors)
    if problem.cavities.size:
        pencil, is_elastic = problem.pencil, pairs.values > eigenvalue_of(RIGID_FREQUENCY)
        levels = pencil.multipliers(ratio(pencil.elastic_forces(vectors), pairs.values) - inertia) * is_elastic
        pressure += problem.cavities @ levels
    if sloshing is not None:
        pressure -= sloshing.pressures @ slosh
        derived = {WAVE: sloshing.wave(problem.flux @ vectors, slosh)}
        modes = replace(modes, parameters={**modes.parameters, SLOSH: slosh.T}, derived=derived)
    return with_pressure(modes, pressure).take(np.arange(len(modes)))


def _natures(problem: CoupledProblem, found: SloshingPairs, turn: Floats) -> Indices:
    """A mode is acoustic if the compression of the fluids holds most of its potential energy."""
    energies = problem.compression_energy(found.pairs.vectors @ turn)
    is_acoustic = energies > np.maximum(found.pairs.values, eigenvalue_of(RIGID_FREQUENCY)) / 2
    return np.select([found.is_sloshing, is_acoustic], [NATURES.index("sloshing"), NATURES.index("acoustic")])


def _sizes(system: DynamicSystem, problem: CoupledProblem, vectors: Floats, slosh: Floats, natures: Indices) -> Floats:
    """The largest component of each displacement. That of a mode of the fluid is sought in the fluid too."""
    candidates = [problem.basis @ vectors, vectors[problem.free_count :] * (natures == NATURES.index("acoustic"))]
    if sloshing := system.sloshing:
        candidates.append(sloshing.wave(problem.flux @ vectors, slosh).values * (natures == NATURES.index("sloshing")))
    return largest_components(np.vstack(candidates))


def review_driven(modes: Modes, request: ModeRequest) -> None:
    """Say what mass the modes reach along the axes of an earthquake."""
    assert modes.stiffness
    if not request.axes:
        return
    axes, shares = list(request.axes), modes.parameters["mass_fraction"]
    free = (modes.frequencies < RIGID_FREQUENCY) | strain_free(modes.stiffness, modes.shapes)
    free &= ~np.isin(modes.natures, ["sloshing", "acoustic"])
    if loose := ["XYZ"[axis] for axis in axes if shares[free, axis].sum() > 1e-3]:
        message = f"nothing holds the structure along {listing(loose)}"
        raise InputError(message, "add the missing support: the ground cannot shake a free body")
    if len(rough := modes.ranks[~modes.converged]):
        note(
            f"Vector {listing(rough, 20)} is not a converged mode: it stands for several modes, with their mass and "
            f"their static response. The frequency of each other one is within {SAME_FREQUENCY:.1%} of a mode's."
        )
    for axis in axes:
        letter, share = "XYZ"[axis], shares[:, axis].sum()
        if np.isfinite(modes.movable_mass[axis]):
            note(
                f"Along {letter} the effective mass stops at {share:.1%}. The rest lies on the supports and on rigid "
                "walls, and follows the ground: a spectral analysis needs its static correction to count it."
            )
        elif share < request.mass_share - SHORTFALL:
            alarm(
                "EFFECTIVE_MASS",
                f"The Ritz vectors reach only {share:.1%} of the mass along {letter}, short of the "
                f"{request.mass_share:.1%} asked for. Ask for the lowest modes too, or use the static correction.",
            )
