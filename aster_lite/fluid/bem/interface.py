"""The wetted interface of an unmeshed fluid.

Its wall values describe the pressure in front of each panel less that behind: first a linear part, by its values at
the corners, (panels * corners,), then a constant part, (panels,). Fluxes are along the normals of the panels.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.fluid.interface.body import Body
from aster_lite.frozen import frozen
from aster_lite.mesh.topology import among
from aster_lite.model.coupling.interface import WallSide, WettedInterface
from aster_lite.model.numbering import Numbering
from aster_lite.model.placement import rigid_translations

from .geometry.panels import by_panel
from .geometry.regions import Regions
from .geometry.sheets import signed
from .integrals import POINT_RULES


@frozen(eq=False)
class PanelInterface(WettedInterface):
    """``body`` moves the ``carried`` panels of ``regions``, whose vertices are (x - ``centre``) / ``length``.

    A node whose shell is wet on its two true faces has a second vertex, ``twin_of_node``. The others have -1.
    """

    body: Body
    regions: Regions
    vertex_of_node: Indices
    centre: Floats
    length: float
    carried: Mask
    twin_of_node: Indices | None = None

    @classmethod
    def of(
        cls, body: Body, regions: Regions, vertex_of_node: Indices, centre: Floats, length: float
    ) -> "PanelInterface":
        """A face without an element is rigid, unless all its nodes move and it is free to follow them."""
        panels = regions.panels
        everything = cls(body, regions, vertex_of_node, centre, length, np.ones(len(panels), dtype=bool))
        if not body.structure:
            return everything
        blocks = panels.faces.blocks
        is_element = np.concatenate(among(blocks, body.surface(panels.dimension)))
        if is_element.all():
            return everything
        moves = np.concatenate([body.moves[block.connectivity].all(axis=1) for block in blocks])
        swept = abs(everything.flux[-len(panels) :] @ body.numbering.constraints.basis).sum(axis=1)
        follows = moves[panels.ranks] & (swept > 1e-9 * everything.areas)
        return replace(everything, carried=is_element[panels.ranks] | follows)

    def on(self, regions: Regions) -> "PanelInterface":
        """The same wall, in other panels."""
        other = self.of(self.body, regions, self.vertex_of_node, self.centre, self.length)
        return replace(other, twin_of_node=self.twin_of_node)

    @property
    def numbering(self) -> Numbering:
        return self.body.numbering

    @property
    def dimension(self) -> int:
        return self.regions.panels.dimension

    @property
    def areas(self) -> Floats:
        """(panels,), in the units of the mesh."""
        return self.regions.panels.areas * self.length ** (self.dimension - 1)

    @cached_property
    def wetted_nodes(self) -> Indices:
        panels = self.regions.panels
        cornered = np.isin(self.vertex_of_node[panels.faces.nodes], panels.corners)
        on_wet_panels = panels.faces.nodes[cornered & panels.faces.interchangeable.all()]
        return np.union1d(self._sampling.indices, on_wet_panels)

    @cached_property
    def flux(self) -> Sparse:
        carried = sp.diags_array(1.0 * np.concatenate([self.carried.repeat(self.dimension), self.carried]))
        return (carried @ self._nodal_flux @ self.body.displacements(self.wetted_nodes, self.dimension)).tocsr()

    @cached_property
    def rigid_flux(self) -> Floats:
        motions = rigid_translations(self.numbering.mesh.coordinates[self.wetted_nodes], 3)[:, : self.dimension]
        return self.flux_of(motions) * np.isin(range(6), [0, 1, 5] if self.dimension == 2 else range(6))

    @property
    def unit_pressure(self) -> Floats:
        return self.linear(self.regions.senses.repeat(self.dimension)[:, None])[:, 0]

    def flux_of(self, displacements: Floats) -> Floats:
        """For (wetted nodes, axes, k) ``displacements`` of the whole wall."""
        return self._nodal_flux @ displacements.reshape(self._nodal_flux.shape[1], -1)

    def split(self, values: Floats) -> tuple[Floats, Floats]:
        """The rows of the corners, and those of the panels."""
        count = len(self.regions.panels)
        return values[:-count], values[-count:]

    def linear(self, corner_values: Floats) -> Floats:
        """The wall values of a pressure that has no constant part."""
        return np.pad(corner_values, ((0, len(self.regions.panels)), (0, 0)))

    def sides(self, pressure: Floats) -> list[WallSide]:
        """Each node reads the panel that holds it. Between two wet sides it gets their difference."""
        maps = [vertices for vertices in (self.vertex_of_node, self.twin_of_node) if vertices is not None]
        return [self._side(pressure, vertices[self.wetted_nodes]) for vertices in maps]

    def _side(self, pressure: Floats, vertices: Indices) -> WallSide:
        regions, nodes, (linear, constant) = self.regions, self.wetted_nodes, self.split(pressure)
        wet, rows, corners = regions.holders(vertices)
        on_floor, jumps = regions.floor[rows], linear[self.dimension * rows + corners]
        if regions.unheld.shape[0]:
            jumps[~on_floor] += self._smoothed(constant)[rows[~on_floor]]
        if on_floor.any():
            jumps[on_floor] += regions.senses[rows[on_floor], None] * self._on_floor(constant, vertices[wet][on_floor])
        values, signs = np.zeros((len(nodes), pressure.shape[1]), pressure.dtype), np.zeros(len(nodes))
        values[wet] = regions.pressure_signs[rows, None] * jumps
        slopes = np.vecdot(regions.panels.normals[rows], self._shell_normals[wet])
        signs[wet] = np.where(regions.pressure_signs[rows] * slopes > 0, -1.0, 1.0)
        return WallSide(nodes, values, signs)

    @cached_property
    def _shell_normals(self) -> Floats:
        return self.body.shell_normals(self.dimension)[self.wetted_nodes]

    @cached_property
    def _sampling(self) -> Sparse:
        return self.regions.panels.sampling(POINT_RULES[self.dimension])

    @cached_property
    def _nodal_flux(self) -> Sparse:
        """(wall values, wetted nodes * axes)."""
        panels, d = self.regions.panels, self.dimension
        along_normals = by_panel(panels.normals.repeat(d, axis=0))
        at_points = along_normals @ sp.kron(self._sampling[:, self.wetted_nodes], sp.eye_array(d), format="csr")
        on_corners = sp.kron(sp.diags_array(self.areas / d), POINT_RULES[d].T, format="csr") @ at_points
        return sp.vstack([on_corners, by_panel(np.ones((len(panels), d))) @ on_corners], format="csr")

    def _smoothed(self, constant: Floats) -> Floats:
        """(panels, k): the constant parts without their noise. Between two wet sides they have none."""
        regions, senses = self.regions, self.regions.senses[:, None]
        skins = regions.unheld @ sp.diags_array(np.abs(regions.senses).repeat(2))
        means = signed(skins).T @ regions.means_over(skins, (senses * constant).repeat(2, axis=0))
        return np.where(senses == 0, constant, means)

    def _on_floor(self, constant: Floats, vertices: Indices) -> Floats:
        """The mean pressure of the floor panels around each vertex."""
        panels, floor = self.regions.panels, np.flatnonzero(self.regions.floor)
        rows, shape = floor.repeat(panels.dimension), (len(panels.vertices), len(panels))
        around = sp.csr_array((panels.areas[rows], (panels.corners[floor].ravel(), rows)), shape=shape)[vertices]
        return around @ (self.regions.senses[:, None] * constant) / around.sum(axis=1)[:, None]
