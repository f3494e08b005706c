"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from aster_lite.errors import ComputationError, InputError, Location

FilePath = str | os.PathLike[str]

_GZIP = 16 + zlib.MAX_WBITS
_LONGEST_UNPACKED = 200_000_000
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _encodings(data: bytes) -> list[str]:
    """The encodings to try, likeliest first."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return [encoding]
    head = data[:400]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > 0.4 * len(head):  # Western text in UTF-16 has a zero every other byte
            return [encoding]
    return ["utf-8", "cp1252"]


def decode(data: bytes) -> str:
    """Turn bytes into text whose lines end with a line feed."""
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
            break
        except UnicodeDecodeError:
            continue
    else:
        text = data.decode("latin-1")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.removesuffix("\x1a")  # the end-of-file mark of old DOS editors


@contextmanager
def reading(path: Path) -> Iterator[BinaryIO]:
    """Open an ordinary file. A failure to open or to read it is an input error."""
    where = Location(str(path))
    try:
        if path.exists() and not path.is_file():
            raise InputError("this is not an ordinary file", "give the path of a file", where)
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}", "check its path", where) from None


def read_bytes(path: Path, limit: int | None = None) -> bytes:
    """Read a whole file, refusing one of more than ``limit`` bytes."""
    with reading(path) as file:
        if limit is not None and (size := path.stat().st_size) > limit:
            raise InputError(f"the file has {size} bytes and the limit is {limit}", "split it", Location(str(path)))
        return file.read()


def unpacked_start(data: bytes, size: int) -> bytes:
    """The first ``size`` bytes of what ``data`` holds, gzipped or not."""
    with suppress(zlib.error):
        return zlib.decompressobj(_GZIP).decompress(data, size)
    return data[:size]


def read_text(path: Path, limit: int | None = None) -> str:
    """Read a text file, gzipped or not, in UTF-8, UTF-16, UTF-32, cp1252 or Latin-1, with any line ending."""
    data = read_bytes(path, limit)
    if data.startswith(b"\x1f\x8b"):
        stream, limit = zlib.decompressobj(_GZIP), limit or _LONGEST_UNPACKED
        with suppress(zlib.error):
            data = stream.decompress(data, limit)
        if not stream.eof or stream.unused_data.strip(b"\0"):
            message = f"the gzip file is damaged, has several parts, or unpacks to more than {limit} bytes"
            raise InputError(message, "unpack it first", Location(str(path)))
    return decode(data)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a scratch path that takes the place of ``path`` only if the enclosed code succeeds."""
    scratch = path.with_name(f".{path.stem}.{os.getpid()}.part{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        remedy = "free some space, or choose another folder"
        if isinstance(error, PermissionError) and path.exists():  # Windows does not replace a file that is open
            remedy = "close any program that has it open, or choose another folder"
        raise ComputationError(f"cannot write {path}: {error.strerror or error}", remedy) from None


def write_text(path: Path, text: str) -> None:
    """Write a text file in UTF-8, whole or not at all."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace")


def compress(path: Path) -> None:
    """Gzip a file, under the same name."""
    stream = zlib.compressobj(wbits=_GZIP)
    with replacing(path) as scratch, path.open("rb") as plain, scratch.open("wb") as packed:
        while block := plain.read(1 << 20):
            packed.write(stream.compress(block))
        packed.write(stream.flush())
