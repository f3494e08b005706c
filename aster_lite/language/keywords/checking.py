"""Checking what a deck gives against what a command declares."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from aster_lite.errors import AsterLiteError, InputError, UnsupportedError, suggest
from aster_lite.language.host import UNDETERMINED, CallSite, Factor
from aster_lite.language.keywords.declarations import Block, Choice, Complex, Keyword, Unsupported
from aster_lite.language.keywords.given import Keywords, dotted


def items_of(value: Any) -> list[Any]:
    """A value as a flat list. ``None`` and empty lists stand for a keyword that is left out."""
    if isinstance(value, np.ndarray):
        return list(value.ravel().tolist())
    if isinstance(value, tuple | list | range) and not Complex.is_spelled_out(value):
        if all(type(item) is float for item in value):
            return list(value)
        return [part for item in value for part in items_of(item)]
    return [] if value is None else [value.item() if isinstance(value, np.generic) else value]


def check_keywords(
    declaration: Block, raw: Mapping[str, Any], site: CallSite, faults: list[AsterLiteError], path: str = ""
) -> Keywords:
    """Convert ``raw`` keywords and fill in defaults. Every fault found is added to ``faults``.

    Beside a keyword that is unknown or refused, none is said to be missing: it may be meant to take its place.
    """
    given = Keywords(declaration, site, path)
    misspelt = [name for name in raw if name not in declaration.keywords and items_of(raw[name])]
    for name in misspelt:
        known = [other for other, declared in declaration.keywords.items() if not isinstance(declared, Unsupported)]
        remedy = suggest(str(name), known, "keywords")
        faults.append(given.error(str(name), "unknown or unsupported keyword", remedy))

    missing, is_doubtful = [], bool(misspelt)
    for name, declared in declaration.keywords.items():
        if name not in raw and declared.default is None and not declared.required:
            continue
        if items := items_of(raw.get(name)):
            given.written.add(name)
        try:
            if not isinstance(declared, Unsupported) and any(item is UNDETERMINED for item in items):
                given.undetermined.add(name)
            elif items := items or items_of(declared.default):
                _check_count(declared, len(items))
                given.items[name] = tuple(_convert(given, name, item, faults) for item in items)
            elif declared.required:
                missing.append(given.error(name, "this keyword is missing", f"add {name}. {declared.help}"))
        except AsterLiteError as error:
            faults.append(given.locate(error, name))
            is_doubtful |= isinstance(error, UnsupportedError) or isinstance(declared, Choice)
    if is_doubtful or given.undetermined:
        return given

    faults += missing
    choices = {f"{name}={items[0]}" for name, items in given.items.items() if isinstance(items[0], str)}
    for rule in declaration.rules:
        try:
            rule.check(given.written | choices)
        except InputError as error:
            faults.append(given.locate(error))
    return given


def _check_count(declared: Keyword, count: int) -> None:
    allowed = declared.sizes or (() if declared.many else (1,))
    if allowed and count not in allowed:
        found = f"found {count} {'values' if count > 1 else 'value'}"
        raise InputError(found, f"give {' or '.join(map(str, allowed))}")


def _convert(given: Keywords, name: str, item: Any, faults: list[AsterLiteError]) -> Any:
    declared = given.declaration.keywords[name]
    if not isinstance(declared, Block):
        return declared.convert(item)
    if not isinstance(item, Mapping):
        raise declared.mismatch(item, f"write {name}=_F(...)")
    site = item.site if isinstance(item, Factor) else CallSite(given.location(name))
    return check_keywords(declared, item, site, faults, dotted(given.path, name))
