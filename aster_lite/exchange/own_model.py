"""Putting the modes of another program on the unknowns and the matrices of our model of the same structure."""

from dataclasses import replace

import numpy as np

from aster_lite import journal
from aster_lite.dynamics.modal.modes import Modes, frequencies_of, modal_parameters
from aster_lite.dynamics.system import DynamicSystem
from aster_lite.errors import InputError, listing
from aster_lite.model.fields import Field
from aster_lite.model.numbering import Numbering

AGREEMENT = 0.02  # between the frequency of the file and that of the matrices


def on_numbering(modes: Modes, numbering: Numbering) -> Modes:
    """The file must give every unknown that is free. Its other components are dropped."""
    shapes = modes.fields["displacement"]
    places = numbering.places_in(shapes.numbering)
    if len(lacking := np.flatnonzero((places < 0) & numbering.constraints.movable)):
        raise InputError(
            f"the file has no value of {numbering.describe(lacking)}",
            "write all the components at every node, or read the modes on the mesh alone",
        )
    return replace(modes, fields={"displacement": Field(numbering, shapes.values[places] * (places >= 0)[:, None])})


def with_matrices(modes: Modes, system: DynamicSystem) -> Modes:
    """The modal parameters become those of ``system``, whose frequencies should be those of the file."""
    assert system.stiffness and system.mass and isinstance(system.mass.space, Numbering)
    modes = on_numbering(modes, system.mass.space)
    parameters = modal_parameters(modes.fields["displacement"], system)
    if len(weightless := modes.ranks[parameters["modal_mass"] <= 0]):
        raise InputError(f"mode {listing(weightless)} moves no mass", "give the matrices of the same structure")
    own = frequencies_of(parameters["modal_stiffness"] / parameters["modal_mass"])
    gaps = np.abs(own - modes.frequencies) / np.maximum(modes.frequencies, 0.01 * np.abs(modes.frequencies).max())
    if gaps.max() > AGREEMENT:
        journal.alarm(
            "MODES_OF_ANOTHER_MODEL",
            f"Mode {modes.ranks[gaps.argmax()]} is at {modes.frequencies[gaps.argmax()]:.5g} Hz in the file, and at "
            f"{own[gaps.argmax()]:.5g} Hz on these matrices (limit {AGREEMENT:.0%}). Results that use the matrices "
            "follow the second. Give those of the same model, or none.",
        )
    structure = system.stiffness.structure or system.mass.structure
    return replace(modes, parameters={**modes.parameters, **parameters}, system=system, structure=structure)
