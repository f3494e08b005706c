"""An estimate of the added mass that strips have in excess, since the fluid also escapes along the beams."""

import numpy as np
from scipy.special import kve

from aster_lite.arrays import Floats, Mask, ratio

from .interface import FRACTIONS, Strips, differentiation, interpolation

END_LOSS = 1.1  # radii: the length whose added mass is lost at a free surface, and about that at a free end


def excess_mass(strips: Strips, radii: Floats, areas: Floats, flux: Floats, escapes: Mask) -> Floats:
    """(k,), for a unit density and the added ``areas`` of the strips. ``escapes``, (strips, 2), marks the ends.

    A cylinder that bends with the wavenumber k has K1 / (K1 + x K0) of the mass of its strips, at x = k a.
    """
    motions = strips.by_point(flux)[:, :, 1:]

    def squares(weights: Floats) -> Floats:
        return np.square(np.einsum("qp,spak->sqak", weights, motions, optimize=True)).sum(axis=2)

    masses = areas[:, None] * strips.weights
    mass = np.tensordot(masses, np.square(motions).sum(axis=2))
    slopes = np.tensordot(masses * (radii / strips.lengths)[:, None] ** 2, squares(differentiation(FRACTIONS)))
    x = np.clip(np.sqrt(ratio(slopes, mass)), 1e-9, 1e3)
    at_ends = np.tensordot(END_LOSS * (areas * radii)[:, None] * escapes, squares(interpolation(np.array([0.0, 1.0]))))
    return np.minimum(mass / (1 + kve(1, x) / (x * kve(0, x))) + at_ends, mass)
