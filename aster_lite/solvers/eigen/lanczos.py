"""Block Lanczos iteration on (K - shift M)^-1 M, whose eigenvalues are t = 1 / (L - shift).

A block of vectors costs little more than one in the triangular solves, and finds multiple eigenvalues.
The basis is fully reorthogonalised in the pencil's metric. It is not restarted: when it is full, a
better shift does more good than more steps.
"""

import numpy as np

from aster_lite.arrays import Floats, Mask, Sparse, ratio
from aster_lite.frozen import frozen
from aster_lite.solvers.matrices import EPS, column_dots, column_norms, product
from aster_lite.solvers.tall import add_combinations, combinations, components

from .dense import orthonormalized
from .pencil import Pencil, ShiftedInverse

BLOCK = 8
TOLERANCE = 1e-8
SPAN = 1e4  # values of t this far below the largest are spoilt by its round-off


@frozen
class LanczosResult:
    vectors: Floats  # (n, k) converged modes, orthonormal in the metric
    estimates: Floats  # rough eigenvalues of the next modes, nearest to the shift first
    steps: int
    shift_too_close: bool  # modes very near the shift hid the others, which another run will find


def nearest_modes(
    pencil: Pencil, inverse: ShiftedInverse, wanted: int, known: Floats, random: np.random.Generator
) -> LanczosResult:
    """Seek the ``wanted`` modes nearest to the shift, apart from the ``known`` ones (n, m)."""
    capacity = 4 * wanted + 16 * BLOCK
    room = pencil.capped(known.shape[1] + capacity + 2 * BLOCK) - known.shape[1]
    capacity = min(capacity, room)
    basis = np.empty((capacity + BLOCK, pencil.size))  # by rows, so that unused memory is never touched
    projection = np.zeros((capacity + BLOCK, capacity + BLOCK))
    recent: list[Floats] = []  # the metric times the last two blocks

    def advance(inertia: Floats, used: int) -> tuple[Floats, Floats, Floats]:
        """From M V of the last block: the next block, M times it, and the coefficients of the recurrence."""
        block, weighted, terms = _orthonormal_rest(inverse.solve(inertia), pencil.metric, known, basis[:used], recent)
        recent[:] = [*recent[-1:], weighted[:, : room - used]]
        inertia = weighted if pencil.metric is pencil.mass else product(pencil.mass, block)
        return block[:, : room - used], inertia[:, : room - used], terms

    weights = np.abs(pencil.metric.diagonal())[:, None]
    start = ratio(random.standard_normal((pencil.size, min(BLOCK, room))), np.sqrt(weights))
    start -= known @ (known.T @ (pencil.metric @ start))
    block, inertia, _ = advance(product(pencil.mass, start), 0)
    used = steps = next_check = 0
    while True:
        last = slice(used, used + block.shape[1])
        basis[last], used, steps = block.T, last.stop, steps + 1
        block, inertia, coefficients = advance(inertia, used)
        projection[:used, last], coupling = coefficients[:used], coefficients[used:]
        full = used >= capacity or not block.shape[1]
        if used < next_check and not full:
            continue
        next_check = used + used**3 // (60 * BLOCK * pencil.size)  # the check must not outweigh the steps
        inverses, mixes = np.linalg.eigh(projection[:used, :used], UPLO="U")
        order = np.argsort(-np.abs(inverses))
        inverses, mixes = inverses[order], mixes[:, order]
        remainders = coupling[: block.shape[1]] @ mixes[last]
        # The residual is judged against L, which may be much nearer to zero than to the shift.
        shares = np.abs(1 + inverse.shift * inverses)  # |L| / |L - shift|
        tolerance = TOLERANCE * np.clip(shares, 1 / SPAN, 1)
        visible = np.abs(inverses) * SPAN > np.abs(inverses[:1])
        converged = visible & (column_norms(remainders) <= tolerance * np.abs(inverses))
        shift_too_close = not visible[:wanted].all()
        if not (full or ((used >= wanted or shift_too_close) and (converged == visible)[:wanted].all())):
            continue
        # The metric hardly sees the forces on light unknowns: measure the residual forces themselves.
        vectors = combinations(basis[:used], mixes[:, converged])
        lags = remainders[:, converged] / inverses[converged]
        forces = np.sqrt(np.abs(column_dots(lags, (inertia.T @ inertia) @ lags)))
        balanced = forces <= 3 * tolerance[converged] * column_norms(product(pencil.mass, vectors))
        converged[converged] = balanced
        if full or (converged == visible)[:wanted].all():
            break
    basis = np.empty((0, pencil.size))  # its room is needed now
    vectors = vectors.compress(balanced, axis=1)
    if abs(inverse.shift) > SPAN * pencil.near_zero:  # modes far below the shift need one of their own
        vectors = vectors.compress(shares[converged] * SPAN > 1, axis=1)
        converged &= shares * SPAN > 1
    estimates = inverse.shift + 1 / inverses[visible & ~converged]
    # The recurrence tells what one more inverse iteration would give, unless round-off has had a hand in it.
    add_combinations(vectors, block.T, remainders[:, converged] / inverses[converged])
    impure = _are_impure(pencil, vectors, inverse.shift + 1 / inverses[converged])
    return LanczosResult(purified(pencil, inverse, vectors, known, impure), estimates, steps, shift_too_close)


