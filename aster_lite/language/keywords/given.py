"""The checked keywords that a command receives."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from aster_lite.errors import AsterLiteError, InputError, Location
from aster_lite.language.host import CallSite
from aster_lite.language.keywords.declarations import Block, Keyword
from aster_lite.language.study.concepts import Concept


def dotted(*names: str) -> str:
    """The path of a keyword, such as ``CALC_FREQ.OPTION``. Empty names are passed over."""
    return ".".join(filter(None, names))


class Keywords:
    """The keywords of a command, or of one of its ``_F``, with their defaults filled in.

    ``given["NAME"]`` is the value: a concept's own value, a nested ``Keywords`` for an ``_F``, a tuple
    where a list is allowed, and ``None`` or ``()`` when it is absent. Reading is recorded, so that a
    keyword which the command never looked at is refused instead of being dropped.
    """

    def __init__(self, declaration: Block, site: CallSite, path: str = "") -> None:
        self.declaration = declaration
        self.site = site
        self.path = path
        self.items: dict[str, tuple[Any, ...]] = {}
        self.written: set[str] = set()  # by the deck, as opposed to defaults
        self.undetermined: set[str] = set()  # written, with a value that is not known before the run
        self._read: set[str] = set()

    def __contains__(self, name: str) -> bool:
        return bool(self.raw(name))

    def __getitem__(self, name: str) -> Any:
        values = tuple(item.value if isinstance(item, Concept) else item for item in self.raw(name))
        return values if self.declaration.keywords[name].takes_list else next(iter(values), None)

    def raw(self, name: str) -> tuple[Any, ...]:
        """The items of a keyword, with concepts left as they are."""
        self._read.add(name)
        return self.items.get(name, ())

    def get(self, name: str, otherwise: Any) -> Any:
        return self[name] if name in self else otherwise  # noqa: SIM401

    def concept(self, name: str) -> Concept:
        return self.raw(name)[0]

    def which(self, *names: str) -> str:
        """The first of ``names`` that is there, or else an empty string."""
        return next((name for name in names if name in self), "")

    def require(self, name: str, reason: str) -> Any:
        """The value of a keyword that other keywords make necessary."""
        if name not in self:
            help = self.declaration.keywords[name].help
            raise self.error(name, f"this keyword is missing, and {reason} needs it", f"add {name}. {help}")
        return self[name]

    def ignore(self, *names: str) -> None:
        """Accept keywords that have no effect on this result, in Code_Aster as here."""
        self._read.update(names)

    def location(self, name: str = "") -> Location:
        return self.site.keywords.get(name, self.site.location)

    def locate(self, error: AsterLiteError, name: str = "") -> AsterLiteError:
        """Put ``error`` down to the keyword ``name``, unless it is already put down to one."""
        if not error.keyword and not error.called_from:
            error.keyword = dotted(self.path, name)
            if error.location is None:
                error.location = self.location(name)
            elif error.location.file != self.site.location.file:
                error.called_from = self.location(name)
        return error

    def error(self, name: str, message: str, remedy: str) -> AsterLiteError:
        return self.locate(InputError(message, remedy), name)

    @contextmanager
    def blame(self, name: str = "", remedy: str = "") -> Iterator[None]:
        """Put errors of the enclosed code down to ``name``, with a ``remedy`` in the deck's words."""
        try:
            yield
        except AsterLiteError as error:
            if remedy and not error.keyword:
                error.remedy = remedy
            raise self.locate(error, name) from error.__cause__

    def walk(self) -> Iterator[tuple["Keywords", str, Keyword]]:
        """Every keyword that is there, nested ones included, with its holder and its declaration."""
        for name, items in self.items.items():
            yield self, name, (declared := self.declaration.keywords[name])
            if isinstance(declared, Block):
                for occurrence in items:
                    yield from occurrence.walk()

    @property
    def is_determined(self) -> bool:
        return not (self.undetermined or any(holder.undetermined for holder, _, _ in self.walk()))

    def concepts(self) -> list[Concept]:
        everything = (item for holder, name, _ in self.walk() for item in holder.items[name])
        return [item for item in everything if isinstance(item, Concept)]

    def refuse_unread(self, remedy: str) -> None:
        if first := next(self.unread(), None):
            holder, name = first
            raise holder.error(name, "this keyword would have no effect beside the others", remedy)

    def unread(self) -> Iterator[tuple["Keywords", str]]:
        """The keywords that the deck set, that might matter, and that the command never looked at."""
        for name, items in self.items.items():
            declared = self.declaration.keywords[name]
            if declared.harmless or name not in self.written:
                continue
            if isinstance(declared, Block):
                if name not in self._read:
                    yield self, name
                for occurrence in items:
                    yield from occurrence.unread()
            elif name not in self._read and (
                declared.default is None or items != (declared.convert(declared.default),)
            ):
                yield self, name
