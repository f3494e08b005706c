"""Modes of one frequency, of which any mixture is a mode too."""

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.mesh.matching import components, split_by

EQUAL = 1e-6  # the relative gap between frequencies that only round-off parts
DIAGONAL = 3e-3  # of an effect: a coupling that a mesh can explain


def aligning_turn(values: Floats, tolerances: Floats, work: Floats) -> Floats:
    """(modes, modes): a turn within each multiple eigenvalue, so that the ground drives one mode along each axis.

    ``values`` that lie within each other's relative ``tolerances`` cannot be told apart. ``work``, (modes, 3), is that
    of the ground's inertia on each mode.
    """
    turn = np.eye(len(values))
    equal = np.abs(values[:, None] - values) <= np.minimum.outer(tolerances, tolerances) * np.abs(values)
    for members in _families(equal):
        driving = np.linalg.norm(work[members], axis=0) > 1e-3 * np.abs(work[members]).max()
        turn[np.ix_(members, members)] = np.linalg.qr(work[members][:, driving], mode="complete")[0]
    return turn


def diagonalising_turn(frequencies: Floats, effect: Floats) -> Floats:
    """(modes, modes): a turn of the modes of each frequency that makes a symmetric ``effect`` diagonal and rising.

    The modes have a unit mass. Those on which the effect is diagonal already stay as they are.
    """
    equal = np.abs(frequencies[:, None] - frequencies) <= EQUAL * np.abs(frequencies)
    turn = np.eye(len(frequencies))
    for members in _families(equal):
        own = effect[np.ix_(members, members)]
        if np.linalg.norm(own - np.diag(own.diagonal()), axis=1).max() > DIAGONAL * np.abs(own).max():
            turn[np.ix_(members, members)] = np.linalg.eigh(own)[1]
    return turn


def _families(equal: Mask) -> list[Indices]:
    """The sets of several modes that ``equal``, (modes, modes), joins."""
    return [members for members in split_by(components(len(equal), *np.nonzero(equal))).values() if len(members) > 1]
