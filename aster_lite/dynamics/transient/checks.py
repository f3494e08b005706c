"""What makes a transient unsound: its start, its step, or the way its supports move."""

from collections.abc import Sequence

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.dynamics.modal.coupled import false_wave_count
from aster_lite.dynamics.responses.excitation import Excitation, breakpoints
from aster_lite.dynamics.responses.response import Equations
from aster_lite.dynamics.transient.adaptive import Adaptive
from aster_lite.dynamics.transient.free_equations import FreeEquations
from aster_lite.dynamics.transient.schemes import Newmark, Scheme
from aster_lite.dynamics.transient.time_grid import Grid
from aster_lite.errors import InputError
from aster_lite.journal import alarm, worded
from aster_lite.model.acoustic_checks import has_fluid_unknowns

MISSED_LOAD = 0.2
"""The share of a load, in root mean square, that the steps may miss."""


class StepTooLong(InputError):
    """The scheme would be unstable, or too coarse."""


def check_start(equations: Equations, system: FreeEquations, scheme: Scheme | Adaptive, motion: Floats) -> None:
    """Where no excitation moves the supports, the initial motion must not."""
    if system.prescribed.any() or not motion[:2, system.free :].any():
        return
    stray = np.abs(system.basis[:, system.free :] @ motion[:2, system.free :].T)
    where = equations.space.describe(np.flatnonzero((stray > 0.1 * stray.max(axis=0)).any(axis=1)))
    if not isinstance(scheme, Newmark):
        raise InputError(f"the initial motion breaks the constraints on {where}", "make it respect them")
    alarm(
        "START_BREAKS_SUPPORTS",
        f"The initial motion breaks the constraints on {where}. The first step pulls them back, and their velocity "
        "and acceleration then swing at each step, which spoils accelerations and reactions. Make it zero there.",
    )


def check_fluid_elements(equations: Equations) -> None:
    """False waves of negative stiffness would grow without bound."""
    if has_fluid_unknowns(equations.space) and (count := false_wave_count(equations.stiffness)):
        raise InputError(
            f"the six-node triangles of the free surface give it {count} unstable waves, as in Code_Aster",
            "mesh the free surface with quadrangles or with three-node triangles, or project on the modes",
        )


def check_sampling(excitations: Sequence[Excitation], grid: Grid) -> None:
    """Compare each tabulated load with the straight lines between its values at the steps."""
    for rank, excitation in enumerate(excitations, 1):
        points = breakpoints([excitation], grid.start, grid.end)
        nearest = grid.nearest(points)
        if np.allclose(points, grid.times(nearest), rtol=1e-12, atol=0):
            continue
        around = np.clip(nearest + np.array([[-1], [0], [1]]), 0, grid.count)
        ranks = np.sort(np.append(around, [0, grid.count]))  # NumPy's union of integers is many times slower
        steps = grid.times(ranks[np.diff(ranks, prepend=-1) > 0])
        times = np.union1d(points, steps)
        load = excitation.factor(times)
        missed, whole = (
            _norm(times, each) for each in (load - np.interp(times, steps, excitation.factor(steps)), load)
        )
        if missed > MISSED_LOAD * whole:
            alarm(
                "LOAD_BETWEEN_STEPS",
                f"The function of excitation {rank} has points between the steps, which are up to "
                f"{grid.longest_step:g} long, and they miss {missed / whole:.0%} of it in root mean square. Take the "
                "step of the function, or an adaptive scheme.",
            )


def _norm(times: Floats, values: Floats) -> float:
    """The root of the integral of the square of a broken line."""
    first, second = values[:-1], values[1:]
    return float(np.sqrt(np.diff(times) @ (first**2 + first * second + second**2) / 3))


def check_step(
    equations: Equations, system: FreeEquations, scheme: Scheme, grid: Grid, steps_per_period: float
) -> None:
    h = grid.longest_step
    if steps_per_period:
        stiffness, mass = (np.abs(matrix.values.diagonal()) for matrix in (equations.stiffness, equations.mass))
        fastest = np.sqrt(np.max(stiffness[mass > 0] / mass[mass > 0], initial=0))
        if h * fastest * steps_per_period > 2 * np.pi:
            limit = 2 * np.pi / fastest / steps_per_period
            raise StepTooLong(
                f"the step is {h:.6g}, above the limit of {limit:.6g}, which is 1/{steps_per_period:g} of the "
                f"shortest period ({fastest / (2 * np.pi):.6g} Hz)"
            )
    if (limit := scheme.stable_step(system, h, grid.end - grid.start)) < h:
        raise StepTooLong(f"the step is {h:.6g}, and this scheme is unstable above the limit of {limit:.4g}")


def warn_of_moved_supports(system: FreeEquations, motion: Floats) -> None:
    """Newmark's relations, read backwards from a displacement, give an acceleration whose error never dies out."""
    moving = [system.excitations[rank] for rank in np.flatnonzero(system.prescribed.any(axis=0))]
    if moving and not (all(each.factor.is_constant for each in moving) and motion[0, system.free :].any()):
        alarm(
            "SUPPORT_ACCELERATION",
            "As in Code_Aster, the scheme derives the acceleration of a moved support from its displacement, with an "
            "error that changes sign at each step and that shorter steps do not cure. Displacements hold, but "
            "accelerations and reactions near it do not: for those, "
            f"{worded('use a seismic force on the static shapes of the supports')}.",
        )
