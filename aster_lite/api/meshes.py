"""Meshes from arrays."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from aster_lite.arrays import Indices
from aster_lite.commands._python.concept import Concept
from aster_lite.errors import InputError
from aster_lite.language.study import concepts
from aster_lite.mesh import Mesh
from aster_lite.mesh.formats import from_meshio
from aster_lite.mesh.formats.exchange import from_cell_lists
from aster_lite.mesh.matching import distinct

if TYPE_CHECKING:
    import meshio


def make_mesh(
    points: "ArrayLike | meshio.Mesh",
    cells: Mapping[str, ArrayLike] | None = None,
    *,
    cell_groups: Mapping[str, ArrayLike] | None = None,
    node_groups: Mapping[str, ArrayLike] | None = None,
) -> Concept:
    """A mesh from a ``meshio.Mesh``, or from (nodes, 2 or 3) ``points`` and ``cells``.

    ``cells`` maps a type to (cells, nodes) indices from 0. A type is one of Code_Aster's, such as ``"TETRA10"``, with
    its order of nodes, or one of meshio's, such as ``"tetra10"``, with meshio's. Groups hold indices of nodes, or of
    cells counted in the order given.
    """
    if not (hasattr(points, "cells") if cells is None else isinstance(cells, Mapping)):
        raise InputError("the cells are missing, or not by type", "give a meshio.Mesh, or points and {'TRIA3': ...}")
    mesh = from_meshio(points) if cells is None else from_cell_lists(points, cells)
    return Concept(concepts.Concept("mesh", "maillage", with_groups(mesh, cell_groups or {}, node_groups or {})))


def with_groups(mesh: Mesh, cell_groups: Mapping[str, ArrayLike], node_groups: Mapping[str, ArrayLike]) -> Mesh:
    def checked(groups: Mapping[str, ArrayLike], count: int) -> dict[str, Indices]:
        arrays = {name: np.ravel(members) for name, members in groups.items()}
        for name, members in arrays.items():
            if members.dtype.kind not in "iu" or not len(members) or members.min() < 0 or members.max() >= count:
                raise InputError(
                    f"the group {name} is empty or has a wrong member", f"give integers from 0 to {count - 1}"
                )
        return {name: distinct(members) for name, members in arrays.items()}

    return replace(
        mesh,
        cell_groups={**mesh.cell_groups, **checked(cell_groups, mesh.cell_count)},
        node_groups={**mesh.node_groups, **checked(node_groups, mesh.node_count)},
    )
