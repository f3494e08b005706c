"""The file of another program's model: its mesh, and what else its results depend on."""

from functools import cached_property
from pathlib import Path

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.frozen import frozen
from aster_lite.mesh import Mesh
from aster_lite.mesh.formats import abaqus_cards, ideas_frames, nastran, nastran_cards, read_mesh
from aster_lite.mesh.formats.abaqus import Assembly
from aster_lite.mesh.formats.ideas import datasets_of
from aster_lite.mesh.formats.nastran_grids import Grids
from aster_lite.mesh.formats.registry import format_of
from aster_lite.mesh.formats.source import Source
from aster_lite.mesh.formats.text import Text

_NORM_COLUMNS = {"EIGRL": 7, "EIGR": 8}


@frozen(eq=False)
class ModelFile:
    source: Source

    @classmethod
    def open(cls, path: Path, folders: tuple[Path, ...] = ()) -> "ModelFile":
        return cls(Source.open(path, folders))

    @cached_property
    def format(self) -> str | None:
        return format_of(self.source)

    @cached_property
    def mesh(self) -> Mesh:
        with self.source.blamed():
            if self.format == "nastran":
                return nastran.mesh_of(self._bulk, self._grids)
            if self.format == "abaqus":
                return self._assembly.mesh()
        return read_mesh(self.source.path, folders=self.source.folders)

    def displacement_axes(self) -> Floats | None:
        """(nodes, 3, 3): in rows, the directions of the components of each node. None if the format has none."""
        with self.source.blamed():
            if self.format == "nastran":
                return self._grids.displacement_axes()
            if self.format == "abaqus":
                return self._assembly.displacement_axes()
            if self.format == "ideas":
                return ideas_frames.displacement_axes(list(datasets_of(Text.of(self.source))))
        return None

    def normalises_to_unit_mass(self) -> bool:
        """Whether Nastran does, as it will unless an EIGRL or EIGR card asks for MAX or POINT."""
        bulk = self._bulk if self.format == "nastran" else {}
        norms = [bulk[name].strings([column]) for name, column in _NORM_COLUMNS.items() if name in bulk]
        return not any(np.isin(norm, [b"MAX", b"POINT"]).any() for norm in norms)

    def mass_factor(self) -> float:
        """Nastran's WTMASS, which turns the densities of the model into masses."""
        if self.format != "nastran" or "PARAM" not in self._bulk:
            return 1.0
        rows = np.flatnonzero(self._bulk["PARAM"].strings([0])[:, 0] == b"WTMASS")
        return float(self._bulk["PARAM"][rows].reals([1])[-1, 0]) if len(rows) else 1.0

    @cached_property
    def _bulk(self) -> dict[str, nastran_cards.Cards]:
        return nastran_cards.cards_of(self.source)

    @cached_property
    def _grids(self) -> Grids:
        return Grids(self._bulk)

    @cached_property
    def _assembly(self) -> Assembly:
        return Assembly(abaqus_cards.cards_of(self.source))


def node_numbers(mesh: Mesh) -> Indices | None:
    """Those of the mesh's file, if its nodes have numbers rather than names."""
    stored = mesh.node_names.stored
    if stored is None:
        return np.arange(1, mesh.node_count + 1)
    if stored.dtype.kind in "iu":
        return stored
    digits = np.strings.lstrip(mesh.node_names.encoded, b"N")
    are_numbers = np.strings.isdigit(digits).all() and np.strings.str_len(digits).max() < 19
    return digits.astype(np.int64) if are_numbers else None
