"""Charts of functions and of responses."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from aster_lite.arrays import Floats, Indices, Values
from aster_lite.dynamics.responses.response import Response
from aster_lite.functions.functions import Curve, Sheet
from aster_lite.model.numbering import TRANSLATIONS
from aster_lite.output.html.charts import MOST_LINES, Chart, axis, figure, line, two_storeys
from aster_lite.output.html.parts import Part, parts_of

MOST_POINTS = 3000  # of one line
SEARCHED = 2e7  # values restored, at most, to find where a response is largest

TITLES = {
    "INST": "Time (s)",
    "FREQ": "Frequency (Hz)",
    "DEPL": "Displacement (SI: m)",
    "VITE": "Velocity (SI: m/s)",
    "ACCE": "Acceleration (SI: m/s²)",
    "PRES": "Pressure (SI: Pa)",
}
NAMES = {"time": "INST", "frequency": "FREQ", "displacement": "DEPL", "velocity": "VITE", "acceleration": "ACCE"}

Lines = dict[str, tuple[Floats, Values]]


def curve_charts(values: Mapping[str, Any]) -> Iterator[Chart]:
    """The functions that name their quantity, as those taken from a result do, then responses, then other functions.

    Functions of one parameter and one quantity share a chart.
    """
    groups: dict[tuple[str, str, bool], list[tuple[str, Curve]]] = {}
    for name, value in values.items():
        if isinstance(value, Curve) and value.quantity:
            groups.setdefault((value.parameters[0], value.quantity, value.is_complex), []).append((name, value))
    for (parameter, quantity, _), group in groups.items():
        for start in range(0, len(group), MOST_LINES):
            lines = {name: (curve.abscissae, curve.values) for name, curve in group[start : start + MOST_LINES]}
            yield _chart(", ".join(lines), "", parameter, quantity, lines)
    for name, value in values.items():
        if isinstance(value, Response) and value.fields and len(value) > 1:
            yield from _response_chart(name, value)
        elif isinstance(value, Sheet):
            curves = zip(value.levels[:MOST_LINES], value.curves, strict=False)
            lines = {f"{value.parameters[0]} = {at:g}": (curve.abscissae, curve.values) for at, curve in curves}
            title = f"the first {MOST_LINES} of {len(value.levels)} curves" if len(value.levels) > MOST_LINES else ""
            yield _chart(name, title, value.parameters[1], value.quantity, lines, value.curves[0])
    for name, value in values.items():
        if isinstance(value, Curve) and not value.quantity and value.parameters[0] in ("INST", "FREQ"):
            yield _chart(name, "", value.parameters[0], "", {name: (value.abscissae, value.values)}, value)


def _response_chart(name: str, response: Response) -> Iterator[Chart]:
    """Along each axis, the motion of the node that moves most."""
    quantity, motion = next(iter(response.fields.items()))
    parts = parts_of(motion)
    steps = _telling_steps(motion.values, sum(part.numbering.size for part in parts))
    peaks = [_peaks(part, steps) for part in parts]
    sizes = np.array([size for size, _ in peaks])
    lines = {}
    for along in np.flatnonzero(sizes.max(axis=0) > 1e-6 * sizes.max()):
        best = sizes[:, along].argmax()
        part, node = parts[best], peaks[best][1][along]
        owner = f" of {part.name}" if part.name else ""
        label = f"{TRANSLATIONS[along]} at {part.numbering.mesh.node_names[node]}{owner}"
        lines[label] = response.abscissae, part.history(node)[along]
    if lines:
        parameter = NAMES[response.abscissa]
        yield _chart(name, "at the nodes that move most", parameter, NAMES.get(quantity, quantity), lines)


def _telling_steps(values: Floats, unknowns: int) -> Indices:
    """Every step or, if that is too much to restore, those with the largest ``values``."""
    return np.argsort(-np.abs(values).max(axis=0))[: max(int(SEARCHED / unknowns / 6), 4)]


def _peaks(part: Part, steps: Indices) -> tuple[Floats, Indices]:
    """Along each axis: the largest motion, and its node."""
    nodes = np.unique(part.numbering.owners[0])
    sizes = np.abs(part.motions(nodes, steps)[:, :3]).max(axis=2)
    return sizes.max(axis=0), nodes[sizes.argmax(axis=0)]


def _chart(name: str, title: str, parameter: str, quantity: str, lines: Lines, read_as: Curve | None = None) -> Chart:
    """A complex curve shows its modulus over its phase. Axes are logarithmic where ``read_as`` is."""
    traces, thinned = [], False
    is_complex = any(np.iscomplexobj(y) for _, y in lines.values())
    for rank, (label, (x, y)) in enumerate(lines.items()):
        kept = extremes(np.abs(y) if is_complex else y)
        kept = kept[np.argsort(x[kept], kind="stable")]
        thinned |= len(kept) < len(x)
        traces.append(line(label, x[kept], np.abs(y[kept]) if is_complex else y[kept], rank))
        if is_complex:
            traces.append(line(label, x[kept], np.angle(y[kept], deg=True), rank, yaxis="y2", showlegend=False))
    rules = read_as and read_as.interpolation
    log_x = bool(rules and rules.log_abscissa) and all((x > 0).all() for x, _ in lines.values())
    log_y = is_complex or bool(rules and rules.log_value)
    log_y = log_y and all((np.abs(y) if is_complex else y).min() > 0 for _, y in lines.values())
    across = axis(TITLES.get(parameter, parameter), zeroline=False, **_scale(log_x))
    measure = TITLES.get(quantity, quantity)
    if parameter == "FREQ" and not is_complex and quantity in TITLES:  # a spectrum may have been divided by g
        measure = measure.partition(" (")[0]
    upward = axis(measure, **_scale(log_y))
    axes = {"xaxis": across, "yaxis": upward}
    if is_complex:
        axes = two_storeys(across, upward, axis("Phase (°)", range=[-195, 195], dtick=180), 0.3)
    note = "Points are thinned to keep the page small. Every peak keeps its height." if thinned else ""
    return Chart(
        name, title, figure(traces, 380 if is_complex else 300, showlegend=list(lines) != [name], **axes), note
    )


def _scale(logarithmic: bool) -> dict[str, Any]:
    return {"type": "log", "tickformat": "~g"} if logarithmic else {}


def extremes(values: Floats) -> Indices:
    """The places of about MOST_POINTS ``values`` at most: both ends, and the least and the greatest of each stretch."""
    if len(values) <= MOST_POINTS:
        return np.arange(len(values))
    length = -(-2 * len(values) // MOST_POINTS)
    stretches = np.pad(values, (0, -len(values) % length), mode="edge").reshape(-1, length)
    places = length * np.arange(len(stretches)) + np.stack([stretches.argmin(axis=1), stretches.argmax(axis=1)])
    return np.union1d(places, [0, len(values) - 1])
