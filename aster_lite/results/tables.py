"""Tables of results."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import compress, zip_longest
from operator import itemgetter
from typing import Any

import numpy as np

from aster_lite.errors import InputError, listing, suggest
from aster_lite.frozen import frozen


@frozen(eq=False)
class Table:
    """Rows of numbers and strings under named columns. A row may leave a column empty.

    A table with a ``title`` answers a question by itself, and the summary of a run shows it.
    """

    columns: tuple[str, ...]
    rows: tuple[dict[str, Any], ...]
    title: str = ""

    @classmethod
    def from_rows(cls, rows: Iterable[Mapping[str, Any]], columns: Iterable[str] = ()) -> "Table":
        plain = tuple(
            {
                name: value.item() if isinstance(value, np.generic) else value
                for name, value in row.items()
                if value is not None
            }
            for row in rows
        )
        return cls(tuple(dict.fromkeys([*columns, *(name for row in plain for name in row)])), plain)

    @classmethod
    def from_columns(cls, columns: Mapping[str, Iterable[Any]]) -> "Table":
        """A cell is empty where its column has ``None``, or has ended."""
        return cls.from_rows((dict(zip(columns, row, strict=True)) for row in zip_longest(*columns.values())), columns)

    def column(self, name: str) -> list[Any]:
        """The values of a column, with ``None`` where it is empty."""
        if name not in self.columns:
            raise InputError(f"the table has no column {name!r}", suggest(name, self.columns, "columns"))
        return [row.get(name) for row in self.rows]

    def kind(self, name: str) -> type | None:
        """The narrowest of int, float, complex and str that covers a column, or ``None`` if it is empty."""
        found = {type(value) for value in self.column(name)}
        return next((kind for kind in (str, complex, float, int) if kind in found), None)

    def where(self, name: str, test: Callable[[Any], Any]) -> "Table":
        """The rows whose value in a column, or ``None``, passes ``test``."""
        return Table(self.columns, tuple(compress(self.rows, map(test, self.column(name)))))

    def sorted_by(self, name: str, descending: bool = False) -> "Table":
        """Rows that tie keep their order, and empty cells come last."""
        if self.kind(name) is complex:
            raise InputError(f"the column {name} is complex, and has no order", "sort by another")
        filled = sorted((row for row in self.rows if name in row), key=itemgetter(name), reverse=descending)
        return Table(self.columns, (*filled, *(row for row in self.rows if name not in row)))

    def with_columns(self, names: Iterable[str]) -> "Table":
        """Only these columns, in this order. Rows that are left empty go."""
        table = Table.from_columns({name: self.column(name) for name in names})
        return Table(table.columns, tuple(filter(None, table.rows)))

    def renamed(self, old: str, new: str) -> "Table":
        self.column(old)
        if new != old and new in self.columns:
            raise InputError(f"the table already has a column {new!r}", "choose another name")
        return Table.from_columns({new if name == old else name: self.column(name) for name in self.columns})

    def merged(self, other: "Table", keys: Sequence[str] = (), common_only: bool = False) -> "Table":
        """The rows of both tables. Two with the same values under ``keys`` make one, in which ``other`` wins."""
        for name in set(self.columns) & set(other.columns):
            kinds = {self.kind(name), other.kind(name)} - {None}
            if str in kinds and len(kinds) > 1:
                raise InputError(f"the column {name} has strings in one table and numbers in the other", "rename one")
        if not keys:
            return Table.from_rows(self.rows + other.rows, self.columns + other.columns)
        ours, theirs = self._by_key(keys), other._by_key(keys)
        kept = [key for key in ours | theirs if not common_only or (key in ours and key in theirs)]
        return Table.from_rows((ours.get(key, {}) | theirs.get(key, {}) for key in kept), self.columns + other.columns)

    def grouped(self, names: Sequence[str]) -> dict[tuple[Any, ...], "Table"]:
        """The rows for each set of values of some columns, in the order of their first appearance."""
        columns = [self.column(name) for name in names]
        groups: dict[tuple[Any, ...], list[dict[str, Any]]] = {}
        for place, row in enumerate(self.rows):
            groups.setdefault(tuple(column[place] for column in columns), []).append(row)
        return {key: Table(self.columns, tuple(rows)) for key, rows in groups.items()}

    def _by_key(self, names: Sequence[str]) -> dict[tuple[Any, ...], dict[str, Any]]:
        if len(groups := self.grouped(names)) < len(self.rows):
            message = f"several rows of one table have the same {listing(names)}"
            raise InputError(message, "add a column that tells them apart")
        return {key: group.rows[0] for key, group in groups.items()}
