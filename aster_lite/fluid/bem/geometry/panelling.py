"""From the faces of a mesh to the panels that the fluid wets: mended, divided, cut at its levels, and graded."""

from dataclasses import replace
from functools import partial

import numpy as np
import scipy.sparse as sp

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.elements.reference import reference_cell
from aster_lite.errors import UnsupportedError, listing
from aster_lite.fluid.bem.green import Levels
from aster_lite.fluid.bem.integrals import POINT_RULES

from .contacts import meeting, require_apart
from .flips import flipped
from .imprint import imprinted
from .mending import Repairs, mended
from .panels import EDGE_ENDS, Faces, Panels
from .splitting import split

FEWEST_PANELS = {2: 256, 3: 400}  # a coarser surface is divided further
_SNAP = 1e-3  # a vertex this close to a level, beside its panels, is moved to it
_LONG = 0.43  # beside the longest edge: those that are halved first
_BENT = 0.045  # the sag of an edge, beside its length, along which a face turns by 20 degrees
_GRADING = {2: (0.5,) * 8, 3: (0.3, 0.3)}  # each row of panels at a free edge, beside the last

# The panels of each type of face, by its nodes. Node 8 is the centre of a quadrangle, which some types lack.
_PATTERNS = {
    2: {"SEG2": "01", "SEG3": "02 21"},
    3: {
        "TRIA3": "012",
        "TRIA6": "035 314 542 345",
        "TRIA7": "036 316 146 426 256 506",
        "QUAD4": "018 128 238 308",
        **dict.fromkeys(["QUAD8", "QUAD9"], "047 154 265 376 487 584 685 786"),
    },
}
_CENTRE = 8


def lay_panels(
    faces: Faces, dimension: int, levels: Levels, side: str, gap: float | None, repairs: Repairs
) -> tuple[Panels, Indices]:
    """The mended panels between the levels, those in the bottom included, and the vertex of each node of the mesh."""
    panels, vertex_of_node = mended(_first_panels(faces, dimension), levels, side, gap, repairs)
    if faces.interchangeable.any():
        panels = flipped(panels)
    while 0 < _in_fluid(panels, levels).sum() < FEWEST_PANELS[dimension]:
        panels = panels[_in_fluid(panels, levels, margin=panels.radii)]
        panels = flipped(_halved(panels, panels.edge_lengths > _LONG * panels.edge_lengths.max()))
    if not all(block.type.is_linear for block in faces.blocks):
        panels = _fitted(_following_curves(panels), levels)
    for level in levels.given:
        panels = _cut(panels, level)
    _require_no_raft(panels, levels)
    panels = panels[_in_fluid(panels, levels)]
    if len(panels) and len(touching := meeting(panels)):
        panels = imprinted(panels, touching, side, repairs)
        require_apart(panels)
    return panels, vertex_of_node


def free_ridges(panels: Panels, levels: Levels) -> Mask:
    """(panels * d,): the ridges that the fluid can flow around."""
    upright = np.repeat(~panels.lying_at(levels.bottom), panels.dimension)
    closed = panels.ridges_at(levels.bottom) | panels.ridges_at(levels.free_surface)
    return upright & ~closed & (panels.ridge_counts == 1)


def graded(panels: Panels, levels: Levels) -> Panels:
    """Add ever thinner rows of panels along free edges, where the pressure varies as the root of the distance."""
    rim = panels.ridges[free_ridges(panels, levels)]
    if not len(rim):
        return panels

    def bridges(edges: Indices) -> Floats:
        along_rim = np.isin(edges @ [len(panels.vertices), 1], rim[:, [0, -1]] @ [len(panels.vertices), 1])
        return np.where(np.isin(edges, rim).all(axis=1) & ~along_rim, 0.5, np.nan)

    def row(ratio: float, edges: Indices) -> Floats:
        first, second = np.isin(edges, rim).T
        return np.where(first == second, np.nan, np.where(first, ratio, 1 - ratio))

    panels = split(panels, bridges)
    for ratio in _GRADING[panels.dimension]:
        panels = split(panels, partial(row, ratio))
    return panels


def _first_panels(faces: Faces, dimension: int) -> Panels:
    vertices = [faces.mesh.coordinates[:, :dimension]]
    corners, ranks, local, start = [], [], [], 0
    for block in faces.blocks:
        if block.type.name not in _PATTERNS[dimension]:
            raise UnsupportedError(
                f"a fluid in {dimension} dimensions cannot wet {faces.mesh.describe_cells(block.cells)}, "
                f"of type {block.type}",
                f"give faces of type {listing(_PATTERNS[dimension])}",
            )
        pattern = np.array([list(map(int, word)) for word in _PATTERNS[dimension][block.type.name].split()])
        nodes, reference = block.connectivity, reference_cell(block.type)
        places = reference.nodes
        if block.type.shape == "QUAD" and block.type.node_count <= _CENTRE:
            centre = np.zeros((1, 2))
            centres = sum(map(len, vertices)) + np.arange(len(block))
            vertices.append(reference.values(centre)[0] @ vertices[0][nodes])
            nodes, places = np.column_stack([nodes, centres]), np.vstack([places, centre])
            pattern = np.minimum(pattern, block.type.node_count)
        corners.append(nodes[:, pattern].reshape(-1, dimension))
        ranks.append(np.repeat(start + np.arange(len(block)), len(pattern)))
        local.append(np.tile(places[pattern], (len(block), 1, 1)))
        start += len(block)
    return Panels(faces, np.vstack(vertices), np.vstack(corners), np.concatenate(ranks), np.concatenate(local))


