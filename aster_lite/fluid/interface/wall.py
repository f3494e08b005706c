"""The wetted wall: how its motion loads the fluid, and how the pressure loads it back.

Everything is sampled at the wall's quadrature points, all cells in one long list. The normal n points
from the structure into the fluid, and w = u . n is the normal displacement.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Scalar, Sparse
from aster_lite.elements import geometry, reference
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, departure
from aster_lite.mesh import Mesh
from aster_lite.mesh.topology import adjacent_cells, points_away
from aster_lite.model.assembly import evaluate
from aster_lite.model.conduction import face_points
from aster_lite.model.fields import Field
from aster_lite.model.model import Elements, Structure
from aster_lite.model.numbering import TRANSLATIONS


@frozen(eq=False)
class Patch:
    """Wall cells of one type. ``signs``, (cells,), turn the normal of their node order towards the fluid."""

    faces: Elements
    signs: Floats

    @cached_property
    def points(self) -> geometry.Points:
        return evaluate(face_points, self.faces)

    @property
    def normals(self) -> Floats:
        """(cells, q, dim)."""
        return self.signs[:, None, None] * self.points.normals

    def velocity(self, potential: Floats) -> Floats:
        """(cells, q, dim): V, the gradient along each cell of a ``potential`` given at every mesh node."""
        return np.einsum("cqni,cn->cqi", self.points.gradients, potential[self.faces.block.connectivity])

    def convection(self, potential: Floats) -> Floats:
        """(cells, q, nodes): V . grad N."""
        return np.einsum("cqni,cqi->cqn", self.points.gradients, self.velocity(potential))

    def divergence(self, potential: Floats) -> Floats:
        """(cells, q): Code_Aster's stand-in for div V. It is exact on rectangles, and 0 on linear cells.

        It lacks V_r / r on a wall of revolution in 3D, and so it does if axisymmetric, for the two to agree.
        The complete theory needs no divergence.
        """
        block, points = self.faces.block, self.points
        hessians = reference.reference_cell(block.type).hessians(points.rule.points)
        second = np.einsum("qnaa,cn->cqa", hessians, potential[block.connectivity])
        return np.einsum("cqab,cqa->cq", points.inverse_metric, second)


@frozen(eq=False)
class Wall:
    """Operators from values at ``nodes`` to values at the quadrature points.

    A displacement is (nodes x dimension, shapes), the components of a node being consecutive.
    """

    patches: tuple[Patch, ...]

    @classmethod
    def facing(cls, fluid: Structure, faces: Sequence[Elements]) -> "Wall":
        """The wall of ``faces``, whose normals are checked against the cell of ``fluid`` beside each."""
        cells = np.concatenate([elements.block.cells for elements in faces])
        for block in (elements.block for elements in faces):
            distinct = np.unique(np.sort(block.connectivity, axis=1), axis=0, return_index=True)[1]
            if len(twice := np.delete(block.cells, distinct)):
                alarm(
                    "WALL_COUNTED_TWICE",
                    f"The wall's {fluid.mesh.describe_cells(twice)} lie on other wall cells, so their terms count "
                    "four times over. Keep one cell of each pair in the interface.",
                )
        signs = np.zeros(fluid.mesh.cell_count)
        neighbours = _fluid_beside(fluid, cells)
        signs[cells] = _signs_towards(fluid.mesh, cells, neighbours)
        _compare_densities(fluid, cells, neighbours)
        return cls(tuple(Patch(elements, signs[elements.block.cells]) for elements in faces))

    @property
    def mesh(self) -> Mesh:
        return self.patches[0].faces.structure.mesh

    @property
    def dimension(self) -> int:
        return self.patches[0].faces.family.dimension

    @property
    def is_axisymmetric(self) -> bool:
        return self.patches[0].faces.family.axisymmetric

    @cached_property
    def nodes(self) -> Indices:
        return np.unique(np.concatenate([patch.faces.block.connectivity.ravel() for patch in self.patches]))

    @cached_property
    def weights(self) -> Floats:
        """(points,): the area that each point stands for, per radian if axisymmetric."""
        return np.concatenate([patch.points.weights.ravel() for patch in self.patches])

    def per_point(self, per_cell: Callable[[Elements], NDArray[Scalar]]) -> NDArray[Scalar]:
        """(points,): a quantity that is constant in each cell."""
        parts = [np.repeat(per_cell(patch.faces), len(patch.points.rule.weights)) for patch in self.patches]
        return np.concatenate(parts)

    @cached_property
    def interpolation(self) -> Sparse:
        """From a scalar p to p."""
        return self.operator(lambda patch: patch.points.values[None, :, :, None])

    @cached_property
    def normal_motion(self) -> Sparse:
        """From a displacement to w."""
        return self.operator(lambda patch: patch.points.values[None, :, :, None] * patch.normals[:, :, None, :])

    def convection(self, potential: Floats) -> Sparse:
        """From a scalar p to V . grad p, V being the gradient of ``potential`` along the wall."""
        return self.operator(lambda patch: patch.convection(potential)[..., None])

    def convected_motion(self, potential: Floats) -> Sparse:
        """From a displacement to V . grad W + w div V, the flux that a deflected wall gives to a flow.

        As in Code_Aster, W interpolates u . n formed at the nodes with each cell's own normal.
        """

        def terms(patch: Patch) -> Floats:
            normals = geometry.nodal_normals(patch.faces.block.type, patch.faces.coordinates)
            slope = patch.convection(potential)[..., None] * (patch.signs[:, None, None] * normals)[:, None]
            stretch = patch.divergence(potential)[..., None] * patch.points.values
            return slope + stretch[..., None] * patch.normals[:, :, None, :]

        return self.operator(terms)

    def operator(self, terms: Callable[[Patch], Floats]) -> Sparse:
        """The matrix whose ``terms`` are (cells, q, nodes, components), a row for each point."""
        blocks = []
        for patch in self.patches:
            values, connectivity = terms(patch), patch.faces.block.connectivity
            shape = (len(connectivity), *values.shape[1:])
            width = shape[3]
            columns = np.searchsorted(self.nodes, connectivity)[:, None, :, None] * width + np.arange(width)
            starts = np.arange(0, np.prod(shape) + 1, shape[2] * width)
            arrays = np.broadcast_to(values, shape).ravel(), np.broadcast_to(columns, shape).ravel(), starts
            blocks.append(sparse.csr_array(arrays, (len(starts) - 1, len(self.nodes) * width)))
        return sparse.vstack(blocks, format="csr")


def pushed_faces(fluid: Structure, cells: Indices, shapes: Field) -> Indices:
    """Those of the boundary ``cells`` that some of the ``shapes`` move along their normal."""
    moving = [np.zeros(0, dtype=int)]
    largest = np.abs(shapes.values).max(axis=0)
    for faces in fluid.elements(cells, boundary=True):
        names = TRANSLATIONS[: faces.family.dimension]
        faces = faces[
            np.flatnonzero((shapes.numbering.unknowns(faces.block.connectivity, names) >= 0).any(axis=(1, 2)))
        ]
        if len(faces):
            normals = geometry.nodal_normals(faces.block.type, faces.coordinates)
            motion = np.einsum("cni,cnik->cnk", normals, shapes.at(faces.block.connectivity, names))
            moving.append(faces.block.cells[(np.abs(motion) > 1e-8 * largest).any(axis=(1, 2))])
    return np.concatenate(moving)


def _fluid_beside(fluid: Structure, faces: Indices) -> Indices:
    """The one cell of the fluid that each face bounds."""
    mesh = fluid.mesh
    neighbours = adjacent_cells(mesh, faces, fluid.model.cells())
    sides = (neighbours >= 0).sum(axis=1)
    if len(apart := faces[sides == 0]):
        raise InputError(
            f"the wall's {mesh.describe_cells(apart)}: no cell of the fluid has such a side",
            "make the wall of sides of the fluid's cells, on the same nodes",
        )
    if len(inside := faces[sides == 2]):
        raise InputError(
            f"the wall's {mesh.describe_cells(inside)}: the fluid is continuous across, so it would feel no wall",
            "give each side of a thin wall its own nodes and its own wall cells",
        )
    return neighbours.max(axis=1)


def _compare_densities(fluid: Structure, faces: Indices, neighbours: Indices) -> None:
    own, beside = (fluid.materials.gather(cells, "fluid_density") for cells in (faces, neighbours))
    if len(differing := np.flatnonzero(np.abs(own - beside) > 0)):
        alarm(
            "WALL_DENSITY_DIFFERS",
            f"The wall's {fluid.mesh.describe_cells(faces[differing])}: the density is {own[differing[0]]:g}, and "
            f"{beside[differing[0]]:g} in the fluid beside. Give both the same material.",
        )


def _signs_towards(mesh: Mesh, faces: Indices, neighbours: Indices) -> Floats:
    """+1 for each face whose normal points into its neighbour, and -1 for the others."""
    turned = points_away(mesh, faces, neighbours)
    if turned.any():
        alarm(
            "NORMALS_TURNED",
            f"The normal points out of the fluid on {turned.sum()} of the {len(faces)} wall cells, and is turned: "
            f"{mesh.describe_cells(faces[turned])}. "
            + ("As they all do, no term changes." if turned.all() else "Code_Aster would keep them as they are."),
        )
    if turned.any() and not turned.all():
        departure("WALL_NORMALS", f"{turned.sum()} of {len(faces)} are turned.")
    return np.where(turned, -1.0, 1.0)
