"""An unmeshed fluid around a symmetric body, of which only a half or a quarter is meshed.

The fluid is solved around the whole body, and the meshed part takes its share of the result.
"""

from collections.abc import Sequence
from dataclasses import astuple, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.errors import InputError, UnsupportedError
from aster_lite.fluid.bem.geometry.leaks import DryPartition, Leak
from aster_lite.fluid.bem.model import BoundaryElementFluid
from aster_lite.fluid.bem.preparation import boundary_element_fluid
from aster_lite.fluid.descriptions import Mirror, UnmeshedFluid
from aster_lite.fluid.interface.body import Body
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, note
from aster_lite.mesh import CellBlock
from aster_lite.mesh.names import Names
from aster_lite.model.coupling.accuracy import Errors, MassEstimate, Yardstick
from aster_lite.model.coupling.fluid_model import FluidContents, FluidModel
from aster_lite.model.coupling.interface import WallSide, WettedInterface
from aster_lite.model.numbering import TRANSLATIONS, Numbering
from aster_lite.model.placement import rigid_translations

_IN_PLANE = 1e-6  # beside the size of the faces


@frozen(eq=False)
class PartInterface(WettedInterface):
    """The meshed part of the ``whole`` wall, which has that many ``copies`` of it.

    ``spreading``, (whole unknowns, unknowns), gives the motion of the whole from that of the part.
    """

    whole: WettedInterface
    part: Numbering
    spreading: Sparse
    mirrors: tuple[Mirror, ...]

    @property
    def copies(self) -> int:
        return 1 << len(self.mirrors)

    @property
    def numbering(self) -> Numbering:
        return self.part

    @cached_property
    def flux(self) -> Sparse:
        return (self.whole.flux @ self.spreading / self.copies).tocsr()

    @cached_property
    def symmetric_motions(self) -> Floats:
        """(6, 6): each rigid motion about the origin is reduced to the part of it that has the symmetries."""
        points = np.vstack([np.zeros(3), np.eye(3)])
        motions, symmetric = rigid_translations(points, 3), symmetric_motions(points, self.mirrors, np.zeros(3), 3)
        return np.linalg.lstsq(motions.reshape(-1, 6), symmetric.reshape(-1, 6))[0].round(12)

    @property
    def rigid_flux(self) -> Floats:
        return self.whole.rigid_flux @ self.symmetric_motions / self.copies

    @property
    def wetted_nodes(self) -> Indices:
        return self.whole.wetted_nodes[self.whole.wetted_nodes < self.part.mesh.node_count]

    @property
    def unit_pressure(self) -> Floats:
        return self.whole.unit_pressure

    def sides(self, pressure: Floats) -> list[WallSide]:
        sides = ((side, side.nodes < self.part.mesh.node_count) for side in self.whole.sides(pressure))
        return [WallSide(side.nodes[own], side.pressure[own], side.signs[own]) for side, own in sides]


@frozen(eq=False)
class SymmetricFluid(FluidModel):
    """``whole`` is the model of the ``whole_source``, whose faces are those of the part and their images."""

    whole: BoundaryElementFluid
    whole_source: UnmeshedFluid
    wetted: PartInterface

    @property
    def interface(self) -> PartInterface:
        return self.wetted

    @property
    def cavities(self) -> Floats:
        return self.whole.cavities

    @property
    def contents(self) -> FluidContents:
        return FluidContents(*(value / self.wetted.copies for value in astuple(self.whole.contents)))

    def pressure(self, flux: Floats) -> Floats:
        return self.whole.pressure(self.wetted.copies * flux)

    def added_mass(self, flux: Floats) -> Floats:
        return self.wetted.copies * self.whole.added_mass(flux)

    def refined(self, shapes: Floats, yardstick: Yardstick) -> tuple["SymmetricFluid", MassEstimate]:
        copies = self.wetted.copies
        whole, found = self.whole.refined(
            self.wetted.spreading @ shapes, lambda mass: copies * yardstick(mass / copies)
        )
        finer = self
        if whole is not self.whole:
            finer = replace(self, whole=whole, wetted=replace(self.wetted, whole=whole.interface))
        errors = Errors({cause: part / copies for cause, part in found.errors.parts.items()})
        return finer, MassEstimate(found.mass / copies, errors)

    @cached_property
    def ground_pressure(self) -> Floats:
        return self.whole.ground_pressure @ self.wetted.symmetric_motions[:3, :3]

    def check_shaking(self, axes: Sequence[int]) -> None:
        for mirror in self.wetted.mirrors:
            mirror.check_shaking(axes)

    def resultants(self, flux: Floats, pressure: Floats) -> Floats:
        copies = self.wetted.copies
        return self.wetted.symmetric_motions.T @ self.whole.resultants(copies * flux, pressure) / copies

    @cached_property
    def ground_resultants(self) -> Floats:
        reduction = self.wetted.symmetric_motions
        return reduction.T @ self.whole.ground_resultants @ reduction[:3, :3] / self.wetted.copies


def symmetric_motions(points: Floats, mirrors: tuple[Mirror, ...], centre: Floats, dimension: int) -> Floats:
    """(points, 3, motions): the part of each rigid motion about ``centre`` that has the symmetries of ``mirrors``."""
    if not mirrors:
        return rigid_translations(points - centre, dimension)
    first, others = mirrors[0], mirrors[1:]
    own, images = (symmetric_motions(each, others, centre, dimension) for each in (points, first.image_of(points)))
    return (own + first.signs[:, None] * images) / 2


