"""Making one mesh of two."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import count

import numpy as np

from aster_lite.arrays import Indices
from aster_lite.errors import InputError, listing
from aster_lite.journal import alarm
from aster_lite.mesh.editing import restricted
from aster_lite.mesh.mesh import CellBlock, Mesh, merged_blocks
from aster_lite.mesh.names import Names
from aster_lite.mesh.proximity import nearest_points

SAME_NODE = 1e-3  # beside the shortest side of the joint


def superposed(first: Mesh, second: Mesh) -> Mesh:
    """The nodes and cells of ``first``, then those of ``second``, all named by their rank. Nothing is merged."""
    nodes, cells = first.node_count, first.cell_count
    shifted = [CellBlock(block.type, block.cells + cells, block.connectivity + nodes) for block in second.blocks]
    return Mesh(
        np.vstack([first.coordinates, second.coordinates]),
        merged_blocks([*first.blocks, *shifted]),
        Names("N", nodes + second.node_count),
        Names("M", cells + second.cell_count),
        _both_groups(first.node_groups, second.node_groups, nodes, "node"),
        _both_groups(first.cell_groups, second.cell_groups, cells, "cell"),
        max(first.dimension, second.dimension),
    )


def glued(first: Mesh, second: Mesh, joint: Indices, facing: Indices) -> Mesh:
    """Both meshes, with the nodes of the cells ``facing`` of ``second`` replaced by those of ``joint`` of ``first``.

    The cells of ``joint`` go. The nodes that are replaced stay without a cell, so that the others keep their names.
    """
    ours, theirs = first.nodes_of(joint), second.nodes_of(facing)
    sides = [
        first.coordinates[block.connectivity[:, block.type.edges]]
        for block in first.blocks_of(joint)
        if block.type.edges
    ]
    lengths = [np.linalg.norm(np.diff(ends, axis=2), axis=-1).min() for ends in sides]
    reach = SAME_NODE * min(lengths, default=SAME_NODE * np.ptp(first.coordinates, axis=0).max())
    gaps, twins = nearest_points(first.coordinates[ours], second.coordinates[theirs])
    remedy = "mesh both sides of the joint alike, or superpose the meshes and tie them"
    if len(ours) != len(theirs):
        raise InputError(f"the joint has {len(ours)} nodes in the first mesh and {len(theirs)} in the second", remedy)
    if (apart := gaps > reach).any():
        raise InputError(
            f"the first mesh has no node within {reach:.3g} of {second.describe_nodes(theirs[apart])}", remedy
        )

    whole = superposed(first, second)
    numbers = np.arange(whole.node_count)
    numbers[theirs + first.node_count] = ours[twins]
    whole = replace(
        whole,
        blocks=tuple(replace(block, connectivity=numbers[block.connectivity]) for block in whole.blocks),
        node_groups={name: numbers[members] for name, members in whole.node_groups.items()},
    )
    kept = restricted(whole, np.setdiff1d(np.arange(whole.cell_count), joint), np.arange(whole.node_count))
    return replace(kept, cell_names=Names("M", kept.cell_count))


def _both_groups(
    first: Mapping[str, Indices], second: Mapping[str, Indices], shift: int, kind: str
) -> dict[str, Indices]:
    """A name that is taken is cut or padded to 7 characters, and gets a digit, as in Code_Aster."""
    groups, renamed = dict(first), []
    for name, members in second.items():
        new = name
        if name in first:
            candidates = (f"{name[:7]:_<7}{rank}" for rank in count())
            new = next(candidate for candidate in candidates if candidate not in groups and candidate not in second)
            renamed.append(f"{name} is {new}")
        groups[new] = members + shift
    if renamed:
        alarm(
            "GROUPS_RENAMED", f"Both meshes have {kind} groups of the same name. In the second, {listing(renamed, 20)}."
        )
    return groups
