"""Forces on a structure."""

from abc import abstractmethod
from dataclasses import replace
from typing import Any, Self

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.functions.sampling import sampled_at
from aster_lite.model.assembly import assemble_vector, evaluate
from aster_lite.model.cell_map import CellMap
from aster_lite.model.constraints.relations import Constraints
from aster_lite.model.departures import announce_weight
from aster_lite.model.families.line import Line
from aster_lite.model.fields import Field
from aster_lite.model.loads.load import Action, Load, LoadVector
from aster_lite.model.model import Elements, Model, Structure


@frozen(eq=False)
class NodalForces(Action):
    """Forces and moments at nodes, in global axes. On an axisymmetric model they count per radian."""

    forces: Field

    def vector(self, structure: Structure) -> Floats:
        if not self.forces.space.matches(structure.model.numbering):
            raise InputError("nodal forces were given on another model", "build the load on the model to solve")
        return self.forces.values


def load_of_forces(model: Model, forces: Field) -> Load:
    """A field of nodal forces as a load. A right-hand side keeps the actions that it comes from."""
    if forces.mesh is not model.mesh or np.iscomplexobj(forces.values):
        raise InputError("this is not a real field on the mesh of the model", "give nodal forces on this model")
    carried, lost, _ = forces.carried_to(model.numbering)
    if len(lost):
        raise InputError(f"the model has no {forces.space.describe(lost)}", "give no force there")
    actions: tuple[Action, ...] = (NodalForces(carried),)
    if isinstance(forces, LoadVector):
        if any(values.any() for values in forces.supports.values()):
            raise InputError("this vector imposes displacements too", "assemble it from forces alone")
        actions = forces.actions or actions
    return Load(model, Constraints.none(model.numbering.size), actions)


@frozen(eq=False)
class SpreadAction(Action):
    """A force that is spread over the elements of some ``cells``."""

    cells: Indices

    @abstractmethod
    def nodal_loads(self, elements: Elements) -> Floats:
        """(cells, n), for elements that all bear it."""

    def vector(self, structure: Structure) -> Floats:
        if len(absent := self.cells[~structure.model.families.covers(self.cells)]):
            message = f"a load lies on {structure.mesh.describe_cells(absent)}, where the model has no element"
            raise InputError(message, "solve on the model that the load was made for")
        loaded = [*structure.elements(self.cells), *structure.elements(self.cells, boundary=True)]
        return assemble_vector(structure.model.numbering.size, loaded, self.nodal_loads)

    def on_elements(self, elements: Elements) -> Floats:
        forces = np.zeros(elements.unknowns.shape)
        if len(rows := np.flatnonzero(np.isin(elements.block.cells, self.cells))):
            forces[rows] = evaluate(self.nodal_loads, elements[rows])
        return forces

    def within(self, cells: Mask) -> Self:
        return replace(self, cells=self.cells[cells[self.cells]])


@frozen(eq=False)
class Traction(SpreadAction):
    """One component of a force per unit length, area or volume.

    ``axis`` counts from 0: three forces, then three moments, in global or in ``local`` axes (see
    ``Family.nodal_loads``). Its value is ``sign`` times the intensity at ``time``. Without a time it is at rest.
    """

    axis: int
    local: bool
    intensities: CellMap[Any]
    time: float | None
    sign: float = 1.0

    def nodal_loads(self, elements: Elements) -> Floats:
        if self.local and self.axis and isinstance(elements.family, Line):
            # The y and z axes come with the sections. Without them the force would take the default ones.
            elements.gather(elements.structure.properties.sections, "area", "section")

        def density(positions: Floats, axes: Floats) -> Floats:
            values = self.sign * sampled(self.intensities, self.time, elements, positions)
            (part, row), densities = divmod(self.axis, 3), np.zeros((*values.shape, 2, 3))
            densities[:, :, part] = values[..., None] * (axes if self.local else np.eye(3))[..., row, :]
            return densities.reshape(*values.shape, 6)

        return elements.family.nodal_loads(elements, density)


@frozen(eq=False)
class Weight(SpreadAction):
    """The mass of the elements times an ``acceleration``, (3,)."""

    acceleration: Floats

    def nodal_loads(self, elements: Elements) -> Floats:
        announce_weight(elements, self.acceleration)
        return elements.family.weight(elements, self.acceleration)


def sampled(intensities: CellMap[Any], time: float | None, elements: Elements, positions: Floats) -> Floats:
    """(cells, q): the intensity of each of ``elements`` at its ``positions``, (cells, q, 3)."""
    index, values = intensities.index[elements.block.cells], np.zeros(positions.shape[:2])
    for number in np.unique(index):
        own = sampled_at(time, intensities.values[number], positions[index == number].reshape(-1, 3))
        values[index == number] = own.reshape(-1, positions.shape[1])
    return values
