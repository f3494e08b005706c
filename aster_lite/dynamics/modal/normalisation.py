"""Scaling modes, and keeping those that matter."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from aster_lite.arrays import Floats, Mask, Sparse, Values, ratio
from aster_lite.dynamics.modal.modes import Modes, ModeShapes, largest_components
from aster_lite.errors import InputError, listing
from aster_lite.journal import alarm
from aster_lite.model.numbering import Numbering

Scalable = TypeVar("Scalable", bound=ModeShapes)

ROUND_OFF = 1e-10  # of a component, beside the largest of its mode


def divided(modes: Scalable, divisors: Values, norm: str) -> Scalable:
    """Each mode over its divisor, the quantity that ``norm`` names."""
    if len(null := modes.ranks[~(np.abs(divisors) > 0)]):
        raise InputError(f"the {norm} of mode {listing(null)} is not above zero", "choose another norm")
    return modes.scaled(1 / divisors, norm)


def _among(modes: ModeShapes, components: Iterable[str] | None) -> Mask:
    if components is None or not isinstance(modes.space, Numbering):
        return np.ones(modes.space.size, dtype=bool)
    if not (among := modes.space.mask(components)).any():
        raise InputError("the modes have none of these components", f"they have {listing(modes.space.components)}")
    return among


def to_largest(modes: Scalable, components: Iterable[str] | None = None) -> Scalable:
    """The largest of ``components``, or of all, becomes +1."""
    largest = largest_components(modes.shapes, _among(modes, components))
    scaled = divided(modes, largest, "largest component")
    _warn_if_still(modes, largest, "the components of this norm", "scale")
    return scaled


def to_component(modes: Scalable, unknown: int) -> Scalable:
    """One unknown becomes +1."""
    values, place = modes.shapes[unknown], modes.space.describe(np.array([unknown]))
    scaled = divided(modes, values, f"size of {place}")
    _warn_if_still(modes, values, place, "scale")
    return scaled


def to_sign(modes: Scalable, unknown: int, positive: bool) -> Scalable:
    """Turn over the real modes in which one unknown has the other sign."""
    if np.iscomplexobj(modes.shapes):
        raise InputError("a complex mode has no sign", "make one of its components 1 instead")
    values = modes.shapes[unknown]
    _warn_if_still(modes, values, modes.space.describe(np.array([unknown])), "sign")
    turned = modes.scaled(np.where(values < 0 if positive else values > 0, -1.0, 1.0), "")
    parameters = {name: turned.parameters[name] if name != "norm" else old for name, old in modes.parameters.items()}
    return replace(turned, parameters=parameters)


def _warn_if_still(modes: ModeShapes, values: Values, place: str, outcome: str) -> None:
    """``values``, (modes,), say how far each mode moves ``place``."""
    if len(still := modes.ranks[np.abs(values) <= ROUND_OFF * np.abs(modes.shapes).max(axis=0)]):
        alarm(
            "NORM_AT_REST",
            f"Mode {listing(still)} does not move {place}, so its {outcome} "
            "is left to round-off. Choose a component that moves.",
        )


def to_length(modes: Scalable, components: Iterable[str] | None = None) -> Scalable:
    lengths = np.linalg.norm(modes.shapes[_among(modes, components)], axis=0)
    scaled = divided(modes, lengths, "length")
    _warn_if_still(modes, lengths, "the components of this norm", "scale")
    return scaled


def to_unit(modes: Scalable, quantity: str) -> Scalable:
    """The modal "mass" or "stiffness" becomes 1.

    For a damped mode of root s these are u'(2 s M + C)u and u'(K - s^2 M)u, without conjugation.
    """
    if not isinstance(modes, Modes):
        raise InputError(f"these shapes have no modal {quantity}", "scale their largest component, or their length")
    is_complex = np.iscomplexobj(modes.shapes)
    if is_complex and not (modes.mass and modes.stiffness):
        raise InputError("these complex modes have no matrices", "scale them before they are restored")
    if is_complex and modes.damping and modes.mass and modes.stiffness:
        u, s = modes.shapes, modes.roots
        k, m, c = (np.sum(u * (part.values @ u), axis=0) for part in (modes.stiffness, modes.mass, modes.damping))
        return divided(modes, np.sqrt(2 * s * m + c if quantity == "mass" else k - s**2 * m), f"modal {quantity}")
    values = modes.parameters.get(f"modal_{quantity}", np.zeros(len(modes)))
    return divided(modes, np.sqrt(np.maximum(values, 0)), f"modal {quantity}")


def mass_shares(modes: Modes, name: str) -> Floats:
    """(modes, 3 or 1): the "mass_fraction", or else the "effective_mass" or the "modal_mass" over its sum."""
    if name not in modes.parameters:
        raise InputError(f"these modes have no {name.replace('_', ' ')}", "use real modes on physical unknowns")
    values = modes.parameters[name]
    if name == "mass_fraction":
        return values
    values = values[:, None] if values.ndim == 1 else values
    totals = values.sum(axis=0)
    return values / np.where(totals > 1e-12 * totals.max(), totals, np.inf)  # round-off makes no direction


def assurance(first: Floats, second: Floats, weight: Sparse | None = None) -> Floats:
    """The modal assurance criterion |u* W v|^2 / |u* W u| |v* W v|: 1 for parallel shapes, 0 for orthogonal ones.

    ``first`` is (unknowns, m), ``second`` is (unknowns, n), and the result is (m, n).
    """
    cross, own_first, own_second = _products(first, second, weight)
    return ratio(np.abs(cross) ** 2, own_first * own_second)


def energy_gap(first: Floats, second: Floats, weight: Sparse) -> Floats:
    """((u - v)* W (u - v))^2 / ((u* W u)^2 + (v* W v)^2), as (m, n): 0 for equal shapes."""
    cross, own_first, own_second = _products(first, second, weight)
    return ratio((own_first + own_second - 2 * cross.real) ** 2, own_first**2 + own_second**2)


def _products(first: Floats, second: Floats, weight: Sparse | None) -> tuple[Floats, Floats, Floats]:
    weighted = [shapes if weight is None else weight @ shapes for shapes in (first, second)]
    own = [np.abs(np.sum(u.conj() * wu, axis=0)) for u, wu in zip((first, second), weighted, strict=True)]
    return first.conj().T @ weighted[1], own[0][:, None], own[1][None, :]
