"""The keywords that pick nodes and cells."""

from collections.abc import Mapping

import numpy as np

from aster_lite.arrays import Indices
from aster_lite.language.keywords.declarations import Keyword, MeshNames, Yes
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.mesh_names import find_in_mesh
from aster_lite.language.keywords.rules import at_least_one
from aster_lite.mesh import Mesh
from aster_lite.mesh.matching import distinct

NAMED_CELLS: dict[str, Keyword] = {
    "GROUP_MA": MeshNames("Groups of cells.", "cell group"),
    "MAILLE": MeshNames("Cells.", "cell"),
}
NAMED_NODES: dict[str, Keyword] = {
    "GROUP_NO": MeshNames("Groups of nodes.", "node group"),
    "NOEUD": MeshNames("Nodes.", "node"),
}
CELLS: dict[str, Keyword] = {"TOUT": Yes("The whole mesh."), **NAMED_CELLS}
NODES: dict[str, Keyword] = {**CELLS, **NAMED_NODES}
EXCEPTED: dict[str, Keyword] = {
    "SANS_GROUP_MA": MeshNames("Leave out the nodes of these groups of cells.", "cell group"),
    "SANS_MAILLE": MeshNames("Leave out the nodes of these cells.", "cell"),
    "SANS_GROUP_NO": MeshNames("Leave out these groups of nodes.", "node group"),
    "SANS_NOEUD": MeshNames("Leave out these nodes.", "node"),
}

SOME_NAMED_CELLS = at_least_one(*NAMED_CELLS)
SOME_NAMED_NODES = at_least_one(*NAMED_NODES)
SOME_CELLS = at_least_one(*CELLS)
SOME_NODES = at_least_one(*NODES)


def members(given: Keywords, mesh: Mesh, *keywords: str) -> Indices:
    """What ``keywords`` name, in the order written and with repeats. Undeclared keywords are passed over."""
    found = [np.zeros(0, dtype=int)]
    for keyword in keywords:
        declared = given.declaration.keywords.get(keyword)
        if isinstance(declared, MeshNames) and keyword in given:
            with given.blame(keyword):
                found.append(find_in_mesh(mesh, declared.of, given.raw(keyword)))
    return np.concatenate(found)


def cells_of(given: Keywords, mesh: Mesh) -> Indices:
    """The cells picked by TOUT, GROUP_MA and MAILLE."""
    named = members(given, mesh, *NAMED_CELLS)
    return np.arange(mesh.cell_count) if "TOUT" in given else distinct(named)


def nodes_of(given: Keywords, mesh: Mesh) -> Indices:
    """The nodes picked by the keywords of NODES, less those of EXCEPTED."""
    named = _nodes_named(given, mesh, "")
    nodes = np.arange(mesh.node_count) if "TOUT" in given else distinct(named)
    return nodes[~np.isin(nodes, _nodes_named(given, mesh, "SANS_"))]


def side_keywords(side: str, keywords: Mapping[str, Keyword] = NAMED_CELLS | NAMED_NODES) -> dict[str, Keyword]:
    """``keywords`` for one side of a link, such as GROUP_MA_1 or NOEUD_ESCL."""
    return {f"{name}_{side}": declared for name, declared in keywords.items()}


def side_nodes(given: Keywords, mesh: Mesh, side: str) -> Indices:
    """The nodes that ``side_keywords`` pick, less those that they leave out, in increasing order."""
    return np.setdiff1d(_nodes_named(given, mesh, "", f"_{side}"), _nodes_named(given, mesh, "SANS_", f"_{side}"))


def _nodes_named(given: Keywords, mesh: Mesh, prefix: str, suffix: str = "") -> Indices:
    nodes = members(given, mesh, *(prefix + name + suffix for name in NAMED_NODES))
    cells = members(given, mesh, *(prefix + name + suffix for name in NAMED_CELLS))
    return np.concatenate([nodes, mesh.nodes_of(cells)]) if len(cells) else nodes


def one_node(given: Keywords, mesh: Mesh, *keywords: str) -> int:
    """The single node that ``keywords`` name, by default GROUP_NO or NOEUD."""
    return _single(given, mesh, keywords or tuple(NAMED_NODES), "node")


def one_cell(given: Keywords, mesh: Mesh) -> int:
    return _single(given, mesh, tuple(NAMED_CELLS), "cell")


def _single(given: Keywords, mesh: Mesh, keywords: tuple[str, ...], noun: str) -> int:
    found = np.unique(members(given, mesh, *keywords))
    if len(found) != 1:
        remedy = f"name exactly one {noun} with {' or '.join(keywords)}"
        raise given.error(given.which(*keywords), f"found {len(found)} {noun}s", remedy)
    return int(found[0])
