"""SPEC_OSCI: the response spectrum of a record."""

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.dynamics.seismic.oscillators import peak_displacements
from aster_lite.functions.functions import Curve, Interpolation, Sheet
from aster_lite.functions.lists import steps_to
from aster_lite.journal import alarm
from aster_lite.language.keywords.declarations import Block, Choice, Real, Ref
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one
from aster_lite.model.length_unit import GRAVITY

POWERS = {"DEPL": 0, "VITE": 1, "ACCE": 2}
"""The power of the circular frequency that turns a spectral displacement into each kind of spectrum."""

BANDS = ((3.0, 0.05), (3.6, 0.075), (5.0, 0.1), (8.0, 0.125), (15.0, 0.25), (18.0, 0.5), (22.0, 1.0), (35.5, 1.5))

SPECTRUM = Block(
    "The response spectrum of a record of acceleration: a nappe of AMOR and FREQ.",
    {
        "FONCTION": Ref("The record.", "fonction", required=True),
        "AMOR_REDUIT": Real("The damping ratios.", many=True, default=(0.02, 0.05, 0.1), at_least=0, below=1),
        "FREQ": Real("The frequencies; by default 150, from 0.2 to 35.5 Hz.", many=True, above=0),
        "LIST_FREQ": Ref("The frequencies, as a list.", "listr8"),
        "NATURE": Choice("Displacement, pseudo-velocity or pseudo-acceleration.", " ".join(POWERS), default="ACCE"),
        "NORME": Real("What the spectrum is divided by: 9.81 to have it in g.", required=True, above=0),
        "TYPE_RESU": Choice("A nappe or, for one damping ratio, its curve.", "NAPPE FONCTION", default="NAPPE"),
        "NATURE_FONC": Choice("What the record is.", "ACCE", default="ACCE", refused="DSP"),
        "METHODE": Choice(
            "Exact for a record that is linear between its points.", "NIGAM", default="NIGAM", refused="HARMO RICE"
        ),
    },
    [at_most_one("FREQ", "LIST_FREQ")],
)


def spectrum(given: Keywords, record: Curve) -> Sheet | Curve:
    if record.parameters != ("INST",):
        raise given.error("FONCTION", f"{record.title} depends on {record.parameters[0]}", "give a function of INST")
    listed = given["LIST_FREQ"].values if "LIST_FREQ" in given else given["FREQ"] or _usual_frequencies()
    frequencies, damping = np.unique(listed), np.unique(given["AMOR_REDUIT"])
    if given["TYPE_RESU"] == "FONCTION" and len(damping) > 1:
        message = f"found {len(damping)} damping ratios, and TYPE_RESU='FONCTION' gives one curve"
        raise given.error("AMOR_REDUIT", message, "give one ratio, or ask for a nappe")
    if frequencies[0] <= 0:
        raise given.error("LIST_FREQ", f"found {frequencies[0]:g}", "give frequencies above 0")
    if (step := np.diff(record.abscissae).max(initial=0)) * frequencies[-1] > 0.501:
        alarm(
            "COARSE_RECORD",
            f"Peaks are looked for at the points of the record, which are up to {step:g} apart. Above "
            f"{0.5 / step:.3g} Hz they may be missed: tabulate it more finely with CALC_FONC_INTERP.",
        )
    peaks = peak_displacements(record.abscissae, record.values, frequencies, damping)
    rows = peaks * (2 * np.pi * frequencies) ** POWERS[given["NATURE"]] / given["NORME"]
    rules = Interpolation(True, True, right="constant" if given["NATURE"] == "ACCE" else "none")
    curves = tuple(Curve(frequencies, row, rules, parameters=("FREQ",), quantity=given["NATURE"]) for row in rows)
    if given["TYPE_RESU"] == "FONCTION":
        return curves[0]
    return Sheet(damping, curves, Interpolation(log_value=True), parameters=("AMOR", "FREQ"), quantity=given["NATURE"])


def divides_by_gravity(given: Keywords) -> bool:
    """In metres or in millimetres."""
    return any(abs(given["NORME"] / (GRAVITY * metre) - 1) < 0.01 for metre in (1.0, 1e3))


def _usual_frequencies() -> Floats:
    pieces = [np.array([0.2])]
    for end, step in BANDS:
        pieces.append(steps_to(pieces[-1][-1], end, step))
    return np.concatenate(pieces)
