"""The mesh of a CalculiX result file (.frd), with its shells put back on their mid-surface.

CalculiX solves a shell as a layer of solids, and writes those. It gives each node of the shell three new numbers in a
row, above those of the model: below the surface, on it and above it. That tells such a layer from a meshed solid.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, Sparse
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CELL_TYPES
from aster_lite.mesh.formats.building import MAX_COORDINATE, Labels, build_mesh, joined
from aster_lite.mesh.formats.frd import Elements, FrdFile
from aster_lite.mesh.formats.source import Source
from aster_lite.mesh.matching import components, first_equal, split_by
from aster_lite.mesh.mesh import Mesh

# The shell that a solid may stand for, and the nodes of its lower and upper faces.
_LAYERS = {
    "HEXA8": ("QUAD4", [0, 1, 2, 3], [4, 5, 6, 7]),
    "PENTA6": ("TRIA3", [0, 1, 2], [3, 4, 5]),
    "HEXA20": ("QUAD8", [0, 1, 2, 3, 8, 9, 10, 11], [4, 5, 6, 7, 16, 17, 18, 19]),
    "PENTA15": ("TRIA6", [0, 1, 2, 6, 7, 8], [3, 4, 5, 12, 13, 14]),
}
ROUNDING = 2e-5  # of the largest coordinate: the file keeps six digits


@frozen(eq=False)
class ResultMesh:
    """``means``, (nodes of the mesh, ``written`` nodes), turns the values of the file into those of the mesh.

    ``has_shells`` tells whether any were thickened.
    """

    mesh: Mesh
    written: Labels
    means: Sparse
    has_shells: bool


def read_calculix(source: Source) -> Mesh:
    return result_mesh(FrdFile(source)).mesh


def result_mesh(file: FrdFile) -> ResultMesh:
    """Each material makes a group of cells."""
    if not (file.nodes and file.elements):
        raise InputError("this .frd holds no mesh", "ask for *NODE FILE with U in the step, and run CalculiX again")
    start, (numbers, points) = file.nodes.start, file.nodes.read()
    if not len(points) or np.abs(points).max() >= MAX_COORDINATE:
        raise file.text.error(start, "these nodes have no coordinates, or absurd ones", "run CalculiX again")
    written = Labels("node", numbers, lambda _: file.text.location(start))
    solids, shells, skins = _split(file.elements, written, file)
    owners = _owners(points, skins)  # for each written node, the first of those that stand for the same node
    used = np.unique(np.concatenate([owners[piece.nodes].ravel() for piece in solids + shells]))
    counted = np.unique(joined([piece.nodes.ravel() for piece in solids] + [pair.ravel() for pair in skins]))
    rows = np.searchsorted(used, owners[counted])
    means = sparse.csr_array((1 / np.bincount(rows)[rows], (rows, counted)), shape=(len(used), len(points)))
    pieces = solids + shells
    materials = split_by(joined([piece.materials for piece in pieces]))
    mesh = build_mesh(
        means @ points,
        [(piece.type, np.searchsorted(used, owners[piece.nodes])) for piece in pieces],
        {},
        {file.materials[number]: cells for number, cells in materials.items() if file.materials.get(number)},
        numbers[used],
        joined([piece.labels for piece in pieces]),
    )
    if shells:
        count = sum(len(piece.labels) for piece in shells)
        journal.note(f"{count} solids are shells that CalculiX has thickened: they are put back on their mid-surface.")
    return ResultMesh(mesh, written, means, bool(shells))


def _split(
    elements: list[Elements], written: Labels, file: FrdFile
) -> tuple[list[Elements], list[Elements], list[Indices]]:
    """The true elements, and the shells on their lower nodes, both by node index. Also (2, nodes) facing nodes."""
    solids, shells, skins = [], [], []
    for piece in elements:
        nodes = written.resolve(piece.nodes, lambda _: file.elements_location)
        is_shell = np.zeros(len(nodes), dtype=bool)
        if piece.type.name in _LAYERS:
            name, lower, upper = _LAYERS[piece.type.name]
            is_shell = (piece.nodes[:, upper] == piece.nodes[:, lower] + 2).all(axis=1)
            is_shell &= piece.nodes.min(axis=1) > len(lower)
            if piece.type.is_linear:
                is_shell &= (written.lookup.find(piece.nodes[:, lower] + 1) < 0).all(axis=1)
            if is_shell.any():
                own = nodes[is_shell]
                shells.append(
                    Elements(CELL_TYPES[name], piece.labels[is_shell], piece.materials[is_shell], own[:, lower])
                )
                skins.append(np.stack([own[:, lower].ravel(), own[:, upper].ravel()]))
        if not is_shell.all():
            solids.append(Elements(piece.type, piece.labels[~is_shell], piece.materials[~is_shell], nodes[~is_shell]))
    facing = np.hstack([np.empty((2, 0), dtype=int), *skins])
    # The numbers below the new ones are those of the shell's own nodes, of which a fold takes several times three.
    if shells and 4 * written.labels[facing].min() <= len(np.unique(facing[0])) + 4:
        return [replace(piece, nodes=written.lookup.find(piece.nodes)) for piece in elements], [], []
    return solids, shells, skins


def _owners(points: Floats, skins: list[Indices]) -> Indices:
    """At a fold or a change of thickness, one node has several pairs, which have the same middle."""
    lower, upper = np.unique(np.hstack([np.empty((2, 0), dtype=int), *skins]), axis=1)
    if not len(lower):
        return np.arange(len(points))
    thickness = np.linalg.norm(points[upper] - points[lower], axis=1).min()
    reach = min(ROUNDING * np.abs(points).max(), thickness / 4)
    one, other = KDTree((points[lower] + points[upper]) / 2).query_pairs(reach, output_type="ndarray").T
    labels = components(len(points), np.append(lower, lower[one]), np.append(upper, lower[other]))
    return first_equal(labels)
