"""The nodal fields of a MED file. Modes are one such field, with a step for each whose time is its frequency."""

import numpy as np

from aster_lite import files
from aster_lite.arrays import Floats, Indices
from aster_lite.dynamics.modal.modes import eigenvalue_of
from aster_lite.errors import InputError, Location, UnsupportedError, listing, suggest
from aster_lite.exchange.mode_table import FileMode, ModeTable, NoModes, aligned
from aster_lite.frozen import frozen
from aster_lite.mesh import Mesh
from aster_lite.mesh.formats.building import MAX_COORDINATE
from aster_lite.mesh.formats.hdf5 import DAMAGED, Folder, opened
from aster_lite.mesh.formats.med import NAME_WIDTH, read_med
from aster_lite.mesh.formats.source import Source
from aster_lite.model.numbering import MOTIONS, ROTATIONS, TRANSLATIONS

_EVERY_NODE = b"MED_NO_PROFILE_INTERNAL"


@frozen(eq=False)
class MedStep:
    """``values`` is (components, nodes). Nodes count from 0."""

    number: int
    time: float
    nodes: Indices
    values: Floats


@frozen(eq=False)
class MedField:
    mesh: Mesh
    components: list[str]
    steps: list[MedStep]


def read_med_field(source: Source, name: str) -> MedField:
    with opened(source) as root:
        if name not in (fields := _fields(root)):
            raise InputError(f"the file has no field named {name!r}", suggest(name, list(fields), "fields"))
        found = _read(source, root, fields[name])
    if not found.steps or not all(np.isfinite(step.values).all() for step in found.steps):
        raise InputError(f"the field {name} is empty, or holds values that are not finite", DAMAGED)
    return found


def read_med_modes(source: Source, name: str | None = None) -> ModeTable:
    """Without a ``name``, the file must hold one displacement. Nodes are numbered by their rank, from 1."""
    with opened(source) as root:
        field = _read(source, root, _chosen(root, name))
    where, modes = Location(str(source.path)), list[FileMode]()
    wanted = MOTIONS if set(ROTATIONS) & set(field.components) else TRANSLATIONS
    for step in field.steps:
        values = np.zeros((len(step.nodes), len(wanted)))
        for column, component in enumerate(wanted):
            if component in field.components:
                values[:, column] = step.values[field.components.index(component)]
        number = step.number if step.number > 0 else len(modes) + 1
        modes.append(FileMode(number, eigenvalue_of(step.time), step.nodes + 1, values, where))
    modes = aligned(modes, "write the modes to the file, with their mesh")
    return ModeTable(modes, points=field.mesh.coordinates[modes[0].labels - 1], mesh=field.mesh)


def _read(source: Source, root: Folder, field: Folder) -> MedField:
    if (mesh_name := files.decode(field.text("MAI")).strip()) == "":
        raise UnsupportedError("this MED file is older than version 3", "write it again in a later one")
    mesh, components, steps = read_med(source, mesh_name), _components(field), list[MedStep]()
    for step in (field / key for key in field.names()):
        if "NOE" not in step:
            raise UnsupportedError("the field does not lie at the nodes", "write a field of nodes")
        nodes, values = _values(root, step / "NOE", len(components), mesh.node_count)
        if not abs(time := step.real("PDT")) < MAX_COORDINATE:
            raise InputError(f"a step has the instant or the frequency {time}", DAMAGED)
        steps.append(MedStep(step.integer("NDT"), time, nodes - 1, values))
    return MedField(mesh, components, steps)


def _fields(root: Folder) -> dict[str, Folder]:
    return {files.decode(key).strip(): root / "CHA" / key for key in (root / "CHA").names()} if "CHA" in root else {}


def _components(field: Folder) -> list[str]:
    names = field.text("NOM")
    starts = range(0, min(field.integer("NCO") * NAME_WIDTH, len(names)), NAME_WIDTH)
    return [files.decode(names[start : start + NAME_WIDTH]).strip() for start in starts]


def _chosen(root: Folder, name: str | None) -> Folder:
    fields = _fields(root)
    motions = [key for key, field in fields.items() if set(TRANSLATIONS) & set(_components(field))]
    if name is not None and name not in motions:
        raise InputError(f"the file has no displacement named {name!r}", suggest(name, motions, "displacements"))
    found = [name] if name else [key for key in motions if key.endswith("DEPL")] or motions
    if not found:
        raise NoModes("the file holds no field with DX, DY or DZ", "write the modes to the file, with their mesh")
    if len(found) > 1:
        raise InputError(f"the file holds the displacements {listing(found)}", "name the one that holds the dry modes")
    return fields[found[0]]


def _values(root: Folder, step: Folder, width: int, node_count: int) -> tuple[Indices, Floats]:
    """The numbers of the nodes, and (components, nodes) values."""
    if len(profiles := step.names()) != 1:
        raise UnsupportedError("the field is stored in several parts", "write it on the whole mesh")
    if profiles[0] == _EVERY_NODE:
        nodes = np.arange(1, node_count + 1)
    else:
        nodes = (root / "PROFILS" / profiles[0]).table("PFL", "iu", 1)[0].astype(int)
    if not len(nodes) or nodes.min() < 1 or nodes.max() > node_count:
        raise InputError("the field lies on nodes that the mesh lacks", DAMAGED)
    return nodes, (step / profiles[0]).table("CO", "f", width, len(nodes))
