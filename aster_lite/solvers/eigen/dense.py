"""Every finite eigenpair of a small real symmetric pencil, each to its own relative accuracy.

LAPACK's error is relative to the largest eigenvalue, which would drown the low modes of a stiff model.
So the inverted problem M u = t (K - shift M) u, with t = 1 / (L - shift), is solved for a ladder of shifts
below the spectrum, and each rung gives the eigenvalues of its own magnitude.
"""

from contextlib import suppress

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.errors import ComputationError
from aster_lite.solvers.matrices import column_dots, inverse_root
from aster_lite.solvers.triangular import solve_lower, solve_upper

from .qz import polynomial_roots

MASSLESS = 1e-13
"""An eigenvalue of the mass matrix, scaled to a unit diagonal, that is smaller than this is zero."""

SPAN = 1e4  # a rung serves eigenvalues within this factor of its shift


def dense_modes(stiffness: Floats, mass: Floats) -> tuple[Floats, Floats]:
    """Increasing L (k,) and u (n, k) with K u = L M u and u'Mu = 1, or -1 for a mode of negative mass."""
    scale = inverse_root(mass.diagonal())
    masses = np.linalg.eigvalsh(mass * scale * scale[:, None]) if len(mass) else np.empty(0)
    zero = MASSLESS * np.abs(masses).max(initial=0.0)
    finite = int((np.abs(masses) > zero).sum())
    if not finite:
        return np.empty(0), np.empty((len(mass), 0))
    shift = _shift_below_spectrum(stiffness, mass) if masses[0] >= -zero else None
    if shift is None:
        return _indefinite_modes(stiffness, mass)
    values, vectors = _climb_ladder(stiffness, mass, shift, finite)
    order = np.argsort(values, kind="stable")
    return values[order], vectors[:, order]


def _shift_below_spectrum(stiffness: Floats, mass: Floats) -> float | None:
    """A small negative shift that makes K - shift M safely definite, if there is one."""
    both = (stiffness.diagonal() != 0) & (mass.diagonal() > 0)
    quotients = np.abs(stiffness.diagonal()[both]) / mass.diagonal()[both] if both.any() else np.ones(1)
    shift = -1e-4 * quotients.min()
    while shift > -1e12 * quotients.max():
        with suppress(np.linalg.LinAlgError):
            np.linalg.cholesky(stiffness - shift * mass, upper=True)
            return 4 * shift
        shift *= 10
    return None


def _climb_ladder(stiffness: Floats, mass: Floats, shift: float, finite: int) -> tuple[Floats, Floats]:
    values, vectors = np.empty(0), np.empty((len(mass), 0))
    for _ in range(40):
        try:
            lower = np.linalg.cholesky(stiffness - shift * mass)
            inverses, shapes = np.linalg.eigh(solve_lower(lower, solve_lower(lower, mass).T))
        except np.linalg.LinAlgError:  # round-off still hides the mass of a rigid motion
            shift *= 10
            continue
        largest = inverses[-1]
        inverses, shapes = inverses[::-1][len(values) : finite], shapes[:, ::-1][:, len(values) : finite]
        if count := _served(inverses, largest):
            # A step of inverse iteration clears the stiff components, which K would magnify.
            shapes = solve_upper(lower.T, shapes[:, :count])
            shapes = solve_upper(lower.T, solve_lower(lower, mass @ shapes))
            for _ in range(2):
                shapes -= vectors @ (vectors.T @ (mass @ shapes))
            shapes = orthonormalized(shapes, mass @ shapes)
            vectors = np.hstack([vectors, shapes])
            values = np.append(values, column_dots(shapes, stiffness @ shapes))
        if len(values) == finite:
            return values, vectors
        shift = -min(100 / max(inverses[count], 1e-12 * largest), 1e12 / largest)
    raise ComputationError("the dense eigensolver did not converge", "check the masses and stiffnesses")


def _served(inverses: Floats, largest: float) -> int:
    """How many of the decreasing t are accurate. The cut falls in a wide gap, never inside a cluster."""
    most = int((inverses > largest / SPAN).sum())
    if most in (0, len(inverses)):
        return most
    cuts = np.arange(max(int((inverses > 10 * largest / SPAN).sum()), 1), most + 1)
    return int(cuts[np.argmin(inverses[cuts] / inverses[cuts - 1])])


def orthonormalized(vectors: Floats, weighted: Floats) -> Floats:
    """Gram-Schmidt from the left on nearly orthogonal columns U (n, k), given ``weighted`` = M U."""
    triangle = np.linalg.cholesky(vectors.T @ weighted)
    return vectors @ solve_lower(triangle, np.eye(len(triangle))).T


def _indefinite_modes(stiffness: Floats, mass: Floats) -> tuple[Floats, Floats]:
    """The pencil has no definite shift below its spectrum: solve it as if it were not symmetric."""
    roots, shapes = polynomial_roots(stiffness, -mass, np.zeros_like(mass))
    if (np.abs(roots.imag) > 1e-7 * np.abs(roots)).any():
        raise ComputationError(
            "the stiffness and the mass are both indefinite, and some eigenvalues are complex",
            "look for a negative mass or stiffness, or ask for complex modes",
        )
    order = np.argsort(roots.real)
    # Round-off may turn a double root into a conjugate pair, whose plane this spans too.
    values, vectors = roots.real[order], (shapes.real + shapes.imag)[:, order]
    starts = np.flatnonzero(np.diff(values) > 1e-7 * np.abs(values[1:])) + 1
    for multiple in np.split(vectors, starts, axis=1):
        masses, axes = np.linalg.eigh(multiple.T @ mass @ multiple)
        multiple[:] = multiple @ (axes / np.sqrt(np.abs(masses)))
    gram = vectors.T @ mass @ vectors
    lower = np.abs(values)[:, None] < np.abs(values)
    return values, vectors - vectors @ (gram * lower / gram.diagonal()[:, None])
