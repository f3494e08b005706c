"""The keywords of a transient: its scheme, its instants, its start and what it stores."""

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.dynamics.responses.excitation import GeneralisedForce
from aster_lite.dynamics.responses.response import MOTION, Equations, Response
from aster_lite.dynamics.transient.adaptive import Adaptive, Embedded, Leapfrog
from aster_lite.dynamics.transient.checks import StepTooLong
from aster_lite.dynamics.transient.schemes import DeVogelaere, Exact, Newmark, RungeKutta, Scheme, SemiImplicitEuler
from aster_lite.dynamics.transient.solve import Archive, transient_response
from aster_lite.dynamics.transient.time_grid import Grid, same_instant
from aster_lite.journal import alarm, note
from aster_lite.language.keywords.declarations import Block, Choice, Integer, Keyword, Real, Ref, YesNo, harmless
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one, exactly_one, excludes, needs
from aster_lite.model.fields import Field
from aster_lite.model.numbering import Numbering

from .._shared.agreement import same_unknowns
from .._shared.nearness import nearness_keywords, reach_of
from .._shared.results import FIELDS
from ._scheme_review import review_scheme

STATE = ("DEPL", "VITE", "ACCE")
PAIRS = {"RUNGE_KUTTA_32": "RK23", "RUNGE_KUTTA_54": "RK45", "DEVOGE": "RK45"}
STEPS_PER_PERIOD: dict[type, int] = {SemiImplicitEuler: 20, DeVogelaere: 10}
MOST_STEPS = 1e10

SEARCH = nearness_keywords("an instant")

TRANSIENT: dict[str, Keyword] = {
    "SCHEMA_TEMPS": Block(
        "The time scheme.",
        {
            "SCHEMA": Choice(
                "By default NEWMARK on physical matrices and DIFF_CENTRE on generalised ones, which alone take the "
                "others. EXACT has no error for a load that is linear between the steps.",
                "NEWMARK DIFF_CENTRE EXACT DEVOGE ADAPT_ORDRE1 ADAPT_ORDRE2 RUNGE_KUTTA_32 RUNGE_KUTTA_54",
                refused="WILSON ITMI",
            ),
            "BETA": Real("Of NEWMARK.", default=0.25, at_least=0),
            "GAMMA": Real("Of NEWMARK.", default=0.5, at_least=0.5),
            "TOLERANCE": Real("Of RUNGE_KUTTA and DEVOGE.", default=1e-5, above=0, below=1),
            "PAS_MAXI": Real("The longest step of an adaptive scheme.", above=0),
            "PAS_MINI": Real("If it equals PAS_MAXI, the step stays PAS. Otherwise it has no effect.", at_least=0),
            "NB_POIN_PERIODE": Integer("Of ADAPT: the steps in an apparent period.", default=50, at_least=4),
            "VITE_MIN": Choice("Of ADAPT: what a small velocity is compared with.", "NORM MAXI", default="NORM"),
            "COEF_MULT_PAS": Real("Of ADAPT: how a step grows.", default=1.1, at_least=1),
            "COEF_DIVI_PAS": Real("Of ADAPT: how it shrinks.", default=1.3333334, above=1),
            "NMAX_ITER_PAS": Integer("Of ADAPT: how often it may shrink.", default=16, at_least=0),
            **harmless("PAS_LIMI_RELA ALPHA", "Tuning of the step control."),
        },
    ),
    "INCREMENT": Block(
        "The instants.",
        {
            "PAS": Real("The step, or the first one of an adaptive scheme.", above=0),
            "LIST_INST": Ref("Every instant of the run, in place of PAS.", "listr8"),
            "INST_INIT": Real("The start: by default 0, that of LIST_INST, or that of ETAT_INIT's result."),
            "INST_FIN": Real("The end."),
            "NUME_FIN": Integer("The number of steps of LIST_INST up to the end of the run.", at_least=1),
            "VERI_PAS": YesNo("Refuse a coarse step for DIFF_CENTRE or DEVOGE, even if stable.", default="OUI"),
        },
        [exactly_one("PAS", "LIST_INST"), needs("PAS", "INST_FIN"), at_most_one("INST_FIN", "NUME_FIN")],
    ),
    "ARCHIVAGE": Block(
        "What to store, besides the first and the last instants.",
        {
            "PAS_ARCH": Integer("Every so many steps. On physical matrices, INST overrides it.", default=1, at_least=1),
            "INST": Real("The instants to store.", many=True),
            "LIST_INST": Ref("The instants to store, as a list.", "listr8"),
            "CHAM_EXCLU": Choice("Fields to leave out.", " ".join(STATE), many=True),
            **SEARCH,
        },
        [at_most_one("INST", "LIST_INST")],
    ),
    "ETAT_INIT": Block(
        "The start, which is at rest by default.",
        {
            "DEPL": Ref("The displacement.", "cham_no vect_asse_gene"),
            "VITE": Ref("The velocity.", "cham_no vect_asse_gene"),
            "ACCE": Ref("On physical matrices: the acceleration. By default that of equilibrium.", "cham_no"),
            "RESULTAT": Ref("An earlier response to start from, by default at its last step.", "dyna_trans tran_gene"),
            "INST_INIT": Real("The step of RESULTAT to start from, by its instant."),
            "NUME_ORDRE": Integer("The step of RESULTAT to start from, by its number."),
            **SEARCH,
        },
        [excludes("RESULTAT", *STATE), at_most_one("INST_INIT", "NUME_ORDRE")],
    ),
}


