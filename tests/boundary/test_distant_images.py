"""The skeletons that stand for the images, against their sum pair by pair."""

import numpy as np
import pytest
from scipy import sparse

from aster_lite.fluid.bem import distant_images
from aster_lite.fluid.bem.dense_sums import DenseSums
from aster_lite.fluid.bem.distant_images import DistantImages
from aster_lite.fluid.bem.green import Levels, potentials, slopes
from aster_lite.fluid.bem.hmatrix import CompressedSums, cluster_order

IMAGES = Levels(0.3, -0.2).images
DISTANT = [image for image in IMAGES if image.is_distant]
U, V = np.random.default_rng(0).random((2, 1200))
BODIES = {
    "cylinder": np.array([0.2 * np.cos(2 * np.pi * U), 0.2 * np.sin(2 * np.pi * U), V / 2 - 0.2]),
    "level plate": np.array([U / 2, V / 2, 0 * V + 0.29]),
    "upright plate": np.array([U / 2, 0 * U, V / 2 - 0.2]),
    "outline": np.array([np.cos(2 * np.pi * U), 0.2 * np.sin(2 * np.pi * U)]),
}


@pytest.mark.slow
@pytest.mark.parametrize("body", BODIES)
def test_the_fields_are_those_of_the_images(body):
    places = BODIES[body]
    distant, charges = DistantImages.of(places, DISTANT), np.eye(1200)[:, -20:]
    pair = places[:, None, -20:], places[:, :, None]
    (single, conjugate), gradient = potentials(*pair, DISTANT), np.array(slopes(*pair, DISTANT))
    assert np.abs(distant.potential(charges, 0) - single).max() < 1e-6
    assert np.abs(distant.potential(charges, 20) - conjugate).max() < 1e-6
    assert np.abs(distant.gradient(charges) - gradient).max() < 1e-5


def test_a_wide_body_in_shallow_water_keeps_every_image():
    assert DistantImages.of(np.array([20 * U, 20 * V, 0 * U]), DISTANT) is None


@pytest.mark.slow
def test_every_sum_counts_the_distant_images(monkeypatch):
    random = np.random.default_rng(1)
    dense = random.random((4, 1200, 3))
    charges, *moments = map(sparse.csr_array, dense)

    def sums():
        own = DenseSums(BODIES["cylinder"].T, IMAGES)
        fields = own.potential(dense[0], 1), own.gradient(dense[0]), own.dipole_potential(dense[1:])
        energy = own.energy_matrix([(charges, False), (moments[0], True)])
        return len(own.images), (*fields, own.dipole_matrix(charges, moments), energy)

    count, quick = sums()
    monkeypatch.setattr(distant_images, "_SAMPLES", ())
    every, exact = sums()
    assert (count, every) == (3, len(IMAGES))
    for found, truth in zip(quick, exact, strict=True):
        assert np.abs(found - truth).max() < 1e-6 * np.abs(truth).max()


@pytest.mark.parametrize(("kind", "tolerance"), [(DenseSums, 1e-11), (CompressedSums, 1e-4)])
@pytest.mark.parametrize("body", ["cylinder", "outline"])
def test_blocks_count_each_pair_once_through_each_image(kind, tolerance, body):
    points = BODIES[body].T[:400]
    points = points[cluster_order(points)]
    sums, charges = kind(points, IMAGES), np.random.default_rng(2).random((400, 2))
    pair = points.T[:, None], points.T[:, :, None]
    (single, conjugate), gradient = potentials(*pair, IMAGES), slopes(*pair, IMAGES)
    moments = np.array([np.roll(charges, axis, axis=0) for axis in range(len(gradient))])
    for found, truth in [
        (sums.potential(charges, 1), np.column_stack([conjugate @ charges[:, 0], single @ charges[:, 1]])),
        (sums.gradient(charges), gradient @ charges),
        (sums.dipole_potential(moments), (gradient.mT @ moments).sum(axis=0)),
    ]:
        assert np.abs(found - truth).max() < tolerance * np.median(np.abs(truth))


@pytest.mark.slow
def test_a_bottom_adds_less_than_the_body_itself_to_the_compressed_matrix():
    u, v = np.random.default_rng(3).random((2, 5000))
    points = np.column_stack([0.2 * np.cos(2 * np.pi * u), 0.2 * np.sin(2 * np.pi * u), v / 2 - 0.2])
    points = points[cluster_order(points)]
    assert CompressedSums(points, IMAGES).stored_share < 2 * CompressedSums(points, IMAGES[:1]).stored_share
