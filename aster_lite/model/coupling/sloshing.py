"""The free surfaces of contained liquids under gravity, as a few unknowns of the fluid's own.

A *shape* is a sloshing mode of a rigid container, scaled to a unit mass. Let x be the amplitudes of the shapes, and f
the flux of the wall. If the pressure stayed zero on the surface, that flux would give them the amplitudes Psi'f. What
gravity adds to these is the *slosh* y = x - Psi'f. Then

    kinetic energy:    f'P f + y'y
    potential energy:  x' diag(eigenvalues) x
    wall pressure:     P f - Psi y, for a unit acceleration

with P the operator of the fluid under a surface of zero pressure. So a shape that is left out is free of gravity, which
is right at frequencies above its own. See Morand and Ohayon, Fluid Structure Interaction (1995).
"""

from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.frozen import frozen
from aster_lite.model.coupling.accuracy import MassEstimate, Yardstick
from aster_lite.model.coupling.fluid_model import FluidSet
from aster_lite.model.fields import Field

WAVE = "wave height"


@frozen(eq=False)
class Compartments:
    """The bodies of liquid that have a free surface. ``of_nodes`` gives the one under each node of the surfaces.

    ``walls``, (wall values, compartments), is a unit pressure in each. The other arrays are (compartments,). A
    freeboard is the height of the wall above the surface, or NaN if no wall is known to reach it.
    """

    of_nodes: Indices
    walls: Floats
    areas: Floats
    unit_weights: Floats
    freeboards: Floats
    gravity: float


@frozen(eq=False)
class Sloshing:
    """``pressures`` is Psi, (wall values, shapes), and ``waves`` the rise of the surfaces, on a mesh of their own.

    ``resultants``, (6, shapes), are the loads of Psi on all the walls. Of these, ``floor_loads`` cannot be told from
    the wall values: they act on a bottom that has none. The modes of the ``wanted`` shapes are asked for by number.

    ``carried``, (shapes, 3), is minus the slosh under a steady unit acceleration of the ground along x, y and z.
    """

    compartments: Compartments
    eigenvalues: Floats
    pressures: Floats
    waves: Field
    resultants: Floats
    floor_loads: Floats
    wanted: Mask
    carried: Floats

    def __len__(self) -> int:
        return len(self.eigenvalues)

    @property
    def participation(self) -> Floats:
        """(shapes, 3). Its squares are the convective masses of the rigid containers."""
        return self.resultants[:3].T

    @property
    def compartment_masses(self) -> Floats:
        """(shapes,): the convective mass of the compartment of each, along the axis where it is largest.

        Compartments of one frequency may share a shape, which then has the mean of their masses.
        """
        shares = self._squares(self.waves.values)
        shares /= shares.sum(axis=0)
        return shares.T @ (shares @ self.participation**2).max(axis=1)

    def tilts(self, carried: Floats) -> Floats:
        """(compartments, 3): the size of the wave under a steady unit acceleration, for the ``carried`` slosh."""
        return np.sqrt(self._squares(self.waves.values @ (carried / self.eigenvalues[:, None])))

    def _squares(self, waves: Floats) -> Floats:
        """(compartments, k): the sums of the squares of ``waves`` over the nodes of each."""
        sums = np.zeros((len(self.compartments.areas), waves.shape[1]))
        np.add.at(sums, self.compartments.of_nodes, waves**2)
        return sums

    def limited_to(self, slosh: Floats) -> Self:
        """For a set of modes, whose sloshing ones have the ``slosh``, (shapes, k).

        The ground carries the liquid of those alone. The sloshing modes that the set lacks are far too slow to follow.
        """
        span = np.linalg.qr(slosh)[0]
        return replace(self, carried=span @ (span.T @ self.participation))

    def wave(self, flux: Floats, slosh: Floats) -> Field:
        """The rise of the surfaces, with that of their mean level, in motions of that ``flux`` and ``slosh``."""
        compartments = self.compartments
        levels = compartments.walls.T @ flux / compartments.areas[:, None]
        amplitudes = slosh + self.pressures.T @ flux
        return self.waves.mapped(lambda waves: waves @ amplitudes + levels[compartments.of_nodes])

    def surface_pressure(self, slosh: Floats) -> Floats:
        """(nodes of the surfaces, k), for a unit acceleration."""
        weights = self.compartments.unit_weights[self.compartments.of_nodes, None]
        return -weights * (self.waves.values @ (slosh / self.eigenvalues[:, None]))


@frozen(eq=False)
class SloshingFluids(FluidSet):
    """Fluids with free surfaces under gravity. A steady acceleration of the ground also carries their slosh."""

    sloshing: Sloshing

    @cached_property
    def impulsive(self) -> FluidSet:
        """The same under surfaces of zero pressure."""
        return FluidSet(self.models)

    def refined(self, shapes: Floats, yardstick: Yardstick) -> tuple[FluidSet, MassEstimate]:
        """Finer models lose the sloshing, which is on the wall values of these."""
        finer, estimate = self.impulsive.refined(shapes, yardstick)
        return self if finer is self.impulsive else finer, estimate

    @cached_property
    def ground_pressure(self) -> Floats:
        return self.impulsive.ground_pressure + self.sloshing.pressures @ self.sloshing.carried

    @cached_property
    def ground_resultants(self) -> Floats:
        return self.impulsive.ground_resultants + self.sloshing.resultants @ self.sloshing.carried
