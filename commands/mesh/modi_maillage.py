import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError
from aster_lite.journal import alarm, note
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, MeshNames, Real, Ref, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one, at_most_one, exactly_one
from aster_lite.language.study.state import Study
from aster_lite.mesh import Mesh, motions, topology
from aster_lite.mesh.vectors import padded
from aster_lite.model.numbering import TRANSLATIONS

from .._shared.places import NAMED_NODES, members, one_node

Z_AXIS = np.array([0.0, 0.0, 1.0])
SKINS = {"ORIE_PEAU_2D": (1, "GROUP_MA_SURF"), "ORIE_PEAU_3D": (2, "GROUP_MA_VOLU")}
SHEETS = {"ORIE_NORM_COQUE": "VECT_NORM", "ORIE_LIGNE": "VECT_TANG"}
GROUPS = MeshNames("The groups to orient, one after the other.", "cell group", required=True)


def _skin(help: str, inside: str) -> Block:
    keywords = {"GROUP_MA": GROUPS, inside: MeshNames("The cells to point away from. By default, any.", "cell group")}
    return Block(help, keywords, many=True)


def _sheet(help: str, vector: str) -> Block:
    keywords = {"GROUP_MA": GROUPS, vector: Real("The direction at one node.", sizes=(2, 3)), **NAMED_NODES}
    return Block(help, keywords, [exactly_one(*NAMED_NODES, when=vector)], many=True)


CHANGES = {
    "DEFORME": Block(
        "Move each node by its own displacement.",
        {
            "OPTION": Choice("Translations alone count.", "TRAN", refused="TRAN_APPUI", required=True, harmless=True),
            "DEPL": Ref("The displacement. Nodes without a value stay put.", "cham_no", required=True),
            **unsupported("ALEA", "add a scaled mode instead, with DEPL"),
        },
    ),
    "TRANSLATION": Real("Move the nodes by this vector.", sizes=(2, 3)),
    "ROTATION": Block(
        "Turn the nodes about an axis.",
        {
            "POIN_1": Real("A point of the axis, which is along z in 2D.", sizes=(2, 3), required=True),
            "POIN_2": Real("A second point of the axis.", sizes=(2, 3)),
            "DIR": Real("The direction of the axis, in place of POIN_2.", sizes=(2, 3)),
            "ANGLE": Real("In degrees, by the right-hand rule."),
            "ANGL": Real("ANGLE, as older decks write it."),
        },
        [at_most_one("POIN_2", "DIR"), exactly_one("ANGLE", "ANGL")],
        many=True,
    ),
    "SYMETRIE": Block(
        "Mirror the nodes. Outward normals become inward ones.",
        {
            "POINT": Real("A point of the plane, or of the line in 2D.", sizes=(2, 3), required=True),
            "AXE_1": Real("A direction in the plane, or that of the line.", sizes=(2, 3), required=True),
            "AXE_2": Real("A second direction in the plane, in 3D.", sizes=(3,)),
        },
        many=True,
    ),
    "ECHELLE": Real("Multiply the coordinates by this factor.", above=0),
    "ORIE_PEAU_2D": _skin("Turn segments so that their normal, (dy, -dx), points outwards.", "GROUP_MA_SURF"),
    "ORIE_PEAU_3D": _skin("Turn faces so that their normal points outwards.", "GROUP_MA_VOLU"),
    "ORIE_NORM_COQUE": _sheet("Give the normals of a shell one side, by default that of its first cell.", "VECT_NORM"),
    "ORIE_LIGNE": _sheet("Make the segments of a line run one way, by default that of the first.", "VECT_TANG"),
}


