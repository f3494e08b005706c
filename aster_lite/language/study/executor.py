"""Running the commands that a deck calls: translate and check the keywords, run the body, store the result."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from aster_lite.errors import AsterLiteError, InputError, Location, UnsupportedError, as_ours, listing, suggest
from aster_lite.files import read_text
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, note, progress
from aster_lite.language.command import Catalogue, Command, lacking_command
from aster_lite.language.host import CallSite, Factor, Host, HostFunction, Interpreter
from aster_lite.language.keywords.checking import check_keywords, items_of
from aster_lite.language.keywords.declarations import Output, describe
from aster_lite.language.keywords.echo import echo
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.mesh_names import check_mesh_names
from aster_lite.language.python import called_names
from aster_lite.language.study.concepts import UNKNOWN_KIND, Concept, Promise
from aster_lite.language.study.state import DECK_SIZE_LIMIT, EndOfDeck, Study
from aster_lite.language.study.units import Units
from aster_lite.output.record import Record


@frozen
class _Function(HostFunction):
    """A name that a deck calls with keywords only."""

    name: str
    action: Callable[[CallSite, dict[str, Any]], Any]

    def call(self, site: CallSite, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        if arguments:
            message = f"{self.name} takes keywords only, and found {describe(arguments[0])} without one"
            raise InputError(message, "write KEYWORD=value", site.location)
        return self.action(site, keywords)


class _NameResult(HostFunction):
    """``CO``."""

    def call(self, site: CallSite, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Promise:
        if keywords or len(arguments) != 1 or not isinstance(arguments[0], str):
            raise InputError("CO takes one name", "write CO('name')", site.location)
        return Promise(arguments[0].strip())


def callable_names(catalogue: Catalogue) -> list[str]:
    """Every name that an executor offers to a deck."""
    return ["_F", "CO", *catalogue.names(), *catalogue.former_names()]


def _warn_of_the_rest(deck: Path, end: Location, trusted: bool) -> None:
    """Say what is left unread, now that ``deck`` has been ended at ``end``."""
    if end.file != str(deck):
        alarm("AFTER_THE_END", f"This FIN is in an included deck, so the rest of {deck.name} is not run.")
        return
    text = read_text(deck, DECK_SIZE_LIMIT)
    if any("(" in line for line in text.splitlines()[end.line :]):
        calls = called_names(text, str(deck), trusted)
        if later := [(name, at) for name, at in calls if at.line > end.line and name.isupper() and name != "_F"]:
            alarm("AFTER_THE_END", f"{later[0][0]} at line {later[0][1].line} and what follows are not run.")


def _warn_of_skipped_output(name: str, fault: AsterLiteError) -> None:
    found = ": ".join(filter(None, (name, fault.keyword, fault.message)))
    alarm(
        "OUTPUT_SKIPPED",
        f"{found}. This call writes nothing, and the run goes on. Remedy: {fault.remedy}.",
        fault.location,
    )


def _promises(keywords: Mapping[str, Any]) -> list[Promise]:
    """Each ``CO`` of a call, whatever its keyword."""
    items = [item for value in keywords.values() for item in items_of(value)]
    nested = [promise for item in items if isinstance(item, Mapping) for promise in _promises(item)]
    return [item for item in items if isinstance(item, Promise)] + nested


def _refuse_twice_named(given: Keywords) -> None:
    promised: set[Promise] = set()
    for holder, name, _ in given.walk():
        for promise in (item for item in holder.items[name] if isinstance(item, Promise)):
            if promise in promised:
                raise holder.error(name, f"{promise} names two results", "give each a name of its own")
            promised.add(promise)


class Executor:
    """The host of a study's decks.

    With ``on_error`` it only checks: faults go to that function instead of stopping the run, and commands
    that solve, or that need what was not solved, leave concepts without a value.
    """

    def __init__(
        self,
        catalogue: Catalogue,
        units: Units,
        record: Record,
        interpreter: Callable[[Host], Interpreter],
        on_error: Callable[[AsterLiteError], None] | None = None,
    ) -> None:
        self.catalogue = catalogue
        self.on_error = on_error
        self._callable_names = callable_names(catalogue)
        record.glossary, record.known_departures = catalogue.glossary, catalogue.departures
        self.study = Study(units, record, interpreter(self), catalogue.readings, checking=on_error is not None)
        self._former_name = ""  # of a command that only old versions have, once the deck has used one
        self._meshes_are_known = True  # until a check meets a faulty edit, whose groups later commands may name

    def resolve(self, name: str) -> HostFunction | None:
        if name == "_F":
            return _Function(name, lambda site, keywords: Factor(keywords, site))
        if name == "CO":
            return _NameResult()
        if name in self._callable_names:
            return _Function(name, lambda site, keywords: self.call(name, site, keywords))
        if self.catalogue.lacks(name):
            return _Function(name, lambda site, keywords: self._call_lacking(name, site))
        return None

    def _call_lacking(self, name: str, site: CallSite) -> None:
        if not self.catalogue.only_writes(name):
            raise lacking_command(name)
        text = (
            f"{name} is a command of Code_Aster that aster-lite lacks. It only writes, so the run goes on without it."
        )
        alarm("OUTPUT_SKIPPED", text, site.location)

    def known_names(self) -> list[str]:
        return self._callable_names

    def print(self, text: str) -> None:
        self.study.record.print(text)

    def run(self) -> None:
        """Run the decks of the study, in order."""
        for deck in self.study.units.decks:
            try:
                self.study.include(deck)
            except EndOfDeck:
                _warn_of_the_rest(deck, self.study.record.location, self.study.units.trusted)
            self.study.decks_done += 1
        self._name_results_as_the_deck_does()
        self.refuse_unused_overrides()
        self._warn_of_divisions()

    def refuse_unused_overrides(self) -> None:
        interpreter = self.study.interpreter
        if not interpreter.unused_overrides:
            return
        name = interpreter.unused_overrides[0]
        known = [
            key for key, value in interpreter.variables.items() if not isinstance(value, Concept) and key[0] != "_"
        ]
        message = f"a value is given for {name}, which the deck never assigns, so it has no effect on the results"
        remedy = f"set it with {name} = ..., outside any def" if name in known else suggest(name, known, "variables")
        raise InputError(message, remedy, Location(str(self.study.units.decks[0])))

    def _warn_of_divisions(self) -> None:
        if not (divisions := self.study.interpreter.inexact_divisions):
            return
        found = f"Integers are divided with a remainder at {listing(divisions)}, and 1/2 gives 0.5 here. It gave 0 in "
        if self._former_name:
            remedy = "Write // or a real number to say which is meant."
            alarm("INTEGER_DIVISION", f"{found}the versions that had {self._former_name}. {remedy}", divisions[0])
        else:
            note(f"{found}the versions of Code_Aster that ran on Python 2.")

    def _name_results_as_the_deck_does(self) -> None:
        """After ``light = study(800.0)``, the outputs say ``light``, whatever the function called its result."""
        store, record, variables = self.study.store, self.study.record, self.study.interpreter.variables
        for name, concept in variables.items():
            if not isinstance(concept, Concept) or concept.value is None or not concept.nom.isidentifier():
                continue
            if variables.get(concept.nom) is not concept and store.holds(concept):
                if store.named.get(concept.nom) is concept:
                    del store.named[concept.nom]
                    record.forget(concept.nom)
                concept.nom = name
                record.result(name, store.add(concept).value)

    def call(self, name: str, site: CallSite, keywords: dict[str, Any]) -> Concept | None:
        """Run one command."""
        record = self.study.record
        with record.command(name, site.location), progress(f"{name}, line {site.location.line}"):
            draft = self.catalogue.spellings.translate(name, site, keywords)
            command, faults = self.catalogue[draft.translation.command], draft.translation.faults
            if name != command.name:
                self._former_name = name
            # What a faulty translation left half done would only raise further, misleading faults.
            given = check_keywords(command.declaration, draft, draft.site, [] if faults else faults)
            is_unsure = bool(faults) or not given.is_determined
            is_blind = is_unsure or any(concept.kind == UNKNOWN_KIND for concept in given.concepts())
            kind = UNKNOWN_KIND if is_blind and callable(command.returns) else command.kind_of_result(given)
            value = None
            if self.on_error:
                self.check_names(command, given, faults)
            if not faults:
                record.echo(echo(command.name, given, site.target if kind else None), kind)
                for text in draft.translation.notes:
                    note(f"Spelling: {text}")
                try:
                    value = self.run_body(command, given)
                except AsterLiteError as error:
                    faults.append(given.locate(error))
            if self.catalogue.only_writes(name) and faults and all(type(f) is UnsupportedError for f in faults):
                _warn_of_skipped_output(name, faults[0])
                return None
            for fault in faults:
                if not fault.command:
                    fault.command = name
                    fault.keyword = draft.as_written(fault.keyword, fault.location) or fault.keyword
                if not self.on_error:
                    raise fault
                self.on_error(fault)
            self.study.units.show_outputs()
            if is_unsure or faults:
                self._leave_unknown(_promises(keywords), given)
                self._meshes_are_known &= not command.edits
            return self._store(command, given, kind, value, failed=is_unsure or bool(faults))

    def check_names(self, command: Command, given: Keywords, faults: list[AsterLiteError]) -> None:
        """Add to ``faults`` the groups, nodes and cells that the meshes of a call lack."""
        concepts = given.concepts()
        if self._meshes_are_known and not command.edits and all(concept.kind != UNKNOWN_KIND for concept in concepts):
            check_mesh_names(given, faults)

    def skips(self, command: Command, given: Keywords) -> bool:
        unsolved = any(concept.value is None for concept in given.concepts())
        is_in_doubt = not self._meshes_are_known and bool(given.concepts())
        return self.on_error is not None and (command.solves or unsolved or is_in_doubt)

    def run_body(self, command: Command, given: Keywords) -> Any:
        if command.reuses and "reuse" in given.written and command.reuses in given.written:
            reused, edited = given.items["reuse"][0], given.items[command.reuses][0]
            if reused is not edited:
                message = f"found {reused.nom}, but {command.reuses} is {edited.nom}"
                raise given.error("reuse", message, "give the same concept to both")
        _refuse_twice_named(given)
        if self.skips(command, given):
            return None
        try:
            value = command.body(given, self.study)
        except (AsterLiteError, EndOfDeck):
            raise
        except Exception as exception:
            raise as_ours(exception) from exception
        given.refuse_unread(f"remove it; aster-lite help {command.name} says when it applies")
        return value

    def _leave_unknown(self, promises: list[Promise], given: Keywords) -> None:
        """The commands that take the results of a faulty one can still be checked."""
        for name in (promise.name for promise in promises):
            self.study.interpreter.variables[name] = self.study.create(name, UNKNOWN_KIND, None, given)

    def _store(self, command: Command, given: Keywords, kind: str, value: Any, failed: bool) -> Concept | None:
        study = self.study
        if failed or self.skips(command, given):
            for holder, name, declared in given.walk():
                if isinstance(declared, Output) and (isinstance(declared.kind, str) or not failed):
                    study.publish(holder, name, None)
        if not kind:
            return None
        reused = given.items.get(command.reuses if command.edits else "reuse")
        published = study.store.named.get(study.store.name_of(value)) if value is not None else None
        if published and published.kind == kind and not reused and not given.site.target:
            return published  # the command has already left it under a CO
        if not reused:
            name = given.site.target or f"{command.name.lower()}_{study.record.command_count}"
            return study.create(name, kind, value, given)
        concept: Concept = reused[0]
        if command.edits and value is not None:
            study.store.edit(concept, value)
        elif value is not None:
            concept.kind, concept.value = kind, value
            study.record.result(concept.nom, value)
        return concept
