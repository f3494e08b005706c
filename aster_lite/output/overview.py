"""What an engineer checks first: the fluids, the mass that each wet mode moves, and the loads on the base."""

from collections.abc import Iterator

import numpy as np

from aster_lite.frozen import frozen
from aster_lite.output.error_tables import advice, error_rows
from aster_lite.output.listings import columns
from aster_lite.output.record import BaseLoads, ModeSummary, Record, TankCheck

LOADS = ("shear", "vertical force", "overturning moment", "moment with the floor", "vertical with the floor")


@frozen
class Panel:
    """A small table of words, whose first row holds its headings."""

    title: str
    rows: list[list[str]]

    def __str__(self) -> str:
        return f"{self.title}:\n{columns(self.rows, '  ')}"


def overview(record: Record, most_rows: int) -> Iterator[Panel]:
    if record.fluids:
        rows = [[str(line or "-"), *(f"{value:.6g}" for value in vars(each).values())] for line, each in record.fluids]
        yield Panel("Fluids", [["line", "wetted area", "volume", "mass"], *rows[-most_rows:]])
    for name, modes in record.modes.items():
        if modes.is_coupled and modes.effective_masses is not None:
            yield _effective_masses(name, modes, most_rows)
    for name, factors in record.critical_factors.items():
        least = np.sort(np.argsort(np.abs(factors))[:most_rows])
        rows = [[str(step + 1), f"{factors[step]:.6g}"] for step in least]
        yield Panel(f"Critical loads of {name}", [["mode", "factor on the load"], *rows])
    for name, modes in record.modes.items():
        if modes.errors:
            rows = error_rows("mode", modes.ranks, modes.errors, most_rows)
            yield Panel(f"Estimated errors of {name} ({advice(modes.errors, record.worded)})", rows)
    if judged := {name: matrix.errors for name, matrix in record.matrices.items() if matrix.errors}:
        rows = [[name, f"{errors.worst:.2%}", advice(errors, record.worded)] for name, errors in judged.items()]
        yield Panel("Estimated errors of the added masses", [["matrix", "worst term", ""], *rows[-most_rows:]])
    for line, base in record.base_loads[-most_rows:]:
        yield base_panel(line, base)
    for line, tank in record.tanks[-most_rows:]:
        yield from tank_panels(line, tank)


def base_panel(line: int, base: BaseLoads) -> Panel:
    headings = ["direction", *LOADS[: base.peaks.shape[1]]]
    rows = [[name, *(f"{value:.6g}" for value in row)] for name, row in zip(base.directions, base.peaks, strict=True)]
    point = ", ".join(f"{value:.6g}" for value in base.centre)
    return Panel(f"Peak loads on the base, about ({point}), at line {line}", [headings, *rows])


def tank_panels(line: int, tank: TankCheck) -> Iterator[Panel]:
    peaks, point = tank.peaks, ", ".join(f"{value:.6g}" for value in tank.peaks.centre)
    if np.isfinite(peaks.loads).all():
        rows = [["direction", "part", *LOADS]]
        for case, loads in zip(tank.cases, peaks.loads, strict=True):
            rows += [[case, part, *(f"{v:.6g}" for v in row)] for part, row in zip(peaks.parts, loads, strict=True)]
        yield Panel(f"Peak loads on the base, about ({point}), at line {line}", rows)
    rows = [["compartment", "highest wave", "freeboard"]]
    for index, (wave, freeboard) in enumerate(zip(peaks.waves.max(axis=0), peaks.freeboards, strict=True), 1):
        rows.append([str(index), f"{wave:.6g}", "unknown" if np.isnan(freeboard) else f"{freeboard:.6g}"])
    yield Panel(f"Waves, at line {line}", rows)


def _effective_masses(name: str, modes: ModeSummary, most_rows: int) -> Panel:
    """The first modes or, if there are many, those that move the most."""
    masses, fractions = modes.effective_masses, modes.mass_fractions
    assert masses is not None
    masses = masses if fractions is None else np.where(fractions > 1e-6, masses, 0.0)
    shown = np.sort(np.argsort(-masses.max(axis=1), kind="stable")[:most_rows])
    rows = [["mode", "Hz", "along x", "along y", "along z", ""]]
    for step in shown:
        remark = modes.kinds[step].replace("structure", "") if modes.converged[step] else "Ritz vector"
        rows.append(
            [str(modes.ranks[step]), f"{modes.frequencies[step]:.6g}", *(f"{m:.5g}" for m in masses[step]), remark]
        )
    if fractions is not None:
        rows.append(["all", "", *(f"{share:.1%}" for share in fractions.sum(axis=0)), "of the whole mass"])
    return Panel(f"Effective masses of {name}", rows)
