"""Which file a run resumes from, and which it saves to. HDF5 loads only if there is one."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from aster_lite.errors import InputError, Location
from aster_lite.files import read_text
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.language.python import called_names
from aster_lite.language.study.export import base_paths
from aster_lite.language.study.state import DECK_SIZE_LIMIT, Study
from aster_lite.language.study.units import REPORTS, Units


@frozen
class Bases:
    """The file that a run goes on from, and the one that it is saved to."""

    resume: Path | None = None
    save: Path | None = None


def chosen_bases(path: Path, units: Units, given: Bases) -> Bases:
    """Those ``given`` on the command line, or else those of the ``base`` lines of the .export at ``path``."""
    source, target = base_paths(path, units) if path.suffix.lower() == ".export" else (None, None)
    if source and not _calls_poursuite(units.decks[0], units.trusted):
        source = None
    if target := given.save or target:
        target = _free_target(target, units, may_move=not given.save)
    return Bases(given.resume or source, target)


def resume(study: Study, path: Path | None, overrides: Mapping[str, Any]) -> None:
    if not path:
        return
    from aster_lite.storage.study_file import load_study

    load_study(study, path)
    saved = study.interpreter.variables
    for name, value in overrides.items():
        if name in saved and repr(saved[name]) != repr(value):
            alarm(
                "SAVED_VALUE_CHANGED",
                f"{name} is set to {value!r:.60}, but the saved concepts were computed with {saved[name]!r:.60}, and "
                "stay as they are. If they depend on it, run the first deck again with the new value.",
            )


def save(study: Study, path: Path | None) -> None:
    if not path:
        return
    from aster_lite.storage.study_file import save_study

    study.units.results[save_study(study, path)] = None


def _calls_poursuite(deck: Path, trusted: bool) -> bool:
    text = read_text(deck, DECK_SIZE_LIMIT)
    try:
        return any(name == "POURSUITE" for name, _ in called_names(text, str(deck), trusted))
    except (InputError, SyntaxError, ValueError):  # the run reports it
        return False


def _free_target(target: Path, units: Units, may_move: bool) -> Path:
    """A file that cannot take the study is better known before the run than after."""
    from aster_lite.storage.study_file import require_replaceable

    if target.suffix.lower() in REPORTS:
        raise InputError("a report of the run may take this name", "end it in .h5", Location(str(target)))
    try:
        require_replaceable(target)
    except InputError:
        if not may_move:
            raise
        other = units.own_file(".h5")
        alarm("INPUT_KEPT", f"{target} is not a study saved by aster-lite, so the study is saved in {other} instead.")
        return _free_target(other, units, may_move=False)
    return target
