"""Opening a study: a ``.export`` file, which lists the decks and their units, or a bare deck."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path, PureWindowsPath

from aster_lite.errors import InputError, Location
from aster_lite.files import read_text
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.language.study.units import MESH_SUFFIXES, REPORTS, RESULT_SUFFIXES, Units

BASES = ("base", "bhdf")
SIZE_LIMIT = 1_000_000
_FILE_LINE = re.compile(r"(?P<type>\S+)\s+(?P<path>\S.*)\s(?P<flags>[DRC]+)(\s+(?P<unit>\d{1,9}))?")


@frozen
class _Entry:
    type: str
    path: str
    flags: str
    unit: int
    location: Location


def empty_units(study: Path, output: Path | None, trusted: bool) -> Units:
    """The units of a study before its ``.export`` is read: enough to report that it cannot be."""
    return Units(study.stem, study.parent, output or study.parent, protected={study.resolve()}, trusted=trusted)


def may_be_a_study(path: Path) -> bool:
    others = (*MESH_SUFFIXES, *RESULT_SUFFIXES, *REPORTS, ".geo")
    return path.is_file() and path.suffix.lower() not in others


def open_study(study: Path, units: Units, assigned: Mapping[int, Path]) -> None:
    """Fill ``units`` from ``study``. The units ``assigned`` on the command line come first."""
    if not study.is_file():
        found = "this is a folder" if study.is_dir() else "there is no such file"
        raise InputError(found, "give a .export or a .comm file", Location(str(study)))
    if not may_be_a_study(study):
        remedy = "give a .export or a .comm file; aster-lite inspect summarises a mesh or a MESSAGE file"
        raise InputError(f"a {study.suffix} file is not a study", remedy, Location(str(study)))
    if study.suffix.lower() == ".export":
        _read_export(study, units, assigned)
    else:
        units.decks, units.guesses = [study], True
    units.protected.update(deck.resolve() for deck in units.decks)
    units.inputs.update(assigned)
    units.outputs.update(assigned)


def _read_export(study: Path, units: Units, assigned: Mapping[int, Path]) -> None:
    for entry in _entries(study):
        is_deck = entry.type.startswith("com") and "D" in entry.flags
        if entry.type in BASES or (entry.unit in assigned and not is_deck):
            continue
        if "D" in entry.flags:
            path = _find_input(entry, study.parent, needed=is_deck)
            units.protected.add(path.resolve())
            if is_deck:
                units.decks.append(path)
            elif entry.type == "nom" and not entry.unit:
                units.named_inputs[_base_name(entry)] = path
            elif entry.unit and units.inputs.setdefault(entry.unit, path) != path:
                found = f"unit {entry.unit} is both {units.inputs[entry.unit].name} and {path.name}"
                raise InputError(found, "give each file a unit of its own", entry.location)
        if "R" in entry.flags and entry.type == "nom" and not entry.unit:
            units.named_outputs[_base_name(entry)] = _place_output(entry, units)
        elif "R" in entry.flags and entry.unit:
            units.outputs[entry.unit] = _place_output(entry, units)
            if "C" in entry.flags:
                units.gzipped.add(units.outputs[entry.unit])
    if not units.decks:
        remedy = "add a line such as: F comm study.comm D 1"
        raise InputError("this .export names no command file", remedy, Location(str(study), 1))


def base_paths(study: Path, units: Units) -> tuple[Path | None, Path | None]:
    """The saved study that a ``.export`` reads, and the one that it writes."""
    source = target = None
    for entry in (entry for entry in _entries(study) if entry.type in BASES):
        if "D" in entry.flags:
            path = study.parent / entry.path.replace("\\", "/")
            source = path if path.exists() else study.parent / _base_name(entry)
        if "R" in entry.flags:
            target = _place_output(entry, units)
    return source, target


def _entries(study: Path) -> Iterator[_Entry]:
    """The file lines. Parameters (P), arguments (A) and folders (R) but bases steer Code_Aster's launcher alone."""
    for number, line in enumerate(read_text(study, SIZE_LIMIT).split("\n"), 1):
        letter, *rest = line.split(None, 1) or ["#"]
        location = Location(str(study), number)
        match = _FILE_LINE.fullmatch(rest[0].strip()) if letter in ("F", "R") and rest and "\0" not in line else None
        if (
            letter.startswith("#")
            or letter in ("P", "A", "N")
            or (letter == "R" and not (match and match["type"] in BASES))
        ):
            continue
        if match is None:
            remedy = "write a file as: F type path D|R unit"
            raise InputError(f"cannot read the line {line.strip()[:80]!r}", remedy, location)
        path = match["path"].strip().strip("\"'")
        yield _Entry(match["type"], path, match["flags"], int(match["unit"] or 0), location)


def _base_name(entry: _Entry) -> str:
    return PureWindowsPath(entry.path).name  # splits at both kinds of slash


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _find_input(entry: _Entry, folder: Path, needed: bool) -> Path:
    path, beside = folder / entry.path.replace("\\", "/"), folder / _base_name(entry)
    if _is_file(path):
        return path
    if _is_file(beside):
        alarm("INPUT_MOVED", f"{entry.path} does not exist, so {beside} is read instead.", entry.location)
        return beside
    if needed:
        remedy = "correct the path, or put the file beside the .export"
        raise InputError(f"{entry.path} does not exist", remedy, entry.location)
    return path


def _place_output(entry: _Entry, units: Units) -> Path:
    path = units.study_folder / entry.path.replace("\\", "/")
    foreign = bool(PureWindowsPath(entry.path).drive) and not Path(entry.path).is_absolute()
    if not foreign and units.may_reach(path):
        return path
    inside = units.output_folder / (_base_name(entry).lstrip(".") or f"fort.{entry.unit}")
    alarm(
        "OUTPUT_MOVED",
        f"{entry.path} is hidden or lies outside the study and output folders, so it is written to "
        f"{inside} instead. --trust lifts this rule.",
        entry.location,
    )
    return inside
