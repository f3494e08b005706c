"""The mass, damping and stiffness that a meshed fluid in steady flow adds to some shapes: the complete linear theory.

For shape j, w is its normal displacement. V is the steady velocity, P0 the steady pressure, nu the outward normal to
the rim of the wall, and a(p, q) the integral of grad p . grad q / rho over the fluid.

    a(P1_j, N) = integral of w_j N                                                         per unit acceleration
    a(P2_j, N) = - integral of w_j V . grad N  +  integral along the rim of w_j N V . nu   per unit velocity

    M_ij = integral of w_i P1_j
    C_ij = integral of w_i (P2_j + V . grad P1_j)
    K_ij = integral of w_i (V . grad P2_j + u_j . grad P0)  +  integral of P0 u_i . (n div u_j - (grad u_j)' n)

Here grad P0 = -rho (V . grad) V and P0 = stagnation pressure - rho V^2 / 2. The last term, in which that pressure
follows the wall, needs its level.

Shape j moves and shape i takes the force. The matrices go on the left of the equations of motion.
Integrals run over the wall, per unit thickness in a plane and per radian if axisymmetric.
"""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from aster_lite.arrays import Floats, Indices, ratio
from aster_lite.errors import listing
from aster_lite.fluid.fem.laplace import PressureProblem
from aster_lite.fluid.fem.model import FiniteElementFluid
from aster_lite.fluid.fem.steady_flow import WallFlow
from aster_lite.fluid.interface.wall import Patch, Wall
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.model.coupling.accuracy import FLUID_MESH, Errors, own_masses
from aster_lite.model.coupling.fluid_model import VOLUME_CHANGE_LIMIT
from aster_lite.model.coupling.fluid_terms import InertialPressures, Pressures
from aster_lite.solvers import Factorization

JUDGED_SHAPES, LARGE_FLUID = 6, 20_000  # on a fluid of more nodes, the error is estimated for one shape
OPEN_END_LIMIT = 0.05  # of the flow that the wall displaces
FLUX_CHANGE_LIMIT = 0.05  # of the flow that the wall displaces


