"""Passing meshes to and from meshio, which knows the formats of other programs."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from aster_lite import files
from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError, UnsupportedError, listing, suggest
from aster_lite.mesh.cells import CELL_TYPES, CellType
from aster_lite.mesh.formats.building import build_mesh, joined, node_order
from aster_lite.mesh.matching import distinct, split_by
from aster_lite.mesh.mesh import Mesh

_MAX_TAGS = 1000
_WRITING_OPTIONS: dict[str, dict[str, object]] = {
    "vtu": {"file_format": "vtu"},
    "xdmf": {"file_format": "xdmf", "data_format": "XML"},  # one file, with no HDF5 file beside it
    "gmsh": {"file_format": "gmsh22", "binary": True},
}
_SHAPES = {
    "POI": "vertex",
    "SEG": "line",
    "TRIA": "triangle",
    "QUAD": "quad",
    "TETRA": "tetra",
    "PENTA": "wedge",
    "PYRAM": "pyramid",
    "HEXA": "hexahedron",
}
_NODE_ORDERS = {
    "PENTA": node_order("1 2 3 4 5 6  7 8 9 13 14 15 10 11 12  16 17 18"),
    "HEXA": node_order("1 2 3 4 5 6 7 8  9 10 11 12 17 18 19 20 13 14 15 16  25 23 22 24 21 26 27"),
}


def _meshio_name(cell_type: CellType) -> str:
    return _SHAPES[cell_type.shape] + ("" if cell_type.is_linear else str(cell_type.node_count))


_MESHIO_TYPES = {_meshio_name(cell_type): cell_type for cell_type in CELL_TYPES.values()}


def _meshio_order(cell_type: CellType) -> list[int]:
    return _NODE_ORDERS.get(cell_type.shape, list(range(13)))[: cell_type.node_count]


def import_meshio() -> Any:
    """Import meshio, and complete its tables: its formats know some cells that its mesh class lacks."""
    import meshio
    from meshio._common import num_nodes_per_cell
    from meshio._mesh import topological_dimension

    for cell_type in CELL_TYPES.values():
        topological_dimension.setdefault(_meshio_name(cell_type), cell_type.dimension)
        num_nodes_per_cell.setdefault(_meshio_name(cell_type), cell_type.node_count)
    return meshio


def to_meshio(mesh: Mesh) -> Any:
    """A ``meshio.Mesh`` with 3D points, a block for each of ``mesh.blocks``, and the groups as sets."""
    cells = [
        (_meshio_name(block.type), block.connectivity[:, np.argsort(_meshio_order(block.type))])
        for block in mesh.blocks
    ]
    cell_sets = {
        name: [np.flatnonzero(np.isin(block.cells, members)) for block in mesh.blocks]
        for name, members in mesh.cell_groups.items()
    }
    return import_meshio().Mesh(mesh.coordinates, cells, point_sets=dict(mesh.node_groups), cell_sets=cell_sets)


def from_meshio(other: Any) -> Mesh:
    """Convert a ``meshio.Mesh``. Its sets become groups, and so does each value of its integer cell data."""
    if unknown := {block.type for block in other.cells} - set(_MESHIO_TYPES):
        raise UnsupportedError(
            f"the mesh has cells of type {listing(sorted(unknown))}", "mesh it with linear or quadratic cells"
        )
    pieces = [
        (_MESHIO_TYPES[block.type], np.asarray(block.data)[:, _meshio_order(_MESHIO_TYPES[block.type])])
        for block in other.cells
        if len(block.data)
    ]
    points = np.asarray(other.points)
    if len(points) and points.shape[1:] not in ((1,), (2,), (3,)):
        raise InputError(f"the coordinates have the shape {points.shape}", "give 2 or 3 for each node")
    node_groups = {name: _members(name, members, len(points)) for name, members in other.point_sets.items()}
    return build_mesh(points, pieces, node_groups, _cell_groups(other))


def from_cell_lists(points: Any, cells: Mapping[str, Any]) -> Mesh:
    """From coordinates, and the connectivity of each type of cell under our name for it or under meshio's."""
    pieces = []
    for name, nodes in cells.items():
        if not (cell_type := CELL_TYPES.get(name) or _MESHIO_TYPES.get(name)):
            raise InputError(
                f"there is no type of cell {name!r}", suggest(name, [*CELL_TYPES, *_MESHIO_TYPES], "types")
            )
        table = np.asarray(nodes)
        if table.dtype.kind not in "iu" or table.shape[1:] != (cell_type.node_count,):
            message = f"the {name} cells are {table.dtype} of shape {table.shape}"
            raise InputError(message, f"give integers of shape (cells, {cell_type.node_count})")
        pieces.append((cell_type, table if name in CELL_TYPES else table[:, _meshio_order(cell_type)]))
    if np.shape(points)[1:] not in ((2,), (3,)):
        raise InputError(f"the coordinates have the shape {np.shape(points)}", "give 2 or 3 for each node")
    return build_mesh(np.array(points, dtype=float), pieces, {}, {})


def _members(name: str, members: Any, count: int) -> Indices:
    indices = np.asarray([] if members is None else members, dtype=np.intp).ravel()
    if len(indices) and not 0 <= indices.min() <= indices.max() < count:
        raise InputError(f"the set {name} has members that the mesh lacks", "export the mesh again")
    return distinct(indices)


def _cell_groups(other: Any) -> dict[str, Indices]:
    sizes = [len(block.data) for block in other.cells]
    offsets = np.cumsum([0, *sizes])
    groups: dict[str, Indices] = {}
    for key, parts in other.cell_data.items():
        tags = joined([np.asarray(part) for part in parts])
        if tags.dtype.kind in "iu" and tags.ndim == 1 and len(np.unique(tags)) <= _MAX_TAGS:
            groups |= {f"{key.replace(':', '_')}_{tag}": members for tag, members in split_by(tags).items()}
    for name, parts in other.cell_sets.items():
        if not name.startswith("gmsh:"):
            blocks = zip(parts, sizes, offsets, strict=False)
            groups[name] = joined([_members(name, part, size) + offset for part, size, offset in blocks])
    return groups


def _in_xml(name: str) -> str:
    """meshio puts names in its XML as they are, and writes it in the encoding of the locale. So they go as ASCII."""
    from html import escape

    return escape(name).encode("ascii", "xmlcharrefreplace").decode()


def write_for_viewer(
    mesh: Mesh, path: Path, format: str, arrays: Mapping[str, Floats] | None = None, group_prefix: str = ""
) -> None:
    """Write "vtu", "xdmf" or "gmsh", with ``arrays`` of nodal values.

    Each group is an array that holds 1 on its members. A Gmsh file gets no group.
    """
    other = to_meshio(replace(mesh, node_groups={}, cell_groups={}))
    point_data, cell_data = dict(arrays or {}), {}
    if format == "gmsh":
        untagged = [np.ones(len(block), dtype=int) for block in mesh.blocks]
        cell_data = {"gmsh:physical": untagged, "gmsh:geometrical": untagged}
    else:
        for name, nodes in mesh.node_groups.items():
            point_data[group_prefix + name] = np.isin(np.arange(mesh.node_count), nodes).astype(np.int32)
        for name, cells in mesh.cell_groups.items():
            cell_data[group_prefix + name] = [np.isin(block.cells, cells).astype(np.int32) for block in mesh.blocks]
    spell = _in_xml if format == "vtu" else str
    other.point_data = {spell(name): values for name, values in point_data.items()}
    other.cell_data = {spell(name): values for name, values in cell_data.items()}
    with files.replacing(path) as scratch:
        other.write(scratch, **_WRITING_OPTIONS[format])
