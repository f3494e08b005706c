"""Any displacement, physical or generalised, as the motion of some placed meshes."""

from dataclasses import field

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.dynamics.reduction.projection import ModalSpace, ShapeSpace, translations_of
from aster_lite.dynamics.substructures.linking import LinkedModel
from aster_lite.frozen import frozen
from aster_lite.model.coupling.fluid_terms import WHOLE
from aster_lite.model.fields import Field
from aster_lite.model.model import Structure
from aster_lite.model.numbering import MOTIONS, Numbering
from aster_lite.model.placement import Placement


@frozen(eq=False)
class Part:
    """A whole structure, or one substructure. It moves by ``shapes`` times ``amplitudes``, (shapes, steps).

    Without amplitudes, each shape is a step. Nothing is restored before it is asked for.
    """

    shapes: Field
    amplitudes: Floats | None = None
    structure: Structure | None = None
    name: str = WHOLE
    placement: Placement = field(default_factory=Placement)

    @property
    def numbering(self) -> Numbering:
        return self.shapes.numbering

    def motions(self, nodes: Indices, steps: Indices) -> Floats:
        """(nodes, 6, steps): translations, then rotations, in global axes."""
        if self.amplitudes is None:
            return self.placement.motions(self.shapes.take(steps), nodes)
        return self.placement.motions(Field(self.shapes.space, self.shapes.values @ self.amplitudes[:, steps]), nodes)

    def history(self, node: int) -> Floats:
        """(6, steps): the same at one node, at every step."""
        motions = self.placement.turn @ self.shapes.at(np.array([node]), MOTIONS)[0]
        return motions if self.amplitudes is None else motions @ self.amplitudes


def parts_of(motion: Field, structure: Structure | None = None) -> list[Part]:
    """The parts that ``motion``, (unknowns, steps), moves."""
    space, values = motion.space, motion.values
    if isinstance(space, ModalSpace):
        basis = space.basis
        if isinstance(basis.space, Numbering):
            return [Part(basis.fields["displacement"], values, basis.structure)]
        return parts_of(Field(basis.space, basis.shapes @ values))
    if isinstance(space, LinkedModel):
        return [
            Part(placed.shapes, values[space.rows[name]], placed.part.basis.structure, name, placed.placement)
            for name, placed in space.substructures.items()
        ]
    if isinstance(space, ShapeSpace):
        return [Part(_side_by_side(space), values)]
    return [Part(motion, None, structure)]


def _side_by_side(space: ShapeSpace) -> Field:
    nodes = space.wall
    if nodes is None:
        nodes = np.unique(np.concatenate([shape.numbering.owners[0] for shape in space.shapes]))
    return translations_of(space.shapes, nodes)
