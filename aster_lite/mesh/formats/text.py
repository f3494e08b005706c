"""Cutting a text file into words and numbers, with array operations alone."""

import io
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from aster_lite import files
from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError, Location
from aster_lite.mesh.formats.building import Labels, Locate, shown
from aster_lite.mesh.formats.source import Source
from aster_lite.threads import in_parallel

Rows = slice | Indices
"""Some words: a slice, or an array of any shape of their ranks."""

Convert = Callable[[Indices, Indices], NDArray[Any]]
"""From the starts and the lengths of some words to their values."""

DAMAGED = "correct this line, or export the mesh again"
TRUNCATED = "the file may have been cut short: copy or export it again"
MAX_WORD = 80

_PAGE = 1 << 20  # bytes, and below words, that are handled at once and so stay in the cache
_CHUNK = 1 << 16
_REALS_AT_ONCE = 1 << 17  # enough for SciPy to share them between its threads
_A_WORD = f"a word of at most {MAX_WORD} characters"
_EACH_BYTE = 0x0101010101010101
_LOW_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], dtype=np.uint64)
_PASTED = {"\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2212": "-", "\ufeff": "", "\u200b": ""}
# Fortran's D exponents become E, and padding becomes blank.
# What only Python takes for a number (nan, inf, 1_0) is spoilt.
_NUMERALS = bytes(
    ord("E") if byte in b"Dd" else byte if byte in b"0123456789+-.Ee " else ord("?") if byte else ord(" ")
    for byte in range(256)
)


def plain_bytes(data: bytes) -> bytes:
    """The text of a file in UTF-8, with line feeds, and with typographic blanks and signs made plain."""
    if data.isascii() and not any(byte in data for byte in b"\0\r\x1a"):
        return data
    text = files.decode(data)
    if not text.isascii():
        for pasted, plain in _PASTED.items():
            text = text.replace(pasted, plain)
    return text.encode(errors="replace")


class Text:
    """The content of a text file. Offsets count its bytes, and its last line has a line feed."""

    def __init__(self, data: bytes, file: str, table: bytes | None = None) -> None:
        """``table`` translates the bytes, within the one copy that is made of them."""
        copy = io.BytesIO()
        pages = (data[first : first + _PAGE] for first in range(0, len(data), _PAGE))
        copy.writelines(page.translate(table) if table else page for page in pages)
        copy.write(b"\n".ljust(MAX_WORD + 16))  # so that any word can be read 8 bytes at a time
        self.size = len(data) + 1
        self.data = copy.getvalue()
        self.file = file
        # A large file has many words.
        self.offset_type: type[np.integer] = np.int32 if len(self.data) < 1 << 30 else np.int64

    @classmethod
    def of(cls, source: Source) -> "Text":
        return cls(plain_bytes(source.read()), str(source.path))

    def location(self, offset: int) -> Location:
        line = self.data.count(b"\n", 0, offset) + 1
        return Location(self.file, line, int(offset) - self.data.rfind(b"\n", 0, offset))

    def error(self, offset: int, message: str, remedy: str = DAMAGED) -> InputError:
        return InputError(message, remedy, self.location(offset))

    def next_line(self, offset: int) -> int:
        """The offset of the line after the one that holds ``offset``."""
        return self.data.find(b"\n", offset) + 1 or self.size

    def line(self, offset: int) -> bytes:
        """The rest of the line from ``offset``, without blanks at its ends."""
        return self.data[offset : self.next_line(offset)].strip()

    def line_starts(self, start: int, stop: int) -> Indices:
        """The offset of each line that begins between two offsets, then ``stop``."""
        first, last = np.searchsorted(self._after_feeds, [start, stop - 1], side="right")
        return np.concatenate([[start], self._after_feeds[first:last], [stop]])

    @cached_property
    def _after_feeds(self) -> Indices:
        characters = np.frombuffer(self.data, np.uint8)

        def find(first: int) -> Indices:
            return np.flatnonzero(characters[first : first + _PAGE] == ord("\n")) + (first + 1)

        return np.concatenate(in_parallel(find, range(0, len(characters), _PAGE)))


