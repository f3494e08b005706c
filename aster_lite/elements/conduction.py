"""Elements of Laplace's equation: heat conduction, and the potentials of a perfect fluid."""

from aster_lite.arrays import Floats
from aster_lite.mesh.cells import CellType

from .geometry import metric, surface_points, volume_points
from .quadrature import face_rule, mass_rule


def stiffness(cell_type: CellType, x: Floats, conductivity: Floats, axisymmetric: bool = False) -> Floats:
    """(cells, nodes, nodes): the integral of conductivity grad N_n . grad N_m, per radian if axisymmetric."""
    points = volume_points(cell_type, x, mass_rule(cell_type), axisymmetric)
    terms = metric(points.duals)
    terms *= points.weights.T * conductivity
    return points.gradient_products(terms)


def exchange(cell_type: CellType, x: Floats, coefficient: Floats, axisymmetric: bool = False) -> Floats:
    """(cells, nodes, nodes): the integral of coefficient N_n N_m over faces.

    ``coefficient`` is (cells,), or (cells, q) at the points of the thermal face rule.
    """
    points = surface_points(cell_type, x, face_rule(cell_type, thermal=True), axisymmetric)
    return points.value_products(coefficient)
