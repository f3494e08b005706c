"""From the cells of a fluid to its domain: cut open along thin walls, each side being wet, rigid or free."""

from collections.abc import Sequence
from dataclasses import field, replace
from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.errors import InputError
from aster_lite.fluid.descriptions import MeshedFluid
from aster_lite.fluid.interface.body import Body
from aster_lite.fluid.interface.detection import Contact, face_normals, picked
from aster_lite.fluid.interface.node_matching import nearest_bodies
from aster_lite.fluid.interface.projection import interpolate
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, note
from aster_lite.mesh import CellBlock, Mesh
from aster_lite.mesh.editing import cut_open, with_new_cells
from aster_lite.mesh.topology import among, node_regions, nodes_in, skin
from aster_lite.model.cell_map import CellMap
from aster_lite.model.conduction import regions_of
from aster_lite.model.families.continuum import folded_cells
from aster_lite.model.materials import Material
from aster_lite.model.model import Model, Structure

NEAR = 0.03  # of the size of a face: how far its middle may be from a surface that it lies on
LEVEL = 0.999  # the cosine of the angle between two faces of one plane
CURVED_TOO_LONG = ": the curved cells are too long for the gap that they fill", "use shorter cells along the curve"


@frozen(eq=False)
class Domain:
    """The ``fluid`` once it is cut open. The normals of its sides point out of it."""

    contact: Contact
    fluid: Structure
    wet: list[CellBlock]
    rigid: list[CellBlock]
    free: list[CellBlock]
    gauges: Indices  # the lone nodes of zero pressure
    carrier: Sparse = field(repr=False)  # from the nodes of the structure to those of the fluid

    @cached_property
    def points(self) -> Floats:
        return self.fluid.mesh.coordinates[:, : self.contact.dimension]

    @cached_property
    def regions(self) -> Indices:
        return regions_of(self.fluid)

    @cached_property
    def closed(self) -> Indices:
        """The regions that have no free surface."""
        return np.setdiff1d(self.regions[nodes_in([*self.wet, *self.rigid])], self.regions[nodes_in(self.free)])


def _without(faces: Sequence[CellBlock], masks: Sequence[Mask]) -> list[CellBlock]:
    return picked(faces, [~mask for mask in masks])


def _renumbered(faces: Sequence[CellBlock], origins: Indices) -> list[CellBlock]:
    return [replace(block, connectivity=origins[block.connectivity]) for block in faces]


def _describe(mesh: Mesh, faces: Sequence[CellBlock]) -> str:
    return mesh.describe_cells(np.unique(np.concatenate([block.cells for block in faces])))


def domain_of(source: MeshedFluid, body: Body) -> Domain:
    _require_unfolded(source)
    contact = _contact(source, body)
    cuts = contact.cuts()
    mesh, origins = cut_open(source.mesh, contact.cells, cuts)
    boundary = skin(mesh, contact.cells)
    _check_named_faces(source, contact, _renumbered(boundary, origins))
    is_free, gauges = _free_sides(source, mesh, origins, boundary)
    if not (held := _without(boundary, is_free)):
        raise InputError("the free surface is the whole boundary of the fluid", "leave the walls out of it")
    mesh, faces = with_new_cells(mesh, held)
    cells = np.concatenate([contact.cells, *(block.cells for block in faces)])
    materials = [(part, Material(conductivity=1 / density, fluid_density=density)) for part, density in source.parts]
    fluid = Structure.of(Model.assign(mesh, [(cells, source.family)]), CellMap.assign(mesh.cell_count, materials))

    is_wet, carrier = contact.wetted(fluid, origins, faces)
    if source.wetted:
        named = among(_renumbered(faces, origins), source.wetted)
        if missed := picked(faces, [wanted & ~found for found, wanted in zip(is_wet, named, strict=True)]):
            alarm(
                "WALL_PARTLY_FOUND",
                f"{sum(map(len, missed))} of the faces named as wetted do not lie on {body.name}, and are taken as "
                f"rigid: at {mesh.describe_nodes(nodes_in(missed))}. Leave them out, or allow a wider gap.",
            )
        is_wet = [found & wanted for found, wanted in zip(is_wet, named, strict=True)]
    domain = Domain(
        contact, fluid, picked(faces, is_wet), _without(faces, is_wet), picked(boundary, is_free), gauges, carrier
    )
    if not domain.wet:
        gap = nearest_bodies([body], domain.points[mesh.nodes_of(cells)])[0].min()
        raise InputError(
            f"the fluid does not touch {body.name}: their nearest nodes are {gap:.3g} apart",
            "check where both lie, and the units of both meshes",
        )
    _report(source, domain)
    _check_gauges(domain)
    _check_lid(domain)
    is_guessed = not (body.structure or source.wetted) and contact.shares_mesh
    is_guessed = is_guessed and bool(body.moves[source.mesh.nodes_of(contact.cells)].all())
    _check_free_surface(domain, domain.wet if is_guessed else domain.rigid)
    if is_guessed:
        _check_guessed_wall(source, domain, cuts)
    return domain


