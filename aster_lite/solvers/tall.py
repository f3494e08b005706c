"""Dense products with a basis of long vectors, which is stored by rows: (vectors, n).

They are bound by the speed of the memory, so the cores share them in pieces that stay in the cache.
"""

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.threads import even_slices, in_parallel

PIECE = 250_000  # terms of a basis


def components(basis: Floats, block: Floats) -> Floats:
    """``basis @ block``: (vectors, k), for a ``block`` (n, k)."""
    return np.sum(in_parallel(lambda part: basis[:, part] @ block[part], _pieces(basis)), axis=0)


def combinations(basis: Floats, weights: Floats) -> Floats:
    """``basis.T @ weights``: (n, k), for ``weights`` (vectors, k)."""
    block = np.zeros((basis.shape[1], weights.shape[1]))
    add_combinations(block, basis, weights)
    return block


def add_combinations(block: Floats, basis: Floats, weights: Floats) -> None:
    """Add ``basis.T @ weights`` to ``block``."""

    def add(part: slice) -> None:
        block[part] += (weights.T @ basis[:, part]).T  # BLAS is twice as fast this way round

    if basis.size:
        in_parallel(add, _pieces(basis))


def _pieces(basis: Floats) -> list[slice]:
    return even_slices(basis.shape[1], basis.size // PIECE)
