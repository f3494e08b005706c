"""The error that the structure's mesh leaves in a wet mode, as far as the mode itself shows it.

Solids, and the membranes of shells, are judged by the jumps of their strains. Shells bend between their nodes, as
their rotations show: the fluid misses that bulge, and it grows as a wave has fewer cells. Beams are judged in
``beam_error``.
"""

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, ratio
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.fluid.modes.beam_error import beam_errors
from aster_lite.model.coupling.fluid_terms import wall_forces
from aster_lite.model.families import Discrete
from aster_lite.model.fields import Field
from aster_lite.model.model import Elements, Structure
from aster_lite.model.numbering import ROTATIONS, TRANSLATIONS
from aster_lite.model.recovery import Sample

_PLATE_SHARE = 0.5  # a plate's own eigenvalue errs by about this share of the mean bulge of its cells
MOST_STIFFENING = 0.75  # of the strain energy: beyond this, nothing tells how much of it is spurious


def can_be_judged(structure: Structure) -> bool:
    """The strains of a curved shell are not those of its nodal motion, which would lock."""
    parts = structure.model.parts
    return not any(
        "DRX" in family.components and block.type.dimension == 2 and not block.type.is_linear for family, block in parts
    )


def structure_errors(modes: Modes, structure: Structure) -> Floats:
    """(modes,): the relative error of each eigenvalue. The modes are elastic."""
    shapes, parameters = modes.fields["displacement"], modes.parameters
    sets = [elements for elements in structure.elements() if not isinstance(elements.family, Discrete)]
    bending = [each for each in sets if "DRX" in each.family.components and each.block.type.is_linear]
    errors = beam_errors(modes, structure)
    if continua := [elements for elements in sets if elements.block.type.dimension > 1]:
        sample = Sample.of(continua)
        nodes = sample.all_nodes
        spurious = sample.energy_error(nodes, shapes.at(nodes, TRANSLATIONS[: structure.model.dimension]), _modulus)
        share = np.minimum(ratio(spurious, parameters["modal_stiffness"]), MOST_STIFFENING)
        errors += share / (1 - share)
    if facets := [elements for elements in bending if elements.block.type.dimension == 2]:
        errors += _missed_work(modes, facets) / parameters["modal_mass"]
    return errors


def _modulus(elements: Elements) -> Floats:
    """About the stiffness of each cell against a strain, or 0 for a material that has no one modulus."""
    structure, cells = elements.structure, elements.block.cells
    modulus = structure.materials.gather(cells, "young_modulus")
    if elements.block.type.dimension < elements.family.dimension:
        modulus *= structure.properties.shells.gather(cells, "thickness")
    return np.nan_to_num(modulus)


def _bulges(shapes: Field, elements: Elements) -> Floats:
    """(cells, axes, k): the sum over the edges of how far Hermite's cubic lies from the chord, at their middles."""
    nodes, x = elements.block.connectivity, elements.coordinates
    total = np.zeros((len(nodes), 3, shapes.values.shape[1]))
    for start, end in elements.block.type.edges:
        turns = shapes.at(nodes[:, start], ROTATIONS) - shapes.at(nodes[:, end], ROTATIONS)
        total += np.cross(turns, (x[:, end] - x[:, start])[..., None], axis=1) / 8
    return total


def _missed_work(modes: Modes, facets: list[Elements]) -> Floats:
    """(modes,): what the inertia of the fluid, and of the shell, would gain from the mean bulges of the cells."""
    shapes, count = modes.fields["displacement"], facets[0].structure.mesh.node_count
    sums, shares = np.zeros((count, 3 * len(modes))), np.zeros(count)
    for elements in facets:
        nodes = elements.block.connectivity
        places = nodes.ravel(), np.arange(len(nodes)).repeat(nodes.shape[1])
        around = sparse.csr_array((np.ones(nodes.size), places), shape=(count, len(nodes)))
        sums += around @ _bulges(shapes, elements).reshape(len(nodes), -1) / 3
        shares += around.sum(axis=1)
    nodes = np.flatnonzero(shares)
    bulges = (sums[nodes] / shares[nodes, None]).reshape(len(nodes), 3, -1)
    forces = [2 * wall_forces(modes.fluid_terms).values]
    if modes.mass and modes.system.is_complete:
        forces.append(_PLATE_SHARE * (modes.mass.values @ shapes.values))
    works = [(Field(shapes.space, each).at(nodes, TRANSLATIONS) * bulges).sum(axis=(0, 1)) for each in forces]
    return np.abs(works).sum(axis=0)
