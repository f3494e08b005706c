from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.dynamics.modal import static_modes
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.errors import listing
from aster_lite.journal import alarm, note
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import (
    Block,
    Choice,
    Keyword,
    Real,
    Ref,
    Text,
    Yes,
    harmless,
    unsupported,
)
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one, at_most_one, exactly_one, needs
from aster_lite.language.study.state import Study
from aster_lite.mesh.vectors import unit
from aster_lite.model.numbering import MOTIONS, Numbering

from .._shared.agreement import places, same_supports
from .._shared.places import NAMED_NODES, nodes_of
from .._shared.solver import SOLVER
from ..matrices._roles import check_roles

UNKNOWNS: dict[str, Keyword] = {
    "TOUT": Yes("At every node."),
    **NAMED_NODES,
    "TOUT_CMP": Yes("Every component. This is the default.", harmless=True),
    "AVEC_CMP": Choice("The components to take.", " ".join(MOTIONS), many=True),
    "SANS_CMP": Choice("Every component but these.", " ".join(MOTIONS), many=True),
}
ONE_WAY_TO_COMPONENTS = at_most_one("TOUT_CMP", "AVEC_CMP", "SANS_CMP")
RULES = [at_least_one("TOUT", *NAMED_NODES), ONE_WAY_TO_COMPONENTS]


@command(
    {
        "MATR_RIGI": Ref("The stiffness.", "matr_asse_depl_r", required=True),
        "MATR_MASS": Ref("The mass.", "matr_asse_depl_r"),
        "MODE_STAT": Block("A unit displacement of each of these blocked unknowns.", UNKNOWNS, RULES, many=True),
        "FORCE_NODALE": Block("A unit force on each of these free unknowns.", UNKNOWNS, RULES, many=True),
        "PSEUDO_MODE": Block(
            "A unit acceleration of all the supports along a direction, or of each of these blocked unknowns.",
            {
                "AXE": Choice("Global axes.", "X Y Z", many=True),
                "DIRECTION": Real("The direction of the acceleration, in place of AXE.", sizes=(3,)),
                "NOM_DIR": Text("The name of DIRECTION.", default="DIR"),
                **UNKNOWNS,
            },
            [exactly_one("AXE", "DIRECTION", "TOUT", *NAMED_NODES), ONE_WAY_TO_COMPONENTS],
            many=True,
        ),
        "SOLVEUR": SOLVER,
        **harmless("CHAM_MATER CARA_ELEM", "The matrices already know them."),
        **unsupported("MODE_INTERF"),
    },
    [at_least_one("MODE_STAT", "FORCE_NODALE", "PSEUDO_MODE"), needs("PSEUDO_MODE", "MATR_MASS")],
    returns="mode_meca",
    solves=True,
    example="moved = MODE_STATIQUE(MATR_RIGI=stiffness, MODE_STAT=_F(GROUP_NO='base', AVEC_CMP='DX'))",
)
def mode_statique(given: Keywords, study: Study) -> Modes:
    """Compute static shapes. They come in the order of the unknowns, and NOEUD_CMP picks one."""
    same_supports(places(given, "MATR_RIGI", "MATR_MASS"))
    check_roles(given, "MATR_RIGI", "MATR_MASS")
    stiffness, mass = given["MATR_RIGI"], given["MATR_MASS"]
    numbering, sets = stiffness.space, []
    if "MODE_STAT" in given:
        sets.append(static_modes.constraint_modes(stiffness, mass, _unknowns(given["MODE_STAT"], numbering, True)))
    if "FORCE_NODALE" in given:
        sets.append(static_modes.attachment_modes(stiffness, mass, _unknowns(given["FORCE_NODALE"], numbering, False)))
    if directions := _named_directions(given["PSEUDO_MODE"]):
        motions = numbering.translations @ np.transpose(list(directions.values()))
        sets.append(static_modes.inertia_modes(stiffness, mass, motions, [f"ACCE {name}" for name in directions]))
    if at_supports := [part for part in given["PSEUDO_MODE"] if not part.which("AXE", "DIRECTION")]:
        moved = static_modes.constraint_modes(stiffness, mass, unknowns := _unknowns(at_supports, numbering, True))
        sets.append(
            static_modes.inertia_modes(stiffness, mass, moved.shapes, list(moved.parameters["label"]), unknowns)
        )
    shapes = static_modes.joined([static_modes.driven(part) for part in sets] if "PSEUDO_MODE" in given else sets)
    note(f"{len(shapes)} shapes: {listing(shapes.parameters['label'], 20)}.")
    return replace(shapes, parameters={**shapes.parameters, "rank": shapes.orders})


def _unknowns(parts: list[Keywords], numbering: Numbering, blocked: bool) -> Indices:
    """Of the unknowns that ``parts`` pick, those that are ``blocked``, or else those that are not."""
    chosen = []
    for part in parts:
        names = [name for name in part.get("AVEC_CMP", numbering.components) if name not in part["SANS_CMP"]]
        named = numbering.unknowns(nodes_of(part, numbering.mesh), names).ravel()
        named = named[named >= 0]
        fitting = np.isin(named, numbering.constraints.fixed) == blocked
        state = "blocked" if blocked else "free"
        if not fitting.any():
            raise part.error("", f"none of these components is {state}", f"name components that are {state}")
        if not fitting.all() and "AVEC_CMP" in part and "TOUT" not in part:
            alarm("SHAPES_LEFT_OUT", f"{numbering.describe(named[~fitting])}: not {state}, so no shape is computed.")
        chosen.append(named[fitting])
    return np.unique(np.concatenate(chosen))


def _named_directions(parts: list[Keywords]) -> dict[str, Floats]:
    named: dict[str, Floats] = {}
    for part in parts:
        for name, direction in _directions(part):
            if not np.array_equal(named.setdefault(name, direction), direction):
                raise part.error("NOM_DIR", f"two directions are named {name}", "give each its own NOM_DIR")
    return named


def _directions(given: Keywords) -> list[tuple[str, Floats]]:
    if "DIRECTION" not in given:
        return [(axis, np.eye(3)["XYZ".index(axis)]) for axis in given["AXE"]]
    with given.blame("DIRECTION"):
        return [(given["NOM_DIR"], unit(np.array(given["DIRECTION"])))]
