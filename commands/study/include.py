from aster_lite.errors import InputError
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Harmless, Text, Unit
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import exactly_one
from aster_lite.language.study.state import Study


@command(
    {
        "UNITE": Unit("The unit of the deck to run."),
        "DONNEE": Text("The path of the deck to run, inside the study's folder."),
        "ALARME": Harmless("Steers Code_Aster's own supervisor."),
    },
    [exactly_one("UNITE", "DONNEE")],
    steers=True,
    example="INCLUDE(UNITE=21)",
)
def include(given: Keywords, study: Study) -> None:
    """Run another deck here, on the same variables."""
    with given.blame(given.which("UNITE", "DONNEE")):
        path = study.units.source(given["UNITE"]) if "UNITE" in given else study.units.named(given["DONNEE"])[0]
        if not path.is_file():
            raise InputError(f"{path} is not a file", "correct its path")
    study.units.protected.add(path.resolve())
    study.include(path)
