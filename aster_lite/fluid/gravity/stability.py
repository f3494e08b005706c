"""Whether a structure can rest under its steady load: its balance, its metacentric height, and buckling."""

from collections.abc import Collection, Sequence

import numpy as np
import scipy.linalg

from aster_lite.arrays import Floats
from aster_lite.dynamics.system import SteadyStiffness
from aster_lite.errors import InputError
from aster_lite.fluid.gravity.loaded_wall import LoadedWall
from aster_lite.fluid.gravity.steady_state import SteadyState
from aster_lite.journal import alarm, note, worded
from aster_lite.model.matrices import Matrix
from aster_lite.model.numbering import TRANSLATIONS
from aster_lite.results.prestress import GEOMETRIC_STIFFNESS

IMBALANCE = 0.01  # of the loads: the net force. The net moment may be half that, times the size of the body
NEUTRAL = 1e-5  # of the size of the body: a metacentric height that round-off and the mesh could explain
FACETED = 0.01  # of the breadth of a hull: the same, for a round one that is neutral but for its facets


def review_balance(state: SteadyState) -> None:
    """Say what the loads add up to, and refuse a floating body that would capsize."""
    up, free = state.upwards, state.parts.free
    weight = float(-up @ state.weight)
    thrust, cargo = (float(sum(up @ wall.forces() for wall in walls)) for walls in (state.outer, state.contained))
    cargo = cargo if abs(cargo) > 1e-9 * weight else 0.0  # a floor without elements bears it all
    figures = f"the structure weighs {weight:.6g}, its fluids add {0 - cargo:.6g}, and buoyancy is {thrust:.6g}"
    if state.gravity:
        note(f"Steady load: {figures}.")
    if not len(free):
        return
    scale = max(weight - cargo, thrust) if state.gravity else np.abs(state.loads).sum() / 2
    net, is_raft = free.shapes.T @ state.loads, bool(state.outer) and not any(w.pressure.any() for w in state.outer)
    turning = scipy.linalg.orth(free.turns.T, 1e-6) if np.abs(free.turns).max() > 1e-9 / _size(state) else net[:0, None]
    about = turning @ (turning.T @ net) if turning.size else 0 * net
    force, moment = np.linalg.norm(net - about), np.linalg.norm(about)
    if (force > IMBALANCE * scale or moment > IMBALANCE / 2 * scale) and not is_raft:
        remedy = "Correct the draught, the masses or the ballast" if state.gravity else "Close the vessel, or hold it"
        alarm(
            "OUT_OF_BALANCE",
            f"Nothing holds the body, and its steady loads do not balance{f': {figures}' if state.gravity else ''}. "
            f"The net force is {force:.4g}, or {force / scale:.1%} of the load (limit {IMBALANCE:.0%}), and the net "
            f"moment about its centre of mass {moment * _size(state):.4g}. The modes are those of a position that it "
            f"would not keep. {remedy}.",
        )
    if state.gravity:
        _require_upright(state, scale)


def review_prestress(stiffness: Matrix) -> None:
    """For a ``stiffness`` that is about to gain the stresses of the steady load."""
    if any(factor and term.quantity == GEOMETRIC_STIFFNESS for factor, term in stiffness.sources):
        alarm(
            "PRESTRESS_COUNTED_TWICE",
            "The stiffness holds a geometric stiffness, and that of the weight and of the steady pressure is added to "
            f"it. Unless the first is that of other loads, take it out, or {worded('leave the prestress out')}.",
        )


def _size(state: SteadyState) -> float:
    return float(np.ptp(state.numbering.mesh.coordinates[state.parts.free.members.any(axis=1)], axis=0).max())


