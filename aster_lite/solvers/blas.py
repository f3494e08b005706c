"""Keeping the threads of BLAS from the cores that our own threads use."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any


@contextmanager
def serial_blas() -> Iterator[None]:
    """Keep BLAS to one thread: its idle workers spin, and take the cores from the sparse kernels."""
    with _thread_pools("scipy.linalg" in sys.modules).limit(limits=1, user_api="blas"):
        yield


@cache
def _thread_pools(with_scipy: bool) -> Any:
    """Those that are loaded. SciPy brings a BLAS of its own."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