@frozen(eq=False)
class AddedTerms:
    """``shapes`` is (wall nodes, dimension, k). ``potential`` is that of the steady flow at each mesh node.

    The whole wall pushes the fluid. Only the cells of its interface take its force.
    ``quiet`` shapes raise no alarm.
    """

    fluid: FiniteElementFluid
    shapes: Floats
    potential: Floats | None = None
    stagnation_pressure: float | None = None
    quiet: bool = False

    @property
    def problem(self) -> PressureProblem:
        return self.fluid.problem

    @property
    def wall(self) -> Wall:
        return self.fluid.wall

    @cached_property
    def mass(self) -> Floats:
        """Symmetric. Where the formula is not, as for fluids in contact, its lower triangle is mirrored."""
        if np.array_equal(self.fluid.wetted.weights, self.wall.weights) and self._is_uniform_by_region(
            self._source_density
        ):
            return self._operator.added_mass(self._loads(np.sqrt(self._source_density), self._normal_motion))
        return mirrored(self._force_of(self.wall.interpolation @ self._inertial_pressure))

    @property
    def mass_errors(self) -> Errors:
        """The relative errors that the fluid's mesh leaves in the diagonal of ``mass``.

        They are estimated only for the few shapes with the shortest waves, which have the largest. Others have NaN.
        """
        flux = self._loads(np.sqrt(self._source_density), self._normal_motion)
        masses = own_masses(np.sqrt(np.square(self.shapes).sum(axis=(0, 1))))(self.mass.diagonal())
        count = JUDGED_SHAPES if self.problem.fluid.model.numbering.size < LARGE_FLUID else 1
        judged = np.argsort(-ratio(np.square(flux).sum(axis=0), masses), kind="stable")[:count]
        errors = np.full(len(masses), np.nan)
        errors[judged] = ratio(self._operator.missing_mass(flux[:, judged]), masses[judged])
        return Errors({FLUID_MESH: errors})

    @cached_property
    def damping_parts(self) -> tuple[Floats, Floats]:
        """The terms in P2 and in P1."""
        return (
            self._force_of(self.wall.interpolation @ self._flow_pressure),
            self._force_of(self._convected(self._inertial_pressure)),
        )

    @property
    def damping(self) -> Floats:
        return np.add(*self.damping_parts)

    @property
    def stiffness(self) -> Floats:
        return self._force_of(self._displacement_pressure) + self._follower_stiffness()

    def force(self, pressures: Pressures) -> Floats:
        """(k,): the force on each shape of one column of ``pressures``."""
        return -self._force_of(self.wall.interpolation @ pressures.values)[:, 0]

    def driven_pressures(self, drive: Floats) -> Pressures:
        """Those of the wall when it accelerates as ``drive``, (wall nodes, dimension)."""
        motion = self.wall.normal_motion @ drive.reshape(-1, 1)
        return InertialPressures(self._operator, self._loads(self._source_density, motion))

    def pressure(self, quantity: str) -> Floats:
        """(wall nodes, k): per unit acceleration, velocity or displacement, for the "mass", "damping" or "stiffness".

        The terms in V jump from cell to cell, and are fitted by least squares.
        """
        if quantity == "mass":
            return self._inertial_pressure
        wall, is_damping = self.wall, quantity == "damping"
        carried = self._convected(self._inertial_pressure) if is_damping else self._displacement_pressure
        weighted = wall.interpolation.T.multiply(wall.weights).tocsr()
        gram, loads = weighted @ wall.interpolation, weighted @ carried
        gram.setdiag(gram.diagonal() * (1 + 1e-9))  # a face may have fewer points than nodes
        return Factorization(gram, check_singular=False).solve(loads) + is_damping * self._flow_pressure

    def sizes(self, quantity: str) -> Floats:
        """(k, k): how large each term of a matrix would be if nothing cancelled in it."""
        wall, reach = self.wall, np.ptp(self.wall.mesh.coordinates[self.wall.nodes], axis=0).max()
        grazing = 1e-6 * reach * (wall.weights @ self._density) * np.abs(self.shapes).max(axis=(0, 1)) ** 2
        masses = np.abs(self.mass.diagonal()) + grazing
        if quantity == "mass":
            return np.sqrt(np.outer(masses, masses))
        energies = np.abs((self._flow_sources * self._flow_pressure).sum(axis=0))
        energies += masses * np.square(self._flow.velocity).sum(axis=1).max() / reach**2
        if quantity == "stiffness":
            return np.sqrt(np.outer(energies, energies))
        return np.sqrt(np.outer(masses, energies)) + np.sqrt(np.outer(energies, masses))

    @cached_property
    def fluids_touch(self) -> bool:
        """Whether the density varies in a wetted region, among its cells or those of its wall."""
        least, greatest = (bound[self._regions] for bound in self.problem.densities)
        differs = (least < self._density) | (greatest > self._density)
        return bool(differs.any()) or not self._is_uniform_by_region(self._density)

    @cached_property
    def _operator(self) -> FiniteElementFluid:
        return replace(self.fluid, problem=self.problem.layered) if self.fluids_touch else self.fluid

    @property
    def _source_density(self) -> Floats:
        """(points,): what turns an acceleration of the wall into a load of ``_operator``."""
        return np.full_like(self._density, self.problem.heaviest) if self.fluids_touch else self._density

    @property
    def _displacement_pressure(self) -> Floats:
        """(points, k): the pressure per unit displacement."""
        gradient = -self._density[:, None] * self._flow.acceleration
        axes = range(self.wall.dimension)
        felt = sum(gradient[:, [axis]] * (self.wall.interpolation @ self.shapes[:, axis]) for axis in axes)
        return self._convected(self._flow_pressure) + felt

    def _follower_stiffness(self) -> Floats:
        wall, count = self.wall, self.shapes.shape[2]
        stiffness = np.zeros((count, count))
        if self.stagnation_pressure is None:
            return stiffness
        pressure = self.stagnation_pressure - self._density * np.square(self._flow.velocity).sum(axis=1) / 2
        for axis in range(wall.dimension):
            turning = wall.operator(partial(_turning, axis=axis))
            work = (self.fluid.wetted.weights * pressure)[:, None] * (wall.interpolation @ self.shapes[:, axis])
            stiffness += work.T @ (turning @ self.shapes.reshape(-1, count))
        return stiffness

    def _convected(self, pressure: Floats) -> Floats:
        return self.wall.convection(self._steady_potential) @ pressure

    @property
    def _steady_potential(self) -> Floats:
        assert self.potential is not None, "damping and stiffness need a flow"
        return self.potential

    @cached_property
    def _density(self) -> Floats:
        return self.wall.per_point(lambda faces: faces.material("fluid_density"))

    @cached_property
    def _regions(self) -> Indices:
        return self.wall.per_point(lambda faces: self.problem.regions[faces.block.connectivity[:, 0]])

    def _is_uniform_by_region(self, density: Floats) -> bool:
        sample = np.zeros(self._regions.max() + 1)
        sample[self._regions] = density
        return bool(np.all(sample[self._regions] == density))

    @cached_property
    def _normal_motion(self) -> Floats:
        """(points, k)."""
        motion: Floats = self.wall.normal_motion @ self.shapes.reshape(-1, self.shapes.shape[2])
        if not self.quiet:
            self._check_volumes(motion)
        return motion

    @cached_property
    def _inertial_pressure(self) -> Floats:
        return self._operator.pressure(self._loads(self._source_density, self._normal_motion))

    @cached_property
    def _flow_pressure(self) -> Floats:
        loads = self._flow_loads
        if not self.quiet:
            self._check_fluxes(loads)
        return self._operator.pressure(loads)

    @cached_property
    def _flow(self) -> WallFlow:
        return WallFlow(self.wall, self._steady_potential)

    @cached_property
    def _flow_sources(self) -> Floats:
        inside = self._flow.convection.T @ (self.wall.weights[:, None] * self._normal_motion)
        return self._flow.rim_flux(self.shapes) - inside

    @property
    def _flow_loads(self) -> Floats:
        densities = np.zeros(self.problem.regions.max() + 1)
        densities[self._regions] = self._source_density
        return densities[self.problem.regions[self.wall.nodes], None] * self._flow_sources

    def _loads(self, factor: Floats, flux: Floats) -> Floats:
        """(wall nodes, k): the integral of factor flux N."""
        return self.wall.interpolation.T @ ((self.wall.weights * factor)[:, None] * flux)

    def _force_of(self, pressure: Floats) -> Floats:
        """(k, k): the integral of w_i pressure_j."""
        return (self.fluid.wetted.weights[:, None] * self._normal_motion).T @ pressure

    def _check_fluxes(self, loads: Floats) -> None:
        """The flow that a shape adds at the inlet of a closed region, it must take away at the outlet."""
        wall, sizes = self.wall, np.abs(self.shapes).max(axis=(0, 1))
        reach = np.ptp(wall.mesh.coordinates[wall.nodes], axis=0).max()
        speed = np.ptp(self._steady_potential[wall.nodes]) / reach
        floor = 0.1 * (wall.weights @ self._source_density) * speed * sizes / reach
        for region in self.fluid.closed_regions:
            own = loads[self.problem.regions[wall.nodes] == region]
            leaking = np.abs(own.sum(axis=0)) > FLUX_CHANGE_LIMIT * np.maximum(np.abs(own).sum(axis=0), floor)
            if leaking.any():
                alarm(
                    "FLOW_RATE_CHANGE",
                    f"Shape {listing(np.flatnonzero(leaking) + 1)} changes the flow that enters or leaves a closed "
                    f"region, by more than {FLUX_CHANGE_LIMIT:.0%} of the flow that it displaces. The difference "
                    "leaks through the node where the pressure is fixed. Fix the pressure on the whole outlet.",
                )

    def _check_volumes(self, motion: Floats) -> None:
        """A closed region keeps its volume. A shape that changes it would leak through the fixed node."""
        flux = self.wall.interpolation.T @ (self.wall.weights[:, None] * motion)
        changes = self.fluid.volume_changes(flux, np.abs(self.shapes).max(axis=(0, 1)))
        for region, change in zip(self.fluid.closed_regions, changes, strict=True):
            if change.any():
                where = self.wall.mesh.describe_nodes(np.flatnonzero(self.problem.regions == region))
                alarm(
                    "VOLUME_CHANGE",
                    f"Shape {listing(np.flatnonzero(change) + 1)} changes the volume of the closed fluid region "
                    f"of {where}, by up to {change.max():.2%} of the volume that it "
                    f"sweeps (limit {VOLUME_CHANGE_LIMIT:.1%}). The fluid then leaks through the node where the "
                    "pressure is fixed, and these terms depend on the mesh. If the fluid has a free surface or "
                    "an opening, fix the pressure on all of it.",
                )


