"""Fields derived from a solution: one table of quantities, each computed from a ``State``."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from aster_lite.arrays import Floats, Indices, Values
from aster_lite.elements import tensors
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, departure
from aster_lite.model.assembly import assemble_matrix, chunks_of, evaluate
from aster_lite.model.cell_fields import CellField, CellValues
from aster_lite.model.conduction import heat_flux
from aster_lite.model.families import Beam, CurvedShell, Facet
from aster_lite.model.families.beam_sections import extreme_stresses, section_stresses
from aster_lite.model.families.line import warn_of_chance_axes
from aster_lite.model.families.shell import SHARES
from aster_lite.model.fields import Field
from aster_lite.model.model import Elements, Structure
from aster_lite.model.numbering import Numbering
from aster_lite.model.operators import KERNELS, structure_matrix
from aster_lite.model.shell_checks import check_ply_shear, check_shear_forces
from aster_lite.model.shell_sections import ShellSections
from aster_lite.results.extracts import Extract, within
from aster_lite.results.result import Result
from aster_lite.results.sound import sound_level
from aster_lite.results.states import State
from aster_lite.results.statics import elastic_forces

PLACES = ("at points", "in cells", "at nodes")
"""At quadrature points, at the nodes of each cell, or the mean of the latter at each node."""

TOTAL = "TOTALE"

CellKernel = Callable[[Elements], CellValues | None]


@frozen
class Quantity:
    """``compute`` gives ``None`` if no element has the quantity.

    ``criteria`` are then taken of the tensors that it gives, after any extrapolation and before any mean.
    """

    compute: Callable[[State], Field | CellField | None]
    criteria: Callable[[Floats], dict[str, Floats]] | None = None
    linear: bool = True


def derive(state: State, name: str) -> Field | CellField | None:
    """A key of ``QUANTITIES``, followed by one of ``PLACES`` if it is computed at quadrature points."""
    key, place = _split(name)
    quantity = QUANTITIES[key]
    if isinstance(state.result, Extract):
        return _derive_from_extract(state.result, name, state.cells)
    is_nodal = place in ("in cells", "at nodes")
    found = quantity.compute(replace(state, nodal=is_nodal))
    if not isinstance(found, CellField):
        return found
    if is_nodal:
        found = found.at_nodes()
    if quantity.criteria:
        found = replace(found, parts=tuple(_criteria(part, quantity.criteria) for part in found.parts))
    return found.averaged() if place == "at nodes" else found


def _derive_from_extract(extract: Extract, name: str, cells: Indices | None) -> Field | CellField:
    """A mean or a criterion of a field that the result holds."""
    (key, place), held = _split(name), extract.derived
    where, criteria = "in cells" if place == "at nodes" else place, QUANTITIES[key].criteria
    found = held.get(f"{key} {where}")
    if found is None and criteria and isinstance(tensor := held.get(f"{key.split()[-1]} {where}"), CellField):
        if not extract.simultaneous:
            message = "these components do not come from one displacement, so they have no criteria"
            raise InputError(message, "the peaks of an earthquake do not occur together: use a response in time")
        found = replace(tensor, parts=tuple(_criteria(part, criteria) for part in tensor.parts))
    if not isinstance(found, CellField):
        raise InputError("this extract holds no field to derive that one from", "derive it first, then extract it")
    if cells is not None and not (found := within(found, cells)).parts:
        raise InputError("the extract holds nothing on these cells", "name cells of its shells")
    return found.averaged() if place == "at nodes" else found


@frozen(eq=False)
class Derivation:
    """The recipe of a field that is not linear in the solution."""

    name: str
    structure: Structure
    cells: Indices | None

    def derive(self, result: Result) -> Field | CellField:
        found = derive(State(result, self.structure, self.cells), self.name)
        assert found is not None
        former = result.derived[self.name]
        if self.name == "kinetic energy" and isinstance(found, CellField) and isinstance(former, CellField):
            # Code_Aster's quirk: the copies of a curved shell's total keep the value that they first had.
            for part, old in zip(found.parts, former.parts, strict=True):
                if _is_curved_shell(self.structure, part):
                    part.values[:, :, 1:] = old.values[:, :, 1:]
        return found


def is_linear(name: str) -> bool:
    """Whether ``name`` is a derived field that is proportional to the solution."""
    key, _ = _split(name)
    return key in QUANTITIES and QUANTITIES[key].linear


def _split(name: str) -> tuple[str, str]:
    place = next((place for place in PLACES if name.endswith(place)), "")
    return name.removesuffix(place).strip(), place


def _on_cells(state: State, kernel: CellKernel, whole_cells: bool = False) -> CellField | None:
    parts = []
    for elements in (subset for each in state.elements() for subset in each.family.alike(each)):
        pieces = [piece for chunk in chunks_of(elements) if (piece := evaluate(kernel, chunk))]
        if pieces:
            values = np.concatenate([piece.values for piece in pieces])
            parts.append(replace(pieces[0], block=elements.block, values=values))
    return CellField(state.structure.mesh, "cell" if whole_cells else "points", tuple(parts)) if parts else None


def _strain(state: State) -> CellField | None:
    u = state.displacement
    return _on_cells(state, lambda cells: cells.family.strain(cells, u[cells.unknowns]))


def _stress(state: State) -> CellField | None:
    u = state.displacement
    for elements in state.elements():
        if isinstance(elements.family, Facet):
            check_ply_shear(ShellSections(elements))
    return _on_cells(state, lambda cells: _stress_in(cells, u[cells.unknowns], state.nodal))


def _stress_in(cells: Elements, motion: Values, nodal: bool) -> CellValues | None:
    return cells.family.nodal_stress(cells, motion) if nodal else cells.family.stress(cells, motion)


def _section_strains(state: State) -> CellField | None:
    u = state.displacement
    if len(state.structure.model.cells(family=CurvedShell)):
        departure("CURVED_SHELL_STRAINS")

    def kernel(cells: Elements) -> CellValues | None:
        compute = cells.family.nodal_section_strains if state.nodal else cells.family.section_strains
        return compute(cells, u[cells.unknowns])

    return _on_cells(state, kernel)


def _elastic_stress(state: State) -> CellField | None:
    """The stress or, in elements that have none, the section forces of K u alone."""
    u = state.displacement

    def kernel(cells: Elements) -> CellValues | None:
        motion = u[cells.unknowns]
        return _stress_in(cells, motion, state.nodal) or cells.family.section_forces(cells, motion)

    return _on_cells(state, kernel)


def _section_forces(
    state: State, stresses: Callable[[Elements, CellValues], CellValues] | None = None
) -> CellField | None:
    """Those of beams balance their inertia and loads too: K u + M a - f. With ``stresses``, what they make of them."""
    u = state.displacement
    beams = [elements for elements in state.elements() if isinstance(elements.family, Beam)]
    for elements in beams:
        warn_of_chance_axes(elements)
    acceleration, actions = (state.acceleration, list(state.actions())) if beams else (None, [])

    def kernel(cells: Elements) -> CellValues | None:
        family, motion = cells.family, u[cells.unknowns]
        if not isinstance(family, Beam):
            compute = family.nodal_section_forces if state.nodal else family.section_forces
            return None if stresses else compute(cells, motion)
        forces = family.elastic_forces(cells, motion)
        if acceleration is not None:
            forces += family.mass(cells, state.lumped) @ acceleration[cells.unknowns]
        for action, steps, factors in actions:
            forces[..., steps] -= np.multiply.outer(action.on_elements(cells), factors)
        balanced = family.balancing(cells, forces)
        return stresses(cells, balanced) if stresses else balanced

    if found := _on_cells(state, kernel):
        check_shear_forces(found)
    return found


def _criteria(part: CellValues, criteria: Callable[[Floats], dict[str, Floats]]) -> CellValues:
    """Each level of a shell, told by the suffix of its components, has its own."""
    if np.iscomplexobj(part.values):
        raise InputError("a complex field has no equivalent or principal values", "use its components")
    levels = dict.fromkeys("".join(name.partition("_")[1:]) for name in part.components)
    found = {
        name + level: values
        for level, tensor in zip(levels, np.split(part.values, len(levels), axis=2), strict=True)
        for name, values in criteria(np.moveaxis(tensor, 2, -1)).items()
    }
    return replace(part, components=tuple(found), values=np.stack(list(found.values()), axis=2))


def _at_nodes(state: State, forces: Values) -> Field | None:
    """On the nodes of the chosen cells."""
    whole = state.structure.model.numbering
    if state.cells is None:
        return Field(whole, forces)
    if not (carriers := [each for cells in state.elements() for each in cells.family.carriers(cells.block)]):
        return None
    numbering = Numbering.build(whole.mesh, carriers)
    return Field(numbering, forces[numbering.places_in(whole)])


def _internal_forces(state: State) -> Field | None:
    return _at_nodes(state, elastic_forces(state.elements(), state.displacement))


def _reactions(state: State) -> Field | None:
    """The force of the supports on the structure."""
    forces = _imbalance(state)
    if state.rebalanced:
        whole = forces if state.cells is None else _imbalance(replace(state, cells=None))
        stiffness = structure_matrix(state.structure, "stiffness")
        try:
            correction = replace(stiffness, space=state.result.fields["displacement"].space).solve(whole)
        except InputError as error:
            alarm("REACTIONS_TRUNCATED", f"These reactions lack what the modes leave out, since {error.message}.")
        else:
            forces -= elastic_forces(state.elements(), correction)
    return _at_nodes(state, forces)


def _imbalance(state: State) -> Values:
    """K u + M a - f. Damping is left out."""
    forces = elastic_forces(state.elements(), state.displacement) + state.fluid_inertia
    signed = ((1, state.acceleration), (-1, state.driving_motion))
    if motions := [sign * motion for sign, motion in signed if motion is not None]:
        mass = assemble_matrix(len(forces), state.elements(), KERNELS["lumped mass" if state.lumped else "mass"])
        forces += mass @ sum(motions)
    covered = state.covered
    for action, steps, factors in state.actions():
        forces[:, steps] -= np.outer(action.within(covered).vector(state.structure), factors)
    return forces


def energy(state: State, quantity: str) -> CellField | None:
    """u* K u / 2 of each cell for the "stiffness", or v* M v / 2 for a mass. Shells add the shares of their parts."""
    motion = state.displacement if quantity == "stiffness" else state.velocity

    def kernel(cells: Elements) -> CellValues:
        matrices, whole = KERNELS[quantity](cells), motion[cells.unknowns]
        parts = {TOTAL: whole, **cells.family.partial_motions(cells, whole)}
        values = np.stack([np.sum(part.conj() * (matrices @ part), axis=1).real / 2 for part in parts.values()], axis=1)
        values[:, 1:] /= np.where(values[:, :1] > 0, values[:, :1], np.inf)
        return CellValues(cells.block, tuple(parts), values[:, None])

    return _on_cells(state, kernel, whole_cells=True)


def _kinetic_energy(state: State) -> CellField | None:
    """Code_Aster's quirks: in a harmonic motion, the shares of a facet come multiplied by omega^2.

    A curved shell has no shares, and repeats its total in their place.
    """
    found, squares = energy(state, "mass"), state.squared_angular_frequencies
    if found and squares is not None:
        for part in found.parts:
            part.values[:, :, 1:] *= np.abs(squares)

    def repeated(part: CellValues) -> CellValues:
        if not _is_curved_shell(state.structure, part):
            return part
        return replace(part, components=(TOTAL, *SHARES), values=part.values.repeat(1 + len(SHARES), axis=2))

    return found and replace(found, parts=tuple(map(repeated, found.parts)))


def _is_curved_shell(structure: Structure, part: CellValues) -> bool:
    return part.block.cells[0] in structure.model.cells(family=CurvedShell)


def _flux(state: State) -> CellField:
    if "temperature" not in state.result.fields:
        raise InputError("the result holds no temperature", "give a thermal result")
    return heat_flux(state.structure, state.result.fields["temperature"], state.cells)


QUANTITIES = {
    "flux": Quantity(_flux),
    "strain": Quantity(_strain),
    "stress": Quantity(_stress),
    "elastic stress": Quantity(_elastic_stress),
    "section forces": Quantity(_section_forces),
    "section strains": Quantity(_section_strains),
    "section stresses": Quantity(partial(_section_forces, stresses=section_stresses)),
    "extreme stresses": Quantity(partial(_section_forces, stresses=extreme_stresses), linear=False),
    "equivalent stress": Quantity(_stress, tensors.stress_criteria, linear=False),
    "equivalent strain": Quantity(_strain, tensors.strain_criteria, linear=False),
    "internal forces": Quantity(_internal_forces),
    "reactions": Quantity(_reactions),
    "sound level": Quantity(sound_level, linear=False),
    "strain energy": Quantity(partial(energy, quantity="stiffness"), linear=False),
    "kinetic energy": Quantity(_kinetic_energy, linear=False),
}
