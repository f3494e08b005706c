"""The outside of a beam's section, and the plane flow round it."""

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.errors import InputError
from aster_lite.fluid.bem.model import BoundaryElementFluid
from aster_lite.fluid.bem.preparation import boundary_element_fluid
from aster_lite.fluid.descriptions import UnmeshedFluid
from aster_lite.fluid.interface.body import Body
from aster_lite.frozen import frozen
from aster_lite.mesh import Mesh
from aster_lite.mesh.cells import CELL_TYPES
from aster_lite.model.numbering import TRANSLATIONS, Numbering

PANELS = 160  # round a polygon


@frozen(eq=False)
class Outlines:
    """Those of some strips. ``added_areas``, (strips, 2, 2), is the added mass along y and z for a unit density.

    ``radii`` are half the greatest widths. ``flows`` holds the plane fluid round each polygon, and ``polygons`` its
    rank for each strip, or -1 for a circle.
    """

    areas: Floats
    perimeters: Floats
    radii: Floats
    added_areas: Floats
    polygons: Indices
    flows: tuple[BoundaryElementFluid, ...]

    @classmethod
    def of(cls, radii: Floats, polygons: Indices, corners: list[Floats], bore: float | None) -> "Outlines":
        """Circles of ``radii``, in a fixed ``bore`` if any, but for the strips that have one of the ``polygons``."""
        areas, perimeters, radii = np.pi * radii**2, 2 * np.pi * radii, radii.copy()
        confinement = (bore**2 + radii**2) / (bore**2 - radii**2) if bore else 1.0
        added_areas = (confinement * areas)[:, None, None] * np.eye(2)
        flows = tuple(_plane_flow(points) for points in corners)
        for rank, (points, flow) in enumerate(zip(corners, flows, strict=True)):
            own = polygons == rank
            areas[own], perimeters[own] = flow.contents.volume, flow.contents.wetted_area
            radii[own] = np.linalg.norm(points[:, None] - points, axis=2).max() / 2
            added_areas[own] = flow.added_mass(flow.interface.rigid_flux[:, :2])
        return cls(areas, perimeters, radii, added_areas, polygons, flows)

    @property
    def is_round(self) -> Mask:
        return self.polygons < 0


def rectangle(half_y: float, half_z: float) -> Floats:
    """(4, 2): its corners."""
    return np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]) * (half_y, half_z)


def polygon(corners: Floats) -> Floats:
    """(corners, 2), without those that repeat the one before."""
    corners = corners[np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1) > 1e-9 * np.abs(corners).max()]
    y, z = corners.T
    if len(corners) < 3 or abs(y @ np.roll(z, 1) - z @ np.roll(y, 1)) <= 1e-9 * np.ptp(corners, axis=0).max() ** 2:
        raise InputError("the outline encloses no area", "give y and z of each corner, in order round the section")
    return corners


def _plane_flow(corners: Floats) -> BoundaryElementFluid:
    """Of a unit density. The panels shrink towards the corners, where the speed is infinite."""
    sides = np.roll(corners, -1, axis=0) - corners
    shares = np.sqrt(np.linalg.norm(sides, axis=1))
    counts = np.maximum(np.rint(PANELS * shares / shares.sum()), 4).astype(int)
    owners = np.arange(len(corners)).repeat(counts)
    steps = (np.arange(counts.sum()) - (np.cumsum(counts) - counts)[owners]) / counts[owners]
    points = corners[owners] + (steps**3 / (steps**3 + (1 - steps) ** 3))[:, None] * sides[owners]
    nodes = np.arange(len(points))
    mesh = Mesh.from_arrays(points, [(CELL_TYPES["SEG2"], np.column_stack([nodes, np.roll(nodes, -1)]))])
    body = Body("the section", Numbering.build(mesh, [(nodes, TRANSLATIONS)]))
    return boundary_element_fluid(UnmeshedFluid(mesh.blocks, 1.0, "outside", 2), body, 2)
