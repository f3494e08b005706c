"""Logical units: which file a deck means by a number."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any, TypeVar

from aster_lite.errors import InputError, listing
from aster_lite.files import compress, read_text, write_text
from aster_lite.journal import alarm
from aster_lite.mesh import Mesh

MESSAGE_UNIT, RESULT_UNIT = 6, 8
REPORTS = {".mess": MESSAGE_UNIT, ".resu": RESULT_UNIT, ".json": None, ".html": None}
"""The suffix of each file that a run writes by itself, and the unit that stands for it."""
MESH_SUFFIXES = (".med", ".mmed", ".mail", ".msh", ".unv", ".msup", ".mgib", ".inp", ".vtk", ".bdf", ".nas")
SURFACE_SUFFIXES = (".stl", ".gdf", ".mar", ".pnl", ".obj", ".ply", ".off")  # or what a mesh was made from
RESULT_SUFFIXES = (".rmed", ".vtu", ".xdmf", ".frd")  # meshes too, but more often what an earlier run wrote
PRECIOUS_SUFFIXES = (".comm", ".export", ".py", ".sh")  # which no study has a reason to replace


Key = TypeVar("Key")


def _absolute(paths: Mapping[Key, Path]) -> dict[Key, Path]:
    return {key: path.absolute() for key, path in paths.items()}


@dataclass(eq=False, repr=False)
class Units:
    """The files of a study. No file that is an input is ever handed out for writing.

    ``guesses`` is true for a bare deck, whose inputs are also looked for by name beside it. ``held``
    keeps what commands have put on a unit in memory, for the commands that follow. Only a ``trusted``
    study may name files outside its folder and the output folder.
    """

    stem: str
    study_folder: Path
    output_folder: Path
    decks: list[Path] = field(default_factory=list)
    inputs: dict[int, Path] = field(default_factory=dict)
    outputs: dict[int, Path] = field(default_factory=dict)
    named_inputs: dict[str, Path] = field(default_factory=dict)  # the files that the .export gives by their base name
    named_outputs: dict[str, Path] = field(default_factory=dict)
    work_folder: Path | None = None  # where a trusted deck finds unit N as the file fort.N
    protected: set[Path] = field(default_factory=set)
    guesses: bool = False
    trusted: bool = False
    supplied: Mapping[int, Mesh] = field(default_factory=dict)  # meshes that a script gives instead of files
    held: dict[int, Any] = field(default_factory=dict)
    read_ahead: dict[Any, Any] = field(default_factory=dict)  # the meshes that a rehearsal has read for the run
    gzipped: set[Path] = field(default_factory=set)  # the outputs that the .export wants compressed
    used: set[int] = field(default_factory=set)  # the units read or written so far
    results: dict[Path, None] = field(default_factory=dict)  # the files handed out for writing, in order
    _texts: dict[Path, list[str]] = field(default_factory=dict)
    _written: dict[int, Path] = field(default_factory=dict)

    def source(self, unit: int, mesh: bool = False) -> Path:
        """The file to read for ``unit``."""
        self.used.add(unit)
        if unit in self._written:
            self.flush()
            return self._written[unit]
        if own := self._written_by_the_deck(f"fort.{unit}"):
            return own
        path = self.inputs.get(unit) or self._guess(unit, mesh)
        if not path.exists():
            raise InputError(f"unit {unit} is {path}, which does not exist", "correct its path")
        self.inputs[unit] = path
        self.protected.add(path.resolve())
        return path

    def _written_by_the_deck(self, name: str) -> Path | None:
        """The inputs that are laid out in the work folder have no date."""
        path = self.work_folder / name if self.work_folder else None
        return path if path and path.is_file() and not path.is_symlink() and path.stat().st_mtime else None

    def make_absolute(self) -> None:
        """Keep every path valid when the current folder changes."""
        self.study_folder, self.output_folder = self.study_folder.absolute(), self.output_folder.absolute()
        self.decks, self.gzipped = [deck.absolute() for deck in self.decks], {path.absolute() for path in self.gzipped}
        self.inputs, self.outputs = _absolute(self.inputs), _absolute(self.outputs)
        self.named_inputs, self.named_outputs = _absolute(self.named_inputs), _absolute(self.named_outputs)

    def show_outputs(self) -> None:
        """Let a deck in a work folder read, as fort.N, what the commands have written so far."""
        if not self.work_folder:
            return
        self.flush()
        for unit, path in self._written.items():
            with suppress(OSError):  # it is there already, or Windows forbids links
                (self.work_folder / f"fort.{unit}").symlink_to(path)

    def _guess(self, unit: int, mesh: bool) -> Path:
        remedy = f"name it with --unit {unit}=FILE"
        if not self.guesses:
            listed = f"lists units {listing(sorted(self.inputs))}" if self.inputs else "lists no input"
            raise InputError(f"no file is on unit {unit}: the .export {listed}", f"add it there, or {remedy}")
        for name in (f"{self.stem}.{unit}", f"fort.{unit}"):
            if (self.study_folder / name).is_file():
                return self.study_folder / name
        for suffixes in (MESH_SUFFIXES, SURFACE_SUFFIXES, RESULT_SUFFIXES, (".dat",)) if mesh else ():
            beside = sorted(path for path in self.study_folder.iterdir() if path.stem == self.stem)
            found = [path for path in beside if path.suffix.lower() in suffixes]
            if len(found) > 1:
                raise InputError(f"unit {unit} could be {listing(path.name for path in found)}", remedy)
            if found and found[0] not in self.inputs.values():
                return found[0]
            if found:
                raise InputError(f"no file is on unit {unit}: {found[0].name} is on another unit", remedy)
        raise InputError(f"no file is on unit {unit}", f"{remedy}, or call it {self.stem}.{unit}")

    def may_reach(self, path: Path) -> bool:
        """Whether a study may name ``path``: inside its two folders, links followed, and not hidden."""
        real, folders = path.resolve(), (self.study_folder.resolve(), self.output_folder.resolve())
        inside = [real.relative_to(folder) for folder in folders if real.is_relative_to(folder)]
        return self.trusted or any(not any(part.startswith(".") for part in rest.parts) for rest in inside)

    def named(self, name: str) -> tuple[Path, Path]:
        """Where to read, and where to write, a file that a deck names itself."""
        if "\0" in name or len(name) > 255 or (PureWindowsPath(name).drive and not Path(name).is_absolute()):
            raise InputError(f"{name[:80]!r} is not a path on this machine", "give one relative to the study")
        if own := self._written_by_the_deck(name):
            return own, own
        if known := self.named_inputs.get(name.removeprefix("./")) or self.named_outputs.get(name.removeprefix("./")):
            return known, self.named_outputs.get(name.removeprefix("./"), self.output_folder / known.name)
        beside, written = (folder / name.replace("\\", "/") for folder in (self.study_folder, self.output_folder))
        if not (self.may_reach(beside) and self.may_reach(written)):
            raise InputError(
                f"{name} is hidden, or lies outside the study and output folders",
                "give a path inside them, put the file on a unit with --unit, or run with --trust",
            )
        return beside if beside.exists() or not written.exists() else written, written

    def associate(self, unit: int, name: str, appending: bool = False) -> None:
        """Put on ``unit`` a file that a deck names. ``appending`` keeps the text that it holds."""
        source, target = self.named(name)
        self.release(unit)
        self.inputs[unit], self.outputs[unit] = source, target
        if appending and target.is_file() and not self._must_keep(target, unit):
            self._texts.setdefault(target, [read_text(target)])

    def release(self, unit: int) -> None:
        """End the file of ``unit``. Whatever is written there next starts a new one."""
        self.held.pop(unit, None)
        if (path := self._written.pop(unit, None)) in self._texts:
            write_text(path, "".join(self._texts.pop(path)))

    def _must_keep(self, path: Path, unit: int) -> bool:
        precious = not self.trusted and path.suffix.lower() in PRECIOUS_SUFFIXES and path.exists()
        return precious or self.is_input(path) or self._is_assigned(path, besides=unit)

    def is_input(self, path: Path) -> bool:
        return path.resolve() in self.protected or (
            path.exists() and any(known.exists() and path.samefile(known) for known in self.protected)
        )

    def _is_assigned(self, path: Path, besides: int | None = None) -> bool:
        """Whether ``path`` is on a unit that the deck may yet read."""
        readable = (file for unit, file in self.inputs.items() if unit not in (MESSAGE_UNIT, RESULT_UNIT, besides))
        return any(file.resolve() == path.resolve() for file in readable)

    def own_file(self, suffix: str, unit: int | None = None) -> Path:
        """``STEM`` and ``suffix`` in the output folder, with a further mark if that is an input."""
        mark = "" if unit is None else f".{unit}"
        path = self.output_folder / f"{self.stem}{mark}{suffix}"
        while self.is_input(path) or self._is_assigned(path):
            path = path.with_suffix(f".out{suffix}")
        return path

    def target(self, unit: int, suffix: str, usual: bool = False) -> Path:
        """The file to write for ``unit``. The ``usual`` unit of a format is left out of a default name."""
        if unit not in self._written:
            path = self.outputs.get(unit)
            if path is None or self._must_keep(path, unit):
                wanted, path = path, self.own_file(suffix, None if usual else unit)
                if wanted:
                    alarm(
                        "INPUT_KEPT", f"{wanted} is, or may be, an input, so unit {unit} is written to {path} instead."
                    )
            if self._is_taken(path, unit):
                wanted, path = path, self.own_file(suffix, unit)
                alarm("OUTPUT_SHARED", f"{wanted} holds another output, so unit {unit} is written to {path} instead.")
            self._written[unit], self.results[path] = path, None
            self.used.add(unit)
        return self._written[unit]

    def _is_taken(self, path: Path, unit: int) -> bool:
        """Whether another unit, or the run itself, writes to ``path``."""
        taken = [*self._written.values(), *(self.own_file(suffix) for suffix, its in REPORTS.items() if its != unit)]
        return path.resolve() in {other.resolve() for other in taken}

    def append(self, unit: int, text: str, suffix: str = ".txt") -> None:
        """Add text to the file of ``unit``. It is written by ``flush``."""
        if unit in self.held:
            raise InputError(f"unit {unit} already holds something in another format", "choose another unit")
        self._texts.setdefault(self.target(unit, suffix), []).append(text)

    def holds_text(self, unit: int) -> bool:
        return self._written.get(unit) in self._texts

    def flush(self) -> None:
        for path, parts in self._texts.items():
            write_text(path, "".join(parts))

    def compress(self) -> None:
        """Gzip the outputs that are to be, once nothing more is written to them."""
        for path in self.results:
            if path in self.gzipped and path.is_file():
                compress(path)
