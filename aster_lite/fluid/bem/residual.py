"""The error that the panels leave in an added mass, and the edges where it sits.

The exact jump would satisfy W mu = r for every test function. What the computed one leaves unbalanced on the bubbles
has an energy, which estimates the mass that is missing: this is the two-level estimate. Taking the mean of the motion
on each panel also gives a little mass in excess, most of all to a thin body.
"""

import numpy as np
import scipy.sparse as sp

from aster_lite.arrays import Floats, Indices, Sparse, ratio
from aster_lite.frozen import frozen

from .bubbles import Bubbles, bubble_values
from .geometry.panels import EDGE_ENDS, Panels
from .green import Image, fields_on_planes
from .integrals import POINT_RULES, Frames, by_axis, smooth_rule
from .near_field import pair_matrix, with_conjugate
from .operators import Operators
from .solver import JumpSolver
from .wall_motion import WallMotion
from .workers import CACHED, on_all_cores, slices

_ROUGH_TOLERANCE = 0.2


@frozen(eq=False)
class Assessment:
    """For k motions, on scaled panels and for a unit density.

    ``errors``, (panels * edges, k), add up to the error of each diagonal term of ``mass``. ``of_sources`` is V g.
    """

    motion: WallMotion
    jumps: Floats
    of_sources: Floats
    mass: Floats
    errors: Floats


def assess(operators: Operators, solver: JumpSolver, motion: WallMotion, tolerance: float) -> Assessment:
    """Solve, and test the solution. The sums over distant sources serve for both."""
    regions, panels, sources = operators.regions, operators.regions.panels, motion.sources
    near, rule = _NearTests.of(operators), POINT_RULES[panels.dimension]
    weights = (panels.areas / panels.dimension)[:, None, None]
    loads, residuals = motion.loads, _tested_motion(motion)
    if sources.any():
        gradient = operators.source_gradient(sources)
        loads = loads + operators.double_transposed_from(gradient, sources)
        along_normals = np.einsum("pa,apqk->pqk", panels.normals, gradient[:, operators.points_of_panels])
        residuals += weights * (bubble_values(rule).T @ along_normals)
        residuals += (near.slopes @ sources).reshape(residuals.shape)
    jumps, energies = solver.solve(loads, tolerance)

    densities = [(curl @ jumps, conjugate) for curl, conjugate in operators.curls]
    *streams, far = operators.point_potentials([*densities, (sources, False)])
    first, second = EDGE_ENDS[panels.dimension].T
    for axis, ((density, conjugate), stream) in enumerate(zip(densities, streams, strict=True)):
        moments = weights * (rule.T @ stream[operators.points_of_panels])
        moments += (near.moments[conjugate] @ density).reshape(moments.shape)
        curls = operators.corner_curls[..., axis, None]
        residuals -= 4 * (curls[:, first] * moments[:, second] + curls[:, second] * moments[:, first])

    errors = Bubbles(regions, operators.levels).energies(residuals.reshape(-1, jumps.shape[1]))
    of_sources = operators.charges.T @ far + operators.near.single @ sources
    mass = sources.T @ of_sources + energies
    return Assessment(motion, jumps, of_sources, (mass + mass.T) / 2, errors + _excess(motion, solver))


def _tested_motion(motion: WallMotion) -> Floats:
    """(panels, edges, k): the first two terms of r, tested with the bubbles."""
    panels, senses = motion.regions.panels, motion.regions.senses[:, None]
    rule = smooth_rule(panels.dimension)
    tests = (rule.weights[:, None] * bubble_values(rule.points)).T @ rule.points
    return panels.areas[:, None, None] * (tests @ (motion.at_corners - (senses * motion.sources / 2)[:, None]))


def _excess(motion: WallMotion, solver: JumpSolver) -> Floats:
    """(panels * edges, k): the energy of what the means leave out, on the edges along which the motion varies."""
    regions, panels = motion.regions, motion.regions.panels
    d, count = panels.dimension, motion.moments.shape[2]
    rest = regions.senses[:, None, None] ** 2 * (motion.moments - motion.moments.mean(axis=1, keepdims=True))
    loads = regions.jumps.T @ rest.reshape(-1, count)
    if not loads.any():
        return np.zeros((len(panels.edges), count))
    jumps, energies = solver.solve(loads, _ROUGH_TOLERANCE)
    shares = np.abs((rest * (regions.jumps @ jumps).reshape(rest.shape)).sum(axis=1))
    shares *= ratio(energies.diagonal(), shares.sum(axis=0))
    changes = np.diff(rest[:, EDGE_ENDS[d]], axis=2)[:, :, 0] ** 2
    return (shares[:, None] * ratio(changes, changes.sum(axis=1, keepdims=True))).reshape(-1, count)


@frozen(eq=False)
class _NearTests:
    """What exact integration over close panels adds to the point sums, for a unit density on each panel.

    ``moments``, (panels * corners, panels), tests the potential, then its conjugate, with the linear functions.
    ``slopes``, (panels * edges, panels), tests its normal derivative with the bubbles.
    """

    moments: tuple[Sparse, Sparse]
    slopes: Sparse

    @classmethod
    def of(cls, operators: Operators) -> "_NearTests":
        panels = operators.regions.panels
        count, d, frames = len(panels), panels.dimension, Frames.of(panels)
        moments, normal = [], sp.csr_array((count, len(EDGE_ENDS[d]) * count))
        for inverse, (inner, outer) in operators.near.closest.items():  # turned round, to be sorted by inner panel
            if len(outer):
                image = inverse.inverse
                values = image.weight * _pair_tests(panels, frames, image, outer, inner)
                moments.append((image, pair_matrix(values[:d], inner, outer, count).T))
                normal += pair_matrix(values[d:], inner, outer, count)
        return cls(with_conjugate(moments), normal.T)


def _pair_tests(panels: Panels, frames: Frames, image: Image, outer: Indices, inner: Indices) -> Floats:
    """(corners + edges, pairs): the tests on the outer panels, less their values by the point rule."""
    d = panels.dimension
    rule, spots = smooth_rule(d), by_axis(POINT_RULES[d] @ panels.points)
    moved, moved_spots = by_axis(image.of(panels.points)), by_axis(image.of(spots.T))
    normals = by_axis(panels.normals * np.append(np.ones(d - 1), image.sense))
    linear, bubbles = rule.weights * rule.points.T, rule.weights * bubble_values(rule.points).T
    rough_linear, rough_bubbles = POINT_RULES[d].T, bubble_values(POINT_RULES[d]).T

    def tests(rows: slice) -> Floats:
        i, j = outer[rows], inner[rows]
        own_normals = normals.take(i, axis=1)
        potential, slope = frames.fields(moved.take(i, axis=2), own_normals, j, rule)
        rough_potential, rough_slope = fields_on_planes(spots.take(j, axis=2), moved_spots.take(i, axis=2), own_normals)
        rough = np.vstack([rough_linear @ rough_potential, rough_bubbles @ rough_slope])
        return panels.areas[i] * (np.vstack([linear @ potential, bubbles @ slope]) - panels.areas[j] / d**2 * rough)

    return np.hstack(on_all_cores(tests, slices(len(outer), CACHED // (2 * len(rule.weights)))))