def symmetric_fluid(source: UnmeshedFluid, body: Body, motion_count: int, repeated: bool) -> SymmetricFluid:
    _require_distinct(source)
    mesh, faces = body.numbering.mesh, source.faces
    points, origins, signs = mesh.coordinates, np.arange(mesh.node_count), np.ones((mesh.node_count, 3))
    wetted = np.unique(np.concatenate([block.connectivity.ravel() for block in faces]))
    size = np.ptp(points[wetted], axis=0).max()
    reach, cuts, gaps = _IN_PLANE * size, [], {}
    for mirror in source.mirrors:
        distances = points[:, mirror.axis] - mirror.position
        _require_one_side(mirror, distances[wetted], reach)
        _check_supports(mirror, body, wetted[np.abs(distances[wetted]) <= reach], source.dimension)
        in_plane = np.abs(distances) <= reach
        cuts += [block.cells[in_plane[block.connectivity].all(axis=1)] for block in source.faces]
        if not distances[wetted].min() - reach <= 0 <= distances[wetted].max() + reach:
            gaps[mirror] = distances[wetted][np.abs(distances[wetted]).argmin()]
        images = np.where(in_plane, 0, len(points)) + np.arange(len(points))
        faces = tuple(_with_images(block, mirror, in_plane, images) for block in faces)
        points, origins = np.vstack([points, mirror.image_of(points)]), np.tile(origins, 2)
        signs = np.vstack([signs, mirror.signs * signs])
    note(f"The faces are mirrored into {1 << len(source.mirrors)} copies. The results are those of the meshed one.")
    whole_mesh = replace(mesh, coordinates=points, node_names=Names("N", len(points), mesh.node_names.array[origins]))
    moving = np.flatnonzero(body.moves[origins])
    numbering = Numbering.build(whole_mesh, [(moving, TRANSLATIONS)])
    spreading = sparse.diags_array(signs[moving].ravel()) @ body.displacements(origins[moving], 3)
    whole_source = replace(source, faces=faces)
    whole_body = replace(body, numbering=numbering)
    try:
        whole = boundary_element_fluid(whole_source, whole_body, motion_count, repeated)
    except DryPartition as dry:  # the cut that closes half a solid lies within the whole, whereas a keel is wet
        if not np.isin(dry.cells, np.concatenate(cuts)).all():
            raise
        skin = (block[np.flatnonzero(~np.isin(block.cells, dry.cells))] for block in faces)
        whole_source = replace(source, faces=tuple(block for block in skin if len(block)))
        whole = boundary_element_fluid(whole_source, whole_body, motion_count, repeated)
    except Leak as leak:
        if gaps:
            leak.remedy = "; ".join(map(_describe_gap, gaps, gaps.values())) + ". Correct its position, or close them"
        raise
    for mirror, gap in gaps.items():
        _report_twin(mirror, gap, size)
    return SymmetricFluid(
        whole, whole_source, PartInterface(whole.interface, body.numbering, spreading, source.mirrors)
    )


def _with_images(block: CellBlock, mirror: Mirror, in_plane: Mask, images: Indices) -> CellBlock:
    """A face in the plane is its own image. It moves no fluid if the motion is symmetric."""
    lying = in_plane[block.connectivity].all(axis=1)
    own, copied = block[np.flatnonzero(~lying | (mirror.parity < 0))], block[np.flatnonzero(~lying)]
    connectivity = np.vstack([own.connectivity, images[copied.connectivity[:, block.type.reversal]]])
    return CellBlock(block.type, np.concatenate([own.cells, copied.cells]), connectivity)


def _require_distinct(source: UnmeshedFluid) -> None:
    axes = [mirror.axis for mirror in source.mirrors]
    if len(set(axes)) < len(axes):
        raise InputError("two planes of symmetry are parallel", "give at most one plane for each axis")
    if source.dimension - 1 in axes and (source.free_surface, source.bottom) != (None, None):
        raise InputError("a horizontal plane is no mirror of a fluid that has a level", "give an upright plane")
    if max(axes) >= source.dimension:
        raise UnsupportedError("a plane model has no mirror across z", "give x or y")


def _require_one_side(mirror: Mirror, distances: Floats, reach: float) -> None:
    if distances.min() < -100 * reach and distances.max() > 100 * reach:
        low, high = mirror.position + distances.min(), mirror.position + distances.max()
        raise InputError(
            f"the faces lie on both sides of the plane of symmetry {mirror}: from {low:g} to {high:g}",
            "correct its position, or leave it out if the mesh is whole",
        )


def _describe_gap(mirror: Mirror, gap: float) -> str:
    return f"the faces stop at {mirror.position + gap:g}, {abs(gap):.3g} short of the plane of symmetry {mirror}"


def _report_twin(mirror: Mirror, gap: float, size: float) -> None:
    """The hulls of a catamaran are closer to its middle than they are long."""
    text = f"The body has a separate twin, since {_describe_gap(mirror, gap)}."
    if abs(gap) > size:
        alarm("SYMMETRY_PLANE_FAR", f"{text} If the faces are half of one body, give the position of its middle.")
    else:
        note(text)


def _check_supports(mirror: Mirror, body: Body, nodes: Indices, dimension: int) -> None:
    """The ``nodes`` in the plane must stay in it or, if the motion is antisymmetric, only leave it."""
    if not body.structure:
        return
    held = mirror.signs[:dimension] < 0
    if len(loose := nodes[body.can_move(nodes, dimension)[:, held].any(axis=1)]):
        alarm(
            "SYMMETRY_NOT_HELD",
            f"The fluid is mirrored in the plane {mirror}, but the structure is not held there: "
            f"{body.numbering.mesh.describe_nodes(loose)} can move {'across' if mirror.parity > 0 else 'along'} it. "
            "Give it the supports of that symmetry.",
        )
