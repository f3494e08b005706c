"""The libraries that factorise: LAPACK for small matrices, rslab for large ones, SuperLU when rslab fails.

Nothing is scaled or checked here.
"""

import os
from collections.abc import Callable
from functools import partial

import numpy as np
import rslab
import scipy
import scipy.sparse as sp

from aster_lite.arrays import Sparse, Values
from aster_lite.errors import ComputationError
from aster_lite.frozen import frozen
from aster_lite.journal import note
from aster_lite.solvers.matrices import upper_triangle
from aster_lite.solvers.memory import require_memory
from aster_lite.threads import free_cores

TINY = 40  # unknowns: NumPy factorises these anew at each solve, which spares the import of scipy.linalg
LARGE = 50_000  # terms of a matrix that is worth threads, and a look at the free memory
COSTLY = 1e10  # operations of a factorisation
# Wider tiles and narrower panels than rslab's own, which save a quarter of the time on solids.
KERNELS = {"cmod_tile_max": 1024, "par_gemm": 10**8, "par_cdiv": 10**8, "panel_nb": 32, "trailing_block": 8}


_rslab_process: int | None = None
"""The first to use rslab. Its threads do not survive a fork, and a child that called it would wait for ever."""


def _may_use_rslab() -> bool:
    global _rslab_process
    _rslab_process = _rslab_process or os.getpid()
    return _rslab_process == os.getpid()


class PivotError(Exception):
    """A factorisation met a zero pivot."""


@frozen
class Factors:
    """``solve`` maps (n, k) to (n, k), in the matrix's type. Only L D L' counts its negative pivots."""

    name: str
    solve: Callable[[Values], Values]
    negative_pivots: int = 0


def dense_factors(matrix: Sparse) -> Factors:
    dense = matrix.toarray()
    if len(dense) <= TINY:
        if not np.linalg.slogdet(dense).sign:
            raise PivotError
        return Factors("dense LU", partial(np.linalg.solve, dense))
    factors, pivots, zero_pivot = scipy.linalg.get_lapack_funcs("getrf", (dense,))(dense)
    if zero_pivot:
        raise PivotError
    return Factors("dense LU", partial(scipy.linalg.lu_solve, (factors, pivots), check_finite=False))


def pivoted_factors(matrix: Sparse) -> Factors:
    """Slower than `Analysis`, but free to take its pivots anywhere in a column."""
    from scipy.sparse.linalg import splu

    try:
        return Factors("sparse LU (SuperLU)", splu(sp.csc_array(matrix)).solve)
    except RuntimeError as error:
        raise PivotError from error


def _factors_after_fork(matrix: Sparse, symmetric: bool) -> Factors:
    """With pivots on the diagonal alone, the signs of SuperLU's are those of L D L'."""
    from scipy.sparse.linalg import splu

    if not symmetric:
        return pivoted_factors(matrix)
    whole = sp.csc_array(sp.triu(matrix) + sp.triu(matrix, 1).T)
    try:
        factors = splu(whole, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError as error:
        raise PivotError from error
    if not np.array_equal(factors.perm_r, factors.perm_c):
        raise PivotError
    return Factors("sparse LU (SuperLU)", factors.solve, int(np.sum(factors.U.diagonal().real < 0)))


def rough_operations(matrix: Sparse) -> float:
    """Those of factorising a symmetric ``matrix`` in the order of minimum fill, which is quick to find."""
    if not _may_use_rslab():
        return np.inf
    return float(rslab.analyze(upper_triangle(matrix).T, path="ldlt", ordering="amf").estimate_memory()["factor_flops"])


class Analysis:
    """The ordering and elimination tree of a pattern, good for any values on it.

    Of a symmetric matrix only the upper triangle is read, and the other may be absent.
    """

    def __init__(self, matrix: Sparse, *, symmetric: bool) -> None:
        self.symmetric = symmetric
        self._indptr, self._indices = matrix.indptr, matrix.indices
        if not _may_use_rslab():
            note("This process was forked after a study, so it takes a slower solver. Start processes by 'spawn'.")
            return
        pattern = self._by_columns(matrix)
        if symmetric:  # its values play no part
            pattern.data = np.ones(pattern.nnz, np.float32)
        # On a large solid, nested dissection always wins. Otherwise it is tried only if the factors would be costly:
        # on flat shells it can take longer than they do. Its best rival is minimum fill. A small matrix needs no race.
        is_solid = pattern.nnz > max(2_000_000, (20 if symmetric else 40) * pattern.shape[0])
        self._symbolic = rslab.analyze(
            pattern,
            path="ldlt" if symmetric else "lu",
            ordering="metis" if is_solid else "auto" if matrix.nnz > LARGE else "amd",
            race_candidates=["amf"],
            race_nd_min_work=int(2 * COSTLY),
            race_assumed_workers=1,
            race_eager_nd_min_nnz=2**62,
            nd_move_limit=500,  # separators improve no further after some hundreds of fruitless moves
        )

    @property
    def is_costly(self) -> bool:
        """Whether a factorisation takes seconds, and as long as very many solves."""
        if not _may_use_rslab():
            return False
        operations = self._symbolic.estimate_memory()["factor_flops"]
        return bool(operations > max(COSTLY, 500 * self._symbolic.factor_nnz))

    def fits(self, matrix: Sparse, *, symmetric: bool) -> bool:
        return (
            symmetric == self.symmetric
            and np.array_equal(matrix.indptr, self._indptr)
            and np.array_equal(matrix.indices, self._indices)
        )

    def factors(self, matrix: Sparse) -> Factors:
        if not _may_use_rslab():
            return _factors_after_fork(matrix, self.symmetric)
        values = self._by_columns(matrix).data
        threads = free_cores() if len(values) > LARGE else 1
        if len(values) > LARGE:
            plan = self._symbolic.memory_plan(values.dtype.name, threads=threads)
            require_memory(plan["peak_bytes"] - plan["analysis_bytes"], f"factorising {matrix.shape[0]} unknowns")
        try:
            factors = self._symbolic.factor(values, threads=threads, cmod_tiles=2 * threads, **KERNELS)
        except RuntimeError as error:
            raise PivotError from error

        dtype = values.dtype  # named apart, so that ``solve`` does not keep the values alive

        def solve(loads: Values) -> Values:
            if not _may_use_rslab():
                raise ComputationError("these factors were made before a fork", "start processes by 'spawn'")
            return factors.solve_many(np.ascontiguousarray(loads, dtype=dtype))

        if self.symmetric:
            return Factors("sparse LDLT (rslab)", solve, factors.inertia[1])
        return Factors("sparse LU (rslab)", solve)

    def _by_columns(self, matrix: Sparse) -> Sparse:
        return upper_triangle(matrix).T if self.symmetric else matrix.tocsc()
