"""The HDF5 file of a saved study. The manual's page on saved studies describes format 1."""

import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from aster_lite import __version__
from aster_lite.errors import InputError, Location, UnsupportedError, listing
from aster_lite.files import reading, replacing
from aster_lite.journal import alarm, note
from aster_lite.language.host import HostFunction
from aster_lite.language.study.concepts import Concept
from aster_lite.language.study.state import Study

from .records import ARRAY_KINDS, NotData, Reader, Writer

FORMAT = 1
MARK = "aster-lite study"
HDF5 = b"\x89HDF"
IN_FOLDER = "study.h5"
ASTER_FILES = ("glob.1", "glob.1.gz", "pick.1", "pick.1.gz", "bhdf.1", "pick.code_aster.objects")
DAMAGED = "copy it again, or run the first deck again"


def save_study(study: Study, path: Path) -> Path:
    """Write the concepts and the variables, whole or not at all, and return the file."""
    require_replaceable(path)
    writer, lost = Writer(), dict[str, str]()

    def written(values: dict[str, Any]) -> dict[str, Any]:
        kept = {}
        for name, value in values.items():
            try:
                kept[name] = writer.write(value)
            except (NotData, RecursionError) as error:
                lost[name] = str(error) if isinstance(error, NotData) else "values nested too deep"
        return kept

    variables = {
        name: value
        for name, value in study.interpreter.variables.items()
        if not (name.startswith("__") or isinstance(value, HostFunction))
    }
    index = {"concepts": written(study.store.named), "variables": written(variables), "records": writer.records}
    _report_losses(lost, {**study.store.named, **variables})
    with replacing(path := _file_of(path)) as scratch:
        with h5py.File(scratch, "w", locking=False) as file:
            group = file.create_group("arrays")
            index["arrays"] = [_write_array(group, str(rank), array) for rank, array in enumerate(writer.arrays)]
            text = json.dumps(index, separators=(",", ":"), allow_nan=False).encode()
            file["index"] = np.frombuffer(text, np.uint8)
            file.attrs.update(content=np.bytes_(MARK), format=FORMAT, program=np.bytes_(__version__))
            file.attrs["checksum"] = zlib.crc32(text)
        with scratch.open("r+b") as whole:
            os.fsync(whole.fileno())
    note(f"{len(index['concepts'])} concepts are saved in {path}.")
    return path


def load_study(study: Study, path: Path) -> None:
    """Give ``study`` the concepts and the variables of a file."""
    try:
        with _opened(path) as file:
            text = _dataset(file, "index").tobytes()
            if zlib.crc32(text) != file.attrs["checksum"]:
                raise ValueError("its index does not match its checksum")
            index, group = json.loads(text), _child(file, "arrays")
            reader = Reader(index["records"], lambda n: _read_array(group, str(n), index["arrays"][n]), study.readings)
            concepts, variables = (
                {k: reader.read(v) for k, v in index[key].items()} for key in ("concepts", "variables")
            )
    except (OSError, KeyError, IndexError, RuntimeError, ValueError, TypeError, OverflowError, AttributeError) as error:
        raise InputError(f"the saved study is cut short or damaged: {error}", DAMAGED, Location(str(path))) from None
    except InputError as error:
        error.location = error.location or Location(str(path))
        raise
    for concept in _concepts_in([*concepts.values(), *variables.values()]):
        study.store.add(concept)
    study.store.named = concepts
    study.interpreter.variables.update(variables)
    study.resumed = True
    note(f"The study goes on from {_file_of(path)}, with {len(concepts)} concepts.")


def _file_of(path: Path) -> Path:
    """A base of Code_Aster is a folder, so a folder stands for a file within it."""
    return path / IN_FOLDER if path.is_dir() else path


def require_replaceable(path: Path) -> None:
    """A study replaces only a file that says that it is one, be it damaged or of a later format."""
    if not (path := _file_of(path)).exists():
        return
    with reading(path) as file:
        head = file.read(1 << 16)
    if not (head.startswith(HDF5) and (MARK.encode() in head or _is_marked(path))):
        raise InputError("this file exists, and is not a saved study", "save to another", Location(str(path)))


