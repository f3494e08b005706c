"""Springs, point masses and dampers."""

import numpy as np

from aster_lite.arrays import Floats, Values
from aster_lite.elements import frames
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.mesh import CellType
from aster_lite.model.cell_fields import CellValues
from aster_lite.model.families.family import Family, MassPoints
from aster_lite.model.families.line import ENDS_AND_MIDDLE, FROM_END_FORCES, SECTION_FORCES, warn_of_chance_axes
from aster_lite.model.model import Elements
from aster_lite.model.numbering import MOTIONS, ROTATIONS, TRANSLATIONS


@frozen
class Discrete(Family):
    """Matrices typed in by the user, on one node or between two. One that is not given is zero."""

    space_dimension: int
    rotations: bool

    is_stiffened_by_stress = False

    @property
    def dimension(self) -> int:
        return self.space_dimension

    @property
    def components(self) -> tuple[str, ...]:
        rotations = ROTATIONS if self.dimension == 3 else ROTATIONS[2:]
        return TRANSLATIONS[: self.dimension] + (rotations if self.rotations else ())

    def fits(self, cell_type: CellType) -> bool:
        return cell_type.name in ("POI1", "SEG2")

    def inspect(self, elements: Elements) -> None:
        cells, matrices = elements.block.cells, elements.structure.properties.discrete.values()
        local = np.any([given.gather(cells, "local") == 1 for given in matrices], axis=0)
        warn_of_chance_axes(elements[np.flatnonzero(local)])

    def stiffness(self, elements: Elements) -> Floats:
        return self._matrices(elements, "stiffness")

    def mass(self, elements: Elements, lumped: bool = False) -> Floats:
        return self._matrices(elements, "mass")

    def damping(self, elements: Elements, lumped: bool = False) -> Floats:
        return self._matrices(elements, "damping")

    def loss_factor(self, elements: Elements) -> Floats:
        springs = elements.structure.properties.discrete["stiffness"]
        return np.nan_to_num(springs.gather(elements.block.cells, "loss_factor"))

    def mass_points(self, elements: Elements) -> MassPoints:
        """A rigid body at each node, read off the mass matrix. Unequal translation masses are averaged."""
        count, nodes, width = len(elements), elements.block.type.node_count, len(self.components)
        terms = self.mass(elements).reshape(count, nodes, width, nodes, width).sum(axis=3)
        body = np.zeros((count, nodes, 6, 6))
        places = [MOTIONS.index(name) for name in self.components]
        body[np.ix_(range(count), range(nodes), places, places)] = terms
        masses = np.trace(body[..., :3, :3], axis1=2, axis2=3) / self.dimension
        moments = np.stack([body[..., 1, 5], -body[..., 0, 5], body[..., 0, 4]], axis=-1)
        offsets = np.divide(moments, masses[..., None], out=np.zeros_like(moments), where=masses[..., None] != 0)
        at_nodes = body[..., 3:, 3:].sum(axis=(0, 1))
        spread = np.trace(at_nodes) / 2 * np.eye(3) - at_nodes - np.einsum("cni,cnj->ij", moments, offsets)
        return MassPoints(masses, elements.structure.mesh.coordinates[elements.block.connectivity] + offsets, spread)

    def elastic_forces(self, elements: Elements, u: Values) -> Values:
        """A spring may resist a translation."""
        return self.stiffness(elements) @ u

    def section_forces(self, elements: Elements, u: Values) -> CellValues:
        """K u in local axes on a lone node. Between two nodes, as in a beam."""
        block, names = elements.block, tuple(SECTION_FORCES[name] for name in self.components)
        ends = elements.structure.mesh.coordinates[block.connectivity]
        axes = elements.structure.properties.frames(block.cells, ends[:, -1] - ends[:, 0])
        turn = frames.transformation(axes, block.type.node_count, self.rotations, self.dimension)
        local = (turn @ self.stiffness(elements) @ u).reshape(len(block), block.type.node_count, len(names), -1)
        if block.type.node_count == 1:
            return CellValues(block, names, local)
        return CellValues(block, names, np.einsum("pn,cnks->cpks", FROM_END_FORCES, local), ENDS_AND_MIDDLE)

    def _matrices(self, elements: Elements, quantity: str) -> Floats:
        mesh, properties, block = elements.structure.mesh, elements.structure.properties, elements.block
        described = np.any([given.covers(elements.whole) for given in properties.discrete.values()], axis=0)
        if not described.all():
            raise elements.missing("stiffness, mass or damping", ~described)
        source, nodes = properties.discrete[quantity], block.type.node_count
        size, index = nodes * len(self.components), source.index[block.cells]
        matrices = np.zeros((len(block), size, size))
        for number in np.unique(index[index >= 0]):
            given, rows = source.values[number], np.flatnonzero(index == number)
            if not given.values.any():
                continue
            if (given.node_count, len(given.values)) != (nodes, size):
                raise InputError(
                    f"the {quantity} given for {mesh.describe_cells(block.cells[rows])} is for "
                    f"{given.node_count} node(s) of {len(given.values) // given.node_count} components, but "
                    f"they have {nodes} of {len(self.components)}",
                    "use the form of the matrix that fits these cells and their element",
                )
            matrices[rows] = given.values
            if given.local:
                ends = mesh.coordinates[block.connectivity[rows]]
                axes = properties.frames(block.cells[rows], ends[:, -1] - ends[:, 0])
                matrices[rows] = frames.to_global(given.values, axes, nodes, self.rotations, self.dimension)
        return matrices
