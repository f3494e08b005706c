"""The potential of a point source, between a free surface and a rigid bottom.

In an unbounded fluid it is 1 / (4 pi r), or -ln(r) / (2 pi) in the plane. Images of the source make it vanish on the
free surface and give it no slope across the bottom. The *conjugate* kernel exchanges these two conditions.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from math import comb, pi

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.frozen import frozen

_COINCIDENT = 1e-22  # a squared distance, on a surface scaled to a size below 1
_TAPER = 5  # the images that end a series, on each side


@frozen
class Image:
    """A source of strength ``weight`` at the height ``sense`` * z + ``shift``.

    One that ``is_distant`` never comes within a depth of the fluid.
    """

    sense: int
    shift: float
    weight: float
    is_distant: bool = False

    def of(self, points: Floats) -> Floats:
        """The images of (..., axes) points."""
        moved = points.copy()
        moved[..., -1] = self.sense * points[..., -1] + self.shift
        return moved

    @property
    def inverse(self) -> "Image":
        """The one that takes these images back. A mirror is its own."""
        return replace(self, shift=-self.sense * self.shift)


SOURCE = Image(1, 0.0, 1.0)


@frozen
class Levels:
    """The heights, along the last axis, between which the fluid lies. None stands for no limit."""

    free_surface: float | None = None
    bottom: float | None = None

    @property
    def given(self) -> list[float]:
        return [level for level in (self.free_surface, self.bottom) if level is not None]

    @property
    def bounds(self) -> tuple[float, float]:
        """The lowest and the highest point of the fluid, which may be infinite."""
        low, high = self.bottom, self.free_surface
        return -np.inf if low is None else low, np.inf if high is None else high

    @cached_property
    def images(self) -> list[Image]:
        """The source and its images.

        Between two levels they form alternating series without end. Euler's transformation, which averages the
        last partial sums with binomial weights, ends these after a few terms, at any horizontal distance.
        """
        if self.free_surface is None:
            return [SOURCE] if self.bottom is None else [SOURCE, Image(-1, 2 * self.bottom, 1.0)]
        if self.bottom is None:
            return [SOURCE, Image(-1, 2 * self.free_surface, -1.0)]
        period = 2 * (self.free_surface - self.bottom)
        taper = [sum(comb(_TAPER, i) for i in range(j, _TAPER + 1)) / 2**_TAPER for j in range(_TAPER + 1)]
        images = [SOURCE]
        for j, share in enumerate([1.0, *taper]):
            weight = (-1) ** j * share
            images += [Image(1, (j + 1) * period, -weight, True), Image(1, -(j + 1) * period, -weight, True)]
            images += [Image(-1, 2 * self.bottom - j * period, weight, j > 0)]
            images += [Image(-1, 2 * self.free_surface + j * period, -weight, j > 0)]
        return images


@contextmanager
def _unbuffered() -> Iterator[None]:
    """NumPy copies broadcast rows that are shorter than its buffer, which triples the cost of a difference."""
    previous = np.setbufsize(64)
    try:
        yield
    finally:
        np.setbufsize(previous)


@_unbuffered()
def potentials(sources: Floats, targets: Floats, images: Sequence[Image] = (SOURCE,)) -> tuple[Floats, Floats]:
    """The kernel and its conjugate, between (axes, ...) points that broadcast. Coincident points give 0."""
    dimension, across = len(sources), _squared_norms(sources[:-1] - targets[:-1])
    sums: dict[int, Floats] = {}
    for image in images:
        values = (image.sense * sources[-1] + image.shift) - targets[-1]
        values *= values
        values += across
        if not image.is_distant:
            values[values < _COINCIDENT] = np.inf if dimension == 3 else 1.0
        if dimension == 3:
            np.divide(image.weight / (4 * pi), np.sqrt(values, out=values), out=values)
        else:
            values = np.log(values, out=values) * (-image.weight / (4 * pi))
        if image.sense in sums:
            sums[image.sense] += values
        else:
            sums[image.sense] = values
    if -1 not in sums:
        return sums[1], sums[1]
    return (sums[1] + sums[-1], sums[1] - sums[-1]) if 1 in sums else (sums[-1], -sums[-1])


@_unbuffered()
def slopes(sources: Floats, targets: Floats, images: Sequence[Image] = (SOURCE,)) -> Floats:
    """(axes, ...): the gradient of the kernel at the targets, for (axes, ...) points that broadcast."""
    dimension = len(sources)
    gradient = np.empty(np.broadcast_shapes(sources.shape, targets.shape))
    across = _squared_norms(np.subtract(sources[:-1], targets[:-1], out=gradient[:-1]))

    def of_one(image: Image, rise: Floats) -> Floats:
        """The slope over the distance. The vertical slope is left in ``rise``."""
        np.subtract(image.sense * sources[-1] + image.shift, targets[-1], out=rise)
        values = rise * rise
        values += across
        if not image.is_distant:
            values[values < _COINCIDENT] = np.inf
        if dimension == 3:
            values *= np.sqrt(values)
        rise *= np.divide(image.weight / (2 * (dimension - 1) * pi), values, out=values)
        return values

    factors, vertical = of_one(images[0], gradient[-1]), np.empty_like(across)
    for image in images[1:]:
        factors += of_one(image, vertical)
        gradient[-1] += vertical
    gradient[:-1] *= factors
    return gradient


def fields_on_planes(sources: Floats, targets: Floats, normals: Floats) -> tuple[Floats, Floats]:
    """Both (targets, pairs): the sum of the unbounded kernel over some sources, and its slope along ``normals``.

    The points are (axes, points, pairs). The targets of a pair lie in a plane that has its normal, (axes, pairs).
    """
    offsets = sources[:, :, None] - targets[:, None]
    squares, heights = _squared_norms(offsets), np.einsum("asp,ap->sp", offsets[:, :, 0], normals)
    coincident = squares < _COINCIDENT
    squares[coincident] = np.inf
    if len(sources) == 3:
        values = 1 / np.sqrt(squares)
        return values.sum(axis=0) / (4 * pi), np.einsum("sp,stp->tp", heights / (4 * pi), values / squares)
    values = np.log(np.where(coincident, 1.0, squares))
    return values.sum(axis=0) / (-4 * pi), np.einsum("sp,stp->tp", heights / (2 * pi), 1 / squares)


def _squared_norms(vectors: Floats) -> Floats:
    return np.einsum("a...,a...->...", vectors, vectors)