def initial_state(given: Keywords) -> tuple[dict[str, Floats], float | None]:
    """The fields that the deck sets, and their instant if they have one."""
    space = given["MATR_RIGI"].space
    if not (state := given["ETAT_INIT"]):  # Code_Aster starts a physical run with no acceleration, whatever the load
        return {"acceleration": np.zeros(space.size)} if isinstance(space, Numbering) else {}, None
    if "RESULTAT" not in state:
        return {FIELDS[name]: _initial_field(given, name) for name in STATE if name in state}, None
    same_unknowns([(given, "MATR_RIGI"), (state, "RESULTAT")])
    earlier: Response = state["RESULTAT"]
    step, times = len(earlier) - 1, earlier.abscissae
    if keyword := state.which("INST_INIT", "NUME_ORDRE"):
        gaps = np.abs((times if keyword == "INST_INIT" else earlier.orders) - state[keyword])
        step = int(gaps.argmin())
        if gaps[step] > (reach_of(state, times[step]) if keyword == "INST_INIT" else 0):
            message = f"no stored step matches {state[keyword]}"
            raise state.error(keyword, message, f"the nearest is number {earlier.orders[step]}, at {times[step]:.9g}")
    with state.blame("RESULTAT"):
        names = MOTION if isinstance(space, Numbering) else MOTION[:2]
        return {name: earlier.motion(name)[:, step] for name in names}, float(times[step])


def _initial_field(given: Keywords, name: str) -> Floats:
    """A field of nodes need not have the numbering of the matrices: it is zero where it has no value."""
    space, state = given["MATR_RIGI"].space, given["ETAT_INIT"]
    field: Field = state[name]
    if np.iscomplexobj(field.values):
        raise state.error(name, "the field is complex", "give a real one")
    if isinstance(space, Numbering) and field.mesh is space.mesh and not field.space.matches(space):
        carried, lost, _ = field.carried_to(space)
        if len(lost):
            raise state.error(name, f"the matrices have no {field.space.describe(lost)}", "give no value there")
        return carried.values
    same_unknowns([(given, "MATR_RIGI"), (state, name)])
    if isinstance(field, GeneralisedForce):
        alarm(
            "VECTOR_TYPE",
            f"{state.concept(name).nom} is projected as a force, and serves as the amplitudes of a motion. Project a "
            f"motion with TYPE_VECT='{name}'.",
        )
    return field.values


def grid_of(given: Keywords, resumed: float | None) -> Grid:
    increment = given.require("INCREMENT", "a transient")
    times = increment["LIST_INST"].values if "LIST_INST" in increment else np.zeros(1)
    if len(back := np.flatnonzero(np.diff(times) <= 0)):
        message = f"the instant {times[back[0] + 1]:.9g} follows {times[back[0]]:.9g}"
        raise increment.error("LIST_INST", message, "give instants that increase")
    start = increment.get("INST_INIT", times[0] if resumed is None else resumed)
    if resumed is not None and not np.isclose(start, resumed, rtol=1e-6, atol=0):
        alarm("START_SHIFTED", f"The run starts at {start:.9g}, from a state that was stored at {resumed:.9g}.")
    if increment.get("NUME_FIN", 0) >= len(times):
        raise increment.error("NUME_FIN", f"found {increment['NUME_FIN']}", f"the list has {len(times) - 1} steps")
    end = increment.get("INST_FIN", times[increment.get("NUME_FIN", -1)])
    if end <= start:
        raise increment.error("INST_FIN", f"the run would go from {start:.9g} to {end:.9g}", "end it after its start")
    if "PAS" in increment:
        if end - start > MOST_STEPS * increment["PAS"]:
            message = f"the run would take {(end - start) / increment['PAS']:.3g} steps"
            raise increment.error("PAS", message, f"take at most {MOST_STEPS:g}")
        return Grid.uniform(start, end, increment["PAS"])
    margin = 1e-6 * np.diff(times).min(initial=end - start)
    if start < times[0] - margin or end > times[-1] + margin:
        message = f"the list goes from {times[0]:.9g} to {times[-1]:.9g}, and the run from {start:.9g} to {end:.9g}"
        raise increment.error("LIST_INST", message, "extend the list")
    return Grid.through(np.concatenate([[start], times[(times > start + margin) & (times < end - margin)], [end]]))


