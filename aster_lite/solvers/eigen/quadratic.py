"""Complex modes: damped, gyroscopic, hysteretic or unsymmetric problems."""

from collections.abc import Sequence

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Indices, Mask, Sparse, Values
from aster_lite.errors import UnsupportedError
from aster_lite.solvers.blas import serial_blas
from aster_lite.solvers.matrices import EPS, canonical, column_dots, mode_residuals, moduli, quadratic_forms

from .arnoldi import ArnoldiError, Neighbourhood
from .pencil import diagonal_quotients, require_regular
from .proportional import proportional_roots, rayleigh_coefficients
from .qz import polynomial_roots
from .spectrum import Band, Nearest, Selection, Smallest, Spectrum, select

DENSE_SIZE = 120
DENSE_LIMIT = 1500  # QZ takes minutes beyond this
REAL_ROOT = 1e-7  # round-off splits a double real root by about this share of it
RESIDUAL = 1e-9  # at the first shift; each later one is allowed ten times more


@serial_blas()
def complex_modes(stiffness: Sparse, mass: Sparse, damping: Sparse | None, selection: Selection) -> Spectrum:
    """The selected modes, with vectors of unit length. The matrices may be complex, unsymmetric or singular.

    Without ``damping``, K u = L M u and the values are L, by increasing real part.

    With it, (s^2 M + s C + K) u = 0 and the values are the roots with Im s > 0, by increasing Im s.
    Targets are then values of s, and a band bounds (Im s)^2. Real roots are in ``real_roots``, where
    those of rigid motions are exactly 0. For a large problem it holds only the real roots that are as
    near to the target as the modes are.
    """
    stiffness, mass = canonical(stiffness), canonical(mass)
    coefficients = [stiffness, -mass] if damping is None else [stiffness, canonical(damping), mass]
    require_regular(stiffness, mass if damping is None else mass + _as_mass(*coefficients))
    roots, vectors, method = _solve(coefficients, selection)
    chosen = _choose(coefficients, roots, selection)
    journal.note(f"Eigensolver: {method}, {stiffness.shape[0]} unknowns, {len(chosen)} complex modes")
    values, vectors = roots[chosen], vectors[:, chosen]
    residuals = mode_residuals(coefficients, values, vectors)
    real_roots = np.empty(0) if damping is None else np.sort(roots[_is_real(roots)].real)
    return Spectrum(values, vectors, np.arange(1, len(chosen) + 1), residuals, real_roots=real_roots)


def _as_mass(stiffness: Sparse, damping: Sparse, mass: Sparse) -> Sparse:
    """C over a typical frequency: a dashpot also gives a motion its equation."""
    return damping / np.sqrt(np.median(diagonal_quotients(stiffness, mass)))


def _solve(coefficients: Sequence[Sparse], selection: Selection) -> tuple[Values, Values, str]:
    size = coefficients[0].shape[0]
    if isinstance(selection, Smallest):
        selection = Nearest(0.0, selection.count)
    if size > DENSE_SIZE and isinstance(selection, Nearest) and 6 * selection.count < size:
        if found := _roots_if_proportional(coefficients, selection):
            return found
        try:
            return _roots_near(coefficients, selection)
        except ArnoldiError:
            if size > DENSE_LIMIT:
                raise
    if size > DENSE_LIMIT:
        raise UnsupportedError(
            f"this choice of complex modes needs the whole spectrum, which is limited to {DENSE_LIMIT} "
            f"unknowns; there are {size}",
            "ask for a few of the lowest modes or of those near a frequency, or project on real modes first",
        )
    constant, linear, square = [*(term.toarray() for term in coefficients), np.zeros((size, size))][:3]
    roots, vectors = polynomial_roots(constant, linear, square)
    return _zero_if_rigid(coefficients, roots, vectors), vectors, "QZ"


def _roots_if_proportional(coefficients: Sequence[Sparse], selection: Nearest) -> tuple[Values, Values, str] | None:
    factors = rayleigh_coefficients(*coefficients) if len(coefficients) == 3 else None
    if factors is None:
        return None
    found, vectors = proportional_roots(coefficients[0], coefficients[2], *factors, selection)
    roots = _zero_if_rigid(coefficients, found, vectors)
    chosen = _choose(coefficients, roots, selection)
    if (mode_residuals(coefficients, roots[chosen], vectors[:, chosen]) > 100 * RESIDUAL).any():
        return None
    return roots, vectors, "real modes under Rayleigh's damping"


