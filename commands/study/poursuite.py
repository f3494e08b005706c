from aster_lite.errors import InputError
from aster_lite.language.command import command
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.state import Study

from .debut import SESSION


@command(SESSION, steers=True, example="POURSUITE()")
def poursuite(given: Keywords, study: Study) -> None:
    """Go on from a saved study, or from the deck before this one in the .export."""
    if not (study.decks_done or study.resumed):
        raise InputError(
            "no deck comes before this one, and no saved study is given",
            "give one with --resume FILE or the line R base FILE D 0, or list the earlier decks in the .export",
        )
    study.record.ignored_alarms.update(given["IGNORE_ALARM"])
