"""Response spectrum analysis: each quantity in the modes, and under a steady unit acceleration of the ground."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats, Indices, ratio
from aster_lite.dynamics.modal.modes import SLOSH, Modes, frequencies_of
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
from aster_lite.model.numbering import ROTATIONS, TRANSLATIONS, Numbering
from aster_lite.results.postprocessing import derive
from aster_lite.results.states import State

PRESSURE, REACTIONS = "pressure", "reactions"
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
        if name == PRESSURE:
            if not self.fluids:
                remedy = worded("use modes that know their fluid")
                raise InputError("these modes do not know the pressure that the ground's motion makes", remedy)
            if not have_pressure(self.modes.fluid_terms):
                raise InputError("the fluid is on beams, whose nodes have no pressure", "ask for their section forces")
            return combination.field(wall_pressure(self.modes.fluid_terms), wall_pressure([self._steady_term]), order=2)
        if name == WAVE:
            if not isinstance(waves := self.modes.derived.get(WAVE), Field):
                raise InputError("these modes have no free surface", worded("give the acceleration of gravity"))
            return combination.field(waves, None)
        modal = self.modal(name)
        return combination.field(modal, self.static(name, modal) if self.corrected else None)

    def resultants(
        self, combination: Combination, centre: Floats, nodes: Indices | None = None, rigid_walls: bool = False
    ) -> Floats:
        """(6, directions): the peak force, and moment about ``centre``, of the reactions at ``nodes``.

        By default they are those of all the inertia forces, which the supports and any springs carry together. With
        ``rigid_walls`` they include the pressure on the walls that have no elements, such as a tank's floor.
        On an axisymmetric model all cancel round the axis but the axial force, which is per radian.
        """
        return self._of_revolution(combination.peaks(*self.resultant_terms(centre, nodes, rigid_walls)))

    def resultant_terms(self, centre: Floats, nodes: Indices | None, rigid_walls: bool) -> tuple[Floats, Floats | None]:
        """The same in each mode, (6, modes), and under each steady acceleration if that is counted, (6, shakings)."""
        if nodes is None:
            modal = resultant(Field(self.numbering, self.inertia * self.modes.parameters["eigenvalue"]), centre)
            static = resultant(Field(self.numbering, self.steady_inertia), centre) if self.corrected else None
        else:
            reactions = self._nodal(self.modal(REACTIONS))
            modal = -resultant(reactions, centre, nodes)
            static = (
                -resultant(self._nodal(self.static(REACTIONS, reactions)), centre, nodes) if self.corrected else None
            )
        if rigid_walls and (fluids := self.fluids):
            (term,) = self.modes.fluid_terms
            whole = fluids.resultants(fluids.interface.flux @ self.modes.shapes, term.pressures.values @ term.weights)
            if sloshing := self.modes.system.sloshing:
                whole -= sloshing.floor_loads @ self.modes.parameters[SLOSH].T
            modal = modal + _off_the_structure(whole, term, centre) * self.modes.parameters["eigenvalue"]
            if static is not None:
                levels = self._steady_term.pressures.values - fluids.ground_pressure[:, self.axes]
                whole = fluids.ground_resultants[:, self.axes] + fluids.resultants(0 * levels, levels)
                static = static + _off_the_structure(whole, self._steady_term, centre)
        return modal, static

    def _of_revolution(self, resultants: Floats) -> Floats:
        return (resultants.T * np.eye(6)[1]).T if self.is_axisymmetric else resultants

    def base_loads(self, combination: Combination, centre: Floats, nodes: Indices | None = None) -> Floats:
        """(directions, 3): the shear, the vertical force and the overturning moment. The last axis is vertical.

        With a fluid, two more columns hold the moment and the vertical force that count the rigid walls.
        """
        whole = self.resultants(combination, centre, nodes, True) if self.fluids else None
        return self.named_loads(self.resultants(combination, centre, nodes), whole)

    def named_loads(self, resultants: Floats, with_rigid_walls: Floats | None) -> Floats:
        """From (6, ...) to those of ``base_loads``, along a last axis."""
        is_plane = self.modes.structure is not None and self.modes.structure.model.dimension == 2
        across, up, tilts = ([0], 1, [5]) if is_plane else ([0, 1], 2, [3, 4])
        parts = [self._of_revolution(resultants)[rows] for rows in (across, [up], tilts)]
        if with_rigid_walls is not None:
            parts += [self._of_revolution(with_rigid_walls)[rows] for rows in (tilts, [up])]
        return np.stack([np.linalg.norm(part, axis=0) for part in parts], axis=-1)

    @property
    def foot(self) -> Floats:
        """(3,): the middle of the structure, at its lowest level."""
        points = self.numbering.mesh.coordinates[np.unique(self.numbering.owners[0])]
        up = 2 if np.ptp(points[:, 2]) else 1
        low, high = points.min(axis=0), points.max(axis=0)
        foot = np.where(np.arange(3) == up, low, (low + high) / 2)
        return np.where(np.abs(foot) > 1e-9 * (high - low).max(), foot, 0.0)

    @staticmethod
    def _nodal(found: Field | CellField) -> Field:
        assert isinstance(found, Field)
        return found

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
        reactions, owners = self._nodal(self.modal(REACTIONS)), self.numbering.owners[0]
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
        return self._mass.values @ self.motions + (wall_forces([self._steady_term]).values if self.fluids else 0.0)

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
        cells = np.concatenate([part.block.cells for part in like.parts]) if isinstance(like, CellField) else None
        if self.pseudo_modes is None:
            return self.field_of(self._computed_pseudo_modes, name, cells)
        used = np.flatnonzero(self._choice.any(axis=1))
        return self.field_of(self.pseudo_modes.take(used), name, cells).mapped(
            lambda values: values @ self._choice[used]
        )

    def field_of(self, shapes: Modes, name: str, cells: Indices | None = None) -> Field | CellField:
        if found := shapes.fields.get(name) or shapes.derived.get(name):
            return found
        if not (structure := self.modes.structure or shapes.structure):
            raise InputError(
                f"the modes have no model to compute their {name} from", worded("derive it on the modes first")
            )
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
    def _steady_term(self) -> FluidTerm:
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


def _off_the_structure(whole: Floats, term: FluidTerm, centre: Floats) -> Floats:
    """(6, steps), about ``centre``: the resultants on the ``whole`` wall, less those that the structure bears."""
    shifted = np.vstack([whole[:3], whole[3:] - np.cross(centre, whole[:3], axis=0)])
    return shifted - resultant(wall_forces([term]), centre)


def resultant(forces: Field, centre: Floats, nodes: Indices | None = None) -> Floats:
    """(6, steps): the sum of the ``forces`` at ``nodes``, and their moment about ``centre``."""
    mesh = forces.numbering.mesh
    nodes = np.unique(forces.numbering.owners[0]) if nodes is None else nodes
    pushes, arms = forces.at(nodes, TRANSLATIONS), mesh.coordinates[nodes] - centre
    moments = forces.at(nodes, ROTATIONS) + np.cross(arms[:, :, None], pushes, axis=1)
    return np.concatenate([pushes.sum(axis=0), moments.sum(axis=0)])
