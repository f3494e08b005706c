"""Something assigned to cells: an element, a material, a thickness."""

from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.frozen import frozen

T = TypeVar("T")


@frozen(eq=False)
class CellMap(Generic[T]):
    """Cell ``c`` has ``values[index[c]]``, or nothing where ``index`` is -1."""

    values: tuple[T, ...]
    index: Indices

    @classmethod
    def assign(cls, cell_count: int, assignments: Iterable[tuple[Indices, T]] = ()) -> "CellMap[T]":
        """Assign values to cells in turn. The last one wins."""
        index, values = np.full(cell_count, -1, dtype=np.int32), list[T]()
        for cells, value in assignments:
            index[cells] = len(values)
            values.append(value)
        return cls(tuple(values), index)

    @property
    def cells(self) -> Indices:
        """The cells that have a value."""
        return np.flatnonzero(self.index >= 0)

    def covers(self, cells: Indices) -> Mask:
        return self.index[cells] >= 0

    def gather(self, cells: Indices, attribute: str) -> Floats:
        """One attribute of the value of each of ``cells``, and NaN for cells without a value."""
        table = np.array([getattr(value, attribute) for value in self.values] or [np.nan], dtype=float)
        index = self.index[cells]
        gathered: Floats = table[index]
        gathered[index < 0] = np.nan
        return gathered

    def groups(self) -> Iterator[tuple[T, Indices]]:
        """Each distinct value with the cells that have it."""
        for value in dict.fromkeys(self.values):
            same = np.array([*(other == value for other in self.values), False])
            if len(cells := np.flatnonzero(same[self.index])):
                yield value, cells
