"""The short account of a run that the terminal shows."""

import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from aster_lite.output.listings import columns, matrix_listing, row_names, titled_table_listing
from aster_lite.output.overview import overview
from aster_lite.output.record import ModeSummary, Record
from aster_lite.output.verdicts import NO_LEGEND, Verdict, spell

SHOWN = 12  # of each kind of thing; MESSAGE has them all


def summary(record: Record, message: Path) -> str:
    return "\n".join([*findings(record), f"{record.diagnostic}: see {message}"])


def findings(record: Record) -> list[str]:
    lines = [text.rstrip("\n") for text in record.printed]
    lines += [_frequencies(name, modes) for name, modes in list(record.modes.items())[-SHOWN:]]
    for panel in list(overview(record, SHOWN))[-SHOWN:]:
        lines += [f"{panel.title}:", columns(panel.rows, "  ")]
    for name, matrix in list(record.matrices.items())[-SHOWN:]:
        lines += [
            f"{name}: added {matrix.quantity}",
            matrix_listing(matrix.values.toarray(), row_names(matrix.space, {})),
        ]
    titled = [f"{name}: {titled_table_listing(table, SHOWN)}" for name, table in record.tables.items() if table.title]
    lines += titled[-SHOWN:]
    failed = [verdict for verdict in record.verdicts if not verdict.passed]
    if shown := record.verdicts if len(record.verdicts) <= SHOWN else failed[:SHOWN]:
        lines.append(verdict_table(shown))
    lines += alarm_lines(record)
    if departures := dict.fromkeys(found.identifier for found in record.departures):
        lines.append(f"Some numbers differ on purpose from Code_Aster's: {', '.join(departures)}.")
    if record.verdicts:
        skipped = sum(verdict.skipped for verdict in record.verdicts)
        counts = f"{len(record.verdicts) - len(failed) - skipped} passed, {len(failed)} failed"
        lines.append(f"Checks: {counts}, {skipped} skipped." if skipped else f"Checks: {counts}.")
    return lines


def print_start(record: Record, lines: Sequence[str], heading: int = 1) -> None:
    """MESSAGE gets all the ``lines`` of a table, and the terminal those of its ``heading`` and its first rows."""
    record.print("\n".join(lines[: heading + SHOWN]))
    if rest := lines[heading + SHOWN :]:
        record.note("\n".join(rest))


def _frequencies(name: str, modes: ModeSummary) -> str:
    words = [
        f"{frequency:.6g}" + (f" (damping {ratio:.3g})" if ratio else "")
        for frequency, ratio in zip(modes.frequencies[:SHOWN], modes.damping, strict=False)
    ]
    if (count := len(modes.frequencies)) > SHOWN:
        words.append("...")
    text = f"{name}: {count} {'mode' if count == 1 else 'modes'}, in Hz: {', '.join(words)}"
    return textwrap.fill(text, 100, subsequent_indent="  ")


def verdict_table(verdicts: Sequence[Verdict]) -> str:
    rows = [
        [
            verdict.word,
            str(verdict.location.line),
            verdict.subject if verdict.legend == NO_LEGEND else verdict.legend,
            spell(verdict.computed, 8),
            spell(verdict.expected, 8),
            verdict.amount(verdict.error, 2),
            verdict.amount(verdict.tolerance, 4),
            verdict.source,
        ]
        for verdict in verdicts
    ]
    return columns([["", "line", "quantity", "computed", "expected", "error", "allowed", "source"], *rows])


def alarm_lines(record: Record) -> Iterator[str]:
    """The first alarm of each identifier, with how many more there are."""
    raised = [alarm for alarm in record.alarms if not alarm.ignored]
    for identifier in dict.fromkeys(alarm.identifier for alarm in raised):
        first, *others = (alarm for alarm in raised if alarm.identifier == identifier)
        more = f" ({len(others)} more like it)" if others else ""
        text = f"{first.location}: alarm {identifier}: {first.text}{more}"
        yield textwrap.fill(text, 110, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)
