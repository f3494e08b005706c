"""Response spectrum analysis: each quantity in the modes, and under a steady unit acceleration of the ground."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats, Indices, ratio
from aster_lite.dynamics.modal.modes import Modes, frequencies_of
from aster_lite.dynamics.modal.static_modes import INERTIA, constraint_modes
from aster_lite.dynamics.reduction.static_correction import cavity_pressures
from aster_lite.dynamics.seismic.peaks import Combination, SupportMotion
from aster_lite.dynamics.system import DynamicSystem
from aster_lite.errors import InputError, UnsupportedError
from aster_lite.frozen import frozen
from aster_lite.journal import worded
from aster_lite.model.cell_fields import CellField
from aster_lite.model.coupling.fluid_model import FluidSet
from aster_lite.model.coupling.fluid_terms import FluidTerm, are_known, have_pressure, wall_forces, wall_pressure
from aster_lite.model.coupling.sloshing import WAVE
from aster_lite.model.fields import Field
from aster_lite.model.matrices import FactorisedMatrix, Matrix
from aster_lite.model.numbering import TRANSLATIONS, Numbering
from aster_lite.results.postprocessing import derive
from aster_lite.results.states import State

REACTIONS = "reactions"
DRIVING = "driving motion"


@frozen(eq=False)
class ResponseSpectrumAnalysis:
    """If ``corrected``, the modes left out add their static response: that of ``pseudo_modes``, or a computed one."""

    modes: Modes
    shakings: Sequence[SupportMotion]
    corrected: bool = False
    pseudo_modes: Modes | None = None

    @property
    def fluids(self) -> FluidSet | None:
        return self.modes.system.fluids

    @property
    def numbering(self) -> Numbering:
        return self.modes.fields["displacement"].numbering

    @property
    def axes(self) -> Indices:
        return np.array([shaking.axis for shaking in self.shakings])

    @property
    def as_a_whole(self) -> bool:
        return self.shakings[0].unknowns is None

    @property
    def is_axisymmetric(self) -> bool:
        return self.modes.structure is not None and self.modes.structure.model.is_axisymmetric

    def peak(self, name: str, combination: Combination) -> Field | CellField:
        """Accelerations and pressures always count the modes left out, and velocities never."""
        shapes = self.modes.fields["displacement"]
        if name == "velocity":
            return combination.field(shapes, None, order=1)
        if name == "absolute acceleration":
            return combination.field(shapes, Field(shapes.space, self.motions), order=2)
        if name == "pressure":
            if not self.fluids:
                remedy = worded("use modes that know their fluid")
                raise InputError("these modes do not know the pressure that the ground's motion makes", remedy)
            if not have_pressure(self.modes.fluid_terms):
                raise InputError("the fluid is on beams, whose nodes have no pressure", "ask for their section forces")
            return combination.field(wall_pressure(self.modes.fluid_terms), wall_pressure([self.steady_term]), order=2)
        if name == WAVE:
            if not isinstance(waves := self.modes.derived.get(WAVE), Field):
                raise InputError("these modes have no free surface", worded("give the acceleration of gravity"))
            return combination.field(waves, None)
        modal = self.modal(name)
        return combination.field(modal, self.static(name, modal) if self.corrected else None)

    @cached_property
    def modal_reactions(self) -> Field:
        reactions = self.modal(REACTIONS)
        assert isinstance(reactions, Field)
        return reactions

    @cached_property
    def steady_reactions(self) -> Field:
        reactions = self.static(REACTIONS, self.modal_reactions)
        assert isinstance(reactions, Field)
        return reactions

    @property
    def effective_masses(self) -> Floats:
        """(modes, 3), along x, y and z."""
        return self.modes.parameters["modal_mass"][:, None] * self.modes.parameters["participation"] ** 2

    @cached_property
    def participation(self) -> Floats:
        """(modes, shakings). That of some supports is minus their reaction over the modal stiffness."""
        parameters = self.modes.parameters
        if self.fluids:
            self.fluids.check_shaking(self.axes.tolist())
        if self.as_a_whole:
            return parameters["participation"][:, self.axes]
        if self.modes.system.stores_energy_elsewhere:
            raise UnsupportedError(
                "under gravity, a steady pressure or with a compressible fluid, the supports cannot move apart",
                "shake them all as one",
            )
        reactions, owners = self.modal_reactions, self.numbering.owners[0]
        rows = (reactions.numbering.require(owners[each.unknowns], TRANSLATIONS[each.axis]) for each in self.shakings)
        totals = np.column_stack([reactions.values[each].sum(axis=0) for each in rows])
        return -totals / (parameters["modal_mass"] * parameters["eigenvalue"])[:, None]

    @property
    def static_amplitudes(self) -> Floats:
        """(modes, shakings): those of the modes under a steady unit acceleration."""
        return self.participation / self.modes.parameters["eigenvalue"][:, None]

    @cached_property
    def steady_deflection(self) -> Floats:
        """(unknowns, shakings), under the ``steady_inertia``. A steady stiffness acts on the share of the modes."""
        forces = self.steady_inertia
        if steady := self.modes.system.steady_stiffness:
            forces = forces - steady @ (self.modes.shapes @ self.static_amplitudes)
        return self._stiffness.solve(forces)

    @cached_property
    def motions(self) -> Floats:
        """(unknowns, shakings): how the structure follows a slow unit motion of the supports."""
        if self.as_a_whole:
            return self.numbering.translations[:, self.axes]
        groups = [np.asarray(shaking.unknowns) for shaking in self.shakings]
        shapes = constraint_modes(self._stiffness, None, np.concatenate(groups)).shapes
        return np.add.reduceat(shapes, np.cumsum([0, *map(len, groups[:-1])]), axis=1)

    @cached_property
    def inertia(self) -> Floats:
        """(unknowns, modes): the mass, fluid included, times each shape."""
        terms = self.modes.fluid_terms
        return self._mass.values @ self.modes.shapes + (wall_forces(terms).values if are_known(terms) else 0.0)

    @cached_property
    def steady_inertia(self) -> Floats:
        """(unknowns, shakings): the same for ``motions``."""
        return self._mass.values @ self.motions + (wall_forces([self.steady_term]).values if self.fluids else 0.0)

    @cached_property
    def residual_frequencies(self) -> Floats:
        """(shakings,): Rayleigh's frequency of the static deflection that the modes lack, or else that of the last.

        It lies near the lowest of the modes left out that the ground drives.
        """
        modes, last = self.modes, np.full(len(self.shakings), self.modes.frequencies.max())
        if not (modes.system.is_complete and self.as_a_whole):
            return last
        try:
            rest = self.steady_deflection
        except InputError:
            return last
        if modes.system.stores_energy_elsewhere:  # the shapes are orthogonal only with the fluid's own motion
            rest = rest - modes.shapes @ self.static_amplitudes
        else:
            rest = rest - modes.shapes @ (self.inertia.T @ rest / modes.parameters["modal_mass"][:, None])
        energies, masses = (np.sum(rest * (matrix.values @ rest), axis=0) for matrix in (self._stiffness, self._mass))
        if fluids := self.fluids:
            masses += fluids.added_mass(fluids.interface.flux @ rest).diagonal()
        return np.where(masses > 0, frequencies_of(ratio(energies, masses)), last)

    def modal(self, name: str) -> Field | CellField:
        """Wet modes are in balance only as far as their dry modes reach, so a static solve gives their reactions."""
        if name == REACTIONS and self.fluids:
            return self._reactions(self.inertia * self.modes.parameters["eigenvalue"])
        return self.field_of(self.modes, name)

    def static(self, name: str, like: Field | CellField) -> Field | CellField:
        if name == REACTIONS and self.fluids:
            return self._reactions(self.steady_inertia)
        if self.pseudo_modes is None:
            return self.field_of(self._computed_pseudo_modes, name, like)
        used = np.flatnonzero(self._choice.any(axis=1))
        return self.field_of(self.pseudo_modes.take(used), name, like).mapped(
            lambda values: values @ self._choice[used]
        )

    def field_of(self, shapes: Modes, name: str, like: Field | CellField | None = None) -> Field | CellField:
        """One that ``shapes`` lack is computed, on the cells of ``like``."""
        if found := shapes.fields.get(name) or shapes.derived.get(name):
            return found
        if not (structure := self.modes.structure or shapes.structure):
            raise InputError(
                f"the modes have no model to compute their {name} from", worded("derive it on the modes first")
            )
        cells = np.concatenate([part.block.cells for part in like.parts]) if isinstance(like, CellField) else None
        if not (found := derive(State(shapes, structure, cells), name)):
            raise InputError(f"no element of the model has the field {name!r}", "leave it out")
        return found

    def _reactions(self, forces: Floats) -> Field:
        return Field(self.numbering, self._stiffness.values @ self._stiffness.solve(forces) - forces)

    @cached_property
    def _computed_pseudo_modes(self) -> Modes:
        count, numbering = len(self.shakings), self.numbering
        fields = {"displacement": self.steady_deflection, DRIVING: self.motions}
        return Modes(
            orders=np.arange(1, count + 1),
            parameters={"kind": np.full(count, INERTIA), "eigenvalue": np.zeros(count)},
            fields={name: Field(numbering, values) for name, values in fields.items()},
            system=DynamicSystem(mass=self.modes.mass),
        )

    @cached_property
    def _choice(self) -> Floats:
        """(pseudo-modes, shakings): which of them add up to each shaking."""
        given = self.pseudo_modes
        assert given is not None
        is_pseudo = given.parameters["kind"] == INERTIA
        unknowns = np.where(is_pseudo, given.parameters.get("unknown", -1), -2)
        choice = np.zeros((len(given), len(self.shakings)))
        for column, shaking in enumerate(self.shakings):
            if shaking.unknowns is None:
                letter = "XYZ"[shaking.axis]
                if DRIVING in given.fields:
                    fits = np.abs(given.fields[DRIVING].values - self.motions[:, [column]]).max(axis=0) < 1e-9
                else:
                    fits = np.strings.endswith(given.parameters["label"], f" {letter}")
                if not len(found := np.flatnonzero(fits & (unknowns == -1))):
                    raise InputError(
                        f"there is no pseudo-mode along {letter}", worded("add a pseudo-mode along {}").format(letter)
                    )
                choice[found[0], column] = 1
            elif len(lacking := np.setdiff1d(shaking.unknowns, unknowns)):
                message = f"there is no pseudo-mode for {self.numbering.describe(lacking)}"
                raise InputError(message, worded("add pseudo-modes for these unknowns"))
            else:
                choice[np.argmax(unknowns[:, None] == shaking.unknowns, axis=0), column] = 1
        return choice

    @cached_property
    def steady_term(self) -> FluidTerm:
        """The fluid under each steady acceleration, with the pressures that keep the volume of its cavities."""
        assert self.fluids
        if not self.as_a_whole:
            raise UnsupportedError(
                "the fluid's response to a steady acceleration of some of the supports is not known",
                "shake all the supports as one, or do without the static correction and the pressure",
            )
        fluids, pressure = self.fluids, self.fluids.ground_pressure[:, self.axes]
        forces = self._mass.values @ self.motions + fluids.interface.forces(pressure)
        levels = cavity_pressures(self._stiffness, fluids, -forces)
        return FluidTerm.inertial(fluids, pressure + fluids.cavities @ levels)

    @cached_property
    def _stiffness(self) -> Matrix:
        matrix = self._own(self.modes.stiffness)
        return FactorisedMatrix(matrix.values, matrix.space, matrix.structure)

    @property
    def _mass(self) -> Matrix:
        return self._own(self.modes.mass)

    def _own(self, matrix: Matrix | None) -> Matrix:
        if matrix is None or not matrix.space.matches(self.numbering):
            raise InputError("this needs the matrices of the modes, which they lack", "use the modes of a whole model")
        return matrix
