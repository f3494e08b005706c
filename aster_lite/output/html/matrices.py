"""Added matrices as heat maps."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from aster_lite.arrays import Floats, ratio
from aster_lite.dynamics.reduction.projection import ModalSpace, ShapeSpace
from aster_lite.model.matrices import Matrix
from aster_lite.output.html.charts import Chart, axis, figure, literal, rounded
from aster_lite.output.listings import row_names

MOST_ROWS = 150
MOST_WRITTEN = 8  # rows, for the terms to be written in their squares
MOST_TICKS = 14
SMALL = 4  # rows, for three maps to fit side by side
UNITS = {"mass": "kg", "damping": "N s/m", "stiffness": "N/m"}
SCALE = ["#5b97d0", "#a5c7e4", "#f7f6f2", "#f2b797", "#dd7458"]  # pale enough to be written on


def heat_map(name: str, matrix: Matrix, values: Mapping[str, Any]) -> Chart:
    size = matrix.space.size
    terms = matrix.values[:MOST_ROWS, :MOST_ROWS].toarray()
    labels = [literal(label) for label in row_names(matrix.space, values)[:MOST_ROWS]]
    places, limit = list(range(1, len(terms) + 1)), float(np.abs(terms).max()) or 1.0
    trace: dict[str, Any] = {
        "type": "heatmap",
        "x": places,
        "y": places,
        "z": rounded(terms),
        "zmin": -limit,
        "zmax": limit,
        "colorscale": [[k / (len(SCALE) - 1), colour] for k, colour in enumerate(SCALE)],
        "colorbar": {"thickness": 10, "outlinewidth": 0, "exponentformat": "power"},
        "showscale": size > 1,
        "hovertemplate": "row %{y}, column %{x}: %{z:.6g}<extra></extra>",
    }
    if size <= MOST_WRITTEN:
        texts = _written(terms, _scales(terms, matrix.quantity), 5 if size <= 3 else 4 if size <= 6 else 3)
        font = {"size": 13 if size <= 2 else 11 if size <= 5 else 10 if size == 6 else 9, "color": "#14191f"}
        trace |= {"text": texts, "texttemplate": "%{text}", "textfont": font, "xgap": 2, "ygap": 2}
    every = -(-len(terms) // MOST_TICKS)
    ticks = {"tickvals": places[::every], "ticktext": labels[::every], "ticks": "", "constrain": "domain"}
    brief = (places if isinstance(matrix.space, ModalSpace) else labels)[::every]
    bare = ticks | {"showgrid": False, "showline": False, "zeroline": False}
    layout = {
        "xaxis": axis("Motion", constraintoward="right" if size > 1 else "left", **bare | {"ticktext": brief}),
        "yaxis": axis("Force", autorange="reversed", scaleanchor="x", **bare),
        "margin": {"l": 40, "r": 10, "t": 10, "b": 40},
    }
    note = f"Only the first {MOST_ROWS} of {size} rows and columns are drawn. The JSON report has them all."
    title = f"added {matrix.quantity} (in the deck's units: {UNITS[matrix.quantity]} in SI)"
    height = 170 if size == 1 else 270 if size <= SMALL else 400
    return Chart(name, title, figure(_layers(trace, terms, matrix), height, **layout), note if size > MOST_ROWS else "")


def _layers(trace: dict[str, Any], terms: Floats, matrix: Matrix) -> list[dict[str, Any]]:
    """No one scale of colours suits masses and moments of inertia: their terms go, clear, over a map of ratios."""
    if not (matrix.quantity == "mass" and isinstance(matrix.space, ShapeSpace) and matrix.space.labels):
        return [trace]
    clear = {"colorscale": [[0, "rgba(0,0,0,0)"], [1, "rgba(0,0,0,0)"]], "showscale": False, "zorder": 1}
    ratios = {"z": rounded(ratio(terms, _scales(terms, "mass")), 2), "zmin": -1, "zmax": 1, "showscale": False}
    return [trace | clear, trace | ratios | {"texttemplate": "", "hovertemplate": "", "hoverinfo": "skip"}]


def _scales(terms: Floats, quantity: str) -> Floats:
    """For each term, the root of its two diagonal terms. Those of a flow may be 0: its largest terms stand in."""
    sizes = np.abs(terms)
    rows, columns = (sizes.diagonal(),) * 2 if quantity == "mass" else (sizes.max(axis=1), sizes.max(axis=0))
    return np.sqrt(np.outer(rows, columns))


def _written(terms: Floats, scales: Floats, digits: int) -> list[list[str]]:
    """A term that is nothing beside its scale reads as about zero, and so does round-off."""
    floors = 1e-4 * scales + 1e-14 * np.abs(terms).max()

    def word(term: float, floor: float) -> str:
        if abs(term) < floor:
            return "\N{ALMOST EQUAL TO} 0" if term else "0"
        text = f"{float(f'{term:.{digits}g}'):g}"
        return text.replace("e+0", "e").replace("e-0", "e-").replace("-", "\N{MINUS SIGN}")

    return [list(map(word, row, row_floors)) for row, row_floors in zip(terms, floors, strict=True)]
