"""An unmeshed fluid at rest.

Take w, the displacement along the normal of the panels, g, that along the normal that enters the fluid, and mu, the
pressure in front of a panel less that behind. A dry side has no pressure, and g = 0 on a shell wet on both sides.
Green's formula gives the pressure as the field of the sources g and of the dipoles mu, and its two traces on the wall
give the symmetric direct formulation, for a unit density:

    W mu = r = w - w / 2 (if one side is dry) + K' g        mass = g' V g + r' W^-1 r

The first w is integrated with the shape functions of the faces, and the others are means over each panel. This
cancels the leading error of the means.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats, ratio
from aster_lite.frozen import frozen
from aster_lite.model.coupling.accuracy import FACETS, PANELS, THICKNESS, Errors, MassEstimate, Yardstick
from aster_lite.model.coupling.fluid_model import FluidContents, FluidModel

from .bottom import bottom_resultants, rising_pressure, rising_resultants
from .geometry.regions import regions_again
from .geometry.sheets import signed
from .green import Levels
from .interface import PanelInterface
from .operators import Operators
from .paving import Paving
from .refinement import refined
from .residual import Assessment, assess
from .shape_change import ShapeChange
from .solver import JumpSolver, jump_solver
from .wall_motion import WallMotion

MASS_TOLERANCE = 1e-4  # on the jumps, in energy: the mass has the square of this error
PRESSURE_TOLERANCE = 1e-8
MOST_PANELS = 20_000  # a surface that has this many is not refined further
MOST_REFINEMENTS = 10


@frozen(eq=False)
class BoundaryElementFluid(FluidModel):
    """``levels`` are in the scaled coordinates of the panels. An ``enclosed`` fluid lies inside its walls.

    A ``compressed`` operator is solved by iterations. A ``stored`` one keeps the terms that every motion needs.
    """

    wetted: PanelInterface
    levels: Levels
    density: float
    enclosed: bool
    compressed: bool
    stored: bool
    paving: Paving
    refinements: int = 0

    @property
    def interface(self) -> PanelInterface:
        return self.wetted

    @cached_property
    def cavities(self) -> Floats:
        senses = signed(self.wetted.regions.cavities).T.toarray()
        return self.wetted.linear(senses.repeat(self.wetted.dimension, axis=0))

    @cached_property
    def contents(self) -> FluidContents:
        wetted = self.wetted
        volume = abs(wetted.regions.enclosed_volume) * wetted.length**wetted.dimension
        return FluidContents(float(wetted.areas.sum()), volume, self.density * volume)

    def added_mass(self, flux: Floats) -> Floats:
        sources, of_sources, loads = self._loads(flux)
        mass = sources.T @ of_sources + self._solver.solve(loads, MASS_TOLERANCE)[1]
        return self.density * self.wetted.length**self.wetted.dimension * (mass + mass.T) / 2

    def refined(self, shapes: Floats, yardstick: Yardstick) -> tuple["BoundaryElementFluid", MassEstimate]:
        fluid, precision = self, self.paving.precision
        scale = self.density * self.wetted.length**self.wetted.dimension
        while True:
            panels, motion = fluid.wetted.regions.panels, WallMotion.of(fluid.wetted, fluid.wetted.flux @ shapes)
            found = assess(fluid._operators, fluid._solver, motion, MASS_TOLERANCE)
            errors = ratio(scale * found.errors, yardstick(scale * found.mass.diagonal()))
            worst = errors.sum(axis=0).max()
            if worst <= precision or len(panels) >= MOST_PANELS or fluid.refinements == MOST_REFINEMENTS:
                break
            regions = regions_again(refined(panels, errors / precision), self.paving.levels, self.paving.side)
            compressed, stored = self.paving.storage(regions)
            fluid = replace(
                self,
                wetted=self.wetted.on(regions),
                compressed=compressed,
                stored=stored,
                refinements=fluid.refinements + 1,
            )
        if fluid.refinements:
            journal.note(
                f"To meet the precision, the panels are refined to {len(panels)}, in step {fluid.refinements}."
            )
        if worst > precision:
            journal.alarm(
                "PRECISION_NOT_MET",
                f"With {len(panels)} panels, the added mass still has an error of about {worst:.2%}, for a target of "
                f"{precision:.2%}. Refinement stops at {MOST_PANELS} panels or after {MOST_REFINEMENTS} steps. Accept "
                f"it with {journal.worded('a larger precision')}, or give finer faces along sharp edges and thin gaps.",
            )
        parts = {cause: scale * np.abs(error) for cause, error in fluid._errors(found).items()}
        return fluid, MassEstimate(scale * found.mass, Errors(parts))

    def _errors(self, found: Assessment) -> dict[str, Floats]:
        """Those of the panels, and those of the faces that they are laid on."""
        paving, length, senses = self.paving, self.wetted.length, self.wetted.regions.senses
        change, errors = ShapeChange(self._operators, paving.levels, found), {PANELS: found.errors.sum(axis=0)}
        offsets = paving.facets.offsets / length
        if np.abs(offsets).max() > 1e-8:
            errors[FACETS] = np.abs(change.gain(np.outer(offsets, [1, -1])))
        if paving.facets.rim_share and not senses.any():  # the mass of a plate grows about as its area squared
            errors[FACETS] = errors.get(FACETS, 0.0) + 2 * paving.facets.rim_share * found.mass.diagonal()
        if paving.unwetted_depths.any():
            errors[THICKNESS] = change.gain(paving.unwetted_depths / length)
        return errors

    def pressure(self, flux: Floats) -> Floats:
        _, of_sources, loads = self._loads(flux)
        jumps = self._solver.solve(loads, PRESSURE_TOLERANCE)[0]
        values = np.vstack([self.wetted.regions.jumps @ jumps, self._remainders(of_sources, jumps)])
        return self.density * self.wetted.length * values

    def middle_pressures(self, flux: Floats) -> Floats:
        """(panels, k): the mean of the pressures in front of each panel and behind it."""
        _, of_sources, loads = self._loads(flux)
        integrals = of_sources + self._operators.double(self._solver.solve(loads, PRESSURE_TOLERANCE)[0])
        return self.density * self.wetted.length * integrals / self.wetted.regions.panels.areas[:, None]

    def resultants(self, flux: Floats, pressure: Floats) -> Floats:
        on_panels = super().resultants(flux, pressure)
        if not self.enclosed or self.levels.bottom is None:
            return on_panels
        return on_panels + bottom_resultants(self.wetted, self.levels, self.density * flux, pressure)

    @cached_property
    def ground_pressure(self) -> Floats:
        pressure = self.pressure(self.wetted.rigid_flux[:, :3])
        if self.levels.bottom is not None:
            pressure[:, self.wetted.dimension - 1] = self.density * rising_pressure(self.wetted, self.levels)
        return pressure

    @cached_property
    def ground_resultants(self) -> Floats:
        resultants = self.resultants(self.wetted.rigid_flux[:, :3], self.ground_pressure)
        if self.enclosed and self.levels.bottom is not None:
            resultants[:, self.wetted.dimension - 1] = self.density * rising_resultants(self.wetted)
        return resultants

    @cached_property
    def _operators(self) -> Operators:
        return Operators(self.wetted.regions, self.levels, self.compressed, self.stored)

    @cached_property
    def _solver(self) -> JumpSolver:
        return jump_solver(self._operators)

    def _loads(self, flux: Floats) -> tuple[Floats, Floats, Floats]:
        """g, V g and r, on the scaled panels."""
        motion = WallMotion.of(self.wetted, flux)
        sources = motion.sources
        if not sources.any():
            return sources, sources, motion.loads
        return sources, self._operators.single(sources), motion.loads + self._operators.double_transposed(sources)

    def _remainders(self, of_sources: Floats, jumps: Floats) -> Floats:
        """(panels, k): what Green's formula adds to the mean of ``jumps`` on each panel, such as a floor's pressure.

        With it, the pressure has a zero mean over the wall of each cavity, and its work on the shapes is the mass.
        """
        regions = self.wetted.regions
        senses = regions.senses[:, None]
        if not (senses.any() or regions.cavities.shape[0]):
            return np.zeros_like(of_sources)
        middles = (of_sources + self._operators.double(jumps)) / regions.panels.areas[:, None]
        means = regions.means @ jumps
        sides = np.stack([middles + means / 2, middles - means / 2], axis=1).reshape(2 * len(means), -1)
        levels = signed(regions.cavities).T @ regions.means_over(regions.cavities, sides)
        return senses * middles - senses**2 * means / 2 - levels
