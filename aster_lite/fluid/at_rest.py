"""Fluids at rest around a body: from their descriptions to their models, and their added mass on given shapes."""

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.errors import listing
from aster_lite.fluid.descriptions import BeamFluid, Fluid, MeshedFluid
from aster_lite.fluid.interface.body import Body
from aster_lite.fluid.slips import check_for_slips
from aster_lite.journal import alarm, silenced
from aster_lite.model.coupling.accuracy import Errors, own_masses
from aster_lite.model.coupling.fluid_model import FluidModel
from aster_lite.model.fields import Field
from aster_lite.model.numbering import TRANSLATIONS


def fluid_model(source: Fluid, body: Body, motion_count: int, repeated: bool) -> FluidModel:
    """The fluid will serve about ``motion_count`` motions: at once, or in ``repeated`` calls."""
    model = _model(source, body, motion_count, repeated)
    check_for_slips(source, body)
    return model


def _model(source: Fluid, body: Body, motion_count: int, repeated: bool) -> FluidModel:
    if isinstance(source, MeshedFluid):
        from aster_lite.fluid.fem.model import FiniteElementFluid

        return FiniteElementFluid.of(source, body, repeated)
    if isinstance(source, BeamFluid):
        from aster_lite.fluid.strips.preparation import strip_fluid

        return strip_fluid(source, body)
    if source.mirrors:
        from aster_lite.fluid.symmetry import symmetric_fluid

        return symmetric_fluid(source, body, motion_count, repeated)
    from aster_lite.fluid.bem.preparation import boundary_element_fluid

    return boundary_element_fluid(source, body, motion_count, repeated)


def added_mass_and_errors(fluids: FluidModel, shapes: Field, refine: bool = True) -> tuple[Floats, Errors]:
    """The added mass on ``shapes``, (k, k), and the relative errors of its diagonal.

    If ``refine``, the fluids are made fine enough first.
    """
    if len(swelling := np.flatnonzero(fluids.swollen_by(shapes.values).any(axis=0))):
        alarm(
            "VOLUME_CHANGE",
            f"Shape {listing(swelling + 1)} changes the volume of a closed fluid, which cannot follow. Its terms have "
            "a meaning only in combinations that keep the volume. If the fluid has a free surface, give it.",
        )
    return _estimated(fluids, shapes, refine)


def added_mass_errors(fluids: FluidModel, shapes: Field) -> Errors:
    """The relative errors of the added masses of ``shapes``, with the fluids as they are."""
    return _estimated(fluids, shapes, refine=False)[1]


def _estimated(fluids: FluidModel, shapes: Field, refine: bool) -> tuple[Floats, Errors]:
    nodes = fluids.interface.wetted_nodes
    on_wall = shapes.at(nodes if len(nodes) else shapes.numbering.owners[0], TRANSLATIONS)
    yardstick = own_masses(np.sqrt(np.square(on_wall).sum(axis=(0, 1))))
    if refine:
        estimate = fluids.refined(shapes.values, yardstick)[1]
    else:
        with silenced():  # beside an infinite mass, any error is small enough
            estimate = fluids.refined(shapes.values, lambda masses: np.full(len(masses), np.inf))[1]
    return estimate.mass, estimate.errors.relative_to(yardstick(estimate.mass.diagonal()))
