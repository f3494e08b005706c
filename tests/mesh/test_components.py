"""Connected components, against SciPy's."""

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from aster_lite.mesh.matching import components


@pytest.mark.parametrize("links", [0, 1, 100, 300, 2000])
def test_labels_are_those_of_scipy(links):
    starts, ends = np.random.default_rng(links).integers(500, size=(2, links))
    graph = coo_array((np.ones(links), (starts, ends)), shape=(500, 500))
    assert np.array_equal(components(500, starts, ends), connected_components(graph, directed=False)[1])


def test_a_shuffled_chain_is_one_piece():
    chain = np.random.default_rng(0).permutation(5000)
    assert not components(5000, chain[:-1], chain[1:]).any()
