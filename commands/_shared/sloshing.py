"""BALLOTTEMENT, in COMB_SISM_MODAL and DYNA_VIBRA: the damping of sloshing modes, and the check of a tank."""

from collections.abc import Sequence

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.seismic.sloshing import TankPeaks, review_damping, with_freeboard
from aster_lite.journal import note
from aster_lite.language.keywords.declarations import Block, Output, Real
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.state import Study
from aster_lite.output.overview import tank_panels
from aster_lite.output.record import TankCheck
from aster_lite.results.tables import Table

from .damping import check_light_damping

SLOSHING = Block(
    "For wet modes that slosh. The impulsive and convective loads and the highest wave are printed in any case.",
    {
        "AMOR_REDUIT": Real(
            "The damping ratio of the sloshing modes. A list of ratios is then for the other modes alone.",
            at_least=0,
            below=1,
        ),
        "REVANCHE": Real("The freeboard. By default, from each surface to the top of its walls.", at_least=0),
        "POINT": Real("Where moments are taken. By default, at the foot of the structure.", sizes=(3,)),
        "TABLE": Output("A name for the table of the peak loads, part by part, and of the highest wave.", "table"),
    },
)
PART_NAMES = ("IMPULSIVE", "CONVECTIVE", "TOTALE")
LOAD_NAMES = ("TRANCHANT", "VERTICAL", "MOMENT", "MOMENT_FOND", "VERTICAL_FOND")


def sloshes(given: Keywords, modes: Modes | None) -> bool:
    """Whether ``modes`` have sloshing ones, as they must if BALLOTTEMENT is there."""
    found = modes is not None and modes.system.sloshing is not None and bool((modes.natures == "sloshing").any())
    if "BALLOTTEMENT" in given and not found:
        remedy = "use the modes of CALC_MODES_MOUILLES, for a tank with PESA_Z"
        raise given.error("BALLOTTEMENT", "none of the modes sloshes", remedy)
    return found


def own_ratio(given: Keywords) -> float | None:
    return given["BALLOTTEMENT"]["AMOR_REDUIT"] if "BALLOTTEMENT" in given else None


def ratios_of(given: Keywords, modes: Modes, listed: Sequence[float] | Floats) -> Floats:
    """One for each mode. The last of those ``listed`` repeats."""
    ratio = own_ratio(given) if sloshes(given, modes) else None
    others = np.ones(len(modes), dtype=bool) if ratio is None else modes.natures != "sloshing"
    if ratio is not None and len(listed) > max(others.sum(), 1):
        message = f"found {len(listed)} damping ratios, and {others.sum()} of the modes do not slosh"
        raise given["BALLOTTEMENT"].error("AMOR_REDUIT", message, "leave the sloshing modes out of the list")
    ratios = np.full(len(modes), ratio or 0.0)
    ratios[others] = np.take(listed, np.arange(others.sum()), mode="clip")
    if ratio is None:
        review_damping(modes, ratios)
    else:
        check_light_damping("AMOR_REDUIT", ratio, "the sloshing modes")
    return ratios


def centre_of(given: Keywords) -> Floats | None:
    point = given["BALLOTTEMENT"]["POINT"] if "BALLOTTEMENT" in given else None
    return np.array(point) if point else None


def report_tank(given: Keywords, study: Study, peaks: TankPeaks, cases: list[str]) -> None:
    request = given["BALLOTTEMENT"]
    peaks = with_freeboard(peaks, request["REVANCHE"] if request else None)
    line, check = given.location().line, TankCheck(cases, peaks)
    study.record.tanks.append((line, check))
    for panel in tank_panels(line, check):
        note(str(panel))
    if not request:
        return
    margins = np.nan_to_num(peaks.freeboards, nan=0.0 if np.isnan(peaks.freeboards).all() else np.inf) - peaks.waves
    tightest = margins.argmin(axis=1)
    columns = {
        "DIRECTION": np.repeat(cases, len(PART_NAMES)).tolist(),
        "PARTIE": list(PART_NAMES) * len(cases),
        **dict(zip(LOAD_NAMES, peaks.loads.reshape(-1, len(LOAD_NAMES)).T, strict=True)),
        "VAGUE": peaks.waves[np.arange(len(cases)), tightest].repeat(len(PART_NAMES)),
        "REVANCHE": peaks.freeboards[tightest].repeat(len(PART_NAMES)),
    }
    known = {name: values for name, values in columns.items() if isinstance(values, list) or np.isfinite(values).all()}
    study.publish(request, "TABLE", Table.from_columns(known))
