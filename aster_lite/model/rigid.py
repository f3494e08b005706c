"""Rigid motions: imposing one on a set of nodes, and recognising those that nothing resists."""

from collections.abc import Sequence

import numpy as np
import scipy

from aster_lite.arrays import Floats, Indices, Mask, Values
from aster_lite.errors import InputError, listing
from aster_lite.model.constraints.relations import Constraints
from aster_lite.model.matrices import Matrix
from aster_lite.model.numbering import MOTIONS, POTENTIAL, PRESSURE, ROTATIONS, TRANSLATIONS, Numbering, Space
from aster_lite.model.placement import rigid_translations
from aster_lite.solvers import product, quadratic_forms

EPS = np.finfo(float).eps
STILL = 1e-4  # beside the largest motion


def rigid_motions(numbering: Numbering, nodes: Indices, points: Floats) -> tuple[Indices, Floats, Floats]:
    """The unknowns of ``nodes``, which lie at ``points``, and their values in the six rigid motions.

    Returns ``unknowns`` (n,), ``motions`` (n, 6) and ``lengths`` (n,). Translations come first. So that all
    terms are of order 1, a motion is that of the unknowns times ``lengths``: 1 for a displacement, and
    the size of the set for a rotation.
    """
    arms = points - points.mean(axis=0)
    size = np.abs(arms).max() if np.ptp(points, axis=0).any() else 1.0
    motions = np.tile(np.eye(6), (len(nodes), 1, 1))
    motions[:, :3] = rigid_translations(arms / size, 3)
    unknowns = numbering.unknowns(nodes, MOTIONS)
    present = unknowns >= 0
    return unknowns[present], motions[present], np.broadcast_to(np.repeat([1.0, size], 3), present.shape)[present]


def rigid_body(numbering: Numbering, nodes: Indices, tolerance: float) -> Constraints:
    """Relations that leave ``nodes`` only the small motions of a rigid body.

    At most six well-spread unknowns lead, and a relation makes each other one follow them. Nodes without
    rotations that lie within ``tolerance`` of a line or of a point count as being on it.
    """
    points = numbering.mesh.coordinates[nodes]
    if numbering.unknowns(nodes, ["DZ"]).max() < 0:
        points = points * (1, 1, 0)
    if numbering.unknowns(nodes, ROTATIONS).max() < 0:
        points = _aligned(points, tolerance)
    unknowns, motions, lengths = rigid_motions(numbering, nodes, points)
    r, order = scipy.linalg.qr(motions.T, mode="r", pivoting=True)
    rank = int(np.sum(np.abs(r.diagonal()) > 1e-10))
    leaders, followers = order[:rank], order[rank:]
    weights = np.linalg.solve(r[:rank, :rank], r[:rank, rank:]).T
    weights[np.abs(weights) < 1e-13] = 0.0
    terms = np.column_stack([followers, np.broadcast_to(leaders, weights.shape)])
    coefficients = np.column_stack([np.ones(len(followers)), -weights]) * lengths[terms]
    return Constraints.relating(numbering.size, unknowns[terms], coefficients)


def _aligned(points: Floats, tolerance: float) -> Floats:
    """The points about their centre, brought onto it or onto their main axis if all are that close."""
    arms = points - points.mean(axis=0)
    axis = np.linalg.eigh(arms.T @ arms)[1][:, -1]
    for nearest in (np.zeros_like(arms), np.outer(arms @ axis, axis)):
        if np.linalg.norm(arms - nearest, axis=1).max() <= tolerance:
            return nearest
    return arms


def require_resistance(matrices: Sequence[Matrix]) -> None:
    """Refuse the free unknowns on which all the matrices of an equation of motion are zero."""
    space = matrices[0].space
    basis = abs(space.constraints.basis)
    idle = basis.T @ sum(abs(matrix.values).sum(axis=1) for matrix in matrices) == 0
    if idle.any():
        raise InputError(
            f"there is neither stiffness nor mass on {space.describe(np.flatnonzero(basis @ idle))}",
            "block these components, or give them a stiffness or a mass",
        )


def strain_free(stiffness: Matrix, shapes: Values) -> Mask:
    """(shapes,): whether u* K u is no more than its round-off."""
    matrix, space, sizes = stiffness.values, stiffness.space, np.abs(shapes)
    energy = np.abs(quadratic_forms(matrix, shapes))
    moves = ~space.mask([PRESSURE, POTENTIAL])[:, None] if isinstance(space, Numbering) else True
    blur = 1e3 * EPS * sizes.max(axis=0, initial=0, where=moves)  # of the shape itself
    rows = product(matrix, np.ones((len(shapes), 1)), of_moduli=True)[:, 0]
    energy -= blur**2 * rows.sum()
    free = energy <= 8 * EPS * np.einsum("u,us,us->s", rows, sizes, sizes)  # a cheap bound on what follows
    free[free] = energy[free] <= 4 * EPS * quadratic_forms(matrix, sizes[:, free], of_moduli=True)
    return free


def describe_free_motion(space: Space, shapes: Floats) -> str:
    """Say which unknowns move in ``shapes``, (unknowns, shapes), and along or about which axes."""
    sizes = np.abs(shapes)
    moving = np.flatnonzero((sizes > STILL * sizes.max(axis=0)).any(axis=1))
    text = space.describe(moving)
    if not isinstance(space, Numbering):
        return text
    nodes = np.unique(space.owners[0][moving])
    unknowns, motions, lengths = rigid_motions(space, nodes, space.mesh.coordinates[nodes])
    found = shapes[unknowns] * lengths[:, None]
    translating = space.mask(TRANSLATIONS)[unknowns]
    if np.linalg.matrix_rank(motions[translating], 1e-6) == 6:  # a shell's nodes need not follow about its normal
        found, motions = found[translating], motions[translating]
    slides = _spanned(found, motions[:, :3])
    turns = _spanned(np.hstack([found, motions[:, :3]]), motions[:, 3:])
    turns &= ~_spanned(motions[:, :3], motions[:, 3:])
    ways = [
        f"{verb} {listing(np.compress(axes, list('XYZ')))}"
        for verb, axes in (("slide along", slides), ("turn about", turns))
        if axes.any()
    ]
    return f"{text}, which can {' and '.join(ways)}" if ways else text


def _spanned(basis: Floats, vectors: Floats) -> Mask:
    """Which of ``vectors`` are combinations of ``basis``, and not zero."""
    gaps = vectors - basis @ np.linalg.lstsq(basis, vectors, rcond=STILL)[0]
    return np.linalg.norm(gaps, axis=0) < 1e-3 * np.linalg.norm(vectors, axis=0) - 1e-9
