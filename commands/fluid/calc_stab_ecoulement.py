from itertools import product

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.dynamics.reduction.projection import ModalSpace
from aster_lite.errors import listing
from aster_lite.fluid.stability.root_locus import LossTable, Stability, flow_stability
from aster_lite.fluid.stability.system import PRECISION, flow_system
from aster_lite.fluid.stability.truncation import review_truncation
from aster_lite.journal import alarm, note
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Output, Real, Ref
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one
from aster_lite.language.study.state import Study
from aster_lite.output.listings import titled_table_listing
from aster_lite.results.tables import Table

from .._shared.agreement import places, same_unknowns
from ._added import QUANTITIES

GENERALISED = "matr_asse_gene_r"
MATRICES = {
    "MATR_MASS": "mass",
    "MATR_AMOR": "damping",
    "MATR_RIGI": "stiffness",
    **{f"MATR_{option}": quantity for option, quantity in QUANTITIES.items()},
}


@command(
    {
        "MATR_MASS": Ref("The generalised mass of the dry structure.", GENERALISED, required=True),
        "MATR_RIGI": Ref("The generalised stiffness of the dry structure.", GENERALISED, required=True),
        "MATR_AMOR": Ref("The generalised damping of the dry structure.", GENERALISED),
        "MATR_MASS_AJOU": Ref("The added mass.", GENERALISED, required=True),
        "MATR_AMOR_AJOU": Ref("The added damping at VITE_REFE. It grows as the speed.", GENERALISED),
        "MATR_RIGI_AJOU": Ref("The added stiffness at VITE_REFE. It grows as the square of the speed.", GENERALISED),
        "VITE_REFE": Real("The speed at which the added matrices were computed.", required=True, above=0),
        "VITE_MAX": Real("The largest speed to examine.", required=True, above=0),
        "EVOLUTION": Output("A name for a table of each mode's frequency and damping by speed.", "table"),
        "PRECISION": Real(
            "The relative error of the added matrices. A gain of energy within it is not a flutter.",
            default=PRECISION,
            at_least=0,
            at_most=0.1,
        ),
        "SEUIL_FREQ": Real(
            "Wet modes below this frequency are rigid-body motions. By default a gap in the spectrum tells them.",
            at_least=0,
        ),
    },
    [at_least_one("MATR_AMOR_AJOU", "MATR_RIGI_AJOU")],
    returns="table",
    solves=True,
    example="""
        critical = CALC_STAB_ECOULEMENT(
            MATR_MASS=m_dry,
            MATR_RIGI=k_dry,
            MATR_MASS_AJOU=m_added,
            MATR_AMOR_AJOU=c_added,
            MATR_RIGI_AJOU=k_added,
            VITE_REFE=4.0,
            VITE_MAX=10.0,
        )
    """,
)
def calc_stab_ecoulement(given: Keywords, study: Study) -> Table:
    """Find the speeds at which a flow makes a structure diverge or flutter.

    The table has a row for each loss of stability: VITESSE, TYPE, NUME_MODE and FREQ. NUME_MODE is the rank of
    the wet mode in still fluid. The table is empty if the structure is stable up to VITE_MAX.
    """
    reference, limit = given["VITE_REFE"], given["VITE_MAX"]
    m, c, k, m_added, c_added, k_added = _matrices(given)
    _check_reference_speed(given)
    added = m_added, c_added / reference, k_added / reference**2
    with given.blame("MATR_MASS"):
        system = flow_system(m, c, k, added, limit, given["PRECISION"], given["SEUIL_FREQ"])
    stability = flow_stability(system, limit)
    study.publish(given, "EVOLUTION", _evolution(stability))
    table = _losses(stability, limit)
    note(titled_table_listing(table))
    if stability.stable_ranges:
        note(f"Stable from {listing(f'{low:.6g} to {high:.6g}' for low, high in stability.stable_ranges)}.")
    if isinstance(given["MATR_MASS_AJOU"].space, ModalSpace):
        review_truncation(system, stability)
    return table


