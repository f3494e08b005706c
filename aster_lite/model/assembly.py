"""The assembler: element matrices and vectors, summed into those of a model."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Sparse, Values
from aster_lite.elements.geometry import DegenerateCells
from aster_lite.errors import InputError
from aster_lite.model.model import Elements
from aster_lite.solvers.blas import serial_blas
from aster_lite.threads import even_slices, in_parallel

T = TypeVar("T")
Kernel = Callable[[Elements], Values]

CHUNK_TERMS = 160_000  # matrix terms computed at a time, to stay in the processor's cache


def evaluate(kernel: Callable[[Elements], T], elements: Elements) -> T:
    """``kernel(elements)``, naming the cells on which it cannot be computed."""
    try:
        return kernel(elements)
    except DegenerateCells as error:
        where = elements.structure.mesh.describe_cells(elements.block.cells[error.rows])
        raise InputError(f"{where}: found {error.fault}", error.remedy) from None


def chunks_of(elements: Elements) -> list[Elements]:
    """Slices whose matrices are small enough to compute at once."""
    width = elements.block.type.node_count * len(elements.family.components)
    step = max(CHUNK_TERMS // width**2, 1)
    return [elements[start : start + step] for start in range(0, len(elements), step)]


def on_chunks(work: Callable[[Elements], T], chunks: Sequence[Elements]) -> list[T]:
    """``work`` on each chunk, on all cores."""
    results = [work(chunk) for chunk in chunks[:1]]  # also fills the caches that the threads will share
    if len(chunks) > 1:
        with serial_blas():
            results += in_parallel(work, chunks[1:])
    return results


def assemble_matrix(size: int, sets: Iterable[Elements], kernel: Kernel) -> Sparse:
    """Sum the (cells, n, n) matrices that ``kernel`` gives, a chunk of cells at a time and on all cores."""
    chunks = [chunk for elements in sets for chunk in chunks_of(elements)]
    if not chunks:
        return sparse.csr_array((size, size))

    def sum_chunk(chunk: Elements) -> tuple[Indices, Sparse]:
        return _sum_terms(size, chunk.unknowns, evaluate(kernel, chunk))

    parts = on_chunks(sum_chunk, chunks)
    targets, rows = np.concatenate([part[0] for part in parts]), sparse.vstack([part[1] for part in parts], "csr")
    parts.clear()
    return _add_rows(size, targets, rows)


def _sum_terms(size: int, unknowns: Indices, matrices: Floats) -> tuple[Indices, Sparse]:
    """The rows that some element matrices touch, and their sum on those rows.

    Zeros of the element matrices are dropped, but terms that cancel in the sum stay. The unknowns of a node
    then share their pattern, and a factorisation orders them as one, several times faster.
    """
    count, width = unknowns.shape
    touched, positions = np.unique(unknowns, return_inverse=True)
    local = positions.astype(np.int32).reshape(count, width)
    starts = np.arange(0, matrices.size + 1, width, dtype=np.int32)
    columns = np.repeat(local, width, axis=0).ravel()
    # Going by columns and back brings the terms of a sum side by side, in less time than a sort.
    terms = sparse.csr_array((matrices.ravel(), columns, starts), (count * width, len(touched))).tocsc()
    terms.eliminate_zeros()
    total = sparse.csc_array((terms.data, local.take(terms.indices), terms.indptr), (len(touched),) * 2).tocsr()
    total.sum_duplicates()
    arrays = total.data.copy(), touched.take(total.indices), total.indptr
    return touched, sparse.csr_array(arrays, (len(touched), size))


def _add_rows(size: int, targets: Indices, rows: Sparse) -> Sparse:
    """Add each of ``rows`` to row ``targets[i]``."""
    order = np.argsort(targets, kind="stable")
    firsts = np.searchsorted(targets[order], np.arange(size + 1))

    def add(band: slice) -> Sparse:
        own = firsts[band.start : band.stop + 1]
        terms = rows[order[own[0] : own[-1]]]
        total = sparse.csr_array((terms.data, terms.indices, terms.indptr[own - own[0]]), (len(own) - 1, size))
        total.sum_duplicates()
        return total

    bands = in_parallel(add, even_slices(size, rows.nnz // (2 * CHUNK_TERMS)))
    total = sparse.vstack(bands, "csr") if len(bands) > 1 else bands[0]
    total.has_canonical_format = True
    return total


def assemble_vector(size: int, sets: Iterable[Elements], kernel: Kernel) -> Floats:
    """Sum the (cells, n) vectors that ``kernel`` gives."""
    total = np.zeros(size)
    for elements in sets:
        total += np.bincount(elements.unknowns.ravel(), evaluate(kernel, elements).ravel(), size)
    return total
