"""The keywords that match a structure to a fluid's wall, and the account of how well they match."""

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.errors import listing
from aster_lite.fluid.interface.body import Body
from aster_lite.fluid.interface.node_matching import Matching, Transfer, WallMotion, nearest_bodies
from aster_lite.journal import alarm, note
from aster_lite.language.keywords.declarations import Choice, Keyword, Real, YesNo
from aster_lite.language.keywords.given import Keywords
from aster_lite.mesh.topology import node_regions
from aster_lite.model.fields import Field
from aster_lite.model.numbering import TRANSLATIONS

TOLERANCE = 0.01  # of DIST_REFE

MATCHING: dict[str, Keyword] = {
    "PROJECTION": Choice(
        "Where the fluid does not share the structure's nodes: copy from a coincident node, or interpolate.",
        "NOEUD INTERPOLATION",
        default="NOEUD",
    ),
    "DIST_REFE": Real("Nodes coincide within 1 % of this length.", default=0.01, above=0),
    "NOEUD_DOUBLE": YesNo("Copy each node to two wall nodes: both sides of a thin wall.", default="NON"),
}


def matching_of(given: Keywords) -> Matching:
    return Matching(TOLERANCE * given["DIST_REFE"], given["NOEUD_DOUBLE"], given["PROJECTION"] == "INTERPOLATION")


def account_for(given: Keywords, motion: WallMotion, sources: list[Field]) -> None:
    """Say what was copied and what was not. A wall that gets nothing is an error."""
    found, copies = np.isfinite(motion.gaps), given["PROJECTION"] == "NOEUD"
    if len(motion.transfers) > 1:
        _check_overlap(motion)
    if all(each.shares_nodes for each in motion.transfers) and copies and not given["NOEUD_DOUBLE"]:
        if not found.all():
            _explain_unshared(motion, found)
            _check_mid_side_nodes(motion, found)
        return
    for each, source in zip(motion.transfers, sources, strict=True):
        gaps = each.gaps[np.isfinite(each.gaps)]
        note(
            f"{each.body.name}: {len(gaps) * motion.fluid.model.dimension * source.values.shape[1]} values "
            f"{'copied' if copies else 'interpolated'} to {len(gaps)} wall nodes, "
            f"across a gap of at most {gaps.max(initial=0):.3g}."
        )
        _check_rivals(each, source)
    if misled := sum(each.misled for each in motion.transfers):
        alarm(
            "NODES_MISMATCHED",
            f"{misled} wall nodes copy a node that is not their nearest, because DIST_REFE={given['DIST_REFE']:g} "
            "is too large for the spacing of the nodes. Make it smaller.",
        )
    if doubtful := sum(each.doubtful for each in motion.transfers):
        alarm(
            "WALLS_TOO_CLOSE",
            f"At {doubtful} wall nodes the structure's mesh is less than twice as near to one side of a gap as to "
            "the other, so it may move the wrong wall. Refine it, or give it quadratic cells.",
        )
    if found.all():
        note(f"All {len(found)} wall nodes found a displacement, with DIST_REFE={given['DIST_REFE']:g}.")
    else:
        _refuse_bare_walls(given, motion, found)
        _explain_unmatched(given, motion, found)


def _check_overlap(motion: WallMotion) -> None:
    cells, ranks = motion.overlap()
    if len(cells):
        alarm(
            "PARTS_OVERLAP",
            f"The wall's {motion.fluid.mesh.describe_cells(cells)} lie on several parts at once, and follow their "
            f"mean: {listing(motion.transfers[rank].body.name for rank in ranks)}. Check TRANS, or lessen DIST_REFE.",
        )


def _check_rivals(transfer: Transfer, source: Field) -> None:
    copied, others = (source.at(nodes, TRANSLATIONS) for nodes in transfer.rivals)
    if (differ := (np.abs(copied - others) > 1e-6 * np.abs(source.values).max(axis=0)).any(axis=(1, 2))).any():
        taken, left = (source.numbering.mesh.describe_nodes(np.unique(nodes[differ])) for nodes in transfer.rivals)
        alarm(
            "NODES_AMBIGUOUS",
            f"The wall copies {taken} of {transfer.body.name}, and not {left}, just as near and with another motion. "
            "If a spring has no length, move its far end or set PROJECTION='INTERPOLATION'.",
        )


def _distances(motion: WallMotion, nodes: Indices, bodies: list[Body]) -> tuple[Floats, Indices]:
    return nearest_bodies(bodies, motion.fluid.mesh.coordinates[nodes, : motion.fluid.model.dimension])


