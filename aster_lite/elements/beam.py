"""Straight beams of constant section, after Euler-Bernoulli or Timoshenko (Przemieniecki 1968).

``length`` is (cells,); other arguments are scalars or (cells,). Matrices are (cells, 12, 12) in local
axes: (u, v, w, rx, ry, rz) at each end, with rz = dv/dx and ry = -dw/dx when there is no shear.

Bending uses the exact static shapes. With s = x/L and phi = 12 E I / (G A_shear L^2), a deflection
v = c0 + c1 s + c2 s^2 + c3 s^3 goes with the rotation (dv/ds + c3 phi/2) / L.
"""

from collections.abc import Iterator

import numpy as np

from aster_lite.arrays import Floats, Mask
from aster_lite.frozen import frozen

from .bar import LINEAR_MASS, SPRING, require_length
from .sections import Section

# Rows are c0 to c3, columns (v1, L rz1, v2, L rz2): the shapes are (_HERMITE + phi _SHEARED) / (1 + phi).
_HERMITE = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [-3, -2, 3, -1], [2, 1, -2, 1]])
_SHEARED = np.array([[1, 0, 0, 0], [-1, 0.5, 1, -0.5], [0, -0.5, 0, 0.5], [0, 0, 0, 0]])
_DERIVATIVE = np.diag([1.0, 2.0, 3.0], k=1)
_MOMENTS = 1 / (1 + np.add.outer(np.arange(4), np.arange(4)))  # integrals of s^i s^j


@frozen
class _Bending:
    """One plane of bending. Shapes are (cells, power of s, unknown)."""

    block: tuple[slice, Floats, Floats]
    inertia: Floats | float
    phi: Floats
    deflection: Floats
    rotation: Floats


def stiffness(length: Floats, young: Floats, poisson: Floats, section: Section, timoshenko: Mask | bool) -> Floats:
    """Stretching, torsion, and bending with its shear strain where ``timoshenko``."""
    matrix = _rod(length, young * section.area, young / (2 * (1 + poisson)) * section.torsion, SPRING)
    matrix /= length[:, None, None]
    for plane in _bending_planes(length, poisson, section, timoshenko):
        rigidity, cubic = young * plane.inertia / length, plane.deflection[:, 3]
        matrix[plane.block] = _mean_square(rigidity, _DERIVATIVE @ plane.rotation)
        shear = 3 * rigidity * plane.phi / length**2  # G A_shear L (phi / 2 L)^2
        matrix[plane.block] += shear[:, None, None] * cubic[:, :, None] * cubic[:, None]
    return matrix


def mass(length: Floats, poisson: Floats, density: Floats, section: Section, timoshenko: Mask | bool) -> Floats:
    """The consistent mass. Torsion uses the polar moment; only Timoshenko's beam has rotary inertia.

    As in Code_Aster, a null shear coefficient gives Euler-Bernoulli's mass.
    """
    timoshenko = timoshenko & (section.shear_y != 0) & (section.shear_z != 0)
    matrix = _rod(length, section.area, section.iy + section.iz, LINEAR_MASS)
    for plane in _bending_planes(length, poisson, section, timoshenko):
        matrix[plane.block] = _mean_square(section.area, plane.deflection)
        matrix[plane.block] += _mean_square(np.where(timoshenko, plane.inertia, 0.0), plane.rotation)
    return (density * length)[:, None, None] * matrix


def lumped_mass(length: Floats, density: Floats, section: Section) -> Floats:
    """Code_Aster's diagonal mass. Its term m L / 48 is not homogeneous: it depends on the unit of length."""
    require_length(length)
    line = density * length
    total = line * section.area
    swing = total * np.minimum(length**2 / 105, length / 48)
    bending = [swing + 2 * line * inertia / 15 for inertia in (section.iy, section.iz)]
    node = [*[total / 2] * 3, line * (section.iy + section.iz) / 2, *bending]
    return np.column_stack(node * 2)[:, :, None] * np.eye(12)


def nodal_loads(length: Floats, forces: Floats) -> Floats:
    """(cells, 12), for the force per unit length that takes the values ``forces``, (cells, points, 3).

    The points are the two ends, or the ends and the middle. The shapes are Hermite's cubics, for Timoshenko's beam too.
    """
    loads, span, count = np.zeros((len(length), 2, 6)), length[:, None, None], forces.shape[1]
    moments = _MOMENTS[:, :count] @ np.linalg.inv(np.vander(np.linspace(0, 1, count), increasing=True))
    work = _HERMITE.T @ moments
    loads[:, :, :1] = span * (np.array([moments[0] - moments[1], moments[1]]) @ forces[:, :, :1])
    loads[:, :, 1:3] = span * (work[0::2] @ forces[:, :, 1:])
    loads[:, :, [5, 4]] = span**2 * (work[1::2] @ forces[:, :, 1:]) * (1, -1)
    return loads.reshape(-1, 12)


def centre_line(length: Floats, poisson: Floats, section: Section, timoshenko: Mask | bool) -> Floats:
    """(cells, power of s, local axis, 12): the translation of the axis, as a cubic, for each unknown."""
    shapes = np.zeros((len(length), 4, 3, 12))
    shapes[:, :2, 0, 0::6] = [[1, 0], [-1, 1]]
    for axis, plane in enumerate(_bending_planes(length, poisson, section, timoshenko), 1):
        shapes[:, :, axis, plane.block[2]] = plane.deflection
    return shapes


def _rod(length: Floats, axial: Floats | float, torsional: Floats | float, pattern: Floats) -> Floats:
    """A new matrix that holds the two linear fields, u and rx."""
    require_length(length)
    matrix = np.zeros((len(length), 12, 12))
    matrix[:, 0::6, 0::6] = np.multiply.outer(axial, pattern)
    matrix[:, 3::6, 3::6] = np.multiply.outer(torsional, pattern)
    return matrix


def _bending_planes(length: Floats, poisson: Floats, section: Section, timoshenko: Mask | bool) -> Iterator[_Bending]:
    for unknowns, sign, inertia, coefficient in (
        (np.array([1, 5, 7, 11]), 1, section.iz, section.shear_y),
        (np.array([2, 4, 8, 10]), -1, section.iy, section.shear_z),
    ):
        shear = np.where(timoshenko, coefficient, 0.0)
        phi = 24 * (1 + poisson) * inertia * shear / (section.area * length**2)
        scale = np.column_stack([np.ones_like(length), sign * length] * 2) / (1 + phi[:, None])
        deflection = (_HERMITE + np.multiply.outer(phi, _SHEARED)) * scale[:, None]
        rotation = _DERIVATIVE @ deflection
        rotation[:, 0] += phi[:, None] / 2 * deflection[:, 3]
        block = (slice(None), unknowns[:, None], unknowns)
        yield _Bending(block, inertia, phi, deflection, rotation / length[:, None, None])


def _mean_square(factor: Floats | float, shapes: Floats) -> Floats:
    """``factor`` times the mean of shape_i shape_j along the beam."""
    return np.reshape(factor, (-1, 1, 1)) * (shapes.mT @ _MOMENTS @ shapes)
