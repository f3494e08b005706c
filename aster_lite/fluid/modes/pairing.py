"""Which dry mode each wet mode comes from, judged by its shape."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Mask, ratio
from aster_lite.dynamics.modal.modes import Modes, frequencies_of, of_one_frequency
from aster_lite.dynamics.reduction.projection import ModalSpace
from aster_lite.dynamics.substructures.linking import LinkedModel
from aster_lite.frozen import frozen
from aster_lite.mesh.matching import components
from aster_lite.model.matrices import Matrix
from aster_lite.solvers import Everything, real_modes

LARGEST_SOLVED = 1500  # generalised unknowns, for dry modes that the study did not compute


@frozen(eq=False)
class Pair:
    """The dry modes that make most of a wet mode, and their ``share`` of the kinetic energy of its structure."""

    ranks: Indices
    frequency: float
    share: float


@frozen(eq=False)
class Origins:
    """Dry modes, and the ``coordinates`` of some wet modes on them, (dry, wet), for unit dry modal masses.

    ``source`` is None if the dry modes were computed for the occasion.
    """

    ranks: Indices
    frequencies: Floats
    coordinates: Floats
    source: Modes | None = None

    def pairs(self) -> list[Pair]:
        """For each wet mode."""
        return [pairs[0] for pairs in self.ranked_pairs(1)]

    def ranked_pairs(self, count: int) -> list[list[Pair]]:
        """For each wet mode, the ``count`` families of dry modes of one frequency that make most of it."""
        energies = np.abs(self.coordinates) ** 2
        families = components(len(self.ranks), *np.nonzero(of_one_frequency(self.frequencies)))

        def pair(own: Floats, members: Mask) -> Pair:
            main = np.argmax(np.where(members, own, -1))
            return Pair(self.ranks[members], float(self.frequencies[main]), float(own[members].sum()))

        return [
            [pair(own, families == family) for family in np.argsort(-np.bincount(families, own), kind="stable")[:count]]
            for own in ratio(energies, energies.sum(axis=0)).T
        ]


def origins(wet: Modes) -> Origins | None:
    """Found from what ``wet`` was computed with. None if that leads to no dry structure."""
    space = wet.space
    if wet.dry is not None:
        return None if wet.dry.system.is_wet else on_dry_modes(wet, wet.dry)
    if isinstance(space, LinkedModel):
        return _solved(space.matrix("stiffness"), space.matrix("mass"), wet.shapes)
    if not isinstance(space, ModalSpace):
        return None
    basis = space.basis
    if basis.system.is_wet:
        found = origins(basis)
        return found and replace(found, coordinates=found.coordinates @ wet.shapes)
    if basis.are_natural and "modal_mass" in basis.parameters:
        return _on(basis, wet.shapes)
    if basis.stiffness and basis.mass:
        full = ModalSpace(basis)
        return _solved(full.project(basis.stiffness), full.project(basis.mass), wet.shapes)
    return None


def _on(dry: Modes, amplitudes: Floats) -> Origins:
    scales = np.sqrt(np.abs(dry.parameters["modal_mass"]))
    return Origins(dry.ranks, dry.frequencies, scales[:, None] * amplitudes, dry)


def on_dry_modes(wet: Modes, dry: Modes) -> Origins:
    weighed = dry.mass.values @ dry.shapes if dry.mass else dry.shapes
    return _on(dry, np.linalg.lstsq(weighed.T @ dry.shapes, weighed.T @ wet.shapes, rcond=None)[0])


def _solved(stiffness: Matrix, mass: Matrix, shapes: Floats) -> Origins | None:
    """From the matrices of the dry structure."""
    constraints = stiffness.space.constraints
    if constraints.basis.shape[1] > LARGEST_SOLVED or stiffness.is_complex:
        return None
    k, m = (sparse.csr_array(constraints.reduce(matrix.values)) for matrix in (stiffness, mass))
    spectrum = real_modes((k + k.T) / 2, (m + m.T) / 2, Everything())
    coordinates = (constraints.basis @ spectrum.vectors).T @ (mass.values @ shapes)
    return Origins(np.asarray(spectrum.ranks), frequencies_of(spectrum.values), coordinates)