def _explain_unshared(motion: WallMotion, found: Mask) -> None:
    """On a shared mesh, wall nodes outside the structure are a rigid wall, unless they double nodes of it."""
    mesh, lost = motion.fluid.mesh, motion.nodes[~found]
    note(f"{len(lost)} of the {len(found)} wall nodes belong to no structure, and stay still.")
    gaps, _ = _distances(motion, lost, [each.body for each in motion.transfers])
    if len(doubles := lost[gaps <= 1e-6 * np.ptp(mesh.coordinates[motion.nodes], axis=0).max()]):
        alarm(
            "NODES_UNMATCHED",
            f"{len(doubles)} wall nodes lie on nodes of the structure without belonging to it, and stay still: "
            f"{mesh.describe_nodes(doubles)}. To move them with it, set NOEUD_DOUBLE='OUI'.",
        )


def _check_mid_side_nodes(motion: WallMotion, found: Mask) -> None:
    mesh = motion.fluid.mesh
    for block in mesh.blocks_of(motion.cells):
        moves = found[np.searchsorted(motion.nodes, block.connectivity)]
        if (pinned := moves[:, : block.type.corner_count].all(axis=1) & ~moves.all(axis=1)).any():
            alarm(
                "WALL_NODES_AT_REST",
                f"On {mesh.describe_cells(block.cells[pinned])} the corners move and the other nodes stay still, "
                "so the added matrices are wrong. Mesh both sides to the same order, or set "
                "PROJECTION='INTERPOLATION'.",
            )


def _refuse_bare_walls(given: Keywords, motion: WallMotion, found: Mask) -> None:
    """A whole wall with no displacement may be a rigid one, but not while some part has no wall of its own."""
    mesh, lost = motion.fluid.mesh, motion.nodes[~found]
    walls = node_regions(mesh.node_count, mesh.blocks_of(motion.cells))
    bare = lost[~np.isin(walls[lost], walls[motion.nodes[found]])]
    has_wall = (motion.served & (motion.served.sum(axis=0) == 1)).any(axis=1)
    idle = [each.body for each, busy in zip(motion.transfers, has_wall, strict=True) if not busy]
    if not len(bare) or not idle:
        return
    gaps, nearest = _distances(motion, bare, idle)
    ours = walls[bare] == walls[bare[gaps.argmin()]]
    raise given.error(
        "DIST_REFE",
        f"the wall of {mesh.describe_nodes(bare[ours])} gets no displacement, and {idle[nearest[gaps.argmin()]].name} "
        f"has no wall of its own: the gap between them is {gaps[ours].min():.3g} to {gaps[ours].max():.3g}",
        f"check where it is placed, and the units of both meshes. {_remedy(given, gaps[ours])} "
        "If that wall is rigid, leave it out of the interface.",
    )


def _explain_unmatched(given: Keywords, motion: WallMotion, found: Mask) -> None:
    lost, bodies = motion.nodes[~found], [each.body for each in motion.transfers]
    gaps, nearest = _distances(motion, lost, bodies)
    alarm(
        "NODES_UNMATCHED",
        f"{len(lost)} of the {len(found)} wall nodes find no displacement and stay still: "
        f"{motion.fluid.mesh.describe_nodes(lost)}. The worst gap is {gaps.max():.3g}, to "
        f"{bodies[nearest[gaps.argmax()]].name}. Unless they lie on a rigid wall, the added matrices are wrong. "
        + _remedy(given, gaps),
    )


def _remedy(given: Keywords, gaps: Floats) -> str:
    tolerance = TOLERANCE * given["DIST_REFE"]
    if gaps.min() < tolerance and not given["NOEUD_DOUBLE"] and given["PROJECTION"] == "NOEUD":
        return (
            "Some lie within reach of a node that serves another wall node. For a wall wet on both sides, set "
            f"NOEUD_DOUBLE='OUI'. Otherwise DIST_REFE={given['DIST_REFE']:g} is too large for the spacing of the nodes."
        )
    serving = 1.05 * gaps.max() / TOLERANCE
    advice = f"DIST_REFE={given['DIST_REFE']:g} allows a gap of {tolerance:g}, and DIST_REFE={serving:.3g} would serve."
    if given["PROJECTION"] == "NOEUD":
        advice += " If the meshes differ, set PROJECTION='INTERPOLATION'."
    return advice
