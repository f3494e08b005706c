"""A text file with the files that it includes, as one text whose errors still name the right file and line."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from aster_lite import journal
from aster_lite.errors import InputError, Location
from aster_lite.frozen import frozen
from aster_lite.mesh.formats.source import MAX_TEXT_BYTES, Source, expansion_limit
from aster_lite.mesh.formats.text import Text, plain_bytes

MAX_DEPTH = 20
MAX_INCLUDES = 10_000
_COMMAS_AS_BLANKS = bytes.maketrans(b",", b" ")

Include = tuple[int, int, str]
"""The offsets of the text that a file replaces, and the name of that file."""


@frozen
class Dialect:
    """How a format drops its comments, keeping every line, and where it includes files."""

    uncommented: Callable[[bytes], bytes]
    includes: Callable[[bytes], Iterable[Include]]


class SplicedText(Text):
    """``raw`` is the text. In ``data`` its commas are blanks, so that they part words."""

    def __init__(self, source: Source, dialect: Dialect) -> None:
        pieces = list(_Splicer(source, dialect).pieces(source, ()))
        self._starts, self._origins = [0], [origin for _, origin in pieces]
        for content, _ in pieces[:-1]:
            self._starts.append(self._starts[-1] + len(content))
        self.raw = b"".join(content for content, _ in pieces) + b"\n"
        super().__init__(self.raw[:-1], str(source.path), _COMMAS_AS_BLANKS)

    def location(self, offset: int) -> Location:
        piece = bisect_right(self._starts, offset) - 1
        origin = self._origins[piece]
        line = origin.line + self.data.count(b"\n", self._starts[piece], offset)
        return Location(origin.file, line, int(offset) - self.data.rfind(b"\n", 0, offset))

    def line(self, offset: int) -> bytes:
        return self.raw[offset : self.next_line(offset)].strip()


@dataclass
class _Splicer:
    root: Source
    dialect: Dialect
    sizes: dict[Path, int] = field(default_factory=dict)
    total: int = 0
    count: int = 0

    def pieces(self, source: Source, parents: tuple[Path, ...]) -> Iterator[tuple[bytes, Location]]:
        """Runs of whole lines, each with the place of its first."""
        data, real = self.dialect.uncommented(plain_bytes(source.read())), source.path.resolve()
        self.sizes[real] = len(data)
        self.total, self.count = self.total + len(data), self.count + 1
        done, line = 0, 1
        for start, stop, name in self.dialect.includes(data):
            yield data[done:start] + b"\n", Location(str(source.path), line)
            where = Location(str(source.path), line + data.count(b"\n", done, start))
            path = self._find(name, source.path.parent, where)
            if path.resolve() in (*parents, real) or len(parents) >= MAX_DEPTH:
                message = f"{name} includes itself, or lies more than {MAX_DEPTH} files deep"
                raise InputError(message, "remove this line", where)
            if self.count > MAX_INCLUDES or self.total > min(expansion_limit(sum(self.sizes.values())), MAX_TEXT_BYTES):
                raise InputError("the included files are too many or too long", "export the mesh as one file", where)
            yield from self.pieces(Source.open(path), (*parents, real))
            done, line = stop, line + data.count(b"\n", done, stop)
        yield data[done:] + b"\n", Location(str(source.path), line)

    def _find(self, name: str, folder: Path, where: Location) -> Path:
        """Beside the file that names it or the first file. A path of another machine is tried by its last part."""
        top, written = self.root.path.parent, name.replace("\\", "/")
        if "\0" in name or not 0 < len(name) < 256:
            raise InputError(f"{name[:80]!r} is not the name of a file", "correct it", where)
        candidates = [folder / written, top / written]
        if found := [path for path in candidates if self._may_read(path) and path.is_file()]:
            return found[0]
        moved = top / PureWindowsPath(name).name
        if PureWindowsPath(name).anchor and self._may_read(moved) and moved.is_file():
            journal.alarm("INPUT_MOVED", f"{name} is not in the study's folder, so {moved} is read instead.", where)
            return moved
        if any(map(self._may_read, candidates)):
            raise InputError(f"the included file {name} does not exist", f"put it in {top}, or correct its name", where)
        raise InputError(
            f"the included file {name} is hidden, or outside the study's folder", f"move it to {top}", where
        )

    def _may_read(self, path: Path) -> bool:
        try:
            real = path.resolve()
        except (OSError, RuntimeError):
            return False
        folders = [folder.resolve() for folder in (self.root.path.parent, *self.root.folders)]
        inside = [real.relative_to(folder) for folder in folders if real.is_relative_to(folder)]
        return any(not re.search(r"(^|/)\.", rest.as_posix()) for rest in inside)
