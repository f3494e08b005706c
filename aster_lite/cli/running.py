"""Running a study from its files to its outputs, whatever happens on the way."""

from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from aster_lite import journal
from aster_lite.cli import saving
from aster_lite.cli.progress import progress_bars
from aster_lite.commands._shared.catalogue import Catalogue
from aster_lite.errors import Location, listing
from aster_lite.files import write_text
from aster_lite.language.python import Evaluator, TrustedInterpreter
from aster_lite.language.study.executor import Executor
from aster_lite.language.study.export import empty_units, may_be_a_study, open_study
from aster_lite.language.study.rehearsal import refuse_early
from aster_lite.language.study.state import Study
from aster_lite.language.study.units import REPORTS, Units
from aster_lite.language.study.work_folder import flushing, work_folder
from aster_lite.mesh import Mesh
from aster_lite.output.message import Message
from aster_lite.output.record import Record
from aster_lite.output.report import report_text


def run_study(
    path: Path,
    assigned: Mapping[int, Path] | None = None,
    output: Path | None = None,
    trusted: bool = False,
    solvers: AbstractContextManager[None] | None = None,
    overrides: Mapping[str, Any] | None = None,
    meshes: Mapping[int, Mesh] | None = None,
    html: bool = False,
    bases: saving.Bases | None = None,
) -> Study:
    """Run a ``.export`` or a ``.comm`` and write its outputs. A failure is left in ``record.error``."""
    units, record = empty_units(path, output, trusted), Record(Message(), Location(str(path)))
    units.supplied = meshes or {}
    interpreter = partial(TrustedInterpreter if trusted else Evaluator, overrides=overrides)
    executor = Executor(Catalogue(), units, record, interpreter)
    leaves_files = bool(output) or may_be_a_study(path)  # a mistyped path gets no outputs beside it
    with journal.listening(record), progress_bars():
        with record.catching():
            try:
                open_study(path, units, assigned or {})
            finally:
                if leaves_files:
                    record.message.open(units.own_file(".mess"))
            for name, value in (overrides or {}).items():
                journal.note(f"Given in place of the deck's value: {name} = {value!r:.200}")
            bases = saving.chosen_bases(path, units, bases or saving.Bases())
            saving.resume(executor.study, bases.resume, overrides or {})
            refuse_early(executor.catalogue, units, overrides, executor.study.resumed)
            with solvers or nullcontext(), work_folder(units), flushing(executor.study.interpreter.variables):
                executor.run()
            _warn_of_idle_units(units, {**(assigned or {}), **dict.fromkeys(units.supplied, "a mesh")})
            saving.save(executor.study, bases.save)
        if leaves_files:
            _write_outputs(executor.study, html)
    return executor.study


def _warn_of_idle_units(units: Units, given: Mapping[int, object]) -> None:
    """A file given on the wrong unit would leave the deck with the one that it finds by itself."""
    for unit in given.keys() - units.used - set(REPORTS.values()):
        used = f"It uses {listing(sorted(units.used))}." if units.used else "It uses none."
        text = f"{given[unit]} is given on unit {unit!r}, which the deck never uses. {used}"
        journal.alarm("UNIT_UNUSED", text, Location(str(units.decks[0])))


def _write_outputs(study: Study, html: bool) -> None:
    """Write each output even if another fails. MESSAGE comes last, to tell of those failures."""
    units, record = study.units, study.record

    def write(suffix: str, text: str, own: bool = True) -> None:
        paths = [units.own_file(suffix)] if own else []
        if (unit := REPORTS[suffix]) in units.outputs:
            paths.append(units.target(unit, suffix))
        for path in dict.fromkeys(path.resolve() for path in paths):
            write_text(path, text)

    for step in (
        units.flush,
        lambda: write(".resu", "".join(record.results_text)),
        lambda: write(".html", _page(study)) if html else None,
        lambda: write(".json", report_text(record)),
        record.finish,
        lambda: write(".mess", "".join(record.message.parts), own=False),
        units.compress,
    ):
        with record.catching():
            step()


def _page(study: Study) -> str:
    from aster_lite.output.html import page

    with journal.progress("HTML report"):
        return page(study.units.stem, study.record, study.store.values())
