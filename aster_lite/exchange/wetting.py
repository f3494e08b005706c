"""Wet modes from dry modes that have no matrices, and the added mass of a bare surface."""

from collections.abc import Sequence
from dataclasses import replace
from numbers import Integral

import numpy as np
from scipy import sparse

from aster_lite import journal
from aster_lite.arrays import Floats, ratio
from aster_lite.dynamics.modal.modes import RIGID_FREQUENCY, Modes
from aster_lite.dynamics.reduction.projection import ModalSpace, ShapeSpace
from aster_lite.elements import geometry, quadrature
from aster_lite.errors import InputError
from aster_lite.exchange.nodal_mass import require_exportable
from aster_lite.exchange.placement import check_centre, check_upright
from aster_lite.exchange.resolution import check_resolution
from aster_lite.exchange.surroundings import Surroundings
from aster_lite.fluid.at_rest import added_mass_and_errors, added_mass_errors, fluid_model
from aster_lite.fluid.descriptions import UnmeshedFluid
from aster_lite.fluid.error_alarms import check_errors
from aster_lite.fluid.gravity.conditions import Conditions
from aster_lite.fluid.gravity.loading import LoadedFluid
from aster_lite.fluid.gravity.omissions import review_omissions
from aster_lite.fluid.interface.body import Body
from aster_lite.fluid.modes.refinement import refined_on_dry_modes, truncation_of
from aster_lite.fluid.modes.truncation import WITHOUT_MATRICES, check_truncation
from aster_lite.fluid.slips import check_densities
from aster_lite.frozen import frozen
from aster_lite.mesh import Mesh
from aster_lite.mesh.topology import nodes_in
from aster_lite.model.coupling.accuracy import STRUCTURE_MESH, Errors
from aster_lite.model.coupling.fluid_model import FluidSet
from aster_lite.model.fields import Field
from aster_lite.model.matrices import Matrix
from aster_lite.model.numbering import TRANSLATIONS, Numbering
from aster_lite.model.placement import rigid_translations

AT_REST = 1e-6  # of the greatest displacement
PLAUSIBLE = (1e-6, 1e3)  # the added mass of the most loaded mode, over its own: air on steel, and water on a foil
WEIGHED_CELLS = 3000  # of each type: enough for the order of a density


@frozen(eq=False)
class Wetting:
    """The ``added`` mass of the ``fluids``, which model a ``source``. On dry modes, it gives ``wet`` ones."""

    source: UnmeshedFluid
    fluids: FluidSet
    added: Matrix
    wet: Modes | None = None


def wet_dry_modes(
    dry: Modes, surroundings: Surroundings, thickened: bool = False, count: int | None = None, exported: bool = False
) -> Wetting:
    """The ``count`` lowest wet modes, or all. The added mass on the nodes may be ``exported`` afterwards."""
    if count is not None and not (isinstance(count, Integral) and count > 0):
        raise InputError(f"found the count {count!r}", "give a whole number above 0")
    body = Body("the modes", dry.fields["displacement"].numbering)
    source = surroundings.on(body, dry, thickened)
    fluids = _fluids(source, body, len(dry), exported)
    _check_rigid_modes(dry)
    if source.dimension == 3 and source.solids is not None and len(source.solids):
        check_densities(source.density, _density_of_solids(dry, body))
    basis, wet = refined_on_dry_modes(dry, fluids, count)
    assert wet.system.fluids
    values, term = basis.added_mass
    _check_units(values.diagonal() / dry.parameters["modal_mass"], dry.fields["displacement"].numbering.mesh)
    check_truncation(dry, truncation_of(wet), remedy=journal.worded(WITHOUT_MATRICES))
    check_errors(errors := Errors.among(wet.parameters), "the frequency of wet mode")
    if STRUCTURE_MESH not in errors.parts:
        check_resolution(wet, source)
    review_omissions(wet, [LoadedFluid(source, wet.system.fluids.models[0], body, [Conditions()])])
    added = Matrix(sparse.csr_array(values), ModalSpace(dry), quantity="mass", added=True, fluid_terms=(term,))
    added = replace(added, errors=added_mass_errors(wet.system.fluids, dry.fields["displacement"]))
    return Wetting(source, wet.system.fluids, added, wet)


