"""Dense work on panels, in pieces that fit the cache and go to all the cores."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import TypeVar

from aster_lite.solvers.blas import serial_blas
from aster_lite.threads import in_parallel, worker_count

T = TypeVar("T")
R = TypeVar("R")

CACHED = 40_000
"""The size of the arrays to work on: they stay in the cache, and outweigh the cost of a call."""


def on_all_cores(work: Callable[[T], R], items: Sequence[T]) -> list[R]:
    """The work is dense algebra, so BLAS leaves the cores to our threads."""
    with serial_blas() if len(items) > 1 else nullcontext():
        return in_parallel(work, items)


def shares(items: Sequence[T]) -> list[Sequence[T]]:
    """``items``, dealt out to the workers."""
    return [items[first :: worker_count()] for first in range(worker_count())]


def slices(stop: int, width: int) -> list[slice]:
    width = max(width, 1)
    return [slice(first, min(first + width, stop)) for first in range(0, stop, width)]
