"""Compressible fluids, which bring unknowns of their own to the modes of a structure."""

from abc import abstractmethod
from functools import cached_property

import numpy as np
import scipy
from scipy import sparse

from aster_lite.arrays import Floats, Sparse
from aster_lite.frozen import frozen
from aster_lite.model.coupling.fluid_model import FluidModel, FluidSet


class Compressible(FluidModel):
    """Its ``pressure`` is that of slow motions, which leave its own unknowns at zero."""

    @property
    @abstractmethod
    def own_stiffness(self) -> Sparse:
        """(own unknowns, own unknowns)."""

    @property
    @abstractmethod
    def own_swelling(self) -> Floats:
        """(own unknowns, cavities): with the flux of its wall, these add up to zero in each cavity."""

    @property
    @abstractmethod
    def compliances(self) -> Floats:
        """(cavities,): the volume that a unit pressure takes from each."""

    @abstractmethod
    def inertia(self, flux: Floats, own: Floats, tolerance: float = 0.0) -> tuple[Floats, Floats]:
        """The wall pressure and the forces on its unknowns, for accelerations of that ``flux`` and of its ``own``."""


@frozen(eq=False)
class Compression:
    """The same for all of ``fluids``, one after the other. An incompressible one has no unknown."""

    fluids: FluidSet

    @cached_property
    def stiffnesses(self) -> list[Sparse]:
        nothing = sparse.csr_array((0, 0))
        return [each.own_stiffness if isinstance(each, Compressible) else nothing for each in self.fluids.models]

    @property
    def size(self) -> int:
        return sum(stiffness.shape[0] for stiffness in self.stiffnesses)

    @property
    def swelling(self) -> Floats:
        models = self.fluids.models
        blocks = (each.own_swelling if isinstance(each, Compressible) else each.cavities[:0] for each in models)
        return scipy.linalg.block_diag(*blocks)

    def inertia(self, flux: Floats, own: Floats, tolerance: float = 0.0) -> tuple[Floats, Floats]:
        parts = np.split(own, np.cumsum([stiffness.shape[0] for stiffness in self.stiffnesses])[:-1])
        found = [
            model.inertia(moved, part, tolerance)
            if isinstance(model, Compressible)
            else (model.rough_pressure(moved, tolerance), part)
            for model, moved, part in zip(self.fluids.models, self.fluids.interface.split(flux), parts, strict=True)
        ]
        return np.vstack([pressure for pressure, _ in found]), np.vstack([forces for _, forces in found])


def compliances_of(fluid: FluidModel) -> Floats:
    """(cavities,), and zero where the fluid is incompressible."""
    if isinstance(fluid, FluidSet):
        return np.concatenate([compliances_of(model) for model in fluid.models])
    return fluid.compliances if isinstance(fluid, Compressible) else np.zeros(fluid.cavities.shape[1])
