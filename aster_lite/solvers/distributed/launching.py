"""The command that starts the ranks: the launcher, its Python and their environment."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from aster_lite.errors import InputError
from aster_lite.frozen import frozen

INSTALL = (
    "install PETSc and SLEPc, with `apt-get install python3-petsc4py python3-slepc4py openmpi-bin` or "
    "`pip install 'aster-lite[mpi]'`, or name a Python that has them with --rank-python"
)
DEBIAN_BUILDS = {"PETSC_DIR": "petscdir/petsc*/*-real", "SLEPC_DIR": "slepcdir/slepc*/*-real"}


@frozen
class Settings:
    """How to start the ranks, and from how many unknowns a problem is sent to them."""

    ranks: int
    launcher: str = "mpiexec"
    python: str | None = None
    scratch: Path | None = None
    threshold: int = 200_000
    start_timeout: int = 120  # seconds


def command(settings: Settings) -> tuple[list[str], dict[str, str]]:
    """The words that come before the worker's path, and the environment to run them in."""
    python, variables = ([settings.python], _builds_for(settings.python)) if settings.python else find_python()
    threads = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
    return [*_launcher(settings), *python], {**threads, **os.environ, **variables}


def find_python() -> tuple[list[str], dict[str, str]]:
    """The first Python here that has PETSc and SLEPc, and the variables that it needs to find them."""
    for python in dict.fromkeys([sys.executable, "/usr/bin/python3", shutil.which("python3")]):
        if python and (variables := _needs(python)) is not None:
            return [python], variables
    raise InputError("--ranks needs petsc4py and slepc4py, and no Python here imports them", INSTALL)


def _builds_for(python: str) -> dict[str, str]:
    """A Python that the user names may exist only where the ranks run, so they have the last word on it."""
    return _needs(python) or {}


def _needs(python: str) -> dict[str, str] | None:
    """The variables with which ``python`` imports the libraries, or None if it cannot."""
    debian = {
        name: str(builds[-1])
        for name, pattern in DEBIAN_BUILDS.items()
        if not os.environ.get(name) and (builds := sorted(Path("/usr/lib").glob(pattern)))
    }
    for variables in [{}, debian] if debian else [{}]:
        try:
            trial = [python, "-c", "import numpy, petsc4py, slepc4py"]
            subprocess.run(trial, env=os.environ | variables, capture_output=True, check=True, timeout=60)
        except (OSError, subprocess.SubprocessError):
            continue
        return variables
    return None


def _launcher(settings: Settings) -> list[str]:
    try:
        words = shlex.split(settings.launcher)
    except ValueError as error:
        raise InputError(f"the launcher {settings.launcher!r} cannot be read: {error}", "close its quotes") from None
    if not words or not shutil.which(words[0]):
        remedy = "install MPI (`apt-get install openmpi-bin`), or name mpiexec or srun with --launcher"
        raise InputError(f"the launcher {settings.launcher!r} is not found", remedy)
    if os.geteuid() == 0 and _is_open_mpi(words[0]) and "--allow-run-as-root" not in words:
        words.insert(1, "--allow-run-as-root")
    if any("{ranks}" in word for word in words):
        return [word.replace("{ranks}", str(settings.ranks)) for word in words]
    return [*words, "-n", str(settings.ranks)]


def _is_open_mpi(program: str) -> bool:
    if not Path(program).name.startswith(("mpiexec", "mpirun", "orterun")):
        return False
    try:
        version = subprocess.run([program, "--version"], capture_output=True, timeout=30, check=False).stdout
    except (OSError, subprocess.SubprocessError):
        return False
    return b"open-mpi" in version or b"Open MPI" in version
