"""The forces that drive a response, and how they vary."""

from bisect import bisect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import field, replace

import numpy as np

from aster_lite.arrays import Floats, Indices, Values
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.modal.static_modes import CONSTRAINT
from aster_lite.dynamics.reduction.projection import ModalSpace
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.functions.functions import Constant, Curve, Function
from aster_lite.journal import alarm, worded
from aster_lite.model.coupling.fluid_terms import WHOLE, FluidTerm
from aster_lite.model.fields import Field
from aster_lite.model.loads.load import LoadVector
from aster_lite.model.matrices import Matrix
from aster_lite.model.numbering import MOTIONS, Numbering


@frozen(eq=False)
class SeismicForce(Field):
    """-M ``motion``: what a unit acceleration of some supports does, seen from the structure that they carry.

    ``direction`` is that of the supports, (6,), and ``motion`` the static shape that goes with it.
    """

    motion: Floats
    direction: Floats

    @classmethod
    def of(cls, mass: Matrix, motion: Floats, direction: Floats) -> "SeismicForce":
        return cls(mass.space, -(mass.values @ motion), motion, direction)


@frozen(eq=False)
class GeneralisedForce(Field):
    """A force on the amplitudes of shapes.

    ``sources`` holds the physical force on each part. ``fluid_terms`` is the share of the fluids, for a unit
    acceleration of the supports along ``fluid_direction``.
    """

    sources: Mapping[str, Field] = field(default_factory=dict)
    fluid_terms: tuple[FluidTerm, ...] = ()
    fluid_direction: Floats = field(default_factory=lambda: np.zeros(6))


def project_force(space: ModalSpace, force: Field) -> GeneralisedForce:
    """B' f."""
    values = space.basis.shapes.T @ force.values
    if isinstance(force, GeneralisedForce):
        return replace(force, space=space, values=values)
    if isinstance(force, LoadVector) and force.imposed.any():
        alarm(
            "IMPOSED_VALUES_DROPPED",
            "The vector imposes displacements that are not zero, and only its forces are projected. To move the "
            f"supports, {worded('use a seismic force on the static shapes of the supports')}, or physical matrices.",
        )
    return GeneralisedForce(space, values, {WHOLE: force} if isinstance(force.space, Numbering) else {})


def support_shape(static: Modes, nodes: Indices, direction: Floats) -> Floats:
    """(unknowns,): the static shape when the supports at ``nodes`` move along the (6,) ``direction``."""
    numbering = static.fields["displacement"].numbering
    stored = np.where(static.parameters["kind"] == CONSTRAINT, static.parameters.get("unknown", -1), -1)
    shape = np.zeros(numbering.size)
    for name, amount in zip(MOTIONS, direction, strict=True):
        if amount:
            unknowns = numbering.require(nodes, name)
            if len(absent := np.setdiff1d(unknowns, stored)):
                message = f"there is no static shape for {numbering.describe(absent)}"
                raise InputError(message, worded("add it to the constraint modes"))
            shape += amount * static.shapes[:, np.isin(stored, unknowns)].sum(axis=1)
    return shape


@frozen(eq=False)
class Factor:
    """coefficient x function(t) in time, or coefficient x function(f) x (2 pi f)^power in frequency."""

    coefficient: complex = 1.0
    function: Function | None = None
    power: int = 0

    @property
    def is_constant(self) -> bool:
        return self.function is None or isinstance(self.function, Constant)

    @property
    def is_polygonal(self) -> bool:
        """Whether it is straight between its breakpoints."""
        if isinstance(self.function, Curve):
            return not (self.function.interpolation.log_abscissa or self.function.interpolation.log_value)
        return self.is_constant

    def __call__(self, at: Floats) -> Values:
        values = np.full(np.shape(at), self.coefficient)
        if self.function:
            values = values * self.function(*[at] * len(self.function.parameters))
        return values * (2 * np.pi * at) ** self.power if self.power else values


@frozen(eq=False)
class QuasiStaticTerm:
    """A physical ``shape`` that is added to a response, with the ``histories`` of its amplitude by field."""

    shape: Field
    histories: Mapping[str, Factor]


@frozen(eq=False)
class Excitation:
    """``force`` times ``factor``.

    ``support`` is the motion that the response is relative to. ``correction`` is the static deflection under
    the force that a basis misses.
    """

    force: Field
    factor: Factor = Factor()
    support: QuasiStaticTerm | None = None
    correction: QuasiStaticTerm | None = None

    def source(self, part: str = WHOLE) -> Field | None:
        """The physical force on a part, if it is known."""
        if isinstance(self.force, GeneralisedForce):
            return self.force.sources.get(part)
        return self.force if isinstance(self.force.space, Numbering) else None


def factors_at(excitations: Sequence[Excitation], at: Floats) -> Values:
    """The factor of each excitation, along a new last axis."""
    columns = [excitation.factor(at) for excitation in excitations]
    return np.stack(columns, axis=-1) if columns else np.zeros((*np.shape(at), 0))


def breakpoints(excitations: Sequence[Excitation], start: float, end: float) -> Floats:
    """The instants between ``start`` and ``end`` at which some factor is not smooth."""
    functions = [each.factor.function for each in excitations if each.factor.function]
    instants = np.unique(np.concatenate([np.zeros(0), *(function.breakpoints for function in functions)]))
    return instants[(instants > start) & (instants < end)]


def sampler(excitations: Sequence[Excitation], start: float, end: float) -> Callable[[float], Floats]:
    """``factors_at`` for one instant at a time, from ``start`` to ``end``. Tables are read once and for all."""
    if not all(each.factor.is_polygonal for each in excitations):
        return lambda time: factors_at(excitations, np.array(time))
    times = np.concatenate([[start], breakpoints(excitations, start, end), [end]])
    values = factors_at(excitations, times)
    slopes, corners = np.diff(values, axis=0) / np.diff(times)[:, None], times[:-1].tolist()

    def on_chord(time: float) -> Floats:
        chord = bisect(corners, time, 1) - 1
        return values[chord] + (time - corners[chord]) * slopes[chord]

    return on_chord
