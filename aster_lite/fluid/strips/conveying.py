"""A straight pipe that conveys its fluid (Paidoussis, Fluid-Structure Interactions, chapter 3).

Across the axis, a fluid of mass m per length and of speed U adds 2 m U dw'/dt + m U^2 w'' to the equation of the beam:

    C = 2 m U integral of v . w'        K = m U^2 ([v . w'] from inlet to outlet - integral of v' . w')

The bracket is the thrust of the jet at a free end, which follows that end.
"""

import numpy as np

from aster_lite.arrays import Floats, Mask
from aster_lite.errors import InputError, UnsupportedError
from aster_lite.fluid.descriptions import BeamFluid
from aster_lite.fluid.interface.body import Body
from aster_lite.journal import alarm, note, worded

from .interface import FRACTIONS, POINTS, Strips, differentiation, interpolation

STRAIGHT = np.radians(1.0)
STILL = 1e-2  # of the largest translation of a shape


def conveyed_terms(source: BeamFluid, body: Body, speed: float, shapes: Floats) -> tuple[Floats, Floats]:
    """C and K, both (k, k), on ``shapes``. A positive ``speed`` runs from the first node of each cell to the second."""
    assert body.structure
    strips = Strips.between(body.structure, body.numbering, source.cells, *source.levels)
    areas = strips.section("bore_area")
    count, masses, is_end = shapes.shape[1], source.density * areas, _ends_of_straight_pipes(strips, areas)
    motions = strips.by_point(strips.flux @ shapes)[:, :, 1:]

    def sampled(weights: Floats) -> Floats:
        return (weights @ motions.reshape(len(strips), POINTS, -1)).reshape(len(strips), len(weights), 2, count)

    def work(factors: Floats, left: Floats, right: Floats) -> Floats:
        return (factors[:, :, None, None] * left).reshape(-1, count).T @ right.reshape(-1, count)

    ends = np.array([0.0, 1.0])
    slopes, end_slopes = (
        sampled(differentiation(at)) / strips.lengths[:, None, None, None] for at in (FRACTIONS, ends)
    )
    end_motions, weights = sampled(interpolation(ends)), masses[:, None] * strips.weights
    thrust = work(masses[:, None] * is_end * (-1, 1), end_motions, end_slopes)
    inlet = 0 if speed > 0 else 1
    _review_inlets(strips, is_end[:, inlet], inlet, end_motions[:, inlet], np.abs(motions).max(axis=(0, 1, 2)))
    return 2 * speed * work(weights, motions, slopes), speed**2 * (thrust - work(weights, slopes, slopes))


def _ends_of_straight_pipes(strips: Strips, areas: Floats) -> Mask:
    """(strips, 2): the ends of the strips that are those of a pipe."""
    mesh = strips.structure.mesh
    if not areas.all():
        raise InputError(f"no fluid can flow in {strips.describe(areas == 0)}, which is solid", "name only pipes")
    leaving, entering = (np.bincount(nodes, minlength=mesh.node_count) for nodes in strips.nodes.T)
    if len(branches := np.flatnonzero(leaving + entering > 2)):
        raise UnsupportedError(f"the pipe branches at {mesh.describe_nodes(branches)}", "name one straight pipe")
    if len(opposed := np.flatnonzero(np.maximum(leaving, entering) > 1)):
        raise InputError(
            f"the cells of the pipe run opposite ways at {mesh.describe_nodes(opposed)}, so the flow has no direction",
            worded("turn them all the way of the flow"),
        )
    _, firsts, pipes = np.unique(strips.members, return_index=True, return_inverse=True)
    first = firsts[pipes]
    if (bent := np.vecdot(strips.axes[:, 0], strips.axes[first, 0]) < np.cos(STRAIGHT)).any():
        raise UnsupportedError(
            f"the pipe bends, at {strips.describe(bent)}. The flow then puts it in tension, which cancels most of the "
            "stiffness that it takes from a straight pipe",
            "give the speed to one straight run between supports, and leave the fluid of the rest still",
        )
    if (changed := ~np.isclose(areas, areas[first], rtol=1e-2, atol=0)).any():
        message = f"the bore changes along the pipe, at {strips.describe(changed)}, and so would the speed"
        raise UnsupportedError(message, "give the speed to a run of one bore")
    return np.asarray((leaving + entering)[strips.nodes] == 1)


def _review_inlets(strips: Strips, is_inlet: Mask, end: int, motions: Floats, amplitudes: Floats) -> None:
    inlets, mesh = strips.nodes[is_inlet, end], strips.structure.mesh
    place = ", ".join(f"{value:.6g}" for value in mesh.coordinates[inlets[0]])
    note(f"The flow enters at {mesh.describe_nodes(inlets)}, the first at ({place}). The wet modes are those at rest.")
    amplitudes = np.maximum(amplitudes, STILL * amplitudes.max())
    if (moving := (np.abs(motions[is_inlet]) > STILL * amplitudes).any(axis=(1, 2))).any():
        alarm(
            "INLET_MOVES",
            f"The flow enters by an end that moves, at {mesh.describe_nodes(inlets[moving])}. The fluid is taken to "
            "come in along the pipe, which is not so where a free end sucks it in: a flutter at a low speed is then "
            "doubtful. If the flow runs the other way, change the sign of its speed.",
        )