def _check_reference_speed(given: Keywords) -> None:
    for keyword in ("MATR_AMOR_AJOU", "MATR_RIGI_AJOU"):
        speeds = given[keyword].speeds if keyword in given else ()
        if speeds and not np.isclose(speeds, given["VITE_REFE"], rtol=1e-3, atol=0).any():
            alarm(
                "REFERENCE_SPEED",
                f"{given.concept(keyword).nom} was computed at a speed of {speeds[0]:g}, and VITE_REFE is "
                f"{given['VITE_REFE']:g}. The critical speeds are scaled by their ratio. Give the same value to both, "
                "unless a change of unit is meant.",
            )
            return


def _matrices(given: Keywords) -> list[Floats]:
    """Those of MATRICES, on the unknowns that the links leave free. One that is not given is zero."""
    same_unknowns(places(given, *MATRICES))
    present = {keyword: given[keyword] for keyword in MATRICES if keyword in given}
    for keyword, matrix in present.items():
        name, wanted = given.concept(keyword).nom, MATRICES[keyword]
        if matrix.quantity in MATRICES.values() and matrix.quantity != wanted:
            raise given.error(keyword, f"{name} is a {matrix.quantity} matrix", f"give a {wanted} matrix")
        if matrix.added and not keyword.endswith("_AJOU"):
            raise given.error(keyword, f"{name} is an added {wanted}", f"give it as {keyword}_AJOU")
        if matrix.is_complex:
            raise given.error(keyword, f"{name} is complex", "give real matrices, and the damping as MATR_AMOR")
    _check_counted_once(given)
    if (damping := present.get("MATR_AMOR_AJOU")) and damping.added:
        _check_mirror(damping.values.toarray())
    constraints = max((matrix.space.constraints for matrix in present.values()), key=lambda each: len(each.values))
    if not (size := constraints.basis.shape[1]):
        raise given.error("MATR_RIGI", "every unknown is blocked, so nothing can move", "free some of them")
    return [
        constraints.reduce(present[keyword].values).toarray() if keyword in present else np.zeros((size, size))
        for keyword in MATRICES
    ]


def _check_counted_once(given: Keywords) -> None:
    """A dry matrix may hold a fluid at rest, but not the one that flows."""
    for keyword in ("MATR_MASS", "MATR_AMOR", "MATR_RIGI"):
        if keyword in given and (added := given[f"{keyword}_AJOU"]):
            for held, term in product(given[keyword].fluid_terms, added.fluid_terms):
                if held.pressures is term.pressures and np.array_equal(held.weights, term.weights):
                    message = f"{given.concept(keyword).nom} holds {given.concept(f'{keyword}_AJOU').nom} already"
                    raise given.error(keyword, message, "give the dry matrix")
    if any(term.implied for term in given["MATR_MASS"].fluid_terms):
        alarm(
            "FLUID_COUNTED_TWICE",
            "MATR_MASS was projected on wet modes, and already includes their fluid. Unless MATR_MASS_AJOU is that "
            "of another fluid, project on the dry modes.",
        )


def _check_mirror(damping: Floats) -> None:
    if np.array_equal(damping, damping.T) and np.abs(np.tril(damping, -1)).max() > 1e-6 * np.abs(damping).max():
        alarm(
            "MIRRORED_DAMPING",
            "The added damping is symmetric, as SYME='OUI' makes it. Half its gyroscopic terms then have the wrong "
            "sign, and the speeds of flutter are wrong. Compute the added matrices without SYME.",
        )


def _losses(stability: Stability, limit: float) -> Table:
    rows = [
        {
            "VITESSE": loss.speed,
            "TYPE": "FLOTTEMENT" if loss.flutter else "DIVERGENCE",
            "NUME_MODE": loss.mode + 1,
            "FREQ": loss.frequency,
        }
        for loss in stability.losses
    ]
    title = f"{len(rows) or 'no'} {'losses' if len(rows) > 1 else 'loss'} of stability up to a speed of {limit:g}"
    table = Table.from_rows(rows, ["VITESSE", "TYPE", "NUME_MODE", "FREQ"])
    return LossTable(table.columns, table.rows, title, stability=stability)


def _evolution(stability: Stability) -> Table:
    steps, modes = np.indices(stability.roots.shape).reshape(2, -1)
    return Table.from_columns(
        {
            "VITESSE": stability.speeds[steps],
            "NUME_MODE": modes + 1,
            "FREQ": stability.frequencies.ravel(),
            "AMOR_REDUIT": stability.damping_ratios.ravel(),
        }
    )
