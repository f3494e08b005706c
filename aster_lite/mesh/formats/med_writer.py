"""Writing meshes and fields as MED 3.3, which Salome, ParaView and Code_Aster read.

The MED library is particular, and mostly fails in silence: it wants 32-bit integers, fixed-length strings,
names stored as arrays of bytes, a family 0, and groups that remember their order of creation.
"""

import contextlib
import ctypes
import io
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from aster_lite import files, journal
from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CellType
from aster_lite.mesh.formats.families import families_of
from aster_lite.mesh.formats.med import GROUP_NAME_WIDTH, NAME_WIDTH, med_code, med_name, med_order
from aster_lite.mesh.mesh import Mesh
from aster_lite.mesh.names import Names

_LONG_NAME_WIDTH = 64
_NO_PROFILE = "MED_NO_PROFILE_INTERNAL"
_FLOAT64 = 6

# The corners of MED's reference cells, in MED's order, where readers do not know ours.
_CORNERS = {
    "TETRA": [(0, 1, 0), (0, 0, 1), (0, 0, 0), (1, 0, 0)],
    "PENTA": [(x, y, z) for x in (-1, 1) for y, z in ((1, 0), (0, 0), (0, 1))],
    "PYRAM": [(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0), (0, 0, 1)],
}


@frozen(eq=False)
class Localisation:
    """The ``nodes`` of a reference cell, in our order, and the ``points`` and ``weights`` of a rule in it."""

    nodes: Floats
    points: Floats
    weights: Floats


@frozen(eq=False)
class Support:
    """Where values lie: at the nodes ``members`` or, with a ``cell_type``, in the cells ``members``.

    A cell has values at its nodes, at the points of a ``localisation``, or else a single one.
    """

    members: Indices
    cell_type: CellType | None = None
    at_nodes: bool = False
    localisation: Localisation | None = None


@frozen(eq=False)
class Step:
    """The real values of one mode or instant: (nodes, components) or (cells, points, components) on each support.

    A lone field has the number -1.
    """

    values: Mapping[Support, Floats]
    number: int = -1
    time: float = 0.0


@frozen(eq=False)
class MedField:
    """A field on the mesh named ``mesh``."""

    name: str
    mesh: str
    components: Sequence[str]
    steps: Sequence[Step]


def write_med(path: Path, meshes: Mapping[str, Mesh], fields: Sequence[MedField] = ()) -> None:
    """Write meshes, by name, and fields on them. Nodes keep their numbers; MED sorts cells by type."""
    # Built in memory, so that a full disk is an ordinary failure of one write.
    image = io.BytesIO()
    with h5py.File(image, "w") as file:
        _group(file, "INFOS_GENERALES", MAJ=3, MIN=3, REL=1)
        for name, mesh in meshes.items():
            _write_mesh(file, name, mesh)
        for field in fields:
            _write_field(file, field, meshes[field.mesh])
    with files.replacing(path) as scratch:
        scratch.write_bytes(image.getbuffer())


def _label(item: h5py.HLObject, attributes: Mapping[str, Any]) -> Any:
    for key, value in attributes.items():
        if isinstance(value, str | bytes):
            text = value.encode() if isinstance(value, str) else value
            item.attrs[key] = np.array(text, dtype=f"S{len(text) + 1}")
        else:
            item.attrs[key] = value if isinstance(value, float) else np.int32(value)
    return item


def _group(parent: h5py.Group, name: str, *, ordered: bool = False, **attributes: Any) -> h5py.Group:
    return _label(_ordered_group(parent, name) if ordered else parent.create_group(name), attributes)


def _ordered_group(parent: h5py.Group, name: str) -> h5py.Group:
    """A group whose members the MED library lists in their order of creation.

    HDF5 stores up to 8 members wherever the group's header has room, and MED lists them as they lie. h5py
    lacks the call that indexes them from the first. Without it, steps are right but may come shuffled.
    """
    options = h5py.h5p.create(h5py.h5p.GROUP_CREATE)
    options.set_link_creation_order(h5py.h5p.CRT_ORDER_TRACKED | h5py.h5p.CRT_ORDER_INDEXED)
    with contextlib.suppress(OSError, AttributeError):
        library = ctypes.PyDLL("hdf5.dll" if sys.platform == "win32" else h5py.h5p.__file__)
        library.H5Pset_link_phase_change(ctypes.c_int64(options.id), 0, 0)
    return h5py.Group(h5py.h5g.create(parent.id, name.encode(), gcpl=options))


