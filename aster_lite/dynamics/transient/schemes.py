"""Schemes in fixed steps h. Each step is linear in the state and in the factors of the loads."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.linalg

from aster_lite.arrays import Floats
from aster_lite.dynamics.transient.free_equations import FreeEquations
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.solvers import Largest, real_modes

Step = Callable[[Floats, Floats], Floats]
"""From k states, (rows, coordinates, k), and factors, (samples, excitations, k), to the next states.

The first three rows are the displacement u, the velocity v and the acceleration a.
"""


class Scheme(ABC):
    @property
    def samples(self) -> tuple[float, ...]:
        """Where the loads are read, as fractions of the step."""
        return (1.0,)

    def start(self, system: FreeEquations, motion: Floats, h: float) -> Floats:
        """The state, from the initial u, v and a."""
        return motion

    @abstractmethod
    def stepper(self, system: FreeEquations, h: float) -> Step: ...

    def recurrence(self, system: FreeEquations, h: float, rows: int) -> tuple[Floats, Floats]:
        """A and B in x1 = A x + B g, with the state x and the factors g flattened."""
        size, loads = rows * system.basis.shape[1], len(self.samples) * len(system.excitations)
        unit = np.eye(size + loads)
        states, factors = (
            unit[:size].reshape(rows, -1, len(unit)),
            unit[size:].reshape(len(self.samples), -1, len(unit)),
        )
        both = self.stepper(system, h)(states, factors).reshape(size, -1)
        return np.ascontiguousarray(both[:, :size]), np.ascontiguousarray(both[:, size:])

    def stable_step(self, system: FreeEquations, h: float, duration: float) -> float:
        """``h``, or the longest shorter step with which nothing grows much faster than it truly does."""
        growth = max(system.roots.real.max(), 0.0)
        rows = len(self.start(system, np.zeros((3, system.free)), h))

        def is_stable(step: float) -> bool:
            radius = np.abs(scipy.linalg.eigvals(self.recurrence(system, step, rows)[0])).max()
            return bool(np.log(radius) <= 1e-4 + step * (1.1 * growth + np.log(2) / duration))

        if is_stable(h):
            return h
        low, high = 0.0, min(h, 10 / np.abs(system.roots).max())
        for _ in range(12):
            middle = (low + high) / 2
            low, high = (middle, high) if is_stable(middle) else (low, middle)
        return low


@frozen
class Newmark(Scheme):
    """u1 = u + h v + h^2 ((1/2 - beta) a + beta a1) and v1 = v + h ((1 - gamma) a + gamma a1).

    Equilibrium holds at the end of the step. If ``late``, it is with the load of the start, as in Code_Aster's
    generalised runs: that delays the response by one step.
    """

    beta: float = 0.25
    gamma: float = 0.5
    late: bool = False

    @property
    def samples(self) -> tuple[float, ...]:
        return (0.0,) if self.late else (1.0,)

    def stepper(self, system: FreeEquations, h: float) -> Step:
        free, by_u, by_v = system.free, self.beta * h * h, self.gamma * h
        if len(system.prescribed) and not self.beta:
            raise InputError("an explicit scheme cannot move the supports", "use Newmark's scheme with beta above 0")
        effective = system.mass + by_v * system.damping + by_u * system.stiffness
        solve, coupling = system.solver(effective[:, :free], by_v), effective[:, free:]

        def step(state: Floats, factors: Floats) -> Floats:
            u, v, a = state
            u, v = u + h * v + (h * h / 2 - by_u) * a, v + (h - by_v) * a
            held = (system.prescribed @ factors[0] - u[free:]) / (by_u or 1.0)
            loads = system.forces @ factors[0] - system.stiffness @ u - system.damping_force(v) - coupling @ held
            if len(held):
                loads -= by_v * system.dampers[:free] @ (system.dampers[free:].T @ held)
            a = np.concatenate([solve(loads), held])
            return np.stack([u + by_u * a, v + by_v * a, a])

        return step

    def stable_step(self, system: FreeEquations, h: float, duration: float) -> float:
        """The undamped limit, which damping does not lower."""
        if (deficit := self.gamma / 2 - self.beta) <= 1e-12:
            return h
        if not system.mass_factors:
            raise InputError("some motion has no mass, so that no step is stable", "make beta at least gamma / 2")
        stiffness, mass = (matrix[:, : system.free] for matrix in (system.stiffness, system.mass))
        highest = real_modes((stiffness + stiffness.T) / 2, (mass + mass.T) / 2, Largest(1)).values.max()
        return h if deficit * highest * h * h <= 1 else float(1 / np.sqrt(deficit * highest))


@frozen
class SemiImplicitEuler(Scheme):
    """v1 = v + h a, then u1 = u + h v1."""

    def stepper(self, system: FreeEquations, h: float) -> Step:
        def step(state: Floats, factors: Floats) -> Floats:
            v = state[1] + h * state[2]
            u = state[0] + h * v
            return np.stack([u, v, system.acceleration(u, v, factors[0])])

        return step


@frozen
class DeVogelaere(Scheme):
    """De Vogelaere's scheme in two half steps, with Fu's treatment of the damping c = inv(M) C.

    With g = inv(M) (F - K u), two more rows of the state hold the change of g and of v over the last half step,
    divided by h so that they serve for a step of any length.
    """

    @property
    def samples(self) -> tuple[float, ...]:
        return (0.5, 1.0)

    def start(self, system: FreeEquations, motion: Floats, h: float) -> Floats:
        (stiffness, c, _), (_, v, a) = system.per_unit_mass, motion
        g = a + c @ v
        g_before = g + stiffness @ (h * v / 2 - h * a / 8)  # Code_Aster has h a / 8, where Taylor has h^2 a / 8
        v_before = np.linalg.solve(4 * np.eye(len(c)) - h * c, 4 * v + h * (c @ v - g - g_before))
        return np.vstack([motion, (g - g_before) / h, (v - v_before) / h])

    def stepper(self, system: FreeEquations, h: float) -> Step:
        stiffness, c, forces = system.per_unit_mass
        to_middle, to_end = (np.linalg.inv(weight * np.eye(len(c)) + h * c) for weight in (4, 6))

        def step(state: Floats, factors: Floats) -> Floats:
            u, v, a, g_slope, v_slope = state
            um = u + h * v / 2 + h * h * (3 * a + h * (g_slope - c @ v_slope)) / 24
            gm = forces @ factors[0] - stiffness @ um
            vm = to_middle @ (4 * v + h * (a + gm))
            u1 = u + h * v + h * h * (a + 2 * (gm - c @ vm)) / 6
            g1 = forces @ factors[1] - stiffness @ u1
            v1 = to_end @ (6 * v + h * (a + 4 * (gm - c @ vm) + g1))
            return np.stack([u1, v1, g1 - c @ v1, (g1 - gm) / h, (v1 - vm) / h])

        return step


@frozen
class RungeKutta(Scheme):
    """The table of one of SciPy's explicit integrators, on y = (u, v)."""

    method: str

    @property
    def integrator(self) -> Any:
        import scipy.integrate

        return getattr(scipy.integrate, self.method)

    @property
    def samples(self) -> tuple[float, ...]:
        return (*self.integrator.C, 1.0)

    def stepper(self, system: FreeEquations, h: float) -> Step:
        table, (rates, loads) = self.integrator, system.first_order

        def step(state: Floats, factors: Floats) -> Floats:
            y = np.concatenate(state[:2])
            slopes = np.zeros((len(table.B), *y.shape))
            for stage, weights in enumerate(table.A):
                slopes[stage] = rates @ (y + h * np.tensordot(weights[:stage], slopes[:stage], 1))
                slopes[stage] += loads @ factors[stage]
            return _state(system, y + h * np.tensordot(table.B, slopes, 1), factors[-1])

        return step


