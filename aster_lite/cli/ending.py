"""Ending the process without dismantling every module, which takes a fiftieth of the time of a small study."""

import atexit
import os
import sys
from collections.abc import Callable
from contextlib import suppress


def quick_exit() -> Callable[[int], None]:
    """A function that sets the status of such an end. Unless it is called, Python ends as usual.

    Exit handlers run in reverse order, so those that are registered from now on still run.
    """
    statuses: list[int] = []

    @atexit.register
    def leave() -> None:
        if statuses:
            with suppress(OSError):  # Python then reports the output that was lost
                for stream in filter(None, (sys.stdout, sys.stderr)):
                    stream.flush()
                os._exit(statuses[0])

    return statuses.append
