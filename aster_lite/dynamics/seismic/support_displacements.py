"""The static response to supports that an earthquake moves apart.

A term is the response to some supports' displacements D, with their signs: the sum of D times their static shapes.
Terms either join the peaks of the modes, as squares, or are combined on their own, as a secondary load.
"""

from collections.abc import Callable, Sequence

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.seismic.peaks import AnyField, Combination, merged
from aster_lite.dynamics.seismic.response_spectrum import ResponseSpectrumAnalysis
from aster_lite.frozen import frozen
from aster_lite.model.cell_fields import CellField
from aster_lite.model.fields import Field

TermRule = Callable[[Floats], Floats]
"""Combines terms along the last axis."""

UNMOVED = ("velocity", "absolute acceleration", "pressure")
"""What a slow motion of the supports leaves as it is."""


@frozen(eq=False)
class SupportDisplacements:
    """Each of ``shapes`` moves one blocked unknown by one unit. Column k of ``amplitudes`` makes term k of them."""

    shapes: Modes
    amplitudes: Floats

    def terms(self, analysis: ResponseSpectrumAnalysis, name: str, like: Field | CellField) -> Field | CellField:
        return analysis.field_of(self.shapes, name, like).mapped(lambda values: values @ self.amplitudes)


def with_displacements(peaks: AnyField, terms: Field | CellField, axes: Indices, combination: Combination) -> AnyField:
    """The square of each term joins the peak of its axis."""
    along = axes[:, None] == combination.axes

    def add(values: Floats, static: Floats) -> Floats:
        return combination.with_total(np.sqrt(values[..., : along.shape[1]] ** 2 + static**2 @ along))

    return merged(peaks, terms, add)


def followed_by_displacements(
    peaks: AnyField, terms: Field | CellField, rules: Sequence[tuple[Indices, TermRule]]
) -> AnyField:
    """After the peaks: a step for each rule on its own terms, then one for the root of their squares."""

    def append(values: Floats, static: Floats) -> Floats:
        steps = np.stack([rule(static[..., chosen]) for chosen, rule in rules], axis=-1)
        return np.concatenate([values, steps, np.linalg.norm(steps, axis=-1, keepdims=True)], axis=-1)

    return merged(peaks, terms, append)
