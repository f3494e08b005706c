"""Beams that stand in a fluid which does not wet them."""

from collections.abc import Sequence

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.errors import listing
from aster_lite.fluid.descriptions import BeamFluid, Fluid, MeshedFluid, level_range
from aster_lite.journal import alarm, worded
from aster_lite.mesh import CellBlock
from aster_lite.mesh.topology import skin
from aster_lite.model.families import Discrete
from aster_lite.model.families.line import Line
from aster_lite.model.model import Structure

MOST_SAMPLES = 300
HEADING = 0.4321  # radians: of the first ray, which no mesh is likely to follow


def warn_of_dry_beams(structure: Structure, sources: Sequence[Fluid]) -> None:
    """A beam along the nodes of shells or solids is a stiffener, whose plating carries the fluid."""
    model, mesh = structure.model, structure.mesh
    wetted = [each.cells for each in sources if isinstance(each, BeamFluid) and each.side != "inside"]
    beams = model.cells(family=Line)
    if not len(dry := np.setdiff1d(beams, np.concatenate([beams[:0], *wetted]))):
        return
    plated = mesh.nodes_of(np.setdiff1d(model.cells(), np.union1d(beams, model.cells(family=Discrete))))
    ends = np.vstack([block.connectivity[:, :2] for block in mesh.blocks_of(dry)])
    dry = np.concatenate([block.cells for block in mesh.blocks_of(dry)])
    if not len(loose := np.flatnonzero(~np.isin(ends, plated).all(axis=1))):
        return
    sample = np.sort(np.random.default_rng(0).permutation(loose)[:MOST_SAMPLES])
    points = mesh.coordinates[ends[sample]].mean(axis=1)
    immersed = dry[sample][np.any([_holds(source, points, mesh.coordinates) for source in sources], axis=0)]
    if len(immersed):
        groups = [name for name, cells in mesh.cell_groups.items() if _are_of(cells, immersed, beams)]
        where = f"group {listing(groups)}" if groups else mesh.describe_cells(immersed)
        alarm(
            "BEAMS_DRY",
            f"The beams of {where} stand in a fluid that does not wet them, so their frequencies are too high. "
            f"Unless their density allows for it, {worded('wet them from outside')}.",
        )


def _are_of(group: Indices, immersed: Indices, beams: Indices) -> bool:
    return bool(np.isin(immersed, group).any() and np.isin(group, beams).all())


def _holds(source: Fluid, points: Floats, coordinates: Floats) -> Mask:
    """(points,): whether each is in the fluid. Walls enclose a point if they stop a level ray in every direction."""
    if isinstance(source, MeshedFluid):
        return _crossings(points, source.mesh.coordinates, skin(source.mesh, source.cells))[:, 0] % 2 == 1
    low, high = level_range(source.bottom, source.free_surface)
    within = (points[:, 2] > low) & (points[:, 2] < high)
    if isinstance(source, BeamFluid):
        return within & (source.side != "inside" and not source.confinement)
    if source.side == "both":
        return within
    return within & (_crossings(points, coordinates, source.faces).all(axis=1) == (source.side == "inside"))


def _crossings(points: Floats, coordinates: Floats, faces: Sequence[CellBlock]) -> Indices:
    """(points, 4): how many ``faces`` four level rays from each point go through."""
    fans = [
        block.connectivity[:, [0, corner, corner + 1]]
        for block in faces
        for corner in ((1, 2) if block.type.name.startswith("QUAD") else (1,))
    ]
    cos, sin = np.cos(HEADING), np.sin(HEADING)
    turn = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    triangles, points = coordinates[np.vstack(fans)] @ turn, points @ turn
    points[:, 2] += 1e-7 * np.ptp(triangles[..., 2])  # off the rows of nodes
    counts = np.zeros((len(points), 2, 2), dtype=int)
    lows, highs = triangles.min(axis=1), triangles.max(axis=1)
    level = (lows[:, 2] <= points[:, 2:]) & (points[:, 2:] <= highs[:, 2])
    for axis, side in ((0, 1), (1, 0)):
        rays, met = np.nonzero(level & (lows[:, side] <= points[:, [side]]) & (points[:, [side]] <= highs[:, side]))
        arms = triangles[met] - points[rays, None]
        areas = np.cross(np.roll(arms, 1, axis=1), np.roll(arms, 2, axis=1))[..., axis]
        pierced = (areas > 0).all(axis=1) | (areas < 0).all(axis=1)
        ahead = np.vecdot(np.abs(areas), arms[..., axis]) > 0
        np.add.at(counts[:, axis], (rays[pierced], ahead[pierced].astype(int)), 1)
    return counts.reshape(-1, 4)
