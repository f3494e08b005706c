"""PRECISION and CRITERE: how near a value must be to count as another."""

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.language.keywords.declarations import Choice, Keyword, Real
from aster_lite.language.keywords.given import Keywords

CRITERION = Choice("Whether PRECISION is relative.", "RELATIF ABSOLU", default="RELATIF", harmless=True)


def nearness_keywords(subject: str) -> dict[str, Keyword]:
    precision = Real(f"How near {subject} must be.", default=1e-6, above=0, harmless=True)
    return {"PRECISION": precision, "CRITERE": CRITERION}


def reach_of(given: Keywords, values: Floats | complex) -> Floats | float:
    """How far from each of ``values`` another may lie."""
    return given["PRECISION"] * (np.abs(values) if given["CRITERE"] == "RELATIF" else 1.0)
