"""Modes from the files of other programs: on a mesh, in global axes, with their modal masses."""

import re
from dataclasses import replace

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.errors import InputError, UnsupportedError
from aster_lite.exchange.mode_table import ModeTable
from aster_lite.exchange.model_file import ModelFile, node_numbers
from aster_lite.exchange.node_matching import matching_rows
from aster_lite.exchange.readers import arrays, calculix, op2, punch, universal
from aster_lite.files import decode
from aster_lite.frozen import frozen
from aster_lite.mesh import Mesh
from aster_lite.mesh.formats.building import joined, shown
from aster_lite.mesh.formats.registry import format_of
from aster_lite.mesh.formats.source import Source
from aster_lite.model.fields import Field
from aster_lite.model.numbering import ROTATIONS, TRANSLATIONS, Numbering

NASTRAN_RESULTS = ("punch", "op2")
_BULK_SUFFIXES = (".bdf", ".dat", ".nas", ".fem")


def result_format(source: Source) -> str | None:
    """One of "calculix", "punch", "op2", "ideas", "med" and "numpy", if the file is of a kind that may hold modes."""
    if source.head.startswith(b"PK\x03\x04"):
        return "numpy"
    if op2.is_op2(source.head):
        return "op2"
    if re.search(r"(?m)^\$(TITLE +=|EIGENVECTOR)", decode(source.head)) and format_of(source) != "nastran":
        return "punch"
    return found if (found := format_of(source)) in ("calculix", "ideas", "med") else None


@frozen(eq=False)
class ImportedModes:
    """A ``table`` in global axes, whose nodes have their points. ``model`` is any other file that gave its mesh."""

    table: ModeTable
    model: ModelFile | None = None

    def _shapes_on(self, mesh: Mesh) -> Field:
        """The nodes that the file does not know have no unknowns."""
        table, values = self.table, self.table.values
        rows = matching_rows(mesh, table.labels, table.points, values)
        nodes = np.flatnonzero(rows >= 0)
        numbering = Numbering.build(mesh, [(nodes, (TRANSLATIONS + ROTATIONS)[: values.shape[1]])])
        used = [block.connectivity.ravel() for block in mesh.blocks if block.type.dimension > 1]
        if len(lacking := np.setdiff1d(joined(used), nodes)):
            journal.alarm(
                "MODES_INCOMPLETE",
                f"The modes have no value at {mesh.describe_nodes(lacking)}. That is right for a fluid's cells or a "
                "rigid wall. Otherwise, check that the mesh is theirs, and write the shapes at every node.",
            )
        return Field(numbering, values[rows[nodes]].reshape(numbering.size, -1))

    def modes(self, mesh: Mesh | None = None) -> Modes:
        """On ``mesh``, or on their own, in order of frequency. They have participation factors if the file has."""
        table, masses = self.table, self.table.modal_masses
        if not (mesh := mesh or table.mesh):
            raise InputError("the file holds no mesh", journal.worded("give the mesh of these modes too"))
        if not (masses > 0).all():
            remedy = f"{journal.worded('give the modal masses')}, or compute modes of unit modal mass"
            raise InputError("the modal masses are not known, and a fluid cannot be weighed without them", remedy)
        eigenvalues = np.array([mode.eigenvalue for mode in table.modes])
        modes = Modes.from_arrays(
            self._shapes_on(mesh),
            eigenvalues,
            masses,
            np.full((len(masses), 3), np.nan) if table.coupling is None else table.coupling,
            table.movable_mass,
            rank=np.array([mode.number for mode in table.modes]),
            damping_ratio=np.array([mode.damping_ratio for mode in table.modes]),
            norm=np.full(len(masses), "as in the file"),
        )
        return replace(modes, movable_mass=table.movable_mass).take(np.argsort(eigenvalues, kind="stable")).renumbered()

    def with_masses(self, masses: Floats, source: str = "those that you gave") -> "ImportedModes":
        return replace(self, table=self.table.with_masses(masses, source))

    def require_model_numbers(self) -> None:
        if self.table.thickened and not self.model:
            remedy = f"{journal.worded('give the mesh of these modes too')}: their .inp file"
            raise InputError("a .frd does not number the nodes of shells as their model does", remedy)

    @property
    def summary(self) -> str:
        count, nodes = len(self.table.modes), len(self.table.labels)
        noun = "mode" if count == 1 else "modes"
        return f"{count} {noun} on {nodes} nodes. Their modal masses are {self.table.mass_source}."


