"""From fluids and their conditions to a system under gravity and steady pressure."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import scipy.linalg

from aster_lite.arrays import Floats
from aster_lite.dynamics.system import DynamicSystem
from aster_lite.errors import InputError, UnsupportedError
from aster_lite.fluid.descriptions import Fluid, MeshedFluid, UnmeshedFluid
from aster_lite.fluid.gravity.basin import Basin
from aster_lite.fluid.gravity.conditions import Conditions
from aster_lite.fluid.gravity.loaded_wall import LoadedWall
from aster_lite.fluid.gravity.shapes import Shapes, sloshing_shapes
from aster_lite.fluid.gravity.steady_state import SteadyState
from aster_lite.fluid.gravity.surfaces import freeboards, surface_field
from aster_lite.fluid.interface.body import Body
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.model.coupling.fluid_model import FluidModel, FluidSet
from aster_lite.model.coupling.sloshing import Compartments, Sloshing, SloshingFluids

RESOLVED_MODES = 10


@frozen(eq=False)
class LoadedFluid:
    """A fluid's description, its ``model`` round a ``body``, and the ``conditions`` of each of its parts."""

    source: Fluid
    model: FluidModel
    body: Body
    conditions: Sequence[Conditions]

    @classmethod
    def of(cls, source: Fluid, model: FluidModel, body: Body, conditions: Sequence[Conditions]) -> "LoadedFluid":
        """A meshed fluid that has a speed of sound gets a compressible model."""
        if isinstance(source, MeshedFluid) and any(np.isfinite(each.sound_speed) for each in conditions):
            from aster_lite.fluid.fem.compressible import CompressibleFluid

            speeds = np.full(source.mesh.cell_count, np.inf)
            for (cells, _), each in zip(source.parts, conditions, strict=True):
                speeds[cells] = each.sound_speed
            model = CompressibleFluid.from_incompressible(model, speeds)  # type: ignore[arg-type]
        return cls(source, model, body, conditions)

    @property
    def gravity(self) -> float:
        return max((each.gravity for each in self.conditions), default=0.0)

    @property
    def is_loaded(self) -> bool:
        return any(each.gravity or each.pressure for each in self.conditions)

    @property
    def is_contained(self) -> bool:
        return not isinstance(self.source, UnmeshedFluid) or self.source.side == "inside"

    @property
    def sloshing_count(self) -> int:
        """How many modes are asked for by their number."""
        return sum(each.sloshing_count or 0 for each in self.conditions if each.gravity)

    @property
    def resolved_count(self) -> int:
        """How many must be accurate. An earthquake picks its own among them."""
        is_declined = all(each.sloshing_count == 0 for each in self.conditions if each.gravity)
        return 0 if is_declined else max(self.sloshing_count, RESOLVED_MODES)

    @cached_property
    def walls(self) -> list[LoadedWall]:
        if not self.is_loaded:
            return []
        return self._meshed_walls() if isinstance(self.source, MeshedFluid) else self._unmeshed_walls()

    @cached_property
    def basin(self) -> Basin | None:
        """None unless it has a free surface of a finite area, under gravity."""
        if not self.gravity:
            return None
        if isinstance(self.source, MeshedFluid):
            from aster_lite.fluid.fem.basin import meshed_basin

            return meshed_basin(self.model, self._by_region("gravity") > 0)  # type: ignore[arg-type]
        if isinstance(self.source, UnmeshedFluid) and self.source.mirrors:
            return None
        from aster_lite.fluid.bem.basin import panel_basin

        return panel_basin(self.model, self.resolved_count)  # type: ignore[arg-type]

    def _unmeshed_walls(self) -> list[LoadedWall]:
        from aster_lite.fluid.bem.steady_pressure import hydrostatic_wall, pressurised_wall
        from aster_lite.fluid.symmetry import SymmetricFluid

        assert isinstance(self.source, UnmeshedFluid)
        gravity, pressure = self.conditions[0].gravity, self.conditions[0].pressure
        model, source = self.model, self.source
        if isinstance(self.model, SymmetricFluid):
            model, source = self.model.whole, self.model.whole_source
        walls = [hydrostatic_wall(model, gravity)] if gravity else []  # type: ignore[arg-type]
        if pressure:
            walls.append(pressurised_wall(model, source, pressure))  # type: ignore[arg-type]
        return [wall.on_part(self.body) for wall in walls] if source.mirrors else walls

    def _meshed_walls(self) -> list[LoadedWall]:
        from aster_lite.fluid.fem.basin import free_faces
        from aster_lite.fluid.fem.steady_pressure import steady_walls

        pressures = self._by_region("pressure")
        walls = steady_walls(self.model, self._by_region("gravity"), pressures)  # type: ignore[arg-type]
        nodes = np.concatenate([block.connectivity.ravel() for block in self.body.surface(walls[0].dimension)])
        dry = np.setdiff1d(nodes, self.model.interface.wetted_nodes)
        heights = self.body.numbering.mesh.coordinates[:, walls[0].dimension - 1]
        above = dry[heights[dry] > heights[self.model.interface.wetted_nodes].max() + 1e-3 * np.ptp(heights)]
        if pressures.any() and len(above) and free_faces(self.model):  # type: ignore[arg-type]
            alarm(
                "PRESSURE_ON_WET_WALL",
                "The steady pressure of a meshed fluid acts on the wall that it wets, and not on the walls above its "
                f"surface, at {self.body.numbering.mesh.describe_nodes(above)}. For a gas under a roof, give the "
                "liquid unmeshed, with all the faces of the vessel.",
            )
        return walls

    def _by_region(self, name: str) -> Floats:
        """(regions,): one of the conditions of a meshed fluid."""
        assert isinstance(self.source, MeshedFluid)
        problem = self.model.problem  # type: ignore[attr-defined]
        values = np.full(problem.regions.max() + 1, np.nan)
        for (cells, _), conditions in zip(self.source.parts, self.conditions, strict=True):
            regions, value = np.unique(problem.regions[problem.fluid.mesh.nodes_of(cells)]), getattr(conditions, name)
            if (np.abs(values[regions] - value) > 0).any():
                raise InputError(f"two meshed fluids touch, and differ in their {name}", "give both the same")
            values[regions] = value
        return values


