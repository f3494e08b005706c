"""PESA_Z, PRES and CELE_R, in CALC_MODES_MOUILLES: gravity, a steady pressure and the speed of sound."""

from collections.abc import Sequence
from math import inf

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.errors import UnsupportedError
from aster_lite.fluid.descriptions import BeamFluid, Fluid, MeshedFluid, UnmeshedFluid
from aster_lite.fluid.gravity.conditions import Conditions
from aster_lite.fluid.gravity.loading import LoadedFluid
from aster_lite.fluid.gravity.restoring import restoring_matrix
from aster_lite.fluid.gravity.stability import review_rigid_hull
from aster_lite.fluid.gravity.units import review_units
from aster_lite.fluid.interface.body import Body
from aster_lite.journal import note
from aster_lite.language.keywords.declarations import Integer, Keyword, Real, YesNo
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import needs
from aster_lite.mesh.vectors import padded
from aster_lite.model.coupling.fluid_model import FluidModel
from aster_lite.model.fields import Field

SLOSHING_COUNT = 10

GRAVITY_KEYWORDS: dict[str, Keyword] = {
    "PESA_Z": Real(
        "The acceleration of gravity, which acts against z or, in a plane, y. It gives sloshing in a tank, buoyancy "
        "in a sea, and the prestress of the weight.",
        above=0,
    ),
    "NMAX_BALLOTTEMENT": Integer(
        f"How many of its lowest sloshing modes to return, beside the others: by default {SLOSHING_COUNT} or, with "
        "SEISME, those that the ground drives.",
        at_least=0,
    ),
    "PRES": Real("Its steady pressure above that of the dry side: at its free surface or, if it has none, at its top."),
    "CELE_R": Real("Meshed: its speed of sound. Without one, it is incompressible.", above=0),
}
GRAVITY_RULES = [needs("NMAX_BALLOTTEMENT", "PESA_Z"), needs("CELE_R", "GROUP_MA")]
PRESTRESS = YesNo(
    "With PESA_Z or PRES: count the stiffness of the stresses under the weight and the pressure. By default 'OUI'."
)
STEADY = ("PESA_Z", "PRES")


def first_condition(given: Keywords) -> tuple[Keywords, str] | None:
    """The first FLUIDE that has gravity, a pressure or a speed of sound, with that keyword."""
    found = ((part, name) for part in given["FLUIDE"] for name in (*STEADY, "CELE_R") if name in part)
    return next(found, None)


def is_prestressed(given: Keywords) -> bool:
    if given["PRECONTRAINTE"] and not any(name in part for part in given["FLUIDE"] for name in STEADY):
        raise given.error("PRECONTRAINTE", "there is no steady load", "give a FLUIDE its PESA_Z or its PRES")
    return bool(given.get("PRECONTRAINTE", True))


def loaded_fluid(
    given: Keywords, parts: Sequence[Keywords], source: Fluid, model: FluidModel, body: Body
) -> LoadedFluid:
    """``parts`` are the FLUIDE of the command ``given`` that make ``source``."""
    gravities = [part["PESA_Z"] for part in given["FLUIDE"] if "PESA_Z" in part]
    for part in parts:
        if "PESA_Z" in part and part["PESA_Z"] != gravities[0]:
            message = f"found {part['PESA_Z']:g}, and {gravities[0]:g} in another FLUIDE"
            raise part.error("PESA_Z", message, "give the same value to all")
        if isinstance(source, BeamFluid) and (keyword := next((name for name in STEADY if name in part), None)):
            error = UnsupportedError("a fluid on beams has no steady load", "give the beams a FLUIDE of their own")
            raise part.locate(error, keyword)
        if isinstance(source, UnmeshedFluid) and source.mirrors and part.which(*STEADY):
            _require_symmetric_load(part, source)
    fluid = LoadedFluid.of(source, model, body, [_conditions(given, part) for part in parts])
    for part, conditions in zip(parts, fluid.conditions, strict=True):
        review_units(part["RHO"], conditions)
    with parts[0].blame():
        has_waves, _ = fluid.basin is not None, fluid.walls  # both are built now, so that an error has its line
    for part in parts:
        if part["NMAX_BALLOTTEMENT"] and not has_waves:
            reason = "it has no free surface" if fluid.is_contained else "it is unbounded"
            remedy = "give its GROUP_MA_LIBRE" if isinstance(source, MeshedFluid) else "leave this keyword out"
            raise part.error("NMAX_BALLOTTEMENT", f"this fluid cannot slosh, since {reason}", remedy)
    return fluid


def _require_symmetric_load(given: Keywords, source: UnmeshedFluid) -> None:
    keyword, remedy = given.which("PESA_Z") or "PRES", "model the whole structure"
    if any(mirror.parity < 0 for mirror in source.mirrors):
        raise given.locate(UnsupportedError("a steady load is symmetric, and these supports are not", remedy), keyword)
    if source.side == "inside" and keyword == "PESA_Z" and source.free_surface is not None:
        raise given.locate(
            UnsupportedError("sloshing has no plane of symmetry", f"{remedy}, or mesh the fluid"), keyword
        )


def restoring_stiffness(given: Keywords, fluids: Sequence[LoadedFluid], shapes: Field) -> Floats:
    """On the ``shapes`` of CORPS_RIGIDE, whose CENTRE is taken as the centre of mass."""
    for part in given["FLUIDE"]:
        is_sea = "CORPS_RIGIDE" in given and part["COTE"] == "EXTERIEUR"
        if refused := [name for name in (*STEADY, "CELE_R") if name in part and not (is_sea and name == "PESA_Z")]:
            message = "it changes wet modes, and an added mass does not depend on it"
            raise part.error(refused[0], message, "give MATR_RIGI and MATR_MASS, or leave it out")
    given.require("MATR_RIGI_AJOU", "PESA_Z with CORPS_RIGIDE")
    centre = padded(given["CORPS_RIGIDE"]["CENTRE"])
    note("The restoring stiffness is that of a body that floats in balance, with its centre of mass at CENTRE.")
    walls = [wall for fluid in fluids for wall in fluid.walls]
    stiffness: Floats = np.sum([restoring_matrix(wall, shapes, centre) for wall in walls], axis=0)
    mirrors = [mirror for fluid in fluids if isinstance(fluid.source, UnmeshedFluid) for mirror in fluid.source.mirrors]
    review_rigid_hull(walls, stiffness, centre, {mirror.axis for mirror in mirrors})
    return stiffness


def _conditions(given: Keywords, part: Keywords) -> Conditions:
    count = part.get("NMAX_BALLOTTEMENT", None if "SEISME" in given else SLOSHING_COUNT)
    return Conditions(part.get("PESA_Z", 0.0), part.get("PRES", 0.0), part.get("CELE_R", inf), count)
