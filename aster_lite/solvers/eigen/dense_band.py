"""A preconditioner for the dense band of frequencies of many like members, such as the tubes of a bundle.

Iterations on K^-1 (M + A) hardly tell such modes apart. But they are all made of a few low modes of each member, and
on that coarse space the problem is small enough to solve whole. So the search starts from its modes, and amplifies
them as a shift to just below the band would. Nothing that is found depends on the coarse space being right.
"""

from collections.abc import Callable

import numpy as np
import scipy.linalg
from scipy import sparse
from scipy.sparse.linalg import splu

from aster_lite.arrays import Floats, Indices, Sparse, ratio
from aster_lite.frozen import frozen

FEWEST_MEMBERS = 20
MEMBER_MODES = 12  # the most that are computed for each
MOST_SHAPES = 2400
REACH = 2.5  # times the eigenvalue of a member's mode that is wanted: higher ones are left to the iterations
WANTED = 24  # the modes that set the scale of the band
SWEEPS = 4


@frozen(eq=False)
class Band:
    """The modes of the coarse space: ``shapes @ mixes``, of unit mass, with the eigenvalues ``values``.

    These are eigenvalues of K + shift M, the matrix whose inverse they correct.
    """

    shapes: Sparse
    mixes: Floats
    values: Floats

    @classmethod
    def of(cls, stiffness: Sparse, mass: Sparse, added: Callable[[Sparse], Floats], members: Indices) -> "Band | None":
        """``stiffness`` is definite, and ``members`` labels the unknowns, with -1 for those of none.

        ``added`` projects A, or an approximation of it, on sparse shapes. A few members make no band.
        """
        if len(np.unique(members[members >= 0])) < FEWEST_MEMBERS:
            return None
        shapes = _member_modes(stiffness, mass, members)
        if not shapes.shape[1]:
            return None
        k, m = ((shapes.T @ matrix @ shapes).toarray() for matrix in (stiffness, mass))
        values, mixes = scipy.linalg.eigh(k, m + added(shapes), check_finite=False)
        return cls(shapes, mixes, values) if values[0] > 0 else None

    def lowest(self, count: int) -> Floats:
        return self.shapes @ self.mixes[:, :count]

    def amplification(self, forces: Floats) -> Floats:
        """What a shift to just below the band adds to the static deflection under ``forces``."""
        lowest = self.values[0]
        shift = lowest - np.clip((self.values[:WANTED][-1] - lowest) / 4, 1e-4 * lowest, lowest)
        return self._response(1 / (self.values - shift) - 1 / self.values, forces)

    def deflection(self, forces: Floats) -> Floats:
        """The part of that static deflection that lies in the coarse space."""
        return self._response(1 / self.values, forces)

    def _response(self, flexibilities: Floats, forces: Floats) -> Floats:
        return self.shapes @ (self.mixes @ (flexibilities[:, None] * (self.mixes.T @ (self.shapes.T @ forces))))


def _member_modes(stiffness: Sparse, mass: Sparse, members: Indices) -> Sparse:
    """(unknowns, shapes): the lowest modes of each member, with the rest held, by a subspace iteration on them all."""
    rows = np.flatnonzero(members >= 0)
    labels = np.unique(members[rows], return_inverse=True)[1]
    sums = sparse.csr_array((np.ones(len(rows)), (labels, np.arange(len(rows)))))

    def within(matrix: Sparse) -> Sparse:
        terms = matrix[rows][:, rows].tocoo()
        own = labels[terms.row] == labels[terms.col]
        return sparse.csc_array((terms.data[own], (terms.row[own], terms.col[own])), terms.shape)

    def projections(left: Floats, right: Floats) -> Floats:
        return np.stack([sums @ (column[:, None] * right) for column in left.T], axis=1)

    k, m = within(stiffness), within(mass)
    factors = splu(k, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    vectors = np.random.default_rng(0).standard_normal((len(rows), MEMBER_MODES)) / np.sqrt(k.diagonal())[:, None]
    for _ in range(SWEEPS):
        forces = m @ vectors
        vectors = factors.solve(forces)
        energies, axes = np.linalg.eigh(projections(vectors, forces))
        axes *= np.sqrt(ratio(1.0 * (energies > 1e-13 * energies[:, -1:]), np.abs(energies)))[:, None]
        inverses, turns = np.linalg.eigh(axes.mT @ projections(vectors, m @ vectors) @ axes)
        scales = ratio(np.ones(1), np.abs(inverses) * (inverses > 1e-13 * inverses[:, -1:]))
        vectors = np.einsum("up,upq->uq", vectors, ((axes @ turns) * scales[:, None])[labels])
    ordered = np.sort(inverses, axis=None)[::-1]
    floor = max(ordered[:WANTED][-1] / REACH, ordered[MOST_SHAPES:][:1].max(initial=0.0))
    kept = inverses > floor
    unknowns, modes = np.nonzero(kept[labels])
    columns = np.cumsum(kept).reshape(kept.shape)[labels[unknowns], modes] - 1
    values = vectors[unknowns, modes] * np.sqrt(inverses[labels[unknowns], modes])
    return sparse.csr_array((values, (rows[unknowns], columns)), (len(members), int(kept.sum())))
