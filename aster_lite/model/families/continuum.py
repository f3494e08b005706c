"""Elements that fill their space: elastic solids, and conductors of heat or of pressure."""

from contextlib import nullcontext

import numpy as np

from aster_lite.arrays import Floats, Indices, Values
from aster_lite.elements import conduction, geometric_stiffness, geometry, quadrature, reference, solid, tensors
from aster_lite.elements import truncated_geometric_stiffness as truncated
from aster_lite.elements.solid import Kinematics
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.mesh import CellBlock, CellType
from aster_lite.model.cell_fields import CellValues
from aster_lite.model.families.family import Density, Family, MassPoints
from aster_lite.model.model import Elements
from aster_lite.model.numbering import TEMPERATURE, TRANSLATIONS
from aster_lite.model.solid_laws import WHOLE_ANGLES, constitutive_matrices
from aster_lite.solvers.blas import serial_blas
from aster_lite.threads import even_slices, in_parallel

TWIST_CHUNK = 1000


@frozen
class Continuum(Family):
    """Cells of the dimension of the space carry matrices. Lower ones are their boundary."""

    kinematics: Kinematics

    @property
    def dimension(self) -> int:
        return self.kinematics.dimension

    @property
    def axisymmetric(self) -> bool:
        return self.kinematics is Kinematics.AXISYMMETRIC

    def fits(self, cell_type: CellType) -> bool:
        lowest = 1 if self.mechanical else self.dimension - 1
        return cell_type in reference.SUPPORTED and lowest <= cell_type.dimension <= self.dimension

    def is_boundary(self, cell_type: CellType) -> bool:
        return cell_type.dimension < self.dimension

    def inspect(self, elements: Elements) -> None:
        mesh = elements.structure.mesh
        if len(folded := folded_cells(elements.block, mesh.coordinates[:, : self.dimension])):
            where = mesh.describe_cells(folded)
            alarm("TWISTED_CELLS", f"The Jacobian changes sign in {where}. Check the order of their nodes.")


@frozen
class Solid(Continuum):
    @property
    def components(self) -> tuple[str, ...]:
        return TRANSLATIONS[: self.dimension]

    def stiffness(self, elements: Elements) -> Floats:
        if (laws := constitutive_matrices(elements, self.kinematics)) is not None:
            size = elements.block.type.node_count * self.dimension
            strains = self.strain(elements, np.broadcast_to(np.eye(size), (len(elements), size, size))).values
            strains *= WHOLE_ANGLES[: strains.shape[2], None]
            stresses = self._stress_points(elements).weights[..., None, None] * laws[:, None] @ strains
            return strains.reshape(len(elements), -1, size).mT @ stresses.reshape(len(elements), -1, size)
        young, poisson = elements.material("young_modulus"), elements.material("poisson_ratio")
        return solid.stiffness(elements.block.type, elements.coordinates, young, poisson, self.kinematics)

    def mass(self, elements: Elements, lumped: bool = False) -> Floats:
        mass = solid.lumped_mass if lumped else solid.mass
        return mass(elements.block.type, elements.coordinates, elements.material("density"), self.kinematics)

    def mass_points(self, elements: Elements) -> MassPoints:
        cell_type = elements.block.type
        rule = quadrature.mass_rule(cell_type)
        points = geometry.volume_points(cell_type, elements.coordinates, rule, self.axisymmetric)
        masses = points.weights * elements.material("density")[:, None]
        return MassPoints(masses, _in_space(points.positions))

    def nodal_loads(self, elements: Elements, density: Density) -> Floats:
        cell_type = elements.block.type
        if self.is_boundary(cell_type):
            rule = quadrature.face_rule(cell_type, thermal=False)
            points = geometry.surface_points(cell_type, elements.coordinates, rule, self.axisymmetric)
        else:
            points = self._stress_points(elements)
        axes = np.zeros((*points.weights.shape, 3, 3))
        if cell_type.dimension == self.dimension - 1:
            axes[:, :, 2] = normals = _in_space(points.normals)
            if self.dimension == 2:
                axes[:, :, 0] = np.cross((0, 0, 1), normals)
        return self.carried(points.values.T @ (points.weights[..., None] * density(_in_space(points.positions), axes)))

    def weight(self, elements: Elements, acceleration: Floats) -> Floats:
        force = np.multiply.outer(elements.material("density"), np.pad(acceleration, (0, 3)))
        return self.nodal_loads(elements, lambda positions, axes: force[:, None])

    def strain(self, elements: Elements, u: Values) -> CellValues:
        points, nodal = self._stress_points(elements), u.reshape(len(u), -1, self.dimension, u.shape[-1])
        values = solid.strain(points, nodal, elements.isotropic("poisson_ratio"), self.kinematics)
        names = tuple(f"EP{axes}" for axes in tensors.AXES[: values.shape[2]])
        return CellValues(elements.block, names, values, points.rule)

    def stress(self, elements: Elements, u: Values) -> CellValues:
        strain = self.strain(elements, u)
        names = tuple(f"SI{axes}" for axes in tensors.AXES[: len(strain.components)])
        if (laws := constitutive_matrices(elements, self.kinematics)) is not None:
            values = (laws * WHOLE_ANGLES[: len(names)])[:, None] @ strain.values
        else:
            young, poisson = elements.material("young_modulus"), elements.material("poisson_ratio")
            values = solid.stress(strain.values, young, poisson, self.kinematics)
        return CellValues(elements.block, names, values, strain.rule)

    def stress_state(self, elements: Elements, u: Values) -> Floats:
        return self.stress(elements, u).values

    def geometric_stiffness(self, elements: Elements, state: Floats) -> Floats:
        return geometric_stiffness.solid(self._stress_points(elements), state, self.axisymmetric)

    def truncated_geometric_stiffness(self, elements: Elements, stress: CellValues) -> Floats:
        if self.axisymmetric:
            return truncated.axisymmetric_solid(self._stress_points(elements), stress.values)
        return self.geometric_stiffness(elements, stress.values)

    def _stress_points(self, elements: Elements) -> geometry.Points:
        rule = quadrature.stiffness_rule(elements.block.type, self.axisymmetric)
        return geometry.volume_points(elements.block.type, elements.coordinates, rule, self.axisymmetric)


@frozen
class Conductor(Continuum):
    mechanical = False

    @property
    def components(self) -> tuple[str, ...]:
        return (TEMPERATURE,)

    def stiffness(self, elements: Elements) -> Floats:
        conductivity = elements.material("conductivity")
        return conduction.stiffness(elements.block.type, elements.coordinates, conductivity, self.axisymmetric)


def folded_cells(block: CellBlock, points: Floats) -> Indices:
    """Those in which the Jacobian changes sign. ``points`` are the nodes of the whole mesh."""
    if block.type.node_count == block.type.dimension + 1:  # a linear simplex cannot fold
        return block.cells[:0]
    chunks = even_slices(len(block), len(block) // TWIST_CHUNK)
    with serial_blas() if len(chunks) > 1 else nullcontext():
        twisted = in_parallel(lambda rows: geometry.twisted(block.type, points[block.connectivity[rows]]), chunks)
    return block.cells[np.concatenate(twisted)]


def _in_space(vectors: Floats) -> Floats:
    """(cells, q, 3), from vectors of the plane or of space."""
    return np.pad(vectors, ((0, 0), (0, 0), (0, 3 - vectors.shape[2])))
