"""The syntax of a CalculiX result file (.frd), as text or binary: nodes, elements, then blocks of nodal values."""

import re
from collections.abc import Iterator

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError, Location, UnsupportedError
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CELL_TYPES, CellType
from aster_lite.mesh.formats.building import shown
from aster_lite.mesh.formats.source import Source
from aster_lite.mesh.formats.text import TRUNCATED, Text, Words, plain_bytes

# By their codes from 1. The nodes are in our order.
_NAMES = "HEXA8 PENTA6 TETRA4 HEXA20 PENTA15 TETRA10 TRIA3 TRIA6 QUAD4 QUAD8 SEG2 SEG3"
_TYPES = dict(enumerate((CELL_TYPES[name] for name in _NAMES.split()), 1))
_DAMAGED = "the file is damaged: copy it again, or run CalculiX again"
_SHORT, _LONG, _SINGLE, _DOUBLE = range(4)  # two forms of text, and two binary ones


@frozen(eq=False)
class Elements:
    type: CellType
    labels: Indices
    materials: Indices
    nodes: Indices


@frozen(eq=False)
class Table:
    """``count`` records of a node number and ``width`` reals, between two offsets."""

    text: Text
    start: int
    stop: int
    count: int
    width: int
    form: int

    def read(self) -> tuple[Indices, Floats]:
        if self.form >= _SINGLE:
            records = np.frombuffer(self.text.data, _record_type(self.width, self.form), self.count, self.start)
            if not np.isfinite(records["values"]).all():
                raise self.text.error(self.start, "this block holds values that are not finite", _DAMAGED)
            return records["label"].astype(int), records["values"].astype(float)
        lines, first = self.text.line_starts(self.start, self.stop), 13 if self.form == _LONG else 8
        if len(lines) - 1 != self.count:
            message = f"{self.count} nodes are announced, and {len(lines) - 1} lines follow"
            raise self.text.error(self.start, message, _DAMAGED)
        span = (self.start, self.stop)
        labels = Words(self.text, lines[:-1] + 3, lines[:-1] + first, span).integers(slice(None))
        return labels, Words(self.text, *self._bounds(lines), span).reals(slice(None)).reshape(self.count, self.width)

    def _bounds(self, lines: Indices) -> tuple[Indices, Indices]:
        """Values such as -1.23456E+01 touch, and their exponent may have a third digit. So each is found by its E."""
        characters = np.frombuffer(self.text.data, np.uint8)
        marks = np.flatnonzero(characters[self.start : self.stop] == ord("E")) + self.start
        is_faulty = np.diff(np.searchsorted(marks, lines)) != self.width
        is_faulty[np.searchsorted(lines, marks[characters[marks - 6] != ord(".")], side="right") - 1] = True
        if is_faulty.any():
            raise self.text.error(lines[is_faulty.argmax()], f"expected a node and {self.width} values", _DAMAGED)
        is_long = (characters[marks + 4] - ord("0") < 10) & (characters[marks + 5] != ord("."))
        return marks - 7 - (characters[marks - 8] == ord("-")), marks + 4 + is_long


@frozen(eq=False)
class Block:
    """A field at one step. ``parameters`` are those of the lines above it, such as MODE, and GM, the modal mass."""

    name: str
    analysis: str
    value: float
    parameters: dict[str, list[float]]
    table: Table
    location: Location


def _record_type(width: int, form: int) -> np.dtype:
    return np.dtype([("label", "<i4"), ("values", "<f4" if form == _SINGLE else "<f8", (width,))])


