from dataclasses import replace

import numpy as np

from aster_lite.arrays import Indices, Mask
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.modal.static_modes import joined
from aster_lite.dynamics.substructures.parts import Basis
from aster_lite.errors import listing
from aster_lite.journal import alarm, note
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Integer, Real, Ref, YesNo
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one, exactly_one, excludes, together
from aster_lite.language.study.state import Study
from aster_lite.mesh.matching import distinct, repeats
from aster_lite.output.listings import mode_listing

from .._shared.agreement import same_unknowns
from ._norms import ANY_MODES, CRITERION, PRINTING, print_shares, shares

BY_DIRECTION = ("SEUIL_X", "SEUIL_Y", "SEUIL_Z")

FILTER = Block(
    "Modes to keep from one result.",
    {
        "MODE": Ref("The result.", ANY_MODES, required=True),
        "TOUT_ORDRE": YesNo("All its modes."),
        "NUME_ORDRE": Integer("The modes to keep, by their number in the result.", many=True),
        "NUME_MODE": Integer("The modes to keep, by their rank in the whole spectrum.", many=True),
        "NUME_MODE_EXCLU": Integer("The modes to leave out, by their rank in the whole spectrum.", many=True),
        "FREQ_MIN": Real("Keep the modes from this frequency, in Hz."),
        "FREQ_MAX": Real("Keep the modes up to this frequency, in Hz."),
        "PRECISION": Real("In Hz: how much both bounds are widened.", default=1e-3, at_least=0),
        "CRIT_EXTR": replace(CRITERION, default=None),
        "SEUIL": Real("The share that a mode must reach, in some direction."),
        **{name: Real(f"The share that a mode must reach along {name[-1].lower()}.") for name in BY_DIRECTION},
    },
    [
        exactly_one("TOUT_ORDRE", "NUME_ORDRE", "NUME_MODE", "NUME_MODE_EXCLU", "FREQ_MIN", "CRIT_EXTR"),
        together("FREQ_MIN", "FREQ_MAX"),
        at_least_one("SEUIL", *BY_DIRECTION, when="CRIT_EXTR"),
        excludes("SEUIL", *BY_DIRECTION),
        excludes("CRIT_EXTR=MASS_GENE", *BY_DIRECTION),
    ],
    required=True,
    many=True,
)


def _kind(given: Keywords) -> str:
    return str(given["FILTRE_MODE"][0].concept("MODE").kind)


@command(
    {"FILTRE_MODE": FILTER, "IMPRESSION": PRINTING},
    returns=_kind,
    example="main = EXTR_MODE(FILTRE_MODE=_F(MODE=modes, CRIT_EXTR='MASS_EFFE_UN', SEUIL=0.01))",
)
def extr_mode(given: Keywords, study: Study) -> Modes:
    """Pick modes from one or more results, and put them end to end. NUME_ORDRE restarts at 1 and NUME_MODE stays."""
    parts = given["FILTRE_MODE"]
    same_unknowns((part, "MODE") for part in parts)
    for part in parts:
        if np.iscomplexobj(part["MODE"].shapes) != np.iscomplexobj(parts[0]["MODE"].shapes):
            raise part.error("MODE", "found both real and complex modes", "extract each kind on its own")
    modes = _picked([part["MODE"] for part in parts], [_steps(part, part["MODE"]) for part in parts])
    if not len(modes):
        raise given.error("FILTRE_MODE", "no mode is kept", "loosen the filter")
    if modes.are_natural and len(twice := modes.ranks[repeats(modes.ranks)]):
        alarm(
            "FILTERS_OVERLAP",
            f"NUME_MODE {listing(distinct(twice))} is kept more than once. See if the filters overlap.",
        )
    note(mode_listing(modes))
    if "IMPRESSION" in given:
        print_shares(given["IMPRESSION"], modes)
    return modes


def _picked(sources: list[Modes], steps: list[Indices]) -> Modes:
    """The modes of one result keep their stresses, their reactions and their fluid."""
    if all(source is sources[0] for source in sources) and not isinstance(sources[0], Basis):
        return sources[0].take(np.concatenate(steps)).renumbered()
    if any(source.fluid_terms for source in sources):
        alarm(
            "FLUID_LOADING_UNKNOWN",
            "Wet modes of several results lose the fluid's forces on the wall: reactions will lack them.",
        )
    elif any(source.derived or source.partial for source in sources):
        note("The derived fields of these modes are not kept. CALC_CHAMP computes them again.")
    return joined([source.take(own) for source, own in zip(sources, steps, strict=True)])


def _steps(given: Keywords, modes: Modes) -> Indices:
    if keyword := given.which("NUME_ORDRE", "NUME_MODE", "NUME_MODE_EXCLU"):
        wanted = distinct(np.array(given[keyword]))
        stored = modes.orders if keyword == "NUME_ORDRE" else modes.ranks
        if len(absent := wanted[~np.isin(wanted, stored)]):
            alarm("MODE_NUMBER_ABSENT", f"{keyword} finds no mode {listing(absent)}: the result has {listing(stored)}.")
        if keyword == "NUME_ORDRE":
            return np.nonzero(wanted[:, None] == stored)[1]
        return np.flatnonzero(np.isin(stored, wanted, invert=keyword == "NUME_MODE_EXCLU"))
    return np.flatnonzero(_passes(given, modes))


def _passes(given: Keywords, modes: Modes) -> Mask:
    if "FREQ_MIN" in given:
        lowest, highest = given["FREQ_MIN"] - given["PRECISION"], given["FREQ_MAX"] + given["PRECISION"]
        return (lowest <= modes.frequencies) & (modes.frequencies <= highest)
    if "CRIT_EXTR" in given:
        least = given.get("SEUIL", [given.get(name, np.inf) for name in BY_DIRECTION])
        return np.any(shares(given, modes) >= np.array(least), axis=1)
    return np.full(len(modes), given["TOUT_ORDRE"])
