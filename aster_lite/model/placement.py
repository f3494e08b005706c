"""Putting a mesh and its fields somewhere else."""

from dataclasses import field
from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.frozen import frozen
from aster_lite.model.centres import with_moving_centres
from aster_lite.model.fields import Field
from aster_lite.model.numbering import MOTIONS


@frozen(eq=False)
class Placement:
    """x becomes ``rotation @ x + translation``."""

    rotation: Floats = field(default_factory=lambda: np.eye(3))
    translation: Floats = field(default_factory=lambda: np.zeros(3))

    @property
    def is_trivial(self) -> bool:
        return bool(np.array_equal(self.rotation, np.eye(3)) and not self.translation.any())

    @cached_property
    def turn(self) -> Floats:
        """(6, 6): the rotation of translations and of rotations, cleared of the round-off of right angles."""
        rotation = np.where(np.abs(self.rotation) < 1e-12, 0.0, self.rotation)
        return np.kron(np.eye(2), rotation)

    def points(self, points: Floats) -> Floats:
        return points @ self.turn[:3, :3].T + self.translation

    def motions(self, source: Field, nodes: Indices) -> Floats:
        """(nodes, 6, steps): the translations and rotations of ``nodes``, in global axes."""
        return self.turn @ with_moving_centres(source).at(nodes, MOTIONS)

    def reach(self, present: Mask) -> Mask:
        """(nodes, 6): the global components that the ``present`` local ones contribute to."""
        return present @ (self.turn != 0).T


def possible_motions(dimension: int, axisymmetric: bool = False) -> list[int]:
    """The places in MOTIONS of the rigid motions that a model of that kind has."""
    if axisymmetric:
        return [1]
    return [0, 1, 5] if dimension == 2 else list(range(6))


def rigid_translations(arms: Floats, dimension: int) -> Floats:
    """(points, 3, motions): how points at ``arms`` from the centre move in unit translations, then rotations."""
    rotations = np.cross(np.eye(3), arms[:, None, :]).transpose(0, 2, 1)
    motions = np.concatenate([np.broadcast_to(np.eye(3), rotations.shape), rotations], axis=2)
    return motions if dimension == 3 else motions[:, :, possible_motions(dimension)]
