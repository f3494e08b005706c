"""How far flat faces lie from the smooth surface that they seem to stand for."""

import numpy as np
import scipy.sparse as sp

from aster_lite.arrays import Floats, Indices, Mask, ratio
from aster_lite.frozen import frozen
from aster_lite.mesh.matching import row_labels

from .panels import Faces

_SMOOTH = np.cos(np.radians(40.5))  # faces that meet at a greater angle make a true edge
_MUCH_SMALLER = 10.0


@frozen(eq=False)
class Facets:
    """``offsets``, (faces,), is the mean distance from each face to that surface, along its normal.

    ``rim_share`` is the area between the straight open edges and a smooth rim, over the area of the faces.
    """

    offsets: Floats
    rim_share: float = 0.0

    @classmethod
    def of(cls, faces: Faces, vertex_of_node: Indices, dimension: int) -> "Facets":
        """An edge stands for an arc if the surface bends the same way at both its ends."""
        ranks, starts, following = _corners(faces, vertex_of_node)
        count, points = len(faces.cells), faces.mesh.coordinates[starts, :dimension]
        if not len(ranks):
            return cls(np.zeros(count))
        chords, vectors = points[following] - points, np.zeros((count, dimension))
        if dimension == 3:
            np.add.at(vectors, ranks, np.cross(points - points.mean(axis=0), chords) / 2)
        else:
            vectors[ranks[::2]] = chords[::2, ::-1] * [1, -1]
        normals = _smooth_normals(starts, vectors[ranks])
        sags = _agreed(-np.vecdot(normals, chords), np.vecdot(normals[following], chords)) / 4
        offsets = np.bincount(ranks, sags, count) / 3
        if dimension == 2:
            return cls(offsets)
        ends = np.column_stack([starts, starts[following]])
        labels = row_labels(np.sort(ends, axis=1))
        rim: Mask = (np.bincount(labels)[labels] == 1) & (ends[:, 0] != ends[:, 1])
        lost = _beyond_rim(ends[rim], chords[rim], _unit(vectors[ranks[rim]]))
        return cls(offsets, lost / np.linalg.norm(vectors, axis=1).sum())


def _corners(faces: Faces, vertex_of_node: Indices) -> tuple[Indices, Indices, Indices]:
    """For each corner of a linear face: the rank of that face, its vertex, and the place of the next corner."""
    parts, rank, place = [np.zeros((3, 0), dtype=int)], 0, 0
    for block in faces.blocks:
        if block.type.is_linear:
            places = place + np.arange(block.connectivity.size).reshape(block.connectivity.shape)
            ranks = (rank + np.arange(len(block))).repeat(block.type.node_count)
            parts.append(np.array([ranks, vertex_of_node[block.connectivity].ravel(), np.roll(places, -1, 1).ravel()]))
            place += places.size
        rank += len(block)
    ranks, vertices, following = np.hstack(parts)
    return ranks, vertices, following


def _smooth_normals(vertices: Indices, area_vectors: Floats) -> Floats:
    """At each corner, the mean normal of the faces around it that are nearly parallel to its own.

    Much smaller faces hardly count: beside them, a large one is truly flat, as a plate is beside its fillet.
    """
    holders = sp.csr_array((np.ones(len(vertices)), (np.arange(len(vertices)), vertices)))
    (one, other), normals = (holders @ holders.T).nonzero(), _unit(area_vectors)
    cosines, areas = np.vecdot(normals[one], normals[other]), np.linalg.norm(area_vectors, axis=1)
    weights = np.minimum(ratio(_MUCH_SMALLER * areas[other], areas[one]), 1) ** 2 * (np.abs(cosines) > _SMOOTH)
    return _unit(sp.csr_array((np.sign(cosines) * weights, (one, other))) @ normals)


def _beyond_rim(ends: Indices, chords: Floats, normals: Floats) -> float:
    """The area between some open edges and the arcs through their ends, in the plane of their faces."""
    tangents, bends = _unit(chords), np.zeros((ends.max(initial=0) + 1, 3))
    np.add.at(bends, ends, tangents[:, None] * [[1], [-1]])
    bends[np.vecdot(bends, bends) > 2 * (1 - _SMOOTH)] = 0
    angles = np.vecdot(bends[ends], np.cross(normals, tangents)[:, None]) / 2
    return abs(float(np.vecdot(chords, chords) @ _agreed(*angles.T))) / 6


def _agreed(one: Floats, other: Floats) -> Floats:
    """Their geometric mean, or 0 if their signs differ."""
    return np.sign(one) * np.sqrt(np.maximum(one * other, 0))


def _unit(vectors: Floats) -> Floats:
    return ratio(vectors, np.linalg.norm(vectors, axis=1, keepdims=True))
