"""The peak of any quantity that is linear in the modes.

A shaking with the spectrum S gives mode j, of circular frequency w and participation P, the peak

    r = P S(w) w^(n - 2) q,

q being the mode's own value of the quantity, and n = 0 for what goes as a displacement, 1 for a velocity and 2 for
an acceleration. The modes left out follow the ground, with its acceleration S0. If s is the quantity under a
steady unit acceleration, they add t = S0 (s - sum of P w^(n - 2) q).
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.dynamics.seismic.rules import ModeRule
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.model.cell_fields import CellField
from aster_lite.model.fields import Field
from aster_lite.results.result import Result

AnyField = TypeVar("AnyField", bound=Field | CellField)

Spectrum = Callable[[Floats, Floats], Floats]
"""From damping ratios and frequencies in Hz to pseudo-accelerations."""


@frozen(eq=False)
class SupportMotion:
    """The blocked ``unknowns``, or else all the supports, moving as one along an ``axis``.

    Shakings of one axis are correlated if they have the same ``group``, and otherwise independent. In each mode,
    those that are ``unsigned`` add by size to the others.
    """

    axis: int
    spectrum: Spectrum
    unknowns: Indices | None = None
    group: int = 0
    unsigned: bool = False


@frozen(eq=False)
class SpectralPeaks(Result):
    """Peaks: a step for each direction of an earthquake, and perhaps one for their combination.

    Peaks have no sign and do not come together, so they are all ``derived``: nothing can be computed from them.
    """


@frozen(eq=False)
class Combination:
    """``frequencies`` and ``damping`` are (modes,), and ``participation`` is (modes, shakings).

    S0 is read at ``cut_off``, with the last damping ratio. As in Code_Aster, ``damped`` multiplies S and S0 by
    sqrt(1 - xi^2), and w by the same in r.
    """

    shakings: Sequence[SupportMotion]
    frequencies: Floats
    damping: Floats
    participation: Floats
    cut_off: float
    rule: ModeRule
    direction_rule: Callable[[Floats], Floats] | None = None
    damped: bool = False

    @property
    def axes(self) -> list[int]:
        return sorted({shaking.axis for shaking in self.shakings})

    @property
    def unsigned(self) -> bool:
        return any(shaking.unsigned for shaking in self.shakings)

    def accelerations(self, damping: Floats, frequencies: Floats) -> Floats:
        """(oscillators, shakings)."""
        read = {
            spectrum: spectrum(damping, frequencies) for spectrum in dict.fromkeys(s.spectrum for s in self.shakings)
        }
        return np.column_stack([read[shaking.spectrum] for shaking in self.shakings]) * self._slowing(damping)[:, None]

    def _slowing(self, damping: Floats) -> Floats:
        return np.sqrt(1 - damping**2) if self.damped else np.ones(len(damping))

    def peaks(self, modal: Floats, static: Floats | None, order: int = 0) -> Floats:
        """From q, (..., modes), and s, (..., shakings), to the peaks for each axis and then for all together."""
        rows, omega = modal.reshape(-1, modal.shape[-1]), 2 * np.pi * self.frequencies[:, None]
        slowing = self._slowing(self.damping)[:, None]
        participation = self.participation / np.where([s.unknowns is None for s in self.shakings], 1, slowing**2)
        amplitudes = (
            participation * self.accelerations(self.damping, self.frequencies) * (omega * slowing) ** (order - 2)
        )
        rest = np.zeros((len(rows), len(self.shakings)))
        if static is not None:
            rest = static.reshape(rest.shape) - rows @ (self.participation * omega ** (order - 2))
            rest *= self.accelerations(self.damping[-1:], np.array([self.cut_off]))
        by_size = np.array([shaking.unsigned for shaking in self.shakings])
        squares = np.zeros((len(rows), len(self.axes)))
        for axis, group in dict.fromkeys((shaking.axis, shaking.group) for shaking in self.shakings):
            together = np.array([(shaking.axis, shaking.group) == (axis, group) for shaking in self.shakings])
            totals = [_total(terms[:, together], by_size[together]) for terms in (amplitudes, rest)]
            shapes = np.abs(rows) if by_size[together].any() else rows
            squares[:, self.axes.index(axis)] += self.rule(shapes * totals[0], totals[1])
        return self.with_total(np.sqrt(squares)).reshape(*modal.shape[:-1], -1)

    def with_total(self, peaks: Floats) -> Floats:
        """The ``peaks`` of each axis, along the last one, and then that of all together."""
        return np.concatenate([peaks, self.direction_rule(peaks)[..., None]], axis=-1) if self.direction_rule else peaks

    def field(self, modal: AnyField, static: Field | CellField | None, order: int = 0) -> AnyField:
        """The same for whole fields."""
        if static is None:
            return modal.mapped(lambda values: self.peaks(values, None, order))  # type: ignore[return-value]
        return merged(modal, static, lambda values, steady: self.peaks(values, steady, order))


def merged(modal: AnyField, static: Field | CellField, merge: Callable[[Floats, Floats], Floats]) -> AnyField:
    """One field from the values of two, which lie on the same places."""
    if _layout(static) != _layout(modal):
        message = "the modes and the static shapes hold this field on different cells or nodes"
        raise InputError(message, "compute it in the same way on both, or on neither")
    statics = iter(_arrays(static))
    return modal.mapped(lambda values: merge(values, next(statics)))  # type: ignore[return-value]


def _total(terms: Floats, by_size: Mask) -> Floats:
    """Over correlated shakings, along the last axis."""
    signed = terms[:, ~by_size].sum(axis=1)
    return np.abs(signed) + np.abs(terms[:, by_size]).sum(axis=1) if by_size.any() else signed


def _arrays(field: Field | CellField) -> list[Floats]:
    return [field.values] if isinstance(field, Field) else [part.values for part in field.parts]


def _layout(field: Field | CellField) -> list[bytes]:
    if isinstance(field, Field):
        return [field.numbering.table.tobytes()]
    return [part.block.cells.tobytes() for part in field.parts]
