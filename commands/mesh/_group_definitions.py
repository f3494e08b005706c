"""The ways to define a group in DEFI_GROUP."""

from functools import reduce
from typing import Any

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.elements.frames import nautical_frame
from aster_lite.language.keywords.declarations import (
    Block,
    Choice,
    Integer,
    Keyword,
    MeshNames,
    Real,
    Text,
    Yes,
    YesNo,
    unsupported,
)
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one, at_most_one, exactly_one, needs
from aster_lite.mesh import CELL_TYPES, Mesh, paths, selection
from aster_lite.mesh.matching import distinct
from aster_lite.mesh.selection import Quorum
from aster_lite.mesh.vectors import padded

from .._shared.places import members, one_node

QUORUMS: dict[str, Quorum] = {
    "AU_MOINS_UN": "any",
    "TOUT": "all",
    "TOUS": "all",
    "SOMMET": "corners",
    "MAJORITE": "most",
}
SET_OPERATIONS = ("UNION", "INTERSEC", "DIFFE")

_GEOMETRY: dict[str, Keyword] = {
    "POINT": Real("The centre, or a point of the axis or plane.", sizes=(2, 3)),
    "GROUP_NO_CENTRE": MeshNames("A group of one node, in place of POINT.", "node group"),
    "NOEUD_CENTRE": MeshNames("A node, in place of POINT.", "node"),
    "RAYON": Real("The radius.", at_least=0),
    "VECT_NORMALE": Real("The axis or the normal.", sizes=(2, 3)),
    "ANGL_NAUT": Real("The angles of the axis or the normal, in degrees.", sizes=(1, 2)),
}
_SLICE: dict[str, Keyword] = {
    "NUME_INIT": Integer("With one group: its first member to keep, from 1.", at_least=1),
    "NUME_FIN": Integer("With one group: its last member to keep.", at_least=1),
    "POSITION": Choice("With one group: the only member to keep.", "INIT FIN MILIEU"),
}


def _set_operations(of: Any) -> dict[str, Keyword]:
    helps = (
        "The members of any of these groups.",
        "The members that all these groups share.",
        "The members of the first of these groups that are in no other.",
    )
    return {name: MeshNames(help, of) for name, help in zip(SET_OPERATIONS, helps, strict=True)}


CELL_GROUP = Block(
    "A new group of cells.",
    {
        "NOM": Text("Its name.", required=True),
        "TOUT": Yes("Every cell."),
        "MAILLE": MeshNames("The cells, by name.", "cell"),
        "GROUP_MA": MeshNames("The cells of a group.", "cell group"),
        **_SLICE,
        **_set_operations("cell group"),
        "OPTION": Choice(
            "Those that rest on some nodes, reach into a sphere, a cylinder or a slab, or face a direction.",
            "APPUI SPHERE CYLINDRE BANDE FACE_NORMALE",
            refused="FISS_XFEM",
        ),
        "GROUP_NO": MeshNames("For APPUI: the nodes.", "node group"),
        "NOEUD": MeshNames("For APPUI: the nodes, by name.", "node"),
        "TYPE_APPUI": Choice("How many nodes of a cell must be among them.", "AU_MOINS_UN TOUT SOMMET MAJORITE"),
        **_GEOMETRY,
        "DIST": Real("Half the thickness of the slab.", at_least=0),
        "CRIT_NOEUD": Choice(
            "How many nodes of a cell must be inside.", "AU_MOINS_UN TOUS MAJORITE", default="AU_MOINS_UN"
        ),
        "ANGL_PREC": Real("How far a normal may stray, in degrees.", default=0.5),
        "VERI_SIGNE": YesNo("For FACE_NORMALE: whether the sense of a normal counts.", default="OUI"),
        "TYPE_MAILLE": Choice(
            "Keep one type or dimension.", f"TOUT 1D 2D 3D {' '.join(CELL_TYPES)}", default="TOUT", many=True
        ),
    },
    [exactly_one("TOUT", "MAILLE", "GROUP_MA", "OPTION", *SET_OPERATIONS)],
    many=True,
)

