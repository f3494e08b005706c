"""A result of a command, in the hands of a script."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from aster_lite.arrays import Values
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.functions.functions import Curve
from aster_lite.language.host import Factor
from aster_lite.language.study import concepts
from aster_lite.mesh import Mesh
from aster_lite.model.cell_fields import CellField
from aster_lite.model.fields import Field
from aster_lite.model.matrices import Matrix
from aster_lite.model.numbering import TRANSLATIONS
from aster_lite.output.listings import matrix_listing, mesh_listing, mode_listing, table_listing
from aster_lite.output.result_files import Series, with_arrays
from aster_lite.results.result import Result
from aster_lite.results.tables import Table

from .._shared.results import field, field_names, parameter, parameter_names
from ..results._fields import as_one_step, at_nodes, for_viewer

if TYPE_CHECKING:
    import meshio
    import pandas
    from scipy.sparse import csr_array


class Concept:
    """What a command returns. Pass it to other commands, or take copies of its numbers.

    Asking for what its type does not have raises ``TypeError``.
    """

    def __init__(self, handle: concepts.Concept) -> None:
        self._handle = handle

    @property
    def name(self) -> str:
        return self._handle.nom

    @property
    def kind(self) -> str:
        """Its type in Code_Aster's words, such as ``mode_meca``."""
        return self._handle.kind

    def _value(self, kinds: Any, wanted: str) -> Any:
        if not isinstance(self._handle.value, kinds):
            state = "has been destroyed" if self._handle.destroyed else f"is a {self.kind}"
            raise TypeError(f"{self.name} {state}, and has no {wanted}")
        return self._handle.value

    @property
    def frequencies(self) -> NDArray[np.float64]:
        """Of modes or of a harmonic response, in Hz."""
        return np.array(parameter(self._value(Result, "frequencies"), "FREQ"))

    @property
    def parameters(self) -> dict[str, NDArray[Any]]:
        """Of a result: each parameter, such as ``INST`` or ``AMOR_REDUIT``, at every step."""
        result = self._value(Result, "parameters")
        return {name: np.array(parameter(result, name)) for name in parameter_names(result)}

    def field(self, name: str = "DEPL", components: str | tuple[str, ...] | None = None) -> Values:
        """A field of a result, as (steps, nodes, components), or (steps, coordinates) if it is generalised.

        ``components`` defaults to DX, DY and DZ for a displacement or its rates, and otherwise to all. A node outside
        the field has NaN. A field of cells is averaged at the nodes.
        """
        return _array(field(self._value(Result, "fields"), name), components)

    def to_numpy(self) -> Values:
        """A matrix in full, a field as (nodes, components), a generalised vector, or a function as (points, 2)."""
        value = self._value((Matrix, Field, CellField, Curve), "array")
        if isinstance(value, Matrix):
            return value.values.toarray()
        if isinstance(value, Curve):
            return np.column_stack([value.abscissae, value.values])
        return _array(as_one_step(value), None)[0]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self.to_numpy(), dtype)

    def to_scipy(self, free: bool = False) -> "csr_array":
        """A matrix as a ``scipy.sparse.csr_array``: on every unknown, node by node, or on those left ``free``."""
        matrix = self._value(Matrix, "matrix")
        return (matrix.space.constraints.reduce(matrix.values) if free else matrix.values).copy()

    def to_dict(self) -> dict[str, list[Any]]:
        """The columns of a table, ready for ``pandas.DataFrame``."""
        table = self._value(Table, "columns")
        return {name: table.column(name) for name in table.columns}

    def to_pandas(self) -> "pandas.DataFrame":
        """A table, or the parameters of a result, as a frame. It needs pandas."""
        columns = self.parameters if isinstance(self._handle.value, Result) else self.to_dict()
        try:
            import pandas
        except ImportError:
            raise ImportError("to_pandas needs pandas: install it with pip, or use to_dict") from None
        return pandas.DataFrame(columns)

    def to_meshio(self) -> "meshio.Mesh":
        """The mesh as a ``meshio.Mesh``, with a point array for each step of each field, such as ``DEPL_001``."""
        value = self._handle.value
        mesh = value if isinstance(value, Mesh) else getattr(value, "mesh", None)
        if mesh is None:
            raise TypeError(f"{self.name} is a {self.kind}, and has no mesh")
        fields, numbers = {}, np.array([-1])
        if isinstance(value, Result):
            fields, numbers = {name: for_viewer(name, field(value, name)) for name in field_names(value)}, value.orders
        elif isinstance(value, Field | CellField):
            fields = {self.name: as_one_step(value)}
        series = [Series(name, "", at_nodes(each), each.components, numbers, numbers) for name, each in fields.items()]
        return with_arrays(mesh, series)

    def __getattr__(self, name: str) -> Any:
        """The methods that a deck has too, such as ``EXTR_TABLE``."""
        if name.startswith("_") or name not in self._handle.deck_attributes:
            raise AttributeError(f"a {self.kind} has no attribute {name}")
        return getattr(self._handle, name)

    def __call__(self, *arguments: Any) -> Any:
        """The value of a function."""
        return self._handle(*arguments)

    def __getitem__(self, key: tuple[str, int]) -> Any:
        """``table[column, row]``, rows counting from 1."""
        return self._handle[key]

    def _repr_html_(self) -> str | None:
        """In a notebook, modes, responses, added matrices and tables draw themselves."""
        value = self._handle.value
        is_added = isinstance(value, Matrix) and value.added
        if not (is_added or isinstance(value, Table) or (isinstance(value, Result) and value.is_dynamic)):
            return None
        from aster_lite.output.html.notebook import framed

        return framed(self.name, {self.name: value})

    def __repr__(self) -> str:
        match value := self._handle.value:
            case Mesh():
                body = mesh_listing(value)
            case Modes():
                body = mode_listing(value).rstrip()
            case Result():
                body = f"{len(value)} steps of {', '.join(field_names(value))}"
            case Matrix() if value.mesh is None:
                body = matrix_listing(value.values.toarray())
            case Matrix():
                body = f"{value.space.size} unknowns, {value.values.nnz} terms"
            case Table():
                body = table_listing(value)
            case _:
                return repr(self._handle)
        return f"{self._handle!r}\n{body}"


def _array(source: Field | CellField, components: str | tuple[str, ...] | None) -> Values:
    if source.mesh is None:
        return np.array(at_nodes(source).values.T)
    names = (components,) if isinstance(components, str) else components
    if unknown := set(names or ()) - set(source.components) - set(TRANSLATIONS):
        raise ValueError(f"the field has no {', '.join(sorted(unknown))}: it has {', '.join(source.components)}")
    names = names or (TRANSLATIONS if set(TRANSLATIONS) & set(source.components) else source.components)
    nodal = at_nodes(source)
    values = nodal.at(np.arange(source.mesh.node_count), names)
    values[(nodal.numbering.table < 0).all(axis=1)] = np.nan
    return np.moveaxis(values, -1, 0)


def held_mesh(concept: Concept) -> Mesh:
    mesh: Mesh = concept._value(Mesh, "cells")
    return mesh


def wrapped(value: Any) -> Any:
    return Concept(value) if isinstance(value, concepts.Concept) else value


def unwrapped(value: Any) -> Any:
    """``value`` as the executor wants it, through any nesting of lists and ``_F``."""
    if isinstance(value, Concept):
        return value._handle
    if isinstance(value, dict):
        inner = {name: unwrapped(item) for name, item in value.items()}
        return Factor(inner, value.site) if isinstance(value, Factor) else inner
    return type(value)(map(unwrapped, value)) if type(value) in (tuple, list) else value
