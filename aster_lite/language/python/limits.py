"""What a deck may use up, and the meter that watches it.

Operations that could exceed a limit many times over are checked before they run. The others are checked
on their result, and the meter bounds what they add up to.
"""

import mmap
import sys
from collections.abc import Callable, Iterable, Iterator, MappingView
from contextvars import ContextVar
from math import prod
from pathlib import Path
from time import monotonic, process_time, thread_time
from typing import Any

import numpy as np

from aster_lite.errors import InputError, Location
from aster_lite.language.python.faults import TRUST, as_input_error, blame_host, is_deck_fault, with_remedy

DECK_CHARACTERS = 10_000_000
DECK_TOKENS = 500_000
NAME_CHARACTERS = 200
NESTING = 100  # of brackets, of blocks, and of lists within lists
CALL_DEPTH = 50
STEPS = 5_000_000
COMMAND_STEPS = 20  # what a call of a command or of _F counts for
SECONDS = 10.0
INTEGER_BITS = 10_000
ITEMS = 2_000_000  # of a string, list, tuple, dict, set, range or array
ARRAY_AXES = 8
VALUE_BYTES = 128_000_000  # of one value with all that it holds, shared parts counted each time
TEXT_BYTES = 16_000_000  # the same for a value to be printed
OPERATIONS = 1_000_000_000  # of one call, such as a matrix product
PRINTED_CHARACTERS = 20_000_000
MEMORY_BYTES = 400_000_000

_REVIEW_SECONDS = 0.005
_FASTEST_GROWTH = 2e10  # bytes a second: this much of the growth of the process may be the work of its other threads
_MEMORY_REPORT = Path("/proc/self/statm")
_NUMBER_BYTES = 32
_SIZED = (str, bytes, list, tuple, dict, set, frozenset)
_COLLECTIONS = (list, tuple, set, frozenset, MappingView)
_FLAT = frozenset({int, float, complex, bool, str, bytes, type(None), np.float64, np.int64})


class LimitError(InputError):
    """A deck asks for more than the limits allow."""


class ExhaustedError(LimitError):
    """A deck has used up its steps, time or memory, so that no further statement can run."""


def require(amount: float, limit: float, what: str, location: Location | None = None) -> None:
    """Refuse an ``amount`` of ``what`` above ``limit``."""
    if amount > limit:
        found = f"{amount:,.0f}" if amount < 1e18 else "far too many"
        raise LimitError(f"{found} {what}, where the limit is {limit:,.0f}", f"use fewer or, {TRUST}", location)


def require_items(count: float) -> None:
    require(count, ITEMS, "items in one value")


def require_bits(count: float) -> None:
    require(count, INTEGER_BITS, "bits in one integer")


def extent(shape: Iterable[Any]) -> int:
    """The size of an array, an empty axis counting as one: a sum along it fills the others."""
    return prod(max(1, abs(int(length))) for length in shape)


def checked(value: Any) -> Any:
    """Return a new value if its own size is within the limits."""
    if isinstance(value, int):
        require_bits(value.bit_length())
    elif isinstance(value, range):
        require(max(value.start.bit_length(), value.stop.bit_length()), 63, "bits in the bound of a range")
        require_items(len(value))
    elif isinstance(value, _SIZED):
        require_items(len(value))
    elif isinstance(value, np.ndarray):
        require(value.ndim, ARRAY_AXES, "axes in one array")
        require_items(extent(value.shape))
    return value


def weigh(value: Any, limit: int = VALUE_BYTES) -> int:
    """Bound the bytes that Python would visit to compare, hash, copy or print a value.

    Sixty rounds of ``a = [a, a]`` take no memory, but comparing the result would never end.
    """
    if type(value) in _FLAT:
        return sys.getsizeof(value)
    total = 0
    pending = [(value, 0)]
    while pending:
        item, depth = pending.pop()
        if isinstance(item, BaseException):
            item = item.args
        elif isinstance(item, dict):
            item = [*item, *item.values()]
        if isinstance(item, _COLLECTIONS):
            parts: Any = item
            require(depth, NESTING, "levels of lists within lists")
            total += 4 * _NUMBER_BYTES + sum(map(sys.getsizeof, parts))
            if not _FLAT.issuperset(map(type, parts)):
                pending += [(part, depth + 1) for part in parts if type(part) not in _FLAT]
                step()
        elif isinstance(item, np.ndarray):
            total += _NUMBER_BYTES * extent(item.shape)
        elif isinstance(item, range):
            total += _NUMBER_BYTES * len(item)
        elif depth and isinstance(item, Stream):  # there is no telling what it holds
            raise with_remedy(TypeError("an iterator stands where values are needed"), "put it in list()")
        require(total, limit, "bytes in one value")
    return total


