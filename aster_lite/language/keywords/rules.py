"""Rules on which keywords go together."""

from collections.abc import Collection

from aster_lite.errors import InputError
from aster_lite.frozen import frozen


@frozen
class Rule:
    """How many of ``names`` may be given.

    With ``when``, the rule holds only if that keyword is given or, written ``OPTION=BANDE``, has that value.
    """

    wording: str
    names: tuple[str, ...]
    counts: Collection[int]
    when: str = ""

    def __str__(self) -> str:
        return f"{f'with {self.when}, ' if self.when else ''}give {self.wording} {', '.join(self.names)}"

    def check(self, given: Collection[str]) -> None:
        found = [name for name in self.names if name in given]
        if (self.when and self.when not in given) or len(found) in self.counts:
            return
        if found:
            raise InputError(f"found {' and '.join(filter(None, [self.when, *found]))}", str(self))
        raise InputError(f"{' or '.join(self.names)} is missing", str(self))


def exactly_one(*names: str, when: str = "") -> Rule:
    return Rule("exactly one of", names, {1}, when)


def at_most_one(*names: str, when: str = "") -> Rule:
    return Rule("at most one of", names, {0, 1}, when)


def at_least_one(*names: str, when: str = "") -> Rule:
    return Rule("at least one of", names, range(1, len(names) + 1), when)


def together(*names: str) -> Rule:
    return Rule("all or none of", names, {0, len(names)})


def needs(name: str, *others: str) -> Rule:
    return Rule("also", others, {len(others)}, name)


def excludes(name: str, *others: str) -> Rule:
    return Rule("none of", others, {0}, name)
