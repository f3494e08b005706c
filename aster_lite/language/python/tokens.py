"""Cuts a deck into the tokens of the grammar, and notes what is unusual in its spelling."""

import re
import unicodedata
from collections.abc import Mapping

from lark import Token

from aster_lite.errors import InputError, Location
from aster_lite.language.python import limits
from aster_lite.language.python.faults import needs_trust

_ODD_BLANKS = "\u00a0\u2002\u2003\u2007\u2009\u202f\u200b\ufeff"
_SINGLE_QUOTES = "\u2018\u2019"
_DOUBLE_QUOTES = "\u201c\u201d\u201e"
_PASTED = f"[{_SINGLE_QUOTES}{_DOUBLE_QUOTES}\u00ab\u00bb\u00b4\u2013\u2014\u2212]"

_DIGITS = "[0-9]++(?:_[0-9]++)*+"
_TOKEN = re.compile(
    rf"""[ \t\f]*+(?:
      (?P<string>(?i:[ubf]?r|r[bf]|[ubf])?(?:
          '''(?:[^'\\]++|\\.|'(?!''))*+''' | \"\"\"(?:[^"\\]++|\\.|"(?!""))*+\"\"\"
        | '(?!'')(?:[^'\\\n]++|\\.)*+' | "(?!"")(?:[^"\\\n]++|\\.)*+"))
    | (?P<word>[^\W\d]\w*+)
    | (?P<newline>(?:\#[^\n]*+)?(?:\n|\Z))
    | (?P<number>0[xXoObB][0-9a-fA-F_]++[lL]?
        | (?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][-+]?{_DIGITS})?[jJlL]?)
    | (?P<symbol>\.\.\.|<>|(?:\*\*|//|<<|>>|[-+*/%@&|^<>=])=?|!=|[][(){{}},:;.~])
    | (?P<continuation>\\[ \t]*+\n)
    | (?P<blank>[{_ODD_BLANKS}]++)
    | (?P<quoted>[{_SINGLE_QUOTES}][^{_SINGLE_QUOTES}'\\\n]*+[{_SINGLE_QUOTES}']
        | [{_DOUBLE_QUOTES}][^{_DOUBLE_QUOTES}"\\\n]*+[{_DOUBLE_QUOTES}"])
    | (?P<other>.))""",
    re.VERBOSE | re.DOTALL,
)
_PLAIN_NUMBER = r"[-+]?+(?>[0-9]++\.[0-9]*+|\.[0-9]++|0|[1-9][0-9]{0,17})(?:[eE][-+]?[0-9]++)?+"
_NUMBERS = re.compile(rf"{_PLAIN_NUMBER}(?:[ \t]*+,[ \t\n]*+{_PLAIN_NUMBER}(?=[ \t]*+,)){{7,1000}}+")
_MARGIN = re.compile(f"[ \t\f{_ODD_BLANKS}]*")
_PRINTED = re.compile(r"[ \t]*+(?:[\w'\"\[{\\]|[-+.][\w.])")
_FORMATTED = re.compile("[rR]?[fF]")

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_OPERATORS = ("/", "//", "%", "@", "&", "|", "^", "<<", ">>")
_FAMILIES = {
    **dict.fromkeys(("+", "-"), "SIGN"),
    **dict.fromkeys(_OPERATORS, "OPERATOR"),
    **dict.fromkeys(("<", ">", "==", "!=", "<>", "<=", ">="), "COMPARATOR"),
    **dict.fromkeys((f"{symbol}=" for symbol in ("+", "-", "*", "**", *_OPERATORS)), "AUGMENTED"),
    **dict.fromkeys(("True", "False", "None", "..."), "CONSTANT"),
}
_PYTHON_ONLY = frozenset({"class", "with", "yield", "async", "await"})
_BEFORE_STATEMENT = frozenset({"_NEWLINE", "_INDENT", "_DEDENT", "SEMICOLON", "COLON"})
_BEFORE_ITEM = frozenset({"LPAR", "LSQB", "COMMA"})


