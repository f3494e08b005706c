"""Natural modes: (K - omega^2 M) u = 0, or (s^2 M + s C + K) u = 0 with damping."""

from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats, Indices, ratio
from aster_lite.dynamics.modal.coupled import coupled_problem, with_natures
from aster_lite.dynamics.modal.modes import (
    NATURAL,
    RIGID_FREQUENCY,
    Modes,
    eigenvalue_of,
    frequencies_of,
    largest_components,
    modal_parameters,
)
from aster_lite.dynamics.reduction.projection import ModalSpace
from aster_lite.dynamics.system import DynamicSystem
from aster_lite.errors import ComputationError, InputError, listing
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.model.acoustic_checks import check_wavelength, has_fluid_unknowns
from aster_lite.model.coupling.fluid_terms import FluidTerm
from aster_lite.model.fields import Field
from aster_lite.model.matrices import Matrix, naming_unknowns
from aster_lite.model.numbering import Numbering
from aster_lite.results.prestress import warn_of_truncation
from aster_lite.solvers import Selection, Spectrum, complex_modes, real_modes

GROWTH_LIMIT = 1e-6  # a negative damping ratio that round-off does not explain


@frozen
class Verification:
    """What modes must pass: a limit on their residual and a count by Sturm's sequence.

    A failure is an error if ``fatal``, and otherwise an alarm. Below ``rigid_frequency``, in Hz, a mode
    is a rigid-body motion.
    """

    residual: float = 1e-6
    sturm: bool = True
    fatal: bool = True
    rigid_frequency: float = RIGID_FREQUENCY


def natural_modes(
    stiffness: Matrix,
    mass: Matrix,
    selection: Selection,
    damping: Matrix | None = None,
    verification: Verification = Verification(),
) -> Modes:
    """The modes under the constraints of ``stiffness``, each scaled to a largest component of +1.

    With damping, the frequency is Im s / 2 pi and the damping ratio -Re s / |s|. With a complex
    eigenvalue L instead, they are sqrt(Re L) / 2 pi and Im L / (2 Re L).
    """
    spectrum = _solve(stiffness, mass, damping, selection, verification)
    ratios: Floats
    if damping:
        eigenvalues, ratios = spectrum.values.imag**2, -spectrum.values.real / np.abs(spectrum.values)
    else:
        eigenvalues = spectrum.values.real
        ratios = ratio(spectrum.values.imag, 2 * eigenvalues)
    vectors = stiffness.space.constraints.basis @ spectrum.vectors
    if len(eigenvalues):
        vectors = vectors / largest_components(vectors)
    lossless = not (damping or stiffness.is_complex or mass.is_complex)
    if lossless and np.abs(vectors.imag).max(initial=0) < 1e-10:
        vectors, ratios = vectors.real, np.zeros(len(ratios))
    shapes, system = Field(stiffness.space, vectors), DynamicSystem(stiffness, mass, damping)
    modes = Modes(
        orders=np.arange(1, len(eigenvalues) + 1),
        parameters={
            "rank": np.asarray(spectrum.ranks),
            "kind": np.full(len(eigenvalues), NATURAL),
            "frequency": frequencies_of(eigenvalues),
            "eigenvalue": eigenvalues,
            "damping_ratio": ratios,
            "residual": spectrum.residuals,
            **modal_parameters(shapes, system),
        },
        fields={"displacement": shapes},
        structure=stiffness.structure,
        system=system,
    )
    modes = replace(modes, fluid_terms=_fluid_terms(modes))
    if has_fluid_unknowns(modes.space):
        modes = with_natures(modes)
        check_wavelength(mass, modes.frequencies.max(initial=0.0))
    verify(modes.ranks, spectrum, verification)
    warn_of_truncation(stiffness, stiffness, 1.0, modes.shapes, modes.ranks)
    _report_growth(modes, spectrum, stiffness, mass, verification.rigid_frequency)
    return modes


def _fluid_terms(modes: Modes) -> tuple[FluidTerm, ...]:
    """Those of the matrices, for a unit acceleration of each mode."""
    inverse = ratio(np.ones(1), modes.roots)
    factors = {"mass": np.ones(1), "damping": inverse, "stiffness": inverse**2 if modes.damping else (inverse**2).real}
    return tuple(
        term.along(modes.shapes * factor)
        for quantity, factor in factors.items()
        if (matrix := getattr(modes.system, quantity))
        for term in matrix.fluid_terms_of(quantity)
    )


