"""The state of a structure at some steps: all that stresses, reactions and energies are computed from."""

from collections.abc import Iterator

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask, Values
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.model.coupling.fluid_terms import are_known, wall_forces
from aster_lite.model.fields import Field
from aster_lite.model.loads.forces import NodalForces
from aster_lite.model.loads.load import Action, Load, LoadVector
from aster_lite.model.model import Elements, Structure
from aster_lite.results.result import Result


@frozen(eq=False)
class State:
    """The steps of ``result``, on the elements of ``structure`` among ``cells``.

    Motions are (unknowns, steps) on the model's numbering, real or complex. A result on a few modes leaves some
    forces out of balance. Its reactions take them in if it is ``rebalanced``, which suits a whole structure only.
    Fields of cells are wanted at their nodes if ``nodal``, and else at their quadrature points.
    """

    result: Result
    structure: Structure
    cells: Indices | None = None
    rebalanced: bool = False
    nodal: bool = False

    def elements(self) -> Iterator[Elements]:
        return self.structure.elements(self.cells)

    def values(self, field: Field) -> Values:
        """A field of the result, on the model's numbering."""
        numbering = self.structure.model.numbering
        if field.space.matches(numbering):
            return field.values
        places, (nodes, ranks) = np.zeros(numbering.size, dtype=int), numbering.owners
        for rank, name in enumerate(numbering.components):
            places[ranks == rank] = field.numbering.require(nodes[ranks == rank], name)
        return field.values[places]

    @property
    def displacement(self) -> Values:
        if "displacement" not in self.result.fields:
            raise InputError(
                "the result holds no displacement to derive fields from",
                "give a mechanical result that stores it. Peaks do not serve: derive fields before they are combined",
            )
        return self.values(self.result.fields["displacement"])

    @property
    def lumped(self) -> bool:
        """Whether the result was computed with the lumped mass."""
        return self.result.mass is not None and self.result.mass.quantity == "lumped mass"

    @property
    def squared_angular_frequencies(self) -> Floats | None:
        """(steps,), for modes and harmonic responses. It is zero for a static shape."""
        return self.result.squared_angular_frequencies

    @property
    def velocity(self) -> Values:
        """Up to its phase, where the motion is harmonic."""
        if (squares := self.squared_angular_frequencies) is not None:
            return self.displacement * np.sqrt(np.abs(squares))
        if "velocity" not in self.result.fields:
            raise InputError("the result holds no velocity", "give modes, or a response that stores it")
        return self.values(self.result.fields["velocity"])

    @property
    def acceleration(self) -> Values | None:
        """``None`` in statics."""
        if (squares := self.squared_angular_frequencies) is not None:
            return -squares * self.displacement if squares.any() else None
        if "acceleration" in self.result.fields:
            return self.values(self.result.fields["acceleration"])
        if self.result.is_dynamic:
            alarm("INERTIA_LEFT_OUT", "The result holds no acceleration, so these forces leave out the inertia.")
        return None

    @property
    def driving_motion(self) -> Values | None:
        """d, for static shapes that solve K u = M d."""
        if "driving motion" in self.result.fields:
            return self.values(self.result.fields["driving motion"])
        if np.any(self.result.parameters.get("kind") == "inertia"):
            message = "this basis no longer holds the loads of its pseudo-modes"
            raise InputError(message, "compute their reactions before they join it, or pick its other shapes")
        return None

    @property
    def fluid_inertia(self) -> Values | float:
        """The nodal forces of the fluids, on the left of the equations of motion."""
        terms = self.result.acting_fluid_terms
        return self.values(wall_forces(terms)) if are_known(terms) else 0.0

    def actions(self) -> Iterator[tuple[Action, slice, Floats]]:
        """Each applied force, the steps at which it acts, and its factor at each of those."""
        result = self.result
        for load, multipliers in zip(result.loads, result.load_factors.T, strict=True):
            if isinstance(load, Load) and load.history:
                for step, time in enumerate(result.parameters.get("time", np.zeros(len(result)))):
                    steps = slice(step, step + 1)
                    yield from ((action, steps, multipliers[steps]) for action in load.at(time).actions)
            else:
                actions = load.actions if isinstance(load, Load | LoadVector) else (NodalForces(load),)
                yield from ((action, slice(None), multipliers) for action in actions)

    @property
    def covered(self) -> Mask:
        """(cells of the mesh,): the chosen cells, and the boundary cells that lie on them."""
        mesh = self.structure.mesh
        covered, reached = np.zeros(mesh.cell_count, dtype=bool), np.zeros(mesh.node_count, dtype=bool)
        for elements in self.elements():
            covered[elements.block.cells] = reached[elements.block.connectivity] = True
        for faces in self.structure.elements(boundary=True):
            covered[faces.block.cells] = reached[faces.block.connectivity].all(axis=1)
        return covered
