"""A liquid under a free surface, between rigid walls: what finite and boundary elements give to find its sloshing."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Sparse
from aster_lite.elements import geometry, quadrature
from aster_lite.frozen import frozen
from aster_lite.mesh import CellBlock


@frozen(eq=False)
class Surface:
    """The cells of a free surface. ``points`` is (nodes, axes), and ``compartments`` (nodes,) counts from 0."""

    points: Floats
    blocks: tuple[CellBlock, ...]
    compartments: Indices
    axisymmetric: bool = False

    @cached_property
    def mass(self) -> Sparse:
        """The integral of N N."""
        return self._assembled(lambda points: points.value_products(np.ones(len(points.x))))

    @cached_property
    def laplacian(self) -> Sparse:
        """The integral of grad N . grad N."""
        return self._assembled(lambda points: np.einsum("cq,cqmi,cqni->cmn", points.weights, *[points.gradients] * 2))

    @cached_property
    def weights(self) -> Floats:
        """(nodes,): the integral of N."""
        return self.mass.sum(axis=1)

    @cached_property
    def areas(self) -> Floats:
        """(compartments,)."""
        return np.bincount(self.compartments, self.weights).astype(float)

    def _assembled(self, kernel: Callable[[geometry.Points], Floats]) -> Sparse:
        total = sparse.csr_array((len(self.points),) * 2)
        for block in self.blocks:
            nodes, rule = block.connectivity, quadrature.mass_rule(block.type)
            terms = kernel(geometry.surface_points(block.type, self.points[nodes], rule, self.axisymmetric))
            rows, columns = np.broadcast_arrays(nodes[:, :, None], nodes[:, None, :])
            total = total + sparse.csr_array((terms.ravel(), (rows.ravel(), columns.ravel())), total.shape)
        return total


class Basin(ABC):
    """``densities`` is (compartments,), and ``walls`` (wall values, compartments) a unit pressure in each."""

    surface: Surface
    densities: Floats
    walls: Floats

    @abstractmethod
    def pressures(self, dips: Floats) -> tuple[Floats, Floats]:
        """For downward accelerations of the surface, (nodes, k), that keep each volume.

        Returns the integral of N p over the surface, (nodes, k), and the wall values of p. Its level is arbitrary.
        """

    def floor_loads(self, moments: Floats) -> Floats:
        """(6, k): what the resultants of the wall values lack, if the integrals of N p are the ``moments``."""
        return np.zeros((6, moments.shape[1]))

    def frequency_errors(self, wavenumbers: Floats) -> Floats:
        """Estimates of the relative error that the user's mesh leaves on waves of these wavenumbers."""
        return np.zeros(len(wavenumbers))
