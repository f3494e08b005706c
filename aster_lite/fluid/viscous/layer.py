"""The boundary layer of a small motion exp(s t).

A perfect fluid slips along a wall. A viscous one sticks to it, through a layer of complex depth d = sqrt(nu / s).
If that is thin, it adds the mass rho d D, with D the integral over the wall of the square of the slip. For a motion at
omega, d = (1 - i) delta / 2 with delta = sqrt(2 nu / omega): its real part is mass, and its imaginary part damping.
"""

from collections.abc import Callable

import numpy as np

from aster_lite.arrays import Complexes, Floats, Values
from aster_lite.frozen import frozen


def thin(depths: Complexes) -> Complexes:
    return depths


@frozen(eq=False)
class Layer:
    """It adds the complex mass ``matrix`` times ``law`` of the depths d. ``matrix`` is (modes, modes)."""

    viscosity: float
    matrix: Floats
    law: Callable[[Complexes], Values] = thin

    def factors(self, rates: Complexes) -> Values:
        """For motions exp(s t) at those complex ``rates``."""
        return self.law(np.sqrt(self.viscosity / rates))


@frozen(eq=False)
class Layers:
    """Those of one fluid. Where they are taken as thin, the damping is too low by about delta / ``length``.

    That length is the gap or the size that is known of the walls. It is also estimated from the flow of each mode, by
    ``flow_squares``, (modes,): the integral over the walls of rho times the square of the fluid's motion along them.
    """

    parts: list[Layer]
    length: float = np.inf
    flow_squares: Floats | None = None


def products(weights: Floats, vectors: Floats) -> Floats:
    """(k, k): the sum of ``weights``, (...), times the dot products of ``vectors``, (..., axes, k)."""
    count = vectors.shape[-1]
    return (weights[..., None, None] * vectors).reshape(-1, count).T @ vectors.reshape(-1, count)


def along_wall(vectors: Floats, normals: Floats) -> Floats:
    """The tangential part of ``vectors``, (..., axes, k), for ``normals``, (..., axes)."""
    return vectors - normals[..., None] * (normals[..., None, :] @ vectors)