def _roots_near(coefficients: Sequence[Sparse], selection: Nearest) -> tuple[Values, Values, str]:
    """Every root out to the last mode wanted."""
    masses = np.count_nonzero(moduli(coefficients[-1]).sum(axis=1))
    target, count = complex(selection.target), max(min(selection.count, int(masses)), 1)
    degree = len(coefficients) - 1
    # A first look tells how far the roots are. A shift much nearer to one of them would blur the others.
    floor = float(1e-10 * np.quantile(diagonal_quotients(coefficients[0], coefficients[-1]), 0.25))
    offset = max(floor ** (1 / degree), 1e-3 * abs(target))
    reach = offset
    for attempt in range(4):
        around = Neighbourhood(coefficients, target + (-1) ** degree * offset, abs(target) + reach)
        roots, vectors = _explore(around, coefficients, target, count)
        chosen = _choose(coefficients, roots, selection)
        residuals = mode_residuals(coefficients, roots[chosen], vectors[:, chosen])
        if (residuals <= RESIDUAL * 10**attempt).all():
            return roots, vectors, f"shift-invert Arnoldi, {around.solves} solves"
        reach = float(np.abs(roots[chosen] - target).max())
        offset = min(max(3 * offset, reach / 30), reach / 3, 1e4 * offset)
    raise ArnoldiError(
        f"the Arnoldi eigensolver reached a residual of only {residuals.max():.1e}",
        "ask for fewer modes, or for those near a frequency",
    )


def _explore(
    around: Neighbourhood, coefficients: Sequence[Sparse], target: complex, count: int
) -> tuple[Values, Values]:
    """All the roots, with their vectors, of a disc about ``target`` that holds ``count`` modes."""
    roots_per_mode = 2 if len(coefficients) == 3 and not target.imag else 1
    around.extend(roots_per_mode * count + 2)
    for _ in range(30):
        roots, vectors = around.roots()
        roots = _zero_if_rigid(coefficients, roots, vectors)
        distances = np.abs(roots[_choose(coefficients, roots, Nearest(target, count))] - target)
        complete = around.extend(roots_per_mode * (count - len(distances)) + 4) - abs(around.shift - target)
        if len(distances) == count and distances.max() <= complete * (1 + 1e-9):
            inside = np.abs(roots - target) <= max(min(complete, 2 * distances.max()), distances.max())
            return roots[inside], vectors[:, inside]
    raise ArnoldiError(
        f"only {len(distances)} of the {count} complex modes were found among {len(roots)} roots",
        "ask for fewer modes, or for those near a frequency",
    )


def _zero_if_rigid(coefficients: Sequence[Sparse], roots: Values, vectors: Values) -> Values:
    """Set to 0 the damped roots whose forces are within the round-off of K u.

    Round-off splits the double root of a rigid motion, and half of it would pass for a divergence.
    """
    if len(coefficients) < 3:
        return roots
    stiffness, damping, mass = coefficients
    damper, inertia = (np.abs(column_dots(vectors.conj(), term @ vectors)) for term in (damping, mass))
    noise = 8 * EPS * quadratic_forms(stiffness, vectors, of_moduli=True)
    return np.where(np.abs(roots) * (damper + np.abs(roots) * inertia) <= noise, 0, roots)


def _is_real(roots: Values) -> Mask:
    return np.abs(roots.imag) <= REAL_ROOT * np.abs(roots)


def _choose(coefficients: Sequence[Sparse], roots: Values, selection: Selection) -> Indices:
    """The positions of the selected modes among the roots, in the order of the result."""
    if len(coefficients) < 3:
        chosen = select(roots, selection)
        return chosen[np.argsort(roots[chosen], kind="stable")]
    modes = np.flatnonzero((roots.imag > 0) & ~_is_real(roots))
    chosen = modes[select(roots[modes].imag ** 2 if isinstance(selection, Band) else roots[modes], selection)]
    return chosen[np.argsort(roots[chosen].imag, kind="stable")]
