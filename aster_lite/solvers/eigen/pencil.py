"""A large real symmetric pencil K - L M: its shifted factorisations and Sturm counts."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats, Sparse
from aster_lite.errors import ComputationError
from aster_lite.solvers.linear.backends import Analysis, Factors, PivotError
from aster_lite.solvers.linear.direct import Factorization, SingularMatrixError
from aster_lite.solvers.matrices import EPS, column_norms, inverse_root, product, quadratic_forms

from .dense import MASSLESS
from .inertia import MassInertia, negative_count
from .triangles import Triangles

FIRM = 1e-12  # round-off cannot give this stiffness to a free motion, in a matrix whose diagonal is about 1
WIPED_OUT = 1e-8  # also the chance that a given component of a random vector starts so small


def diagonal_quotients(stiffness: Sparse, mass: Sparse) -> Floats:
    """|K_ii / M_ii| where neither is zero: the eigenvalue of each unknown with the others held."""
    stiffnesses, masses = stiffness.diagonal(), mass.diagonal()
    both = (stiffnesses != 0) & (masses != 0)
    return np.abs(stiffnesses[both] / masses[both]) if both.any() else np.ones(1)


def typical_eigenvalue(quotients: Floats) -> float:
    """The median of ``quotients``, moved off it by a factor that no model would hit on."""
    return 0.7390851 * float(np.median(quotients))


def require_regular(stiffness: Sparse, mass: Sparse) -> None:
    """Raise `SingularMatrixError` if a motion has neither stiffness nor mass."""
    off_spectrum = -typical_eigenvalue(diagonal_quotients(stiffness, mass))
    try:
        Factorization(stiffness - off_spectrum * mass)
    except SingularMatrixError as error:
        raise SingularMatrixError(error.null_vector, "a motion has neither stiffness nor mass") from None


def eigenvalue_noise(stiffness: Sparse, vectors: Floats) -> Floats:
    """How far rounding the terms of K can move the eigenvalues of mass-normalised ``vectors`` (n, k)."""
    return 2 * EPS * quadratic_forms(stiffness, vectors, of_moduli=True)


@dataclass
class ShiftedInverse:
    """(K - shift M)^-1."""

    shift: float
    factors: Factors
    scale: Floats  # (n, 1): the factors are those of D (K - shift M) D
    refinement: "Pencil | None" = None  # set when the factors lost digits to small pivots

    def solve(self, loads: Floats) -> Floats:
        solution = self.scale * self.factors.solve(self.scale * loads)
        if pencil := self.refinement:
            residual = loads - product(pencil.stiffness, solution) + self.shift * (pencil.mass @ solution)
            solution += self.scale * self.factors.solve(self.scale * residual)
        return solution


class Pencil(ABC):
    """K and M, whoever factorises them.

    By Sylvester's law, K - L M has one more negative pivot each time L passes an eigenvalue of positive
    mass, and one fewer each time it passes one of negative mass.
    """

    mode_count: int  # of finite eigenvalues
    may_be_singular = True  # whether K may have rigid modes
    _massless_pivots = 0  # the negative pivots of K on the unknowns without mass, which are not modes

    def __init__(self, stiffness: Sparse, mass: Sparse) -> None:
        self.stiffness, self.mass = stiffness, mass
        if not mass.data.all():  # every step multiplies by it
            self.mass = mass.copy()
            self.mass.eliminate_zeros()
        self.size: int = stiffness.shape[0]
        self.quotients = diagonal_quotients(stiffness, mass)
        self.near_zero = 1e-12 * float(np.quantile(self.quotients, 0.25))  # clear of rigid modes' round-off
        self.factorizations = 0

    @abstractmethod
    def factorize(self, shift: float, direction: int = -1) -> ShiftedInverse:
        """Factorise at ``shift``, or a little further in ``direction`` (1 or -1) if it is an eigenvalue."""

    @property
    def metric(self) -> Sparse:
        """A positive matrix in which the modes are orthogonal: M, unless it is indefinite."""
        return self.mass

    def capped(self, count: int) -> int:
        """``count``, or the number of modes if there are fewer."""
        return min(count, self.mode_count)

    def count_below(self, inverse: ShiftedInverse) -> int:
        """The number of eigenvalues below the shift of ``inverse``."""
        return inverse.factors.negative_pivots - self._massless_pivots

    def quick_count(self, value: float) -> int | None:
        """The number of eigenvalues below a ``value`` that is far from all, if a short cut can prove it."""
        return None

    def inverse(self, shift: float) -> ShiftedInverse:
        """Like `factorize`, with solves refined if a trial shows that they need it."""
        inverse = self.factorize(shift)
        if inverse.factors.negative_pivots:  # definite factors are always stable
            loads = np.random.default_rng(0).standard_normal((self.size, 1)) / inverse.scale
            trial = inverse.solve(loads)
            residual = loads - self.stiffness @ trial + inverse.shift * (self.mass @ trial)
            if column_norms(residual * inverse.scale) > 1e3 * EPS * column_norms(trial / inverse.scale):
                inverse.refinement = self
        return inverse

    def _trial_shifts(self, shift: float, direction: int) -> Iterator[float]:
        """``shift``, then values ever further from it. Each counts as a factorisation."""
        step = max(1e-12 * abs(shift), self.near_zero / 100)
        for _ in range(12):
            self.factorizations += 1
            yield shift
            shift += direction * step
            step *= 10


class SparsePencil(Pencil):
    """K and M on one pattern, analysed and factorised in this process."""

    def __init__(self, stiffness: Sparse, mass: Sparse) -> None:
        super().__init__(stiffness, mass)
        self._triangles = Triangles(stiffness, mass)
        self._diagonals = np.abs(stiffness.diagonal()), np.abs(mass.diagonal())
        self._analysis = Analysis(self._triangles.pattern, symmetric=True)

    def factorize(self, shift: float, direction: int = -1) -> ShiftedInverse:
        for trial in self._trial_shifts(shift, direction):
            with suppress(PivotError):
                return self._factorize_at(trial)
        raise ComputationError(
            f"K - L M cannot be factorised near L = {shift:.6g}",
            "look for unknowns with no stiffness or mass",
        )

    def _factorize_at(self, shift: float, precision: type = float) -> ShiftedInverse:
        scale = inverse_root(self._diagonals[0] + abs(shift) * self._diagonals[1])
        matrix = self._triangles.combined(1.0, -shift, scale, precision)
        return ShiftedInverse(shift, self._analysis.factors(matrix), scale[:, None])


class EmbeddedPencil(SparsePencil):
    """The pencil of a structure's vibration. The mass may be indefinite, unless it is given as a ``positive_mass``."""

    _first_inverse: ShiftedInverse | None = None  # made for a check, and kept for the search that usually starts there

    def __init__(self, stiffness: Sparse, mass: Sparse, positive_mass: bool = False) -> None:
        super().__init__(stiffness, mass)
        self._inertia = MassInertia(self.mass, (self._triangles, self._analysis))
        self._negative_masses = 0 if positive_mass else self._inertia.negative
        if self._inertia.least_rank < self.size and not self._is_firmly_held() and self.mode_count < self.size:
            require_regular(stiffness, mass)
            massless = ~self._inertia.has_mass
            self._massless_pivots = negative_count(stiffness[massless][:, massless], MASSLESS)

    @cached_property
    def mode_count(self) -> int:  # type: ignore[override]
        return self._inertia.rank

    def capped(self, count: int) -> int:
        return count if count <= self._inertia.least_rank else super().capped(count)

    def quick_count(self, value: float) -> int | None:
        """By factors F in single precision, if iterative refinement with them wipes out a random error.

        Then I - F^-1 A has no eigenvalue as large as 1. So no matrix between F and A is singular, and both have the
        same signs.
        """
        if self._negative_masses or not self._analysis.is_costly:
            return None
        self.factorizations += 1
        with suppress(PivotError):
            inverse = self._factorize_at(value, np.float32)
            error = inverse.scale * np.random.default_rng(0).standard_normal((self.size, 1))
            for _ in range(8):
                error -= inverse.solve(product(self.stiffness, error) - value * product(self.mass, error))
                if (size := column_norms(error / inverse.scale)[0]) < WIPED_OUT:
                    return self.count_below(inverse)
                if not size < self.size:  # it grows
                    break
        return None

    def _factorize_at(self, shift: float, precision: type = float) -> ShiftedInverse:
        if self._first_inverse and (self._first_inverse.shift, precision) != (shift, float):
            self._first_inverse = None
        inverse, self._first_inverse = self._first_inverse, None
        return inverse or super()._factorize_at(shift, precision)

    def _is_firmly_held(self) -> bool:
        """Whether K is definite beyond doubt, so that every motion without mass has a positive stiffness."""
        try:
            inverse = self._factorize_at(-self.near_zero)
        except PivotError:
            return False
        softest: Floats = np.random.default_rng(0).standard_normal((self.size, 1))
        for _ in range(2):
            softest = inverse.factors.solve(softest / column_norms(softest))
        if inverse.factors.negative_pivots or not column_norms(softest)[0] < 1 / FIRM:
            return False
        self._first_inverse = inverse
        return True

    @cached_property
    def metric(self) -> Sparse:
        return self.stiffness - self._definite_shift * self.mass if self._negative_masses else self.mass

    def count_below(self, inverse: ShiftedInverse) -> int:
        if not self._negative_masses:
            return super().count_below(inverse)
        pivots = inverse.factors.negative_pivots
        return self._negative_masses + (pivots if inverse.shift > self._definite_shift else -pivots)

    @cached_property
    def _definite_shift(self) -> float:
        """For an indefinite mass, a shift between the modes of negative mass and the others."""
        for shift in -self.near_zero * np.array([1e6, 1e4, 1e2, 1, -1, -1e4]):
            inverse = self.factorize(shift)
            if not inverse.factors.negative_pivots:
                return inverse.shift
        raise ComputationError(
            "the stiffness and the mass are both indefinite", "look for a negative mass or stiffness"
        )
