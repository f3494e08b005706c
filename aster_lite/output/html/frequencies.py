"""Dry against wet frequencies, and the frequencies of the other modes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from aster_lite.arrays import Indices
from aster_lite.dynamics.modal.modes import RIGID_FREQUENCY, Modes
from aster_lite.fluid.modes.pairing import origins
from aster_lite.frozen import frozen
from aster_lite.output.html.charts import COLOURS, FAINT, Chart, Trace, axis, figure, percentages, rounded
from aster_lite.output.record import ModeSummary

MOST_CHARTS = 8


@frozen
class Row:
    """One wet mode, at the place ``step`` of ``result``."""

    result: str
    step: int
    rank: int
    wet: float
    damping: float  # a percentage
    dry: float
    dry_ranks: str
    share: float

    @property
    def ratio(self) -> float | None:
        return self.wet / self.dry if self.dry > RIGID_FREQUENCY and self.wet >= 0 else None


@frozen
class Comparison:
    rows: list[Row]
    chart: Chart | None


def compare(values: Mapping[str, Any]) -> list[Comparison]:
    """A chart for each set of wet modes. Lone modes, as a sweep leaves them, share one last table."""
    charted: list[Comparison] = []
    rest: list[Row] = []
    for name, modes in values.items():
        if not (isinstance(modes, Modes) and len(modes) and modes.are_natural and modes.system.is_wet):
            continue
        if not (found := origins(modes)):
            continue
        damping = percentages(modes.parameters["damping_ratio"])
        rows = [
            Row(
                name, k, modes.ranks[k], modes.frequencies[k], damping[k], pair.frequency, _span(pair.ranks), pair.share
            )
            for k, pair in enumerate(found.pairs())
        ]
        if len(rows) > 1 and len(charted) < MOST_CHARTS:
            dry = next((other for other, value in values.items() if value is found.source), "")
            title = f"against {dry or 'the dry modes'}" if found.source else "against the same basis without its fluid"
            charted.append(Comparison(rows, Chart(name, title, _figure(rows))))
        else:
            rest += rows
    return [*charted, Comparison(rest, None)] if rest else charted


def others(recorded: Mapping[str, ModeSummary], comparisons: list[Comparison]) -> dict[str, list[str]]:
    """The frequencies of the modes that are not compared, even of those that the deck has destroyed."""
    compared = {row.result for comparison in comparisons for row in comparison.rows}
    return {
        name: [
            f"{frequency:.6g}" + (f" (damping {damping:.3g} %)" if damping else "")
            for frequency, damping in zip(modes.frequencies, percentages(modes.damping), strict=True)
        ]
        for name, modes in recorded.items()
        if name not in compared
    }


def _span(ranks: Indices) -> str:
    if len(ranks) > 2 and np.all(np.diff(ranks) == 1):
        return f"{ranks[0]}\N{EN DASH}{ranks[-1]}"
    return ", ".join(map(str, ranks))


def _figure(rows: list[Row]) -> dict[str, Any]:
    ranks, dry, wet = np.array([[row.rank, row.dry, row.wet] for row in rows]).T
    size, gaps = 9 if len(rows) <= 30 else 5, np.full(len(rows), np.nan)
    marks: Trace = {"x": rounded(ranks), "mode": "markers", "hovertemplate": "mode %{x}: %{y:.6g} Hz"}
    traces: list[Trace] = [
        {
            "x": rounded(np.repeat(ranks, 3)),
            "y": rounded(np.column_stack([dry, wet, gaps]).ravel()),
            "mode": "lines",
            "line": {"color": "#c3cad3", "width": size / 6},
            "showlegend": False,
            "hoverinfo": "skip",
        },
        marks
        | {"name": "dry", "y": rounded(dry)}
        | {"marker": {"size": size, "color": "white", "line": {"color": FAINT, "width": size / 6}}},
        marks | {"name": "wet", "y": rounded(wet), "marker": {"size": size, "color": COLOURS[0]}},
    ]
    ticks = {"dtick": 1} if np.ptp(ranks) <= 16 else {}
    across = axis("Wet mode", showgrid=False, zeroline=False, range=[ranks.min() - 0.6, ranks.max() + 0.6], **ticks)
    return figure(traces, 280, xaxis=across, yaxis=axis("Frequency (Hz)", rangemode="tozero"))
