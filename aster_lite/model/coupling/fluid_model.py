"""A fluid at rest as an operator: from the flux of a wall's acceleration to the pressure on that wall.

With Q the flux matrix of the interface and P this operator, the added mass is Q' P Q. It is symmetric and positive,
and need never be formed.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import astuple, field, replace
from functools import cached_property

import numpy as np
import scipy

from aster_lite.arrays import Floats, Mask
from aster_lite.frozen import frozen
from aster_lite.model.coupling.accuracy import MassEstimate, Yardstick
from aster_lite.model.coupling.interface import StackedInterface, WettedInterface
from aster_lite.model.numbering import TRANSLATIONS

VOLUME_CHANGE_LIMIT = 1e-3  # of the volume that the wall sweeps


@frozen
class FluidContents:
    """``volume`` is that of the fluid or, if it is unbounded, the one that the body displaces."""

    wetted_area: float
    volume: float
    mass: float


@frozen(eq=False)
class FluidModel(ABC):
    """Implementations are frozen dataclasses of plain data, which prepare their solver on first use.

    ``viscosities`` gives the kinematic viscosity of its liquid of each density, for the boundary layers that correct
    its modes. The operator itself is that of a perfect fluid.
    """

    viscosities: Mapping[float, float] = field(default_factory=dict, kw_only=True)

    @property
    @abstractmethod
    def interface(self) -> WettedInterface: ...

    @abstractmethod
    def pressure(self, flux: Floats) -> Floats:
        """(wall values, k): the pressure that k accelerations raise, from their ``flux``.

        In a closed cavity it is known up to a constant, and has a meaning only for motions that keep the volume.
        """

    @property
    @abstractmethod
    def cavities(self) -> Floats:
        """(wall values, cavities): a unit pressure in each region that the fluid fills and cannot leave."""

    @property
    @abstractmethod
    def contents(self) -> FluidContents: ...

    @property
    def iterates(self) -> bool:
        """Whether a rough pressure costs less than an exact one."""
        return False

    def rough_pressure(self, flux: Floats, tolerance: float) -> Floats:
        """The pressure, whose relative error may reach ``tolerance``."""
        return self.pressure(flux)

    def added_mass(self, flux: Floats) -> Floats:
        """(k, k). A model may find it at less cost than the pressure."""
        mass = flux.T @ self.pressure(flux)
        return (mass + mass.T) / 2

    def refined(self, shapes: Floats, yardstick: Yardstick) -> tuple["FluidModel", MassEstimate]:
        """A model that is fine enough for ``shapes``, (unknowns, k), and their added mass with its errors.

        It is this very model if that is fine enough, or cannot be refined.
        """
        return self, MassEstimate(self.added_mass(self.interface.flux @ shapes))

    def resultants(self, flux: Floats, pressure: Floats) -> Floats:
        """(6, k): the force, and the moment about the origin, of a solution's ``pressure`` on every wall."""
        return self.interface.rigid_flux.T @ pressure

    @cached_property
    def ground_pressure(self) -> Floats:
        """(wall values, 3): for a unit acceleration of every wall along x, y and z."""
        return self.pressure(self.interface.rigid_flux[:, :3])

    @cached_property
    def ground_resultants(self) -> Floats:
        """(6, 3): those of ``ground_pressure``. The diagonal is the mass of fluid that follows the ground."""
        return self.resultants(self.interface.rigid_flux[:, :3], self.ground_pressure)

    def check_shaking(self, axes: Sequence[int]) -> None:  # noqa: B027
        """Refuse a motion of the ground along those ``axes`` that the model cannot answer. Most answer all."""

    def volume_changes(self, flux: Floats, amplitudes: Floats) -> Floats:
        """(cavities, k): the change of each volume over the volume swept, or 0 if a mesh's noise could explain it.

        ``amplitudes``, (k,), is the largest displacement of each motion, which may only graze the wall.
        """
        walls = np.abs(self.cavities.T)
        if not len(walls):
            return np.zeros((0, flux.shape[1]))
        areas = walls @ np.abs(self.interface.rigid_flux[:, :3]).sum(axis=1)
        changes = np.abs(self.cavities.T @ flux)
        swept = np.maximum(walls @ np.abs(flux), 1e-3 * np.outer(areas, amplitudes))
        return np.divide(changes, swept, out=np.zeros_like(swept), where=changes > VOLUME_CHANGE_LIMIT * swept)

    def swollen_by(self, shapes: Floats) -> Mask:
        """(cavities, k): those whose volume each of ``shapes``, (unknowns, k), changes."""
        amplitudes = np.abs(shapes[self.interface.numbering.mask(TRANSLATIONS)]).max(axis=0)
        return self.volume_changes(self.interface.flux @ shapes, amplitudes) > 0

    @cached_property
    def elastic_cavities(self) -> Mask:
        """(cavities,): those whose volume the structure could change, under its supports and links."""
        basis, flux = self.interface.numbering.constraints.basis, self.interface.flux
        net, gross = basis.T @ (flux.T @ self.cavities), abs(basis.T) @ (abs(flux.T) @ np.abs(self.cavities))
        return np.asarray((np.abs(net) > VOLUME_CHANGE_LIMIT * gross + 1e-9 * gross.max(axis=0, initial=0)).any(axis=0))


@frozen(eq=False)
class FluidSet(FluidModel):
    """The fluids of one structure. Each acts as if the others were not there."""

    models: tuple[FluidModel, ...]

    @cached_property
    def interface(self) -> StackedInterface:
        return StackedInterface(tuple(model.interface for model in self.models))

    def pressure(self, flux: Floats) -> Floats:
        return np.vstack([model.pressure(own) for model, own in self._shared(flux)])

    @property
    def iterates(self) -> bool:
        return any(model.iterates for model in self.models)

    def added_mass(self, flux: Floats) -> Floats:
        return np.sum([model.added_mass(own) for model, own in self._shared(flux)], axis=0)

    def refined(self, shapes: Floats, yardstick: Yardstick) -> tuple["FluidSet", MassEstimate]:
        models, estimates = zip(*(model.refined(shapes, yardstick) for model in self.models), strict=True)
        same = all(new is old for new, old in zip(models, self.models, strict=True))
        return self if same else replace(self, models=models), MassEstimate.sum_of(estimates)

    @cached_property
    def cavities(self) -> Floats:
        return scipy.linalg.block_diag(*(model.cavities for model in self.models))

    @property
    def contents(self) -> FluidContents:
        return FluidContents(*np.sum([astuple(model.contents) for model in self.models], axis=0))

    def resultants(self, flux: Floats, pressure: Floats) -> Floats:
        pairs = zip(self._shared(flux), self.interface.split(pressure), strict=True)
        return np.sum([model.resultants(own, values) for (model, own), values in pairs], axis=0)

    @cached_property
    def ground_pressure(self) -> Floats:
        return np.vstack([model.ground_pressure for model in self.models])

    @cached_property
    def ground_resultants(self) -> Floats:
        return np.sum([model.ground_resultants for model in self.models], axis=0)

    def check_shaking(self, axes: Sequence[int]) -> None:
        for model in self.models:
            model.check_shaking(axes)

    def _shared(self, flux: Floats) -> list[tuple[FluidModel, Floats]]:
        return list(zip(self.models, self.interface.split(flux), strict=True))
