"""Elastic laws that depend on the direction: an orthotropic material, a laminate, and a plate given by its rigidities.

The axes of a material are L, along its fibres, T across them, and N, the normal of a shell.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats, ratio
from aster_lite.elements.laminate import Rigidities, Stack, Turn, orthotropic_matrix
from aster_lite.frozen import frozen

Triple = tuple[float, float, float]
PlaneLaw = tuple[float, float, float, float]
"""The terms LL, LT, TT and that of shear."""

RIGID_IN_SHEAR = 1e6


@frozen
class Orthotropy:
    """``young`` is along L, T and N. ``poisson`` and ``shear`` are in the planes LT, LN and TN. NaN is not given.

    A stress along L alone strains T by -nu_LT times the strain along L.
    """

    young: Triple
    poisson: Triple
    shear: Triple

    @classmethod
    def isotropic(cls, young: float, poisson: float) -> "Orthotropy":
        shear = young / (2 + 2 * poisson)
        return cls((young, young, young), (poisson, poisson, poisson), (shear, shear, shear))

    @property
    def plane_stress(self) -> Floats:
        """(3, 3), in the plane LT."""
        (along, across, _), poisson = self.young, self.poisson[0]
        scale = 1 / (1 - poisson**2 * across / along)
        return orthotropic_matrix(scale * along, scale * poisson * across, scale * across, self.shear[0])

    @property
    def has_transverse_shear(self) -> bool:
        return not np.isnan(self.shear[1:]).any()

    @property
    def shear_compliance(self) -> Floats:
        """(2, 2), of a ply. As in Code_Aster, a null modulus makes it a thin plate, and a missing one has a default."""
        moduli = np.where(np.isnan(self.shear[1:]), np.array([1, RIGID_IN_SHEAR]) * self.shear[0], self.shear[1:])
        return np.diag(1 / moduli) if moduli.all() else np.zeros((2, 2))

    @property
    def compliance(self) -> Floats:
        """(6, 6): from the stresses (LL, TT, NN, LT, LN, TN) to the strains, whose last three are whole angles."""
        matrix = np.diag(ratio(np.ones(6), np.array([*self.young, *self.shear])))
        first, second = [0, 0, 1], [1, 2, 2]
        matrix[first, second] = matrix[second, first] = -np.array(self.poisson) / np.take(self.young, first)
        return matrix

    def rigidities(self, thickness: Floats) -> Rigidities:
        return Rigidities.homogeneous(self.plane_stress, self.shear_compliance, thickness)


@frozen
class Ply:
    """``angle``, in radians, turns from the shell's axis to L, anticlockwise about the normal."""

    thickness: float
    law: Orthotropy
    angle: float = 0.0


@frozen
class Laminate:
    """Plies from the bottom up: the normal of a shell points from the first to the last."""

    plies: tuple[Ply, ...]

    @property
    def thickness(self) -> float:
        return sum(ply.thickness for ply in self.plies)

    def mean(self, values: Sequence[float]) -> float:
        """Of a property of each ply, through the thickness."""
        return float(np.average(values, weights=[ply.thickness for ply in self.plies]))

    @cached_property
    def stack(self) -> Stack:
        angles = np.array([ply.angle for ply in self.plies])
        turn = Turn(np.cos(angles), np.sin(angles))
        return Stack(
            np.cumsum([0.0, *(ply.thickness for ply in self.plies)]) - self.thickness / 2,
            turn.in_old_axes(np.array([ply.law.plane_stress for ply in self.plies])),
            turn.in_old_axes(np.array([ply.law.shear_compliance for ply in self.plies])),
        )

    def rigidities(self, thickness: Floats) -> Rigidities:
        """They are those of the plies, whatever the ``thickness`` of the section."""
        return self.stack.rigidities


@frozen
class PlateLaw:
    """A, D and the diagonal of S, as for a ribbed or a perforated plate that is smeared out."""

    membrane: PlaneLaw
    bending: PlaneLaw
    shear: tuple[float, float]

    def rigidities(self, thickness: Floats) -> Rigidities:
        compliance = np.diag(1 / np.array(self.shear)) if all(self.shear) else np.zeros((2, 2))
        membrane, bending = orthotropic_matrix(*self.membrane), orthotropic_matrix(*self.bending)
        return Rigidities(membrane[None], np.zeros((1, 3, 3)), bending[None], compliance[None])


Anisotropy = Orthotropy | Laminate | PlateLaw
