"""Which file a run resumes from, and which it saves to. HDF5 loads only if there is one."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from aster_lite.errors import InputError, Location
from aster_lite.files import read_text
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.language.study.export import base_paths
from aster_lite.language.study.state import DECK_SIZE_LIMIT, Study

REPORT_SUFFIXES = (".html", ".json", ".mess", ".resu")


@frozen
class Bases:
    """The files given on the command line. They come before the ``base`` lines of a .export."""

    resume: Path | None = None
    save: Path | None = None


def resume(study: Study, path: Path, given: Bases, overrides: Mapping[str, Any]) -> Path | None:
    """Load what the study at ``path`` goes on from, and return where it is to be saved."""
    units = study.units
    source, target = base_paths(path, units) if path.suffix.lower() == ".export" else (None, None)
    if source and not re.search(r"^[^#\n]*\bPOURSUITE\s*\(", read_text(units.decks[0], DECK_SIZE_LIMIT), re.M):
        source = None
    source, target = given.resume or source, given.save or target
    if not (source or target):
        return None
    from aster_lite.storage.study_file import file_of, is_saved_study, load_study

    if source:
        load_study(study, source)
        _warn_of_changes(study.interpreter.variables, overrides)
    if target and target.suffix.lower() in REPORT_SUFFIXES:
        raise InputError("a report of the run may take this name", "end it in .h5", Location(str(target)))
    if target and file_of(target).exists() and not is_saved_study(file_of(target)):
        if given.save:
            raise InputError("this file exists, and is not a saved study", "choose another", Location(str(target)))
        other = units.own_file(".h5")
        alarm("INPUT_KEPT", f"{target} is not a study saved by aster-lite, so the study is saved in {other} instead.")
        return other
    return target


def _warn_of_changes(saved: Mapping[str, Any], overrides: Mapping[str, Any]) -> None:
    for name, value in overrides.items():
        if name in saved and repr(saved[name]) != repr(value):
            alarm(
                "SAVED_VALUE_CHANGED",
                f"{name} is set to {value!r:.60}, but the saved concepts were computed with {saved[name]!r:.60}, and "
                "stay as they are. If they depend on it, run the first deck again with the new value.",
            )


def save(study: Study, path: Path | None) -> None:
    if path:
        from aster_lite.storage.study_file import file_of, is_saved_study, save_study

        if file_of(path).exists() and not is_saved_study(file_of(path)):
            raise InputError("the deck has written a result in this file", "save to another", Location(str(path)))
        save_study(study, path)
        study.units.results[file_of(path)] = None
