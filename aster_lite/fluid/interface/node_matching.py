"""Carrying the displacements of structures to the wall of a fluid, which may have a mesh of its own."""

from collections.abc import Sequence
from dataclasses import field, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.fluid.interface.body import Body
from aster_lite.fluid.interface.projection import across_fluid, interpolate
from aster_lite.fluid.interface.wall import Wall
from aster_lite.fluid.interface.wall_interface import WallInterface
from aster_lite.frozen import frozen
from aster_lite.mesh.proximity import close_pairs, nearest_points
from aster_lite.model.fields import Field
from aster_lite.model.model import Structure
from aster_lite.model.numbering import TRANSLATIONS, Numbering


@frozen
class Matching:
    """How wall nodes find their displacement.

    Either they copy that of a node within ``tolerance``, or they ``interpolate`` it on the structure's
    surface. With ``both_sides`` a node is copied twice, for a thin wall whose nodes are doubled.
    """

    tolerance: float
    both_sides: bool = False
    interpolate: bool = False


@frozen(eq=False)
class Transfer:
    """From the nodes of ``body`` to those of the fluid's mesh.

    ``gaps`` is, for each wall node, how far its displacement comes from, and infinite if none does.
    ``misled`` counts the wall nodes that copy another node than their nearest, and ``doubtful`` those that are
    about as near to the body as the wall that faces them. ``rivals`` is (2, pairs): a node of the body that is
    copied, and another that is as near to the wall node.
    """

    body: Body
    matrix: Sparse
    gaps: Floats
    shares_nodes: bool = False
    misled: int = 0
    doubtful: int = 0
    rivals: Indices = field(default_factory=lambda: np.zeros((2, 0), dtype=int))

    def carry(self, source: Field, nodes: Indices, dimension: int) -> Floats:
        """(nodes, dimension, steps): the translations of ``source``, in global axes."""
        rows = self.matrix[nodes]
        used = np.unique(rows.indices)
        motions = self.body.placement.motions(source, used)[:, :dimension]
        steps = source.values.shape[1]
        return (rows[:, used] @ motions.reshape(len(used), dimension * steps)).reshape(len(nodes), dimension, steps)


def transfer(body: Body, fluid: Structure, cells: Indices, matching: Matching) -> Transfer:
    """Serve the nodes of the wall's ``cells`` from ``body``. Nodes that the two share need no search."""
    mesh, wall = fluid.mesh, fluid.mesh.nodes_of(cells)
    shares = body.numbering.mesh is mesh and body.placement.is_trivial and bool(body.moves[wall].any())
    own = body.moves if shares else np.zeros(mesh.node_count, dtype=bool)
    shape = (mesh.node_count, body.numbering.mesh.node_count)
    matrix = sparse.csr_array((np.ones(own.sum()), (np.flatnonzero(own),) * 2), shape)
    gaps, wanting = np.where(own[wall], 0.0, np.inf), wall[~own[wall]]
    if not len(wanting) or (shares and not matching.both_sides and not matching.interpolate):
        return Transfer(body, matrix, gaps, shares)
    if matching.interpolate:
        found = _interpolated(body, fluid, cells, wanting, matching.tolerance)
    else:
        found = _copied(body, mesh.coordinates[wanting, : fluid.model.dimension], matching)
    gaps[~own[wall]] = found.gaps
    rows = sparse.eye_array(mesh.node_count, format="csc")[:, wanting]
    return replace(found, matrix=(matrix + rows @ found.matrix).tocsr(), gaps=gaps, shares_nodes=shares)


def _interpolated(body: Body, fluid: Structure, cells: Indices, nodes: Indices, tolerance: float) -> Transfer:
    """A row for each of ``nodes``. A wall that only faces the body, across a thin gap, gets nothing."""
    dimension = fluid.model.dimension
    if not (surface := body.surface(dimension)):
        return Transfer(body, sparse.csr_array((len(nodes), len(body.moves))), np.full(len(nodes), np.inf))
    points = body.points(dimension)
    matrix, gaps = interpolate(points, surface, fluid.mesh.coordinates[nodes, :dimension], tolerance, body.skin_depth)
    if not len(served := np.flatnonzero(np.isfinite(gaps))):
        return Transfer(body, matrix, gaps)
    across, doubtful = across_fluid(fluid, cells, nodes[served], matrix[served] @ points)
    gaps[served[across]] = np.inf
    matrix = (sparse.diags_array(1.0 * np.isfinite(gaps)) @ matrix).tocsr()
    return Transfer(body, matrix, gaps, doubtful=int(doubtful.sum()))


