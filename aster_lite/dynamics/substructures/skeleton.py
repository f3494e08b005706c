"""The skeleton: a mesh of the placed substructures, to carry the results of the whole."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.dynamics.substructures.linking import LinkedModel
from aster_lite.frozen import frozen
from aster_lite.mesh import CellBlock, Mesh, Names
from aster_lite.mesh.matching import components, first_equal
from aster_lite.model.fields import Field
from aster_lite.model.numbering import MOTIONS, Numbering


@frozen(eq=False, kw_only=True)
class Skeleton(Mesh):
    """Its nodes are, in order, the ``sources`` of each substructure of ``model``."""

    model: LinkedModel
    sources: Mapping[str, Indices]

    @classmethod
    def of(cls, model: LinkedModel, cells: Mapping[str, Indices]) -> "Skeleton":
        """From some ``cells`` of some substructures. Each substructure becomes a group of cells."""
        sources, groups = {}, {}
        pieces: dict[str, list[CellBlock]] = {}
        node_count = cell_count = 0
        for name in (name for name in model.substructures if name in cells):
            mesh, chosen = model[name].part.mesh, np.unique(cells[name])
            sources[name], groups[name] = mesh.nodes_of(chosen), cell_count + np.arange(len(chosen))
            for block in mesh.blocks_of(chosen):
                numbers = cell_count + np.searchsorted(chosen, block.cells)
                nodes = node_count + np.searchsorted(sources[name], block.connectivity)
                pieces.setdefault(block.type.name, []).append(CellBlock(block.type, numbers, nodes))
            node_count, cell_count = node_count + len(sources[name]), cell_count + len(chosen)
        blocks = tuple(
            CellBlock(same[0].type, np.hstack([b.cells for b in same]), np.vstack([b.connectivity for b in same]))
            for same in pieces.values()
        )
        points = np.vstack([model[name].points(nodes) for name, nodes in sources.items()])
        dimension = 3 if points[:, 2].any() else max(model[name].part.mesh.dimension for name in sources)
        names = Names("NO", node_count), Names("MA", cell_count)
        return cls(points, blocks, *names, {}, groups, dimension, model=model, sources=sources)

    def nodes_from(self, name: str, nodes: Indices) -> Indices:
        """Our numbers for ``nodes`` of a substructure, and -1 for those that we lack."""
        numbers, start = np.full(self.model[name].part.mesh.node_count, -1), 0
        for other, sources in self.sources.items():
            if other == name:
                numbers[sources] = start + np.arange(len(sources))
            start += len(sources)
        return numbers[nodes]

    def welded(self) -> "Skeleton":
        """The cells on both sides of each link share their nodes. Every node keeps its name."""
        linked = [[self.nodes_from(side.substructure, side.nodes) for side in link] for link in self.model.links]
        pairs = np.hstack([np.zeros((2, 0), dtype=int), *linked])
        kept = first_equal(components(self.node_count, *pairs[:, (pairs >= 0).all(axis=0)]))
        return replace(
            self, blocks=tuple(replace(block, connectivity=kept[block.connectivity]) for block in self.blocks)
        )

    @cached_property
    def numbering(self) -> Numbering:
        present = np.vstack(
            [
                self.model[name].placement.reach(self.model[name].part.numbering.unknowns(nodes, MOTIONS) >= 0)
                for name, nodes in self.sources.items()
            ]
        )
        carriers = [(np.flatnonzero(column), [name]) for name, column in zip(MOTIONS, present.T, strict=True)]
        return Numbering.build(self, [carrier for carrier in carriers if len(carrier[0])])

    def restore(self, amplitudes: Floats) -> Field:
        """The motion, in global axes, for (unknowns of the model, steps) ``amplitudes``."""
        motions = []
        for name, nodes in self.sources.items():
            placed = self.model[name]
            own = Field(placed.shapes.space, placed.shapes.values @ amplitudes[self.model.rows[name]])
            motions.append(placed.placement.motions(own, nodes))
        present = self.numbering.unknowns(np.arange(self.node_count), MOTIONS) >= 0
        return Field(self.numbering, np.concatenate(motions)[present])
