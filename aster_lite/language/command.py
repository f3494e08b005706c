"""A command: its declaration and its body."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol

from aster_lite.errors import UnsupportedError
from aster_lite.frozen import frozen
from aster_lite.language.keywords.declarations import Block, Harmless, Keyword, Ref
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import Rule
from aster_lite.language.keywords.spellings import Spellings
from aster_lite.output.departures import Departure

if TYPE_CHECKING:
    from aster_lite.language.study.state import Study

Body = Callable[[Keywords, "Study"], Any]

EVERYWHERE: Mapping[str, Keyword] = {
    "INFO": Harmless("How much to print."),
    "TITRE": Harmless("A title."),
    "identifier": Harmless("AsterStudy's label."),
}
"""Keywords that every command accepts."""


@frozen
class Command:
    name: str
    declaration: Block
    body: Body
    example: str
    returns: str | Callable[[Keywords], str]
    solves: bool
    reuses: str
    edits: bool
    steers: bool

    def kind_of_result(self, given: Keywords) -> str:
        return self.returns if isinstance(self.returns, str) else self.returns(given)


def command(
    keywords: Mapping[str, Keyword],
    rules: Sequence[Rule] = (),
    *,
    example: str,
    returns: str | Callable[[Keywords], str] = "",
    solves: bool = False,
    reuses: str = "",
    edits: bool = False,
    steers: bool = False,
) -> Callable[[Body], Command]:
    """Declare the function below as the command of the same name. Its docstring is the command's help.

    ``returns`` is the type of the result, or a function that tells it from the types of the concepts
    given. A command that ``solves`` or writes files is left out by a check. ``reuses`` names the keyword
    whose concept ``reuse=`` replaces. A command that ``edits`` always replaces it, and everything built
    on that concept sees the change. One that ``steers`` decides which text is run next, if any.
    """

    def declare(body: Body) -> Command:
        common = {name: declared for name, declared in EVERYWHERE.items() if name not in keywords}
        if reuses:
            common["reuse"] = Ref(f"The concept given as {reuses}, to replace it.", harmless=True)
        declaration = Block(inspect.getdoc(body) or "", {**keywords, **common}, rules)
        example_text = inspect.cleandoc(example)
        return Command(body.__name__.upper(), declaration, body, example_text, returns, solves, reuses, edits, steers)

    return declare


class Catalogue(Protocol):
    """The commands that an executor can run, their spellings in other versions, and the readings of their results."""

    spellings: Spellings
    glossary: Mapping[str, str]
    departures: Mapping[str, Departure]

    def names(self) -> list[str]: ...

    def former_names(self) -> list[str]: ...

    def lacks(self, name: str) -> bool:
        """Whether Code_Aster has a command of this name, and we have not."""

    def only_writes(self, name: str) -> bool:
        """Whether a study can go on without this command."""

    def readings(self, kind: str) -> Mapping[str, Callable[..., Any]]: ...

    def __getitem__(self, name: str) -> Command: ...


def lacking_command(name: str) -> UnsupportedError:
    message = f"command {name} is not supported: it is a command of Code_Aster that aster-lite lacks"
    return UnsupportedError(message, "do without it, or run this deck with Code_Aster; `aster-lite help` lists ours")
