"""The boundary layers of a fluid in and round beams. Those of a round tube are exact, whatever their depth."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from aster_lite.arrays import Complexes, Floats, Values
from aster_lite.fluid.strips.model import StripFluid
from aster_lite.fluid.strips.outlines import Outlines

from . import cylinders
from .layer import Layer, Layers, products
from .panels import panel_layers


def beam_layers(fluid: StripFluid, viscosity: float, shapes: Floats) -> Layers:
    strips = fluid.strips
    flux = strips.flux @ shapes
    motions, masses = strips.by_point(flux), fluid.density * strips.weights
    parts, lengths = list[Layer](), [np.inf]

    def round_layers(radii: Floats, slips: Floats, law: Callable[[float, Complexes], Values]) -> Iterator[Layer]:
        for radius in np.unique(radii[radii > 0]):
            own = radii == radius
            yield Layer(viscosity, np.pi * radius**2 * products(masses[own], slips[own]), partial(law, radius))

    if column := fluid.column:
        slips = motions[:, :, :1].copy()
        slips[column.pipes] -= column.translations(flux)[:, None, None]
        parts += round_layers(np.sqrt(fluid.bore_areas / np.pi), slips, cylinders.sliding_round_contents)
    if outlines := fluid.outlines:
        radii, bore = outlines.radii * outlines.is_round, fluid.confinement
        swaying = partial(_in_bore, bore) if bore else cylinders.swaying
        parts += round_layers(radii, motions[:, :, 1:], swaying)
        parts += round_layers(radii, motions[:, :, :1], cylinders.sliding)
        parts += _polygon_layers(outlines, viscosity, masses, motions)
        lengths += list(outlines.areas[~outlines.is_round] / outlines.perimeters[~outlines.is_round] * 4)
    for bundle in fluid.bundles:
        parts.append(Layer(viscosity, fluid.density * bundle.added_slip(flux)))
        lengths.append(bundle.circles.gaps.min() / 2)
    return Layers(parts, min(lengths))


def _in_bore(bore: float, radius: float, depths: Complexes) -> Values:
    return cylinders.swaying_in_bore(radius, bore, depths)


def _polygon_layers(outlines: Outlines, viscosity: float, masses: Floats, motions: Floats) -> Iterator[Layer]:
    for rank, flow in enumerate(outlines.flows):
        own, translations = outlines.polygons == rank, flow.interface.numbering.translations[:, :2]
        pressure = flow.pressure(flow.interface.flux @ translations)
        slip = np.diag([flow.contents.wetted_area, 0.0, 0.0])
        slip[1:, 1:] = panel_layers(flow, viscosity, translations, pressure).parts[0].matrix
        yield Layer(viscosity, products(masses[own], np.linalg.cholesky(slip).T @ motions[own]))
