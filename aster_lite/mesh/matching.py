"""Finding equal values and equal rows in large arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from aster_lite.arrays import Indices, Mask
from aster_lite.threads import in_parallel

_CHUNK = 1 << 16  # keys that are looked up at once, and so stay in the cache


def row_labels(rows: Indices) -> Indices:
    """Number the distinct rows of (rows, columns) integers from 0. Equal rows get the same label."""
    order = np.lexsort(rows.T)
    ordered = rows[order]
    labels = np.zeros(len(rows), dtype=np.intp)
    labels[order[1:]] = np.cumsum((ordered[1:] != ordered[:-1]).any(axis=1))
    return labels


def first_equal(labels: NDArray[Any]) -> Indices:
    """For each label, the place where it first appears."""
    _, firsts, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return firsts[inverse]


def repeats(labels: NDArray[Any]) -> Mask:
    """Whether each label has appeared before."""
    if (labels[1:] > labels[:-1]).all():
        return np.zeros(len(labels), dtype=bool)
    return first_equal(labels) != np.arange(len(labels))


def distinct(members: Indices) -> Indices:
    """Keep the first appearance of each member."""
    return members[~repeats(members)]


def split_by(labels: Indices) -> dict[int, Indices]:
    """The increasing places of each distinct label."""
    order = np.argsort(labels, kind="stable")
    ordered = labels[order]
    parts = np.split(order, np.flatnonzero(ordered[1:] != ordered[:-1]) + 1)
    return {int(labels[part[0]]): part for part in parts if len(part)}


def components(count: int, starts: Indices, ends: Indices) -> Indices:
    """Label ``count`` items so that the two ends of each link have the same label, in the order of first appearance.

    Each round hooks every tree to its lowest neighbour and flattens it (Shiloach and Vishkin). This is as fast as
    ``scipy.sparse.csgraph``, which takes longer to import than a small study spends on its meshes.
    """
    roots, starts, ends = np.arange(count), np.asarray(starts, np.intp), np.asarray(ends, np.intp)
    while (apart := starts != ends).any():
        starts, ends = starts[apart], ends[apart]
        np.minimum.at(roots, np.maximum(starts, ends), np.minimum(starts, ends))
        while not np.array_equal(higher := roots[roots], roots):
            roots = higher
        starts, ends = roots[starts], roots[ends]
    return (np.cumsum(roots == np.arange(count)) - 1)[roots]


class Lookup:
    """The places of keys, which are 64-bit integers or byte strings, in an array of them.

    A hash table without chaining answers most queries, and a binary search the rest.
    """

    def __init__(self, keys: NDArray[Any]) -> None:
        self._keys = _packed(keys)
        self._order = np.argsort(self._keys, kind="stable")
        self._sorted = self._keys[self._order]
        self._slots = np.zeros(6 * len(keys) + 1, dtype=np.int32)
        if self._keys.dtype.kind == "i":
            self._slots[self._keys % len(self._slots)] = np.arange(len(keys))

    def repeated(self) -> Indices:
        """The places of the keys that have appeared before."""
        return np.sort(self._order[1:][self._sorted[1:] == self._sorted[:-1]])

    def find(self, wanted: NDArray[Any]) -> Indices:
        """The place of each wanted key, or -1, in an array of the same shape."""
        places, flat = np.full(wanted.size, -1), wanted.ravel()

        def fill(start: int) -> None:
            places[start : start + _CHUNK] = self._find(flat[start : start + _CHUNK])

        if len(self._keys):
            in_parallel(fill, range(0, len(flat), _CHUNK))
        return places.reshape(wanted.shape)

    def _find(self, wanted: NDArray[Any]) -> Indices:
        if self._keys.dtype.kind == "S":
            return self._search(wanted)
        if wanted.dtype.kind == "S" and wanted.itemsize > 8:
            return np.where(np.strings.str_len(wanted) > 8, -1, self._find(wanted.astype("S8")))
        wanted = _packed(wanted)
        places = self._slots.take(wanted % len(self._slots)).astype(np.intp)
        missed = np.flatnonzero(self._keys.take(places) != wanted)
        places[missed] = self._search(wanted[missed])
        return places

    def _search(self, wanted: NDArray[Any]) -> Indices:
        ranks = np.minimum(np.searchsorted(self._sorted, wanted), len(self._sorted) - 1)
        return np.where(self._sorted[ranks] == wanted, self._order[ranks], -1)


def _packed(keys: NDArray[Any]) -> NDArray[Any]:
    """Strings of up to 8 bytes as integers, which compare faster."""
    if keys.dtype.kind != "S":
        return keys.astype(np.int64, copy=False)
    return np.ascontiguousarray(keys, dtype="S8").view(np.int64) if keys.itemsize <= 8 else keys
