"""Every finite root of (A0 + s A1 + s^2 A2) u = 0 for small dense matrices, by the QZ algorithm.

QZ is accurate for roots near the unit in which s is measured. So the problem is solved in a ladder of
units, and each gives the roots of its own magnitude.
"""

import numpy as np
import scipy
import scipy.sparse as sp

from aster_lite.arrays import Floats, Values, ratio
from aster_lite.errors import ComputationError
from aster_lite.solvers.matrices import EPS, accurate_multiplier, balancing_scale, column_dots, column_norms

SPAN = 100.0  # a unit serves roots within this factor of it


def polynomial_roots(constant: Values, linear: Values, square: Values) -> tuple[Values, Values]:
    """Complex roots s (k,) by increasing modulus, and their vectors u (n, k), of unit length.

    With A2 = P Q of full rank r, and v = s Q u, the pencil of size n + r is

        [A0 0] [u]       [A1  P] [u]
        [0  I] [v]  + s  [-Q  0] [v]  = 0.

    Its infinite roots are simple, and the rank of its second matrix counts the others.
    """
    left, right = _rank_factors(square)
    finite = _finite_count(linear, square, left, right)
    roots, vectors = np.empty(0, complex), np.empty((len(constant), 0), complex)
    unit = least_unit = _least_unit(constant, linear, square)
    for _ in range(40):
        if len(roots) == finite:
            return roots, vectors / column_norms(vectors)
        found, shapes, adjoints = _roots_in_unit(constant, linear, left, right, unit)
        sizes = np.abs(found[len(roots) : finite])
        if not len(roots) and unit == least_unit:
            unit = _unit_of_lowest_root(sizes, unit)
            if unit != least_unit:
                continue
        new = slice(len(roots), len(roots) + _served(sizes, unit))
        polished = _newton_step(constant, linear, square, found[new], shapes[:, new], adjoints[:, new])
        roots, vectors = np.append(roots, polished), np.hstack([vectors, shapes[:, new]])
        if len(roots) < finite:
            unit = min(10 * abs(found[len(roots)]), 1e6 * unit)
    raise ComputationError("the QZ eigensolver did not converge", "check the masses and stiffnesses")


def _rank_factors(matrix: Values) -> tuple[Values, Values]:
    """P (n, r) and Q (r, n) with P Q = matrix, whose rank r does not depend on the unknowns' units."""
    if not matrix.any():
        return matrix[:, :0], matrix[:0]
    scale = balancing_scale(sp.csr_array(matrix))
    left, sizes, right = scipy.linalg.svd(matrix * scale * scale[:, None])
    rank = int((sizes > 1e-13 * sizes[0]).sum())
    roots = np.sqrt(sizes[:rank])
    return left[:, :rank] * roots / scale[:, None], right[:rank] * roots[:, None] / scale


def _finite_count(linear: Values, square: Values, left: Values, right: Values) -> int:
    """Two roots for each rank of A2, and one for each rank of A1 where A2 vanishes."""
    size, rank = left.shape
    if rank == size or not linear.any():
        return 2 * rank
    if not rank:
        return len(_rank_factors(linear)[1])
    scale = balancing_scale(sp.csr_array(square))
    rows = scipy.linalg.svd(left * scale[:, None])[0][:, rank:]
    columns = scipy.linalg.svd(right * scale)[2][rank:].conj().T
    linear = linear * scale * scale[:, None]
    sizes = scipy.linalg.svdvals(rows.conj().T @ linear @ columns)
    return 2 * rank + int((sizes > 1e-13 * np.abs(linear).max()).sum())


def _least_unit(constant: Values, linear: Values, square: Values) -> float:
    """The lowest frequency of one unknown with the others held; for a first-order problem, its rate."""
    for power, matrix in ((2, square), (1, linear)):
        quotients = ratio(np.abs(constant).max(axis=1, initial=0.0), np.abs(matrix).max(axis=1, initial=0.0))
        if quotients.any():
            return float(quotients[quotients > 0].min() ** (1 / power))
    return 1.0


def _unit_of_lowest_root(sizes: Floats, unit: float) -> float:
    """A smaller unit if roots lie far below this one, zeros blurred by round-off aside."""
    low = sizes[(sizes > 1e-6 * unit) & (sizes < unit / SPAN**1.5)]
    return 10 * float(low[0]) if len(low) else unit


def _served(sizes: Floats, unit: float) -> int:
    """How many of the increasing moduli are accurate. The cut falls in a wide gap, never inside a pair."""
    most = int((sizes < SPAN * unit).sum())
    if most in (0, len(sizes)):
        return most
    cuts = np.arange(max(int((sizes < SPAN * unit / 4).sum()), 1), most + 1)
    return int(cuts[np.argmin(ratio(sizes[cuts - 1], sizes[cuts]))])


def _roots_in_unit(
    constant: Values, linear: Values, left: Values, right: Values, unit: float
) -> tuple[Values, Values, Values]:
    """All roots by increasing modulus, with their right and left vectors."""
    size, rank = left.shape
    scale = balancing_scale(sp.csr_array(abs(constant) + unit * abs(linear) + unit**2 * abs(left @ right)))
    both = scale * scale[:, None]
    first = scipy.linalg.block_diag(constant * both, np.eye(rank))
    second = unit * np.block([[linear * both, left * scale[:, None]], [-right * scale, np.zeros((rank, rank))]])
    (alpha, beta), adjoints, shapes = scipy.linalg.eig(first, -second, left=True, homogeneous_eigvals=True)
    roots = np.where(beta == 0, np.inf, unit * ratio(alpha, beta))
    order = np.argsort(np.abs(roots), kind="stable")
    return roots[order], shapes[:size, order] * scale[:, None], adjoints[:size, order] * scale[:, None]


def _newton_step(
    constant: Values, linear: Values, square: Values, roots: Values, shapes: Values, adjoints: Values
) -> Values:
    """Better roots from y* (A0 + s A1 + s^2 A2) u = 0, which squares the error. Defective ones stay."""
    damping, inertia = linear @ shapes, square @ shapes
    residual = accurate_multiplier(sp.csr_array(constant))(shapes) + roots * (damping + roots * inertia)
    derivative = damping + 2 * roots * inertia
    slope = column_dots(adjoints.conj(), derivative)
    step = ratio(column_dots(adjoints.conj(), residual), slope)
    sound = np.abs(slope) > EPS**0.25 * column_dots(abs(adjoints), abs(damping) + abs(2 * roots * inertia))
    return np.where(sound & (np.abs(step) < 0.1 * np.abs(roots)), roots - step, roots)