def wet_rigid_body(
    mesh: Mesh, surroundings: Surroundings, exported: bool = False, centre: Sequence[float] | None = None
) -> Wetting:
    """In its translations, then its rotations about ``centre``, or else the origin."""
    if centre is not None and not np.isfinite(centre).all():
        raise InputError(f"found the centre {tuple(centre)}", "give finite numbers")
    body = Body("the mesh", Numbering.build(mesh, [(np.arange(mesh.node_count), TRANSLATIONS)]), is_rigid=not exported)
    source = surroundings.on(body)
    arms = mesh.coordinates if centre is None else mesh.coordinates - centre
    shapes = Field(body.numbering, rigid_translations(arms, source.dimension).reshape(body.numbering.size, -1))
    fluids = _fluids(source, body, shapes.values.shape[1], exported)
    space = ShapeSpace.of_rigid_motions(shapes, source.dimension, fluids.interface.wetted_nodes)
    values, errors = added_mass_and_errors(fluids, shapes)
    check_errors(errors, "the added mass of motion")
    if not exported:
        check_centre(source, mesh, centre)
    check_upright(source, mesh)
    added = Matrix(sparse.csr_array(values), space, quantity="mass", added=True, errors=errors)
    return Wetting(source, fluids, added)


def _fluids(source: UnmeshedFluid, body: Body, motion_count: int, exported: bool) -> FluidSet:
    """An export moves each node in turn, and is refused before anything is solved."""
    motion_count = 3 * len(nodes_in(source.faces)) if exported else motion_count
    fluids = FluidSet((fluid_model(source, body, motion_count, repeated=exported),))
    if exported:
        require_exportable(fluids)
    return fluids


def _check_rigid_modes(dry: Modes) -> None:
    """A solver that starts above 0 Hz numbers its modes from 1 all the same, and a test measures no rigid mode."""
    shapes, nodes = dry.fields["displacement"], np.unique(dry.fields["displacement"].numbering.owners[0])
    values = shapes.at(nodes, TRANSLATIONS)
    is_held = (np.abs(values) <= AT_REST * np.abs(values).max(axis=(0, 1))).all(axis=(1, 2)).any()
    if is_held or dry.frequencies.min() < RIGID_FREQUENCY:
        return
    points, lowest = shapes.numbering.mesh.coordinates[nodes], values[..., dry.frequencies.argmin()].ravel()
    rigid = rigid_translations(points - points.mean(axis=0), 3).reshape(-1, 6)
    if np.linalg.norm(lowest - rigid @ np.linalg.lstsq(rigid, lowest)[0]) > 0.7 * np.linalg.norm(lowest):
        journal.alarm(
            "RIGID_MODES_MISSING",
            "No node is held, and the first mode is no rigid motion. If the structure is free, the fluid couples its "
            "rigid modes to the others, and the wet frequencies are too low without them: add them.",
        )


def _density_of_solids(dry: Modes, body: Body) -> Floats:
    """(1,): about the greatest that the modal masses allow, since springs and shells may hold a part of them."""
    shapes, integrals = dry.fields["displacement"], np.zeros(len(dry))
    coordinates = shapes.numbering.mesh.coordinates
    for block in body.blocks(3):
        nodes = np.random.default_rng(0).permutation(block.connectivity)[:WEIGHED_CELLS]
        points = geometry.volume_points(block.type, coordinates[nodes], quadrature.mass_rule(block.type), False)
        squares = sum(np.square(shapes.at(column, TRANSLATIONS)).sum(axis=1) for column in nodes.T)
        integrals += len(block) / nodes.size * points.weights.sum(axis=1) @ squares
    return ratio(np.ones(1), np.max(integrals / dry.parameters["modal_mass"], keepdims=True))


def _check_units(loadings: Floats, mesh: Mesh) -> None:
    """The file states neither its units nor its densities, so only the result can show a slip."""
    if not PLAUSIBLE[0] < loadings.max() < PLAUSIBLE[1]:
        journal.alarm(
            "FLUID_OUT_OF_SCALE",
            f"The fluid adds up to {loadings.max():.3g} times the mass of a mode, on a mesh "
            f"{np.ptp(mesh.coordinates, axis=0).max():.4g} long. Give its density in the units of the model (water is "
            "1000 in metres and kilograms, and 1e-9 in millimetres and tonnes), and check the modal masses.",
        )
