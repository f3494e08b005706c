"""The keywords of loads on the faces of acoustic fluid elements."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from aster_lite.language.keywords.declarations import Block, Keyword, Real, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.mesh import CellType
from aster_lite.model.cell_map import CellMap
from aster_lite.model.families import Family
from aster_lite.model.families.acoustic import AcousticFluid, CouplingWall
from aster_lite.model.loads.acoustic import Absorber, Impedance, IncomingWave, NormalSpeed
from aster_lite.model.model import Model

from .._shared.places import CELLS, SOME_CELLS
from ._spread import bearing_cells

ABSORBERS = {"IMPE_FACE": ("IMPE", Impedance), "ONDE_FLUI": ("PRES", IncomingWave)}
RATE = "In DYNA_VIBRA, give it PUIS_PULS=1 and PHAS_DEG=90, or else a FONC_MULT that is its rate of change."


def acoustic_keywords(value: Keyword) -> dict[str, Keyword]:
    """Only a speed may be a function."""
    speed = {"VNOR": replace(value, required=True), **unsupported("VITE DIRECTION", "give the normal speed as VNOR")}
    keywords: dict[str, Keyword] = {"VITE_FACE": _block(f"A speed out of the fluid. {RATE}", speed)}
    if not isinstance(value, Real):
        return keywords | unsupported(" ".join(ABSORBERS), "give it a number, in AFFE_CHAR_MECA")
    return keywords | {
        "IMPE_FACE": _block(
            "An impedance, for the matrix IMPE_MECA.",
            {"IMPE": Real("The pressure over the speed out of the fluid. RHO x CELE_R absorbs.", required=True)},
        ),
        "ONDE_FLUI": _block(
            f"A plane wave that comes in. With the matrix ONDE_FLUI, waves also leave freely. {RATE}",
            {"PRES": Real("Twice the amplitude of the wave.", required=True)},
        ),
    }


def _block(help: str, keywords: dict[str, Keyword]) -> Block:
    return Block(f"{help} The last value given to a face wins.", {**CELLS, **keywords}, [SOME_CELLS], many=True)


def speeds(given: Keywords, model: Model) -> Iterator[NormalSpeed]:
    """The caller gives them their time."""
    if "VITE_FACE" in given:
        values = _values(given, "VITE_FACE", "VNOR", model)
        yield NormalSpeed(values.cells, values, None)


def absorbers(given: Keywords, model: Model) -> Iterator[Absorber]:
    for keyword, (name, kind) in ABSORBERS.items():
        if keyword in given:
            values = _values(given, keyword, name, model)
            yield kind(values.cells, values)


def _values(given: Keywords, keyword: str, name: str, model: Model) -> CellMap[Any]:
    faces = [(bearing_cells(part, model, "faces of fluid elements", _is_face), part[name]) for part in given[keyword]]
    return CellMap.assign(model.mesh.cell_count, faces)


def _is_face(family: Family, cell_type: CellType) -> bool:
    return isinstance(family, CouplingWall) or (isinstance(family, AcousticFluid) and family.is_boundary(cell_type))
