"""A fluid's share of a matrix, a force or a result, from which its pressure and its nodal forces follow."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from aster_lite.arrays import Floats, Indices, Values
from aster_lite.frozen import frozen
from aster_lite.model.coupling.fluid_model import FluidModel
from aster_lite.model.coupling.interface import WallSide, WettedInterface, net_pressure
from aster_lite.model.fields import Field

WHOLE = ""
"""The name of the one part of a structure that is not made of substructures."""


class Pressures(ABC):
    """The pressures of some shapes. Implementations are plain data, and may solve for them on first use."""

    @property
    @abstractmethod
    def values(self) -> Floats:
        """(wall values, shapes)."""


@frozen(eq=False)
class KnownPressures(Pressures):
    array: Floats

    @property
    def values(self) -> Floats:
        return self.array


@frozen(eq=False)
class InertialPressures(Pressures):
    """Those that ``fluid`` raises for accelerations whose flux is ``flux``, (wall values, shapes)."""

    fluid: FluidModel
    flux: Floats

    @cached_property
    def values(self) -> Floats:
        return self.fluid.pressure(self.flux)


@frozen(eq=False)
class FluidTerm:
    """An added "mass", "damping" or "stiffness".

    ``weights``, (shapes, columns), combines the ``pressures`` into the columns of a matrix or the steps of a result.
    ``interfaces`` holds that of each part of the structure, and is empty if the loading is unknown. An ``implied``
    term came with wet modes, without being asked for.
    """

    quantity: str
    interfaces: Mapping[str, WettedInterface]
    pressures: Pressures
    weights: Values
    implied: bool = False

    @classmethod
    def inertial(cls, fluid: FluidModel, pressure: Floats, implied: bool = True) -> Self:
        """The term whose columns have the ``pressure``, (wall values, columns), on a whole structure."""
        return cls("mass", {WHOLE: fluid.interface}, KnownPressures(pressure), np.eye(pressure.shape[1]), implied)

    @classmethod
    def unknown(cls, quantity: str, columns: int) -> Self:
        """The term of a matrix that gives no pressure and no nodal force."""
        return cls(quantity, {}, KnownPressures(np.zeros((0, columns))), np.eye(columns))

    def scaled(self, factors: complex | Values) -> Self:
        """With one factor, or one for each column."""
        return replace(self, weights=self.weights * factors)

    def along(self, columns: Values) -> Self:
        """For (columns, k) combinations of its columns."""
        return replace(self, weights=self.weights @ columns)

    def take(self, columns: Indices) -> Self:
        return replace(self, weights=self.weights[:, columns])

    def on_part(self, part: str) -> Self:
        """As one substructure sees it."""
        return replace(self, interfaces={WHOLE: self.interfaces[part]} if part in self.interfaces else {})


def are_known(terms: Sequence[FluidTerm], part: str = WHOLE) -> bool:
    """Whether there is a fluid, and all that it does to ``part`` can be computed."""
    return bool(terms) and all(part in term.interfaces for term in terms)


def have_pressure(terms: Sequence[FluidTerm], part: str = WHOLE) -> bool:
    """Whether they also give a pressure at some node, which a fluid on beams does not."""
    return are_known(terms, part) and any(len(term.interfaces[part].wetted_nodes) for term in terms)


def wall_forces(terms: Sequence[FluidTerm]) -> Field:
    """The nodal forces of each column, on the left of the equations of motion."""
    forces = [term.interfaces[WHOLE].forces(term.pressures.values) @ term.weights for term in terms]
    return Field(terms[0].interfaces[WHOLE].numbering, sum(forces[1:], forces[0]))


def wall_pressure(terms: Sequence[FluidTerm], part: str = WHOLE, nodes: Indices | None = None) -> Field:
    """The net pressure of each column, at the wetted nodes of ``part`` or at those of them among ``nodes``."""
    sides = []
    for term in terms:
        for side in term.interfaces[part].sides(term.pressures.values):
            rows = slice(None) if nodes is None else np.isin(side.nodes, nodes)
            sides.append(WallSide(side.nodes[rows], side.pressure[rows] @ term.weights, side.signs[rows]))
    return net_pressure(terms[0].interfaces[part].numbering.mesh, sides)