_NODE_SOURCES = ("TOUT", "TOUT_GROUP_MA", "GROUP_MA", "NOEUD", "GROUP_NO", *SET_OPERATIONS)
_ENDS = (("GROUP_NO_ORIG", "NOEUD_ORIG"), ("GROUP_NO_EXTR", "NOEUD_EXTR"))

NODE_GROUP = Block(
    "A new group of nodes, or several.",
    {
        "NOM": Text("Its name. With GROUP_MA, one for each group, by default its own.", many=True),
        "TOUT": Yes("Every node."),
        "TOUT_GROUP_MA": Yes("A group for each group of cells."),
        "GROUP_MA": MeshNames("A group for each of these.", "cell group"),
        "CRIT_NOEUD": Choice(
            "Which nodes of the cells: all, corners, mid-edge nodes or centres.",
            "TOUS SOMMET MILIEU CENTRE",
            default="TOUS",
        ),
        "NOEUD": MeshNames("The nodes, by name.", "node"),
        "GROUP_NO": MeshNames("The nodes of a group.", "node group"),
        **_SLICE,
        **_set_operations("node group"),
        "OPTION": Choice(
            "Those on a sphere, a cylinder or a plane; those of the segments of GROUP_MA, in their order; "
            "or those of GROUP_NO, in their order along a straight line.",
            "ENV_SPHERE ENV_CYLINDRE PLAN NOEUD_ORDO SEGM_DROI_ORDO",
            refused="TUNNEL INCLUSION FISS_XFEM INTERVALLE_VALE RELA_CINE_BP",
        ),
        **_GEOMETRY,
        "PRECISION": Real("How far from the surface or the line of OPTION the nodes may lie.", at_least=0),
        "CRITERE": Choice("For SEGM_DROI_ORDO: whether PRECISION is a share of the length.", "RELATIF ABSOLU"),
        "GROUP_NO_ORIG": MeshNames("A group of the one node where the line starts.", "node group"),
        "NOEUD_ORIG": MeshNames("The node where the line starts.", "node"),
        "GROUP_NO_EXTR": MeshNames("A group of the one node where it ends.", "node group"),
        "NOEUD_EXTR": MeshNames("The node where the line ends.", "node"),
        **unsupported("VECT_ORIE ORIGINE", "name the origin: a closed line runs the way of its segments"),
    },
    [
        at_least_one("OPTION", *_NODE_SOURCES),
        at_most_one(*_NODE_SOURCES),
        needs("OPTION=NOEUD_ORDO", "GROUP_MA"),
        exactly_one("GROUP_NO", "NOEUD", when="OPTION=SEGM_DROI_ORDO"),
    ],
    many=True,
)


def cell_group(given: Keywords, mesh: Mesh) -> Indices:
    if "OPTION" in given:
        cells = _cells_by_option(given, mesh)
    else:
        cells = _listed(given, mesh, mesh.cell_count, "MAILLE", "GROUP_MA")
    if "TOUT" in (wanted := given["TYPE_MAILLE"]):
        return cells
    kept = [block.cells for block in mesh.blocks if {block.type.name, f"{block.type.dimension}D"} & set(wanted)]
    return cells[np.isin(cells, np.concatenate([cells[:0], *kept]))]


def follows_cell_groups(given: Keywords) -> bool:
    """Whether an ``_F`` simply takes the nodes of groups of cells."""
    return "OPTION" not in given and bool(given.which("GROUP_MA", "TOUT_GROUP_MA"))


def node_groups(given: Keywords, mesh: Mesh) -> dict[str, Indices]:
    """The groups that one ``_F`` defines, by name."""
    if follows_cell_groups(given):
        sources = given["GROUP_MA"] or tuple(mesh.cell_groups)
        with given.blame("GROUP_MA"):
            groups = [_nodes_of(mesh, mesh.cell_group(name), given["CRIT_NOEUD"]) for name in sources]
    else:
        sources = given.require("NOM", "a group that does not come from GROUP_MA")
        if "OPTION" in given:
            with given.blame("OPTION"):
                groups = [_nodes_by_option(given, mesh)]
        else:
            groups = [_listed(given, mesh, mesh.node_count, "NOEUD", "GROUP_NO")]
    if len(names := given.get("NOM", sources)) != len(groups):
        raise given.error("NOM", f"found {len(names)} names for {len(groups)} groups", "give one for each")
    return dict(zip(names, groups, strict=True))


