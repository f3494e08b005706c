"""New meshes from old ones: cells added, split, given another order, parted along a cut, or kept alone."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from aster_lite.arrays import Indices
from aster_lite.errors import UnsupportedError, listing
from aster_lite.journal import alarm
from aster_lite.mesh.cells import CELL_TYPES, CellType
from aster_lite.mesh.matching import components, first_equal, repeats
from aster_lite.mesh.mesh import CellBlock, Mesh, merged_blocks
from aster_lite.mesh.names import Names
from aster_lite.mesh.topology import among, outline_labels, sides_of

_CENTRE_SHARES = {"TRIA6": (-1 / 9, 4 / 9), "QUAD8": (-1 / 4, 1 / 2)}
"""The shape functions of a corner and of a mid-side node at the centre."""


def with_point_cells(mesh: Mesh, nodes: Indices) -> Mesh:
    """Add, after the other cells, a point cell on each of ``nodes``. It takes the name of its node."""
    points = CellBlock(CELL_TYPES["POI1"], mesh.cell_count + np.arange(len(nodes)), nodes[:, None])
    names = _extended(mesh.cell_names, mesh.node_names.array[nodes])
    return replace(mesh, blocks=merged_blocks([*mesh.blocks, points]), cell_names=names)


def with_copied_cells(mesh: Mesh, cells: Indices, names: NDArray[np.str_]) -> Mesh:
    """Add, after the other cells and on the same nodes, a copy of each of the distinct ``cells``."""
    numbers = _places(cells, mesh.cell_count) + mesh.cell_count
    copies = [replace(block, cells=numbers[block.cells]) for block in mesh.blocks_of(cells)]
    return replace(mesh, blocks=merged_blocks([*mesh.blocks, *copies]), cell_names=_extended(mesh.cell_names, names))


def with_new_cells(mesh: Mesh, blocks: Iterable[CellBlock]) -> tuple[Mesh, list[CellBlock]]:
    """Add ``blocks`` after the other cells, and return them too, with their new numbers."""
    added, count = [], mesh.cell_count
    for block in blocks:
        added.append(replace(block, cells=count + np.arange(len(block))))
        count += len(block)
    names = Names(mesh.cell_names.prefix, count)
    if mesh.cell_names.stored is not None:
        names = _extended(mesh.cell_names, numbered_names("side", 1, count - mesh.cell_count))
    return replace(mesh, blocks=merged_blocks([*mesh.blocks, *added]), cell_names=names), added


def quadratic(mesh: Mesh, cells: Indices, prefix: str = "NS", first: int = 1) -> Mesh:
    """Put a node in the middle of each edge of the linear ones among ``cells``.

    An edge that has one in a quadratic cell keeps it. New nodes are numbered as their edges appear, cell
    after cell, and named by ``prefix`` and a number from ``first``. They join no node group.
    """
    raised, others = _split(mesh, cells, lambda kind: kind.is_linear and kind.dimension > 0)
    if not raised:
        return replace(mesh)
    curved = [block for block in others if not block.type.is_linear and block.type.name != "SEG4"]
    known = [block.connectivity[:, block.type.corner_count :][:, : len(block.type.edges)].ravel() for block in curved]
    owners = np.concatenate([np.repeat(block.cells, len(block.type.edges)) for block in raised])
    order = np.argsort(owners, kind="stable")
    wanted = _edge_keys(mesh, raised)[order]

    # A collapsed edge is its own middle.
    points = np.unique(wanted[wanted // mesh.node_count == wanted % mesh.node_count])
    existing = np.concatenate([*known, points // mesh.node_count])
    keys = np.concatenate([_edge_keys(mesh, curved), points, wanted])
    firsts = first_equal(keys)
    is_new = (firsts == np.arange(len(keys))) & (firsts >= len(existing))
    numbers = mesh.node_count + np.cumsum(is_new) - 1
    numbers[: len(existing)] = existing
    middles = np.empty_like(order)
    middles[order] = numbers[firsts[len(existing) :]]

    blocks = []
    for block in raised:
        own, middles = np.split(middles, [len(block) * len(block.type.edges)])
        connectivity = np.hstack([block.connectivity, own.reshape(len(block), -1)])
        blocks.append(CellBlock(_of_shape(block.type, connectivity.shape[1]), block.cells, connectivity))
    starts, ends = np.divmod(keys[is_new], mesh.node_count)
    _warn_of_mixed_orders(mesh, [block for block in others if block.type.is_linear], wanted)
    _warn_of_gaps_in_groups(mesh, starts, ends)
    return replace(
        mesh,
        coordinates=np.vstack([mesh.coordinates, (mesh.coordinates[starts] + mesh.coordinates[ends]) / 2]),
        blocks=merged_blocks([*others, *blocks]),
        node_names=_extended(mesh.node_names, numbered_names(prefix, first, len(starts))),
    )


def centred(mesh: Mesh, cells: Indices, name: str, prefix: str = "NS", first: int = 1) -> Mesh:
    """Give a centre node to those of ``cells`` whose type is ``name``: TRIA6 or QUAD8. It joins no node group."""
    raised, others = _split(mesh, cells, lambda kind: kind.name == name)
    if not raised:
        return replace(mesh)
    (block,) = raised
    shares = np.repeat(_CENTRE_SHARES[name], block.type.corner_count)
    connectivity = np.column_stack([block.connectivity, mesh.node_count + np.arange(len(block))])
    return replace(
        mesh,
        coordinates=np.vstack([mesh.coordinates, shares @ mesh.coordinates[block.connectivity]]),
        blocks=merged_blocks([*others, CellBlock(_of_shape(block.type, len(shares) + 1), block.cells, connectivity)]),
        node_names=_extended(mesh.node_names, numbered_names(prefix, first, len(block))),
    )


def linear(mesh: Mesh, cells: Indices) -> Mesh:
    """Keep only the corners of ``cells``. The nodes that this leaves without a cell are removed."""
    lowered, others = _split(mesh, cells, lambda kind: not kind.is_linear)
    _warn_of_mixed_orders(mesh, [block for block in others if not block.type.is_linear], _edge_keys(mesh, lowered))
    blocks = [
        CellBlock(_of_shape(block.type, count), block.cells, block.connectivity[:, :count])
        for block in lowered
        for count in [block.type.corner_count]
    ]
    straight = replace(mesh, blocks=merged_blocks([*others, *blocks]))
    loose = np.setdiff1d(np.arange(mesh.node_count), mesh.nodes_of(cells), assume_unique=True)
    return restricted(straight, np.arange(mesh.cell_count), loose)


def triangulated(mesh: Mesh, cells: Indices, prefix: str = "MS", first: int = 1) -> Mesh:
    """Cut the quadrangles among ``cells`` from their first corner to their third.

    The two triangles take the place of their quadrangle in the numbering and in its groups.
    """
    cut, others = _split(mesh, cells, lambda kind: kind.shape == "QUAD")
    counts = np.ones(mesh.cell_count, dtype=np.intp)
    for block in cut:
        if not block.type.is_linear:
            raise UnsupportedError(f"cutting a {block.type.name} is not supported", "make the mesh linear first")
        counts[block.cells] = 2
    starts = np.cumsum(counts) - counts
    blocks = [replace(block, cells=starts[block.cells]) for block in others]
    for half, corners in enumerate(([0, 1, 2], [0, 2, 3])):
        blocks += [CellBlock(CELL_TYPES["TRIA3"], starts[b.cells] + half, b.connectivity[:, corners]) for b in cut]

    def heirs(members: Indices) -> Indices:
        pairs = starts[members, None] + np.arange(2)
        return pairs[np.arange(2) < counts[members, None]]

    is_half = np.repeat(counts == 2, counts)
    kept = Names("M", int(np.sum(~is_half)), mesh.cell_names.array[counts == 1])
    names = _extended(kept, numbered_names(prefix, first, int(is_half.sum())))
    return replace(
        mesh,
        blocks=merged_blocks(blocks),
        cell_names=_picked(names, np.argsort(np.argsort(is_half, kind="stable"))),
        cell_groups={name: heirs(members) for name, members in mesh.cell_groups.items()},
    )


def restricted(mesh: Mesh, cells: Indices, nodes: Indices) -> Mesh:
    """The mesh of ``cells``, with their nodes and ``nodes``. Names stay, and so do groups that keep a member."""
    cells, nodes = np.unique(cells), np.union1d(mesh.nodes_of(cells), nodes)
    new_cells, new_nodes = _places(cells, mesh.cell_count), _places(nodes, mesh.node_count)
    return Mesh(
        mesh.coordinates[nodes],
        tuple(CellBlock(b.type, new_cells[b.cells], new_nodes[b.connectivity]) for b in mesh.blocks_of(cells)),
        _picked(mesh.node_names, nodes),
        _picked(mesh.cell_names, cells),
        _renumbered(mesh.node_groups, new_nodes),
        _renumbered(mesh.cell_groups, new_cells),
        mesh.dimension,
    )


def cut_open(mesh: Mesh, cells: Indices, cuts: Sequence[CellBlock]) -> tuple[Mesh, Indices]:
    """Part ``cells`` along those of their sides that are among ``cuts``. Also give the node that each node copies.

    A node gets a copy for each further set of its cells that the cuts keep apart, so the rim of a cut stays whole.
    """
    origins, on_cut = np.arange(mesh.node_count), np.zeros(mesh.node_count, dtype=bool)
    for block in cuts:
        on_cut[block.connectivity] = True
    touching = [b[np.flatnonzero(on_cut[b.connectivity].any(axis=1))] for b in mesh.blocks_of(cells)]
    if not (touching := [block for block in touching if len(block)]):
        return mesh, origins

    def keys(block: CellBlock, owners: Indices) -> Indices:
        """One for each pair of a node and a cell, in the order of the nodes."""
        return block.connectivity.astype(np.int64) * mesh.cell_count + owners[:, None]

    corners = np.unique(np.concatenate([keys(b, b.cells)[on_cut[b.connectivity]] for b in touching]))
    sides = sides_of(mesh, np.concatenate([block.cells for block in touching]))
    labels = outline_labels(sides)
    partner = np.zeros(max(part.max() for part in labels) + 1, dtype=int)
    for side, label in zip(sides, labels, strict=True):
        partner[label] = side.cells  # one of the two cells of each side
    links = [
        np.searchsorted(corners, [keys(side, owners)[joins] for owners in (side.cells, partner[label])])
        for side, label, is_cut in zip(sides, labels, among(sides, cuts), strict=True)
        for joins in [on_cut[side.connectivity] & ~is_cut[:, None]]
    ]
    nodes, leaders = corners // mesh.cell_count, first_equal(components(len(corners), *np.hstack(links)))
    is_copy = (leaders == np.arange(len(corners))) & repeats(nodes)
    numbers = np.where(is_copy, mesh.node_count + np.cumsum(is_copy) - 1, nodes)[leaders]

    blocks = {block.type: replace(block, connectivity=block.connectivity.copy()) for block in mesh.blocks}
    for block in touching:
        parted, marked = block.connectivity.copy(), on_cut[block.connectivity]
        parted[marked] = numbers[np.searchsorted(corners, keys(block, block.cells)[marked])]
        blocks[block.type].connectivity[np.searchsorted(blocks[block.type].cells, block.cells)] = parted
    origins = np.append(origins, nodes[is_copy])
    names = _picked(mesh.node_names, origins)
    opened = replace(mesh, coordinates=mesh.coordinates[origins], blocks=tuple(blocks.values()), node_names=names)
    return opened, origins


def numbered_names(prefix: str, first: int, count: int) -> NDArray[np.str_]:
    return Names(prefix, count, np.arange(first, first + count)).array


def _of_shape(kind: CellType, node_count: int) -> CellType:
    return CELL_TYPES[f"{kind.shape}{node_count}"]


def _split(mesh: Mesh, cells: Indices, fits: Callable[[CellType], bool]) -> tuple[list[CellBlock], list[CellBlock]]:
    """The blocks of those ``cells`` whose type ``fits``, and the blocks of the rest of the mesh."""
    chosen = [block for block in mesh.blocks_of(cells) if fits(block.type)]
    rest = np.ones(mesh.cell_count, dtype=bool)
    for block in chosen:
        rest[block.cells] = False
    return chosen, list(mesh.blocks_of(np.flatnonzero(rest)))


def _edge_keys(mesh: Mesh, blocks: Iterable[CellBlock]) -> Indices:
    """For each edge of each cell: its lower end times the number of nodes, plus its higher end."""
    ends = [block.connectivity[:, block.type.edges].reshape(-1, 2) for block in blocks if block.type.edges]
    pairs = np.concatenate([np.zeros((0, 2), dtype=np.int64), *ends])
    return pairs.min(axis=1) * mesh.node_count + pairs.max(axis=1)


def _warn_of_gaps_in_groups(mesh: Mesh, starts: Indices, ends: Indices) -> None:
    """Name the node groups that hold both ends of an edge which gets a new node."""
    groups = mesh.node_groups
    if names := [name for name in groups if np.isin(ends[np.isin(starts, groups[name])], groups[name]).any()]:
        alarm(
            "MID_NODES_NOT_IN_GROUP",
            f"The new mid-side nodes do not join the node groups {listing(names)}, so a support there leaves them "
            "free. Name a group of cells instead, or make the node groups after this conversion.",
        )


def _warn_of_mixed_orders(mesh: Mesh, unchanged: list[CellBlock], changed_edges: Indices) -> None:
    touching = [
        block.cells[np.isin(_edge_keys(mesh, [block]), changed_edges).reshape(len(block), -1).any(axis=1)]
        for block in unchanged
    ]
    if any(map(len, touching)):
        alarm(
            "MIXED_ORDERS",
            f"Linear and quadratic cells now share edges, at {mesh.describe_cells(np.concatenate(touching))}. "
            "Fields will not be continuous there: convert those cells too.",
        )


def _places(members: Indices, count: int) -> Indices:
    """(count,): the place of each number in ``members``, or -1."""
    places = np.full(count, -1)
    places[members] = np.arange(len(members))
    return places


def _renumbered(groups: Mapping[str, Indices], numbers: Indices) -> dict[str, Indices]:
    mapped = {name: numbers[members] for name, members in groups.items()}
    return {name: members[members >= 0] for name, members in mapped.items() if (members >= 0).any()}


def _picked(names: Names, members: Indices) -> Names:
    return Names(names.prefix, len(members), members + 1 if names.stored is None else names.stored[members])


def _extended(names: Names, added: NDArray[np.str_]) -> Names:
    """An added name that is taken gets trailing underscores."""
    while (taken := np.isin(added, names.array) | repeats(added)).any():
        added = np.strings.add(added, np.where(taken, "_", ""))
    return Names(names.prefix, names.count + len(added), np.concatenate([names.array, added]))
