"""The equations of motion, and their response at some instants or frequencies."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import ClassVar, Self

import numpy as np

from aster_lite.arrays import Floats, Indices, Values
from aster_lite.dynamics.responses.excitation import Excitation, GeneralisedForce, factors_at
from aster_lite.dynamics.system import DynamicSystem
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.journal import worded
from aster_lite.model.coupling.fluid_terms import FluidTerm
from aster_lite.model.fields import Field
from aster_lite.model.loads.load import LoadVector
from aster_lite.model.matrices import Matrix
from aster_lite.model.numbering import Numbering, Space
from aster_lite.results.result import Result

MOTION = ("displacement", "velocity", "acceleration")


@frozen(eq=False)
class Equations(DynamicSystem):
    """M a + C v + K u = the sum of the excitations, under the constraints of K.

    The ``impedance`` of acoustic fluid elements multiplies the rate of a, in a harmonic motion only. In a transient,
    ``modal_dampers`` W, (unknowns, modes), add W W' to C. That matrix is full, and is never formed.
    """

    stiffness: Matrix
    mass: Matrix
    excitations: tuple[Excitation, ...] = ()
    impedance: Matrix | None = None
    modal_dampers: Floats | None = None

    @property
    def space(self) -> Space:
        return self.stiffness.space

    @property
    def forces(self) -> Floats:
        """(unknowns, excitations)."""
        return np.column_stack([np.zeros((self.space.size, 0)), *(each.force.values for each in self.excitations)])

    @property
    def lifts(self) -> Floats:
        """(unknowns, excitations): a displacement with the values that each imposes on the supports."""
        lifts = np.zeros((self.space.size, len(self.excitations)))
        for column, force in enumerate(each.force for each in self.excitations):
            if isinstance(force, LoadVector):
                lifts[:, column] = self.space.constraints.lift(replace(force, space=self.space).imposed)
        return lifts


@frozen(eq=False, kw_only=True)
class Response(Result):
    """The fields of MOTION at some steps.

    ``system`` is on the unknowns of the fields, whereas ``equations`` stay as they were solved.
    """

    equations: Equations
    system: DynamicSystem

    is_dynamic = True
    first_order: ClassVar[int]

    @classmethod
    def of(cls, equations: Equations, abscissae: Floats, motion: Mapping[str, Values]) -> Self:
        physical, factors = isinstance(equations.space, Numbering), factors_at(equations.excitations, abscissae)
        return cls(
            orders=np.arange(len(abscissae)) + cls.first_order,
            parameters={cls.abscissa: abscissae, "load_factors": factors},
            fields={name: Field(equations.space, values) for name, values in motion.items()},
            structure=equations.stiffness.structure or equations.mass.structure,
            loads=tuple(each.force for each in equations.excitations if physical),
            fluid_terms=tuple(_fluid_terms(equations, motion, factors)),
            equations=equations,
            system=equations,
        )

    @property
    def mass(self) -> Matrix | None:
        return self.system.mass

    @property
    def space(self) -> Space:
        if not self.fields:
            raise InputError(
                "the response holds no motion", worded("restore its displacement, velocity and acceleration too")
            )
        return next(iter(self.fields.values())).space

    @property
    def abscissae(self) -> Floats:
        return self.parameters[self.abscissa]

    def motion(self, name: str) -> Values:
        if name not in self.fields:
            raise InputError(f"the {name} was not stored, and is needed", worded("store it with the response"))
        return self.fields[name].values


@frozen(eq=False, kw_only=True)
class HarmonicResponse(Response):
    """Complex amplitudes of exp(i omega t) at each "frequency"."""

    abscissa = "frequency"
    first_order = 1

    @property
    def squared_angular_frequencies(self) -> Floats:
        return (2 * np.pi * self.abscissae) ** 2


@frozen(eq=False, kw_only=True)
class TransientResponse(Response):
    """The motion at each "time"."""

    abscissa = "time"
    first_order = 0

    def interpolated(self, times: Floats) -> Self:
        """Each field on its own, linearly between the stored instants. Steps are numbered from 1."""
        stored = self.parameters["time"]
        margin = 1e-6 * np.abs(stored[[0, -1]]) + 1e-12 * (stored[-1] - stored[0])
        if len(outside := times[(times < stored[0] - margin[0]) | (times > stored[-1] + margin[1])]):
            message = f"the instant {outside[0]:.9g} is outside the response"
            raise InputError(message, f"give instants from {stored[0]:.9g} to {stored[-1]:.9g}")
        places = np.interp(times, stored, np.arange(len(stored)))
        before: Indices = np.floor(places).astype(int)
        after, share = np.minimum(before + 1, len(stored) - 1), places - before

        def between(values: Floats) -> Floats:
            return values[..., before] * (1 - share) + values[..., after] * share

        factors = factors_at(self.equations.excitations, np.clip(times, stored[0], stored[-1]))
        return replace(
            self,
            orders=np.arange(1, len(times) + 1),
            parameters={"time": times, "load_factors": factors},
            fields={name: field.mapped(between) for name, field in self.fields.items()},
            derived={name: field.mapped(between) for name, field in self.derived.items()},
            fluid_terms=tuple(replace(term, weights=between(term.weights)) for term in self.fluid_terms),
        )


def _fluid_terms(equations: Equations, motion: Mapping[str, Values], factors: Values) -> Iterator[FluidTerm]:
    """Those of the matrices and of the forces, with a column for each step. One whose motion is lacking is unknown."""
    for quantity, name in zip(("stiffness", "damping", "mass"), MOTION, strict=True):
        for term in matrix.fluid_terms_of(quantity) if (matrix := getattr(equations, quantity)) else ():
            unknown = replace(term, interfaces={}, weights=np.zeros((0, len(factors))))
            yield term.along(motion[name]) if name in motion else unknown
    for excitation, own in zip(equations.excitations, factors.T, strict=True):
        if isinstance(excitation.force, GeneralisedForce):
            yield from (term.along(own[None]) for term in excitation.force.fluid_terms)
