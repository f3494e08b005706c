"""Frozen dataclasses that cost little to define.

``@dataclass(frozen=True)`` compiles up to six methods for each class, which takes an eighth of the time of a small
study. ``@frozen`` leaves the fields to ``dataclasses``, so that ``field``, ``fields`` and ``replace`` apply as usual,
and gives the class the same methods without compiling any.
"""

from collections.abc import Callable
from dataclasses import MISSING, Field, FrozenInstanceError, dataclass, field, fields
from functools import partial
from inspect import Parameter, Signature, signature
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform, overload

T = TypeVar("T")


@overload
def frozen(cls: type[T], /) -> type[T]: ...
@overload
def frozen(*, eq: bool = True, kw_only: bool = False) -> Callable[[type[T]], type[T]]: ...
@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(cls: Any = None, /, *, eq: bool = True, kw_only: bool = False) -> Any:
    """Make ``cls`` a frozen dataclass. With ``eq=False``, as arrays need, an instance is equal only to itself."""
    if cls is None:
        return partial(frozen, eq=eq, kw_only=kw_only)
    cls.__doc__ = cls.__doc__ or cls.__name__
    dataclass(cls, init=False, repr=False, eq=False, kw_only=kw_only)
    cls.__signature__ = _FieldSignature()
    methods = {"__init__": _initializer(cls), "__repr__": _describe, "__setattr__": _refuse, "__delattr__": _refuse}
    for name, method in (methods | (_comparisons(cls) if eq else {})).items():
        if name not in vars(cls):
            setattr(cls, name, method)
    return cls


def is_frozen(cls: type) -> bool:
    """Whether it is a frozen dataclass, by either decorator."""
    return cls.__setattr__ is _refuse or getattr(getattr(cls, "__dataclass_params__", None), "frozen", False)


def _initializer(cls: type) -> Callable[..., None]:
    declared = fields(cls)
    positional = [each.name for each in declared if not each.kw_only]
    defaults = {each.name: each.default for each in declared}
    factories = {each.name: each.default_factory for each in declared if each.default_factory is not MISSING}
    required = {name for name, default in defaults.items() if default is MISSING and name not in factories}
    finish = getattr(cls, "__post_init__", None)

    def matched(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> dict[str, Any]:
        given = dict(zip(positional, arguments, strict=False), **keywords)
        if len(given) < len(arguments) + len(keywords) or not required <= given.keys() <= defaults.keys():
            signature(cls).bind(*arguments, **keywords)  # raises the TypeError that says what is wrong
        for name, factory in factories.items():
            if name not in given:
                given[name] = factory()
        return given

    def __init__(self: Any, /, *arguments: Any, **keywords: Any) -> None:
        if len(arguments) == len(positional) == len(declared) and not keywords:
            vars(self).update(zip(positional, arguments, strict=True))
        else:
            vars(self).update(defaults, **matched(arguments, keywords))
        if finish:
            self.__post_init__()

    return __init__


class _FieldSignature:
    """What ``help`` shows of a class, worked out when it is asked for. An instance that can be called keeps its own."""

    def __get__(self, instance: Any, cls: type) -> Signature | None:
        if instance is not None:
            return None
        return Signature(sorted(map(_parameter, fields(cls)), key=lambda parameter: parameter.kind))


def _parameter(declared: Field[Any]) -> Parameter:
    kind = Parameter.KEYWORD_ONLY if declared.kw_only else Parameter.POSITIONAL_OR_KEYWORD
    default = declared.default if declared.default_factory is MISSING else ...
    return Parameter(
        declared.name, kind, default=Parameter.empty if default is MISSING else default, annotation=declared.type
    )


def _comparisons(cls: type) -> dict[str, Callable[..., Any]]:
    names = [each.name for each in fields(cls) if each.compare]
    values = attrgetter(*names) if len(names) > 1 else lambda instance: tuple(getattr(instance, name) for name in names)

    def __eq__(self: Any, other: Any) -> Any:
        return values(self) == values(other) if type(other) is type(self) else NotImplemented

    def __hash__(self: Any) -> int:
        return hash(values(self))

    return {"__eq__": __eq__, "__hash__": __hash__}


def _describe(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"


def _refuse(self: Any, name: str, value: Any = None) -> None:
    raise FrozenInstanceError(f"cannot change {name}: a {type(self).__name__} is frozen")
