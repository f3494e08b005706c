"""Everything that a run has to say, gathered as it goes."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.dynamics.modal.buckling import BucklingModes
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.errors import AsterLiteError, Location, as_ours, listing
from aster_lite.frozen import frozen
from aster_lite.model.coupling.accuracy import Errors
from aster_lite.model.coupling.fluid_model import FluidContents
from aster_lite.model.matrices import Matrix
from aster_lite.output.departures import Announcement, Departure
from aster_lite.output.message import Message
from aster_lite.output.verdicts import Verdict, verdict_lines
from aster_lite.results.tables import Table

if TYPE_CHECKING:
    from aster_lite.dynamics.seismic.sloshing import TankPeaks

ALARM_REPEATS = 5


@frozen
class Alarm:
    identifier: str
    text: str
    location: Location
    ignored: bool


@frozen
class ModeSummary:
    """What the outputs keep of a set of modes. They are ``is_coupled`` if their system holds its fluids."""

    ranks: Indices
    frequencies: Floats
    damping: Floats
    kinds: list[str]
    converged: Mask
    effective_masses: Floats | None
    mass_fractions: Floats | None
    is_coupled: bool
    errors: Errors

    @classmethod
    def of(cls, modes: Modes) -> "ModeSummary":
        parameters = modes.parameters
        return cls(
            modes.ranks,
            modes.frequencies,
            parameters["damping_ratio"],
            modes.natures.tolist(),
            modes.converged,
            parameters.get("effective_mass"),
            parameters.get("mass_fraction"),
            modes.system.fluids is not None,
            Errors.among(parameters),
        )


@frozen
class BaseLoads:
    """``peaks`` has a row for each direction: shear, vertical force and overturning moments about ``centre``."""

    directions: list[str]
    centre: Floats
    peaks: Floats


@frozen
class TankCheck:
    """The ``peaks`` of a tank that sloshes, with a name for each of their ``cases``."""

    cases: list[str]
    peaks: "TankPeaks"


@dataclass(eq=False, repr=False)
class Record:
    """The listener of a run. It writes MESSAGE at once, and keeps the rest for the other outputs."""

    message: Message
    location: Location  # of the command that is running, or else the last one
    alarms: list[Alarm] = field(default_factory=list)
    ignored_alarms: set[str] = field(default_factory=set)
    departures: list[Announcement] = field(default_factory=list)
    verdicts: list[Verdict] = field(default_factory=list)
    modes: dict[str, ModeSummary] = field(default_factory=dict)
    critical_factors: dict[str, Floats] = field(default_factory=dict)
    fluids: list[tuple[int, FluidContents]] = field(default_factory=list)  # each with its line in the deck
    base_loads: list[tuple[int, BaseLoads]] = field(default_factory=list)
    tanks: list[tuple[int, TankCheck]] = field(default_factory=list)
    matrices: dict[str, Matrix] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    results_text: list[str] = field(default_factory=list)
    printed: list[str] = field(default_factory=list)
    error: AsterLiteError | None = None
    command_count: int = 0
    glossary: Mapping[str, str] = field(default_factory=dict)
    known_departures: Mapping[str, Departure] = field(default_factory=dict)

    def worded(self, phrase: str) -> str:
        return self.glossary.get(phrase, phrase)

    def fluid(self, location: Location, contents: FluidContents) -> None:
        self.fluids.append((location.line, contents))
        self.note(f"Wetted area {contents.wetted_area:.6g}, volume {contents.volume:.6g}, mass {contents.mass:.6g}.")

    def note(self, text: str) -> None:
        self.message.text(text)

    def print(self, text: str) -> None:
        self.printed.append(text)
        self.message.text(text)

    def alarm(self, identifier: str, text: str, location: Location | None = None) -> None:
        ignored, location = identifier in self.ignored_alarms, location or self.location
        self.alarms.append(Alarm(identifier, text, location, ignored))
        if not ignored and sum(alarm.identifier == identifier for alarm in self.alarms) <= ALARM_REPEATS:
            self.message.box("A", identifier, f"{location}:\n{text}")

    def departure(self, identifier: str, detail: str) -> None:
        text = f"{self.known_departures[identifier]} {detail}".rstrip()
        if (announcement := Announcement(identifier, text, self.location)) not in self.departures:
            self.departures.append(announcement)
            self.note(f"Departure {identifier}: {text}")

    @contextmanager
    def command(self, name: str, location: Location) -> Iterator[None]:
        """Frame the output of one command. A command that fails is left without its closing line."""
        self.command_count += 1
        self.location = location
        number, start, cpu = self.command_count, time.perf_counter(), time.process_time()
        self.message.start_command(location)
        faults: set[str] = set()
        with np.errstate(all="call", under="ignore", call=lambda fault, _: faults.add(fault)):
            yield
        if faults:
            self.alarm(
                "ARITHMETIC_FAULT",
                f"The arithmetic of {name} met a fault ({listing(sorted(faults))}), so some of its values may have no "
                "meaning. Look for flat cells, and for data of an absurd size.",
                location,
            )
        self.message.end_command(number, time.perf_counter() - start, time.process_time() - cpu)

    def fail(self, error: AsterLiteError) -> None:
        """Record why the run stops. The first reason is the one reported."""
        error.location = error.location or self.location
        self.error = self.error or error
        text = str(error).replace(f": {error.message}", f":\n{error.message}", 1)
        with suppress(AsterLiteError):
            self.message.box("F" if error.exit_status == 2 else "S", type(error).__name__, text)

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Record whatever stops the enclosed code, so that the outputs can still be written."""
        try:
            yield
        except (Exception, KeyboardInterrupt) as exception:
            self.fail(as_ours(exception))

    def finish(self) -> None:
        alarms = [(alarm.identifier, alarm.ignored) for alarm in self.alarms]
        self.message.finish(alarms, self.diagnostic, normal=not self.error)
        self.message.close()

    def echo(self, text: str, kind: str) -> None:
        self.message.echo(self.command_count, kind, text)

    def result(self, name: str, value: Any) -> None:
        """Keep a concept for the report, if it is of a kind that the report shows."""
        if isinstance(value, Modes) and value.are_natural:
            self.modes[name] = ModeSummary.of(value)
        elif isinstance(value, BucklingModes):
            self.critical_factors[name] = value.critical_factors
        elif isinstance(value, Matrix) and value.added:
            self.matrices[name] = value
        elif isinstance(value, Table):
            self.tables[name] = value

    def forget(self, name: str) -> None:
        for kept in (self.modes, self.critical_factors, self.matrices, self.tables):
            kept.pop(name, None)

    def start_verdicts(self) -> None:
        """Rule off, in RESULTAT, the verdicts of one command."""
        self.results_text.append("-" * 80 + "\n")

    def judge(self, place: dict[str, str], verdicts: list[Verdict]) -> None:
        self.verdicts += verdicts
        lines = verdict_lines(place, verdicts)
        self.results_text.append(lines + "\n")
        self.message.text(lines)

    @property
    def exit_status(self) -> int:
        if self.error:
            return self.error.exit_status
        return 0 if all(verdict.passed for verdict in self.verdicts) else 1

    @property
    def diagnostic(self) -> str:
        """How the run ended, in the words of Code_Aster's launcher."""
        if self.exit_status:
            return {1: "NOOK_TEST_RESU", 2: "<F>_ERROR", 3: "<S>_ERROR"}[self.exit_status]
        return "<A>_ALARM" if any(not alarm.ignored for alarm in self.alarms) else "OK"
