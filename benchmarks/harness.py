"""Timing whole processes, and keeping their inputs and the peers in ``benchmarks/work``."""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
WORK = HERE / "work"
RELEASE = "470e174"
PEERS = {"ngsolve": "6.2.2608", "capytaine": "3.0.0"}  # their versions on PyPI
CORES = os.cpu_count() or 1

Command = Sequence[str | Path | int]


@dataclass(frozen=True)
class Timing:
    seconds: float
    gigabytes: float  # peak resident memory

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.gigabytes:.2f} GB"


@dataclass(frozen=True)
class Figure:
    """A measured value, and the bound that it must not pass: an upper one unless ``at_least``."""

    name: str
    value: float
    bound: float
    at_least: bool = False

    @property
    def met(self) -> bool:
        return self.value >= self.bound if self.at_least else self.value <= self.bound


@dataclass(frozen=True)
class Row:
    ours: Timing
    compared_with: str
    figures: Sequence[Figure]

    @property
    def met(self) -> bool:
        return all(figure.met for figure in self.figures)

    def markdown(self, name: str) -> str:
        results = "<br>".join(f"{figure.name} {figure.value:.3g}" for figure in self.figures)
        targets = "<br>".join(f"{'≥' if figure.at_least else '≤'} {figure.bound:g}" for figure in self.figures)
        return (
            f"| `{name}` | {self.ours} | {self.compared_with} | {results} | {targets} | {'yes' if self.met else 'NO'} |"
        )


@dataclass(frozen=True)
class Bench:
    reuse: bool

    def ours(self, folder: Path, study: Command, repeats: int = 1) -> Timing:
        """Time ``aster-lite run STUDY...``, which writes to ``folder``."""
        command = [sys.executable, "-m", "aster_lite", "run", *study, "--output", folder]
        return timed(command, folder / "aster-lite.log", repeats)

    def peer(self, folder: Path, name: str, command: Command, repeats: int = 1) -> Timing:
        """Time another program in ``folder``. What it prints goes to ``NAME.log``."""
        last = folder / f"{name}.timing"
        if self.reuse and last.exists():
            return Timing(*json.loads(last.read_text()))
        timing = timed(command, folder / f"{name}.log", repeats)
        last.write_text(json.dumps(astuple(timing)))
        return timing

    def release(self, folder: Path, study: Command, repeats: int = 1) -> Timing:
        """Time the last release, which writes to the subfolder ``release``."""
        command = [released_python(), "-m", "aster_lite", "run", *study, "--output", "release"]
        return self.peer(folder, "release", command, repeats)

    def beside_release(self, folder: Path, study: Command, repeats: int) -> tuple[Timing, Timing]:
        """Ours and the release by turns, since the speed of a machine drifts. The fastest of each counts."""
        turns = [(self.ours(folder, study), self.release(folder, study)) for _ in range(repeats)]
        ours, release = (min(timings, key=astuple) for timings in zip(*turns, strict=True))
        return ours, release


def study_of(deck: str, mesh: str = "mesh.med") -> Command:
    return [HERE / "decks" / f"{deck}.comm", "--unit", f"20={mesh}"]


def timed(command: Command, log: Path, repeats: int = 1) -> Timing:
    """The fastest of some runs of ``command`` in the folder of ``log``, on all cores."""
    log.parent.mkdir(parents=True, exist_ok=True)
    environment = {**os.environ, "OMP_NUM_THREADS": str(CORES)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program is compiled once
    timings = []
    for _ in range(repeats):
        with log.open("w") as output:
            start = time.perf_counter()
            process = subprocess.Popen(
                list(map(str, command)), cwd=log.parent, env=environment, stdout=output, stderr=output
            )
            _, status, usage = os.wait4(process.pid, 0)
            timings.append(Timing(time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e9))
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            sys.exit(f"{command[0]} failed: see {log}")
    return min(timings, key=astuple)


def report(folder: Path, stem: str) -> Any:
    return json.loads((folder / f"{stem}.json").read_text())


def prepared(name: str, write: Callable[..., None], *arguments: object) -> Path:
    """The folder ``work/NAME``, filled once by ``write(folder, *arguments)``.

    That runs in a process of its own, since a timed child starts from its parent's peak memory.
    """
    folder = WORK / name
    if not (folder / "ready").exists():
        folder.mkdir(parents=True, exist_ok=True)
        with ProcessPoolExecutor(1) as pool:
            pool.submit(write, folder, *arguments).result()
        (folder / "ready").touch()
    return folder


def python_with(package: str) -> Path:
    """The Python of an environment that holds ``package``, from PyPI."""
    return prepared(f"{package}-{PEERS[package]}", _install, f"{package}=={PEERS[package]}") / "bin" / "python"


def released_python() -> Path:
    """The Python of an environment that holds the last release, from the repository's history."""
    return prepared(f"release-{RELEASE}", _install_release) / "bin" / "python"


def _install_release(folder: Path) -> None:
    archive = folder / "source.tar.gz"
    subprocess.run(["git", "archive", "--prefix=source/", "--output", archive, RELEASE], cwd=HERE.parent, check=True)
    _install(folder, str(archive))


def _install(folder: Path, package: str) -> None:
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    subprocess.run([folder / "bin" / "pip", "install", "--quiet", package, "numpy"], check=True, stdout=sys.stderr)


def debian_program(program: str, package: str) -> str:
    if not shutil.which(program):
        if os.geteuid() or not shutil.which("apt-get"):
            sys.exit(f"{program} is missing: install it, on Debian with `sudo apt-get install {package}`")
        for action in (["update"], ["install", "--yes", package]):
            subprocess.run(["apt-get", "-qq", *action], check=True, stdout=sys.stderr)
    return program
