"""The norms and the filters that several commands apply to modes."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.dynamics.modal import normalisation
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.modal.normalisation import Scalable
from aster_lite.journal import note
from aster_lite.language.keywords.declarations import Block, Choice, Harmless, YesNo
from aster_lite.language.keywords.given import Keywords
from aster_lite.model.numbering import MOTIONS, TRANSLATIONS
from aster_lite.output.listings import columns

from .._shared.results import MODES

ANY_MODES = f"{MODES} mode_gene"

NORMS: dict[str, Callable[[Any], Any]] = {
    "MASS_GENE": lambda modes: normalisation.to_unit(modes, "mass"),
    "RIGI_GENE": lambda modes: normalisation.to_unit(modes, "stiffness"),
    "EUCL": normalisation.to_length,
    "EUCL_TRAN": lambda modes: normalisation.to_length(modes, TRANSLATIONS),
    "TRAN": lambda modes: normalisation.to_largest(modes, TRANSLATIONS),
    "TRAN_ROTA": lambda modes: normalisation.to_largest(modes, MOTIONS),
}


def named(modes: Scalable, norm: str) -> Scalable:
    """Record a norm in the words that the parameter NORME shows."""
    return replace(modes, parameters={**modes.parameters, "norm": np.full(len(modes), norm)})


NORM = Choice("What becomes 1: modal mass or stiffness, length, or the largest component.", " ".join(NORMS))
CRITERION = Choice(
    "The effective mass as a share of the whole mass, or of that of all these modes; or the share of modal mass.",
    "MASS_EFFE_UN MASS_EFFE MASS_GENE",
    default="MASS_EFFE_UN",
)
MASS_PARAMETERS = {"MASS_EFFE_UN": "mass_fraction", "MASS_EFFE": "effective_mass", "MASS_GENE": "modal_mass"}

PRINTING = Block(
    "Print the share of mass of each mode.",
    {
        "CRIT_EXTR": CRITERION,
        "CUMUL": YesNo("Also print the running total of the shares.", default="OUI"),
        "TOUT_PARA": Harmless("RECU_TABLE gives every parameter."),
    },
    harmless=True,
)


def normalised(given: Keywords, modes: Scalable) -> Scalable:
    """The modes under the NORME of ``given``."""
    with given.blame("NORME"):
        scaled: Scalable = NORMS[given["NORME"]](modes)
    return named(scaled, given["NORME"])


def shares(given: Keywords, modes: Modes) -> Floats:
    with given.blame("CRIT_EXTR"):
        return normalisation.mass_shares(modes, MASS_PARAMETERS[given["CRIT_EXTR"]])


def print_shares(given: Keywords, modes: Modes) -> None:
    values = shares(given, modes)
    axes = ("_DX", "_DY", "_DZ") if values.shape[1] == 3 else ("",)
    names = [given["CRIT_EXTR"] + axis for axis in axes]
    if given["CUMUL"]:
        values = np.hstack([values, values.cumsum(axis=0)])
        names += [f"CUMUL{axis}" for axis in axes]
    rows = [
        [str(rank), *(f"{value:.5E}" for value in (frequency, *row))]
        for rank, frequency, row in zip(modes.ranks, modes.frequencies, values, strict=True)
    ]
    note(columns([["NUME_MODE", "FREQ", *names], *rows], "   "))
