"""Where a deck's names live: Python's rules for globals, functions and comprehensions."""

import ast
from collections.abc import Callable, Iterable, Iterator, Set
from dataclasses import dataclass, field
from typing import Any

from aster_lite.errors import AsterLiteError, Location, UnsupportedError, did_you_mean
from aster_lite.language.host import Host
from aster_lite.language.python.aster_modules import absent
from aster_lite.language.python.faults import SkipStatement, needs_trust, with_remedy
from aster_lite.language.python.library import BUILTINS, MODULE_NAMES, PYTHON_ONLY, printer
from aster_lite.language.python.limits import ask_host

_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


def _own_nodes(nodes: Iterable[ast.AST]) -> Iterator[ast.AST]:
    """The nodes of one scope, without those of the functions and comprehensions in it."""
    pending = list(nodes)
    while pending:
        node = pending.pop()
        yield node
        if not isinstance(node, (ast.FunctionDef, ast.Lambda, *_COMPREHENSIONS)):
            pending += ast.iter_child_nodes(node)


def bound_names(nodes: Iterable[ast.AST]) -> set[str]:
    """The names that these statements or targets set in their own scope."""
    names = set()
    for node in _own_nodes(nodes):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            names.add(node.id)
        elif isinstance(node, ast.FunctionDef | ast.ClassDef | ast.ExceptHandler) and node.name:
            names.add(node.name)
        elif isinstance(node, ast.alias):
            names.add(node.asname or node.name.partition(".")[0])
    return names


def declared_names(nodes: Iterable[ast.AST], kind: type[ast.Global | ast.Nonlocal]) -> set[str]:
    return {name for node in _own_nodes(nodes) if isinstance(node, kind) for name in node.names}


def unknown_command(name: str, known: list[str]) -> AsterLiteError:
    """The refusal of a command that the host does not have."""
    remedy = did_you_mean(name, known) or "`aster-lite help` lists the commands"
    return UnsupportedError(f"command {name} is not supported", remedy)


def unknown_name(name: str, known: list[str]) -> NameError:
    remedy = f"import {name} first" if name in MODULE_NAMES else did_you_mean(name, known)
    remedy = remedy or (
        f"give it a value before this line, or --resume the saved study that holds it; if it is text, write '{name}'"
    )
    return with_remedy(NameError(f"the name {name} is not defined"), remedy)


@dataclass(eq=False, repr=False)
class Globals:
    """What all the scopes of a study share.

    ``skipped`` names what abandoned statements would have set. ``stand_in`` makes a value for those that are results.
    ``absent`` gives the full name of what the deck has imported from Code_Aster's own modules.
    """

    variables: dict[str, Any]
    host: Host | None = None
    overrides: dict[str, Any] = field(default_factory=dict)
    stand_in: Callable[[str], Any] | None = None
    overridden: set[str] = field(default_factory=set)
    skipped: set[str] = field(default_factory=set)
    absent: dict[str, str] = field(default_factory=dict)
    inexact_divisions: dict[Location, bool] = field(default_factory=dict)  # whether each was rounded down
    carets: set[Location] = field(default_factory=set)


@dataclass(eq=False, repr=False, slots=True)
class Scope:
    """The top level of a file, or else one call of a function or one comprehension within ``parent``."""

    shared: Globals
    file: str
    parent: "Scope | None" = None
    local_names: Set[str] = frozenset()
    global_names: Set[str] = frozenset()
    values: dict[str, Any] = field(default_factory=dict)

    def child(self, local_names: Set[str], global_names: Set[str] = frozenset()) -> "Scope":
        return Scope(self.shared, self.file, self, local_names, global_names)

    def _home(self, name: str) -> dict[str, Any]:
        scope = self
        while scope.parent and name not in scope.global_names:
            if name in scope.local_names:
                return scope.values
            scope = scope.parent
        return self.shared.variables

    def set(self, name: str, value: Any) -> None:
        self._home(name)[name] = value

    def discard(self, name: str) -> None:
        self._home(name).pop(name, None)

    def delete(self, name: str) -> None:
        if name not in self._home(name):
            raise SkipStatement if name in self.shared.skipped else unknown_name(name, self._visible())
        self.discard(name)

    def get(self, name: str, called: bool = False) -> Any:
        home, host = self._home(name), self.shared.host
        if name in home:
            return home[name]
        if home is not self.shared.variables:
            kind = UnboundLocalError if home is self.values else NameError
            error = kind(f"the local name {name} has no value yet")
            raise with_remedy(error, f"set it first, or declare it with: global {name}")
        if name in self.shared.skipped:
            raise SkipStatement
        if name in self.shared.absent:
            raise absent(self.shared.absent[name])
        if name in BUILTINS:
            return BUILTINS[name]
        if host and (function := ask_host(host.resolve, name)) is not None:
            return function
        if host and name == "print":
            return printer(host)
        if name in PYTHON_ONLY:
            raise needs_trust(name)
        if host and called and name.isupper():
            raise unknown_command(name, host.known_names())
        raise unknown_name(name, self._visible())

    def _visible(self) -> list[str]:
        commands = self.shared.host.known_names() if self.shared.host else []
        return [*BUILTINS, *commands, *self.shared.variables, *self.values]
