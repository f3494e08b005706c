"""The normal motion of the panels, as the boundary integral equation takes it."""

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.frozen import frozen

from .geometry.regions import Regions
from .geometry.sheets import signed
from .interface import PanelInterface


@frozen(eq=False)
class WallMotion:
    """k motions w on the scaled panels: ``moments``, (panels, corners, k), are the integrals of N w."""

    regions: Regions
    moments: Floats

    @classmethod
    def of(cls, wetted: PanelInterface, flux: Floats) -> "WallMotion":
        """A cavity's uniform swelling, which no fluid could follow, is left out."""
        regions, d = wetted.regions, wetted.dimension
        areas = regions.panels.areas[:, None]
        moments = wetted.split(flux)[0].reshape(len(areas), d, -1) / wetted.length ** (d - 1)
        if regions.cavities.shape[0]:
            walls, sides = regions.cavity_walls, signed(regions.cavities).T
            swelling = sides @ np.linalg.lstsq((walls @ sides).toarray(), walls @ (moments.sum(axis=1) / areas))[0]
            moments -= (areas * swelling / d)[:, None]
        return cls(regions, moments)

    @property
    def means(self) -> Floats:
        """(panels, k)."""
        return self.moments.sum(axis=1) / self.regions.panels.areas[:, None]

    @property
    def at_corners(self) -> Floats:
        """(panels, corners, k): the linear motion that has these moments."""
        d, areas = self.regions.panels.dimension, self.regions.panels.areas[:, None, None]
        return d * ((d + 1) * self.moments / areas - self.means[:, None])

    @property
    def sources(self) -> Floats:
        """(panels, k): g."""
        return self.regions.senses[:, None] * self.means

    @property
    def loads(self) -> Floats:
        """(unknowns, k): r, but for K' g."""
        regions = self.regions
        halves = regions.senses[:, None] ** 2 * self.moments.sum(axis=1) / 2
        return regions.jumps.T @ self.moments.reshape(-1, self.moments.shape[2]) - regions.means.T @ halves
