"""The workloads. Each is a function from a `Bench` to a `Row`, and has a line in `WORKLOADS`."""

import re
import shutil
import sys
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path

import numpy as np

from benchmarks import inputs, wet_modes
from benchmarks.harness import (
    HERE,
    WORK,
    Bench,
    Command,
    Figure,
    Row,
    Timing,
    debian_program,
    prepared,
    python_with,
    report,
    study_of,
)
from benchmarks.sloshing_tank import sloshing
from benchmarks.tube_bundle import bundle

IMPORTS = "import numpy, scipy.sparse.linalg, lark, h5py"


@cache
def _added_mass(bench: Bench, folder: Path, repeats: int = 2) -> tuple[Timing, np.ndarray]:
    timing = bench.ours(folder, study_of("fluid"), repeats)
    return timing, np.array(report(folder, "fluid")["matrices"]["added"])


def _gap(mass: np.ndarray, reference: np.ndarray) -> float:
    return float((np.abs(mass - reference) / np.sqrt(np.outer(reference.diagonal(), reference.diagonal()))).max())


def _against_release(bench: Bench, folder: Path, deck: str, ours: Timing, limit: float) -> tuple[Timing, list[Figure]]:
    """An added mass that we have just computed should take no longer than it did, and be the same."""
    release = bench.release(folder, study_of(deck), repeats=2)
    masses = (np.array(report(each, deck)["matrices"]["added"]) for each in (folder, folder / "release"))
    return release, [
        Figure("time ratio to the release", ours.seconds / release.seconds, 1),
        Figure("difference from the release", _gap(*masses), limit),
    ]


def _against_ngsolve(
    bench: Bench, folder: Path, target: float, methods: Sequence[str] = ("h1amg", "sparsecholesky")
) -> Row:
    """Against the fastest of its ``methods``."""
    ours, mass = _added_mass(bench, folder)
    script = [python_with("ngsolve"), HERE / "peers" / "ngsolve_added_mass.py"]
    timings = {method: bench.peer(folder, method, [*script, method], repeats=2) for method in methods}
    method, peer = min(timings.items(), key=lambda timed: timed[1].seconds)
    reference = np.load(folder / "ngsolve.npy")
    release, against_release = _against_release(bench, folder, "fluid", ours, 1e-8)
    figures = [
        Figure("time ratio", ours.seconds / peer.seconds, target),
        Figure("GB", ours.gigabytes, 1.5),
        Figure("difference", _gap(mass, reference), 1e-6),
        *against_release,
    ]
    return Row(ours, f"NGSolve, `{method}`: {peer}. Release 0.1.0: {release}", figures)


def fluid(bench: Bench) -> Row:
    """NGSolve's direct method is far behind on this mesh."""
    return _against_ngsolve(bench, prepared("fluid", inputs.write_cube, 60), 0.15, ["h1amg"])


def tetra4(bench: Bench) -> Row:
    return _against_ngsolve(bench, prepared("tetra4", inputs.write_tetrahedra, False), 0.33)


def tetra10(bench: Bench) -> Row:
    return _against_ngsolve(bench, prepared("tetra10", inputs.write_tetrahedra, True), 0.33)


def annulus(bench: Bench) -> Row:
    return _against_ngsolve(bench, prepared("annulus", inputs.write_annulus), 0.33)


def fluid10(bench: Bench) -> Row:
    """The patches of the two meshes differ by a row of nodes, but their sum is a piston, of added mass 1000 kg."""
    small, _ = _added_mass(bench, prepared("fluid", inputs.write_cube, 60))
    large, mass = _added_mass(bench, prepared("fluid10", inputs.write_cube, 130), repeats=1)
    figures = [
        Figure("time ratio", large.seconds / small.seconds, 13),
        Figure("memory ratio", large.gigabytes / small.gigabytes, 11),
        Figure("error on a piston", abs(mass.sum() / 1000 - 1), 1e-6),
    ]
    return Row(large, f"`fluid`: {small}", figures)


