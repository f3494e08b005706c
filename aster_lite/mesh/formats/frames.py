"""The local coordinate frames in which other programs give positions and displacements."""

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.errors import InputError, Location
from aster_lite.frozen import frozen

RECTANGULAR, CYLINDRICAL, SPHERICAL = "R", "C", "S"


@frozen(eq=False)
class Frame:
    """The rows of ``axes`` are its x, y and z axes.

    Cylindrical coordinates are the radius, the azimuth and z. Spherical ones are the radius, the angle from the z axis
    and the azimuth. Angles are in degrees.
    """

    kind: str
    origin: Floats
    axes: Floats

    @classmethod
    def along(cls, kind: str, origin: Floats, z_axis: Floats, towards_x: Floats, where: Location | None) -> "Frame":
        """``towards_x`` is any vector of the xz plane, on the side of +x."""
        with np.errstate(all="ignore"):
            z_axis = z_axis / np.linalg.norm(z_axis)
            y_axis = np.cross(z_axis, towards_x / np.linalg.norm(towards_x))
        if not (sine := np.linalg.norm(y_axis)) > 1e-10:
            raise InputError("the points of this frame coincide, or lie on one line", "move one of them", where)
        return cls(kind, origin, np.array([np.cross(y_axis, z_axis) / sine, y_axis / sine, z_axis]))

    @classmethod
    def about(cls, kind: str, origin: Floats, z_axis: Floats, where: Location | None) -> "Frame":
        """A frame whose x axis does not matter."""
        return cls.along(kind, origin, z_axis, np.eye(3)[np.abs(z_axis).argmin()], where)

    def to_global(self, coordinates: Floats) -> Floats:
        """(points, 3), from ``coordinates`` in this frame."""
        if self.kind != RECTANGULAR:
            radius, first, second = coordinates.T
            if self.kind == CYLINDRICAL:
                azimuth, height = np.radians(first), second
            else:
                polar, azimuth = np.radians(first), np.radians(second)
                radius, height = radius * np.sin(polar), radius * np.cos(polar)
            coordinates = np.column_stack([radius * np.cos(azimuth), radius * np.sin(azimuth), height])
        return self.origin + coordinates @ self.axes

    def directions_at(self, points: Floats) -> Floats:
        """(points, 3, 3): in rows, the directions in which the three coordinates grow at global ``points``."""
        if self.kind == RECTANGULAR:
            return np.tile(self.axes, (len(points), 1, 1))
        local = (points - self.origin) @ self.axes.T
        x, y, z = np.where(np.abs(local) > 1e-12 * np.abs(local).max(axis=1, keepdims=True), local, 0.0).T
        azimuth, up = np.arctan2(y, x), np.tile([0.0, 0.0, 1.0], (len(points), 1))
        outwards = np.column_stack([np.cos(azimuth), np.sin(azimuth), np.zeros(len(points))])
        around = np.cross(up, outwards)
        if self.kind == CYLINDRICAL:
            return np.stack([outwards, around, up], axis=1) @ self.axes
        polar = np.arctan2(np.hypot(x, y), z)[:, None]
        radial = np.sin(polar) * outwards + np.cos(polar) * up
        return np.stack([radial, np.cross(around, radial), around], axis=1) @ self.axes


GLOBAL = Frame(RECTANGULAR, np.zeros(3), np.eye(3))
