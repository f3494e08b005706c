"""The modes of a Nastran OP2 file, in words of 4 or 8 bytes of either byte order.

The file is made of Fortran records. A record of one word is a key: a positive one announces data, a negative one ends
an item of a table, and 0 ends the table. In a table of results, a heading of 146 words precedes each item of values.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError, Location
from aster_lite.exchange.mode_table import FileMode, ModeTable, aligned, last_analysis
from aster_lite.frozen import frozen
from aster_lite.mesh.formats.source import Source
from aster_lite.mesh.formats.text import TRUNCATED

_HEADING_WORDS = 146
_REAL_MODES, _EIGENVECTOR, _GRID_POINT = 2, 7, 1  # the codes of an analysis, of a result and of a kind of point
_SHAPES = (b"OUG", b"OPHIG", b"BOUG", b"BOPHIG")  # with a B, in the basic frame
_MODAL_MASSES = b"LAMA"


def is_op2(head: bytes) -> bool:
    """Whether it starts with a record of one word."""
    sizes = [size.to_bytes(4, order) for size in (4, 8) for order in ("little", "big")]
    return head[:4] in sizes and head[4 + max(head[:4]) :][:4] == head[:4]


@frozen
class _Item:
    """Its words are read both as ``integers`` and as ``reals``."""

    offset: int
    integers: Indices
    reals: Floats


class _Records:
    def __init__(self, source: Source) -> None:
        self._data, self._offset = memoryview(source.read()), 0
        self._order, self._size = "<" if self._data[0] else ">", max(self._data[:4])

    def tables(self) -> Iterator[tuple[bytes, list[list[memoryview]], list[int]]]:
        """The name of each table, the pieces of each of its items, and the offsets of those."""
        while self._offset < len(self._data):
            items: list[list[memoryview]] = [[]]
            offsets = [self._offset]
            while key := self._key():
                if key > 0:
                    items[-1].append(self._record())
                    continue
                if key < -1:  # the kind of the next item follows
                    self._key(), self._record()
                items.append([])
                offsets.append(self._offset)
            yield b"".join(items[0]).replace(b" ", b""), items, offsets

    def item(self, pieces: list[memoryview], offset: int) -> _Item:
        data = b"".join(pieces)
        integers, reals = (
            np.frombuffer(data, f"{self._order}{kind}{self._size}", len(data) // self._size) for kind in "if"
        )
        with np.errstate(invalid="ignore"):  # an integer may have the bits of a NaN
            return _Item(offset, integers.astype(int), reals.astype(float))

    def _record(self) -> memoryview:
        start, mark = self._offset + 4, self._data[self._offset : self._offset + 4]
        stop = start + int.from_bytes(mark, "little" if self._order == "<" else "big")
        if len(mark) < 4 or self._data[stop : stop + 4] != mark:
            raise InputError(f"the record at byte {self._offset} is damaged, or is not whole", TRUNCATED)
        self._offset = stop + 4
        return self._data[start:stop]

    def _key(self) -> int:
        offset, record = self._offset, self._record()
        if len(record) != self._size:
            raise InputError(f"expected a key of one word at byte {offset}", "copy the file again, as binary")
        return int.from_bytes(record, "little" if self._order == "<" else "big", signed=True)


def read_op2(source: Source) -> ModeTable:
    records, where = _Records(source), Location(str(source.path))
    shapes: dict[bool, list[FileMode]] = {True: [], False: []}  # by whether they are in the basic frame
    masses: dict[tuple[int, float], float] = {}
    for name, pieces, offsets in records.tables():
        if name.startswith(_SHAPES) or name == _MODAL_MASSES:
            items = [records.item(*each) for each in zip(pieces[3:], offsets[3:], strict=True)]
            for heading, values in list(pairwise(items))[::2]:
                if len(heading.integers) != _HEADING_WORDS:
                    raise InputError(f"expected a heading at byte {heading.offset}", "copy the file again, as binary")
                if name == _MODAL_MASSES:
                    masses |= _modal_masses(values)
                elif (heading.integers[0] // 10, heading.integers[1]) == (_REAL_MODES, _EIGENVECTOR):
                    shapes[name.startswith(b"B")].append(_mode(heading, values, where))
    remedy = "ask for DISPLACEMENT = ALL and PARAM,POST,-1 in SOL 103, and run Nastran again"
    modes = aligned(last_analysis(shapes[True] or shapes[False]), remedy)
    modes = [replace(mode, modal_mass=masses.get((mode.number, mode.eigenvalue), np.nan)) for mode in modes]
    return ModeTable(modes, are_local=not shapes[True])


def _rows(item: _Item, width: int) -> tuple[Indices, Floats]:
    if len(item.integers) % width:
        raise InputError(f"the values at byte {item.offset} are not in rows of {width}", TRUNCATED)
    return item.integers.reshape(-1, width), item.reals.reshape(-1, width)


def _modal_masses(values: _Item) -> dict[tuple[int, float], float]:
    """A row is the number of a mode, its order, eigenvalue, omega, frequency, mass and stiffness."""
    integers, reals = _rows(values, 7)
    return dict(zip(zip(integers[:, 0].tolist(), reals[:, 2].tolist(), strict=True), reals[:, 5].tolist(), strict=True))


def _mode(heading: _Item, values: _Item, where: Location) -> FileMode:
    """A row is ten times the number of a point plus a code, its kind, and six components."""
    integers, reals = _rows(values, 8)
    grids = integers[:, 1] == _GRID_POINT
    return FileMode(
        int(heading.integers[4]), float(heading.reals[5]), integers[grids, 0] // 10, reals[grids, 2:], where
    )
