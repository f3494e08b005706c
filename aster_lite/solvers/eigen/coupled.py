"""Real modes of a structure and a fluid that has both a pressure and a potential (Morand and Ohayon 1995).

With the potentials f apart from the other unknowns v, the matrices are

    K = | Kv  0 |        M = | Mv  B' |
        | 0   0 |            | B  -H  |

Each potential brings a false mode at 0 Hz, and M is indefinite. The true modes have H f = B v, and on those vectors M
acts as the positive diag(Mv, H). A region that no support opens has a singular H. Its potential is then fixed at one
node, and its volume is kept by a constraint g'v = 0, with g = B' 1.
"""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from aster_lite.arrays import Floats, Indices, Mask, Sparse, ratio
from aster_lite.solvers.blas import serial_blas
from aster_lite.solvers.linear.backends import Factors
from aster_lite.solvers.matrices import canonical, inverse_root, mode_residuals, scaled

from .inertia import MassInertia
from .pencil import Pencil, ShiftedInverse, SparsePencil
from .slicing import SpectrumSlicer
from .spectrum import Band, Nearest, Selection, Smallest, Spectrum
from .symmetric import sliced_spectrum


def closed_regions(mass: Sparse, potentials: Mask) -> Sparse:
    """(unknowns, regions): 1 on the potentials of each connected region in which a uniform one costs nothing."""
    from scipy.sparse.csgraph import connected_components

    rows = np.flatnonzero(potentials)
    laplacian = mass[rows][:, rows]
    count, labels = connected_components(laplacian, directed=False)
    leaks = np.abs(laplacian.sum(axis=1)) > 1e-10 * np.abs(laplacian.diagonal())
    closed = np.flatnonzero(np.bincount(labels, leaks, count) == 0)
    return sp.csr_array((np.ones(len(rows)), (rows, labels)), (len(potentials), count))[:, closed]


class CoupledPencil(Pencil):
    """The true modes alone. ``mass`` is M without its rows of potentials, and ``volumes`` holds the columns g."""

    def __init__(self, stiffness: Sparse, mass: Sparse, potentials: Mask, volumes: Floats) -> None:
        others, own = (sp.diags_array(mask.astype(float), format="csr") for mask in (~potentials, potentials))
        super().__init__(stiffness, canonical(others @ mass))
        self._whole, self._potential_count = SparsePencil(stiffness, mass), int(potentials.sum())
        self._volumes = volumes[:, volumes.any(axis=0)]
        structure, coupling = others @ mass @ others, own @ mass @ others
        self._metric = canonical(structure - own @ mass @ own)
        fluid_masses = coupling.power(2).T @ ratio(potentials.astype(float), np.abs(mass.diagonal()))
        quotients = ratio(np.abs(stiffness.diagonal()), np.abs(structure.diagonal()) + fluid_masses)
        self.quotients = quotients[quotients > 0] if quotients.any() else np.ones(1)
        self.near_zero = self._whole.near_zero = 1e-12 * float(np.quantile(self.quotients, 0.25))
        structure.eliminate_zeros()
        moved_by_fluid = int(np.sum((fluid_masses > 0) & (structure.diagonal() == 0))) - self._volumes.shape[1]
        self.mode_count = MassInertia(structure).rank + min(self._potential_count, moved_by_fluid)

    @property
    def metric(self) -> Sparse:
        return self._metric

    def factorize(self, shift: float, direction: int = -1) -> ShiftedInverse:
        return self._keeping_volumes(self._whole.factorize(shift or direction * self.near_zero / 100, direction))

    def inverse(self, shift: float) -> ShiftedInverse:
        return self._keeping_volumes(self._whole.inverse(shift or -self.near_zero / 100))

    def _keeping_volumes(self, inverse: ShiftedInverse) -> ShiftedInverse:
        """The inverse under the constraints, by their Schur complement. Its pivots count the modes below the shift."""
        self.factorizations = self._whole.factorizations
        below = inverse.factors.negative_pivots - (self._potential_count if inverse.shift < 0 else 0)
        volumes, shift = self._volumes, inverse.shift
        if not volumes.size:
            return ShiftedInverse(shift, Factors(inverse.factors.name, inverse.solve, below), np.ones((self.size, 1)))
        responses = inverse.solve(volumes)
        schur = volumes.T @ responses

        def solve(loads: Floats) -> Floats:
            """Balance the loads first: the constraints cancel most of the response of a body that only they hold."""
            solution = inverse.solve(loads - volumes @ np.linalg.solve(schur, responses.T @ loads))
            return solution - responses @ np.linalg.solve(schur, volumes.T @ solution)

        sizes = inverse_root(schur.diagonal())
        below -= int(np.sum(np.linalg.eigvalsh(schur * sizes * sizes[:, None]) < 0))
        return ShiftedInverse(shift, Factors(inverse.factors.name, solve, below), np.ones((self.size, 1)))


