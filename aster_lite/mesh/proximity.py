"""Which points lie near which. Points and targets are (n, dimension)."""

import numpy as np
from numpy.typing import NDArray

from aster_lite.arrays import Floats, Indices

FEW_PAIRS = 2_000_000  # measuring them all takes less time than importing a k-d tree
_PAIR = np.dtype([("i", np.intp), ("j", np.intp), ("v", float)])


def nearest_points(points: Floats, targets: Floats, reach: float = np.inf) -> tuple[Floats, Indices]:
    """For each target, the distance to the nearest point, and its rank. It is infinite unless below ``reach``."""
    if 0 < len(points) * len(targets) <= FEW_PAIRS:
        distances = _distances(points, targets)
        least = distances.min(axis=0)
        return np.where(least < reach, least, np.inf), distances.argmin(axis=0)
    from scipy.spatial import KDTree

    return KDTree(points).query(targets, distance_upper_bound=reach)


def close_pairs(points: Floats, targets: Floats, reach: float) -> NDArray[np.void]:
    """A record for each point ``i`` and target ``j`` whose distance ``v`` is at most ``reach``."""
    if len(points) * len(targets) <= FEW_PAIRS:
        distances = _distances(points, targets)
        close = np.nonzero(distances <= reach)
        pairs = np.empty(len(close[0]), _PAIR)
        pairs["i"], pairs["j"], pairs["v"] = *close, distances[close]
        return pairs
    from scipy.spatial import KDTree

    return KDTree(points).sparse_distance_matrix(KDTree(targets), reach, output_type="ndarray")


def _distances(points: Floats, targets: Floats) -> Floats:
    return np.sqrt(sum(np.subtract.outer(*axis) ** 2 for axis in zip(points.T, targets.T, strict=True)))
