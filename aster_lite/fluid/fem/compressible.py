"""A meshed fluid that sound crosses at a finite speed c.

Its own unknowns are the pressures p at its nodes. With Q the integral of N N / (rho c^2), its potential energy is
p'Q p, and Q p is the volume that its compression gives up around each node. The rest of the wall's flux f must flow as
in an incompressible fluid, so its kinetic energy is (f - Q p)' P (f - Q p). Both are symmetric and positive, and no
acoustic mode is left out.
"""

from dataclasses import field, fields
from functools import cached_property

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Sparse
from aster_lite.fluid.fem.basin import free_faces
from aster_lite.fluid.fem.model import FiniteElementFluid
from aster_lite.frozen import frozen
from aster_lite.mesh.topology import nodes_in
from aster_lite.model.assembly import assemble_matrix
from aster_lite.model.conduction import cell_points
from aster_lite.model.coupling.compression import Compressible
from aster_lite.model.model import Elements


@frozen(eq=False)
class CompressibleFluid(FiniteElementFluid, Compressible):
    """``sound_speeds`` has a value for each cell of its mesh, which is infinite where the fluid is incompressible.

    In a closed region, the pressure has a zero mean over the volume, weighted by the compressibility.
    """

    sound_speeds: Floats = field(kw_only=True)

    @classmethod
    def from_incompressible(cls, fluid: FiniteElementFluid, sound_speeds: Floats) -> "CompressibleFluid":
        return cls(**{each.name: getattr(fluid, each.name) for each in fields(fluid)}, sound_speeds=sound_speeds)

    def rough_pressure(self, flux: Floats, tolerance: float) -> Floats:
        return self.inertia(flux, np.zeros((self._compression.shape[1], flux.shape[1])), tolerance)[0]

    def added_mass(self, flux: Floats) -> Floats:
        mass = flux.T @ self.pressure(flux)
        return (mass + mass.T) / 2

    def inertia(self, flux: Floats, own: Floats, tolerance: float = 0.0) -> tuple[Floats, Floats]:
        loads, (members, shares) = -self._compression @ own, self._sealed
        loads[self._wall_rows] += flux
        values = self.problem.solve(self._nodes, loads - shares @ (members.T @ loads), tolerance)
        values -= members @ (shares.T @ values)
        return values[self._wall_rows], -self._compression.T @ values

    @cached_property
    def own_stiffness(self) -> Sparse:
        return sparse.csr_array(self._pressures.T @ self._compression)

    @cached_property
    def own_swelling(self) -> Floats:
        return -self._compression.T @ self._cavity_nodes

    @cached_property
    def compliances(self) -> Floats:
        return self._compliance.sum(axis=1) @ self._cavity_nodes

    @property
    def _nodes(self) -> Indices:
        return self.problem.fluid.model.numbering.owners[0]

    @cached_property
    def _wall_rows(self) -> Indices:
        return np.searchsorted(self._nodes, self.wall.nodes)

    @cached_property
    def _cavity_nodes(self) -> Floats:
        """(nodes, cavities)."""
        return 1.0 * (self.problem.regions[self._nodes, None] == self.closed_regions)

    @cached_property
    def _sealed(self) -> tuple[Floats, Floats]:
        """Both (nodes, compressible cavities): their nodes, and the share of each in their compliance."""
        members = self._cavity_nodes[:, self.compliances > 0]
        return members, self._compliance @ members / self.compliances[self.compliances > 0]

    @cached_property
    def _compliance(self) -> Sparse:
        """Q."""

        def kernel(cells: Elements) -> Floats:
            moduli = cells.material("fluid_density") * self.sound_speeds[cells.block.cells] ** 2
            return cell_points(cells).value_products(1 / moduli)

        return assemble_matrix(len(self._nodes), self.problem.fluid.elements(), kernel)

    @cached_property
    def _pressures(self) -> Sparse:
        """(nodes, own unknowns). Each unknown is the shortening of a cell, and so compares with a displacement."""
        diagonal = self._compliance.diagonal()
        rows = np.flatnonzero((diagonal > 0) & ~np.isin(self._nodes, nodes_in(free_faces(self))))
        area = self.wall.weights.sum() / len(self.wall.nodes)
        return sparse.csr_array((area / diagonal[rows], (rows, np.arange(len(rows)))), (len(diagonal), len(rows)))

    @cached_property
    def _compression(self) -> Sparse:
        """(nodes, own unknowns): Q p."""
        return sparse.csr_array(self._compliance @ self._pressures)
