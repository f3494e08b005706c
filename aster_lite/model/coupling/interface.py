"""The wetted interface: from a structure's unknowns to the normal motion of a wall, and from pressures back to forces.

A fluid describes the pressure on its wall by the coefficients of some shape functions N, called *wall values*. The
*flux* of a displacement u is the integral of N u . n, with n the normal that points into the fluid. The nodal forces
of a pressure are the transpose of that map, so that both do the same work. They go on the left of the equations of
motion: the fluid pushes the structure with their opposite.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Sparse, Values
from aster_lite.frozen import frozen
from aster_lite.mesh import Mesh
from aster_lite.model.fields import Field
from aster_lite.model.numbering import PRESSURE, Numbering


@frozen(eq=False)
class WallSide:
    """A ``pressure``, (nodes, k), at ``nodes`` of the structure's mesh.

    ``signs``, (nodes,), is +1 where the fluid is behind a shell or against a solid, -1 where it is in front, and 0
    where there is none on this side.
    """

    nodes: Indices
    pressure: Values
    signs: Floats


class WettedInterface(ABC):
    """The wall between a structure and a fluid. The part of it that the structure does not carry is rigid."""

    @property
    @abstractmethod
    def numbering(self) -> Numbering:
        """The unknowns of the structure."""

    @property
    @abstractmethod
    def flux(self) -> Sparse:
        """(wall values, unknowns)."""

    @property
    @abstractmethod
    def rigid_flux(self) -> Floats:
        """(wall values, 6): the flux of the whole wall, rigid parts too, in the rigid motions about the origin."""

    @property
    @abstractmethod
    def wetted_nodes(self) -> Indices:
        """The nodes of the structure's mesh that get a pressure."""

    @property
    @abstractmethod
    def unit_pressure(self) -> Floats:
        """(wall values,): a pressure of 1 throughout the fluid."""

    @abstractmethod
    def sides(self, pressure: Floats) -> list[WallSide]:
        """Sample ``pressure``, (wall values, k), at the wetted nodes."""

    def forces(self, pressure: Floats) -> Floats:
        """(unknowns, k): the nodal forces of ``pressure``, (wall values, k)."""
        return self.flux.T @ pressure


@frozen(eq=False)
class StackedInterface(WettedInterface):
    """The interfaces of one structure with several fluids. Their wall values follow each other."""

    parts: tuple[WettedInterface, ...]

    @property
    def numbering(self) -> Numbering:
        return self.parts[0].numbering

    @cached_property
    def flux(self) -> Sparse:
        return sparse.vstack([part.flux for part in self.parts], format="csr")

    @property
    def rigid_flux(self) -> Floats:
        return np.vstack([part.rigid_flux for part in self.parts])

    @property
    def wetted_nodes(self) -> Indices:
        return np.unique(np.concatenate([part.wetted_nodes for part in self.parts]))

    @property
    def unit_pressure(self) -> Floats:
        return np.concatenate([part.unit_pressure for part in self.parts])

    def sides(self, pressure: Floats) -> list[WallSide]:
        return [side for part, own in zip(self.parts, self.split(pressure), strict=True) for side in part.sides(own)]

    def split(self, values: Floats) -> list[Floats]:
        """The rows of ``values``, (wall values, k), that belong to each part."""
        return np.split(values, np.cumsum([part.flux.shape[0] for part in self.parts])[:-1])


def net_pressure(mesh: Mesh, sides: Sequence[WallSide]) -> Field:
    """A node wet on one side gets its pressure, and one wet on both the pressure behind less that in front."""
    nodes = np.unique(np.concatenate([side.nodes for side in sides]))
    values = np.zeros((len(nodes), sides[0].pressure.shape[1]), np.result_type(*(side.pressure for side in sides)))
    wet_behind = np.zeros(len(nodes), dtype=bool)
    for side in sides:
        rows = np.searchsorted(nodes, side.nodes)
        values[rows] += side.signs[:, None] * side.pressure
        wet_behind[rows] |= side.signs > 0
    return Field(Numbering.build(mesh, [(nodes, [PRESSURE])]), np.where(wet_behind[:, None], values, -values))
