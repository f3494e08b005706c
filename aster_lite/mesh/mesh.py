"""The mesh: nodes, cells and their groups."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import field
from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError, listing, suggest
from aster_lite.frozen import frozen
from aster_lite.journal import worded
from aster_lite.mesh.cells import CellType
from aster_lite.mesh.names import Names


@frozen(eq=False)
class CellBlock:
    """Cells of one type: their numbers in the mesh, (cells,), and their nodes, (cells, nodes per cell)."""

    type: CellType
    cells: Indices
    connectivity: Indices

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, rows: slice | Indices) -> "CellBlock":
        return CellBlock(self.type, self.cells[rows], self.connectivity[rows])


def merged_blocks(blocks: Iterable[CellBlock]) -> tuple[CellBlock, ...]:
    """One block per type that has cells, with increasing cell numbers."""
    by_type: dict[CellType, list[CellBlock]] = {}
    for block in filter(len, blocks):
        by_type.setdefault(block.type, []).append(block)
    merged = (
        CellBlock(kind, np.concatenate([p.cells for p in parts]), np.concatenate([p.connectivity for p in parts]))
        for kind, parts in by_type.items()
    )
    return tuple(block[np.argsort(block.cells, kind="stable")] for block in merged)


@frozen(eq=False)
class Mesh:
    """Nodes and cells, both numbered from 0.

    ``coordinates`` is (nodes, 3), padded with zeros when ``dimension`` is 2. There is one block per type
    of cell, and its cell numbers increase. Groups hold node or cell numbers, in a meaningful order.
    """

    coordinates: Floats
    blocks: tuple[CellBlock, ...]
    node_names: Names
    cell_names: Names
    node_groups: Mapping[str, Indices] = field(default_factory=dict)
    cell_groups: Mapping[str, Indices] = field(default_factory=dict)
    dimension: int = 3

    @classmethod
    def from_arrays(
        cls,
        coordinates: Floats,
        cells: Sequence[tuple[CellType, Indices]],
        node_groups: Mapping[str, Indices] | None = None,
        cell_groups: Mapping[str, Indices] | None = None,
    ) -> "Mesh":
        """Build a mesh from (nodes, 2 or 3) coordinates. Cells are numbered in the order given."""
        coordinates = np.asarray(coordinates, dtype=float)
        pieces: dict[CellType, list[tuple[Indices, Indices]]] = {}
        count = 0
        for cell_type, connectivity in cells:
            nodes = np.ascontiguousarray(connectivity, dtype=np.intp).reshape(-1, cell_type.node_count)
            if len(nodes):
                pieces.setdefault(cell_type, []).append((np.arange(count, count + len(nodes)), nodes))
            count += len(nodes)
        blocks = tuple(
            CellBlock(cell_type, *(parts[0] if len(parts) == 1 else map(np.concatenate, zip(*parts, strict=True))))
            for cell_type, parts in pieces.items()
        )
        padded = np.zeros((len(coordinates), 3))
        padded[:, : coordinates.shape[1]] = coordinates
        return cls(
            padded,
            blocks,
            Names("N", len(coordinates)),
            Names("M", count),
            {name: np.asarray(nodes, dtype=np.intp) for name, nodes in (node_groups or {}).items()},
            {name: np.asarray(members, dtype=np.intp) for name, members in (cell_groups or {}).items()},
            max(coordinates.shape[1], 2),
        )

    @property
    def node_count(self) -> int:
        return len(self.coordinates)

    @cached_property
    def cell_count(self) -> int:
        return sum(len(block) for block in self.blocks)

    def blocks_of(self, cells: Indices) -> Iterator[CellBlock]:
        """Split ``cells`` by type. Each appears once, in the order of the mesh."""
        wanted = np.zeros(self.cell_count, dtype=bool)
        wanted[cells] = True
        for block in self.blocks:
            rows = wanted[block.cells]
            if rows.all():
                yield block
            elif rows.any():
                yield block[np.flatnonzero(rows)]

    def nodes_of(self, cells: Indices) -> Indices:
        """The nodes of ``cells``, in increasing order."""
        used = np.zeros(self.node_count, dtype=bool)
        for block in self.blocks_of(cells):
            used[block.connectivity] = True
        return np.flatnonzero(used)

    def node_group(self, name: str) -> Indices:
        return _group(name, self.node_groups, "node", self.cell_groups, "cell")

    def cell_group(self, name: str) -> Indices:
        return _group(name, self.cell_groups, "cell", self.node_groups, "node")

    def describe_nodes(self, nodes: Indices) -> str:
        """Name some nodes for a message: how many, the first few, and the groups that hold them."""
        return _describe(nodes, "node", self.node_names, self.node_groups)

    def describe_cells(self, cells: Indices) -> str:
        """Name some cells for a message: how many, the first few, and the groups that hold them."""
        return _describe(cells, "cell", self.cell_names, self.cell_groups)


def _group(
    name: str, groups: Mapping[str, Indices], kind: str, others: Mapping[str, Indices], other_kind: str
) -> Indices:
    if name in groups:
        return groups[name]
    if name in others:
        making = worded("make a node group from it") if kind == "node" else f"make a {kind} group from it"
        remedy = f"{name} is a {other_kind} group: use it as one, or {making}"
    else:
        remedy = suggest(name, list(groups), f"{kind} groups")
    raise InputError(f"the mesh has no {kind} group {name!r}", remedy)


def _describe(members: Indices, kind: str, names: Names, groups: Mapping[str, Indices]) -> str:
    shown = ", ".join(names[member] for member in members[:4]) + (", ..." if len(members) > 4 else "")
    text = f"{kind} {shown}" if len(members) == 1 else f"{len(members)} {kind}s ({shown})"
    marked = np.zeros(names.count, dtype=bool)
    marked[members] = True
    overlaps = {name: marked[group].sum() ** 2 / max(len(group), 1) for name, group in groups.items()}
    holders = sorted((name for name in groups if overlaps[name]), key=lambda name: -overlaps[name])
    return f"{text} of group {listing(holders, 3)}" if holders else text
