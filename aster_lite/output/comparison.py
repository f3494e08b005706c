"""Wet modes set against the dry ones that make them."""

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.dynamics.modal.modes import RIGID_FREQUENCY, Modes
from aster_lite.fluid.modes.pairing import on_dry_modes
from aster_lite.output.listings import columns
from aster_lite.output.record import Record
from aster_lite.output.summary import print_start

SHOWN_SHARE = 0.02


def print_comparison(record: Record, dry: Modes, wet: Modes, errors: Floats) -> None:
    print_start(record, _comparison(dry, wet, errors).splitlines())


def _comparison(dry: Modes, wet: Modes, errors: Floats) -> str:
    """Each wet mode against the dry mode that makes most of it. Dry modes of one frequency count as one."""
    rows = [["wet mode", "wet, Hz", "dry, Hz", "wet/dry", "truncation", "dry modes that make it"]]
    for step, pairs in enumerate(on_dry_modes(wet, dry).ranked_pairs(4)):
        after, before, error = wet.frequencies[step], pairs[0].frequency, errors[step]
        parts = ", ".join(f"{_family_name(p.ranks)} ({p.share:.0%})" for p in pairs if p.share >= SHOWN_SHARE)
        drop = f"{after / before:.3f}" if before > RIGID_FREQUENCY else "-"
        rows.append(
            [str(step + 1), f"{after:.6g}", f"{before:.6g}", drop, "-" if np.isnan(error) else f"{error:.2%}", parts]
        )
    return columns(rows, "   ")


def _family_name(ranks: Indices) -> str:
    return "+".join(map(str, ranks)) if len(ranks) < 4 else f"{ranks[0]}+...+{ranks[-1]}"
