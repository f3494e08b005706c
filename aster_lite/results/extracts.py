"""Results that hold a few fields of another, at one level of its shells or about their mid-surface."""

from dataclasses import replace

import numpy as np

from aster_lite.arrays import Indices
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.model import levels
from aster_lite.model.cell_fields import CellField, CellValues
from aster_lite.model.families.shell import SECTION_FORCES
from aster_lite.model.model import Structure
from aster_lite.results.result import Result


@frozen(eq=False, kw_only=True)
class Extract(Result):
    """It has no unknowns. Further fields come from those that it holds, by a mean or a criterion.

    The components of peaks are not ``simultaneous``, and so have no criteria.
    """

    runs_along: str = ""
    simultaneous: bool = True

    @classmethod
    def of(cls, source: Result, derived: dict[str, CellField]) -> "Extract":
        return cls(
            orders=source.orders,
            parameters=source.parameters,
            fields={},
            derived=derived,
            structure=source.structure,
            runs_along=source.abscissa,
            simultaneous=source.simultaneous if isinstance(source, Extract) else "displacement" in source.fields,
        )

    @property
    def abscissa(self) -> str:  # type: ignore[override]
        return self.runs_along


def within(field: CellField, cells: Indices) -> CellField:
    """On those of ``cells`` that it has."""
    picks = ((part, np.flatnonzero(np.isin(part.block.cells, cells))) for part in field.parts)
    parts = (replace(part, block=part.block[rows], values=part.values[rows]) for part, rows in picks if len(rows))
    return replace(field, parts=tuple(parts))


def at_level(field: CellField, layer: int, level: int) -> CellField:
    """On the shells that have that ``layer``, at one of its three levels. Both count from 0."""
    counts = {part: count for part in field.parts if (count := levels.layer_count(part.components))}
    if not counts:
        raise InputError("the field has no levels through a thickness", "name strains or stresses of shells")
    if layer >= max(counts.values()):
        raise InputError(f"there is no layer {layer + 1}", f"these shells have at most {max(counts.values())}")
    if lacking := [part.block.cells for part, count in counts.items() if layer >= count]:
        where = field.mesh.describe_cells(np.concatenate(lacking))
        alarm("LAYER_ABSENT", f"There is no layer {layer + 1} in {where}, so the field leaves them out.")
    suffixes = {part: levels.layer_suffixes(n)[3 * layer + level] for part, n in counts.items() if layer < n}
    return replace(field, parts=tuple(levels.at_suffix(part, suffix) for part, suffix in suffixes.items()))


def about_mid_surface(field: CellField, structure: Structure) -> CellField:
    """The section forces of shells, with the moments M - e N about the middle of the section and not about the mesh."""

    def moved(part: CellValues) -> CellValues:
        values, offset = part.values.copy(), structure.properties.shells.gather(part.block.cells, "offset")
        values[:, :, 3:6] -= offset[:, None, None, None] * values[:, :, :3]
        return replace(part, values=values)

    if not (parts := [moved(part) for part in field.parts if part.components == SECTION_FORCES]):
        raise InputError("the field holds no section forces of shells", "name one that does")
    return replace(field, parts=tuple(parts))
