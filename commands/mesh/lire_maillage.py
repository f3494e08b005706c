from dataclasses import replace
from pathlib import Path

from aster_lite import journal
from aster_lite.journal import note
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Real, Text, Unit, YesNo, harmless
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.state import Study
from aster_lite.mesh import Mesh
from aster_lite.mesh.formats import read_mesh
from aster_lite.mesh.quality import check_mesh
from aster_lite.output.listings import mesh_listing


@command(
    {
        "UNITE": Unit("The unit of the file.", default=20),
        "FORMAT": Choice("By default the content of the file tells.", "MED ASTER IDEAS GIBI GMSH"),
        "NOM_MED": Text("Which mesh of a MED file. By default the first."),
        "CREA_GROUP_COUL": YesNo("Make a group of each IDEAS colour.", default="NON"),
        "VERI_MAIL": Block(
            "Alarms on orphan nodes, duplicate cells and flat cells.",
            {
                "VERIF": YesNo("Whether to look for them.", default="OUI"),
                "APLAT": Real("The least ratio of shortest to longest edge.", default=1e-3, harmless=True),
            },
            default={},
        ),
        **harmless("INFO_MED PARTITIONNEUR", "Steers Code_Aster's own reader."),
    },
    returns="maillage",
    example="mesh = LIRE_MAILLAGE(FORMAT='MED', UNITE=20)",
)
def lire_maillage(given: Keywords, study: Study) -> Mesh:
    """Read a mesh from a file, or take the one that PRE_IDEAS, PRE_GIBI or PRE_GMSH left on the unit."""
    held = study.units.held.get(given["UNITE"])
    mesh = _converted(given, held) if isinstance(held, Mesh) else _read(given, study)
    note(mesh_listing(mesh))
    if given["VERI_MAIL"]["VERIF"]:
        check_mesh(mesh, given["VERI_MAIL"]["APLAT"])
    return mesh


def _read(given: Keywords, study: Study) -> Mesh:
    if supplied := study.units.supplied.get(given["UNITE"]):
        given.ignore("FORMAT", "NOM_MED")
        study.units.used.add(given["UNITE"])
        return replace(supplied)
    if "FORMAT" not in given:
        note("FORMAT is left out: the content of the file tells it.")
    with given.blame("UNITE"):
        path = study.units.source(given["UNITE"], mesh=True)
        return _read_once(
            study, path, given["FORMAT"] and given["FORMAT"].lower(), given["NOM_MED"], given["CREA_GROUP_COUL"]
        )


def _read_once(study: Study, path: Path, format: str | None, name: str | None, colour_groups: bool) -> Mesh:
    """The run takes over what the rehearsal has read, with its alarms. A trusted deck may have changed any file."""
    units, state = study.units, path.stat()
    key = path.resolve(), state.st_mtime_ns, state.st_size, format, name, colour_groups
    if key in units.read_ahead and not study.rehearsing:
        mesh, said = units.read_ahead.pop(key)
        for say in said:
            say()
        return mesh
    with journal.provisional() as said:
        mesh = read_mesh(path, format, name=name, colour_groups=colour_groups, folders=(units.study_folder,))
    if study.rehearsing and not units.trusted:
        units.read_ahead[key] = mesh, said
    return mesh


def _converted(given: Keywords, mesh: Mesh) -> Mesh:
    """A mesh of its own, so that editing it leaves another reading of the unit as it is."""
    if given.get("FORMAT", "ASTER") != "ASTER":
        message = f"a PRE_ command has left an ASTER mesh on unit {given['UNITE']}"
        raise given.error("FORMAT", message, "write FORMAT='ASTER', or convert to another unit")
    return replace(mesh)
