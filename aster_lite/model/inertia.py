"""The mass, centre and inertia of a structure."""

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.frozen import frozen
from aster_lite.model.families.family import MassPoints
from aster_lite.model.model import Structure


@frozen
class Inertia:
    """``moments`` is (3, 3): the integral of density (x - centre)(x - centre)'."""

    mass: float
    centre: Floats
    moments: Floats

    def moments_about(self, point: Floats) -> Floats:
        return self.moments + self.mass * np.outer(self.centre - point, self.centre - point)

    def tensor_about(self, point: Floats) -> Floats:
        moments = self.moments_about(point)
        return np.trace(moments) * np.eye(3) - moments


def inertia(structure: Structure, cells: Indices) -> Inertia:
    """Of the elements among ``cells``. Plane ones have unit thickness, and an axisymmetric model goes all round."""
    parts = [elements.family.mass_points(elements) for elements in structure.elements(cells)]
    if structure.model.is_axisymmetric:
        parts = [_revolved(part) for part in parts]
    masses = np.concatenate([np.zeros(0), *(part.masses.ravel() for part in parts)])
    positions = np.concatenate([np.zeros((0, 3)), *(part.positions.reshape(-1, 3) for part in parts)])
    mass = float(masses.sum())
    centre = masses @ positions / mass if mass else np.zeros(3)
    arms = positions - centre
    return Inertia(mass, centre, (masses * arms.T) @ arms + sum(part.spread for part in parts))


def _revolved(points: MassPoints) -> MassPoints:
    """Rings about the y axis, from masses per radian. Discrete masses are per radian too, as in the matrices."""
    own = np.broadcast_to(points.spread, (3, 3))
    radial = (np.sum(points.masses * points.positions[..., 0] ** 2) + own[0, 0]) / 2
    spread = np.diag([radial, own[1, 1], radial])
    return MassPoints(2 * np.pi * points.masses, points.positions * (0, 1, 0), 2 * np.pi * spread)
