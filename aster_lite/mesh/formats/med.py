"""Reading a mesh from a MED file, versions 2.2 to 4."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from aster_lite import files, journal
from aster_lite.arrays import Indices
from aster_lite.errors import InputError, UnsupportedError, listing, suggest
from aster_lite.mesh.cells import CELL_TYPES, CellType
from aster_lite.mesh.formats.building import (
    ASTER_GROUP_NAME_LENGTH,
    as_one_word,
    build_mesh,
    joined,
    node_order,
    with_aster_names,
)
from aster_lite.mesh.formats.hdf5 import DAMAGED, Folder, opened
from aster_lite.mesh.formats.source import Source
from aster_lite.mesh.matching import split_by
from aster_lite.mesh.mesh import Mesh

NAME_WIDTH = 16
GROUP_NAME_WIDTH = 80


# MED's volume cells are the mirror images of ours. A cell with fewer nodes takes the start of the list.
_NODE_ORDERS = {
    "TETRA": node_order("1 3 2 4  7 6 5 8 10 9"),
    "PYRAM": node_order("1 4 3 2 5  9 8 7 6 10 13 12 11"),
    "PENTA": node_order("1 3 2 4 6 5  9 8 7 13 15 14 12 11 10  18 17 16"),
    "HEXA": node_order("1 4 3 2 5 8 7 6  12 11 10 9 17 20 19 18 16 15 14 13  21 25 24 23 22 26 27"),
}


def med_name(cell_type: CellType) -> str:
    """Three characters, such as HE8 and H20."""
    count = str(cell_type.node_count)
    return cell_type.shape[: 3 - len(count)] + count


def med_code(cell_type: CellType) -> int:
    """Cells are numbered by increasing code."""
    return 100 * cell_type.dimension + cell_type.node_count


def med_order(cell_type: CellType) -> list[int]:
    """For each of our nodes, its rank in MED's cell."""
    return _NODE_ORDERS.get(cell_type.shape, list(range(9)))[: cell_type.node_count]


def read_med(source: Source, name: str | None = None) -> Mesh:
    """Read the mesh called ``name``, or else the first. Fields are not read."""
    with opened(source) as root:
        if "ENS_MAA" not in root or not (root / "ENS_MAA").names():
            raise InputError("this HDF5 file holds no MED mesh", "give the file that holds the mesh")
        key = _choose(root / "ENS_MAA", name)
        header = root / "ENS_MAA" / key
        if header.integer("TYP", 0) != 0:
            raise UnsupportedError("the MED mesh is a structured grid", "export it as an unstructured mesh")
        if header.integer("REP", 0) in (1, 2):
            raise UnsupportedError(
                "the MED mesh has cylindrical or spherical coordinates", "export it with Cartesian ones"
            )
        if "NOE" in header:  # version 2
            return _mesh(
                header,
                header / "FAS" if "FAS" in header else None,
                header.integer("ESP", header.integer("DIM")),
            )
        if not (steps := header.names()):
            raise InputError("the MED mesh holds no node", "mesh the geometry, then export the mesh again")
        if len(steps) > 1:
            journal.alarm("MED_SEVERAL_STEPS", f"The mesh changes over {len(steps)} steps. The first was read.")
        families = root / "FAS" / key if "FAS" in root and key in root / "FAS" else None
        return _mesh(header / steps[0], families, header.integer("ESP"))


def _choose(meshes: Folder, name: str | None) -> bytes:
    keys = {files.decode(key).strip(): key for key in meshes.names()}
    if name is None:
        name = next(iter(keys))
        if len(keys) > 1:
            journal.alarm(
                "MED_SEVERAL_MESHES",
                f"The file holds the meshes {listing(keys)}. The first, {name}, was read: name the one you want.",
            )
    if name.strip() not in keys:
        raise InputError(f"the file has no mesh named {name!r}", suggest(name, list(keys), "meshes"))
    return keys[name.strip()]


