"""The keywords of buckling, which CALC_MODES and INFO_MODE share."""

import numpy as np

from aster_lite.dynamics.modal.buckling import BucklingModes, buckling_modes
from aster_lite.dynamics.modal.solve import Verification
from aster_lite.journal import alarm, note
from aster_lite.language.keywords.declarations import Block, Integer, Real, Ref, harmless, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.state import Study
from aster_lite.model.matrices import Matrix
from aster_lite.output.listings import buckling_listing
from aster_lite.results.follower_pressure import warn_of_following
from aster_lite.solvers import Band, Everything, NearEach, Nearest, Selection, Smallest

from .._shared.agreement import places, same_supports
from ..matrices._roles import check_roles
from ._norms import normalised
from ._search import INVERSE_ITERATION, bounds_of, centre_of, check_found, count_of

GEOMETRIC = Ref("For buckling: the geometric stiffness under the load.", "matr_asse_depl_r")
CALC_CHAR_CRIT = Block(
    "For buckling: the factors on the load that OPTION refers to. PLUS_PETITE takes the least, of either sign.",
    {
        "NMAX_CHAR_CRIT": Integer("How many modes: by default 10, or all for SEPARE and AJUSTE.", at_least=0),
        "CHAR_CRIT": Real("The bounds of a band, the centre, or the targets, with their signs.", many=True),
        **harmless("SEUIL_CHAR_CRIT NIVEAU_PARALLELISME NMAX_ITER_SHIFT PREC_SHIFT", "Tuning."),
        **unsupported("TABLE_CHAR_CRIT", "give the bounds as CHAR_CRIT"),
    },
    default={},
)


def matrices_of(given: Keywords) -> tuple[Matrix, Matrix]:
    """MATR_RIGI and MATR_RIGI_GEOM."""
    same_supports(places(given, "MATR_RIGI", "MATR_RIGI_GEOM"))
    check_roles(given, "MATR_RIGI", "MATR_RIGI_GEOM")
    return given["MATR_RIGI"], given["MATR_RIGI_GEOM"]


def buckle(given: Keywords, study: Study, verification: Verification) -> BucklingModes:
    """The body of CALC_MODES for TYPE_RESU='MODE_FLAMB'."""
    option, factors = given["OPTION"], given["CALC_CHAR_CRIT"]
    modes = buckling_modes(*matrices_of(given), _selection(given, factors), verification)
    if option in INVERSE_ITERATION and 0 < factors.get("NMAX_CHAR_CRIT", 0) < len(modes):
        modes = modes.take(np.arange(factors["NMAX_CHAR_CRIT"]))
    if option == "PROCHE" and len(modes) < len(factors["CHAR_CRIT"]):
        alarm("MODE_FOUND_TWICE", "Several values of CHAR_CRIT lead to the same mode, which is stored once.")
    check_found(given, "CALC_CHAR_CRIT", len(modes))
    if len(modes) and option == "PLUS_PETITE" and (modes.critical_factors < 0).all():
        alarm(
            "LOAD_REVERSED",
            f"These factors are all negative: they buckle the structure under the opposite load. The load as given "
            f"needs a factor above {-modes.critical_factors.min():.6g}. To find it, use OPTION='BANDE' from 0.",
        )
    if len(modes):
        results = [each.value for each in study.store.named.values() if each.kind in ("evol_elas", "mult_elas")]
        statics = [result for result in results if result and "displacement" in result.fields]
        shapes, ranks = modes.fields["displacement"], modes.parameters["rank"]
        warn_of_following(given["MATR_RIGI_GEOM"], shapes, modes.critical_factors, ranks, statics)
    note(buckling_listing(modes))
    return normalised(given["NORM_MODE"], modes) if "NORM_MODE" in given else modes


def _selection(given: Keywords, factors: Keywords) -> Selection:
    option = given["OPTION"]
    if option == "PLUS_GRANDE":
        raise given.error("OPTION", "critical loads have no upper bound", "use PLUS_PETITE or BANDE")
    if option == "TOUT":
        return Everything()
    if option in ("BANDE", "SEPARE", "AJUSTE"):
        bounds = bounds_of(factors, "CHAR_CRIT")
        return Band(bounds[0], bounds[-1])
    if option == "PROCHE":
        return NearEach(factors.require("CHAR_CRIT", "OPTION='PROCHE'"))
    count = count_of(factors, "NMAX_CHAR_CRIT", 10)
    return Smallest(count) if option == "PLUS_PETITE" else Nearest(centre_of(factors, "CHAR_CRIT"), count)
