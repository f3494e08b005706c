"""Which classes a saved study may hold, and how those of earlier releases map to today's.

A record names its class as "module.Class", without the package. A class that moves or is renamed needs a line in
RENAMED. A new field needs a default, and a field that goes or changes its meaning needs a function in MIGRATIONS.
"""

import dataclasses
from collections.abc import Callable
from enum import Enum
from importlib import import_module
from typing import Any

from aster_lite.frozen import is_frozen

PACKAGE = "aster_lite."
DATA_PACKAGES = ("mesh.", "elements.", "functions.", "model.", "results.", "dynamics.", "fluid.", "commands.loads.")
OTHER_CLASSES = frozenset(
    {
        "errors.Location",
        "language.host.CallSite",
        "language.keywords.frozen.FrozenKeywords",
        "language.python.formula.Expression",
        "language.study.concepts.Promise",
        "solvers.eigen.low_rank.LowRank",
    }
)

RENAMED: dict[str, str] = {}
MIGRATIONS: dict[str, Callable[[dict[str, Any]], dict[str, Any]]] = {}
"""By today's name: from the fields of any release to today's."""


def name_of(kind: type) -> str | None:
    """The name that records give ``kind``, or None if it cannot be saved."""
    name = f"{kind.__module__}.{kind.__qualname__}".removeprefix(PACKAGE)
    return name if kind.__module__.startswith(PACKAGE) and _is_listed(name) and _is_data(kind) else None


def class_named(name: str) -> type | None:
    name = RENAMED.get(name, name)
    if not _is_listed(name):
        return None
    module, _, own = name.rpartition(".")
    try:
        kind = getattr(import_module(PACKAGE + module), own, None)
    except ImportError:
        return None
    return kind if isinstance(kind, type) and name_of(kind) == name else None


def saved_fields(kind: type) -> list[dataclasses.Field[Any]]:
    return [field for field in dataclasses.fields(kind) if field.metadata.get("saved", True)]


def _is_listed(name: str) -> bool:
    return name in OTHER_CLASSES or (name.startswith(DATA_PACKAGES) and not name.startswith("mesh.formats."))


def _is_data(kind: type) -> bool:
    """An enumeration, or a frozen dataclass."""
    return issubclass(kind, Enum) or is_frozen(kind)
