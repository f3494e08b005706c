"""Sharing array work between the cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar, copy_context
from functools import cache
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")
R = TypeVar("R")

ALLOCATOR_BYTES = 30_000_000

_is_sharing: ContextVar[bool] = ContextVar("is_sharing", default=False)


def reuse_freed_memory() -> None:
    """Once it has freed a block this large, glibc keeps the memory of smaller ones instead of faulting it in anew."""
    np.empty(ALLOCATOR_BYTES, np.uint8)


def core_count() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def free_cores() -> int:
    """The same, or 1 within the work of `in_parallel`, which has taken the others."""
    return 1 if _is_sharing.get() else core_count()


def worker_count() -> int:
    """Beyond this many threads, NumPy's short calls only wait for each other."""
    return min(free_cores(), 8)


def even_slices(count: int, parts: int) -> list[slice]:
    """``count`` items in so many ``parts``, or fewer if some would be empty."""
    parts = max(min(parts, count), 1)
    return [slice(*ends) for ends in pairwise(count * part // parts for part in range(parts + 1))]


def in_parallel(work: Callable[[T], R], items: Sequence[T], workers: int = 0) -> list[R]:
    """``work`` on each item, by this thread and others. If it fails on several, the error is that of the first."""
    workers = min(workers or worker_count(), len(items))
    if workers < 2:
        return [work(item) for item in items]
    waiting = list(enumerate(items))[::-1]
    results: list[Any] = [None] * len(items)
    failures: dict[int, Exception] = {}

    def serve() -> None:
        _is_sharing.set(True)
        while not failures:
            try:
                place, item = waiting.pop()
            except IndexError:
                return
            try:
                results[place] = work(item)
            except Exception as error:
                failures[place] = error

    others = [_pool(os.getpid()).submit(copy_context().run, serve) for _ in range(workers - 1)]
    try:
        copy_context().run(serve)
    finally:
        waiting.clear()
        for other in others:
            if not other.cancel():
                other.result()
    if failures:
        raise failures[min(failures)]
    return results


def side_by_side(first: Callable[[], T], second: Callable[[], R]) -> tuple[T, R]:
    """The results of two independent jobs."""
    results: list[Any] = in_parallel(lambda job: job(), [first, second])
    return results[0], results[1]


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """Threads do not survive a fork, so each ``process`` has its own."""
    reuse_freed_memory()
    return ThreadPoolExecutor(max(core_count() - 1, 1))
