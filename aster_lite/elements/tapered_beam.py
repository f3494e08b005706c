"""Straight beams whose section varies from one end to the other.

With s = x / L, each property follows X(s) = ((1 - s) X1^(1/n) + s X2^(1/n))^n. The stiffness is the exact inverse of
the flexibility. The mass is that of a constant beam, of the ``mean_section``. Arrays are as in ``beam``.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask, ratio
from aster_lite.frozen import frozen

from .bar import SPRING
from .quadrature import gauss
from .sections import Section

SIMILAR = {"area": 2, "torsion": 4, "iy": 4, "iz": 4}
"""The powers n when all the sizes of the section grow in one ratio."""
ALONG_Z = {"area": 1, "torsion": 3, "iy": 3, "iz": 1}
"""And when only those along z do."""
EXCHANGED_INERTIAS = ALONG_Z | {"iy": 1, "iz": 3}
"""Those that Code_Aster gives the stiffness of the latter. The difference vanishes as cells get shorter."""

_RULE = gauss(20)
_S, _WEIGHTS = (1 + _RULE.points[:, 0]) / 2, _RULE.weights / 2


@frozen
class Taper:
    """The sections at both ends of one beam, or of many. They are ``similar``, or else differ along z alone."""

    first: Section
    last: Section
    similar: Mask | bool = True

    def along(self, name: str, s: Floats, otherwise: dict[str, int] = ALONG_Z) -> Floats:
        """(..., points): a property at ``s``."""
        power = np.where(self.similar, SIMILAR[name], otherwise[name])
        return _between(getattr(self.first, name), getattr(self.last, name), power, s)

    def softened(self) -> "Taper":
        return Taper(self.first.softened(), self.last.softened(), self.similar)

    def shear_compliance(self, name: str) -> Floats:
        """The mean of 1 / shear area, for the coefficient ``name``. It is zero if either end has none."""
        ends = [ratio(np.asarray(end.area), np.asarray(getattr(end, name))) for end in (self.first, self.last)]
        areas = _between(ends[0], ends[1], np.where(self.similar, SIMILAR["area"], ALONG_Z["area"]), _S)
        return np.where(ends[0] * ends[1] > 0, ratio(np.ones(1), areas) @ _WEIGHTS, 0.0)


@frozen(kw_only=True)
class TaperedSection(Section):
    """The constant section that has the mass of a ``taper``."""

    taper: Taper


def mean_section(taper: Taper) -> TaperedSection:
    """Of one beam. Its area is the mean along the beam, and its other sizes are the means of both ends."""
    first, last = vars(taper.first), vars(taper.last)
    means: dict[str, Any] = {
        name: value if isinstance(value, str) else (value + last[name]) / 2 for name, value in first.items()
    }
    area = float(taper.along("area", _S) @ _WEIGHTS)
    shear_y, shear_z = (area * float(taper.shear_compliance(name)) for name in ("shear_y", "shear_z"))
    return replace(TaperedSection(**means, taper=taper), area=area, shear_y=shear_y, shear_z=shear_z)


def stiffness(length: Floats, young: Floats, poisson: Floats, taper: Taper, timoshenko: bool) -> Floats:
    """In bending, K L / E = I b b' + k c c'.

    b is the turn of one end on the other, and c their offset, seen from the elastic centre. I is the harmonic mean of
    the inertia, and 1 / k the flexibility under a shear force through that centre.
    """

    def compliance(name: str) -> Floats:
        return _WEIGHTS / taper.along(name, _S, EXCHANGED_INERTIAS)

    matrix, moduli = np.zeros((len(length), 12, 12)), 2 * (1 + poisson)
    matrix[:, 0::6, 0::6] = np.multiply.outer(1 / compliance("area").sum(axis=1), SPRING)
    matrix[:, 3::6, 3::6] = np.multiply.outer(1 / (moduli * compliance("torsion").sum(axis=1)), SPRING)
    turn = np.array([0.0, -1.0, 0.0, 1.0])
    for unknowns, sign, bending, shear in (
        (np.array([1, 5, 7, 11]), 1, compliance("iz"), "shear_y"),
        (np.array([2, 4, 8, 10]), -1, compliance("iy"), "shear_z"),
    ):
        inertia = 1 / bending.sum(axis=1)
        centre = inertia * (bending @ _S)
        flexibility = np.sum(bending * (_S - centre[:, None]) ** 2, axis=1)
        if timoshenko:
            flexibility += moduli * taper.shear_compliance(shear) / length**2
        offset = np.column_stack([sign / length, centre, -sign / length, 1 - centre])
        sway = offset[:, :, None] * offset[:, None] / flexibility[:, None, None]
        matrix[:, unknowns[:, None], unknowns] = np.multiply.outer(inertia, np.outer(turn, turn)) + sway
    return (young / length)[:, None, None] * matrix


def mass_shares(taper: Taper) -> Floats:
    """(cells, 2): the area that each node takes over the length of the beam, in a lumped mass."""
    ends = np.column_stack([taper.first.area, taper.last.area])
    return (5 * ends + ends[:, ::-1]) / 12


def _between(first: Floats | float, last: Floats | float, power: Floats | Indices, s: Floats) -> Floats:
    start, end = (np.asarray(value ** (1 / power))[..., None] for value in (first, last))
    return (start + (end - start) * s) ** power[..., None]