@cache
def _ellipsoid(bench: Bench, name: str, triangles: int, repeats: int) -> tuple[Path, Timing, np.ndarray]:
    folder = prepared(name, inputs.write_ellipsoid, triangles)
    timing = bench.ours(folder, study_of("open"), repeats)
    return folder, timing, np.array(report(folder, "open")["matrices"]["added"])


def open_water(bench: Bench) -> Row:
    folder, ours, mass = _ellipsoid(bench, "open", 10_000, 2)
    peer = bench.peer(
        folder, "capytaine", [python_with("capytaine"), HERE / "peers" / "capytaine_added_mass.py"], repeats=2
    )
    reference = np.load(folder / "capytaine.npy")
    release, against_release = _against_release(bench, folder, "open", ours, 1e-5)
    figures = [
        Figure("time ratio", ours.seconds / peer.seconds, 0.25),
        Figure("memory ratio", ours.gigabytes / peer.gigabytes, 0.25),
        Figure("difference", _gap(mass, reference), 0.005),
        *against_release,
    ]
    return Row(ours, f"Capytaine: {peer}. Release 0.1.0: {release}", figures)


def open_water10(bench: Bench) -> Row:
    """The added mass of an ellipsoid in translation is known: with Carlson's integral, it is Lamb's formula."""
    from scipy.special import elliprd

    _, small, _ = _ellipsoid(bench, "open", 10_000, 2)
    _, large, mass = _ellipsoid(bench, "open10", 100_000, 1)
    squares, product = np.square(inputs.SEMI_AXES), np.prod(inputs.SEMI_AXES)
    factors = 2 / 3 * product * elliprd(np.roll(squares, 1), np.roll(squares, 2), squares)
    exact = 1000 * 4 / 3 * np.pi * product * factors / (2 - factors)
    figures = [
        Figure("time ratio", large.seconds / small.seconds, 20),
        Figure("GB", large.gigabytes, 8),
        Figure("error", np.abs(mass.diagonal()[:3] / exact - 1).max(), 0.001),
    ]
    return Row(large, f"`open`: {small}", figures)


def modes(bench: Bench) -> Row:
    folder = prepared("modes", inputs.write_cantilever)
    shutil.copy(HERE / "peers" / "modes.inp", folder)
    ours, release = bench.beside_release(folder, study_of("modes", "mesh.mail"), repeats=2)
    peer = bench.peer(folder, "calculix", [debian_program("ccx", "calculix-ccx"), "modes"], repeats=2)
    table = re.findall(r"^ +\d+ +\S+ +\S+ +(\S+) +\S+$", (folder / "modes.dat").read_text(), re.MULTILINE)
    gaps = np.array(report(folder, "modes")["modes"]["dry"]["frequencies"]) / np.array(table, dtype=float) - 1
    figures = [
        Figure("time ratio", ours.seconds / peer.seconds, 0.33),
        Figure("GB", ours.gigabytes, 2),
        Figure("difference", np.abs(gaps).max(), 1e-6),
        *wet_modes.against(ours, release, 0.6, 0.7, wet_modes.gap(folder, folder / "release", "modes", "dry")),
    ]
    return Row(ours, f"CalculiX: {peer}. Release 0.1.0: {release}", figures)


def sway(bench: Bench) -> Row:
    """The base shear of the case ``earthquake``'s tank under a design spectrum, whose series gives 38.39 MN."""
    folder, study = prepared("sway", inputs.write_broad_tank), study_of("sway")
    ours = bench.ours(folder, study, repeats=2)
    peer = bench.release(folder, [*study, "--set", "dry_count=1100"], repeats=2)
    errors = [
        abs(report(f, "sway")["tables"]["base"][0]["RESULT_X"] / 38.39e6 - 1) for f in (folder, folder / "release")
    ]
    figures = [Figure("time ratio", ours.seconds / peer.seconds, 0.15), Figure("error of the shear", errors[0], 0.02)]
    return Row(ours, f"Release 0.1.0 on 1,100 dry modes, within {errors[1]:.1%}: {peer}", figures)


