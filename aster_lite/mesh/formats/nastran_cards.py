"""The syntax of Nastran's bulk data: cards in small, large or free fields, with their continuations."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.errors import InputError, Location, UnsupportedError
from aster_lite.frozen import frozen
from aster_lite.mesh.formats.building import MAX_COORDINATE, Locate, shown
from aster_lite.mesh.formats.includes import Dialect, Include, SplicedText
from aster_lite.mesh.formats.source import Source
from aster_lite.mesh.formats.text import DAMAGED, MAX_WORD, Words

_BEGIN = re.compile(rb"(?im)^ *BEGIN\b(.*)")
_END = re.compile(rb"(?im)^ *ENDDATA\b")
_INCLUDE = re.compile(rb"""(?im)^ *INCLUDE\b[ ,]*(?:'([^']{0,999})'|"([^"]{0,999})"|(\S*))""")


def _includes(data: bytes) -> Iterator[Include]:
    """Those of the bulk data. A quoted name may run over several lines."""
    begin, end = _BEGIN.search(data), _END.search(data)
    for line in _INCLUDE.finditer(data, begin.end() if begin else 0, end.start() if end else len(data)):
        name = b"".join(part.strip() for part in (line[1] or line[2] or line[3] or b"").splitlines())
        yield line.start(), line.end(), name.decode(errors="replace")


_DIALECT = Dialect(lambda data: re.sub(rb"\$.*", b"", data).expandtabs(8), _includes)


class _Fields(Words):
    """Words whose exponent may lack its E, as in 1.5+3."""

    def _numerals(self, starts: Indices, lengths: Indices) -> NDArray[np.bytes_]:
        numerals = super()._numerals(starts, lengths)
        table = numerals.view(np.uint8).reshape(len(numerals), numerals.itemsize)
        is_sign = (table[:, 1:] == ord("+")) | (table[:, 1:] == ord("-"))
        is_bare = is_sign & (table[:, :-1] >= ord(".")) & (table[:, :-1] <= ord("9"))
        if not is_bare.any():
            return numerals
        places = np.where(is_bare.any(axis=1), is_bare.argmax(axis=1) + 1, MAX_WORD + 1)[:, None]
        columns = np.arange(table.shape[1] + 1)
        padded = np.pad(table, ((0, 0), (0, 1)), constant_values=ord(" "))
        widened = np.where(columns < places, padded, np.roll(padded, 1, axis=1))
        widened[columns == places] = ord("E")
        return widened.view(f"S{len(columns)}")[:, 0]


