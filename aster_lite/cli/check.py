"""``aster-lite check``: every input error that can be found without solving. It writes no file."""

from argparse import Namespace

from aster_lite import journal
from aster_lite.cli import report_error
from aster_lite.cli.saving import Bases, chosen_bases, resume
from aster_lite.commands._shared.catalogue import Catalogue
from aster_lite.errors import AsterLiteError, Location
from aster_lite.language.host import Host, Interpreter
from aster_lite.language.python import Evaluator, TrustedInterpreter
from aster_lite.language.study.concepts import UNKNOWN_KIND, Concept
from aster_lite.language.study.executor import Executor
from aster_lite.language.study.export import empty_units, open_study
from aster_lite.output.message import Message
from aster_lite.output.record import Record
from aster_lite.output.summary import alarm_lines


def main(arguments: Namespace) -> int:
    catalogue = Catalogue()
    errors: dict[str, AsterLiteError] = {}  # by their text: a loop repeats its errors

    def keep(error: AsterLiteError) -> None:
        errors.setdefault(str(error), error)

    def interpreter(host: Host) -> Interpreter:
        overrides = dict(arguments.set)
        if arguments.trust:
            return TrustedInterpreter(host, overrides)
        return Evaluator(host, keep, overrides, lambda name: Concept(name, UNKNOWN_KIND, None, (), catalogue.readings))

    units = empty_units(arguments.study, None, arguments.trust)
    record = Record(Message(), Location(str(arguments.study)))
    with journal.listening(record):
        try:
            open_study(arguments.study, units, dict(arguments.unit))
            executor = Executor(catalogue, units, record, interpreter, on_error=keep)
            bases = chosen_bases(arguments.study, units, Bases(arguments.resume))
            resume(executor.study, bases.resume, dict(arguments.set))
            executor.run()
        except AsterLiteError as error:
            keep(error)
    for line in alarm_lines(record):
        print(line)
    for found in errors.values():
        report_error(found, arguments)
    print(f"{record.command_count} commands checked: {len(errors) or 'no'} error{'s' * (len(errors) > 1)}")
    return max((found.exit_status for found in errors.values()), default=0)
