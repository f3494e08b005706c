"""Plane potential flow round parallel circles, by a series of multipoles at their centres (Chen, 1975).

Circle j has the complex centre c, the radius a and the velocity U. The potential is the real part of the sum of
A[j, n] (a / (z - c))^n. Expanding the terms of the others about circle i, at d = c[i] - c[j], gives

    A[i, m] - conj(sum of T A[j, n]) = -a[i] U[i] if m = 1, else 0
    T = (-1)^m binomial(m + n - 1, m) (a[i] / d)^m (a[j] / d)^n

For the real and imaginary parts of sqrt(n) A, this system is symmetric and positive definite. Matrices on the
velocities have those along x first, then those along y.
"""

from functools import cached_property
from math import comb, sqrt

import numpy as np
import scipy.linalg

from aster_lite.arrays import Complexes, Floats, Indices
from aster_lite.frozen import frozen

SMALL_SYSTEM = 1500  # unknowns. A larger one is solved in single precision, and to the looser tolerance
TOLERANCES = 1e-7, 2e-4
HIGHEST_ORDER = 60
MOST_UNKNOWNS = 20_000


@frozen(eq=False)
class Circles:
    """``centres`` are complex. The circles do not overlap."""

    centres: Complexes
    radii: Floats

    def __len__(self) -> int:
        return len(self.radii)

    @cached_property
    def gaps(self) -> Floats:
        """(circles,): from each to the nearest."""
        return (self._distances() - self.radii).min(axis=1) - self.radii

    @cached_property
    def order(self) -> int:
        errors = self._errors(np.arange(1, HIGHEST_ORDER))
        ideal, enough = (1 + int(np.sum(errors > tolerance)) for tolerance in TOLERANCES)
        cheap, affordable = (size // (2 * len(self)) for size in (SMALL_SYSTEM, MOST_UNKNOWNS))
        return min(ideal, max(cheap, enough), affordable)

    @property
    def error(self) -> float:
        """An estimate of what the higher orders would change in the mass, relatively."""
        return float(self._errors(np.array(self.order)))

    def added_mass(self) -> Floats:
        """(2 circles, 2 circles), for a unit density and length."""
        count, radii = 2 * len(self), np.tile(self.radii, 2)
        corner = np.array(self._factor()[-count:, -count:], dtype=float)  # the dipoles come last
        dipoles = scipy.linalg.cho_solve((corner, True), np.eye(count), check_finite=False)
        return np.pi * np.outer(radii, radii) * (dipoles + dipoles.T - np.eye(count))

    def slip(self) -> Floats:
        """(2 circles, 2 circles): the integral over the walls of the square of the fluid's slip along them."""
        factor, count, radii = self._factor(), 2 * len(self), np.tile(self.radii, 2)
        loads = np.zeros((len(factor), count), factor.dtype)
        loads[-count:] = np.diag(radii)
        terms = scipy.linalg.cho_solve((factor, True), loads, check_finite=False)
        terms *= np.sqrt(4 * np.pi * np.outer(np.arange(self.order, 0, -1), 1 / radii)).reshape(-1, 1)
        return np.asarray(terms.T @ terms, dtype=float)

    def _distances(self) -> Floats:
        return np.abs(self.centres[:, None] - self.centres) + np.diag(np.full(len(self), np.inf))

    @cached_property
    def _decay(self) -> float:
        """From one order to the next: how far from a centre the images of its neighbour gather, over the radius."""
        distances, own = self._distances(), self.radii[:, None]
        cosh = (distances + (own**2 - self.radii**2) / distances) / (2 * own)
        return float(np.exp(-np.arccosh(max(cosh.min(), 1.0))))

    def _errors(self, orders: Indices) -> Floats:
        return 0.4 * np.minimum(self._decay ** (2 * orders), 1 / orders)

    def _factor(self) -> Floats:
        """Cholesky's lower factor. Its unknowns are by falling order, then real and imaginary, then by circle."""
        count, order = len(self), self.order
        size = 2 * count * order
        offsets = self.centres[:, None] - self.centres + np.eye(count)
        own, other = (radii / offsets * (1 - np.eye(count)) for radii in (-self.radii[:, None], self.radii))
        system = np.zeros((order, 2, count, order, 2, count), float if size <= SMALL_SYSTEM else np.float32)
        for m in range(1, order + 1):
            powers = own**m
            for n in range(1, m + 1):
                powers = powers * other
                terms = sqrt(m / n) * comb(m + n - 1, m) * powers
                terms[np.abs(terms) < 1e-12] = 0  # their products would be subnormal, and slow
                block = system[order - m, :, :, order - n]
                block[0, :, 0], block[1, :, 1] = -terms.real, terms.real
                block[0, :, 1] = block[1, :, 0] = terms.imag
        matrix = system.reshape(size, size)
        matrix[np.diag_indices(size)] += 1
        return scipy.linalg.cho_factor(matrix.T, lower=True, overwrite_a=True, check_finite=False)[0]