class AcousticProblem:
    """K and M, scaled to comparable diagonals, with the ``pencil`` of their true modes.

    The ``false_count`` lowest eigenvalues are no modes, but the fault of an element.
    """

    def __init__(
        self, stiffness: Sparse, mass: Sparse, potentials: Mask, rigid_threshold: float, false_count: int = 0
    ) -> None:
        stiffness, mass = canonical(stiffness), canonical(mass)
        self._potentials, self._rigid_threshold, self._false_count = potentials, rigid_threshold, false_count
        self._scale = inverse_root(np.where(stiffness.diagonal() != 0, stiffness.diagonal(), mass.diagonal()))
        self._stiffness, self._mass = scaled(stiffness, self._scale), scaled(mass, self._scale)
        self._uniform = closed_regions(mass, potentials).toarray() / self._scale[:, None]
        self._volumes = (self._mass @ self._uniform) * ~potentials[:, None]
        self._kept = kept = np.setdiff1d(np.arange(len(potentials)), self._uniform.argmax(axis=0))
        matrices = (canonical(matrix[kept][:, kept]) for matrix in (self._stiffness, self._mass))
        self.pencil = CoupledPencil(next(matrices), next(matrices), potentials[kept], self._volumes[kept])

    @serial_blas()
    def counts(self, bounds: Floats) -> Indices:
        """(bounds - 1,): the number of modes between each of the increasing ``bounds`` and the next."""
        below = [self.pencil.count_below(self.pencil.factorize(bound)) for bound in bounds]
        return np.diff(np.maximum(below, self._false_count))

    @serial_blas()
    def modes(self, selection: Selection) -> Spectrum:
        """The selected modes by increasing L, with u'Mu = 1."""
        if isinstance(selection, Band) and 0 <= selection.low < self._rigid_threshold:
            selection = Band(-self._rigid_threshold, selection.high)
        found = self._true_modes(selection)
        vectors = np.zeros((len(self._scale), len(found.values)))
        vectors[self._kept] = found.vectors
        uniform = self._uniform @ self._mean_potentials(found.values, vectors)
        residuals = self._residuals(found.values, vectors + uniform)
        vectors += np.where(np.abs(found.values) > self._rigid_threshold, uniform, 0.0)  # it is 0 / 0 in a rigid mode
        return replace(found, vectors=self._scale[:, None] * vectors, residuals=residuals)

    def _true_modes(self, selection: Selection) -> Spectrum:
        """A selection by count asks for one more mode for each false one that it meets."""
        slicer, wider = SpectrumSlicer(self.pencil), selection
        while True:
            found = sliced_spectrum(slicer, self.pencil.mass, wider, "block Lanczos on the fluid's true modes")
            true, asked = found.ranks > self._false_count, wider
            if isinstance(selection, Smallest | Nearest):
                wider = replace(selection, count=selection.count + int(np.sum(~true)))
            if wider == asked:
                ranks = found.ranks[true] - self._false_count
                return Spectrum(found.values[true], found.vectors[:, true], ranks, found.residuals[true], found.missed)

    def _mean_potentials(self, values: Floats, vectors: Floats) -> Floats:
        """(regions, modes): the uniform potentials whose pressure balances each mode."""
        imbalance = self._stiffness @ vectors - values * (self._mass @ vectors)
        lengths = np.linalg.norm(self._volumes, axis=0)
        pressures = np.linalg.lstsq(ratio(self._volumes, lengths), imbalance)[0]
        return ratio(pressures, np.outer(lengths, values))

    def _residuals(self, values: Floats, vectors: Floats) -> Floats:
        """The rows of potentials are weighed as the others are at the highest frequency."""
        highest = np.abs(values).max(initial=self.pencil.near_zero)
        weights = sp.diags_array(np.where(self._potentials, highest**-0.5, 1.0))
        return mode_residuals([canonical(weights @ each) for each in (self._stiffness, self._mass)], -values, vectors)
