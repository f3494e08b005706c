"""The boundary layers of an unmeshed fluid, on the wet sides of its panels.

At the free edge of a thin wall the jump of the pressure grows as A sqrt(x), so the square of the slip, A^2 / (8 x) for
both sides, has no integral. The true flow is that of the integral stopped at a short distance from the edge: 1/291 of
the thickness, by the conformal map of a square edge, or a share of the depth of the layer, fitted to the exact blade.
"""

from functools import partial

import numpy as np
from scipy import sparse

from aster_lite.arrays import Complexes, Floats, Mask, ratio
from aster_lite.fluid.bem.geometry.panelling import free_ridges
from aster_lite.fluid.bem.geometry.panels import Panels
from aster_lite.fluid.bem.integrals import POINT_RULES
from aster_lite.fluid.bem.model import BoundaryElementFluid
from aster_lite.journal import alarm, note

from .layer import Layer, Layers, along_wall, products

STOP_PER_THICKNESS, STOP_PER_DEPTH = 1 / 291, 0.0052
OVERSHOOT = {2: 1.05, 3: 1.26}  # of A^2, as the panels along an edge give it: measured on a strip and on a disc
RESOLVED = np.exp(-4.05)  # of the width of those panels: they hold the integral down to this distance


def panel_layers(fluid: BoundaryElementFluid, viscosity: float, shapes: Floats, pressure: Floats) -> Layers:
    """``pressure``, (wall values, k), is that of a unit acceleration of each of ``shapes``, (unknowns, k)."""
    wetted, regions, d = fluid.wetted, fluid.wetted.regions, fluid.wetted.dimension
    panels, count, scale = regions.panels, shapes.shape[1], -1 / (fluid.density * wetted.length)
    linear, constant = wetted.split(pressure)
    jumps = scale * (panels.gradients.mT @ linear.reshape(len(panels), d, count))
    flow, is_thin = regions.senses[:, None, None] * jumps, regions.senses == 0
    flow += scale * _slopes(panels, regions.floor, regions.senses[:, None] * constant)
    if is_thin.any():
        flow += scale * _slopes(panels, is_thin, fluid.middle_pressures(wetted.flux @ shapes))

    nodal = (wetted.body.displacements(wetted.wetted_nodes, d) @ shapes).reshape(len(wetted.wetted_nodes), -1)
    motions = (panels.sampling(POINT_RULES[d])[:, wetted.wetted_nodes] @ nodal).reshape(len(panels), d, d, count)
    motions[~wetted.carried] = 0
    slips = flow[:, None] - along_wall(motions, panels.normals[:, None])
    masses = fluid.density * wetted.areas * regions.wet.sum(axis=1)
    squares = products(np.outer(masses, np.full(d, 1 / d)), slips) + products(masses * is_thin / 4, jumps)

    _report_bottom(fluid)
    length = fluid.contents.volume / fluid.contents.wetted_area if fluid.enclosed else np.inf
    flow_squares = masses @ np.square(flow).sum(axis=1) + (masses * is_thin / 4) @ np.square(jumps).sum(axis=1)
    return Layers([Layer(viscosity, squares), *_edges(fluid, viscosity, jumps)], length, flow_squares)


def _slopes(panels: Panels, chosen: Mask, means: Floats) -> Floats:
    """(panels, axes, k): on the ``chosen`` panels, the gradient of a field that is known by its ``means``, (panels, k).

    It is the plane that best fits the means of the chosen panels which touch each, and are about parallel to it.
    """
    slopes = np.zeros((len(panels), panels.dimension, means.shape[1]))
    if not len(rows := np.flatnonzero(chosen)):
        return slopes
    corners = panels.corners[rows]
    touching = sparse.csr_array(
        (np.ones(corners.size), (np.arange(len(rows)).repeat(panels.dimension), corners.ravel()))
    )
    own, other = (touching @ touching.T).nonzero()
    normals, centres = panels.normals[rows], panels.centres[rows]
    weights = panels.areas[rows][other] * (np.abs(np.vecdot(normals[own], normals[other])) > 0.7)
    arms = along_wall((centres[other] - centres[own])[..., None], normals[own])[..., 0]
    sums = sparse.csr_array((weights, (own, np.arange(len(own)))))
    arms -= ratio(sums @ arms, sums.sum(axis=1)[:, None])[own]
    spreads = np.stack([sums @ (arms * arm[:, None]) for arm in arms.T], axis=1)
    moments = np.stack([sparse.csr_array((weights * arm, (own, other))) @ means[rows] for arm in arms.T], axis=1)
    slopes[rows] = np.linalg.pinv(spreads, 1e-9, hermitian=True) @ moments
    return slopes


def _edges(fluid: BoundaryElementFluid, viscosity: float, jumps: Floats) -> list[Layer]:
    """What the panels along free edges lack, or have in excess. ``jumps`` is that of the fluid's motion along each."""
    wetted, panels = fluid.wetted, fluid.wetted.regions.panels
    rows, corners = np.divmod(np.flatnonzero(free_ridges(panels, fluid.paving.levels)), panels.dimension)
    rows, corners = (each[wetted.regions.senses[rows] == 0] for each in (rows, corners))
    if not len(rows):
        return []
    widths = wetted.length / np.linalg.norm(panels.gradients[rows, corners], axis=1)
    strengths = fluid.density * (panels.dimension - 1) * wetted.areas[rows] / (8 * OVERSHOOT[panels.dimension])
    thicknesses = wetted.body.face_depths(panels.faces.cells[panels.ranks[rows]]).sum(axis=1)
    layers = [Layer(viscosity, products(strengths * np.log(RESOLVED * widths), jumps[rows]))]
    for thickness in np.unique(thicknesses):
        matrix = products(strengths * (thicknesses == thickness), jumps[rows])
        layers.append(Layer(viscosity, matrix, partial(_edge_law, thickness)))
    return layers


def _edge_law(thickness: float, depths: Complexes) -> Complexes:
    return -depths * np.log(STOP_PER_THICKNESS * thickness + STOP_PER_DEPTH * depths)


def _report_bottom(fluid: BoundaryElementFluid) -> None:
    if fluid.levels.bottom is None or fluid.wetted.regions.floor.any():
        return
    if fluid.enclosed:
        alarm(
            "VISCOUS_LAYER",
            "The bottom of the liquid is only a level, so the damping of its layer is left out. In a shallow tank "
            "that is most of the damping of sloshing. Name the faces of the floor among those that are wet.",
        )
    else:
        note("The bottom has no faces, so the damping of its layer is left out.")