def _nodes_of(mesh: Mesh, cells: Indices, which: str) -> Indices:
    chosen = np.zeros(mesh.node_count, dtype=bool)
    for block in mesh.blocks_of(cells):
        spans = np.array([len(set(corners)) for corners in block.type.parents])
        ranks = {"TOUS": spans > 0, "SOMMET": spans == 1, "MILIEU": spans == 2, "CENTRE": spans > 2}[which]
        chosen[block.connectivity[:, ranks]] = True
    return np.flatnonzero(chosen)


def _nodes_by_option(given: Keywords, mesh: Mesh) -> Indices:
    option = given["OPTION"]
    if option == "NOEUD_ORDO":
        ends = [one_node(given, mesh, *keywords) if given.which(*keywords) else None for keywords in _ENDS]
        return paths.along_segments(mesh, members(given, mesh, "GROUP_MA"), *ends)
    tolerance = given.require("PRECISION", option)
    if option != "SEGM_DROI_ORDO":
        return np.flatnonzero(np.abs(_distances(given, mesh)) <= tolerance)
    start, end = (mesh.coordinates[one_node(given, mesh, *keywords)] for keywords in _ENDS)
    if given.require("CRITERE", option) == "RELATIF":
        tolerance *= np.linalg.norm(end - start)
    return paths.along_straight(mesh, distinct(members(given, mesh, "GROUP_NO", "NOEUD")), start, end, tolerance)


def _listed(given: Keywords, mesh: Mesh, count: int, by_name: str, by_group: str) -> Indices:
    if "TOUT" in given:
        return np.arange(count)
    if operation := given.which(*SET_OPERATIONS):
        lookup = mesh.cell_group if by_group == "GROUP_MA" else mesh.node_group
        with given.blame(operation):
            groups = [lookup(name) for name in given[operation]]
        if operation == "UNION":
            return distinct(np.concatenate(groups))
        return reduce(lambda kept, other: kept[np.isin(kept, other, invert=operation == "DIFFE")], groups)
    found = distinct(members(given, mesh, by_name, by_group))
    if position := given["POSITION"]:
        return found[[{"INIT": 0, "FIN": -1, "MILIEU": (len(found) - 1) // 2}[position]]]
    first, last = given.get("NUME_INIT", 1), given.get("NUME_FIN", len(found))
    if not first <= last <= len(found):
        raise given.error("NUME_FIN", f"found members {first} to {last}", f"the group has {len(found)}")
    return found[first - 1 : last]


def _cells_by_option(given: Keywords, mesh: Mesh) -> Indices:
    option = given["OPTION"]
    if option == "FACE_NORMALE":
        return selection.faces_towards(mesh, _direction(given), np.radians(given["ANGL_PREC"]), given["VERI_SIGNE"])
    if option == "APPUI":
        inside = np.isin(np.arange(mesh.node_count), members(given, mesh, "GROUP_NO", "NOEUD"))
        return selection.cells_resting_on(mesh, inside, QUORUMS[given.require("TYPE_APPUI", "APPUI")])
    margin = given.require("DIST", option) if option == "BANDE" else 0.0
    return selection.cells_resting_on(mesh, _distances(given, mesh) <= margin, QUORUMS[given["CRIT_NOEUD"]])


def _distances(given: Keywords, mesh: Mesh) -> Floats:
    """From each node to the surface that OPTION names: negative inside a sphere or a cylinder."""
    option = given["OPTION"]
    if "POINT" in given:
        point = padded(given["POINT"])
    else:
        point = mesh.coordinates[one_node(given, mesh, "GROUP_NO_CENTRE", "NOEUD_CENTRE")]
    if option in ("PLAN", "BANDE"):
        return selection.distance_to_plane(mesh, point, _direction(given))
    radius = given.require("RAYON", option)
    if option.endswith("SPHERE"):
        return selection.distance_to_point(mesh, point) - radius
    return selection.distance_to_line(mesh, point, _direction(given)) - radius


def _direction(given: Keywords) -> Floats:
    if "ANGL_NAUT" in given:
        return nautical_frame(np.radians(padded(given["ANGL_NAUT"])))[0]
    return padded(given.require("VECT_NORMALE", given["OPTION"]))
