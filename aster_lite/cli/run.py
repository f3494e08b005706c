"""``aster-lite run``."""

from argparse import Namespace

from aster_lite.cli import report_error
from aster_lite.cli.ranks import chosen_solvers
from aster_lite.cli.running import run_study
from aster_lite.cli.saving import Bases
from aster_lite.errors import listing
from aster_lite.output.summary import summary
from aster_lite.threads import reuse_freed_memory


def main(arguments: Namespace) -> int:
    reuse_freed_memory()
    solvers = chosen_solvers(arguments)
    study = run_study(
        arguments.study,
        dict(arguments.unit),
        arguments.output,
        arguments.trust,
        solvers=solvers,
        overrides=dict(arguments.set),
        html=arguments.html,
        bases=Bases(arguments.resume, arguments.save),
    )
    if study.record.command_count or study.record.printed:
        print(summary(study.record, study.units.own_file(".mess")))
    if study.units.results and not study.record.error:
        print(f"Written: {listing(study.units.results)}")
    if arguments.html and (page := study.units.own_file(".html")).is_file():
        print(f"Report: {page}")
    if study.record.error:
        report_error(study.record.error, arguments)
    return study.record.exit_status
