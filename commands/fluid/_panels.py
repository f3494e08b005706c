"""The keywords of FLUIDE that govern the panels of an unmeshed fluid."""

from collections.abc import Sequence
from typing import Any

from aster_lite.arrays import Floats
from aster_lite.fluid.descriptions import PRECISION, Mirror
from aster_lite.journal import note
from aster_lite.language.keywords.declarations import Block, Choice, Keyword, Real, YesNo
from aster_lite.language.keywords.given import Keywords
from aster_lite.model.placement import rigid_translations

from ._matching import TOLERANCE

PANEL_KEYWORDS: dict[str, Keyword] = {
    "PRECISION": Real(
        f"Unmeshed: the panels are refined until the added mass has this relative error. By default, {PRECISION}.",
        at_least=1e-5,
        at_most=1,
    ),
    "PEAU": YesNo("Unmeshed: wet shells on their true faces, which their thickness and offset give. By default, no."),
    "PLAN_SYME": Block(
        "Unmeshed: a plane in which the body is mirrored. The results are those of the meshed part.",
        {
            "AXE": Choice("The axis that is normal to the plane.", "X Y Z", required=True),
            "VALE": Real("Where the plane cuts that axis.", default=0.0),
            "TYPE": Choice("Whether the motion is symmetric, or antisymmetric.", "SYME ANTI", default="SYME"),
        },
        many=True,
    ),
}


def panel_settings(fluid: Keywords) -> dict[str, Any]:
    """Those fields of an ``UnmeshedFluid``."""
    return {
        "precision": fluid.get("PRECISION", PRECISION),
        "gap": TOLERANCE * fluid["DIST_REFE"] if "DIST_REFE" in fluid else None,
        "true_faces": bool(fluid["PEAU"]),
        "mirrors": _mirrors(fluid),
    }


def _mirrors(fluid: Keywords) -> tuple[Mirror, ...]:
    return tuple(
        Mirror("XYZ".index(plane["AXE"]), plane["VALE"], 1 if plane["TYPE"] == "SYME" else -1)
        for plane in fluid["PLAN_SYME"]
    )


def rigid_motions(fluids: Sequence[Keywords], points: Floats, centre: Floats, dimension: int) -> Floats:
    """(points, 3, motions): those of CORPS_RIGIDE, as far as the planes of symmetry allow them."""
    if not (mirrors := tuple(dict.fromkeys(mirror for fluid in fluids for mirror in _mirrors(fluid)))):
        return rigid_translations(points - centre, dimension)
    from aster_lite.fluid.symmetry import symmetric_motions

    note("A rigid motion that lacks the symmetry of PLAN_SYME has no mass here: the other TYPE gives it.")
    return symmetric_motions(points, mirrors, centre, dimension)


def require_symmetric_quake(quake: Keywords, fluids: Sequence[Keywords]) -> None:
    for mirror in (mirror for fluid in fluids for mirror in _mirrors(fluid)):
        with quake.blame("AXES"):
            mirror.check_shaking(["XYZ".index(axis) for axis in quake["AXES"]])
