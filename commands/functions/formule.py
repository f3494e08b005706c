import re
from collections.abc import Callable, Mapping
from typing import Any

from aster_lite.errors import listing
from aster_lite.functions.functions import Formula
from aster_lite.journal import alarm, note
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Keyword, Text
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import exactly_one
from aster_lite.language.python.formula import Expression
from aster_lite.language.python.library import BUILTINS
from aster_lite.language.study.concepts import Concept
from aster_lite.language.study.state import Study

from ._attributes import name_of

NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")


@command(
    {
        "NOM_PARA": Text("The parameters, such as INST or X, Y, Z.", many=True, required=True),
        "VALE": Text("The expression, in Python."),
        "VALE_C": Text("A complex expression, in Python."),
        "CONSTANTES": Keyword("The values and functions that it uses. Give each as a keyword of its own: rho=1000.0."),
    },
    [exactly_one("VALE", "VALE_C")],
    returns=lambda given: "formule_c" if "VALE_C" in given.written else "formule",
    example="hydrostatic = FORMULE(NOM_PARA='Z', VALE='9810.0 * max(4.0 - Z, 0)')",
)
def formule(given: Keywords, study: Study) -> Formula | None:
    """Define a function by an expression. The deck and other formulas may call it."""
    keyword, parameters = given.which("VALE", "VALE_C"), given["NOM_PARA"]
    if len(set(parameters)) < len(parameters) or not all(name.isidentifier() for name in parameters):
        raise given.error("NOM_PARA", f"found {listing(parameters)}", "give distinct names, each in its own quotes")
    constants = given.get("CONSTANTES", {})
    if not isinstance(constants, Mapping):
        raise given.error("CONSTANTES", "this name is reserved", "give each constant as a keyword of its own")
    if both := [name for name in parameters if name in constants]:
        raise given.error("NOM_PARA", f"{both[0]} is both a parameter and a constant", "rename one of them")
    free = set(NAME.findall(given[keyword])) - {*parameters, *constants}
    borrowed = _borrowed(free, study.interpreter.variables)
    scope = {name: _frozen(value) for name, value in {**borrowed, **constants}.items()}
    watch = _watch(borrowed, study.interpreter.variables, name_of(given)) if borrowed else None
    expression = Expression(given[keyword], parameters, scope, given.location(keyword), watch)
    with given.blame(keyword):
        _ = expression.compiled  # a fault of syntax is put down to this line
    if study.checking and any(isinstance(value, Concept) and value.value is None for value in scope.values()):
        return None
    return Formula(expression, keyword == "VALE_C", parameters=parameters, name=name_of(given))


def _frozen(value: Any) -> Any:
    """A constant as it is now, whatever the deck later does to it."""
    if isinstance(value, Concept) and not value.destroyed:
        return value.snapshot()
    return value


def _borrowed(names: set[str], variables: Mapping[str, Any]) -> dict[str, Any]:
    """The deck's variables that a formula takes without being given them, as formulas did up to version 13."""
    found = {name: variables[name] for name in sorted(names) if name in variables}
    if any(name not in BUILTINS for name in found):
        note(f"The formula takes {listing(found)} from the deck's variables, as they are now.")
        return found
    for name, value in found.items():
        is_other_number = isinstance(value, int | float) and value != BUILTINS[name]
        if is_other_number or isinstance(value, Concept):
            alarm(
                "FORMULA_NAME",
                f"In this formula {name} is Python's own, not the deck's {name} = {value}. "
                f"To use the deck's, add the keyword {name}={name}.",
            )
    return {}


def _watch(borrowed: Mapping[str, Any], variables: Mapping[str, Any], title: str) -> Callable[[], None]:
    """An alarm if a variable has changed since it was borrowed: old versions took the latest value."""
    watched = dict(borrowed)

    def check() -> None:
        for name, then in list(watched.items()):
            now = variables.get(name, then)
            if now is not then and not (isinstance(now, int | float) and isinstance(then, int | float) and now == then):
                del watched[name]
                alarm(
                    "FORMULA_VARIABLE_CHANGED",
                    f"{name} has changed since the formula {title} was defined, and the formula keeps the first value. "
                    f"Pass it as a keyword, {name}={name}, and define the formula again if the new one is meant.",
                )

    return check
