"""FLUIDE on beams, in CALC_MODES_MOUILLES."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy import sparse

from aster_lite.arrays import Indices
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.reduction.projection import ModalSpace
from aster_lite.fluid.descriptions import BeamFluid
from aster_lite.fluid.interface.body import Body
from aster_lite.fluid.strips.conveying import conveyed_terms
from aster_lite.language.keywords.declarations import Keyword, MeshNames, Output, Real
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import excludes, needs
from aster_lite.language.study.state import Study
from aster_lite.model.coupling.fluid_terms import FluidTerm
from aster_lite.model.families.line import Line
from aster_lite.model.matrices import Matrix

from .._shared.places import members
from ._gravity import STEADY, first_condition

BEAM_KEYWORDS: dict[str, Keyword] = {
    "R_CONFINEMENT": Real("On beams: the radius of a fixed bore round each. The tubes are then not coupled.", above=0),
    "CONTOUR": Real(
        "On beams: y and z of each corner of their outline, in their local axes. A section GENERALE needs it.",
        many=True,
    ),
    "GROUP_NO_FERME": MeshNames(
        "On beams: the nodes at which the pipes are closed. Their other ends are open.", "node group"
    ),
    "VITE": Real("On beams: the speed of the fluid inside, from the first node of each cell towards the second."),
}
BEAM_RULES = [
    *(needs(keyword, "COTE") for keyword in BEAM_KEYWORDS),
    excludes("VITE", "GROUP_NO_FERME", "Z_SURFACE_LIBRE", "Z_FOND"),
    excludes("CONTOUR", "R_CONFINEMENT"),
]
FLOW_MATRICES: dict[str, Keyword] = {
    "MATR_AMOR_AJOU": Output("A name for the damping that VITE adds on the dry modes.", "matr_asse_gene_r"),
    "MATR_RIGI_AJOU": Output(
        "A name for the stiffness that VITE, or else PESA_Z and PRES, add on the dry modes or the rigid motions.",
        "matr_asse_gene_r",
    ),
}
NEEDED_SIDE = {"R_CONFINEMENT": "EXTERIEUR", "CONTOUR": "EXTERIEUR", "GROUP_NO_FERME": "INTERIEUR", "VITE": "INTERIEUR"}


def beams_among(cells: Indices, body: Body) -> Indices:
    """Those that are beams or bars."""
    return np.intersect1d(cells, body.structure.model.cells(family=Line)) if body.structure else cells[:0]


def beam_fluid(given: Keywords, body: Body, side: str) -> BeamFluid | None:
    """The share of an unmeshed FLUIDE that is on beams, if any."""
    mesh = body.numbering.mesh
    cells = beams_among(members(given, mesh, "GROUP_MA_MOUILLE"), body)
    for keyword, needed in NEEDED_SIDE.items():
        if keyword in given and not len(cells):
            raise given.error(keyword, "it applies to beams, and GROUP_MA_MOUILLE names none", "leave it out")
        if keyword in given and given["COTE"] not in (needed, "DEUX_COTES"):
            raise given.error(keyword, f"it means nothing with COTE={given['COTE']!r}", f"give COTE={needed!r}")
    if not len(cells):
        return None
    if "PLAN_SYME" in given and side != "inside" and "R_CONFINEMENT" not in given:
        remedy = "model the whole bundle, or give the beams a FLUIDE of their own if they are far from the plane"
        raise given.error("PLAN_SYME", "beams are not coupled to their mirror images", remedy)
    if len(given["CONTOUR"]) % 2:
        raise given.error("CONTOUR", f"found {len(given['CONTOUR'])} values", "give y and z for each corner")
    return BeamFluid(
        cells,
        given["RHO"],
        side,
        given["Z_SURFACE_LIBRE"],
        given["Z_FOND"],
        given["R_CONFINEMENT"],
        np.reshape(given["CONTOUR"], (-1, 2)) if "CONTOUR" in given else None,
        members(given, mesh, "GROUP_NO_FERME"),
    )


def check_one_fluid_a_beam(fluids: Sequence[tuple[Keywords, BeamFluid]], body: Body) -> None:
    """Layers of fluid may share a beam, each between its own levels."""
    for (_, one), (given, other) in combinations(fluids, 2):
        (low, high), (other_low, other_high) = one.levels, other.levels
        meet = {one.side, other.side} != {"inside", "outside"} and max(low, other_low) < min(high, other_high)
        if meet and len(cells := np.intersect1d(one.cells, other.cells)):
            message = f"another FLUIDE wets the same side of {body.numbering.mesh.describe_cells(cells)}"
            raise given.error(
                "GROUP_MA_MOUILLE", message, "name each beam once for its inside, and once for its outside"
            )


def _flowing_parts(given: Keywords) -> list[Keywords]:
    return [part for part in given["FLUIDE"] if "VITE" in part]


def check_flow(given: Keywords) -> None:
    """A speed needs a matrix to go in, and such a matrix a speed or a steady load."""
    parts, output = _flowing_parts(given), given.which(*FLOW_MATRICES)
    if parts and not (output and "MODE_MECA" in given):
        remedy = "give MODE_MECA, and names to MATR_AMOR_AJOU and MATR_RIGI_AJOU, for CALC_STAB_ECOULEMENT"
        raise parts[0].error("VITE", "the wet modes are those at rest, and a speed does not change them", remedy)
    is_steady = any(part.which(*STEADY) for part in given["FLUIDE"])
    if parts and first_condition(given):
        raise parts[0].error("VITE", "a flow is not computed with PESA_Z, PRES or CELE_R", "leave these out")
    if output and not parts and not (is_steady and output == "MATR_RIGI_AJOU"):
        raise given.error(output, "no fluid flows", "give VITE to the FLUIDE inside a pipe of beams")


def publish_flow_matrices(given: Keywords, study: Study, dry: Modes, body: Body) -> None:
    if not (parts := _flowing_parts(given)):
        return
    totals = np.zeros((2, len(dry), len(dry)))
    for part in parts:
        with part.blame("VITE"):
            cells = beams_among(named := members(part, body.numbering.mesh, "GROUP_MA_MOUILLE"), body)
            if len(cells) < len(np.unique(named)):
                message = "a flow is computed only in beams, and GROUP_MA_MOUILLE names faces too"
                raise part.error("VITE", message, "give them a FLUIDE of their own, or use MACRO_MATR_AJOU")
            totals += conveyed_terms(BeamFluid(cells, part["RHO"], "inside"), body, part["VITE"], dry.shapes)
    for keyword, quantity, values in zip(FLOW_MATRICES, ("damping", "stiffness"), totals, strict=True):
        term = FluidTerm.unknown(quantity, len(dry))
        matrix = Matrix(sparse.csr_array(values), ModalSpace(dry), quantity=quantity, added=True, fluid_terms=(term,))
        study.publish(given, keyword, replace(matrix, speeds=tuple(abs(part["VITE"]) for part in parts)))
