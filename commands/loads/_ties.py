"""LIAISON_ELEM, LIAISON_RBE3 and LIAISON_COQUE: ties between beams, shells and solids."""

import numpy as np

from aster_lite.arrays import Floats, Mask
from aster_lite.errors import suggest
from aster_lite.journal import alarm, departure
from aster_lite.language.keywords.declarations import Block, Choice, Harmless, Keyword, Real, Ref, Text
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one, exactly_one, needs
from aster_lite.mesh import CellBlock
from aster_lite.mesh.topology import adjacent_cells
from aster_lite.mesh.vectors import padded, unit
from aster_lite.model.constraints import ties
from aster_lite.model.constraints.relations import Constraints
from aster_lite.model.constraints.section_ties import SectionPart, section_tie
from aster_lite.model.families import Shell
from aster_lite.model.model import Model
from aster_lite.model.numbering import MOTIONS

from .._shared.places import EXCEPTED, NAMED_CELLS, NAMED_NODES, members, one_node, side_keywords, side_nodes
from ._imposed import Sampler
from ._mesh_ties import MESH_TIE, mesh_ties
from ._relations import Builder, each, facing_nodes

SECTION_DIMENSIONS = {"3D_POU": 2, "COQ_POU": 1, "2D_POU": 1}

_TUNING = {"NUME_LAGR": Harmless("Tuning.")}
_SECTION, _BEAM_NODE = side_keywords("1", NAMED_CELLS), side_keywords("2", NAMED_NODES)
_FOLLOWER, _FOLLOWED = side_keywords("MAIT", NAMED_NODES), side_keywords("ESCL", NAMED_NODES)

TIE_KEYWORDS: dict[str, Keyword] = {
    "LIAISON_MAIL": MESH_TIE,
    "LIAISON_ELEM": Block(
        "The node of a beam (2) takes the mean motion of a meshed section (1), at whose centroid it lies.",
        {
            "OPTION": Choice(
                "The section is made of faces of solids, of edges of shells, or of edges of plane cells.",
                " ".join(SECTION_DIMENSIONS),
                refused="3D_POU_ARLEQUIN 3D_TUYAU COQ_TUYAU PLAQ_POUT_ORTH",
                required=True,
            ),
            **_SECTION,
            **_BEAM_NODE,
            "CARA_ELEM": Ref("For COQ_POU: the properties that hold the thickness.", "cara_elem"),
            "AXE_POUTRE": Real("For COQ_POU: the direction of the beam.", sizes=(3,)),
            "ANGL_MAX": Harmless("The section need not be plane."),
            **_TUNING,
        },
        [at_least_one(*_SECTION), exactly_one(*_BEAM_NODE), needs("OPTION=COQ_POU", "CARA_ELEM", "AXE_POUTRE")],
        many=True,
    ),
    "LIAISON_RBE3": Block(
        "One node (MAIT) takes the rigid motion that best fits others (ESCL). It loads them without stiffening them.",
        {
            **_FOLLOWER,
            "DDL_MAIT": Choice(
                "The components of the master node that follow.", " ".join(MOTIONS), required=True, many=True
            ),
            **_FOLLOWED,
            "DDL_ESCL": Text(
                "The components of the slaves that count, such as 'DX-DY-DZ': for all, or for each.",
                required=True,
                many=True,
            ),
            "COEF_ESCL": Real("A weight for all, or for each. By default 1.", many=True, at_least=0),
            **_TUNING,
        },
        [exactly_one(*_FOLLOWER), exactly_one(*_FOLLOWED)],
        many=True,
    ),
    "LIAISON_COQUE": Block(
        "A rigid arm between each node of side 1 and the nearest of side 2. All carry rotations.",
        {**side_keywords("1"), **side_keywords("1", EXCEPTED), **side_keywords("2"), **side_keywords("2", EXCEPTED)}
        | _TUNING,
        [at_least_one(*side_keywords(side)) for side in "12"],
        many=True,
    ),
}


