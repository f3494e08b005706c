"""The bytes of a mesh file, unpacked if it is gzipped, and the limits on their number."""

import gzip
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from aster_lite import files
from aster_lite.errors import InputError, Location
from aster_lite.frozen import frozen

MAX_TEXT_BYTES = 4 << 30
MAX_UNPACKED_BYTES = 512 << 20
MAX_EXPANSION = 100
HEAD_BYTES = 1 << 18


def expansion_limit(size: int) -> int:
    """How many bytes of data a compressed file of ``size`` bytes may claim to hold."""
    return MAX_EXPANSION * size + (16 << 20)


@frozen
class Source:
    """A mesh file: its first bytes, and its whole content if that had to be unpacked.

    It may include files of its own folder, and of ``folders``.
    """

    path: Path
    head: bytes
    unpacked: bytes | None = None
    folders: tuple[Path, ...] = ()

    @classmethod
    def open(cls, path: Path, folders: tuple[Path, ...] = ()) -> "Source":
        with files.reading(path) as file:
            head = file.read(HEAD_BYTES)
        if not head.startswith(b"\x1f\x8b"):
            return cls(path, head, None, folders)
        unpacked = _unpack(path)
        return cls(path, unpacked[:HEAD_BYTES], unpacked, folders)

    def read(self) -> bytes:
        return files.read_bytes(self.path, MAX_TEXT_BYTES) if self.unpacked is None else self.unpacked

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put on this file the errors of the enclosed code that have no place."""
        try:
            yield
        except InputError as error:
            error.location = error.location or Location(str(self.path))
            raise


def _unpack(path: Path) -> bytes:
    where = Location(str(path))
    limit = min(expansion_limit(path.stat().st_size), MAX_UNPACKED_BYTES)
    try:
        with gzip.open(path) as file:
            content = file.read(limit + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip file is damaged: {error}", "copy it again", where) from None
    if len(content) > limit:
        raise InputError(f"the gzip file unpacks to more than {limit} bytes", "unpack it first", where)
    return content
