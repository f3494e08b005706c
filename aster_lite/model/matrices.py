"""Matrices that know their unknowns."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import field, fields, replace
from functools import cached_property
from typing import Literal

import numpy as np

from aster_lite.arrays import Sparse, Values
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.mesh import Mesh
from aster_lite.model.constraints.relations import ConflictError
from aster_lite.model.coupling.accuracy import Errors
from aster_lite.model.coupling.fluid_terms import FluidTerm
from aster_lite.model.model import Structure
from aster_lite.model.numbering import POTENTIAL, Numbering, Space
from aster_lite.solvers import SingularMatrixError, factorize
from aster_lite.solvers.linear.direct import Factorization


@frozen(eq=False)
class Matrix:
    """A square matrix on all the unknowns of ``space``. Constraints are eliminated only to solve.

    ``structure`` is what it was computed from and ``quantity`` what it is, when it is one plain thing.
    A sum or a projection keeps its ``terms``, each a coefficient and the assembled matrix that it multiplies, and the
    share of each fluid in ``fluid_terms``. ``added`` marks what a fluid alone adds, and ``errors`` are the
    estimated relative errors of its diagonal. ``speeds`` are those of the flows that made it, if they are known.
    """

    values: Sparse
    space: Space
    structure: Structure | None = None
    quantity: str = ""
    added: bool = False
    fluid_terms: tuple[FluidTerm, ...] = ()
    terms: "tuple[tuple[complex, Matrix], ...]" = ()
    errors: Errors = field(default_factory=Errors)
    speeds: tuple[float, ...] = ()

    @property
    def sources(self) -> "tuple[tuple[complex, Matrix], ...]":
        """``terms``, or itself if it is not made of others."""
        return self.terms or ((1.0, self),)

    @property
    def is_mass(self) -> bool:
        return self.quantity in ("mass", "lumped mass") and not self.added

    @property
    def is_positive_mass(self) -> bool:
        """Whether it was assembled from masses that cannot be negative."""
        if not (self.is_mass and self.structure and not self.terms):
            return False
        return all(elements.family.has_positive_mass(elements) for elements in self.structure.elements())

    def fluid_terms_of(self, quantity: str) -> list[FluidTerm]:
        """An added mass that serves in a Rayleigh damping, say, is no force of the fluid."""
        return [term for term in self.fluid_terms if term.quantity == quantity]

    def has_terms_of(self, other: "Matrix") -> bool:
        """Whether both are the same combination of the same assembled matrices, on whatever unknowns."""
        return all(
            self.coefficient_of(source) == other.coefficient_of(source) for _, source in self.sources + other.sources
        )

    def coefficient_of(self, source: "Matrix") -> complex:
        """Assemblies of one structure count as one matrix, and so do its consistent and its lumped mass."""
        return sum(factor for factor, own in self.sources if own._stands_for(source))

    def _stands_for(self, other: "Matrix") -> bool:
        if not (self.structure and other.structure):
            return self.values is other.values
        alike = self.quantity == other.quantity or (self.is_mass and other.is_mass)
        return alike and self.structure.is_made_like(other.structure)

    def part(self, name: Literal["real", "imag"]) -> "Matrix":
        """The real or the imaginary part."""
        if name == "real" and not self.is_complex:
            return self
        return replace(
            self,
            values=getattr(self.values, name),
            terms=tuple((getattr(factor, name), source) for factor, source in self.terms),
            fluid_terms=tuple(replace(term, weights=getattr(term.weights, name)) for term in self.fluid_terms),
        )

    @property
    def mesh(self) -> Mesh | None:
        return getattr(self.space, "mesh", None)

    @property
    def is_complex(self) -> bool:
        return bool(np.iscomplexobj(self.values.data))

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether the terms agree across the diagonal to round-off, on the scale of their two diagonal terms.

        If A and its transpose give a random vector the same image to 1e-13, no transposed copy is needed.
        """
        scale = np.sqrt(np.abs(self.values.diagonal()))
        trial = np.random.default_rng(0).uniform(1, 2, len(scale)) / np.where(scale > 0, scale, 1.0)
        if np.all(np.abs(self.values @ trial - self.values.T @ trial) <= 1e-13 * scale):
            return True
        gap = abs(self.values - self.values.T).tocoo()
        floor = 1e-14 * np.abs(self.values.data).max(initial=0)
        return bool(np.all(gap.data <= 1e-10 * scale[gap.row] * scale[gap.col] + floor))

    def solve(self, loads: Values, imposed: Values | None = None) -> Values:
        """Solve for (unknowns,) or (unknowns, k) ``loads``. The constraints take the values ``imposed``, or 0."""
        constraints = self.space.constraints
        with naming_unknowns(self.space):
            start = np.zeros_like(loads) if imposed is None else constraints.lift(imposed)
            free = self.factors().solve(constraints.basis.T @ (loads - self.values @ start))
        return start + constraints.basis @ free

    def factors(self) -> Factorization:
        """Those of the matrix on its free unknowns."""
        with naming_unknowns(self.space):
            return factorize(self.space.constraints.reduce(self.values))


class FactorisedMatrix(Matrix):
    """A matrix that keeps its factors from one solve to the next."""

    @classmethod
    def of(cls, matrix: Matrix) -> "FactorisedMatrix":
        return cls(**{part.name: getattr(matrix, part.name) for part in fields(Matrix)})

    def factors(self) -> Factorization:
        return self._factors

    @cached_property
    def _factors(self) -> Factorization:
        return super().factors()


def combine(terms: Sequence[tuple[complex, Matrix]]) -> Matrix:
    """A linear combination of matrices on the same unknowns, under the constraints of the most constrained."""
    values = sum(factor * matrix.values for factor, matrix in terms)
    matrices = [matrix for _, matrix in terms]
    space = max((matrix.space for matrix in matrices), key=lambda space: len(space.constraints.values))
    return Matrix(
        values.tocsr(),
        space,
        next((matrix.structure for matrix in matrices if matrix.structure), None),
        fluid_terms=tuple(term.scaled(factor) for factor, matrix in terms if factor for term in matrix.fluid_terms),
        terms=tuple((factor * own, source) for factor, matrix in terms if factor for own, source in matrix.sources),
    )


@contextmanager
def naming_unknowns(space: Space) -> Iterator[None]:
    """Say where it is, if the enclosed code meets a singular matrix or contradictory constraints."""
    try:
        yield
    except ConflictError as error:
        raise InputError(f"{error.message}: {space.describe(error.unknowns)}", error.remedy) from None
    except SingularMatrixError as error:
        motion = np.abs(space.constraints.basis @ error.null_vector)
        if isinstance(space, Numbering) and space.mask([POTENTIAL])[motion.argmax()]:
            message = "a model with fluid elements has no static solution, since its potential has no stiffness"
            raise InputError(message, "solve on a model of the structure alone, or do without this step") from None
        raise InputError(
            f"nothing holds {space.describe(np.flatnonzero(motion >= 0.1 * motion.max()))}",
            "add the missing support, or connect this part to the rest",
        ) from None