@frozen
class Exact(Scheme):
    """The matrix exponential: exact, whatever the step, for a load that is linear over it."""

    @property
    def samples(self) -> tuple[float, ...]:
        return (0.0, 1.0)

    def stepper(self, system: FreeEquations, h: float) -> Step:
        rates, loads = system.first_order
        size, count = loads.shape
        balanced, (scales, _) = scipy.linalg.matrix_balance(h * rates, permute=False, separate=True)
        loads = h * loads / scales[:, None]
        sizes = np.where(loads.any(axis=0), np.abs(loads).max(axis=0), 1.0)
        # The factors and their change over the step are two more unknowns, of which the second is constant.
        joint = scipy.linalg.block_diag(balanced, np.eye(2 * count, k=count))
        joint[:size, size : size + count] = loads / sizes
        flow = scales[:, None] * scipy.linalg.expm(joint)[:size] * np.concatenate([1 / scales, sizes, sizes])

        def step(state: Floats, factors: Floats) -> Floats:
            known = np.concatenate([state[0], state[1], factors[0], factors[1] - factors[0]])
            return _state(system, flow @ known, factors[1])

        return step

    def stable_step(self, system: FreeEquations, h: float, duration: float) -> float:
        return h


def _state(system: FreeEquations, y: Floats, factors: Floats) -> Floats:
    u, v = np.split(y, 2)
    return np.stack([u, v, system.acceleration(u, v, factors)])
