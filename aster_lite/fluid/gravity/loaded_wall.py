"""The wall that a steady pressure loads, and the stiffness that the pressure gives it.

The last axis points up, and the normal n into the fluid. For a motion u and a test motion t, with div and grad taken
along the wall:

    buoyancy   -rho g u_z (t . n)                           the wall moves through a pressure that grows with depth
    follower   p t . [(div u) n - sum of n_m grad u_m]      the pressure turns and stretches with the wall

Their sum is symmetric if the wall is closed, is held along its rim, or ends where the pressure is zero.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Sparse
from aster_lite.fluid.interface.body import Body
from aster_lite.frozen import frozen


@frozen(eq=False)
class LoadedWall:
    """Quadrature points on the faces that ``body`` carries.

    ``values`` and each of ``slopes``, (points, nodes of the mesh), give a nodal field and its gradient along the wall.
    ``points`` and ``areas``, which are n dA, are (points, axes). ``pressure`` and ``unit_weight``, which is rho g, are
    (points,).
    """

    body: Body
    values: Sparse
    slopes: tuple[Sparse, ...]
    points: Floats
    areas: Floats
    pressure: Floats
    unit_weight: Floats
    axisymmetric: bool = False

    @property
    def dimension(self) -> int:
        return len(self.slopes)

    def on_part(self, part: Body) -> "LoadedWall":
        """The points that lie on a ``part`` of the body, whose nodes are the first."""
        count = part.numbering.mesh.node_count
        rows = np.flatnonzero(sum(abs(matrix[:, count:]).sum(axis=1) for matrix in (self.values, *self.slopes)) == 0)
        values, *slopes = (matrix[rows][:, :count] for matrix in (self.values, *self.slopes))
        points, areas, pressure, weight = (
            array[rows] for array in (self.points, self.areas, self.pressure, self.unit_weight)
        )
        return LoadedWall(part, values, tuple(slopes), points, areas, pressure, weight)

    def forces(self) -> Floats:
        """(unknowns,): those with which the fluid pushes the structure."""
        return -self._normal_motion.T @ self.pressure

    def buoyancy_stiffness(self) -> Sparse:
        return -self._normal_motion.T @ sparse.diags_array(self.unit_weight) @ self._motions[-1]

    def follower_stiffness(self) -> Sparse:
        axes, pressure = range(self.dimension), sparse.diags_array(self.pressure)
        stretch = sum(self.slopes[axis] @ self._components[axis] for axis in axes)
        if self.axisymmetric:
            stretch = stretch + sparse.diags_array(1 / self.points[:, 0]) @ self._motions[0]
        tilts = [self._along_normal([slope @ component for component in self._components]) for slope in self.slopes]
        turning = sum(motion.T @ pressure @ tilt for motion, tilt in zip(self._motions, tilts, strict=True))
        return self._normal_motion.T @ pressure @ stretch - turning

    def squared_slopes(self, shapes: Floats) -> Floats:
        """(points, k): |grad u|^2 dA, for (unknowns, k) ``shapes``."""
        nodal = [component @ shapes for component in self._components]
        squares = sum((slope @ values) ** 2 for slope in self.slopes for values in nodal)
        return np.linalg.norm(self.areas, axis=1, keepdims=True) * squares

    @cached_property
    def _components(self) -> list[Sparse]:
        """(nodes, unknowns), for each axis."""
        d = self.dimension
        displacements = self.body.displacements(np.arange(self.values.shape[1]), d)
        return [displacements[axis::d] for axis in range(d)]

    @cached_property
    def _motions(self) -> list[Sparse]:
        """(points, unknowns), for each axis."""
        return [self.values @ component for component in self._components]

    @cached_property
    def _normal_motion(self) -> Sparse:
        return self._along_normal(self._motions)

    def _along_normal(self, vector: list[Sparse]) -> Sparse:
        return sum(sparse.diags_array(area) @ part for area, part in zip(self.areas.T, vector, strict=True))
