"""The wet modes of a structure whose fluids may have a weight, a steady pressure and free surfaces that slosh."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aster_lite.dynamics.modal.modes import NATURES, Modes
from aster_lite.dynamics.system import DynamicSystem
from aster_lite.fluid.gravity.loading import LoadedFluid, models_of, steady_state, with_models, with_sloshing
from aster_lite.fluid.gravity.stability import buckling_error, review_balance, review_prestress
from aster_lite.fluid.gravity.steady_state import SteadyState
from aster_lite.fluid.modes.direct import ModeRequest, Search, review_driven
from aster_lite.fluid.modes.refinement import refined_modes
from aster_lite.model.coupling.accuracy import Errors
from aster_lite.model.coupling.fluid_model import FluidSet
from aster_lite.model.matrices import Matrix
from aster_lite.solvers.eigen.davidson import NotDefinite
from aster_lite.solvers.matrices import column_dots

RIGID_SHARE = 0.99  # of the kinetic energy of the structure


def loaded_modes(
    stiffness: Matrix, mass: Matrix, fluids: Sequence[LoadedFluid], request: ModeRequest, prestressed: bool = True
) -> Modes:
    """The fluids are refined for the modes of the structure. Sloshing is then computed once, on the final ones."""
    solutions: list[_Solution] = []

    def solve(models: FluidSet) -> Modes:
        solutions[:] = [_Solution(stiffness, mass, with_models(fluids, models), request, prestressed)]
        return solutions[0].modes(sloshing=not len(solutions[0].search.pairs))

    modes = refined_modes(solve, models_of(fluids))
    if solutions[0].sloshes and modes.system.sloshing is None:
        modes = _with_errors(solutions[0].modes(sloshing=True), Errors.among(modes.parameters))
    review_driven(modes, request)
    return modes


class _Solution:
    def __init__(
        self, stiffness: Matrix, mass: Matrix, fluids: Sequence[LoadedFluid], request: ModeRequest, prestressed: bool
    ) -> None:
        self._fluids, self.sloshes = fluids, any(fluid.basin for fluid in fluids)
        system = DynamicSystem(stiffness, mass, fluids=models_of(fluids))
        self._state = steady_state(system, fluids) if any(fluid.is_loaded for fluid in fluids) else None
        if not self._state:
            self.search = Search(system, request)
            return
        review_balance(self._state)
        if prestressed:
            review_prestress(stiffness)
        added = self._state.added_stiffness(prestressed)
        try:
            self.search = Search(replace(system, steady_stiffness=added), request, may_be_rigid=self.sloshes)
        except NotDefinite:
            raise buckling_error(self._state, added) from None

    def modes(self, sloshing: bool) -> Modes:
        modes = self.search.modes(with_sloshing(self._fluids) if sloshing and self.sloshes else None)
        return _with_rigid_motions(modes, self._state) if self._state else modes


def _with_rigid_motions(modes: Modes, state: SteadyState) -> Modes:
    """A mode in which a free body hardly deforms is "rigid", even if buoyancy gives it a frequency."""
    if not len(free := state.parts.free):
        return modes
    rigid = free.shapes @ (state.parts.duals(free.shapes).T @ modes.shapes)
    part, whole = (column_dots(shapes, state.mass.values @ shapes) for shapes in (rigid, modes.shapes))
    is_rigid = (modes.natures == "structure") & (part > RIGID_SHARE * whole)
    natures = np.where(is_rigid, NATURES.index("rigid"), modes.parameters["nature"])
    return replace(modes, parameters={**modes.parameters, "nature": natures})


def _with_errors(modes: Modes, impulsive: Errors) -> Modes:
    """The modes that do not slosh keep the errors that they had without sloshing. The others have no estimate."""
    others = modes.natures != "sloshing"
    parts = {cause: np.full(len(modes), np.nan) for cause in impulsive.parts}
    for cause, part in parts.items():
        part[others] = impulsive.parts[cause][: others.sum()]
    return replace(modes, parameters={**modes.parameters, **Errors(parts).as_parameters()})