def import_modes(source: Source, model: ModelFile | None = None, field: str | None = None) -> ImportedModes:
    """``model`` gives the mesh, in place of any in ``source``. ``field`` names the displacement of a MED file."""
    with source.blamed():
        format = result_format(source)
        if format == "calculix":
            deck = source.path.with_suffix(".inp")
            if model and model.format == "abaqus" and not deck.is_file():
                deck = model.source.path
            table = calculix.read_frd(source, deck)
            if calculix.writes_local_values(deck):
                table = replace(table, are_local=True)
                if not model or model.source.path != deck:
                    own = ModelFile.open(deck, source.folders)
                    table, model = _on_model(table, own), model or own
        else:
            table = _table(source, format, field)
        if format in NASTRAN_RESULTS:
            model = model or _bulk_data_beside(source)
            table = _with_nastran_masses(table, model)
        return ImportedModes(_on_model(table, model) if model else table, model)


def _table(source: Source, format: str | None, field: str | None) -> ModeTable:
    if format == "med":
        from aster_lite.exchange.readers.med import read_med_modes

        return read_med_modes(source, field)
    readers = {
        "punch": punch.read_punch,
        "op2": op2.read_op2,
        "ideas": universal.read_universal,
        "numpy": arrays.read_npz,
    }
    if format not in readers:
        raise UnsupportedError(
            f"this is no file of modes that can be read: it begins with {shown(source.head[:32])}",
            "give a CalculiX .frd, a Nastran punch or OP2 file, a universal file, a MED file or NumPy's .npz",
        )
    return readers[format](source)


def _bulk_data_beside(source: Source) -> ModelFile:
    beside = sorted(path for path in source.path.parent.iterdir() if path.stem == source.path.stem)
    if len(found := [path for path in beside if path.suffix.lower() in _BULK_SUFFIXES]) != 1:
        message = "Nastran's results need the bulk data of their model, for its mesh and its frames"
        raise InputError(message, journal.worded("give the mesh of these modes too"))
    journal.note(f"The mesh is that of {found[0]}.")
    return ModelFile.open(found[0], source.folders)


def _with_nastran_masses(table: ModeTable, model: ModelFile) -> ModeTable:
    if (factor := model.mass_factor()) != 1:
        journal.alarm(
            "WEIGHT_UNITS",
            f"The model has PARAM,WTMASS,{factor:g}, so its densities are weights. The density of the fluid must be a "
            f"mass: multiply a weight density by {factor:g}.",
        )
    peaks_at_one = np.allclose(np.abs(table.values).max(axis=(0, 1)), 1, rtol=1e-6)
    if (table.modal_masses > 0).all() or peaks_at_one or not model.normalises_to_unit_mass():
        return table
    return table.with_masses(np.ones(1), "1, by Nastran's rule NORM=MASS")


def _on_model(table: ModeTable, model: ModelFile) -> ModeTable:
    """On the nodes of its mesh, and turned out of its frames."""
    mesh, values = model.mesh, table.values
    rows = matching_rows(mesh, table.labels, table.points, values)
    nodes = np.flatnonzero(rows >= 0)
    values, axes = values[rows[nodes]], model.displacement_axes() if table.are_local else None
    if axes is not None and (turned := np.count_nonzero((axes[nodes] != np.eye(3)).any(axis=(1, 2)))):
        vectors = values.reshape(len(nodes), -1, 3, len(table.modes))
        values = np.einsum("nij,nvim->nvjm", axes[nodes], vectors).reshape(values.shape)
        journal.note(f"The shapes are turned from their local frames at {turned} nodes.")
    elif table.are_local and axes is None:
        journal.note(f"{model.source.path.name} defines no frames: the shapes are taken as global.")
    numbers = node_numbers(mesh)
    labels = nodes + 1 if numbers is None else numbers[nodes]
    modes = [replace(mode, labels=labels, values=values[..., k]) for k, mode in enumerate(table.modes)]
    return replace(table, modes=modes, points=mesh.coordinates[nodes], mesh=mesh, are_local=False)