def _copied(body: Body, targets: Floats, matching: Matching) -> Transfer:
    """Code_Aster's rule, with a row for each of ``targets``.

    Each node of a body that stays in place serves the first wall node within the tolerance, or the first
    two, and the last to serve a wall node wins. For a body that is moved, each wall node takes its nearest.
    """
    nodes = np.flatnonzero(body.moves)
    points = body.points(targets.shape[1])[nodes]
    least, sources = nearest_points(points, targets, matching.tolerance)
    sources[np.isinf(least)] = -1
    pairs = close_pairs(points, targets, matching.tolerance)
    if body.placement.is_trivial:
        pairs = pairs[np.lexsort((pairs["j"], pairs["i"]))]
        turn = np.arange(len(pairs)) - np.searchsorted(pairs["i"], pairs["i"])
        served = pairs[turn <= matching.both_sides]
        sources[:] = -1
        np.maximum.at(sources, served["j"], served["i"])
    rows = np.flatnonzero(sources >= 0)
    gaps = np.full(len(targets), np.inf)
    gaps[rows] = np.linalg.norm(targets[rows] - points[sources[rows]], axis=1)
    misled = int(np.sum(gaps[rows] > least[rows] + 1e-6 * matching.tolerance))
    matrix = sparse.csr_array((np.ones(len(rows)), (rows, nodes[sources[rows]])), (len(targets), len(body.moves)))
    tied = pairs[
        (np.abs(pairs["v"] - gaps[pairs["j"]]) <= 1e-6 * matching.tolerance) & (pairs["i"] != sources[pairs["j"]])
    ]
    return Transfer(body, matrix, gaps, misled=misled, rivals=nodes[np.stack([sources[tied["j"]], tied["i"]])])


def nearest_bodies(bodies: Sequence[Body], points: Floats) -> tuple[Floats, Indices]:
    """For each point, the distance to the nearest node that moves, and the rank of the body that has it."""
    clouds = [body.points(points.shape[1])[body.moves] for body in bodies]
    distances, found = nearest_points(np.vstack(clouds), points)
    return distances, np.searchsorted(np.cumsum([len(cloud) for cloud in clouds]), found, side="right")


@frozen(eq=False)
class WallMotion:
    """The transfers of several bodies to the ``cells`` of a fluid's wall."""

    fluid: Structure
    cells: Indices
    transfers: tuple[Transfer, ...]

    @classmethod
    def of(cls, bodies: Sequence[Body], fluid: Structure, cells: Indices, matching: Matching) -> "WallMotion":
        return cls(fluid, cells, tuple(transfer(body, fluid, cells, matching) for body in bodies))

    @cached_property
    def nodes(self) -> Indices:
        return self.fluid.mesh.nodes_of(self.cells)

    @cached_property
    def gaps(self) -> Floats:
        return np.min([each.gaps for each in self.transfers], axis=0)

    @cached_property
    def served(self) -> Mask:
        """(bodies, wall nodes)."""
        return np.stack([np.isfinite(each.gaps) for each in self.transfers])

    def overlap(self) -> tuple[Indices, Indices]:
        """The wall cells that lie wholly on several bodies, and the ranks of these bodies."""
        cells, bodies = [], np.zeros(len(self.transfers), dtype=bool)
        for block in self.fluid.mesh.blocks_of(self.cells):
            covers = np.asarray(self.served[:, np.searchsorted(self.nodes, block.connectivity)].all(axis=2))
            twice = covers.sum(axis=0) > 1
            cells.append(block.cells[twice])
            bodies |= covers[:, twice].any(axis=1)
        return np.concatenate(cells), np.flatnonzero(bodies)

    def interfaces(self, wall: Wall) -> list[WallInterface]:
        """That of each body with ``wall``, which holds our cells. Linked bodies share the nodes where they meet."""
        shares = sparse.diags_array(1 / self._holders(wall.nodes), format="csr")
        margin = 1e-6 * np.ptp(wall.mesh.coordinates[wall.nodes], axis=0).max()
        return [
            WallInterface(
                each.body,
                wall,
                self.cells,
                shares @ each.matrix[wall.nodes],
                np.unique(each.matrix[self.nodes].indices),
                2 * each.gaps[np.isfinite(each.gaps)].max(initial=0) + margin,
            )
            for each in self.transfers
        ]

    def carry(self, sources: Sequence[Field]) -> Field:
        """The shapes of each body in turn, on the boundary of the fluid.

        Where linked bodies meet, a wall node follows their mean, so that it moves as both do and not twice as far.
        """
        mesh, dimension = self.fluid.mesh, self.fluid.model.dimension
        nodes = mesh.nodes_of(self.fluid.model.cells(boundary=True))
        parts = [each.carry(source, nodes, dimension) for each, source in zip(self.transfers, sources, strict=True)]
        values = np.concatenate(parts, axis=2) / self._holders(nodes).reshape(-1, 1, 1)
        numbering = Numbering.build(mesh, [(nodes, TRANSLATIONS[:dimension])])
        return Field(numbering, values.reshape(numbering.size, -1))

    def _holders(self, nodes: Indices) -> Indices:
        """(nodes,): how many bodies move each, and at least 1."""
        return np.maximum(sum(np.diff(each.matrix.indptr)[nodes] > 0 for each in self.transfers), 1)
