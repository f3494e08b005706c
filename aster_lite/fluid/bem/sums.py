"""The field of point sources at the same points, summed block by block."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats, Indices
from aster_lite.frozen import frozen

from .green import Image, potentials, slopes
from .workers import CACHED, on_all_cores, shares, slices


@frozen(eq=False)
class Block:
    """The places ``targets`` feel the places ``sources`` through some ``images``, which all have the same sense.

    The sources are in increasing order, and none comes before the targets. By reciprocity, the block also gives what
    the later ones feel from the targets.
    """

    targets: slice
    sources: Indices
    images: Sequence[Image]

    @property
    def sense(self) -> int:
        return self.images[0].sense

    @cached_property
    def later(self) -> slice:
        """The columns of the sources that are not targets too."""
        return slice(int(np.searchsorted(self.sources, self.targets.stop)), None)

    def tiles(self) -> Iterator["Block"]:
        """Parts that fit the cache."""
        for part in slices(len(self.sources), CACHED // (self.targets.stop - self.targets.start)):
            yield replace(self, sources=self.sources[part])


class PointSums:
    """Sums over ``points`` (n, axes). Charges are (n, k), and so is their potential.

    A subclass lays the ``blocks``. It may add ``places``: equivalent sources, of which a few stand for many points.
    """

    def __init__(self, points: Floats) -> None:
        self.count = len(points)
        self.places = np.ascontiguousarray(points.T)
        self.blocks: list[Block] = []

    def gathered(self, charges: Floats) -> Floats:
        """The charges of all the places."""
        return charges

    def spread(self, values: Floats) -> Floats:
        """The transpose of ``gathered``: from a field at all the places to that at the points."""
        return values

    def kernel(self, block: Block) -> Floats:
        """(targets, sources)."""
        return potentials(*self._pairs(block), block.images)[0]

    def potential(self, charges: Floats, conjugates: int = 0) -> Floats:
        """The first ``conjugates`` columns take the conjugate kernel, in which the mirrored images change sign."""
        every = self.gathered(charges)
        by_sense = {1: every, -1: every}
        if conjugates and any(block.sense < 0 for block in self.blocks):
            by_sense[-1] = np.hstack([-every[:, :conjugates], every[:, conjugates:]])

        def add(block: Block, total: Floats) -> None:
            kernel, own = self.kernel(block), by_sense[block.sense]
            total[block.targets] += kernel @ own.take(block.sources, axis=0)
            _add_rows(total, block.sources[block.later], (own[block.targets].T @ kernel[:, block.later]).T)

        return self._summed(add, self.blocks, charges.shape[1])

    def gradient(self, charges: Floats) -> Floats:
        """(axes, n, k): the gradient of the potential."""
        every, d = self.gathered(charges), len(self.places)

        def add(block: Block, total: Floats) -> None:
            kernels = slopes(*self._pairs(block), block.images)
            total[block.targets] += np.hstack(list(kernels @ every.take(block.sources, axis=0)))
            given = (self._parities(block) * every[block.targets].T) @ kernels[..., block.later]
            _add_rows(total, block.sources[block.later], np.vstack(list(given)).T)
            step.done += 1

        with journal.progress("Summing the sources", len(self._tiles)) as step:
            return np.array(np.hsplit(self._summed(add, self._tiles, d * charges.shape[1]), d))

    def dipole_potential(self, moments: Floats) -> Floats:
        """The transpose of ``gradient``: the potential of dipoles (axes, n, k)."""
        every = np.array(np.hsplit(self.gathered(np.hstack(list(moments))), len(moments)))

        def add(block: Block, total: Floats) -> None:
            kernels = slopes(*self._pairs(block), block.images)
            _add_rows(total, block.sources, (every[:, block.targets].mT @ kernels).sum(axis=0).T)
            felt = kernels[..., block.later] @ every.take(block.sources[block.later], axis=1)
            total[block.targets] += (self._parities(block) * felt).sum(axis=0)

        return self._summed(add, self._tiles, moments.shape[2])

    @cached_property
    def _tiles(self) -> list[Block]:
        return [tile for block in self.blocks for tile in block.tiles()]

    def _pairs(self, block: Block) -> tuple[Floats, Floats]:
        """Its sources and its targets, which broadcast to (axes, targets, sources)."""
        return self.places.take(block.sources, axis=1)[:, None], self.places[:, block.targets, None]

    def _parities(self, block: Block) -> Floats:
        """(axes, 1, 1): the sign that the gradient takes when a source and a target change places."""
        return np.array([-1.0] * (len(self.places) - 1) + [-block.sense])[:, None, None]

    def _summed(self, add: Callable[[Block, Floats], None], blocks: Sequence[Block], width: int) -> Floats:
        """(n, width): what all the blocks ``add`` to a field at the places."""

        def add_up(share: Sequence[Block]) -> Floats:
            total = np.zeros((self.places.shape[1], width))
            for block in share:
                add(block, total)
            return total

        total, *others = on_all_cores(add_up, shares(blocks))
        for other in others:
            total += other
        return self.spread(total)


def _add_rows(total: Floats, rows: Indices, values: Floats) -> None:
    total[rows] = total.take(rows, axis=0) + values
