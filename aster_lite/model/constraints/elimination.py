"""Solving linear relations for some of their unknowns.

Relations are the ``rows`` of [A, -I], which vanish on [u, values]; ``size`` is the length of u. Each step
solves some of them and gives a square substitution matrix, which replaces the unknowns solved for and
keeps all else. Short relations go by sparse Gaussian elimination, thousands of pivots at a time. Long
ones that share all their unknowns go by dense QR.
"""

import numpy as np
import scipy
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Sparse

# The smallest pivot, beside the largest coefficient of its relation.
PRIVATE_PIVOT = 0.01  # on an unknown that no other relation holds
SHARED_PIVOT = 0.25
SHORT = 24  # terms
RANK_TOLERANCE = 1e-10  # what is left of a relation that repeats others
ROUND_OFF = 1e-14


def eliminate(matrix: Sparse) -> tuple[list[Sparse], Indices]:
    """Substitutions S1, S2... and the unknowns left free.

    If z holds any free unknowns, zeros for the others and then the values, S1 S2 ... z starts with a
    solution of ``matrix @ u = values``, provided that there is one.
    """
    count, size = matrix.shape
    if (np.diff(matrix.indptr) == 1).all() and matrix.data.all():
        return _fix(matrix)
    rows = sparse.hstack([matrix, -sparse.eye_array(count)], format="csr")
    largest = _largest(matrix)
    rows = (sparse.diags_array(1 / np.where(largest > 0, largest, 1.0)) @ rows).tocsr()
    steps, free = [], np.ones(size, dtype=bool)
    while (rows := _still_binding(rows, size)).shape[0]:
        taken, unknowns = _single_terms(rows[:, :size]) or _independent_pivots(rows[:, :size])
        if len(taken):
            steps.append(_substitution(rows[taken], unknowns))
            rows = rows[np.delete(np.arange(rows.shape[0]), taken)] @ steps[-1]
        else:
            echelon, unknowns = _echelon(rows, size)
            steps.append(_substitution(echelon, unknowns))
            rows = rows[:0]
        free[unknowns] = False
    return steps, np.flatnonzero(free)


def _fix(matrix: Sparse) -> tuple[list[Sparse], Indices]:
    """The usual case, in one step: each relation fixes one unknown. Of those that repeat, the first is taken."""
    count, size = matrix.shape
    fixed, relations = np.unique(matrix.indices, return_index=True)
    sources, factors = np.arange(size + count), np.ones(size + count)
    sources[fixed], factors[fixed] = size + relations, 1 / matrix.data[relations]
    step = sparse.csr_array((factors, sources, np.arange(size + count + 1)), (size + count, size + count))
    return [step], np.delete(np.arange(size), fixed)


def _largest(terms: Sparse) -> Floats:
    """The largest modulus in each row."""
    largest, entries = np.zeros(terms.shape[0]), terms.tocoo()
    np.maximum.at(largest, entries.row, np.abs(entries.data))
    return largest


def _still_binding(rows: Sparse, size: int) -> Sparse:
    """Without round-off, nor the relations that substitutions have cancelled."""
    rows.data[(np.abs(rows.data) < ROUND_OFF) & (rows.indices < size)] = 0.0
    rows.eliminate_zeros()
    return rows[np.flatnonzero(_largest(rows[:, :size]) > RANK_TOLERANCE)]


def _substitution(rows: Sparse, unknowns: Indices) -> Sparse:
    """The square matrix that replaces each of ``unknowns`` by what its row says, and keeps the others."""
    count, width = rows.shape
    place = sparse.csr_array((1 / rows[np.arange(count), unknowns], (unknowns, np.arange(count))), (width, count))
    kept = np.ones(width)
    kept[unknowns] = 0.0
    return ((sparse.eye_array(width) - place @ rows) @ sparse.diags_array(kept)).tocsr()


def _single_terms(terms: Sparse) -> tuple[Indices, Indices] | None:
    """Relations that fix one unknown, the strongest for each, and those unknowns."""
    single = np.flatnonzero(np.diff(terms.indptr) == 1)
    single = single[np.argsort(-np.abs(terms.data[terms.indptr[single]]), kind="stable")]
    unknowns, first = np.unique(terms.indices[terms.indptr[single]], return_index=True)
    return (single[first], unknowns) if len(single) else None


def _independent_pivots(terms: Sparse) -> tuple[Indices, Indices]:
    """Relations, and an unknown of each that none of the others taken holds.

    Each relation bids for its least shared unknown, and is taken if it ranks before all that it clashes
    with. Shuffling the ranks lets a third of a chain go at each step.
    """
    (count, size), entries, largest = terms.shape, abs(terms).tocoo(), _largest(terms)
    sharing = np.bincount(entries.col, minlength=size)[entries.col]
    share, short = entries.data / largest[entries.row], np.diff(terms.indptr)[entries.row] <= SHORT
    bids = np.flatnonzero(np.where(sharing == 1, share > PRIVATE_PIVOT, short & (share > SHARED_PIVOT)))
    bids = bids[np.lexsort((-share[bids], sharing[bids]))]
    bidders, best = np.unique(entries.row[bids], return_index=True)
    pivots, shared = entries.col[bids[best]], sharing[bids[best]]

    weakness = np.floor(-np.log10(largest[bidders])).clip(0)  # what has nearly cancelled holds few digits
    order = np.lexsort((np.random.default_rng(0).random(len(bidders)), shared, weakness, shared > 1))
    rank, first_holder, first_bidder = np.full(count, count), np.full(size, count), np.full(size, count)
    rank[bidders[order]] = np.arange(len(bidders))
    np.minimum.at(first_holder, entries.col, rank[entries.row])
    np.minimum.at(first_bidder, pivots, rank[bidders])
    outbid = entries.row[first_bidder[entries.col] < rank[entries.row]]
    taken = (first_holder[pivots] == rank[bidders]) & ~np.isin(bidders, outbid)
    return bidders[taken], pivots[taken]


def _echelon(rows: Sparse, size: int) -> tuple[Sparse, Indices]:
    """Independent relations and their pivots, by pivoted QR of each connected cluster."""
    from scipy.sparse.csgraph import connected_components

    terms = abs(rows[:, :size])
    labels = connected_components(terms @ terms.T, directed=False)[1]
    order = np.argsort(labels, kind="stable")
    solved, unknowns = [], []
    for members in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1):
        cluster = rows[members]
        used = np.unique(cluster.indices)
        dense, tied = cluster[:, used].toarray(), int(np.sum(used < size))
        q, r, pivots = scipy.linalg.qr(dense[:, :tied], mode="economic", pivoting=True)
        rank = int(np.sum(np.abs(r.diagonal()) > RANK_TOLERANCE * max(abs(r[0, 0]), 1.0)))
        echelon = scipy.linalg.solve_triangular(r[:rank, :rank], q[:, :rank].T @ dense)
        echelon[:, :tied][np.abs(echelon[:, :tied]) < ROUND_OFF] = 0.0
        echelon[:, pivots[:rank]] = np.eye(rank)
        compact = sparse.csr_array(echelon)
        solved.append(sparse.csr_array((compact.data, used[compact.indices], compact.indptr), (rank, rows.shape[1])))
        unknowns.append(used[pivots[:rank]])
    return sparse.vstack(solved, format="csr"), np.concatenate(unknowns)
