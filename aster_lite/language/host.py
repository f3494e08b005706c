"""What the evaluator of decks and the program that hosts it know of each other."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import field
from typing import Any, ClassVar, Protocol

from aster_lite.errors import Location
from aster_lite.frozen import frozen


@frozen
class CallSite:
    """Where a call starts, where each of its keywords stands, and what its result is assigned to.

    ``target`` is the text of the assignment's target, indices evaluated (``modes``, ``modes[2]``), if
    the call is the whole right-hand side.
    """

    location: Location
    keywords: Mapping[str, Location] = field(default_factory=dict)
    target: str | None = None


class HostFunction(ABC):
    """A function that wants to know where the deck calls it from: a command, ``_F`` or ``CO``."""

    @abstractmethod
    def call(self, site: CallSite, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any: ...


class HostObject:
    """A value of the host that a deck may hold.

    A deck reads only the attributes named in ``deck_attributes``, and sets none. It may also call, index,
    iterate over and print the object, as far as the class supports that.
    """

    deck_attributes: ClassVar[frozenset[str]] = frozenset()


class _Undetermined(HostObject):
    def __repr__(self) -> str:
        return "..."


UNDETERMINED = _Undetermined()
"""Stands, in a call that is checked ahead of the run, for a value that depends on results."""


class Factor(dict[str, Any]):
    """The keywords of one ``_F(...)``, with their places in the deck."""

    def __init__(self, keywords: Mapping[str, Any], site: CallSite) -> None:
        super().__init__(keywords)
        self.site = site


class Host(Protocol):
    """The program that runs a deck."""

    def resolve(self, name: str) -> HostFunction | None:
        """The command (or ``_F``, ``CO``) of that name, if any. Asked for names that the deck has not set."""

    def known_names(self) -> list[str]:
        """Every name that ``resolve`` knows, for suggestions."""

    def print(self, text: str) -> None:
        """Take what the deck prints."""


class Interpreter(Protocol):
    """Runs decks one after the other, or one within another, on the same variables."""

    variables: dict[str, Any]

    @property
    def unused_overrides(self) -> list[str]:
        """Of the variables whose values were given from outside, those that no deck has assigned."""

    @property
    def inexact_divisions(self) -> list[Location]:
        """Where a quotient of integers kept a fraction, which Python 2 would have dropped."""

    def run(self, text: str, file: str) -> None: ...
