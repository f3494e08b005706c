"""The expressions of FORMULE."""

import ast
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import field
from functools import cached_property, reduce
from itertools import pairwise
from typing import Any

import numpy as np

from aster_lite.errors import InputError, Location
from aster_lite.frozen import frozen
from aster_lite.language.host import HostObject
from aster_lite.language.python.expressions import evaluate
from aster_lite.language.python.library import BUILTINS
from aster_lite.language.python.limits import enter_deck
from aster_lite.language.python.parser import parse_expression
from aster_lite.language.python.scopes import Globals, Scope

_OPERATORS: dict[type, np.ufunc] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_COMPARISONS = {ast.Lt: np.less, ast.LtE: np.less_equal, ast.Gt: np.greater, ast.GtE: np.greater_equal}
_SAME_NAME = "sin cos tan sinh cosh tanh asin acos atan atan2 exp log log10 sqrt hypot fabs abs pow"
_FUNCTIONS: dict[Any, np.ufunc] = {BUILTINS[name]: getattr(np, name) for name in _SAME_NAME.split()}
_FUNCTIONS |= {BUILTINS["min"]: np.minimum, BUILTINS["max"]: np.maximum}


class _NotArithmetic(Exception):
    """The expression would not mean the same on a whole array as on each of its items."""


def _on_arrays(node: ast.expr, scope: Scope) -> np.ndarray:
    """Evaluate plain real arithmetic with numpy."""
    function = None
    operands: list[ast.expr] = []
    match node:
        case ast.Constant() | ast.Name():
            value = evaluate(node, scope)
            is_parameter = isinstance(node, ast.Name) and node.id in scope.local_names
            if value.dtype.kind in "if" if is_parameter else isinstance(value, int | float):
                return np.asarray(value, float)
        case ast.BinOp(left, operator, right):
            function, operands = _OPERATORS.get(type(operator)), [left, right]
        case ast.UnaryOp(sign, operand):
            function, operands = _OPERATORS.get(type(sign)), [operand]
        case ast.IfExp(condition, body, otherwise):
            return np.where(_holds(condition, scope), _on_arrays(body, scope), _on_arrays(otherwise, scope))
        case ast.Call(ast.Name() as name, operands, []):
            called = evaluate(name, scope)
            if isinstance(called, HostObject) and callable(called):  # another function of the deck
                values = np.asarray(called(*(_on_arrays(operand, scope) for operand in operands)))
                if values.dtype.kind == "f":
                    return values
            function = next((ufunc for builtin, ufunc in _FUNCTIONS.items() if builtin is called), None)
    if function is None or function.nin != len(operands):
        raise _NotArithmetic
    return function(*(_on_arrays(operand, scope) for operand in operands))


def _holds(condition: ast.expr, scope: Scope) -> np.ndarray:
    match condition:
        case ast.Compare(first, signs, others) if all(type(sign) in _COMPARISONS for sign in signs):
            sides = pairwise(_on_arrays(side, scope) for side in (first, *others))
            tests = (_COMPARISONS[type(sign)](*pair) for sign, pair in zip(signs, sides, strict=True))
            return reduce(np.logical_and, tests)
        case ast.BoolOp(operator, parts):
            join = np.logical_and if isinstance(operator, ast.And) else np.logical_or
            return reduce(join, (_holds(part, scope) for part in parts))
    raise _NotArithmetic


@frozen(eq=False)
class Expression:
    """An expression as plain data, compiled on first use. ``watch`` runs before each use, and is not saved."""

    text: str
    parameters: tuple[str, ...]
    constants: Mapping[str, Any]
    location: Location
    watch: Callable[[], None] | None = field(default=None, metadata={"saved": False})

    @cached_property
    def compiled(self) -> Callable[..., Any]:
        return compile_expression(self.text, self.parameters, self.constants, self.location)

    def __call__(self, *values: Any) -> Any:
        if self.watch:
            self.watch()
        return self.compiled(*values)


def compile_expression(
    text: str, parameters: Sequence[str], constants: Mapping[str, Any], location: Location
) -> Callable[..., Any]:
    """Make a function of ``parameters`` out of an expression, which also sees ``constants`` and ``math``.

    Given arrays, the function returns its value for each item, in their common shape. Plain arithmetic
    runs on whole arrays; anything else, and any fault, is evaluated item by item.
    """
    if not text.strip():
        raise InputError("the formula is empty", "give an expression", location)
    try:
        tree = parse_expression(text, Location(location.file, max(location.line, 1), location.column))
    except InputError as error:
        error.message, error.location = f"in the formula: {error.message}", location
        raise
    outer = Scope(Globals(dict(constants)), location.file)
    names = frozenset(parameters)

    def scope_of(values: Sequence[Any]) -> Scope:
        scope = outer.child(names)
        scope.values = dict(zip(parameters, values, strict=True))
        return scope

    def at_point(*values: Any) -> Any:
        values = tuple(value.item() if isinstance(value, np.generic) else value for value in values)
        try:
            return enter_deck(None, evaluate, tree, scope_of(values))
        except InputError as error:
            point = ", ".join(f"{name} = {value}" for name, value in zip(parameters, values, strict=True))
            error.message = f"in the formula, at {point[:200]}: {error.message}"
            raise

    def formula(*values: Any) -> Any:
        if len(values) != len(parameters):
            raise InputError(
                f"the formula has {len(parameters)} parameters and is given {len(values)} values",
                f"give a value for each of {', '.join(parameters)}",
            )
        if not any(isinstance(value, np.ndarray) for value in values):
            return at_point(*values)
        arrays = np.broadcast_arrays(*values)
        shape = arrays[0].shape
        faults = suppress(_NotArithmetic, InputError, ArithmeticError, NameError, RecursionError)
        with faults, np.errstate(all="raise", under="ignore"):
            return np.broadcast_to(_on_arrays(tree, scope_of(arrays)), shape).copy()
        results = [at_point(*point) for point in zip(*(array.flat for array in arrays), strict=True)]
        if not all(isinstance(result, int | float | complex | np.number) for result in results):
            raise InputError("the formula does not give a number", "correct its expression", location)
        return np.array([result * 1.0 for result in results]).reshape(shape)  # * 1.0: real or complex

    return formula
