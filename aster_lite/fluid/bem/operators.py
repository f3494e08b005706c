"""The Galerkin operators of potential theory on the wet panels, with G the kernel.

Source densities g are constant on each panel. Jumps mu of the potential are linear and continuous.

    single:         g' V g  = the double integral of g G g
    double:         g' K mu = the double integral of g dG/dn_y mu
    hypersingular:  mu' W mu = the double integral of curl(mu) . G curl(mu), with curl = n x grad

In W, the horizontal components of the curl take the conjugate kernel, since a mirror turns a vortex over. Each
operator is a sum over point sources, corrected between neighbouring panels.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from aster_lite.arrays import Floats, Indices, Sparse

from .dense_sums import DenseSums
from .geometry.panels import Panels, by_panel
from .geometry.regions import Regions
from .geometry.sheets import signed
from .green import Levels
from .hmatrix import CompressedSums, cluster_order
from .integrals import POINT_RULES
from .near_field import corrections
from .workers import on_all_cores, slices

_COLUMNS_AT_ONCE = 96


def _by_groups(operator: Callable[[Floats], Floats], values: Floats) -> Floats:
    return np.hstack([operator(values[:, group]) for group in slices(values.shape[1], _COLUMNS_AT_ONCE)])


def source_points(panels: Panels) -> tuple[Floats, Indices]:
    """The points (n, axes) of the point rule, in cluster order, and those (panels * d,) of each panel."""
    d = panels.dimension
    labels = panels.ridge_labels if d == 3 else np.arange(len(panels) * d)
    points = np.empty((labels.max() + 1, d))
    points[labels] = (POINT_RULES[d] @ panels.points).reshape(-1, d)
    order = cluster_order(points)
    return points[order], np.argsort(order)[labels]


class Operators:
    """Densities are (panels, k) and jumps (unknowns, k). If ``stored``, V and K are formed once as dense matrices."""

    def __init__(self, regions: Regions, levels: Levels, compressed: bool, stored: bool = False) -> None:
        panels, d = regions.panels, regions.panels.dimension
        self.regions, self.levels, self._stored = regions, levels, stored
        self.near = corrections(panels, levels)
        points, of_panels = source_points(panels)
        self.sums = CompressedSums(points, levels.images) if compressed else DenseSums(points, levels.images)
        self.points_of_panels = of_panels.reshape(-1, d)

        weights = np.repeat(panels.areas / d, d)
        to_points = sp.csr_array((weights, (of_panels, np.arange(len(weights)))), shape=(len(points), len(weights)))
        at_points = sp.kron(sp.eye_array(len(panels)), POINT_RULES[d], format="csr") @ regions.jumps
        self.charges = (to_points @ by_panel(np.ones((len(panels), d))).T).tocsr()
        self.moments = [to_points @ (sp.diags_array(normal.repeat(d)) @ at_points) for normal in panels.normals.T]

        normals, gradients = panels.normals[:, None], panels.gradients
        curls: Floats
        if d == 3:
            curls = np.cross(normals, gradients)
        else:
            curls = normals[..., :1] * gradients[..., 1:] - normals[..., 1:] * gradients[..., :1]
        self.corner_curls = curls
        self.curls = [(by_panel(curls[..., axis]) @ regions.jumps, axis < 2) for axis in range(curls.shape[2])]

    def single(self, densities: Floats) -> Floats:
        if self._stored:
            return (densities.T @ self._matrices[0]).T
        return _by_groups(self._far_single, densities) + self.near.single @ densities

    def double(self, jumps: Floats) -> Floats:
        if self._stored:
            return (jumps.T @ self._matrices[1]).T
        return self.summed_double(jumps)

    def summed_double(self, jumps: Floats) -> Floats:
        """``double``, at a cost that is less than that of storing it."""
        return _by_groups(self._far_double, jumps) + self.near.double @ (self.regions.jumps @ jumps)

    def double_transposed(self, densities: Floats) -> Floats:
        if self._stored:
            return self._matrices[1] @ densities
        return _by_groups(lambda group: self.double_transposed_from(self.source_gradient(group), group), densities)

    def source_gradient(self, densities: Floats) -> Floats:
        """(axes, points, k): that of the potential of the point sources."""
        return self.sums.gradient(self.charges @ densities)

    def double_transposed_from(self, gradient: Floats, densities: Floats) -> Floats:
        far = sum(moment.T @ slope for moment, slope in zip(self.moments, gradient, strict=True))
        return far + self.regions.jumps.T @ (self.near.double.T @ densities)

    def point_potentials(self, densities: Sequence[tuple[Floats, bool]]) -> list[Floats]:
        """(points, k) for each density. Those whose kernel is the conjugate say so, and come first."""
        conjugates = sum(values.shape[1] for values, conjugate in densities if conjugate)
        charges = self.charges @ np.hstack([values for values, _ in densities])
        return np.hsplit(self.sums.potential(charges, conjugates), len(densities))

    @cached_property
    def _matrices(self) -> tuple[Floats, Floats]:
        """V, which is symmetric, and K'."""
        assert isinstance(self.sums, DenseSums)
        matrices = self.sums.energy_matrix([(self.charges, False)]), self.sums.dipole_matrix(self.charges, self.moments)
        for matrix, near in zip(matrices, (self.near.single, (self.near.double @ self.regions.jumps).T), strict=True):
            terms = near.tocoo()
            matrix[terms.row, terms.col] += terms.data
        return matrices

    def _far_single(self, densities: Floats) -> Floats:
        return self.charges.T @ self.sums.potential(self.charges @ densities)

    def _far_double(self, jumps: Floats) -> Floats:
        return self.charges.T @ self.sums.dipole_potential(np.array([moment @ jumps for moment in self.moments]))

    @cached_property
    def vortices(self) -> list[tuple[Sparse, bool]]:
        """The (points, unknowns) charges of each component of the curl, and whether its kernel is the conjugate."""
        return [(self.charges @ curl, conjugate) for curl, conjugate in self.curls]

    @cached_property
    def near_hypersingular(self) -> Sparse:
        def energy(component: tuple[Sparse, bool]) -> Sparse:
            curl, conjugate = component
            return curl.T.tocsr() @ ((self.near.conjugate if conjugate else self.near.single) @ curl)

        return sum(on_all_cores(energy, self.curls))

    @cached_property
    def anchors(self) -> Sparse:
        """A (sheets, unknowns), such that W + A' A is definite: W ignores a constant on each unheld sheet."""
        panels = self.regions.panels
        sheets = signed(self.regions.unheld) @ sp.diags_array(panels.areas)
        areas = abs(sheets).sum(axis=1)
        sizes = areas ** (1 / (panels.dimension - 1))
        return sp.diags_array(1 / np.sqrt(areas * sizes)) @ sheets @ self.regions.means
