"""The keywords that restrain displacements and rotations."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.journal import alarm
from aster_lite.language.keywords.declarations import Block, Choice, Harmless, Keyword, Real, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one, excludes
from aster_lite.mesh import Mesh
from aster_lite.model.constraints.relations import Constraints
from aster_lite.model.model import Model
from aster_lite.model.numbering import MOTIONS, POTENTIAL, PRESSURE, ROTATIONS, TRANSLATIONS, Numbering
from aster_lite.model.rigid import rigid_body

from .._shared.places import EXCEPTED, NAMED_CELLS, NODES, SOME_NAMED_CELLS, SOME_NODES, cells_of, nodes_of
from ._imposed import VALUE, Sampler, imposed_values, some_nodes
from ._normals import inward_faces, mean_normals
from ._relations import RELATIONS, Builder, each, frame_of, linear_relations, relation_keywords, several_nodes
from ._ties import TIE_KEYWORDS, TIES

COMPONENTS = (*MOTIONS, PRESSURE, POTENTIAL)
BLOCKED = {"DEPLACEMENT": TRANSLATIONS, "ROTATION": ROTATIONS}
ALIGNMENT = 1e-3  # the default DIST_MIN, beside the shortest cell


def support_keywords(value: Keyword = VALUE) -> dict[str, Keyword]:
    """The keywords of ``SUPPORTS``. ``value`` declares an imposed value."""
    values = dict.fromkeys(COMPONENTS, value)
    return {
        "DDL_IMPO": Block(
            "Imposed displacements and rotations. The last value given to a component of a node wins.",
            {
                **NODES,
                **EXCEPTED,
                **values,
                "LIAISON": Choice("Block every displacement and rotation.", "ENCASTRE"),
                "BLOCAGE": Choice(
                    "Block the translations, the rotations or both.",
                    " ".join(BLOCKED),
                    many=True,
                    refused="TUYAU_FOURIER",
                ),
            },
            [SOME_NODES, at_least_one(*COMPONENTS, "LIAISON", "BLOCAGE"), excludes("LIAISON", "BLOCAGE", *COMPONENTS)],
            many=True,
        ),
        "FACE_IMPO": Block(
            "Impose values on the nodes of faces. DNOR is along the mean of their normals at each node.",
            {**NAMED_CELLS, **EXCEPTED, **values, "DNOR": value, **unsupported("DTAN", "use LIAISON_OBLIQUE")},
            [SOME_NAMED_CELLS, at_least_one(*COMPONENTS, "DNOR"), excludes("DNOR", *COMPONENTS)],
            many=True,
        ),
        "LIAISON_OBLIQUE": Block(
            "Imposed displacements and rotations along turned axes.",
            {
                **NODES,
                **EXCEPTED,
                **dict.fromkeys(MOTIONS, value),
                "ANGL_NAUT": Real("Degrees about z, the new y and the new x.", required=True, sizes=(1, 2, 3)),
            },
            [SOME_NODES, at_least_one(*MOTIONS)],
            many=True,
        ),
        "LIAISON_SOLIDE": Block(
            "Nodes that move as one rigid body.",
            {
                **NODES,
                **EXCEPTED,
                "DIST_MIN": Real(
                    "Nodes this close to a line are on it. By default a thousandth of the shortest cell.", at_least=0
                ),
                "NUME_LAGR": Harmless("Tuning."),
            },
            [SOME_NODES],
            many=True,
        ),
        **relation_keywords(COMPONENTS, value),
        **TIE_KEYWORDS,
    }


def components_of(given: Keywords) -> dict[str, Any]:
    """The values given to displacements and rotations."""
    return {name: given[name] for name in COMPONENTS if name in given}


def _on_nodes(parts: Sequence[Keywords], model: Model, sample: Sampler) -> Constraints:
    numbering = model.numbering
    values = [(part, _clamped(part, numbering) | components_of(part)) for part in parts]
    return imposed_values(numbering, values, sample)


def _clamped(given: Keywords, numbering: Numbering) -> dict[str, float]:
    """Of the components that LIAISON or BLOCAGE stand for, those that the nodes have. There must be one."""
    wanted = MOTIONS if "LIAISON" in given else [name for kind in given["BLOCAGE"] for name in BLOCKED[kind]]
    if not wanted:
        return {}
    present = np.compress((numbering.table[nodes_of(given, numbering.mesh)] >= 0).any(axis=0), numbering.components)
    return dict.fromkeys([name for name in wanted if name in present] or wanted[:1], 0.0)


def _on_faces(parts: Sequence[Keywords], model: Model, sample: Sampler) -> Constraints:
    plain = imposed_values(model.numbering, [(part, components_of(part)) for part in parts], sample)
    normal = each(_along_normals)([part for part in parts if "DNOR" in part], model, sample)
    return Constraints.joining(model.numbering.size, [plain, normal])


def _along_normals(given: Keywords, model: Model, sample: Sampler) -> Constraints:
    mesh, faces, nodes = model.mesh, cells_of(given, model.mesh), nodes_of(given, model.mesh)
    values = sample(given["DNOR"], mesh.coordinates[nodes])
    with given.blame("DNOR"):
        normals = mean_normals(model, faces, nodes)
    if np.any(values) and len(inward := inward_faces(model, faces)):
        alarm(
            "INWARD_NORMALS",
            f"The normal of {mesh.describe_cells(inward)} points into the solid, and so does a positive DNOR. "
            "Turn them with MODI_MAILLAGE.",
        )
    return _along(model.numbering, nodes, TRANSLATIONS[: model.dimension], normals, values)


def _along(numbering: Numbering, nodes: Indices, names: Sequence[str], axes: Floats, values: Floats) -> Constraints:
    """At each node, the vector of components ``names`` has a value along its axis."""
    return linear_relations(numbering, np.repeat(nodes[:, None], len(names), axis=1), names, axes, values)


def _oblique(given: Keywords, model: Model, sample: Sampler) -> Constraints:
    nodes, frame, parts = some_nodes(given, model.mesh), frame_of(given), []
    for name, value in components_of(given).items():
        names = TRANSLATIONS if name in TRANSLATIONS else ROTATIONS
        values = sample(value, model.mesh.coordinates[nodes])
        with given.blame(name):
            parts.append(_along(model.numbering, nodes, names, frame[names.index(name)], values))
    return Constraints.joining(model.numbering.size, parts)


def _rigid(given: Keywords, model: Model, sample: Sampler) -> Constraints:
    nodes = several_nodes(given, model.mesh)
    model.numbering.require(nodes, "DX")
    tolerance = given["DIST_MIN"] if "DIST_MIN" in given else ALIGNMENT * _shortest_length(model.mesh, nodes)
    return rigid_body(model.numbering, nodes, tolerance)


def _shortest_length(mesh: Mesh, nodes: Indices) -> float:
    """Of the first sides of the cells and of the extent of ``nodes``, leaving out those that have none."""
    sides = [np.diff(mesh.coordinates[block.connectivity[:, :2]], axis=1).reshape(-1, 3) for block in mesh.blocks]
    lengths = np.linalg.norm(np.vstack([*sides, np.ptp(mesh.coordinates[nodes], axis=0)]), axis=1)
    return float(lengths[lengths > 0].min(initial=lengths.max()))


SUPPORTS: dict[str, Builder] = {
    "DDL_IMPO": _on_nodes,
    "FACE_IMPO": _on_faces,
    "LIAISON_OBLIQUE": each(_oblique),
    "LIAISON_SOLIDE": each(_rigid),
    **RELATIONS,
    **TIES,
}
