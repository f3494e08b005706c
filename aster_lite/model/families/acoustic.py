"""A compressible fluid in the structure's own matrices, after Morand and Ohayon (1995).

The fluid moves by grad phi under a pressure p = rho omega^2 phi, and its free surface rises by eta. With the
unknowns in the order (u, p, phi, eta):

    K = diag(Ks, Q / rho, 0, rho g S)        M = | Ms       0   rho C    0     |
                                                 | 0        0   Q        0     |
                                                 | rho C'   Q   -rho H   rho S |
                                                 | 0        0   rho S    0     |

H is the integral of grad N . grad N and Q that of N N / c^2 over the fluid, C that of N n N over its walls, with n
pointing out of the fluid, and S that of N N over its free surface.
"""

from abc import abstractmethod

import numpy as np

from aster_lite.arrays import Floats, ratio
from aster_lite.elements import conduction, geometry, quadrature, reference
from aster_lite.elements.solid import Kinematics
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, worded
from aster_lite.mesh import CellType
from aster_lite.model.families.continuum import Continuum
from aster_lite.model.families.family import Density, Family, MassPoints
from aster_lite.model.model import Elements
from aster_lite.model.numbering import POTENTIAL, PRESSURE, TRANSLATIONS, WAVE_HEIGHT

FOUR_POINTS = quadrature.Rule(
    np.array([[0.2, 0.2], [0.6, 0.2], [0.2, 0.6], [1 / 3, 1 / 3]]), np.array([25, 25, 25, -27]) / 96
)
"""Code_Aster's rule on the TRIA6 faces of a fluid. It is too short for N N, whose matrix it leaves indefinite."""
SURFACE_LIFT = 1e-9  # of the diagonal of such a matrix, which may be singular too

_FIRST, _SECOND, _CROSSED = np.diag([1.0, 0.0]), np.diag([0.0, 1.0]), 1 - np.eye(2)


class AcousticFamily(Family):
    """Elements whose nodes carry the fluid's potential. They have no damping, no weight and no stress."""

    is_stiffened_by_stress = False

    def mass(self, elements: Elements, lumped: bool = False) -> Floats:
        if lumped:
            raise self.lacks("lumped mass")
        return self.consistent_mass(elements)

    @abstractmethod
    def consistent_mass(self, elements: Elements) -> Floats: ...

    def damping(self, elements: Elements, lumped: bool = False) -> Floats:
        return _zero_matrices(elements)

    def loss_factor(self, elements: Elements) -> Floats:
        return np.zeros(len(elements))

    def mass_points(self, elements: Elements) -> MassPoints:
        return MassPoints(np.zeros((len(elements), 0)), np.zeros((len(elements), 0, 3)))

    def weight(self, elements: Elements, acceleration: Floats) -> Floats:
        return np.zeros(elements.unknowns.shape)


@frozen
class AcousticFluid(AcousticFamily, Continuum):
    """Its faces have no matrices: they bear speeds, waves and impedances. A null speed of sound leaves Q out."""

    @property
    def components(self) -> tuple[str, ...]:
        return PRESSURE, POTENTIAL

    def fits(self, cell_type: CellType) -> bool:
        return cell_type in reference.SUPPORTED and self.dimension - 1 <= cell_type.dimension <= self.dimension

    def stiffness(self, elements: Elements) -> Floats:
        return np.kron(self._compliance(elements) / density_of(elements)[:, None, None], _FIRST)

    def consistent_mass(self, elements: Elements) -> Floats:
        inertia = conduction.stiffness(
            elements.block.type, elements.coordinates, density_of(elements), self.axisymmetric
        )
        return np.kron(self._compliance(elements), _CROSSED) - np.kron(inertia, _SECOND)

    def mass_points(self, elements: Elements) -> MassPoints:
        points = self._points(elements)
        positions = np.pad(points.positions, ((0, 0), (0, 0), (0, 3 - self.dimension)))
        return MassPoints(points.weights * density_of(elements)[:, None], positions)

    def weight(self, elements: Elements, acceleration: Floats) -> Floats:
        alarm(
            "FLUID_WEIGHT_LEFT_OUT",
            "As in Code_Aster, the weight does not act on fluid elements. Give their steady pressure as a load on the "
            f"walls. For an earthquake, {worded('give it as a seismic force')}.",
        )
        return super().weight(elements, acceleration)

    def _compliance(self, elements: Elements) -> Floats:
        return self._points(elements).value_products(ratio(np.ones(1), elements.material("sound_speed") ** 2))

    def _points(self, elements: Elements) -> geometry.Points:
        cell_type = elements.block.type
        return geometry.volume_points(
            cell_type, elements.coordinates, quadrature.mass_rule(cell_type), self.axisymmetric
        )


