"""Wet modes with the mass and the damping of their boundary layers.

Each mode keeps the shape that it has in a perfect fluid. With e(s) the mass of its layers over its own, it becomes an
oscillator whose root solves s^2 (1 + e(s)) + omega^2 = 0. Its stiffness, and the load of the ground on it, stay.
"""

from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats, Mask, ratio
from aster_lite.dynamics.modal.modes import RIGID_FREQUENCY, SLOSH, Modes
from aster_lite.errors import listing
from aster_lite.fluid.bem.model import BoundaryElementFluid
from aster_lite.fluid.interface.wall_interface import WallInterface
from aster_lite.fluid.modes.multiples import diagonalising_turn
from aster_lite.fluid.strips.model import StripFluid
from aster_lite.fluid.symmetry import SymmetricFluid
from aster_lite.journal import alarm
from aster_lite.model.coupling.fluid_model import FluidModel

from .beams import beam_layers
from .cells import cell_layers
from .layer import Layer, Layers
from .panels import panel_layers

THICK = 0.1  # the error on the damping of a layer that is taken as thin
HEAVY = 0.2  # a damping ratio above which the shapes of a perfect fluid are doubtful
MOST_STEPS = 200
LEAST_VISCOSITY = 3e-10
"""Of viscosity * density^(2/3), which has no unit of length. Water has 1e-4 in kilograms, and 1e-6 in tonnes."""


def with_viscosity(modes: Modes) -> Modes:
    """The parameter "viscous_mass" is the share of the layers in the modal mass. Rigid motions are left as they are."""
    assert modes.system.fluids
    fluids, scales = modes.system.fluids, modes.parameters["modal_mass"] ** -0.5
    shapes, swings = modes.shapes * scales, modes.frequencies > RIGID_FREQUENCY
    pressure = sum(term.pressures.values @ term.weights for term in modes.fluid_terms if term.quantity == "mass")
    pressures = fluids.interface.split(pressure * scales)
    masses = [
        np.sum(each.interface.flux @ shapes * own, axis=0) for each, own in zip(fluids.models, pressures, strict=True)
    ]
    unexplained = 1 - np.sum(shapes * (modes.mass.values @ shapes), axis=0) - sum(masses) if modes.mass else 0.0
    rates, parts = 2j * np.pi * np.where(swings, modes.frequencies, 1.0), list[Layer]()
    for fluid, own, mass in zip(fluids.models, pressures, masses, strict=True):
        if fluid.viscosities:
            _check_units(fluid)
            layers = _layers(fluid, shapes, own)
            _check_thinness(layers, mass + np.maximum(unexplained, 0), max(fluid.viscosities.values()), modes, swings)
            parts += layers.parts

    effect = -sum(part.matrix * part.factors(rates).imag for part in parts)
    turn = diagonalising_turn(modes.frequencies, np.asarray(effect) * np.outer(swings, swings))
    diagonals = [swings * np.sum(turn * (part.matrix @ turn), axis=0) for part in parts]
    roots = rates
    for _ in range(MOST_STEPS):
        added = sum(diagonal * part.factors(roots) for diagonal, part in zip(diagonals, parts, strict=True))
        before, roots = roots, rates / np.sqrt(1 + added)
        roots = np.minimum(roots.real, 0) + 1j * np.maximum(roots.imag, 0.1 * np.abs(roots))
        if np.allclose(roots, before, rtol=1e-11, atol=0):
            break
    return _damped(
        _mixed(modes, scales[:, None] * turn / scales), np.abs(rates / roots) ** 2, -roots.real / np.abs(roots)
    )


def _layers(fluid: FluidModel, shapes: Floats, pressure: Floats) -> Layers:
    if isinstance(wall := fluid.interface, WallInterface):
        return cell_layers(wall, fluid.viscosities, fluid.contents.volume, shapes, pressure)
    (viscosity,) = fluid.viscosities.values()
    if isinstance(fluid, StripFluid):
        return beam_layers(fluid, viscosity, shapes)
    if isinstance(fluid, SymmetricFluid):
        share = fluid.wetted.copies**-0.5
        return panel_layers(fluid.whole, viscosity, share * (fluid.wetted.spreading @ shapes), share * pressure)
    assert isinstance(fluid, BoundaryElementFluid)
    return panel_layers(fluid, viscosity, shapes, pressure)


