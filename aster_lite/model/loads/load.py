"""Loads: constraints on a model, and the actions that push on it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import field, replace

import numpy as np

from aster_lite.arrays import Floats, Mask, Sparse, Values
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.mesh import Mesh
from aster_lite.model.constraints.relations import Constraints
from aster_lite.model.fields import Field
from aster_lite.model.model import Elements, Model, Structure
from aster_lite.model.numbering import Space


class Action(ABC):
    """A force or a flux."""

    @abstractmethod
    def vector(self, structure: Structure) -> Floats:
        """Its share of the right-hand side, (unknowns,)."""

    def on_elements(self, elements: Elements) -> Floats | float:
        """The part of ``vector`` that is spread over these elements themselves: (cells, n), or 0."""
        return 0.0

    def within(self, cells: Mask) -> "Action":
        """Without what is spread over the other cells of the mesh."""
        return self

    def stiffness(self, structure: Structure) -> Sparse | None:
        """Its share of the stiffness, if it depends on the solution."""
        return None


class History(ABC):
    """Plain data that tells how a load varies."""

    @abstractmethod
    def at(self, load: "Load", time: float) -> "Load": ...


@frozen(eq=False)
class Load:
    """A load whose values depend on time has a ``history``, and means nothing until ``at`` picks an instant."""

    model: Model
    constraints: Constraints
    actions: tuple[Action, ...] = ()
    history: History | None = None

    @property
    def mesh(self) -> Mesh:
        return self.model.mesh

    def at(self, time: float) -> "Load":
        """The same relations, in the same order, with the values and the actions of one instant."""
        return self.history.at(self, time) if self.history else self


def load_vector(structure: Structure, loads: Sequence[Load], time: float = 0.0) -> Floats:
    total = np.zeros(structure.model.numbering.size)
    for action in (action for load in loads for action in load.at(time).actions):
        total += action.vector(structure)
    return total


@frozen(eq=False)
class LoadVector(Field):
    """The right-hand side of some loads at one instant: nodal forces, and the values that their supports impose.

    ``supports`` holds those values for the constraints of each load. ``actions`` are what the forces come from.
    """

    supports: Mapping[Constraints, Floats] = field(default_factory=dict)
    actions: tuple[Action, ...] = ()

    @classmethod
    def of(cls, structure: Structure, loads: Sequence[Load], time: float = 0.0) -> "LoadVector":
        now = [load.at(time) for load in loads]
        supports = {
            load.constraints: current.constraints.values
            for load, current in zip(loads, now, strict=True)
            if len(load.constraints.values)
        }
        numbering = structure.model.numbering.constrained(supports)
        actions = tuple(action for load in now for action in load.actions)
        return cls(numbering, load_vector(structure, now), supports, actions)

    @property
    def imposed(self) -> Floats:
        """The right-hand sides of ``space.constraints``. Those of other loads than these are zero."""
        parts = [self.supports.get(part, np.zeros(len(part.values))) for part in self.numbering.relations]
        return np.concatenate([np.zeros(0), *parts])

    def on(self, space: Space) -> "LoadVector":
        """On the same unknowns under other constraints, which must hold every support that it moves."""
        if any(values.any() and part not in getattr(space, "relations", ()) for part, values in self.supports.items()):
            message = "these loads impose values, but the numbering was made without their supports"
            raise InputError(message, "give the same loads to the stiffness matrix and to its numbering")
        return replace(self, space=space)

    def mapped(self, change: Callable[[Values], Values]) -> Field:  # type: ignore[override]
        """Other values no longer stand for these loads."""
        return Field(self.space, change(self.values))

    def __add__(self, other: "LoadVector") -> "LoadVector":
        shared = {part: values + self.supports.get(part, 0.0) for part, values in other.supports.items()}
        supports = {**self.supports, **shared}
        return replace(self, values=self.values + other.values, supports=supports, actions=self.actions + other.actions)
