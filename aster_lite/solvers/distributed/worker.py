"""One MPI rank: ``python worker.py FOLDER``.

This file is copied to the scratch folder and may run under another Python (3.8 or later), so it imports
nothing but NumPy, petsc4py and slepc4py.

Request number i is ``FOLDER/i/request.json``, which names a seat, a method of `Rank` and its arguments. Its
arrays are ``.npy`` files beside it, of which a rank maps only its own rows. Each rank r answers there with
``r.answer``, and ``r.npy`` for its rows of the result.
"""

from __future__ import annotations

import json
import os
import select
import signal
import sys
import time
from contextlib import suppress
from copy import copy
from pathlib import Path
from typing import Any

MOST_ITERATIONS = 300
MOST_RESTARTS = 30
SEARCH_TOLERANCE = 1e-11
BREAKDOWNS = (71, 72, 81, 82, 83, 91, 95)  # PETSc's codes for a method that failed on these numbers
MUMPS_SINGULAR = (-6, -10)
MUMPS_CRAMPED = (-8, -9, -17, -20)


class Breakdown(Exception):
    """The method failed, on all the ranks alike, and they can go on."""


class Rank:
    """The matrices K and M, by rows, and one solver. A fluid has only K."""

    def __init__(self) -> None:
        import numpy
        import slepc4py

        slepc4py.init(sys.argv[:1])
        from petsc4py import PETSc
        from slepc4py import SLEPc

        self.np: Any = numpy
        self.petsc: Any = PETSc
        self.slepc: Any = SLEPc
        self.number, self.count = PETSc.COMM_WORLD.getRank(), PETSc.COMM_WORLD.getSize()
        self.folder = Path()
        self.matrices: list[Any] = []
        self.shifted: Any = None
        self.solver: Any = None
        self.eigensolver: Any = None

    def describe(self) -> dict[str, Any]:
        return {
            "rank": self.number,
            "count": self.count,
            "version": ".".join(map(str, self.petsc.Sys.getVersion())),
            "real": self.petsc.ScalarType is self.np.float64,
            "mumps": bool(self.petsc.Sys.hasExternalPackage("mumps")),
        }

    def load(self, count: int, size: int) -> dict[str, Any]:
        """Replace the matrices by ``count`` new ones."""
        self._forget_solver()
        for matrix in self.matrices:
            matrix.destroy()
        self.rows = slice(size * self.number // self.count, size * (self.number + 1) // self.count)
        self.matrices = [self._matrix(place, size) for place in range(count)]
        return {}

    def multigrid(self) -> dict[str, Any]:
        """Prepare conjugate gradients on K."""
        self._forget_solver()
        hypre = self.petsc.Sys.hasExternalPackage("hypre")
        options = self.petsc.Options()
        for name, value in (
            ("coarsen_type", "HMIS"),
            ("interp_type", "ext+i"),
            ("P_max", 4),
            ("strong_threshold", 0.5),
        ):
            options[f"pc_hypre_boomeramg_{name}"] = value
        self.solver = self._krylov(self.matrices[0], "cg", "hypre" if hypre else "gamg")
        self.solver.setNormType(self.petsc.KSP.NormType.NATURAL)
        self.solver.getPC().setFromOptions()
        self.solver.setUp()
        return {"name": "BoomerAMG" if hypre else "GAMG"}

    def factorize(self, shift: float) -> dict[str, Any]:
        """L D L' of K - shift M, and its number of negative pivots."""
        options = self.petsc.Options()
        options["mat_mumps_icntl_13"] = 1  # or the pivots of the last front would not be counted
        for spare in (30, 150, 1000):
            self._forget_solver()
            options["mat_mumps_icntl_14"] = spare  # per cent of room for delayed pivots
            self.shifted = self.matrices[0].copy()
            if shift:
                self.shifted.axpy(-shift, self.matrices[1], self.petsc.Mat.Structure.DIFFERENT_NONZERO_PATTERN)
            self.shifted.setOption(self.petsc.Mat.Option.SYMMETRIC, True)
            self.solver = self._krylov(self.shifted, "preonly", "cholesky")
            self.solver.getPC().setFactorSolverType("mumps")
            self.solver.setUp()
            factors = self.solver.getPC().getFactorMatrix()
            status = factors.getMumpsInfog(1)
            if status >= 0:
                return {"negative_pivots": factors.getMumpsInfog(12)}
            if status in MUMPS_SINGULAR:
                raise Breakdown("MUMPS met a zero pivot")
            if status not in MUMPS_CRAMPED:
                break
        raise MemoryError(f"MUMPS stopped with INFOG(1) = {status}; -13 is a lack of memory")

    def solve(self, tolerance: float, energy: bool = False) -> dict[str, Any]:
        """X for the F that is ``loads`` on ``rows``: its values there, or this rank's share of 2 F'X - X'K X.

        Also the largest |F - A X|, against |F| and against |F| + |A| |X|.
        """
        np, matrix = self.np, self.solver.getOperators()[0]
        rows = self._array("rows")
        mine = slice(*np.searchsorted(rows, [self.rows.start, self.rows.stop]))
        rows, loads = rows[mine] - self.rows.start, np.array(self._array("loads")[mine])
        kept = slice(None) if energy else rows
        solution, load = matrix.createVecs()
        image, norm = load.duplicate(), matrix.norm(self.petsc.NormType.INFINITY)
        result = np.zeros((len(solution.array[kept]), loads.shape[1]))
        facts = {"iterations": 0, "residual": 0.0, "backward_error": 0.0}
        self.solver.setTolerances(rtol=tolerance, atol=0.0, max_it=MOST_ITERATIONS)
        for column in range(loads.shape[1]):
            load.zeroEntries()
            load.array[rows] = loads[:, column]
            if not (size := load.norm()):
                continue
            self.solver.solve(load, solution)
            matrix.mult(solution, image)
            image.axpy(-1.0, load)
            residual = image.norm()
            if self.solver.getConvergedReason() <= 0 or not np.isfinite(residual):
                raise Breakdown(f"PETSc did not converge (reason {self.solver.getConvergedReason()})")
            latest = self.solver.getIterationNumber(), residual / size, residual / (size + norm * solution.norm())
            facts = {name: max(facts[name], latest[place]) for place, name in enumerate(facts)}
            result[:, column] = solution.array[kept]
        if energy:
            potentials, result = result, 2 * loads.T @ result[rows]
            for column in range(loads.shape[1]):
                solution.array[:] = potentials[:, column]
                matrix.mult(solution, image)
                result[:, column] -= image.array @ potentials
        self._give(result)
        _destroy([solution, load, image])
        return facts

    def search(self, wanted: int, width: int) -> dict[str, Any]:
        """The modes nearest to the factorised shift, M-orthogonal to ``known``, and their L - shift."""
        if self.eigensolver is None:
            self.eigensolver = self.slepc.EPS().create()
            self.eigensolver.setOperators(self.shifted, self.matrices[1])
            self.eigensolver.setProblemType(self.slepc.EPS.ProblemType.GHEP)
            self.eigensolver.setType("krylovschur")
            self.eigensolver.setTarget(0.0)
            self.eigensolver.setWhichEigenpairs(self.slepc.EPS.Which.TARGET_MAGNITUDE)
            self.eigensolver.setTolerances(SEARCH_TOLERANCE, MOST_RESTARTS)
            self.eigensolver.setPurify(False)  # the caller does it, clear of the known modes
            self.eigensolver.getST().setType("sinvert")
            self.eigensolver.getST().setKSP(self.solver)
        eigensolver, known, start = self.eigensolver, self._vectors("known"), self._vectors("start")
        eigensolver.setDimensions(wanted, width, width)
        if known:
            eigensolver.setDeflationSpace(known)
        eigensolver.setInitialSpace(start)
        eigensolver.solve()
        mode = self.shifted.createVecRight()
        modes = self.np.empty((len(mode.array), eigensolver.getConverged()))
        distances = []
        for column in range(modes.shape[1]):
            distances.append(eigensolver.getEigenpair(column, mode).real)
            modes[:, column] = mode.array
        self._give(modes)
        _destroy([mode, *known, *start])
        return {"distances": distances, "restarts": eigensolver.getIterationNumber()}

    def _krylov(self, matrix: Any, method: str, preconditioner: str) -> Any:
        solver = self.petsc.KSP().create()
        solver.setOperators(matrix)
        solver.setType(method)
        solver.getPC().setType(preconditioner)
        return solver

    def _forget_solver(self) -> None:
        _destroy([self.eigensolver, self.solver, self.shifted])
        self.eigensolver = self.solver = self.shifted = None

    def _array(self, name: str) -> Any:
        return self.np.load(self.folder / f"{name}.npy", mmap_mode="r", allow_pickle=False)

    def _give(self, array: Any) -> None:
        self.np.save(self.folder / f"{self.number}.npy", array, allow_pickle=False)

    def _matrix(self, place: int, size: int) -> Any:
        np, integer = self.np, self.petsc.IntType
        starts = self._array(f"starts{place}")[self.rows.start : self.rows.stop + 1]
        entries = slice(starts[0], starts[-1])
        if max(size, starts[-1] - starts[0]) > np.iinfo(integer).max:
            raise OverflowError("a rank holds more terms than PETSc's integers can count: use more ranks")
        rows = (
            np.array(starts - starts[0], integer),
            np.array(self._array(f"columns{place}")[entries], integer),
            np.array(self._array(f"values{place}")[entries]),
        )
        return self.petsc.Mat().createAIJ([(len(starts) - 1, size)] * 2, csr=rows)

    def _vectors(self, name: str) -> list[Any]:
        vectors = []
        for column in self._array(name)[self.rows].T:
            vectors.append(self.shifted.createVecRight())
            vectors[-1].array[:] = column
        return vectors


def _destroy(things: list[Any]) -> None:
    """Free PETSc's objects in the same order on every rank, which the garbage collector would not."""
    for thing in things:
        if thing is not None:
            thing.destroy()


def post(path: Path, content: dict[str, Any]) -> None:
    """Write a file that appears whole."""
    draft = path.with_suffix(".draft")
    draft.write_text(json.dumps(content))
    draft.rename(path)


def names(folder: Path) -> set[str]:
    """What a folder holds. Unlike asking for one file, listing makes a network file system look again."""
    return {path.name for path in folder.iterdir()}


def serve(folder: Path) -> None:
    greeting = folder / "0" / f"{os.urandom(8).hex()}.answer"  # separate single ranks would all be number 0
    try:
        rank = Rank()
    except ImportError as error:
        post(greeting, {"missing": str(error)})
        return
    post(greeting, rank.describe())
    seats = rank, copy(rank)  # for two problems at a time
    for turn in range(1, sys.maxsize):
        since = time.monotonic()
        while str(turn) not in names(folder):  # asleep, where a wait in MPI would keep a core busy
            time.sleep(min(0.001 + (time.monotonic() - since) / 20, 0.1))
        request = json.loads((folder / str(turn) / "request.json").read_text())
        if (action := request.pop("action")) == "stop":
            return
        rank = seats[request.pop("seat")]
        rank.folder = folder / str(turn)
        try:
            answer = getattr(rank, action)(**request)
        except Breakdown as error:
            answer = {"breakdown": str(error)}
        except rank.petsc.Error as error:
            if error.ierr not in BREAKDOWNS:
                raise
            answer = {"breakdown": f"PETSc stopped with error {error.ierr}"}
        post(rank.folder / f"{rank.number}.answer", answer)


def watch(child: int, folder: Path) -> int:
    """Report the death of the rank, which some launchers overlook, and end it if aster-lite is gone.

    aster-lite writes a line to the standard input and keeps it open, so its end means that aster-lite ended.
    """
    inputs, greeted = [0], False
    while not (ended := os.waitpid(child, os.WNOHANG))[0]:
        if select.select(inputs, [], [], 0.1)[0]:
            if os.read(0, 64):
                greeted = True
            else:
                inputs = []
        if (greeted and not inputs) or not folder.exists():
            os.kill(child, signal.SIGKILL)
    if status := ended[1]:
        how = f"signal {os.WTERMSIG(status)}" if os.WIFSIGNALED(status) else f"status {os.WEXITSTATUS(status)}"
        print(f"a rank (process {child}) ended with {how}", file=sys.stderr, flush=True)
        with suppress(OSError):  # the folder may be gone
            (folder / "died").touch()
    return int(status != 0)


def main(folder: Path) -> None:
    if child := os.fork():
        sys.exit(watch(child, folder))
    try:
        serve(folder)
    except BaseException:
        sys.excepthook(*sys.exc_info())
        sys.stderr.flush()
        os._exit(1)  # an orderly exit would wait for the other ranks


if __name__ == "__main__":
    main(Path(sys.argv[1]))