def _require_upright(state: SteadyState, displacement: float) -> None:
    """``displacement`` is the weight that floats."""
    free, allowed = state.parts.free, state.parts.allowed
    shares = state.parts.duals(allowed.shapes).T @ free.shapes
    rows = free.shapes.T @ state.rigid_columns @ shares
    values, mixes = np.linalg.eigh((rows + rows.T) / 2)
    turn = free.turns @ mixes[:, 0]
    if values[0] < -NEUTRAL * displacement / _size(state) and np.linalg.norm(turn) * _size(state) > 0.1:
        stiffness = values[0] / (turn @ turn)
        raise InputError(
            f"the free body capsizes: about the axis nearest to {'XYZ'[np.abs(turn).argmax()]} its restoring moment "
            f"is {stiffness:.4g} a radian, which is a metacentric height of {stiffness / displacement:.4g}",
            "lower its centre of mass, divide its free surfaces, or hold it",
        )


def review_rigid_hull(
    walls: Sequence[LoadedWall], stiffness: Floats, centre: Floats, mirrored: Collection[int]
) -> None:
    """For the restoring ``stiffness`` of the rigid motions about a ``centre`` of mass, when the weight is not known.

    Nothing is checked along the ``mirrored`` axes, where only a half is meshed.
    """
    up = walls[0].dimension - 1
    points = np.vstack([wall.points for wall in walls])
    lifts = np.concatenate([-wall.pressure * wall.areas[:, up] for wall in walls])
    axes, thrust = [axis for axis in range(up) if axis not in mirrored], lifts.sum()
    if walls[0].axisymmetric or not axes or thrust <= IMBALANCE * np.abs(lifts).sum():
        return
    buoyancy, spans = lifts @ points / thrust, np.ptp(points, axis=0)[axes]
    if (offset := np.linalg.norm((buoyancy - centre[: up + 1])[axes])) > IMBALANCE / 2 * spans.max():
        place = ", ".join(f"{'xy'[axis]} = {buoyancy[axis]:.6g}" for axis in axes)
        alarm(
            "OUT_OF_BALANCE",
            f"The centre of the rotations is taken as the centre of mass, and lies {offset:.4g} to the side of the "
            f"centre of buoyancy, which is at {place}. The body would not float in this position, and its stiffness "
            "in roll and pitch depends on the height of that centre. Give the centre of mass, or correct the trim.",
        )
    tilts = [4 - axis for axis in axes] if up == 2 else [2]
    tilting, heave = stiffness[np.ix_(tilts, tilts)], stiffness[up, up]
    if heave * spans.max() > NEUTRAL * thrust:
        tilting = tilting - np.outer(stiffness[up, tilts], stiffness[up, tilts]) / heave
    if (height := np.linalg.eigvalsh(tilting)[0] / thrust) < -FACETED * spans.min():
        alarm(
            "HULL_UNSTABLE",
            f"With its centre of mass at the centre of the rotations, the body has a metacentric height of "
            f"{height:.4g}: it capsizes unless it is moored. Check the height of that centre, and the draught.",
        )


def buckling_error(state: SteadyState, added: SteadyStiffness) -> InputError:
    """For a stiffness that ``added`` makes negative: the share of the steady load at which that starts, and where."""
    from scipy.sparse.linalg import LinearOperator, eigsh

    numbering, basis = state.numbering, state.numbering.constraints.basis
    shape = (basis.shape[1],) * 2

    def softening(vector: Floats) -> Floats:
        return -basis.T @ (added @ (basis @ vector.reshape(-1, 1)))

    if basis.shape[1] < 50:
        matrix = -basis.T @ (added @ basis.toarray())
        values, vectors = scipy.linalg.eigh(matrix, state.held_stiffness.toarray())
    else:
        operator, inverse = LinearOperator(shape, softening, dtype=float), LinearOperator(shape, state.factors.solve)
        start = np.random.default_rng(0).standard_normal(shape[0])
        values, vectors = eigsh(operator, 1, state.held_stiffness, Minv=inverse, which="LA", tol=1e-4, v0=start)
    motion = np.abs(basis @ vectors[:, -1]) * numbering.mask(TRANSLATIONS)
    return InputError(
        f"the structure buckles under its steady load: it bears only {1 / values[-1]:.4g} times its weight and the "
        f"pressure of its fluids, and gives way at {numbering.describe(np.flatnonzero(motion >= 0.9 * motion.max()))}",
        f"stiffen or hold it, or check the sign and the unit of the pressure; or {worded('leave the prestress out')}",
    )
