"""Linear statics: K u = f under the supports of the loads."""

from collections.abc import Iterable, Sequence

import numpy as np

from aster_lite.arrays import Floats, Values
from aster_lite.model.assembly import chunks_of, evaluate
from aster_lite.model.drilling import drilling_in, warn_of_drilling
from aster_lite.model.fields import Field
from aster_lite.model.loads.load import Load, LoadVector
from aster_lite.model.matrices import FactorisedMatrix
from aster_lite.model.model import Elements, Structure
from aster_lite.model.operators import structure_matrix
from aster_lite.results.result import StaticResult


def static_response(structure: Structure, loads: Sequence[Load], times: Floats, factors: Floats) -> StaticResult:
    """The displacement at ``times``. ``factors``, (times, loads), multiply forces and imposed values alike.

    A second solve, on the residual of the elements' own forces, restores the digits that a slender structure loses.
    """
    stiffness = FactorisedMatrix.of(structure_matrix(structure, "stiffness", loads))
    space = stiffness.space
    forces, imposed = np.zeros((space.size, len(times))), np.zeros((len(space.constraints.values), len(times)))
    for load, multipliers in zip(loads, factors.T, strict=True):
        vectors = [LoadVector.of(structure, [load], time).on(space) for time in (times if load.history else times[:1])]
        forces += np.column_stack([vector.values for vector in vectors]) * multipliers
        imposed += np.column_stack([vector.imposed for vector in vectors]) * multipliers
    u = stiffness.solve(forces, imposed)
    u += stiffness.solve(forces - elastic_forces(structure.elements(), u))
    orders = np.arange(1, len(times) + 1)
    warn_of_drilling(stiffness, drilling_in(stiffness, u), "step", orders)
    return StaticResult(
        orders=orders,
        parameters={"time": times, "load_factors": factors},
        fields={"displacement": Field(space, u)},
        structure=structure,
        loads=tuple(loads),
    )


def elastic_forces(sets: Iterable[Elements], u: Values) -> Values:
    """K u of some elements, (unknowns, steps)."""
    total = np.zeros_like(u)
    for chunk in (chunk for elements in sets for chunk in chunks_of(elements)):
        np.add.at(
            total, chunk.unknowns, evaluate(lambda cells: cells.family.elastic_forces(cells, u[cells.unknowns]), chunk)
        )
    return total
