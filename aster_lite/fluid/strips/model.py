"""A fluid at rest in and round beams.

Across its axis, a strip carries the fluid in its bore, and the added mass of its outline. Parallel tubes add to each
other's. Along its axis it carries only what the bends and closed ends of its pipe push.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Sparse
from aster_lite.frozen import frozen
from aster_lite.model.coupling.accuracy import STRIPS, Errors, MassEstimate, Yardstick
from aster_lite.model.coupling.fluid_model import FluidContents, FluidModel

from .bundles import Bundle
from .column import Column
from .excess import excess_mass
from .interface import POINTS, SLIVER, Strips
from .outlines import Outlines


@frozen(eq=False)
class StripFluid(FluidModel):
    """A fluid inside has a ``column``. One outside has ``outlines``, and ``bundles`` or a ``confinement``: the radius
    of a fixed bore round each tube."""

    strips: Strips
    density: float
    column: Column | None = None
    outlines: Outlines | None = None
    bundles: tuple[Bundle, ...] = ()
    confinement: float | None = None
    bottom: float = -np.inf

    @property
    def interface(self) -> Strips:
        return self.strips

    @property
    def cavities(self) -> Floats:
        return np.zeros((self.strips.flux.shape[0], 0))

    @cached_property
    def bore_areas(self) -> Floats:
        """(strips,): what the fluid fills."""
        areas = np.zeros(len(self.strips))
        if self.column:
            areas[self.column.pipes] = self.column.areas
        return areas

    @property
    def bore_perimeters(self) -> Floats:
        """(strips,): those of round bores of the same areas."""
        return np.sqrt(4 * np.pi * self.bore_areas)

    @cached_property
    def contents(self) -> FluidContents:
        perimeters, areas = self.bore_perimeters, self.bore_areas
        if self.outlines:
            perimeters, areas = perimeters + self.outlines.perimeters, areas if self.column else self.outlines.areas
        volume = float(areas @ self.strips.lengths)
        return FluidContents(float(perimeters @ self.strips.lengths), volume, self.density * volume)

    def pressure(self, flux: Floats) -> Floats:
        forces = self.lone_masses @ flux
        for bundle in self.bundles:
            forces += bundle.forces(flux)
        if self.column:
            forces += self.column.forces(flux)
        return self.density * forces

    def refined(self, shapes: Floats, yardstick: Yardstick) -> tuple["StripFluid", MassEstimate]:
        """It cannot be refined. The fluid outside escapes round every end of a beam that is not on the bottom."""
        strips, flux = self.strips, self.strips.flux @ shapes
        if not self.outlines:
            return self, MassEstimate(self.added_mass(flux))
        is_end = (np.bincount(strips.nodes.ravel())[strips.nodes] == 1) | strips.is_cut
        is_end &= strips.ends[:, :, 2] > self.bottom + SLIVER * strips.lengths[:, None]
        areas = np.trace(self.outlines.added_areas, axis1=1, axis2=2) / 2
        excess = self.density * excess_mass(strips, self.outlines.radii, areas, flux, is_end)
        return self, MassEstimate(self.added_mass(flux), Errors({STRIPS: excess}))

    def mass_across(self, flux: Sparse) -> Floats:
        """(k, k): the added mass across the axes, on many shapes that each move few beams."""
        mass = (flux.T @ self.lone_masses @ flux).toarray()
        for bundle in self.bundles:
            mass += bundle.coupling_on(flux)
        return self.density * mass

    @cached_property
    def lone_masses(self) -> Sparse:
        """(wall values, wall values): the mass across the axis at each point, for a unit density and no neighbour."""
        blocks = np.zeros((len(self.strips), POINTS, 3, 3))
        areas = self.bore_areas[:, None, None] * np.eye(2) + (self.outlines.added_areas if self.outlines else 0.0)
        blocks[:, :, 1:, 1:] = self.strips.weights[:, :, None, None] * areas[:, None]
        ranks = np.arange(len(self.strips) * POINTS + 1)
        masses = sparse.bsr_array((blocks.reshape(-1, 3, 3), ranks[:-1], ranks)).tocsr()
        masses.eliminate_zeros()
        return masses