def steady_state(system: DynamicSystem, fluids: Sequence[LoadedFluid]) -> SteadyState:
    """``fluids`` are those of ``system``, with the same gravity if they have any."""
    assert system.stiffness and system.mass and system.fluids
    if not (structure := system.stiffness.structure or system.mass.structure):
        raise UnsupportedError("these matrices do not know their elements", "assemble them from a model")
    level_forces: list[Floats] = [np.zeros((system.stiffness.space.size, 0))]
    for fluid in fluids:
        if basin := fluid.basin:
            stiffnesses = fluid.gravity * basin.densities / basin.surface.areas
            level_forces.append(fluid.model.interface.forces(basin.walls) * np.sqrt(stiffnesses))
    return SteadyState(
        structure,
        system.stiffness,
        system.mass,
        max(fluid.gravity for fluid in fluids),
        [wall for fluid in fluids if fluid.is_contained for wall in fluid.walls],
        [wall for fluid in fluids if not fluid.is_contained for wall in fluid.walls],
        np.hstack(level_forces),
        system.fluids.interface.wetted_nodes,
    )


def models_of(fluids: Sequence[LoadedFluid]) -> FluidSet:
    """Under surfaces of zero pressure."""
    return FluidSet(tuple(fluid.model for fluid in fluids))


def with_models(fluids: Sequence[LoadedFluid], models: FluidSet | None) -> list[LoadedFluid]:
    """The same fluids, with other ``models``, such as finer ones."""
    assert models
    pairs = zip(fluids, models.models, strict=True)
    return [fluid if fluid.model is model else replace(fluid, model=model) for fluid, model in pairs]


def with_sloshing(fluids: Sequence[LoadedFluid]) -> SloshingFluids:
    """Their models, with the free surfaces of those that have a basin."""
    vented = [(fluid, basin) for fluid in fluids if (basin := fluid.basin)]
    found = {fluid: sloshing_shapes(fluid.model, basin, fluid.gravity, fluid.resolved_count) for fluid, basin in vented}
    shapes: list[Shapes] = list(found.values())

    def on_all_walls(own: dict[LoadedFluid, Floats]) -> Floats:
        blocks = (own.get(fluid, np.zeros((fluid.model.interface.flux.shape[0], 0))) for fluid in fluids)
        return scipy.linalg.block_diag(*blocks)

    firsts = np.cumsum([0, *(len(basin.densities) for _, basin in vented)])
    compartments = Compartments(
        np.concatenate([basin.surface.compartments + first for (_, basin), first in zip(vented, firsts, strict=False)]),
        on_all_walls({fluid: basin.walls for fluid, basin in vented}),
        np.concatenate([basin.surface.areas for _, basin in vented]),
        np.concatenate([fluid.gravity * basin.densities for fluid, basin in vented]),
        np.concatenate([freeboards(fluid.source, fluid.body, basin.surface) for fluid, basin in vented]),
        vented[0][0].gravity,
    )
    meshes = [
        vented[0][0].body.numbering.mesh,
        *(f.source.mesh for f, _ in vented if isinstance(f.source, MeshedFluid)),
    ]
    waves = scipy.linalg.block_diag(*(each.waves for each in shapes))
    resultants = np.hstack([each.resultants for each in shapes])
    wanted = [np.arange(len(each.eigenvalues)) < f.sloshing_count for f, each in found.items()]
    sloshing = Sloshing(
        compartments,
        np.concatenate([each.eigenvalues for each in shapes]),
        on_all_walls({fluid: each.pressures for fluid, each in found.items()}),
        surface_field([basin.surface for _, basin in vented], waves, meshes),
        resultants,
        np.hstack([each.floor_loads for each in shapes]),
        np.concatenate(wanted),
        resultants[:3].T,
    )
    return SloshingFluids(models_of(fluids).models, sloshing)
