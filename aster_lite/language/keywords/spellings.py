"""Turning a call spelt for another version of Code_Aster into today's, before its keywords are checked.

A rule edits a ``Draft``. What no rule touches reaches the checker as it was written, and is refused there
if it is unknown. The rules themselves are in ``commands/_spellings``.
"""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from aster_lite.errors import AsterLiteError, InputError, Location
from aster_lite.frozen import frozen
from aster_lite.language.host import CallSite, Factor
from aster_lite.language.keywords.checking import items_of
from aster_lite.language.keywords.declarations import Keyword, describe
from aster_lite.language.keywords.given import dotted

EVERY_COMMAND = "*"


@dataclass(eq=False, repr=False)
class Translation:
    """What the rules have made of one call: today's command, and what the user is to be told."""

    command: str
    notes: list[str] = field(default_factory=list)
    faults: list[AsterLiteError] = field(default_factory=list)


class Draft(Factor):
    """A copy of the keywords of a command or of an ``_F``. Each keeps its place in the deck and its first name.

    A path such as ``CALC_FREQ.OPTION`` reaches into an ``_F`` that occurs once. Use ``blocks`` for the others.
    """

    def __init__(self, keywords: Mapping[str, Any], site: CallSite, translation: Translation, path: str = "") -> None:
        self._places = dict(site.keywords)
        super().__init__(keywords, CallSite(site.location, self._places, site.target))
        self.translation = translation
        self._path = path
        self._origins: dict[str, str] = {}

    def has(self, *paths: str) -> bool:
        """Whether any of ``paths`` is given."""
        return any(map(self.items_at, paths))

    def items_at(self, path: str) -> list[Any]:
        holder, name = self._reach(path)
        return items_of(holder.get(name))

    def word(self, path: str) -> str:
        """The string at ``path``, or an empty one if anything else is there."""
        items = self.items_at(path)
        return items[0].strip() if len(items) == 1 and isinstance(items[0], str) else ""

    def checked(self, path: str, declared: Keyword) -> Any:
        """The one value at ``path``, for a rule that computes with it."""
        items = self.items_at(path) or items_of(declared.default)
        try:
            if not items:
                raise InputError("this keyword is missing", f"add it. {declared.help}")
            return declared.convert(items[0] if len(items) == 1 else tuple(items))
        except InputError as error:
            raise self._located(error, path) from None

    def blocks(self, *names: str) -> list["Draft"]:
        """Every ``_F`` given under ``names``, ready to be edited."""
        found = []
        for name in names:
            items = items_of(self.get(name))
            for rank, item in enumerate(items):
                if isinstance(item, Mapping) and not isinstance(item, Draft):
                    site = item.site if isinstance(item, Factor) else CallSite(self._place(name))
                    items[rank] = Draft(item, site, self.translation, self._origin(name))
                    self[name] = items
            found += [item for item in items if isinstance(item, Draft)]
        return found

    def move(self, old: str, new: str, value: Any = None) -> None:
        """Give the keyword at ``old``, if any, the path ``new`` and perhaps another ``value``."""
        if not self.has(old):
            return
        source, name = self._reach(old)
        origin, place = source._origin(name), source._place(name)
        if new != old and self.has(new):
            raise self.error(old, f"{new} is given too, and is another spelling of it", "give only one of them")
        target, new_name = self._reach(new, create_at=place)
        found = source.pop(name)
        target[new_name] = found if value is None else value
        target._places[new_name], target._origins[new_name] = place, origin
        self.note(f"{origin} is read as {new}{'' if value is None else '=' + describe(value)}.")

    def gather(self, names: str, into: str, source: str = "") -> None:
        """Move the blank-separated ``names``, found here or in the block ``source``, to the block ``into``."""
        for name in names.split():
            self.move(dotted(source, name), dotted(into, name))

    def drop(self, path: str, reason: str) -> None:
        """Leave out a keyword that changes no number, and say why."""
        if self.has(path):
            holder, name = self._reach(path)
            self.note(f"{holder._origin(name)} is left out: {reason}.")
            del holder[name]

    def assume(self, path: str, value: Any, reason: str) -> None:
        """Fill in a keyword that the deck leaves out."""
        if not self.has(path):
            holder, name = self._reach(path, create_at=self.site.location)
            holder[name] = value
            self.note(f"{dotted(self._path, path)}={describe(value)} is assumed: {reason}.")

    def note(self, text: str) -> None:
        if text not in self.translation.notes:
            self.translation.notes.append(text)

    def error(self, path: str, message: str, remedy: str, kind: type[InputError] = InputError) -> InputError:
        return self._located(kind(message, remedy), path)

    def as_written(self, path: str, place: Location | None) -> str | None:
        """The deck's own spelling of the keyword that is now at ``path`` and stands at ``place``."""
        name, _, rest = path.partition(".")
        parts = self.blocks(name)
        if rest:
            return next(filter(None, (part.as_written(rest, place) for part in parts)), None)
        return self._origin(name) if place in (self._place(name), *(part.site.location for part in parts)) else None

    def _reach(self, path: str, create_at: Location | None = None) -> tuple["Draft", str]:
        """The holder of the keyword at ``path``, and its name there."""
        block, _, name = path.rpartition(".")
        if not block:
            return self, name
        if not self.has(block):
            empty = Draft({}, CallSite(create_at or self.site.location), self.translation, self._origin(block))
            if create_at:
                self[block], self._places[block] = empty, create_at
            return empty, name
        parts = self.blocks(block)
        if len(parts) != 1 or len(self.items_at(block)) != 1:
            raise self.error(block, f"found {describe(self[block])}", f"write {block}=_F(...), once")
        return parts[0], name

    def _place(self, name: str) -> Location:
        return self._places.get(name, self.site.location)

    def _origin(self, name: str) -> str:
        return self._origins.get(name) or dotted(self._path, name)

    def _located(self, error: InputError, path: str) -> InputError:
        holder, name = self._reach(path)
        error.keyword, error.location = holder._origin(name), holder._place(name)
        return error


@frozen
class Spelling:
    """A rule for the calls of ``commands``. With ``today``, they are former names of that command."""

    commands: tuple[str, ...]
    today: str
    edit: Callable[[Draft], None]

    @property
    def help(self) -> str:
        return inspect.getdoc(self.edit) or ""


def spelling(commands: str, today: str = "") -> Callable[[Callable[[Draft], None]], Spelling]:
    """Declare the function below as a rule for the blank-separated ``commands``. Its docstring is its help."""
    return lambda edit: Spelling(tuple(commands.split()), today, edit)


class Spellings:
    """A set of rules."""

    def __init__(self, rules: Iterable[Spelling]) -> None:
        self._rules = list(rules)
        self.former = {name: rule for rule in self._rules if rule.today for name in rule.commands}

    def translate(self, name: str, site: CallSite, keywords: Mapping[str, Any]) -> Draft:
        """Apply the rule of a former name, then those of today's command. The first fault ends the work."""
        translation = Translation(self.former[name].today if name in self.former else name)
        draft = Draft(keywords, site, translation)
        try:
            if name in self.former:
                self.former[name].edit(draft)
                translation.notes.insert(0, f"{name} is run as {translation.command}.")
            for rule in self._rules:
                if not rule.today and (translation.command in rule.commands or EVERY_COMMAND in rule.commands):
                    rule.edit(draft)
        except InputError as error:
            translation.faults.append(error)
        return draft
