"""The images that lie a whole depth away or more, between a free surface and a bottom.

There are many, but their field is smooth over the whole body. So a few of its points, a skeleton, can stand for all
as sources, and those images cost next to nothing.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import scipy.linalg

from aster_lite.arrays import Floats, Indices, Sparse
from aster_lite.frozen import frozen

from .green import Image, potentials, slopes
from .workers import CACHED, on_all_cores, slices

_TOLERANCE = 1e-7  # of the field of one source, at its worst
_SAMPLES = (300, 600, 1200)  # the numbers of points among which a skeleton is sought
_ROWS_AT_ONCE = 512


@frozen(eq=False)
class DistantImages:
    """The ``skeleton`` takes the charges ``transfer`` @ those of the ``places``. Both are (axes, points)."""

    images: Sequence[Image]
    places: Floats
    skeleton: Floats
    transfer: Floats

    @classmethod
    def of(cls, places: Floats, images: Sequence[Image]) -> "DistantImages | None":
        """None if it would not pay: the points are few, or the body is many times as wide as the fluid is deep."""
        for size in (size for size in _SAMPLES if images and 4 * size <= places.shape[1]):
            sample = places[:, _spread_out(places, size)]
            fields = _fields(sample, sample, images)
            triangle, order = scipy.linalg.qr(fields, mode="r", pivoting=True)
            rank = int(np.sum(np.abs(triangle.diagonal()) > _TOLERANCE * abs(triangle[0, 0])))
            if 2 * rank <= size:  # the points left over have tried the skeleton
                skeleton = sample[:, order[:rank]]
                return cls(images, places, skeleton, _transfer(places, skeleton, images))
        return None

    def potential(self, charges: Floats, conjugates: int) -> Floats:
        """The first ``conjugates`` columns take the conjugate kernel."""
        own, (single, conjugate) = self.transfer @ charges, self._kernels
        return self.transfer.T @ np.hstack([conjugate @ own[:, :conjugates], single @ own[:, conjugates:]])

    def gradient(self, charges: Floats) -> Floats:
        return self._slopes @ (self.transfer @ charges)

    def dipole_potential(self, moments: Floats) -> Floats:
        return self.transfer.T @ (self._slopes.mT @ moments).sum(axis=0)

    def add_energy(self, matrix: Floats, charges: Sparse, conjugate: bool = False) -> None:
        """Add C' G C to ``matrix``."""
        own = charges.T @ self.transfer.T
        _add_product(matrix, own @ self._kernels[conjugate], own)

    def add_dipoles(self, matrix: Floats, charges: Sparse, moments: Sequence[Sparse]) -> None:
        """Add the sum over the axes of D' grad(G) C to ``matrix``."""
        tested = np.sum([moment.T @ slope for moment, slope in zip(moments, self._slopes, strict=True)], axis=0)
        _add_product(matrix, tested, charges.T @ self.transfer.T)

    @cached_property
    def _kernels(self) -> tuple[Floats, Floats]:
        return potentials(self.skeleton[:, None], self.skeleton[:, :, None], self.images)

    @cached_property
    def _slopes(self) -> Floats:
        """(axes, places, skeleton)."""
        values = np.empty((*self.places.shape, len(self.transfer)))

        def fill(part: slice) -> None:
            values[:, part] = slopes(self.skeleton[:, None], self.places[:, part, None], self.images)

        on_all_cores(fill, slices(self.places.shape[1], CACHED // len(self.transfer)))
        return values


def _spread_out(places: Floats, count: int) -> Indices:
    """Each point is the farthest from those before it."""
    chosen, squares = np.zeros(count, dtype=int), np.full(places.shape[1], np.inf)
    for rank in range(1, count):
        np.minimum(squares, np.square(places - places[:, chosen[rank - 1], None]).sum(axis=0), out=squares)
        chosen[rank] = squares.argmax()
    return chosen


def _fields(sources: Floats, targets: Floats, images: Sequence[Image]) -> Floats:
    """((2 + axes) * targets, sources): both kernels, then the gradient times the distance over which it varies."""
    reach = min(abs(image.shift) for image in images if image.sense > 0) / 2

    def some(part: slice) -> Floats:
        pair = sources[:, None, part], targets[:, :, None]
        return np.vstack([*potentials(*pair, images), *(reach * slope for slope in slopes(*pair, images))])

    return np.hstack(on_all_cores(some, slices(sources.shape[1], CACHED // targets.shape[1])))


def _transfer(places: Floats, skeleton: Floats, images: Sequence[Image]) -> Floats:
    """(skeleton, places): the charges that best imitate the fields of each place, on the skeleton itself."""
    axes, triangle = scipy.linalg.qr(_fields(skeleton, skeleton, images), mode="economic")
    parts = slices(places.shape[1], 8 * _ROWS_AT_ONCE)
    along = np.hstack([axes.T @ _fields(places[:, part], skeleton, images) for part in parts])
    return scipy.linalg.solve_triangular(triangle, along, overwrite_b=True)


def _add_product(matrix: Floats, left: Floats, right: Floats) -> None:
    for rows in slices(len(matrix), _ROWS_AT_ONCE):
        matrix[rows] += left[rows] @ right.T
