"""Load-dependent Ritz vectors (Wilson, Yuan and Dickens, 1982): the modes that some loads drive.

The basis starts with the static deflection under the loads, and each next block is the deflection under the inertia of
the last. So the static response is exact, and a mode that the loads do not drive stays out.
"""

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, Mask, ratio
from aster_lite.frozen import frozen

from .davidson import RitzPairs, Subspace

MAIN_ERROR = 1e-3  # the most that a vector's importance, times the bound on its eigenvalue, may be
FAR_ABOVE = 10.0  # an eigenvalue this many times that of a load's main vector responds more and more statically
NEGLIGIBLE = 1e-4  # of the mass and of the static energy: the vectors that are dropped hold no more together
STALL_STEPS, STALL_GAIN = 8, 1e-3
MOST_STEPS = 150
MOST_VECTORS = 450  # one load makes one vector a step, so it may take more steps


@frozen
class DrivenModes:
    """``exhausted``, (loads,), marks the loads whose effective mass stopped growing short of its target.

    ``unconverged``, (vectors,), marks those that matter and are far from a mode.
    """

    pairs: RitzPairs
    exhausted: Mask
    unconverged: Mask


def driven_modes(subspace: Subspace, loads: Floats, totals: Floats, target: float) -> DrivenModes:
    """Add to the modes of ``subspace`` until each of ``loads``, (n, k), reaches the ``target`` share of its ``totals``.

    The effective mass of a vector u of unit mass is (u' load)^2.
    """
    pencil, given = subspace.pencil, subspace.values
    forces, reached = loads, []
    with journal.progress("Ritz vectors"):
        for _ in range(max(MOST_STEPS, MOST_VECTORS // loads.shape[1])):
            forces = subspace.extend(pencil.solve(forces))
            shares = ratio(subspace.work(loads) ** 2, totals)
            reached.append(shares.sum(axis=0))
            stalled = len(reached) > STALL_STEPS and reached[-1] - reached[-1 - STALL_STEPS] < STALL_GAIN
            exhausted = (reached[-1] < target) & (stalled | (not forces.size))
            if not forces.size:
                break
            subspace.centre_on(subspace.values[shares.max(axis=1).argmax()])
            if np.all((reached[-1] >= target) | exhausted) and not len(_unconverged(subspace, shares)):
                break
    kept = _notable(shares, ratio(shares, np.abs(subspace.values)[:, None]))
    if len(given):
        kept[: len(given)] = True
    return DrivenModes(subspace.pairs(kept), exhausted, np.isin(np.flatnonzero(kept), _unconverged(subspace, shares)))


def _unconverged(subspace: Subspace, shares: Floats) -> Indices:
    """The vectors that matter and are still far from a mode."""
    sizes = np.abs(subspace.values)
    importance = (shares * np.minimum(1, ratio(FAR_ABOVE * sizes[shares.argmax(axis=0)], sizes[:, None]))).max(axis=1)
    if not len(main := np.flatnonzero(importance > MAIN_ERROR)):
        return main
    return main[importance[main] * np.minimum(subspace.pairs(main).bounds(subspace.pencil), 1) > MAIN_ERROR]


def _notable(shares: Floats, energies: Floats) -> Mask:
    """(vectors,): all but the least, which together are negligible."""
    weights = np.maximum(shares, ratio(energies, energies.sum(axis=0))).max(axis=1, initial=0)
    order = np.argsort(weights)
    return np.asarray(np.cumsum(weights[order]) > NEGLIGIBLE)[np.argsort(order)]