def _require_unfolded(source: MeshedFluid) -> None:
    points = source.mesh.coordinates[:, : source.family.dimension]
    for block in source.mesh.blocks_of(source.cells):
        if len(folded := folded_cells(block, points)):
            cause, remedy = ("", "check the order of their nodes") if block.type.is_linear else CURVED_TOO_LONG
            raise InputError(f"the fluid is turned inside out in {source.mesh.describe_cells(folded)}{cause}", remedy)


def _contact(source: MeshedFluid, body: Body) -> Contact:
    """A body without a structure, on the fluid's own mesh, is wet by the sides of the fluid that it moves."""
    mesh, cells, dimension = source.mesh, source.cells, source.family.dimension
    shares = body.numbering.mesh is mesh
    if shares and body.structure and len(both := np.intersect1d(cells, body.structure.model.cells())):
        raise InputError(f"{mesh.describe_cells(both)} belong to the structure", "name the cells of the fluid alone")
    if shares and not body.structure:
        apart = np.setdiff1d(np.arange(mesh.cell_count), cells, assume_unique=True)
        solids = [block.cells for block in mesh.blocks_of(apart) if block.type.dimension == dimension]
        faces = source.wetted or [
            *skin(mesh, cells, body.moves),
            *(block for block in mesh.blocks if block.type.dimension == dimension - 1),
            *(skin(mesh, np.concatenate(solids), body.moves) if solids else []),
        ]
        surface = picked(faces, [np.all(body.moves[block.connectivity], axis=1) for block in faces])
    else:
        surface = body.surface(dimension)
    if not surface:
        raise InputError(f"{body.name} has no face that a fluid could wet", "use shells or solids")
    return Contact(body, surface, mesh, cells, dimension, source.tolerance)


def _check_named_faces(source: MeshedFluid, contact: Contact, boundary: list[CellBlock]) -> None:
    """The wetted faces may go on beyond the fluid, but where they lie on it they must be its sides."""
    points = source.mesh.coordinates[:, : contact.dimension]
    dry = _without(source.wetted, among(source.wetted, boundary))
    if sum(map(len, dry)) < sum(map(len, source.wetted)):
        corners = [points[block.connectivity] for block in dry]
        gaps = [interpolate(points, boundary, x.mean(axis=1), contact.tolerance)[1] for x in corners]
        dry = picked(dry, [gap < NEAR * np.ptp(x, axis=1).max(axis=1) for gap, x in zip(gaps, corners, strict=True)])
    afloat = _without(source.free_surface, among(source.free_surface, boundary))
    for name, stray in (("free surface", afloat), ("wetted wall", dry)):
        if stray:
            message = f"the {name}'s {_describe(source.mesh, stray)}: not on the boundary of the fluid"
            raise InputError(message, "name sides of its cells")


def _free_sides(
    source: MeshedFluid, mesh: Mesh, origins: Indices, boundary: list[CellBlock]
) -> tuple[list[Mask], Indices]:
    """Which sides of ``boundary`` are free, and the lone nodes of zero pressure."""
    in_fluid = np.isin(np.arange(mesh.node_count), mesh.nodes_of(source.cells))
    free, given = among(_renumbered(boundary, origins), source.free_surface), np.zeros_like(in_fluid)
    for nodes in source.free_nodes:
        own = np.isin(origins, nodes) & in_fluid
        if len(stray := np.setdiff1d(nodes, origins[own])):
            raise InputError(f"{source.mesh.describe_nodes(stray)}: not in the fluid", "name nodes of its cells")
        given |= own
        for block, mask in zip(boundary, free, strict=True):
            mask |= own[block.connectivity[:, : block.type.corner_count]].all(axis=1)
    # Across a thin wall, the copy of a node of the water line is neither free nor a gauge.
    return free, np.flatnonzero(given & ~np.isin(origins, origins[nodes_in(picked(boundary, free))]))


