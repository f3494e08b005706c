"""POUTRE and BARRE, in AFFE_CARA_ELEM."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import isclose, nan
from typing import Any

import numpy as np

from aster_lite.arrays import Indices
from aster_lite.elements import sections
from aster_lite.elements.sections import Section
from aster_lite.errors import InputError, listing, suggest
from aster_lite.journal import alarm, note
from aster_lite.language.keywords.declarations import Block, Choice, Keyword, Real, Text, harmless, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one, needs
from aster_lite.mesh import Mesh
from aster_lite.mesh.matching import split_by
from aster_lite.model.cell_map import CellMap
from aster_lite.model.families import Beam
from aster_lite.model.model import Model

from .._shared.places import NAMED_CELLS, SOME_NAMED_CELLS
from ._tapers import Ends, along_groups, at, tapered

WITHOUT_EFFECT = "JG IYR2 IZR2"  # of a general section: they concern warping and buckling
SHAPES = {"CERCLE": "R EP", "RECTANGLE": "H HY HZ EP EPY EPZ"}
BEAM_NAMES = {**SHAPES, "GENERALE": f"A IY IZ JX AY AZ EY EZ RY RZ RT AI {WITHOUT_EFFECT}"}
BAR_NAMES = {**SHAPES, "GENERALE": "A"}
ENDS = (("1", "2"), ("_DEBUT", "_FIN"))
OFFSETS = ("EXCENTREMENT along y", "EXCENTREMENT along z")
ELBOW_FACTORS = {"COEF_FLEX": "flexibility", "INDI_SIGM": "intensity"}
PLANES = {"_XY": "y", "_XZ": "z"}

_COMMON: dict[str, Keyword] = {
    **NAMED_CELLS,
    "VALE": Real("A value for each name in CARA.", many=True),
    **unsupported("TABLE_CARA NOM_SEC", "give the values with CARA and VALE"),
    **unsupported("FCX"),
}
_SHAPES_HELP = "CERCLE: R and, for a tube, EP. RECTANGLE: H, or HY and HZ, and for a box EP, or EPY and EPZ."

BEAM = Block(
    "The section of beams. A later _F of the same SECTION changes the values that it names and keeps the others.",
    {
        **_COMMON,
        "SECTION": Choice(
            "The shape. COUDE makes an elbow of cells that another _F gives a section.",
            "GENERALE CERCLE RECTANGLE COUDE",
            required=True,
        ),
        "CARA": Text(
            f"{_SHAPES_HELP} GENERALE: A, IY, IZ, JX; AY and AZ (area / shear area) for POU_D_T; EY and EZ, from the "
            "shear centre to the centroid; RY, RZ, RT; AI, the area that a fluid inside fills. On a taper, names end "
            "in 1 and 2 for the ends of each cell, or in _DEBUT and _FIN for those of a group.",
            many=True,
        ),
        "VARI_SECT": Choice(
            "How the section tapers: in all its sizes (HOMOTHETIQUE), or along z alone (AFFINE).",
            "CONSTANT HOMOTHETIQUE AFFINE",
            default="CONSTANT",
            harmless=True,
        ),
        "EXCENTREMENT": Real("From the nodes to the centroid, along y and z: for a stiffener on a plate.", sizes=(2,)),
        "COEF_FLEX": Real("For COUDE: what divides the bending stiffness. By default 1.", above=0),
        "INDI_SIGM": Real("For COUDE: what multiplies the bending stress. By default 1.", above=0),
        **{
            name + plane: Real(f"{name} for the bending about {axis} alone.", above=0)
            for name in ELBOW_FACTORS
            for plane, axis in PLANES.items()
        },
        "MODI_METRIQUE": Choice("A correction for thick pipes.", "NON", refused="OUI", harmless=True),
        **harmless("TUYAU_NCOU TUYAU_NSEC", "For pipe elements, which are not supported."),
    },
    [
        SOME_NAMED_CELLS,
        *(needs(f"SECTION={shape}", "CARA", "VALE") for shape in BEAM_NAMES),
        *(at_most_one(name, name + plane) for name in ELBOW_FACTORS for plane in PLANES),
    ],
    many=True,
)
BAR = Block(
    "The section of bars. Several _F on a cell combine as for POUTRE.",
    {
        **_COMMON,
        "SECTION": Choice("The shape.", "GENERALE CERCLE RECTANGLE", required=True),
        "CARA": Text(f"{_SHAPES_HELP} GENERALE: A.", required=True, many=True),
    },
    [SOME_NAMED_CELLS, needs("CARA", "VALE")],
    many=True,
)


def bar_sections(parts: Sequence[tuple[Keywords, Indices]], model: Model) -> Iterator[tuple[Indices, Section]]:
    """The sections that the ``_F`` of BARRE leave on their cells."""
    for given, cells, ends in _accumulated(parts, BAR_NAMES, model.mesh):
        with given.blame("CARA"):
            if (values := at(ends, 0.0)) != at(ends, 1.0):
                raise InputError("the two ends of a bar differ", "give it one section, or make it a beam")
            general = given["SECTION"] == "GENERALE"
            section = Section(_needed(values, "A")[0], nan, nan, nan) if general else _shaped(given, values)
        yield cells, section


def beam_sections(parts: Sequence[tuple[Keywords, Indices]], model: Model) -> Iterator[tuple[Indices, Section]]:
    """The sections that the ``_F`` of POUTRE leave on their cells."""
    sheared = np.zeros(model.mesh.cell_count, dtype=bool)
    for family, block in model.parts:
        sheared[block.cells] = family == Beam(timoshenko=True)
    elbows = CellMap.assign(
        model.mesh.cell_count, [(cells, _elbow(given)) for given, cells in parts if given["SECTION"] == "COUDE"]
    )
    shaped = [(given, cells) for given, cells in parts if given["SECTION"] != "COUDE"]
    for given, cells, ends in _accumulated(shaped, BEAM_NAMES, model.mesh):
        for number, rows in split_by(elbows.index[cells]).items():
            with given.blame("CARA"):
                section = tapered(
                    given, ends, partial(_beam_section, given, elbows.values[number] if number >= 0 else {})
                )
            yield cells[rows], section
        if sheared[cells].any():
            _check_shear(at(ends, 0.0), model, cells[sheared[cells]])


def _elbow(given: Keywords) -> dict[str, float]:
    return {
        f"{factor}_{axis}": given.get(name + plane, given.get(name, 1.0))
        for name, factor in ELBOW_FACTORS.items()
        for plane, axis in PLANES.items()
    }


def _beam_section(given: Keywords, elbow: Mapping[str, Any], values: Mapping[str, float]) -> Section:
    section = _general(values) if given["SECTION"] == "GENERALE" else _shaped(given, values)
    offset_y, offset_z = (values.get(name, 0.0) for name in OFFSETS)
    return replace(section, offset_y=offset_y, offset_z=offset_z, **elbow)


def _accumulated(
    parts: Sequence[tuple[Keywords, Indices]], names_by_shape: Mapping[str, str], mesh: Mesh
) -> Iterator[tuple[Keywords, Indices, Ends]]:
    """Each set of cells that ends with the same values, and the last ``_F`` that names it.

    As in Code_Aster, a value stays until it is given again: a tube keeps its EP when a later ``_F`` gives
    R alone. Another SECTION starts afresh.
    """
    index, states = np.full(mesh.cell_count, -1), list[tuple[Keywords, Ends]]()
    for given, named in parts:
        unsaid: dict[str, None] = {}
        for cells, values in _pieces(given, named, names_by_shape, mesh):
            for former, rows in split_by(index[cells]).items():
                kept = states[former][1] if former >= 0 and states[former][0]["SECTION"] == given["SECTION"] else {}
                unsaid |= dict.fromkeys(f"{name} = {kept[name][0]:g}" for name in kept if name not in values)
                index[cells[rows]] = len(states)
                states.append((given, kept | values))
        if unsaid:
            note(f"Some cells of line {given.location().line} keep {listing(unsaid)} from an earlier section.")
    for state, cells in split_by(index).items():
        if state >= 0:
            yield states[state][0], cells, states[state][1]


def _pieces(
    given: Keywords, cells: Indices, names_by_shape: Mapping[str, str], mesh: Mesh
) -> list[tuple[Indices, Ends]]:
    """The values that one ``_F`` gives to its cells."""
    with given.blame("CARA"):
        values = _named_values(given, names_by_shape)
        if "EXCENTREMENT" in given.written:
            values |= {name: (offset, offset) for name, offset in zip(OFFSETS, given["EXCENTREMENT"], strict=True)}
        running = [name for name, (first, last) in values.items() if f"{name}_DEBUT" in given["CARA"] and first != last]
        pieces = along_groups(given, mesh, cells, values, running) if running else [(cells, values)]
        return [(some, _along_both_axes(ends, given["SECTION"])) for some, ends in pieces]


def _along_both_axes(values: Ends, shape: str) -> Ends:
    """The H and EP of a rectangle stand for HY and HZ, and for EPY and EPZ."""
    for both in ("H", "EP") if shape == "RECTANGLE" else ():
        if both in values:
            if values.keys() & {f"{both}Y", f"{both}Z"}:
                raise InputError(f"found {both} beside {both}Y or {both}Z", f"give {both}, or {both}Y and {both}Z")
            values[f"{both}Y"] = values[f"{both}Z"] = values.pop(both)
    return values


def _named_values(given: Keywords, names_by_shape: Mapping[str, str]) -> Ends:
    """VALE under the names of CARA. Those of the two ends, such as R1 and R2, become one pair."""
    known, names, values = names_by_shape[given["SECTION"]].split(), given["CARA"], given["VALE"]
    if len(names) != len(values):
        raise given.error("VALE", f"found {len(values)} values for {len(names)} names in CARA", "give one for each")
    if twice := sorted({name for name in names if names.count(name) > 1}):
        raise InputError(f"found {listing(twice)} twice", "give each name once")
    found = {name: (value, value) for name, value in zip(names, values, strict=True)}
    for name in known:
        for first, last in ((name + start, name + end) for start, end in ENDS):
            if first not in found and last not in found:
                continue
            if name in found or first not in found or last not in found:
                raise InputError(f"{name} is not given once for each end", f"give {name}, or {first} and {last}")
            one, other = found.pop(first)[0], found.pop(last)[0]
            found[name] = one, one if isclose(one, other, rel_tol=1e-12) else other
    for name in found:
        if name not in known:
            raise InputError(f"{name!r} does not describe a section {given['SECTION']}", suggest(name, known, "names"))
    return found


def _needed(values: Mapping[str, float], names: str) -> list[float]:
    if absent := [name for name in names.split() if name not in values]:
        raise InputError(f"the section lacks {listing(absent)}", f"give {listing(names.split())} at least")
    for name in names.split():
        if values[name] < 0 or (values[name] == 0 and name not in ("IY", "IZ", "JX")):
            raise InputError(f"the section's {name} is {values[name]:g}", "give a positive value")
    return [values[name] for name in names.split()]


def _shaped(given: Keywords, values: Mapping[str, float]) -> Section:
    if given["SECTION"] == "CERCLE":
        return sections.circle(_needed(values, "R")[0], values.get("EP"))
    hy, hz = _needed(values, "HY HZ")
    return sections.rectangle(hy, hz, values.get("EPY"), values.get("EPZ"))


def _general(values: Mapping[str, float]) -> Section:
    shear = [values.get(name, 0.0) for name in ("AY", "AZ")]
    if min(shear) < 0:
        raise InputError(f"a shear coefficient is {min(shear):g}", "give AY and AZ as area / shear area")
    fibre_y, fibre_z, torsion_radius, bore_area = (values.get(name, nan) for name in ("RY", "RZ", "RT", "AI"))
    area, iy, iz, torsion = _needed(values, "A IY IZ JX")
    section = Section(area, iy, iz, torsion, shear[0], shear[1], fibre_y, fibre_z, torsion_radius, bore_area)
    return replace(section, shear_centre_y=-values.get("EY", 0.0), shear_centre_z=-values.get("EZ", 0.0))


def _check_shear(values: Mapping[str, float], model: Model, cells: Indices) -> None:
    """For the section of Timoshenko beams."""
    if "A" in values and (absent := [name for name in ("AY", "AZ") if name not in values]):
        alarm(
            "NO_SHEAR_COEFFICIENT",
            f"POU_D_T lacks {listing(absent)} on {model.mesh.describe_cells(cells)}, so that shear strain and rotary "
            "inertia are left out. Give AY and AZ as area / shear area.",
        )
    if small := [f"{name} = {values[name]:g}" for name in ("AY", "AZ") if 0 < values.get(name, 0) < 1]:
        alarm(
            "SMALL_SHEAR_COEFFICIENT",
            f"{listing(small)} on {model.mesh.describe_cells(cells)}. It stands for area / shear area, which is 1 or "
            "more: 1.2 for a rectangle, not 5/6.",
        )
