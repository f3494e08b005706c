"""The type stub of ``aster_lite.commands``, written from the keyword declarations.

``python -m aster_lite.commands._python.stubs`` prints it.
"""

from aster_lite.language.command import Command
from aster_lite.language.keywords import declarations as declared

from .._shared.catalogue import Catalogue

GROUPING_HELP = {
    "_F": "A group of keywords.",
    "CO": "A name for one of the results of a command, which becomes a global variable.",
}
HEAD = f'''"""The commands of a deck. `make docs` writes this file from their declarations."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from aster_lite import Concept

_Block: TypeAlias = Mapping[str, Any]

def _F(**keywords: Any) -> dict[str, Any]:
    """{GROUPING_HELP["_F"]}"""

def CO(name: str) -> Any:
    """{GROUPING_HELP["CO"]}"""
'''
TYPES = {
    declared.Block: "_Block",
    declared.Ref: "Concept",
    declared.Integer: "int",
    declared.Real: "float",
    declared.Text: "str",
}


def annotation(keyword: declared.Keyword) -> str:
    one = next((name for kind, name in TYPES.items() if isinstance(keyword, kind)), "Any")
    if isinstance(keyword, declared.Choice):
        one = "Literal[" + ", ".join(f'"{word}"' for word in keyword.choices.split()) + "] | str"
    if one == "Any" or not keyword.takes_list:
        return one
    return "ArrayLike" if isinstance(keyword, declared.Real) else f"{one} | Sequence[{one}]"


def accepted(command: Command) -> dict[str, declared.Keyword]:
    return {
        name: each for name, each in command.declaration.keywords.items() if not isinstance(each, declared.Unsupported)
    }


def _function(command: Command) -> str:
    """No keyword is required and any other is allowed, since older versions spell them otherwise."""
    keywords = accepted(command)
    parameters = "".join(f"    {name}: {annotation(each)} = ...,\n" for name, each in keywords.items())
    helps = (f"    {name}: {each.help}" for name, each in keywords.items() if not isinstance(each, declared.Harmless))
    text = "\n".join([command.declaration.help.partition("\n\n")[0].replace("\n", " "), "", *helps])
    returns = "Concept" if command.returns else "None"
    return f'def {command.name}(\n    *,\n{parameters}    **others: Any,\n) -> {returns}:\n    r"""{text}\n    """\n'


def stub() -> str:
    catalogue = Catalogue()
    names, former = sorted(catalogue.names()), sorted(catalogue.former_names())
    parts = [HEAD, *(_function(catalogue[name]) for name in names)]
    parts += [f"def {name}(**keywords: Any) -> Any: ...\n" for name in former]
    return "\n".join([*parts, "__all__ = [", *(f'    "{name}",' for name in ("_F", "CO", *names, *former)), "]"])


if __name__ == "__main__":
    print(stub())
