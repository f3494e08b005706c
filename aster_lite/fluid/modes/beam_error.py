"""The error that the cells of beams leave in a wet mode.

The shapes of a beam are exact for loads at its nodes. What they miss is the deflection of each cell, with its ends
clamped, under the inertia of its metal and of its fluids. The energy of that deflection, over the mode's, is the error
of the eigenvalue: (k h)^4 / 720 for the wavenumber k on even cells of length h.
"""

import numpy as np

from aster_lite.arrays import Floats, Indices, ratio
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.fluid.strips.interface import FRACTIONS, Strips
from aster_lite.fluid.strips.model import StripFluid
from aster_lite.model.assembly import assemble_matrix
from aster_lite.model.families.beam_sections import sections_of
from aster_lite.model.families.line import Beam
from aster_lite.model.model import Elements, Structure

# With b = s (1 - s): the mean squares of the slopes of b and b (2s - 1), and of the curvatures of b^2 and b^2 (2s - 1).
_BUBBLE_ENERGIES = np.array([1 / 3, 1 / 5, 4 / 5, 4 / 7])


def beam_errors(modes: Modes, structure: Structure) -> Floats:
    """(modes,): the relative error of each eigenvalue. The modes are elastic."""
    beams = [elements for elements in structure.elements() if isinstance(elements.family, Beam)]
    if not beams:
        return np.zeros(len(modes))
    cells = np.concatenate([elements.block.cells for elements in beams])
    flexibilities = np.concatenate([_flexibilities(elements) for elements in beams])
    energies = np.einsum("cba,cbak->k", flexibilities, _bubble_loads(modes, structure, cells) ** 2)
    return (
        _elastic_shares(modes, structure) ** 2
        * energies
        * modes.parameters["eigenvalue"]
        / modes.parameters["modal_mass"]
    )


def _flexibilities(elements: Elements) -> Floats:
    """(cells, bubbles, local axes). The first two bubbles stretch or shear a cell, and the last two bend it."""
    family, section = elements.family, sections_of(elements).softened()
    assert isinstance(family, Beam)
    young, lengths = (
        elements.material("young_modulus"),
        np.linalg.norm(np.diff(elements.coordinates, axis=1)[:, 0], axis=1),
    )
    found = np.zeros((len(elements), 4, 3))
    found[:, :2, 0] = ratio(lengths, young * section.area)[:, None]
    for axis, inertia, shear in ((1, section.iz, section.shear_y), (2, section.iy, section.shear_z)):
        found[:, 2:, axis] = ratio(lengths**3, young * inertia)[:, None]
        if family.timoshenko:
            found[:, :2, axis] = found[:, :2, 0] * (2 * (1 + elements.material("poisson_ratio")) * shear)[:, None]
    return found / _BUBBLE_ENERGIES[:, None]


def _bubble_loads(modes: Modes, structure: Structure, cells: Indices) -> Floats:
    """(cells, bubbles, local axes, modes): the work on each bubble of the inertia under a unit acceleration."""
    rows = np.full(structure.mesh.cell_count, -1)
    rows[cells] = np.arange(len(cells))
    loads = np.zeros((len(cells), 4, 3, len(modes)))

    def add(strips: Strips, forces: Floats) -> None:
        s = strips.spans[:, :1] + np.diff(strips.spans) * FRACTIONS
        bubble, odd = s * (1 - s), 2 * s - 1
        bubbles = np.stack([bubble, bubble * odd, bubble**2, bubble**2 * odd], axis=1)
        is_beam = rows[strips.cells] >= 0
        loads[rows[strips.cells[is_beam]]] += np.einsum("sbp,spak->sbak", bubbles, forces, optimize=True)[is_beam]

    metal = Strips.between(structure, modes.fields["displacement"].numbering, cells, -np.inf, np.inf)
    line_masses = np.nan_to_num(structure.materials.gather(metal.cells, "density")) * metal.section("area")
    add(metal, (line_masses[:, None] * metal.weights)[..., None, None] * metal.by_point(metal.flux @ modes.shapes))
    for fluid in modes.system.fluids.models if modes.system.fluids else ():
        if isinstance(fluid, StripFluid):
            add(fluid.strips, fluid.strips.by_point(fluid.pressure(fluid.strips.flux @ modes.shapes)))
    return loads


def _elastic_shares(modes: Modes, structure: Structure) -> Floats:
    """(modes,): the share of the inertia that the elements carry. In a taut riser, the tension carries the rest.

    It is taken as 1 where there are shells or solids, which would cost too much to assemble again.
    """
    sets = list(structure.elements())
    if any(elements.block.type.dimension > 1 for elements in sets):
        return np.ones(len(modes))
    stiffness = assemble_matrix(len(modes.shapes), sets, lambda elements: elements.family.stiffness(elements))
    return ratio(np.sum(modes.shapes * (stiffness @ modes.shapes), axis=0), modes.parameters["modal_stiffness"])
