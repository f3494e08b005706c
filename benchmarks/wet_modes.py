"""Dry and wet modes of shells and solids: against the last release, and one route against another."""

from functools import cache
from pathlib import Path

import numpy as np

from benchmarks import inputs
from benchmarks.harness import Bench, Figure, Row, Timing, prepared, report, study_of

BOX_CELLS = (44, 36, 40)


def gap(folder: Path, other: Path, stem: str, *names: str) -> float:
    """The largest relative difference between the frequencies of two runs."""
    found = [np.concatenate([report(f, stem)["modes"][name]["frequencies"] for name in names]) for f in (folder, other)]
    return float(np.abs(found[0] / found[1] - 1).max())


def against(ours: Timing, release: Timing, time: float, memory: float, difference: float) -> list[Figure]:
    return [
        Figure("time ratio to the release", ours.seconds / release.seconds, time),
        Figure("memory ratio to the release", ours.gigabytes / release.gigabytes, memory),
        Figure("difference from the release", difference, 1e-8),
    ]


@cache
def _box(bench: Bench) -> tuple[Path, Timing, Timing]:
    folder = prepared("box", inputs.write_box, BOX_CELLS)
    return folder, *bench.beside_release(folder, study_of("box", "mesh.mail"), repeats=3)


def box(bench: Bench) -> Row:
    folder, ours, release = _box(bench)
    difference = gap(folder, folder / "release", "box", "dry", "wet")
    return Row(ours, f"Release 0.1.0: {release}", against(ours, release, 0.55, 0.9, difference))


def box_direct(bench: Bench) -> Row:
    """The two routes differ by what the 40 dry modes leave out."""
    folder, on_modes, _ = _box(bench)
    ours = bench.ours(folder / "direct", [*study_of("box", "../mesh.mail"), "--set", "direct=True"], repeats=3)
    figures = [
        Figure("time ratio", ours.seconds / on_modes.seconds, 1),
        Figure("difference", gap(folder / "direct", folder, "box", "wet"), 0.01),
    ]
    return Row(ours, f"`box`: {on_modes}", figures)


def box10(bench: Bench) -> Row:
    (coarse, small, _), folder = _box(bench), prepared("box10", inputs.write_box, (104, 84, 94))
    large = bench.ours(folder, study_of("box", "mesh.mail"))
    figures = [
        Figure("time ratio", large.seconds / small.seconds, 14),
        Figure("memory ratio", large.gigabytes / small.gigabytes, 11),
        Figure("difference", gap(folder, coarse, "box", "wet"), 0.01),
    ]
    return Row(large, f"`box`: {small}", figures)


def bottom(bench: Bench) -> Row:
    folder, study = prepared("bottom", inputs.write_lesson_tank, 168), study_of("bottom", "../mesh.med")
    panelled = bench.ours(folder / "panels", study)
    ours = bench.ours(folder / "level", [*study, "--set", "has_bottom=True"])
    figures = [
        Figure("time ratio", ours.seconds / panelled.seconds, 2),
        Figure("difference", gap(folder / "level", folder / "panels", "bottom", "wet"), 0.002),
    ]
    return Row(ours, f"With a floor of panels: {panelled}", figures)


@cache
def _tank(bench: Bench) -> tuple[Path, Timing]:
    folder = prepared("tank", inputs.write_tank)
    return folder, bench.ours(folder, study_of("tank"))


def tank(bench: Bench) -> Row:
    folder, ours = _tank(bench)
    release = bench.release(folder, study_of("tank"))
    difference = gap(folder, folder / "release", "tank", "dry", "wet")
    return Row(ours, f"Release 0.1.0: {release}", against(ours, release, 0.9, 1, difference))


def resume(bench: Bench) -> Row:
    folder, computed = _tank(bench)
    bench.ours(folder / "saved", [*study_of("tank", "../mesh.med"), "--save", "tank.h5"])
    ours = bench.ours(folder / "saved", [study_of("resume")[0], "--resume", "tank.h5"], repeats=2)
    return Row(ours, f"`tank`: {computed}", [Figure("time ratio", ours.seconds / computed.seconds, 0.2)])
