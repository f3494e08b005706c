"""Ties: relations that make some nodes follow the motion of others.

A node's motion is its translation u and its rotation t, six values. A tie is a sum of ``Terms``, equal to zero.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.errors import InputError, listing
from aster_lite.frozen import frozen
from aster_lite.model.constraints.relations import Constraints
from aster_lite.model.numbering import MOTIONS, Numbering

IN_PLANE = np.isin(MOTIONS, ("DX", "DY", "DRZ"))
TRANSLATION, ROTATION = np.eye(6)[:3], np.eye(6)[3:]
"""The rows that pick u and t in a motion."""
ROUND_OFF = 1e-12


@frozen(eq=False)
class Terms:
    """Term k adds ``matrices[k] @ (the values at nodes[k])`` to the relations of tie ``ties[k]``.

    ``matrices`` is (terms, relations of a tie, components), or one matrix for all.
    """

    ties: Indices
    nodes: Indices
    matrices: Floats

    @classmethod
    def at(cls, nodes: Indices, matrices: Floats) -> "Terms":
        """A tie for each node."""
        return cls(np.arange(len(nodes)), nodes, matrices)

    @classmethod
    def interpolated(cls, weights: Sparse, matrices: Floats) -> "Terms":
        """A tie for each row of ``weights``, (ties, nodes), with its own matrix or with the same for all."""
        entries = weights.tocoo()
        each = np.broadcast_to(matrices, (weights.shape[0], *matrices.shape[-2:]))
        return cls(entries.row, entries.col, entries.data[:, None, None] * each[entries.row])


def tied(numbering: Numbering, terms: Sequence[Terms], names: Sequence[str] = MOTIONS) -> Constraints:
    """The relations that ``terms`` add up to. In a plane model, components that leave the plane count as zero."""
    ties, nodes = (np.concatenate([getattr(part, name) for part in terms]) for name in ("ties", "nodes"))
    matrices = np.concatenate([np.broadcast_to(p.matrices, (len(p.nodes), *p.matrices.shape[-2:])) for p in terms])
    if is_plane(numbering):
        matrices = matrices * ~np.isin(names, np.compress(~IN_PLANE, MOTIONS))
    for rank, name in enumerate(names):
        numbering.require(nodes[matrices[..., rank].any(axis=1)], name)
    term, relation, component = np.nonzero(matrices)
    rows, columns = ties[term] * matrices.shape[1] + relation, numbering.unknowns(nodes, names)[term, component]
    shape = (rows.max(initial=-1) + 1, numbering.size)
    matrix = sparse.csr_array((matrices[term, relation, component], (rows, columns)), shape)
    matrix.eliminate_zeros()
    matrix = matrix[np.flatnonzero(np.diff(matrix.indptr))]
    return Constraints(matrix, np.zeros(matrix.shape[0]))


def is_plane(numbering: Numbering) -> bool:
    return "DZ" not in numbering.components


def levers(arms: Floats) -> Floats:
    """(..., 6, 6): from the motion of a rigid body at a point, to its motion at the end of ``arms``, (..., 3)."""
    matrices = np.tile(np.eye(6), (*arms.shape[:-1], 1, 1))
    matrices[..., :3, 3:] = np.cross(np.eye(3), arms[..., None, :]).mT
    return matrices


def rigid_pairs(numbering: Numbering, leaders: Indices, followers: Indices) -> Constraints:
    """Each of ``followers`` is joined to its leader by a rigid arm."""
    arms = numbering.mesh.coordinates[followers] - numbering.mesh.coordinates[leaders]
    return tied(numbering, [Terms.at(followers, np.eye(6)), Terms.at(leaders, -levers(arms))])


def carried_by_shells(numbering: Numbering, nodes: Indices, weights: Sparse) -> Constraints:
    """``nodes`` translate with the rigid fibres of shells, whose feet the rows of ``weights`` interpolate."""
    points = numbering.mesh.coordinates
    feet = Terms.interpolated(weights, -levers(points[nodes] - weights @ points)[:, :3])
    return tied(numbering, [Terms.at(nodes, TRANSLATION), feet])


def turning_with_solid(numbering: Numbering, nodes: Indices, fibres: Floats, stretch: Sparse) -> Constraints:
    """The ``nodes`` of a shell turn as their ``fibres`` do in a solid. They stay free to turn about them.

    ``stretch``, (nodes, nodes of the mesh), gives the displacement of the top of a fibre less that of its bottom.
    """
    across = np.linalg.svd(fibres[:, None])[2][:, 1:]
    across[np.abs(across) < ROUND_OFF] = 0.0
    turns = np.cross(across, fibres[:, None]) / np.sum(fibres**2, axis=1)[:, None, None]
    return tied(numbering, [Terms.at(nodes, across @ ROTATION), Terms.interpolated(stretch, -turns @ TRANSLATION)])


def best_fit(numbering: Numbering, node: int, imposed: Mask, others: Indices, weights: Floats) -> Constraints:
    """The ``imposed`` components of ``node``, (6,), are those of the rigid motion that best fits ``others``.

    ``weights``, (others, 6), are those of the squared misses. A rotation counts times the mean distance to the node.
    A force on the node is thus spread over the others, which are not stiffened.
    """
    arms = numbering.mesh.coordinates[others] - numbering.mesh.coordinates[node]
    length = np.linalg.norm(arms, axis=1).mean() or 1.0
    if is_plane(numbering):
        imposed, weights = imposed & IN_PLANE, weights * IN_PLANE
    roots = np.sqrt(weights)
    design = (roots[..., None] * levers(arms / length)).reshape(-1, 6)
    inverse = np.linalg.pinv(design, rcond=1e-6)
    if (loose := imposed & (np.abs(inverse @ design - np.eye(6)).max(axis=1) > 1e-5)).any():
        where = numbering.mesh.describe_nodes
        raise InputError(
            f"{listing(np.compress(loose, MOTIONS))} at {where(np.array([node]))} is not set by {where(others)}",
            "follow three nodes that are not in line, or more of their components",
        )
    fit = inverse.reshape(6, -1, 6).transpose(1, 0, 2) * roots[:, None]
    fit[np.abs(fit) < ROUND_OFF] = 0.0
    scales = np.repeat([1.0, length], 3)
    followed = Terms(np.zeros(len(others), dtype=int), others, -(fit * scales / scales[:, None])[:, imposed])
    return tied(numbering, [Terms.at(np.array([node]), np.eye(6)[imposed]), followed])