def _solve(
    stiffness: Matrix, mass: Matrix, damping: Matrix | None, selection: Selection, verification: Verification
) -> Spectrum:
    constraints = stiffness.space.constraints
    if not constraints.basis.shape[1]:
        raise InputError("every unknown is blocked, so nothing can vibrate", "free some of them")
    rigid = eigenvalue_of(verification.rigid_frequency)
    if has_fluid_unknowns(stiffness.space):
        spectrum = coupled_problem(stiffness, mass, damping, rigid).modes(selection)
        return spectrum if verification.sturm else replace(spectrum, missed=0)
    k, m = constraints.reduce(stiffness.values), constraints.reduce(mass.values)
    if not np.any(m.data):
        raise InputError("the mass of the free unknowns is zero", "give a density or some point masses")
    with naming_unknowns(stiffness.space):
        if damping:
            return complex_modes(k, m, constraints.reduce(damping.values), selection)
        if any(matrix.is_complex or not matrix.is_symmetric for matrix in (stiffness, mass)):
            return complex_modes(k, m, None, selection)
        return real_modes(
            k, m, selection, rigid_threshold=rigid, sturm=verification.sturm, positive_mass=mass.is_positive_mass
        )


def verify(ranks: Indices, spectrum: Spectrum, verification: Verification) -> None:
    """``ranks`` name the modes of ``spectrum``."""
    failures = []
    if len(poor := np.flatnonzero(~(spectrum.residuals <= verification.residual))):
        worst = spectrum.residuals[poor].max()
        failures.append(
            f"the residual of mode {listing(ranks[poor])} reaches {worst:.2g}, "
            f"above the limit of {verification.residual:g}"
        )
    if spectrum.missed:
        failures.append(f"the Sturm count finds {spectrum.missed} more modes in the range than were computed")
    for failure in failures:
        remedy = "look for stiffnesses or masses that differ by many orders of magnitude"
        if verification.fatal:
            raise ComputationError(failure, remedy)
        alarm("MODES_UNVERIFIED", f"{failure.capitalize()}. Remedy: {remedy}.")


def _report_growth(modes: Modes, spectrum: Spectrum, stiffness: Matrix, mass: Matrix, rigid_frequency: float) -> None:
    """Name the unstable motions. A slow one counts too, unless round-off could make it of a rigid motion."""
    eigenvalues = -(spectrum.values**2) if modes.damping else spectrum.values
    lossless = not (modes.damping or stiffness.is_complex or mass.is_complex)
    gains = np.abs(eigenvalues.imag) if lossless else -eigenvalues.imag  # of a conjugate pair, one always grows
    gains = gains - 2 * GROWTH_LIMIT * np.abs(eigenvalues)
    if not ((spectrum.real_roots > 0).any() or (modes.frequencies < 0).any() or (gains > 0).any()):
        return
    noise = min(eigenvalue_of(rigid_frequency), _round_off(stiffness, mass))
    if len(growing := spectrum.real_roots[spectrum.real_roots > np.sqrt(noise)]):
        rates = listing(f"{rate:.6g}" for rate in growing)
        alarm("DIVERGENCE", f"Motions that grow without oscillating, at rates of {rates} /s, are not modes.")
    if len(negative := modes.ranks[modes.parameters["eigenvalue"] < -noise]):
        alarm(
            "NEGATIVE_FREQUENCY",
            f"Mode {listing(negative)} has a negative eigenvalue, shown as a negative frequency. The structure "
            f"diverges, unless this is a rigid-body motion blurred beyond {np.sqrt(noise) / (2 * np.pi):.2g} Hz.",
        )
    if (fluttering := gains > noise).any():
        cause = "a complex eigenvalue, and no damping" if lossless else "a negative damping"
        ratios = listing(f"{value:.3g}" for value in modes.parameters["damping_ratio"][fluttering])
        alarm(
            "FLUTTER",
            f"Mode {listing(modes.ranks[fluttering])} has {cause}, with a ratio of {ratios}. The structure is "
            "unstable: it oscillates ever more widely.",
        )


def _round_off(stiffness: Matrix, mass: Matrix) -> float:
    """The largest eigenvalue that a rigid motion may have: its forces are differences of much larger terms."""
    space, masses = stiffness.space, np.abs(mass.values.diagonal())
    forces = abs(stiffness.values) @ np.ones(space.size)
    if isinstance(space, ModalSpace) and isinstance(space.basis.space, Numbering) and space.basis.stiffness:
        sizes = np.abs(space.basis.shapes)
        forces = forces + (sizes * (abs(space.basis.stiffness.values) @ sizes)).sum(axis=0)
    elif not isinstance(space, Numbering):
        forces = 1e7 * forces  # the terms that cancelled in these are no longer known
    return float(10 * np.finfo(float).eps * max(ratio(forces, masses).max(), forces.sum() / (masses.sum() or 1)))