def _is_marked(path: Path) -> bool:
    """HDF5 may put the mark anywhere in a large file, but cannot open one that is cut short."""
    try:
        with h5py.File(path, "r", locking=False) as file:
            return bool(np.array_equal(file.attrs.get("content"), MARK.encode()))
    except (OSError, KeyError):
        return False


def _concepts_in(values: list[Any]) -> Iterator[Concept]:
    """Those that a deck reaches from ``values``, unlike the copies that formulas and loads keep."""
    pending, seen = list(values), set()
    while pending:
        if id(value := pending.pop()) not in seen:
            seen.add(id(value))
            if isinstance(value, Concept):
                yield value
            elif isinstance(value, dict | list | tuple):
                pending += value.values() if isinstance(value, dict) else value


def _report_losses(lost: dict[str, str], values: dict[str, Any]) -> None:
    concepts = [name for name in lost if isinstance(values[name], Concept)]
    if others := [name for name in lost if name not in concepts]:
        note(f"The variables {listing(others, 20)} are not plain data, and are not saved.")
    if concepts:
        alarm(
            "NOT_SAVED",
            f"{listing(concepts)} cannot be saved, since {concepts[0]} holds {lost[concepts[0]]}. A formula that calls "
            "a function of the deck is not data: write it as one expression, or tabulate it.",
        )


@contextmanager
def _opened(path: Path) -> Iterator[h5py.File]:
    if path.name in ASTER_FILES or (
        not _file_of(path).is_file() and any((path / name).is_file() for name in ASTER_FILES)
    ):
        raise UnsupportedError("this is a base of Code_Aster, which only it can read", "run the first deck here too")
    with reading(path := _file_of(path)) as raw:
        if raw.read(len(HDF5)) != HDF5:
            raise InputError("this is not a study saved by aster-lite", "give a file that --save wrote")
    with h5py.File(path, "r", locking=False) as file:
        _require_our_format(file)
        yield file


def _require_our_format(file: h5py.File) -> None:
    if file.attrs.get("content") != MARK.encode():
        message = "this HDF5 file is not a study saved by aster-lite: it may be a mesh, or a base of Code_Aster"
        raise InputError(message, "give a file that --save wrote")
    if (found := int(file.attrs["format"])) > FORMAT:
        message = f"the study is in format {found}, and this release reads up to format {FORMAT}"
        raise UnsupportedError(message, f"install aster-lite {file.attrs['program'].decode():.20} or later")


def _write_array(group: h5py.Group, name: str, array: NDArray[Any]) -> dict[str, Any]:
    """HDF5 has no strings like NumPy's, so those go as their code points. Fortran's order is kept, by a transpose."""
    transposed = array.ndim > 1 and array.flags.f_contiguous and not array.flags.c_contiguous
    values = np.ascontiguousarray(array.T if transposed else array)
    group[name] = values.view(np.uint32) if values.dtype.kind == "U" else values
    return {"dtype": array.dtype.str, "shape": array.shape, "transposed": transposed, "checksum": _checksum(values)}


def _read_array(group: h5py.Group, name: str, entry: dict[str, Any]) -> NDArray[Any]:
    values, dtype = _dataset(group, name), np.dtype(entry["dtype"])
    if dtype.kind not in ARRAY_KINDS or _checksum(values) != entry["checksum"]:
        raise ValueError(f"its array {name} does not match its checksum")
    values = values.view(dtype)
    return values.reshape(entry["shape"][::-1]).T if entry["transposed"] else values.reshape(entry["shape"])


def _checksum(values: NDArray[Any]) -> int:
    return zlib.crc32(values.reshape(-1).view(np.uint8).data)


def _child(group: h5py.Group, name: str) -> Any:
    if not isinstance(group.get(name, getlink=True), h5py.HardLink):
        raise ValueError(f"{name} is missing, or links elsewhere")
    return group[name]


def _dataset(group: h5py.Group, name: str) -> NDArray[Any]:
    """Only plain data that lies within the file."""
    dataset = _child(group, name)
    is_plain = not (dataset.is_virtual or dataset.external or dataset.chunks) and dataset.dtype.kind in ARRAY_KINDS
    if not is_plain or dataset.nbytes > group.file.id.get_filesize():
        raise ValueError(f"{name} is not stored as aster-lite stores it")
    return np.asarray(dataset[()])
