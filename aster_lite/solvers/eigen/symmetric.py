"""Real modes: K u = L M u for real symmetric matrices."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.solvers.blas import serial_blas
from aster_lite.solvers.delegation import delegate
from aster_lite.solvers.matrices import accurate_product, canonical, mode_residuals
from aster_lite.solvers.memory import return_freed_memory

from .dense import dense_modes
from .pencil import EmbeddedPencil, eigenvalue_noise, require_regular
from .slicing import SpectrumSlicer
from .spectrum import Band, Everything, Largest, NearEach, Nearest, Selection, Smallest, Spectrum, select

RIGID_THRESHOLD = (2 * np.pi * 0.01) ** 2
SOFT = 1e-9  # a mode is soft if cancellation in K u may cost this share of its eigenvalue
RESIDUAL = 2e-8
DENSE_SIZE = 300
DENSE_LIMIT = 3000  # up to this size, dense algebra is the faster way to a large share of the modes


@serial_blas()
def real_modes(
    stiffness: Sparse,
    mass: Sparse,
    selection: Selection,
    *,
    rigid_threshold: float = RIGID_THRESHOLD,
    sturm: bool = True,
    positive_mass: bool = False,
) -> Spectrum:
    """The selected modes by increasing L, with u'Mu = 1 (or -1 for a mode of negative mass).

    Either matrix may be singular or indefinite, unless the caller knows of a ``positive_mass``. Infinite eigenvalues
    are not modes. A band that starts below ``rigid_threshold`` holds the rigid-body modes, wherever round-off
    puts them.

    Sturm counts steer the search and give the ranks, so they are always made: ``sturm`` only says
    whether modes that could not be recovered are reported in ``missed``.
    """
    stiffness, mass = canonical(stiffness), canonical(mass)
    if isinstance(selection, Band) and 0 <= selection.low < rigid_threshold:
        selection = Band(-rigid_threshold, selection.high)
    solve: Callable[..., Spectrum] = partial(_sparse_spectrum, positive_mass=positive_mass)
    if _suits_dense(stiffness.shape[0], selection):
        solve = _dense_spectrum
    other = delegate.get()
    spectrum = other.real_modes(stiffness, mass, selection, solve) if other else solve(stiffness, mass, selection)
    return spectrum if sturm else replace(spectrum, missed=0)


@serial_blas()
def count_below(stiffness: Sparse, mass: Sparse, value: float) -> int:
    """The number of finite eigenvalues below ``value``. One within round-off of it may count or not."""
    stiffness, mass = canonical(stiffness), canonical(mass)
    if stiffness.shape[0] <= DENSE_SIZE:
        require_regular(stiffness, mass)
        return int((dense_modes(stiffness.toarray(), mass.toarray())[0] < value).sum())
    pencil = EmbeddedPencil(stiffness, mass)
    return pencil.count_below(pencil.factorize(value))


def _suits_dense(size: int, selection: Selection) -> bool:
    count = size if isinstance(selection, Everything) else getattr(selection, "count", 0)
    return size <= DENSE_SIZE or (size <= DENSE_LIMIT and 4 * count > size)


def _dense_spectrum(stiffness: Sparse, mass: Sparse, selection: Selection) -> Spectrum:
    require_regular(stiffness, mass)
    values, vectors = dense_modes(stiffness.toarray(), mass.toarray())
    noise = eigenvalue_noise(stiffness, vectors)
    values, vectors = _polished(stiffness, mass, values, vectors, noise > SOFT * np.abs(values))
    chosen = _choose(values, noise, selection)
    journal.note(f"Eigensolver: dense shift-invert, {len(vectors)} unknowns, {len(chosen)} modes")
    ranks = np.argsort(np.argsort(values, kind="stable"))[chosen] + 1
    values, vectors = values[chosen], vectors[:, chosen]
    return Spectrum(values, vectors, ranks, mode_residuals([stiffness, mass], -values, vectors))


def _sparse_spectrum(stiffness: Sparse, mass: Sparse, selection: Selection, positive_mass: bool) -> Spectrum:
    slicer = SpectrumSlicer(EmbeddedPencil(stiffness, mass, positive_mass))
    spectrum = sliced_spectrum(slicer, mass, selection, "block Lanczos")
    del slicer
    return_freed_memory()
    return spectrum


def sliced_spectrum(slicer: SpectrumSlicer, mass: Sparse, selection: Selection, method: str) -> Spectrum:
    """The selected modes, found by a new ``slicer`` and polished."""
    _search(slicer, selection)
    stiffness = slicer.pencil.stiffness
    values: Floats = slicer.values
    vectors: Floats = slicer.vectors / np.sqrt(np.abs(slicer.masses))
    # Modes from different shifts hold traces of each other. If K magnifies those, polish them all together.
    for among in (slicer.noise > SOFT * np.abs(values), np.ones(len(values), bool)):
        values, vectors = _polished(stiffness, mass, values, vectors, among)
        chosen = _choose(values, slicer.noise, selection)
        modes = vectors.take(chosen, axis=1)
        residuals = mode_residuals([stiffness, mass], -values[chosen], modes)
        if (residuals <= RESIDUAL).all():
            break
    journal.note(
        f"Eigensolver: {method}, {len(vectors)} unknowns, {len(chosen)} modes, {slicer.steps} steps, "
        f"{slicer.pencil.factorizations} factorisations"
    )
    return Spectrum(values[chosen], modes, np.sort(slicer.ranks(chosen)), residuals, slicer.missed)


def _search(slicer: SpectrumSlicer, selection: Selection) -> None:
    match selection:
        case Smallest(count):
            slicer.find_nearest(0.0, count)
        case Largest(count):
            slicer.find_largest(count)
        case Nearest(target, count):
            slicer.find_nearest(target.real, count)
        case NearEach(targets):
            slicer.find_near_each([target.real for target in targets])
        case Band(low, high):
            slicer.find_band(low, high)
        case Everything():
            slicer.find_nearest(0.0, slicer.pencil.mode_count)


def _choose(values: Floats, noise: Floats, selection: Selection) -> Indices:
    """The positions of the selected values, by increasing value."""
    chosen = select(values, selection)
    if isinstance(selection, Band) and selection.low <= 0 <= selection.high:
        chosen = np.union1d(chosen, np.flatnonzero(np.abs(values) <= noise))
    return chosen[np.argsort(values[chosen], kind="stable")]


def _polished(stiffness: Sparse, mass: Sparse, values: Floats, vectors: Floats, among: Mask) -> tuple[Floats, Floats]:
    """The modes after a Rayleigh-Ritz step ``among`` some of them, with K u computed to extra digits."""
    if not among.any():
        return values, vectors
    places = np.flatnonzero(among)[np.argsort(values[among], kind="stable")]
    basis = vectors.take(places, axis=1)
    projected = basis.T @ accurate_product(stiffness, basis)
    values, vectors = values.copy(), vectors.copy()
    values[places], mixes = dense_modes((projected + projected.T) / 2, basis.T @ (mass @ basis))
    vectors[:, places] = basis @ mixes
    return values, vectors