def pasted_character(text: str) -> str:
    """A remedy naming the first typographic quote or dash in ``text``, if there is one."""
    if found := re.search(_PASTED, text):
        name = unicodedata.name(found[0]).lower()
        return f"the line holds a typographic character, {found[0]} ({name}): retype it as ', \" or -"
    return ""


class Tokenizer:
    """Reads one text. ``terminals`` gives the grammar's name for each keyword and punctuation mark."""

    def __init__(self, text: str, start: Location, terminals: Mapping[str, str]) -> None:
        self.tokens: list[Token] = []
        self.alarms: dict[str, tuple[str, Location]] = {}
        self.python2: Token | None = None  # the first token that only Python 2 accepts
        self._text = text
        self._file = start.file
        self._line = start.line
        self._line_start = 1 - start.column
        self._types = {**terminals, **_FAMILIES}
        self._brackets: list[Token] = []
        self._margins = [""]
        self._allowance = limits.DECK_TOKENS
        limits.require(len(text), limits.DECK_CHARACTERS, "characters in one deck", Location(start.file))
        self._read()

    def _read(self) -> None:
        text, tokens = self._text, self.tokens
        position, line_is_empty = 0, True
        while True:
            match = _TOKEN.match(text, position)
            assert match and match.lastgroup
            kind = match.lastgroup
            start, position = match.span(kind)
            self._allowance -= 1
            if self._allowance < 0:
                raise limits.LimitError(
                    f"the deck passes the limit of {limits.DECK_TOKENS:,} tokens",
                    "split it, and join the parts with INCLUDE",
                    self._at(start),
                )
            if kind == "newline":
                if not self._brackets and not line_is_empty:
                    self._add("_NEWLINE", "", start)
                    line_is_empty = True
                if position == len(text):
                    break
                self._line, self._line_start = self._line + 1, position
            elif kind == "continuation":
                self._line, self._line_start = self._line + 1, position
            elif kind == "blank":
                self._alarm("NO_BREAK_SPACE", start, "a no-break space is read as a blank; retype it")
            else:
                if line_is_empty:
                    self._indent(start)
                    line_is_empty = False
                value = match[kind]
                if (
                    (kind == "number" or value in "+-")
                    and self._brackets
                    and tokens[-1].type in _BEFORE_ITEM
                    and (run := _NUMBERS.match(text, start))
                ):
                    kind, value, position = "numbers", run[0], run.end()
                self._take(kind, value, start)
        if self._brackets:
            opener = self._brackets[-1]
            raise self._error(f"this {opener} is never closed", f"add the missing {_CLOSERS[opener]}", opener)
        for _ in self._margins[1:]:
            self._add("_DEDENT", "", position)
        self._add("$END", "", position)

    def _take(self, kind: str, value: str, start: int) -> None:
        if kind == "symbol":
            self._symbol(self._add(self._types[value], value, start))
        elif kind == "word":
            self._word(value, start)
        elif kind == "number":
            token = self._add("NUMBER", value, start)
            if value[-1] in "lL" or (value[0] == "0" and value.isdigit() and value.strip("0")):
                self.python2 = self.python2 or token
        elif kind == "quoted":
            self._alarm("TYPOGRAPHIC_QUOTES", start, f"the quotes of {value} are read as plain; retype them")
            self._add("STRING", repr(value[1:-1]), start)
        elif kind == "other":
            raise self._stray(value, start)
        else:
            self._add(kind.upper(), value, start)
            if _FORMATTED.match(value):  # its fields are parsed later
                self._allowance -= len(value) + 10 * value.count("{")
            if "\n" in value:
                self._line += value.count("\n")
                self._line_start = start + value.rindex("\n") + 1

    def _word(self, word: str, start: int) -> None:
        if word in _PYTHON_ONLY:
            raise needs_trust(f"'{word}'", self._at(start))
        if (
            word == "print"
            and not self._brackets
            and (not self.tokens or self.tokens[-1].type in _BEFORE_STATEMENT)
            and _PRINTED.match(self._text, start + len(word))
        ):
            token = self._add("PRINT", word, start)
            self.python2 = self.python2 or token
            return
        if len(word) > limits.NAME_CHARACTERS:
            limits.require(len(word), limits.NAME_CHARACTERS, "characters in one name", self._at(start))
        if not word.isascii():
            if not word.isidentifier():
                raise InputError(f"{word} is not a valid name", "use letters, digits and _", self._at(start))
            word = unicodedata.normalize("NFKC", word)
        token = self._add(self._types.get(word, "NAME"), word, start)
        if word in ("xrange", "has_key"):
            self.python2 = self.python2 or token

    def _symbol(self, token: Token) -> None:
        symbol = token.value
        if symbol in _CLOSERS:
            self._brackets.append(token)
            if len(self._brackets) > limits.NESTING:
                limits.require(len(self._brackets), limits.NESTING, "nested brackets", self.place(token))
        elif symbol in ")]}":
            if not self._brackets:
                raise self._error(f"this {symbol} closes nothing", "remove it, or open it above", token)
            opener = self._brackets.pop()
            if _CLOSERS[opener.value] != symbol:
                message = f"this {symbol} does not match the {opener} of line {opener.line}"
                raise self._error(message, f"close that one with {_CLOSERS[opener.value]}", token)
        elif symbol == "<>":
            self.python2 = self.python2 or token

    def _indent(self, start: int) -> None:
        """Open or close blocks before the first token of a line. A tab reaches the next multiple of 8."""
        found = _MARGIN.match(self._text, max(self._line_start, 0))
        margin = re.sub("[^\t]", " ", found[0].rpartition("\f")[2]) if found else ""
        margins = self._margins
        if margin == margins[-1]:
            return
        width = len(margin.expandtabs())
        if width > len(margins[-1].expandtabs()):
            consistent = margin.startswith(margins[-1])
            margins.append(margin)
            limits.require(len(margins), limits.NESTING, "nested blocks", self._at(start))
            self._add("_INDENT", "", start)
        else:
            while width < len(margins[-1].expandtabs()):
                margins.pop()
                self._add("_DEDENT", "", start)
            if width != len(margins[-1].expandtabs()):
                raise InputError(
                    "this line is indented like no line above it", "align it with its block", self._at(start)
                )
            consistent = margin == margins[-1]
        if not consistent:
            self._alarm("MIXED_INDENTATION", start, "tabs and blanks are mixed; a tab counts up to 8 blanks")

    def _stray(self, character: str, start: int) -> InputError:
        if character in "'\"":
            line = self._text[max(self._line_start, 0) :].partition("\n")[0]
            message = "this string is never closed"
            remedy = pasted_character(line) or f"add the closing {character}"
        else:
            name = unicodedata.name(character, f"U+{ord(character):04X}").lower()
            message = f"unexpected character {character!r} ({name})"
            remedy = pasted_character(character) or "remove it; a comment starts with #"
        return InputError(f"syntax error: {message}", remedy, self._at(start))

    def _add(self, kind: str, value: str, start: int) -> Token:
        token = Token(kind, value, start, self._line, start - self._line_start + 1)
        self.tokens.append(token)
        return token

    def _alarm(self, identifier: str, start: int, text: str) -> None:
        self.alarms.setdefault(identifier, (text, self._at(start)))

    def _error(self, message: str, remedy: str, token: Token) -> InputError:
        return InputError(f"syntax error: {message}", remedy, self.place(token))

    def _at(self, position: int) -> Location:
        return Location(self._file, self._line, position - self._line_start + 1)

    def place(self, token: Token) -> Location:
        return Location(self._file, token.line or 0, token.column or 1)
