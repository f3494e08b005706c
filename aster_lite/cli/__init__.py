"""The command line. Each action imports what it needs, so that the program starts quickly."""

import argparse
import ast
import gc
import os
import re
import signal
import sys
import traceback
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib import import_module, util
from pathlib import Path
from typing import Any

from aster_lite import __version__, journal
from aster_lite.cli import ranks
from aster_lite.cli.ending import quick_exit
from aster_lite.errors import AsterLiteError, as_ours

EPILOG = "exit status: 0 done, 1 a check of the deck failed, 2 bad or unsupported input, 3 the computation failed"
WET = "wet the modes of another program, or give the added mass of a surface, without a deck"


class _Parser(argparse.ArgumentParser):
    """Takes -7e2 for a value. By itself, argparse knows only the negative numbers that have no exponent."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._negative_number_matcher = re.compile(r"-\.?\d")


YOUNG_OBJECTS = 10_000  # between two collections: most come from the commands that a deck imports, and last


def _unit(text: str) -> tuple[int, Path]:
    number, _, file = text.partition("=")
    if not (number.isdecimal() and file):
        raise argparse.ArgumentTypeError(f"found {text!r}: write a number, = and a file, as in 20=tank.med")
    return int(number), Path(file)


def _setting(text: str) -> tuple[str, object]:
    name, equals, value = (part.strip() for part in text.partition("="))
    if not (name.isidentifier() and equals):
        raise argparse.ArgumentTypeError(f"found {text!r}: write a name, = and a value, as in rho=1025.0")
    if re.fullmatch(r"[-+]?\d+,\d+", value):
        raise argparse.ArgumentTypeError(f"found {text!r}: write a decimal point, or a pair as ({value})")
    try:
        return name, ast.literal_eval(value)
    except (ValueError, SyntaxError):
        return name, value


def _numbers(text: str) -> list[float]:
    try:
        return [float(word) for word in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"found {text!r}: write numbers between commas, as in 1.5,2.25") from None


def _add_wet_options(wet: argparse.ArgumentParser) -> None:
    add = wet.add_argument
    add("file", type=Path, metavar="FILE", help="dry modes (.frd, .op2, .pch, .unv, .med, .npz), or a mesh")
    add("--density", type=float, required=True, metavar="RHO", help="of the fluid, in the units of the model")
    add("--side", required=True, choices=("outside", "inside", "both"), help="where the fluid is")
    add("--level", type=float, metavar="Z", help="of its free surface (default: none)")
    add("--bottom", type=float, metavar="Z", help="the level of a rigid bottom (default: none)")
    add("--group", action="append", default=[], metavar="NAME", help="wetted cells (default: all shells and solids)")
    add("--modes", type=Path, metavar="FILE", help="the dry modes, if FILE is their mesh")
    add("--modal-masses", type=_numbers, metavar="M,...", help="in place of the file's: one a mode, or one for all")
    add("--field", metavar="NAME", help="the displacement, in a MED file that has several")
    add("--count", type=int, metavar="N", help="how many of the lowest wet modes to keep (default: all)")
    add("--centre", type=float, nargs=3, metavar=("X", "Y", "Z"), help="of the rotations of a mesh without modes")
    add("--precision", type=float, default=0.005, metavar="P", help="of the added mass, relative (default: 0.005)")
    add("--export", type=Path, metavar="FILE", help="write the added mass on the nodes: DMIG (.pch) or .mtx")
    add("--output", type=Path, metavar="DIR", help="where to write (default: beside FILE)")
    add("--html", action="store_true", help="also write STEM.html, a report to open in a browser")


def _parser() -> argparse.ArgumentParser:
    common = _Parser(add_help=False)
    common.add_argument("--debug", action="store_true", default=argparse.SUPPRESS, help="show tracebacks")
    study = _Parser(add_help=False, parents=[common])
    study.add_argument("study", type=Path, metavar="STUDY", help="a .export or a .comm file")
    study.add_argument("--unit", type=_unit, action="append", default=[], metavar="N=FILE", help="the file of a unit")
    study.add_argument(
        "--set", type=_setting, action="append", default=[], metavar="NAME=VALUE", help="the value of a deck's variable"
    )
    study.add_argument("--resume", type=Path, metavar="FILE", help="go on from a saved study")
    study.add_argument("--trust", action="store_true", help="let the deck run any Python and write anywhere")

    parser = _Parser(prog="aster-lite", description="Run Code_Aster command files.", epilog=EPILOG, parents=[common])
    parser.add_argument("--version", action="version", version=f"aster-lite {__version__}")
    actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")

    run = actions.add_parser("run", parents=[study], help="run a study", epilog=EPILOG)
    run.add_argument("--output", type=Path, metavar="DIR", help="where to write (default: beside the study)")
    run.add_argument("--html", action="store_true", help="also write STEM.html, a report to open in a browser")
    run.add_argument("--save", type=Path, metavar="FILE", help="keep the concepts and the variables, for --resume")
    ranks.add_options(run)

    actions.add_parser("check", parents=[study], help="find input errors without solving", epilog=EPILOG)

    _add_wet_options(actions.add_parser("wet", parents=[common], help=WET, description=WET, epilog=EPILOG))

    replay = actions.add_parser("replay", parents=[common], help="run the case tests that come with the program")
    replay.add_argument("cases", nargs="*", metavar="CASE", help="by default all")
    replay.add_argument("--list", action="store_true", help="only list them")
    replay.add_argument("--html", action="store_true", help="also write a report of each, to open in a browser")
    replay.add_argument("--output", type=Path, default=Path("replay"), metavar="DIR", help="(default: replay)")

    inspect = actions.add_parser("inspect", parents=[common], help="summarise a MESSAGE file or a mesh")
    inspect.add_argument("file", type=Path, metavar="FILE")
    inspect.add_argument("--alarms", action="store_true", help="only the alarms and errors, each in full")
    inspect.add_argument("--command", metavar="NAME", help="only the calls of that command, with all they printed")
    inspect.add_argument("--json", action="store_true", help="print JSON")

    help = actions.add_parser("help", parents=[common], help="list the commands, or the keywords of one")
    help.add_argument("command", nargs="?", metavar="COMMAND", help="a command of decks, or an action such as wet")
    help.set_defaults(actions=actions.choices)
    help.add_argument("--markdown", action="store_true", help="print the help of every command as one page")
    return parser


def report_error(error: AsterLiteError, arguments: argparse.Namespace) -> None:
    if getattr(arguments, "debug", False):
        traceback.print_exception(error)
    print(error, file=sys.stderr)


@contextmanager
def _lasting_objects() -> Iterator[None]:
    """Keep the garbage collector from ever scanning what is made here. It saves a tenth of a small study's time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(YOUNG_OBJECTS)
        gc.enable()


