"""How far an added mass or a wet frequency may be from the exact one, and why."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import field
from typing import TypeAlias

import numpy as np

from aster_lite.arrays import Floats, ratio
from aster_lite.frozen import frozen

TRUNCATION = "truncation"
FLUID_MESH = "fluid mesh"
PANELS = "panels"
FACETS = "flat facets"
THICKNESS = "shell thickness"
STRIPS = "strip theory"
STRUCTURE_MESH = "structure mesh"
CAUSES = (TRUNCATION, FLUID_MESH, PANELS, FACETS, THICKNESS, STRIPS, STRUCTURE_MESH)

Yardstick: TypeAlias = Callable[[Floats], Floats]
"""From the added masses of some shapes, (k,), the masses against which their errors are judged."""

SLIGHT = 0.02  # of the added mass of the shape that moves the fluid most


def remedy_for(cause: str, worded: Callable[[str], str]) -> str:
    """``worded`` puts a phrase in the words of the reader."""
    return {
        TRUNCATION: "give more dry modes",
        FLUID_MESH: "give the fluid smaller or quadratic cells",
        PANELS: worded("ask for finer panels"),
        FACETS: "give a curved surface more faces, or quadratic ones",
        THICKNESS: worded("wet the true faces of the shells"),
        STRIPS: "model the beams with shells or solids",
        STRUCTURE_MESH: "give the structure smaller cells",
    }[cause]


def own_masses(amplitudes: Floats) -> Yardstick:
    """Each mass itself, but for a shape that hardly moves the fluid, such as the spin of a disc.

    That is judged against a ``SLIGHT`` share of what the shape that moves it most would have at its amplitude.
    """
    squares = np.square(amplitudes)
    return lambda masses: np.maximum(masses, SLIGHT * squares * ratio(masses, squares).max())


@frozen(eq=False)
class Errors:
    """The size of the error that each cause leaves in k results. A cause that was not estimated is absent."""

    parts: Mapping[str, Floats] = field(default_factory=dict)

    @classmethod
    def among(cls, parameters: Mapping[str, Floats]) -> "Errors":
        """Those that a result keeps with its other parameters, so that they follow its steps."""
        return cls({cause: parameters[f"error of {cause}"] for cause in CAUSES if f"error of {cause}" in parameters})

    def as_parameters(self) -> dict[str, Floats]:
        return {f"error of {cause}": errors for cause, errors in self.parts.items()}

    def __bool__(self) -> bool:
        return bool(self.parts)

    def __add__(self, other: "Errors") -> "Errors":
        """Errors are never trusted to cancel."""
        causes = [cause for cause in CAUSES if cause in self.parts or cause in other.parts]
        return Errors({cause: np.add(self.parts.get(cause, 0.0), other.parts.get(cause, 0.0)) for cause in causes})

    def relative_to(self, sizes: Floats) -> "Errors":
        return Errors({cause: ratio(errors, sizes) for cause, errors in self.parts.items()})

    @property
    def total(self) -> Floats:
        return np.sum(list(self.parts.values()), axis=0)

    @property
    def worst(self) -> float | None:
        return float(np.nanmax(self.total)) if self else None

    def leading(self, result: int) -> str:
        """The cause of most of the error of one result."""
        return max(self.parts, key=lambda cause: self.parts[cause][result])


@frozen(eq=False)
class MassEstimate:
    """An added ``mass``, (k, k), and the ``errors`` of its diagonal, in units of mass.

    The error of any other term is at most about the root of the product of those of its two diagonal terms.
    """

    mass: Floats
    errors: Errors = field(default_factory=Errors)

    @classmethod
    def sum_of(cls, parts: Sequence["MassEstimate"]) -> "MassEstimate":
        return cls(np.sum([part.mass for part in parts], axis=0), sum((part.errors for part in parts), Errors()))
