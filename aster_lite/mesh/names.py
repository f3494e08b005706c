"""The names of the nodes or of the cells of a mesh."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aster_lite import journal
from aster_lite.arrays import Indices
from aster_lite.errors import listing
from aster_lite.frozen import frozen

_SHORT = 8  # Code_Aster keeps this many characters of a name


@frozen(eq=False)
class Names:
    """``stored`` names, or else ``prefix`` and the rank from 1. Nothing is spelled out until asked for.

    ``stored`` holds strings, bytes, or integers that take the place of the ranks.
    """

    prefix: str
    count: int
    stored: NDArray[Any] | None = None

    @cached_property
    def array(self) -> NDArray[np.str_]:
        return self._spelled(np.arange(1, self.count + 1) if self.stored is None else self.stored)

    @cached_property
    def encoded(self) -> NDArray[np.bytes_]:
        """The names in UTF-8."""
        try:
            return self.array.astype(bytes)
        except UnicodeEncodeError:
            return np.strings.encode(self.array, "utf-8")

    def _spelled(self, stored: NDArray[Any]) -> NDArray[np.str_]:
        if stored.dtype.kind in "iu":
            return np.strings.add(self.prefix, stored.astype(f"U{len(str(stored.max(initial=0))) + 1}"))
        try:
            return stored.astype(str)
        except UnicodeDecodeError:
            return np.strings.decode(stored, "utf-8", "backslashreplace")

    @cached_property
    def _order(self) -> Indices:
        return np.argsort(self.array, kind="stable")

    def __getitem__(self, index: int) -> str:
        if self.stored is None:
            return f"{self.prefix}{index + 1}"
        return str(self._spelled(self.stored[[index]])[0])

    def find(self, names: Sequence[str]) -> Indices:
        """The index of each name, or -1.

        A longer name also answers to its first 8 characters, with an alarm, if no other begins with them.
        """
        wanted = np.asarray(names, dtype=str)
        if not self.count:
            return np.full(len(wanted), -1)
        places = np.searchsorted(self.array, wanted, sorter=self._order)
        found = self._order[np.minimum(places, self.count - 1)]
        exact = self.array[found] == wanted
        ends = np.searchsorted(self.array, np.strings.add(wanted, "\U0010ffff"), sorter=self._order)
        cut = ~exact & (np.strings.str_len(wanted) == _SHORT) & (ends == places + 1)
        if cut.any():
            journal.alarm(
                "NAMES_CUT",
                f"{listing(wanted[cut])} taken for {listing(self.array[found[cut]])}, since Code_Aster "
                f"keeps {_SHORT} characters of a name. Write the names in full.",
            )
        return np.where(exact | cut, found, -1)
