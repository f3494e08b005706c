"""Reading an HDF5 file that nobody has checked: nothing outside it is reached, and no size is believed."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

import h5py
import numpy as np
from h5py import h5a, h5d, h5g, h5i, h5l, h5s, h5t
from numpy.typing import NDArray

from aster_lite import files
from aster_lite.errors import InputError
from aster_lite.mesh.formats.source import Source, expansion_limit

DAMAGED = "the file is damaged or incomplete: copy or export it again"
_OUTSIDE = "export the mesh as one self-contained file"


class Folder:
    """A group of an HDF5 file. ``budget`` holds how many more bytes may be read from that file.

    A mesh has hundreds of small groups, so they are read through h5py's identifiers, which cost less than its objects.
    """

    def __init__(self, group: h5g.GroupID, budget: list[int]) -> None:
        self._group = group
        self._budget = budget

    def __contains__(self, name: str | bytes) -> bool:
        return bool(self._group.links.exists(name.encode() if isinstance(name, str) else name))

    def names(self) -> list[bytes]:
        return sorted(self._group)

    def _path(self, name: str | bytes) -> str:
        parts = (h5i.get_name(self._group), name)
        return "/".join(files.decode(part) if isinstance(part, bytes) else part for part in parts).lstrip("/")

    def _child(self, name: str | bytes, kind: Literal["group", "dataset"]) -> Any:
        key = name.encode() if isinstance(name, str) else name
        if key not in self:
            raise InputError(f"the MED file has no {self._path(name)}", DAMAGED)
        if self._group.links.get_info(key).type != h5l.TYPE_HARD:
            raise InputError(f"{self._path(name)} is a link, which may lead to another file", _OUTSIDE)
        try:
            return (h5g if kind == "group" else h5d).open(self._group, key)
        except (KeyError, ValueError):
            raise InputError(f"{self._path(name)} is not a {kind}", DAMAGED) from None

    def __truediv__(self, name: str | bytes) -> "Folder":
        return Folder(self._child(name, "group"), self._budget)

    def _attribute(self, name: str, kinds: str, what: str) -> Any:
        """The one value of an attribute, which is of the NumPy ``kinds``."""
        if h5a.exists(self._group, name.encode()):
            attribute = h5a.open(self._group, name.encode())
            dtype, shape = attribute.dtype, attribute.shape
            if dtype.kind in kinds and shape in ((), (1,)):
                value = np.zeros(shape, dtype)
                attribute.read(value)
                return value.item()
        raise InputError(f"the attribute {self._path(name)} is missing or is not {what}", DAMAGED)

    def integer(self, name: str, default: int | None = None) -> int:
        """An attribute."""
        if default is not None and not h5a.exists(self._group, name.encode()):
            return default
        return int(self._attribute(name, "iu", "an integer"))

    def real(self, name: str) -> float:
        """An attribute."""
        return float(self._attribute(name, "f", "a number"))

    def text(self, name: str) -> bytes:
        """An attribute, with its blanks."""
        return bytes(self._attribute(name, "S", "a text"))

    def _read(self, name: str, kinds: str) -> NDArray[Any]:
        dataset = self._child(name, "dataset")
        storage, dtype, shape = dataset.get_create_plist(), dataset.dtype, dataset.shape
        if storage.get_layout() == h5d.VIRTUAL or storage.get_external_count():
            raise InputError(f"the data of {self._path(name)} are stored in another file", _OUTSIDE)
        if dtype.base.kind not in kinds or shape is None:
            raise InputError(f"{self._path(name)} holds data of type {dtype}", DAMAGED)
        size = math.prod(shape) * dtype.itemsize
        chunk = math.prod(storage.get_chunk()) if storage.get_layout() == h5d.CHUNKED else 0
        self._budget[0] -= max(size, chunk * dtype.itemsize)
        if self._budget[0] < 0 or (size and not dataset.get_storage_size()):
            raise InputError(f"{self._path(name)} claims {size} bytes, which the file cannot hold", DAMAGED)
        values = np.zeros(shape, dtype)
        if size:
            dataset.read(h5s.ALL, h5s.ALL, values, h5t.py_create(dtype))
        return values.reshape(-1)

    def table(self, name: str, kinds: str, rows: int, columns: int | None = None) -> NDArray[Any]:
        """A dataset of numbers of the NumPy ``kinds``, as (rows, columns)."""
        values = self._read(name, kinds)
        if len(values) % rows or columns not in (None, len(values) // rows):
            wanted = f"a multiple of {rows}" if columns is None else rows * columns
            raise InputError(f"{self._path(name)} holds {len(values)} values instead of {wanted}", DAMAGED)
        claimed = Folder(self._child(name, "dataset"), self._budget).integer("NBR", -1)
        if claimed not in (-1, len(values) // rows):
            raise InputError(f"{self._path(name)} claims {claimed} items and holds {len(values) // rows}", DAMAGED)
        return values.reshape(rows, len(values) // rows)

    def strings(self, name: str, width: int, count: int) -> NDArray[np.bytes_]:
        """A dataset of ``count`` names, each padded to ``width`` bytes with blanks or zeros."""
        characters = self._read(name, "iuS").view(np.uint8)
        if count < 0 or len(characters) < count * width:
            raise InputError(f"{self._path(name)} does not hold {count} names", DAMAGED)
        table = characters[: count * width].reshape(count, width)
        if not table.all():  # what follows a zero is not part of the name
            table *= np.logical_and.accumulate(table != 0, axis=1)
        return np.strings.strip(table.view(f"S{width}")[:, 0])


@contextmanager
def opened(source: Source) -> Iterator[Folder]:
    """Open the root group. What the HDF5 library raises on a damaged file becomes an input error."""
    try:
        if source.unpacked is None:
            size, file = source.path.stat().st_size, h5py.File(source.path, "r", locking=False)
        else:
            size, file = len(source.unpacked), h5py.File(io.BytesIO(source.unpacked), "r")
        with file:
            yield Folder(h5g.open(file.id, b"/"), [expansion_limit(size)])
    except (OSError, KeyError, RuntimeError, ValueError, TypeError, OverflowError) as error:
        raise InputError(f"cannot read the MED file: {error}", DAMAGED) from None
