"""Reading the meshes of other programs through meshio.

meshio trusts its input: on a damaged file it may loop for ever or ask for any amount of memory. So it runs
in a process of its own, this module's ``main``, within limits that grow with the size of the file.
"""

import contextlib
import os
import pickle
import re
import signal
import subprocess
import sys
import warnings

from aster_lite import journal
from aster_lite.errors import InputError, UnsupportedError, listing
from aster_lite.mesh.formats.building import shown
from aster_lite.mesh.formats.exchange import from_meshio, import_meshio
from aster_lite.mesh.formats.source import Source
from aster_lite.mesh.mesh import Mesh

SECONDS = 8.0  # of the processor, where it can be counted
SECONDS_PER_BYTE = 2e-6
PATIENCE = 20  # how many times longer those may last, on a busy machine or a slow disk
MEMORY = 900 << 20
MEMORY_PER_BYTE = 100

# Formats whose files lead to other files (XDMF, TetGen) are left out.
_FORMATS = {
    ".vtu": "vtu",
    ".vtk": "vtk",
    ".mesh": "medit",
    ".meshb": "medit",
    ".msh": "ansys",
    ".vol": "netgen",
    ".su2": "su2",
    ".stl": "stl",
    ".obj": "obj",
    ".off": "off",
    ".ply": "ply",
}
_REMEDY = "export it again, as MED or Gmsh if possible"

# What meshio would pass over in silence.
_UNREAD = {
    "vtu": (rb"(?s)<Piece\b.*?<Piece\b", "several pieces"),
    "ansys": (rb"(?m)^\s*\((?:[23]0)?13\s*\(0*[1-9a-f]", "cells that are defined by their faces"),
    "su2": (rb"(?m)^\s*NZONE\s*=\s*(?!1\b)\d", "several zones"),
    "obj": (rb"(?m)^[ \t]*(l|p|surf|curv)[ \t]", "lines, points or free-form surfaces"),
}
# The counts that add up to the number of cells.
_ANNOUNCED = {
    "vtu": rb"""NumberOfCells\s*=\s*["']\s*(\d{1,18})""",
    "vtk": rb"(?m)^CELL_TYPES +(\d{1,18})",
    "su2": rb"(?m)^\s*(?:NELEM|MARKER_ELEMS)\s*=\s*(\d{1,18})",
    "ply": rb"(?m)^element face +(\d{1,18})",
}
# How a whole file of text ends.
_ENDINGS = {".mesh": rb"(?m)^\s*End\b", ".vol": rb"(?m)^\s*endmesh\b"}


def read_foreign(source: Source) -> Mesh:
    """Read a file in the format that its suffix stands for."""
    format = _FORMATS.get(source.path.suffix.lower())
    if format is None or source.unpacked is not None:
        raise InputError(
            "this is not a MED, ASTER, IDEAS, GIBI, Gmsh, Abaqus, Nastran, WAMIT, Nemoh or HAMS mesh: it begins with "
            f"{shown(source.head[:32])}",
            f"give one of these, or an unpacked file whose name ends in {listing(_FORMATS, 20)}",
        )
    content = source.read()
    if format in _UNREAD and re.search(_UNREAD[format][0], content):
        raise UnsupportedError(f"this {format} file holds {_UNREAD[format][1]}, which are not read", _REMEDY)
    mesh = _read_apart(source, format)
    counts = re.findall(_ANNOUNCED[format], content) if format in _ANNOUNCED else []
    if counts and (announced := sum(map(int, counts))) != mesh.cell_count:
        message = f"the file announces {announced} cells, and only {mesh.cell_count} are there and of a known type"
        raise InputError(message, _REMEDY)
    if (ending := _ENDINGS.get(source.path.suffix.lower())) and not re.search(ending, content):
        journal.alarm("MESH_WITHOUT_END", f"{source.path} lacks its closing word: check that the file is whole.")
    return mesh


def _read_apart(source: Source, format: str) -> Mesh:
    size = source.path.stat().st_size
    memory, seconds = MEMORY + MEMORY_PER_BYTE * size, SECONDS + SECONDS_PER_BYTE * size
    endless = InputError(f"reading this {format} file does not end: it may be cut short", _REMEDY)
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-m", __name__, str(source.path), format, str(memory), str(seconds)],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=PATIENCE * seconds,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": os.pathsep.join(sys.path)},
        )
    except subprocess.TimeoutExpired:
        raise endless from None
    if sys.platform != "win32" and child.returncode == -signal.SIGPROF:
        raise endless
    remarks = " ".join(child.stderr.decode(errors="replace").split())[-300:]
    if child.returncode:
        raise InputError(f"cannot read this {format} file: {remarks or 'the reader stopped'}", _REMEDY)
    if re.search(r"doesn't know \w+(P\d|Q\d)", remarks):
        raise UnsupportedError(f"this {format} file holds curved cells, which are not read: {remarks}", _REMEDY)
    if remarks:
        journal.alarm("MESH_READER_WARNING", f"{source.path}: {remarks}")
    return pickle.loads(child.stdout)


def main(path: str, format: str, memory: str, seconds: str) -> None:
    """Send the pickled mesh to standard output, and what there is to say to standard error."""
    if sys.platform != "win32":
        signal.signal(signal.SIGPROF, signal.SIG_DFL)  # which ends the process
        signal.setitimer(signal.ITIMER_PROF, float(seconds))
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):  # a lower limit is already in force
            resource.setrlimit(resource.RLIMIT_AS, (int(memory), int(memory)))
    try:
        # Python's warnings are about meshio's own code. What it has to say of the file, it prints.
        with contextlib.redirect_stdout(sys.stderr), warnings.catch_warnings(action="ignore"):
            mesh = from_meshio(getattr(import_meshio(), format).read(path))
    except Exception as error:
        sys.exit(error.message if isinstance(error, InputError) else str(error) or type(error).__name__)
    pickle.dump(mesh, sys.stdout.buffer)


if __name__ == "__main__":
    main(*sys.argv[1:])
