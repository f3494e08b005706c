"""ASSE, COMB, C2R, R2C and NORMALE, in CREA_CHAMP: fields of nodes that are made from others, or from a mesh."""

from collections.abc import Callable

import numpy as np

from aster_lite.arrays import Indices
from aster_lite.language.keywords.declarations import Block, Choice, Complex, Keyword, Real, Ref, Text, YesNo
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one, needs
from aster_lite.mesh import Mesh
from aster_lite.model.fields import Field
from aster_lite.model.numbering import Numbering

from .._shared.agreement import same_unknowns
from .._shared.complex_parts import PARTS
from .._shared.places import NAMED_CELLS, NODES, SOME_NODES, cells_of, nodes_of
from ..loads._normals import mean_normals
from ._fields import components_of

AXES = ("X", "Y", "Z")
_FIELD = Ref("The field.", "cham_no", required=True)

OPERATION_KEYWORDS: dict[str, Keyword] = {
    "ASSE": Block(
        "A piece of a field. The last value given to a component of a node wins.",
        {
            "CHAM_GD": _FIELD,
            **NODES,
            "NOM_CMP": Text("Its components. By default all.", many=True),
            "NOM_CMP_RESU": Text("The names of the components in the new field.", many=True),
            "COEF_R": Real("A factor."),
            "COEF_C": Complex("A complex factor."),
            "CUMUL": YesNo("Add to the earlier values.", default="NON"),
        },
        [SOME_NODES, at_most_one("COEF_R", "COEF_C"), needs("NOM_CMP_RESU", "NOM_CMP")],
        many=True,
    ),
    "COMB": Block(
        "A term of a sum of fields on the same unknowns.",
        {"CHAM_GD": _FIELD, "COEF_R": Real("Its factor.", required=True)},
        many=True,
    ),
    "CHAM_GD": Ref("For C2R and R2C: the field.", "cham_no"),
    "PARTIE": Choice("For C2R: the part to keep. The phase is in degrees.", " ".join(PARTS)),
    **NAMED_CELLS,
}
OPERATION_RULES = [
    *(needs(f"OPERATION={name}", name) for name in ("ASSE", "COMB")),
    needs("OPERATION=C2R", "CHAM_GD", "PARTIE"),
    needs("OPERATION=R2C", "CHAM_GD"),
    needs("OPERATION=NORMALE", "MODELE"),
]


def geometry(mesh: Mesh, nodes: Indices, vectors: np.ndarray) -> Field:
    """X, Y and, in space, Z at ``nodes``, which increase."""
    return Field(Numbering.build(mesh, [(nodes, AXES[: vectors.shape[1]])]), vectors.ravel())


def _assembled(given: Keywords) -> Field:
    mesh, pieces = given["ASSE"][0]["CHAM_GD"].mesh, []
    for part in given["ASSE"]:
        source: Field = part["CHAM_GD"]
        if (
            any(each.mesh is not mesh for each in (source, given["MODELE"]) if each)
            or given.get("MAILLAGE", mesh) is not mesh
        ):
            raise part.error("CHAM_GD", "this field lies on another mesh", "carry it over with PROJ_CHAMP")
        names, nodes = components_of(part, "NOM_CMP", source), nodes_of(part, mesh)
        if len(renamed := part["NOM_CMP_RESU"] or names) != len(names):
            raise part.error("NOM_CMP_RESU", f"found {len(renamed)} names for {len(names)}", "give one for each")
        factor = part.get("COEF_R", part.get("COEF_C", 1.0))
        for name, unknowns in zip(renamed, source.numbering.unknowns(nodes, names).T, strict=True):
            if (held := unknowns >= 0).any():
                pieces.append((nodes[held], [name], factor * source.values[unknowns[held]], part["CUMUL"]))
    if not pieces:
        raise given.error("ASSE", "the fields have no value at these nodes", "name other nodes")
    numbering = Numbering.build(mesh, [piece[:2] for piece in pieces])
    total = np.zeros(numbering.size, dtype=np.result_type(*(piece[2] for piece in pieces)))
    for nodes, name, values, adds in pieces:
        places = numbering.unknowns(nodes, name)[:, 0]
        total[places] = total[places] + values if adds else values
    return Field(numbering, total)


def _combined(given: Keywords) -> Field:
    parts = given["COMB"]
    same_unknowns([(part, "CHAM_GD") for part in parts])
    return Field(parts[0]["CHAM_GD"].space, sum(part["COEF_R"] * part["CHAM_GD"].values for part in parts))


def _normals(given: Keywords) -> Field:
    model = given["MODELE"]
    if not len(faces := cells_of(given, model.mesh)):
        raise given.error("GROUP_MA", "this keyword is missing, and OPERATION='NORMALE' needs it", "name some faces")
    with given.blame("GROUP_MA"):
        nodes = model.mesh.nodes_of(faces)
        return geometry(model.mesh, nodes, mean_normals(model, faces, nodes))


OPERATIONS: dict[str, Callable[[Keywords], Field]] = {
    "ASSE": _assembled,
    "COMB": _combined,
    "C2R": lambda given: given["CHAM_GD"].mapped(PARTS[given["PARTIE"]]),
    "R2C": lambda given: given["CHAM_GD"],
    "NORMALE": _normals,
}
