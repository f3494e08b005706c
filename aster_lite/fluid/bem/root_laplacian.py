"""A sparse stand-in for W, which is close to half the square root of the surface Laplacian L.

That holds however graded or slender the panels are. With M the lumped mass, 2 L^(-1/2) is 4 / pi times the integral
over t of (L + t² M)^-1, and a few wavenumbers t are enough.
"""

import numpy as np
import scipy.sparse as sp

from aster_lite.arrays import Floats, Sparse
from aster_lite.solvers.linear.backends import Analysis
from aster_lite.solvers.matrices import canonical

STEP = 2.2  # between the logarithms of the wavenumbers


class InverseRoot:
    """That integral, over ``count`` wavenumbers from the ``lowest`` upwards. It is rough, so no solve is refined."""

    def __init__(self, laplacian: Sparse, masses: Floats, lowest: float, count: int) -> None:
        self._wavenumbers = lowest * np.exp(STEP * np.arange(count))
        self._scale = laplacian.diagonal()[:, None] ** -0.5
        unit = sp.diags_array(self._scale[:, 0])
        shifted = [canonical(unit @ (laplacian + sp.diags_array(t**2 * masses)) @ unit) for t in self._wavenumbers]
        analysis = Analysis(shifted[0], symmetric=True)
        self._factors = [analysis.factors(matrix) for matrix in shifted]

    def __call__(self, loads: Floats) -> Floats:
        scaled, total = self._scale * loads, np.zeros_like(loads)
        for t, factors in zip(self._wavenumbers, self._factors, strict=True):
            total += t * factors.solve(scaled)
        return 4 / np.pi * STEP * self._scale * total
