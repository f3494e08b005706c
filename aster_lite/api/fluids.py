"""The added mass of shapes given as arrays."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aster_lite.api.meshes import with_groups
from aster_lite.elements.solid import Kinematics
from aster_lite.errors import AsterLiteError, InputError, suggest
from aster_lite.exchange.surroundings import SIDES, require_numbers
from aster_lite.fluid.at_rest import added_mass_and_errors, fluid_model
from aster_lite.fluid.descriptions import (
    MeshedFluid,
    UnmeshedFluid,
    bounding_faces,
    dimension_of_cells,
    filling_cells,
    solid_cells,
)
from aster_lite.fluid.interface.body import Body
from aster_lite.mesh import Mesh
from aster_lite.mesh.formats.exchange import from_cell_lists
from aster_lite.model.families import Conductor
from aster_lite.model.fields import Field
from aster_lite.model.numbering import TRANSLATIONS, Numbering


def added_mass(
    points: ArrayLike,
    cells: Mapping[str, ArrayLike],
    shapes: ArrayLike,
    density: float,
    *,
    side: Literal["outside", "inside", "both"] | None = None,
    free_surface: float | None = None,
    bottom: float | None = None,
    free_nodes: ArrayLike | None = None,
) -> NDArray[np.floating]:
    """The (shapes, shapes) added mass of ``shapes``, which are (shapes, nodes, 2 or 3) displacements of ``points``.

    With ``side``, the ``cells`` are the wetted faces of a body and the fluid has no mesh. It may have a
    ``free_surface`` and a ``bottom``, at these values of the last coordinate.

    Without, the ``cells`` fill the fluid, whose pressure is zero at ``free_nodes``. Its whole boundary moves with the
    shapes or, if ``cells`` holds faces too, only those do.
    """
    if np.iscomplexobj(shapes):
        raise InputError("found complex shapes", "give their real and imaginary parts as shapes of their own")
    mesh, motions = from_cell_lists(points, cells), np.asarray(shapes, dtype=float)
    if motions.shape[1:] != np.shape(points) or not np.isfinite(motions).all():
        wanted = f"give finite values of shape (shapes, {', '.join(map(str, np.shape(points)))})"
        raise InputError(f"found shapes of shape {motions.shape}", wanted)
    if side not in (None, *SIDES):
        raise InputError(f"found the side {side!r}", suggest(str(side), list(SIDES)))
    if side is None and (free_surface, bottom) != (None, None):
        raise InputError("free_surface and bottom are for a fluid without a mesh", "give side, or else free_nodes")
    if side is not None and free_nodes is not None:
        raise InputError("free_nodes is for a meshed fluid", "leave out side, or give free_surface")
    numbering = Numbering.build(mesh, [(np.arange(mesh.node_count), TRANSLATIONS[: motions.shape[2]])])
    try:
        require_numbers(density, free_surface, bottom)
        source = _unmeshed(mesh, density, side, free_surface, bottom) if side else _meshed(mesh, density, free_nodes)
        fluid = fluid_model(source, Body("the shapes", numbering), len(motions), repeated=False)
        return added_mass_and_errors(fluid, Field(numbering, motions.reshape(len(motions), -1).T))[0]
    except AsterLiteError as error:
        error.command = "added_mass"
        raise


def _unmeshed(mesh: Mesh, density: float, side: str, free_surface: float | None, bottom: float | None) -> UnmeshedFluid:
    cells = np.arange(mesh.cell_count)
    if not (dimension := dimension_of_cells(mesh, cells, side, (free_surface, bottom))):
        message = "these cells may be a plane section, or a plate that lies at the free surface or the bottom"
        raise InputError(message, "for a section, give its outline; for a plate, give side='both'")
    faces, solids = tuple(bounding_faces(mesh, cells, dimension)), solid_cells(mesh.blocks, dimension)
    return UnmeshedFluid(faces, density, side, dimension, free_surface, bottom, solids)


def _meshed(mesh: Mesh, density: float, free_nodes: ArrayLike | None) -> MeshedFluid:
    cells = solid_cells(mesh.blocks, max(block.type.dimension for block in mesh.blocks))
    dimension = dimension_of_cells(mesh, cells, None, ()) or 2
    family = Conductor(Kinematics.SPACE if dimension == 3 else Kinematics.PLANE_STRAIN)
    filling = filling_cells(mesh, cells, family, "give side instead")
    wetted = bounding_faces(mesh, np.setdiff1d(np.arange(mesh.cell_count), cells), dimension)
    groups = {} if free_nodes is None else {"free_nodes": free_nodes}
    free = [with_groups(mesh, {}, groups).node_groups[name] for name in groups]
    return MeshedFluid(mesh, family, [(filling, density)], wetted=wetted, free_nodes=free)
