"""The MESSAGE file, laid out like Code_Aster's so that people and their scripts find their way in it."""

import textwrap
import time
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from aster_lite import __version__
from aster_lite.errors import ComputationError, Location

RULE = "# " + "-" * 90
BOX_WIDTH = 100


class Message:
    """A log. It reaches the disk as the run goes, so that a run that is killed still leaves its trace."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self._file: BinaryIO | None = None
        self._start = time.perf_counter()
        self.text(f"-- ASTER-LITE -- VERSION {__version__} --\n{time.strftime('%Y-%m-%d %H:%M:%S')}\n\n")

    def open(self, path: Path) -> None:
        """Write to ``path`` what has been said, and from now on all that is said."""
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.unlink(missing_ok=True)
            self._file = path.open("xb", buffering=0)
        except OSError as error:
            remedy = "choose another folder with --output"
            raise ComputationError(f"cannot write {path}: {error.strerror}", remedy) from None
        self._write("".join(self.parts))

    def close(self) -> None:
        file, self._file = self._file, None
        if file:
            file.close()

    def _write(self, text: str) -> None:
        if self._file is None:
            return
        try:
            data = text.encode("utf-8", "backslashreplace")
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            failure = ComputationError(f"cannot write {self._file.name}: {error.strerror}", "free some space")
            with suppress(OSError):  # the end of the file gives up its room, so that the file can say why it ends
                ending = f"\n{_boxed('S', 'ComputationError', str(failure))}\nDIAGNOSTIC JOB : <S>_ERROR\n".encode()
                self._file.seek(max(self._file.tell() - len(ending), 0))
                self._file.write(ending)
            with suppress(OSError):
                self.close()
            raise failure from None

    def text(self, text: str) -> None:
        self.parts.append(text if text.endswith("\n") else text + "\n")
        self._write(self.parts[-1])

    def box(self, level: str, identifier: str, text: str) -> None:
        """An alarm (``level`` A) or an error (F, S)."""
        self.text(_boxed(level, identifier, text))

    def start_command(self, location: Location) -> None:
        self.text(f"\n.. __stg1_txt{location.line}\n{RULE}")

    def echo(self, number: int, kind: str, text: str) -> None:
        concept = f"            Concept de type : {kind}" if kind else ""
        self.text(f"# Commande No :  {number:04d}{concept}\n{RULE}\n{text}\n\n")

    def end_command(self, number: int, elapsed: float, cpu: float) -> None:
        self.text(f"# Fin commande No : {number:04d}   user+syst: {cpu:.3f}s (elaps: {elapsed:.3f}s)")

    def finish(self, alarms: Iterable[tuple[str, bool]], diagnostic: str, normal: bool) -> None:
        """The closing lines. ``alarms`` gives each alarm's identifier and whether the deck ignores it."""
        lines = ["", RULE]
        for (identifier, ignored), count in Counter(alarms).items():
            lines.append(
                f"Alarm {identifier}: raised {count} {'times' if count > 1 else 'time'}{' (*)' if ignored else ''}"
            )
        lines.append(f"Total time: {time.perf_counter() - self._start:.3f}s")
        if normal:
            lines.append("<I> <FIN> ARRET NORMAL")
        self.text("\n".join([*lines, f"DIAGNOSTIC JOB : {diagnostic}"]))


def _boxed(level: str, identifier: str, text: str) -> str:
    lines = [f"<{level}> <{identifier}>", ""]
    for paragraph in text.split("\n"):
        lines += textwrap.wrap(paragraph, BOX_WIDTH, break_long_words=False, break_on_hyphens=False)
    width = max(map(len, lines))
    edge = f"   !{'-' * (width + 2)}!"
    return "\n".join(["", edge, *(f"   ! {line:<{width}} !" for line in lines), edge, "\n"])
