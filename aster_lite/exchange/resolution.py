"""Whether linear faces are small beside the waves of imported modes, which have no estimate of their mesh's error.

A flat face misses the bulge of the shape between its nodes. On a wave of number k and faces of size h, that is
(k h)^2 / 12 of the motion, and the frequency errs by about as much. The faces show it by hinging on their edges.
"""

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats, ratio
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.errors import listing
from aster_lite.fluid.descriptions import UnmeshedFluid, level_range
from aster_lite.fluid.error_alarms import ERROR_LIMIT
from aster_lite.model.fields import Field
from aster_lite.model.numbering import TRANSLATIONS


def check_resolution(wet: Modes, source: UnmeshedFluid) -> None:
    bulges = missed_bulges(wet.fields["displacement"], source)
    if len(coarse := np.flatnonzero(bulges > ERROR_LIMIT)):
        journal.alarm(
            "FEW_CELLS_PER_WAVE",
            f"The faces are too large for the waves of wet mode {listing(coarse + 1)}: between their nodes they miss "
            f"up to {bulges.max():.0%} of the motion (limit {ERROR_LIMIT:.0%}). The frequency may be wrong by as much, "
            "which the estimated errors leave out. Remedy: compute the dry modes on smaller or quadratic cells.",
        )


def missed_bulges(shapes: Field, source: UnmeshedFluid) -> Floats:
    """(modes,): the root mean square of the bulges of the linear wetted faces in space, over that of their motion."""
    coordinates, count = shapes.numbering.mesh.coordinates, shapes.values.shape[1]
    low, high = level_range(source.bottom, source.free_surface)
    sides, motion = [], np.zeros(count)
    for block in source.faces:
        if block.type.dimension != 2 or not block.type.is_linear:
            continue
        heights = coordinates[block.connectivity, 2]
        nodes = block.connectivity[(heights.min(axis=1) <= high) & (heights.max(axis=1) >= low)]
        x, u = coordinates[nodes], shapes.at(nodes.ravel(), TRANSLATIONS).reshape(*nodes.shape, 3, count)
        areas, turns = _areas_and_turns(x, u)
        motion += areas @ np.square(u).sum(axis=2).mean(axis=1)
        ends = np.sort(np.stack([nodes, np.roll(nodes, -1, axis=1)], axis=-1)).reshape(-1, 2)
        boxes = 2 * areas if nodes.shape[1] == 3 else areas  # a side, times the height of the face above it
        sides.append((ends, *(each.repeat(nodes.shape[1], axis=0) for each in (boxes, turns))))
    if not sides:
        return np.zeros(count)
    ends, boxes, turns = map(np.concatenate, zip(*sides, strict=True))
    order = np.lexsort(ends.T)
    shared = np.flatnonzero((ends[order[1:]] == ends[order[:-1]]).all(axis=1))
    one, other = order[shared], order[shared + 1]
    edges = coordinates[ends[one, 1]] - coordinates[ends[one, 0]]
    boxes = (boxes[one] + boxes[other]) / 2
    angles_by_heights = np.einsum("ei,eim->em", edges, turns[one] - turns[other])
    angles_by_heights *= ratio(boxes, np.square(edges).sum(axis=1))[:, None]
    return np.sqrt(ratio(boxes @ np.square(angles_by_heights / 12), motion))


def _areas_and_turns(x: Floats, u: Floats) -> tuple[Floats, Floats]:
    """(faces,), and (faces, 3, modes): the rotations of their normals when the corners ``x`` move by ``u``."""
    chords = np.roll(x, -1, axis=1) - np.roll(x, 1, axis=1)
    normals = np.cross(x - x[:, :1], chords).sum(axis=1) / 4
    changes = np.cross(u, chords[..., None], axis=2).sum(axis=1) / 2
    squares = np.square(normals).sum(axis=1)
    return np.sqrt(squares), ratio(np.cross(normals[..., None], changes, axis=1), squares[:, None, None])
