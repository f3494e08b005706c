"""The help of commands, written from their declarations."""

import textwrap
from collections.abc import Iterator

from aster_lite.language.command import EVERYWHERE, Catalogue, Command
from aster_lite.language.keywords.declarations import Block, Harmless, Keyword, Unsupported

WIDTH = 110


def command_list(catalogue: Catalogue) -> str:
    """A line for each command."""
    width = max(map(len, catalogue.names()))
    lines = [f"{name:<{width}}  {_first_sentence(catalogue[name])}" for name in sorted(catalogue.names())]
    return "\n".join([*lines, "", "aster-lite help COMMAND gives its keywords and an example."])


def _first_sentence(command: Command) -> str:
    return " ".join(command.declaration.help.split()).split(". ")[0].rstrip(".")


def command_help(command: Command) -> str:
    """What a command does, its keywords with their defaults, and an example."""
    returns = f" -> {command.returns}" if command.returns and isinstance(command.returns, str) else ""
    lines = [command.name + returns, "", textwrap.fill(command.declaration.help, WIDTH), ""]
    lines += _block_lines(command.declaration, "  ")
    return "\n".join([*lines, "", "Example:", textwrap.indent(command.example, "  ")])


def help_of(catalogue: Catalogue, name: str) -> str:
    """The help of the command that a deck calls by this ``name``, be it that of a former version."""
    if former := catalogue.spellings.former.get(name):
        return f"{name} is run as {former.today}.\n{former.help}\n\n{command_help(catalogue[former.today])}"
    return command_help(catalogue[name])


def reference_page(catalogue: Catalogue) -> str:
    """The help of every command, in Markdown."""
    names = sorted(catalogue.names())
    parts = [
        "# Commands and keywords",
        "`make docs` writes this page from the declarations that also check each deck. `aster-lite help COMMAND` "
        f"prints one entry. Every command accepts {', '.join(EVERYWHERE)}. A keyword that is not listed is refused.",
        " ".join(f"[{name}](#{name.lower()})" for name in names),
        *(f"## {name}\n\n```text\n{command_help(catalogue[name])}\n```" for name in names),
    ]
    return "\n\n".join(parts)


def _takes(declared: Keyword) -> str:
    count = "one or more" if declared.many else ""
    if declared.sizes:
        count = " or ".join(map(str, declared.sizes)) + " values"
    default = f"default {declared.default!r}" if declared.default not in (None, {}) else ""
    return ", ".join(filter(None, [declared.type_name, count, "required" if declared.required else "", default]))


def _block_lines(block: Block, indent: str) -> Iterator[str]:
    def wrapped(text: str) -> str:
        return textwrap.fill(text, WIDTH, initial_indent=indent, subsequent_indent=indent + "      ")

    keywords = {name: declared for name, declared in block.keywords.items() if EVERYWHERE.get(name) is not declared}
    for name, declared in keywords.items():
        if not isinstance(declared, Harmless | Unsupported):
            yield wrapped(f"{name}: {_takes(declared)}. {declared.help}")
        if isinstance(declared, Block):
            yield from _block_lines(declared, indent + "    ")
    for rule in block.rules:
        yield wrapped(f"* {rule}")
    for kind, heading in ((Harmless, "without effect"), (Unsupported, "refused")):
        if names := [name for name, declared in keywords.items() if isinstance(declared, kind)]:
            yield wrapped(f"* {heading}: {', '.join(names)}")
