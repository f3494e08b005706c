"""Results: fields at a series of steps. Each kind of analysis has a type of its own, and all are plain data."""

import dataclasses
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from aster_lite.arrays import Floats, Indices, Mask, Values
from aster_lite.frozen import frozen
from aster_lite.mesh import Mesh
from aster_lite.model.cell_fields import CellField
from aster_lite.model.coupling.fluid_terms import FluidTerm
from aster_lite.model.fields import Field
from aster_lite.model.loads.load import Load
from aster_lite.model.matrices import Matrix
from aster_lite.model.model import Structure


class Recipe(Protocol):
    """Plain data that tells how to derive a field again."""

    def derive(self, result: "Result") -> Field | CellField: ...


@frozen(eq=False, kw_only=True)
class Result:
    """Steps, each with a number in ``orders``, some ``parameters`` and some ``fields``.

    Steps are the first axis of a parameter and the last of a field. ``fields`` holds the unknowns, such as the
    displacement, and ``derived`` what is computed from them, such as stresses. A derived field that only some
    steps have is in ``partial``, with a mask of those steps. One that is not linear in the unknowns has one of
    ``recipes``, which computes it again.

    ``loads`` are what pushes on the structure: loads, or vectors of nodal forces. At each step they are multiplied by
    the parameter "load_factors", (steps, loads), real or complex, or else by 1. Reactions and beam forces count them.
    So they do the ``fluid_terms``, which have a column for each step.
    """

    orders: Indices
    parameters: Mapping[str, NDArray[Any]]
    fields: Mapping[str, Field]
    derived: Mapping[str, Field | CellField] = dataclasses.field(default_factory=dict)
    partial: Mapping[str, tuple[Mask, Field | CellField]] = dataclasses.field(default_factory=dict)
    recipes: Mapping[str, Recipe] = dataclasses.field(default_factory=dict)
    structure: Structure | None = None
    loads: tuple[Load | Field, ...] = ()
    fluid_terms: tuple[FluidTerm, ...] = ()

    abscissa: ClassVar[str] = ""
    """The parameter that the steps run along, if any."""
    is_dynamic: ClassVar[bool] = False

    def __len__(self) -> int:
        return len(self.orders)

    @property
    def mesh(self) -> Mesh | None:
        """A result may hold derived fields alone, such as a restored pressure."""
        return next((field.mesh for field in {**self.fields, **self.derived}.values()), None)

    @property
    def mass(self) -> Matrix | None:
        """That of the structure, on the unknowns of the fields."""
        return None

    @property
    def squared_angular_frequencies(self) -> Floats | None:
        """(steps,), if the motion is harmonic."""
        return None

    @property
    def load_factors(self) -> Values:
        """(steps, loads)."""
        return self.parameters.get("load_factors", np.ones((len(self), len(self.loads))))

    @property
    def acting_fluid_terms(self) -> tuple[FluidTerm, ...]:
        """``fluid_terms``, at the amplitude of the fields."""
        return self.fluid_terms

    def take(self, steps: Indices) -> Self:
        """Some of the steps, with their numbers unchanged. A partial field that they all have becomes whole."""
        derived, partial = {name: field.take(steps) for name, field in self.derived.items()}, {}
        for name, (held, field) in self.partial.items():
            kept = field.take((np.cumsum(held) - 1)[steps][held[steps]])
            if held[steps].all():
                derived[name] = kept
            elif held[steps].any():
                partial[name] = held[steps], kept
        return replace(
            self,
            orders=self.orders[steps],
            parameters={name: values[steps] for name, values in self.parameters.items()},
            fields={name: field.take(steps) for name, field in self.fields.items()},
            derived=derived,
            partial=partial,
            fluid_terms=tuple(term.take(steps) for term in self.fluid_terms),
        )

    @property
    def every_derived(self) -> dict[str, Field | CellField]:
        """The whole and the partial ones, each at its own ``steps_with``."""
        return {**self.derived, **{name: field for name, (_, field) in self.partial.items()}}

    def steps_with(self, name: str) -> Indices:
        """The steps that have a field."""
        if name in self.partial:
            return np.flatnonzero(self.partial[name][0])
        return np.arange(len(self) if name in self.fields or name in self.derived else 0)

    def with_derived(self, name: str, steps: Indices, field: Field | CellField) -> Self:
        """With a field that is known at ``steps``, in increasing order, in place of any of that name."""
        derived, partial = dict(self.derived), dict(self.partial)
        derived.pop(name, None)
        partial.pop(name, None)
        if len(steps) == len(self):
            derived[name] = field
        else:
            partial[name] = np.isin(np.arange(len(self)), steps), field
        return replace(self, derived=derived, partial=partial)

    def renumbered(self) -> Self:
        return replace(self, orders=np.arange(1, len(self) + 1))


@frozen(eq=False, kw_only=True)
class StaticResult(Result):
    """A "displacement" or a "temperature" in equilibrium at each "time"."""

    abscissa = "time"
