"""Integrals of the unbounded kernel G over pairs of panels: exact on one panel, by quadrature on the other.

For x on the outer panel and y on the inner one, whose corner a has the linear function N_a:

    single = mean over x of the integral of G(x, y) dy
    double_a = mean over x of the integral of N_a(y) dG/dn_y dy, as a principal value
"""

from functools import cache
from math import pi, sqrt

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.elements.quadrature import Rule, gauss, mass_rule
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CELL_TYPES

from .geometry.panels import Panels

POINT_RULES = {2: 0.5 + np.array([[1, -1], [-1, 1]]) / sqrt(12), 3: (1 - np.eye(3)) / 2}
"""Barycentric points of equal weight, exact for quadratics. On a triangle, point r is the middle of ridge r."""

_COPLANAR = 1e-9  # beside the size of the inner panel
_TINY = 1e-30


@cache
def smooth_rule(dimension: int) -> Rule:
    """Barycentric points and weights of sum 1, for an outer panel that stands clear of the inner one."""
    if dimension == 2:
        along, weights = _unit_gauss(4)
        return Rule(np.column_stack([1 - along, along]), weights)
    rule = mass_rule(CELL_TYPES["TRIA6"])
    return Rule(np.column_stack([1 - rule.points.sum(axis=1), rule.points]), rule.weights / rule.weights.sum())


@cache
def edge_rule(dimension: int, order: int) -> Rule:
    """The same, with points that crowd towards the ridges, where the potential of a neighbour is singular."""
    steps, weights = _unit_gauss(order if dimension == 3 else 3 * order)
    outwards, weights = 1 - steps**2, 2 * steps * weights  # from the centre to a ridge
    if dimension == 2:
        ridge = np.array([[0.0, 1.0]])
    else:
        along, shares = _unit_gauss(order - 1)
        ridge = np.column_stack([np.zeros_like(along), along, 1 - along])
        weights = np.outer(2 * outwards * weights, shares).ravel()
    sector = (1 / dimension + outwards[:, None, None] * (ridge - 1 / dimension)).reshape(-1, dimension)
    points = np.vstack([np.roll(sector, turn, axis=1) for turn in range(dimension)])
    return Rule(points, np.tile(weights, dimension) / dimension)


def by_axis(values: Floats) -> Floats:
    """The transpose of (panels, ..., axes) values, laid out so that work on many panels runs along the memory."""
    return np.ascontiguousarray(values.T)


def _unit_gauss(count: int) -> tuple[Floats, Floats]:
    rule = gauss(count)
    return (1 + rule.points[:, 0]) / 2, rule.weights / 2


@frozen(eq=False)
class Frames:
    """The affine functions of position in which the integrals over each panel are written.

    ``maps`` (functions, axes + 1, panels) gives the height above the panel; then, for each edge, the abscissa of
    its start along it; then, on a triangle, the distance to each edge, positive inside. Edge e runs from corner e
    to the next, and has the length ``lengths`` (edges, panels).
    """

    maps: Floats
    lengths: Floats
    areas: Floats

    @classmethod
    def of(cls, panels: Panels) -> "Frames":
        starts = panels.points[:, : 3 if panels.dimension == 3 else 1]
        edges = np.roll(panels.points, -1, axis=1)[:, : starts.shape[1]] - starts
        lengths = np.linalg.norm(edges, axis=2)
        tangents, normals = edges / lengths[..., None], panels.normals[:, None]
        slopes, origins = [normals, -tangents], [starts[:, :1], starts]
        if panels.dimension == 3:
            slopes, origins = [*slopes, np.cross(normals, tangents)], [*origins, starts]
        slope, origin = np.concatenate(slopes, axis=1), np.concatenate(origins, axis=1)
        maps = np.concatenate([slope, -(slope * origin).sum(axis=2, keepdims=True)], axis=2)
        return cls(np.ascontiguousarray(maps.transpose(1, 2, 0)), np.ascontiguousarray(lengths.T), panels.areas)

    def integrals(self, outer: Floats, inner: Indices, rule: Rule) -> tuple[Floats, Floats]:
        """``single`` (pairs,) and ``double`` (corners, pairs), for the corners ``outer`` (axes, corners, pairs)."""
        maps, lengths = self.maps.take(inner, axis=2), self.lengths.take(inner, axis=1)
        values = _sampled(maps, lengths, outer, rule)
        if len(lengths) == 1:
            return _over_segments(values[0], values[1], lengths[0], rule.weights)
        return _over_triangles(values[0], values[1:4], values[4:], lengths, self.areas[inner], rule.weights)

    def fields(self, outer: Floats, normals: Floats, inner: Indices, rule: Rule) -> tuple[Floats, Floats]:
        """Both (points, pairs): the potential of a unit density on the inner panel, and its slope along ``normals``."""
        maps, lengths = self.maps.take(inner, axis=2), self.lengths.take(inner, axis=1)
        values = _sampled(maps, lengths, outer, rule)
        height, rates = values[0], np.einsum("fap,ap->fp", maps[:, :-1], normals)
        if len(lengths) == 1:
            start, length = values[1], lengths[0]
            angle, log_start, log_end = _segment_terms(height, start, length)
            potential = length + start * log_start - (start + length) * log_end - height * angle
            return potential / (2 * pi), (rates[1] * (log_start - log_end) - rates[0] * angle) / (2 * pi)
        logs, half_angle = _triangle_terms(height, values[1:4], values[4:], lengths, self.areas[inner])
        potential = np.einsum("eqp,eqp->qp", values[4:], logs) - 2 * height * half_angle
        slope = np.einsum("ep,eqp->qp", rates[4:], logs) - 2 * rates[0] * half_angle
        return potential / (4 * pi), slope / (4 * pi)


