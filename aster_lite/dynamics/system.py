"""A structure with its fluids: the system that modes and responses solve."""

from dataclasses import field, replace

import numpy as np

from aster_lite.arrays import Floats, Sparse
from aster_lite.frozen import frozen
from aster_lite.model.acoustic_checks import meshed_fluid_mass
from aster_lite.model.coupling.compression import Compressible
from aster_lite.model.coupling.fluid_model import FluidSet
from aster_lite.model.coupling.sloshing import Sloshing, SloshingFluids
from aster_lite.model.matrices import Matrix
from aster_lite.solvers.eigen.low_rank import LowRank


@frozen(eq=False)
class SteadyStiffness:
    """What weight and steady pressure add to the stiffness: sparse ``values``, and a few dense terms."""

    values: Sparse
    update: LowRank

    def __matmul__(self, shapes: Floats) -> Floats:
        return self.values @ shapes + self.update @ shapes


@frozen(eq=False)
class DynamicSystem:
    """(M + Ma) a + C v + K u = f, under the constraints of K. A matrix that is not known is None.

    The ``fluids`` give Ma as an operator, and keep the volume of their cavities. On generalised unknowns, a fluid is
    instead a term of the matrices. Shapes that were restored, or gathered in a basis, keep the matrices of their
    structure, and ``origin`` is the system that they did solve.
    """

    stiffness: Matrix | None = None
    mass: Matrix | None = None
    damping: Matrix | None = None
    fluids: FluidSet | None = field(default=None, kw_only=True)
    steady_stiffness: SteadyStiffness | None = field(default=None, kw_only=True)
    origin: "DynamicSystem | None" = field(default=None, kw_only=True)

    @property
    def is_wet(self) -> bool:
        """Whether any fluid took part in the solution."""
        matrices = (self.stiffness, self.mass, self.damping)
        has_terms = any(matrix.fluid_terms for matrix in matrices if matrix)
        return bool(self.fluids or has_terms or (self.origin and self.origin.is_wet))

    @property
    def sloshing(self) -> Sloshing | None:
        return self.fluids.sloshing if isinstance(self.fluids, SloshingFluids) else None

    @property
    def impulsive(self) -> "DynamicSystem":
        """The same, with a zero pressure on every free surface."""
        return replace(self, fluids=self.fluids.impulsive) if isinstance(self.fluids, SloshingFluids) else self

    @property
    def stores_energy_elsewhere(self) -> bool:
        """Whether gravity, a steady pressure or a compressible fluid holds potential energy, beside ``stiffness``."""
        models = self.fluids.models if self.fluids else ()
        return self.steady_stiffness is not None or any(isinstance(model, Compressible) for model in models)

    @property
    def is_complete(self) -> bool:
        """Whether the matrices and ``fluids`` account for the whole stiffness and mass that were solved for."""
        if not (self.stiffness and self.mass):
            return False
        if not (origin := self.origin):
            return True
        pairs = ((self.stiffness, origin.stiffness), (self.mass, origin.mass))
        same = all(theirs and ours.has_terms_of(theirs) for ours, theirs in pairs)
        return same and origin.is_complete and not origin.is_wet

    def restored_from(self, solved: "DynamicSystem") -> "DynamicSystem":
        """The system of a result that comes from ``solved``, a projection of this one."""
        return DynamicSystem(self.stiffness, self.mass, self.damping, origin=solved)

    def ground_inertia(self) -> Floats:
        """(unknowns, 3): (M + Ma) d for unit translations d along x, y and z, in which rigid walls move too."""
        assert self.mass
        inertia = self.mass.values @ self.mass.space.translations
        return inertia + self.fluids.interface.forces(self.fluids.ground_pressure) if self.fluids else inertia

    def ground_mass(self) -> Floats:
        """(3,): the mass that those translations move."""
        assert self.mass
        translations = self.mass.space.translations
        own = np.sum(translations * (self.mass.values @ translations), axis=0) + meshed_fluid_mass(self.mass)
        return own + self.fluids.ground_resultants.diagonal() if self.fluids else own
