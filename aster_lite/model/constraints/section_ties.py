"""Tying the node of a beam to a meshed section, which stays free to warp and to swell.

With S the area, r the arm from the centroid and I the integral of (r.r Id - r r'), the node takes the mean motion:
S u = integral of u dS, and I t = integral of r x u dS. A thin wall adds the inertia of its thickness to both sides.
"""

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.elements import geometry, quadrature
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.mesh import CellBlock
from aster_lite.model.constraints.relations import Constraints
from aster_lite.model.constraints.ties import IN_PLANE, ROUND_OFF, Terms, levers, tied
from aster_lite.model.model import Model

OFF_CENTRE = 0.01  # beside the radius of a disc of the same area, or half the height of a plane section


@frozen(eq=False)
class SectionPart:
    """Cells of one type, sampled at quadrature points.

    ``areas`` is (cells, q), ``positions`` (cells, q, 3) and ``values`` (q, nodes). ``spins``, (cells, q, 3, 3), is the
    rotary inertia of the thickness.
    """

    nodes: Indices
    values: Floats
    positions: Floats
    areas: Floats
    spins: Floats

    @classmethod
    def of_faces(cls, model: Model, block: CellBlock) -> "SectionPart":
        """Faces of solids, or edges of plane cells."""
        points = _points(model, block)
        spins = np.zeros((*points.weights.shape, 3, 3))
        return cls(block.connectivity, points.values, points.positions, points.weights, spins)

    @classmethod
    def of_walls(cls, model: Model, block: CellBlock, thickness: Floats, axis: Floats) -> "SectionPart":
        """Edges of shells that run along the unit ``axis`` of the beam."""
        points = _points(model, block)
        tangents = points.tangents[0].T
        normals = np.cross(axis, tangents / np.linalg.norm(tangents, axis=-1, keepdims=True))
        areas = points.weights * thickness[:, None]
        spins = (areas * thickness[:, None] ** 2 / 12)[..., None, None] * _inertia(normals)
        return cls(block.connectivity, points.values, points.positions, areas, spins)


def section_tie(model: Model, node: int, parts: list[SectionPart], plane: bool) -> Constraints:
    """``node`` follows the section as if it stood at its centroid. A ``plane`` tie holds DX, DY and DRZ alone.

    In an axisymmetric model the integrals of u, and they alone, carry the radius: this is Code_Aster's convention.
    """
    numbering, area = model.numbering, sum(part.areas.sum() for part in parts)
    centre = sum(np.einsum("cq,cqi->i", part.areas, part.positions) for part in parts) / area
    _check_centred(model, node, centre, area / 2 if plane else np.sqrt(area / np.pi))

    inertia, shares = np.zeros((6, 6)), np.zeros((model.mesh.node_count, 6, 6))
    for part in parts:
        lever, density = levers(part.positions - centre), np.zeros((*part.areas.shape, 6, 6))
        density[..., :3, :3], density[..., 3:, 3:] = part.areas[..., None, None] * np.eye(3), part.spins
        moments = lever.mT @ density
        inertia += (moments @ lever).sum(axis=(0, 1))
        if model.is_axisymmetric:
            moments *= part.positions[..., 0, None, None]
        np.add.at(shares, part.nodes, np.einsum("qn,cqij->cnij", part.values, moments))

    kept, nodes = IN_PLANE if plane else np.ones(6, dtype=bool), np.flatnonzero(shares.any(axis=(1, 2)))
    means = np.linalg.solve(inertia[np.ix_(kept, kept)], shares[nodes][:, kept] * kept)
    means[np.abs(means) < ROUND_OFF * np.abs(means).max(axis=(0, 2), keepdims=True)] = 0.0
    section = Terms(np.zeros(len(nodes), dtype=int), nodes, -means)
    return tied(numbering, [Terms.at(np.array([node]), np.eye(6)[kept]), section])


def _points(model: Model, block: CellBlock) -> geometry.Points:
    rule = quadrature.face_rule(block.type, thermal=False)
    return geometry.surface_points(block.type, model.mesh.coordinates[block.connectivity], rule)


def _inertia(arms: Floats) -> Floats:
    return np.sum(arms**2, axis=-1)[..., None, None] * np.eye(3) - arms[..., :, None] * arms[..., None, :]


def _check_centred(model: Model, node: int, centre: Floats, radius: float) -> None:
    if (offset := np.linalg.norm(model.mesh.coordinates[node] - centre)) > OFF_CENTRE * radius:
        alarm(
            "NODE_OFF_SECTION",
            f"The {model.mesh.describe_nodes(np.array([node]))} lies {offset:.3g} from the centroid of its section, at "
            f"({', '.join(f'{x:.6g}' for x in centre)}). It acts as if it stood there, so the moment of that arm is "
            "lost. Move it to the centroid.",
        )
