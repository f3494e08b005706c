"""Point sums pair by pair, and the full matrices that they make."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np
from scipy import sparse

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, Sparse

from .distant_images import DistantImages
from .green import Image, potentials, slopes
from .sums import Block, PointSums
from .workers import CACHED, on_all_cores, slices

T = TypeVar("T")

_STRIP = 128  # points taken at a time
_STRIPS_AT_ONCE = 16


class DenseSums(PointSums):
    """It sums the ``images`` pair by pair. Where it pays, the distant ones are left to a skeleton."""

    def __init__(self, points: Floats, images: Sequence[Image]) -> None:
        super().__init__(points)
        self._distant = DistantImages.of(self.places, [image for image in images if image.is_distant])
        self.images = [image for image in images if not (self._distant and image.is_distant)]
        for sense in (1, -1):
            if alike := [image for image in self.images if image.sense == sense]:
                for part in slices(self.count, _STRIP):
                    self.blocks += Block(part, np.arange(part.start, self.count), alike).tiles()

    def potential(self, charges: Floats, conjugates: int = 0) -> Floats:
        paired = super().potential(charges, conjugates)
        return paired + self._distant.potential(charges, conjugates) if self._distant else paired

    def gradient(self, charges: Floats) -> Floats:
        paired = super().gradient(charges)
        return paired + self._distant.gradient(charges) if self._distant else paired

    def dipole_potential(self, moments: Floats) -> Floats:
        paired = super().dipole_potential(moments)
        return paired + self._distant.dipole_potential(moments) if self._distant else paired

    def dipole_matrix(self, charges: Sparse, moments: Sequence[Sparse]) -> Floats:
        """The sum over the axes of D' grad(G) C, for ``charges`` C, (n, panels), and ``moments`` D, (n, unknowns)."""
        matrix, gathering = np.zeros((moments[0].shape[1], charges.shape[1])), charges.T.tocsr()

        def strip(part: slice) -> tuple[Indices, Floats]:
            dipoles = sparse.vstack([moment[part] for moment in moments], format="csr")
            rows = np.unique(dipoles.indices)
            tests, fields = dipoles[:, rows].T.tocsr(), np.empty((self.count, len(rows)))
            for tile in slices(self.count, CACHED // _STRIP):
                kernels = slopes(self.places[:, None, tile], self.places[:, part, None], self.images)
                fields[tile] = (tests @ kernels.reshape(tests.shape[1], -1)).T
            return rows, (gathering @ fields).T

        for rows, values in self._by_strips(strip, "Summing the sources"):
            matrix[rows] += values
        if self._distant:
            self._distant.add_dipoles(matrix, charges, moments)
        return matrix

    def energy_matrix(self, charges: Sequence[tuple[Sparse, bool]]) -> Floats:
        """The sum of C' G C over sparse charges C (n, unknowns). Each says whether G is the conjugate kernel."""
        size = charges[0][0].shape[1]
        half = np.zeros((size, size))

        def strip(part: slice) -> tuple[Indices, Floats]:
            """The rows that the points ``part`` add to the half, through themselves and the points before them."""
            rows = np.unique(np.concatenate([matrix[part].indices for matrix, _ in charges]))
            tests = [matrix[part][:, rows].T.tocsr() for matrix, _ in charges]
            fields = np.empty((len(charges), part.stop, len(rows)))
            for tile in slices(part.stop, CACHED // _STRIP):
                kernels = potentials(self.places[:, None, tile], self.places[:, part, None], self.images)
                for field, test, (_, conjugate) in zip(fields, tests, charges, strict=True):
                    field[tile] = (test @ kernels[conjugate]).T
            fields[:, part] /= 2
            before = sparse.vstack([matrix[: part.stop] for matrix, _ in charges], format="csr")
            return rows, (before.T @ fields.reshape(before.shape[0], len(rows))).T

        for rows, values in self._by_strips(strip, "Forming the boundary matrix"):
            half[rows] += values
        half += half.T
        if self._distant:
            for matrix, conjugate in charges:
                self._distant.add_energy(half, matrix, conjugate)
        return half

    def _by_strips(self, work: Callable[[slice], T], title: str) -> Iterator[T]:
        strips = slices(self.count, _STRIP)
        batches = slices(len(strips), _STRIPS_AT_ONCE)
        for batch in journal.tracked(batches, title, len(batches)):
            yield from on_all_cores(work, strips[batch])
