"""A model: the element that each cell carries. A structure adds what its elements are made of."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.mesh import CellBlock, Mesh
from aster_lite.model.cell_map import CellMap
from aster_lite.model.materials import Material
from aster_lite.model.numbering import Numbering
from aster_lite.model.sections import Properties

if TYPE_CHECKING:
    from aster_lite.model.families import Family


@frozen(eq=False)
class Model:
    mesh: Mesh
    families: CellMap["Family"]

    @classmethod
    def assign(cls, mesh: Mesh, assignments: Iterable[tuple[Indices, "Family"]]) -> "Model":
        """Give each family to those of its cells that it fits. The last one wins."""
        fitting = (
            (block.cells, family)
            for cells, family in assignments
            for block in mesh.blocks_of(cells)
            if family.fits(block.type)
        )
        return cls(mesh, CellMap.assign(mesh.cell_count, fitting))

    @cached_property
    def parts(self) -> tuple[tuple["Family", CellBlock], ...]:
        """The cells of the model, by family and by type."""
        groups = self.families.groups()
        return tuple((family, block) for family, cells in groups for block in self.mesh.blocks_of(cells))

    @cached_property
    def numbering(self) -> Numbering:
        carriers = (each for family, block in self.parts for each in family.carriers(block))
        return Numbering.build(self.mesh, carriers)

    @property
    def dimension(self) -> int:
        return max(family.dimension for family, _ in self.parts)

    @property
    def is_axisymmetric(self) -> bool:
        return any(family.axisymmetric for family, _ in self.parts)

    @property
    def is_mechanical(self) -> bool:
        return all(family.mechanical for family, _ in self.parts)

    def cells(self, boundary: bool = False, family: type = object) -> Indices:
        """The cells that carry matrices or, with ``boundary``, those that only take loads."""
        chosen = [
            block.cells
            for kind, block in self.parts
            if kind.is_boundary(block.type) == boundary and isinstance(kind, family)
        ]
        return np.sort(np.concatenate([np.zeros(0, dtype=int), *chosen]))


@frozen(eq=False)
class Structure:
    """A model with its materials and properties: all that element matrices are computed from."""

    model: Model
    materials: CellMap[Material]
    properties: Properties

    @classmethod
    def of(
        cls, model: Model, materials: CellMap[Material] | None = None, properties: Properties | None = None
    ) -> "Structure":
        mesh = model.mesh
        return cls(model, materials or CellMap.assign(mesh.cell_count), properties or Properties.none(mesh))

    @property
    def mesh(self) -> Mesh:
        return self.model.mesh

    def is_made_like(self, other: "Structure") -> bool:
        """Whether both give the same materials and properties to the same model."""
        ours, theirs = ((each.materials, *vars(each.properties).values()) for each in (self, other))
        maps = [(one, two) for one, two in zip(ours, theirs, strict=True) if isinstance(one, CellMap)]
        return self.model is other.model and all(one is two or not (one.values or two.values) for one, two in maps)

    def elements(self, cells: Indices | None = None, boundary: bool = False) -> Iterator["Elements"]:
        """The elements that carry matrices, or else those of the ``boundary``, among ``cells``."""
        for family, block in self.model.parts:
            if family.is_boundary(block.type) == boundary:
                chosen = block if cells is None else block[np.flatnonzero(np.isin(block.cells, cells))]
                if len(chosen):
                    yield Elements(self, family, chosen, chosen.cells)


class MissingData(InputError):
    """Some elements lack a material or a property. ``what`` names it."""

    def __init__(self, what: str, where: str) -> None:
        super().__init__(f"no {what} is given for {where}", f"give them a {what}")
        self.what = what


@frozen(eq=False)
class Elements:
    """Elements of one family and one type. ``whole`` holds the cells of the set that they are a slice of."""

    structure: Structure
    family: "Family"
    block: CellBlock
    whole: Indices

    def __len__(self) -> int:
        return len(self.block)

    def __getitem__(self, rows: slice | Indices) -> "Elements":
        return replace(self, block=self.block[rows])

    @cached_property
    def coordinates(self) -> Floats:
        """(cells, nodes, dimension)."""
        return self.structure.mesh.coordinates.take(self.block.connectivity, axis=0)[..., : self.family.dimension]

    @property
    def unknowns(self) -> Indices:
        """(cells, n): the rows of the element matrices in the model's numbering."""
        numbers = self.structure.model.numbering.unknowns(self.block.connectivity, self.family.components)
        return numbers.reshape(len(self), -1).compress(self.family.layout(self.block.type).ravel(), axis=1)

    def gather(self, source: CellMap, attribute: str, what: str = "") -> Floats:
        """An attribute of what ``source`` assigns to these cells, which must all have it."""
        values = source.gather(self.block.cells, attribute)
        if np.isnan(values).any():
            lacking = np.isnan(source.gather(self.whole, attribute)).reshape(len(self.whole), -1).any(axis=1)
            raise self.missing(what or attribute.replace("_", " "), np.asarray(lacking))
        return values

    def material(self, attribute: str) -> Floats:
        materials = self.structure.materials
        if not materials.covers(self.block.cells).all():
            raise self.missing("material", ~materials.covers(self.whole))
        return self.gather(materials, attribute)

    def isotropic(self, attribute: str) -> Floats:
        """An attribute of the isotropic materials, and 0 where the material is not."""
        materials, values = self.structure.materials, np.zeros(len(self))
        is_isotropic = np.array([*(not material.anisotropy for material in materials.values), True])
        rows = np.flatnonzero(is_isotropic[materials.index[self.block.cells]])
        others = replace(self, block=self.block[rows], whole=self.whole[is_isotropic[materials.index[self.whole]]])
        values[rows] = others.material(attribute)
        return values

    def missing(self, what: str, lacking: Mask) -> MissingData:
        """The error for the cells of ``whole`` that are ``lacking`` something."""
        return MissingData(what, self.structure.mesh.describe_cells(self.whole[lacking]))
