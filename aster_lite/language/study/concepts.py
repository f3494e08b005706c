"""Concepts, the named and typed values that commands exchange, and the store that holds them."""

import dataclasses
import inspect
from collections.abc import Callable, Mapping
from typing import Any
from weakref import WeakSet

from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.language.host import HostObject
from aster_lite.language.python import SkipStatement
from aster_lite.mesh import Mesh

UNKNOWN_KIND = "unknown"
"""The type of a concept whose command failed during a check. It fits any keyword."""

Readings = Callable[[str], Mapping[str, Callable[..., Any]]]
"""For a type of concept, the methods that a deck may call on it. Each takes the concept's value first."""

_NAMING = frozenset({"getName", "getType", "get_name", "nom"})


class Concept(HostObject):
    """A frozen ``value`` with a name and a type, such as ``mode_meca``.

    A check leaves out what needs solving. Such a concept has no value and only remembers ``sources``,
    the concepts it would come from.
    """

    def __init__(
        self,
        name: str,
        kind: str,
        value: Any,
        sources: tuple["Concept", ...] = (),
        readings: Readings = lambda kind: {},
    ) -> None:
        self.nom = name
        self.kind = kind
        self.value = value
        self.sources = sources
        self.destroyed = False
        self._readings = readings

    def __repr__(self) -> str:
        return f"<{self.kind} {self.nom}>"

    def getName(self) -> str:
        return self.nom

    get_name = getName

    def getType(self) -> str:
        return self.kind.upper()

    @property
    def deck_attributes(self) -> frozenset[str]:  # type: ignore[override]
        return _NAMING | {name for name in self._readings(self.kind) if not name.startswith("_")}

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name.startswith("_") or name not in self._readings(self.kind):
            raise AttributeError(f"a {self.kind} has no attribute {name}")
        return self._reader(name)

    def __call__(self, *arguments: Any) -> Any:
        return self._reader("__call__", "called")(*arguments)

    def __getitem__(self, key: Any) -> Any:
        return self._reader("__getitem__", "indexed")(key)

    def _reader(self, name: str, verb: str = "read") -> Callable[..., Any]:
        """The reading ``name`` of this concept, as a function of the deck's arguments."""
        function = self._readings(self.kind).get(name)
        self.require_alive()
        if function is None and self.kind != UNKNOWN_KIND:
            raise InputError(f"{self.nom} is a {self.kind} and cannot be {verb}", "pass it to a command")
        if function is None or self.value is None:
            raise SkipStatement

        def read(*arguments: Any, **keywords: Any) -> Any:
            try:
                inspect.signature(function).bind(self.value, *arguments, **keywords)
            except TypeError as error:
                raise InputError(f"{self.nom}.{name}: {error}", "correct its arguments") from None
            return function(self.value, *arguments, **keywords)

        return read

    def require_alive(self) -> None:
        if self.destroyed:
            raise InputError(f"{self.nom} has been destroyed", "move its DETRUIRE further down")

    def snapshot(self) -> "Concept":
        """The concept as it is now, out of reach of a later ``reuse`` or DETRUIRE."""
        return Concept(self.nom, self.kind, self.value, readings=self._readings)

    def meshes(self) -> set[Mesh]:
        """The meshes that this concept lies on, or would lie on if it were computed."""
        meshes, seen, pending = set(), {self}, [self]
        while pending:
            concept = pending.pop()
            if concept.value is None:
                pending += set(concept.sources) - seen
                seen.update(concept.sources)
            elif mesh := concept.value if isinstance(concept.value, Mesh) else getattr(concept.value, "mesh", None):
                meshes.add(mesh)
        return meshes


@frozen
class Promise(HostObject):
    """``CO('name')``: the name under which a command is to leave one of its results."""

    name: str

    def __repr__(self) -> str:
        return f"CO({self.name!r})"


class Store:
    """The concepts of a study. ``named`` holds the latest of each name."""

    def __init__(self) -> None:
        self.named: dict[str, Concept] = {}
        self._alive: WeakSet[Concept] = WeakSet()

    def add(self, concept: Concept) -> Concept:
        self.named[concept.nom] = concept
        self._alive.add(concept)
        return concept

    def values(self) -> dict[str, Any]:
        return {name: concept.value for name, concept in self.named.items()}

    def holds(self, concept: Concept) -> bool:
        """Whether it was made in this study."""
        return concept in self._alive

    def name_of(self, value: Any) -> str:
        return next((name for name, concept in self.named.items() if concept.value is value), "")

    def destroy(self, concept: Concept) -> None:
        concept.value, concept.destroyed = None, True
        if self.named.get(concept.nom) is concept:
            del self.named[concept.nom]

    def edit(self, concept: Concept, value: Any) -> None:
        """Give ``concept`` a new value, in every concept built on it too.

        This is how a model sees the groups that are added to its mesh later, although values are frozen.
        """
        holders = [(holder, holder.value) for holder in {*self._alive, concept}]  # keeps the old values, and their ids
        rebuilt = {id(concept.value): value}
        for holder, old in holders:
            holder.value = _rebuild(old, rebuilt)


def _rebuild(value: Any, rebuilt: dict[int, Any]) -> Any:
    """``value``, or a copy of it if one of its parts is in ``rebuilt``. What was shared stays shared."""
    if id(value) in rebuilt:
        return rebuilt[id(value)]
    parts: dict[Any, Any]
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        parts = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    elif type(value) in (tuple, dict):
        parts = value if isinstance(value, dict) else dict(enumerate(value))
    else:
        return value
    fresh = {key: _rebuild(part, rebuilt) for key, part in parts.items()}
    result: Any
    if all(fresh[key] is part for key, part in parts.items()):
        result = value
    elif isinstance(value, tuple | dict):
        result = fresh if isinstance(value, dict) else tuple(fresh.values())
    else:
        result = dataclasses.replace(value, **fresh)
    rebuilt[id(value)] = result
    return result
