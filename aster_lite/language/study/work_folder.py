"""The folder in which Code_Aster runs a study: unit N is the file fort.N, and other inputs have their base names.

A trusted deck may open those files itself, so it runs in such a folder.
"""

import io
import os
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from aster_lite.files import read_text, replacing
from aster_lite.language.study.state import DECK_SIZE_LIMIT
from aster_lite.language.study.units import MESSAGE_UNIT, RESULT_UNIT, Units

_UNIT_FILE = re.compile(r"fort\.(\d+)")


@contextmanager
def work_folder(units: Units) -> Iterator[None]:
    """Run the enclosed code in a scratch folder that is laid out so, if the decks may need it.

    It also links to all that the current folder holds, and what the deck creates in it ends up there.
    """
    if not units.trusted or not _may_open_units(units):
        yield
        return
    home = Path.cwd()
    units.make_absolute()
    # Windows cannot remove a file that the deck has left open.
    with TemporaryDirectory(prefix="aster-lite-", ignore_cleanup_errors=True) as scratch:
        units.work_folder = folder = Path(scratch)
        inputs = {f"fort.{unit}": path for unit, path in units.inputs.items()} | units.named_inputs
        for name, path in inputs.items():
            if path.is_file():
                shutil.copyfile(path, folder / name)  # and no link, through which an input could be overwritten
                os.utime(folder / name, (0, 0))
        units.used.update(units.inputs)  # there is no telling which the deck opens
        _link(home, folder, {*inputs, *units.named_outputs, *(f"fort.{unit}" for unit in units.outputs)})
        os.chdir(folder)
        try:
            yield
        finally:
            os.chdir(home)
            units.work_folder = None
            _collect(folder, units, home, set(inputs))


@contextmanager
def flushing(variables: Mapping[str, object]) -> Iterator[None]:
    """After the enclosed code, write out the files that a deck has left open, as the end of a script would."""
    try:
        yield
    finally:
        for file in variables.values():
            if isinstance(file, io.IOBase) and not file.closed:
                file.flush()


def _may_open_units(units: Units) -> bool:
    names = ["fort.", *units.named_inputs, *units.named_outputs]
    texts = [read_text(deck, DECK_SIZE_LIMIT) for deck in units.decks]
    return any(name in text for text in texts for name in names)


def _link(home: Path, folder: Path, taken: set[str]) -> None:
    for path in home.iterdir():
        if path.name not in taken:
            with suppress(OSError):  # Windows may forbid links
                (folder / path.name).symlink_to(path)


def _collect(folder: Path, units: Units, home: Path, inputs: set[str]) -> None:
    """Put each file that the deck has written itself where the study wants it."""
    for path in sorted(folder.iterdir()):
        if path.is_symlink() or not path.stat().st_mtime:
            continue
        unit = int(found[1]) if (found := _UNIT_FILE.fullmatch(path.name)) else None
        if unit in units.outputs and unit not in (MESSAGE_UNIT, RESULT_UNIT):
            target = units.target(unit, ".txt")
        elif path.name in inputs:
            continue
        else:
            target = units.named_outputs.get(path.name, home / path.name)
        if path.is_dir():
            shutil.copytree(path, target, dirs_exist_ok=True)
        elif not units.is_input(target):
            with replacing(target) as scratch:
                shutil.copyfile(path, scratch)