def _columns(parent: h5py.Group, name: str, table: NDArray[Any]) -> None:
    """Store (items, components) one component after the other."""
    flat = np.ascontiguousarray(table.T, dtype=float if table.dtype.kind == "f" else np.int32).ravel()
    _label(parent.create_dataset(name, data=flat), {"CGT": 1, "NBR": len(table)})


def _strings(parent: h5py.Group, names: NDArray[np.bytes_], width: int) -> h5py.Dataset:
    dataset = parent.create_dataset("NOM", (len(names),), dtype=np.dtype((np.int8, (width,))))
    dataset[...] = np.strings.ljust(names, width).astype(f"S{width}").view(np.int8).reshape(-1, width)
    return dataset


def _fitted(name: str, width: int, what: str) -> bytes:
    if not 0 < len(name.encode()) <= width:
        raise InputError(f"MED cannot hold the {what} name {name!r}", f"give it 1 to {width} characters")
    return name.encode()


def _key(name: str, what: str) -> str:
    """Check a name that becomes that of an HDF5 group."""
    _fitted(name, _LONG_NAME_WIDTH, what)
    if "/" in name or name == ".":
        raise InputError(f"MED cannot hold the {what} name {name!r}", "use letters, digits and _")
    return name


def _step_name(number: int) -> str:
    return f"{number:020d}" * 2


def _stored_names(names: Names, order: Indices) -> NDArray[np.bytes_] | None:
    """The names to store, unless a reader would give the same ones from the ranks in ``order``."""
    if names.stored is None and (order[1:] > order[:-1]).all():
        return None
    if np.strings.str_len(names.encoded).max() > NAME_WIDTH:
        journal.alarm("NAMES_NOT_WRITTEN", f"MED cannot hold node or cell names over {NAME_WIDTH} characters.")
        return None
    return names.encoded


def _write_mesh(file: h5py.File, name: str, mesh: Mesh) -> None:
    blocks = sorted(mesh.blocks, key=lambda block: med_code(block.type))
    cell_dimension = blocks[-1].type.dimension
    space = max(mesh.dimension, cell_dimension)
    axes = "".join(axis.ljust(NAME_WIDTH) for axis in "XYZ"[:space])
    header = _group(file.require_group("ENS_MAA"), _key(name, "mesh"), DIM=cell_dimension, ESP=space)
    _label(header, {"TYP": 0, "REP": 0, "SRT": 0, "NXT": -1, "NXI": -1})
    _label(header, {"DES": "", "UNT": "", "NOM": axes, "UNI": " " * len(axes)})
    body = _group(header, _step_name(-1), CGT=1, NDT=-1, NOR=-1, NXT=-1, NXI=-1, PVT=-1, PVI=-1, PDT=0.0)

    families = file.require_group("FAS").create_group(name)
    _group(families, "FAMILLE_ZERO", NUM=0)
    node_families = _write_families(families, "NOEUD", 1, mesh.node_count, mesh.node_groups)
    cell_families = _write_families(families, "ELEME", -1, mesh.cell_count, mesh.cell_groups)

    nodes = _group(body, "NOE", CGT=1, CGS=1, PFL=_NO_PROFILE)
    _columns(nodes, "COO", mesh.coordinates[:, :space])
    _columns(nodes, "FAM", node_families)
    if (names := _stored_names(mesh.node_names, np.arange(mesh.node_count))) is not None:
        _label(_strings(nodes, names, NAME_WIDTH), {"CGT": 1, "NBR": len(names)})

    cells = _group(body, "MAI", CGT=1)
    names = _stored_names(mesh.cell_names, np.concatenate([block.cells for block in blocks]))
    for block in blocks:
        folder = _group(cells, med_name(block.type), CGT=1, CGS=1, PFL=_NO_PROFILE, GEO=med_code(block.type))
        _columns(folder, "NOD", block.connectivity[:, np.argsort(med_order(block.type))] + 1)
        _columns(folder, "FAM", cell_families[block.cells])
        if names is not None:
            _label(_strings(folder, names[block.cells], NAME_WIDTH), {"CGT": 1, "NBR": len(block)})


