"""Running a study from Python."""

import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from aster_lite.cli.running import run_study
from aster_lite.cli.saving import Bases
from aster_lite.commands._python.concept import Concept, unwrapped
from aster_lite.commands._python.session import split_units
from aster_lite.commands._shared.catalogue import Catalogue
from aster_lite.errors import Location, listing, suggest
from aster_lite.files import FilePath
from aster_lite.journal import AsterLiteWarning, listening
from aster_lite.language.python import Evaluator
from aster_lite.language.study import concepts
from aster_lite.language.study.executor import Executor
from aster_lite.language.study.export import empty_units
from aster_lite.language.study.state import Study
from aster_lite.output.message import Message
from aster_lite.output.record import Record
from aster_lite.output.report import report
from aster_lite.output.summary import findings, summary


class Results(Mapping[str, Concept]):
    """The concepts of a study, by the names that its deck gave them."""

    def __init__(self, study: Study) -> None:
        self._study = study
        variables = study.interpreter.variables.items()
        alive = {
            name: value for name, value in variables if isinstance(value, concepts.Concept) and not value.destroyed
        }
        self._concepts = {name: Concept(value) for name, value in (study.store.named | alive).items()}

    def __getitem__(self, name: str) -> Concept:
        if name not in self._concepts:
            raise KeyError(f"there is no concept {name!r}: {suggest(name, list(self._concepts), 'concepts')}")
        return self._concepts[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._concepts)

    def __len__(self) -> int:
        return len(self._concepts)

    @property
    def passed(self) -> bool:
        """Whether every check of the deck passed."""
        return self._study.record.exit_status == 0

    @property
    def report(self) -> dict[str, Any]:
        """The content of the JSON report."""
        return report(self._study.record)

    def _repr_html_(self) -> str:
        """In a notebook, the page of the run."""
        from aster_lite.output.html.notebook import framed

        return framed(self._study.units.stem, self._study.store.values(), self._study.record)

    def __repr__(self) -> str:
        return summary(self._study.record, self._study.units.own_file(".mess"))


class _Loaded(Results):
    """Those of a saved study, which holds neither the MESSAGE nor the checks of its run."""

    def __repr__(self) -> str:
        record = self._study.record
        return "\n".join([*findings(record), f"{record.location} holds {listing(self, 50) or 'no concept'}."])


def run(
    path: FilePath,
    parameters: Mapping[str, Any] | None = None,
    *,
    units: Mapping[int, Any] | None = None,
    output: FilePath | None = None,
    trust: bool = False,
    html: bool = False,
    save: FilePath | None = None,
    resume: FilePath | None = None,
) -> Results:
    """Run a ``.export`` or a ``.comm`` as ``aster-lite run`` does, and write the same files.

    Each of ``parameters`` replaces the value that the deck assigns to the variable of that name. ``units`` maps unit
    numbers to paths, or to meshes. A failure raises ``AsterLiteError``. Alarms and failed checks are warnings.
    """
    files, meshes = split_units(units)
    folder = None if output is None else Path(output)
    overrides = unwrapped(dict(parameters or {}))
    bases = Bases(*(None if file is None else Path(file) for file in (resume, save)))
    study = run_study(Path(path), files, folder, trust, overrides=overrides, meshes=meshes, html=html, bases=bases)
    record = study.record
    if record.error:
        raise KeyboardInterrupt if isinstance(record.error.__cause__, KeyboardInterrupt) else record.error
    said = [f"{alarm.identifier}: {alarm.location}: {alarm.text}" for alarm in record.alarms if not alarm.ignored]
    if failed := sum(not verdict.passed for verdict in record.verdicts):
        said.append(f"CHECK_FAILED: {path}: {failed} of the {len(record.verdicts)} checks failed")
    for text in said:
        warnings.warn(text, AsterLiteWarning, stacklevel=2)
    return Results(study)


def load(path: FilePath) -> Results:
    """The concepts of a study that ``--save``, or ``run(save=...)``, has kept. Commands take them like any others."""
    from aster_lite.storage.study_file import load_study

    record = Record(Message(), Location(str(path)))
    study = Executor(Catalogue(), empty_units(Path(path), None, False), record, Evaluator).study
    with listening(record):
        load_study(study, Path(path))
    for name, value in study.store.values().items():
        record.result(name, value)
    return _Loaded(study)
