"""Point sums in linear time and memory: a hierarchical matrix with nested skeletons.

The points are halved again and again into clusters. Seen from outside a sphere around it, the sources of a cluster
act like a few of them, its skeleton, which is chosen among the skeletons of its two halves. Distant clusters then
interact through their skeletons, and neighbouring leaves point by point. So do the images of the clusters in a free
surface and a bottom: most are far from the body, and act between a few large clusters at little cost.
"""

from collections.abc import Iterator, Sequence
from itertools import compress, pairwise

import numpy as np
from scipy.linalg import lapack

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.frozen import frozen
from aster_lite.mesh.matching import row_labels, split_by
from aster_lite.solvers.blas import serial_blas

from .green import Image, potentials
from .sums import Block, PointSums
from .workers import on_all_cores

_LEAF = 128  # the most points in a leaf
_CLEARANCE = 1.7  # the sphere beyond which a skeleton holds, beside the radius of its cluster
_TOLERANCE = {2: 1e-6, 3: 1e-4}  # on the sphere: farther out, the error falls quickly


def _depth(count: int) -> int:
    return max(int(np.ceil(np.log2(count / _LEAF))), 0)


def _bounds(count: int, level: int) -> Indices:
    """Where each cluster of a level starts, and where the last ends."""
    return count * np.arange(2**level + 1) // 2**level


def cluster_order(points: Floats) -> Indices:
    """An order of the points in which each cluster is a run: every cluster is halved across its longest side."""
    order = np.arange(len(points))
    for level in range(_depth(len(points))):
        bounds, ordered = _bounds(len(points), level), points[order]
        sides = np.maximum.reduceat(ordered, bounds[:-1]) - np.minimum.reduceat(ordered, bounds[:-1])
        clusters = np.repeat(np.arange(2**level), np.diff(bounds))
        order = order[np.lexsort([ordered[np.arange(len(order)), sides.argmax(axis=1)[clusters]], clusters])]
    return order


@frozen(eq=False)
class _Clusters:
    """Those of one level: the corners of their boxes, (clusters, axes), and the spheres of their skeletons."""

    low: Floats
    high: Floats
    centres: Floats
    radii: Floats

    @classmethod
    def of(cls, points: Floats, level: int) -> "_Clusters":
        bounds = _bounds(len(points), level)
        low, high = np.minimum.reduceat(points, bounds[:-1]), np.maximum.reduceat(points, bounds[:-1])
        centres = (low + high) / 2
        arms = np.linalg.norm(points - np.repeat(centres, np.diff(bounds), axis=0), axis=1)
        return cls(low, high, centres, _CLEARANCE * np.maximum.reduceat(arms, bounds[:-1]))

    def are_clear(self, own: Indices, others: Indices, image: Image) -> Mask:
        """Whether the image of each of the ``others`` lies outside the sphere of its ``own`` cluster."""
        centres = image.inverse.of(self.centres)[own]
        nearest = np.clip(centres, self.low[others], self.high[others])
        return np.linalg.norm(centres - nearest, axis=1) > self.radii[own]


@frozen(eq=False)
class _Links:
    """``pairs``, (2, n), of clusters, the lower first, and the images ``through`` which each interacts, (n, images)."""

    pairs: Indices
    through: Mask


@frozen(eq=False)
class _Skeleton:
    """The places ``own`` take the charges ``transfer`` @ those of the places ``parts``."""

    own: slice
    parts: slice
    transfer: Floats


