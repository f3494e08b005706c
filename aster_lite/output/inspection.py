"""What a MESSAGE file holds, and its summary."""

import textwrap
from collections.abc import Iterator, Sized
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from aster_lite.errors import InputError, listing, suggest
from aster_lite.frozen import frozen
from aster_lite.output.listings import matrix_listing

SLOWEST = 5


@frozen
class Box:
    """An alarm or an error."""

    identifier: str
    text: str


@dataclass
class Entry:
    """One command. Its ``line`` in the deck may be unknown, and it has no ``seconds`` if it never ended."""

    name: str
    result: str
    line: int | None
    seconds: float | None
    text: str
    alarms: list[Box] = field(default_factory=list)
    errors: list[Box] = field(default_factory=list)
    frequencies: list[float] = field(default_factory=list)
    damping: list[float] = field(default_factory=list)
    matrices: dict[str, list[list[float]]] = field(default_factory=dict)  # by "mass", "damping" or "stiffness"
    checks_passed: int = 0
    checks_failed: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        place = f" (line {self.line})" if self.line else ""
        return f"{self.result} = {self.name}{place}" if self.result else self.name + place


@frozen
class Inspection:
    """``outside`` holds what is said before the first command. ``counts`` gives how often each alarm was raised,
    which may be more often than it was printed."""

    diagnostic: str
    ended: bool
    commands: list[Entry]
    outside: list[Entry]
    counts: dict[str, int]

    def of_command(self, name: str) -> "Inspection":
        if not (chosen := [entry for entry in self.commands if entry.name == name]):
            known = list(dict.fromkeys(entry.name for entry in self.commands))
            raise InputError(f"this run never calls {name}", suggest(name, known, "commands that it calls"))
        return replace(self, commands=chosen, outside=[], counts={})

    @property
    def _entries(self) -> list[Entry]:
        return self.outside + self.commands

    def _count(self, identifier: str, printed: Sized) -> int:
        return max(self.counts.get(identifier, 0), len(printed))

    def _alarms(self) -> dict[str, list[tuple[Entry, Box]]]:
        groups: dict[str, list[tuple[Entry, Box]]] = {}
        for entry in self._entries:
            for box in entry.alarms:
                groups.setdefault(box.identifier, []).append((entry, box))
        return groups

    def _slowest(self) -> list[Entry]:
        return sorted((entry for entry in self.commands if entry.seconds), key=lambda e: -(e.seconds or 0))[:SLOWEST]

    def contents(self, alarms_only: bool = False) -> dict[str, Any]:
        """As JSON holds it."""
        entries = self._entries
        found: dict[str, Any] = {
            "diagnostic": self.diagnostic,
            "ended": self.ended,
            "errors": [{"line": entry.line, **asdict(box)} for entry in entries for box in entry.errors],
            "alarms": [
                {
                    "identifier": identifier,
                    "count": self._count(identifier, group),
                    "lines": [entry.line for entry, _ in group],
                    "texts": [box.text for _, box in group],
                }
                for identifier, group in self._alarms().items()
            ],
        }
        if alarms_only:
            return found
        shown = ("name", "result", "line", "seconds", "frequencies", "damping", "matrices")
        return found | {
            "checks_passed": sum(entry.checks_passed for entry in entries),
            "checks_failed": [text for entry in entries for text in entry.checks_failed],
            "commands": [{key: getattr(entry, key) for key in shown} for entry in self.commands],
            "slowest": [
                {"name": entry.name, "line": entry.line, "seconds": entry.seconds} for entry in self._slowest()
            ],
        }

    def alarm_lines(self, in_full: bool) -> Iterator[str]:
        for entry in self._entries:
            yield from (f"Error {box.identifier}: {box.text}" for box in entry.errors)
        for identifier, group in self._alarms().items():
            count = self._count(identifier, group)
            lines = listing(dict.fromkeys(entry.line for entry, _ in group if entry.line))
            place = f", at line {lines}" if lines else ""
            yield f"Alarm {identifier}, {count} {'times' if count > 1 else 'time'}{place}:"
            yield from (_indented(box.text) for _, box in (group if in_full else group[:1]))

    def summary(self) -> str:
        entries = self._entries
        lines = [f"Diagnostic: {self.diagnostic}, after {len(self.commands)} commands"]
        if not self.ended:
            last = self.commands[-1] if self.commands else None
            lines.append(
                "The file stops short" + (f", {'in' if last.seconds is None else 'after'} {last}." if last else ".")
            )
        lines += self.alarm_lines(in_full=False)
        failed = [f"  {entry}: {text}" for entry in entries for text in entry.checks_failed]
        lines += [f"Checks: {sum(entry.checks_passed for entry in entries)} passed, {len(failed)} failed", *failed]
        for entry in self.commands:
            if entry.frequencies:
                lines += [f"{entry}, in Hz:", _indented(", ".join(f"{hertz:g}" for hertz in entry.frequencies))]
            for quantity, values in entry.matrices.items():
                lines += [f"{entry}, added {quantity}:", matrix_listing(np.array(values))]
        return "\n".join([*lines, "Slowest:", *(f"  {entry.seconds:8.2f} s  {entry}" for entry in self._slowest())])


def _indented(text: str) -> str:
    return textwrap.fill(text, 110, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