def _check_units(fluid: FluidModel) -> None:
    for density, viscosity in fluid.viscosities.items():
        if viscosity * density ** (2 / 3) < LEAST_VISCOSITY:
            alarm(
                "VISCOSITY_UNITS",
                f"No usual fluid has a density of {density:g} and a kinematic viscosity as low as {viscosity:g}. Give "
                "it in the units of the mesh: that of water is 1e-6 m2/s, or 1 mm2/s.",
            )


def _check_thinness(layers: Layers, masses: Floats, viscosity: float, modes: Modes, swings: Mask) -> None:
    """``masses`` is the fluid's share of each modal mass, with that of its own unknowns."""
    depths = np.sqrt(ratio(viscosity / np.pi * swings, modes.frequencies))
    errors = ratio(depths, np.array(max(layers.length, 1e-300)))
    if layers.flow_squares is not None:
        errors = np.maximum(errors, depths * layers.flow_squares / np.maximum(masses, 1e-3))
    if (thick := errors > THICK).any():
        alarm(
            "VISCOUS_LAYER",
            f"The boundary layer of mode {listing(modes.ranks[thick])} is up to {depths[thick].max():.3g} deep, which "
            f"is not thin beside the gaps or the bodies. Its damping may be off by {min(errors.max(), 1):.0%} or more "
            f"(limit {THICK:.0%}), and is most often too low. Check the units of the viscosity. Only a round beam, "
            "alone or confined in a bore, is exact at any depth.",
        )


def _mixed(modes: Modes, mixes: Floats) -> Modes:
    """The combinations ``mixes``, (modes, modes), which keep the modal masses and the frequencies."""
    if np.array_equal(mixes != 0, np.eye(len(modes))):
        return modes
    parameters, masses = dict(modes.parameters), modes.parameters["modal_mass"][:, None]
    if SLOSH in parameters:
        parameters[SLOSH] = mixes.T @ parameters[SLOSH]
    if "participation" in parameters:
        coupling = mixes.T @ (masses * parameters["participation"])
        parameters["participation"], parameters["effective_mass"] = coupling / masses, coupling**2 / masses
    if "mass_fraction" in parameters:
        parameters["mass_fraction"] = ratio(parameters["effective_mass"], modes.system.ground_mass())
    fields = {name: field.mapped(lambda values: values @ mixes) for name, field in modes.fields.items()}
    derived = {name: field.mapped(lambda values: values @ mixes) for name, field in modes.derived.items()}
    terms = tuple(term.along(mixes) for term in modes.fluid_terms)
    return replace(modes, parameters=parameters, fields=fields, derived=derived, fluid_terms=terms)


def _damped(modes: Modes, growths: Floats, ratios: Floats) -> Modes:
    """With modal masses that are ``growths`` times greater, and these damping ``ratios``, by rising frequency."""
    if (heavy := ratios > HEAVY).any():
        alarm(
            "VISCOUS_LAYER",
            f"The damping ratio of mode {listing(modes.ranks[heavy])} reaches {ratios.max():.0%} (limit {HEAVY:.0%}). "
            "So much viscosity also changes the shapes, which are those of a perfect fluid. Check its units.",
        )
    known = dict(modes.parameters)
    for name in {"participation", "effective_mass", "mass_fraction"} & set(known):
        known[name] = known[name] / growths[:, None]
    frequencies, masses = modes.frequencies / np.sqrt(growths), known["modal_mass"] * growths
    known |= {
        "frequency": frequencies,
        "eigenvalue": known["eigenvalue"] / growths,
        "modal_mass": masses,
        "modal_damping": 4 * np.pi * frequencies * ratios * masses,
        "damping_ratio": np.abs(ratios),
        "viscous_mass": 1 - 1 / growths,
    }
    order = np.argsort(np.log(np.maximum(frequencies, RIGID_FREQUENCY)).round(9), kind="stable")  # twins keep theirs
    ordered = replace(modes, parameters=known).take(order)
    return replace(ordered, orders=modes.orders, parameters={**ordered.parameters, "rank": modes.ranks})
