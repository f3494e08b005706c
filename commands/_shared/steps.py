"""The keywords that pick steps of a result."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError, listing
from aster_lite.language.keywords.declarations import Integer, Keyword, Real, Ref, Text, Yes
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one
from aster_lite.results.result import Result

from .nearness import nearness_keywords
from .results import FIELDS, parameter, parameter_names

FAR_NEARER = 1e-3  # the gap to the nearest instant, beside that to the next, for it to win
STEP_KEYS: dict[str, Keyword] = {
    "NUME_ORDRE": Integer("Steps, by their number in the result.", many=True),
    "NUME_MODE": Integer("Modes, by their rank in the whole spectrum.", many=True),
    "INST": Real("Steps, by their time.", many=True),
    "FREQ": Real("Steps, by their frequency.", many=True),
    "NOEUD_CMP": Text("Static modes, by pairs of a node and a component.", many=True),
    "NOM_CAS": Text("Load cases, by name. Peaks of an earthquake are DIRE_X, DIRE_Y, DIRE_Z or TOTA.", many=True),
}
STEP_LISTS: dict[str, Keyword] = {
    "LIST_ORDRE": Ref("Steps, by a list of their numbers.", "listis"),
    "LIST_INST": Ref("Steps, by a list of times.", "listr8"),
    "LIST_FREQ": Ref("Steps, by a list of frequencies.", "listr8"),
}
STEPS: dict[str, Keyword] = {
    "TOUT_ORDRE": Yes("Every step. This is the default.", harmless=True),
    **STEP_KEYS,
    **STEP_LISTS,
    **nearness_keywords("INST or FREQ"),
}
ONE_WAY_TO_STEPS = at_most_one("TOUT_ORDRE", *STEP_KEYS, *STEP_LISTS)


def steps_of(given: Keywords, result: Result) -> Indices:
    """The places in ``result`` of the steps that the keywords of STEPS pick."""
    return find_steps(given, result, given["PRECISION"], given["CRITERE"] == "RELATIF")


def steps_holding(given: Keywords, result: Result, name: str) -> Indices:
    """The steps that are picked or, if none is, those that have the field ``name``."""
    steps = steps_of(given, result)
    if given.which(*STEP_KEYS, *STEP_LISTS) or FIELDS.get(name) not in result.partial:
        return steps
    return result.steps_with(FIELDS[name])


def step_columns(result: Result, steps: Indices) -> list[dict[str, Any]]:
    """The columns of a table that name each of ``steps``."""
    columns = {name: parameter(result, name)[steps].tolist() for name in STEP_KEYS if name in parameter_names(result)}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def find_steps(given: Keywords, result: Result, tolerance: float, relative: bool) -> Indices:
    key = given.which(*STEP_KEYS, *STEP_LISTS)
    if not key:
        return np.arange(len(result))
    with given.blame(key):
        stored = parameter(result, key.replace("LIST_ORDRE", "NUME_ORDRE").removeprefix("LIST_"))
        wanted = given[key].values if key in STEP_LISTS else given.raw(key)
        if key == "NOEUD_CMP":
            wanted = tuple(" ".join(wanted[start : start + 2]) for start in range(0, len(wanted), 2))
        wanted = np.array(wanted)
        reach = tolerance * np.where(relative & (wanted != 0), np.abs(wanted), 1) if stored.dtype.kind == "f" else None
        return _find(stored, wanted, reach, key.endswith("INST"))


def _find(stored: NDArray[Any], wanted: NDArray[Any], reach: Floats | None, are_instants: bool) -> Indices:
    """The one match of each value. Of several instants within ``reach``, one that is far nearer than the rest wins."""
    order = np.argsort(stored, kind="stable")
    rising = stored[order]
    firsts = np.searchsorted(rising, wanted if reach is None else wanted - reach, side="left")
    ends = np.searchsorted(rising, wanted if reach is None else wanted + reach, side="right")
    for rank in np.flatnonzero(ends - firsts != 1):
        value, matches = wanted[rank], rising[firsts[rank] : ends[rank]]
        if not len(matches):
            nearest = stored if reach is None else stored[np.argsort(np.abs(stored - value))]
            raise InputError(f"no step matches {value}", f"the result has {listing(nearest) or 'no step'}")
        gaps = np.abs(matches - value) if are_instants else np.zeros(2)
        if not gaps.min() < FAR_NEARER * np.partition(gaps, 1)[1]:
            raise InputError(f"{len(matches)} steps match {value}", "pick by NUME_ORDRE, or tighten the tolerance")
        firsts[rank] += gaps.argmin()
    return order[firsts]


def one_step(given: Keywords, steps: Indices) -> int:
    if len(steps) != 1:
        remedy = f"pick one with {' or '.join(STEP_KEYS)}"
        raise given.error(given.which(*STEP_KEYS), f"{len(steps)} steps are picked", remedy)
    return int(steps[0])