def _defer_numpy_tools() -> None:
    """SciPy touches every name of NumPy, which would load these tools. They now load if they are used."""
    import numpy as np

    for name in ("f2py", "testing"):
        if f"numpy.{name}" not in sys.modules and (spec := util.find_spec(f"numpy.{name}")) and spec.loader:
            spec.loader = util.LazyLoader(spec.loader)
            sys.modules[spec.name] = module = util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(np, name, module)


def _show_warning(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
    """What a library warns of becomes an alarm. An alarm that no run listens to is printed."""
    if issubclass(category, journal.AsterLiteWarning):
        print(f"alarm {message}", file=sys.stderr)
    else:
        journal.alarm("LIBRARY_WARNING", f"A library warns: {str(message).rstrip('.')}. Check the results.")


def program() -> int:
    """``main`` as a whole process, whose exit status this is."""
    leave_with, arguments = quick_exit(), _parser().parse_args()
    status = _act(arguments, owns_process=True)
    if arguments.action == "run" and not arguments.trust:  # a trusted deck may count on Python's own end
        leave_with(status)
    return status


def main(argv: Sequence[str] | None = None) -> int:
    return _act(_parser().parse_args(argv), owns_process=argv is None)


def _act(arguments: argparse.Namespace, owns_process: bool) -> int:
    if owns_process:  # a scheduler's stop leaves a MESSAGE, as Ctrl-C does
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")
    try:
        with _lasting_objects() if owns_process else nullcontext():
            if owns_process and arguments.action == "run":
                _defer_numpy_tools()
            action = import_module(f"aster_lite.cli.{arguments.action}")
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            return int(action.main(arguments))
    except BrokenPipeError:  # the reader has had enough, as ``head`` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (Exception, KeyboardInterrupt) as exception:
        error = as_ours(exception)
        report_error(error, arguments)
        return error.exit_status
    finally:
        if owns_process:  # the process ends, so a last collection would only take time
            gc.freeze()
