"""The fluid around or within a mesh that has no model of ours: which faces it wets, and what it does to its modes."""

from collections.abc import Sequence
from numbers import Real

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.errors import InputError, suggest
from aster_lite.fluid.descriptions import (
    PRECISION,
    UnmeshedFluid,
    bounding_faces,
    dimension_of_cells,
    is_flat,
    level_range,
    solid_cells,
)
from aster_lite.fluid.interface.body import Body
from aster_lite.frozen import frozen
from aster_lite.mesh import CellBlock, Mesh
from aster_lite.mesh.topology import nodes_in, outline_labels, sides_of

SIDES = ("outside", "inside", "both")


@frozen
class Surroundings:
    """A fluid on one ``side`` of the cell ``groups`` or, without any, of all the shells and the skin of all solids.

    Its panels are refined until they give the added mass within ``precision``.
    """

    density: float
    side: str
    free_surface: float | None = None
    bottom: float | None = None
    groups: Sequence[str] = ()
    precision: float = PRECISION

    def __post_init__(self) -> None:
        if self.side not in SIDES:
            raise InputError(f"found the side {self.side!r}", suggest(str(self.side), SIDES))
        require_numbers(self.density, self.free_surface, self.bottom)
        if not (isinstance(self.precision, Real) and 0 < self.precision <= 1):
            raise InputError(f"found the precision {self.precision!r}", "give a number between 0 and 1, such as 0.01")

    def on(self, body: Body, modes: Modes | None = None, thickened: bool = False) -> UnmeshedFluid:
        """The ``modes`` tell a plate from a plane section. The shells of a ``thickened`` mesh were shown as solids."""
        mesh = body.numbering.mesh
        named = [mesh.cell_group(name) for name in self.groups]
        cells = np.unique(np.concatenate(named)) if named else np.arange(mesh.cell_count)
        dimension = self._dimension(mesh, cells, modes)
        if not named:
            walls = [block.cells for block in mesh.blocks if block.type.dimension in (dimension - 1, dimension)]
            if not walls:
                raise InputError("the mesh has no face and no solid to wet", "give a mesh of shells or of solids")
            cells = np.concatenate(walls)
        faces = bounding_faces(mesh, cells, dimension)
        if len(still := (nodes := nodes_in(faces))[~body.moves[nodes]]):
            raise InputError(
                f"the modes have no value at {mesh.describe_nodes(still)}, on the wetted faces",
                "write the shapes at every node, check that the mesh is theirs, or name the wetted group",
            )
        if modes is not None and not named and dimension == 3:
            self._check_beams(mesh, nodes)
        side, solids = self.side, solid_cells(body.blocks(dimension), dimension)
        if side == "outside" and dimension == 3 and not len(solids):
            side = self._side_of_sheets(mesh, cells, faces, thickened)
        levels = self.free_surface, self.bottom
        return UnmeshedFluid(tuple(faces), self.density, side, dimension, *levels, solids, self.precision)

    def _dimension(self, mesh: Mesh, cells: Indices, modes: Modes | None) -> int:
        if modes is None:
            dimension = dimension_of_cells(mesh, cells, self.side, (self.free_surface, self.bottom)) or 3
        else:
            across = np.abs(modes.fields["displacement"].all_values("DZ")).max(initial=0)
            dimension = 2 if is_flat(mesh, cells) and across <= 1e-6 * np.abs(modes.shapes).max() else 3
        if dimension == 2:
            journal.alarm(
                "PLANE_SECTION",
                "The mesh is flat, and is taken as the section of a long body: masses are for a unit length, and "
                "levels are values of y. That is wrong for an axisymmetric model, and for modes of another thickness. "
                "A plate must be wet on both sides, and move out of its plane.",
            )
        return dimension

    def _is_wet(self, heights: Floats, margin: float = 0.0) -> Mask:
        low, high = level_range(self.bottom, self.free_surface)
        return (heights > low + margin) & (heights < high - margin)

    def _check_beams(self, mesh: Mesh, wetted: Indices) -> None:
        apart = self._is_wet(mesh.coordinates[:, 2])
        apart[wetted] = False
        beams = [
            block.cells[apart[block.connectivity].any(axis=1)] for block in mesh.blocks if block.type.dimension == 1
        ]
        if len(cells := np.concatenate([wetted[:0], *beams])):
            journal.alarm(
                "LINES_STAY_DRY",
                f"{mesh.describe_cells(cells)} are beams or springs off the wetted faces, and get no added mass. If "
                "they stand in the fluid, put its mass in their model. Naming the wetted group ends this alarm.",
            )

    def _side_of_sheets(self, mesh: Mesh, cells: Indices, faces: list[CellBlock], thickened: bool) -> str:
        """Both sides of a plate are its outside. A curved sheet might be a hull that leaks, unless it was a solid."""
        points = mesh.coordinates[nodes_in(faces)]
        sizes = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
        if sizes[-1] <= 1e-4 * sizes[0]:
            journal.note("The wetted faces make a flat plate, which is wet on both sides.")
            return "both"
        if not thickened:
            return "outside"
        edges = sides_of(mesh, cells)
        labels = np.concatenate(outline_labels(edges))
        middles = np.concatenate([mesh.coordinates[edge.connectivity, 2].mean(axis=1) for edge in edges])
        counts = np.bincount(labels)[labels]
        if counts.max() > 2 or not self._is_wet(middles[counts == 1], 1e-4 * np.ptp(points, axis=0).max()).any():
            return "outside"
        journal.alarm(
            "OPEN_EDGES",
            "The shells have open edges in the fluid, so they are wet on both sides. That is right for a blade or a "
            f"fin: {journal.worded('ask for both sides')} to end this alarm. For a hull or a tank, give the level of "
            "the free surface, or close it.",
        )
        return "both"


def require_numbers(density: float, free_surface: float | None, bottom: float | None) -> None:
    _require_above("density", density, 0, "give a number above 0")
    for name, level in (("free_surface", free_surface), ("bottom", bottom)):
        if level is not None:
            _require_above(name, level, -np.inf, "give a finite number")


def _require_above(name: str, value: float, least: float, remedy: str) -> None:
    if not (isinstance(value, Real) and least < value < np.inf):
        error = InputError(f"found {value!r}", remedy)
        error.keyword = name
        raise error
