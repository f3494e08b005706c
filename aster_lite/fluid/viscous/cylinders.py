"""What viscosity adds to the mass of an endless round tube, for a layer of any depth.

Each function takes the complex depths d = sqrt(nu / s), and returns a mass over that of the fluid that the radius
would hold.
"""

import numpy as np
from scipy.special import ive, kve

from aster_lite.arrays import Complexes, Values


def swaying(radius: float, depths: Complexes) -> Complexes:
    """Across its axis, in an unbounded fluid (Stokes, 1851)."""
    return 2 * sliding(radius, depths)


def sliding(radius: float, depths: Complexes) -> Complexes:
    """Along its axis, in an unbounded fluid."""
    x = radius / depths
    return 2 * kve(1, x) / (x * kve(0, x))


def sliding_round_contents(radius: float, depths: Complexes) -> Complexes:
    """Along its axis, round the fluid in its bore (Womersley, 1955)."""
    x = radius / depths
    return 2 * ive(1, x) / (x * ive(0, x))


def swaying_in_bore(radius: float, bore: float, depths: Complexes) -> Values:
    """Across its axis, in a fixed bore (Chen, Wambsganss and Jendrzejczyk, 1976).

    In radii, the stream function is f(r) sin(theta), with f = A / r + B r + C I1(x r) + E K1(x r). It has f = f' = 1
    on the tube and f = f' = 0 on the bore, and the whole added mass is 2 A - 1.
    """
    x, b = (radius / depths)[:, None], bore / radius
    r, ones = np.array([1.0, b]), np.ones_like(x)
    growing, fading = np.exp(x.real * (r - b)) / ive(1, x * b), np.exp(-x * (r - 1)) / kve(1, x)
    i1, k1 = growing * ive(1, x * r), fading * kve(1, x * r)
    values = np.stack([ones / r, ones * r, i1, k1], axis=2)
    bessel_slopes = x * growing * ive(0, x * r) - i1 / r, -x * fading * kve(0, x * r) - k1 / r
    slopes = np.stack([-ones / r**2, ones * np.ones(2), *bessel_slopes], axis=2)
    first = np.linalg.solve(np.concatenate([values, slopes], axis=1), np.array([[1.0], [0.0], [1.0], [0.0]]))[:, 0, 0]
    return 2 * first - 1 - (b**2 + 1) / (b**2 - 1)