class CompressedSums(PointSums):
    """The points must come in ``cluster_order``."""

    def __init__(self, points: Floats, images: Sequence[Image]) -> None:
        super().__init__(points)
        self._skeletons: list[_Skeleton] = []  # from the leaves up

        depth = _depth(self.count)
        clusters = [_Clusters.of(points, level) for level in range(depth + 1)]
        distant, neighbours = _interactions(clusters, images)
        starts = _bounds(self.count, depth)
        self.blocks += _blocks(neighbours, starts, images)
        coarsest = min((level for level, links in enumerate(distant) if links.through.any()), default=depth + 1)
        for level in range(depth, coarsest - 1, -1):
            starts = self._add_skeletons(starts, clusters[level].centres, clusters[level].radii)
            self.blocks += _blocks(distant[level], starts, images)
            starts = starts[::2]
        self._stored = self._evaluated()

    def _add_skeletons(self, starts: Indices, centres: Floats, radii: Floats) -> Indices:
        """Add the skeletons of the runs of places between ``starts``, and return where these start in turn."""
        parts = [slice(*run) for run in pairwise(starts)]
        chosen = on_all_cores(lambda i: _skeleton(self.places[:, parts[i]], centres[i], radii[i]), range(len(parts)))
        own = self.places.shape[1] + np.cumsum([0, *(len(kept) for kept, _ in chosen)])
        for run, part, (_, transfer) in zip(pairwise(own), parts, chosen, strict=True):
            self._skeletons.append(_Skeleton(slice(*run), part, transfer))
        kept = np.concatenate([part.start + kept for part, (kept, _) in zip(parts, chosen, strict=True)])
        self.places = np.hstack([self.places, self.places[:, kept]])
        return own

    def kernel(self, block: Block) -> Floats:
        return self._stored[block]

    @property
    def stored_share(self) -> float:
        """The number of terms kept, over that of the full matrix."""
        return sum(kernel.size for kernel in self._stored.values()) / self.count**2

    def _evaluated(self) -> dict[Block, Floats]:
        def evaluate(block: Block) -> Floats:
            step.done += 1
            return np.hstack([PointSums.kernel(self, tile) for tile in block.tiles()])

        with journal.progress("Compressing the boundary matrix", len(self.blocks)) as step:
            return dict(zip(self.blocks, on_all_cores(evaluate, self.blocks), strict=True))

    def gathered(self, charges: Floats) -> Floats:
        every = np.empty((self.places.shape[1], charges.shape[1]))
        every[: self.count] = charges
        with serial_blas():
            for skeleton in self._skeletons:
                every[skeleton.own] = skeleton.transfer @ every[skeleton.parts]
        return every

    def spread(self, values: Floats) -> Floats:
        with serial_blas():
            for skeleton in reversed(self._skeletons):
                values[skeleton.parts] += skeleton.transfer.T @ values[skeleton.own]
        return values[: self.count]


def _interactions(levels: Sequence[_Clusters], images: Sequence[Image]) -> tuple[list[_Links], _Links]:
    """Level by level, the links whose ends first stand clear of each other there. Then those that never do."""
    distant, pairs, pending = [], np.zeros((2, 1), dtype=int), np.ones((1, len(images)), dtype=bool)
    for level, clusters in enumerate(levels):
        if level:
            halves = (2 * pairs[:, :, None] + np.array([[[0, 0, 1, 1]], [[0, 1, 0, 1]]])).reshape(2, -1)
            kept = (halves[0] <= halves[1]) & pending.any(axis=1).repeat(4)
            pairs, pending = halves[:, kept], pending.repeat(4, axis=0)[kept]
        first, second = pairs
        clear = np.column_stack(
            [
                clusters.are_clear(first, second, image) & clusters.are_clear(second, first, image.inverse)
                for image in images
            ]
        )
        distant.append(_Links(pairs, pending & clear))
        pending = pending & ~clear
    return distant, _Links(pairs, pending)


def _blocks(links: _Links, starts: Indices, images: Sequence[Image]) -> Iterator[Block]:
    """The places of the clusters lie between ``starts``. A block has the links of a cluster through the same images."""
    for sense in (1, -1):
        through = links.through & [image.sense == sense for image in images]
        (targets, sources), through = links.pairs[:, through.any(axis=1)], through[through.any(axis=1)]
        for rows in split_by(row_labels(np.column_stack([through, targets]))).values():
            own, chosen = targets[rows[0]], list(compress(images, through[rows[0]]))
            places = [np.arange(starts[other], starts[other + 1]) for other in np.sort(sources[rows])]
            yield Block(slice(starts[own], starts[own + 1]), np.concatenate(places), chosen)


def _unit_sphere(count: int) -> Floats:
    heights, turns = 1 - (2 * np.arange(count) + 1) / count, np.pi * (3 - np.sqrt(5)) * np.arange(count)
    return np.array([np.sqrt(1 - heights**2) * np.cos(turns), np.sqrt(1 - heights**2) * np.sin(turns), heights])


_TURNS = np.linspace(0, 2 * np.pi, 64, endpoint=False)
_WITNESSES = {2: np.array([np.cos(_TURNS), np.sin(_TURNS)]), 3: _unit_sphere(256)}


def _skeleton(places: Floats, centre: Floats, radius: float) -> tuple[Indices, Floats]:
    """Some of the (axes, n) places, and the (kept, n) charges with which they imitate each one beyond a sphere."""
    fields = potentials((places - centre[:, None])[:, None] / radius, _WITNESSES[len(places)][:, :, None])[0]
    if len(places) == 2:
        fields += 1 / (2 * np.pi)  # on the unit circle, the logarithm alone does not show the total charge
    gram = fields.T @ fields
    factor, pivots, rank, _ = lapack.dpstrf(gram, tol=_TOLERANCE[len(places)] ** 2 * gram.diagonal().max())
    transfer = np.empty((rank, len(gram)))
    transfer[:, pivots - 1] = lapack.dtrtrs(factor[:rank, :rank], np.triu(factor[:rank]))[0]
    return pivots[:rank] - 1, transfer
