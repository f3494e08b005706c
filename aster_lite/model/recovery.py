"""The error of a finite element solution, from the jumps of its gradient: Zienkiewicz and Zhu's recovery.

The mean of the gradients around a node is much nearer the truth than each of them. The energy of their departures from
it estimates the energy of the error. A large mesh is judged on a sample of its nodes.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, ratio
from aster_lite.elements import geometry, quadrature
from aster_lite.frozen import frozen
from aster_lite.model.assembly import chunks_of, on_chunks
from aster_lite.model.model import Elements

MOST_CORNERS = 30_000  # of cells, around the nodes that are sampled
_PARALLEL = np.cos(np.radians(35))  # facets that meet at a greater angle have their own strains
_CORNER_SHARE = 1 / 3  # the mean square of a linear function over a cell, beside that at its corners
_TERMS_AT_ONCE = 2_000_000


@frozen(eq=False)
class Sample:
    """Some corner ``nodes`` of a mesh, each of which ``stands_for`` that many, and the ``sets`` of cells around."""

    nodes: Indices
    stands_for: float
    sets: list[Elements]

    @classmethod
    def of(cls, sets: Sequence[Elements]) -> "Sample":
        corners = [_corners(elements) for elements in sets]
        counts = np.bincount(np.concatenate([each.ravel() for each in corners]))
        every = nodes = np.flatnonzero(counts)
        if counts.sum() > MOST_CORNERS:
            nodes = np.random.default_rng(0).choice(every, len(every) * MOST_CORNERS // counts.sum(), replace=False)
        around = (np.flatnonzero(np.isin(each, nodes).any(axis=1)) for each in corners)
        chosen = [elements[rows] for elements, rows in zip(sets, around, strict=True) if len(rows)]
        return cls(nodes, len(every) / len(nodes), chosen)

    @property
    def all_nodes(self) -> Indices:
        """Those of the cells."""
        return np.flatnonzero(
            np.bincount(np.concatenate([elements.block.connectivity.ravel() for elements in self.sets]))
        )

    def energy_error(self, nodes: Indices, values: Floats, modulus: Callable[[Elements], Floats]) -> Floats:
        """(k,), for ``values``, (nodes, components, k), at increasing ``nodes``: a scalar, or else a displacement.

        The energy density is the ``modulus`` of each cell times the square of the gradient, or of the strain.
        """
        total = np.zeros(values.shape[2])
        chunks = [chunk for elements in self.sets for chunk in chunks_of(elements)]
        parts = on_chunks(lambda chunk: _Corners.of(chunk, self.nodes, modulus(chunk)), chunks)
        normals, weights = (np.concatenate([getattr(part, name) for part in parts]) for name in ("normals", "weights"))
        means, rows = _averaging(parts, normals, weights)
        step = max(_TERMS_AT_ONCE // sum(part.gradients[..., 0, :].size * values.shape[1] for part in parts), 1)
        for start in range(0, len(total), step):
            some = values[..., start : start + step]
            fits, rests = zip(*(part.fitted(nodes, some) for part in parts), strict=True)
            own = np.concatenate(fits)
            jumps = own - (means @ own.reshape(len(own), -1))[rows].reshape(own.shape)
            if normals.any():
                jumps = _along_facets(jumps, normals)
            squares = _CORNER_SHARE * np.einsum("cijk,cijk->ck", jumps, jumps) + np.concatenate(rests)
            total[start : start + step] = self.stands_for * weights @ squares
        return total


def _corners(elements: Elements) -> Indices:
    return elements.block.connectivity[:, : elements.block.type.corner_count]


@frozen(eq=False)
class _Corners:
    """The sampled corners of some cells: each is corner ``places`` of the cell ``rows``, and has a share of its energy.

    ``normals`` are those of a facet, and 0 in a cell that fills its space.
    """

    elements: Elements
    points: geometry.Points
    gradients: Floats
    rows: Indices
    places: Indices
    moduli: Floats
    weights: Floats
    normals: Floats

    @classmethod
    def of(cls, elements: Elements, nodes: Indices, moduli: Floats) -> "_Corners":
        kind, x = elements.block.type, elements.coordinates
        rows, places = np.nonzero(np.isin(_corners(elements), nodes))
        is_facet = kind.dimension < x.shape[2]
        sample = geometry.surface_points if is_facet else geometry.volume_points
        has_one_gradient = kind.node_count == kind.dimension + 1  # a linear simplex
        rule = quadrature.stiffness_rule(kind) if has_one_gradient else quadrature.mass_rule(kind)
        points = sample(kind, x, rule, elements.family.axisymmetric)
        normals = points.normals.mean(axis=1)[rows] if is_facet else np.zeros((len(rows), x.shape[2]))
        weights = (moduli * points.weights.sum(axis=1))[rows] / kind.corner_count
        return cls(elements, points, points.gradients, rows, places, moduli[rows], weights, normals)

    @property
    def nodes(self) -> Indices:
        return self.elements.block.connectivity[self.rows, self.places]

    def fitted(self, nodes: Indices, values: Floats) -> tuple[Floats, Floats]:
        """The linear fit of the gradient, (corners, axes, components, k), and the mean square of what it leaves."""
        kind, rule = self.points.cell_type, self.points.rule
        own = values[np.searchsorted(nodes, self.elements.block.connectivity)]
        slopes = self.gradients.mT @ own.reshape(len(own), 1, own.shape[1], -1)
        slopes = slopes.reshape(*slopes.shape[:3], *values.shape[1:])  # cell, point, axis, component, shape
        if self.normals.any():
            normals = self.points.normals[:, :, None, :, None]
            slopes = slopes - normals * (normals * slopes).sum(axis=3, keepdims=True)
        if values.shape[1] > 1:
            slopes = (slopes + slopes.swapaxes(2, 3)) / 2
        if len(rule.weights) == 1:
            return slopes[self.rows, 0], np.zeros((len(self.rows), values.shape[2]))
        flat, fit = slopes.reshape(*slopes.shape[:2], -1), quadrature.extrapolation(kind, rule)
        left = (flat - (self.points.values @ fit) @ flat).reshape(slopes.shape)
        rests = np.einsum("q,cqijk->ck", np.abs(rule.weights) / np.abs(rule.weights).sum(), np.square(left))
        at_corners = (fit[: kind.corner_count] @ flat)[self.rows, self.places]
        return at_corners.reshape(-1, *slopes.shape[2:]), rests[self.rows]


def _averaging(parts: list[_Corners], normals: Floats, weights: Floats) -> tuple[sparse.csr_array, Indices]:
    """The means around each node, over the cells of one modulus that do not make a fold.

    The matrix is (means, corners), and each corner has its row of it. Without facets, corners share their rows.
    """
    nodes, moduli = (np.concatenate([getattr(part, name) for part in parts]) for name in ("nodes", "moduli"))
    count, has_facets = len(nodes), normals.any()
    patches = np.arange(count) if has_facets else nodes * count + np.searchsorted(np.unique(moduli), moduli)
    _, firsts, rows = np.unique(patches, return_index=True, return_inverse=True)
    holders = sparse.csr_array((np.ones(count), nodes, np.arange(count + 1)))
    pairs = holders[firsts] @ holders.T
    one, other = np.repeat(firsts, np.diff(pairs.indptr)), pairs.indices
    shares = weights[other] * (moduli[one] == moduli[other])
    if has_facets:
        shares *= np.abs(np.vecdot(normals[one], normals[other])) >= _PARALLEL * np.vecdot(normals, normals)[one]
    return sparse.csr_array((ratio(shares, np.bincount(one, shares)[one]), other, pairs.indptr), pairs.shape), rows


def _along_facets(tensors: Floats, normals: Floats) -> Floats:
    """The parts of (n, axes, axes, k) ``tensors`` that lie in the planes of their facets."""
    for axis, unit in ((1, normals[:, :, None, None]), (2, normals[:, None, :, None])):
        tensors = tensors - unit * (unit * tensors).sum(axis=axis, keepdims=True)
    return tensors
