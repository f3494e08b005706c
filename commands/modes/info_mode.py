from aster_lite.dynamics.modal.buckling import count_buckling_modes
from aster_lite.dynamics.modal.counting import count_modes
from aster_lite.dynamics.modal.modes import RIGID_FREQUENCY
from aster_lite.journal import note
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Real, Ref, harmless, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import excludes, needs
from aster_lite.language.study.state import Study
from aster_lite.output.listings import table_listing
from aster_lite.results.tables import Table

from .._shared.agreement import places, same_supports
from .._shared.solver import SOLVER
from ..matrices._roles import check_roles
from ._buckling import GEOMETRIC, matrices_of
from ._search import bounds_of

MATRICES = "matr_asse_depl_r matr_asse_gene_r"


@command(
    {
        "MATR_RIGI": Ref("The stiffness. Its supports apply.", MATRICES, required=True),
        "MATR_MASS": Ref("The mass.", MATRICES),
        "FREQ": Real("In Hz: the bounds of one band, or of several in a row.", many=True),
        "TYPE_MODE": Choice(
            "Undamped vibration, or buckling.", "DYNAMIQUE MODE_FLAMB", refused="MODE_COMPLEXE", default="DYNAMIQUE"
        ),
        "MATR_RIGI_GEOM": GEOMETRIC,
        "CHAR_CRIT": Real("For buckling: the bounds of bands of factors on the load, with their signs.", many=True),
        "COMPTAGE": Block(
            "How to count.",
            {
                "METHODE": Choice("By the signs of pivots.", "AUTO STURM", refused="APM", harmless=True),
                "SEUIL_FREQ": Real(
                    "In Hz: below it, a mode is a rigid-body motion.", default=RIGID_FREQUENCY, at_least=0
                ),
                **harmless("NMAX_ITER_SHIFT PREC_SHIFT SEUIL_CHAR_CRIT", "Tuning."),
            },
            default={},
        ),
        "SOLVEUR": SOLVER,
        **harmless("NIVEAU_PARALLELISME PARALLELISME_MACRO", "Tuning."),
        **unsupported(
            "MATR_AMOR MATR_C CENTRE_CONTOUR RAYON_CONTOUR TYPE_CONTOUR NBPOINT_CONTOUR NMAX_ITER_CONTOUR",
            "compute damped modes with CALC_MODES",
        ),
    },
    [
        needs("TYPE_MODE=DYNAMIQUE", "MATR_MASS", "FREQ"),
        needs("TYPE_MODE=MODE_FLAMB", "MATR_RIGI_GEOM", "CHAR_CRIT"),
        excludes("TYPE_MODE=DYNAMIQUE", "MATR_RIGI_GEOM", "CHAR_CRIT"),
        excludes("TYPE_MODE=MODE_FLAMB", "MATR_MASS", "FREQ"),
    ],
    returns="table",
    solves=True,
    example="counts = INFO_MODE(MATR_RIGI=stiffness, MATR_MASS=mass, FREQ=(0., 33., 100.))",
)
def info_mode(given: Keywords, study: Study) -> Table:
    """Count modes without computing them.

    The table has NB_MODE for each band, with FREQ_MIN and FREQ_MAX, or CHAR_CRIT_MIN and CHAR_CRIT_MAX.
    """
    if given["TYPE_MODE"] == "MODE_FLAMB":
        given.ignore("COMPTAGE")
        name, bounds = "CHAR_CRIT", bounds_of(given, "CHAR_CRIT")
        counts = count_buckling_modes(*matrices_of(given), bounds)
    else:
        same_supports(places(given, "MATR_RIGI", "MATR_MASS"))
        check_roles(given, "MATR_RIGI", "MATR_MASS")
        name, bounds = "FREQ", bounds_of(given, "FREQ")
        counts = count_modes(given["MATR_RIGI"], given["MATR_MASS"], bounds, given["COMPTAGE"]["SEUIL_FREQ"])
    table = Table.from_columns({f"{name}_MIN": bounds[:-1], f"{name}_MAX": bounds[1:], "NB_MODE": counts})
    note(table_listing(table))
    return table
