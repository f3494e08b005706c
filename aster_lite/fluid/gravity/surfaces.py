"""The free surfaces as a user sees them: a mesh that bears the wave height, and the freeboard above each."""

from collections.abc import Sequence

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.fluid.descriptions import Fluid, UnmeshedFluid
from aster_lite.fluid.gravity.basin import Surface
from aster_lite.fluid.interface.body import Body
from aster_lite.fluid.interface.detection import face_normals
from aster_lite.mesh import Mesh
from aster_lite.mesh.matching import distinct
from aster_lite.model.fields import Field
from aster_lite.model.numbering import WAVE_HEIGHT, Numbering

UPRIGHT = 0.9  # the vertical component of the normal above which a face is a roof


def surface_field(surfaces: Sequence[Surface], values: Floats, meshes: Sequence[Mesh]) -> Field:
    """``values``, (nodes, k), on one mesh of all ``surfaces``.

    Each group of nodes of ``meshes`` names there the nodes that are nearest to its own.
    """
    from scipy.spatial import KDTree

    points = np.vstack([surface.points for surface in surfaces])
    firsts = np.cumsum([0, *(len(surface.points) for surface in surfaces)])
    pairs = zip(surfaces, firsts, strict=False)
    cells = [(block.type, block.connectivity + first) for surface, first in pairs for block in surface.blocks]
    tree, dimension = KDTree(points), points.shape[1]
    groups = {
        name: distinct(tree.query(mesh.coordinates[nodes, :dimension])[1])
        for mesh in reversed(meshes)
        for name, nodes in mesh.node_groups.items()
        if len(nodes)
    }
    mesh = Mesh.from_arrays(points, cells, groups)
    return Field(Numbering.build(mesh, [(np.arange(len(points)), [WAVE_HEIGHT])]), values)


def freeboards(source: Fluid, body: Body, surface: Surface) -> Floats:
    """(compartments,): from each surface to the top of the walls that stand at its edge, a flat roof apart."""
    dimension = surface.points.shape[1]
    points = body.points(dimension)
    faces = source.faces if isinstance(source, UnmeshedFluid) else body.surface(dimension)
    upright = [block.connectivity[np.abs(face_normals(points, block)[:, -1]) < UPRIGHT] for block in faces]
    walls = points[np.unique(np.concatenate([nodes.ravel() for nodes in upright]))]
    found = np.full(len(surface.areas), np.nan)
    for index in range(len(found)):
        own = surface.points[surface.compartments == index]
        low, high, margin = own.min(axis=0), own.max(axis=0), 0.05 * np.ptp(own, axis=0).max()
        beside = ((walls > low - margin) & (walls < high + margin))[:, :-1].all(axis=1)
        if (height := walls[beside, -1].max(initial=-np.inf) - high[-1]) > -1e-3 * margin:
            found[index] = max(height, 0.0)
    return found