def _report(source: MeshedFluid, domain: Domain) -> None:
    wet, rigid, free = (sum(map(len, faces)) for faces in (domain.wet, domain.rigid, domain.free))
    words = [
        f"Meshed fluid: {len(source.cells)} cells, with {wet} wetted sides, {rigid} rigid ones and {free} on the free "
        "surface."
    ]
    if doubled := domain.fluid.mesh.node_count - source.mesh.node_count:
        words.append(f"It is split along thin walls, which doubles {doubled} nodes.")
    if len(domain.closed):
        words.append(f"Regions that are closed and full: {len(domain.closed)}.")
    note(" ".join(words))


def _check_gauges(domain: Domain) -> None:
    """Fluid would leak through a lone node of zero pressure, were the pressure fixed anywhere else."""
    regions = domain.regions[domain.gauges]
    leaks = ~np.isin(regions, domain.closed) | (np.bincount(regions)[regions] > 1)
    if leaks.any():
        raise InputError(
            f"the pressure is zero at {domain.fluid.mesh.describe_nodes(domain.gauges[leaks])}, which make no side of "
            "the fluid, and elsewhere too",
            "give whole sides of the free surface or, in a closed fluid, one node at most",
        )


def _check_lid(domain: Domain) -> None:
    """A closed region whose flat top is rigid, and meets the structure, has most likely lost its free surface."""
    points, regions = domain.points, domain.regions
    doubtful, on_wall = np.setdiff1d(domain.closed, regions[domain.gauges]), nodes_in(domain.wet)
    lids, upright = [], list(range(1, points.shape[1]))  # y or z may point up, unless another region tells
    if domain.free:
        upright = [int(np.abs(face_normals(points, domain.free[0])[0]).argmax())]
    for heights in points.T[upright]:
        tops = np.full(regions.max() + 1, -np.inf)
        np.maximum.at(tops, regions[regions >= 0], heights[regions >= 0])
        on_top = np.isin(regions, doubtful) & (heights >= tops[regions] - domain.contact.tolerance)
        lids += picked(domain.rigid, [on_top[block.connectivity].all(axis=1) for block in domain.rigid])
    if len(rim := np.intersect1d(nodes_in(lids), on_wall)):
        alarm(
            "NO_FREE_SURFACE",
            "The fluid has no free surface, so its top is taken as a rigid lid, which meets the structure at "
            f"{domain.fluid.mesh.describe_nodes(rim)}. Give the free surface or, if the fluid is really closed, one "
            "node at which its pressure is zero.",
        )


def _check_free_surface(domain: Domain, walls: list[CellBlock]) -> None:
    """Look for ``walls`` that prolong the free surface in its own plane."""
    ups = np.zeros_like(domain.points)
    for block in domain.free:
        ups[block.connectivity] = face_normals(domain.points, block)[:, None]
    slopes = [np.vecdot(ups[block.connectivity], face_normals(domain.points, block)[:, None]) for block in walls]
    if level := picked(walls, [slope.max(axis=1) > LEVEL for slope in slopes]):
        alarm(
            "FREE_SURFACE_PARTIAL",
            "The free surface stops in the middle of a flat side of the fluid, whose rest is taken as a lid: at "
            f"{domain.fluid.mesh.describe_nodes(nodes_in(level))}. If there is no lid, give the whole free surface.",
        )


def _check_guessed_wall(source: MeshedFluid, domain: Domain, cuts: list[CellBlock]) -> None:
    """Shapes that move every node of the fluid do not tell which of its faces are the body's."""
    if cuts:
        alarm(
            "INNER_FACES",
            f"The {_describe(source.mesh, cuts)} lie inside the fluid, and are taken as baffles. Name the wetted "
            "faces: the cells of the fluid stand for its whole boundary.",
        )
    nodes, pieces = nodes_in(domain.wet), node_regions(len(domain.points), domain.wet)
    if len(np.unique(pieces[nodes])) > len(np.unique(domain.regions[nodes])) and not cuts:
        alarm(
            "ALL_WALLS_MOVE",
            "The wall of the fluid is in several pieces, and all of them move, the outer one too. For a body in a "
            "fixed vessel, name its wetted faces.",
        )