def transient(given: Keywords, equations: Equations, grid: Grid, initial: dict[str, Floats]) -> Response:
    physical, increment = isinstance(equations.space, Numbering), given["INCREMENT"]
    scheme, archive = _scheme(given["SCHEMA_TEMPS"], physical), _archive(given["ARCHIVAGE"], grid, physical)
    fineness = STEPS_PER_PERIOD.get(type(scheme), 0) if increment["VERI_PAS"] else 0
    try:
        response = transient_response(equations, scheme, grid, archive, initial, fineness)
    except StepTooLong as error:
        other = "SCHEMA='NEWMARK' with its default BETA" if physical else "fewer modes or SCHEMA='EXACT'"
        raise increment.error(
            increment.which("PAS", "LIST_INST"), error.message, f"shorten it, or use {other}"
        ) from None
    review_scheme(given, scheme, grid, response)
    return response


def _scheme(given: Keywords | None, physical: bool) -> Scheme | Adaptive:
    if given is None:
        return Newmark() if physical else SemiImplicitEuler()
    name = given.get("SCHEMA", "NEWMARK" if physical else "DIFF_CENTRE")
    if name == "NEWMARK":
        return Newmark(given["BETA"], given["GAMMA"], late=not physical)
    if name == "DIFF_CENTRE":
        return Newmark(beta=0.0) if physical else SemiImplicitEuler()
    if physical:
        raise given.error("SCHEMA", f"{name} needs generalised matrices", "use 'NEWMARK', or project on modes")
    if name == "EXACT":
        return Exact()
    longest = given.get("PAS_MAXI", np.inf)
    if given.get("PAS_MINI", 0.0) > longest:
        raise given.error("PAS_MINI", f"found {given['PAS_MINI']:g}", f"give at most PAS_MAXI, {longest:g}")
    fixed = given["PAS_MINI"] == longest
    if name in PAIRS:
        tolerance = given["TOLERANCE"]
        if fixed:
            return DeVogelaere() if name == "DEVOGE" else RungeKutta(PAIRS[name])
        if name == "DEVOGE":
            note("With a varying step, DEVOGE is run as RUNGE_KUTTA_54, to the same TOLERANCE.")
        return Embedded(method=PAIRS[name], tolerance=tolerance, longest=longest)
    if name == "ADAPT_ORDRE1":
        note("ADAPT_ORDRE1 is run as ADAPT_ORDRE2, which is more accurate for the same steps.")
    return Leapfrog(
        longest=longest,
        points=given["NB_POIN_PERIODE"],
        shrink=given["COEF_DIVI_PAS"],
        grow=given["COEF_MULT_PAS"],
        tries=given["NMAX_ITER_PAS"],
        by_peak=given["VITE_MIN"] == "MAXI",
        controlled=not fixed,
    )


def _archive(given: Keywords | None, grid: Grid, physical: bool) -> Archive:
    if given is None:
        return Archive()
    every, keyword = given["PAS_ARCH"], given.which("INST", "LIST_INST")
    if not (names := [FIELDS[name] for name in STATE if name not in given["CHAM_EXCLU"]]):
        raise given.error("CHAM_EXCLU", "no field would be stored", "keep one at least")
    if not keyword:
        return Archive(every, names=names)
    instants = np.unique(given["INST"] or given["LIST_INST"].values)
    nearest = grid.times(grid.nearest(instants))
    round_off = same_instant(instants, grid.longest_step)
    reach = np.maximum(round_off, reach_of(given, instants))
    inside = np.abs(np.clip(instants, grid.start, grid.end) - instants) <= reach
    if not inside.all():
        alarm("INSTANTS_OUTSIDE", f"{(~inside).sum()} instants to store lie outside {grid.start:g} to {grid.end:g}.")
    if not physical:
        on_end = (np.abs(instants - grid.start) <= round_off) | (np.abs(instants - grid.end) <= round_off)
        instants = instants[(instants > grid.start) & (instants < grid.end) & ~on_end]
        return Archive(every, instants[np.diff(instants, prepend=-np.inf) > 1e-9 * grid.longest_step], names)
    if len(apart := np.flatnonzero(inside & (np.abs(nearest - instants) > reach))):
        message = f"the instant {instants[apart[0]]:.9g} is not one of the steps"
        raise given.error(keyword, message, f"the nearest is {nearest[apart[0]]:.9g}")
    return Archive(None, np.unique(nearest[inside]), names)
