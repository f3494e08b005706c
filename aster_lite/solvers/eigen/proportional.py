"""Damped modes under Rayleigh's damping C = a K + b M, from the real ones.

A real mode of eigenvalue L gives the two roots of s^2 + (a L + b) s + L = 0. Those of the high modes are
real and crowd at -1/a, where they would stall an iteration on the quadratic problem.
"""

import numpy as np

from aster_lite.arrays import Complexes, Sparse
from aster_lite.solvers.matrices import inverse_root, scaled

from .pencil import eigenvalue_noise
from .spectrum import Nearest
from .symmetric import real_modes


def rayleigh_coefficients(stiffness: Sparse, damping: Sparse, mass: Sparse) -> tuple[float, float] | None:
    """a and b, if the matrices are real and symmetric and C = a K + b M with neither negative."""
    if any(np.iscomplexobj(term.data) for term in (stiffness, damping, mass)):
        return None
    k, c, m = (scaled(term, inverse_root(stiffness.diagonal())) for term in (stiffness, damping, mass))
    sizes = np.array([abs(k).max(), abs(m).max()])
    if not sizes.all() or any(abs(term - term.T).max() > 1e-12 * abs(term).max() for term in (k, m)):
        return None
    gram = np.array([[(one * other).sum() for one in (k, m, c)] for other in (k, m)]) / sizes[:, None]
    a, b = (np.linalg.lstsq(gram[:, :2] / sizes, gram[:, 2])[0] / sizes).clip(0)
    return (float(a), float(b)) if abs(c - a * k - b * m).max() <= 1e-13 * abs(c).max() else None


def proportional_roots(
    stiffness: Sparse, mass: Sparse, a: float, b: float, selection: Nearest
) -> tuple[Complexes, Complexes]:
    """Roots (k,) and unit vectors (n, k), among which are the oscillating ones that ``selection`` asks for.

    A root that oscillates has |s|^2 = L and |s| < 2/a, which tells how many real modes are enough.
    """
    centre, count = abs(selection.target), selection.count + 2
    while True:
        modes = real_modes(stiffness, mass, Nearest(centre**2, count))
        decay = (a * modes.values + b) / 2
        far = -decay - np.sqrt(decay**2 - modes.values + 0j)
        roots = np.concatenate([far, np.divide(modes.values, far, out=np.zeros_like(far), where=far != 0)])
        rigid = np.tile(np.abs(modes.values) <= 4 * eigenvalue_noise(stiffness, modes.vectors), 2)
        distances = np.sort(np.abs(roots[(roots.imag > 0) & ~rigid] - selection.target))
        reach = distances[selection.count - 1] if len(distances) >= selection.count else np.inf
        bounds = np.array([max(centre - reach, 0.0), min(centre + reach, 2 / a if a else np.inf)])
        if len(modes.values) < count or np.abs(modes.values - centre**2).max() >= np.abs(bounds**2 - centre**2).max():
            return roots, np.tile(modes.vectors / np.linalg.norm(modes.vectors, axis=0), 2).astype(complex)
        count *= 2
