"""Our Lanczos iteration, ARPACK and SLEPc on rslab's factors: ``python -m benchmarks.eigensolvers``.

Only the search is timed, from the factors to the modes. It needs the PETSc and SLEPc of docs/cluster.md.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import aster_lite
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.solvers.blas import serial_blas
from aster_lite.solvers.distributed.launching import find_python
from aster_lite.solvers.eigen.lanczos import BLOCK, nearest_modes
from aster_lite.solvers.eigen.pencil import EmbeddedPencil
from aster_lite.solvers.matrices import quadratic_forms
from benchmarks import inputs
from benchmarks.harness import HERE, prepared
from benchmarks.wet_modes import BOX_CELLS


def _install_libraries(folder: Path, python: str) -> None:
    """Versions that also run on Debian's NumPy 1.24."""
    options = ["--quiet", "--no-deps", "--target", str(folder), "scipy==1.13.1", "rslab==1.14.0"]
    subprocess.run([sys.executable, "-m", "pip", "--python", python, "install", *options], check=True)


def compare(folder: Path, deck: str, count: int) -> None:
    study = aster_lite.run(HERE / "decks" / f"{deck}.comm", units={20: folder / "mesh.mail"}, output=folder)
    system = study["dry"]._value(Modes, "modes").system
    k, m = (matrix.space.constraints.reduce(matrix.values) for matrix in (system.stiffness, system.mass))
    pencil = EmbeddedPencil(k, m)
    inverse, start = pencil.inverse(0.0), time.perf_counter()
    with serial_blas():
        found = nearest_modes(pencil, inverse, count, np.empty((pencil.size, 0)), np.random.default_rng(0))
    seconds, highest = time.perf_counter() - start, np.sort(quadratic_forms(k, found.vectors))[count - 1]
    print(f"{deck}\nblock Lanczos: {seconds:.2f} s, {(found.steps + 1) * BLOCK} vectors, {highest:.9g}", flush=True)

    sp.save_npz(folder / "k.npz", k, compressed=False)
    sp.save_npz(folder / "m.npz", m, compressed=False)
    (python,), variables = find_python()
    variables |= {"PYTHONPATH": str(prepared("eigensolvers", _install_libraries, python)), "OPENBLAS_NUM_THREADS": "1"}
    command = [python, HERE / "peers" / "other_eigensolvers.py", str(count)]
    subprocess.run(command, cwd=folder, env=os.environ | variables, check=True)


if __name__ == "__main__":
    compare(prepared("box", inputs.write_box, BOX_CELLS), "box", 40)
    compare(prepared("modes", inputs.write_cantilever), "modes", 20)
