"""Code_Aster's formulas for the added terms, and how far they are from the complete theory of ``added_terms``.

Here a(p, q) is the integral of grad p . grad q, and the density is that of the wall, even where fluids touch:

    a(P1_j, N) = integral of rho w_j N
    a(P2_j, N) = integral of rho div(w_j V) N
    K_ij = integral of w_i V . grad P2_j
"""

from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.fluid.fem.added_terms import AddedTerms
from aster_lite.fluid.fem.model import FiniteElementFluid
from aster_lite.frozen import frozen

COMPARED_SHAPES = 12


@frozen(eq=False)
class AsterFormulas(AddedTerms):
    @cached_property
    def _operator(self) -> FiniteElementFluid:
        return self.fluid

    @property
    def _source_density(self) -> Floats:
        return self._density

    @property
    def _displacement_pressure(self) -> Floats:
        return self._convected(self._flow_pressure)

    @property
    def _flow_loads(self) -> Floats:
        flux = self.wall.convected_motion(self._steady_potential) @ self.shapes.reshape(-1, self.shapes.shape[2])
        return self._loads(self._density, flux)


def departure(matrices: AsterFormulas, quantity: str, values: Floats) -> tuple[float, int, int, float]:
    """Where ``values``, one of the three ``matrices``, is furthest from the complete theory.

    The gap as a share of the size of the term, its row and column, and the complete term. To keep the cost low,
    only some evenly spread shapes are compared.
    """
    count = len(values)
    chosen = np.unique(np.linspace(0, count - 1, min(count, COMPARED_SHAPES)).round().astype(int))
    shapes = matrices.shapes[..., chosen]
    complete = AddedTerms(matrices.fluid, shapes, matrices.potential, quiet=True)
    exact, sizes = getattr(complete, quantity), complete.sizes(quantity)
    gaps = np.abs(values[np.ix_(chosen, chosen)] - exact) / np.where(sizes > 0, np.maximum(sizes, abs(exact)), np.inf)
    row, column = np.unravel_index(gaps.argmax(), gaps.shape)
    return float(gaps[row, column]), int(chosen[row]), int(chosen[column]), float(exact[row, column])
