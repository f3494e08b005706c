"""FORCE_NODALE."""

from collections.abc import Sequence

import numpy as np

from aster_lite.journal import alarm
from aster_lite.language.keywords.declarations import Block, Keyword, Real
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one
from aster_lite.model.fields import Field
from aster_lite.model.loads.forces import NodalForces
from aster_lite.model.numbering import MOTIONS, Numbering

from .._shared.places import NAMED_NODES, SOME_NAMED_NODES, members
from ._imposed import VALUE, Sampler, constant
from ._relations import frame_of

FORCES, MOMENTS = ("FX", "FY", "FZ"), ("MX", "MY", "MZ")


def nodal_force_block(value: Keyword = VALUE) -> Block:
    return Block(
        "Forces and moments on each node, per radian in AXIS. The last value given to a component of a node wins.",
        {
            **NAMED_NODES,
            **dict.fromkeys(FORCES + MOMENTS, value),
            "ANGL_NAUT": Real(
                "The axes of all those of the node: degrees about z, the new y and the new x.", sizes=(1, 2, 3)
            ),
        },
        [SOME_NAMED_NODES, at_least_one(*FORCES, *MOMENTS)],
        many=True,
    )


def nodal_forces(parts: Sequence[Keywords], numbering: Numbering, sample: Sampler = constant) -> NodalForces:
    """Each node has one set of axes, the last given to it. A zero may fall on a component that a node lacks."""
    mesh = numbering.mesh
    local, last = np.zeros((mesh.node_count, 6)), np.full(mesh.node_count, -1)
    axes, axes_given = np.array([frame_of(given) for given in parts]), np.zeros((mesh.node_count, 6), dtype=int)
    for rank, given in enumerate(parts):
        nodes = members(given, mesh, *NAMED_NODES)
        last[nodes] = rank
        for column, keyword in enumerate(FORCES + MOMENTS):
            if keyword in given:
                local[nodes, column], axes_given[nodes, column] = sample(given[keyword], mesh.coordinates[nodes]), rank
    vector = np.zeros(numbering.size)
    for rank, given in enumerate(parts):
        nodes = np.flatnonzero(last == rank)
        is_turned = (axes != axes[rank]).any(axis=(1, 2))[axes_given[nodes]] & (local[nodes] != 0)
        if is_turned.any():
            alarm(
                "FORCE_AXES_MIXED",
                f"As in Code_Aster, the axes of line {given.location().line} also apply to the components given "
                f"earlier to {mesh.describe_nodes(nodes[is_turned.any(axis=1)])}. Put forces that have different axes "
                "in different loads.",
            )
        components = (local[nodes].reshape(-1, 2, 3) @ axes[rank]).reshape(-1, 6).T
        for keyword, name, values in zip(FORCES + MOMENTS, MOTIONS, components, strict=True):
            if values.any():
                with given.blame(keyword):
                    vector[numbering.require(nodes[values != 0], name)] = values[values != 0]
    return NodalForces(Field(numbering, vector))
