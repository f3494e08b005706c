"""Frequency and damping against the speed of a flow."""

from typing import Any

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.fluid.stability.root_locus import LossTable, Stability
from aster_lite.output.html.charts import DANGER, MOST_LINES, Chart, axis, figure, line, percentages, two_storeys

LABEL_GAP = 0.02  # of the range of speeds: closer labels would cover each other


def sweep_chart(name: str, table: LossTable) -> Chart:
    """The modes that lose their stability are drawn first, then the lowest of the others."""
    stability = table.stability
    speeds, count = stability.speeds, stability.roots.shape[1]
    modes = sorted(list(dict.fromkeys([*(loss.mode for loss in stability.losses), *range(count)]))[:MOST_LINES])
    damping = percentages(stability.damping_ratios)
    traces = []
    for rank, mode in enumerate(modes):
        traces.append(line(f"mode {mode + 1}", speeds, stability.frequencies[:, mode], rank))
        traces.append(line(f"mode {mode + 1}", speeds, damping[:, mode], rank, yaxis="y2", showlegend=False))
    highest = float(stability.frequencies[:, modes].max()) or 1.0
    axes = two_storeys(
        axis("Flow speed (SI: m/s)", range=[0, float(speeds[-1])]),
        axis("Frequency (Hz)", range=[-0.03 * highest, 1.1 * highest]),
        axis("Damping ratio (%)", **_damping_range(damping[:, modes])),
        0.5,
    )
    note = "Shaded speeds are unstable. A mode that diverges has no frequency, and a damping of \N{MINUS SIGN}100 %."
    if len(modes) < count:
        note += f" {len(modes)} of the {count} modes are drawn."
    marks = {"shapes": _zones(stability), "annotations": _labels(stability)}
    return Chart(name, table.title, figure(traces, 480, **marks, **axes), note)


def _damping_range(damping: Floats) -> dict[str, Any]:
    """Room for zero and for the modes that swing. A divergence may run off the chart rather than flatten them."""
    swinging = damping[np.abs(damping) < 99.999]
    if np.abs(swinging).max(initial=0) < 0.01:
        return {"rangemode": "tozero"}
    low, high = float(swinging.min(initial=0)), float(swinging.max(initial=0))
    return {"range": [low - 0.15 * (high - low), high + 0.08 * (high - low)]}


def _zones(stability: Stability) -> list[dict[str, Any]]:
    """A tint on the unstable speeds, and a line at each critical one."""
    edges = [0.0, *(speed for stable in stability.stable_ranges for speed in stable), float(stability.speeds[-1])]
    upright = {"yref": "paper", "y0": 0, "y1": 1}
    tint = upright | {"type": "rect", "fillcolor": DANGER, "opacity": 0.05, "line": {"width": 0}}
    dashed = upright | {"type": "line", "line": {"color": DANGER, "width": 1, "dash": "dash"}}
    zones = [tint | {"x0": low, "x1": high} for low, high in zip(edges[::2], edges[1::2], strict=True) if high > low]
    return zones + [dashed | {"x0": loss.speed, "x1": loss.speed} for loss in stability.losses]


def _labels(stability: Stability) -> list[dict[str, Any]]:
    style = {"xanchor": "left", "y": 0.56, "yref": "paper", "yanchor": "bottom", "textangle": -90, "showarrow": False}
    labels, last = [], -np.inf
    for loss in stability.losses:
        if loss.speed - last > LABEL_GAP * stability.speeds[-1]:
            text, last = f"{'flutter' if loss.flutter else 'divergence'} at {loss.speed:.4g}", loss.speed
            labels.append(style | {"x": loss.speed, "text": text, "font": {"color": DANGER}, "bgcolor": "#fbf4f4"})
    return labels
