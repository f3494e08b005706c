"""Panels too close to one another to act as point sources: what their exact integrals add to the point sums."""

from collections.abc import Sequence
from functools import reduce
from operator import add, sub

import numpy as np
import scipy.sparse as sp

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, Sparse
from aster_lite.elements.quadrature import Rule
from aster_lite.frozen import frozen
from aster_lite.mesh.matching import split_by

from .geometry.contacts import CLOSE, CONTACT, neighbours, seen_from
from .geometry.panels import Panels
from .green import Image, Levels, fields_on_planes
from .integrals import POINT_RULES, Frames, by_axis, edge_rule, smooth_rule
from .workers import CACHED, on_all_cores, slices

_NEAR = {2: 6.1, 3: 2.03}  # a distance between centres, beside the sum of the radii

# Across a gap the two walls nearly cancel, so errors grow as the size of the panels over the gap.
_THIN_GAPS = np.array([0.51, 0.11, 0.021])  # beside the radius of a panel
_CLOSE_ORDERS = np.array([3, 6, 9, 13])  # of the edge rule, by the number of those that exceed the gap
_CLEAR_ORDERS = np.array([0, 0, 4, 4])  # 0 stands for the smooth rule
_REACHES = np.array([1.0, 1.3, 1.7, 2.2])


@frozen(eq=False)
class Corrections:
    """``single`` and ``conjugate`` are (panels, panels), and ``double`` is (panels, panels * corners).

    ``closest`` gives each image the pairs, fewer than those corrected, that are enough to estimate the error.
    """

    single: Sparse
    conjugate: Sparse
    double: Sparse
    closest: dict[Image, tuple[Indices, Indices]]


def corrections(panels: Panels, levels: Levels) -> Corrections:
    count, d = len(panels), panels.dimension
    frames = Frames.of(panels)
    thinness = _thinness(panels, levels)
    test_reaches, closest = np.where((thinness > 0) | (d == 2), _NEAR[d], CLOSE) * panels.radii, {}
    singles, double = [], sp.csr_array((count, count * d))
    for image in levels.images:
        outer, inner = neighbours(panels, image, _NEAR[d] * _REACHES[thinness] * panels.radii)
        if not len(outer):
            continue
        arms = by_axis(image.of(panels.centres)).take(outer, axis=1) - by_axis(panels.centres).take(inner, axis=1)
        distances = np.linalg.norm(arms, axis=0)
        tested = distances < test_reaches[outer] + test_reaches[inner]
        closest[image] = outer[tested], inner[tested]
        orders = np.where(
            distances < CLOSE * (panels.radii[outer] + panels.radii[inner]),
            _CLOSE_ORDERS[thinness][outer],
            _CLEAR_ORDERS[thinness][outer],
        )
        values = image.weight * _pair_corrections(panels, frames, image, outer, inner, orders)
        # Each pair is integrated both ways. The quadrature is better on the smaller panel.
        trust = 1 / (1 + (panels.radii[outer] / panels.radii[inner]) ** 4)
        part = pair_matrix(trust * values[:1], outer, inner, count)
        singles.append((image, part + part.T))
        double += pair_matrix(values[1:], outer, inner, count)
    return Corrections(*with_conjugate(singles), double, closest)


def with_conjugate(parts: Sequence[tuple[Image, Sparse]]) -> tuple[Sparse, Sparse]:
    """The sum of what each image adds, and that for the conjugate kernel. Without a mirror they are one matrix."""
    direct, mirrored = ([part for image, part in parts if image.sense == sense] for sense in (1, -1))
    total = reduce(add, direct)
    return reduce(add, mirrored, total), reduce(sub, mirrored, total)


def pair_matrix(values: Floats, rows: Indices, columns: Indices, count: int) -> Sparse:
    """(count, count * n), with the (n, pairs) ``values`` of each pair side by side. The pairs are in sorted order."""
    starts, width = np.searchsorted(rows, np.arange(count + 1)).astype(rows.dtype), len(values)
    places = width * columns[:, None] + np.arange(width, dtype=columns.dtype)
    return sp.csr_array((values.T.ravel(), places.ravel(), width * starts), shape=(count, width * count))


def _thinness(panels: Panels, levels: Levels) -> Indices:
    """(panels,): how many of the thin gaps exceed that between each panel and the wall, or image, that faces it."""
    gaps = np.full(len(panels), np.inf)
    for image in levels.images:
        outer, inner = neighbours(panels, image, CLOSE * panels.radii)
        heights, weights = seen_from(panels, inner, image.of(panels.centres)[outer, None])
        facing = (weights[:, 0] > -0.013).all(axis=1) & (np.abs(heights[:, 0]) > CONTACT)
        widths = np.abs(heights[facing, 0]) * panels.radii[inner[facing]]
        for rows in (outer[facing], inner[facing]):
            np.minimum.at(gaps, rows, widths / panels.radii[rows])
    return (gaps[:, None] < _THIN_GAPS).sum(axis=1)


def _pair_corrections(
    panels: Panels, frames: Frames, image: Image, outer: Indices, inner: Indices, orders: Indices
) -> Floats:
    """(1 + corners, pairs): the single and double integrals, by rules of those ``orders``, less the point rule."""
    d = panels.dimension
    moved, normals = by_axis(image.of(panels.points)), by_axis(panels.normals)
    spots = by_axis(POINT_RULES[d] @ panels.points)
    moved_spots = by_axis(image.of(spots.T))
    values = np.empty((1 + d, len(outer)))

    def integrate(task: tuple[Rule, Indices]) -> None:
        rule, rows = task
        i, j = outer[rows], inner[rows]
        single, double = frames.integrals(moved.take(i, axis=2), j, rule)
        rough = fields_on_planes(moved_spots.take(i, axis=2), spots.take(j, axis=2), normals.take(j, axis=1))
        areas, weights = panels.areas[i], panels.areas[j] / d**2
        values[0, rows] = areas * (single - weights * rough[0].sum(axis=0))
        values[1:, rows] = areas * (double - weights * (POINT_RULES[d].T @ rough[1]))
        step.done += len(rows)

    tasks = []
    for order, rows in split_by(orders).items():
        rule = edge_rule(d, order) if order else smooth_rule(d)
        tasks += [(rule, rows[part]) for part in slices(len(rows), CACHED // (2 * len(rule.weights)))]
    with journal.progress("Integrating over neighbouring panels", len(outer)) as step:
        on_all_cores(integrate, tasks)
    return values