@frozen(eq=False)
class TermPressures(Pressures):
    """Those of the added "mass", "damping" or "stiffness" of ``terms``."""

    terms: AddedTerms
    quantity: str

    @cached_property
    def values(self) -> Floats:
        return self.terms.pressure(self.quantity)


def mirrored(values: Floats) -> Floats:
    """The symmetric matrix with the same lower triangle, which is all that Code_Aster computes."""
    return np.tril(values) + np.tril(values, -1).T


def _turning(patch: Patch, axis: int) -> Floats:
    """(cells, q, nodes, dim): from a displacement to one component of the change in n dS, over dS."""
    points, normals = patch.points, patch.normals[:, :, None, :]
    stretch = points.gradients
    tilt = stretch[..., axis, None] * normals
    if patch.faces.family.axisymmetric:
        radii = points.positions[..., :1]
        stretch[..., 0] += np.divide(points.values, radii, out=np.zeros(stretch.shape[:3]), where=radii > 0)
    return normals[..., axis, None] * stretch - tilt


def moving_open_ends(matrices: AddedTerms) -> Indices:
    """The shapes that move the rim where the flow crosses it, and where the pressure is fixed.

    The flow exchanges energy with a shape through P1 and P2 on the rim. Both are zero there, so it cannot.
    """
    problem, wall, shapes = matrices.problem, matrices.wall, matrices.shapes
    opening = np.isin(wall.nodes, problem.fixed) & ~problem.closed[problem.regions[wall.nodes]]
    if matrices.potential is None or not opening.any():
        return np.zeros(0, dtype=int)
    flow, reach = WallFlow(wall, matrices.potential), np.ptp(wall.mesh.coordinates[wall.nodes], axis=0).max()
    displaced = wall.weights @ np.linalg.norm(flow.velocity, axis=1) * np.abs(shapes).max(axis=(0, 1)) / reach
    return np.flatnonzero(np.abs(flow.rim_flux(shapes)[opening]).sum(axis=0) > OPEN_END_LIMIT * displaced)
