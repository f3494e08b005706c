"""From the text of a deck to its tree, with the Lark grammar."""

import ast
import sys
import zlib
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from pkgutil import get_data
from typing import Any

import lark
from lark import Lark, Token, UnexpectedToken
from platformdirs import user_cache_path

from aster_lite.errors import InputError, Location
from aster_lite.frozen import frozen
from aster_lite.language.python.faults import TRUST, place
from aster_lite.language.python.tokens import Tokenizer, pasted_character
from aster_lite.language.python.tree import ClassicDivision, TreeBuilder

_VALUE_STARTS = frozenset({"NAME", "NUMBER", "NUMBERS", "STRING", "CONSTANT"})
_VALUE_ENDS = _VALUE_STARTS | {"RPAR", "RSQB", "RBRACE"}


@frozen
class Deck:
    """The statements of a deck, and the alarms (identifier: text and place) that its spelling deserves."""

    statements: list[ast.stmt]
    alarms: dict[str, tuple[str, Location]]


def build_parser() -> Lark:
    """Load the LALR table from the user's cache folder, or else build it and try to keep it there."""
    grammar = (get_data("aster_lite.grammar", "deck.lark") or b"").decode()
    options: dict[str, Any] = {
        "parser": "lalr",
        "lexer": "basic",
        "start": ["deck", "formula"],
        "transformer": TreeBuilder(parse_expression),
    }
    with suppress(Exception):  # no home folder, no right to write, or a damaged table: all cost only time
        folder = user_cache_path("aster-lite", appauthor=False)
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        version = f"{zlib.crc32(grammar.encode()):08x}-{lark.__version__}-{sys.implementation.cache_tag}"
        table, seal = folder / f"grammar-{version}.table", folder / f"grammar-{version}.crc"
        try:
            whole = seal.read_bytes() == b"%d" % zlib.crc32(table.read_bytes())
        except OSError:
            whole = False
        if not whole:  # a damaged pickle may still load, and then parse wrongly
            table.unlink(missing_ok=True)
        parser = Lark(grammar, cache=str(table), **options)
        if not whole:
            with suppress(OSError):
                seal.write_bytes(b"%d" % zlib.crc32(table.read_bytes()))
        return parser
    return Lark(grammar, **options)


@cache
def _parser() -> tuple[Lark, dict[str, str]]:
    parser = build_parser()
    return parser, {terminal.pattern.value: terminal.name for terminal in parser.terminals}


@lru_cache(maxsize=8)
def parse_deck(text: str, file: str) -> Deck:
    """Parse a deck. The tree is shared between callers, who must not change it."""
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    statements, tokenizer = _parse(text, Location(file, 1), "deck")
    _check_jumps(statements, file)
    alarms = tokenizer.alarms
    if tokenizer.python2:
        alarms["PYTHON_2"] = (
            f"This use of {tokenizer.python2} is Python 2. Integers "
            "are divided as in Python 2; all else, such as round(), follows Python 3.",
            tokenizer.place(tokenizer.python2),
        )
        _divide_as_python2(statements)
    return Deck(statements, alarms)


def parse_expression(text: str, start: Location) -> ast.expr:
    """Parse one expression, which may span lines."""
    return _parse(f"({text}\n)" if "#" in text else f"({text})", start, "formula")[0]


def _parse(text: str, start: Location, rule: str) -> tuple[Any, Tokenizer]:
    parser, terminals = _parser()
    tokenizer = Tokenizer(text, start, terminals)
    feed = parser.parse_interactive("", start=rule).parser_state.feed_token
    previous = token = tokenizer.tokens[0]
    try:
        for token in tokenizer.tokens[:-1]:
            feed(token)
            previous = token
        token = tokenizer.tokens[-1]
        return feed(token, True), tokenizer
    except UnexpectedToken as error:
        message, remedy = _explain(token, previous, error.expected)
        line = text.split("\n")[(token.line or 0) - start.line :][:1]
        remedy = pasted_character("".join(line)) or remedy
        raise InputError(f"syntax error: {message}", remedy, tokenizer.place(token)) from None
    except InputError as error:
        error.location = replace(error.location or tokenizer.place(previous), file=start.file)
        raise


def _explain(token: Token, previous: Token, expected: set[str]) -> tuple[str, str]:
    """What is wrong with a token that the grammar does not allow, and the likeliest remedy."""
    if token.type == "_INDENT":
        return "this line is indented, but no block starts here", "remove the blanks before it"
    if "_INDENT" in expected:
        return "an indented block is missing", "indent the lines that belong to the statement above"
    if token.type in ("_NEWLINE", "_DEDENT", "$END"):
        remedy = "end the line with :" if "COLON" in expected else "complete it, or continue it in brackets"
        return "the statement ends too early", remedy
    found, before = f"unexpected {token[:40]}", previous[-40:]
    if previous.type == "NUMBER" and token[0] in "dD" and token[1:2] in "0123456789":
        return f"{found} after {before}", "write an exponent with E, as in 2.1E11"
    if previous.type in _VALUE_ENDS and token.type in _VALUE_STARTS:
        return f"{found} after {before}", f"put a comma or an operator after {before} on line {previous.line}"
    if token.type == "EQUAL":
        return found, "look for a missing comma, _F or bracket before it"
    if token.type == "COMMA":
        return found, "remove it, or put a value before it"
    return found, f"correct the line; for Python beyond the language of decks, {TRUST}"


def _check_jumps(statements: list[ast.stmt], file: str) -> None:
    """Refuse ``break`` and ``continue`` outside a loop, and ``return`` outside a function."""
    pending: list[tuple[Any, bool, bool]] = [(node, False, False) for node in statements]
    while pending:
        node, in_loop, in_function = pending.pop()
        if (isinstance(node, ast.Break | ast.Continue) and not in_loop) or (
            isinstance(node, ast.Return | ast.Nonlocal) and not in_function
        ):
            word = type(node).__name__.lower()
            raise InputError(f"syntax error: {word} is outside its block", "check the indentation", place(node, file))
        if isinstance(node, ast.FunctionDef):
            pending += [(child, False, True) for child in node.body]
            continue
        for part in ("body", "handlers", "orelse", "finalbody"):
            looping = in_loop or (part == "body" and isinstance(node, ast.For | ast.While))
            pending += [(child, looping, in_function) for child in getattr(node, part, ())]


def _divide_as_python2(statements: list[ast.stmt]) -> None:
    for statement in statements:
        if isinstance(statement, ast.ImportFrom) and statement.module == "__future__":
            if any(alias.name == "division" for alias in statement.names):
                return
            continue
        for node in ast.walk(statement):
            if isinstance(node, ast.BinOp | ast.AugAssign) and isinstance(node.op, ast.Div):
                node.op = ClassicDivision()
