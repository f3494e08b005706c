"""The response in time: M a + C v + K u = F(t), from some initial motion."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import field

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.dynamics.responses.excitation import breakpoints
from aster_lite.dynamics.responses.response import MOTION, Equations, TransientResponse
from aster_lite.dynamics.transient.adaptive import Adaptive, Embedded, Leapfrog
from aster_lite.dynamics.transient.checks import (
    check_fluid_elements,
    check_sampling,
    check_start,
    check_step,
    warn_of_moved_supports,
)
from aster_lite.dynamics.transient.free_equations import FreeEquations
from aster_lite.dynamics.transient.schemes import RungeKutta, Scheme
from aster_lite.dynamics.transient.stepping import march
from aster_lite.dynamics.transient.time_grid import Grid
from aster_lite.errors import ComputationError, InputError
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, departure, note, progress
from aster_lite.model.matrices import naming_unknowns


@frozen(eq=False)
class Archive:
    """What is stored: the fields ``names`` at the start, at the end, at ``instants`` and at each ``every``-th step."""

    every: int | None = 1
    instants: Floats = field(default_factory=lambda: np.zeros(0))
    names: Sequence[str] = MOTION


def transient_response(
    equations: Equations,
    scheme: Scheme | Adaptive,
    grid: Grid,
    archive: Archive = Archive(),
    initial: Mapping[str, Floats] | None = None,
    steps_per_period: float = 0,
) -> TransientResponse:
    """An adaptive scheme takes only its span and its first step from ``grid``.

    The ``initial`` fields are zero by default, and the acceleration is that of equilibrium. A fixed step must be
    stable, and give ``steps_per_period`` in the shortest period.
    """
    initial, rest = initial or {}, np.zeros(equations.space.size)
    with naming_unknowns(equations.space), np.errstate(over="ignore", invalid="ignore"):
        system, motion = FreeEquations.of(equations, np.array([initial.get(name, rest) for name in MOTION]))
        if not system.free:
            raise InputError("every unknown is blocked, so nothing can move", "free some of them")
        check_fluid_elements(equations)
        check_start(equations, system, scheme, motion)
        if isinstance(scheme, Scheme):
            check_step(equations, system, scheme, grid, steps_per_period)
        if "acceleration" in archive.names:
            warn_of_moved_supports(system, motion)
        if "acceleration" not in initial:
            motion[2, : system.free] = _balancing_acceleration(system, motion, grid.start)
        if isinstance(scheme, Embedded) and scheme.needs_no_control(system, grid.end - grid.start):
            corners = breakpoints(equations.excitations, grid.start, grid.end)
            grid = Grid.uniform(grid.start, grid.end, scheme.longest).cut(corners)
            scheme = RungeKutta(scheme.method)
        if isinstance(scheme, Scheme):
            states = _fixed(system, scheme, grid, archive, motion)
        else:
            states = _adaptive(system, scheme, grid, archive, motion)
        times, fields = _collect(system, states, archive.names)
    return TransientResponse.of(equations, times, fields)


def _balancing_acceleration(system: FreeEquations, motion: Floats, time: float) -> Floats:
    loads = (
        system.forces @ system.factors(np.array(time)) - system.stiffness @ motion[0] - system.damping_force(motion[1])
    )
    if not loads.any():
        return np.zeros(system.free)
    if system.mass_factors:
        return system.mass_factors.solve(loads)
    alarm(
        "INITIAL_ACCELERATION",
        "Some motion has no mass, so equilibrium does not give the initial acceleration. It is taken as zero, which "
        "halves the force of the first step if the start is out of balance. Give it, or make that step short.",
    )
    return np.zeros(system.free)


def _fixed(
    system: FreeEquations, scheme: Scheme, grid: Grid, archive: Archive, motion: Floats
) -> Iterator[tuple[float, Floats]]:
    grid = grid.cut(archive.instants)
    check_sampling(system.excitations, grid)
    listed = grid.nearest(archive.instants)
    stored = np.unique([*np.arange(0, grid.count, archive.every or grid.count), *listed, grid.count])
    times = grid.times(stored)
    times[np.searchsorted(stored, listed)] = archive.instants
    note(f"{grid.count} steps from {grid.start:g} to {grid.end:g}, with {len(stored)} instants stored.")
    return zip(times, march(system, scheme, grid, stored, motion), strict=True)


def _adaptive(
    system: FreeEquations, scheme: Adaptive, grid: Grid, archive: Archive, motion: Floats
) -> Iterator[tuple[float, Floats]]:
    if not isinstance(scheme, Leapfrog) or scheme.controlled:
        departure("ADAPTIVE_STEPS")
    stops = np.union1d(archive.instants, [grid.start, grid.end])
    listed, count = set(stops.tolist()), 0
    yield grid.start, motion
    with progress("Time steps", grid.end - grid.start) as work:
        for count, (time, state) in enumerate(scheme.steps(system, motion, stops, grid.legs[0].step), 1):
            work.done = time - grid.start
            if time in listed or (archive.every and count % archive.every == 0):
                yield time, state
    note(f"{count} steps of the scheme's own choice from {grid.start:g} to {grid.end:g}.")


def _collect(
    system: FreeEquations, states: Iterable[tuple[float, Floats]], names: Sequence[str]
) -> tuple[Floats, dict[str, Floats]]:
    rows = [MOTION.index(name) for name in names]
    record = np.dtype([("time", float), ("motion", float, (len(rows), system.basis.shape[1]))])
    stored = np.fromiter(((time, state[rows]) for time, state in states), record)
    if not (finite := np.isfinite(stored["motion"]).all(axis=(1, 2))).all():
        raise ComputationError(
            f"the response overflows before the instant {stored['time'][~finite][0]:.6g}",
            "the structure is unstable: look at its modes, or end the run sooner",
        )
    return stored["time"].copy(), {name: system.basis @ stored["motion"][:, row].T for row, name in enumerate(names)}
