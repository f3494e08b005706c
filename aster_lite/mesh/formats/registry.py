"""Telling the format of a mesh file, and handing it to its reader or writer."""

import codecs
import re
from pathlib import Path

from aster_lite import files, journal
from aster_lite.errors import InputError, UnsupportedError, suggest
from aster_lite.mesh.cells import CELL_TYPES
from aster_lite.mesh.formats.building import shown
from aster_lite.mesh.formats.source import Source
from aster_lite.mesh.mesh import Mesh

FORMATS = ("med", "aster", "ideas", "gibi", "gmsh", "abaqus", "nastran", "calculix", "wamit", "nemoh", "hams")

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_ASTER_KEYWORDS = "|".join(["TITRE", "COOR_[123]D", "GROUP_NO", "GROUP_MA", *CELL_TYPES])
_MARKS = {
    "gmsh": r"^[^\S\n]*\$(MeshFormat|NOD)\b",
    "gibi": r"^[^\S\n]*ENREGISTREMENT DE TYPE",
    "ideas": r"^[^\S\n]*-1[^\S\n]*\n\s*\d+b?[^\S\n]*$",
    "aster": rf"^[^\S\n]*({_ASTER_KEYWORDS}|(?i:titre|coor_[123]d))\b(?![^\S\n]*=)",
    "abaqus": r"^[^\S\n]*\*(?i:heading|node|part|include)\b",
    "nastran": r"^(?i: *BEGIN +BULK|CEND\b|GRID(\*? *,|[* \t] *\d)|INCLUDE +')",
    "calculix": r"\A    1C",
    "nemoh": r"\A\s*2[ \t,]+[01][ \t]*[\r\n]\s*1([ \t,]+[-+.\d][-+.\dEeDd]*){3}[ \t]*[\r\n]",
}
_SUFFIXES = {".inp": "abaqus", ".frd": "calculix", ".gdf": "wamit", ".mar": "nemoh", ".pnl": "hams"}
_SUFFIXES |= dict.fromkeys((".bdf", ".nas", ".fem", ".blk"), "nastran")


def detect_format(path: Path | str) -> str | None:
    """The one of ``FORMATS`` that the content of a file shows, if any."""
    return _format_of(Source.open(Path(path)).head)


def format_of(source: Source) -> str | None:
    """That of its content or else, since comments may fill the start of a file, that of its suffix."""
    by_suffix = _SUFFIXES.get(source.path.suffix.lower())
    return by_suffix if by_suffix == "wamit" else _format_of(source.head) or by_suffix  # its title may be any words


def _format_of(head: bytes) -> str | None:
    if head.startswith(_HDF5_SIGNATURE):
        return "med"
    if head.startswith(b"$MeshFormat"):  # the zeros of a binary file could pass for UTF-16
        return "gmsh"
    if head.startswith(b"    1C"):
        return "calculix"
    text = files.decode(head.removeprefix(codecs.BOM_UTF8))
    first_mark = re.search("|".join(f"(?P<{name}>{mark})" for name, mark in _MARKS.items()), text, re.MULTILINE)
    return first_mark.lastgroup if first_mark else None


def read_mesh(
    path: Path | str,
    format: str | None = None,
    *,
    name: str | None = None,
    colour_groups: bool = False,
    folders: tuple[Path, ...] = (),
) -> Mesh:
    """Read a mesh in one of ``FORMATS``, or without ``format`` in whichever the file holds.

    ``name`` chooses among the meshes of a MED file. ``colour_groups`` adds the groups COUL_<n> to an
    IDEAS mesh. The file may include others of its own folder, or of ``folders``. Other formats are told by their
    suffix and read by meshio.
    """
    source = Source.open(Path(path), folders)
    with source.blamed():
        return _read(source, _checked_format(source, format), name, colour_groups)


def _checked_format(source: Source, stated: str | None) -> str | None:
    if stated is not None and stated not in FORMATS:
        raise UnsupportedError(f"unknown mesh format {stated!r}", suggest(stated, FORMATS, "formats"))
    if not source.head.strip():
        raise InputError("the mesh file is empty", "export the mesh again")
    found = format_of(source)
    if stated and found and stated != found:
        raise InputError(
            f"the file holds a mesh in {found.upper()} format, not {stated.upper()}",
            f"state the format {found.upper()}, or give another file",
        )
    if stated and not found and stated != "aster":  # that reader names the first word it does not know
        raise InputError(
            f"the file is not in {stated.upper()} format: it begins with {shown(source.head[:32])}",
            "check that this is the mesh file, and that it was copied whole",
        )
    return stated or found


def _read(source: Source, format: str | None, name: str | None, colour_groups: bool) -> Mesh:
    if name is not None and format != "med":
        journal.note(f"{source.path.name} is not a MED file and holds one mesh: the name {name} is not used.")
    match format:
        case "med":
            from aster_lite.mesh.formats.med import read_med

            return read_med(source, name)
        case "aster":
            from aster_lite.mesh.formats.aster import read_aster

            return read_aster(source)
        case "ideas":
            from aster_lite.mesh.formats.ideas import read_ideas

            return read_ideas(source, colour_groups)
        case "gibi":
            from aster_lite.mesh.formats.gibi import read_gibi

            return read_gibi(source)
        case "gmsh":
            from aster_lite.mesh.formats.gmsh import read_gmsh

            return read_gmsh(source)
        case "abaqus":
            from aster_lite.mesh.formats.abaqus import read_abaqus

            return read_abaqus(source)
        case "nastran":
            from aster_lite.mesh.formats.nastran import read_nastran

            return read_nastran(source)
        case "calculix":
            from aster_lite.mesh.formats.calculix import read_calculix

            return read_calculix(source)
        case "wamit" | "nemoh" | "hams":
            from aster_lite.mesh.formats.panel_files import read_hams, read_nemoh, read_wamit

            return {"wamit": read_wamit, "nemoh": read_nemoh, "hams": read_hams}[format](source)
    from aster_lite.mesh.formats.foreign import read_foreign

    return read_foreign(source)


def write_mesh(mesh: Mesh, path: Path | str, format: str, *, name: str = "MESH") -> None:
    """Write a mesh, whole or not at all, as "med", "aster", "gmsh" or "vtu"."""
    path = Path(path)
    match format:
        case "med":
            from aster_lite.mesh.formats.med_writer import write_med

            write_med(path, {name: mesh})
        case "aster":
            from aster_lite.mesh.formats.text_writers import write_aster

            write_aster(mesh, path, name)
        case "gmsh":
            from aster_lite.mesh.formats.text_writers import write_gmsh

            write_gmsh(mesh, path)
        case "vtu":
            from aster_lite.mesh.formats.exchange import write_for_viewer

            write_for_viewer(mesh, path, "vtu")
        case _:
            raise UnsupportedError(f"cannot write a mesh as {format!r}", "choose med, aster, gmsh or vtu")