@frozen(eq=False)
class Cards:
    """The cards of one ``name``, which start at the offsets ``heads``.

    Each has ``counts`` of the ``fields``, from ``firsts``. A column counts these from 0, past the name of the card and
    the marks of its continuations.
    """

    name: str
    fields: Words
    heads: Indices
    firsts: Indices
    counts: Indices

    def __len__(self) -> int:
        return len(self.heads)

    def __getitem__(self, rows: Indices | list[int]) -> "Cards":
        return Cards(self.name, self.fields, self.heads[rows], self.firsts[rows], self.counts[rows])

    def location(self, row: int) -> Location:
        return self.fields.text.location(self.heads[row])

    def locate(self, width: int = 1) -> Locate:
        return lambda index: self.location(index // width)

    def error(self, row: int, message: str, remedy: str = DAMAGED, kind: type[InputError] = InputError) -> InputError:
        return kind(f"{self.name}: {message}", remedy, self.location(row))

    def ranks(self, columns: Indices | list[int] | range) -> tuple[Indices, Mask]:
        """(cards, columns): the rank of each field, and whether anything is written there."""
        is_there = np.asarray(columns) < self.counts[:, None]
        ranks = np.where(is_there, self.firsts[:, None] + np.asarray(columns), 0)
        return ranks, is_there & (self.fields.ends[ranks] > self.fields.starts[ranks])

    def integers(self, columns: Indices | list[int] | range, blank: int | None = None) -> Indices:
        ranks, is_written = self.ranks(columns)
        if blank is None and len(lacking := np.argwhere(~is_written)):
            raise self.error(lacking[0, 0], f"field {columns[lacking[0, 1]] % 8 + 2} is blank, and needs a number")
        values = np.full(ranks.shape, blank or 0)
        values[is_written] = self._converted(self.fields.integers, ranks[is_written])
        return values

    def reals(self, columns: list[int] | range) -> Floats:
        """A blank field is 0."""
        ranks, is_written = self.ranks(columns)
        values = np.zeros(ranks.shape)
        values[is_written] = self._converted(self.fields.reals, ranks[is_written])
        if len(huge := np.argwhere(np.abs(values) >= MAX_COORDINATE)):
            raise self.error(huge[0, 0], f"a number exceeds {MAX_COORDINATE:g}")
        return values

    def strings(self, columns: list[int] | range) -> NDArray[np.bytes_]:
        ranks, is_written = self.ranks(columns)
        return np.where(is_written, np.strings.upper(self.fields.strings(ranks)), b"")

    def _converted(self, convert: Callable[[Indices], NDArray[Any]], ranks: Indices) -> NDArray[Any]:
        try:
            return convert(ranks)
        except InputError as error:
            raise InputError(f"{self.name}: {error.message}", error.remedy, error.location) from None


def cards_of(source: Source) -> dict[str, Cards]:
    """The bulk data, by the name of the card."""
    text = SplicedText(source, _DIALECT)
    lines = _Lines(text, *_bulk_span(text))
    if not len(lines.starts):
        return {}
    labels, fields, marks = lines.labels(), lines.fields(), lines.marks()
    goes_on = (labels == b"") | np.strings.startswith(labels, b"+") | np.strings.startswith(labels, b"*")
    expected, found = (np.strings.lstrip(each, b"+* ") for each in (marks[:-1], labels[1:]))
    if goes_on[0] or (stray := goes_on[1:] & (expected != b"") & (found != b"") & (expected != found)).any():
        offset = lines.starts[0 if goes_on[0] else stray.argmax() + 1]
        raise text.error(offset, "this line does not continue the one above it", "put each continuation under its card")
    heads = np.flatnonzero(~goes_on)
    bounds = np.append(0, np.cumsum(lines.widths))[np.append(heads, len(labels))]
    written, kinds = np.unique(labels[heads], return_inverse=True)
    names = np.array([name.rstrip(b"* ").decode(errors="replace") for name in written])
    every = Cards("", fields, lines.starts[heads], bounds[:-1], np.diff(bounds))
    cards = {}
    for name in dict.fromkeys(names.tolist()):
        cards[name] = replace(every[np.flatnonzero((names == name)[kinds])], name=name)
        if name.startswith("="):
            message = "cards that repeat the one above are not read"
            raise UnsupportedError(message, "write them out, as ECHO=PUNCH does", cards[name].location(0))
        if not re.fullmatch(r"[A-Z][A-Z0-9_]*", name):
            remedy = "write each card in full, in fields of 8 or 16 columns or between commas"
            line = shown(text.line(cards[name].heads[0]))
            raise InputError(f"expected the name of a card, found {line}", remedy, cards[name].location(0))
    return cards


def _bulk_span(text: SplicedText) -> tuple[int, int]:
    begins, end = list(_BEGIN.finditer(text.raw)), _END.search(text.raw)
    stop = end.start() if end else text.size
    begins = [begin for begin in begins if begin.start() < stop]
    for begin in begins:
        if begin[1].strip().upper() != b"BULK":
            message = f"found {shown(begin[0])}: superelements and modules are not read"
            raise UnsupportedError(message, "export one flat model", text.location(begin.start()))
    if begins and not end:
        where = text.location(begins[0].start())
        journal.alarm("MESH_WITHOUT_END", "No ENDDATA closes the bulk data: check that the file is whole.", where)
    if end and (later := re.compile(rb"(?im)^GRID[ ,*]").search(text.raw, stop)):
        where = text.location(stop)
        journal.alarm(
            "MESH_TEXT_AFTER_END",
            f"The cards past this ENDDATA, at {text.location(later.start())}, are not read.",
            where,
        )
    return min(begins[0].end() + 1, stop) if begins else 0, stop


class _Lines:
    """The lines that hold anything. One with a comma in its first 10 columns is in free fields."""

    def __init__(self, text: SplicedText, start: int, stop: int) -> None:
        self._text, self._words = text, Words.split(text, start, stop)
        characters = np.frombuffer(text.raw, np.uint8)
        self._commas = np.append(np.flatnonzero(characters == ord(",")), text.size + MAX_WORD)
        bounds = text.line_starts(start, stop)
        first_commas = np.searchsorted(self._commas, bounds)
        kept = (np.diff(np.searchsorted(self._words.starts, bounds)) > 0) | (np.diff(first_commas) > 0)
        kept &= len(self._words) > 0
        self.starts, self._ends = bounds[:-1][kept], bounds[1:][kept] - 1
        self._first_commas, comma_counts = first_commas[:-1][kept], np.diff(first_commas)[kept]
        self._is_free = (comma_counts > 0) & (self._commas[self._first_commas] < self.starts + 10)
        self.widths = np.full(len(self.starts), 8)
        if len(self.starts):
            self.widths[np.strings.find(self.labels(), b"*") >= 0] = 4
            # A free line may run on past its tenth field, which is then no mark.
            last = np.searchsorted(self._words.starts, self._ends) - 1
            counts = np.searchsorted(self._commas, self._words.starts[last]) - self._first_commas
            runs_on = self._is_free & ((counts > self.widths + 1) | np.strings.isdigit(self.marks()))
            self.widths[runs_on] = (counts + -counts % 8)[runs_on]

    def labels(self) -> NDArray[np.bytes_]:
        """The first field of each line."""
        ends = np.where(self._is_free, self._commas[self._first_commas], np.minimum(self.starts + 8, self._ends))
        return np.strings.upper(self._trimmed(self.starts, ends).strings(slice(None)))

    def marks(self) -> NDArray[np.bytes_]:
        """The last field of each line, which may name its continuation."""
        marks = self._at(np.arange(len(self.starts)), self.widths)
        marks.ends[:] = np.minimum(marks.ends, marks.starts + 8)
        return np.strings.upper(marks.strings(slice(None)))

    def fields(self) -> Words:
        lines = np.repeat(np.arange(len(self.starts)), self.widths)
        return self._at(lines, np.arange(len(lines)) - (np.cumsum(self.widths) - self.widths)[lines])

    def _at(self, lines: Indices, columns: Indices) -> Words:
        sizes, commas = np.where(self.widths == 4, 16, 8)[lines], self._first_commas[lines] + columns
        fixed, is_free = self.starts[lines] + 8 + sizes * columns, self._is_free[lines]
        starts = np.where(is_free, self._commas.take(commas, mode="clip") + 1, fixed)
        ends = np.where(is_free, self._commas.take(commas + 1, mode="clip"), fixed + sizes)
        return self._trimmed(np.minimum(starts, self._ends[lines]), np.minimum(ends, self._ends[lines]))

    def _trimmed(self, starts: Indices, ends: Indices) -> Words:
        """The same pieces of text without the blanks at their ends."""
        words = self._words
        first, last = np.searchsorted(words.ends, starts, side="right"), np.searchsorted(words.starts, ends) - 1
        is_blank = (first > last) | (starts >= ends)
        left = np.where(is_blank, starts, np.maximum(starts, words.starts.take(first, mode="clip")))
        right = np.where(is_blank, starts, np.minimum(ends, words.ends.take(last, mode="clip")))
        return _Fields(self._text, left, right, words.span)
