"""Static shapes, which complete a basis of natural modes, and the joining of bases."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy

from aster_lite.arrays import Floats, Indices
from aster_lite.dynamics.modal.modes import SLOSH, Modes, eigenvalue_of, modal_parameters
from aster_lite.dynamics.system import DynamicSystem
from aster_lite.errors import InputError
from aster_lite.model.fields import Field
from aster_lite.model.matrices import Matrix, combine
from aster_lite.model.numbering import Numbering

CONSTRAINT, ATTACHMENT, INERTIA = "constraint", "attachment", "inertia"

_FILLERS = {"label": "", "unknown": -1, "norm": ""}  # of parameters that some shapes lack; otherwise 0


def constraint_modes(stiffness: Matrix, mass: Matrix | None, unknowns: Indices, frequency: float = 0.0) -> Modes:
    """Move each of the blocked ``unknowns`` by one unit, the other supports staying put.

    With a ``frequency``, in Hz, the motion is harmonic.
    """
    constraints = stiffness.space.constraints
    if len(free := np.setdiff1d(unknowns, constraints.fixed)):
        raise InputError(f"no support blocks {stiffness.space.describe(free)}", "block them, or leave them out")
    is_support = np.diff(constraints.matrix.indptr) == 1
    imposed = constraints.matrix[:, unknowns].toarray() * is_support[:, None]
    dynamic = combine([(1.0, stiffness), (-eigenvalue_of(frequency), mass)]) if frequency and mass else stiffness
    shapes = dynamic.solve(np.zeros((stiffness.space.size, len(unknowns))), imposed)
    return _shapes(CONSTRAINT, shapes, stiffness, mass, _labels(stiffness, unknowns), unknowns)


def attachment_modes(stiffness: Matrix, mass: Matrix | None, unknowns: Indices) -> Modes:
    """Push each of the free ``unknowns`` with a unit force."""
    if len(blocked := np.intersect1d(unknowns, stiffness.space.constraints.fixed)):
        raise InputError(f"a support blocks {stiffness.space.describe(blocked)}", "free them, or leave them out")
    forces = np.zeros((stiffness.space.size, len(unknowns)))
    forces[unknowns, np.arange(len(unknowns))] = 1.0
    return _shapes(ATTACHMENT, stiffness.solve(forces), stiffness, mass, _labels(stiffness, unknowns), unknowns)


def inertia_modes(
    stiffness: Matrix, mass: Matrix, motions: Floats, labels: Sequence[str], unknowns: Indices | None = None
) -> Modes:
    """Solve K u = M d for each column d of ``motions``: the deflection under a steady acceleration."""
    modes = _shapes(INERTIA, stiffness.solve(mass.values @ motions), stiffness, mass, labels, unknowns)
    return replace(modes, fields={**modes.fields, "driving motion": Field(stiffness.space, motions)})


def driven(shapes: Modes) -> Modes:
    """With a null "driving motion" if they have none, so that inertia modes keep theirs when joined to them."""
    motion = shapes.fields.get("driving motion", Field(shapes.space, np.zeros_like(shapes.shapes)))
    return replace(shapes, fields={**shapes.fields, "driving motion": motion})


def _labels(stiffness: Matrix, unknowns: Indices) -> list[str]:
    numbering = stiffness.space
    assert isinstance(numbering, Numbering)
    nodes, ranks = (part[unknowns] for part in numbering.owners)
    names = np.strings.add(numbering.mesh.node_names.array[nodes], " ")
    return list(np.strings.add(names, np.array(numbering.components)[ranks]))


def _shapes(
    kind: str, values: Floats, stiffness: Matrix, mass: Matrix | None, labels: Sequence[str], unknowns: Indices | None
) -> Modes:
    count, shapes, system = values.shape[1], Field(stiffness.space, values), DynamicSystem(stiffness, mass)
    return Modes(
        orders=np.arange(1, count + 1),
        parameters={
            "rank": np.arange(1, count + 1),
            "kind": np.full(count, kind),
            "label": np.array(labels, dtype=str),
            "unknown": np.full(count, -1) if unknowns is None else unknowns,
            **dict.fromkeys(("frequency", "eigenvalue", "damping_ratio"), np.zeros(count)),
            **modal_parameters(shapes, system),
        },
        fields={"displacement": shapes},
        structure=stiffness.structure,
        system=system,
    )


def joined(parts: Sequence[Modes]) -> Modes:
    """The shapes of ``parts`` one after the other, on the unknowns and with the matrices of the first.

    The fluids of wet modes stay behind.
    """
    first, parameters, fields = parts[0], {}, {}
    for name in dict.fromkeys(name for part in parts for name in part.parameters if name != SLOSH):
        tail = next(part.parameters[name].shape[1:] for part in parts if name in part.parameters)
        filled = [part.parameters.get(name, np.full((len(part), *tail), _FILLERS.get(name, 0.0))) for part in parts]
        parameters[name] = np.concatenate(filled)
    for name, field in first.fields.items():
        if all(name in part.fields for part in parts):
            fields[name] = replace(field, values=np.concatenate([p.fields[name].values for p in parts], axis=-1))
    mass = next((part.mass for part in parts if part.mass), None)
    origin = next((part.system for part in parts if part.system.fluids or part.system.origin), None)
    return Modes(
        orders=np.arange(1, sum(map(len, parts)) + 1),
        parameters=parameters,
        fields=fields,
        structure=first.structure,
        system=DynamicSystem(first.stiffness, mass, first.damping, origin=origin),
    )


def orthonormalised(modes: Modes, metric: Matrix) -> Modes:
    """Gram-Schmidt in the product u' metric v: each shape loses its part along those before it."""
    shapes = modes.shapes
    for _ in range(2):  # the second pass removes the round-off of the first
        try:
            factor = scipy.linalg.cholesky(shapes.T @ (metric.values @ shapes))
        except np.linalg.LinAlgError:
            raise InputError(
                "the shapes are not independent in this metric", "remove those that repeat others"
            ) from None
        shapes = scipy.linalg.solve_triangular(factor, shapes.T, trans="T").T
    field = Field(modes.space, shapes)
    parameters = {**modes.parameters, **modal_parameters(field, modes.system)}
    return replace(modes, parameters=parameters, fields={"displacement": field})
