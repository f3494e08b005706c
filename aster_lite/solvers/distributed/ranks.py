"""The running ranks: starting them, asking them, and stopping them. `worker` describes the exchange."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from aster_lite.arrays import Floats, Sparse
from aster_lite.errors import ComputationError, InputError
from aster_lite.frozen import frozen

from . import worker
from .launching import INSTALL, Settings, command

TAIL = 20  # lines of the launcher's output in an error
GRACE = 5  # seconds that the launcher has to end
DISCORD = 60  # seconds that the other ranks have to answer, once one has broken down
SOLUTION_TOLERANCE = 1e-12  # on sqrt(r'B r), where B is the multigrid cycle
REGULAR = 1e-3  # a singular matrix leaves about 1 of a load whose terms are about 1, and so more than this


class Unsuited(Exception):
    """The ranks cannot solve this problem, for the reason given. The embedded solver may."""


@frozen
class Answer:
    facts: dict[str, Any]
    parts: list[Floats]  # by rank


class Seat:
    """Room on the ranks for one problem: its matrices and its solver."""

    def __init__(self, ranks: "Ranks", number: int) -> None:
        self._ranks, self._number = ranks, number
        self.owner: object = None  # whose matrices it holds

    def __str__(self) -> str:
        return str(self._ranks)

    def ask(self, action: str, arrays: Mapping[str, Any] | None = None, **arguments: float) -> Answer:
        """Call a method of its `worker.Rank` on every rank."""
        return self._ranks.ask(action, arrays, seat=self._number, **arguments)

    def load(self, matrices: Sequence[Sparse], owner: object = None) -> None:
        """Hand over K, or K and M, in place of what it held."""
        arrays = {
            f"{name}{place}": array
            for place, matrix in enumerate(matrices)
            for name, array in (("starts", matrix.indptr), ("columns", matrix.indices), ("values", matrix.data))
        }
        self.ask("load", arrays, count=len(matrices), size=int(matrices[0].shape[0]))
        self.owner = owner

    def require_regular(self, size: int) -> None:
        """Try the ranks' solver on a random load, which a singular matrix cannot balance."""
        trial = {"rows": np.arange(size), "loads": np.random.default_rng(0).uniform(0, 1, (size, 1))}
        if not self.ask("solve", trial, tolerance=SOLUTION_TOLERANCE).facts["residual"] <= REGULAR / np.sqrt(size):
            raise Unsuited("the matrix is singular, or nearly so")


