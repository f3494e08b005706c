"""What a search for natural modes and one for buckling modes read alike."""

import numpy as np

from aster_lite.errors import listing
from aster_lite.journal import alarm
from aster_lite.language.keywords.given import Keywords

INVERSE_ITERATION = ("PROCHE", "SEPARE", "AJUSTE")
"""The options that Code_Aster solves by inverse iteration."""


def bounds_of(given: Keywords, keyword: str, reason: str = "a band") -> tuple[float, ...]:
    """The bounds of one band, or of several in a row."""
    bounds: tuple[float, ...] = given.require(keyword, reason)
    if len(bounds) < 2 or np.any(np.diff(bounds) <= 0):
        raise given.error(keyword, f"found {listing(bounds)}", "give two or more increasing bounds")
    return bounds


def centre_of(given: Keywords, keyword: str) -> float:
    if len(centres := given.require(keyword, "OPTION='CENTRE'")) > 1:
        raise given.error(keyword, f"found {len(centres)} values", "give one centre")
    return float(centres[0])


def count_of(given: Keywords, keyword: str, otherwise: int) -> int:
    """How many modes ``keyword`` asks for."""
    if not (count := given.get(keyword, otherwise)):
        raise given.error(keyword, "found 0", "ask for one mode at least")
    return int(count)


def check_found(given: Keywords, keyword: str, count: int) -> None:
    """Finding no mode is an error of ``keyword``, or an alarm, as STOP_BANDE_VIDE says."""
    if given["STOP_BANDE_VIDE"] and not count:
        raise given.error(keyword, "no mode is found", "widen the band, or set STOP_BANDE_VIDE='NON'")
    if not count:
        alarm("NO_MODE", "No mode is found.")
