"""From wetted faces to the model of an unmeshed fluid."""

from dataclasses import replace

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError
from aster_lite.fluid.descriptions import UnmeshedFluid
from aster_lite.fluid.interface.body import Body

from .geometry.contacts import require_apart
from .geometry.facets import Facets
from .geometry.floating_plates import afloat, are_floating_plates
from .geometry.leaks import Leak
from .geometry.mending import Repairs
from .geometry.panelling import graded, lay_panels
from .geometry.panels import Faces, Panels
from .geometry.regions import Regions, find_regions, regions_again
from .geometry.wet_sides import true_faces
from .green import Levels
from .interface import PanelInterface
from .model import BoundaryElementFluid
from .paving import Paving

SIDES = {"outside": "outside", "inside": "inside", "both": "on both sides"}


def boundary_element_fluid(
    source: UnmeshedFluid, body: Body, motion_count: int, repeated: bool = False
) -> BoundaryElementFluid:
    """Lay the panels. The fluid will serve about ``motion_count`` motions: at once, or in ``repeated`` calls."""
    side, dimension, free_surface = source.side, source.dimension, source.free_surface
    faces, levels = _faces(source, body), Levels(free_surface, source.bottom)
    _require_a_fluid(levels)
    floats = side != "inside" and are_floating_plates(faces, dimension, free_surface)
    paved_side = "both" if floats else side
    panels, vertex_of_node = _wet_panels(source, body, faces, Levels() if floats else levels, paved_side)
    panels, levels, centre, length = _scaled(afloat(panels, free_surface) if floats else panels, levels)
    paved_levels = Levels() if floats else levels
    try:
        regions = find_regions(panels, paved_levels, paved_side)
    except Leak:
        _require_level_below_rim(faces, dimension, free_surface, panels)
        raise
    if not len(regions.panels):
        raise InputError("no wetted face has the fluid inside it: they all lie in the bottom", "add the walls")
    if source.solids is not None and not floats:
        _require_room(regions, source.solids, side)
    depths, twin_of_node = np.zeros((len(faces.cells), 2)) if floats else body.face_depths(faces.cells), None
    if source.true_faces and depths.any() and not regions.floor.all():
        panels, twins = true_faces(regions, levels, depths / length)
        require_apart(panels)
        paved_side = "inside" if side == "inside" else "outside"
        depths, twin_of_node = np.zeros_like(depths), twins[vertex_of_node]
        regions = regions_again(panels, levels, paved_side)
    wetted = replace(PanelInterface.of(body, regions, vertex_of_node, centre, length), twin_of_node=twin_of_node)
    if not wetted.carried.any():
        raise InputError(f"{body.name} moves none of the faces that are wet", "name faces of the structure")
    facets = Facets.of(faces, vertex_of_node, dimension)
    paving = Paving(paved_side, paved_levels, source.precision, facets, depths, motion_count, repeated)
    compressed, stored = paving.storage(regions)
    _report(regions, "from below" if floats else SIDES[side], compressed)
    return BoundaryElementFluid(wetted, levels, source.density, side == "inside", compressed, stored, paving)


def _faces(source: UnmeshedFluid, body: Body) -> Faces:
    if not (blocks := tuple(block for block in source.faces if len(block))):
        raise InputError("there is no face to wet", "give the faces that the fluid touches")
    still = np.concatenate([~body.moves[block.connectivity].any(axis=1) for block in blocks])
    mesh, parts = body.numbering.mesh, np.ones(len(still), dtype=int)
    for mirror in source.mirrors:  # no panel may straddle a plane of symmetry
        places = [mesh.coordinates[block.connectivity, mirror.axis].mean(axis=1) for block in blocks]
        parts = 2 * parts + (np.concatenate(places) > mirror.position)
    return Faces(mesh, blocks, np.where(body.is_rigid | still, parts, 0))


def _report(regions: Regions, wet_side: str, compressed: bool) -> None:
    journal.note(
        f"Boundary elements wet {len(np.unique(regions.panels.ranks))} faces {wet_side}: {len(regions.panels)} "
        f"panels, {regions.jumps.shape[1]} unknowns, {'compressed' if compressed else 'dense'} matrix."
    )


def _require_a_fluid(levels: Levels) -> None:
    if levels.free_surface is not None and levels.bottom is not None and levels.free_surface <= levels.bottom:
        raise InputError(
            f"the free surface, at {levels.free_surface:g}, is not above the bottom, at {levels.bottom:g}",
            "correct the levels",
        )


def _wet_panels(source: UnmeshedFluid, body: Body, faces: Faces, levels: Levels, side: str) -> tuple[Panels, Indices]:
    dimension, repairs = source.dimension, Repairs()
    panels, vertex_of_node = lay_panels(faces, dimension, levels, side, source.gap, repairs)
    if not len(panels):
        heights = faces.mesh.coordinates[faces.nodes, dimension - 1]
        raise InputError(
            f"no face is wet: they lie between the levels {heights.min():g} and {heights.max():g}, outside the fluid",
            f"check the levels of the free surface and of the bottom, which are values of {'XYZ'[dimension - 1]}",
        )
    _report_repairs(repairs, body)
    return graded(panels, levels), vertex_of_node


def _report_repairs(repairs: Repairs, body: Body) -> None:
    text = f"The wetted surface is mended for the fluid: {'; '.join(repairs.doubtful + repairs.plain)}."
    if body.structure and len(loose := body.untied(repairs.seams)) > 1:
        where = body.numbering.mesh.describe_nodes(loose)
        journal.alarm("SURFACE_MENDED", f"{text} The structure stays slit at {where}: merge its nodes, or tie them.")
    elif repairs.doubtful:
        journal.alarm("SURFACE_MENDED", f"{text} Check that this is the body that you mean.")
    elif repairs.plain:
        journal.note(text)


def _require_level_below_rim(faces: Faces, dimension: int, level: float | None, panels: Panels) -> None:
    """For a surface that leaks: it may only be open at the top, under a level that is too high."""
    rim, highest = faces.mesh.coordinates[faces.nodes, dimension - 1].max(), panels.points[..., -1].max()
    is_open = (panels.vertices[panels.ridges[panels.ridge_counts == 1], -1] == highest).any()
    if level is not None and level > rim and is_open:
        raise InputError(
            f"the level {level:g} is above the rim, at {'xyz'[dimension - 1]} = {rim:g}",
            "give it in the units of the mesh, or close the surface",
        ) from None


def _require_room(regions: Regions, solids: Indices, side: str) -> None:
    panels = regions.panels
    if (filled := np.logical_or(*(regions.wet & panels.faces.against(solids)[panels.ranks]).T)).any():
        raise InputError(
            f"a fluid {SIDES[side]} would fill the solid itself, at {panels.describe(filled)}",
            "for a vessel with a thick wall, name only the faces that hold the fluid. Wet a solid body from outside. "
            "If these cells are the fluid, give it as a meshed one",
        )


def _scaled(panels: Panels, levels: Levels) -> tuple[Panels, Levels, Floats, float]:
    """Centre the surface, and take a unit of length in which the plane kernel, -ln r, is positive."""
    low, high = panels.points.min(axis=(0, 1)), panels.points.max(axis=(0, 1))
    centre, length = (low + high) / 2, 2 * float(np.linalg.norm(high - low))
    if panels.dimension == 2 and levels.bottom is not None:
        length += 4 * (high[-1] - levels.bottom)
    heights = [
        None if level is None else (level - centre[-1]) / length for level in (levels.free_surface, levels.bottom)
    ]
    return replace(panels, vertices=(panels.vertices - centre) / length), Levels(*heights), centre, length
