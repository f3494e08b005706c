"""Results that are put together from lone fields, step by step."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.dynamics.modal.modes import Modes, frequencies_of, modal_parameters
from aster_lite.dynamics.responses.response import MOTION
from aster_lite.dynamics.system import DynamicSystem
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.model.cell_fields import CellField
from aster_lite.model.fields import Field
from aster_lite.model.numbering import Numbering, Space
from aster_lite.results.result import Result

R = TypeVar("R", bound=Result)

UNKNOWNS = (*MOTION, "temperature", "driving motion")


@frozen(eq=False, kw_only=True)
class GivenMotion(Result):
    """A motion that solves no known equations."""

    is_dynamic = True

    @property
    def space(self) -> Space:
        return self._field(next(iter(self.fields), MOTION[0])).space

    @property
    def abscissae(self) -> Floats:
        return self.parameters[self.abscissa]

    def motion(self, name: str) -> Floats:
        return self._field(name).values

    def _field(self, name: str) -> Field:
        if name not in self.fields:
            raise InputError(f"the result lacks the {name}", "give it at every step")
        return self.fields[name]


class GivenHistory(GivenMotion):
    abscissa = "time"


class GivenSweep(GivenMotion):
    abscissa = "frequency"

    @property
    def squared_angular_frequencies(self) -> Floats:
        return (2 * np.pi * self.abscissae) ** 2


@dataclass
class Step:
    parameters: dict[str, Any]
    fields: dict[str, Field | CellField] = field(default_factory=dict)


def steps_of(result: Result, parameters: Sequence[str]) -> list[Step]:
    """Each with those of ``parameters`` that the result has."""
    kept = [name for name in parameters if name in result.parameters]
    steps = [Step({name: result.parameters[name][rank].item() for name in kept}) for rank in range(len(result))]
    for name, values in {**result.fields, **result.every_derived}.items():
        for column, rank in enumerate(result.steps_with(name)):
            steps[rank].fields[name] = values.take(column)
    return steps


def gathered(kind: type[R], steps: Sequence[Step], numbering: Numbering | None = None) -> R:
    """All have the same parameters. The motion is put on ``numbering``, with zeros where it has no value."""
    parameters = {name: np.array([step.parameters[name] for step in steps]) for name in steps[0].parameters}
    result = kind(orders=np.arange(1, len(steps) + 1), parameters=parameters, fields={})
    for name in dict.fromkeys(name for step in steps for name in step.fields):
        ranks = np.flatnonzero([name in step.fields for step in steps])
        values = _stacked(
            name, [steps[rank].fields[name] for rank in ranks.tolist()], numbering if name in MOTION else None
        )
        if name in UNKNOWNS and len(ranks) == len(steps) and isinstance(values, Field):
            result = replace(result, fields={**result.fields, name: values})
        else:
            result = result.with_derived(name, ranks, values)
    return result


def with_system(modes: Modes, system: DynamicSystem) -> Modes:
    """With the parameters that the matrices give. Shapes whose "frequency" is NaN get Rayleigh's, or else zero."""
    parameters: dict[str, Any] = {**modes.parameters, **modal_parameters(modes.fields["displacement"], system)}
    rayleigh: Floats = np.zeros(len(modes))
    if system.stiffness and system.mass and parameters["modal_mass"].all():
        rayleigh = frequencies_of(parameters["modal_stiffness"] / parameters["modal_mass"])
    frequencies = np.where(np.isnan(parameters["frequency"]), rayleigh, parameters["frequency"])
    parameters |= {"frequency": frequencies, "eigenvalue": np.sign(frequencies) * (2 * np.pi * frequencies) ** 2}
    return replace(modes, parameters=parameters, system=system)


def _stacked(name: str, fields: Sequence[Field | CellField], numbering: Numbering | None) -> Field | CellField:
    first, nodal = fields[0], [each for each in fields if isinstance(each, Field)]
    unlike = InputError(f"the {name} does not lie on the same places at every step", "make every field alike")
    if len(nodal) == len(fields):
        carried = [each.carried_to(numbering or nodal[0].numbering) for each in nodal]
        if any(len(lost) for _, lost, _ in carried):
            raise unlike
        return Field(carried[0][0].space, np.column_stack([each.values for each, _, _ in carried]))
    cells = [each for each in fields if isinstance(each, CellField)]
    layouts = {tuple((p.block.cells.tobytes(), p.components, p.values.shape) for p in each.parts) for each in cells}
    if nodal or len(layouts) > 1 or not isinstance(first, CellField):
        raise unlike
    columns = zip(*(each.parts for each in cells), strict=True)
    return replace(first, parts=tuple(replace(own[0], values=np.stack([p.values for p in own], -1)) for own in columns))