def _write_families(parent: h5py.Group, kind: str, sign: int, count: int, groups: Mapping[str, Indices]) -> Indices:
    """Describe the families of the nodes (positive) or of the cells (negative), and return that of each."""
    families, listed = families_of(count, groups)
    if len(listed) > 1:
        folder = _group(parent, kind, ordered=True)
        for number, names in enumerate(listed[1:], start=1):
            family = _group(folder, f"FAM_{sign * number}", NUM=sign * number)
            encoded = np.array([_fitted(name, GROUP_NAME_WIDTH, "group") for name in names])
            _strings(_group(family, "GRO", NBR=len(names)), encoded, GROUP_NAME_WIDTH)
    return sign * families


def _write_field(file: h5py.File, field: MedField, mesh: Mesh) -> None:
    fields = file.require_group("CHA")
    if _key(field.name, "field") in fields:
        raise InputError(f"two fields of the MED file are named {field.name}", "give them different names")
    if len({step.number for step in field.steps}) < len(field.steps):
        raise InputError(f"two steps of the field {field.name} have the same number", "write each step once")
    components = b"".join(_fitted(name, NAME_WIDTH, "component").ljust(NAME_WIDTH) for name in field.components)
    folder = _group(fields, field.name, ordered=True, MAI=field.mesh, TYP=_FLOAT64, NCO=len(field.components))
    _label(folder, {"NOM": components, "UNI": " " * len(components), "UNT": ""})
    supports = dict.fromkeys(support for step in field.steps for support in step.values)
    layouts = {support: _write_support(file, support, mesh) for support in supports}
    for step in sorted(field.steps, key=lambda step: step.number):
        stored = _group(folder, _step_name(step.number), NDT=step.number, NOR=step.number, RDT=-1, ROR=-1)
        _label(stored, {"PDT": float(step.time)})
        for support, values in step.values.items():
            fits = len(values) == len(support.members) and values.shape[-1] == len(field.components)
            if np.iscomplexobj(values) or not fits:
                raise ValueError(f"the field {field.name} needs a real value for each place and component")
            entity, profile, points, count = layouts[support]
            table = values[np.argsort(support.members)].reshape(len(values), -1, len(field.components))
            if support.cell_type and support.at_nodes:
                table = table[:, np.argsort(med_order(support.cell_type))]
            holder = _label(stored.require_group(entity), {"GAU": points, "PFL": profile})
            group = _group(holder, profile, GAU=points, NBR=count, NGA=table.shape[1])
            group.create_dataset("CO", data=table.transpose(2, 0, 1).ravel(), dtype=float)


def _write_support(file: h5py.File, support: Support, mesh: Mesh) -> tuple[str, str, str, int]:
    """The names of its kind of place, of its profile and of its localisation, and how many such places there are."""
    entity, points, ranks, count = "NOE", "", np.sort(support.members), mesh.node_count
    if cell_type := support.cell_type:
        cells = next(block.cells for block in mesh.blocks if block.type == cell_type)
        entity = f"{'NOE' if support.at_nodes else 'MAI'}.{med_name(cell_type)}"
        ranks, count = np.searchsorted(cells, ranks), len(cells)
        if support.localisation:
            points = _write_localisation(file, cell_type, support.localisation)
    return entity, _NO_PROFILE if len(ranks) == count else _write_profile(file, ranks), points, count


def _write_profile(file: h5py.File, ranks: Indices) -> str:
    profiles = file.require_group("PROFILS")
    name = f"PROFILE_{len(profiles) + 1}"
    _group(profiles, name, NBR=len(ranks)).create_dataset("PFL", data=ranks + 1, dtype=np.int32)
    return name


def _write_localisation(file: h5py.File, cell_type: CellType, given: Localisation) -> str:
    """Readers know only MED's own reference cells, so ours is mapped onto that."""
    nodes, points = given.nodes[np.argsort(med_order(cell_type))], given.points
    if corners := _CORNERS.get(cell_type.shape):
        nodes, points = (np.column_stack([table, np.ones(len(table))]) for table in (nodes, points))
        mapping = np.linalg.lstsq(nodes[: len(corners)], np.array(corners), rcond=None)[0].round(12)
        nodes, points = nodes @ mapping, points @ mapping
    known = file.require_group("GAUSS")
    name = f"{med_name(cell_type)}_{len(known) + 1}"
    group = _group(known, name, NBR=len(points), DIM=cell_type.dimension, GEO=med_code(cell_type), INM="")
    for key, table in (("COO", nodes), ("GAU", points), ("VAL", given.weights)):
        group.create_dataset(key, data=table.T.ravel(), dtype=float)
    return name
