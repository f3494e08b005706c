"""A meshed fluid at rest.

The pressure P for a unit acceleration solves div(grad P / rho) = 0, with (dP/dn) / rho = -w on the wall, w being the
displacement along the normal that enters the fluid. So fluids of different densities may touch.
"""

from dataclasses import field
from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.fluid.descriptions import MeshedFluid
from aster_lite.fluid.fem.domain import Domain, domain_of
from aster_lite.fluid.fem.laplace import PressureProblem
from aster_lite.fluid.interface.body import Body
from aster_lite.fluid.interface.projection import interpolate
from aster_lite.fluid.interface.wall import Patch, Wall
from aster_lite.fluid.interface.wall_interface import WallInterface
from aster_lite.frozen import frozen
from aster_lite.mesh.topology import nodes_in
from aster_lite.model.assembly import chunks_of
from aster_lite.model.conduction import cell_points
from aster_lite.model.constraints.relations import Constraints
from aster_lite.model.coupling.accuracy import FLUID_MESH, Errors, MassEstimate, Yardstick
from aster_lite.model.coupling.fluid_model import FluidContents, FluidModel
from aster_lite.model.loads.load import Load
from aster_lite.model.model import Elements
from aster_lite.model.numbering import TEMPERATURE
from aster_lite.model.recovery import Sample

ESTIMATE_TOLERANCE = 1e-5  # of a pressure that serves only to estimate the error of the mesh


@frozen(eq=False)
class FiniteElementFluid(FluidModel):
    """In the closed regions ``ungauged``, whose level is not given, the pressure has a zero mean on the wall."""

    problem: PressureProblem
    wetted: WallInterface
    ungauged: Indices = field(default_factory=lambda: np.zeros(0, dtype=int))

    @classmethod
    def of(cls, source: MeshedFluid, body: Body, repeated: bool = False) -> "FiniteElementFluid":
        """Find where ``body`` touches ``source``, and prepare Laplace's equation."""
        domain = domain_of(source, body)
        fluid, regions = domain.fluid, domain.regions
        wall = Wall(tuple(Patch(faces, np.full(len(faces), -1.0)) for faces in fluid.elements(boundary=True)))
        ungauged = np.setdiff1d(domain.closed, regions[domain.gauges])
        gauges = wall.nodes[np.argmax(regions[wall.nodes, None] == ungauged, axis=0)]
        numbering, zeros = fluid.model.numbering, np.concatenate([nodes_in(domain.free), domain.gauges, gauges])
        fixed = Constraints.fixing(numbering.size, numbering.require(zeros, TEMPERATURE))
        cells, carrier = np.concatenate([block.cells for block in domain.wet]), domain.carrier[wall.nodes]
        wetted = WallInterface(body, wall, cells, carrier, _wetted_nodes(domain), domain.contact.tolerance)
        return cls(PressureProblem(fluid, (Load(fluid.model, fixed),), repeated), wetted, ungauged)

    @property
    def interface(self) -> WallInterface:
        return self.wetted

    @property
    def wall(self) -> Wall:
        return self.wetted.wall

    @cached_property
    def closed_regions(self) -> Indices:
        """The region of each cavity."""
        return np.intersect1d(np.flatnonzero(self.problem.closed), self.problem.regions[self.wall.nodes])

    @cached_property
    def cavities(self) -> Floats:
        return self._members(self.closed_regions)

    @cached_property
    def contents(self) -> FluidContents:
        volume = mass = 0.0
        for cells in (chunk for elements in self.problem.fluid.elements() for chunk in chunks_of(elements)):
            volumes = cell_points(cells).weights.sum(axis=1)
            volume, mass = volume + volumes.sum(), mass + volumes @ cells.material("fluid_density")
        return FluidContents(float(self.wetted.weights.sum()), float(volume), float(mass))

    @property
    def iterates(self) -> bool:
        return self.problem.iterates

    def pressure(self, flux: Floats) -> Floats:
        return self.rough_pressure(flux, 0.0)

    def rough_pressure(self, flux: Floats, tolerance: float) -> Floats:
        values = self.problem.solve(self.wall.nodes, self._keeping_volumes(flux), tolerance)
        return values - self._members(self.ungauged) @ (self._area_shares.T @ values)

    def added_mass(self, flux: Floats) -> Floats:
        return self.problem.work(self.wall.nodes, self._keeping_volumes(flux))

    def refined(self, shapes: Floats, yardstick: Yardstick) -> tuple["FiniteElementFluid", MassEstimate]:
        flux = self.wetted.flux @ shapes
        return self, MassEstimate(self.added_mass(flux), Errors({FLUID_MESH: self.missing_mass(flux)}))

    def missing_mass(self, flux: Floats) -> Floats:
        """(k,): an estimate of the added mass that the cells are too coarse to give."""
        sample = Sample.of(list(self.problem.fluid.elements()))
        wetted = np.isin(self.problem.regions, self.problem.regions[self.wall.nodes])
        nodes = np.flatnonzero(np.bincount(np.concatenate([sample.all_nodes, self.wall.nodes])))
        loads, pressure = np.zeros((2, len(nodes), flux.shape[1]))
        loads[np.searchsorted(nodes, self.wall.nodes)] = self._keeping_volumes(flux)
        pressure[wetted[nodes]] = self.problem.solve(nodes[wetted[nodes]], loads[wetted[nodes]], ESTIMATE_TOLERANCE)
        return sample.energy_error(nodes, pressure[:, None], _weights)

    def _members(self, regions: Indices) -> Floats:
        """(wall nodes, regions)."""
        return 1.0 * (self.problem.regions[self.wall.nodes, None] == regions)

    @cached_property
    def _area_shares(self) -> Floats:
        """(wall nodes, ungauged regions): the weights of the mean over the wall of each."""
        areas = (self.wall.interpolation.T @ self.wall.weights)[:, None] * self._members(self.ungauged)
        return areas / areas.sum(axis=0)

    def _keeping_volumes(self, flux: Floats) -> Floats:
        """Spread the swelling of a cavity evenly over its wall, so that the pressure does not depend on our gauge."""
        return flux - self._area_shares @ (self._members(self.ungauged).T @ flux) if len(self.ungauged) else flux


def _weights(cells: Elements) -> Floats:
    """The jumps of the gradient miss much of the error on the wall, where it is greatest: this makes up for it."""
    return (2.0 if cells.block.type.is_linear else 4.0) * cells.material("conductivity")


def _wetted_nodes(domain: Domain) -> Indices:
    """Those that move the wall and, if the structure is the finer, those that lie between them."""
    contact, rows = domain.contact, domain.carrier[nodes_in(domain.wet)]
    nodes = np.unique(rows.indices[np.abs(rows.data) > 1e-12])
    if (contact.shares_mesh and (rows.data == 1).all()) or not len(
        others := np.setdiff1d(nodes_in(contact.surface), nodes)
    ):
        return nodes
    gaps = interpolate(domain.points, domain.wet, contact.points[others], contact.tolerance)[1]
    return np.union1d(nodes, others[np.isfinite(gaps)])
