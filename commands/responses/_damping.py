"""The damping of DYNA_VIBRA: MATR_AMOR, AMOR_MODAL, and the ratios of the modes that slosh."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, ratio
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.reduction.projection import ModalSpace, modal_damping
from aster_lite.dynamics.transient.modal_dampers import modal_dampers
from aster_lite.journal import alarm, departure
from aster_lite.language.keywords.given import Keywords
from aster_lite.model.matrices import Matrix

from .._shared.agreement import same_unknowns
from .._shared.damping import check_ratios, fluid_damping
from .._shared.sloshing import own_ratio, ratios_of, sloshes

COUPLED = 0.2  # of the mass between two equal oscillators: it moves their damping ratios by a tenth


def physical_dampers(given: Keywords) -> Floats:
    """AMOR_MODAL on physical matrices."""
    modal = given["AMOR_MODAL"]
    if given["TYPE_CALCUL"] == "HARM":
        raise given.error(
            "AMOR_MODAL", "a physical harmonic response takes none", "project on modes, or give MATR_AMOR"
        )
    modes = modal.require("MODE_MECA", "BASE_CALCUL='PHYS'")
    same_unknowns([(given, "MATR_RIGI"), (modal, "MODE_MECA")])
    modes = modes.take(np.arange(len(modes))[: modal["NB_MODE"]])
    ratios = _ratios(modal, len(modes))
    if min(ratios) < 0:
        raise modal.error("", f"a damping ratio is {min(ratios):g}", "give no negative ratio")
    if any(ratios):
        departure("IMPLICIT_MODAL_DAMPING")
    with modal.blame("MODE_MECA"):
        return modal_dampers(given["MATR_RIGI"], given["MATR_MASS"], modes, ratios)


def sloshing_modes(given: Keywords) -> Modes | None:
    """The basis of the matrices, if some of its modes slosh."""
    space = given["MATR_RIGI"].space
    modes = space.basis if isinstance(space, ModalSpace) else None
    return modes if sloshes(given, modes) else None


def damping_of(given: Keywords) -> Matrix | None:
    """The damping that the deck gives and, if it asks for it, that of the fluid's viscosity."""
    damping, modal, space = _with_sloshing_damping(given), given["AMOR_MODAL"], given["MATR_RIGI"].space
    if not (damping and modal and modal["AMOR_FLUIDE"]):
        return damping
    ratios = fluid_damping(modal, space.basis if isinstance(space, ModalSpace) else None)[: space.size]
    viscous = modal_damping(given["MATR_RIGI"], given["MATR_MASS"], ratios.tolist())
    return replace(damping, values=damping.values + viscous.values)


def _with_sloshing_damping(given: Keywords) -> Matrix | None:
    """The sloshing modes may have a ratio of their own, whatever the damping of the others."""
    damping, modes = _structure_damping(given), sloshing_modes(given)
    if modes is None or (own := own_ratio(given)) is None:
        return damping
    is_sloshing = modes.natures == "sloshing"
    waves = modal_damping(given["MATR_RIGI"], given["MATR_MASS"], np.where(is_sloshing, own, 0.0).tolist())
    others = sparse.diags_array(np.where(is_sloshing, 0.0, 1.0))
    return replace(damping, values=(others @ damping.values @ others + waves.values).tocsr()) if damping else waves


def _structure_damping(given: Keywords) -> Matrix | None:
    damping: Matrix | None = given["MATR_AMOR"]
    if not (modal := given["AMOR_MODAL"]):
        return damping
    if damping:
        alarm(
            "KEYWORD_WITHOUT_EFFECT", "As in Code_Aster, MATR_AMOR overrides AMOR_MODAL. COMB_MATR_ASSE can add them."
        )
        return damping
    ratios = _ratios(modal, given["MATR_RIGI"].space.size)
    if modes := sloshing_modes(given):
        ratios = ratios_of(given, modes, ratios).tolist()
    if any(ratios) and (coupling := _coupling(given["MATR_MASS"])) > COUPLED:
        alarm(
            "DAMPING_NOT_MODAL",
            f"The coordinates are not modes of these matrices: a mass off the diagonal is {coupling:.0%} of those on "
            "it. AMOR_MODAL damps each coordinate alone, so the true modes get other ratios. Project on the modes "
            "of these matrices, such as the wet modes, or give MATR_AMOR.",
        )
    return modal_damping(given["MATR_RIGI"], given["MATR_MASS"], ratios)


def _ratios(modal: Keywords, size: int) -> Sequence[float]:
    ratios: Sequence[float] = modal["AMOR_REDUIT"] or modal["LIST_AMOR"].values
    if len(ratios) > size:
        alarm("KEYWORD_WITHOUT_EFFECT", f"AMOR_MODAL has {len(ratios)} ratios for {size} modes. The first are used.")
    check_ratios("AMOR_MODAL", ratios[:size])
    return ratios[:size]


def _coupling(mass: Matrix) -> float:
    """The largest M_ij / sqrt(M_ii M_jj) off the diagonal."""
    sizes = np.abs(mass.values.toarray())
    scales = np.sqrt(sizes.diagonal())
    return float(ratio(sizes - np.diag(sizes.diagonal()), np.outer(scales, scales)).max())
