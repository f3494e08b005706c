"""The wet sides of the panels as a surface of their own, which can be moved into the fluid: a shell's true faces."""

from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError
from aster_lite.fluid.bem.green import Levels
from aster_lite.frozen import frozen
from aster_lite.mesh.matching import first_equal

from .panelling import shifts
from .panels import Panels
from .regions import Regions
from .sheets import joined_corners

_FOLDED = 0.01  # of the area


@frozen(eq=False)
class WetSides:
    """Each of the ``panels`` faces the fluid. It is the front of a wall ``rows`` or, where ``backs`` is 1, its back.

    Where a wall has fluid on both sides, ``twins`` gives each vertex the one that stands for it on the other, else -1.
    """

    panels: Panels
    rows: Indices
    backs: Indices
    twins: Indices

    @classmethod
    def of(cls, regions: Regions, levels: Levels) -> "WetSides":
        walls, wet = regions.panels[~regions.floor], regions.wet[~regions.floor]
        (rows, backs), count = np.nonzero(wet), len(walls.vertices)
        corners, copied = walls.corners[rows], np.zeros(0, dtype=int)
        if wet.all(axis=1).any():
            spots = joined_corners(walls, levels)[2 * rows + backs]
            _, firsts, spots = np.unique(spots, return_index=True, return_inverse=True)
            vertices = corners.ravel()[firsts]
            again = first_equal(vertices) != np.arange(len(vertices))
            corners, copied = np.where(again, count + np.cumsum(again) - 1, vertices)[spots], vertices[again]
        twins = np.full(count, -1)
        twins[copied] = count + np.arange(len(copied))
        turned, local = backs[:, None] == 1, walls.local[rows]
        panels = Panels(
            walls.faces,
            np.vstack([walls.vertices, walls.vertices[copied]]),
            np.where(turned, corners[:, ::-1], corners),
            walls.ranks[rows],
            np.where(turned[..., None], local[:, ::-1], local),
        )
        return cls(panels, rows, backs, twins)

    def at_corners(self, values: Floats) -> Floats:
        """(sides, corners, k), from the ``values`` at the corners of the walls, with the sign of each side."""
        return np.where(self.backs[:, None, None] == 1, -values[self.rows, ::-1], values[self.rows])

    def own(self, distances: Floats) -> Floats:
        """(sides,), from the (faces, 2) ``distances`` of the front and of the back of each face."""
        return distances[self.panels.ranks, self.backs]


def true_faces(regions: Regions, levels: Levels, distances: Floats) -> tuple[Panels, Indices]:
    """The walls, moved into the fluid by ``distances``, (faces, 2), then the floor. Also the twins of the vertices.

    The two sides of a wall meet at a free edge, over the width of its thinnest row of panels.
    """
    sides = WetSides.of(regions, levels)
    walls, floor = sides.panels, regions.panels[regions.floor]
    moved = walls.vertices + shifts(walls, sides.own(distances), levels)
    for level in levels.given:
        crossing = (moved[:, -1] - level) * (walls.vertices[:, -1] - level) <= 0
        moved[crossing, -1] = walls.vertices[crossing, -1]
    folded = np.vecdot(replace(walls, vertices=moved).normals, walls.normals) < 0
    if walls.areas[folded].sum() > _FOLDED * walls.areas.sum():
        raise InputError(
            f"the true face of the shell folds over itself at {walls.describe(folded)}",
            "check the thickness, which exceeds a radius or the cells in a corner, or wet the mid-surface",
        )
    parts = (np.concatenate([getattr(each, name) for each in (walls, floor)]) for name in ("corners", "ranks", "local"))
    return Panels(walls.faces, moved, *parts), sides.twins
