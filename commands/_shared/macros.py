"""Calling commands from a command, with all their checks and alarms."""

from typing import Any

from aster_lite.errors import AsterLiteError
from aster_lite.language.command import Command
from aster_lite.language.host import Factor
from aster_lite.language.keywords.checking import check_keywords
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.concepts import Concept
from aster_lite.language.study.state import Study


def call(command: Command, caller: Keywords, study: Study, name: str, **keywords: Any) -> Concept:
    """The result of ``command``, which messages call ``name``. An error stands at the caller's line."""
    faults: list[AsterLiteError] = []
    given = check_keywords(command.declaration, keywords, caller.site, faults)
    if faults:
        raise faults[0]
    value = command.body(given, study)
    given.refuse_unread("remove it")
    return Concept(name, command.kind_of_result(given), value)


def passed_on(given: Keywords, *names: str) -> Factor:
    """Those of the keywords ``names`` that the deck wrote, or else all that it wrote, as it wrote them."""

    def as_written(item: Any) -> Any:
        if isinstance(item, bool):
            return "OUI" if item else "NON"
        return passed_on(item) if isinstance(item, Keywords) else item

    written = [name for name in names or given.items if name in given.written]
    return Factor({name: [as_written(item) for item in given.raw(name)] for name in written}, given.site)