def _sampled(maps: Floats, lengths: Floats, outer: Floats, rule: Rule) -> Floats:
    """(functions, points, pairs): the values of the maps on the outer panels."""
    at_corners = np.einsum("fap,acp->fcp", maps[:, :-1], outer)
    at_corners += maps[:, -1:]
    at_corners[0] *= np.abs(at_corners[0]) > _COPLANAR * lengths.max(axis=0)
    return rule.points @ at_corners


def _segment_terms(height: Floats, start: Floats, length: Floats) -> tuple[Floats, Floats, Floats]:
    """The angle under which a segment is seen, and the logarithms of the distances to its ends."""
    end = start + length
    angle = np.arctan2(height * length, start * end + height**2) * (height != 0)
    log_start, log_end = (np.log(along**2 + height**2 + _TINY) / 2 for along in (start, end))
    return angle, log_start, log_end


def _over_segments(height: Floats, start: Floats, length: Floats, weights: Floats) -> tuple[Floats, Floats]:
    angle, log_start, log_end = _segment_terms(height, start, length)
    single = length + weights @ (start * log_start - (start + length) * log_end - height * angle)
    second = weights @ (height * (log_end - log_start) - start * angle) / length
    return single / (2 * pi), np.array([weights @ angle - second, second]) / (2 * pi)


def _over_triangles(
    height: Floats, along: Floats, inside: Floats, lengths: Floats, areas: Floats, weights: Floats
) -> tuple[Floats, Floats]:
    """With L_e the integral of 1/r along edge e, p_e the distance to it, m_e its normal and O the solid angle:

    the integral of 1/r is sum(p_e L_e) - h O, and that of N_a h / r³ is l_o (p_o O + h sum(m_o . m_e L_e)) / (2 area),
    o being the edge opposite corner a.
    """
    following, opposite = [1, 2, 0], [2, 0, 1]
    logs, half_angle = _triangle_terms(height, along, inside, lengths, areas)
    weighted_height = weights[:, None] * height
    single = weights @ np.einsum("eqp,eqp->qp", inside, logs) - 2 * np.einsum("qp,qp->p", weighted_height, half_angle)
    lifted = np.einsum("qp,eqp->ep", weighted_height, logs)
    # The scalar product of each edge with the next.
    products = (lengths[opposite] ** 2 - lengths**2 - lengths[following] ** 2) / 2
    by_edge = lengths * (np.einsum("qp,eqp->ep", 2 * weights[:, None] * half_angle, inside) + lifted)
    by_edge += products * (lifted / lengths)[following] + (products * lifted / lengths)[opposite]
    return single / (4 * pi), by_edge[following] / (8 * pi * areas)


def _triangle_terms(
    height: Floats, along: Floats, inside: Floats, lengths: Floats, areas: Floats
) -> tuple[Floats, Floats]:
    """L_e, and half of O. The array ``along`` is overwritten."""
    squares = np.square(along, out=along)
    squares += inside * inside
    squares += height * height
    distances = np.sqrt(squares)
    below = distances[0] * distances[1] * distances[2] * 2
    logs, term = np.empty_like(distances), np.empty_like(below)
    for edge, (end, far) in enumerate([(1, 2), (2, 0), (0, 1)]):
        np.add(squares[edge], squares[end], out=term)
        term -= lengths[edge] ** 2
        term *= distances[far]
        below += term
        np.add(distances[edge], distances[end], out=logs[edge])
    logs -= lengths[:, None]
    logs[logs < _TINY] = _TINY
    np.divide(2 * lengths[:, None], logs, out=logs)
    logs += 1
    half_angle = np.arctan2(4 * areas * height, below, out=term)
    half_angle[height == 0] = 0
    return np.log(logs, out=logs), half_angle
