"""NOM_CHAM: the name of a field, checked before anything is solved."""

from collections.abc import Collection
from dataclasses import field
from typing import Any

from aster_lite.errors import InputError, suggest
from aster_lite.frozen import frozen
from aster_lite.language.keywords.declarations import Text

from .results import FIELDS

ON_REQUEST = ("_ELGA", "_ELNO", "_NOEU", "_ELEM", "_NODA")
"""The endings of the fields that a result has only if a command has named them."""
UNASKED = "SIEF_ELGA"  # the exception: a static solve stores it


@frozen
class FieldName(Text):
    """The name of any field that a result may have, or one of the ``others``."""

    others: tuple[str, ...] = field(default=(), kw_only=True)

    def convert(self, value: Any) -> Any:
        name, known = super().convert(value), [*FIELDS, *self.others]
        if name not in known:
            raise InputError(f"there is no field {name}", suggest(name, known, "fields"))
        return name


@frozen
class StoredField(FieldName):
    """The name of a field that the RESULTAT beside it must hold."""

    def require_precedent(self, value: Any, beside: Collection[str], earlier: Collection[str]) -> None:
        if "RESULTAT" in beside and value.endswith(ON_REQUEST) and value != UNASKED and value not in earlier:
            raise InputError(f"the result has no field {value}: no command computes it", "add it with CALC_CHAMP first")
