"""The structure, as a fluid sees it: moving nodes, faces and normals."""

from dataclasses import field
from functools import cached_property

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.elements.geometry import nodal_normals
from aster_lite.frozen import frozen
from aster_lite.mesh import CellBlock
from aster_lite.mesh.topology import skin
from aster_lite.model.centres import followers
from aster_lite.model.families import Discrete
from aster_lite.model.model import Structure
from aster_lite.model.numbering import TRANSLATIONS, Numbering
from aster_lite.model.placement import Placement


@frozen(eq=False)
class Body:
    """Something that moves: where its unknowns are, where it is put and, if known, what it is made of.

    It ``is_rigid`` if it will only be given rigid motions.
    """

    name: str
    numbering: Numbering
    structure: Structure | None = None
    placement: Placement = field(default_factory=Placement)
    is_rigid: bool = False

    @cached_property
    def moves(self) -> Mask:
        """(nodes of its mesh,): whether each has a translation, or follows nodes that do."""
        everywhere = np.arange(self.numbering.mesh.node_count)
        moves = np.asarray((self.numbering.unknowns(everywhere, TRANSLATIONS) >= 0).any(axis=1))
        moves[self._followers[0]] = True
        return moves

    @cached_property
    def _followers(self) -> tuple[Indices, Sparse]:
        return followers(self.numbering)

    def points(self, dimension: int) -> Floats:
        return self.placement.points(self.numbering.mesh.coordinates)[:, :dimension]

    def blocks(self, dimension: int) -> list[CellBlock]:
        """Its cells of that dimension."""
        mesh = self.numbering.mesh
        if self.structure:
            model = self.structure.model
            blocks = list(mesh.blocks_of(np.setdiff1d(model.cells(), model.cells(family=Discrete))))
        else:
            blocks = [block[np.flatnonzero(self.moves[block.connectivity].all(axis=1))] for block in mesh.blocks]
        return [block for block in blocks if block.type.dimension == dimension and len(block)]

    def surface(self, dimension: int) -> list[CellBlock]:
        """Its thin walls and the skin of its solids, in a space of that dimension."""
        solids = [block.cells for block in self.blocks(dimension)]
        return self.blocks(dimension - 1) + (skin(self.numbering.mesh, np.concatenate(solids)) if solids else [])

    @property
    def skin_depth(self) -> float:
        """How far the wetted side of a shell may lie from its mesh."""
        sections = self.structure.properties.shells.values if self.structure else ()
        return max((section.thickness / 2 + abs(section.offset) for section in sections), default=0.0)

    def face_depths(self, cells: Indices) -> Floats:
        """(cells, 2): how far in front of each cell, and behind it, the faces of its shell lie. Others have 0."""
        if not self.structure:
            return np.zeros((len(cells), 2))
        thickness, offset = (self.structure.properties.shells.gather(cells, name) for name in ("thickness", "offset"))
        return np.nan_to_num(np.column_stack([thickness / 2 + offset, thickness / 2 - offset]))

    def untied(self, nodes: Indices) -> Indices:
        """Those of ``nodes`` that move, and whose translations take part in no support and in no tie."""
        nodes, basis = nodes[self.moves[nodes]], abs(self.numbering.constraints.basis).sign()
        alone = basis @ basis.sum(axis=0) == 1
        unknowns = self.numbering.unknowns(nodes, TRANSLATIONS)
        return nodes[(alone[unknowns] | (unknowns < 0)).all(axis=1) & (unknowns >= 0).any(axis=1)]

    def displacements(self, nodes: Indices, dimension: int) -> Sparse:
        """(nodes * dimension, unknowns): the translations of ``nodes`` in global axes, or 0 where they have none."""
        weights = self._followers[1][nodes]
        leaders = np.unique(weights.indices)
        unknowns = self.numbering.unknowns(leaders, TRANSLATIONS).ravel()
        rows = np.flatnonzero(unknowns >= 0)
        local = sparse.csr_array((np.ones(len(rows)), (rows, unknowns[rows])), (len(unknowns), self.numbering.size))
        turn = sparse.csr_array(self.placement.turn[:dimension, :3])
        return sparse.kron(weights[:, leaders], turn, format="csr") @ local

    def can_move(self, nodes: Indices, dimension: int) -> Mask:
        """(..., dimension): whether the supports let each of ``nodes``, (...), move along each axis."""
        freedom = abs(self.displacements(nodes.ravel(), dimension) @ self.numbering.constraints.basis).sum(axis=1)
        return np.asarray(freedom.reshape(*nodes.shape, dimension) > 0)

    def shell_normals(self, dimension: int) -> Floats:
        """(nodes, dimension): at each node, the normal of one cell of its thin walls, and 0 on solids.

        That cell is the first of those most parallel to the others: where a baffle meets a wall, the wall's.
        """
        points = self.points(dimension)
        normals = np.zeros_like(points)
        if blocks := self.blocks(dimension - 1):
            nodes = np.concatenate([block.connectivity.ravel() for block in blocks])
            own = np.vstack([nodal_normals(b.type, points[b.connectivity]).reshape(-1, dimension) for b in blocks])
            own /= np.maximum(np.linalg.norm(own, axis=1, keepdims=True), np.finfo(float).tiny)
            holders = sparse.csr_array((np.ones(len(nodes)), (np.arange(len(nodes)), nodes)))
            one, other = (holders @ holders.T).nonzero()
            parallel = np.bincount(one, np.abs(np.vecdot(own[one], own[other])) > 0.7)
            order = np.argsort(-parallel, kind="stable")
            held, firsts = np.unique(nodes[order], return_index=True)
            normals[held] = own[order[firsts]]
        return normals
