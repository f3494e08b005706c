"""The free surface of an unmeshed liquid: its walls are closed by a lid of panels, which then moves."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from aster_lite.arrays import Floats, Sparse
from aster_lite.fluid.gravity.basin import Basin, Surface
from aster_lite.mesh import CELL_TYPES, CellBlock, Mesh

from .bottom import levers, vertical_load
from .geometry.lid import closed_by_lid
from .geometry.panels import Faces, Panels, by_panel
from .geometry.regions import regions_again
from .model import BoundaryElementFluid

PANEL_TYPES = {2: CELL_TYPES["SEG2"], 3: CELL_TYPES["TRIA3"]}
FEWEST_VERTICES = {2: 200, 3: 350}  # of the lid
VERTICES_A_MODE = {2: 12, 3: 35}
MOST_VERTICES = 3000
MOTIONS = 130  # of the lid, that the search for its modes tries


def panel_basin(fluid: BoundaryElementFluid, count: int) -> Basin | None:
    """None unless ``fluid`` is a contained liquid that reaches its level."""
    is_vented = fluid.enclosed and fluid.wetted.regions.panels.ridges_at(fluid.levels.free_surface).any()
    return PanelBasin(fluid, count) if is_vented else None


class PanelBasin(Basin):
    """Its lid is fine enough for ``count`` modes."""

    def __init__(self, fluid: BoundaryElementFluid, count: int) -> None:
        wetted, d, level = fluid.wetted, fluid.wetted.dimension, fluid.levels.free_surface
        assert level is not None
        vertex_count = int(np.clip(VERTICES_A_MODE[d] * count, FEWEST_VERTICES[d], MOST_VERTICES))
        panels = closed_by_lid(_as_faces(wetted.regions.panels), wetted.regions.senses, level, vertex_count)
        levels = replace(fluid.levels, free_surface=None)
        regions = regions_again(panels, levels, "inside")
        panels = regions.panels
        compressed, stored = replace(fluid.paving, motion_count=MOTIONS, repeated=True).storage(regions)
        closed = replace(wetted, regions=regions, carried=np.zeros(len(panels), dtype=bool))
        self._open = fluid
        self._closed = replace(fluid, wetted=closed, levels=levels, compressed=compressed, stored=stored)
        self._is_lid = panels.lying_at(level)

        # The surface has a node for each unknown of the lid, so a wave is discontinuous across a wall.
        corners = np.flatnonzero(self._is_lid.repeat(d))
        _, firsts, nodes = np.unique(regions.jumps[corners].indices, return_index=True, return_inverse=True)
        cavities, compartments = np.unique(
            np.abs(self._closed.cavities[corners[firsts]]).argmax(axis=1), return_inverse=True
        )
        points = wetted.centre + wetted.length * panels.points.reshape(-1, d)[corners[firsts]]
        block = CellBlock(PANEL_TYPES[d], np.arange(self._is_lid.sum()), nodes.reshape(-1, d))
        self.surface = Surface(points, (block,), compartments)
        self.densities = np.full(len(cavities), fluid.density)
        self.walls = self._restriction @ self._closed.cavities[:, cavities]
        dips = sp.csr_array((-np.ones(len(corners)), (corners, nodes)), (len(panels) * d, len(points)))
        self._flux = self._moments.T @ dips

    def pressures(self, dips: Floats) -> tuple[Floats, Floats]:
        pressure = self._closed.pressure(self._flux @ dips)
        return self._flux.T @ pressure, self._restriction @ pressure

    def floor_loads(self, moments: Floats) -> Floats:
        """The identity of ``bottom_resultants`` gains the same integrals over the surface."""
        if self._open.levels.bottom is None:
            return super().floor_loads(moments)
        return vertical_load(levers(self.surface.points).T @ moments)

    @cached_property
    def _moments(self) -> Sparse:
        """(corners, wall values) of the closed basin: from a pressure to its integrals against the linear functions."""
        wetted, d = self._closed.wetted, self._closed.wetted.dimension
        linear = sp.kron(sp.diags_array(wetted.areas), _panel_mass(d), format="csr")
        return sp.hstack([linear, linear @ by_panel(np.ones((len(wetted.areas), d))).T], format="csr")

    @cached_property
    def _restriction(self) -> Sparse:
        """From the wall values of the closed basin to those of the fluid, with the same work on each of its panels."""
        panels, coarse, d = self._closed.wetted.regions.panels, self._open.wetted, self._open.wetted.dimension
        parts = np.flatnonzero(~self._is_lid)
        parents, local = panels.ranks[parts], panels.local[parts]
        weights = np.concatenate([1 - local.sum(axis=2, keepdims=True), local], axis=2)  # part, its corner, parent's
        terms = weights @ np.linalg.inv(_panel_mass(d)) / coarse.areas[parents, None, None]
        rows = d * parents[:, None, None] + np.arange(d)
        rows, columns = np.broadcast_arrays(rows, d * parts[:, None, None] + np.arange(d)[:, None])
        shape = (d + 1) * len(coarse.areas), d * len(panels)
        return sp.csr_array((terms.ravel(), (rows.ravel(), columns.ravel())), shape) @ self._moments


def _panel_mass(d: int) -> Floats:
    """The integral of N N on a panel of unit area."""
    return (1 + np.eye(d)) / (d * (d + 1))


def _as_faces(panels: Panels) -> Panels:
    """Each panel as a face of its own, so that its parts know their barycentric coordinates in it."""
    d = panels.dimension
    mesh = Mesh.from_arrays(panels.vertices, [(PANEL_TYPES[d], panels.corners)])
    local = np.tile(np.eye(d)[:, 1:], (len(panels), 1, 1))
    return replace(panels, faces=Faces(mesh, mesh.blocks), ranks=np.arange(len(panels)), local=local)
