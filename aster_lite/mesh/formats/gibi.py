"""Reading a text save file of Cast3M (.mgib, .sauv): numbered stacks of objects, in fixed columns."""

import re
from itertools import pairwise

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError, UnsupportedError
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CELL_TYPES, CellType
from aster_lite.mesh.formats import ideas
from aster_lite.mesh.formats.building import Labels, Locate, build_mesh, joined, node_order, shown
from aster_lite.mesh.formats.source import Source
from aster_lite.mesh.formats.text import TRUNCATED, Text, Words
from aster_lite.mesh.matching import distinct, first_equal, row_labels
from aster_lite.mesh.mesh import Mesh

_TYPES = {
    1: "POI1",
    2: "SEG2",
    3: "SEG3",
    4: "TRIA3",
    6: "TRIA6",
    8: "QUAD4",
    10: "QUAD8",
    11: "QUAD9",
    14: "HEXA8",
    15: "HEXA20",
    33: "HEXA27",
    16: "PENTA6",
    17: "PENTA15",
    23: "TETRA4",
    24: "TETRA10",
    25: "PYRAM5",
    26: "PYRAM13",
}
_NODE_ORDERS = ideas.NODE_ORDERS | {
    "QUAD9": ideas.NODE_ORDERS["QUAD8"] + node_order("9"),
    "HEXA27": ideas.NODE_ORDERS["HEXA20"] + node_order("25 21 22 23 24 26 27"),
    "PYRAM13": node_order("1 3 5 7 13  2 4 6 8 9 10 11 12"),
}
_OLD_POINTS, _MESHES, _POINT_TABLE, _COORDINATES = 0, 1, 32, 33
_RECORD = re.compile(rb"ENREGISTREMENT DE TYPE *(\d{1,4})")
_LEVEL = re.compile(rb"NIVEAU *(\d{1,4}) *NIVEAU ERREUR *\d+ *DIMENSION *([123])\b")
_STACK = re.compile(rb"\s*PILE NUMERO *(\d{1,4}) *NBRE OBJETS NOMMES *(\d{1,9}) *NBRE OBJETS *(\d{1,9})\s*?\n")


