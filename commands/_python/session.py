"""A study whose commands are called one by one from Python."""

import dis
import inspect
import os
import sys
import threading
import warnings
from collections.abc import Mapping
from contextlib import suppress
from contextvars import ContextVar, Token
from pathlib import Path
from types import FrameType
from typing import Any, Self

from aster_lite import journal
from aster_lite.errors import Location
from aster_lite.language.host import CallSite
from aster_lite.language.keywords.manual import help_of
from aster_lite.language.python import TrustedInterpreter
from aster_lite.language.study.executor import Executor, callable_names
from aster_lite.language.study.state import EndOfDeck
from aster_lite.language.study.units import Units
from aster_lite.mesh import Mesh
from aster_lite.mesh.formats import from_meshio
from aster_lite.output.message import Message
from aster_lite.output.record import Record

from .._shared.catalogue import Catalogue
from .concept import Concept, held_mesh, unwrapped, wrapped
from .stubs import GROUPING_HELP, accepted

CATALOGUE = Catalogue()

_entered: ContextVar["Session | None"] = ContextVar("session", default=None)
_implicit = threading.local()


def split_units(units: Mapping[int, Any] | None) -> tuple[dict[int, Path], dict[int, Mesh]]:
    """The units that are files, and those that are meshes in memory."""
    files, meshes = {}, {}
    for unit, source in (units or {}).items():
        if isinstance(source, str | os.PathLike):
            files[unit] = Path(source)
        elif isinstance(source, Concept):
            meshes[unit] = held_mesh(source)
        else:
            meshes[unit] = from_meshio(source)
    return files, meshes


class Session:
    """A study of its own for the commands called within ``with Session(...):``.

    ``units`` maps unit numbers to paths, or to meshes. Other files are read and written in ``folder``, by default the
    current one. Outside any ``with``, each thread has a session of its own, which ``DEBUT()`` starts afresh.
    """

    def __init__(self, units: Mapping[int, Any] | None = None, folder: str | os.PathLike[str] = ".") -> None:
        files, meshes = split_units(units)
        known = Units("study", Path(folder), Path(folder), inputs=files, outputs=dict(files), supplied=meshes)
        known.guesses = known.trusted = True
        self._executor = Executor(CATALOGUE, known, Record(Message(), Location("<script>")), TrustedInterpreter)
        self._tokens: list[Token[Session | None]] = []

    def __enter__(self) -> Self:
        self._tokens.append(_entered.set(self))
        return self

    def __exit__(self, *_: object) -> None:
        _entered.reset(self._tokens.pop())

    @property
    def message(self) -> str:
        """What the MESSAGE file would hold so far."""
        return "".join(self._executor.study.record.message.parts)

    def _call(self, name: str, frame: FrameType, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        study, function = self._executor.study, self._executor.resolve(name)
        assert function is not None
        record, variables = study.record, study.interpreter.variables
        site = CallSite(Location(frame.f_code.co_filename, frame.f_lineno), target=_target(frame))
        before, alarms, verdicts, result = dict(variables), len(record.alarms), len(record.verdicts), None
        with journal.listening(record), suppress(EndOfDeck):
            result = function.call(site, arguments, unwrapped(keywords))
        study.units.flush()
        created = {key: value for key, value in variables.items() if key not in before or before[key] is not value}
        frame.f_globals.update({key: wrapped(value) for key, value in created.items() if key != "__builtins__"})
        if site.target:
            variables[site.target] = result  # for an included deck to see
        print("".join(record.results_text), end="")
        record.results_text.clear()
        said = [f"{alarm.identifier}: {alarm.text}" for alarm in record.alarms[alarms:] if not alarm.ignored]
        said += [
            f"CHECK_FAILED: {verdict.subject} is {verdict.computed}, not {verdict.expected}"
            for verdict in record.verdicts[verdicts:]
            if not verdict.passed
        ]
        for text in said:
            warnings.warn(text, journal.AsterLiteWarning, stacklevel=3)
        return wrapped(result)


def _target(frame: FrameType) -> str | None:
    """The variable that the call under way in ``frame`` is about to be assigned to, if any."""
    following = next(step for step in dis.get_instructions(frame.f_code) if step.offset > frame.f_lasti)
    return following.argval if following.opname in ("STORE_NAME", "STORE_FAST", "STORE_GLOBAL") else None


def names() -> list[str]:
    return callable_names(CATALOGUE)


class PythonCommand:
    """A command as a function. ``print`` and ``help`` give its keywords."""

    def __init__(self, name: str) -> None:
        self.__name__, self.__module__ = name, "aster_lite.commands"

    @property
    def __doc__(self) -> str:  # type: ignore[override]
        return str(self)

    @property
    def __signature__(self) -> inspect.Signature:
        keywords = accepted(CATALOGUE[self.__name__]) if self.__name__ in CATALOGUE.names() else {}
        named = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=k.default) for name, k in keywords.items()
        ]
        return inspect.Signature([*named, inspect.Parameter("others", inspect.Parameter.VAR_KEYWORD)])

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        session = _entered.get()
        if session is None:
            if self.__name__ == "DEBUT" or not hasattr(_implicit, "session"):
                _implicit.session = Session()
            session = _implicit.session
        return session._call(self.__name__, sys._getframe(1), arguments, keywords)

    def __str__(self) -> str:
        return GROUPING_HELP.get(self.__name__) or help_of(CATALOGUE, self.__name__)

    def __repr__(self) -> str:
        return f"<command {self.__name__}>"
