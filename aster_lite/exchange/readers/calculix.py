"""The modes of a CalculiX result file (.frd), with what the .inp and the .dat beside it add."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from aster_lite import files
from aster_lite.dynamics.modal.modes import eigenvalue_of
from aster_lite.errors import InputError, UnsupportedError
from aster_lite.exchange.mode_table import FileMode, ModeTable, aligned, last_analysis
from aster_lite.exchange.readers.locking import check_locking
from aster_lite.mesh.formats.calculix import result_mesh
from aster_lite.mesh.formats.frd import Block, FrdFile
from aster_lite.mesh.formats.source import MAX_TEXT_BYTES, Source

_NUMBER = r"[-+]?\d\.\d+E[-+]\d\d"


def read_frd(source: Source, deck: Path) -> ModeTable:
    """``deck`` is its input file, which need not exist."""
    file = FrdFile(source)
    found = result_mesh(file)
    blocks = [block for block in file.blocks if block.analysis == "MODAL" and block.parameters.get("MODE")]
    for block in blocks:
        if block.name in ("DISPI", "PDISP") or min(block.parameters.get("HID") or [-1]) >= 0:
            message = "these modes are complex, or those of one sector of a cyclic structure"
            raise UnsupportedError(message, "compute real modes of the whole structure", block.location)
    written = [_mode(block) for block in blocks if block.name == "DISP"]
    modes = aligned(last_analysis(written), "add *NODE FILE and U to the *FREQUENCY step, and run CalculiX again")
    rows = modes[0].nodes.lookup.find(found.written.labels)
    lacks = found.means @ (rows < 0) > 0
    if lacks.all():
        raise InputError("these values belong to no node of the mesh", "run CalculiX again", modes[0].location)
    check_locking(file, modes, deck)
    mesh, means = found.mesh, found.means[np.flatnonzero(~lacks)]
    assert mesh.node_names.stored is not None
    labels = mesh.node_names.stored[~lacks]
    table = ModeTable(
        [replace(mode, labels=labels, values=means @ mode.values[rows]) for mode in modes],
        points=mesh.coordinates[~lacks],
        mesh=mesh,
        thickened=found.has_shells,
    )
    return _with_participation(table, source.path.with_suffix(".dat"))


def writes_local_values(model: Path) -> bool:
    """Whether an input file asks for displacements in the frames of *TRANSFORM, which its .frd does not tell."""
    request = r"(?im)^[ \t]*\*NODE *(FILE|OUTPUT).*GLOBAL *= *NO"
    return model.is_file() and bool(re.search(request, files.read_text(model, MAX_TEXT_BYTES)))


def _mode(block: Block) -> FileMode:
    if block.table.width < 3:
        raise InputError("this displacement lacks components", "run CalculiX again", block.location)
    labels, values = block.table.read()
    number, mass = int(block.parameters["MODE"][0]), (block.parameters.get("GM") or [np.nan])[0]
    return FileMode(number, eigenvalue_of(abs(block.value)), labels, values[:, :3], block.location, mass)


def _with_participation(table: ModeTable, listing: Path) -> ModeTable:
    """Add the factors and the total mass of the .dat, if its last frequencies are those of the ``table``."""
    if not listing.is_file():
        return table
    modes = table.modes
    text = files.read_text(listing, MAX_TEXT_BYTES).rpartition("E I G E N V A L U E   O U T P U T")[2]
    roots, _, rest = text.partition("P A R T I C I P A T I O N")
    spectrum, factors = (
        {
            int(row[0]): list(map(float, row[1].split()))
            for row in re.findall(rf"(?m)^ *(\d{{1,9}})((?: +{_NUMBER}){{4,}})", part)
        }
        for part in (roots, rest.partition("E F F E C T I V E")[0])
    )
    if not all(mode.number in spectrum and mode.number in factors for mode in modes):
        return table
    if not np.allclose([spectrum[mode.number][1] ** 2 for mode in modes], [mode.eigenvalue for mode in modes], 1e-5):
        return table
    totals = re.findall(_NUMBER, rest.partition("T O T A L   E F F E C T I V E")[2][:1000])[:3]
    total = np.array(totals, dtype=float) if len(totals) == 3 else table.movable_mass
    return replace(table, coupling=np.array([factors[mode.number][:3] for mode in modes]), movable_mass=total)
