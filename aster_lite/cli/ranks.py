"""``--ranks`` and its companions."""

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from aster_lite.errors import InputError, UnsupportedError
from aster_lite.frozen import frozen


def _count(text: str) -> int:
    if not (text.isdecimal() and int(text)):
        raise ArgumentTypeError(f"found {text!r}: write a whole number, 1 or more")
    return int(text)


@frozen
class Companion:
    """An option that sets one field of the ranks' settings. An environment variable stands in for it."""

    flag: str
    field: str
    read: Callable[[str], object]
    metavar: str
    help: str

    @property
    def variable(self) -> str:
        return "ASTER_LITE_" + self.flag.removeprefix("--").replace("-", "_").upper()


COMPANIONS = (
    Companion("--distribute-from", "threshold", _count, "SIZE", "the fewest unknowns that are sent (200000)"),
    Companion("--launcher", "launcher", str, "COMMAND", "mpiexec (default) or srun, with its options"),
    Companion("--rank-python", "python", str, "PYTHON", "one that has petsc4py and slepc4py (default: found)"),
    Companion("--scratch", "scratch", Path, "DIR", "a folder that every rank sees (default: the temporary one)"),
    Companion("--start-timeout", "start_timeout", _count, "SECONDS", "how long the ranks may take to start (120)"),
)


def add_options(run: ArgumentParser) -> None:
    group = run.add_argument_group("several machines")
    group.add_argument("--ranks", type=_count, metavar="N", help="solve large problems on N MPI ranks")
    for option in COMPANIONS:
        help = f"{option.help}; or set {option.variable}"
        group.add_argument(option.flag, dest=option.field, type=option.read, metavar=option.metavar, help=help)


def chosen_solvers(arguments: Namespace) -> AbstractContextManager[None]:
    """The context in which the study is to be solved."""
    given = {}
    for option in COMPANIONS:
        if (value := getattr(arguments, option.field)) is not None:
            if not arguments.ranks:
                raise InputError(f"{option.flag} has no effect without --ranks", "add --ranks N, or leave it out")
            given[option.field] = value
        elif arguments.ranks and (text := os.environ.get(option.variable)):
            try:
                given[option.field] = option.read(text)
            except ArgumentTypeError as error:
                raise InputError(f"{option.variable}: {error}") from None
    if not arguments.ranks:
        return nullcontext()
    if sys.platform == "win32":
        raise UnsupportedError("--ranks does not work on Windows", "leave it out, or run the study on Linux")
    from aster_lite.solvers.distributed import Settings, on_ranks

    return on_ranks(Settings(arguments.ranks, **given))