def _word_bounds(text: Text, start: int, stop: int, at_signs: bool) -> Indices:
    """The offsets where words start and end, in turn."""
    characters = np.frombuffer(text.data, np.uint8)[start:stop]
    inked = np.zeros(len(characters) + 2, dtype=bool)
    np.greater(characters, ord(" "), out=inked[1:-1])
    bounds = np.flatnonzero(inked[1:] != inked[:-1])
    if at_signs:
        is_sign = (characters[1:] == ord("-")) | (characters[1:] == ord("+"))
        ends_number = (characters[:-1] >= ord(".")) & (characters[:-1] <= ord("9"))
        if len(cuts := np.flatnonzero(is_sign & ends_number) + 1):
            bounds = np.sort(np.concatenate([bounds, cuts, cuts]), kind="stable")
    return (bounds + start).astype(text.offset_type)


class Words:
    """Pieces of a text, given by the offsets where they start and end."""

    def __init__(self, text: Text, starts: Indices, ends: Indices, span: tuple[int, int]) -> None:
        self.text = text
        self.starts = starts
        self.ends = ends
        self.span = span
        self._octets = np.ndarray(len(text.data) - 7, dtype="<u8", buffer=text.data, strides=(1,))

    @classmethod
    def split(cls, text: Text, start: int, stop: int, *, at_signs: bool = False) -> "Words":
        """Cut at blanks. With ``at_signs``, a sign after a digit starts a word too, as in Fortran output."""
        pages = [start]
        while len(pages) == 1 or pages[-1] < stop:
            pages.append(min(text.next_line(pages[-1] + _PAGE), stop))
        bounds = np.concatenate(in_parallel(lambda page: _word_bounds(text, *page, at_signs), list(pairwise(pages))))
        return cls(text, bounds[::2], bounds[1::2], (start, stop))

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, rank: int) -> bytes:
        return self.text.data[self.starts[rank] : self.ends[rank]]

    @cached_property
    def lines(self) -> Indices:
        """The rank of the first word of each line that has one, then the number of words."""
        firsts = np.searchsorted(self.ends, self.text.line_starts(*self.span).astype(self.ends.dtype), side="right")
        return firsts[np.append(firsts[1:] != firsts[:-1], True)]

    def offset(self, rank: int) -> int:
        """Where a word starts; past the last word, where the words end."""
        return int(self.starts[rank]) if rank < len(self) else self.span[1]

    def error(self, rank: int, message: str, remedy: str = DAMAGED) -> InputError:
        return self.text.error(self.offset(rank), message, remedy)

    def locate(self, rows: Rows) -> Locate:
        return lambda index: self.text.location(int(self.starts[rows].flat[index]))

    def records(self, width: int, what: str, remedy: str = DAMAGED) -> Indices:
        """The ranks (records, width) of the words of equal records, each of which starts a line."""
        begins_line = np.zeros(len(self) + width, dtype=bool)
        begins_line[self.lines] = True
        ends = np.arange(width, len(self) + width, width)
        if not (whole := begins_line[ends]).all():
            first = int(ends[whole.argmin()]) - width
            raise self.error(first, f"expected {what}, found {shown(self.text.line(self.offset(first)))}", remedy)
        return np.arange(len(self), dtype=self.text.offset_type).reshape(-1, width)

    def strings(self, rows: Rows) -> NDArray[np.bytes_]:
        longest = min((self.ends[rows] - self.starts[rows]).max(initial=1), MAX_WORD)
        return self._convert(rows, self._strings, f"S{longest + -longest % 8}", _A_WORD)

    def integers(self, rows: Rows) -> Indices:
        return self._convert(rows, self._integers, np.int64, "an integer")

    def reals(self, rows: Rows) -> Floats:
        return self._convert(rows, self._reals, float, "a finite number", _REALS_AT_ONCE)

    def resolved(self, rows: Rows, labels: Labels) -> Indices:
        """``labels.resolve`` on some words, which are only gathered if one of them is at fault."""
        found = self._convert(rows, lambda *word: labels.lookup.find(self._strings(*word)), np.intp, _A_WORD)
        return found if found.min(initial=0) >= 0 else labels.resolve(self.strings(rows), self.locate(rows))

    def _convert(self, rows: Rows, convert: Convert, dtype: DTypeLike, what: str, size: int = _CHUNK) -> NDArray[Any]:
        """Convert words by chunks of some ``size``. If one fails, find the first word at fault."""
        ranks = np.arange(*rows.indices(len(self))) if isinstance(rows, slice) else rows
        flat, values = ranks.reshape(-1), np.empty(ranks.size, dtype)

        def fill(first: int) -> None:
            chunk = flat[first : first + size].astype(np.intp)
            starts = self.starts[chunk].astype(np.intp)
            lengths = self.ends[chunk] - starts
            try:
                values[first : first + size] = convert(starts, lengths)
            except (ValueError, OverflowError):
                rank = chunk[_first_failure(convert, starts, lengths)]
                raise self.error(rank, f"expected {what}, found {shown(self[rank])}") from None

        in_parallel(fill, range(0, len(flat), size))
        return values.reshape(ranks.shape)

    def _strings(self, starts: Indices, lengths: Indices) -> NDArray[np.bytes_]:
        if (longest := lengths.max(initial=1)) > MAX_WORD:
            raise ValueError
        offsets = range(0, longest, 8)
        packed = np.empty((len(starts), len(offsets)), dtype="<u8")
        for column, offset in zip(packed.T, offsets, strict=True):
            column[:] = self._octets[starts + offset] & _LOW_BYTES.take(lengths - offset, mode="clip")
        return packed.view(f"S{8 * len(offsets)}")[:, 0]

    def _numerals(self, starts: Indices, lengths: Indices) -> NDArray[np.bytes_]:
        strings = self._strings(starts, lengths)
        return np.frombuffer(strings.tobytes().translate(_NUMERALS), dtype=strings.dtype)

    def _reals(self, starts: Indices, lengths: Indices) -> Floats:
        values = _as_floats(self._numerals(starts, lengths))
        if not np.isfinite(values).all():
            raise ValueError
        return values

    def _integers(self, starts: Indices, lengths: Indices) -> Indices:
        """Up to 8 digits are added up inside one 64-bit integer: by pairs, by fours, then all."""
        shifts = (8 * (8 - np.minimum(lengths, 8))).astype(np.uint64)
        digits = (self._octets[starts] ^ np.uint64(ord("0") * _EACH_BYTE)) << shifts
        above_nine = (digits | (digits + np.uint64(0x76 * _EACH_BYTE))) & np.uint64(0x80 * _EACH_BYTE)
        for bits, mask in ((8, 0x00FF00FF00FF00FF), (16, 0x0000FFFF0000FFFF), (32, 0xFFFFFFFF)):
            digits = (digits * np.uint64(10 ** (bits // 8)) + (digits >> np.uint64(bits))) & np.uint64(mask)
        values = digits.view(np.int64)
        if len(others := np.flatnonzero((above_nine != 0) | (lengths > 8))):
            values[others] = self._numerals(starts[others], lengths[others]).astype(np.int64)
        return values


def _as_floats(numerals: NDArray[np.bytes_]) -> Floats:
    """Many numbers go to SciPy's reader of Matrix Market files, which rounds as Python does and is much faster.

    That reader overlooks the end of a line. So each word is given the imaginary part nan, which is only reached if
    the whole word is one number. Python has the last word on the others, such as +1.
    """
    if len(numerals) >= _CHUNK:
        from scipy.io import mmread

        lines = np.empty(len(numerals), [("real", numerals.dtype), ("imaginary", "S5")])
        lines["real"], lines["imaginary"] = numerals, b" nan\n"
        header = b"%%MatrixMarket matrix array complex general\n" + b"%d 1\n" % len(lines)
        with suppress(ValueError):
            values = mmread(io.BytesIO(header + lines.data))[:, 0]
            if np.isnan(values.imag).all():
                return values.real
    with np.errstate(over="ignore"):
        return numerals.astype(float)


def _first_failure(convert: Convert, starts: Indices, lengths: Indices) -> int:
    low, high = 0, len(starts)
    while high - low > 1:
        middle = (low + high) // 2
        try:
            convert(starts[low:middle], lengths[low:middle])
            low = middle
        except (ValueError, OverflowError):
            high = middle
    return low
