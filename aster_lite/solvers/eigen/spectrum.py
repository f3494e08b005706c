"""What an eigensolver is asked for, and what it returns. Values are eigenvalues L = omega^2."""

from collections.abc import Sequence
from dataclasses import field
from typing import TypeAlias

import numpy as np

from aster_lite.arrays import Floats, Indices, Values
from aster_lite.frozen import frozen

BOUND_TOLERANCE = 1e-9
"""An eigenvalue this close to a bound, relatively, is on it."""


@frozen
class Smallest:
    """The ``count`` eigenvalues of least modulus."""

    count: int


@frozen
class Largest:
    """The ``count`` last eigenvalues: the highest if they are real, else those of greatest modulus."""

    count: int


@frozen
class Nearest:
    """The ``count`` eigenvalues nearest to ``target``."""

    target: complex
    count: int


@frozen
class Band:
    """The eigenvalues from ``low`` to ``high``, both included."""

    low: float
    high: float


@frozen
class NearEach:
    """The eigenvalue nearest to each target. One that several targets share is returned once."""

    targets: Sequence[complex]


@frozen
class Everything:
    """All the finite eigenvalues."""


Selection: TypeAlias = Smallest | Largest | Nearest | Band | NearEach | Everything


@frozen
class Spectrum:
    """k eigenpairs of a problem with n unknowns."""

    values: Values  # (k,)
    vectors: Values  # (n, k)
    ranks: Indices  # (k,), from 1: in the whole spectrum for real modes, in this list for complex ones
    residuals: Floats  # (k,) |K u - L M u| / |K u|, less what round-off explains
    missed: int = 0  # eigenvalues that the Sturm count finds in the range, and that are not here
    real_roots: Floats = field(default_factory=lambda: np.empty(0))  # of a damped problem, increasing


def select(values: Values, selection: Selection) -> Indices:
    """The increasing positions in ``values`` of those that ``selection`` asks for."""
    match selection:
        case Smallest(count):
            return _least(np.abs(values), count)
        case Largest(count):
            return _least(-np.abs(values) if np.iscomplexobj(values) else -values, count)
        case Nearest(target, count):
            return _least(np.abs(values - target), count)
        case NearEach(targets):
            nearest = [_least(np.abs(values - target), 1) for target in targets]
            return np.unique(np.concatenate([np.empty(0, int), *nearest]))
        case Band(low, high):
            slack = BOUND_TOLERANCE * np.abs(values)
            return np.flatnonzero((values.real + slack >= low) & (values.real - slack <= high))
        case Everything():
            return np.arange(len(values))


def _least(keys: Floats, count: int) -> Indices:
    return np.sort(np.argsort(keys, kind="stable")[: max(count, 0)])
