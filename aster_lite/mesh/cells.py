"""The types of cells, with Code_Aster's names and node order."""

from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.frozen import frozen

Corners = tuple[int, ...]


def _corners(text: str) -> tuple[Corners, ...]:
    """Read "12 23" as ((0, 1), (1, 2))."""
    return tuple(tuple(int(digit) - 1 for digit in word) for word in text.split())


# In the order of the mid-edge nodes.
_EDGES = {
    "POI": "",
    "SEG": "12",
    "TRIA": "12 23 31",
    "QUAD": "12 23 34 41",
    "TETRA": "12 23 31 14 24 34",
    "PENTA": "12 23 31 14 25 36 45 56 64",
    "PYRAM": "12 23 34 41 15 25 35 45",
    "HEXA": "12 23 34 41 15 26 37 48 56 67 78 85",
}

# Facing outwards, and in the order of the face-centre nodes.
_SIDES = _EDGES | {
    "SEG": "1 2",
    "TETRA": "132 124 234 314",
    "PENTA": "1254 2365 3146 132 456",
    "PYRAM": "1432 125 235 345 415",
    "HEXA": "1432 1265 2376 3487 4158 5678",
}

_SQUARE = ((0, 0), (1, 0), (1, 1), (0, 1))
_TRIANGLE = ((0, 0), (1, 0), (0, 1))
_UNIT_CORNERS: dict[str, tuple[tuple[float, ...], ...]] = {
    "POI": ((),),
    "SEG": ((0,), (1,)),
    "TRIA": _TRIANGLE,
    "QUAD": _SQUARE,
    "TETRA": (*((*point, 0) for point in _TRIANGLE), (0, 0, 1)),
    "PENTA": tuple((*point, z) for z in (0, 1) for point in _TRIANGLE),
    "PYRAM": (*((*point, 0) for point in _SQUARE), (0.5, 0.5, 1)),
    "HEXA": tuple((*point, z) for z in (0, 1) for point in _SQUARE),
}


@frozen
class CellType:
    """A shape and a number of nodes. Corners come first, then mid-edge nodes, then centres."""

    shape: str
    node_count: int
    dimension: int
    corner_count: int

    @property
    def name(self) -> str:
        return f"{self.shape}{self.node_count}"

    @property
    def is_linear(self) -> bool:
        return self.node_count == self.corner_count

    @cached_property
    def edges(self) -> tuple[Corners, ...]:
        return _corners(_EDGES[self.shape])

    @cached_property
    def parents(self) -> tuple[Corners, ...]:
        """For each node, the corners whose mean it is in a straight cell, in increasing order."""
        if self.name == "SEG4":
            return (0,), (1,), (0, 0, 1), (0, 1, 1)
        corners = tuple(range(self.corner_count))
        quadrangles = [side for side in _corners(_SIDES[self.shape]) if len(side) == 4]
        parents = [*((corner,) for corner in corners), *self.edges, *quadrangles, corners]
        return tuple(tuple(sorted(parent)) for parent in parents[: self.node_count])

    @cached_property
    def unit_nodes(self) -> Floats:
        """The nodes of a direct cell that fits in the unit cube, (nodes, dimension)."""
        corners = np.array(_UNIT_CORNERS[self.shape], dtype=float)
        return np.array([corners[list(parent)].mean(axis=0) for parent in self.parents])

    @cached_property
    def sides(self) -> tuple[tuple["CellType", list[int]], ...]:
        """The type and the nodes of each side. Those of a direct cell face outwards."""
        sides = []
        for corners in _corners(_SIDES[self.shape]):
            shape = ("POI", "SEG", "TRIA", "QUAD")[len(corners) - 1]
            count = sum(set(parent) <= set(corners) for parent in self.parents)
            side = CELL_TYPES[f"{shape}{count}"]
            sides.append((side, self._nodes_over(side, corners)))
        return tuple(sides)

    @cached_property
    def reversal(self) -> list[int]:
        """The node order that turns a segment or a face over. The first corner of a face stays first."""
        if self.dimension == 3:
            raise ValueError(f"a {self.name} has no normal to turn")
        backwards = tuple(reversed(range(self.corner_count)))
        return self._nodes_over(self, (0, *backwards[:-1]) if self.dimension == 2 else backwards)

    def _nodes_over(self, part: "CellType", corners: Corners) -> list[int]:
        """Our nodes that make up a cell of type ``part`` laid on ``corners``."""
        return [self.parents.index(tuple(sorted(corners[k] for k in parent))) for parent in part.parents]

    def __repr__(self) -> str:
        return self.name


CELL_TYPES: dict[str, CellType] = {
    f"{shape}{count}": CellType(shape, count, dimension, counts[0])
    for shape, dimension, counts in (
        ("POI", 0, (1,)),
        ("SEG", 1, (2, 3, 4)),
        ("TRIA", 2, (3, 6, 7)),
        ("QUAD", 2, (4, 8, 9)),
        ("TETRA", 3, (4, 10)),
        ("PENTA", 3, (6, 15, 18)),
        ("PYRAM", 3, (5, 13)),
        ("HEXA", 3, (8, 20, 27)),
    )
    for count in counts
}