class _Stack:
    """A stack, read from top to bottom. Each list of values starts on a new line."""

    def __init__(self, text: Text, heading: re.Match[bytes], stop: int, level: int) -> None:
        self.text = text
        self.size = int(heading[3])
        self._lines = text.line_starts(heading.end(), stop)
        self._line = 0
        self._layout = (16, 5) if level == 3 else (10, 8)
        count = int(heading[2])
        names = self._fields(count, 8, 9).strings(slice(None))
        numbers, self.locate_name = self.located_integers(count)
        self.names = [name.decode(errors="replace").strip() for name in names]
        self.named = numbers

    @property
    def offset(self) -> int:
        return int(self._lines[self._line])

    def _fields(self, count: int, per_line: int, width: int) -> Words:
        height = -(-count // per_line)
        if count < 0 or self._line + height >= len(self._lines):
            raise self.text.error(self.offset, f"{count} values are announced, and the stack has no room for them")
        lines = self._lines[self._line : self._line + height + 1]
        self._line += height
        rows, columns = np.divmod(np.arange(count), per_line)
        starts, line_ends = lines[rows] + width * columns, lines[rows + 1] - 1
        ends = np.minimum(starts + width, line_ends)
        words = Words(self.text, np.minimum(starts, ends), ends, (lines[0], lines[-1]))
        # A line with more or fewer fields than expected would shift all that follows.
        characters = np.frombuffer(self.text.data, np.uint8)
        lasts = np.flatnonzero((columns == per_line - 1) | (np.arange(count) == count - 1))
        beyond = characters[np.minimum(ends[lasts, None] + np.arange(width), line_ends[lasts, None])]
        if (faulty := (beyond > ord(" ")).any(axis=1) | (starts[lasts] >= ends[lasts])).any():
            offset = lines[rows[lasts[faulty.argmax()]]]
            raise self.text.error(
                offset, f"expected fields {width} columns wide, found {shown(self.text.line(offset))}"
            )
        return words

    def located_integers(self, count: int) -> tuple[Indices, Locate]:
        words = self._fields(count, *self._layout)
        return words.integers(slice(None)), words.locate(slice(None))

    def integers(self, count: int) -> Indices:
        return self.located_integers(count)[0]

    def reals(self, count: int) -> Floats:
        """Some programs fill only part of each line, so these are cut at blanks and signs."""
        words = Words.split(self.text, self.offset, self._lines[-1], at_signs=True)
        if len(words) != count:
            raise words.error(min(max(count, 0), len(words)), f"expected {count} coordinates, found {len(words)}")
        return words.reals(slice(None))


@frozen
class _Object:
    """A list of other objects, or else of cells, whose ranks in the file start from ``first``."""

    parts: Indices
    type: CellType | None
    connectivity: Indices
    first: int


def read_gibi(source: Source) -> Mesh:
    """Named points become node groups and named meshes cell groups. Cells with the same nodes merge."""
    text = Text.of(source)
    stacks, dimension = _stacks(text)
    coordinates, points, rows = _points(stacks, dimension)
    node_groups = {
        name: rows[[point]]
        for stack in (stacks.get(_OLD_POINTS), stacks.get(_POINT_TABLE))
        if stack
        for name, point in zip(stack.names, points.resolve(stack.named, stack.locate_name), strict=True)
        if not name.startswith("#")
    }
    if _MESHES not in stacks:
        raise InputError("the file holds no cell", "save a named mesh with SAUV FORMAT")
    stack = stacks[_MESHES]
    objects = _objects(stack, points, rows)
    named = Labels("object", np.arange(1, len(objects) + 1), stack.locate_name).resolve(stack.named, stack.locate_name)
    leaves = {name: _leaves(objects, index) for name, index in zip(stack.names, named, strict=True)}
    kept = sorted({index for indices in leaves.values() for index in indices})
    if dropped := sum(len(item.connectivity) for item in objects) - sum(len(objects[k].connectivity) for k in kept):
        journal.note(f"{dropped} cells of {source.path.name} belong to no named mesh and are not read.")
    pieces, labels, numbers = _merged_cells({index: objects[index] for index in kept})
    cell_groups = {
        name: distinct(joined([numbers[index] for index in indices]))
        for name, indices in leaves.items()
        if not name.startswith("#")
    }
    return build_mesh(coordinates, pieces, node_groups, cell_groups, cell_names=labels)


def _stacks(text: Text) -> tuple[dict[int, _Stack], int]:
    """The stacks that make up a mesh, by number, and the dimension of space."""
    records = list(_RECORD.finditer(text.data))
    if not (header := _LEVEL.search(text.data)):
        raise InputError("the file does not state its level and dimension", "save it with SAUV FORMAT")
    if not any(int(record[1]) == 5 for record in records):
        raise text.error(text.size - 1, "the file has no closing record, of type 5", TRUNCATED)
    stacks = {}
    for record, following in pairwise(records):
        if int(record[1]) == 2:
            start = text.next_line(record.end())
            if not (heading := _STACK.match(text.data, start)):
                raise text.error(start, f"expected PILE NUMERO, found {shown(text.line(start))}")
            if (number := int(heading[1])) in stacks:
                raise text.error(start, f"stack {number} comes twice", "save the mesh with a single SAUV")
            if number in (_OLD_POINTS, _MESHES, _POINT_TABLE, _COORDINATES):
                stop = text.data.rfind(b"\n", 0, following.start()) + 1
                stacks[number] = _Stack(text, heading, stop, int(header[1]))
    return stacks, int(header[2])


def _points(stacks: dict[int, _Stack], dimension: int) -> tuple[Floats, Labels, Indices]:
    """The coordinates, the numbers of the points, and the row of coordinates of each point."""
    if stack := stacks.get(_OLD_POINTS):
        values = stack.reals(stack.size * (dimension + 1))
    elif stack := stacks.get(_COORDINATES):
        values = stack.reals(int(stack.integers(1)[0]))
    else:
        raise InputError("the file holds no node", "save a named mesh with SAUV FORMAT")
    if len(values) % (dimension + 1):
        raise stack.text.error(stack.offset, f"{len(values)} values do not make points in {dimension}D")
    coordinates = values.reshape(-1, dimension + 1)[:, :dimension]  # the last column is a mesh density
    rows: Indices = np.arange(len(coordinates))
    if table := stacks.get(_POINT_TABLE):
        nodes = Labels("node", rows + 1, table.locate_name)
        rows = nodes.resolve(*table.located_integers(int(table.integers(1)[0])))
    return coordinates, Labels("point", np.arange(1, len(rows) + 1), stack.locate_name), rows


def _objects(stack: _Stack, points: Labels, rows: Indices) -> list[_Object]:
    objects, first = [], 0
    for _ in range(stack.size):
        offset = stack.offset
        code, part_count, reference_count, node_count, cell_count = stack.integers(5).tolist()
        parts = stack.integers(part_count) - 1
        if ((parts < 0) | (parts >= stack.size)).any():
            raise stack.text.error(offset, "this mesh is made of objects that the file lacks")
        stack.integers(reference_count)
        stack.integers(cell_count)  # colours
        nodes = rows[points.resolve(*stack.located_integers(node_count * cell_count))]
        cell_type = CELL_TYPES[_TYPES[code]] if code in _TYPES and cell_count else None
        if cell_count and (cell_type is None or cell_type.node_count != node_count):
            raise UnsupportedError(
                f"cells of Cast3M type {code} with {node_count} nodes are not known",
                "save only linear or quadratic cells",
                stack.text.location(offset),
            )
        if cell_type:
            nodes = nodes.reshape(-1, node_count)[:, _NODE_ORDERS.get(cell_type.name, slice(None))]
        objects.append(_Object(parts, cell_type, nodes, first))
        first += cell_count
    return objects


def _leaves(objects: list[_Object], root: int) -> list[int]:
    """The objects with cells that ``root`` is made of, each once."""
    found, seen = [int(root)], {int(root)}
    for index in found:
        fresh = [part for part in dict.fromkeys(objects[index].parts.tolist()) if part not in seen]
        found += fresh
        seen.update(fresh)
    return [index for index in found if objects[index].type]


def _merged_cells(
    objects: dict[int, _Object],
) -> tuple[list[tuple[CellType, Indices]], Indices, dict[int, Indices]]:
    """The distinct cells in file order, their ranks in the file from 1, and the cell numbers of each object."""
    ranks = {index: item.first + np.arange(len(item.connectivity)) for index, item in objects.items()}
    originals = np.arange(max((part[-1] + 1 for part in ranks.values()), default=0))
    for cell_type in {item.type for item in objects.values()}:
        alike = [index for index, item in objects.items() if item.type == cell_type]
        places = joined([ranks[index] for index in alike])
        labels = row_labels(joined([objects[index].connectivity for index in alike]))
        originals[places] = places[first_equal(labels)]
    kept = np.unique(originals[joined(list(ranks.values()))])
    pieces = [
        (item.type, item.connectivity[originals[ranks[index]] == ranks[index]])
        for index, item in objects.items()
        if item.type
    ]
    return pieces, kept + 1, {index: np.searchsorted(kept, originals[part]) for index, part in ranks.items()}
