"""What a deck may read from concepts in Python, such as ``table['FREQ', 1]`` or ``modes.LIST_PARA()``.

A reading takes the value of the concept, then the deck's arguments, and returns a plain copy.
"""

from collections.abc import Callable, Iterator
from numbers import Integral
from typing import Any, TypeVar

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.errors import InputError, UnsupportedError, listing
from aster_lite.functions.functions import Constant, Curve, Function, Sheet
from aster_lite.functions.lists import RealList
from aster_lite.journal import departure
from aster_lite.language.host import HostObject
from aster_lite.language.keywords.declarations import describe
from aster_lite.language.study.concepts import UNKNOWN_KIND
from aster_lite.model.matrices import Matrix
from aster_lite.output.listings import table_listing
from aster_lite.results.result import Result
from aster_lite.results.tables import Table

from ..functions._attributes import attributes
from ..functions._kinds import ALL_FUNCTIONS
from .results import RESULTS, parameter, parameter_names
from .steps import STEP_KEYS

Reading = TypeVar("Reading", bound=Callable[..., Any])

DENSE_LIMIT = 3000

READINGS: dict[str, dict[str, Callable[..., Any]]] = {}
"""By type of concept, then by name."""


def reading(kinds: str, names: str) -> Callable[[Reading], Reading]:
    """Offer a function of a concept's value to decks, as the methods ``names`` of concepts of ``kinds``.

    Both are blank-separated. ``__getitem__`` and ``__call__`` stand for indexing and calling.
    """

    def declare(function: Reading) -> Reading:
        for kind in (*kinds.split(), UNKNOWN_KIND):
            READINGS.setdefault(kind, {}).update(dict.fromkeys(names.split(), function))
        return function

    return declare


class Column(HostObject):
    """A column of an extracted table. It has ``None`` where a cell is empty."""

    deck_attributes = frozenset({"values", "not_none_values"})

    def __init__(self, cells: list[Any]) -> None:
        self._cells = cells

    def values(self) -> list[Any]:
        return list(self._cells)

    def not_none_values(self) -> list[Any]:
        return [value for value in self._cells if value is not None]

    def __len__(self) -> int:
        return len(self._cells)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._cells)

    def __getitem__(self, place: Any) -> Any:
        return self._cells[place]

    def __repr__(self) -> str:
        return repr(self._cells)

    def __eq__(self, other: Any) -> Any:
        """In Code_Aster a comparison filters the table, so a plain answer would mislead."""
        raise UnsupportedError("comparing a column is not supported", "filter with CALC_TABLE, or use .values()")

    __ne__ = __lt__ = __le__ = __gt__ = __ge__ = __eq__


class Extract(HostObject):
    """What ``EXTR_TABLE()`` gives: ``.values()``, ``.para``, ``.rows``, and columns as ``.FREQ`` or ``['FREQ']``."""

    def __init__(self, table: Table) -> None:
        self._table = table

    @property
    def deck_attributes(self) -> frozenset[str]:  # type: ignore[override]
        columns = (name for name in self._table.columns if not name.startswith("_") and not hasattr(Extract, name))
        return frozenset({"values", "para", "rows", *columns})

    def values(self) -> dict[str, list[Any]]:
        return {name: self._table.column(name) for name in self._table.columns}

    @property
    def para(self) -> list[str]:
        return list(self._table.columns)

    @property
    def rows(self) -> list[dict[str, Any]]:
        return list(self)

    def __len__(self) -> int:
        return len(self._table.rows)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter([dict(row) for row in self._table.rows])

    def __getattr__(self, name: str) -> Column:
        if name.startswith("_") or name not in self._table.columns:
            raise AttributeError(f"the table has no column {name!r}")
        return Column(self._table.column(name))

    def __getitem__(self, key: Any) -> "Column | Extract":
        if isinstance(key, str):
            return Column(self._table.column(key))
        if isinstance(key, tuple | list) and all(isinstance(name, str) for name in key):
            return Extract(self._table.with_columns(key))
        raise InputError(f"found the index {describe(key)}", "give names of columns, or use .rows[0] for a row")

    def __repr__(self) -> str:
        return table_listing(self._table)


