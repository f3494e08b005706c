"""Where the faces stand in their fluid. A slip in a side, a level or an axis often poses another sound problem."""

from collections.abc import Sequence

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats, ratio
from aster_lite.fluid.descriptions import UnmeshedFluid
from aster_lite.mesh import Mesh
from aster_lite.mesh.topology import nodes_in

SYMMETRIC, LOPSIDED = 0.002, 0.02  # skewnesses of the area along an axis
# A rule for triangles that is exact for cubics. Unlike those of the elements, it takes faces without an area.
_CUBIC_POINTS = np.array([[1 / 3, 1 / 3, 1 / 3], [0.6, 0.2, 0.2], [0.2, 0.6, 0.2], [0.2, 0.2, 0.6]])
_CUBIC_WEIGHTS = np.array([-27, 25, 25, 25]) / 48
_SIDES = {
    "outside": "outside the faces",
    "inside": "inside the faces",
    "both": "on both sides of the faces, and floods any hull that they make",
}


def placement(source: UnmeshedFluid, mesh: Mesh) -> str:
    """In words, since only the reader can tell whether it is the one that was meant."""
    axis, heights = "xyz"[source.dimension - 1], mesh.coordinates[nodes_in(source.faces), source.dimension - 1]
    low, high, level, bottom = heights.min(), heights.max(), source.free_surface, source.bottom

    def at(height: float) -> str:
        return f"at {(height - low) / (high - low) if high > low else 1:.0%} of their height"

    lines = [f"The fluid is {_SIDES[source.side]}. They lie between {axis} = {low:g} and {high:g}."]
    if level is None:
        lines.append(f"There is no free surface: they are {'full' if source.side == 'inside' else 'fully submerged'}.")
    elif level > high:
        lines.append(f"The free surface is {level - high:g} above their top: they are fully submerged.")
    else:
        lines.append(f"The free surface is {at(level)}, {level - low:g} above their lowest point.")
    if bottom is not None and bottom > low:
        lines.append(f"The bottom cuts them {at(bottom)}: what lies below it is dry.")
    elif bottom is not None:
        lines.append(f"The bottom is {low - bottom:g} below their lowest point.")
    return "\n".join(lines)


def check_centre(source: UnmeshedFluid, mesh: Mesh, centre: Sequence[float] | None) -> None:
    """A rotation about a distant point is mostly a translation, which hides the error of the rest.

    A ``centre`` that was given is meant, unless it would be at the body in a unit 1000 times greater or smaller.
    """
    points = mesh.coordinates[nodes_in(source.faces), : source.dimension]
    low, high = points.min(axis=0), points.max(axis=0)
    point, size = np.zeros_like(low) if centre is None else np.array(centre)[: source.dimension], (high - low).max()

    def distance(point: Floats) -> float:
        return float(np.linalg.norm(np.clip(point, low, high) - point))

    if distance(point) <= size:
        return
    middle = " ".join(f"{value:g}" for value in np.pad((low + high) / 2, (0, 3 - source.dimension)))
    if centre is None:
        journal.alarm(
            "CENTRE_FAR",
            f"The rotations are about the origin, which is {distance(point):.4g} from the body. Moved to the body, "
            f"their terms would be less accurate than the estimate says. Its middle is at {middle}: "
            f"{journal.worded('give the centre of the rotations')}.",
        )
    elif min(distance(point * 1000), distance(point / 1000)) < size / 2 and point.any():
        journal.alarm(
            "CENTRE_FAR",
            f"The centre of the rotations is {distance(point):.4g} from the body, whose middle is at {middle}. Check "
            "that it is in the units of the mesh.",
        )


def check_upright(source: UnmeshedFluid, mesh: Mesh) -> None:
    """Many CAD programs draw with y up. The plane of symmetry of a hull that lies along x is then horizontal."""
    if source.dimension < 3 or source.free_surface is None or source.side != "outside":
        return
    points = mesh.coordinates[nodes_in(source.faces)]
    if not points[:, 1].min() < source.free_surface <= points[:, 1].max() or np.ptp(points, axis=0).argmax() == 1:
        return
    _, along_y, along_z = _skewness(source, mesh)
    if along_z < SYMMETRIC and along_y > LOPSIDED:
        journal.alarm(
            "HULL_ON_ITS_SIDE",
            "The body is symmetric about a horizontal plane and not across y, as a hull that was drawn with y up. "
            "The level is a value of z: if the body does not float so, turn it to have z up.",
        )


def _skewness(source: UnmeshedFluid, mesh: Mesh) -> Floats:
    """(3,): the size of the third moment of the area along each axis, which a plane of symmetry makes 0."""
    positions, weights = [], []
    for block in source.faces:
        corners = mesh.coordinates[block.connectivity[:, : block.type.corner_count]]
        for last in range(2, block.type.corner_count):
            triangles = corners[:, [0, last - 1, last]]
            areas = np.linalg.norm(np.cross(*np.diff(triangles, axis=1).swapaxes(0, 1)), axis=1)
            positions.append((_CUBIC_POINTS @ triangles).reshape(-1, 3))
            weights.append(np.outer(areas, _CUBIC_WEIGHTS).ravel())
    x, shares = np.vstack(positions), np.concatenate(weights) / np.concatenate(weights).sum()
    x -= shares @ x
    return ratio(np.abs(shares @ x**3), (shares @ x**2) ** 1.5)
