"""Fields that belong to cells, such as fluxes and stresses, and so jump from one cell to the next."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal, Self

import numpy as np

from aster_lite.arrays import Indices, Values
from aster_lite.elements.quadrature import Rule, extrapolation
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.mesh import CellBlock, Mesh
from aster_lite.model.fields import Field
from aster_lite.model.numbering import Numbering


@frozen(eq=False)
class CellValues:
    """``values`` is (cells, points, components), with a last axis of steps within a result.

    ``rule`` says where quadrature points lie. Without one, values lie at the nodes, or a lone one holds for the
    whole cell.
    """

    block: CellBlock
    components: tuple[str, ...]
    values: Values
    rule: Rule | None = None

    def picked(self, names: Sequence[str]) -> Values:
        """The values of some components, with NaN for those that these cells lack."""
        values = self.values[:, :, [self.components.index(name) if name in self.components else 0 for name in names]]
        values[:, :, [name not in self.components for name in names]] = np.nan
        return values


@frozen(eq=False)
class CellField:
    """Values at the quadrature "points" of cells, at their "nodes", or for each "cell" as a whole."""

    mesh: Mesh
    where: Literal["points", "nodes", "cell"]
    parts: tuple[CellValues, ...]

    @property
    def components(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for part in self.parts for name in part.components))

    def mapped(self, change: Callable[[Values], Values]) -> Self:
        return replace(self, parts=tuple(replace(part, values=change(part.values)) for part in self.parts))

    def take(self, steps: int | Indices) -> Self:
        return self.mapped(lambda values: values[..., steps])

    def all_values(self, name: str | None = None) -> Values:
        """Every value of one component, or of all, in no particular order."""
        chosen = [
            part.values[:, :, part.components.index(name)] if name else part.values
            for part in self.parts
            if not name or name in part.components
        ]
        return np.concatenate([values.ravel() for values in chosen])

    def in_cell(self, cell: int, name: str) -> tuple[Values, Indices]:
        """One component at each point of one cell, and the nodes of that cell."""
        for part in self.parts:
            if name in part.components and len(rows := np.flatnonzero(part.block.cells == cell)):
                return part.values[rows[0], :, part.components.index(name)], part.block.connectivity[rows[0]]
        message = f"the field has no {name} in {self.mesh.describe_cells(np.array([cell]))}"
        raise InputError(message, "name a cell on which it is computed")

    def at_nodes(self) -> "CellField":
        """Each cell's own values at its nodes."""
        if self.where == "nodes":
            return self
        parts = []
        for part in self.parts:
            cell_type, values = part.block.type, part.values
            if part.rule:
                values = np.einsum("np,cp...->cn...", extrapolation(cell_type, part.rule), values)
            elif values.shape[1] == 1:
                values = values.repeat(cell_type.node_count, axis=1)
            parts.append(CellValues(part.block, part.components, values))
        return CellField(self.mesh, "nodes", tuple(parts))

    def averaged(self) -> Field:
        """At each node, the plain mean of the values of the cells around it."""
        parts = self.at_nodes().parts
        numbering = Numbering.build(self.mesh, [(part.block.connectivity, part.components) for part in parts])
        steps = parts[0].values.shape[3:]
        totals = np.zeros((numbering.size, *steps), dtype=np.result_type(*(part.values for part in parts)))
        counts = np.zeros(numbering.size)
        for part in parts:
            unknowns = numbering.unknowns(part.block.connectivity, part.components).ravel()
            np.add.at(totals, unknowns, part.values.reshape(len(unknowns), *steps))
            counts += np.bincount(unknowns, minlength=numbering.size)
        return Field(numbering, (totals.T / counts).T)
