"""Going through a deck ahead of its run, to reach each call that is sure to be made.

The deck's own code runs in the evaluator, where it has no effect. Results have no value yet, so a statement that reads
one is given up, and what it would have set is undetermined.
"""

import ast
from collections.abc import Callable, Mapping
from copy import copy
from typing import Any

import numpy as np

from aster_lite.errors import AsterLiteError, InputError, Location, UnsupportedError
from aster_lite.language.host import UNDETERMINED, Host, HostFunction, HostObject
from aster_lite.language.python import limits
from aster_lite.language.python.expressions import evaluate
from aster_lite.language.python.faults import TRUST, SkipStatement, as_input_error, is_deck_fault
from aster_lite.language.python.library import BUILTINS
from aster_lite.language.python.names import changed_names, statements_of
from aster_lite.language.python.scopes import Globals, Scope
from aster_lite.language.python.statements import Jump, Runner

STEPS = 1_000_000  # a deck whose own code takes more is rehearsed that far

_DIVERTING = frozenset({"FIN", "INCLUDE", "DEFI_FICHIER", "exit", "quit", "_exit", "exec", "globals", "locals", "vars"})


class EndOfRehearsal(Exception):
    """Nothing further is sure to run."""


class Rehearsal:
    """An interpreter that hands ``on_error`` the refusals that the run would meet."""

    def __init__(
        self,
        host: Host,
        on_error: Callable[[AsterLiteError], None],
        overrides: Mapping[str, Any] | None = None,
        trusted: bool = False,
        resumed: bool = False,
    ) -> None:
        self.variables: dict[str, Any] = {}
        self.inexact_divisions: list[Location] = []
        self.on_error, self.trusted, self.resumed = on_error, trusted, resumed
        self.functions_divert = False  # whether a function of the deck may end it, or set its variables
        self.has_gaps = False  # whether a statement has been given up
        self.sees_all = not (trusted or resumed)  # whether every name, and every edit of a mesh, has been seen so far
        self._shared = Globals(self.variables, host, dict(overrides or {}))
        self._meter = limits.Meter()
        self._meter.steps = limits.STEPS - STEPS

    @property
    def unused_overrides(self) -> list[str]:
        """A statement that was given up may assign one."""
        shared = self._shared
        return [name for name in shared.overrides if name not in shared.overridden | shared.skipped]

    def run(self, text: str, file: str) -> None:
        if self.trusted and self.has_gaps:  # the statements given up may write this file
            raise EndOfRehearsal
        try:
            statements = statements_of(text, file, self.trusted)
        except InputError as error:
            self.on_error(error)
            raise EndOfRehearsal from None
        limits.enter_deck(self._meter, _Rehearser(Scope(self._shared, file), self).block, statements)


class _Rehearser(Runner):
    def __init__(self, scope: Scope, rehearsal: Rehearsal) -> None:
        super().__init__(scope)
        self._rehearsal = rehearsal

    def statement(self, node: ast.stmt) -> Jump | None:
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and _diverts(node.body, (ast.Global,)):
            self._rehearsal.functions_divert = True
        try:
            if not isinstance(node, ast.Try):  # there is no telling which of its parts run
                return super().statement(self._with_known_values(node))
        except Exception as error:
            self._report_if_certain(error, is_import=isinstance(node, ast.Import | ast.ImportFrom))
        self._give_up(node)
        return None

    def _report_if_certain(self, error: Exception, is_import: bool = False) -> None:
        """Report a refusal that the run would meet too. Other faults may come from what is undetermined."""
        if isinstance(error, limits.ExhaustedError | EndOfRehearsal):
            raise EndOfRehearsal
        if not (isinstance(error, AsterLiteError | SkipStatement) or is_deck_fault(error)):
            raise error
        if isinstance(error, UnsupportedError) and (
            TRUST not in error.remedy or (is_import and not self._rehearsal.trusted)
        ):
            limits.ask_host(self._rehearsal.on_error, error)
        if type(error) is NameError and self._rehearsal.sees_all:
            limits.ask_host(self._rehearsal.on_error, as_input_error(error))

    def _give_up(self, node: ast.stmt) -> None:
        self.abandoned += 1
        self._rehearsal.has_gaps = True
        shared = self.scope.shared
        calls_code = any(isinstance(part, ast.Call) and not self._is_plain(part) for part in ast.walk(node))
        imports_all = any(isinstance(part, ast.alias) and part.name == "*" for part in ast.walk(node))
        jumps = () if isinstance(node, ast.For | ast.While) else (ast.Break, ast.Continue)
        if _diverts([node], jumps) or imports_all or (calls_code and self._rehearsal.functions_divert):
            raise EndOfRehearsal
        if any(isinstance(part, ast.Name) and self._may_run_commands(part.id, calls_code) for part in ast.walk(node)):
            self._rehearsal.sees_all = False
        names = changed_names(node, shared.variables)
        if calls_code:
            names |= {name for name, value in shared.variables.items() if isinstance(value, list | dict | np.ndarray)}
        for name in names:
            shared.variables.pop(name, None)
            shared.skipped.add(name)

    def _may_run_commands(self, name: str, calls_code: bool) -> bool:
        value = self.scope.shared.variables.get(name)
        is_code = callable(value) and not isinstance(value, HostObject)
        return self._is_command(name) or is_code or (calls_code and isinstance(value, list | tuple | dict))

    def _is_plain(self, call: ast.Call) -> bool:
        """Whether it leaves the deck's lists and dicts as they are."""
        name = call.func.id if isinstance(call.func, ast.Name) else ""
        is_own = name in self.scope.shared.variables or name in self.scope.shared.skipped
        return not is_own and (name.isupper() or name in BUILTINS or name == "print")

    def _with_known_values(self, node: ast.stmt) -> ast.stmt:
        """A command's keywords can be checked even if some of their values cannot be had."""
        if isinstance(node, ast.Assign | ast.Expr) and self._is_host_call(node.value):
            node = copy(node)
            node.value = self._settled(node.value)
        return node

    def _is_host_call(self, node: ast.expr) -> bool:
        return isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and self._is_command(node.func.id)

    def _is_command(self, name: str) -> bool:
        variables = self.scope.shared.variables
        return name.isupper() and (name not in variables or isinstance(variables[name], HostFunction))

    def _settled(self, node: Any) -> Any:
        """A copy of the tree of a call, with each value worked out, or else undetermined."""
        if isinstance(node, ast.Constant):
            return node
        twin = copy(node)
        if isinstance(node, ast.Starred) or (isinstance(node, ast.keyword) and not node.arg):
            twin.value = ast.Constant(evaluate(node.value, self.scope))  # in its turn, since it may define a name
        elif isinstance(node, ast.Call) and self._is_host_call(node):
            twin.keywords = [self._settled(keyword) for keyword in node.keywords]
        elif isinstance(node, ast.keyword):
            twin.value = self._settled(node.value)
        elif isinstance(node, ast.Tuple | ast.List):
            twin.elts = [self._settled(item) for item in node.elts]
        else:
            try:
                return ast.Constant(evaluate(node, self.scope))
            except Exception as error:
                self._report_if_certain(error)
                self._give_up(ast.Expr(node))
                return ast.Constant(UNDETERMINED)  # type: ignore[arg-type]
        return twin


def _diverts(nodes: list[ast.stmt], kinds: tuple[type, ...]) -> bool:
    """Whether these statements may change which of the others run, or hold a statement of one of ``kinds``."""
    return any(
        isinstance(part, kinds) or getattr(part, "id", getattr(part, "attr", "")) in _DIVERTING
        for node in nodes
        for part in ast.walk(node)
    )
