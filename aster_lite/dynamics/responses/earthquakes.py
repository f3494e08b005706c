"""Finding the earthquakes among the forces of a generalised response, however they were written."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from aster_lite.arrays import Floats, Mask
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.reduction.projection import ModalSpace
from aster_lite.dynamics.responses.excitation import Excitation, GeneralisedForce, SeismicForce
from aster_lite.dynamics.responses.response import Equations
from aster_lite.dynamics.substructures.linking import LinkedModel
from aster_lite.model.coupling.fluid_terms import WHOLE
from aster_lite.model.fields import Field
from aster_lite.model.loads.forces import Weight
from aster_lite.model.loads.load import LoadVector
from aster_lite.model.matrices import Matrix
from aster_lite.model.numbering import Numbering, Space

LIKENESS = 0.01
"""A vector this near to -M d, relatively, is taken for it."""


def physical_parts(space: Space) -> dict[str, tuple[Modes, Floats]]:
    """The shapes of each part behind generalised coordinates, and the rotation from its axes to the global ones."""
    if isinstance(space, LinkedModel):
        return {name: (each.part.basis, each.placement.rotation) for name, each in space.substructures.items()}
    if not isinstance(space, ModalSpace):
        return {}
    basis = space.basis
    return {WHOLE: (basis, np.eye(3))} if isinstance(basis.space, Numbering) else physical_parts(basis.space)


def physical_basis(space: Space) -> Modes | None:
    """The shapes of the whole structure behind generalised coordinates, unless it is made of substructures."""
    parts = physical_parts(space)
    return parts[WHOLE][0] if WHOLE in parts else None


def plain_earthquakes(equations: Equations, in_time: bool) -> list[int]:
    """The ranks of the excitations that seem to be earthquakes, and do not know the motion of their ground."""
    return [
        rank
        for rank, each in enumerate(equations.excitations)
        if any(not isinstance(each.source(part), SeismicForce) for part in _shaken(equations.space, each, in_time))
    ]


def with_seismic_forces(equations: Equations, in_time: bool) -> Equations:
    """The same equations, each earthquake having one SeismicForce as its source: its direction is in global axes."""
    found = [_shaken(equations.space, each, in_time) for each in equations.excitations]
    count = len({part for accelerations in found for part in accelerations})

    def spelled_out(excitation: Excitation, accelerations: dict[str, Floats]) -> Excitation:
        if not accelerations or not isinstance(force := excitation.force, GeneralisedForce):
            return excitation
        direction = np.sum(list(accelerations.values()), axis=0) / count
        source = SeismicForce(force.space, force.values, force.space.translations @ direction[:3], direction)
        return replace(excitation, force=replace(force, sources={WHOLE: source}))

    return replace(equations, excitations=tuple(map(spelled_out, equations.excitations, found)))


def repeated_shakings(excitations: Sequence[Excitation]) -> Mask:
    """(excitations,): the seismic forces of one more mass, such as equipment, in the ground motion of a heavier one."""
    sources = enumerate(each.source() for each in excitations)
    forces = [(rank, source) for rank, source in sources if isinstance(source, SeismicForce)]
    forces = [(rank, force) for rank, force in forces if force.motion.any()]
    forces.sort(key=lambda item: -abs(item[1].values @ item[1].motion) / (item[1].motion @ item[1].motion))
    repeated = np.zeros(len(excitations), dtype=bool)
    for (_, heavier), (rank, lighter) in combinations(forces, 2):
        scale = lighter.motion @ heavier.motion / (heavier.motion @ heavier.motion)
        if _are_equal(lighter.motion, scale * heavier.motion) and not _are_equal(
            lighter.values, scale * heavier.values
        ):
            repeated[rank] = True
    return repeated


def _are_equal(one: Floats, other: Floats) -> bool:
    return bool(np.linalg.norm(one - other) <= 1e-6 * np.linalg.norm(one))


def _shaken(space: Space, excitation: Excitation, in_time: bool) -> dict[str, Floats]:
    """By part: the acceleration of the ground, (6,) in global axes. A weight that stays constant in time is none."""
    found: dict[str, Floats] = {}
    for part, (basis, rotation) in physical_parts(space).items():
        source = excitation.source(part)
        may_shake = isinstance(source, SeismicForce) or not (in_time and excitation.factor.is_constant)
        if source and may_shake and (local := _ground_acceleration(source, basis.mass)).any():
            found[part] = (local.reshape(2, 3) @ rotation.T).ravel()
    return found


def _ground_acceleration(force: Field, mass: Matrix | None) -> Floats:
    """(6,), or zeros. Of loads only a weight counts, since a pressure may be shaped like M d by chance."""
    if isinstance(force, SeismicForce):
        return force.direction
    if isinstance(force, LoadVector):
        weights = (-action.acceleration for action in force.actions if isinstance(action, Weight))
        return np.pad(next(weights, np.zeros(3)), (0, 3))
    if not mass or not mass.space.matches(force.space):
        return np.zeros(6)
    free = mass.space.constraints.basis.T
    inertia, values = -(free @ (mass.values @ mass.space.translations)), free @ force.values
    fitted = np.linalg.lstsq(inertia, values, rcond=1e-10)[0]
    is_alike = np.linalg.norm(inertia @ fitted - values) < LIKENESS * np.linalg.norm(values)
    return np.pad(fitted, (0, 3)) if is_alike else np.zeros(6)
