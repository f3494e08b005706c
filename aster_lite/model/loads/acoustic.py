"""Speeds, impedances and incoming waves on the faces of an acoustic fluid. All act on its potential.

With the impedance matrix I, the harmonic equations are (K + i omega C - omega^2 M - i omega^3 I) x = F. The forces
here lack one derivative in time: their factor is i omega or, in a transient, the rate of the speed or of the pressure.
"""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, ratio
from aster_lite.elements.geometry import require_cells
from aster_lite.frozen import frozen
from aster_lite.model.assembly import assemble_matrix
from aster_lite.model.cell_map import CellMap
from aster_lite.model.families.acoustic import density_of, face_points
from aster_lite.model.loads.forces import SpreadAction, sampled
from aster_lite.model.matrices import Matrix
from aster_lite.model.model import Elements, Structure
from aster_lite.model.numbering import POTENTIAL

IMPEDANCE = "impedance"


@frozen(eq=False)
class NormalSpeed(SpreadAction):
    """A speed out of the fluid, whichever way the normals of the faces point. It is sampled as a ``Traction`` is."""

    intensities: CellMap[Any]
    time: float | None

    def nodal_loads(self, elements: Elements) -> Floats:
        points = face_points(elements)
        positions = np.pad(points.positions, ((0, 0), (0, 0), (0, 3 - elements.family.dimension)))
        speeds = sampled(self.intensities, self.time, elements, positions)
        return _on_potentials(elements, -(density_of(elements)[:, None] * points.weights * speeds) @ points.values)


@frozen(eq=False)
class Absorber(SpreadAction):
    """Faces on which the pressure is Z times the speed out of the fluid. Each has one of ``values``."""

    values: CellMap[float]

    @abstractmethod
    def admittance(self, elements: Elements) -> Floats:
        """(cells,): 1 / Z."""

    def matrices(self, elements: Elements) -> Floats:
        products = face_points(elements).value_products(-(density_of(elements) ** 2) * self.admittance(elements))
        return np.kron(products, np.diag(_is_potential(elements)))

    def own_values(self, elements: Elements) -> Floats:
        return np.array(self.values.values)[self.values.index[elements.block.cells]]


class Impedance(Absorber):
    """The values are Z. As in Code_Aster, 0 leaves a face rigid."""

    def admittance(self, elements: Elements) -> Floats:
        return ratio(np.ones(1), self.own_values(elements))

    def nodal_loads(self, elements: Elements) -> Floats:
        return np.zeros(elements.unknowns.shape)


class IncomingWave(Absorber):
    """Plane waves leave freely, and one comes in with half of the value. As in Code_Aster, 0 leaves a face rigid."""

    def admittance(self, elements: Elements) -> Floats:
        return (self.own_values(elements) != 0) / (density_of(elements) * _sound_speed(elements))

    def nodal_loads(self, elements: Elements) -> Floats:
        points, rates = face_points(elements), self.own_values(elements) / _sound_speed(elements)
        return _on_potentials(elements, (rates[:, None] * points.weights) @ points.values)


def impedance_matrix(structure: Structure, absorbers: Sequence[Absorber]) -> Matrix:
    numbering = structure.model.numbering
    total = sparse.csr_array((numbering.size, numbering.size))
    for absorber in absorbers:
        faces = [*structure.elements(absorber.cells), *structure.elements(absorber.cells, boundary=True)]
        total += assemble_matrix(numbering.size, faces, absorber.matrices)
    return Matrix(total, numbering, quantity=IMPEDANCE)


def _sound_speed(elements: Elements) -> Floats:
    speed = elements.material("sound_speed")
    require_cells(speed > 0, "a wave in a fluid with no speed of sound", "give the fluid one")
    return speed


def _is_potential(elements: Elements) -> Floats:
    return np.isin(elements.family.components, [POTENTIAL]).astype(float)


def _on_potentials(elements: Elements, nodal: Floats) -> Floats:
    return np.kron(nodal, _is_potential(elements))
