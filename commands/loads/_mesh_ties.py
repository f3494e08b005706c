"""LIAISON_MAIL: nodes that follow the cells that they lie in."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.elements.location import Located, locate
from aster_lite.journal import alarm, note
from aster_lite.language.keywords.declarations import Block, Choice, Harmless, Keyword, Real, Ref, YesNo
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one, needs, together
from aster_lite.mesh import Mesh
from aster_lite.model.centres import followers
from aster_lite.model.constraints import ties
from aster_lite.model.constraints.relations import Constraints
from aster_lite.model.constraints.ties import TRANSLATION, Terms
from aster_lite.model.model import Model
from aster_lite.model.numbering import ROTATIONS, TEMPERATURE

from .._shared.places import NAMED_CELLS, NAMED_NODES, members, side_keywords, side_nodes
from ._imposed import Sampler
from ._normals import mean_normals
from ._relations import brought_over, frame_of

GAP = 0.05  # the default DISTANCE_ALARME, beside the size of the master cell
OWN_WEIGHT = 0.01  # a node is its own master if its weight is this near to 1

_MASTERS, _SLAVES = side_keywords("MAIT", NAMED_CELLS), side_keywords("ESCL")
_COMMON: dict[str, Keyword] = {
    **_MASTERS,
    **_SLAVES,
    "ANGL_NAUT": Real("Angles that turn the slaves onto the masters, with their displacements.", sizes=(1, 2, 3)),
    "CENTRE": Real("The centre of the rotation ANGL_NAUT.", sizes=(2, 3)),
    "TRAN": Real("What moves the slaves onto the masters, after any rotation.", sizes=(2, 3)),
    "DISTANCE_MAX": Real("A slave that is farther from the masters is left free.", at_least=0),
    "DISTANCE_ALARME": Real(f"A slave this far raises an alarm. By default {GAP:g} of its cell's size.", at_least=0),
    "ELIM_MULT": YesNo("Also tie the nodes that an earlier _F has tied.", default="NON"),
    "NUME_LAGR": Harmless("Tuning."),
}
_HELP = "Slave nodes (ESCL) follow the master cells (MAIT) that they lie in, whether or not the meshes match."
_RULES = [at_least_one(*_MASTERS), at_least_one(*_SLAVES)]

THERMAL_MESH_TIE = Block(_HELP, _COMMON, _RULES, many=True)
MESH_TIE = Block(
    _HELP,
    {
        **_COMMON,
        "TYPE_RACCORD": Choice(
            "MASSIF ties translations, and COQUE rotations too. MASSIF_COQUE ties a solid to master shells, and "
            "COQUE_MASSIF a shell to master solids.",
            "MASSIF COQUE MASSIF_COQUE COQUE_MASSIF",
            default="MASSIF",
        ),
        "DDL_MAIT": Choice("Tie only the motion along the normal of the slave cells.", "DNOR"),
        "DDL_ESCL": Choice("The same as DDL_MAIT.", "DNOR", harmless=True),
        "EPAIS": Real("For COQUE_MASSIF: the thickness of the shell.", above=0),
        "CHAM_NORMALE": Ref("For COQUE_MASSIF: its normals, from CREA_CHAMP with OPERATION='NORMALE'.", "cham_no"),
    },
    [*_RULES, together("DDL_MAIT", "DDL_ESCL"), needs("TYPE_RACCORD=COQUE_MASSIF", "EPAIS", "CHAM_NORMALE")],
    many=True,
)


def mesh_ties(parts: Sequence[Keywords], model: Model, sample: Sampler) -> Constraints:
    built, taken = [], np.zeros(0, dtype=int)
    for part in parts:
        with part.blame():
            slaves = np.setdiff1d(side_nodes(part, model.mesh, "ESCL"), followers(model.numbering)[0])
            if not part["ELIM_MULT"] and len(again := np.intersect1d(slaves, taken)):
                note(f"An earlier _F has tied {model.mesh.describe_nodes(again)}, which keep that tie alone.")
                slaves = np.setdiff1d(slaves, again)
            slaves, found = _found(part, model, slaves)
            built.append(_relations(part, model, slaves, found))
        taken = np.union1d(taken, slaves)
    return Constraints.joining(model.numbering.size, built)


def _masters(given: Keywords, model: Model) -> Indices:
    cells = members(given, model.mesh, *_MASTERS)
    carrying = np.intersect1d(cells, np.union1d(model.cells(), model.cells(boundary=True)))
    if not len(carrying):
        message = f"there is no element on {model.mesh.describe_cells(np.unique(cells))}"
        raise given.error(given.which(*_MASTERS), message, "name cells of the model")
    return carrying


def _found(given: Keywords, model: Model, slaves: Indices) -> tuple[Indices, Located]:
    """The slaves that get a tie, and where they lie among the masters."""
    mesh, points, line = model.mesh, model.mesh.coordinates[slaves], given.location().line
    if not model.is_mechanical or given["TYPE_RACCORD"] == "MASSIF":
        points = brought_over(given, points)
    found = locate(mesh, _masters(given, model), points)
    found = replace(found, weights=found.weights @ followers(model.numbering)[1])
    near = found.gaps <= given.get("DISTANCE_MAX", np.inf)
    if not near.all():
        alarm(
            "NODES_NOT_TIED",
            f"The tie of line {line} leaves {mesh.describe_nodes(slaves[~near])} free: the masters are "
            f"{found.gaps[~near].min():.3g} away or more, beyond DISTANCE_MAX. Raise it, or name fewer slaves.",
        )
    own = np.abs(found.weights[:, slaves].diagonal() - 1) < OWN_WEIGHT
    if len(own) and own.all():
        alarm(
            "LINK_WITHOUT_EFFECT", f"Every slave of line {line} is a node of the masters. Name the other part's cells."
        )
    kept = np.flatnonzero(near & ~own)
    return slaves[kept], found[kept]


def _relations(given: Keywords, model: Model, slaves: Indices, found: Located) -> Constraints:
    numbering, kind = model.numbering, given["TYPE_RACCORD"] if model.is_mechanical else "MASSIF"
    if kind == "MASSIF_COQUE":
        _check_gaps(given, model.mesh, slaves, found.gaps, np.inf)  # the arm is counted
        return ties.carried_by_shells(numbering, slaves, found.weights)
    _check_gaps(given, model.mesh, slaves, found.gaps, found.sizes)
    if not model.is_mechanical:
        terms = [Terms.at(slaves, np.eye(1)), Terms.interpolated(found.weights, -np.eye(1))]
        return ties.tied(numbering, terms, [TEMPERATURE])
    ours = theirs = np.eye(6) if kind == "COQUE" else TRANSLATION
    if kind == "MASSIF":
        _warn_of_hinge(given, model, slaves, found)
        axes = _normals(given, model, slaves) if "DDL_MAIT" in given else np.eye(3)
        ours, theirs = axes @ TRANSLATION, axes @ frame_of(given) @ TRANSLATION
    following = ties.tied(numbering, [Terms.at(slaves, ours), Terms.interpolated(found.weights, -theirs)])
    if kind == "COQUE_MASSIF":
        return Constraints.joining(numbering.size, [following, _turning(given, model, slaves)])
    return following


def _warn_of_hinge(given: Keywords, model: Model, slaves: Indices, found: Located) -> None:
    if "TYPE_RACCORD" in given.written or "DDL_MAIT" in given:
        return
    turns = model.numbering.unknowns(np.arange(model.mesh.node_count), ROTATIONS).max(axis=1) >= 0
    if (hinged := turns[slaves] & (abs(found.weights) @ ~turns == 0)).any():
        alarm(
            "TIE_IS_HINGE",
            f"The tie of line {given.location().line} leaves the rotations of "
            f"{model.mesh.describe_nodes(slaves[hinged])} free, although the masters have rotations too. Give "
            "TYPE_RACCORD='COQUE' for a joint that carries moments, or 'MASSIF' if a hinge is meant.",
        )


def _normals(given: Keywords, model: Model, slaves: Indices) -> Floats:
    """(slaves, 1, 3)."""
    if given.which(*side_keywords("ESCL", NAMED_NODES)):
        raise given.error("DDL_ESCL", "a node alone has no normal", "name the slaves with GROUP_MA_ESCL")
    normals = mean_normals(model, members(given, model.mesh, *side_keywords("ESCL", NAMED_CELLS)), slaves)
    return np.pad(normals, ((0, 0), (0, 3 - model.dimension)))[:, None]


def _turning(given: Keywords, model: Model, slaves: Indices) -> Constraints:
    mesh, field = model.mesh, given["CHAM_NORMALE"]
    normals = field.at(slaves, ("X", "Y", "Z")) if field.mesh is mesh else np.zeros((len(slaves), 3))
    if (lacking := ~normals.any(axis=1)).any():
        message = f"there is no normal at {mesh.describe_nodes(slaves[lacking])}"
        raise given.error("CHAM_NORMALE", message, "make it on the shell, with CREA_CHAMP and OPERATION='NORMALE'")
    fibres = given["EPAIS"] * normals / np.linalg.norm(normals, axis=1, keepdims=True)
    top, bottom = (locate(mesh, _masters(given, model), mesh.coordinates[slaves] + s * fibres) for s in (0.5, -0.5))
    _check_gaps(given, mesh, slaves, np.maximum(top.gaps, bottom.gaps), given["EPAIS"], "A skin of the shell at")
    return ties.turning_with_solid(model.numbering, slaves, fibres, top.weights - bottom.weights)


def _check_gaps(
    given: Keywords, mesh: Mesh, slaves: Indices, gaps: Floats, sizes: Floats | float, what: str = "The slave"
) -> None:
    if (far := gaps > given.get("DISTANCE_ALARME", GAP * sizes)).any():
        alarm(
            "TIE_ACROSS_GAP",
            f"{what} {mesh.describe_nodes(slaves[far])} lies up to {gaps[far].max():.3g} from the masters of line "
            f"{given.location().line}. A tie across a gap resists rigid rotations. Check the groups; if the gap is "
            "meant, bridge it with LIAISON_COQUE or LIAISON_SOLIDE.",
        )
