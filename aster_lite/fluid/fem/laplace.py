"""The pressure in a meshed fluid: Laplace's equation, prepared once for any number of wall motions."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.model.conduction import closed_regions, floating_unknowns, regions_of
from aster_lite.model.constraints.relations import Constraints
from aster_lite.model.loads.load import Load
from aster_lite.model.model import Structure
from aster_lite.model.numbering import TEMPERATURE
from aster_lite.model.operators import structure_matrix
from aster_lite.solvers import PotentialSolver, potential_solver
from aster_lite.solvers.linear.laplace import SOLUTION_TOLERANCE


class NoFixedPressure(InputError):
    """A wetted region of the fluid has no node at which the pressure is known."""


@frozen(eq=False)
class PressureProblem:
    """Find P such that the integral of conductivity grad P . grad N equals a load, for each shape function N.

    P is zero wherever ``loads`` impose a value, whatever that value. Other boundaries are rigid. An
    eigensolver makes ``repeated`` calls.
    """

    fluid: Structure
    loads: tuple[Load, ...]
    repeated: bool = False

    @cached_property
    def regions(self) -> Indices:
        """(nodes,): the connected region of each, or -1."""
        return regions_of(self.fluid)

    @cached_property
    def fixed(self) -> Indices:
        """The nodes where P is zero."""
        numbering = self.fluid.model.numbering.constrained(load.constraints for load in self.loads)
        return numbering.owners[0][numbering.constraints.fixed]

    @cached_property
    def _reduced(self) -> tuple[Mask, Constraints, Sparse]:
        """The unknowns whose level nothing fixes, the constraints that also hold those, and the matrix of the rest."""
        conductance, size = structure_matrix(self.fluid, "stiffness", self.loads), self.fluid.model.numbering.size
        floating = floating_unknowns(conductance, self.regions)
        unused = Constraints.fixing(size, np.flatnonzero(floating))
        constraints = Constraints.joining(size, [conductance.space.constraints, unused])
        return floating, constraints, constraints.reduce(conductance.values)

    @cached_property
    def _solver(self) -> PotentialSolver:
        return potential_solver(self._reduced[2], self.repeated)

    @property
    def iterates(self) -> bool:
        """Whether a wider tolerance saves time."""
        return self._solver.iterates

    @cached_property
    def closed(self) -> Mask:
        """(regions,): whether the pressure is fixed at lone nodes only, so that no fluid can leave."""
        return closed_regions(self.fluid, self.regions, self.fixed)

    @cached_property
    def densities(self) -> tuple[Floats, Floats]:
        """Both (regions,): the least and the greatest density of the cells, or NaN if none has one."""
        least, greatest = np.full((2, self.regions.max() + 1), np.nan)
        for block in (elements.block for elements in self.fluid.elements()):
            own = self.fluid.materials.gather(block.cells, "fluid_density")
            np.fmin.at(least, self.regions[block.connectivity[:, 0]], own)
            np.fmax.at(greatest, self.regions[block.connectivity[:, 0]], own)
        return least, greatest

    @property
    def heaviest(self) -> float:
        return float(np.nanmax(self.densities[1]))

    @cached_property
    def layered(self) -> "PressureProblem":
        """The problem of fluids in contact: each conductivity is multiplied by ``heaviest`` / density."""
        fluid, cells = self.fluid, self.fluid.model.cells()
        if len(void := cells[~(fluid.materials.gather(cells, "fluid_density") > 0)]):
            raise InputError(
                f"fluids are in contact, and the density of {fluid.mesh.describe_cells(void)} is zero or missing",
                "give a positive density to every cell of the fluid",
            )
        materials = tuple(
            replace(each, conductivity=each.conductivity * self.heaviest / (each.fluid_density or np.nan))
            for each in fluid.materials.values
        )
        return PressureProblem(replace(fluid, materials=replace(fluid.materials, values=materials)), self.loads)

    def solve(self, nodes: Indices, loads: Floats, tolerance: float = 0.0) -> Floats:
        """P at ``nodes``, for ``loads`` there. Both are (nodes, k). Its relative error may reach ``tolerance``."""
        rows, spread = self._restriction(nodes)
        return spread @ self._solver.solve_on(rows, spread.T @ loads, max(tolerance, SOLUTION_TOLERANCE))

    def work(self, nodes: Indices, loads: Floats) -> Floats:
        """(k, k): ``loads.T @ solve(nodes, loads)``, which costs less than the pressures themselves."""
        rows, spread = self._restriction(nodes)
        return self._solver.energy(rows, spread.T @ loads)

    def _restriction(self, nodes: Indices) -> tuple[Indices, Sparse]:
        """The free unknowns that ``nodes`` depend on, and the matrix from those to these."""
        unknowns = self.fluid.model.numbering.require(nodes, TEMPERATURE)
        if (floating := self._reduced[0][unknowns]).any():
            region = np.flatnonzero(self.regions == self.regions[nodes[floating][0]])
            raise NoFixedPressure(
                f"the pressure is fixed nowhere in the fluid region of {self.fluid.mesh.describe_nodes(region)}",
                "fix it on the free surface or, if the region is closed, at any one of its nodes",
            )
        basis = self._reduced[1].basis[unknowns]
        rows = np.flatnonzero(np.bincount(basis.indices))
        return rows, basis[:, rows]
