"""What every family of elements provides."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from aster_lite.arrays import Complexes, Floats, Indices, Mask, Values
from aster_lite.elements.geometry import require_cells
from aster_lite.errors import UnsupportedError
from aster_lite.frozen import frozen
from aster_lite.mesh import CellBlock, CellType
from aster_lite.model.cell_fields import CellValues
from aster_lite.model.model import Elements
from aster_lite.model.numbering import MOTIONS, TRANSLATIONS

Density = Callable[[Floats, Floats], Floats]
"""From points, (cells, q, 3), and local axes there, (cells, q or 1, 3, 3), to forces then moments, (cells, q, 6)."""


@frozen
class MassPoints:
    """Point masses with the same mass and inertia as some elements.

    ``masses`` is (cells, points) and ``positions`` (cells, points, 3). ``spread`` is the integral of
    density x x' that the points do not account for, summed over the cells: (3, 3), or 0.
    """

    masses: Floats
    positions: Floats
    spread: Floats | float = 0.0


class Family(ABC):
    """A kind of element. Matrices are (cells, n, n) in global axes, with unknowns node by node."""

    mechanical = True
    is_stiffened_by_stress = True

    @property
    @abstractmethod
    def dimension(self) -> int:
        """Of the space that the elements lie in."""

    @property
    def axisymmetric(self) -> bool:
        return False

    @property
    @abstractmethod
    def components(self) -> tuple[str, ...]:
        """What each node carries."""

    def layout(self, cell_type: CellType) -> Mask:
        """(nodes, components): which of them each node of a cell does carry."""
        return np.ones((cell_type.node_count, len(self.components)), dtype=bool)

    def carriers(self, block: CellBlock) -> list[tuple[Indices, tuple[str, ...]]]:
        """The nodes of ``block`` that carry each component."""
        layout = self.layout(block.type)
        if layout.all():
            return [(block.connectivity, self.components)]
        return [(block.connectivity[:, held], (name,)) for name, held in zip(self.components, layout.T, strict=True)]

    @abstractmethod
    def fits(self, cell_type: CellType) -> bool: ...

    def is_boundary(self, cell_type: CellType) -> bool:
        """Whether cells of this type only take loads, and have no matrices."""
        return False

    def alike(self, elements: Elements) -> list[Elements]:
        """The subsets whose results have the same components."""
        return [elements]

    def inspect(self, elements: Elements) -> None:  # noqa: B027
        """Raise alarms about the shape of the cells."""

    @abstractmethod
    def stiffness(self, elements: Elements) -> Floats: ...

    def mass(self, elements: Elements, lumped: bool = False) -> Floats:
        raise self.lacks("mass matrix")

    def has_positive_mass(self, elements: Elements) -> bool:
        """Whether its mass is known to be a sum of squares, which spares an eigensolver the proof."""
        return False

    def mass_points(self, elements: Elements) -> MassPoints:
        raise self.lacks("mass")

    def damping(self, elements: Elements, lumped: bool = False) -> Floats:
        """Rayleigh's damping, from the material."""
        on_stiffness = elements.material("stiffness_damping")[:, None, None]
        on_mass = elements.material("mass_damping")[:, None, None]
        return on_stiffness * self.stiffness(elements) + on_mass * self.mass(elements, lumped)

    def loss_factor(self, elements: Elements) -> Floats:
        """(cells,)."""
        return elements.material("loss_factor")

    def hysteretic_stiffness(self, elements: Elements) -> Complexes:
        return (1 + 1j * self.loss_factor(elements))[:, None, None] * self.stiffness(elements)

    def nodal_loads(self, elements: Elements, density: Density) -> Floats:
        """(cells, n), for a force per unit length, area or volume.

        The first local axis runs along a segment, and the third is the normal of a face or of a plane boundary.
        """
        raise self.lacks("distributed load")

    def weight(self, elements: Elements, acceleration: Floats) -> Floats:
        """(cells, n): the forces of gravity, for an ``acceleration`` (3,)."""
        motion = np.broadcast_to(np.pad(acceleration, (0, 3)), (len(elements), elements.block.type.node_count, 6))
        return np.einsum("cij,cj->ci", self.mass(elements), self.carried(motion))

    def carried(self, loads: Floats) -> Floats:
        """(cells, n), from three forces and three moments at each node. Those that the nodes lack must be zero."""
        kept = np.isin(MOTIONS, self.components)
        fault = "no unknown that this load could act on"
        require_cells(loads[..., ~kept] == 0, fault, f"load only along {', '.join(self.components)}")
        return loads[..., kept].reshape(len(loads), -1)

    def geometric_stiffness(self, elements: Elements, state: Floats) -> Floats:
        """K_G, for one step of a ``stress_state``."""
        raise self.lacks("geometric stiffness")

    def truncated_geometric_stiffness(self, elements: Elements, stress: CellValues) -> Floats:
        """Code_Aster's K_G, for one step of ``stress`` or, in elements that have none, of ``section_forces``."""
        raise self.lacks("geometric stiffness")

    # The methods below take the displacements u, (cells, n, steps). ``None`` says that there is no such thing.

    def elastic_forces(self, elements: Elements, u: Values) -> Values:
        """K u. The first node's translation is taken out first: it strains nothing, and would only add round-off."""
        idle = np.isin(self.components, TRANSLATIONS[1:] if self.axisymmetric else TRANSLATIONS)
        ranks = np.nonzero(self.layout(elements.block.type))[1]
        return self.stiffness(elements) @ (u - u[:, ranks] * idle[ranks, None])

    def stress_state(self, elements: Elements, u: Values) -> Floats:
        """What the geometric stiffness is computed from, with steps along the last axis: here the nodes' forces."""
        return self.elastic_forces(elements, u)

    def strain(self, elements: Elements, u: Values) -> CellValues | None:
        return None

    def stress(self, elements: Elements, u: Values) -> CellValues | None:
        return None

    def section_forces(self, elements: Elements, u: Values) -> CellValues | None:
        """Forces and moments across a section, in local axes. Tension is positive."""
        return None

    def section_strains(self, elements: Elements, u: Values) -> CellValues | None:
        """The stretch, the curvature and the shear of a section, as tensor terms."""
        return None

    # Values at the nodes of a cell are extrapolated from its points, unless these three give them at the nodes.

    def nodal_stress(self, elements: Elements, u: Values) -> CellValues | None:
        return self.stress(elements, u)

    def nodal_section_forces(self, elements: Elements, u: Values) -> CellValues | None:
        return self.section_forces(elements, u)

    def nodal_section_strains(self, elements: Elements, u: Values) -> CellValues | None:
        return self.section_strains(elements, u)

    def partial_motions(self, elements: Elements, u: Values) -> dict[str, Floats]:
        """The parts of u whose share of the energy is worth telling."""
        return {}

    def lacks(self, what: str) -> UnsupportedError:
        name = " ".join(re.findall("[A-Z][^A-Z]*", type(self).__name__)).lower()
        return UnsupportedError(f"{name} elements have no {what}", "use another element")
