"""Reduced bases: from the unknowns of a structure to the amplitudes of some shapes, and back."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Values
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.model.fields import Field
from aster_lite.model.matrices import Matrix
from aster_lite.model.numbering import MOTIONS, TRANSLATIONS, Numbering, Space
from aster_lite.model.placement import possible_motions
from aster_lite.results.result import Result
from aster_lite.solvers import product

R = TypeVar("R", bound=Result)

COUPLING_LIMIT = 1e-6


@frozen(eq=False)
class ModalSpace(Space):
    """The amplitudes q of the shapes B of ``basis``, so that u = B q.

    A ``diagonal`` space keeps only the diagonal of the matrices projected on it.
    """

    basis: Modes
    diagonal: bool = False

    @property
    def size(self) -> int:
        return len(self.basis)

    @property
    def translations(self) -> Floats:
        return self.basis.parameters.get("participation", np.zeros((self.size, 3)))

    def matches(self, other: Space) -> bool:
        return (
            isinstance(other, ModalSpace)
            and self.basis.space.matches(other.basis.space)
            and np.array_equal(self.basis.shapes, other.basis.shapes)
        )

    def project(self, matrix: Matrix) -> Matrix:
        """B' A B."""
        values: Values = self.basis.shapes.T @ product(matrix.values, self.basis.shapes)
        if matrix.is_symmetric:
            values = (values + values.T) / 2
        if self.diagonal:
            values = _diagonal_of(values)
        fluid_terms = tuple(term.along(self.basis.shapes) for term in matrix.fluid_terms)
        values = sparse.csr_array(values)
        return Matrix(values, self, quantity=matrix.quantity, fluid_terms=fluid_terms, terms=matrix.sources)


def _diagonal_of(values: Values) -> Values:
    kept = np.diag(values.diagonal())
    dropped, largest = np.abs(values - kept).max(), np.abs(kept).max()
    if dropped > COUPLING_LIMIT * largest:
        alarm(
            "COUPLING_DROPPED",
            f"Diagonal storage drops terms of up to {dropped:.3g}, beside a largest diagonal term of "
            f"{largest:.3g}. Use full storage to keep the coupling between the modes.",
        )
    return kept


@frozen(eq=False)
class ShapeSpace(Space):
    """The amplitudes of some fields that are not modes.

    Motions that have no name of their own bring ``labels``. If they move a whole mesh, ``wall`` is its wetted nodes.
    """

    shapes: tuple[Field, ...]
    labels: tuple[str, ...] = ()
    wall: Indices | None = None

    @classmethod
    def of_rigid_motions(cls, motions: Field, dimension: int, wall: Indices) -> "ShapeSpace":
        """``motions`` has a column for each translation, then for each rotation."""
        labels = tuple(MOTIONS[place] for place in possible_motions(dimension))
        return cls(tuple(map(motions.take, range(len(labels)))), labels, wall)

    @property
    def size(self) -> int:
        return len(self.shapes)

    @property
    def translations(self) -> Floats:
        return np.zeros((self.size, 3))

    def matches(self, other: Space) -> bool:
        return isinstance(other, ShapeSpace) and self.shapes == other.shapes


def translations_of(fields: Sequence[Field], nodes: Indices) -> Field:
    """The translations of ``nodes``, with a column for each of ``fields``."""
    values = np.stack([field.at(nodes, TRANSLATIONS).ravel() for field in fields], axis=1)
    return Field(Numbering.build(fields[0].numbering.mesh, [(nodes, TRANSLATIONS)]), values)


def modal_damping(stiffness: Matrix, mass: Matrix, ratios: Sequence[float]) -> Matrix:
    """The diagonal 2 ratio sqrt(K M). The last of ``ratios`` repeats."""
    critical = 2 * np.sqrt(np.abs(mass.values.diagonal() * stiffness.values.diagonal().real))
    terms = np.pad(ratios, (0, len(critical) - len(ratios)), mode="edge") * critical
    return Matrix(sparse.diags_array(terms).tocsr(), mass.space, quantity="damping")


def restore(result: R, basis: Modes) -> R:
    """u = B q for each field of ``result``. Shapes are not scaled again, and parameters stay as they are."""
    fields = {name: Field(basis.space, basis.shapes @ field.values) for name, field in result.fields.items()}
    restored = replace(result, fields=fields, structure=basis.structure)
    if isinstance(restored, Modes):
        return replace(restored, system=basis.system.restored_from(restored.system))
    return restored
