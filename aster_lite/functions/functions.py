"""Functions of named parameters: constants, tabulated curves, sheets of curves and formulas."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask, Values
from aster_lite.errors import InputError, listing
from aster_lite.frozen import frozen
from aster_lite.journal import worded

Extension = Literal["none", "constant", "linear"]

END_MARGIN = 1.5e-8
"""How far past its end a table may be read, as a share of its last interval."""
ROUND_OFF = 1e-13


@frozen(eq=False, kw_only=True)
class Function(ABC):
    """A function whose arguments are matched by name. ``quantity`` names its value, ``name`` itself in messages.

    It ``is_in_g`` if it is a spectrum that is known to have been divided by gravity.
    """

    parameters: tuple[str, ...] = ()
    quantity: str = ""
    name: str = ""
    is_in_g: bool = False

    @property
    @abstractmethod
    def is_complex(self) -> bool: ...

    @property
    def breakpoints(self) -> Floats:
        """The abscissae where the function is known not to be smooth."""
        return np.zeros(0)

    @property
    def title(self) -> str:
        return f"the function {self.name}".strip()

    @abstractmethod
    def __call__(self, *arguments: Any) -> Values:
        """The values for arrays given in the order of ``parameters``, in their common shape."""

    def evaluate(self, values: Mapping[str, Any]) -> Values:
        """The values for named arrays, in the common shape of them all. Names that it does not use are passed over."""
        if missing := [name for name in self.parameters if name not in values]:
            raise InputError(
                f"{self.title} depends on {listing(missing)}, which has no value here",
                f"make it a function of {listing(values)}",
            )
        shape = np.broadcast_shapes(*map(np.shape, values.values()))
        result = self(*(values[name] for name in self.parameters))
        return result if result.shape == shape else np.broadcast_to(result, shape).copy()


@frozen(eq=False)
class Constant(Function):
    value: float

    @property
    def is_complex(self) -> bool:
        return False

    def __call__(self, *arguments: Any) -> Values:
        return np.full(np.broadcast_shapes(*map(np.shape, arguments)), self.value)


@frozen(eq=False)
class Formula(Function):
    """``expression`` takes an array for each parameter."""

    expression: Callable[..., Any]
    complex_valued: bool = False

    @property
    def is_complex(self) -> bool:
        return self.complex_valued

    def __call__(self, *arguments: Any) -> Values:
        values = np.asarray(self.expression(*(np.asarray(argument, float) for argument in arguments)))
        if np.iscomplexobj(values) and not self.is_complex:
            remedy = "look for a negative number under a fractional power, or declare the formula complex"
            raise InputError(f"{self.title} is real, but gives a complex value", remedy)
        if not np.isfinite(values).all():
            raise InputError(f"{self.title} gives a value that is not finite", "correct its expression")
        return values.astype(complex if self.is_complex else float)


@frozen
class Interpolation:
    """How a table is read: on which scales it is straight between its points, and how it goes on past its ends.

    A linear extension is straight on those same scales or, with ``plain_extension``, on linear ones.
    """

    log_abscissa: bool = False
    log_value: bool = False
    left: Extension = "none"
    right: Extension = "none"
    plain_extension: bool = False

    def read(self, grid: Floats, at: Floats, values: Callable[[Indices], Values], title: str, name: str) -> Values:
        """Interpolate at ``at``, (count,). ``values`` gives, for each abscissa, the value at a rank of ``grid``."""
        at = self._within_reach(grid, at, title, name)
        if len(grid) == 1:
            return values(np.zeros(len(at), dtype=int))
        cells = np.clip(np.searchsorted(grid, at, side="right") - 1, 0, len(grid) - 2)
        start, end = grid[cells], grid[cells + 1]
        share = (at - start) / (end - start)
        first, second = values(cells + (share == 1)), values(cells + (share != 0))
        scaled = (share > 0) & (share < 1) if self.plain_extension else (share != 0) & (share != 1)

        def logarithm(numbers: Floats) -> Floats:
            if (faulty := _not_positive(numbers[scaled])).any():
                raise InputError(
                    f"{title} is read on a logarithmic scale at {name} = {at[scaled][faulty][0]:.9g}, "
                    f"beside a point that has {numbers[scaled][faulty][0]:g}",
                    "give it positive numbers only, or interpolate it linearly",
                )
            return np.log(numbers[scaled])

        if self.log_abscissa:
            origin = logarithm(start)
            share[scaled] = (logarithm(at) - origin) / (logarithm(end) - origin)
        result = first + share * (second - first)
        if self.log_value:
            result[scaled] = first[scaled] * np.exp(share[scaled] * (logarithm(second) - logarithm(first)))
        return result

    def _within_reach(self, grid: Floats, at: Floats, title: str, name: str) -> Floats:
        """``at``, moved onto an end wherever the table stays constant past it."""
        for side, extension, end, word in ((-1, self.left, 0, "starts"), (1, self.right, -1, "ends")):
            excess = side * (at - grid[end])
            if extension == "linear" or not (excess > 0).any():
                continue
            if extension == "none" and excess.max() > _margin(grid, end):
                raise InputError(
                    f"{title} is read at {name} = {at[excess.argmax()]:.12g}, but it {word} at {grid[end]:.12g}",
                    "define it that far, or extend it with "
                    + (worded("the extension to the left") if side < 0 else worded("the extension to the right")),
                )
            at = np.where(excess > 0, grid[end], at)
        return at


def _margin(grid: Floats, end: int) -> float:
    """How far past its first point, 0, or its last, -1, a table may be read."""
    inner = grid[-2 if end else 1] if len(grid) > 1 else 0
    return END_MARGIN * abs(grid[end] - inner) + ROUND_OFF * abs(grid[end])


def _not_positive(numbers: Floats) -> Mask:
    return (numbers.real <= 0) | (numbers.imag != 0)


def require_increasing(abscissae: Floats) -> None:
    if len(faults := np.flatnonzero(np.diff(abscissae) <= 0)):
        place = faults[0]
        raise InputError(
            f"abscissa {place + 2} is {abscissae[place + 1]:.12g}, and follows {abscissae[place]:.12g}",
            "give abscissae that increase strictly; for a jump, use two that are close",
        )


@frozen(eq=False)
class Curve(Function):
    """A function of one parameter: real or complex ``values`` at strictly increasing ``abscissae``, both (points,)."""

    abscissae: Floats
    values: Values
    interpolation: Interpolation = Interpolation()

    def __post_init__(self) -> None:
        require_increasing(self.abscissae)

    @property
    def is_complex(self) -> bool:
        return np.iscomplexobj(self.values)

    @property
    def breakpoints(self) -> Floats:
        return self.abscissae

    def reaches(self, at: Floats) -> Mask:
        """Whether it has a value at each of ``at``."""
        grid, rules = self.abscissae, self.interpolation
        is_early, is_late = grid[0] - at > _margin(grid, 0), at - grid[-1] > _margin(grid, -1)
        return ~(is_early & (rules.left == "none") | is_late & (rules.right == "none"))

    def __call__(self, *arguments: Any) -> Values:
        at = np.asarray(arguments[0], float)
        found = self.interpolation.read(self.abscissae, at.ravel(), self.values.take, self.title, self.parameters[0])
        return found.reshape(at.shape)


def common_abscissae(curves: Sequence[Curve]) -> Floats:
    """The union of their abscissae. Two that only round-off parts count as one: a slope between them would be noise."""
    union = curves[0].abscissae
    for own in (curve.abscissae for curve in curves[1:]):
        after = np.minimum(np.searchsorted(union, own), len(union) - 1)
        gaps = np.minimum(np.abs(union[after] - own), np.abs(union[after - 1] - own))
        intervals = np.pad(np.diff(own), 1, mode="edge") if len(own) > 1 else np.zeros(2)
        union = np.union1d(union, own[gaps > END_MARGIN * np.minimum(intervals[:-1], intervals[1:])])
    return union


@frozen(eq=False)
class Sheet(Function):
    """A function of two parameters: a curve of the second for each of the increasing ``levels`` of the first.

    Each curve is read by its own rules, and ``interpolation`` then applies between the two that surround a level.
    """

    levels: Floats
    curves: tuple[Curve, ...]
    interpolation: Interpolation = Interpolation()

    def __post_init__(self) -> None:
        require_increasing(self.levels)

    @property
    def is_complex(self) -> bool:
        return False

    def __call__(self, *arguments: Any) -> Floats:
        levels, at = np.broadcast_arrays(*(np.asarray(argument, float) for argument in arguments))

        def on_curves(ranks: Indices) -> Floats:
            values = np.empty(at.size)
            for rank in np.unique(ranks):
                values[ranks == rank] = self.curves[rank](at.ravel()[ranks == rank])
            return values

        found = self.interpolation.read(self.levels, levels.ravel(), on_curves, self.title, self.parameters[0])
        return found.reshape(at.shape)
