"""A structure under its weight and the steady pressure of its fluids, and the stiffness that these add.

That stiffness has four terms: the geometric stiffness of the stresses, the follower pressure, buoyancy, and the rise of
the level in each compartment. For a rigid rotation, the first two are known without any stress: they are the turn of
the other forces on the part, which are its weight and its reactions. We impose those exact rows and columns, since
facets and rigid links do not give them. So a free vessel keeps its rigid modes, and a hull has its metacentric height.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import scipy.linalg
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Sparse
from aster_lite.dynamics.system import SteadyStiffness
from aster_lite.fluid.gravity.loaded_wall import LoadedWall
from aster_lite.fluid.gravity.rigid_parts import NULL, RigidParts
from aster_lite.frozen import frozen
from aster_lite.model.matrices import Matrix, naming_unknowns
from aster_lite.model.model import Structure
from aster_lite.model.numbering import Numbering
from aster_lite.results.prestress import geometric_stiffness
from aster_lite.solvers import Factorization, factorize
from aster_lite.solvers.eigen.low_rank import LowRank
from aster_lite.solvers.eigen.pencil import diagonal_quotients

LIFT = 1e-11  # of a low eigenvalue of the cells: the share of the mass that lets a free body be solved for
CORRECTIONS = 3


@frozen(eq=False)
class SteadyState:
    """``contained`` are the walls of fluids within the structure, and ``outer`` those of a sea.

    The rise of the levels has the stiffness U U', with U the ``level_forces``, (unknowns, compartments).
    """

    structure: Structure
    stiffness: Matrix
    mass: Matrix
    gravity: float
    contained: Sequence[LoadedWall]
    outer: Sequence[LoadedWall]
    level_forces: Floats
    wetted_nodes: Indices

    @property
    def walls(self) -> list[LoadedWall]:
        return [*self.contained, *self.outer]

    @property
    def numbering(self) -> Numbering:
        assert isinstance(self.stiffness.space, Numbering)
        return self.stiffness.space

    @property
    def upwards(self) -> Floats:
        """(unknowns,): a unit vertical translation."""
        return self.numbering.translations[:, self.structure.model.dimension - 1]

    @cached_property
    def parts(self) -> RigidParts:
        return RigidParts(self.structure, self.numbering, self.mass, self.wetted_nodes)

    @cached_property
    def weight(self) -> Floats:
        """(unknowns,)."""
        return -self.gravity * (self.mass.values @ self.upwards)

    @cached_property
    def loads(self) -> Floats:
        return sum((wall.forces() for wall in self.walls), self.weight)

    @cached_property
    def factors(self) -> Factorization:
        """Those of the elastic stiffness on the free unknowns, with a trace of the mass."""
        with naming_unknowns(self.numbering):
            return factorize(self.held_stiffness, check_singular=False)

    @cached_property
    def held_stiffness(self) -> Sparse:
        stiffness, mass = (self.numbering.constraints.reduce(each.values) for each in (self.stiffness, self.mass))
        return sparse.csr_array(stiffness + LIFT * np.quantile(diagonal_quotients(stiffness, mass), 0.25) * mass)

    @cached_property
    def displacement(self) -> Floats:
        """(unknowns,). What the loads lack to be in balance accelerates a free body, which relieves them."""
        basis, u = self.numbering.constraints.basis, np.zeros(self.numbering.size)
        for _ in range(CORRECTIONS if basis.shape[1] else 0):
            u = u + basis @ self.factors.solve(basis.T @ self._relieved(self.loads - self.stiffness.values @ u))
        return u

    def added_stiffness(self, prestressed: bool = True) -> SteadyStiffness:
        """If not ``prestressed``, an elastic shape feels the buoyancy of a sea and nothing else."""
        size = self.numbering.size
        levels = LowRank.of_squares(self.level_forces if prestressed else self.level_forces[:, :0])
        terms = [wall.buoyancy_stiffness() for wall in (self.walls if prestressed else self.outer)]
        if prestressed:
            terms += [wall.follower_stiffness() for wall in self.walls]
            terms.append(geometric_stiffness(self.structure, self.displacement).values)
        total = sum(terms, sparse.csr_array((size, size)))
        estimate = SteadyStiffness(sparse.csr_array((total + total.T) / 2), levels)
        if not len(self.parts.allowed):
            return estimate
        return SteadyStiffness(estimate.values, levels + self._correction(estimate))

    @cached_property
    def rigid_columns(self) -> Floats:
        """(unknowns, allowed motions): the exact added stiffness times each.

        Loads that are out of balance would make its rigid rows unsymmetric. A motion whose column is zero, such as a
        hull's yaw, then gets a zero row too.
        """
        parts, u = self.parts, self.displacement
        shapes, reactions = parts.allowed.shapes, parts.reactions(self.stiffness.values @ u - self.loads)
        columns = parts.turned(self.weight + reactions - parts.springs @ u)
        columns += sum(wall.buoyancy_stiffness() @ shapes for wall in self.walls)
        columns += LowRank.of_squares(self.level_forces) @ shapes
        active = scipy.linalg.orth(columns.T @ columns, NULL) if columns.any() else np.zeros((shapes.shape[1], 0))
        rows, keep = shapes.T @ columns, active @ active.T
        return columns + parts.duals(shapes) @ (keep @ (rows + rows.T) @ keep / 2 - rows)

    def _correction(self, estimate: SteadyStiffness) -> LowRank:
        """What gives ``estimate`` the exact rigid columns, and changes nothing between shapes that have no rigid share.

        It also cancels the drilling stiffness that facets oppose to a rigid rotation.
        """
        shapes = self.parts.allowed.shapes
        gaps, duals = self.rigid_columns - estimate @ shapes, self.parts.duals(shapes)
        if not self.stiffness.terms:
            gaps -= (self.stiffness.values - self.parts.springs) @ shapes
        return LowRank.of_products(gaps - duals @ (shapes.T @ gaps) / 2, duals)

    def _relieved(self, loads: Floats) -> Floats:
        shapes = self.parts.free.shapes
        return loads - self.parts.duals(shapes) @ (shapes.T @ loads) if shapes.size else loads
