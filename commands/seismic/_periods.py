"""A spectrum that was copied from a design code with its periods in place of frequencies."""

from aster_lite.functions.functions import Curve, Function, Sheet
from aster_lite.journal import alarm

LONGEST_PERIOD = 20.0  # s. In Hz, a spectrum goes on to its rigid range
LAST_CORNER = 1.0  # s: the plateau of a design spectrum starts before


def review_periods(function: Function) -> None:
    """Against the period, an acceleration peaks early and ends far below its start. Against frequency it ends above."""
    curve = function.curves[0] if isinstance(function, Sheet) else function
    if not isinstance(curve, Curve) or curve.is_complex or function.parameters[-1] != "FREQ":
        return
    grid, values = curve.abscissae, curve.values
    if grid[-1] <= LONGEST_PERIOD and grid[values.argmax()] < LAST_CORNER and values[-1] < values[0] / 2:
        alarm(
            "SPECTRUM_IN_PERIODS",
            f"The table of {function.title} peaks at FREQ = {grid[values.argmax()]:g}, and falls until it ends at "
            f"{grid[-1]:g}, as a spectrum does against the period. Its abscissae are read in Hz: give 1 / T, in rising "
            "order.",
        )