def _mesh(body: Folder, families: Folder | None, dimension: int) -> Mesh:
    if dimension not in (1, 2, 3):
        raise InputError(f"the MED mesh has {dimension} coordinates per node", DAMAGED)
    coordinates = (body / "NOE").table("COO", "f", dimension).T
    nodes = [(body / "NOE", np.arange(len(coordinates)))]
    pieces, cells, count = [], {}, 0
    for cell_type, folder in _cell_folders(body):
        table = folder.table("NOD", "iu", cell_type.node_count)
        pieces.append((cell_type, _connectivity(table, med_order(cell_type))))
        cells[cell_type] = folder, np.arange(count, count + table.shape[1])
        count += table.shape[1]
    in_group_order = [cells[cell_type] for cell_type in CELL_TYPES.values() if cell_type in cells]
    return build_mesh(
        coordinates,
        pieces,
        _groups(families, "NOEUD", nodes),
        _groups(families, "ELEME", in_group_order),
        _names("N", nodes),
        _names("M", list(cells.values())),
    )


def _cell_folders(body: Folder) -> list[tuple[CellType, Folder]]:
    if "MAI" not in body:
        return []
    known = {med_name(cell_type).encode(): cell_type for cell_type in CELL_TYPES.values()}
    keys = (body / "MAI").names()
    if unknown := [files.decode(key) for key in keys if key not in known]:
        raise UnsupportedError(
            f"the MED mesh has cells of type {listing(unknown)}",
            "split polygons and polyhedra into standard cells, and remove structural elements",
        )
    return sorted(((known[key], body / "MAI" / key) for key in keys), key=lambda pair: med_code(pair[0]))


def _connectivity(table: Indices, order: list[int]) -> Indices:
    """Turn (nodes per cell, cells) counted from 1 into our layout, by chunks that stay in the cache."""
    connectivity = np.empty(table.shape[::-1], dtype=np.intp)
    for start in range(0, len(connectivity), 8192):
        connectivity[start : start + 8192] = (table[order, start : start + 8192] - 1).T
    return connectivity


def _names(prefix: str, parts: Sequence[tuple[Folder, Indices]]) -> NDArray[np.bytes_] | None:
    """The stored names, completed by the rank where there are none."""
    if not any("NOM" in folder for folder, _ in parts):
        return None
    names = joined(
        [
            folder.strings("NOM", NAME_WIDTH, len(numbers))
            if "NOM" in folder
            else np.zeros(len(numbers), f"S{NAME_WIDTH}")
            for folder, numbers in parts
        ]
    )
    unnamed = np.flatnonzero(names == b"")
    names[unnamed] = np.strings.add(prefix.encode(), (unnamed + 1).astype(bytes))
    return names


def _groups(families: Folder | None, kind: str, parts: Sequence[tuple[Folder, Indices]]) -> dict[str, Indices]:
    """A group is the union of the families that list it. Its members keep the order of ``parts``."""
    parts = [(folder, numbers) for folder, numbers in parts if "FAM" in folder]
    if families is None or kind not in families or not parts:
        return {}
    members = joined([numbers for _, numbers in parts])
    places = split_by(joined([folder.table("FAM", "iu", 1, len(numbers))[0] for folder, numbers in parts]))
    listed: dict[str, set[int]] = {}
    folder = families / kind
    for family in (folder / key for key in folder.names()):
        if "GRO" in family and (number := family.integer("NUM")) in places:
            names = family / "GRO"
            for name in names.strings("NOM", GROUP_NAME_WIDTH, names.integer("NBR")):
                listed.setdefault(files.decode(name), set()).add(number)
    groups = {
        name: members[np.sort(joined([places[number] for number in numbers]), kind="stable")]
        for name, numbers in listed.items()
        if name
    }
    if long := [name for name in groups if len(name) > ASTER_GROUP_NAME_LENGTH]:
        journal.alarm(
            "GROUP_NAMES_LONG",
            f"Code_Aster drops the groups {listing(long)}, whose names exceed {ASTER_GROUP_NAME_LENGTH} "
            "characters. Here they are kept.",
        )
    return with_aster_names(groups, _aster_name)


def _aster_name(name: str) -> str:
    return name if len(name) > ASTER_GROUP_NAME_LENGTH else as_one_word(name)
