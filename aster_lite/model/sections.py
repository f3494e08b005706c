"""What shells, beams, bars and discrete elements need besides a material."""

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.elements import frames
from aster_lite.elements.sections import Section
from aster_lite.frozen import frozen
from aster_lite.mesh import Mesh
from aster_lite.model.cell_map import CellMap


@frozen
class ShellSection:
    """``drilling`` is the stiffness about the normal, as a share of the bending stiffness.

    ``axis`` is projected on the shell to give the x axis of its material and of its stresses, which are computed in
    ``layer_count`` even layers. Only curved shells use the ``shear_factor``.
    """

    thickness: float
    drilling: float = 1e-5
    offset: float = 0.0
    rotary_inertia: bool = False
    axis: tuple[float, float, float] = (1.0, 0.0, 0.0)
    layer_count: int = 1
    shear_factor: float = 0.8333333


@frozen(eq=False)
class DiscreteMatrix:
    """The stiffness, mass or damping of a discrete element, in ``local`` or global axes."""

    values: Floats
    node_count: int
    local: bool = False
    loss_factor: float = 0.0

    @property
    def is_directed(self) -> bool:
        """Whether its diagonal tells one component from another."""
        return bool(np.ptp(self.values.diagonal()))


@frozen(eq=False)
class Orientation:
    """Local axes. A point takes the rows of ``frame``.

    A segment runs along its own x axis. Its y axis is the part of ``y_axis`` normal to it, or else the
    default one turned by ``twist`` radians.
    """

    frame: Floats | None = None
    y_axis: Floats | None = None
    twist: float = 0.0

    def frames(self, directions: Floats) -> Floats:
        """(cells, 3, 3), rows being the local axes, for cells along ``directions``, (cells, 3)."""
        if self.frame is not None:
            return np.broadcast_to(self.frame, (len(directions), 3, 3))
        if self.y_axis is not None:
            return frames.frame_from_vectors(directions, np.broadcast_to(self.y_axis, directions.shape))
        return frames.segment_frame(directions, self.twist)


@frozen(eq=False)
class Properties:
    """``discrete`` is keyed by "stiffness", "mass" and "damping". ``sections`` are those of beams and bars."""

    mesh: Mesh
    shells: CellMap[ShellSection]
    discrete: dict[str, CellMap[DiscreteMatrix]]
    orientations: CellMap[Orientation]
    sections: CellMap[Section]

    @classmethod
    def none(cls, mesh: Mesh) -> "Properties":
        empty: CellMap = CellMap.assign(mesh.cell_count)
        return cls(mesh, empty, dict.fromkeys(("stiffness", "mass", "damping"), empty), empty, empty)

    def frames(self, cells: Indices, directions: Floats) -> Floats:
        """The local axes of ``cells``, which run along ``directions`` or are points where that is zero."""
        directions = np.where(directions.any(axis=1, keepdims=True), directions, (1.0, 0.0, 0.0))
        axes, index = np.empty((len(cells), 3, 3)), self.orientations.index[cells]
        for number in np.unique(index):
            orientation = self.orientations.values[number] if number >= 0 else Orientation()
            axes[index == number] = orientation.frames(directions[index == number])
        return axes

    def turned_by_chance(self, cells: Indices, directions: Floats) -> Mask:
        """Which of those ``frames`` are left to round-off."""
        guided = [given.frame is not None or given.y_axis is not None for given in self.orientations.values]
        return frames.has_chance_heading(directions) & ~np.array([*guided, False])[self.orientations.index[cells]]
