"""Which sides of the panels are wet, which bodies of fluid they bound, and the unknowns that they carry."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, Mask, Sparse, ratio
from aster_lite.fluid.bem.green import Levels
from aster_lite.frozen import frozen
from aster_lite.mesh.matching import components, first_equal

from .leaks import require_watertight
from .panelling import free_ridges
from .panels import Panels, by_panel
from .sheets import Sheets, members_of, signed


@frozen(eq=False)
class Regions:
    """The wet ``panels``. Those of the ``floor`` lie in the bottom, and only push the fluid above them.

    ``wet`` (panels, 2) marks their wet sides. ``jumps`` (panels * corners, unknowns) gives, at each corner, the
    potential in front less that behind, a dry side counting for 0.

    ``cavities`` (cavities, sides) marks the wall of each region that must keep its volume, and ``unheld``
    (sheets, sides) each sheet whose potential may change by a constant without moving the fluid.
    """

    panels: Panels
    floor: Mask
    wet: Mask
    jumps: Sparse
    cavities: Sparse
    unheld: Sparse

    @property
    def senses(self) -> Floats:
        """(panels,): 1 if only the front is wet, -1 if only the back is, else 0."""
        return self.wet @ np.array([1.0, -1.0])

    @property
    def pressure_signs(self) -> Floats:
        """(panels,): what turns a jump into the pressure of the one wet side, or into that behind less in front."""
        return np.where(self.senses == 0, -1.0, self.senses)

    @cached_property
    def means(self) -> Sparse:
        """(panels, unknowns): the mean jump over each panel."""
        return by_panel(np.full(self.panels.corners.shape, 1 / self.panels.dimension)) @ self.jumps

    @cached_property
    def cavity_walls(self) -> Sparse:
        """(cavities, panels): the area of each panel, signed by the side that the cavity is on."""
        return signed(self.cavities) @ sp.diags_array(self.panels.areas)

    @property
    def enclosed_volume(self) -> float:
        """That of a fluid inside its walls. Horizontal ends, with faces or without, take no part in the sum."""
        return -float(self.senses @ self.panels.volume_shares)

    def means_over(self, sets: Sparse, values: Floats) -> Floats:
        """(n, k), weighted by area, for (n, sides) sets and (sides, k) values."""
        weights = sets @ sp.diags_array(self.panels.areas.repeat(2))
        return ratio(weights @ values, weights.sum(axis=1)[:, None])

    def holders(self, vertices: Indices) -> tuple[Mask, Indices, Indices]:
        """Which ``vertices`` are wet, and for those a panel and its corner.

        That is on the first face among the walls wet on one side, else in the floor, else among the other walls.
        """
        order = np.lexsort([self.panels.ranks, self.floor, self.senses == 0])
        held, firsts = np.unique(self.panels.corners[order], return_index=True)
        wet = np.isin(vertices, held)
        rows, corners = np.divmod(firsts[np.searchsorted(held, vertices[wet])], self.panels.dimension)
        return wet, order[rows], corners


def find_regions(panels: Panels, levels: Levels, side: str) -> Regions:
    """For a fluid "inside" the skins, "outside" them, or on "both" sides. Fins and bulkheads have it on both."""
    sheets = Sheets(panels, levels)
    wet_sheets = sheets.facing(side)
    if side != "both" and len(sheets.walls):
        require_watertight(sheets, wet_sheets, side)
    _report(sheets, wet_sheets, side)
    return _regions(sheets, wet_sheets, side)


def regions_again(panels: Panels, levels: Levels, side: str) -> Regions:
    """The same, with no check and no report, for new panels on a surface that has had them."""
    sheets = Sheets(panels, levels)
    return _regions(sheets, sheets.facing(side), side)


def _regions(sheets: Sheets, wet_sheets: Mask, side: str) -> Regions:
    d, levels = sheets.panels.dimension, sheets.levels
    shut_in = wet_sheets & ~sheets.vented
    closed = np.flatnonzero(shut_in & sheets.enclosing)
    if d == 2 and levels.free_surface is None and (side == "outside" or (side == "both" and sheets.floor.any())):
        closed = np.append(closed, -1)  # a plane source would have an infinite energy
    cavities = sp.csr_array((closed[:, None] == sheets.around) & wet_sheets, dtype=float) @ sheets.members
    bounding = sheets.enclosing if side == "both" else sheets.holding(~sheets.fins)
    unheld = sheets.members[np.flatnonzero(shut_in & bounding)]

    wet = wet_sheets[sheets.of_sides]
    kept = np.flatnonzero(sheets.panels_of(wet_sheets))  # the walls, and the floor under the fluid
    kept_sides = (2 * kept[:, None] + [0, 1]).ravel()
    jumps = _jumps(sheets, wet[~sheets.floor])
    jumps.resize((len(kept) * d, jumps.shape[1]))
    return Regions(
        sheets.panels[kept], sheets.floor[kept], wet[kept], jumps, cavities[:, kept_sides], unheld[:, kept_sides]
    )


def _report(sheets: Sheets, wet_sheets: Mask, side: str) -> None:
    panels = sheets.panels
    if (free := free_ridges(panels, sheets.levels)).any():
        cells = panels.describe(np.flatnonzero(free) // panels.dimension)
        journal.note(f"The fluid flows around the free edges of {cells}.")
    if side != "both" and (bulkheads := ~sheets.skins & ~sheets.fins).any():
        journal.note(
            f"The fluid fills all {sheets.holding(bulkheads).sum()} compartments on the two sides of "
            f"{sheets.walls.describe(bulkheads)}."
        )
    if side == "outside" and (flooded := sheets.panels_of(wet_sheets & (sheets.around >= 0))).any():
        journal.alarm(
            "HOLLOW_FLOODED",
            f"a body wet from outside has a hollow, which is taken as full of the fluid: {panels.describe(flooded)}. "
            "If it is dry, leave out these faces.",
        )


def _jumps(sheets: Sheets, wet: Mask) -> Sparse:
    """The unknowns are the potentials of the wet spots, but for those of the free surface.

    Only differences count at a vertex that is wet all round: one of its spots is then held at 0.
    """
    walls, spots = sheets.walls, sheets.spots
    count = spots.max(initial=-1) + 1
    vertices, is_wet = np.zeros(count, dtype=int), np.zeros(count, dtype=bool)
    vertices[spots] = walls.corners.repeat(2, axis=0)
    is_wet[spots[wet.ravel()]] = True
    pieces = components(count, spots[0::2].ravel(), spots[1::2].ravel())  # parts may meet at a vertex alone
    held = (first_equal(pieces) == np.arange(count)) & ~np.isin(pieces, pieces[~is_wet])
    at_surface = np.isin(vertices, walls.ridges[walls.ridges_at(sheets.levels.free_surface)])
    unknowns = np.flatnonzero(is_wet & ~held & ~at_surface)
    fronts, backs = (members_of(spots[side::2].ravel(), count) for side in (0, 1))
    return sp.csr_array((fronts - backs)[unknowns].T, shape=(len(walls) * walls.dimension, len(unknowns)))
