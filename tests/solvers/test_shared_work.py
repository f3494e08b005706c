"""Work that is shared between the cores, against the same work done at once."""

import numpy as np
import pytest
import scipy.sparse as sp

from aster_lite.solvers import matrices, tall
from aster_lite.threads import in_parallel


def test_results_keep_their_order_and_the_first_failure_is_raised():
    assert in_parallel(lambda i: sum(in_parallel(abs, range(i))), range(40), 3) == [i * (i - 1) // 2 for i in range(40)]
    with pytest.raises(KeyError, match="17"):
        in_parallel(dict.fromkeys(range(17)).__getitem__, range(40), 3)


@pytest.mark.parametrize("unit", [1, 1 + 2j])
def test_products_by_bands_of_rows(monkeypatch, unit):
    monkeypatch.setattr(matrices, "SHARED_WORK", 50)
    random = np.random.default_rng(0)
    dense = unit * random.standard_normal((60, 60)) * (random.random((60, 60)) < 0.05)
    matrix, vectors = sp.csr_array(dense), unit * random.standard_normal((60, 5))
    assert matrices.product(matrix, vectors) == pytest.approx(dense @ vectors)
    assert matrices.accurate_product(matrix, vectors) == pytest.approx(dense @ vectors)
    assert matrices.quadratic_forms(matrix, vectors) == pytest.approx(
        (vectors.conj().T @ dense @ vectors).diagonal().real
    )
    sizes = (abs(vectors).T @ abs(dense) @ abs(vectors)).diagonal()
    assert matrices.quadratic_forms(matrix, vectors, of_moduli=True) == pytest.approx(sizes)


def test_products_by_pieces_of_a_basis(monkeypatch):
    monkeypatch.setattr(tall, "PIECE", 50)
    random = np.random.default_rng(0)
    basis, block, weights = (random.standard_normal(shape) for shape in ((7, 101), (101, 3), (7, 3)))
    assert tall.components(basis, block) == pytest.approx(basis @ block)
    assert tall.combinations(basis, weights) == pytest.approx(basis.T @ weights)
