"""Files of meshes and fields. Each addition writes the whole file again, so that it is never left half-written."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.elements.reference import reference_cell
from aster_lite.errors import InputError, listing
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, worded
from aster_lite.mesh import Mesh
from aster_lite.model.cell_fields import CellField
from aster_lite.model.fields import Field
from aster_lite.model.numbering import ROTATIONS, TRANSLATIONS

if TYPE_CHECKING:
    from aster_lite.mesh.formats.med_writer import Support

VECTORS: dict[str, tuple[str, ...]] = {"": TRANSLATIONS, "_rotation": ROTATIONS}


@frozen(eq=False)
class Series:
    """Some ``components`` of a real field on the mesh named ``mesh``. Only MED takes a field of cells.

    Each step has one of ``numbers`` and of ``times``. A lone field has the number -1.
    """

    name: str
    mesh: str
    source: Field | CellField
    components: tuple[str, ...]
    numbers: Indices
    times: Floats


def nodal_values(source: Field, components: Sequence[str]) -> tuple[Indices, Floats]:
    """The nodes that have any of ``components``, and the values there."""
    everywhere = np.arange(source.numbering.mesh.node_count)
    nodes = everywhere[(source.numbering.unknowns(everywhere, components) >= 0).any(axis=1)]
    return nodes, source.at(nodes, components, missing=np.nan)


@dataclass
class ResultFile:
    """What a file in ``format`` holds so far: "med", "aster", "vtu", "xdmf" or "gmsh"."""

    format: str
    meshes: dict[str, Mesh] = field(default_factory=dict)
    series: list[Series] = field(default_factory=list)

    def hold(self, name: str, mesh: Mesh) -> None:
        """Add a mesh, or replace the one of that name, as when it has gained groups."""
        earlier = self.meshes.get(name, mesh)
        if any(series.mesh == name for series in self.series) and not _same_geometry(earlier, mesh):
            raise InputError(
                f"the file already holds fields on another mesh named {name}",
                "give each mesh a name of its own, or write to another unit",
            )
        self.meshes[name] = mesh

    def add(self, new: Series) -> None:
        """Add steps to a field. They replace those of the same number: a loop may keep one name for its results."""
        earlier = {
            number: (series.source, step)
            for series in self.series
            if series.name == new.name
            for step, number in enumerate(series.numbers.tolist())
        }
        lost = [
            number
            for step, number in enumerate(new.numbers.tolist())
            if number in earlier and not _same_values(*earlier[number], new.source, step)
        ]
        if lost:
            alarm(
                "STEPS_OVERWRITTEN",
                f"The file held other values of {new.name} at {len(lost)} of these steps, and loses them. "
                f"Give it a unit of its own, or {worded('rename the result or its fields')}.",
            )
        self.series.append(new)

    def write(self, path: Path) -> None:
        if self.format == "med":
            self._write_med(path)
            return
        if len(self.meshes) > 1:
            raise InputError(f"this format holds one mesh, not {listing(self.meshes)}", "give each its own unit")
        ((name, mesh),) = self.meshes.items()
        if self.format == "aster":
            from aster_lite.mesh.formats import write_mesh

            write_mesh(mesh, path, "aster", name=name)
        else:
            from aster_lite.mesh.formats.exchange import write_for_viewer

            write_for_viewer(mesh, path, self.format, _point_data(mesh, self.series), group_prefix="group_")

    def _write_med(self, path: Path) -> None:
        from aster_lite.mesh.formats.med_writer import MedField, Step, write_med

        fields: dict[str, MedField] = {}
        for series in self.series:
            earlier, pieces = fields.get(series.name), list(_pieces(series))
            if earlier and (earlier.mesh, earlier.components) != (series.mesh, series.components):
                raise InputError(f"the file already holds another field {series.name}", "give this one another name")
            steps = {step.number: step for step in earlier.steps} if earlier else {}
            for step, (number, time) in enumerate(zip(series.numbers.tolist(), series.times.tolist(), strict=True)):
                steps[number] = Step({support: values[..., step] for support, values in pieces}, number, float(time))
            fields[series.name] = MedField(series.name, series.mesh, series.components, list(steps.values()))
        write_med(path, self.meshes, list(fields.values()))


def _same_values(first: Field | CellField, step: int, second: Field | CellField, other_step: int) -> bool:
    return np.array_equal(first.take(step).all_values(), second.take(other_step).all_values(), equal_nan=True)


def _same_geometry(first: Mesh, second: Mesh) -> bool:
    return first.cell_count == second.cell_count and np.array_equal(first.coordinates, second.coordinates)


def with_arrays(mesh: Mesh, series: Sequence[Series]) -> Any:
    """A ``meshio.Mesh`` with a point array for each step of each field."""
    from aster_lite.mesh.formats import to_meshio

    other = to_meshio(mesh)
    other.point_data = _point_data(mesh, series)
    return other


def _point_data(mesh: Mesh, series: Sequence[Series]) -> dict[str, Floats]:
    return dict(array for each in series for array in _arrays(each, mesh.node_count))


def _pieces(series: Series) -> Iterator[tuple["Support", Floats]]:
    """Where a field lies, and its values there. A component that a place lacks is written as zero."""
    from aster_lite.mesh.formats.med_writer import Localisation, Support

    source = series.source
    if isinstance(source, Field):
        nodes, values = nodal_values(source, series.components)
        yield Support(nodes), np.nan_to_num(values)
        return
    for part in source.parts:
        if set(part.components) & set(series.components):
            cell_type, rule = part.block.type, part.rule
            points = Localisation(reference_cell(cell_type).nodes, rule.points, rule.weights) if rule else None
            support = Support(part.block.cells, cell_type, source.where == "nodes", points)
            yield support, np.nan_to_num(part.picked(series.components))


def _arrays(series: Series, node_count: int) -> Iterator[tuple[str, Floats]]:
    """Translations and rotations as vectors of three, ready to warp a mesh with, and the rest as scalars."""
    assert isinstance(series.source, Field)
    nodes, known = nodal_values(series.source, series.components)
    in_vectors = {name for names in VECTORS.values() for name in names}
    groups = {suffix: names for suffix, names in VECTORS.items() if set(names) & set(series.components)}
    scalars = [name for name in series.components if name not in in_vectors]
    groups |= {f"_{name}" if len(series.components) > 1 else "": (name,) for name in scalars}
    for step, number in enumerate(series.numbers):
        ending = f"_{number:03d}" if number >= 0 else ""
        for suffix, names in groups.items():
            values = np.zeros((node_count, len(names)), dtype=known.dtype)
            for column, name in enumerate(names):
                if name in series.components:
                    values[nodes, column] = np.nan_to_num(known[:, series.components.index(name), step])
            yield series.name + suffix + ending, values if len(names) > 1 else values[:, 0]
