"""A set of mode shapes with their modal parameters."""

import dataclasses
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from aster_lite.arrays import Complexes, Floats, Indices, Mask, Values, ratio
from aster_lite.dynamics.system import DynamicSystem
from aster_lite.frozen import frozen
from aster_lite.model.coupling.fluid_terms import FluidTerm, wall_forces
from aster_lite.model.coupling.sloshing import SloshingFluids
from aster_lite.model.fields import Field
from aster_lite.model.matrices import Matrix
from aster_lite.model.model import Structure
from aster_lite.model.numbering import Numbering, Space
from aster_lite.results.result import Result
from aster_lite.solvers import product, quadratic_forms

NATURAL = "natural"
NATURES = ("structure", "rigid", "sloshing", "acoustic")
SLOSH = "slosh"
RIGID_FREQUENCY = 0.01  # Hz: a mode below this is a rigid-body motion
SAME_FREQUENCY = 1e-3  # the relative gap that a mesh may open in a multiple frequency


def eigenvalue_of(frequency: float) -> float:
    """omega^2, with the sign of the frequency."""
    return float(np.sign(frequency) * (2 * np.pi * frequency) ** 2)


def frequencies_of(eigenvalues: Floats) -> Floats:
    return np.sign(eigenvalues) * np.sqrt(np.abs(eigenvalues)) / (2 * np.pi)


@frozen(eq=False, kw_only=True)
class ModeShapes(Result):
    """Displacements of arbitrary scale, one per step, each with a "rank"."""

    @property
    def space(self) -> Space:
        return self.fields["displacement"].space

    @property
    def shapes(self) -> Values:
        """(unknowns, modes), real or complex."""
        return self.fields["displacement"].values

    @property
    def ranks(self) -> Indices:
        return self.parameters["rank"]

    def scaled(self, factors: Values, norm: str) -> Self:
        """Each mode times its factor. ``norm`` says in words what that achieves."""
        parameters = dict(self.parameters, norm=np.full(len(self), norm))
        for name in {"modal_mass", "modal_stiffness", "modal_damping"} & set(parameters):
            parameters[name] = parameters[name] * np.abs(factors) ** 2
        if "participation" in parameters:
            parameters["participation"] = parameters["participation"] / factors[:, None]
        if SLOSH in parameters:
            parameters[SLOSH] = parameters[SLOSH] * factors[:, None]
        fields = {name: replace(field, values=field.values * factors) for name, field in self.fields.items()}
        terms = tuple(term.scaled(factors) for term in self.fluid_terms)
        scaled = replace(self, parameters=parameters, fields=fields, fluid_terms=terms)
        for name, derived in self.every_derived.items():
            steps = self.steps_with(name)
            if name in self.recipes:
                field = self.recipes[name].derive(scaled.take(steps))
            else:
                field = derived.mapped(partial(np.multiply, factors[steps]))
            scaled = scaled.with_derived(name, steps, field)
        return scaled