def _to_section(given: Keywords, model: Model, sample: Sampler) -> Constraints:
    mesh, option = model.mesh, given["OPTION"]
    dimension, plane = SECTION_DIMENSIONS[option], option == "2D_POU"
    nodes = mesh.nodes_of(members(given, mesh, *_SECTION))
    model.numbering.require(nodes, "DX")
    if (model.numbering.unknowns(nodes, ["DZ"]) < 0).any() != plane:
        message = f"{option} does not fit a section {'in space' if plane else 'of plane cells'}"
        raise given.error("OPTION", message, "use 3D_POU for solids, COQ_POU for shells, and 2D_POU for plane cells")
    blocks = list(mesh.blocks_of(members(given, mesh, *_SECTION)))
    for block in blocks:
        if block.type.dimension != dimension:
            message = f"{option} takes no {block.type}, as found in {mesh.describe_cells(block.cells)}"
            raise given.error(given.which(*_SECTION), message, f"name {'faces' if dimension == 2 else 'edges'}")
    if option == "COQ_POU":
        axis = unit(padded(given["AXE_POUTRE"]))
        parts = [SectionPart.of_walls(model, block, _thickness(given, model, block), axis) for block in blocks]
    else:
        parts = [SectionPart.of_faces(model, block) for block in blocks]
    if model.is_axisymmetric:
        alarm(
            "TIE_TIMES_RADIUS",
            "As in Code_Aster, the node of an axisymmetric 2D_POU moves by the section's mean motion times the radius, "
            "and its forces count per unit of circumference. Use LIAISON_RBE3 for the mean motion itself.",
        )
    return section_tie(model, one_node(given, mesh, *_BEAM_NODE), parts, plane)


def _thickness(given: Keywords, model: Model, edges: CellBlock) -> Floats:
    """That of the shells that end on them."""
    mesh, properties = model.mesh, given["CARA_ELEM"]
    if properties.mesh is not mesh:
        raise given.error("CARA_ELEM", "it lies on another mesh than the model", "build both on one mesh")
    shells = adjacent_cells(mesh, edges.cells, model.cells(family=Shell))[:, 0]
    thickness = properties.shells.gather(shells, "thickness")
    if (lacking := (shells < 0) | np.isnan(thickness)).any():
        message = f"no shell with a thickness ends on {mesh.describe_cells(edges.cells[lacking])}"
        raise given.error("CARA_ELEM", message, "name edges of shells, and give those shells their EPAIS")
    if not np.allclose(properties.shells.gather(edges.cells, "thickness"), thickness, atol=0):
        departure("SECTION_THICKNESS")
    return thickness


def _best_fit(given: Keywords, model: Model, sample: Sampler) -> Constraints:
    node, others = one_node(given, model.mesh, *_FOLLOWER), members(given, model.mesh, *_FOLLOWED)
    if node in others:
        raise given.error(given.which(*_FOLLOWED), "the node that follows is among them", "leave it out")
    for keyword in ("DDL_ESCL", "COEF_ESCL"):
        if len(given[keyword]) not in (0, 1, len(others)):
            message = f"found {len(given[keyword])} values for {len(others)} nodes"
            raise given.error(keyword, message, "give one for all, or one for each")
    counted = np.array([_components(given, text) for text in given["DDL_ESCL"]])
    if (counted != counted[0]).any():
        departure("RBE3_COMPONENTS")
    weights = np.broadcast_to(counted * np.array(given["COEF_ESCL"] or [1.0])[:, None], (len(others), 6))
    return ties.best_fit(model.numbering, node, np.isin(MOTIONS, given["DDL_MAIT"]), others, weights)


def _components(given: Keywords, text: str) -> Mask:
    names = [name.strip() for name in text.split("-")]
    for name in names:
        if name not in MOTIONS:
            raise given.error("DDL_ESCL", f"{name!r} is not a component", suggest(name, MOTIONS, "components"))
    return np.isin(MOTIONS, names)


def _rigid_arms(given: Keywords, model: Model, sample: Sampler) -> Constraints:
    mesh = model.mesh
    first, second = (side_nodes(given, mesh, side) for side in "12")
    facing = facing_nodes(given, mesh, mesh.coordinates[first], second, "mesh both sides with nodes face to face")
    return ties.rigid_pairs(model.numbering, first, facing)


TIES: dict[str, Builder] = {
    "LIAISON_MAIL": mesh_ties,
    "LIAISON_ELEM": each(_to_section),
    "LIAISON_RBE3": each(_best_fit),
    "LIAISON_COQUE": each(_rigid_arms),
}