def _resident_bytes() -> int:
    """The memory of this process; its peak where the system tells no more; 0 where it tells nothing."""
    try:
        return int(_MEMORY_REPORT.read_bytes().split()[1]) * mmap.PAGESIZE
    except OSError:
        if sys.platform == "win32":
            return 0
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else 1024 * peak


class Meter:
    """Counts the steps, time and memory of a deck's own code. It stands still while a command runs."""

    def __init__(self) -> None:
        self.steps = 0
        self.call_depth = 0
        self.printed = 0
        self.alarms: set[str] = set()
        self._seconds = 0.0
        self._bytes = 0
        self._last_sample: tuple[float, float, int] | None = None  # our time, that of other threads, and memory
        self._paused_at = monotonic()
        self.next_review = self._paused_at + _REVIEW_SECONDS

    def pause(self) -> None:
        self._paused_at = monotonic()

    def resume(self) -> None:
        away = monotonic() - self._paused_at
        self.next_review += away
        if self._last_sample and away > _REVIEW_SECONDS:
            self._last_sample = (self._last_sample[0], process_time() - thread_time(), _resident_bytes())

    def review(self) -> None:
        """Add up what was used since the last review, and stop the deck if that is too much."""
        now, processor, resident = monotonic(), thread_time(), _resident_bytes()
        others = process_time() - processor
        if self._last_sample:
            # The clock runs on while the machine serves others, and processor time while commands run.
            elapsed = now - self.next_review + _REVIEW_SECONDS
            self._seconds += min(elapsed, processor - self._last_sample[0])
            growth, excused = resident - self._last_sample[2], _FASTEST_GROWTH * (others - self._last_sample[1])
            self._bytes = max(0, self._bytes + min(growth, max(0, growth - int(max(excused, 0)))))
        self._last_sample = (processor, others, resident)
        self.next_review = now + _REVIEW_SECONDS
        for used, limit, unit in (
            (self.steps, STEPS, "steps"),
            (self._seconds, SECONDS, "seconds"),
            (self._bytes, MEMORY_BYTES, "bytes of memory"),
        ):
            if used > limit:
                raise ExhaustedError(
                    f"the deck's own code has passed the limit of {limit:,.0f} {unit}",
                    f"look for a loop that never ends or, {TRUST}",
                )


_meter: ContextVar[Meter | None] = ContextVar("meter", default=None)


def current_meter() -> Meter:
    return _meter.get() or Meter()


def step(count: int = 1) -> None:
    """Count evaluation steps."""
    if meter := _meter.get():
        meter.steps += count
        if meter.steps > STEPS or monotonic() > meter.next_review:
            meter.review()


def run_on(meter: Meter | None, function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function at the expense of ``meter``, or of nobody."""
    outer = _meter.get()
    if outer is meter:
        return function(*arguments)
    if outer:
        outer.pause()
    if meter:
        meter.resume()
    token = _meter.set(meter)
    try:
        return function(*arguments)
    finally:
        _meter.reset(token)
        if meter:
            meter.pause()
        if outer:
            outer.resume()


def ask_host(function: Callable[..., Any], *arguments: Any) -> Any:
    """Run the host's code for a deck, which neither pays for it nor can catch what it raises."""
    try:
        return run_on(None, function, *arguments)
    except Exception as error:
        blame_host(error)
        raise


def enter_deck(meter: Meter | None, function: Callable[..., Any], *arguments: Any) -> Any:
    """Run deck code for the host: metered, and with its faults turned into messages."""
    try:
        return run_on(meter or current_meter(), function, *arguments)
    except Exception as error:
        if is_deck_fault(error):
            raise as_input_error(error) from None
        raise


def call_back(function: Callable[..., Any], *arguments: Any) -> Any:
    """Run deck code that either the deck or the host may have asked for."""
    return function(*arguments) if _meter.get() else enter_deck(None, function, *arguments)


class Stream:
    """An iterator that counts a step for each item: a deck's generators, ``zip``, ``map`` and the like."""

    def __init__(self, items: Iterable[Any]) -> None:
        self._items = iter(items)

    def __iter__(self) -> Iterator[Any]:
        return self

    def __next__(self) -> Any:
        step()
        item = call_back(next, self._items, self)
        if item is self:
            raise StopIteration
        return item

    def __repr__(self) -> str:
        return "<iterator>"
