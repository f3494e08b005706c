"""Solving with dense triangular matrices.

Small ones are left to NumPy, since ``scipy.linalg`` takes longer to import than a small study spends on its modes.
"""

import numpy as np
import scipy

from aster_lite.arrays import Floats

SMALL = 300  # rows


def solve_upper(upper: Floats, loads: Floats) -> Floats:
    """Back substitution. NumPy's LU does nothing else on such a matrix, since it finds no row to exchange."""
    return np.linalg.solve(upper, loads) if len(upper) <= SMALL else scipy.linalg.solve_triangular(upper, loads)


def solve_lower(lower: Floats, loads: Floats) -> Floats:
    """Forward substitution, which is the same from the other end."""
    return np.ascontiguousarray(solve_upper(lower[::-1, ::-1], loads[::-1])[::-1])
