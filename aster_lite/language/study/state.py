"""What a command can reach besides its keywords."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from aster_lite.errors import InputError, Location
from aster_lite.files import read_text
from aster_lite.language.host import Interpreter
from aster_lite.language.keywords.declarations import Output
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.concepts import Concept, Promise, Readings, Store
from aster_lite.language.study.units import MESSAGE_UNIT, RESULT_UNIT, Units
from aster_lite.output.record import Record

T = TypeVar("T")

DECK_SIZE_LIMIT = 20_000_000
INCLUDE_DEPTH_LIMIT = 20


class EndOfDeck(Exception):
    """The deck says that it ends here."""


@dataclass(eq=False, repr=False)
class Study:
    """The state of one run: its files, its concepts and its record."""

    units: Units
    record: Record
    interpreter: Interpreter
    readings: Readings
    store: Store = field(default_factory=Store)
    checking: bool = False  # a check writes no file
    rehearsing: bool = False  # the run itself comes next
    decks_done: int = 0
    resumed: bool = False  # from a saved study
    _depth: int = 0
    _kept: tuple[Hashable, Any] | None = None

    def include(self, path: Path) -> None:
        """Run the deck in ``path`` on the study's variables."""
        if self._depth > INCLUDE_DEPTH_LIMIT:
            message = f"decks are included more than {INCLUDE_DEPTH_LIMIT} deep"
            raise InputError(message, f"see whether {path.name} includes itself")
        if not (text := read_text(path, DECK_SIZE_LIMIT)).strip():
            raise InputError("the deck is empty", "check that it was saved, or copied, whole", Location(str(path)))
        self._depth += 1
        try:
            self.interpreter.run(text, str(path))
        finally:
            self._depth -= 1

    def create(self, name: str, kind: str, value: Any, given: Keywords) -> Concept:
        """Store a result of the command whose keywords are ``given``."""
        self.record.result(name, value)
        sources = tuple(given.concepts()) if value is None else ()
        return self.store.add(Concept(name, kind, value, sources, self.readings))

    def publish(self, given: Keywords, keyword: str, value: Any) -> None:
        """Leave ``value`` under the name that the deck chose with ``keyword=CO('name')``, if it did."""
        declared = given.declaration.keywords[keyword]
        assert isinstance(declared, Output)
        for promise in given.raw(keyword):
            if isinstance(promise, Promise):
                kind = declared.kind if isinstance(declared.kind, str) else declared.kind(given)
                self.interpreter.variables[promise.name] = self.create(promise.name, kind, value, given)

    def write(self, unit: int, text: str, suffix: str = ".txt") -> None:
        """Add text to a unit, be it MESSAGE, RESULTAT or another file."""
        if unit == MESSAGE_UNIT:
            self.record.note(text)
        elif unit == RESULT_UNIT:
            self.record.results_text.append(text)
        else:
            self.units.append(unit, text, suffix)

    def keep(self, key: Hashable, make: Callable[[], T]) -> T:
        """The value made for ``key`` by the latest call, or else a new one: a factorised fluid, say."""
        if self._kept is None or self._kept[0] != key:
            self._kept = None  # frees the old one first
            self._kept = key, make()
        return self._kept[1]
