"""Fields: a value for each unknown."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from aster_lite.arrays import Indices, Values
from aster_lite.frozen import frozen
from aster_lite.mesh import Mesh
from aster_lite.model.numbering import Numbering, Space


@frozen(eq=False)
class Field:
    """A value for each unknown of ``space``: (unknowns,), or (unknowns, steps) within a result."""

    space: Space
    values: Values

    @property
    def numbering(self) -> Numbering:
        assert isinstance(self.space, Numbering), "a generalised vector has no nodes"
        return self.space

    @property
    def mesh(self) -> Mesh | None:
        return getattr(self.space, "mesh", None)

    @property
    def components(self) -> tuple[str, ...]:
        return self.numbering.components

    def mapped(self, change: Callable[[Values], Values]) -> Self:
        return replace(self, values=change(self.values))

    def take(self, steps: int | Indices) -> Self:
        return self.mapped(lambda values: values[..., steps])

    def all_values(self, name: str | None = None) -> Values:
        """Every value of one component, or of all."""
        return self.values[self.numbering.mask([name])] if name else self.values

    def at(self, nodes: Indices, names: Sequence[str], missing: float = 0.0) -> Values:
        """(nodes, components) or (nodes, components, steps), with ``missing`` where a node has no value."""
        numbers = self.numbering.unknowns(nodes, names)
        values: Values = self.values[numbers]
        values[numbers < 0] = missing
        return values

    def carried_to(self, numbering: Numbering) -> tuple["Field", Indices, Indices]:
        """The same values on another numbering of the mesh, and zero elsewhere.

        Also our unknowns whose value, other than zero, finds no place, and those of ``numbering`` that get none.
        """
        places = self.numbering.places_in(numbering)
        values = np.zeros(numbering.size, dtype=self.values.dtype)
        values[places[places >= 0]] = self.values[places >= 0]
        lost = np.flatnonzero((places < 0) & (self.values != 0))
        return Field(numbering, values), lost, np.setdiff1d(np.arange(numbering.size), places)
