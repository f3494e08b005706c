"""How a user describes a fluid at rest: by its cells, or by the faces or the beams that it wets."""

from collections.abc import Iterable, Sequence
from dataclasses import field

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError, listing
from aster_lite.fluid.interface.detection import picked
from aster_lite.frozen import frozen
from aster_lite.mesh import CellBlock, Mesh
from aster_lite.mesh.topology import among, skin
from aster_lite.model.families import Conductor

PRECISION = 0.005


@frozen(eq=False)
class MeshedFluid:
    """``parts`` pairs cells with their density. The pressure is zero on the faces of ``free_surface``, and at
    each set of ``free_nodes``. A node that makes no face with its set only fixes the level of the pressure.

    The structure moves whatever boundary it touches, or only the faces of ``wetted``. The rest is rigid.
    """

    mesh: Mesh
    family: Conductor
    parts: Sequence[tuple[Indices, float]]
    free_surface: Sequence[CellBlock] = ()
    wetted: Sequence[CellBlock] = ()
    tolerance: float | None = None
    free_nodes: Sequence[Indices] = ()

    @property
    def cells(self) -> Indices:
        return np.unique(np.concatenate([cells for cells, _ in self.parts]))


@frozen
class Mirror:
    """A plane of symmetry, where the coordinate ``axis`` is ``position``.

    The part beyond it moves as the mirror image of the meshed part or, if ``parity`` is -1, as the opposite of that.
    """

    axis: int
    position: float = 0.0
    parity: int = 1

    def __str__(self) -> str:
        return f"{'xyz'[self.axis]} = {self.position:g}"

    @property
    def signs(self) -> Floats:
        """(3,): what turns a displacement into that of the image of its point."""
        return self.parity * (1 - 2 * np.eye(3)[self.axis])

    def check_shaking(self, axes: Iterable[int]) -> None:
        """The ground can move only along the axes that keep the symmetry."""
        if stray := [axis for axis in axes if self.signs[axis] < 0]:
            raise InputError(
                f"a motion of the ground along {'XYZ'[stray[0]]} lacks the symmetry of the fluid in the plane {self}",
                "give that axis a model of the other symmetry, with its supports, or mesh the whole",
            )

    def image_of(self, points: Floats) -> Floats:
        return points + 2 * np.outer(self.position - points[:, self.axis], np.eye(3)[self.axis])


@frozen(eq=False)
class UnmeshedFluid:
    """A fluid on one ``side`` of some ``faces`` of a body's mesh, or on both. The faces come in any orientation.

    ``free_surface`` and ``bottom`` are levels of the last coordinate: the pressure is 0 at the first, the second is
    rigid, and what lies beyond them is dry. In the plane, an unbounded fluid without a free surface counts as a closed
    cavity. It must not fill the cells ``solids``.

    Its panels are refined until they give the added mass within ``precision``. Open edges that lie within ``gap`` of
    each other are joined. With ``true_faces``, shells are wet on their faces rather than on their mesh. With
    ``mirrors``, the faces are a half or a quarter of the wall.
    """

    faces: tuple[CellBlock, ...]
    density: float
    side: str
    dimension: int
    free_surface: float | None = None
    bottom: float | None = None
    solids: Indices | None = None
    precision: float = PRECISION
    gap: float | None = None
    true_faces: bool = False
    mirrors: tuple[Mirror, ...] = ()


@frozen(eq=False)
class BeamFluid:
    """A fluid on one ``side`` of the beams ``cells``, or on both, between two levels of z.

    ``confinement`` is the radius of a fixed bore round each beam. ``outline``, (corners, 2), stands for the outside of
    their sections, in their local axes. The pipes are closed at ``closed_nodes``.
    """

    cells: Indices
    density: float
    side: str
    free_surface: float | None = None
    bottom: float | None = None
    confinement: float | None = None
    outline: Floats | None = None
    closed_nodes: Indices = field(default_factory=lambda: np.zeros(0, dtype=int))

    @property
    def levels(self) -> tuple[float, float]:
        return level_range(self.bottom, self.free_surface)


Fluid = MeshedFluid | UnmeshedFluid | BeamFluid


def level_range(bottom: float | None, free_surface: float | None) -> tuple[float, float]:
    """The lowest and the highest levels of a fluid. One that is not given is infinite."""
    return -np.inf if bottom is None else bottom, np.inf if free_surface is None else free_surface


def highest_density(fluid: Fluid) -> float:
    return max(density for _, density in fluid.parts) if isinstance(fluid, MeshedFluid) else fluid.density


def is_flat(mesh: Mesh, cells: Indices) -> bool:
    """Whether ``cells`` lie in a plane of constant z."""
    sizes = np.ptp(mesh.coordinates[mesh.nodes_of(cells)], axis=0)
    return bool(sizes[2] <= 1e-6 * sizes.max())


def dimension_of_cells(mesh: Mesh, cells: Indices, side: str | None, levels: Sequence[float | None]) -> int | None:
    """That of the space, from the cells that fill a fluid or, with a ``side``, from those that it wets.

    It is None if they may be a plane section as well as a plate that lies at one of the ``levels``.
    """
    highest = max(block.type.dimension for block in mesh.blocks_of(cells))
    if highest == 3 or not is_flat(mesh, cells) or (side == "both" and highest == 2):
        return 3
    return None if highest == 2 and side and mesh.coordinates[mesh.nodes_of(cells)[0], 2] in levels else 2


def bounding_faces(mesh: Mesh, cells: Indices, dimension: int, with_solids: bool = True) -> list[CellBlock]:
    """The faces among ``cells``, and the skin of the solids among them or else their points."""
    blocks = list(mesh.blocks_of(cells))
    for block in blocks:
        if block.type.dimension not in (dimension - 1, dimension if with_solids else 0):
            message = f"{mesh.describe_cells(block.cells)}: a {block.type.name} bounds no fluid in {dimension}D"
            raise InputError(message, f"name {'faces' if dimension == 3 else 'segments'}")
    solids = [block.cells for block in blocks if block.type.dimension == dimension]
    faces = [block for block in blocks if block.type.dimension < dimension]
    skins = skin(mesh, np.concatenate(solids)) if solids else []
    if skins and faces:
        faces = picked(faces, [~twice for twice in among(faces, skins)])
    return faces + skins


def solid_cells(blocks: Sequence[CellBlock], dimension: int) -> Indices:
    return np.concatenate([np.zeros(0, dtype=int), *(b.cells for b in blocks if b.type.dimension == dimension)])


def filling_cells(mesh: Mesh, cells: Indices, family: Conductor, remedy: str) -> Indices:
    """Those of ``cells`` that fill a fluid. ``remedy`` is for a user who meant its wetted faces."""
    blocks = list(mesh.blocks_of(cells))
    filling = [block for block in blocks if block.type.dimension >= family.dimension]
    if not filling or not all(family.fits(block.type) for block in filling):
        message = f"found {listing(block.type for block in blocks)}, which cannot fill a fluid in {family.dimension}D"
        raise InputError(message, f"name its cells; for its wetted faces alone, {remedy}")
    return np.concatenate([block.cells for block in filling])
