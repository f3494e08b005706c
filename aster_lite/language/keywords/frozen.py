"""Checked keywords as plain data, for a concept that must read them again later."""

from collections.abc import Mapping
from typing import Any

from aster_lite.frozen import frozen
from aster_lite.language.host import CallSite
from aster_lite.language.keywords.declarations import Block
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.concepts import Concept


@frozen(eq=False)
class FrozenKeywords:
    """Its concepts stay as they were, whatever the deck later does to them."""

    site: CallSite
    path: str
    items: Mapping[str, tuple[Any, ...]]

    @classmethod
    def of(cls, given: Keywords) -> "FrozenKeywords":
        def kept(item: Any) -> Any:
            if isinstance(item, Keywords):
                return cls.of(item)
            return item.snapshot() if isinstance(item, Concept) else item

        return cls(given.site, given.path, {name: tuple(map(kept, items)) for name, items in given.items.items()})

    def thawed(self, declaration: Block) -> Keywords:
        given = Keywords(declaration, self.site, self.path)
        for name, items in self.items.items():
            nested = declaration.keywords[name]
            given.items[name] = tuple(item.thawed(nested) for item in items) if isinstance(nested, Block) else items
        return given
