"""The wetted interface of beams.

The wet part of a beam is a *strip*. Its translation is a cubic, which four Gauss points hold exactly. The wall values
are the forces at those points, (strips, points, local axes), and the flux is the translation there.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.frozen import frozen
from aster_lite.mesh.matching import components
from aster_lite.model.coupling.interface import WallSide, WettedInterface
from aster_lite.model.families.line import Line
from aster_lite.model.model import Elements, Structure
from aster_lite.model.numbering import Numbering
from aster_lite.model.placement import rigid_translations

POINTS = 4
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(POINTS)
FRACTIONS, SHARES = (_NODES + 1) / 2, _WEIGHTS / 2
"""Where the points lie along a strip, and the share of its length that each stands for."""
_TO_POWERS = np.linalg.inv(np.vander(FRACTIONS, increasing=True))
SLIVER = 1e-6  # of a beam: a shorter wet part is dry


def interpolation(fractions: Floats) -> Floats:
    """(fractions, points): the weights that give a cubic at those ``fractions`` of a strip."""
    return np.vander(fractions, POINTS, increasing=True) @ _TO_POWERS


def differentiation(fractions: Floats) -> Floats:
    """(fractions, points): those that give its slope, on a strip of unit length."""
    return (np.vander(fractions, POINTS - 1, increasing=True) * np.arange(1, POINTS)) @ _TO_POWERS[1:]


@frozen(eq=False)
class Strips(WettedInterface):
    """The wet parts of some ``cells`` of a ``structure``, whose ``nodes`` are (strips, 2).

    ``spans``, (strips, 2), are the fractions of each cell at which its wet part starts and ends. The rows of ``axes``,
    (strips, 3, 3), are the local axes. ``translations`` is the flux matrix.
    """

    structure: Structure
    unknowns: Numbering
    cells: Indices
    nodes: Indices
    spans: Floats
    axes: Floats
    translations: Sparse

    @classmethod
    def between(cls, structure: Structure, unknowns: Numbering, cells: Indices, low: float, high: float) -> "Strips":
        """Those of ``cells`` that are beams or bars, cut at the levels ``low`` and ``high``. Some must be wet."""
        parts = []
        for elements in structure.elements(cells):
            spans = wet_spans(elements.coordinates[..., 2], low, high)
            if len(wet := np.flatnonzero(np.diff(spans)[:, 0] > SLIVER)):
                parts.append(_sampled(elements[wet], spans[wet], unknowns))
        *arrays, translations = zip(*parts, strict=True)
        wet_cells, nodes, spans, axes = map(np.concatenate, arrays)
        return cls(structure, unknowns, wet_cells, nodes, spans, axes, sparse.vstack(translations, format="csr"))

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def numbering(self) -> Numbering:
        return self.unknowns

    @property
    def flux(self) -> Sparse:
        return self.translations

    @cached_property
    def rigid_flux(self) -> Floats:
        motions = rigid_translations(self.points.reshape(-1, 3), 3).reshape(len(self), POINTS, 3, 6)
        return (self.axes[:, None] @ motions).reshape(-1, 6)

    @property
    def wetted_nodes(self) -> Indices:
        """The pressure varies round a section, so no node has one."""
        return np.zeros(0, dtype=int)

    @property
    def unit_pressure(self) -> Floats:
        """A uniform pressure has no resultant on a section."""
        return np.zeros(self.flux.shape[0])

    def sides(self, pressure: Floats) -> list[WallSide]:
        return [WallSide(self.wetted_nodes, pressure[:0], np.zeros(0))]

    @cached_property
    def ends(self) -> Floats:
        """(strips, 2, 3): on the line of the centroids."""
        offsets = (
            self.section("offset_y")[:, None] * self.axes[:, 1] + self.section("offset_z")[:, None] * self.axes[:, 2]
        )
        corners = self.structure.mesh.coordinates[self.nodes] + offsets[:, None]
        return corners[:, :1] + self.spans[..., None] * np.diff(corners, axis=1)

    @cached_property
    def lengths(self) -> Floats:
        return np.linalg.norm(self.ends[:, 1] - self.ends[:, 0], axis=1)

    @property
    def members(self) -> Indices:
        """(strips,): a label that those which hang together share."""
        return components(self.structure.mesh.node_count, *self.nodes.T)[self.nodes[:, 0]]

    @property
    def is_cut(self) -> Mask:
        """(strips, 2): the ends that are no nodes."""
        return np.asarray(np.abs(self.spans - (0, 1)) > SLIVER)

    @property
    def points(self) -> Floats:
        """(strips, points, 3)."""
        return self.ends[:, :1] + FRACTIONS[:, None] * np.diff(self.ends, axis=1)

    @property
    def weights(self) -> Floats:
        """(strips, points): the length that each point stands for."""
        return np.outer(self.lengths, SHARES)

    def section(self, attribute: str) -> Floats:
        """(strips,): a property of their sections, or NaN."""
        return self.structure.properties.sections.gather(self.cells, attribute)

    def by_point(self, values: Floats) -> Floats:
        """(strips, points, local axes, k), from (wall values, k)."""
        return values.reshape(len(self), POINTS, 3, -1)

    def reading(self, strips: Indices, along: Floats, across: Floats) -> Sparse:
        """(rows, wall values): each row reads one of ``strips``, with the weights ``along`` on its points, (rows,
        points), and ``across`` on its local axes, (rows, 3)."""
        terms = along[:, :, None] * np.where(np.abs(across) < 1e-14, 0.0, across)[:, None]
        columns = 3 * POINTS * strips[:, None] + np.arange(3 * POINTS)
        starts = np.arange(0, terms.size + 1, 3 * POINTS)
        rows = sparse.csr_array((terms.ravel(), columns.ravel(), starts), (len(strips), self.flux.shape[0]))
        rows.eliminate_zeros()
        return rows

    def describe(self, strips: Indices | Mask) -> str:
        return self.structure.mesh.describe_cells(np.unique(self.cells[strips]))


def wet_spans(heights: Floats, low: float, high: float) -> Floats:
    """(cells, 2): the fractions between which segments lie within two levels, from the ``heights`` of their ends."""
    start, rise = heights[:, :1], np.diff(heights)
    is_level = np.abs(rise) <= 1e-12 * np.abs(heights).max(initial=0)
    crossings = np.sort((np.array([low, high]) - start) / np.where(is_level, 1.0, rise), axis=1)
    within = (low <= start) & (start <= high)
    return np.where(is_level, np.where(within, (0.0, 1.0), 0.0), np.clip(crossings, 0, 1))


def _sampled(
    elements: Elements, spans: Floats, numbering: Numbering
) -> tuple[Indices, Indices, Floats, Floats, Sparse]:
    family, block = elements.family, elements.block
    assert isinstance(family, Line)
    direction = elements.coordinates[:, 1] - elements.coordinates[:, 0]
    axes = elements.structure.properties.frames(block.cells, direction)
    fractions = spans[:, :1] + np.diff(spans) * FRACTIONS
    cubics = family.centre_line(elements)
    terms = (fractions[..., None] ** np.arange(POINTS)) @ cubics.reshape(len(elements), POINTS, -1)
    terms = terms.reshape(len(elements), 3 * POINTS, -1)
    terms[np.abs(terms) < 1e-14 * np.abs(terms).max(axis=2, keepdims=True)] = 0
    unknowns = numbering.unknowns(block.connectivity, family.components).reshape(len(elements), 1, -1)
    starts = np.arange(0, terms.size + 1, terms.shape[2])
    arrays = terms.ravel(), np.broadcast_to(unknowns, terms.shape).ravel(), starts
    translations = sparse.csr_array(arrays, (len(starts) - 1, numbering.size))
    translations.eliminate_zeros()
    return block.cells, block.connectivity, spans, axes, translations
