"""The quadratic functions that the panels lack: a bubble 4 N_i N_j on each edge, which vanishes at every vertex."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp

from aster_lite.arrays import Floats, Sparse, ratio
from aster_lite.frozen import frozen

from .geometry.panels import EDGE_ENDS
from .geometry.regions import Regions
from .green import Levels
from .root_laplacian import STEP, InverseRoot

_VARIANCE = {2: 4 / 45, 3: 1 / 15}  # of a bubble over a panel: linear functions can imitate its mean
_HIGHEST_WAVENUMBER = 0.33
_SHORTER_WAVES = 0.8  # what they add to the integral over wavenumbers


def bubble_values(weights: Floats) -> Floats:
    """(q, edges), at the barycentric ``weights`` (q, corners)."""
    return 4 * weights[:, EDGE_ENDS[weights.shape[1]]].prod(axis=2)


@frozen(eq=False)
class Bubbles:
    regions: Regions
    levels: Levels

    @cached_property
    def on_edges(self) -> Sparse:
        """(panels * edges, bubbles): the height of each bubble on the edges of the panels.

        A jump must not end on an edge, unless that lies in the bottom. So a bubble spans two of the panels around an
        edge, and there is none on a free edge or in the free surface.
        """
        panels, walls = self.regions.panels, ~self.regions.floor
        if panels.dimension == 2:
            return sp.eye_array(len(panels), format="csr")[:, np.flatnonzero(walls)]
        at_surface = panels.ridges_at(self.levels.free_surface) & ~panels.lying_at(self.levels.free_surface).repeat(3)
        at_bottom, usable = panels.ridges_at(self.levels.bottom), walls.repeat(3) & ~at_surface
        edges = sp.diags_array(np.sign(panels.edges[:, 1] - panels.edges[:, 0]).astype(float), format="csc")
        shared = np.flatnonzero(usable & ~at_bottom)
        shared = shared[np.argsort(panels.ridge_labels[shared], kind="stable")]
        paired = np.diff(panels.ridge_labels[shared]) == 0
        pairs = edges[:, shared[:-1][paired]] - edges[:, shared[1:][paired]]
        return sp.hstack([pairs, edges[:, np.flatnonzero(usable & at_bottom)]], format="csr")

    def energies(self, residuals: Floats) -> Floats:
        """(panels * edges, k): the shares of r' W^-1 r, for the ``residuals`` r on the edges of each panel."""
        loads = self.on_edges.T @ residuals
        if not len(loads):
            return np.zeros_like(residuals)
        shares = loads * self._solve(loads)
        sizes = np.abs(shares) * ratio(shares.sum(axis=0), np.abs(shares).sum(axis=0))
        spans = abs(self.on_edges)
        return spans @ (sizes / spans.sum(axis=0)[:, None])

    def _solve(self, loads: Floats) -> Floats:
        """About W^-1 ``loads``.

        Scaled by its diagonal, the Laplacian of bubbles needs one wavenumber, and a few more on slender panels, where
        neighbouring bubbles merge into one smooth wave.
        """
        panels, laplacian = self.regions.panels, self._laplacian
        d, diagonal = panels.dimension, laplacian.diagonal()
        masses = abs(self.on_edges).T @ (_VARIANCE[d] * panels.areas.repeat(len(EDGE_ENDS[d])))
        unit = sp.diags_array(diagonal**-0.5)
        scaled, scales = (unit @ laplacian @ unit).tocsr(), (diagonal * masses)[:, None] ** -0.25
        slenderness = np.max(panels.radii ** (d - 1) / panels.areas)
        more = int(np.clip(np.log(slenderness) / STEP, 0, 3))
        inverse = InverseRoot(scaled, np.ones(len(loads)), _HIGHEST_WAVENUMBER * np.exp(-STEP * more), 1 + more)
        return scales * (4 / np.pi * _SHORTER_WAVES * scales * loads + inverse(scales * loads))

    @cached_property
    def _laplacian(self) -> Sparse:
        panels = self.regions.panels
        d, (first, second) = panels.dimension, EDGE_ENDS[panels.dimension].T
        slopes = np.zeros((len(panels), len(first), d, d))  # of the bubble of each edge, at each corner
        slopes[:, np.arange(len(first)), first] = 4 * panels.gradients[:, second]
        slopes[:, np.arange(len(first)), second] = 4 * panels.gradients[:, first]
        flat, sums = slopes.reshape(len(panels), len(first), -1), slopes.sum(axis=2)
        blocks = (flat @ flat.mT + sums @ sums.mT) * (panels.areas / (d * (d + 1)))[:, None, None]
        by_panels = sp.bsr_array((blocks, np.arange(len(panels)), np.arange(len(panels) + 1))).tocsr()
        return (self.on_edges.T @ by_panels @ self.on_edges).tocsr()
