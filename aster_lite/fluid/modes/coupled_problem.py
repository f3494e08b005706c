"""A system with its fluids as an eigenproblem on the free unknowns, and its solutions as modes."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Sparse
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.system import DynamicSystem
from aster_lite.errors import InputError
from aster_lite.model.coupling.compression import Compression, compliances_of
from aster_lite.model.coupling.fluid_terms import FluidTerm, have_pressure, wall_pressure
from aster_lite.model.matrices import naming_unknowns
from aster_lite.solvers.eigen.davidson import OperatorPencil
from aster_lite.solvers.eigen.low_rank import LowRank


class CoupledProblem:
    """K u + P p = omega^2 (M + Ma) u and P'u = 0, with P the nodal forces of a unit pressure in each closed cavity.

    K counts the steady stiffness, and free surfaces have a zero pressure. The free unknowns of the structure come
    first in u, then those of the compressible fluids. ``basis`` leads from u to the displacement.
    """

    def __init__(self, system: DynamicSystem, shift: float = 0.0) -> None:
        self.system = system = system.impulsive
        assert system.stiffness and system.mass and system.fluids
        self.fluids, self.compression, self.space = system.fluids, Compression(system.fluids), system.stiffness.space
        self.free_count = self.space.constraints.basis.shape[1]
        self.size = self.free_count + self.compression.size
        self.basis = self.space.constraints.basis @ sparse.eye_array(self.free_count, self.size, format="csr")
        self.flux = (self.fluids.interface.flux @ self.basis).tocsr()
        held = self.fluids.elastic_cavities | (compliances_of(self.fluids) > 0)
        self.cavities = self.fluids.cavities[:, held]
        relations = self.flux.T @ self.cavities
        relations[self.free_count :] = self.compression.swelling[:, held]
        self._pencil = self._assembled(relations, shift) if self.size else None

    @property
    def pencil(self) -> OperatorPencil:
        if self._pencil is None:
            raise InputError("every unknown is blocked, so nothing can vibrate", "free some of them")
        return self._pencil

    def _assembled(self, relations: Floats, shift: float) -> OperatorPencil:
        system, constraints, own = self.system, self.space.constraints, self.compression
        assert system.stiffness and system.mass
        stiffness, mass, update = system.stiffness.values, constraints.reduce(system.mass.values), None
        if steady := system.steady_stiffness:
            stiffness = stiffness + steady.values
            update = LowRank(self.basis.T @ steady.update.vectors, steady.update.signs)
        stiffness = constraints.reduce(stiffness)
        if own.size:
            stiffness = _stacked([stiffness, *own.stiffnesses])
            mass = _stacked([mass, sparse.csr_array((own.size,) * 2)])
        with naming_unknowns(self.space):
            return OperatorPencil(stiffness, mass, self.added_inertia, relations, shift, update)

    def ground_loads(self) -> Floats:
        """(size, 3)."""
        return self._ground_loads

    def pressure(self, vectors: Floats) -> Floats:
        """(wall values, k): that of accelerations, but for the uniform pressure of the cavities."""
        return self.compression.inertia(self.flux @ vectors, vectors[self.free_count :])[0]

    def compression_energy(self, vectors: Floats) -> Floats:
        """(k,): the share of u'K u that the fluids hold."""
        own = vectors[self.free_count :]
        return np.sum(own * (_stacked(self.compression.stiffnesses) @ own), axis=0)

    def free_part(self, shapes: Floats) -> Floats:
        """The free unknowns of ``shapes``, which satisfy the constraints."""
        return shapes[self.space.constraints.free]

    @cached_property
    def _ground_loads(self) -> Floats:
        loads = self.basis.T @ self.system.ground_inertia()
        if size := self.compression.size:
            shaking = self.fluids.interface.rigid_flux[:, :3]
            loads[self.free_count :] = self.compression.inertia(shaking, np.zeros((size, 3)))[1]
        return loads

    def added_inertia(self, motions: Floats, tolerance: float = 0.0) -> Floats:
        """Ma times ``motions``, (size, k), within a relative ``tolerance``."""
        pressure, own = self.compression.inertia(self.flux @ motions, motions[self.free_count :], tolerance)
        inertia = self.flux.T @ pressure
        inertia[self.free_count :] = own
        return inertia


def _stacked(blocks: list[Sparse]) -> Sparse:
    return sparse.csr_array(sparse.block_diag(blocks, format="csr"))


def with_pressure(modes: Modes, pressure: Floats) -> Modes:
    """Give wet modes their ``pressure``, (wall values, modes), for a unit acceleration of each."""
    assert modes.system.fluids
    terms = (FluidTerm.inertial(modes.system.fluids, pressure),)
    derived = {"pressure": wall_pressure(terms)} if have_pressure(terms) else {}
    return replace(modes, fluid_terms=terms, derived={**derived, **modes.derived})