@command(
    {
        "MAILLAGE": Ref("The mesh, which is changed.", "maillage", required=True),
        **CHANGES,
        **unsupported("ABSC_CURV MODI_BASE MODI_MAILLE ORIE_FISSURE"),
    },
    [at_least_one(*CHANGES)],
    returns="maillage",
    reuses="MAILLAGE",
    edits=True,
    example="mesh = MODI_MAILLAGE(reuse=mesh, MAILLAGE=mesh, ECHELLE=0.001, ORIE_PEAU_3D=_F(GROUP_MA='wall'))",
)
def modi_maillage(given: Keywords, study: Study) -> Mesh:
    """Move the nodes of a mesh, then orient its cells. The order is that of the keywords below."""
    mesh = _moved(given, given["MAILLAGE"])
    for keyword in (*SKINS, *SHEETS):
        for part in given[keyword]:
            for name in part["GROUP_MA"]:
                with part.blame("GROUP_MA"):
                    cells = mesh.cell_group(name)
                    find_wrong = _facing_inwards if keyword in SKINS else _out_of_step
                    wrong = find_wrong(part, keyword, mesh, cells)
                mesh = topology.flip_cells(mesh, wrong)
                note(f"{keyword} turns {len(wrong)} of the {len(cells)} cells of {name}.")
    return mesh


def _moved(given: Keywords, mesh: Mesh) -> Mesh:
    if part := given["DEFORME"]:
        field = part["DEPL"]
        if field.mesh is not mesh or np.iscomplexobj(field.values) or "DX" not in field.components:
            raise part.error("DEPL", "this is not a real displacement of this mesh", "give one, from CREA_CHAMP")
        mesh = motions.translated(mesh, field.at(np.arange(mesh.node_count), TRANSLATIONS))
    if "TRANSLATION" in given:
        with given.blame("TRANSLATION"):
            mesh = motions.translated(mesh, padded(given["TRANSLATION"]))
    for part in given["ROTATION"]:
        with part.blame():
            angle = np.radians(part.get("ANGLE", part["ANGL"]))
            mesh = motions.rotated(mesh, padded(part["POIN_1"]), _axis(part, mesh), angle)
    for part in given["SYMETRIE"]:
        if mesh.dimension == 3 and len(part["AXE_1"]) == 3:
            part.require("AXE_2", "a plane in 3D")
        normal = np.cross(padded(part["AXE_1"]), part.get("AXE_2", Z_AXIS))
        if not normal.any():
            raise part.error("AXE_1", "the directions do not span a plane", "give two that are not parallel")
        with part.blame():
            mesh = motions.mirrored(mesh, padded(part["POINT"]), normal)
    if "ECHELLE" in given:
        with given.blame("ECHELLE"):
            mesh = motions.scaled(mesh, given["ECHELLE"])
    return mesh


def _axis(given: Keywords, mesh: Mesh) -> Floats:
    if "POIN_2" in given:
        return padded(given["POIN_2"]) - padded(given["POIN_1"])
    if mesh.dimension == 3 and len(given["POIN_1"]) == 3:
        given.require("DIR", "a rotation in 3D without POIN_2")
    return padded(given["DIR"]) if "DIR" in given else Z_AXIS


def _facing_inwards(given: Keywords, keyword: str, mesh: Mesh, faces: Indices) -> Indices:
    dimension, inside = SKINS[keyword]
    for block in mesh.blocks_of(faces):
        if block.type.dimension != dimension:
            remedy = f"{keyword} takes only {'segments' if dimension == 1 else 'faces'}"
            raise InputError(f"found {block.type.name} in {mesh.describe_cells(block.cells)}", remedy)
    candidates = members(given, mesh, inside) if inside in given else np.arange(mesh.cell_count)
    first, second = topology.adjacent_cells(mesh, faces, candidates).T
    if len(alone := faces[first < 0]):
        alarm("NOT_A_SKIN", f"No cell lies against {mesh.describe_cells(alone)}: {keyword} leaves them as they are.")
    if len(between := faces[second >= 0]):
        alarm(
            "SKIN_BETWEEN_CELLS",
            f"Cells lie on both sides of {mesh.describe_cells(between)}. Each normal now points away from the "
            f"cell of lower number: choose the side with {inside}.",
        )
    return faces[~topology.points_away(mesh, faces, first)]


def _out_of_step(given: Keywords, keyword: str, mesh: Mesh, cells: Indices) -> Indices:
    if not (direction := given[SHEETS[keyword]]):
        return topology.orient_surface(mesh, cells)
    return topology.orient_surface(mesh, cells, direction, one_node(given, mesh), tangent=keyword == "ORIE_LIGNE")
