"""``aster-lite help``."""

from argparse import Namespace

from aster_lite.commands._shared.catalogue import Catalogue
from aster_lite.errors import UnsupportedError, did_you_mean
from aster_lite.language.command import lacking_command
from aster_lite.language.keywords.manual import command_list, help_of, reference_page

ELSEWHERE = "aster-lite help lists the commands of decks, and aster-lite -h the actions of the program"


def main(arguments: Namespace) -> int:
    catalogue = Catalogue()
    if not arguments.command:
        print(reference_page(catalogue) if arguments.markdown else command_list(catalogue))
        return 0
    if action := arguments.actions.get(arguments.command.lower()):
        action.print_help()
        return 0
    name = arguments.command.upper()
    known = [*catalogue.names(), *catalogue.former_names()]
    if catalogue.lacks(name):
        raise lacking_command(name)
    if name not in known:
        remedy = did_you_mean(name, [*known, *arguments.actions]) or ELSEWHERE
        raise UnsupportedError(f"there is no command {name}", remedy)
    print(help_of(catalogue, name))
    return 0
