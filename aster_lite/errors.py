"""The errors that a user can meet. Each says where, what was found and what to do."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from aster_lite.frozen import frozen


@frozen
class Location:
    """A place in a file. Lines and columns count from 1; 0 stands for the file as a whole."""

    file: str
    line: int = 0
    column: int = 1

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}" if self.line else self.file


class AsterLiteError(Exception):
    """The root of our errors.

    Numerical code gives ``message`` and ``remedy``. The layers above fill in the rest as the error
    passes through them, and the innermost ``location`` wins.
    """

    exit_status = 3

    def __init__(self, message: str, remedy: str = "", location: Location | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.remedy = remedy
        self.location = location
        self.command = ""
        self.keyword = ""
        self.called_from: Location | None = None  # the deck's line, when ``location`` is in another file
        self.others: list[AsterLiteError] = []  # found in the same pass over the input

    def __str__(self) -> str:
        where = [str(part) for part in (self.location, self.command, self.keyword) if part]
        lines = [": ".join([*where, self.message])]
        if self.remedy:
            lines.append(f"  Remedy: {self.remedy}")
        if self.called_from:
            lines.append(f"  Called from {self.called_from}")
        return "\n".join([*lines, *map(str, self.others)])


class InputError(AsterLiteError):
    """The input is wrong."""

    exit_status = 2


class UnsupportedError(InputError):
    """The input may suit Code_Aster, but aster-lite does not implement it."""


class ComputationError(AsterLiteError):
    """The input was accepted, but no trustworthy number came out."""


def as_ours(exception: BaseException) -> AsterLiteError:
    """Any exception, as an error that a user can act on."""
    if isinstance(exception, AsterLiteError):
        return exception
    if isinstance(exception, KeyboardInterrupt):
        error = ComputationError("interrupted, by Ctrl-C or a request to stop", "run the study again")
    elif isinstance(exception, MemoryError):
        error = ComputationError("out of memory", "use a smaller model or a larger machine")
    else:
        remedy = "this is a fault of aster-lite: report it with the output of --debug"
        error = ComputationError(f"internal error: {type(exception).__name__}: {exception}", remedy)
    error.__cause__ = exception
    return error


def listing(names: Iterable[object], limit: int = 8) -> str:
    """Join names for a message, cutting a long list short."""
    words = [str(name) for name in names]
    rest = f" and {len(words) - limit} more" if len(words) > limit else ""
    return ", ".join(words[:limit]) + rest


def did_you_mean(found: str, known: Sequence[str]) -> str:
    """A remedy that names the known name nearest to ``found``. It is empty if none is near."""
    by_upper_case = {name.upper(): name for name in known}
    nearest = get_close_matches(found.upper(), by_upper_case, n=1, cutoff=0.7)
    return f"did you mean {by_upper_case[nearest[0]]}?" if nearest else ""


def suggest(found: str, known: Sequence[str], what: str = "choices") -> str:
    """The remedy for an unknown name: the nearest known one, or else the list of them."""
    if not known:
        return f"there are no {what}"
    return did_you_mean(found, known) or f"the {what} are {listing(known, 20)}"
