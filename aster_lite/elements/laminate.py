"""The section of a plate: its rigidities A, B, D, and those of a stack of plies by classical lamination theory.

Plane strains are (xx, yy, 2 xy) and plane stresses (xx, yy, xy). With the stretch eps, the curvature kappa and the
transverse shear gamma, the forces per unit length are N = A eps + B kappa, M = B eps + D kappa and Q = S gamma.
"""

from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.frozen import frozen

from .quadrature import gauss

SHEAR_FACTOR = 5 / 6
"""The share of its shear stiffness that a homogeneous section keeps."""


def orthotropic_matrix(xx: Floats | float, xy: Floats | float, yy: Floats | float, shear: Floats | float) -> Floats:
    """(..., 3, 3): a plane law in its own axes."""
    matrix = np.zeros((*np.shape(xx), 3, 3))
    matrix[..., 0, 0], matrix[..., 1, 1], matrix[..., 2, 2] = xx, yy, shear
    matrix[..., 0, 1] = matrix[..., 1, 0] = xy
    return matrix


def plane_stress(young: Floats, poisson: Floats) -> Floats:
    """(..., 3, 3): Hooke's law for an isotropic sheet."""
    modulus = young / (1 - poisson**2)
    return orthotropic_matrix(modulus, poisson * modulus, modulus, young / (2 + 2 * poisson))


@frozen(eq=False)
class Turn:
    """From plane axes to new ones, whose first lies along (``cos``, ``sin``). Matrices are (..., n, n)."""

    cos: Floats
    sin: Floats

    @property
    def back(self) -> "Turn":
        return Turn(self.cos, -self.sin)

    @property
    def of_vectors(self) -> Floats:
        c, s = self.cos, self.sin
        return np.moveaxis(np.array([[c, s], [-s, c]]), (0, 1), (-2, -1))

    @property
    def of_strains(self) -> Floats:
        cc, ss, cs = self.cos**2, self.sin**2, self.cos * self.sin
        return np.moveaxis(np.array([[cc, ss, cs], [ss, cc, -cs], [-2 * cs, 2 * cs, cc - ss]]), (0, 1), (-2, -1))

    @property
    def of_stresses(self) -> Floats:
        return self.back.of_strains.mT

    def in_old_axes(self, law: Floats) -> Floats:
        """A plane law, (..., 3, 3), or one of transverse shear, (..., 2, 2), that is given in the new axes."""
        matrix = self.of_strains if law.shape[-1] == 3 else self.of_vectors
        return matrix.mT @ law @ matrix


@frozen(eq=False)
class Rigidities:
    """A, B and D, each (cells, 3, 3), and the inverse of S, (cells, 2, 2), which is zero for a thin plate."""

    membrane: Floats
    coupling: Floats
    bending: Floats
    shear_compliance: Floats

    @classmethod
    def homogeneous(cls, law: Floats, shear_compliance: Floats, thickness: Floats) -> "Rigidities":
        """Of one material, about the mid-surface."""
        h = thickness[:, None, None]
        return cls(h * law, np.zeros((len(h), 3, 3)), h**3 / 12 * law, shear_compliance / (SHEAR_FACTOR * h))

    @property
    def matrices(self) -> tuple[Floats, Floats, Floats, Floats]:
        return self.membrane, self.coupling, self.bending, self.shear_compliance

    def in_old_axes(self, turn: Turn) -> "Rigidities":
        return Rigidities(*map(turn.in_old_axes, self.matrices))

    def offset_by(self, offset: Floats) -> "Rigidities":
        """About a surface that lies ``offset`` below the present one."""
        e, (a, b, d, compliance) = offset[:, None, None], self.matrices
        return Rigidities(a, b + e * a, d + 2 * e * b + e**2 * a, compliance)


@frozen(eq=False)
class Stack:
    """Plies from the bottom up, in common axes.

    ``faces``, (plies + 1,), are their heights above the middle of the stack. ``laws`` is (plies, 3, 3), and
    ``shear_compliances`` (plies, 2, 2).
    """

    faces: Floats
    laws: Floats
    shear_compliances: Floats

    @cached_property
    def rigidities(self) -> Rigidities:
        """For one cell. S stores the energy of the shear stresses that balance a bending moment."""
        rule, halves = gauss(3), np.diff(self.faces) / 2
        heights = self.faces[:-1, None] + halves[:, None] * (1 + rule.points.T)
        plies = np.repeat(np.arange(len(halves)), 3)
        a = self.shear_shapes(plies, heights.ravel()).transpose(1, 2, 0)
        shares = np.array([[a[0, 0] + a[2, 2], a[0, 2] + a[2, 1]], [a[2, 0] + a[1, 2], a[1, 1] + a[2, 2]]]) / 2
        weights = np.outer(halves, rule.weights).ravel()
        compliance = np.einsum("q,iaq,qij,jbq->ab", weights, shares, self.shear_compliances[plies], shares)
        membrane, coupling, bending = (self._moments(power).sum(axis=0)[None] for power in range(3))
        return Rigidities(membrane, coupling, bending, compliance[None])

    def shear_shapes(self, plies: Indices, heights: Floats) -> Floats:
        """(heights, 3, 3): the matrix a for which the transverse shear stress is div(a M).

        By equilibrium, a is minus the integral from the bottom of z C D^-1.
        """
        whole = self._moments(1)
        below = (np.cumsum(whole, axis=0) - whole)[plies]
        within = ((heights**2 - self.faces[plies] ** 2) / 2)[:, None, None] * self.laws[plies]
        return -(below + within) @ np.linalg.pinv(self._moments(2).sum(axis=0))

    def _moments(self, power: int) -> Floats:
        """(plies, 3, 3): the integral of z^power C."""
        return (np.diff(self.faces ** (power + 1)) / (power + 1))[:, None, None] * self.laws
