"""The free surface of a meshed liquid."""

from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.errors import InputError
from aster_lite.fluid.fem.domain import LEVEL
from aster_lite.fluid.fem.laplace import PressureProblem
from aster_lite.fluid.fem.model import FiniteElementFluid
from aster_lite.fluid.gravity.basin import Basin, Surface
from aster_lite.fluid.interface.detection import face_normals, picked
from aster_lite.mesh import CellBlock
from aster_lite.mesh.topology import among, nodes_in, skin
from aster_lite.model.constraints.relations import Constraints
from aster_lite.model.loads.load import Load
from aster_lite.model.numbering import TEMPERATURE

FLATNESS = 1e-4  # of the size of the fluid: how far a free surface may be from one level


def free_faces(fluid: FiniteElementFluid) -> list[CellBlock]:
    """The sides of the fluid on which its pressure is zero."""
    structure = fluid.problem.fluid
    fixed = np.isin(np.arange(structure.mesh.node_count), fluid.problem.fixed)
    faces = skin(structure.mesh, structure.model.cells(), fixed)
    walls = [patch.faces.block for patch in fluid.wall.patches]
    return picked(faces, [~mask for mask in among(faces, walls)]) if faces else []


def summits(fluid: FiniteElementFluid) -> Floats:
    """(regions,): the height of the top of each."""
    regions, heights = fluid.problem.regions, fluid.wall.mesh.coordinates[:, fluid.wall.dimension - 1]
    tops = np.full(regions.max() + 1, -np.inf)
    np.maximum.at(tops, regions[regions >= 0], heights[regions >= 0])
    return tops


def is_level(fluid: FiniteElementFluid, faces: list[CellBlock]) -> bool:
    """Whether all ``faces`` lie flat on the top of their region."""
    points, nodes = fluid.wall.mesh.coordinates[:, : fluid.wall.dimension], nodes_in(faces)
    depths = summits(fluid)[fluid.problem.regions[nodes]] - points[nodes, -1]
    flat = all((np.abs(face_normals(points, block)[:, -1]) > LEVEL).all() for block in faces)
    return flat and bool(depths.max() <= FLATNESS * np.ptp(points[fluid.wall.nodes], axis=0).max())


def level_nodes(fluid: FiniteElementFluid) -> Indices:
    """Those of the free surface, or none if it is not level."""
    faces = free_faces(fluid)
    return nodes_in(faces if faces and is_level(fluid, faces) else [])


def meshed_basin(fluid: FiniteElementFluid, heavy: Mask) -> Basin | None:
    """None unless one of the ``heavy`` regions has a free surface."""
    faces = free_faces(fluid)
    faces = picked(faces, [heavy[fluid.problem.regions[block.connectivity[:, 0]]] for block in faces])
    return MeshedBasin(fluid, faces) if faces else None


class MeshedBasin(Basin):
    """Under the free ``faces`` of ``fluid``."""

    def __init__(self, fluid: FiniteElementFluid, faces: list[CellBlock]) -> None:
        structure, wall, regions = fluid.problem.fluid, fluid.wall, fluid.problem.regions
        if not is_level(fluid, faces):
            raise InputError(
                f"gravity acts against {'XYZ'[wall.dimension - 1]}, and the free surface is not a level top of the "
                f"fluid: see {wall.mesh.describe_nodes(nodes_in(faces))}",
                "turn the meshes upright, and give only the top of the liquid as its free surface",
            )
        self._nodes = nodes = nodes_in(faces)
        self._wall_nodes, (vented, compartments) = wall.nodes, np.unique(regions[nodes], return_inverse=True)
        blocks = tuple(replace(block, connectivity=np.searchsorted(nodes, block.connectivity)) for block in faces)
        self.surface = Surface(
            wall.mesh.coordinates[nodes, : wall.dimension], blocks, compartments, wall.is_axisymmetric
        )
        self.densities, self.walls = fluid.problem.densities[1][vented], 1.0 * (regions[wall.nodes, None] == vented)
        numbering, gauges = structure.model.numbering, wall.nodes[np.unique(regions[wall.nodes], return_index=True)[1]]
        fixed = Constraints.fixing(numbering.size, numbering.require(gauges, TEMPERATURE))
        self._closed = PressureProblem(structure, (Load(structure.model, fixed),), repeated=True)

    def pressures(self, dips: Floats) -> tuple[Floats, Floats]:
        mass, nodes = self.surface.mass, np.concatenate([self._nodes, self._wall_nodes])
        values = self._closed.solve(nodes, np.pad(mass @ dips, ((0, len(self._wall_nodes)), (0, 0))))
        return mass @ values[: len(self._nodes)], values[len(self._nodes) :]

    def frequency_errors(self, wavenumbers: Floats) -> Floats:
        """From the dispersion of linear and quadratic elements, for cubic cells as wide as those of the surface."""
        surface = self.surface
        spans = np.concatenate([np.ptp(surface.points[b.connectivity], axis=1).max(axis=1) for b in surface.blocks])
        phases = wavenumbers * spans.mean()
        return phases**2 / 24 if any(block.type.is_linear for block in surface.blocks) else phases**4 / 1440
