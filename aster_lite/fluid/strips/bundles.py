"""Which tubes are parallel neighbours, and the stations at which the fluid couples them."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Sparse
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.mesh.matching import components, split_by

from .interface import FRACTIONS, SHARES, Strips, interpolation
from .multipoles import Circles

PARALLEL = 5e-3  # radians: the most that the rounding of a mesh may turn a cell
REACH = 60.0  # radii: two lone tubes that far apart share 0.06 % of their added mass
ALIGNED = 0.02  # radii: cells whose axes are closer are of one tube
CHUNK = 1000
MOST_SLICES = 4  # for each cell of a tube, if the meshes of the tubes do not match


@frozen(eq=False)
class Bundle:
    """The stations along some tubes at which their section is the same ``circles``.

    ``reading`` gives their translations in that plane, (2 circles, stations), times the root of the length that each
    station stands for. ``strips`` are those that it reads.
    """

    circles: Circles
    reading: Sparse
    strips: Indices

    @cached_property
    def coupling(self) -> Floats:
        """The added mass of the circles, less that which each would have alone."""
        return self.circles.added_mass() - np.diag(np.pi * np.tile(self.circles.radii, 2) ** 2)

    def translations(self, flux: Floats) -> Floats:
        """(2 circles, stations * k)."""
        return (self.reading @ flux).reshape(2 * len(self.circles), -1)

    def forces(self, flux: Floats) -> Floats:
        """(wall values, k): what the neighbours add, for a unit density."""
        return self.reading.T @ (self.coupling @ self.translations(flux)).reshape(self.reading.shape[0], -1)

    def coupling_on(self, flux: Sparse) -> Floats:
        """(k, k): the same between many shapes that each move few tubes."""
        motions, count = (self.reading @ flux).tocoo(), flux.shape[1]
        rows, stations = np.divmod(motions.row.astype(int), self.reading.shape[0] // len(self.coupling))
        pairs, places = np.unique(rows * count + motions.col, return_inverse=True)
        rows, shapes = np.divmod(pairs, count)  # a pair is a translation of a tube, and a shape that has it
        profiles = np.zeros((len(pairs), stations.max(initial=0) + 1))
        profiles[places, stations] = motions.data
        sums = sparse.csc_array((np.ones(len(pairs)), (shapes, np.arange(len(pairs)))), (count, len(pairs)))
        mass = np.zeros((count, count))
        for start in range(0, len(pairs), CHUNK):
            some = slice(start, start + CHUNK)
            terms = (profiles @ profiles[some].T) * self.coupling[:, rows[some]][rows]
            mass += sums[:, some] @ (sums @ terms).T
        return mass

    def added_slip(self, flux: Floats) -> Floats:
        """(k, k): what they add to the integral of the square of the slip."""
        slip = self.circles.slip() - np.diag(4 * np.pi * np.tile(self.circles.radii, 2))
        motions, shape = self.translations(flux), (self.reading.shape[0], -1)
        return motions.reshape(shape).T @ (slip @ motions).reshape(shape)


def directions_of(strips: Strips) -> Indices:
    """(strips,): a label that parallel strips share, whichever way they run."""
    along = strips.axes[:, 0]
    return _clusters((along[:, :, None] * along[:, None]).reshape(-1, 9), np.sqrt(2) * PARALLEL)


def bundles_of(strips: Strips, tubes: Indices, radii: Floats) -> tuple[Bundle, ...]:
    """Among the strips ``tubes``. ``radii`` is (strips,)."""
    if not len(tubes):
        return ()
    labels, found = directions_of(strips)[tubes], list[Bundle]()
    shared = np.bincount(labels)[labels] > 1
    for rows in split_by(labels[shared]).values():
        parallel = tubes[shared][rows]
        frame = _mean_frame(strips.axes[parallel], strips.lengths[parallel])
        parallel = parallel[np.abs(strips.axes[parallel, 0] @ frame[0]) > np.cos(4 * PARALLEL)]  # not a slow bend
        if len(parallel) < 2:
            continue
        places = strips.ends[parallel].mean(axis=1) @ frame[1:].T
        lines = _clusters(places, ALIGNED * radii[parallel].min())
        _require_one_tube_a_line(strips, parallel, lines, frame[0])
        for near in split_by(_clusters(places, REACH * radii[parallel].max())).values():
            if np.ptp(lines[near]):
                own_lines = np.unique(lines[near], return_inverse=True)[1]
                found += _sections(strips, parallel[near], own_lines, radii[parallel[near]], frame)
    return tuple(found)


def _clusters(points: Floats, reach: float) -> Indices:
    """Label ``points`` so that those within about ``reach`` of each other have one label."""
    rounded, inverse = np.unique(np.rint(8 * points / reach) + 0.0, axis=0, return_inverse=True)
    from scipy.spatial import KDTree

    pairs = KDTree(rounded).query_pairs(8.5, output_type="ndarray")
    return components(len(rounded), *pairs.T)[inverse.ravel()]


def _mean_frame(axes: Floats, lengths: Floats) -> Floats:
    along = (lengths * np.sign(axes[:, 0] @ axes[0, 0])) @ axes[:, 0]
    along /= np.linalg.norm(along)
    third = np.cross(along, axes[0, np.argmin(np.abs(axes[0] @ along))])
    third /= np.linalg.norm(third)
    return np.array([along, np.cross(third, along), third])


def _require_one_tube_a_line(strips: Strips, chosen: Indices, lines: Indices, direction: Floats) -> None:
    starts, ends = np.sort(strips.ends[chosen] @ direction, axis=1).T
    order = np.lexsort((starts, lines))
    one, other = order[:-1], order[1:]
    shared = np.minimum(ends[one], ends[other]) - starts[other]
    shorter = np.minimum(strips.lengths[chosen[one]], strips.lengths[chosen[other]])
    if (twice := (lines[one] == lines[other]) & (shared > 0.1 * shorter)).any():
        raise _overlap(strips, chosen[np.concatenate([one[twice], other[twice]])])


def _overlap(strips: Strips, chosen: Indices) -> InputError:
    return InputError(
        f"the tubes overlap, at {strips.describe(chosen)}",
        "check their radii and their pitch. Of a tube within another, wet only the outer one from outside",
    )


def _sections(strips: Strips, chosen: Indices, lines: Indices, radii: Floats, frame: Floats) -> Iterator[Bundle]:
    """The bundles along the ``chosen`` strips, which lie on parallel ``lines``, numbered from 0."""
    ends = strips.ends[chosen] @ frame.T
    centres = np.bincount(lines, ends[:, :, 1].mean(axis=1)) + 1j * np.bincount(lines, ends[:, :, 2].mean(axis=1))
    centres /= np.bincount(lines)
    cell_lengths = strips.lengths[chosen] / np.diff(strips.spans[chosen])[:, 0]
    cuts = _cuts(ends[:, :, 0].ravel(), cell_lengths.min(), MOST_SLICES * np.bincount(lines).max())
    stations = (cuts[:-1, None] + np.outer(np.diff(cuts), FRACTIONS)).ravel()
    roots = np.sqrt(np.outer(np.diff(cuts), SHARES)).ravel()

    first, last = np.searchsorted(stations, np.sort(ends[:, :, 0], axis=1)).T
    holders = np.repeat(np.arange(len(chosen)), last - first)
    held = np.arange(len(holders)) - np.repeat(np.cumsum(last - first) - last, last - first)
    table = np.full((len(centres), len(stations)), -1)  # the strip of each line at each station
    table[lines[holders], held] = holders
    layouts, kinds = np.unique(np.where(table >= 0, radii[table], 0.0).T, axis=0, return_inverse=True)

    for layout, own in zip(layouts, split_by(kinds.ravel()).values(), strict=True):
        if len(present := np.flatnonzero(layout)) < 2:
            continue
        circles, read = Circles(centres[present], layout[present]), table[np.ix_(present, own)]
        if (overlapping := circles.gaps < -ALIGNED * circles.radii).any():
            raise _overlap(strips, chosen[read[overlapping]])
        if (circles.gaps < 0).any():  # tubes that touch, in a rounded mesh
            circles = Circles(circles.centres, circles.radii + np.minimum(circles.gaps, 0) / 2)
        fractions = (stations[own] - ends[read, 0, 0]) / (ends[read, 1, 0] - ends[read, 0, 0])
        along = interpolation(fractions.ravel()) * np.tile(roots[own], len(present))[:, None]
        rows = chosen[read.ravel()]
        across = np.concatenate([strips.axes[rows] @ axis for axis in frame[1:]]) * (0, 1, 1)
        yield Bundle(circles, strips.reading(np.tile(rows, 2), np.tile(along, (2, 1)), across), np.unique(rows))


def _cuts(ends: Floats, shortest: float, most: int) -> Floats:
    """Where the slices meet: at the ``ends`` of every strip or, if those are too many, twice along the ``shortest``."""
    ends = np.sort(ends)
    cuts = ends[np.diff(ends, prepend=-np.inf) > 1e-4 * shortest]
    if len(cuts) > most:
        cuts = np.union1d(cuts[np.unique(np.floor(2 * (cuts - cuts[0]) / shortest), return_index=True)[1]], cuts[-1:])
    return cuts