def _require_no_raft(panels: Panels, levels: Levels) -> None:
    """A deck in the free surface is dry. A plate with a free edge is no deck, and would be left out unnoticed."""
    awash = panels.lying_at(levels.free_surface).repeat(panels.dimension)
    if awash.any() and (rims := awash & (panels.ridge_counts == 1)).any():
        raise UnsupportedError(
            f"a plate lies in the free surface, with free edges at "
            f"{panels.describe(np.flatnonzero(rims) // panels.dimension)}",
            "it can float only if all the faces of an unbounded fluid lie exactly at that level. "
            "Otherwise mesh the fluid, or leave the plate out if it is dry",
        )


def _in_fluid(panels: Panels, levels: Levels, margin: Floats | float = 0.0) -> Mask:
    """The panels that reach between the levels, or lie in the bottom."""
    heights, (low, high) = panels.points[..., -1], levels.bounds
    reaching = (heights.max(axis=1) + margin > low) & (heights.min(axis=1) - margin < high)
    return reaching | panels.lying_at(levels.bottom)


def _halved(panels: Panels, marked: Mask) -> Panels:
    """Halve the ``marked`` edges, (panels * edges,). The new vertices lie on the curved faces."""
    count = len(panels.vertices)
    keys = np.sort(panels.edges[marked], axis=1) @ [count, 1]
    panels = split(panels, lambda edges: np.where(np.isin(edges @ [count, 1], keys), 0.5, np.nan))
    curved = (panels.corners >= count) & ~panels.faces.are_flat[panels.ranks, None]
    vertices = panels.vertices.copy()
    vertices[panels.corners[curved]] = panels.on_faces(np.eye(panels.dimension))[curved]
    return replace(panels, vertices=vertices)


def _following_curves(panels: Panels) -> Panels:
    """Halve the edges along which the faces turn much: refinement, which comes later, keeps the shape of the panels."""
    corners = np.eye(panels.dimension)[EDGE_ENDS[panels.dimension]]
    for _ in range(2):
        starts, ends, middles = map(panels.on_faces, (corners[:, 0], corners[:, 1], corners.mean(axis=1)))
        sags = np.abs(np.vecdot(middles - (starts + ends) / 2, panels.normals[:, None])).ravel()
        if not (bent := sags > _BENT * panels.edge_lengths).any():
            break
        panels = _halved(panels, bent)
    return panels


def _fitted(panels: Panels, levels: Levels) -> Panels:
    """Move the vertices so that the panels run through the curved faces, rather than inside them like chords."""
    middles = panels.on_faces(POINT_RULES[panels.dimension]).mean(axis=1)
    offsets = np.vecdot(middles - panels.centres, panels.normals)
    return replace(panels, vertices=panels.vertices + shifts(panels, offsets, levels))


def shifts(panels: Panels, offsets: Floats, levels: Levels) -> Floats:
    """(vertices, axes): the motion that takes each panel along its normal by its offset, as nearly as can be.

    A vertex moves by the s that minimises the sum over its panels of area (n . s - offset)². It stays in its level.
    """
    d, count = panels.dimension, len(panels.vertices)
    around = sp.csr_array((panels.areas.repeat(d), (panels.corners.ravel(), np.arange(len(panels)).repeat(d))))
    around.resize((count, len(panels)))
    projections = (panels.normals[:, :, None] * panels.normals[:, None]).reshape(-1, d * d)
    matrices, loads = (around @ projections).reshape(-1, d, d), around @ (offsets[:, None] * panels.normals)
    areas = np.trace(matrices, axis1=1, axis2=2)
    matrices += np.where(areas > 0, 0.01 * areas, 1.0)[:, None, None] * np.eye(d)  # no sliding along the surface
    for level in levels.given:
        held = _near_level(panels, level)
        matrices[held, -1, -1] += 1e12 * areas[held]
    return np.linalg.solve(matrices, loads[..., None])[..., 0]


def _near_level(panels: Panels, level: float) -> Mask:
    """(vertices,): those that count as lying at ``level``."""
    sizes = np.full(len(panels.vertices), np.inf)
    np.minimum.at(sizes, panels.corners, panels.areas[:, None] / panels.radii[:, None] ** (panels.dimension - 2))
    return np.isfinite(sizes) & (np.abs(panels.vertices[:, -1] - level) <= _SNAP * sizes)


def _cut(panels: Panels, level: float) -> Panels:
    """Split the panels that cross a level. The vertices there have exactly its height."""
    vertices = panels.vertices.copy()
    vertices[_near_level(panels, level), -1] = level

    def crossings(edges: Indices) -> Floats:
        first, second = (vertices[edges, -1] - level).T
        return first / np.where(first * second < 0, first - second, np.nan)

    return split(replace(panels, vertices=vertices), crossings, level)
