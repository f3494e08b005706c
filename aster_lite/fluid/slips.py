"""Slips in the data of a fluid: a value in other units, faces without elements, or a wall that is wet twice."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask, ratio
from aster_lite.fluid.descriptions import Fluid, UnmeshedFluid, highest_density
from aster_lite.fluid.interface.body import Body
from aster_lite.fluid.interface.detection import picked
from aster_lite.journal import alarm
from aster_lite.mesh import CellBlock
from aster_lite.mesh.topology import among
from aster_lite.model.coupling.fluid_model import FluidModel
from aster_lite.model.coupling.interface import WettedInterface
from aster_lite.model.fields import Field
from aster_lite.model.model import Structure
from aster_lite.model.numbering import TRANSLATIONS

DENSITY_RATIOS = 1e-6, 100.0  # hydrogen on tungsten is 4e-6, and mercury on a plastic 15
SHALLOW = 0.005  # of the height of the faces
DEEP = 200.0  # times the size of the faces
DEEP_FOR_A_DRAUGHT = 10.0  # the same, for a level that would be a draught in a unit 1000 times smaller
LIQUIDS = 500.0, 2000.0  # kg/m3
LONGEST_HULL = 500.0  # m
_DENSITY_UNITS = {"kg/m3": 1.0, "t/m3": 1000.0}
METAL_MODULI = 4e10, 2.4e11  # Pa: from magnesium to steel
METAL_SPEEDS = 3000.0, 5600.0  # m/s, of sound in a bar: from brass to aluminium
_MISMATCHED_UNITS = (  # each with its size in Pa or in kg/m3
    (("MPa", 1e6), ("kg/m3", 1.0)),
    (("MPa", 1e6), ("kg/mm3", 1e9)),
    (("Pa", 1.0), ("kg/mm3", 1e9)),
    (("Pa", 1.0), ("t/mm3", 1e12)),
)
_FOLD = np.cos(np.radians(50))


def check_for_slips(source: Fluid, body: Body) -> None:
    if structure := body.structure:
        check_densities(highest_density(source), structure.materials.gather(structure.model.cells(), "density"))
        _check_moduli(structure)
        _check_thickness(body, structure)
    if isinstance(source, UnmeshedFluid) and (faces := [block for block in source.faces if len(block)]):
        points = np.vstack([_points(body, block).reshape(-1, 3) for block in faces])
        _check_levels(source, points)
        if structure:
            _check_rigid_faces(source, body, faces)
        else:
            _check_size(source.density, np.ptp(points, axis=0).max())


def _points(body: Body, block: CellBlock) -> Floats:
    """(cells, corners, 3)."""
    return body.numbering.mesh.coordinates[block.connectivity[:, : block.type.corner_count]]


def check_densities(fluid: float, solids: Floats) -> None:
    if not len(solids := solids[solids > 0]):
        return
    heavy, light = fluid > DENSITY_RATIOS[1] * solids.max(), fluid < DENSITY_RATIOS[0] * solids.min()
    if heavy or light:
        solid = solids.max() if heavy else solids.min()
        alarm(
            "DENSITY_RATIO",
            f"The density of the fluid, {fluid:g}, is {fluid / solid:.2g} times that of the structure, "
            f"{solid:g}. Check that both are in the same units: water is 1000 in kg and m, and 1e-9 in t and mm.",
        )


def _check_moduli(structure: Structure) -> None:
    """A metal whose modulus and density each look right, in units that do not go together."""
    for material in structure.materials.values:
        modulus, density = material.young_modulus, material.density or np.nan
        for (stress, pascals), (mass, kilograms) in _MISMATCHED_UNITS:
            speed = abs(modulus * pascals / (density * kilograms)) ** 0.5
            if METAL_MODULI[0] < modulus * pascals < METAL_MODULI[1] and METAL_SPEEDS[0] < speed < METAL_SPEEDS[1]:
                alarm(
                    "MODULUS_UNITS",
                    f"A modulus of {modulus:g} and a density of {density:g} are those of a metal in {stress} and in "
                    f"{mass}, which do not go together. Use Pa and kg/m3 with m, or MPa and t/mm3 with mm.",
                )


def _check_size(density: float, size: float) -> None:
    """CAD draws in millimetres, and a bare surface has no density to set against that of the fluid."""
    for unit, factor in _DENSITY_UNITS.items():
        if LIQUIDS[0] <= (in_si := density * factor) <= LIQUIDS[1] and size >= LONGEST_HULL:
            alarm(
                "FLUID_OUT_OF_SCALE",
                f"The density {density:g} is that of a liquid in {unit}, which makes the wetted faces {size:g} m long. "
                f"If they are in mm, give {in_si * 1e-12:g} for masses in tonnes, or {in_si * 1e-9:g} for kilograms.",
            )


def _check_thickness(body: Body, structure: Structure) -> None:
    """The curvature of a cell is the greatest turn of the normal along its edges, folds apart."""
    if not structure.properties.shells.values or not (blocks := body.blocks(2)) or structure.model.dimension < 3:
        return
    normals, curvatures = body.shell_normals(3), []
    for block in blocks:
        own, points = normals[block.connectivity[:, : block.type.corner_count]], _points(body, block)
        cosines = np.abs(np.vecdot(own, np.roll(own, 1, axis=1))).clip(max=1)
        turns = np.where(cosines > _FOLD, np.arccos(cosines), 0.0)
        curvatures.append(ratio(turns, np.linalg.norm(points - np.roll(points, 1, axis=1), axis=2)).max(axis=1))
    cells = np.concatenate([block.cells for block in blocks])
    thickness = structure.properties.shells.gather(cells, "thickness")
    size = np.ptp(structure.mesh.coordinates[structure.mesh.nodes_of(cells)], axis=0).max()
    slenderness = thickness * np.maximum(np.concatenate(curvatures), 2 / size)
    for value in np.unique(thickness[thickness > 0]):
        if (mean := slenderness[thickness == value].mean()) > 1:
            alarm(
                "THICKNESS_RATIO",
                f"The thickness of {structure.mesh.describe_cells(cells[thickness == value])}, {value:g}, is about "
                f"{mean:.2g} times their radius, or half their span. Check that it is in the units of the mesh.",
            )


def _check_levels(source: UnmeshedFluid, points: Floats) -> None:
    heights, axis, level = points[:, source.dimension - 1], "xyz"[source.dimension - 1], source.free_surface
    low, high, size = heights.min(), heights.max(), np.ptp(points, axis=0).max()
    span = f"The wetted faces lie between {axis} = {low:g} and {high:g}"
    top = high if level is None else min(level, high)
    depth = top - (low if source.bottom is None else max(source.bottom, low))
    if 0 < depth < SHALLOW * (high - low):
        alarm(
            "LEVEL_WETS_LITTLE",
            f"{span}, and the fluid wets only {depth / (high - low):.2%} of that height. Check that its levels are in "
            "the units of the mesh.",
        )
    if level is None or level <= high + 1e-3 * size:
        return
    like_a_draught = -1e-3 * size <= low < level / 1000 < high
    if source.side == "inside":
        alarm(
            "LEVEL_ABOVE_MODEL",
            f"The level {level:g} is above the rim, at {axis} = {high:g}: the vessel is taken as full and sealed. "
            "Check that the level is in the units of the mesh, or leave it out if the vessel is sealed.",
        )
    elif level - high > (DEEP_FOR_A_DRAUGHT if like_a_draught else DEEP) * size:
        alarm(
            "LEVEL_ABOVE_MODEL",
            f"{span}, and the level {level:g} is {(level - high) / size:.0f} times their size above them. Check that "
            "it is in the units of the mesh, or leave it out for a body that lies so deep.",
        )


def _check_rigid_faces(source: UnmeshedFluid, body: Body, faces: list[CellBlock]) -> None:
    """A face without an element is rigid. That is a floor if it joins the structure where this is held."""
    rigid = picked(faces, [~modelled for modelled in among(faces, body.surface(source.dimension))])
    torn = [block.cells[_is_torn(source, body, block)] for block in rigid]
    if any(map(len, torn)):
        alarm(
            "WALL_PARTLY_MODELLED",
            f"The wetted {body.numbering.mesh.describe_cells(np.concatenate(torn))} have no element, so they are taken "
            "as rigid, yet the structure is free to move at their nodes. Add them to the model, or hold it there.",
        )


def _is_torn(source: UnmeshedFluid, body: Body, block: CellBlock) -> Mask:
    """(faces,): the wet ones of which some nodes, but not all, can move along the normal."""
    d, moves, points = source.dimension, body.moves[block.connectivity], _points(body, block)
    heights, torn = points[..., d - 1], np.asarray(moves.any(axis=1) & ~moves.all(axis=1))
    if source.free_surface is not None:
        torn &= heights.min(axis=1) < source.free_surface
    if source.bottom is not None:
        torn &= heights.max(axis=1) >= source.bottom
    spans = points[torn, 1:] - points[torn, :1]
    normals = np.cross(spans[:, 0], spans[:, -1]) if d == 3 else spans[:, 0, 1::-1] * [1, -1]
    along = np.abs(normals[:, None]) * body.can_move(block.connectivity[torn], d)
    torn[torn] = along.max(axis=(1, 2)) > 0.3 * np.linalg.norm(normals, axis=1)
    return torn


def check_overlaps(models: Sequence[FluidModel]) -> None:
    for one, other in combinations((model.interface for model in models), 2):
        if len(nodes := _overlap(one, other)):
            alarm(
                "FLUID_COUNTED_TWICE",
                f"Two fluids wet the same side of the wall, and their masses add up: at "
                f"{one.numbering.mesh.describe_nodes(nodes)}. Keep one of them, or check the side of each.",
            )


def _overlap(one: WettedInterface, other: WettedInterface) -> Indices:
    """The nodes that both wet from the same side, if they are most of those of either."""
    nodes = np.intersect1d(one.wetted_nodes, other.wetted_nodes)
    pushes = [Field(each.numbering, each.forces(each.unit_pressure)) for each in (one, other)]
    ours, theirs = (push.at(nodes, TRANSLATIONS) for push in pushes)
    sizes = np.maximum(np.vecdot(ours, ours), np.vecdot(theirs, theirs))
    same = (np.vecdot(ours, theirs) > 0.7 * sizes) & (sizes > 1e-12 * np.square(pushes[0].values).max())
    return nodes[same & (2 * same.sum() > min(len(one.wetted_nodes), len(other.wetted_nodes)))]