@frozen
class CouplingWall(AcousticFamily):
    """Faces whose nodes both a structure and a fluid share. Their normals point out of the fluid."""

    kinematics: Kinematics

    @property
    def dimension(self) -> int:
        return self.kinematics.dimension

    @property
    def axisymmetric(self) -> bool:
        return self.kinematics is Kinematics.AXISYMMETRIC

    @property
    def components(self) -> tuple[str, ...]:
        return *TRANSLATIONS[: self.dimension], POTENTIAL

    def fits(self, cell_type: CellType) -> bool:
        return cell_type in reference.SUPPORTED and cell_type.dimension == self.dimension - 1

    def stiffness(self, elements: Elements) -> Floats:
        return _zero_matrices(elements)

    def consistent_mass(self, elements: Elements) -> Floats:
        points, nodes, width = face_points(elements), elements.block.type.node_count, self.dimension + 1
        fluxes = (density_of(elements)[:, None] * points.weights)[..., None] * points.normals
        matrices = np.zeros((len(elements), nodes, width, nodes, width))
        matrices[:, :, :-1, :, -1] = np.einsum("cqi,qn,qm->cnim", fluxes, points.values, points.values)
        upper = matrices.reshape(len(elements), nodes * width, -1)
        return upper + upper.mT

    def nodal_loads(self, elements: Elements, density: Density) -> Floats:
        """The third local axis points out of the structure, as it does on the skin of a solid."""
        points, in_space = face_points(elements), ((0, 0), (0, 0), (0, 3 - self.dimension))
        axes = np.zeros((*points.weights.shape, 3, 3))
        axes[:, :, 2] = -np.pad(points.normals, in_space)
        forces = density(np.pad(points.positions, in_space), axes)[..., : self.dimension]
        loads = points.values.T @ (points.weights[..., None] * forces)
        return np.pad(loads, ((0, 0), (0, 0), (0, 1))).reshape(len(elements), -1)


@frozen
class FreeSurface(AcousticFamily):
    """The top faces of a fluid in space, under a gravity along -z."""

    dimension = 3
    components = (POTENTIAL, WAVE_HEIGHT)

    def fits(self, cell_type: CellType) -> bool:
        return cell_type in reference.SUPPORTED and cell_type.dimension == 2

    def stiffness(self, elements: Elements) -> Floats:
        matrices = self._area_products(elements, density_of(elements) * elements.material("gravity"))
        if face_rule(elements.block.type) is FOUR_POINTS:
            matrices += SURFACE_LIFT * np.abs(matrices) * np.eye(matrices.shape[1])
        return np.kron(matrices, _SECOND)

    def consistent_mass(self, elements: Elements) -> Floats:
        return np.kron(self._area_products(elements, density_of(elements)), _CROSSED)

    def _area_products(self, elements: Elements, factor: Floats) -> Floats:
        cell_type, x = elements.block.type, elements.coordinates
        geometry.require_cells(
            np.ptp(x[..., 2], axis=1) <= 1e-3 * np.ptp(x, axis=1).max(axis=1),
            "a free surface that is not horizontal",
            "mesh the fluid with Z upwards, and name its top faces only",
        )
        return geometry.volume_points(cell_type, x[..., :2], face_rule(cell_type)).value_products(factor)


def face_rule(cell_type: CellType) -> quadrature.Rule:
    return (
        FOUR_POINTS if cell_type.name == "TRIA6" else quadrature.face_rule(cell_type, thermal=cell_type.name == "TRIA3")
    )


def face_points(faces: Elements) -> geometry.Points:
    cell_type = faces.block.type
    return geometry.surface_points(cell_type, faces.coordinates, face_rule(cell_type), faces.family.axisymmetric)


def density_of(elements: Elements) -> Floats:
    return elements.material("acoustic_density")


def _zero_matrices(elements: Elements) -> Floats:
    size = elements.block.type.node_count * len(elements.family.components)
    return np.zeros((len(elements), size, size))
