"""FLUIDE, in CALC_MODES_MOUILLES: fluids that are meshed, and fluids on faces or on beams."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from aster_lite.arrays import Indices
from aster_lite.elements.solid import Kinematics
from aster_lite.errors import UnsupportedError
from aster_lite.fluid.at_rest import fluid_model
from aster_lite.fluid.descriptions import (
    BeamFluid,
    Fluid,
    MeshedFluid,
    UnmeshedFluid,
    bounding_faces,
    dimension_of_cells,
    filling_cells,
    is_flat,
    solid_cells,
)
from aster_lite.fluid.gravity.loading import LoadedFluid
from aster_lite.fluid.interface.body import Body
from aster_lite.fluid.slips import check_overlaps
from aster_lite.fluid.strips.unwetted import warn_of_dry_beams
from aster_lite.journal import alarm, note
from aster_lite.language.keywords.declarations import Block, Choice, MeshNames, Real, Ref
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import exactly_one, excludes, needs
from aster_lite.language.study.state import Study
from aster_lite.mesh import CellBlock, Mesh
from aster_lite.mesh.topology import nodes_in
from aster_lite.model.families import Conductor

from .._shared.places import members
from ._beams import BEAM_KEYWORDS, BEAM_RULES, beam_fluid, beams_among, check_one_fluid_a_beam
from ._gravity import GRAVITY_KEYWORDS, GRAVITY_RULES, loaded_fluid
from ._matching import TOLERANCE
from ._panels import PANEL_KEYWORDS, panel_settings
from ._viscosity import VISCOSITY, viscosities_of

SIDES = {"EXTERIEUR": "outside", "INTERIEUR": "inside", "DEUX_COTES": "both"}

Source = tuple[Keywords, Fluid]
FLUID = Block(
    "A fluid at rest. Meshed fluids that touch act as one; an unmeshed one acts on its own.",
    {
        "RHO": Real("The density of the fluid.", required=True, above=0),
        "VISC_CINE": VISCOSITY,
        "GROUP_MA": MeshNames("The cells of the fluid, if it is meshed."),
        "MAILLAGE": Ref("The mesh of the fluid, if it is not the structure's. The two need not match.", "maillage"),
        "GROUP_MA_LIBRE": MeshNames("The sides where the pressure is zero. Without any, the fluid is closed."),
        "GROUP_NO_LIBRE": MeshNames(
            "The nodes where the pressure is zero. A lone node only sets the level of the pressure.", "node group"
        ),
        "MODELISATION": Choice("Without a structure to tell: what a flat mesh stands for.", "3D PLAN AXIS"),
        "DIST_REFE": Real(
            "A meshed fluid touches the structure within 1 % of this: by default, 0.001 of its size. An unmeshed one "
            "closes gaps of that width between faces: by default, 0.0001 of their size.",
            above=0,
        ),
        "GROUP_MA_MOUILLE": MeshNames(
            "The wetted faces or beams, or solids whose skin is wet. A meshed fluid finds its faces, unless given."
        ),
        "COTE": Choice(
            "Unmeshed: which side of those faces it is on, or whether beams are full, submerged or both.",
            " ".join(SIDES),
        ),
        "Z_SURFACE_LIBRE": Real("Unmeshed: the level of its free surface, along z or, in a plane, y."),
        "Z_FOND": Real("Unmeshed: the level of a rigid bottom."),
        **GRAVITY_KEYWORDS,
        **PANEL_KEYWORDS,
        **BEAM_KEYWORDS,
    },
    [
        exactly_one("GROUP_MA", "COTE"),
        needs("COTE", "GROUP_MA_MOUILLE"),
        excludes("COTE", "MAILLAGE", "GROUP_MA_LIBRE", "GROUP_NO_LIBRE"),
        excludes("GROUP_MA", "Z_SURFACE_LIBRE", "Z_FOND", *PANEL_KEYWORDS),
        *GRAVITY_RULES,
        *BEAM_RULES,
    ],
    required=True,
    many=True,
)


def dimension_of(given: Keywords, body: Body) -> int:
    """That of the structure or else, as far as they tell, of the cells of the first fluid."""
    if body.structure:
        return body.structure.model.dimension
    first = given["FLUIDE"][0]
    if "MODELISATION" in first:
        return 3 if first["MODELISATION"] == "3D" else 2
    mesh = first.get("MAILLAGE", body.numbering.mesh)
    cells = members(first, mesh, first.which("GROUP_MA", "GROUP_MA_MOUILLE"))
    levels = first["Z_SURFACE_LIBRE"], first["Z_FOND"]
    if dimension := dimension_of_cells(mesh, cells, SIDES.get(first["COTE"]), levels):
        return dimension
    height = mesh.coordinates[mesh.nodes_of(cells)[0], 2]
    message = f"these cells may be a plane section, or a plate that lies at the level z = {height:g}"
    raise first.error("GROUP_MA_MOUILLE", message, "add MODELISATION='PLAN' or '3D'")


def fluids_of(
    given: Keywords, study: Study, body: Body, motion_count: int, repeated: bool = False
) -> list[LoadedFluid]:
    """The models of FLUIDE, for about ``motion_count`` motions: at once, or in ``repeated`` calls."""
    dimension, by_mesh, sources = dimension_of(given, body), dict[Mesh, list[Keywords]](), list[Source]()
    kinematics = _kinematics(given["FLUIDE"], body, dimension)
    for part in given["FLUIDE"]:
        mesh, keyword = part.get("MAILLAGE", body.numbering.mesh), part.which("GROUP_MA", "GROUP_MA_MOUILLE")
        if dimension == 2 and not is_flat(mesh, members(part, mesh, keyword)):
            raise part.error(keyword, "the model is plane, and these cells are not", "name cells of the plane z = 0")
        if "GROUP_MA" in part:
            by_mesh.setdefault(mesh, []).append(part)
        elif kinematics is Kinematics.AXISYMMETRIC:
            raise part.locate(UnsupportedError("an axisymmetric model needs a meshed fluid", "give GROUP_MA"), "COTE")
        else:
            if len(_cells_with_faces(part, body)):
                sources.append((part, _unmeshed(part, body, dimension)))
            if beams := beam_fluid(part, body, SIDES[part["COTE"]]):
                sources.append((part, beams))
    _check_one_fluid_a_side(
        [part for part, source in sources if isinstance(source, UnmeshedFluid)], body.numbering.mesh
    )
    check_one_fluid_a_beam([(part, source) for part, source in sources if isinstance(source, BeamFluid)], body)
    if sum(part["COTE"] in ("EXTERIEUR", "DEUX_COTES") and "R_CONFINEMENT" not in part for part in given["FLUIDE"]) > 1:
        alarm(
            "FLUIDS_APART",
            "Several unmeshed fluids are unbounded, and each acts as if the others were not there. For bodies in one "
            "sea, give all their groups to one FLUIDE.",
        )
    sources += [(parts[0], _meshed(parts, mesh, Conductor(kinematics))) for mesh, parts in by_mesh.items()]
    fluids = []
    for part, source in sources:
        with part.blame():
            model = fluid_model(source, body, motion_count, repeated)
        study.record.fluid(part.location(), model.contents)
        parts = by_mesh[source.mesh] if isinstance(source, MeshedFluid) else [part]
        if viscosities := viscosities_of(parts):
            model = replace(model, viscosities=viscosities)
        fluids.append(loaded_fluid(given, parts, source, model, body))
    if body.structure:
        warn_of_dry_beams(body.structure, [source for _, source in sources])
    check_overlaps([fluid.model for fluid in fluids])
    return fluids


def _check_one_fluid_a_side(parts: list[Keywords], mesh: Mesh) -> None:
    """Two compartments may share a partition, but not all their faces."""
    for one, other in combinations(parts, 2):
        ours, theirs = (np.unique(members(part, mesh, "GROUP_MA_MOUILLE")) for part in (one, other))
        if {one["COTE"], other["COTE"]} != {"EXTERIEUR", "INTERIEUR"} and np.array_equal(ours, theirs):
            message = "another FLUIDE wets the same side of these faces"
            raise other.error("GROUP_MA_MOUILLE", message, "keep one of the two; layers of fluid must be meshed")


def _faces(given: Keywords, keyword: str, mesh: Mesh, dimension: int) -> list[CellBlock]:
    with given.blame(keyword):
        return bounding_faces(mesh, members(given, mesh, keyword), dimension, keyword == "GROUP_MA_MOUILLE")


def _cells_with_faces(given: Keywords, body: Body) -> Indices:
    cells = members(given, body.numbering.mesh, "GROUP_MA_MOUILLE")
    return np.setdiff1d(cells, beams_among(cells, body))


def _unmeshed(given: Keywords, body: Body, dimension: int) -> UnmeshedFluid:
    """It must not fill the solids of the structure or, without one, those that are named as wet."""
    mesh = body.numbering.mesh
    with given.blame("GROUP_MA_MOUILLE"):
        faces = bounding_faces(mesh, _cells_with_faces(given, body), dimension)
    nodes = nodes_in(faces)
    if not body.moves[nodes].any():
        raise given.error("GROUP_MA_MOUILLE", f"{body.name} moves none of these faces", "name faces of the structure")
    if len(still := nodes[~body.moves[nodes]]):
        note(f"{mesh.describe_nodes(still)} belong to no structure: the wall is rigid there.")
    blocks = body.blocks(dimension) if body.structure else mesh.blocks_of(members(given, mesh, "GROUP_MA_MOUILLE"))
    levels, solids = (given["Z_SURFACE_LIBRE"], given["Z_FOND"]), solid_cells(list(blocks), dimension)
    return UnmeshedFluid(
        tuple(faces), given["RHO"], SIDES[given["COTE"]], dimension, *levels, solids, **panel_settings(given)
    )


def _meshed(parts: list[Keywords], mesh: Mesh, family: Conductor) -> MeshedFluid:
    dimension, taken, densities = family.dimension, np.zeros(mesh.cell_count, bool), []
    for part in parts:
        with part.blame("GROUP_MA"):
            cells = filling_cells(mesh, members(part, mesh, "GROUP_MA"), family, "give COTE instead")
        if taken[cells].any():
            message = f"{mesh.describe_cells(cells[taken[cells]])} belong to another FLUIDE too"
            raise part.error("GROUP_MA", message, "give each cell one density")
        taken[cells] = True
        densities.append((cells, part["RHO"]))
    if len({"GROUP_MA_MOUILLE" in part for part in parts}) > 1:
        message = "some fluids of this mesh have this keyword and some do not"
        raise parts[0].error("GROUP_MA_MOUILLE", message, "give it to all, or to none")
    free, wetted = (
        [block for part in parts for block in _faces(part, keyword, mesh, dimension)]
        for keyword in ("GROUP_MA_LIBRE", "GROUP_MA_MOUILLE")
    )
    tolerance = max((TOLERANCE * part["DIST_REFE"] for part in parts if "DIST_REFE" in part), default=None)
    points = [block.connectivity[:, 0] for block in free if not block.type.dimension]
    nodes = [*points, *(members(part, mesh, "GROUP_NO_LIBRE") for part in parts if "GROUP_NO_LIBRE" in part)]
    faces = [block for block in free if block.type.dimension]
    return MeshedFluid(mesh, family, densities, faces, wetted, tolerance, nodes)


def _kinematics(parts: Sequence[Keywords], body: Body, dimension: int) -> Kinematics:
    known = body.structure.model.is_axisymmetric if body.structure else parts[0]["MODELISATION"] == "AXIS"
    name = "3D" if dimension == 3 else "AXIS" if known else "PLAN"
    for part in parts:
        if part.get("MODELISATION", name) != name:
            raise part.error(
                "MODELISATION", f"found {part['MODELISATION']!r}, and the model is {name!r}", "leave it out"
            )
    return {"3D": Kinematics.SPACE, "AXIS": Kinematics.AXISYMMETRIC, "PLAN": Kinematics.PLANE_STRAIN}[name]
