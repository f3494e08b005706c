"""Names for the kinds of arrays that the package passes around, and a division that they all need."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating]
"""Real values."""

Complexes: TypeAlias = NDArray[np.complexfloating]
"""Complex values."""

Values: TypeAlias = NDArray[np.floating | Any]
"""Real or complex values. Only the run knows which, so they pass for reals, but never for indices or for a mask."""

Indices: TypeAlias = NDArray[np.integer]
"""Integers that count from zero."""

Mask: TypeAlias = NDArray[np.bool_]
"""Booleans."""

Scalar = TypeVar("Scalar", bound=np.generic)
"""The type of the items in a function that only moves them about."""

Sparse: TypeAlias = Any
"""A SciPy sparse array, in CSR form unless a docstring says otherwise."""


def ratio(numerator: Values, denominator: Values) -> Values:
    """The quotient, or 0 where the denominator is 0."""
    zeros = np.zeros(np.broadcast(numerator, denominator).shape, np.result_type(numerator, denominator, 1.0))
    return np.divide(numerator, denominator, out=zeros, where=denominator != 0)