def _theirs(group: str, name: str, otherwise: Command) -> Command:
    """Code_Aster's own deck, if its test suite lies beside the repository, and otherwise a like study of ours."""
    study = HERE.parents[1] / "shared" / "suite" / group / name / f"{name}.export"
    return [study] if study.exists() else otherwise


SMALL_STUDY = _theirs("added", "fdlv102a", [HERE.parent / "testcases" / "fdlv102" / "fdlv102.export"])


def fdlv102a(bench: Bench) -> Row:
    ours, release = bench.beside_release(WORK / "fdlv102a", SMALL_STUDY, repeats=10)
    peer = bench.peer(WORK / "fdlv102a", "imports", [sys.executable, "-c", IMPORTS], repeats=10)
    name = Path(str(SMALL_STUDY[0])).stem
    figures = [
        Figure(f"time ratio ({name})", ours.seconds / peer.seconds, 2.5),
        Figure("time ratio to the release", ours.seconds / release.seconds, 0.8),
    ]
    return Row(ours, f"Bare imports: {peer}. Release 0.1.0: {release}", figures)


def sdld320a(bench: Bench) -> Row:
    folder, chain = prepared("transient", inputs.write_chain), study_of("transient")
    study = _theirs("response", "sdld320a", chain)
    ours, small = bench.ours(folder, study, repeats=3), bench.ours(WORK / "fdlv102a", SMALL_STUDY, repeats=3)
    short, long = (bench.ours(folder, [*chain, "--set", f"steps={steps}"]) for steps in (10**6, 10**7))
    figures = [
        Figure(f"time ratio ({Path(str(study[0])).stem})", ours.seconds / small.seconds, 10),
        Figure("memory ratio at ten times the steps", long.gigabytes / short.gigabytes, 1.05),
    ]
    return Row(ours, f"`fdlv102a`: {small}", figures)


def read(bench: Bench, suffix: str) -> Row:
    folder = prepared("read", inputs.write_formats)
    ours = bench.ours(folder, study_of("read", f"mesh.{suffix}"), repeats=3)
    if suffix == "med":
        bare = "h5py.File('mesh.med').visititems(lambda _, item: read(item[()]) if hasattr(item, 'shape') else None)"
        command = [sys.executable, "-c", f"{IMPORTS}; read = [].append; {bare}"]
        name, peer, target = "h5py and bare imports", bench.peer(folder, "h5py", command, repeats=3), 3
    else:
        name, peer, target = "meshio, on Gmsh text", _meshio(bench, folder), 1
    if not re.search(r"\b1000000\b", (folder / "read.mess").read_text()):
        sys.exit(f"{folder / 'read.mess'} does not tell of a million nodes")
    return Row(ours, f"{name}: {peer}", [Figure("time ratio", ours.seconds / peer.seconds, target)])


@cache
def _meshio(bench: Bench, folder: Path) -> Timing:
    command = [sys.executable, "-c", "import meshio; meshio.read('mesh.msh', 'gmsh')"]
    return bench.peer(folder, "meshio", command, repeats=3)


WORKLOADS: dict[str, Callable[[Bench], Row]] = {
    "fluid": fluid,
    "fluid10": fluid10,
    "tetra4": tetra4,
    "tetra10": tetra10,
    "annulus": annulus,
    "open": open_water,
    "open10": open_water10,
    "modes": modes,
    "box": wet_modes.box,
    "box_direct": wet_modes.box_direct,
    "box10": wet_modes.box10,
    "bottom": wet_modes.bottom,
    "tank": wet_modes.tank,
    "resume": wet_modes.resume,
    "sway": sway,
    "bundle": bundle,
    "sloshing": sloshing,
    "fdlv102a": fdlv102a,
    "sdld320a": sdld320a,
    "med": partial(read, suffix="med"),
    "mail": partial(read, suffix="mail"),
    "gmsh": partial(read, suffix="msh"),
}
