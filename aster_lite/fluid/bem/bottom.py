"""A rigid bottom that has no panels: the loads on it, and the fluid when the ground moves it vertically."""

import numpy as np

from aster_lite.arrays import Floats

from .geometry.sheets import signed
from .green import Levels
from .interface import PanelInterface


def rising_pressure(wetted: PanelInterface, levels: Levels) -> Floats:
    """(wall values,), for a unit density, when the bottom and every wall rise with a unit acceleration.

    The fluid rises as a block, so its pressure is exactly the depth under the free surface. Without one, and in a
    closed cavity, the depth is counted from the mean height of the wall, which gives the pressure a zero mean there.
    """
    regions, panels, top = wetted.regions, wetted.regions.panels, levels.free_surface
    heights = panels.centres[:, -1:]
    if top is None:
        top = float(np.average(heights[:, 0], weights=panels.areas))
    offsets = signed(regions.cavities).T @ regions.means_over(regions.cavities, top - heights.repeat(2, axis=0))
    jumps = regions.senses[:, None] * (top - panels.points[..., -1]) - offsets
    return wetted.length * wetted.linear(jumps.reshape(-1, 1))[:, 0]


def rising_resultants(wetted: PanelInterface) -> Floats:
    """(6,): the same fluid, if it is enclosed, loads its walls and its bottom as its volume would at its centroid."""
    d, points = wetted.dimension, wetted.numbering.mesh.coordinates[wetted.wetted_nodes]
    volume = wetted.regions.enclosed_volume * wetted.length**d
    arms = points[:, :d] - wetted.centre
    squares = np.eye(d, d - 1) * arms[:, :, None] ** 2 / 2  # horizontal fields, whose divergences are x and y
    centroid = wetted.centre[:-1] - wetted.regions.senses @ wetted.split(wetted.flux_of(squares))[1] / volume
    return vertical_load(volume * np.append(1.0, centroid))


def bottom_resultants(wetted: PanelInterface, levels: Levels, mass_flux: Floats, pressure: Floats) -> Floats:
    """(6, k): the loads on the bottom under an enclosed fluid, from the solution on its walls.

    ``mass_flux`` is the flux times the density. Green's identity, with the harmonic functions f = (1, x, y) (z - h)
    that vanish on the free surface z = h, gives the integral of (1, x, y) p over the bottom as minus that of
    p grad f . n + rho f w over the walls.
    """
    d, regions = wetted.dimension, wetted.regions
    top = wetted.centre[-1] + wetted.length * (levels.free_surface or 0.0)
    nodes = wetted.numbering.mesh.coordinates[wetted.wetted_nodes, :d]
    gradients = np.eye(d, k=1) * (nodes[:, -1] - top)[:, None, None]
    gradients[:, -1] = levers(nodes)
    corners = wetted.centre + wetted.length * regions.panels.points.reshape(-1, d)
    functions = levers(corners) * ((corners[:, -1] - top) * regions.senses.repeat(d))[:, None]
    return vertical_load(-(wetted.flux_of(gradients).T @ pressure + functions.T @ wetted.split(mass_flux)[0]))


def levers(points: Floats) -> Floats:
    """(1, x, y) at (n, axes) points in space, or (1, x) in the plane."""
    return np.column_stack([np.ones(len(points)), points[:, :-1]])


def vertical_load(moments: Floats) -> Floats:
    """Three forces and three moments, from the integrals of (1, x, y) p in space or of (1, x) p in the plane."""
    zero = np.zeros_like(moments[0])
    if len(moments) == 2:
        return np.array([zero, moments[0], zero, zero, zero, moments[1]])
    return np.array([zero, zero, moments[0], moments[2], -moments[1], zero])
