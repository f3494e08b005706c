"""Which cells touch, and which way they face.

The normal of a face follows the right-hand rule. That of a segment is (dy, -dx).
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CellType
from aster_lite.mesh.matching import components, distinct, repeats, row_labels
from aster_lite.mesh.mesh import CellBlock, Mesh, merged_blocks
from aster_lite.mesh.vectors import padded


@frozen
class _Outlines:
    """Points, segments or faces, known by their corners alone.

    ``keys`` is (outlines, 2), and equal for two outlines on the same corners. ``senses`` is +1 or -1,
    and equal as well if they run the same way. ``cells`` is the cell that each is, or is a side of.
    """

    cells: Indices
    keys: Indices
    senses: Indices

    @classmethod
    def of(cls, blocks: Iterable[CellBlock]) -> "_Outlines":
        empty = np.empty(0, dtype=np.intp)
        parts: list[tuple[Indices, Indices, Indices]] = [(empty, empty.reshape(0, 2), empty)]
        parts += [(block.cells, *_keys_and_senses(block)) for block in blocks]
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


def _keys_and_senses(block: CellBlock) -> tuple[Indices, Indices]:
    corners = block.connectivity[:, : block.type.corner_count].astype(np.int64) + 1
    ordered = np.zeros((len(block), 4), dtype=np.int64)
    ordered[:, 4 - corners.shape[1] :] = np.sort(corners, axis=1)
    if block.type.dimension == 2:
        # A quadrangle with a repeated corner is a triangle. A face's sense is told at its highest corner.
        ordered[:, :-1][ordered[:, :-1] == ordered[:, 1:]] = 0
        ordered.sort(axis=1)
        turns = np.roll(corners, -1, axis=1) - np.roll(corners, 1, axis=1)
        forward = (turns * (corners == ordered[:, 3:])).sum(axis=1) > 0
    else:
        forward = corners[:, -1] >= corners[:, 0]
    return ordered[:, :2] << 32 | ordered[:, 2:], np.where(forward, 1, -1)


def _sides(blocks: Iterable[CellBlock], on: Mask | None = None) -> list[CellBlock]:
    """The sides of cells, numbered like their cell; with ``on``, those whose corners it marks.

    A side of a degenerate cell that has shrunk to a lower dimension is left out.
    """
    sides = []
    for block in blocks:
        if on is not None:
            block = block[np.flatnonzero(on[block.connectivity[:, : block.type.corner_count]].any(axis=1))]
        for side_type, nodes in block.type.sides:
            side = CellBlock(side_type, block.cells, block.connectivity[:, nodes])
            corners = side.connectivity[:, : side_type.corner_count]
            kept = (corners == np.roll(corners, 1, axis=1)).sum(axis=1) < side_type.corner_count - side_type.dimension
            if side_type.dimension == 0:
                kept[:] = True
            if on is not None:
                kept &= on[corners].all(axis=1)
            sides.append(side[np.flatnonzero(kept)])
    return sides


def sides_of(mesh: Mesh, cells: Indices, on: Mask | None = None) -> list[CellBlock]:
    """Every side of ``cells``, numbered like its cell; with ``on``, those whose corners it marks."""
    return [side for side in _sides(mesh.blocks_of(cells), on) if len(side)]


def outline_labels(blocks: Sequence[CellBlock]) -> list[Indices]:
    """A label for each face or segment of ``blocks``, equal for those that have the same corners."""
    labels = row_labels(_Outlines.of(blocks).keys)
    return np.split(labels, np.cumsum([len(block) for block in blocks], dtype=int))[:-1]


def among(faces: Sequence[CellBlock], others: Sequence[CellBlock]) -> list[Mask]:
    """For each of ``faces``, whether one of ``others`` has the same corners."""
    labels = outline_labels([*faces, *others])
    theirs = np.concatenate([np.zeros(0, dtype=int), *labels[len(faces) :]])
    return [np.isin(ours, theirs) for ours in labels[: len(faces)]]


def _faces_and_sides(mesh: Mesh, faces: Indices, cells: Indices) -> tuple[_Outlines, _Outlines]:
    """The outlines of ``faces``, and of the sides of ``cells`` that may be one of them."""
    blocks = [block for block in mesh.blocks_of(faces) if block.type.dimension < 3]
    marked = np.zeros(mesh.node_count, dtype=bool)
    for block in blocks:
        marked[block.connectivity] = True
    dimensions = {block.type.dimension + 1 for block in blocks}
    owners = (block for block in mesh.blocks_of(cells) if block.type.dimension in dimensions)
    return _Outlines.of(blocks), _Outlines.of(_sides(owners, marked))


def _rows_of(mesh: Mesh, outlines: _Outlines, faces: Indices) -> Indices:
    """The row of each face in ``outlines``, or -1."""
    rows = np.full(mesh.cell_count, -1)
    rows[outlines.cells] = np.arange(len(outlines.cells))
    return rows[faces]


def adjacent_cells(mesh: Mesh, faces: Indices, cells: Indices) -> Indices:
    """The cells among ``cells`` that have each face as a side: (faces, 2), lowest first, -1 for none.

    A face is a 2D cell against a volume, or a segment against a 2D cell. Only corners are compared.
    """
    outlines, sides = _faces_and_sides(mesh, faces, cells)
    labels = row_labels(np.concatenate([outlines.keys, sides.keys]))
    face_labels, side_labels = np.split(labels, [len(outlines.cells)])
    owners = np.full((len(labels) + 1, 2), -1)  # the last row serves the faces that have no outline
    waiting = np.argsort(sides.cells, kind="stable")
    for column in range(2):
        later = repeats(side_labels[waiting])
        owners[side_labels[waiting[~later]], column] = sides.cells[waiting[~later]]
        waiting = waiting[later]
    return owners[np.append(face_labels, -1)[_rows_of(mesh, outlines, faces)]]


def points_away(mesh: Mesh, faces: Indices, neighbours: Indices) -> Mask:
    """Whether the normal of each face points out of its cell in ``neighbours``, (faces,).

    It does if the face runs like the matching side of a direct cell, or against that of an inverted one.
    No centroid is involved, so thin and curved cells are safe. A neighbour of -1 gives True.
    """
    faces, neighbours = np.asarray(faces), np.asarray(neighbours)
    away = np.ones(len(faces), dtype=bool)
    beside = np.flatnonzero(neighbours >= 0)
    faces, neighbours = faces[beside], neighbours[beside]
    outlines, sides = _faces_and_sides(mesh, faces, neighbours)
    rows = _rows_of(mesh, outlines, faces)
    wanted = np.column_stack([outlines.keys[rows], neighbours])
    labels = row_labels(np.concatenate([wanted, np.column_stack([sides.keys, sides.cells])]))
    side_senses = np.zeros(len(labels), dtype=int)
    side_senses[labels[len(faces) :]] = sides.senses
    agreement = outlines.senses[rows] * side_senses[labels[: len(faces)]]
    if not agreement.all():
        raise ValueError("a face is not a side of its neighbour")
    away[beside] = (agreement > 0) != _inverted_cells(mesh, neighbours)[neighbours]
    return away


@cache
def _centre_gradients(cell_type: CellType) -> Floats:
    """Weights (nodes, dimension) for the gradient, at the centre, of a polynomial fitted to nodal values."""
    points = cell_type.unit_nodes - cell_type.unit_nodes[: cell_type.corner_count].mean(axis=0)
    terms = [*points.T, np.ones(len(points))]
    if not cell_type.is_linear:
        terms += [a * b for a, b in combinations_with_replacement(points.T, 2)]
    return np.linalg.pinv(np.array(terms))[:, : cell_type.dimension]


def _tangents(mesh: Mesh, block: CellBlock) -> Floats:
    """The Jacobian matrix at the centre of each cell, (cells, dimension, 3)."""
    points = mesh.coordinates[block.connectivity]
    return _centre_gradients(block.type).T @ (points - points[:, :1])


def _inverted_cells(mesh: Mesh, cells: Indices) -> Mask:
    """Mark, among all cells, those of ``cells`` with a negative Jacobian. 2D cells are seen from +z."""
    inverted = np.zeros(mesh.cell_count, dtype=bool)
    for block in mesh.blocks_of(cells):
        if block.type.dimension >= 2:
            inverted[block.cells] = np.linalg.det(_tangents(mesh, block)[..., : block.type.dimension]) < 0
    return inverted


def flipped(block: CellBlock, mask: Mask) -> CellBlock:
    """Turn over the faces or segments that ``mask`` marks: corners 1234 become 1432."""
    if not np.any(mask):
        return block
    connectivity = block.connectivity.copy()
    connectivity[mask] = connectivity[mask][:, block.type.reversal]
    return CellBlock(block.type, block.cells, connectivity)


def flip_cells(mesh: Mesh, cells: Indices) -> Mesh:
    """The same mesh with the faces or segments ``cells`` turned over."""
    marked = np.zeros(mesh.cell_count, dtype=bool)
    marked[cells] = True
    return replace(mesh, blocks=tuple(flipped(block, marked[block.cells]) for block in mesh.blocks))


def skin(mesh: Mesh, cells: Indices, on: Mask | None = None) -> list[CellBlock]:
    """The sides that belong to only one of ``cells``, facing outwards, in one block per type.

    ``CellBlock.cells`` holds the cell that owns each side. With ``on``, only sides whose corners it marks count.
    """
    sides = _sides(mesh.blocks_of(cells), on)
    labels = row_labels(_Outlines.of(sides).keys)
    is_free = np.split(np.bincount(labels)[labels] == 1, np.cumsum([len(side) for side in sides]))
    blocks = merged_blocks(side[np.flatnonzero(free)] for side, free in zip(sides, is_free, strict=False))
    return [flipped(block, _inverted_cells(mesh, block.cells)[block.cells]) for block in blocks]


def nodes_in(blocks: Sequence[CellBlock]) -> Indices:
    """In increasing order."""
    return np.unique(np.concatenate([np.zeros(0, dtype=int), *(block.connectivity.ravel() for block in blocks)]))


def node_regions(node_count: int, blocks: Iterable[CellBlock]) -> Indices:
    """Number from 0 the regions that cells join together: a label per node, -1 for unused ones."""
    regions = np.full(node_count, -1)
    tables = [block.connectivity for block in blocks]
    if tables:
        starts = np.concatenate([np.repeat(table[:, 0], table.shape[1]) for table in tables])
        ends = np.concatenate([table.ravel() for table in tables])
        used = np.zeros(node_count, dtype=bool)
        used[ends] = True
        regions[used] = np.unique(components(node_count, starts, ends)[used], return_inverse=True)[1]
    return regions


def orient_surface(
    mesh: Mesh,
    cells: Indices,
    direction: Sequence[float] | None = None,
    node: int | None = None,
    *,
    tangent: bool = False,
) -> Indices:
    """The cells to flip so that a surface, or a line of segments, has one orientation.

    The first of ``cells`` keeps its own. With ``direction``, the first cell that holds ``node`` gets its
    normal (its tangent, if ``tangent``) on that side instead. The orientation crosses the edges that join
    exactly two cells; a piece that it cannot reach follows its own first cell, with an alarm.
    """
    cells = distinct(np.asarray(cells))
    blocks = list(mesh.blocks_of(cells))
    if {block.type.dimension for block in blocks} not in ({1}, {2}):
        raise InputError(f"cannot orient {mesh.describe_cells(cells)} together", "give only faces, or only segments")
    kept, turned = _orientation_classes(mesh, cells, blocks)
    if (one_sided := kept == turned).any():
        raise InputError(
            f"the surface of {mesh.describe_cells(cells[one_sided])} has only one side, like a Moebius strip",
            "split it into groups that can be oriented",
        )
    pieces = np.minimum(kept, turned)
    leaders = np.flatnonzero(~repeats(pieces))
    chosen = np.zeros(2 * len(cells), dtype=int)
    chosen[pieces[leaders]] = kept[leaders]
    if direction is not None:
        leader, agrees = _leader(mesh, cells, blocks, direction, node, tangent)
        chosen[pieces[leader]] = kept[leader] if agrees else turned[leader]
    if len(leaders) > 1:
        journal.alarm(
            "SURFACE_IN_PIECES",
            f"The {mesh.describe_cells(cells)} form {len(leaders)} pieces that are apart or meet at a "
            "branch. Each was oriented on its own: give them as separate groups to choose their sides.",
        )
    return cells[kept != chosen[pieces]]


def _orientation_classes(mesh: Mesh, cells: Indices, blocks: list[CellBlock]) -> Indices:
    """Label each cell as it is (row 0) and turned over (row 1). States that go together share a label."""
    count = len(cells)
    ranks = np.zeros(mesh.cell_count, dtype=np.intp)
    ranks[cells] = np.arange(count)
    sides = _sides(blocks)
    outlines = _Outlines.of(sides)
    senses = outlines.senses
    if blocks[0].type.dimension == 1:  # the sides are a block of starts, then one of ends, for each type
        senses = np.concatenate([np.full(len(side), k % 2) for k, side in enumerate(sides)])
    labels = row_labels(outlines.keys)
    shared = np.flatnonzero(np.bincount(labels)[labels] == 2)
    left, right = shared[np.argsort(labels[shared], kind="stable")].reshape(-1, 2).T
    clash = senses[left] == senses[right]  # cells that agree run along their common edge in opposite ways
    starts, ends = ranks[outlines.cells[left]], ranks[outlines.cells[right]]
    links = np.append(starts, starts + count), np.append(ends + count * clash, ends + count * ~clash)
    return components(2 * count, *links).reshape(2, count)


def _leader(
    mesh: Mesh,
    cells: Indices,
    blocks: list[CellBlock],
    direction: Sequence[float],
    node: int | None,
    tangent: bool,
) -> tuple[int, bool]:
    """The rank of the first cell at ``node``, and whether it faces ``direction``."""
    rank = 0
    if node is not None:
        holders = np.concatenate([block.cells[(block.connectivity == node).any(axis=1)] for block in blocks])
        if not len(holders):
            raise InputError(f"node {mesh.node_names[node]} is not on the cells to orient", "give one of their nodes")
        rank = int(np.isin(cells, holders).argmax())
    along = _tangents(mesh, next(mesh.blocks_of(cells[[rank]])))[0]
    facing = along[0] if tangent else np.cross(along[0], along[1] if len(along) == 2 else (0, 0, 1))
    vector = padded(direction)
    if abs(facing @ vector) <= 1e-6 * np.linalg.norm(facing) * np.linalg.norm(vector):
        raise InputError(
            f"the vector {tuple(direction)} does not choose a side of cell {mesh.cell_names[cells[rank]]}",
            f"give a vector close to its {'tangent' if tangent else 'normal'}",
        )
    return rank, bool(facing @ vector > 0)