class FrdFile:
    """The values of its ``blocks`` are only read on demand."""

    def __init__(self, source: Source) -> None:
        data = source.read()
        is_binary = re.search(rb"(?m)^    2C.{60,70}[23]\s*$", source.head)
        self.text = Text(data if is_binary else plain_bytes(data), str(source.path))
        self.materials: dict[int, str] = {}
        self.nodes: Table | None = None
        self.elements: list[Elements] = []
        self.elements_location = Location(str(source.path))
        self.blocks: list[Block] = []
        self._offset = self._line_start = 0
        parameters: dict[str, list[float]] = {}
        while (line := self._next_line()).strip() != b"9999":
            if line.startswith(b"    1UMAT"):
                self.materials[self._integer(line[9:14])] = line[14:].decode(errors="replace").strip()
            elif line.startswith(b"    1P") and (words := line[6:].split()):
                numbers = [word for word in words[1:] if re.fullmatch(rb"[-+]?\d+\.?\d*(E[-+]\d+)?", word)]
                parameters[words[0].decode(errors="replace")] = list(map(self._real, numbers))
            elif line.startswith(b"    2C"):
                self.nodes = self._table(self._integer(line[6:36]), 3, self._form(line))
            elif line.startswith(b"    3C"):
                self.elements_location = self.text.location(self._line_start)
                self.elements += self._elements(self._integer(line[6:36]), self._form(line))
            elif line.startswith(b"  100C"):
                self.blocks.append(self._block(line, parameters))
                parameters = {}
            elif line.strip() not in (b"", b"-3") and not line.startswith((b"    1C", b"    1U")):
                raise self._error(f"expected the heading of a block, found {shown(line)}")

    def _error(self, message: str, remedy: str = _DAMAGED) -> InputError:
        return self.text.error(self._line_start, message, remedy)

    def _next_line(self) -> bytes:
        if self._offset >= self.text.size:
            raise self._error("the file ends without its last line, 9999", f"CalculiX may have failed, or {TRUNCATED}")
        self._line_start, self._offset = self._offset, self.text.next_line(self._offset)
        return self.text.data[self._line_start : self._offset]

    def _integer(self, word: bytes) -> int:
        if not re.fullmatch(rb"\s*\d{1,12}\s*", word):
            raise self._error(f"expected a count or a number, found {shown(word)}")
        return int(word)

    def _real(self, word: bytes) -> float:
        if not re.fullmatch(rb"\s*[-+]?\d+\.?\d*(E[-+]\d+)?\s*", word) or not abs(float(word)) < 1e100:
            raise self._error(f"expected a finite number, found {shown(word)}")
        return float(word)

    def _form(self, line: bytes) -> int:
        if (form := self._integer(line[73:].strip() or b"0")) > _DOUBLE:
            raise self._error(f"found the format {form}, which is none of 0 to 3")
        return form

    def _skip(self, size: int | None) -> tuple[int, int]:
        """Pass over ``size`` bytes, or else over lines up to the one that holds -3."""
        start = self._offset
        stop = self.text.data.find(b"\n -3", start - 1) + 1 if size is None else start + size
        if not start <= stop < self.text.size:
            raise self._error("the file ends within this block", TRUNCATED)
        self._offset = stop
        return start, stop

    def _table(self, count: int, width: int, form: int) -> Table:
        size = count * _record_type(width, form).itemsize if form >= _SINGLE else None
        return Table(self.text, *self._skip(size), count, width, form)

    def _block(self, line: bytes, parameters: dict[str, list[float]]) -> Block:
        where = Location(self.text.file, self._line_count())
        value, count, form = self._real(line[12:24]), self._integer(line[24:36]), self._form(line)
        if not (heading := self._next_line()).startswith(b" -4"):
            raise self._error(f"expected the name of a field, found {shown(heading)}")
        components = [self._next_line() for _ in range(self._integer(heading[13:18]))]
        width = sum(component[33:38].strip() != b"1" for component in components)  # the others are not stored
        name, analysis = (word.decode(errors="replace").strip() for word in (heading[5:13], line[63:73]))
        return Block(name, analysis, value, parameters, self._table(count, width, form), where)

    def _line_count(self) -> int:
        """The number of the present line, counted on from the last block."""
        if not self.blocks:
            return self.text.location(self._line_start).line
        last = self.blocks[-1]
        start = self.text.data.rfind(b"  100C", 0, last.table.start)
        return last.location.line + self.text.data.count(b"\n", start, self._line_start)

    def _elements(self, count: int, form: int) -> Iterator[Elements]:
        """Each is its number, its type, a group and its material, then its nodes."""
        values = self._binary_elements() if form >= _SINGLE else self._text_elements(form)
        found = 0
        while len(values):
            code = int(values[1]) if len(values) > 4 else 0
            if code not in _TYPES:
                raise UnsupportedError(f"an element has the type {code}", _DAMAGED, self.elements_location)
            run = _run(values, 4 + _TYPES[code].node_count, count - found)
            if not len(run):
                break
            yield Elements(_TYPES[code], run[:, 0].astype(int), run[:, 3].astype(int), run[:, 4:].astype(int))
            values, found = values[run.size :], found + len(run)
            if form >= _SINGLE:
                self._offset += run.nbytes
                if found >= count:
                    return
        if found != count or len(values):
            raise self._error(f"{count} elements are announced, and {found} whole ones follow")

    def _binary_elements(self) -> Indices:
        """With all that follows them, since only their types tell where they end."""
        return np.frombuffer(self.text.data, "<i4", (self.text.size - self._offset) // 4, self._offset)

    def _text_elements(self, form: int) -> Indices:
        if form == _SHORT:
            raise UnsupportedError("the short form of .frd is not read", "give the file of ccx", self.elements_location)
        words = Words.split(self.text, *self._skip(None))
        return np.delete(words.integers(slice(None)), words.lines[:-1])


def _run(values: Indices, width: int, most: int) -> Indices:
    """(elements, width): those at the start of ``values`` that have one type, found in steps that double."""
    rows, alike = values[: min(len(values) // width, most) * width].reshape(-1, width), 1
    while alike < len(rows) and (same := rows[alike : 2 * alike, 1] == values[1])[0]:
        alike += len(same) if same.all() else int(same.argmin())
    return rows[:alike]