@frozen(eq=False, kw_only=True)
class Modes(ModeShapes):
    """Shapes u, one per step, and the ``system`` that they are modes of.

    The parameters are ``rank`` (in the whole spectrum, from 1), ``kind`` ("natural", or that of a static
    shape), ``frequency`` in Hz, ``eigenvalue``, ``damping_ratio``, ``residual`` and those of
    ``modal_parameters``. The modal parameters of wet modes count their fluid, and their ``fluid_terms`` and their
    derived "pressure" are for a unit acceleration.

    Their ``nature`` is a place in NATURES. Under gravity they have a SLOSH, (modes, shapes), and a wave height.

    Wet modes may know the ``dry`` modes that they were computed on. Ritz vectors may know the ``movable_mass`` along x,
    y and z: all that is not borne by supports or rigid walls.
    """

    system: DynamicSystem = dataclasses.field(default_factory=DynamicSystem)
    dry: "Modes | None" = None
    movable_mass: Floats = dataclasses.field(default_factory=lambda: np.full(3, np.nan))

    abscissa = "frequency"
    is_dynamic = True

    @classmethod
    def from_arrays(
        cls,
        shapes: Field,
        eigenvalues: Floats,
        modal_mass: Floats,
        coupling: Floats,
        total_mass: Floats,
        system: DynamicSystem | None = None,
        structure: Structure | None = None,
        **parameters: Floats | Indices,
    ) -> Self:
        """Undamped modes. For unit translations d, ``coupling`` is u'Md, (modes, 3), and ``total_mass`` d'Md.

        Either is NaN if it is not known.
        """
        ranks, effective = np.arange(1, len(eigenvalues) + 1), coupling**2 / modal_mass[:, None]
        known = {
            "rank": ranks,
            "kind": np.full(len(ranks), NATURAL),
            "frequency": frequencies_of(eigenvalues),
            "eigenvalue": eigenvalues,
            **dict.fromkeys(("damping_ratio", "modal_damping"), np.zeros(len(ranks))),
            "modal_mass": modal_mass,
            "modal_stiffness": eigenvalues * modal_mass,
            "participation": coupling / modal_mass[:, None],
            "effective_mass": effective,
            **({} if np.isnan(total_mass).any() else {"mass_fraction": ratio(effective, total_mass)}),
        }
        if np.isnan(coupling).any():
            del known["participation"], known["effective_mass"]
        fields, system = {"displacement": shapes}, system or DynamicSystem()
        return cls(orders=ranks, parameters=known | parameters, fields=fields, system=system, structure=structure)

    @property
    def stiffness(self) -> Matrix | None:
        return self.system.stiffness

    @property
    def mass(self) -> Matrix | None:
        return self.system.mass

    @property
    def damping(self) -> Matrix | None:
        return self.system.damping

    @property
    def squared_angular_frequencies(self) -> Floats:
        return self.parameters["eigenvalue"]

    @property
    def roots(self) -> Complexes:
        """(modes,): the s of each motion exp(s t). Only viscous damping gives it a real part."""
        ratios = self.parameters["damping_ratio"] if self.damping else 0.0
        return 2 * np.pi * self.frequencies * (1j - ratios / np.sqrt(1 - ratios**2))

    @property
    def acting_fluid_terms(self) -> tuple[FluidTerm, ...]:
        return tuple(term.scaled(-self.parameters["eigenvalue"]) for term in self.fluid_terms)

    @property
    def frequencies(self) -> Floats:
        return self.parameters["frequency"]

    @property
    def are_natural(self) -> bool:
        return bool(np.all(self.parameters["kind"] == NATURAL))

    @property
    def natures(self) -> NDArray[np.str_]:
        """(modes,): what moves in each, as one of NATURES."""
        natures = np.take(NATURES, self.parameters.get("nature", np.zeros(len(self))).astype(int))
        return np.where((natures == "structure") & (np.abs(self.frequencies) < RIGID_FREQUENCY), "rigid", natures)

    @property
    def converged(self) -> Mask:
        """(modes,): false for a Ritz vector, whose "frequency_bound" leaves it far from any one mode."""
        return self.parameters.get("frequency_bound", np.zeros(len(self))) <= SAME_FREQUENCY

    def take(self, steps: Indices) -> Self:
        """The ground then carries the liquid of those sloshing modes alone."""
        taken = super().take(steps)
        if not isinstance(fluids := self.system.fluids, SloshingFluids) or SLOSH not in self.parameters:
            return taken
        sloshing = fluids.sloshing.limited_to(taken.parameters[SLOSH][taken.natures == "sloshing"].T)
        return replace(taken, system=replace(self.system, fluids=replace(fluids, sloshing=sloshing)))

    def stands_for(self, other: "Modes") -> bool:
        """Whether these modes start with those of ``other``, at the same scale, on whatever unknowns."""
        return all(
            np.array_equal(self.parameters[name][: len(other)], other.parameters[name])
            for name in ("frequency", "modal_mass", "modal_stiffness")
            if name in self.parameters and name in other.parameters
        )


def largest_components(shapes: Values, among: Mask | None = None) -> Values:
    """(modes,): the largest component of each shape. Of several that tie to round-off, the first."""
    candidates = shapes if among is None else shapes[among]
    sizes = np.abs(candidates)
    first = np.argmax(sizes >= (1 - 1e-9) * sizes.max(axis=0), axis=0)
    return candidates[first, np.arange(shapes.shape[1])]


def modal_parameters(
    shapes: Field, system: DynamicSystem, fluid_terms: Sequence[FluidTerm] = ()
) -> dict[str, NDArray[Any]]:
    """What the matrices say of each shape u, with d a unit translation along x, y or z.

    ``modal_stiffness``, ``modal_mass`` and ``modal_damping`` are u* K u, u* M u and u* C u. Real shapes
    also get, as (modes, 3): ``participation`` u'Md / u'Mu, ``effective_mass`` (u'Md)^2 / u'Mu and, on
    physical unknowns, ``mass_fraction``, its share of d'Md. M counts the fluids of ``system``, whose loading by the
    shapes is ``fluid_terms``.
    """
    u, stiffness, mass, damping = shapes.values, system.stiffness, system.mass, system.damping
    parameters: dict[str, NDArray[Any]] = {"modal_damping": np.zeros(u.shape[1])}
    for name, matrix in (("modal_stiffness", stiffness), ("modal_mass", mass), ("modal_damping", damping)):
        if matrix:
            parameters[name] = quadratic_forms(matrix.values, u)
    if stiffness and stiffness.is_complex:  # Code_Aster's quirk: with a hysteretic stiffness, u is not conjugated
        parameters["modal_stiffness"] = np.einsum("um,um->m", u, product(stiffness.values, u)).real
    if mass and system.fluids:
        parameters["modal_mass"] += np.einsum("um,um->m", u, wall_forces(fluid_terms).values)
    if mass and not np.iscomplexobj(u):
        coupling = u.T @ system.ground_inertia()
        parameters["participation"] = ratio(coupling, parameters["modal_mass"][:, None])
        parameters["effective_mass"] = coupling * parameters["participation"]
        if isinstance(shapes.space, Numbering):
            parameters["mass_fraction"] = ratio(parameters["effective_mass"], system.ground_mass())
    return parameters


def of_one_frequency(frequencies: Floats) -> Mask:
    """(modes, modes): which modes count as one, since any mixture of them is a mode too."""
    return np.abs(frequencies[:, None] - frequencies) <= SAME_FREQUENCY * np.abs(frequencies)[:, None]
