"""Alarms for beams that strip theory does not suit."""

import numpy as np
from scipy.spatial import KDTree

from aster_lite.arrays import Floats, Mask
from aster_lite.fluid.descriptions import BeamFluid
from aster_lite.journal import alarm, worded

from .bundles import directions_of
from .interface import Strips
from .model import StripFluid

SLENDER = 16.0  # radii: the strips of a shorter pile have over 7 % too much added mass
NEAR = 4.0  # radii between an axis and its image or its neighbour's: they then share an eighth of their added mass
STEEP = np.sin(np.radians(20))
NEIGHBOURS = 16
SERIES_ERROR = 0.01


def review(fluid: StripFluid, source: BeamFluid) -> None:
    strips, outlines = fluid.strips, fluid.outlines
    if not outlines:
        return
    reaches = np.full(len(strips), fluid.confinement) if fluid.confinement else outlines.radii
    _check_slenderness(strips, reaches)
    if fluid.confinement:
        return
    _check_levels(strips, outlines.radii, source)
    _check_neighbours(strips, outlines.radii, outlines.is_round)
    for bundle in fluid.bundles:
        if bundle.circles.error > SERIES_ERROR:
            alarm(
                "STRIP_THEORY",
                f"The gaps between {len(bundle.circles)} tubes, down to {bundle.circles.gaps.min():.3g}, are too "
                f"narrow for their series, whose mass may be off by {bundle.circles.error:.0%}. Model fewer tubes.",
            )
            break


def _check_slenderness(strips: Strips, radii: Floats) -> None:
    members = strips.members
    slenderness = np.bincount(members, strips.lengths / radii)[members]
    if (stubby := slenderness < SLENDER).any():
        alarm(
            "STRIP_THEORY",
            f"The wet length of {strips.describe(stubby)} is only {slenderness.min() / 2:.3g} diameters (limit "
            f"{SLENDER / 2:g}). The fluid escapes round the ends, so strips give too much added mass and frequencies "
            "that are too low. Model them with shells or solids.",
        )


def _check_levels(strips: Strips, radii: Floats, source: BeamFluid) -> None:
    is_flat = np.abs(strips.axes[:, 0, 2]) < STEEP
    for name, level, effect in zip(("bottom", "free surface"), source.levels, ("more", "less"), strict=True):
        if (near := is_flat & (2 * np.abs(strips.ends[:, :, 2].mean(axis=1) - level) < NEAR * radii)).any():
            alarm(
                "STRIP_THEORY",
                f"The axis of {strips.describe(near)} runs within a diameter of the {name}, where a beam has {effect} "
                "added mass than the strips give it. Model them with shells or solids.",
            )


def _check_neighbours(strips: Strips, radii: Floats, is_round: Mask) -> None:
    """For beams that run side by side, and are not both round and parallel."""
    if len(strips) < 2:
        return
    middles, along, directions = strips.ends.mean(axis=1), strips.axes[:, 0], directions_of(strips)
    others = KDTree(middles).query(middles, min(NEIGHBOURS, len(strips)))[1]
    offsets = middles[others] - middles[:, None]
    ahead = np.vecdot(offsets, along[:, None])
    aside = np.linalg.norm(offsets - ahead[..., None] * along[:, None], axis=2) / (radii[:, None] + radii[others]) * 2
    beside = (np.abs(ahead) < 0.45 * strips.lengths[:, None]) & (aside > 1) & (aside < NEAR)
    beside &= np.linalg.norm(np.cross(along[others], along[:, None]), axis=2) < STEEP
    beside &= ~(strips.nodes[others][..., None] == strips.nodes[:, None, None]).any(axis=(2, 3))
    coupled = (directions[others] == directions[:, None]) & is_round[others] & is_round[:, None]
    if (apart := (beside & ~coupled).any(axis=1)).any():
        alarm(
            "STRIP_THEORY",
            f"Other beams run close to {strips.describe(apart)}, but the fluid couples only round tubes that are "
            "parallel, so each has the added mass that it would have alone. Make their cells parallel, or give them "
            f"{worded('a radius of confinement')}, or model them with shells.",
        )
