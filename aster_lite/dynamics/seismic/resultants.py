"""The force and the moment that an earthquake puts on the base of a structure. Each mode is summed before its peak."""

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.dynamics.modal.modes import SLOSH
from aster_lite.dynamics.seismic.peaks import Combination
from aster_lite.dynamics.seismic.response_spectrum import ResponseSpectrumAnalysis
from aster_lite.model.coupling.fluid_terms import FluidTerm, wall_forces
from aster_lite.model.fields import Field
from aster_lite.model.numbering import ROTATIONS, TRANSLATIONS, Numbering


def peak_resultants(
    analysis: ResponseSpectrumAnalysis,
    combination: Combination,
    centre: Floats,
    nodes: Indices | None,
    rigid_walls: bool = False,
) -> Floats:
    """(6, directions): the peak force, and moment about ``centre``, of the reactions at ``nodes``.

    Without nodes they are those of all the inertia forces, which the supports and any springs carry together. With
    ``rigid_walls`` they include the pressure on the walls that have no elements, such as a tank's floor.
    """
    return _of_revolution(analysis, combination.peaks(*resultant_terms(analysis, centre, nodes, rigid_walls)))


def resultant_terms(
    analysis: ResponseSpectrumAnalysis, centre: Floats, nodes: Indices | None, rigid_walls: bool
) -> tuple[Floats, Floats | None]:
    """The same in each mode, (6, modes), and under each steady acceleration if that is counted, (6, shakings)."""
    modes, eigenvalues, static = analysis.modes, analysis.modes.parameters["eigenvalue"], None
    if nodes is None:
        modal = _resultant(Field(analysis.numbering, analysis.inertia * eigenvalues), centre)
        if analysis.corrected:
            static = _resultant(Field(analysis.numbering, analysis.steady_inertia), centre)
    else:
        modal = -_resultant(analysis.modal_reactions, centre, nodes)
        if analysis.corrected:
            static = -_resultant(analysis.steady_reactions, centre, nodes)
    if rigid_walls and (fluids := analysis.fluids):
        (term,) = modes.fluid_terms
        whole = fluids.resultants(fluids.interface.flux @ modes.shapes, term.pressures.values @ term.weights)
        if sloshing := modes.system.sloshing:
            whole -= sloshing.floor_loads @ modes.parameters[SLOSH].T
        modal = modal + _off_the_structure(whole, term, centre) * eigenvalues
        if static is not None:
            levels = analysis.steady_term.pressures.values - fluids.ground_pressure[:, analysis.axes]
            whole = fluids.ground_resultants[:, analysis.axes] + fluids.resultants(0 * levels, levels)
            static = static + _off_the_structure(whole, analysis.steady_term, centre)
    return modal, static


def base_loads(
    analysis: ResponseSpectrumAnalysis, combination: Combination, centre: Floats, nodes: Indices | None
) -> Floats:
    """(directions, 3): the shear, the vertical force and the overturning moment. The last axis is vertical.

    With a fluid, two more columns hold the moment and the vertical force that count the rigid walls.
    """
    whole = peak_resultants(analysis, combination, centre, nodes, rigid_walls=True) if analysis.fluids else None
    return named_loads(analysis, peak_resultants(analysis, combination, centre, nodes), whole)


def named_loads(analysis: ResponseSpectrumAnalysis, resultants: Floats, with_rigid_walls: Floats | None) -> Floats:
    """From (6, ...) to those of ``base_loads``, along a last axis."""
    is_plane = analysis.modes.structure is not None and analysis.modes.structure.model.dimension == 2
    across, up, tilts = ([0], 1, [5]) if is_plane else ([0, 1], 2, [3, 4])
    parts = [_of_revolution(analysis, resultants)[rows] for rows in (across, [up], tilts)]
    if with_rigid_walls is not None:
        parts += [_of_revolution(analysis, with_rigid_walls)[rows] for rows in (tilts, [up])]
    return np.stack([np.linalg.norm(part, axis=0) for part in parts], axis=-1)


def foot_of(numbering: Numbering) -> Floats:
    """(3,): the middle of a structure, at its lowest z or, if it lies in a plane of constant z, its lowest y."""
    points = numbering.mesh.coordinates[np.unique(numbering.owners[0])]
    up = 2 if np.ptp(points[:, 2]) else 1
    low, high = points.min(axis=0), points.max(axis=0)
    foot = np.where(np.arange(3) == up, low, (low + high) / 2)
    return np.where(np.abs(foot) > 1e-9 * (high - low).max(), foot, 0.0)


def _of_revolution(analysis: ResponseSpectrumAnalysis, resultants: Floats) -> Floats:
    """On an axisymmetric model all cancel round the axis but the axial force, which is per radian."""
    return (resultants.T * np.eye(6)[1]).T if analysis.is_axisymmetric else resultants


def _off_the_structure(whole: Floats, term: FluidTerm, centre: Floats) -> Floats:
    """(6, steps), about ``centre``: the resultants on the ``whole`` wall, less those that the structure bears."""
    shifted = np.vstack([whole[:3], whole[3:] - np.cross(centre, whole[:3], axis=0)])
    return shifted - _resultant(wall_forces([term]), centre)


def _resultant(forces: Field, centre: Floats, nodes: Indices | None = None) -> Floats:
    """(6, steps): the sum of the ``forces`` at ``nodes``, and their moment about ``centre``."""
    mesh = forces.numbering.mesh
    nodes = np.unique(forces.numbering.owners[0]) if nodes is None else nodes
    pushes, arms = forces.at(nodes, TRANSLATIONS), mesh.coordinates[nodes] - centre
    moments = forces.at(nodes, ROTATIONS) + np.cross(arms[:, :, None], pushes, axis=1)
    return np.concatenate([pushes.sum(axis=0), moments.sum(axis=0)])
