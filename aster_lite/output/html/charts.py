"""The look of every chart, as figures for plotly.js."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.frozen import frozen
from aster_lite.output.report import plain

INK, FAINT, GRID, DANGER = "#28323f", "#7a8592", "#e9ecf0", "#b3261e"
COLOURS = ["#1f62a8", "#d9822b", "#2e8b6e", "#8a5cb0", "#b5485d", "#3aa3c4", "#8c7a2b", "#5b6773"]
MOST_LINES = len(COLOURS)  # in one chart
FONT = "system-ui, 'Segoe UI', Roboto, 'Liberation Sans', sans-serif"

Trace = dict[str, Any]


@frozen
class Chart:
    """A figure under the ``name`` of a result and a ``title``, with a ``note`` below it."""

    name: str
    title: str
    figure: dict[str, Any]
    note: str = ""


def literal(text: str) -> str:
    """A label that plotly shows as it is, although it reads tags and entities."""
    return html.escape(text, quote=False)


def rounded(values: Floats, digits: int = 6) -> list[Any]:
    """Numbers that are short to write. One that is not finite leaves a gap."""
    return plain(np.char.mod(f"%.{digits}g", np.asarray(values, dtype=float)).astype(float))


def percentages(damping_ratios: Floats) -> Floats:
    """Without the round-off of a ratio that is zero."""
    return 100 * np.where(np.abs(damping_ratios) < 1e-8, 0.0, damping_ratios)


def axis(title: str, **settings: Any) -> dict[str, Any]:
    style = {"gridcolor": GRID, "zerolinecolor": FAINT, "linecolor": FAINT, "ticks": "outside", "tickcolor": FAINT}
    text = {"text": literal(title), "standoff": 10}
    return {"title": text, "automargin": True, "exponentformat": "power", "showline": True, **style, **settings}


def line(name: str, x: Floats, y: Floats, rank: int, **settings: Any) -> Trace:
    """The curve of that ``rank`` in its chart."""
    style = {"color": COLOURS[rank], "width": 1.7}
    points = {"x": rounded(x, 9), "y": rounded(y), "mode": "lines+markers" if len(x) <= 30 else "lines"}
    return {"name": literal(name), "legendgroup": str(rank), "line": style, **points, **settings}


def figure(traces: Sequence[Trace], height: int, **layout: Any) -> dict[str, Any]:
    style = {
        "height": height,
        "font": {"family": FONT, "size": 12, "color": INK},
        "margin": {"l": 64, "r": 16, "t": 26, "b": 48},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "hoverlabel": {"namelength": -1},
    }
    return {"data": list(traces), "layout": style | layout}


def two_storeys(abscissa: dict[str, Any], upper: dict[str, Any], lower: dict[str, Any], split: float) -> dict[str, Any]:
    """The axes of two plots over one abscissa. The traces of the lower one have ``yaxis="y2"``."""
    return {
        "xaxis": abscissa | {"anchor": "y2"},
        "yaxis": upper | {"domain": [split + 0.04, 1]},
        "yaxis2": lower | {"domain": [0, split - 0.04]},
    }
