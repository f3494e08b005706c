"""Panels that are near one another, that touch or that cross."""

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.errors import InputError
from aster_lite.fluid.bem.green import SOURCE, Image
from aster_lite.fluid.bem.workers import CACHED, on_all_cores, slices
from aster_lite.mesh.matching import split_by

from .panels import Panels

CLOSE = 1.07  # a distance between centres, beside the sum of the radii. It is not round, to avoid ties
CONTACT = 1e-6  # beside the radius of a panel


def require_apart(panels: Panels) -> None:
    """Refuse panels that cross, or that touch where they are not joined."""
    if len(rows := meeting(panels)):
        raise InputError(
            f"wetted faces cross one another: {panels.describe(rows)}",
            "unite the bodies in the mesher, or leave a gap wider than the sag of the cells",
        )


def meeting(panels: Panels) -> Indices:
    """The panels that cross another, or touch it elsewhere than at their common vertices."""
    first, second = neighbours(panels, SOURCE, CLOSE * panels.radii)
    first, second = first[first != second], second[first != second]
    met = np.zeros(len(first), dtype=bool)

    def examine(part: slice) -> None:
        met[part] = _meet(panels, first[part], second[part])

    on_all_cores(examine, slices(len(first), CACHED // 4))
    return np.union1d(first[met], second[met])


def _meet(panels: Panels, first: Indices, second: Indices) -> Mask:
    """Whether the centre, a corner or an edge of each first panel meets the second."""
    shared = (panels.corners[first][:, :, None] == panels.corners[second][:, None]).any(axis=2)
    heights, weights = seen_from(panels, second, panels.points[first])
    met = (~shared & _lying(heights, weights)).any(axis=1) | _lying(heights.mean(axis=1), weights.mean(axis=1))
    rows = np.flatnonzero(~shared.any(axis=1) & (heights.min(axis=1) * heights.max(axis=1) < 0))
    heights, weights = heights[rows], weights[rows]
    following = np.roll(heights, -1, axis=1)
    along = heights / np.where(heights * following < 0, heights - following, np.nan)
    piercing = weights + along[..., None] * (np.roll(weights, -1, axis=1) - weights)
    met[rows] |= np.any((piercing > -CONTACT).all(axis=2), axis=1)
    return met


def _lying(heights: Floats, weights: Floats) -> Mask:
    near = np.abs(heights) < CONTACT
    near[near] = (weights[near] > -CONTACT).all(axis=1)
    return near


def seen_from(panels: Panels, rows: Indices, points: Floats) -> tuple[Floats, Floats]:
    """For (pairs, q, axes) points: their heights above panels, in radii, and the barycentric weights of their feet."""
    arms = points - panels.centres[rows, None]
    heights = np.einsum("pqa,pa->pq", arms, panels.normals[rows]) / panels.radii[rows, None]
    return heights, 1 / panels.dimension + arms @ panels.gradients[rows].mT


def neighbours(panels: Panels, image: Image, reaches: Floats) -> tuple[Indices, Indices]:
    """In sorted order, the pairs (i, j) where the image of centre i is nearer to centre j than their two reaches."""
    from scipy.spatial import KDTree

    count, moved, centres = len(panels), image.of(panels.centres), panels.centres
    rising, falling = moved[:, -1] - centres[:, -1].max(), centres[:, -1].min() - moved[:, -1]
    rows = np.flatnonzero(np.maximum(rising, falling) < reaches + reaches.max())  # the others are out of reach
    sizes = (2 * np.log2(reaches.max() / reaches)).astype(int)  # each search takes the longest reach of a size
    images = [(rows[group], KDTree(moved[rows[group]])) for group in split_by(sizes[rows]).values()]
    originals = [(group, KDTree(centres[group])) for group in split_by(sizes).values() if images]

    def keys(group: tuple[Indices, KDTree]) -> Indices:
        (own, tree), found = group, []
        for others, other_tree in originals:
            reach = reaches[own].max() + reaches[others].max()
            close = tree.sparse_distance_matrix(other_tree, reach, output_type="ndarray")
            first, second = own[close["i"]], others[close["j"]]
            found.append((count * first + second)[close["v"] < reaches[first] + reaches[second]])
        return np.concatenate(found)

    first, second = np.divmod(np.sort(np.concatenate([np.zeros(0, int), *on_all_cores(keys, images)])), count)
    return first.astype(np.int32), second.astype(np.int32)
