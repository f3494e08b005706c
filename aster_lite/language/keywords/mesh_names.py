"""Finding in a mesh the groups, nodes and cells that a deck names."""

from collections.abc import Iterable

import numpy as np

from aster_lite.arrays import Indices
from aster_lite.errors import AsterLiteError, InputError
from aster_lite.language.keywords.declarations import MeshNames
from aster_lite.language.keywords.given import Keywords
from aster_lite.mesh import Mesh


def check_mesh_names(given: Keywords, faults: list[AsterLiteError]) -> None:
    """Add to ``faults`` each group, node or cell that is in none of the meshes of the concepts given."""
    naming = [(holder, name, declared) for holder, name, declared in given.walk() if isinstance(declared, MeshNames)]
    meshes = {mesh for concept in given.concepts() for mesh in concept.meshes()} if naming else set()
    for holder, keyword, declared in naming:
        for name in holder.items[keyword]:
            errors = [_missing(mesh, declared.of, name) for mesh in meshes]
            if errors and all(errors):
                faults.append(holder.locate(errors[0], keyword))  # type: ignore[arg-type]


def find_in_mesh(mesh: Mesh, what: str, names: Iterable[str]) -> Indices:
    """The nodes or cells that ``names`` stand for, in the order given and with repeats."""
    names = list(names)
    if what.endswith("group"):
        group = mesh.node_group if what == "node group" else mesh.cell_group
        return np.concatenate([group(name) for name in names]).astype(int)
    known = mesh.node_names if what == "node" else mesh.cell_names
    found = known.find(names)
    if found.min() < 0:
        remedy = f"its {what}s have names such as {known[0]}; a group is safer"
        raise InputError(f"the mesh has no {what} {names[int(found.argmin())]!r}", remedy)
    return found


def _missing(mesh: Mesh, what: str, name: str) -> InputError | None:
    try:
        find_in_mesh(mesh, what, [name])
    except InputError as error:
        return error
    return None