@reading("table", "__getitem__")
def cell(table: Table, key: Any) -> Any:
    match key:
        case (str() as name, Integral() as row):
            cells = table.column(name)
            if not 1 <= int(row) <= len(cells):
                raise InputError(f"the table has no row {row}", f"its {len(cells)} rows count from 1")
            if (value := cells[int(row) - 1]) is None:
                raise InputError(f"row {row} of the table has no {name}", "EXTR_TABLE().values() gives None there")
            return value
    raise InputError(f"found the index {describe(key)}", "give a column and a row, as in table['FREQ', 1]")


@reading("table", "EXTR_TABLE")
def extract(table: Table, para: Any = None) -> Extract:
    return Extract(table if para is None else table.with_columns([para] if isinstance(para, str) else para))


@reading(RESULTS, "LIST_PARA")
def parameters(result: Result) -> dict[str, list[Any]]:
    return {name: parameter(result, name).tolist() for name in parameter_names(result)}


@reading(RESULTS, "LIST_VARI_ACCES getAccessParameters")
def access_parameters(result: Result) -> dict[str, list[Any]]:
    return {name: values for name, values in parameters(result).items() if name in STEP_KEYS}


@reading("matr_asse_gene_r matr_asse_gene_c", "EXTR_MATR_GENE EXTR_MATR toNumpy")
def terms(matrix: Matrix) -> Floats:
    return matrix.values.toarray()


@reading("matr_asse_depl_r matr_asse_depl_c matr_asse_temp_r", "EXTR_MATR toNumpy")
def assembled_terms(matrix: Matrix) -> Floats:
    """On all the unknowns, node by node, and without the supports."""
    if matrix.space.size > DENSE_LIMIT:
        message = f"the matrix has {matrix.space.size} unknowns, and the limit for an array is {DENSE_LIMIT}"
        raise InputError(message, "project it on modes first")
    if len(matrix.space.constraints.values):
        departure("MATRIX_WITHOUT_SUPPORTS")
    return terms(matrix)


@reading("listr8 listis", "Valeurs getValues")
def listed_values(reals: RealList) -> list[float]:
    return list(reals.values.tolist())


@reading(ALL_FUNCTIONS, "__call__")
def value_at(function: Function, *arguments: Any) -> Any:
    numbers = [np.asarray(argument) for argument in arguments]
    is_right_count = isinstance(function, Constant) or len(numbers) == len(function.parameters)
    if not is_right_count or any(number.dtype.kind not in "iuf" or not np.isfinite(number).all() for number in numbers):
        message = f"{function.title} is called with {describe(arguments)}"
        raise InputError(message, f"give a real number for each of {listing(function.parameters)}")
    values = function(*numbers)
    return values if values.ndim else values.item()


@reading("fonction fonction_c nappe", "Valeurs")
def points(function: Function) -> list[Any]:
    """The abscissae, then the values or their two parts. For a nappe: its levels, then that for each curve."""
    if isinstance(function, Sheet):
        return [function.levels.tolist(), [points(curve) for curve in function.curves]]
    if isinstance(function, Constant):
        return [[1.0], [function.value]]
    assert isinstance(function, Curve)
    parts = (function.values.real, function.values.imag) if function.is_complex else (function.values,)
    return [column.tolist() for column in (function.abscissae, *parts)]


reading("fonction fonction_c", "Absc")(lambda function: points(function)[0])
reading("fonction fonction_c", "Ordo")(lambda function: points(function)[1])
reading("fonction_c", "OrdoImg")(lambda function: points(function)[2])


@reading("fonction fonction_c", "Parametres")
def function_attributes(function: Function) -> dict[str, Any]:
    words = attributes(function)
    return {**words, "INTERPOL": words["INTERPOL"].split()}