class Ranks:
    def __init__(self, settings: Settings, folder: Path, process: "subprocess.Popen[bytes]") -> None:
        self.count = settings.ranks
        self._folder, self._process = folder, process
        self._turn = 0
        self._idle = False
        self.version = self._greet(settings)

    def __str__(self) -> str:
        return f"{self.count} MPI rank{'s' * (self.count > 1)}"

    def ask(self, action: str, arrays: Mapping[str, Any] | None = None, **arguments: float) -> Answer:
        """Call a method of `worker.Rank` on every rank."""
        try:
            place = self._request(action, arrays or {}, arguments)
            answers = self._answers(place)
            parts = [np.load(place / f"{rank}.npy") for rank in range(self.count) if (place / f"{rank}.npy").exists()]
            shutil.rmtree(place)
        except OSError as error:
            remedy = "give --scratch a folder with room for the matrices"
            raise ComputationError(f"the scratch folder {self._folder} failed: {error}", remedy) from error
        if reasons := [answer["breakdown"] for answer in answers if "breakdown" in answer]:
            raise Unsuited(reasons[0])
        return Answer(answers[0], parts)

    def dismiss(self) -> None:
        """Let idle ranks end by themselves."""
        if self._idle:
            with suppress(OSError, subprocess.TimeoutExpired):
                self._request("stop", {}, {})
                self._process.wait(GRACE)

    def _request(self, action: str, arrays: Mapping[str, Any], arguments: Mapping[str, float]) -> Path:
        self._idle = False
        self._turn += 1
        draft = self._folder / "draft"
        draft.mkdir()
        for name, array in arrays.items():
            np.save(draft / f"{name}.npy", np.ascontiguousarray(array), allow_pickle=False)
        (draft / "request.json").write_text(json.dumps({"action": action, **arguments}))
        return draft.rename(self._folder / str(self._turn))

    def _answers(self, place: Path, patience: float = np.inf) -> list[dict[str, Any]]:
        """Wait for every rank, as long as they all live."""
        since = time.monotonic()
        while True:
            status, died = self._process.poll(), "died" in worker.names(self._folder)
            answers = [json.loads(path.read_text()) for path in sorted(place.glob("*.answer"))]
            waited = time.monotonic() - since
            if missing := [answer["missing"] for answer in answers if "missing" in answer]:
                raise InputError(f"the Python of the ranks lacks a library: {missing[0]}", INSTALL)
            if len(answers) >= self.count:
                self._idle = True
                return answers
            if died:
                raise self._failure("an MPI rank died", "if it ran out of memory, use more nodes")
            if status is not None:
                remedy = "check --launcher, --rank-python, and that every node sees the folder of --scratch"
                raise self._failure(f"the launcher of the MPI ranks ended with status {status}", remedy)
            if any("breakdown" in answer for answer in answers):
                patience = min(patience, waited + DISCORD)
            if waited > patience:
                problem = f"only {len(answers)} of {self} answered within {patience:.0f} s"
                raise self._failure(problem, "check --launcher; if ranks are slow to start, raise --start-timeout")
            time.sleep(min(0.001 + waited / 20, 0.1))

    def _greet(self, settings: Settings) -> str:
        """Check that the ranks are what was asked for, and return PETSc's version."""
        greetings = self._answers(self._folder / "0", settings.start_timeout)
        if strays := [greeting["count"] for greeting in greetings if greeting["count"] != self.count]:
            self._idle = False
            found = f"{self.count} separate single ranks" if strays[0] == 1 else f"a group of {strays[0]} ranks"
            remedy = "use the launcher of the MPI that PETSc was built with; srun may need --mpi=pmix"
            raise self._failure(f"the launcher started {found}, not one group of {self.count}", remedy)
        if not all(greeting["real"] for greeting in greetings):
            raise InputError("the ranks' PETSc is not built for real double precision", "set PETSC_DIR to one that is")
        if not all(greeting["mumps"] for greeting in greetings):
            raise InputError("the ranks' PETSc is built without MUMPS", "use Debian's, or configure it with MUMPS")
        return str(greetings[0]["version"])

    def _failure(self, problem: str, remedy: str) -> ComputationError:
        _end(self._process)
        lines = [
            line for line in (self._folder / "output").read_text(errors="replace").splitlines() if line.strip("- ")
        ]
        output = "".join(f"\n  | {line}" for line in lines[-TAIL:]) or " (none)"
        launch = shlex.join(self._process.args)  # type: ignore[arg-type]
        return ComputationError(f"{problem}\n  Command: {launch}\n  End of its output:{output}", remedy)


@contextmanager
def started(settings: Settings) -> Iterator[Ranks]:
    """Ranks that are ready. Whatever happens, they end and their folder goes."""
    words, environment = command(settings)
    with ExitStack() as stack:
        try:
            folder = Path(tempfile.mkdtemp(prefix="aster-lite-", dir=settings.scratch)).resolve()
            stack.callback(_remove, folder)
            (folder / "0").mkdir()
            script = shutil.copy(worker.__file__, folder)
        except OSError as error:
            remedy = "give --scratch a folder that exists and that every rank can write to"
            raise InputError(f"the scratch folder cannot be made: {error}", remedy) from None
        try:
            process = subprocess.Popen(
                [*words, str(script), str(folder)],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=stack.enter_context((folder / "output").open("wb")),
                stderr=subprocess.STDOUT,
                env=environment,
                start_new_session=True,  # Ctrl-C comes to us alone, and we end the ranks in order
            )
        except OSError as error:
            raise ComputationError(f"the launcher {words[0]} cannot be run: {error}", "check --launcher") from None
        stack.callback(_end, process)
        with suppress(BrokenPipeError):
            process.stdin.write(b"\n")  # type: ignore[union-attr]  # see worker.watch
        ranks = Ranks(settings, folder, process)
        stack.callback(ranks.dismiss)
        yield ranks


def _end(process: "subprocess.Popen[bytes]") -> None:
    """Stop the launcher, which stops its ranks. Any that it leaves end when their folder goes."""
    for request in (signal.SIGTERM, signal.SIGKILL):
        if process.poll() is None:
            with suppress(ProcessLookupError, subprocess.TimeoutExpired):
                os.killpg(process.pid, request)
                process.wait(GRACE)
    if process.stdin:
        process.stdin.close()


def _remove(folder: Path) -> None:
    """Ranks that outlive their launcher may still write there, so first take the folder out of their sight."""
    with suppress(OSError):
        folder = folder.rename(f"{folder}.ended")
    for _ in range(GRACE * 10):  # a write that had begun may yet land
        shutil.rmtree(folder, ignore_errors=True)
        if not folder.exists():
            return
        time.sleep(0.1)