def _are_impure(pencil: Pencil, vectors: Floats, values: Floats) -> Mask:
    """(k,): whether K u - L M u is more than a converged mode and its round-off would leave."""
    inertia = product(pencil.mass, vectors) * values
    round_off = 30 * EPS * column_norms(pencil.stiffness.diagonal()[:, None] * vectors)
    imbalance = column_norms(product(pencil.stiffness, vectors) - inertia)
    return ~(imbalance <= TOLERANCE * column_norms(inertia) + round_off)


def purified(
    pencil: Pencil, inverse: ShiftedInverse, vectors: Floats, known: Floats, impure: Mask | slice = slice(None)
) -> Floats:
    """One more inverse iteration on the ``impure`` ones, in place.

    It clears stiff and massless components, which the metric cannot see.
    """
    if not vectors.size:
        return vectors
    if (chosen := vectors[:, impure]).size:
        vectors[:, impure] = inverse.solve(product(pencil.mass, chosen))
    if known.size:
        vectors -= known @ (known.T @ product(pencil.metric, vectors))
    return orthonormalized(vectors, product(pencil.metric, vectors))


def _orthonormal_rest(
    block: Floats, metric: Sparse, known: Floats, basis: Floats, recent: list[Floats]
) -> tuple[Floats, Floats, Floats]:
    """Q orthonormal to ``known`` and ``basis``, metric @ Q, and C with block = [basis' Q] C, modulo ``known``.

    ``basis`` is by rows, and ``recent`` holds the metric times its last blocks, which in exact arithmetic are the only
    ones that matter. Directions of which only round-off is left are dropped.
    """
    along = np.zeros((len(basis), block.shape[1]))
    across = np.eye(block.shape[1])
    if recent:
        overlap: Floats = np.vstack([each.T @ block for each in recent])
        along[-len(overlap) :] = overlap
        add_combinations(block, basis[-len(overlap) :], -overlap)
    weighted = product(metric, block)
    longest = np.sqrt((np.abs(column_dots(block, weighted)) + column_dots(along, along)).max(initial=0.0))
    for _ in range(6):
        overlap, held = components(basis, weighted), known.T @ weighted
        add_combinations(block, basis, -overlap)
        if known.size:
            block -= known @ held
        along += overlap @ across
        weighted = product(metric, block)
        gram = block.T @ weighted
        # Directions that this sweep cannot resolve are magnified, for the next one to judge.
        squares, axes = np.linalg.eigh(gram)
        lengths = np.sqrt(np.maximum(squares, 1e-14 * np.abs(squares).max(initial=0.0)))
        across = (axes * lengths).T @ across
        kept = np.linalg.norm(across, axis=1) > 1e-14 * longest
        rotation, across = axes[:, kept] / lengths[kept], across[kept]
        block, weighted = block @ rotation, weighted @ rotation
        # One sweep is enough if it took little away, and if the rotation does not magnify its round-off.
        taken = np.square(np.vstack([overlap, held]) @ rotation).sum()
        if taken < 1 and (squares[kept] > 1e-3 * squares.max(initial=0.0)).all():
            break
    return block, weighted, np.vstack([along, across])
