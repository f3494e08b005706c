"""Refusing a study before its first solve, for all that its text shows."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import fields, replace
from functools import partial
from typing import Any, cast

from aster_lite import journal
from aster_lite.errors import AsterLiteError, Location
from aster_lite.language.command import Catalogue, Command
from aster_lite.language.host import Host
from aster_lite.language.keywords.declarations import MeshNames
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.python.rehearsal import EndOfRehearsal, Rehearsal
from aster_lite.language.study.executor import Executor
from aster_lite.language.study.state import EndOfDeck
from aster_lite.language.study.units import Units
from aster_lite.output.message import Message
from aster_lite.output.record import Record

MESH_KINDS = ("maillage", "squelette")
OnError = Callable[[AsterLiteError], None]


class _KeywordChecker(Executor):
    """Checks the keywords of each command, and runs only those that steer the deck.

    ``names`` tells, for each name of a group, a node or a cell, whether it is first met after a solve.
    """

    def __init__(
        self, catalogue: Catalogue, units: Units, rehearsal: Callable[[Host], Rehearsal], on_error: OnError
    ) -> None:
        scratch = replace(units, **{field.name: copy(getattr(units, field.name)) for field in fields(units)})
        scratch.read_ahead = units.read_ahead
        super().__init__(catalogue, scratch, Record(Message(), Location(str(units.decks[0]))), rehearsal, on_error)
        self.rehearsal = cast(Rehearsal, self.study.interpreter)
        self.study.resumed, self.study.rehearsing = self.rehearsal.resumed, True
        self.is_complete = False  # whether every deck has been followed to its end
        self.names: dict[tuple[str, str], bool] = {}
        self._has_solved = False
        self._strings: set[str] = set()  # given to the calls so far
        self._has_faults = False

    def rehearse(self) -> None:
        """Whatever else goes wrong, the run meets it in its place."""
        with journal.listening(self.study.record), suppress(Exception):
            for deck in self.study.units.decks:
                with suppress(EndOfDeck):
                    self.study.include(deck)
                self.study.decks_done += 1
            self.is_complete = True

    def check_names(self, command: Command, given: Keywords, faults: list[AsterLiteError]) -> None:
        self.rehearsal.sees_all &= given.is_determined
        for holder, keyword, declared in given.walk():
            if isinstance(declared, MeshNames) and self.rehearsal.sees_all and not command.edits:
                for name in holder.items[keyword]:
                    self.names.setdefault((declared.of, name), self._has_solved)
        self._has_solved |= command.solves
        if self.rehearsal.sees_all:
            super().check_names(command, given, faults)
        self._has_faults |= bool(faults)
        if self.rehearsal.sees_all and not self._has_faults:
            self._check_precedents(given, faults)

    def _check_precedents(self, given: Keywords, faults: list[AsterLiteError]) -> None:
        strings = [
            (holder, keyword, declared, item)
            for holder, keyword, declared in given.walk()
            for item in holder.items[keyword]
            if isinstance(item, str)
        ]
        for holder, keyword, declared, item in strings:
            try:
                declared.require_precedent(item, holder.written, self._strings)
            except AsterLiteError as error:
                faults.append(holder.locate(error, keyword))
        self._strings.update(item for *_, item in strings)

    def run_body(self, command: Command, given: Keywords) -> Any:
        if not command.steers:
            return None
        try:
            if not given.is_determined:
                raise EndOfRehearsal
            command.body(given, self.study)
        except AsterLiteError:
            raise EndOfRehearsal from None
        return None

    def skips(self, command: Command, given: Keywords) -> bool:
        return True


class _NameChecker(_KeywordChecker):
    """Also makes the meshes, so that the names in them are checked. It stops at one that only the run can make."""

    _units_may_change = False

    def run_body(self, command: Command, given: Keywords) -> Any:
        self._units_may_change |= self.catalogue.only_writes(command.name) or command.name.startswith("PRE_")
        if not (command.edits or command.returns in MESH_KINDS):
            return super().run_body(command, given)
        sources = given.concepts()
        if self.rehearsal.sees_all and all(each.value for each in sources) and (sources or not self._units_may_change):
            with suppress(AsterLiteError):
                return command.body(given, self.study)
        raise EndOfRehearsal


def refuse_early(
    catalogue: Catalogue, units: Units, overrides: Mapping[str, Any] | None = None, resumed: bool = False
) -> None:
    """Raise the first refusal of the calls that are sure to run, with the others attached. No file is written.

    The meshes are read only if a wrong name in them would otherwise be met after a solve.
    """
    errors: dict[tuple[Location | None, str], AsterLiteError] = {}  # a loop repeats its errors

    def keep(error: AsterLiteError) -> None:
        errors.setdefault((error.location, error.message), error)

    rehearsal = partial(Rehearsal, on_error=keep, overrides=overrides, trusted=units.trusted, resumed=resumed)
    checker = _KeywordChecker(catalogue, units, rehearsal, keep)
    checker.rehearse()
    if any(checker.names.values()):
        found, errors = errors, {}
        _NameChecker(catalogue, units, rehearsal, keep).rehearse()
        errors |= found
    if errors:
        first, *others = errors.values()
        first.others = others
        raise first
    if checker.is_complete:
        checker.refuse_unused_overrides()
