"""A table as the text that IMPR_TABLE writes."""

import re
from typing import Any

from aster_lite.frozen import frozen
from aster_lite.language.keywords.declarations import Keyword, Text
from aster_lite.language.keywords.given import Keywords
from aster_lite.output.listings import table_cells
from aster_lite.results.tables import Table

_FORTRAN = re.compile(r"(?:1P,?)?(?P<letter>[EFGD])(?P<size>\d{0,2}\.\d{1,2})", re.IGNORECASE)
_PYTHON = re.compile(r"%?(?P<size>\d{0,2}\.\d{1,2})(?P<letter>[EFG])", re.IGNORECASE)
_FORMULA = re.compile(r"\s*[-+=@]")
_HARMLESS = re.compile(r"[-+][\d.]*")  # the mark of an empty cell, or a number


@frozen
class Verbatim(Text):
    """A string whose blanks count."""

    def convert(self, value: Any) -> Any:
        super().convert(value)
        return value


@frozen
class RealFormat(Text):
    """A format of Fortran, 'E12.5', or of Python, '12.5E'. Commands see the latter."""

    def convert(self, value: Any) -> str:
        text = super().convert(value)
        if not (found := _FORTRAN.fullmatch(text) or _PYTHON.fullmatch(text)):
            raise self.mismatch(value, "give a format such as 'E12.5' or 'F10.3'")
        return found["size"] + found["letter"].replace("D", "E").replace("d", "e")


LAYOUT: dict[str, Keyword] = {
    "FORMAT_R": RealFormat("The width and the digits of reals.", default="E12.5"),
    "SEPARATEUR": Verbatim("What stands between columns.", default=" "),
    "COMMENTAIRE": Verbatim("What starts a line of title.", default="#"),
    "COMM_PARA": Verbatim("What starts the line of column names.", default=""),
    "DEBUT_LIGNE": Verbatim("What starts each line of the table.", default=""),
    "FIN_LIGNE": Verbatim("What ends each line of the table.", default="\n"),
    "DEBUT_TABLE": Verbatim("A line before the table.", default=""),
    "FIN_TABLE": Verbatim("A line after the table.", default=""),
}


def laid_out(given: Keywords, table: Table, titles: list[str]) -> str:
    """``table`` in the FORMAT and the LAYOUT of ``given``."""
    real, typed = f"{{:{given['FORMAT_R']}}}", given["FORMAT"] == "ASTER"
    rows = table_cells(table, real)
    if typed:
        rows.insert(1, [_type_code(table, name) for name in table.columns])
    else:
        is_text = [table.kind(name) is str for name in table.columns]
        rows = [
            [
                _as_text(cell, given["SEPARATEUR"]) if text or not rank else cell
                for cell, text in zip(row, is_text, strict=True)
            ]
            for rank, row in enumerate(rows)
        ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [
        str.ljust if table.kind(name) is str or heading.startswith('"') else str.rjust
        for name, heading in zip(table.columns, rows[0], strict=True)
    ]
    lines = [
        given["DEBUT_LIGNE"]
        + given["SEPARATEUR"].join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True))
        + given["FIN_LIGNE"]
        for row in rows
    ]
    opening = given["DEBUT_TABLE"] or ("#DEBUT_TABLE" if typed else "")
    closing = given["FIN_TABLE"] or ("#FIN_TABLE" if typed else "")
    mark = given["COMMENTAIRE"] + ("TITRE " if typed else "")
    head = "".join(f"{line}\n" for line in (opening, *(mark + title for title in titles)) if line)
    return head + given["COMM_PARA"] + "".join(lines) + (f"{closing}\n" if closing else "")


def _as_text(cell: str, separator: str) -> str:
    """So that a spreadsheet reads one cell, and does not take it for a formula."""
    is_formula = bool(_FORMULA.match(cell)) and not _HARMLESS.fullmatch(cell)
    text = "'" + cell if is_formula else cell
    marks = ('"', "\n", "\r", separator.strip() or separator)
    if is_formula or any(mark and mark in text for mark in marks):
        return '"' + text.replace('"', '""') + '"'
    return text


def _type_code(table: Table, name: str) -> str:
    if (kind := table.kind(name)) is not str:
        return "I" if kind is int else "C" if kind is complex else "R"
    longest = max(len(str(value or "")) for value in table.column(name))
    return f"K{next((size for size in (8, 16, 24, 32) if longest <= size), 80)}"
