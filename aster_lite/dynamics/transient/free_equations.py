"""The equations of a transient on coordinates that no constraint ties."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import scipy.linalg
from scipy import sparse

from aster_lite.arrays import Floats, Sparse, Values
from aster_lite.dynamics.responses.excitation import Excitation, factors_at
from aster_lite.dynamics.responses.response import Equations
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.solvers import Factorization, SingularMatrixError


@frozen(eq=False)
class FreeEquations:
    """M a + C v + K u = F g(t), g being the factors of the ``excitations``.

    The unknowns are ``basis @ u``. The first ``free`` coordinates have an equation each, and the displacement
    of the others is ``prescribed @ g``. So the matrices are (free, coordinates), and ``forces`` (free, excitations).
    ``dampers`` W, (coordinates, modes), add the free rows of W W' to C.
    """

    stiffness: Sparse
    damping: Sparse
    mass: Sparse
    forces: Floats
    prescribed: Floats
    basis: Sparse
    excitations: tuple[Excitation, ...]
    dampers: Floats

    @classmethod
    def of(cls, equations: Equations, initial: Floats) -> tuple["FreeEquations", Floats]:
        """Also the coordinates of the ``initial`` motion, (3, unknowns), which need not respect the constraints."""
        free, lifts = equations.space.constraints.basis, equations.lifts
        start = np.zeros((free.shape[1], 3))
        if initial.any():
            start = Factorization(free.T @ free).solve(free.T @ initial.T)
        rest = initial.T - free @ start
        moved, strays = lifts.any(axis=0), np.abs(rest).max(axis=0) > 1e-10 * np.abs(initial).max(axis=1)
        basis = sparse.hstack([free, *map(sparse.csr_array, (lifts[:, moved], rest[:, strays]))], format="csr")
        prescribed = np.vstack([np.eye(moved.size)[moved], np.zeros((strays.sum(), moved.size))])
        stiffness, damping, mass = (
            sparse.csr_array(free.T @ matrix.values @ basis if matrix else (free.shape[1], basis.shape[1]))
            for matrix in (equations.stiffness, equations.damping, equations.mass)
        )
        dampers = np.zeros((basis.shape[0], 0)) if equations.modal_dampers is None else equations.modal_dampers
        forces = free.T @ equations.forces
        system = cls(stiffness, damping, mass, forces, prescribed, basis, equations.excitations, basis.T @ dampers)
        return system, np.vstack([start, np.zeros((moved.sum(), 3)), np.eye(3)[strays]]).T

    @property
    def free(self) -> int:
        return int(self.mass.shape[0])

    def factors(self, times: Floats) -> Floats:
        return factors_at(self.excitations, times)

    def damping_force(self, velocity: Floats) -> Floats:
        return self.damping @ velocity + self.dampers[: self.free] @ (self.dampers.T @ velocity)

    def solver(self, matrix: Sparse, share: float) -> Callable[[Floats], Floats]:
        """For ``matrix`` + ``share`` W W', on the free coordinates, by Woodbury's identity."""
        solve, dampers = Factorization(matrix).solve, np.sqrt(share) * self.dampers[: self.free]
        if not dampers.size:
            return solve
        responses = solve(dampers)
        corrections = responses @ np.linalg.inv(np.eye(dampers.shape[1]) + dampers.T @ responses)

        def corrected(loads: Floats) -> Floats:
            plain = solve(loads)
            return plain - corrections @ (dampers.T @ plain)

        return corrected

    @cached_property
    def mass_factors(self) -> Factorization | None:
        """None if some motion has no mass."""
        try:
            return Factorization(self.mass[:, : self.free])
        except SingularMatrixError:
            return None

    @cached_property
    def per_unit_mass(self) -> tuple[Floats, Floats, Floats]:
        """inv(M) K, inv(M) C and inv(M) F, all dense."""
        if not self.mass_factors:
            raise InputError("some motion has no mass, which this scheme needs", "use Newmark's scheme")
        solve = self.mass_factors.solve
        return (
            solve(self.stiffness.toarray()),
            solve(self.damping_force(np.eye(self.basis.shape[1]))),
            solve(self.forces),
        )

    def acceleration(self, displacement: Floats, velocity: Floats, factors: Floats) -> Floats:
        stiffness, damping, forces = self.per_unit_mass
        return forces @ factors - stiffness @ displacement - damping @ velocity

    @cached_property
    def first_order(self) -> tuple[Floats, Floats]:
        """A and B in y' = A y + B g, with y = (u, v)."""
        stiffness, damping, forces = self.per_unit_mass
        rates = np.block([[np.zeros_like(stiffness), np.eye(self.free)], [-stiffness, -damping]])
        return rates, np.vstack([np.zeros_like(forces), forces])

    @cached_property
    def roots(self) -> Values:
        """The s of the free motions exp(s t)."""
        return scipy.linalg.eigvals(self.first_order[0])
