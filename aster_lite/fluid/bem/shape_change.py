"""What an added mass would gain if the wall lay a little further into the fluid, by Hadamard's formula.

With s that distance, p the pressure, w the motion and a the relative growth of the area, the gain is the integral over
the wet sides of s (|grad p|² - w²) + 2 a p w, the gradient being taken along the wall.
"""

from functools import cached_property

import numpy as np
import scipy.sparse as sp

from aster_lite.arrays import Floats, ratio
from aster_lite.frozen import frozen

from .geometry.panelling import free_ridges, shifts
from .geometry.wet_sides import WetSides
from .green import Levels
from .operators import Operators
from .residual import Assessment

_BLUNT_EDGE = 2.0  # that width over the thickness, from the added masses of thin rectangles and boxes


@frozen(eq=False)
class ShapeChange:
    operators: Operators
    levels: Levels
    solution: Assessment

    def gain(self, distances: Floats) -> Floats:
        """(k,), for the (faces, 2) ``distances`` by which the front and the back of each face advance."""
        if self.operators.regions.floor.all():  # the bottom stays at its level
            return np.zeros(len(self.solution.mass))
        panels, pressure = self._sides.panels, self._pressure
        advances = self._sides.own(distances)
        growths = np.einsum("pca,pca->p", panels.gradients, shifts(panels, advances, self.levels)[panels.corners])
        moments, motion = map(self._sides.at_corners, (self.solution.motion.moments, self.solution.motion.at_corners))
        slopes = panels.areas[:, None] * np.square(panels.gradients.mT @ pressure).sum(axis=1)
        slopes *= self._edge_factors(distances.sum(axis=1)[panels.ranks])[:, None]
        return advances @ (slopes - (moments * motion).sum(axis=1)) + 2 * growths @ (moments * pressure).sum(axis=1)

    def _edge_factors(self, thickness: Floats) -> Floats:
        """(sides,). At a free edge the integral grows as the logarithm of the width of the last row of panels.

        Each factor e in that width takes from it a quarter of that row's share. The true edge acts as a certain width.
        """
        walls, rows = self.operators.regions.panels, self._sides.rows
        on_rim = np.isin(walls.corners[rows], walls.ridges[free_ridges(walls, self.levels)])
        steepness = np.linalg.norm(np.einsum("pc,pca->pa", on_rim, walls.gradients[rows]), axis=1)
        last = on_rim.any(axis=1) & ~on_rim.all(axis=1) & (thickness > 0)
        return 1 - np.log(np.where(last, _BLUNT_EDGE * thickness * steepness, 1.0)) / 4

    @cached_property
    def _sides(self) -> WetSides:
        return WetSides.of(self.operators.regions, self.levels)

    @cached_property
    def _pressure(self) -> Floats:
        """(sides, corners, k). The jumps leave out a constant, which counts if the body swells: the mass gives it."""
        regions, solution, sides = self.operators.regions, self.solution, self._sides
        moments = solution.motion.moments
        pressure = sides.at_corners((regions.jumps @ solution.jumps).reshape(moments.shape))
        if (thin := regions.senses[sides.rows] == 0).any():
            pressure[thin] = pressure[thin] / 2 + self._middles[sides.panels.corners[thin]]
        moments = sides.at_corners(moments)
        net, gross = moments.sum(axis=(0, 1)), np.abs(moments).sum(axis=(0, 1))
        missing = solution.mass.diagonal() - (moments * pressure).sum(axis=(0, 1))
        return pressure + ratio(missing * net, net**2 + (0.1 * gross) ** 2)

    @cached_property
    def _middles(self) -> Floats:
        """(vertices, k): the mean of the pressures on the two sides of the walls that are wet on both."""
        regions, sides = self.operators.regions, self._sides
        integrals = self.solution.of_sources + self.operators.summed_double(self.solution.jumps)
        thin = regions.senses[sides.rows] == 0
        places = sides.panels.corners[thin].ravel(), sides.rows[thin].repeat(regions.panels.dimension)
        around = sp.csr_array((np.ones(len(places[0])), places), shape=(len(sides.panels.vertices), len(integrals)))
        return ratio(around @ integrals, (around @ regions.panels.areas)[:, None])
