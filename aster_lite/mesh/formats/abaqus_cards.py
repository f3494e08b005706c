"""The syntax of an Abaqus or CalculiX input file: keyword lines with parameters, each followed by lines of data."""

import re
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError, Location
from aster_lite.frozen import frozen
from aster_lite.mesh.formats.building import shown
from aster_lite.mesh.formats.includes import Dialect, Include, SplicedText
from aster_lite.mesh.formats.source import Source
from aster_lite.mesh.formats.text import DAMAGED, Words

# A keyword line that ends in a comma goes on, if the next line gives a parameter.
_PARAMETER = rb"[ \t]*(?:[A-Za-z][\w \t]*=|(?i:generate|internal|unsorted)\b)"
_KEYWORD = re.compile(rb"(?m)^[ \t]*\*((?:.*,[ \t]*\n(?=%s))*.*)" % _PARAMETER)
_ITEM = re.compile(r'(?:"[^"]*"|[^,"\n])+')
_WITH_INPUT = ("INCLUDE", "NODE", "ELEMENT", "NSET", "ELSET")


def _parsed(line: bytes) -> tuple[str, dict[str, str]]:
    """The keyword and the names of the parameters, in capitals and without blanks, and the values as written."""
    name, *items = _ITEM.findall(line.decode(errors="replace")) or [""]
    pairs = (item.partition("=") for item in items if item.strip())
    return _squeezed(name), {_squeezed(key): value.strip().replace('"', "") for key, _, value in pairs}


def _squeezed(name: str) -> str:
    return "".join(name.split()).upper()


def _includes(data: bytes) -> Iterator[Include]:
    for line in _KEYWORD.finditer(data):
        name, parameters = _parsed(line[1])
        if name == "INCLUDE" or (name in _WITH_INPUT and "INPUT" in parameters):
            yield line.start() if name == "INCLUDE" else line.end(), line.end(), parameters.get("INPUT", "")


_DIALECT = Dialect(lambda data: re.sub(rb"(?m)^[ \t]*\*\*.*", b"", data), _includes)


@frozen(eq=False)
class Card:
    """A keyword at the offset ``head``, and its data from ``start`` to ``stop``."""

    name: str
    parameters: dict[str, str]
    text: SplicedText
    head: int
    start: int
    stop: int

    @property
    def location(self) -> Location:
        return self.text.location(self.head)

    def error(self, message: str, remedy: str = DAMAGED, kind: type[InputError] = InputError) -> InputError:
        return kind(f"*{self.name}: {message}", remedy, self.location)

    def __getitem__(self, parameter: str) -> str:
        if not self.parameters.get(parameter):
            raise self.error(f"the parameter {parameter} is missing", f"add {parameter}=...")
        return self.parameters[parameter]

    @cached_property
    def words(self) -> Words:
        return Words.split(self.text, self.start, self.stop)

    def table(self, width: int) -> Indices:
        """(lines, width): the rank of the word in each of the first fields of each line, or -1 where it is blank."""
        words = self.words
        if not len(words):
            return np.empty((0, width), dtype=np.intp)
        characters = np.frombuffer(self.text.raw, np.uint8)[self.start : self.stop]
        commas = np.flatnonzero(characters == ord(",")) + self.start
        rows = np.repeat(np.arange(len(words.lines) - 1), np.diff(words.lines))
        starts = self.text.line_starts(self.start, self.stop)
        starts = starts[np.searchsorted(starts, words.starts[words.lines[:-1]], side="right") - 1]
        columns = np.searchsorted(commas, words.starts) - np.searchsorted(commas, starts)[rows]
        if len(crowded := np.flatnonzero((np.diff(rows) == 0) & (np.diff(columns) == 0))):
            raise words.error(crowded[0] + 1, f"*{self.name}: expected a comma before {shown(words[crowded[0] + 1])}")
        table, kept = np.full((rows[-1] + 1, width), -1), np.flatnonzero(columns < width)
        table[rows[kept], columns[kept]] = kept
        return table

    def reals(self, table: Indices) -> Floats:
        """A blank field is 0."""
        values = np.zeros(table.shape)
        values[table >= 0] = self.words.reals(table[table >= 0])
        return values

    def integers(self, table: Indices) -> Indices:
        """Of a table with a row for each line. No field may be blank."""
        if len(lacking := np.argwhere(table < 0)):
            rank = self.words.lines[lacking[0][0]]
            found = shown(self.text.line(self.words.offset(rank)))
            raise self.words.error(rank, f"*{self.name}: a number is missing in {found}")
        return self.words.integers(table)

    def lines(self) -> Iterator[tuple[int, list[str]]]:
        """The offset and the items of each line, for data that hold names."""
        for line in re.compile(rb"\S.*").finditer(self.text.raw, self.start, self.stop):
            items = (item.strip().replace('"', "") for item in _ITEM.findall(line[0].decode(errors="replace")))
            if found := [item for item in items if item]:
                yield line.start(), found

    @property
    def holds_names(self) -> bool:
        return bool(re.compile(rb"[^\d\s,]").search(self.text.raw, self.start, self.stop))


def cards_of(source: Source) -> list[Card]:
    text = SplicedText(source, _DIALECT)
    lines = list(_KEYWORD.finditer(text.raw))
    stops = [line.start() for line in lines[1:]] + [text.size]
    return [
        Card(*_parsed(line[1]), text, line.start(), line.end() + 1, stop)
        for line, stop in zip(lines, stops, strict=False)
    ]
