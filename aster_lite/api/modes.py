"""Dry modes from other programs or from arrays, and the wet modes that they make."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from aster_lite import journal
from aster_lite.api.meshes import make_mesh
from aster_lite.arrays import Floats
from aster_lite.commands._python.concept import Concept, held_mesh
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.errors import InputError, Location
from aster_lite.exchange.export import Export
from aster_lite.exchange.imported_modes import ImportedModes, import_modes
from aster_lite.exchange.model_file import ModelFile
from aster_lite.exchange.readers.arrays import numbers, table_of_arrays
from aster_lite.exchange.surroundings import Surroundings
from aster_lite.exchange.wetting import Wetting, wet_dry_modes
from aster_lite.files import FilePath
from aster_lite.fluid.descriptions import PRECISION
from aster_lite.fluid.modes.refinement import truncation_of
from aster_lite.language.study import concepts
from aster_lite.mesh.formats.source import Source
from aster_lite.model.coupling.accuracy import Errors


class _Imported(Concept):
    """Modes that remember the file they come from."""

    def __init__(self, imported: ImportedModes, modes: Modes) -> None:
        super().__init__(concepts.Concept("dry", "mode_meca", modes))
        self.origin = imported


def read_modes(
    path: FilePath,
    mesh: FilePath | Concept | None = None,
    *,
    modal_masses: ArrayLike | None = None,
    field: str | None = None,
) -> Concept:
    """The modes of a CalculiX .frd, a Nastran punch or OP2 file, a universal file, a MED file or a .npz.

    ``mesh`` is a file or a mesh to put them on, in place of their own. ``modal_masses``, one for each mode or one for
    all, replace those of the file. ``field`` names the displacement of a MED file that has several.
    """
    model = None if mesh is None or isinstance(mesh, Concept) else ModelFile.open(Path(mesh))
    source = Source.open(Path(path))
    imported = import_modes(source, model, field)
    with source.blamed():
        if modal_masses is not None:
            imported = imported.with_masses(numbers("modal_masses", modal_masses))
        modes = imported.modes(held_mesh(mesh) if isinstance(mesh, Concept) else None)
    journal.note(imported.summary)
    return _Imported(imported, modes)


def make_modes(mesh: Any, shapes: ArrayLike, frequencies: ArrayLike, modal_masses: ArrayLike) -> Concept:
    """Modes from ``shapes``, (modes, nodes, 2, 3 or 6), in global axes, and ``frequencies`` in Hz.

    ``mesh`` comes from ``make_mesh``, or is a ``meshio.Mesh``.
    """
    own = held_mesh(mesh if isinstance(mesh, Concept) else make_mesh(mesh))
    imported = ImportedModes(table_of_arrays(own, shapes, frequencies, Location("make_modes")))
    imported = imported.with_masses(numbers("modal_masses", modal_masses))
    return _Imported(imported, imported.modes())


def dry_modes_of(concept: Concept) -> Modes:
    modes = concept._handle.value if isinstance(concept, Concept) else None
    if not isinstance(modes, Modes) or modes.mesh is None or np.iscomplexobj(modes.shapes) or not modes.are_natural:
        raise InputError("these are not real modes on a mesh", "give the result of read_modes or of make_modes")
    if modes.system.is_wet:
        raise InputError("these modes are wet already", "give the dry ones")
    return modes


def group_names(groups: str | Sequence[str]) -> tuple[str, ...]:
    return (groups,) if isinstance(groups, str) else tuple(groups)


@dataclass(frozen=True, eq=False)
class WetModes:
    """``frequencies``, in Hz, and their relative ``errors``, NaN where there is no estimate, are (modes,).

    ``shapes`` is (modes, nodes, 3). ``pressures``, (modes, nodes), is for a unit acceleration of each, and NaN at dry
    nodes. ``added_mass`` is on the dry modes. ``modes`` is the same result as the commands take it.
    """

    frequencies: Floats
    errors: Floats
    shapes: Floats = field(repr=False)
    pressures: Floats = field(repr=False)
    added_mass: Floats = field(repr=False)
    modes: Concept = field(repr=False)
    _wetting: Wetting = field(repr=False)
    _origin: ImportedModes | None = field(repr=False)

    def export(self, path: FilePath) -> None:
        """Write the added mass on the translations of the nodes, as DMIG (.pch) or Matrix Market (.mtx)."""
        origin = self._origin
        if origin and self._wetting.fluids.interface.numbering.mesh is origin.table.mesh:
            origin.require_model_numbers()
        Export(Path(path)).write(self._wetting.fluids, origin.model if origin else None)


def wet_modes(
    dry: Concept,
    density: float,
    *,
    side: Literal["outside", "inside", "both"],
    free_surface: float | None = None,
    bottom: float | None = None,
    groups: str | Sequence[str] = (),
    count: int | None = None,
    precision: float = PRECISION,
) -> WetModes:
    """The ``count`` lowest modes, or all, that the ``dry`` ones make in a fluid at rest, which has no mesh.

    It lies on one ``side`` of the cell ``groups``: by default, of all the shells and the skin of all solids. Its panels
    are refined until they give the added mass within ``precision``.
    """
    origin = dry.origin if isinstance(dry, _Imported) else None
    surroundings = Surroundings(density, side, free_surface, bottom, group_names(groups), precision)
    wetting = wet_dry_modes(dry_modes_of(dry), surroundings, bool(origin and origin.table.thickened), count)
    wet = Concept(concepts.Concept("wet", "mode_meca", wetting.wet))
    assert wetting.wet is not None
    estimated = Errors.among(wetting.wet.parameters)
    errors = np.where(np.isnan(truncation_of(wetting.wet)), np.nan, estimated.total)
    arrays = wet.field("DEPL"), wet.field("PRES")[..., 0], wetting.added.values.toarray()
    return WetModes(wet.frequencies, errors, *arrays, wet, wetting, origin)
